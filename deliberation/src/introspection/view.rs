//! An instance as a person inspects it: with what it imports, and from whom.

use conatus_kr_prolog::{Bindings, Context, Knowledge, Query, SmallMap, Term, abridge};
use conatus_mas::{Attitude, ModuleView, PlanView};
use conatus_modules::{Forest, InstanceId};
use conatus_source::Limits;

use crate::agent::Agent;
use crate::mind::Mind;
use crate::program::written::{Written, conjunction};
use crate::report;

const MOST_OWN_BELIEFS: usize = 1000;
const MOST_PER_ENTRY: usize = 200;
const LONGEST_TEXT: usize = 600;
/// An exported rule that needs more than this to list its answers is shown as computed on demand.
const LISTING_INFERENCES: u64 = 50_000;

pub(super) fn module(agent: &Agent, id: InstanceId, context: &mut Context) -> ModuleView {
    let forest = &agent.state.forest;
    let (instance, specification) = (&forest[id], agent.runtime.specification(forest[id].mind.specification));
    let mut entries = instance.beliefs().entries();
    let own =
        |entry: &conatus_kr_prolog::Entry| attitude(entry.to_term().written().abridged(LONGEST_TEXT), entry.span());
    let mut beliefs: Vec<_> = entries.by_ref().take(MOST_OWN_BELIEFS).map(own).collect();
    let limits = std::mem::replace(&mut context.limits, Limits { inferences: LISTING_INFERENCES, ..Limits::default() });
    beliefs.extend(imported_beliefs(forest, id, context));
    let goals = goals(forest, id, context);
    (context.limits, context.journal) = (limits, Default::default());
    let plans = instance.mind.plans().into_iter().map(|plan| PlanView {
        number: plan.number,
        text: plan
            .reify(&specification.code, 0, &limits)
            .map_or("…".into(), |plan| abridge(Written(&plan.steps, &plan.names), LONGEST_TEXT)),
        step: plan.next(&specification.code, plan.repaired.as_deref()).map(|(_, _, next)| next.step.span),
        purpose: report::purpose_text(specification, plan),
        waiting: report::waiting_plan(&agent.state, id, specification, plan, None).map(|waiting| waiting.text),
    });
    ModuleView {
        name: instance.name,
        specification: specification.name,
        parent: instance.parent().map(|(parent, link)| (forest[parent].name, report::link_name(link))),
        scope: forest[instance.scope_root()].name,
        interface: specification
            .entries
            .iter()
            .map(|(entry, names)| entry.written().named(names).to_string())
            .collect(),
        beliefs,
        unlisted_beliefs: entries.count(),
        goals,
        plans: plans.collect(),
    }
}

fn attitude(text: String, span: Option<conatus_source::Span>) -> Attitude {
    Attitude { text, from: None, on_demand: false, span }
}

/// Asks each exporter for all its answers to each interface entry.
fn imported_beliefs(forest: &Forest<Mind>, id: InstanceId, context: &mut Context) -> Vec<Attitude> {
    let (extended, mut imported, mut seen) = (forest.extended(id), Vec::new(), SmallMap::default());
    for entry in forest[id].interface().entries() {
        let Some(exporters) = entry.functor().and_then(|predicate| extended.exporters(predicate)) else { continue };
        for &source in exporters.sources.iter().filter(|&&source| source != extended.asker()) {
            let (exporter, mut bindings, mut answers) =
                (&forest[forest.id_of(source)], Bindings::default(), Vec::new());
            let goal = bindings.import(entry, &mut SmallMap::default());
            context.begin_attempt(false);
            context.begin_query();
            let outcome =
                Query::compile(&goal).search(&mut bindings, exporter.beliefs(), context, &mut |bindings, _| {
                    answers.push(bindings.resolve(&goal));
                    Ok(answers.len() >= MOST_PER_ENTRY)
                });
            let is_whole = matches!(outcome, Ok(false)) && context.is_steady() && answers.iter().all(Term::is_ground);
            let is_new = |answer: &Term| {
                answer.is_ground() && extended.admits(source, answer) && !forest[id].beliefs().holds(answer)
            };
            answers.retain(|answer| context.is_steady() && is_new(answer) && seen.insert_new(answer.clone(), ()));
            let pattern = (!is_whole).then(|| entry.map_variables(&mut |_| Term::Variable(0)));
            imported.extend(answers.iter().chain(&pattern).map(|answer| Attitude {
                from: Some(exporter.name),
                on_demand: Some(answer) == pattern.as_ref(),
                ..attitude(answer.written().named(&[None]).abridged(LONGEST_TEXT), None)
            }));
        }
    }
    imported
}

/// The extended goal base.
fn goals(forest: &Forest<Mind>, id: InstanceId, context: &mut Context) -> Vec<Attitude> {
    let extended = forest.extended(id);
    let goals = extended.goals_in_reach().into_iter().filter_map(|(which, goal)| {
        if which.holder == id {
            return Some(attitude(abridge(conjunction(&goal.atoms), LONGEST_TEXT), Some(goal.span)));
        }
        let part = extended.imported_subgoal(which.holder, goal);
        context.begin_query();
        let is_visible = !part.is_empty() && matches!(extended.believes(&part, context), Ok(false));
        let imported = attitude(abridge(conjunction(&part), LONGEST_TEXT), Some(goal.span));
        is_visible.then_some(Attitude { from: Some(forest[which.holder].name), ..imported })
    });
    goals.collect()
}
