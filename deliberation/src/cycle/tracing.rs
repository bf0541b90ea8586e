//! The transitions of a trace. Nothing here runs unless the run is traced or timed.

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Bindings, Result, Symbol, Term};
use conatus_lang::tree::{Activation, GoalAction};
use conatus_mas::{Cause, Effect, EffectKind, Envelope, PlanMark, Transition};
use conatus_modules::{Change, ChangeKind, GoalRef, InstanceId};
use conatus_source::Span;

use super::{Deliberation, Outcome};
use crate::actions::Inactive;
use crate::plan::Plan;
use crate::program::code::{Block, Code, Instruction};
use crate::program::step::{Kind, split_literal};
use crate::program::written::{conjunction, formula};
use crate::program::{GoalRule, Specification};
use crate::report;

/// What a step has left for its transition.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    /// As they were before the plan moved on, which may have ended their rule.
    pub(crate) bindings: Option<Bindings>,
    pub(crate) sent: Vec<Envelope>,
    pub(crate) effects: Vec<Effect>,
}

impl Deliberation<'_, '_> {
    /// Attempts a step with the stopwatch and the trace looking on. Only the first of a run of failures is recorded.
    #[inline(never)]
    pub(super) fn perform_observed(
        &mut self,
        id: InstanceId,
        specification: &Specification,
        plan: &mut Plan,
        (code, block, instruction): (&Code, &Block, &Instruction),
        is_retry: bool,
    ) -> Result<Outcome> {
        let shown = self.context.tracing.then(|| report::shown_step(&instruction.step, &plan.bindings)).flatten();
        let (depth, lap) = (plan.calls_under_way(), self.context.start_lap());
        let outcome = self.perform(id, specification, plan, code, block, instruction);
        self.context.end_lap(lap, instruction.step.span, "step");
        let (Some(shown), bindings) = (shown, self.scratch.notes.bindings.take()) else { return outcome };
        let (rule, remark) = match &outcome {
            Ok(Outcome::Done) => (rule_name(shown.kind), None),
            Ok(Outcome::Pending) if shown.kind == Kind::Activate(Activation::Execute) => (rule_name(shown.kind), None),
            Ok(Outcome::Failed) if !is_retry => ("step-failed", Some(report::reason(plan, instruction, &shown).into())),
            Err(error) => ("step-struck", Some(error.diagnostic(&self.context.limits).message)),
            _ => return outcome,
        };
        let is_call = shown.kind == Kind::Call && remark.is_none();
        let callee = is_call.then(|| plan.next(&specification.code, None)).flatten().map(|(_, block, _)| &block.names);
        let mut transition =
            self.transition(id, rule, shown.span, report::step_text(&shown, &block.names), Cause::Plan);
        transition.term = plain_term(&shown).map(|term| term.written().named(&block.names).to_string());
        transition.bindings = named(bindings.as_ref().unwrap_or(&plan.bindings), callee.unwrap_or(&block.names));
        let opens = is_call.then(|| plan.calls_under_way());
        transition.plan = Some(PlanMark { number: plan.number, depth, opens, ends: plan.is_finished() });
        self.record(Transition { remark, ..transition });
        outcome
    }

    /// The plan is the instance's newest.
    #[cold]
    pub(super) fn trace_goal_rule(&mut self, id: InstanceId, rule: &GoalRule, goal: Option<GoalRef>) {
        let forest = &self.agent.forest;
        let Some(plan) = forest[id].mind.ready.back() else { return };
        let goal =
            goal.and_then(|goal| Some((forest[goal.holder].name, conjunction(&forest.goal(goal)?.atoms).to_string())));
        let names = &self.specification_of(id).code.block(rule.body).names;
        let text = |term: &Term| formula(&plan.bindings.resolve(term), names).to_string();
        let (text, cause) = match (&rule.head, goal) {
            (Some(head), Some((holder, goal))) => (text(&head.formula), Cause::Goal(holder, goal)),
            _ => {
                let conjuncts = operands(&rule.guard.formula, Symbol::COMMA).into_iter();
                (format!("<- {}", text(&rule.guard.formula)), Cause::Beliefs(conjuncts.map(text).collect()))
            }
        };
        let mut transition = self.transition(id, "planning-goal-rule", rule.span, text, cause);
        (transition.bindings, transition.plan) = (named(&plan.bindings, names), opening(plan.number));
        self.record(transition);
    }

