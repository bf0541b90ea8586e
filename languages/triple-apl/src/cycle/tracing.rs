//! The transitions of a trace. Nothing here does any work unless the run is traced.

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Cause, Effect, EffectKind, Envelope, PlanMark, Transition};
use conatus_source::Span;

use super::Deliberation;
use crate::plan::{Plan, State};
use crate::program::{Action, GoalRule, Program, RevisionRule, Step};
use crate::substitution::filled;
use crate::write::{self, LONGEST, Writer, write_formula};

const MOST_BINDINGS: usize = 32;

/// What has happened since the last transition.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    effects: Vec<Effect>,
    pub(super) sent: Vec<Envelope>,
    /// A step is described before its plan moves on, which may end the scope of its variables.
    step: Option<Transition>,
}

impl Deliberation<'_, '_> {
    #[inline]
    pub(super) fn note_effect(&mut self, kind: EffectKind, text: impl FnOnce() -> String) {
        if self.context.tracing {
            self.notes.effects.push(Effect { kind, instance: self.mind.name, text: text() });
        }
    }

    /// Records a transition that belongs to no plan.
    #[inline]
    pub(super) fn trace(&mut self, rule: &'static str, span: Option<Span>, describe: impl FnOnce() -> (String, Cause)) {
        if self.context.tracing {
            let (text, cause) = describe();
            self.record(Transition::new(self.mind.name, rule, span, text, cause));
        }
    }

    #[cold]
    pub(super) fn note_step(&mut self, plan: &Plan, step: &Step) {
        let rule = match (&plan.state, &step.action) {
            (State::Struck(_), _) => "step-struck",
            (State::Blocked | State::Refused(..), _) => "step-blocked",
            (_, Action::Test(_)) => "test",
            (_, Action::Call(_)) => "capability",
            (_, Action::Send) => "send-action",
            (_, Action::Environment) => "external-action",
            (_, Action::If(_)) => "conditional",
            (_, Action::While(_)) => "iteration",
        };
        let operand = filled(&step.operand.written, &plan.values);
        let term = match (&step.action, operand.arguments()) {
            (Action::Send, [_, _, content, _]) => content.clone(),
            (Action::Environment, [Term::Atom(name), arguments @ ..]) => Term::structure(*name, arguments.to_vec()),
            _ => operand,
        };
        self.notes.step = Some(Transition {
            term: Some(write_formula(&term, &self.program.names, LONGEST)),
            remark: self.program.obstacle(plan),
            bindings: named(self.program, plan),
            ..Transition::new(self.mind.name, rule, step.span, self.program.step_text(plan, step), Cause::Plan)
        });
    }

    #[inline]
    pub(super) fn trace_step(&mut self, plan: &Plan) {
        if self.context.tracing
            && let Some(transition) = self.notes.step.take()
        {
            let mark = PlanMark { number: plan.number, ends: plan.current().is_none(), ..PlanMark::default() };
            self.record(Transition { plan: Some(mark), ..transition });
        }
    }

    #[cold]
    pub(super) fn trace_goal_rule(&mut self, rule: &GoalRule, plan: &Plan, goal: Option<usize>) {
        let guard = self.workspace.bindings.resolve(&rule.guard);
        let (text, cause) = match goal.zip(plan.purpose()) {
            Some((goal, head)) => (head, Cause::Goal(self.mind.name, self.mind.goals[goal].text())),
            None => {
                let text = write_formula(&guard, &self.program.local_names(&rule.variables), LONGEST);
                (format!("<- {text}"), Cause::Beliefs(write::conjuncts(&guard)))
            }
        };
        self.record_opening(Transition::new(self.mind.name, "planning-goal-rule", rule.span, text, cause), plan);
    }

    #[cold]
    pub(super) fn trace_revision(&mut self, rule: &RevisionRule, plan: &Plan) {
        let writer = Writer::new(&self.program.names);
        let transition =
            Transition::new(self.mind.name, "plan-revision-rule", rule.span, writer.block(&rule.head), Cause::Plan);
        self.record_opening(
            Transition { remark: Some(format!("now `{}`", writer.block(&rule.body))), ..transition },
            plan,
        );
    }

    fn record_opening(&mut self, transition: Transition, plan: &Plan) {
        let mark = PlanMark { number: plan.number, depth: 0, opens: Some(0), ends: plan.current().is_none() };
        self.record(Transition { plan: Some(mark), bindings: named(self.program, plan), ..transition });
    }

    fn record(&mut self, transition: Transition) {
        let (effects, sent) = (std::mem::take(&mut self.notes.effects), std::mem::take(&mut self.notes.sent));
        self.post.trace(Transition { effects, sent, ..transition });
    }
}

fn named(program: &Program, plan: &Plan) -> Vec<(Symbol, String)> {
    let binding = |(variable, value): &(usize, Term)| {
        Some(((*program.names.get(*variable)?)?, write_formula(value, &program.names, LONGEST)))
    };
    plan.values.iter().filter_map(binding).take(MOST_BINDINGS).collect()
}
