//! One game: its turns, the adjustments after each fall, and what the players hear of them.

use std::cmp::Reverse;

use conatus_kr_prolog::Random;

use super::adjudicator::{resolve, retreat};
use super::board::{Board, HOMES, Order, PLAYERS, Player, Unit, WINNING_CENTRES, centres, distance_from_home, least};

#[derive(Clone, Debug)]
pub(super) struct Game {
    pub(super) board: Board,
    /// Even turns are springs.
    pub(super) turn: i64,
    /// Whom each player has registered.
    pub(super) friends: [[bool; PLAYERS]; PLAYERS],
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Notice {
    pub(super) receiver: Player,
    pub(super) kind: &'static str,
    pub(super) subject: Player,
}

impl Game {
    pub(super) fn new() -> Game {
        Game { board: Board::new(), turn: 0, friends: Default::default() }
    }

    pub(super) fn play_turn(&mut self, random: &mut Random) -> Vec<Notice> {
        let mut notices = self.attacks();
        let aftermath = resolve(&mut self.board, random);
        retreat(&mut self.board, &aftermath, random);
        if self.turn % 2 == 1 {
            self.transfer_centres(&mut notices);
            (0..PLAYERS).for_each(|player| self.adjust(player, random));
        }
        for subject in (0..PLAYERS).filter(|&player| self.is_eliminated(player)) {
            notices.extend((0..PLAYERS).map(|receiver| Notice { receiver, kind: "playerEliminated", subject }));
        }
        self.turn += 1;
        notices
    }

    pub(super) fn winner(&self) -> Option<Player> {
        (0..PLAYERS).find(|&player| self.board.centres_of(player) >= WINNING_CENTRES)
    }

    pub(super) fn is_eliminated(&self, player: Player) -> bool {
        self.board.centres_of(player) == 0
    }

    fn attacks(&self) -> Vec<Notice> {
        let (board, occupants, mut notices) = (&self.board, self.board.occupants(), Vec::new());
        for unit in &board.units {
            let Order::Move(to) = unit.order else { continue };
            let defender = occupants[to].map(|defender| board.units[defender].owner);
            for (victim, kind) in [(defender, "unitAttacked"), (board.owners[to], "supportCentreAttacked")] {
                let victim = victim.filter(|&victim| victim != unit.owner);
                notices.extend(victim.map(|receiver| Notice { receiver, kind, subject: unit.owner }));
            }
        }
        notices
    }

    fn transfer_centres(&mut self, notices: &mut Vec<Notice>) {
        let occupants = self.board.occupants();
        for centre in centres() {
            let Some(subject) = occupants[centre].map(|unit| self.board.units[unit].owner) else { continue };
            let loser = self.board.owners[centre].replace(subject).filter(|&owner| owner != subject);
            notices.extend(loser.map(|receiver| Notice { receiver, kind: "supportCentreConquered", subject }));
        }
    }

    fn adjust(&mut self, player: Player, random: &mut Random) {
        let board = &mut self.board;
        let (units, centres) = (board.units_of(player).count(), board.centres_of(player));
        for _ in centres..units {
            let remoteness = |&unit: &usize| Reverse(distance_from_home(player, board.units[unit].at));
            if let Some(farthest) = least(board.units_of(player), random, remoteness) {
                board.units.remove(farthest);
            }
        }
        for _ in units..centres {
            let is_free = |&at: &usize| board.owners[at] == Some(player) && board.units.iter().all(|it| it.at != at);
            let site = least(HOMES[player].into_iter().filter(is_free), random, |_| ());
            board.units.extend(site.map(|at| Unit { owner: player, at, order: Order::Hold }));
        }
    }
}