    /// `taker` has the new plan as its newest. With none, the mail has been dropped.
    #[cold]
    pub(super) fn trace_mail(&mut self, receiver: InstanceId, arguments: &[Term], taker: Option<(InstanceId, Span)>) {
        let (name, sender, performative, content) = match arguments {
            [content, environment] => (Symbol::EVENT, environment, "event".into(), content),
            [sender, performative, _, _, content] => (Symbol::MESSAGE, sender, performative.to_string(), content),
            _ => return,
        };
        let (sender, receiver_name) = (sender.as_atom().unwrap_or(Symbol::NIL), self.agent.forest[receiver].name);
        let cause =
            Cause::Mail(Envelope { sender, receiver: receiver_name, performative, content: content.to_string() });
        let text = Term::structure(name, arguments.to_vec()).to_string();
        let mut transition = match taker {
            Some((id, span)) => self.transition(id, "procedure-call-rule", span, text, cause),
            None => self.transition(receiver, "mail-dropped", None, text, cause),
        };
        transition.term = Some(content.to_string());
        if let Some((id, plan)) = taker.and_then(|(id, _)| Some((id, self.agent.forest[id].mind.ready.back()?))) {
            let names = plan.next(&self.specification_of(id).code, None).map(|(_, block, _)| &block.names);
            transition.bindings = names.map(|names| named(&plan.bindings, names)).unwrap_or_default();
            transition.plan = opening(plan.number);
        }
        self.record(transition);
    }

    #[cold]
    pub(super) fn trace_repair(&mut self, id: InstanceId, number: u64, rule: Span, text: String) {
        let transition = self.transition(id, "plan-repair-rule", rule, text, Cause::Failure);
        self.record(Transition { plan: opening(number), ..transition });
    }

    #[cold]
    pub(super) fn trace_discarding(&mut self, id: InstanceId, specification: &Specification, plan: &Plan) {
        let step = plan.next(&specification.code, plan.repaired.as_deref()).map(|(_, _, next)| next.step.span);
        let text = report::purpose_text(specification, plan).unwrap_or_default();
        let mut transition = self.transition(id, "plan-discarded", step, text, Cause::Plan);
        transition.remark = Some("its goal has been achieved or dropped".into());
        self.record(Transition {
            plan: Some(PlanMark { number: plan.number, ends: true, ..PlanMark::default() }),
            ..transition
        });
    }

    /// Records changes that belong to no step, if there are any.
    #[cold]
    pub(crate) fn trace_loose_changes(&mut self, rule: &'static str) {
        let changes = self.take_changes();
        if changes.iter().any(|change| change.kind != ChangeKind::Achieved) {
            let transition = Transition::new(self.agent.name, rule, None, String::new(), Cause::Nothing);
            self.record_with(transition, changes);
        } else {
            self.record_achievements(changes, &Cause::Nothing);
        }
    }

    pub(crate) fn note_effect(&mut self, kind: EffectKind, instance: Symbol) {
        if self.context.tracing {
            self.scratch.notes.effects.push(Effect { kind, instance, text: String::new() });
        }
    }

    fn transition(
        &self,
        id: InstanceId,
        rule: &'static str,
        span: impl Into<Option<Span>>,
        text: String,
        cause: Cause,
    ) -> Transition {
        Transition::new(self.agent.forest[id].name, rule, span, text, cause)
    }

    /// Records a transition with the changes since the last, then the goals that they achieved.
    pub(crate) fn record(&mut self, transition: Transition) {
        let changes = self.take_changes();
        self.record_with(transition, changes);
    }

