//! Agents and instances as text, for the dump and the closing summary.

use conatus_kr_prolog::{Bindings, Context, Symbol, Term, abridge};
use conatus_lang::tree::{Activation, GoalAction};
use conatus_mas::{AgentState, ModuleState, System, Waiting};
use conatus_modules::{Forest, InstanceId, Link};
use conatus_source::Limits;

use crate::actions::Inactive;
use crate::agent::{Agent, State};
use crate::introspection::has_applicable_rule;
use crate::mind::Mind;
use crate::plan::reify::substituted;
use crate::plan::{Plan, Status};
use crate::program::Specification;
use crate::program::code::{Instruction, Operation};
use crate::program::step::{Kind, Step};
use crate::program::written::{Written, conjunction, formula};
use crate::runtime::Runtime;

/// How much of a step or a goal the summary shows.
const SHOWN: usize = 200;
/// The summary shows no more lines than this for an agent, so no work is spent on the wording of others.
const MOST_EXAMINED: usize = 9;

/// The instances that are part of no agent, tree by tree and breadth first.
pub fn inactive_instances(system: &System) -> Vec<ModuleState> {
    let inactive = system.commons().get::<Inactive>();
    let Some((forest, runtime)) = inactive.and_then(|inactive| inactive.forest().zip(inactive.runtime())) else {
        return Vec::new();
    };
    forest.tops().into_iter().flat_map(|top| forest.descendants(top)).map(|id| module(forest, id, runtime)).collect()
}

pub(crate) fn state(agent: &State, runtime: &Runtime) -> AgentState {
    let mut modules = agent.forest.descendants(agent.main).into_iter().map(|id| module(&agent.forest, id, runtime));
    let ModuleState { beliefs, goals, plans, .. } = modules.next().unwrap_or_default();
    AgentState { beliefs, goals, plans, modules: modules.collect() }
}

fn module(forest: &Forest<Mind>, id: InstanceId, runtime: &Runtime) -> ModuleState {
    let (instance, specification) = (&forest[id], runtime.specification(forest[id].mind.specification));
    let plan_text = |plan: &Plan| match plan.reify(&specification.code, 0, &Limits::default()) {
        Ok(plan) => Written(&plan.steps, &plan.names).to_string(),
        Err(_) => "…".into(),
    };
    ModuleState {
        name: instance.name.to_string(),
        specification: specification.name.to_string(),
        parent: instance.parent().map(|(parent, _)| forest[parent].name.to_string()),
        link: instance.parent().map(|(_, link)| link_name(link)),
        beliefs: instance.beliefs().entries().map(|entry| entry.to_term().to_string()).collect(),
        goals: instance.goals().map(|(_, goal)| conjunction(&goal.atoms).to_string()).collect(),
        plans: instance.mind.plans().into_iter().map(plan_text).collect(),
    }
}

pub(crate) fn link_name(link: Link) -> &'static str {
    match link {
        Link::Declared | Link::Included => "included",
        Link::Secluded => "secluded",
        Link::Executed => "executed",
    }
}

/// A step with its variables filled in, and without its blocks.
pub(crate) fn shown_step(step: &Step, bindings: &Bindings) -> Option<Step> {
    let operands = step.operands.iter().map(|term| substituted(term, bindings, &Limits::default()).ok());
    Some(Step { kind: step.kind, operands: operands.collect::<Option<_>>()?, blocks: Box::default(), span: step.span })
}

pub(crate) fn step_text(step: &Step, names: &[Option<Symbol>]) -> String {
    abridge(Written(std::slice::from_ref(step), names), SHOWN)
}

/// The head of the rule that made a plan, as it was instantiated.
pub(crate) fn purpose_text(specification: &Specification, plan: &Plan) -> Option<String> {
    let purpose = plan.purpose.as_ref()?;
    let rule = &specification.goal_rules[purpose.rule as usize];
    let head = rule.head.as_ref()?;
    let instance = head.load(&purpose.label, &mut Bindings::default()).resolve(&head.formula);
    Some(abridge(formula(&instance, &specification.code.block(rule.body).names), SHOWN))
}

