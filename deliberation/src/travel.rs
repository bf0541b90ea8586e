//! Inactive instances in a system on several nodes. A tree of them lies on one node, and moves whole.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Symbol, Term};
use conatus_mas::{Courier, Event, Extensions, Message, Node, malformed};
use conatus_modules::Packed;
use conatus_source::{Diagnostic, Span};
use serde::{Deserialize, Serialize};

use crate::actions::Inactive;
use crate::cycle::Deliberation;
use crate::mind::{Mind, Pursuit, StoppingCondition};
use crate::plan::packing::PackedPlan;
use crate::program::code::{Test, TestPart};
use crate::runtime::{Runtime, SpecificationKey};

/// What every node must know, wherever the instances lie.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Notice {
    /// How many names have been generated.
    Generated(u64),
    /// `create` has looked for a specification. All nodes do the same, so that they number theirs alike.
    Sought { name: Symbol, from: SpecificationKey, at: Span, texts: Vec<String> },
}

#[derive(Debug, Serialize, Deserialize)]
struct PackedMind {
    specification: SpecificationKey,
    plans: Vec<PackedPlan>,
    plans_made: u64,
    messages: Vec<Message>,
    events: Vec<Event>,
    percepts: Vec<(Symbol, Arc<[Term]>)>,
    /// For each PG-rule.
    has_plan: Vec<bool>,
    running: Vec<(Term, Pursuit)>,
    stopping_condition: Option<(Term, Bindings, Span)>,
    owned: Vec<Symbol>,
}

struct Carrier {
    runtime: Arc<Runtime>,
    tracing: bool,
}

pub fn courier(runtime: Arc<Runtime>, tracing: bool) -> Box<dyn Courier> {
    Box::new(Carrier { runtime, tracing })
}

impl Courier for Carrier {
    fn pack(&self, commons: &mut Extensions, name: Symbol) -> Option<Vec<u8>> {
        let forest = &mut Inactive::pool(commons, &self.runtime, self.tracing).forest;
        let top = std::iter::successors(forest.named(name), |&id| Some(forest[id].parent()?.0)).last()?;
        postcard::to_stdvec(&forest.extract(top).pack(PackedMind::of)).ok()
    }

    fn follow(&self, commons: &mut Extensions, node: Node, notice: &[u8]) -> Result<(), Diagnostic> {
        match postcard::from_bytes(notice) {
            Ok(Notice::Generated(count)) if count <= i64::MAX as u64 => {
                Inactive::pool(commons, &self.runtime, self.tracing).generated.set(count);
            }
            Ok(Notice::Sought { name, from, at, texts }) if self.runtime.has(from) => {
                if self.runtime.seek(name, from, at).1 != texts {
                    let message = format!("the module `{name}`, which is read during the run, differs on {node}");
                    return Err(Diagnostic::error("nodes-differ", message).at(at));
                }
            }
            _ => return Err(malformed(node, "a notice about modules that cannot be read")),
        }
        Ok(())
    }
}

impl Deliberation<'_, '_> {
    pub(crate) fn announce(&mut self, notice: impl FnOnce() -> Notice) {
        self.shared().announce(|| postcard::to_stdvec(&notice()).unwrap_or_default());
    }

    /// Makes sure that an inactive instance of this name, if there is one, lies on this node.
    #[inline]
    pub(crate) fn fetch(&mut self, name: Symbol) {
        let (runtime, tracing) = (self.runtime, self.context.tracing);
        self.shared().fetch(name, |commons, parcel| {
            let packed: Packed<PackedMind> = postcard::from_bytes(parcel).ok()?;
            let (forest, names) = (&mut Inactive::pool(commons, runtime, tracing).forest, packed.names());
            let tree = packed.unpack(|mind| {
                let specification =
                    runtime.has(mind.specification).then(|| runtime.specification(mind.specification))?;
                Some((mind.unpack(runtime)?, specification.interface.clone(), specification.beliefs.clone()))
            });
            forest.insert(tree.filter(|_| names.iter().all(|&name| forest.named(name).is_none()))?, None);
            Some(names)
        });
    }

    /// Fetches what a test may ask. A name that only the test itself will bind could be that of any instance.
    #[cold]
    pub(crate) fn fetch_for(&mut self, tester: Symbol, parts: &[TestPart], bindings: &Bindings) {
        for instance in parts.iter().filter_map(|part| part.instance.as_ref()) {
            match crate::actions::name_of(instance, bindings) {
                Some(name) => self.fetch(self.runtime.full_name(tester, name)),
                None => {
                    while let Some(name) = self.shared().any_elsewhere() {
                        self.fetch(name);
                    }
                }
            }
        }
    }
}

impl PackedMind {
    /// Activation would wake it anyway, so nothing need be said of what sleeps.
    fn of(mut mind: Mind) -> PackedMind {
        mind.awaken();
        let (rules, rare) = (mind.goal_rules.unwrap_or_default(), mind.rare.unwrap_or_default());
        PackedMind {
            specification: mind.specification,
            plans: mind.ready.into_iter().map(|plan| plan.pack()).collect(),
            plans_made: mind.plans_made,
            messages: mind.messages,
            has_plan: rules.agendas.iter().map(|agenda| agenda.has_plan).collect(),
            running: rules.running.entries().to_vec(),
            percepts: rare.percepts.entries().to_vec(),
            owned: rare.owned.entries().iter().map(|&(name, ())| name).collect(),
            stopping_condition: rare.stopping_condition.map(|it| (it.formula, it.bindings, it.span)),
            events: rare.events,
        }
    }

    fn unpack(self, runtime: &Runtime) -> Option<Mind> {
        let specification = runtime.specification(self.specification);
        let mut mind = Mind::new(self.specification, specification.goal_rules.len());
        let said = self.messages.iter().flat_map(|it| [&it.performative, &it.content].into_iter().chain(&it.fields));
        let seen = self.events.iter().map(|it| &it.content).chain(self.percepts.iter().flat_map(|(_, all)| &all[..]));
        let is_sound = said.chain(seen).all(Term::is_ground)
            && self.has_plan.len() == specification.goal_rules.len()
            && self.stopping_condition.as_ref().is_none_or(|(formula, bindings, _)| bindings.covers(formula));
        let plans = self.plans.into_iter().map(|plan| plan.unpack(specification));
        mind.ready = plans.collect::<Option<_>>().filter(|_| is_sound)?;
        let numbers = mind.ready.iter().map(|plan| plan.number).chain([self.plans_made.checked_add(1 << 32)?]);
        numbers.is_sorted_by(|earlier, later| earlier < later).then_some(())?;
        (mind.plans_made, mind.messages) = (self.plans_made, self.messages);
        if let Some(rules) = &mut mind.goal_rules {
            rules.agendas.iter_mut().zip(self.has_plan).for_each(|(agenda, has_plan)| agenda.has_plan = has_plan);
            self.running.into_iter().for_each(|(label, pursuit)| _ = rules.running.insert_new(label, pursuit));
        }
        let rare = mind.rare();
        rare.events = self.events;
        self.percepts.into_iter().for_each(|(environment, all)| _ = rare.percepts.insert_new(environment, all));
        self.owned.into_iter().for_each(|name| _ = rare.owned.insert_new(name, ()));
        rare.stopping_condition = self.stopping_condition.map(|(formula, bindings, span)| StoppingCondition {
            test: Arc::new(Test::compile(&formula)),
            formula,
            bindings,
            span,
            asleep: false,
        });
        Some(mind)
    }
}
