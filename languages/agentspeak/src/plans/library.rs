//! The plan library, indexed by trigger.

use std::sync::{Arc, LazyLock};

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{End, Functor, SmallMap, Symbol, Term};

use super::Plan;
use crate::beliefs::{Annotations, Predicate, is_source, source};
use crate::failure::{Failure, Result};
use crate::program::Clause;
use crate::term::{Literal, PlanParts, Trigger, equal, items};

#[derive(Clone, Debug, Default)]
pub(crate) struct PlanLibrary {
    all: Vec<Arc<Plan>>,
    /// By trigger. Each list also has, in their places, the plans of `open` that could fit.
    named: [SmallMap<Predicate, Vec<Arc<Plan>>>; Trigger::ALL.len()],
    /// The plans whose trigger has a variable for its literal or its namespace.
    open: [Vec<Arc<Plan>>; Trigger::ALL.len()],
    labels: FastSet<Term>,
    generated_labels: u64,
    /// Whether the program has plans of its own for messages.
    pub(crate) handles_messages: bool,
    pub(crate) has_meta_plans: bool,
    /// Whether it has plans for `+jag_sleeping` or `+jag_awaking`.
    pub(crate) marks_sleep: bool,
}

static KQML: LazyLock<Functor> = LazyLock::new(|| Functor::new(Symbol::new("kqml_received"), 4));

pub(crate) fn is_kqml(predicate: Predicate) -> bool {
    predicate.functor.arity == 4 && predicate.functor == *KQML
}

impl PlanLibrary {
    pub(crate) fn all(&self) -> &[Arc<Plan>] {
        &self.all
    }

    /// The plans that go by the name and arity of an event, in order.
    #[inline(always)]
    pub(crate) fn candidates(&self, trigger: Trigger, predicate: Predicate) -> &[Arc<Plan>] {
        match self.named[trigger as usize].get(&predicate) {
            Some(plans) => plans,
            None => match &self.open[trigger as usize][..] {
                // A plan that catches everything must not swallow the handling of messages.
                open if open.is_empty() || is_kqml(predicate) => &[],
                open if open.iter().any(|plan| could_fit(plan, predicate)) => open,
                _ => &[],
            },
        }
    }

    /// Adds a plan from a source. It gets a label if it has none. A plan that is there already gains the source.
    pub(crate) fn add(&mut self, plan: Clause, from: &Term, end: End) -> Result<()> {
        let mut parts = PlanParts::of(&plan.term).ok_or_else(|| Failure::wrong_arguments("that is not a plan"))?;
        let Literal { bare, annotations, .. } = Literal::split(&parts.label);
        let annotations = Annotations::from_list(annotations).with([source(from.clone())]);
        let is_generated = |label: &Term| label.as_atom().is_some_and(|name| name.text().starts_with("p__"));
        let mut label = bare.clone();
        if self.labels.contains(&label) && !is_generated(&label) {
            return self.add_source(&parts, annotations);
        }
        while label == Term::NIL || matches!(label, Term::Variable(_)) || self.labels.contains(&label) {
            self.generated_labels += 1;
            label = Symbol::new("p__").numbered(self.generated_labels).into();
        }
        parts.label = annotations.on(&label);
        self.insert(Arc::new(Plan::new(parts, plan.names.into())?), end);
        self.labels.insert(label);
        Ok(())
    }

    fn add_source(&mut self, parts: &PlanParts, annotations: Annotations) -> Result<()> {
        let unlabelled = |parts: &PlanParts| PlanParts { label: Term::NIL, ..parts.clone() }.into_term().normalised();
        let label = Literal::split(&parts.label).bare;
        if !self.all.iter().any(|held| held.label() == label && equal(&unlabelled(&held.parts), &unlabelled(parts))) {
            let label = crate::write::show(label, &[]);
            return Err(Failure::internal_action(format!("another plan has the label `{label}`")));
        }
        self.relabel(label, |held| held.with(annotations.to_vec().into_iter().filter(is_source)));
        Ok(())
    }

    /// Takes a source off a plan, which goes with its last one. Says whether it had that source.
    pub(crate) fn remove(&mut self, label: &Term, from: &Term) -> bool {
        let (label, from) = (Literal::split(label).bare, source(from.clone()));
        let has_source = |plan: &Plan| items(Literal::split(&plan.parts.label).annotations).any(|it| equal(it, &from));
        let is_held = self.all.iter().any(|plan| plan.label() == label && has_source(plan));
        if is_held {
            self.relabel(label, |held| held.without(&Annotations::from_items(vec![from.clone()])));
        }
        is_held
    }

    fn relabel(&mut self, label: &Term, change: impl Fn(Annotations) -> Annotations) {
        let old = std::mem::take(self);
        (self.labels, self.generated_labels) = (old.labels, old.generated_labels);
        for plan in old.all {
            if plan.label() != label {
                self.insert(plan, End::Back);
                continue;
            }
            let annotations = change(Annotations::from_list(Literal::split(&plan.parts.label).annotations));
            match Plan::new(PlanParts { label: annotations.on(label), ..plan.parts.clone() }, plan.names.clone()) {
                Ok(changed) if annotations.has_source() => self.insert(Arc::new(changed), End::Back),
                _ => _ = self.labels.remove(label),
            }
        }
    }

    pub(super) fn insert(&mut self, plan: Arc<Plan>, end: End) {
        let put =
            |plans: &mut Vec<Arc<Plan>>| plans.insert(if end == End::Front { 0 } else { plans.len() }, plan.clone());
        let (named, open) = (&mut self.named[plan.trigger as usize], &mut self.open[plan.trigger as usize]);
        match plan.predicate {
            Some(predicate) => {
                let fitting = || open.iter().filter(|open| could_fit(open, predicate)).cloned().collect();
                put(named.get_or_insert_with(predicate, fitting));
                self.handles_messages |= is_kqml(predicate);
                self.marks_sleep |= predicate.functor.name.text().starts_with("jag_");
            }
            None => {
                let fitting = named.entries().iter().map(|&(key, _)| key).filter(|&key| could_fit(&plan, key));
                for predicate in fitting.collect::<Vec<_>>() {
                    named.get_mut(&predicate).into_iter().for_each(put);
                }
                put(open);
            }
        }
        self.has_meta_plans |= matches!(plan.trigger, Trigger::GoalState | Trigger::TestState);
        put(&mut self.all);
    }
}

fn could_fit(open: &Plan, predicate: Predicate) -> bool {
    let literal = Literal::split(&open.literal);
    literal.namespace.as_atom().is_none_or(|namespace| namespace == predicate.namespace)
        && Literal::of(literal.predicate).and_then(|it| it.predicate.functor()).is_none_or(|it| it == predicate.functor)
        && !is_kqml(predicate)
}
