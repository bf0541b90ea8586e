//! Which failing steps a module's PR-rules may catch.

use std::mem::{Discriminant, discriminant};

use conatus_kr_prolog::Functor;
use conatus_kr_prolog::hashing::FastSet;
use conatus_source::Severity;

use crate::index::{Index, ModuleId};
use crate::tree::{Contents, Step, StepKind};

#[derive(Debug, Default)]
pub(super) struct Repairs {
    /// The steps with which patterns start, each with its predicate unless that is left open.
    starts: FastSet<(ModuleId, Discriminant<StepKind>, Option<Functor>)>,
    /// The modules with a pattern that starts with a plan variable.
    catch_all: FastSet<ModuleId>,
}

impl Repairs {
    pub(super) fn new(index: &Index) -> Self {
        let mut repairs = Repairs::default();
        for (id, module) in index.modules.iter().enumerate() {
            for contents in module.contents() {
                let Contents::RepairRules(rules) = contents else { continue };
                let is_action = |step: &&Step| !matches!(step.kind, StepKind::Atomic(_) | StepKind::Scope(_));
                for first in rules.iter().filter_map(|rule| rule.pattern.all_steps().find(is_action)) {
                    match first.kind {
                        StepKind::PlanVariable(_) => repairs.catch_all.insert(id),
                        _ => repairs.starts.insert((id, discriminant(&first.kind), predicate(first))),
                    };
                }
            }
        }
        repairs
    }

    /// Whether a pattern starts with this very action, so that its failure is intended.
    pub(super) fn names(&self, module: ModuleId, step: &Step) -> bool {
        self.starts.contains(&(module, discriminant(&step.kind), predicate(step)))
    }

    /// How grave it is that a step always fails.
    pub(super) fn severity(&self, module: ModuleId, step: Option<&Step>) -> Severity {
        let is_caught = |step: &Step| {
            self.catch_all.contains(&module)
                || self.names(module, step)
                || self.starts.contains(&(module, discriminant(&step.kind), None))
        };
        if step.is_none_or(is_caught) { Severity::Warning } else { Severity::Error }
    }
}

fn predicate(step: &Step) -> Option<Functor> {
    let first = match step.test() {
        Some(test) => test.parts.first()?.query.atoms().next()?,
        None => *step.terms().first()?,
    };
    first.functor().map(|(name, arguments)| Functor::new(name, arguments.len()))
}
