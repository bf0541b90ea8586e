//! Transitions, and the links from each to its cause.
//!
//! An agent says what caused a transition by naming a goal, a message or a plan. The links are made here, after the
//! turns are in order, so agents keep nothing for a trace and the numbers are the same on any number of threads.

use std::collections::{HashMap, VecDeque};

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Symbol, Term};
use conatus_source::Span;

use crate::Mail;

/// One application of a rule of an agent language's semantics.
#[derive(Clone, Debug)]
pub struct Transition {
    pub instance: Symbol,
    /// In kebab case, such as `planning-goal-rule`.
    pub rule: &'static str,
    pub span: Option<Span>,
    /// The step, goal or message, as the language writes it.
    pub text: String,
    /// The same as a plain term, where it has one.
    pub term: Option<String>,
    /// Why a step failed, or what else there is to say.
    pub remark: Option<String>,
    pub bindings: Vec<(Symbol, String)>,
    pub plan: Option<PlanMark>,
    pub effects: Vec<Effect>,
    pub sent: Vec<Envelope>,
    pub cause: Cause,
}

/// The plan that a transition belongs to.
#[derive(Clone, Copy, Debug, Default)]
pub struct PlanMark {
    pub number: u64,
    /// How many calls deep the step was.
    pub depth: usize,
    /// The depth of the body that the transition has put in the plan, whose steps it thus causes.
    pub opens: Option<usize>,
    pub ends: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Effect {
    pub kind: EffectKind,
    pub instance: Symbol,
    /// The belief or goal. It is empty for the instance itself.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EffectKind {
    Added,
    Removed,
    Adopted,
    Dropped,
    Activated,
    Deactivated,
}

/// A message, or an event with its environment for a sender.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Envelope {
    pub sender: Symbol,
    pub receiver: Symbol,
    pub performative: String,
    pub content: String,
}

#[derive(Clone, Debug)]
pub enum Cause {
    Nothing,
    /// Whatever put the step in its plan.
    Plan,
    /// The plan's latest transition.
    Failure,
    /// The adoption of a goal by this holder.
    Goal(Symbol, String),
    /// The sending of this mail, which the transition takes.
    Mail(Envelope),
    /// The latest addition of any of these beliefs in the agent.
    Beliefs(Vec<String>),
    /// The removal of this belief, if it is one of the agent's last few.
    Removal(String),
    /// The latest transition of the plan with this number.
    OtherPlan(u64),
    /// The instance's activation.
    Activation,
    /// The transition before this one.
    Previous,
}

/// A transition in its place in a run.
#[derive(Clone, Debug)]
pub struct Traced {
    /// Counts from 1.
    pub id: u64,
    pub round: u64,
    pub agent: Symbol,
    pub cause: Option<u64>,
    pub transition: Transition,
}

/// The latest transition behind everything that exists. What goes is forgotten.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tracer {
    count: u64,
    plans: HashMap<(Symbol, u64), PlanCauses>,
    goals: HashMap<(Symbol, String), u64>,
    beliefs: HashMap<(Symbol, String), u64>,
    /// The last few of each agent.
    removals: HashMap<Symbol, VecDeque<(String, u64)>>,
    activations: HashMap<Symbol, u64>,
    mail: HashMap<Envelope, VecDeque<u64>>,
}

const REMEMBERED_REMOVALS: usize = 32;

#[derive(Clone, Debug, Default)]
struct PlanCauses {
    /// By depth. An initial plan has none at the bottom.
    bodies: Vec<Option<u64>>,
    latest: u64,
}

impl Transition {
    pub fn new(
        instance: Symbol,
        rule: &'static str,
        span: impl Into<Option<Span>>,
        text: String,
        cause: Cause,
    ) -> Self {
        let (bindings, effects, sent) = Default::default();
        Transition {
            instance,
            rule,
            span: span.into(),
            text,
            term: None,
            remark: None,
            bindings,
            plan: None,
            effects,
            sent,
            cause,
        }
    }
}

