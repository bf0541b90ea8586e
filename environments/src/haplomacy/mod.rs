//! Haplomacy, the small Diplomacy of the AgentC thesis, for four players. It directs them by cues.

mod adjudicator;
mod board;
mod game;
mod picture;
mod strategy;
#[cfg(test)]
mod tests;

use conatus_kr_prolog::{Random, Symbol, Term};
use conatus_mas::{Cue, Effects, Environment, Picture, ROUND_MICROSECONDS, Refusal};
use conatus_source::{Diagnostic, Span};
use serde_json::{Value, json};

use self::board::{PLAYERS, Player, least};
use self::game::{Game, Notice};
use self::strategy::General;
use crate::Request;
use crate::parameters::read_all;

pub(crate) const ACTIONS: [(&str, usize); 5] =
    [("registerFriend", 1), ("unregisterFriend", 1), ("resetFriends", 0), ("defend", 0), ("attack", 1)];

const LARGEST: i64 = 1_000_000_000;
const COLOURS: [&str; PLAYERS] = ["red", "blue", "green", "yellow"];

#[derive(Clone, Debug)]
pub(crate) struct Haplomacy {
    span: Option<Span>,
    games: i64,
    turns: i64,
    /// The most rounds in a phase.
    patience: i64,
    random: Random,
    cast: Vec<Symbol>,
    game: Game,
    phase: Phase,
    rounds_in_phase: i64,
    /// Just after the next round would end, so the clock gets there only if all agents have gone idle.
    alarm: u64,
    played: Totals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Unstarted,
    Status,
    Negotiation,
    Orders,
    Over,
}

#[derive(Clone, Debug, Default)]
struct Totals {
    games: i64,
    turns: i64,
    undecided: i64,
    records: [Record; PLAYERS],
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    won: i64,
    lost: i64,
    undecided: i64,
    eliminated: i64,
}

impl Haplomacy {
    pub(crate) fn new(request: &Request) -> Result<Haplomacy, Vec<Diagnostic>> {
        let (mut games, mut turns, mut patience) = (1, 250, 1_000);
        read_all("haplomacy", request, |setting| {
            match setting.key() {
                "games" => games = setting.number(1..=LARGEST)?,
                "turns" => turns = setting.number(1..=LARGEST)?,
                "patience" => patience = setting.number(1..=LARGEST)?,
                _ => return Err(setting.unknown(&["games", "turns", "patience"])),
            }
            Ok(())
        })?;
        Ok(Haplomacy {
            span: request.span,
            games,
            turns,
            patience,
            random: Random::derived(request.seed, &request.name.text()),
            cast: Vec::new(),
            game: Game::new(),
            phase: Phase::Unstarted,
            rounds_in_phase: 0,
            alarm: 0,
            played: Totals::default(),
        })
    }

    fn next_phase(&mut self, effects: &mut Effects) -> Phase {
        match self.phase {
            Phase::Unstarted if self.cast.len() != PLAYERS => {
                let message = format!("haplomacy needs four players, and has {}", self.cast.len());
                let error = Diagnostic::error("wrong-player-count", message).at(self.span);
                effects.error = Some(error.hint("name the environment for exactly four agents").into());
                Phase::Over
            }
            Phase::Unstarted => self.begin_game(effects),
            Phase::Status if self.game.winner().is_some() || self.game.turn >= self.turns => {
                self.played.add(&self.game);
                if self.played.games < self.games { self.begin_game(effects) } else { Phase::Over }
            }
            Phase::Status => {
                self.cue_all(Cue::Talk("negotiate".into()), effects);
                Phase::Negotiation
            }
            Phase::Negotiation => {
                self.cue_all(Cue::Call("giveOrders".into()), effects);
                Phase::Orders
            }
            Phase::Orders => {
                let (procedure, sender) = ("updateStatus".into(), "simulation".into());
                for Notice { receiver, kind, subject } in self.game.play_turn(&mut self.random) {
                    let cue = Cue::Tell { procedure, sender, kind: kind.into(), contents: (subject as i64).into() };
                    effects.events.push((self.cast[receiver], cue.into()));
                }
                self.cue_all(Cue::Call(procedure), effects);
                Phase::Status
            }
            Phase::Over => Phase::Over,
        }
    }

    fn begin_game(&mut self, effects: &mut Effects) -> Phase {
        self.game = Game::new();
        let begin = |(number, &name)| (name, Cue::Begin { number, cast: self.cast.clone() }.into());
        effects.events.extend((0..).zip(&self.cast).map(begin));
        self.cue_all(Cue::Call("init".into()), effects);
        self.cue_all(Cue::Call("updateStatus".into()), effects);
        Phase::Status
    }

    fn cue_all(&self, cue: Cue, effects: &mut Effects) {
        let event = Term::from(cue);
        effects.events.extend(self.cast.iter().map(|&name| (name, event.clone())));
    }

