//! What a belief update adds, given the calls that a module makes of it.

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::{Functor, Term, Variables};

use super::{SUPPLIES, unifiable};
use crate::index::{Module, Occurrence, Role, pattern};
use crate::tree::BeliefUpdate;

/// An update with more different calls than this is taken to add whatever its postcondition can.
const MOST_CALLS: usize = 16;

/// The same goes for terms larger than this, since each call would copy them.
const LARGEST: u32 = 64;

#[derive(Debug, Default)]
pub(super) struct Calls {
    by_update: FastMap<Functor, Vec<Term>>,
    /// Whether some call fits no update. It may be meant for any, and has a finding of its own.
    has_stray: bool,
}

impl Calls {
    pub(super) fn new(module: &Module) -> Self {
        let with_role = |role| module.occurrences.iter().filter(move |it| it.role == role).map(|it| &it.pattern);
        let defined: FastSet<_> = with_role(Role::UpdateDefined).filter_map(Term::functor).collect();
        let mut calls = Calls::default();
        for call in with_role(Role::UpdateCalled) {
            let Some(update) = call.functor() else { continue };
            calls.has_stray |= !defined.contains(&update);
            let known = calls.by_update.entry(update).or_default();
            if known.len() <= MOST_CALLS && !known.contains(call) {
                known.push(call.clone());
            }
        }
        calls
    }

    /// The forms that an occurrence can take. An addition by an update that is never called has none.
    pub(super) fn specialise(&self, occurrence: &Occurrence) -> Vec<Term> {
        let update = occurrence.origin.update.filter(|_| !self.has_stray && SUPPLIES.contains(&occurrence.role));
        update.and_then(|update| self.additions(update, occurrence)).unwrap_or_else(|| vec![occurrence.pattern.clone()])
    }

    fn additions(&self, update: &BeliefUpdate, addition: &Occurrence) -> Option<Vec<Term>> {
        let (name, parameters) = update.head.functor()?;
        let Some(calls) = self.by_update.get(&Functor::new(name, parameters.len())) else { return Some(vec![]) };
        let position = update.postcondition.binary_search_by_key(&addition.span.start, |it| it.atom.span.start).ok()?;
        if calls.len() > MOST_CALLS
            || calls.iter().chain([&addition.pattern]).any(|term| term.size() > LARGEST)
            || update.head.descendants().nth(LARGEST as usize).is_some()
        {
            return None;
        }
        let mut variables = Variables::default();
        let head = pattern(&update.head, &mut variables);
        let added = pattern(&update.postcondition[position].atom, &mut variables);
        let instance = |call: &Term| {
            added.map_variables(&mut |slot| {
                let position = head.arguments().iter().position(|parameter| *parameter == Term::Variable(slot));
                let mut apart = |slot| Term::Variable(slot + variables.names().len());
                position.map_or(Term::Variable(slot), |position| call.arguments()[position].map_variables(&mut apart))
            })
        };
        Some(calls.iter().filter(|call| unifiable(call, &head)).map(instance).collect())
    }
}
