//! The two ways of giving orders, after sections 18.5.1 and 18.5.2 of the AgentC thesis.

use conatus_kr_prolog::Random;

use super::board::{
    Board, HOMES, Order, PLAYERS, PROVINCES, Player, Province, Provinces, centres, distance, least, neighbours,
};

pub(super) struct General<'a> {
    board: &'a mut Board,
    random: &'a mut Random,
    player: Player,
    friends: [bool; PLAYERS],
    occupants: [Option<usize>; PROVINCES],
    /// Where one of its units is already going, so that they do not stand each other off.
    taken: Provinces,
}

impl<'a> General<'a> {
    pub(super) fn new(
        board: &'a mut Board,
        random: &'a mut Random,
        player: Player,
        mut friends: [bool; PLAYERS],
    ) -> Self {
        friends[player] = false;
        General { occupants: board.occupants(), board, random, player, friends, taken: [false; PROVINCES] }
    }

    pub(super) fn defend(mut self) {
        for unit in self.recall() {
            self.board.units[unit].order = self.defensive_order(self.board.units[unit].at);
        }
    }

    /// Sends this share of its units against one centre. Without a target or a unit to send, it gives no orders.
    pub(super) fn attack(mut self, share: f64) -> Result<(), &'static str> {
        let mut left = (self.board.units_of(self.player).count() as f64 * share).round() as usize;
        if left == 0 {
            return Err("no unit would take part");
        }
        let target = self.target().ok_or("there is no centre to attack")?;
        let mut units = self.recall();
        units.sort_by_key(|&unit| distance(self.board.units[unit].at, target));
        let mut leader = None;
        for unit in units {
            let order = match (distance(self.board.units[unit].at, target), leader) {
                _ if left == 0 => break,
                (0, _) => Order::Hold,
                (1, None) => Order::Move(target),
                (1, Some(leader)) => Order::Support(leader),
                _ => match self.approach(self.board.units[unit].at, target) {
                    Order::Hold => continue,
                    order => order,
                },
            };
            self.board.units[unit].order = order;
            leader = leader.or((self.board.units[unit].target() == target).then_some(unit));
            left -= 1;
        }
        Ok(())
    }

    fn defensive_order(&mut self, at: Province) -> Order {
        let (player, home) = (self.player, HOMES[self.player]);
        if self.board.owners[at] == Some(player) {
            return Order::Hold;
        }
        let near: Vec<_> = home.into_iter().filter(|&it| distance(at, it) == 1 && self.is_open(it)).collect();
        if let Some(centre) = least(near, self.random, |_| ()) {
            let guard = self.occupants[centre].filter(|&unit| self.board.units[unit].owner == player);
            return guard.map_or_else(|| self.approach(at, centre), Order::Support);
        }
        let needs_guard = |&centre: &Province| match self.board.owners[centre] == Some(player) {
            true => self.occupants[centre].is_none(),
            false => home.contains(&centre),
        };
        let wanted: Vec<_> = centres().filter(|&centre| self.is_open(centre)).filter(needs_guard).collect();
        least(wanted, self.random, |&centre| distance(at, centre)).map_or(Order::Hold, |it| self.approach(at, it))
    }

    fn target(&mut self) -> Option<Province> {
        let (board, player) = (&*self.board, self.player);
        let is_foreign = |centre: Province| board.owners[centre].is_none_or(|it| it != player && !self.friends[it]);
        let eligible: Vec<_> = centres().filter(|&centre| is_foreign(centre) && self.is_open(centre)).collect();
        least(eligible, self.random, |&centre| {
            let is_occupied = self.occupants[centre].is_some_and(|unit| board.units[unit].owner == player);
            let way: usize = board.units_of(player).map(|unit| distance(board.units[unit].at, centre)).sum();
            (!is_occupied, !HOMES[player].contains(&centre), way)
        })
    }

    /// A step towards the goal, into an empty province if there is one.
    fn approach(&mut self, from: Province, goal: Province) -> Order {
        let is_nearer = |&step: &Province| distance(step, goal) < distance(from, goal) && self.is_open(step);
        let steps: Vec<_> = neighbours(from).filter(is_nearer).collect();
        let step = least(steps, self.random, |&step| self.occupants[step].is_some());
        step.inspect(|&step| self.taken[step] = true).map_or(Order::Hold, Order::Move)
    }

    fn is_open(&self, province: Province) -> bool {
        !self.taken[province] && self.occupants[province].is_none_or(|unit| !self.friends[self.board.units[unit].owner])
    }

    /// Takes back its earlier orders, and gives its units in an order of chance.
    fn recall(&mut self) -> Vec<usize> {
        let mut units: Vec<_> = self.board.units_of(self.player).collect();
        units.iter().for_each(|&unit| self.board.units[unit].order = Order::Hold);
        units.sort_by_cached_key(|_| self.random.next_word());
        units
    }
}