/// The plans that cannot go on, then the goals that no plan is for.
pub(crate) fn waiting(whole: &Agent) -> Vec<Waiting> {
    let Agent { state: agent, runtime, .. } = whole;
    let (forest, mut waiting) = (&agent.forest, Vec::new());
    let instances = forest.descendants(agent.main);
    let module = |id: InstanceId| Some(forest[id].name).filter(|&name| name != agent.name);
    for &id in &instances {
        let specification = runtime.specification(forest[id].mind.specification);
        let plans = forest[id].mind.plans().into_iter();
        waiting.extend(plans.filter_map(|plan| waiting_plan(agent, id, specification, plan, module(id))));
    }
    let pursued = pursued_goals(forest, &instances, runtime);
    for &id in &instances {
        for (_, goal) in forest[id].goals().filter(|(_, goal)| !pursued.contains(&std::ptr::from_ref(*goal))) {
            let shown = abridge(conjunction(&goal.atoms), SHOWN);
            let text = match waiting.len() < MOST_EXAMINED && has_applicable_rule(whole, id, goal) {
                true => format!("has yet to achieve the goal `{shown}`, for which a rule applies in the next round"),
                false => format!("has no plan for the goal `{shown}`"),
            };
            waiting.push(Waiting { module: module(id), span: Some(goal.span), text });
        }
    }
    waiting
}

pub(crate) fn waiting_plan(
    agent: &State,
    id: InstanceId,
    specification: &Specification,
    plan: &Plan,
    module: Option<Symbol>,
) -> Option<Waiting> {
    let (_, block, next) = plan.next(&specification.code, plan.repaired.as_deref())?;
    let refusal = plan.trouble.as_ref().and_then(|trouble| trouble.refusal.as_deref());
    let is_executing = agent.executions.iter().any(|execution| (execution.owner, execution.plan) == (id, plan.number));
    if plan.status == Status::Running && refusal.is_none() && !is_executing {
        return None;
    }
    let shown = shown_step(&next.step, &plan.bindings)?;
    let step = step_text(&shown, &block.names);
    let text = match plan.status {
        Status::Struck | Status::Abandoned => format!("gave up a plan at `{step}` after an error"),
        _ if is_executing => format!("waits at `{step}`: the test has not come to hold"),
        _ => {
            format!("waits at `{step}`: {}", reason(plan, next, &shown))
        }
    };
    Some(Waiting { module, span: Some(next.step.span), text })
}

/// Why a plan's next step has failed.
pub(crate) fn reason<'a>(plan: &'a Plan, instruction: &Instruction, shown: &Step) -> &'a str {
    use GoalAction::{AdoptFirst, AdoptLast};
    if let Some(refusal) = plan.trouble.as_ref().and_then(|trouble| trouble.refusal.as_deref()) {
        return refusal;
    }
    let is_ground = shown.operands.iter().all(Term::is_ground);
    match (&instruction.operation, shown.kind) {
        (Operation::Test(test), _) if test.parts.iter().any(|part| part.instance.is_some()) => {
            "the test does not hold, or the instance is active or missing"
        }
        (Operation::Test(_), _) => "the test does not hold",
        (Operation::BeliefUpdate(None), _) => "no belief update has this name and arity",
        (Operation::BeliefUpdate(_), _) => "its precondition does not hold",
        (Operation::Call(None), _) => "no PC-rule has this name and arity",
        (Operation::Call(_), _) => "no PC-rule for it has a head that matches and a guard that holds",
        (_, Kind::Create) => "the name is taken, or the specification is missing",
        (_, Kind::Clone) => "the name is taken, or the original is active or missing",
        (_, Kind::Activate(Activation::Include | Activation::Seclude | Activation::Execute)) => {
            "the instance is active or missing"
        }
        _ if !is_ground => "it has an unbound variable",
        (_, Kind::Goal(_)) => "the goal is believed already",
        (_, Kind::InstanceGoal(AdoptFirst | AdoptLast)) => {
            "the instance is active or missing, or believes the goal already"
        }
        (_, Kind::Exclude) => "this module has not activated such an instance",
        _ => "the instance is active or missing",
    }
}

/// The goals from which the head of some plan follows, by their addresses.
fn pursued_goals(
    forest: &Forest<Mind>,
    instances: &[InstanceId],
    runtime: &Runtime,
) -> std::collections::HashSet<*const conatus_modules::Goal> {
    let (mut pursued, mut context, mut bindings) = (std::collections::HashSet::new(), None, Bindings::default());
    for &id in instances {
        let rules = &runtime.specification(forest[id].mind.specification).goal_rules;
        for purpose in forest[id].mind.plans().into_iter().filter_map(|plan| plan.purpose.as_ref()) {
            let Some(head) = &rules[purpose.rule as usize].head else { continue };
            head.load(&purpose.label, &mut bindings);
            let context = context.get_or_insert_with(Context::default);
            forest.extended(id).each_goal_entailing(&head.on_goals, &mut bindings, context, |goal| {
                pursued.insert(std::ptr::from_ref(goal));
            });
        }
    }
    pursued
}
