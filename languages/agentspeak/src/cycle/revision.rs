//! Belief revision, and changes to rules and plans.

use conatus_kr_prolog::{Bindings, End, Key, Place, Renaming, Symbol, Term};
use conatus_mas::{EffectKind, Turn};

use super::steps::{Subject, not_a_literal, subject};
use crate::Agent;
use crate::beliefs::{Annotations, Belief, Predicate, key_of};
use crate::custom::Mind as HostView;
use crate::failure::{Failure, Result};
use crate::mind::Event;
use crate::program::Clause;
use crate::reasoning::{match_annotations, shifted, substitute, unify};
use crate::term::{Literal, Mark, PlanParts, Trigger, equal, in_namespace, span_of};

impl Agent {
    /// Adds a literal, and raises the event for a new intention.
    pub(crate) fn add_belief(&mut self, literal: &Term, end: End, turn: &mut Turn<'_>) -> Result<()> {
        let event = self.revise_by_adding(subject((literal.clone(), None))?, end, turn);
        event.into_iter().for_each(|event| self.raise(event));
        Ok(())
    }

    /// Deletes the first match, and raises the event for a new intention.
    pub(crate) fn delete_belief(&mut self, pattern: &Term, bindings: &mut Bindings, turn: &mut Turn<'_>) -> Result<()> {
        let event = self.revise_by_deleting(pattern, bindings, turn)?;
        event.into_iter().for_each(|event| self.raise(event));
        Ok(())
    }

    /// The event carries only the annotations that are new. There is none if nothing is.
    #[inline]
    pub(super) fn revise_by_adding(&mut self, new: Subject, end: End, turn: &mut Turn<'_>) -> Option<Event> {
        let Subject { predicate, literal, annotations } = new;
        if self.mind.profile.class.is_some() && !self.host_allows(&annotations.on(&literal), true, turn) {
            return None;
        }
        let belief = Belief::fact(Literal::split(&literal).predicate.clone(), annotations.clone());
        let is_ground = belief.open.is_none();
        let added = self.mind.beliefs.add(predicate, belief, end)?;
        self.note_change(predicate, &literal, EffectKind::Added, turn);
        Some(Event::new(Trigger::AddBelief, predicate, literal, if is_ground { added } else { annotations }))
    }

    /// Takes the pattern's annotations, with `source(self)` unless it names a source, off the first fact that has them.
    pub(super) fn revise_by_deleting(
        &mut self,
        pattern: &Term,
        bindings: &mut Bindings,
        turn: &mut Turn<'_>,
    ) -> Result<Option<Event>> {
        let Literal { bare, annotations, predicate: head, .. } = Literal::split(pattern);
        let predicate = Predicate::of(bare).ok_or_else(|| not_a_literal(bare))?;
        let (wanted, mark) = (Annotations::or_own(annotations), bindings.mark());
        let Some(place) = self.find_fact(predicate, head, &wanted, bindings, turn.context.exhaustive) else {
            return Ok(None);
        };
        let removed =
            if wanted.is_ground() { wanted } else { self.matched_annotations(predicate, place, &wanted, bindings) };
        let literal = substitute(bindings, bare);
        if self.mind.profile.class.is_some() && !self.host_allows(&removed.on(&literal), false, turn) {
            bindings.undo(mark);
            return Ok(None);
        }
        Ok(self.withdraw(predicate, place, literal, removed, turn))
    }

    /// Those annotations of a fact that a pattern has matched. They may have annotations that it does not name.
    fn matched_annotations(
        &self,
        predicate: Predicate,
        place: Place,
        wanted: &Annotations,
        bindings: &Bindings,
    ) -> Annotations {
        let wanted = Annotations::from_list(&substitute(bindings, &wanted.list()));
        let held =
            self.mind.beliefs.table(predicate).and_then(|table| table.at(place)).map(|it| it.annotations.to_vec());
        let is_named =
            |held: &Term| wanted.to_vec().iter().any(|it| equal(Literal::split(it).bare, Literal::split(held).bare));
        Annotations::from_items(held.into_iter().flatten().filter(is_named).collect())
    }