    fn player(&self, actor: Symbol) -> Result<Player, Refusal> {
        let found = self.cast.iter().take(PLAYERS).position(|&name| name == actor);
        Ok(found.ok_or("only the four players take part")?)
    }
}

impl Totals {
    fn add(&mut self, game: &Game) {
        let winner = game.winner();
        self.games += 1;
        self.turns += game.turn;
        self.undecided += i64::from(winner.is_none());
        for (player, record) in self.records.iter_mut().enumerate() {
            match winner {
                _ if game.is_eliminated(player) => record.eliminated += 1,
                Some(winner) if winner == player => record.won += 1,
                Some(_) => record.lost += 1,
                None => record.undecided += 1,
            }
        }
    }
}

fn named_player(term: &Term) -> Result<Player, Refusal> {
    if let Term::Integer(number @ 0..=3) = *term {
        Ok(number as Player)
    } else {
        Err("a player is 0, 1, 2 or 3".into())
    }
}

impl Environment for Haplomacy {
    fn act(&mut self, actor: Symbol, action: &Term, _: &mut Effects) -> Result<Term, Refusal> {
        let (player, (name, arguments)) = (self.player(actor)?, action.parts().unwrap_or((Symbol::NIL, &[])));
        let Game { board, friends, .. } = &mut self.game;
        let friends = &mut friends[player];
        match (&*name.text(), arguments) {
            ("registerFriend", [other]) => friends[named_player(other)?] = true,
            ("unregisterFriend", [other]) => friends[named_player(other)?] = false,
            ("resetFriends", []) => *friends = [false; PLAYERS],
            ("defend", []) => General::new(board, &mut self.random, player, *friends).defend(),
            ("attack", [share]) => {
                let share = share.to_float().filter(|share| (0.0..=1.0).contains(share));
                let share = share.ok_or("the strength of an attack is a number from 0 to 1")?;
                General::new(board, &mut self.random, player, *friends).attack(share)?;
            }
            _ => return Err(format!("haplomacy has no action `{}`", action.written().abridged(40)).into()),
        }
        Ok(Term::TRUE)
    }

    fn ask(&mut self, actor: Symbol, query: &Term, _: &mut Effects) -> Result<Term, Refusal> {
        let (asker, (name, arguments)) = (self.player(actor)?, query.parts().unwrap_or((Symbol::NIL, &[])));
        let board = &self.game.board;
        let units = |player: Player| board.units_of(player).count() as i64;
        let (sign, excluded) = match (&*name.text(), arguments) {
            ("strengthOf", [player]) => {
                let share = units(named_player(player)?) as f64 / board.units.len().max(1) as f64;
                return Ok(Term::structure("float", [Term::double(share)]));
            }
            ("strongestPlayer", []) => (-1, None),
            ("strongestOpponent", []) => (-1, Some(asker)),
            ("weakestPlayer", []) => (1, None),
            ("weakestOpponent", []) => (1, Some(asker)),
            _ => return Err("haplomacy has no such query".into()),
        };
        let candidates = (0..PLAYERS).filter(|&player| Some(player) != excluded);
        let found = least(candidates, &mut self.random, |&player| (units(player) == 0, sign * units(player)));
        Ok(Term::Integer(found.unwrap_or(asker) as i64))
    }

    fn attach(&mut self, actor: Symbol) {
        self.cast.push(actor);
    }

    fn end_round(&mut self, microseconds: u64, effects: &mut Effects) {
        self.rounds_in_phase += 1;
        if microseconds >= self.alarm || self.rounds_in_phase >= self.patience {
            (self.phase, self.rounds_in_phase) = (self.next_phase(effects), 0);
        }
        self.alarm = microseconds.saturating_add(ROUND_MICROSECONDS + 1);
    }

    fn alarm(&self) -> Option<u64> {
        (self.phase != Phase::Over).then_some(self.alarm)
    }

    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        Some(Box::new(self.clone()))
    }

    fn picture(&self, _: usize) -> Option<Picture> {
        Some(picture::of(self))
    }

    fn state(&self) -> Value {
        let board = &self.game.board;
        let players = COLOURS.into_iter().zip(self.played.records).enumerate();
        let results = players.clone().map(|(_, (colour, Record { won, lost, undecided, eliminated }))| {
            json!({ "player": colour, "won": won, "lost": lost, "undecided": undecided, "eliminated": eliminated })
        });
        let position = players.map(|(player, (colour, _))| {
            let units: Vec<_> = board.units_of(player).map(|unit| board::name(board.units[unit].at)).collect();
            let centres = board::centres().filter(|&centre| board.owners[centre] == Some(player));
            json!({ "player": colour, "units": units, "centres": centres.map(board::name).collect::<Vec<_>>() })
        });
        json!({
            "games": self.played.games,
            "turns": self.played.turns,
            "undecided": self.played.undecided,
            "results": results.collect::<Vec<_>>(),
            "turn": self.game.turn,
            "board": position.collect::<Vec<_>>(),
        })
    }
}
