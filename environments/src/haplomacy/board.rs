//! The board of nine by nine provinces, and what stands on it.

pub(super) const SIDE: usize = 9;
pub(super) const PROVINCES: usize = SIDE * SIDE;
pub(super) const PLAYERS: usize = 4;

/// Counted along the rows from A0.
pub(super) type Province = usize;
pub(super) type Player = usize;
/// A flag for each province.
pub(super) type Provinces = [bool; PROVINCES];

/// A0 C0 A2, I0 G0 I2, I8 G8 I6 and A8 C8 A6.
pub(super) const HOMES: [[Province; 3]; PLAYERS] = [[0, 2, 18], [8, 6, 26], [80, 78, 62], [72, 74, 54]];
/// Columns C, E and G in rows 2, 4 and 6.
const NEUTRAL: [Province; 9] = [20, 22, 24, 38, 40, 42, 56, 58, 60];
pub(super) const WINNING_CENTRES: usize = 11;

#[derive(Clone, Debug)]
pub(super) struct Board {
    pub(super) units: Vec<Unit>,
    pub(super) owners: [Option<Player>; PROVINCES],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Unit {
    pub(super) owner: Player,
    pub(super) at: Province,
    pub(super) order: Order,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Hold,
    Move(Province),
    /// The unit at this position of [`Board::units`].
    Support(usize),
}

impl Board {
    pub(super) fn new() -> Board {
        let mut board = Board { units: Vec::new(), owners: [None; PROVINCES] };
        for (owner, home) in HOMES.into_iter().enumerate() {
            for at in home {
                board.units.push(Unit { owner, at, order: Order::Hold });
                board.owners[at] = Some(owner);
            }
        }
        board
    }

    /// The position in [`Board::units`] of the unit in each province.
    pub(super) fn occupants(&self) -> [Option<usize>; PROVINCES] {
        let mut occupants = [None; PROVINCES];
        self.units.iter().enumerate().for_each(|(position, unit)| occupants[unit.at] = Some(position));
        occupants
    }

    pub(super) fn units_of(&self, player: Player) -> impl Iterator<Item = usize> {
        (0..self.units.len()).filter(move |&unit| self.units[unit].owner == player)
    }

    pub(super) fn centres_of(&self, player: Player) -> usize {
        centres().filter(|&centre| self.owners[centre] == Some(player)).count()
    }
}

impl Unit {
    /// The province that it means to have at the end of the turn.
    pub(super) fn target(&self) -> Province {
        if let Order::Move(destination) = self.order { destination } else { self.at }
    }
}

pub(super) fn centres() -> impl Iterator<Item = Province> {
    HOMES.into_iter().flatten().chain(NEUTRAL)
}

pub(super) fn distance(from: Province, to: Province) -> usize {
    (from % SIDE).abs_diff(to % SIDE).max((from / SIDE).abs_diff(to / SIDE))
}

pub(super) fn neighbours(province: Province) -> impl Iterator<Item = Province> {
    let around = |line: usize| line.saturating_sub(1)..SIDE.min(line + 2);
    let block = around(province / SIDE).flat_map(move |row| around(province % SIDE).map(move |x| row * SIDE + x));
    block.filter(move |&other| other != province)
}

pub(super) fn distance_from_home(player: Player, province: Province) -> usize {
    HOMES[player].iter().map(|&home| distance(home, province)).sum()
}

pub(super) fn name(province: Province) -> String {
    format!("{}{}", char::from(b'A' + (province % SIDE) as u8), province / SIDE)
}

/// An item with the least key. Each of several has the same chance.
pub(super) fn least<T, K: Ord>(
    items: impl IntoIterator<Item = T>,
    random: &mut conatus_kr_prolog::Random,
    key: impl Fn(&T) -> K,
) -> Option<T> {
    items.into_iter().map(|item| ((key(&item), random.next_word()), item)).min_by(|a, b| a.0.cmp(&b.0)).map(|it| it.1)
}
