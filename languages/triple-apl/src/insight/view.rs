//! An agent's goals and plans in words, for the summary, the dump and the inspector.

use std::fmt::from_fn;

use conatus_kr_prolog::{Symbol, Term, abridge};
use conatus_mas::{Attitude, ModuleView, PlanView, Waiting};

use crate::agent::{Agent, DIALECT_NAME, Goal, Phase};
use crate::plan::{Plan, State};
use crate::program::{Action, Program, Step};
use crate::substitution::filled;
use crate::write::{self, LONGEST, Writer};

const LONGEST_PLAN: usize = 2_000;
const MOST_BELIEFS: usize = 1_000;

impl Agent {
    pub(super) fn module_view(&self) -> ModuleView {
        let attitude = |text, span| Attitude { text, from: None, on_demand: false, span };
        let beliefs = self.mind.beliefs.entries().take(MOST_BELIEFS);
        let plan_view = |plan: &Plan| PlanView {
            number: plan.number,
            text: self.program.plan_text(plan),
            step: plan.current().map(|step| step.span),
            purpose: plan.purpose(),
            waiting: self.program.obstacle(plan),
        };
        ModuleView {
            name: self.mind.name,
            specification: *DIALECT_NAME,
            parent: None,
            scope: self.mind.name,
            interface: Vec::new(),
            beliefs: beliefs.map(|entry| attitude(abridge(write::clause(entry), LONGEST_PLAN), entry.span())).collect(),
            unlisted_beliefs: self.mind.beliefs.entries().skip(MOST_BELIEFS).count(),
            goals: self.mind.goals.iter().map(|goal| attitude(with_locks(goal), goal.span)).collect(),
            plans: self.plans.iter().map(plan_view).collect(),
        }
    }

    /// The plans that cannot go on, the goals that an idle agent has no plan for, and mail that came too late.
    pub(crate) fn open_matters(&self) -> Vec<Waiting> {
        let plans = self.plans.iter().filter_map(|plan| {
            let (step, obstacle) = (plan.current()?, self.program.obstacle(plan)?);
            let text = format!("waits at `{}`: {obstacle}", self.program.step_text(plan, step));
            Some(Waiting { module: None, span: Some(step.span), text })
        });
        let is_pursued = |conjunct| self.plans.iter().any(|plan| plan.is_for(conjunct));
        let goals =
            self.mind.goals.iter().filter(|goal| self.mind.phase == Phase::Idle && !goal.terms().any(is_pursued));
        let open = |goal: &Goal| {
            let text = format!("has no plan for the goal `{}`", abridge(goal.text(), LONGEST));
            Waiting { module: None, span: goal.span, text }
        };
        let ignored = self.mind.ignored.map(|sender| {
            let text = format!("had finished, for lack of goals and plans, when a message came from {sender}");
            Waiting { module: None, span: None, text }
        });
        plans.chain(goals.map(open)).chain(ignored).collect()
    }
}

/// The locks are in a comment, so that the text still reads as the goal.
fn with_locks(goal: &Goal) -> String {
    let locked = goal.conjuncts.iter().filter(|conjunct| conjunct.is_locked);
    match locked.map(|conjunct| write::text(&conjunct.term)).collect::<Vec<_>>().as_slice() {
        [] => goal.text(),
        all if all.len() == goal.conjuncts.len() => format!("{} // locked", goal.text()),
        some => format!("{} // locked: {}", goal.text(), some.join(", ")),
    }
}

impl Plan {
    pub(crate) fn purpose(&self) -> Option<String> {
        let head = self.origin.as_ref().map(|origin| &origin.head).filter(|head| !head.is_empty())?;
        Some(write::text(&Term::join(Symbol::COMMA, head.iter().cloned())))
    }

    pub(super) fn is_for(&self, conjunct: &Term) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.head.contains(conjunct))
    }
}

impl Program {
    pub(crate) fn step_text(&self, plan: &Plan, step: &Step) -> String {
        abridge(from_fn(|out| Writer::new(&self.names).step(step, &|term| filled(term, &plan.values), out)), LONGEST)
    }

    /// Only the innermost block shows values, as some of them end with it.
    pub(crate) fn plan_text(&self, plan: &Plan) -> String {
        let steps = from_fn(|out| {
            plan.remainder().enumerate().try_for_each(|(depth, steps)| {
                let fill = |term: &Term| if depth == 0 { filled(term, &plan.values) } else { term.clone() };
                Writer::new(&self.names).steps(steps, &fill, out)
            })
        });
        abridge(steps, LONGEST_PLAN).trim_start().into()
    }

    /// Why a plan cannot go on, if it cannot.
    pub(crate) fn obstacle(&self, plan: &Plan) -> Option<String> {
        Some(match (&plan.state, &plan.current()?.action) {
            (State::Running, _) => return None,
            (State::Refused(reason, _), _) => reason.to_string(),
            (State::Struck(error), _) => error.message.clone(),
            (State::Broken, _) => "an error has struck it".into(),
            (State::Blocked, Action::Call(None)) => "it is no capability, and no revision rule applies".into(),
            (State::Blocked, Action::Call(_)) => "its precondition does not hold".into(),
            (State::Blocked, Action::Environment) => "the agent has no environment".into(),
            (State::Blocked, _) => "it does not follow from the beliefs".into(),
        })
    }
}
