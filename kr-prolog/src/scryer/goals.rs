//! Finds the predicates that a goal uses, also through those that call their arguments.

use super::libraries::{Library, calling_modes, export, is_refused};
use super::{DIF, Foreign};
use crate::store::{Base, Entry, Table, split_clause};
use crate::{Functor, SmallMap, Symbol, Term, is_provided};

/// Where a predicate gets its meaning. A program's own definition comes first, and Scryer's libraries after the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    /// The base's own, whether or not it has clauses.
    Belief(Functor),
    Builtin(Functor),
    Library(&'static Library),
    Refused(Functor),
    /// A goal that is not known until it is called.
    Unknown,
}

/// The predicates whose clauses a goal may come to need.
#[derive(Debug, Default)]
pub(crate) struct Reach {
    pub(crate) predicates: SmallMap<Functor, ()>,
    /// Whether it calls a goal that could be any, so that these are all the predicates of the base.
    pub(crate) is_open: bool,
    /// Whether a rule uses the goal's own predicate.
    pub(crate) is_recursive: bool,
}

impl Foreign {
    pub(super) fn uses(&self, goal: &Term, is_own: &dyn Fn(Functor) -> bool) -> Vec<Use> {
        let (mut found, mut pending) = (Vec::new(), vec![(goal.clone(), 0)]);
        while let Some((goal, further)) = pending.pop() {
            let Some((name, arguments)) = goal.parts() else {
                found.extend(matches!(goal, Term::Variable(_)).then_some(Use::Unknown));
                continue;
            };
            let (used, modes) = self.resolve(Functor::new(name, arguments.len() + further), is_own);
            found.push(used);
            for (position, mode) in modes.bytes().enumerate().rev() {
                match (mode, arguments.get(position)) {
                    (b'?', _) => {}
                    (_, None) => found.push(Use::Unknown),
                    (b'^', Some(inner)) => pending.push((inner.clone(), 0)),
                    (b'g', Some(inner)) if is_nonterminal(inner) => pending.push((inner.clone(), 2)),
                    (b'g', Some(_)) => found.push(Use::Unknown),
                    (b'c', Some(clause)) => {
                        let (head, body) = split_clause(clause);
                        found.push(head.functor().map_or(Use::Unknown, Use::Belief));
                        pending.push((body, 0));
                    }
                    (digit, Some(inner)) => pending.push((inner.clone(), usize::from(digit - b'0'))),
                }
            }
        }
        found
    }

    pub(super) fn resolve(&self, predicate: Functor, is_own: &dyn Fn(Functor) -> bool) -> (Use, &'static str) {
        if is_own(predicate) {
            return (Use::Belief(predicate), "");
        }
        let is_builtin = predicate != *DIF && is_provided(predicate) || predicate.name == Symbol::CUT;
        match export(predicate).filter(|(library, _)| predicate == *DIF || self.libraries.contains(library)) {
            _ if is_refused(predicate) => (Use::Refused(predicate), ""),
            _ if is_builtin => (Use::Builtin(predicate), calling_modes(predicate).unwrap_or_default()),
            Some((library, modes)) => (Use::Library(library), modes),
            None => (Use::Belief(predicate), ""),
        }
    }
}

impl Reach {
    /// `table` gives the present clauses of a predicate, and `all` every predicate that has any.
    pub(crate) fn of<T: std::ops::Deref<Target = Table>>(
        goal: &Term,
        base: &Base,
        mut table: impl FnMut(Functor) -> Option<T>,
        all: &[Functor],
    ) -> Reach {
        let mut reach = Reach::default();
        let is_own = |predicate| base.table(predicate).is_some();
        reach.add(&base.foreign().uses(goal, &is_own), all);
        let mut next = 0;
        while let Some(&(predicate, ())) = reach.predicates.entries().get(next) {
            next += 1;
            let Some(table) = table(predicate).filter(|table| !table.is_plain()) else { continue };
            for body in table.entries().map(Entry::body) {
                let uses = base.foreign().uses(body, &is_own);
                reach.is_recursive |= goal.functor().is_some_and(|own| uses.contains(&Use::Belief(own)));
                reach.add(&uses, all);
            }
        }
        reach
    }

    fn add(&mut self, uses: &[Use], all: &[Functor]) {
        for used in uses {
            let predicates = match used {
                Use::Belief(predicate) => std::slice::from_ref(predicate),
                Use::Unknown if !self.is_open => all,
                _ => &[],
            };
            self.is_open |= *used == Use::Unknown;
            for &predicate in predicates {
                self.predicates.insert_new(predicate, ());
            }
        }
    }
}

fn is_nonterminal(body: &Term) -> bool {
    use Symbol as S;
    let constructs = [S::COMMA, S::SEMICOLON, S::ARROW, S::NOT_PROVABLE, S::BRACES, S::CALL];
    body.functor().is_some_and(|it| !constructs.contains(&it.name) && it.name.text() != "|")
}
