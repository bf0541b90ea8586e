//! Plans, compiled once and shared by all the agents that have them.

mod code;
mod guard;
mod library;

use std::sync::Arc;

pub(crate) use code::{END, Operation, Step};
use conatus_kr_prolog::{SmallMap, Symbol, Term, deep};
pub(crate) use library::{PlanLibrary, is_kqml};

use crate::beliefs::Predicate;
use crate::failure::{Failure, Result};
use crate::program::Clause;
use crate::term::{EMPTY_BODY, Literal, PlanParts, Trigger, items};

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) parts: PlanParts,
    /// One for each variable. Sub-plans share them.
    pub(crate) names: Arc<[Option<Symbol>]>,
    pub(crate) trigger: Trigger,
    /// The trigger's literal without its annotations.
    pub(crate) literal: Term,
    pub(crate) annotations: Term,
    /// `None` if the trigger has a variable for its literal or its namespace.
    pub(crate) predicate: Option<Predicate>,
    pub(crate) code: Box<[Step]>,
    pub(crate) entry: u32,
    pub(crate) subplans: Option<Box<PlanLibrary>>,
    /// Its context, if the plan has nothing about it that needs the general way of choosing.
    pub(crate) guard: Option<guard::Guard>,
    pub(crate) is_atomic: bool,
    /// Whether it has a goal condition or sub-plans.
    pub(crate) is_scope: bool,
}

impl Plan {
    pub(crate) fn new(parts: PlanParts, names: Arc<[Option<Symbol>]>) -> Result<Plan> {
        let (trigger, literal) =
            Trigger::of(&parts.trigger).ok_or_else(|| Failure::wrong_arguments("a plan needs a trigger"))?;
        let Literal { bare, annotations, .. } = Literal::split(literal);
        let mut subplans = PlanLibrary::default();
        for inner in items(&parts.subplans).filter_map(PlanParts::of) {
            subplans.insert(Arc::new(deep(|| Plan::new(inner, names.clone()))?), conatus_kr_prolog::End::Back);
        }
        let subplans = (!subplans.all().is_empty()).then(|| Box::new(subplans));
        let (code, entry) = code::compile(&parts.body);
        let is_atomic = has_annotation(&parts.label, "atomic");
        let is_scope = subplans.is_some() || parts.condition != Term::NIL;
        let is_simple = !is_atomic && !is_scope && !guard::has_mark(literal) && Predicate::of(bare).is_some();
        Ok(Plan {
            guard: guard::Guard::of(&parts.context).filter(|_| is_simple),
            trigger,
            literal: bare.clone(),
            annotations: annotations.clone(),
            predicate: Predicate::of(bare),
            code,
            entry,
            is_atomic,
            is_scope,
            subplans,
            names,
            parts,
        })
    }

    /// A body that a variable has stood for.
    pub(crate) fn of_body(body: Clause) -> Result<Plan> {
        let (label, condition, subplans) = (Term::NIL, Term::NIL, Term::NIL);
        let trigger = Trigger::AddGoal.on(EMPTY_BODY);
        let parts =
            PlanParts { label, trigger, context: Term::TRUE, condition, body: body.term, subplans, span: body.span };
        Plan::new(parts, body.names.into())
    }

    pub(crate) fn to_clause(&self) -> Clause {
        Clause { term: self.parts.clone().into_term(), names: self.names.to_vec().into(), span: self.parts.span }
    }

    /// The variables that have both a name and a value.
    pub(crate) fn named_values(&self, bindings: &conatus_kr_prolog::Bindings) -> impl Iterator<Item = (Symbol, Term)> {
        let values =
            self.names.iter().enumerate().filter_map(|(slot, name)| {
                Some(((*name)?, crate::reasoning::substitute(bindings, &Term::Variable(slot))))
            });
        values.filter(|(_, value)| !matches!(value, Term::Variable(_)))
    }

    /// Its label without annotations.
    pub(crate) fn label(&self) -> &Term {
        Literal::split(&self.parts.label).bare
    }
}

pub(crate) fn has_annotation(literal: &Term, name: &str) -> bool {
    items(Literal::split(literal).annotations).any(|it| it.as_atom().is_some_and(|atom| atom.text() == name))
}

/// Gives a resolved term variables of its own. Also gives the slot that each had.
pub(crate) fn detach(term: &Term, names: &[Option<Symbol>]) -> (Clause, Vec<usize>) {
    let mut slots = SmallMap::default();
    let term = term.map_variables(&mut |slot| {
        let next = slots.len();
        Term::Variable(*slots.get_or_insert_with(slot, || next))
    });
    let slots: Vec<usize> = slots.entries().iter().map(|&(slot, _)| slot).collect();
    let names = slots.iter().map(|&slot| names.get(slot).copied().flatten()).collect();
    (Clause { term, names, span: None }, slots)
}