impl From<&Mail> for Envelope {
    fn from(mail: &Mail) -> Envelope {
        let (sender, performative, content) = match mail {
            Mail::Message(message) => (message.sender, message.performative.to_string(), message.content.clone()),
            Mail::Event(event) => (event.environment, "event".into(), event.content.clone()),
            Mail::Percepts(all) => (all.environment, "percepts".into(), Term::list(all.terms.iter().cloned())),
        };
        Envelope { sender, receiver: mail.receiver(), performative, content: content.to_string() }
    }
}

impl Tracer {
    pub(crate) fn link(&mut self, round: u64, agent: Symbol, transition: Transition) -> Traced {
        let cause = self.cause_of(agent, &transition);
        self.count += 1;
        self.note(agent, &transition);
        Traced { id: self.count, round, agent, cause, transition }
    }

    /// Forgets dismissed agents, so that nothing of theirs explains a later agent of the same name.
    pub(crate) fn forget(&mut self, agents: &FastSet<Symbol>, is_replaced: impl Fn(Symbol) -> bool) {
        self.plans.retain(|(holder, _), _| !agents.contains(holder));
        self.goals.retain(|(holder, _), _| !agents.contains(holder));
        self.beliefs.retain(|(holder, _), _| !agents.contains(holder));
        self.mail.retain(|envelope, _| !agents.contains(&envelope.receiver) || is_replaced(envelope.receiver));
    }

    fn cause_of(&mut self, agent: Symbol, transition: &Transition) -> Option<u64> {
        let activation = self.activations.get(&transition.instance).copied();
        let plan = transition.plan.and_then(|mark| Some((mark, self.plans.get(&(transition.instance, mark.number))?)));
        match &transition.cause {
            Cause::Nothing => None,
            Cause::Plan => plan.and_then(|(mark, plan)| *plan.bodies.get(mark.depth)?).or(activation),
            Cause::Failure => plan.map(|(_, plan)| plan.latest),
            Cause::Goal(holder, goal) => self.goals.get(&(*holder, goal.clone())).copied(),
            Cause::Beliefs(beliefs) => beliefs
                .iter()
                .filter_map(|belief| self.beliefs.get(&(agent, belief.clone())).copied())
                .max()
                .or(activation),
            Cause::Removal(belief) => {
                self.removals.get(&agent)?.iter().rev().find(|(held, _)| held == belief).map(|it| it.1)
            }
            Cause::OtherPlan(number) => self.plans.get(&(transition.instance, *number)).map(|plan| plan.latest),
            Cause::Activation => activation,
            Cause::Previous => Some(self.count).filter(|&previous| previous > 0),
            Cause::Mail(envelope) => {
                let sendings = self.mail.get_mut(envelope)?;
                let sending = sendings.pop_front();
                if sendings.is_empty() {
                    self.mail.remove(envelope);
                }
                sending
            }
        }
    }

    fn note(&mut self, agent: Symbol, transition: &Transition) {
        let id = self.count;
        match transition.plan {
            Some(mark) if mark.ends => drop(self.plans.remove(&(transition.instance, mark.number))),
            Some(mark) => {
                let plan = self.plans.entry((transition.instance, mark.number)).or_default();
                plan.latest = id;
                if let Some(depth) = mark.opens {
                    plan.bodies.resize(depth, None);
                    plan.bodies.push(Some(id));
                }
            }
            None => {}
        }
        for Effect { kind, instance, text } in &transition.effects {
            match kind {
                EffectKind::Added => self.beliefs.insert((agent, text.clone()), id),
                EffectKind::Removed => {
                    let removals = self.removals.entry(agent).or_default();
                    removals.push_back((text.clone(), id));
                    removals.drain(..removals.len().saturating_sub(REMEMBERED_REMOVALS));
                    self.beliefs.remove(&(agent, text.clone()))
                }
                EffectKind::Adopted => self.goals.insert((*instance, text.clone()), id),
                EffectKind::Dropped => self.goals.remove(&(*instance, text.clone())),
                EffectKind::Activated => self.activations.insert(*instance, id),
                EffectKind::Deactivated => self.activations.remove(instance),
            };
        }
        transition.sent.iter().for_each(|envelope| self.mail.entry(envelope.clone()).or_default().push_back(id));
    }
}
