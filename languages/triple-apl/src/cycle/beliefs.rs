//! Changes to beliefs, from capabilities (6.1.7), from queries and from outside.

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Renaming, Result, Symbol, Term, changeable};
use conatus_mas::{Cause, Change, EffectKind, Refusal};

use super::Deliberation;
use crate::agent::Phase;
use crate::program::{Capability, Literal};
use crate::write::{self, LONGEST, write_formula};

impl Deliberation<'_, '_> {
    /// The variables of the call are its own, so nothing flows back to the plan.
    #[inline]
    pub(super) fn apply_capability(&mut self, capability: &Capability, call: &Term) -> Result<bool> {
        let bindings = &mut self.workspace.bindings;
        bindings.reset(capability.variables.len());
        let fits = if call.is_ground() {
            bindings.match_arguments(capability.head.arguments(), call.arguments())
        } else {
            let call = bindings.import(call, &mut Renaming::default());
            bindings.unify(&capability.head, &call)
        };
        if !fits || !self.ask(&capability.query)? {
            return Ok(false);
        }
        let mut literals = capability.postcondition.as_slice();
        while let [literal, later @ ..] = literals {
            literals = later;
            if literal.adds {
                self.believe(&self.workspace.resolve(&literal.fact, &self.context.limits)?)?;
            } else if let [next, after @ ..] = later
                && self.replace_only_fact(literal, next)
            {
                literals = after;
            } else {
                self.forget_all(&literal.fact)?;
            }
        }
        Ok(true)
    }

    /// The short way for `not count(Old), count(New)`, which is the commonest postcondition.
    #[inline]
    fn replace_only_fact(&mut self, removal: &Literal, next: &Literal) -> bool {
        let predicate = removal.fact.functor().filter(|&predicate| next.adds && next.fact.functor() == Some(predicate));
        let Some(predicate) = predicate.filter(|_| !self.context.tracing && !self.context.exhaustive) else {
            return false;
        };
        // The long way raises the error, after the removal.
        let Ok(fact) = self.workspace.resolve(&next.fact, &self.context.limits) else { return false };
        let is_done = self.mind.beliefs.replace(predicate, &removal.fact, fact, &mut self.workspace.bindings).is_ok();
        self.mind.belief_changes += u64::from(is_done);
        is_done
    }

    pub(super) fn believe(&mut self, fact: &Term) -> Result<()> {
        self.mind.beliefs.append(fact)?;
        self.mind.belief_changes += 1;
        self.note_effect(EffectKind::Added, || write::text(&fact.normalised()));
        Ok(())
    }

    /// The pattern has the workspace's variables.
    fn forget_all(&mut self, pattern: &Term) -> Result<()> {
        while self.forget_one(pattern)? {}
        Ok(())
    }

    pub(super) fn forget_one(&mut self, pattern: &Term) -> Result<bool> {
        let pattern = self.workspace.bindings.walk(pattern).clone();
        let removed = self.mind.beliefs.remove(changeable(&pattern)?, &pattern, &mut self.workspace.bindings);
        let Some(entry) = removed else { return Ok(false) };
        self.mind.belief_changes += 1;
        self.note_effect(EffectKind::Removed, || write::clause(&entry));
        Ok(true)
    }

    /// Carries out what a query has asserted and retracted.
    #[cold]
    pub(super) fn apply_journal(&mut self) {
        self.mark();
        let mut changed = Vec::new();
        for changes in self.context.journal.take() {
            changes.apply(&mut self.mind.beliefs, |entry, came| changed.push((entry.clone(), came)));
        }
        for (entry, came) in changed {
            self.mind.belief_changes += 1;
            self.note_effect(if came { EffectKind::Added } else { EffectKind::Removed }, || write::clause(&entry));
        }
        self.trace("query-effects", None, || (String::new(), Cause::Nothing));
    }

    pub(crate) fn change_from_outside(&mut self, change: &Change) -> std::result::Result<(), Refusal> {
        if self.mind.phase == Phase::Finished {
            return Err("the agent has finished, as it had neither goals nor plans".into());
        }
        let (Change::Believe(given) | Change::Forget(given) | Change::Adopt(given) | Change::Drop(given)) = change;
        let (atoms, limits) = (operands(&given.term, Symbol::COMMA), self.context.limits);
        let refusal = |error: conatus_kr_prolog::Error| error.diagnostic(&limits).message;
        atoms.iter().try_for_each(|atom| changeable(atom).map(drop)).map_err(refusal)?;
        self.workspace.bindings.reset(given.names.len());
        let verb = match change {
            Change::Believe(_) => atoms.iter().try_for_each(|atom| self.believe(atom)).map(|()| "believe"),
            Change::Forget(_) => atoms.iter().try_for_each(|atom| self.forget_one(atom).map(drop)).map(|()| "forget"),
            Change::Adopt(_) if !given.term.is_ground() => return Err("a goal cannot have variables".into()),
            Change::Adopt(_) => {
                self.adopt(&given.term);
                Ok("adopt")
            }
            Change::Drop(_) => {
                self.drop_matching_goals(&atoms);
                Ok("drop")
            }
        };
        let verb = verb.map_err(refusal)?;
        self.mind.phase = Phase::Awake;
        self.trace("input", None, || {
            (format!("{verb} {}", write_formula(&given.term, &given.names, LONGEST)), Cause::Nothing)
        });
        Ok(())
    }
}