    fn record_with(&mut self, mut transition: Transition, changes: Vec<Change>) {
        let Notes { sent, effects, .. } = std::mem::take(&mut self.scratch.notes);
        transition.effects = effects.into_iter().chain(changes.iter().filter_map(effect)).collect();
        self.post.trace(Transition { sent, ..transition });
        self.record_achievements(changes, &Cause::Previous);
    }

    fn record_achievements(&mut self, changes: Vec<Change>, cause: &Cause) {
        for Change { instance, atoms, span, .. } in
            changes.into_iter().filter(|change| change.kind == ChangeKind::Achieved)
        {
            let text = conjunction(&atoms).to_string();
            let effects = vec![Effect { kind: EffectKind::Dropped, instance, text: text.clone() }];
            self.post
                .trace(Transition { effects, ..Transition::new(instance, "goal-achieved", span, text, cause.clone()) });
        }
    }

    fn take_changes(&mut self) -> Vec<Change> {
        let mut changes = self.agent.forest.take_changes();
        if self.post.shared.as_ref().is_some_and(|shared| shared.commons.get::<Inactive>().is_some()) {
            changes.extend(self.inactive().take_changes());
        }
        changes
    }
}

fn effect(change: &Change) -> Option<Effect> {
    let kind = match change.kind {
        ChangeKind::Added => EffectKind::Added,
        ChangeKind::Removed => EffectKind::Removed,
        ChangeKind::Adopted => EffectKind::Adopted,
        ChangeKind::Dropped => EffectKind::Dropped,
        ChangeKind::Achieved => return None,
    };
    Some(Effect { kind, instance: change.instance, text: conjunction(&change.atoms).to_string() })
}

fn opening(number: u64) -> Option<PlanMark> {
    Some(PlanMark { number, opens: Some(0), ..PlanMark::default() })
}

/// How much of a value a transition shows. A recursion down a long list would otherwise fill the disk.
const LONGEST_VALUE: usize = 200;
const MOST_BINDINGS: usize = 32;

/// The named variables that have values.
pub(crate) fn named(bindings: &Bindings, names: &[Option<Symbol>]) -> Vec<(Symbol, String)> {
    let slots = names
        .iter()
        .enumerate()
        .take(bindings.count())
        .filter(|(slot, _)| !matches!(bindings.value(*slot), Term::Variable(_)));
    let text = |slot| bindings.resolve(&Term::Variable(slot)).written().named(names).abridged(LONGEST_VALUE);
    slots.filter_map(|(slot, name)| Some(((*name)?, text(slot)))).take(MOST_BINDINGS).collect()
}

/// What a person would call the step by, without the syntax around it.
fn plain_term(step: &crate::program::step::Step) -> Option<&Term> {
    let term = match step.kind {
        Kind::BeliefUpdate | Kind::Call | Kind::Print => step.operands.first(),
        Kind::External => step.operands.get(1),
        Kind::Send => step.operands.last(),
        Kind::Change => step.operands.first().map(|literal| split_literal(literal).1),
        _ => None,
    };
    term.filter(|term| term.size() as usize <= LONGEST_VALUE)
}

fn rule_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Skip | Kind::PlanVariable(_) | Kind::Atomic => "skip",
        Kind::Print => "print",
        Kind::Test => "test",
        Kind::BeliefUpdate | Kind::Change => "belief-update",
        Kind::Call => "abstract-action",
        Kind::Goal(GoalAction::AdoptFirst | GoalAction::AdoptLast) => "adopt-goal",
        Kind::InstanceGoal(GoalAction::AdoptFirst | GoalAction::AdoptLast) => "adopt-goal",
        Kind::Goal(_) | Kind::InstanceGoal(_) => "drop-goal",
        Kind::Send => "send-action",
        Kind::External => "external-action",
        Kind::Create => "create-action",
        Kind::Clone => "clone-action",
        Kind::Release => "release-action",
        Kind::Activate(Activation::Include) => "include-action",
        Kind::Activate(Activation::Seclude) => "seclude-action",
        Kind::Activate(Activation::Execute) => "execute-action",
        Kind::Exclude => "exclude-action",
        Kind::UpdateInstance => "update-instance",
        Kind::If => "conditional",
        Kind::While => "iteration",
    }
}