    pub(super) fn withdraw(
        &mut self,
        predicate: Predicate,
        place: Place,
        literal: Term,
        removed: Annotations,
        turn: &mut Turn<'_>,
    ) -> Option<Event> {
        let (head, is_gone) = self.mind.beliefs.withdraw(predicate, place, &removed)?;
        let held = in_namespace(predicate.namespace.into(), &head);
        self.note_change(predicate, &held, if is_gone { EffectKind::Removed } else { EffectKind::Added }, turn);
        Some(Event::new(Trigger::DeleteBelief, predicate, literal, removed))
    }

    /// The first fact that matches, with the bindings of the match.
    pub(super) fn find_fact(
        &self,
        predicate: Predicate,
        head: &Term,
        wanted: &Annotations,
        bindings: &mut Bindings,
        scans: bool,
    ) -> Option<Place> {
        let (table, mark) = (self.mind.beliefs.table(predicate)?, bindings.mark());
        let key = if table.is_large() && !scans { key_of(head.arguments(), u32::MAX) } else { Key::ANY };
        table.find(key, |belief| {
            let matches = belief.body().is_none() && matches(bindings, head, wanted, belief);
            if !matches {
                bindings.undo(mark);
            }
            matches
        })
    }

    #[inline(always)]
    pub(super) fn revise_by_replacing(&mut self, new: Subject, turn: &mut Turn<'_>) -> Result<Option<Event>> {
        let is_simple =
            new.annotations == Annotations::OWN && new.literal.is_plain() && self.mind.profile.class.is_none();
        let Some(held) = self.mind.beliefs.only_own_fact_mut(new.predicate).filter(|_| is_simple) else {
            return self.replace_in_general(new, turn);
        };
        let old = std::mem::replace(held, new.literal.clone());
        self.note_change(new.predicate, &old, EffectKind::Removed, turn);
        self.note_change(new.predicate, &new.literal, EffectKind::Added, turn);
        if self.waits.has_listeners() || self.could_handle(Trigger::DeleteBelief, new.predicate) {
            self.raise(Event::new(Trigger::DeleteBelief, new.predicate, old, Annotations::OWN));
        }
        Ok(Some(Event::new(Trigger::AddBelief, new.predicate, new.literal, Annotations::OWN)))
    }

    #[inline(never)]
    fn replace_in_general(&mut self, new: Subject, turn: &mut Turn<'_>) -> Result<Option<Event>> {
        let functor = new.predicate.functor;
        let mut bindings = Bindings::new(functor.arity);
        let blank = Term::structure(functor.name, (0..functor.arity).map(Term::Variable).collect::<Vec<_>>());
        let annotations = bindings.import(&new.annotations.list(), &mut Renaming::default());
        let pattern = crate::term::annotate(in_namespace(new.predicate.namespace.into(), &blank), &annotations);
        self.delete_belief(&pattern, &mut bindings, turn)?;
        Ok(self.revise_by_adding(new, End::Front, turn))
    }

    /// Deletes every fact that matches, whatever its sources, with an event for each. As in Jason, that has no annotations.
    pub(crate) fn abolish(&mut self, pattern: &Term, turn: &mut Turn<'_>) {
        let mut bindings = Bindings::default();
        let pattern = bindings.import(pattern, &mut Renaming::default());
        let (literal, mark) = (Literal::split(&pattern), bindings.mark());
        let wanted = Annotations::from_list(literal.annotations);
        let predicates: Vec<Predicate> = match Predicate::of(literal.bare) {
            Some(predicate) => vec![predicate],
            None => self.mind.beliefs.tables().map(|(predicate, _)| predicate).collect(),
        };
        for predicate in predicates {
            let Some(table) = self.mind.beliefs.table(predicate) else { continue };
            let key = if turn.context.exhaustive { Key::ANY } else { key_of(literal.predicate.arguments(), u32::MAX) };
            let (mut cursor, mut found) = (table.candidates(key), Vec::new());
            while let Some(row) = table.advance(&mut cursor) {
                let belief = table.entry(row);
                if belief.body().is_none()
                    && unify(&mut bindings, literal.namespace, &predicate.namespace.into())
                    && matches(&mut bindings, literal.predicate, &wanted, belief)
                {
                    found.push((table.place(row), belief.head.clone(), belief.annotations.clone()));
                }
                bindings.undo(mark);
            }
            for (place, head, annotations) in found {
                let literal = in_namespace(predicate.namespace.into(), &head);
                if self.mind.profile.class.is_none() || self.host_allows(&annotations.on(&literal), false, turn) {
                    let event = self.withdraw(predicate, place, literal, annotations, turn);
                    event.into_iter().for_each(|event| self.raise(Event { annotations: Annotations::NONE, ..event }));
                }
            }
        }
    }

    /// Adding a rule raises no event.
    pub(crate) fn add_rule(&mut self, rule: &Term, names: &[Option<Symbol>], end: End) -> Result<()> {
        let (predicate, belief) = rule_belief(rule, names)?;
        self.mind.selects_by_rule |= super::scopes::is_selection_rule(predicate);
        self.mind.beliefs.add(predicate, belief, end);
        self.wake_on_change(predicate, None);
        Ok(())
    }

    pub(crate) fn add_plans(&mut self, plans: Vec<Clause>, source: &Term, end: End) -> Result<()> {
        let library = self.plans_mut();
        match end {
            End::Back => plans.into_iter().try_for_each(|plan| library.add(plan, source, end)),
            End::Front => plans.into_iter().rev().try_for_each(|plan| library.add(plan, source, end)),
        }
    }

    /// `-{rule}` and `-{plan}`.
    pub(super) fn remove_code(&mut self, code: &Term) {
        if let Some(parts) = PlanParts::of(code) {
            self.plans_mut().remove(&parts.label, &Symbol::SELF.into());
        }
        let Ok((predicate, rule)) = rule_belief(code, &[]) else { return };
        let is_same = |held: &Belief| {
            equal(&held.head, &rule.head) && held.body().zip(rule.body()).is_some_and(|(one, other)| equal(one, other))
        };
        if let Some(place) = self.mind.beliefs.table(predicate).and_then(|table| table.find(Key::ANY, is_same)) {
            self.mind.beliefs.erase(predicate, place);
            self.wake_on_change(predicate, None);
        }
    }

    #[inline(always)]
    fn note_change(&mut self, predicate: Predicate, literal: &Term, kind: EffectKind, turn: &Turn<'_>) {
        if turn.context.tracing {
            self.note_effect(kind, literal);
        }
        if !self.waits.is_empty() || !self.mind.postponed_events.is_empty() {
            self.wake_on_change(predicate, Some(Literal::split(literal).predicate));
        }
    }

    #[inline(never)]
    fn host_allows(&mut self, literal: &Term, is_addition: bool, turn: &mut Turn<'_>) -> bool {
        let Some(class) = self.mind.profile.class.clone().filter(|_| !self.tools.is_revising) else { return true };
        let literal = crate::common::to_common(literal);
        let pending = std::mem::take(&mut self.tools.deferred);
        let allows = self.query_apart(&mut Bindings::default(), turn, |query| {
            class.revise(&mut HostView::new(query), &literal, is_addition)
        });
        self.tools.is_revising = true;
        self.settle(turn);
        (self.tools.is_revising, self.tools.deferred) = (false, pending);
        allows
    }
}

fn matches(bindings: &mut Bindings, head: &Term, wanted: &Annotations, belief: &Belief) -> bool {
    let Some(open) = &belief.open else {
        return unify(bindings, head, &belief.head)
            && (*wanted == belief.annotations || match_annotations(bindings, &wanted.list(), &belief.annotations));
    };
    let offset = bindings.extend(open.names.len());
    let held = belief.annotations.map_variables(&mut |slot| Term::Variable(slot + offset));
    unify(bindings, head, &shifted(&belief.head, offset)) && match_annotations(bindings, &wanted.list(), &held)
}

pub(crate) fn rule_belief(rule: &Term, names: &[Option<Symbol>]) -> Result<(Predicate, Belief)> {
    let Some((Mark::Rule, [head, body, place])) = Mark::of(rule) else {
        return Err(Failure::wrong_arguments("that is not a rule"));
    };
    let Subject { predicate, literal, annotations } = subject((head.clone(), None))?;
    Ok((predicate, Belief::open(Literal::split(&literal).predicate, &annotations, Some(body), names, span_of(place))))
}
