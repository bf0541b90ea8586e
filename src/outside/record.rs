//! Noting what supplied environments, internal actions and functions answer. Traces store these forms.

use std::sync::{Arc, Mutex};

use conatus_agentspeak::custom::{self, Change, Host, Mind};
use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Effects, Environment, Refusal};
use conatus_source::lock;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::json::{Codec, Ground};
use super::picture::Picture;
use super::wire::Event;

/// What was supplied, for the header of a trace.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Names {
    pub(super) environments: Vec<String>,
    pub(super) actions: Vec<String>,
    pub(super) functions: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "to", rename_all = "kebab-case")]
pub(crate) enum Answer {
    Attach(Reaction),
    Detach(Reaction),
    Act(Reaction),
    Update(Reaction),
    Call(Outcome),
    Evaluate(Outcome),
}

/// What an environment did. One that is not for an action is left out if it changes nothing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Reaction {
    pub(super) environment: String,
    /// How many updates had ended before.
    pub(super) updates: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) agent: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) action: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) result: Option<Ground>,
    /// Why an action was refused, or how the environment itself has failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) failure: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) events: Vec<Event>,
    /// Each agent whose percepts have changed, with all that it now has.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) percepts: Vec<(String, Vec<Ground>)>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) changed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) wake_at: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) stop: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) picture: Option<Picture>,
}

/// What an internal action or a function gave. A function has one answer of one term.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Outcome {
    pub(super) time: u64,
    pub(super) agent: String,
    pub(super) name: String,
    pub(super) arguments: Vec<Value>,
    pub(super) answers: Vec<Vec<Value>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) failure: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) changes: Vec<Edit>,
}

/// What a host did to the agent that called it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Edit {
    Believe(Value),
    Forget(Value),
    Plans(String),
}

/// The answers that a trace does not have yet.
#[derive(Clone, Debug)]
pub(crate) struct Tape(pub(super) Arc<Mutex<(Names, Vec<Answer>)>>);

impl Tape {
    /// Puts itself between the agents and each of the host's internal actions and functions.
    pub(super) fn listening_to(host: &mut Host) -> Tape {
        let (tape, mut names) = (Tape(Arc::default()), Names::default());
        for (&name, action) in &mut host.actions {
            *action = Arc::new(Overheard { name, inner: action.clone(), tape: tape.clone() });
            names.actions.push(name.to_string());
        }
        for (&name, function) in &mut host.functions {
            *function = Arc::new(Overheard { name, inner: function.clone(), tape: tape.clone() });
            names.functions.push(name.to_string());
        }
        names.actions.sort();
        names.functions.sort();
        lock(&tape.0).0 = names;
        tape
    }

    pub(super) fn overhear(&self, name: &str, inner: Box<dyn Environment>) -> Box<dyn Environment> {
        lock(&self.0).0.environments.push(name.into());
        let tape = self.clone();
        Box::new(Recorder { name: name.into(), inner, tape, updates: 0, standing: (None, false), picture: None })
    }

    /// `None` if nothing is supplied.
    pub(crate) fn names(&self) -> Option<Names> {
        Some(lock(&self.0).0.clone()).filter(|names| *names != Names::default())
    }

    /// In an order that does not depend on threads.
    pub(crate) fn take(&self) -> Vec<Answer> {
        let mut answers = std::mem::take(&mut lock(&self.0).1);
        answers.sort_by_cached_key(|answer| match answer {
            Answer::Call(it) | Answer::Evaluate(it) => Some((it.time, it.agent.clone())),
            _ => None,
        });
        answers
    }

    fn note(&self, answer: Answer) {
        lock(&self.0).1.push(answer);
    }
}

struct Recorder {
    name: String,
    inner: Box<dyn Environment>,
    tape: Tape,
    updates: u64,
    /// The alarm and whether it has stopped the run, as last noted.
    standing: (Option<u64>, bool),
    picture: Option<Picture>,
}

impl Recorder {
    fn note(&mut self, kind: fn(Reaction) -> Answer, agent: Option<Symbol>, effects: &Effects, rest: Reaction) {
        let (wake_at, stop) = (self.inner.alarm(), self.inner.is_finished());
        let has_news = std::mem::replace(&mut self.standing, (wake_at, stop)) != (wake_at, stop)
            || effects.changed
            || effects.events.len() + effects.percepts.len() > 0
            || rest.action.is_some()
            || rest.failure.is_some()
            || rest.picture.is_some();
        if !has_news {
            return;
        }
        let event = |(agent, event): &(Symbol, Term)| Event { agent: agent.to_string(), event: Ground(event.clone()) };
        let percepts = effects.percepts.iter();
        self.tape.note(kind(Reaction {
            environment: self.name.clone(),
            updates: self.updates,
            agent: agent.map(|agent| agent.to_string()),
            events: effects.events.iter().map(event).collect(),
            percepts: percepts
                .map(|(agent, all)| (agent.to_string(), all.iter().cloned().map(Ground).collect()))
                .collect(),
            changed: effects.changed,
            wake_at,
            stop,
            ..rest
        }));
    }
}

impl Environment for Recorder {
    fn act(&mut self, actor: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        let outcome = self.inner.act(actor, action, effects);
        let (result, failure) = (outcome.clone().ok().map(Ground), outcome.clone().err().map(String::from));
        let rest = Reaction { action: Some(Codec::default().write(action)), result, failure, ..Reaction::default() };
        self.note(Answer::Act, Some(actor), effects, rest);
        outcome
    }

    fn attach(&mut self, actor: Symbol) {
        self.inner.attach(actor);
        self.note(Answer::Attach, Some(actor), &Effects::default(), Reaction::default());
    }

    fn detach(&mut self, actor: Symbol) {
        self.inner.detach(actor);
        self.note(Answer::Detach, Some(actor), &Effects::default(), Reaction::default());
    }

    fn end_round(&mut self, microseconds: u64, effects: &mut Effects) {
        self.inner.end_round(microseconds, effects);
        let picture = self.inner.picture(usize::MAX).map(Picture::of).filter(|it| Some(it) != self.picture.as_ref());
        self.picture = picture.clone().or(self.picture.take());
        let failure = effects.error.as_ref().map(|error| error.message.clone());
        self.note(Answer::Update, None, effects, Reaction { picture, failure, ..Reaction::default() });
        self.updates += 1;
    }

    fn alarm(&self) -> Option<u64> {
        self.inner.alarm()
    }

    fn is_finished(&self) -> bool {
        self.inner.is_finished()
    }

    fn stop(&mut self) {
        self.inner.stop();
    }

    fn picture(&self, most: usize) -> Option<conatus_mas::Picture> {
        self.inner.picture(most)
    }

    fn state(&self) -> Value {
        self.inner.state()
    }
}

struct Overheard<T: ?Sized> {
    name: Symbol,
    inner: Arc<T>,
    tape: Tape,
}

impl<T: ?Sized> Overheard<T> {
    fn outcome(&self, mind: &Mind<'_>, arguments: &[Term], given: Result<Vec<&[Term]>, &String>) -> Outcome {
        let mut codec = Codec::default();
        let edit = |change: &Change| match change {
            Change::Believe(belief) => Edit::Believe(Codec::default().write(belief)),
            Change::Forget(belief) => Edit::Forget(Codec::default().write(belief)),
            Change::Plans(text) => Edit::Plans(text.clone()),
        };
        Outcome {
            time: mind.microseconds(),
            agent: mind.name().to_string(),
            name: self.name.to_string(),
            arguments: codec.write_all(arguments),
            answers: given.iter().flatten().map(|answer| codec.write_all(*answer)).collect(),
            failure: given.err().cloned(),
            changes: mind.changes().iter().map(edit).collect(),
        }
    }
}

impl custom::InternalAction for Overheard<dyn custom::InternalAction> {
    fn execute(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Vec<Vec<Term>>, String> {
        let answers = self.inner.execute(mind, arguments);
        let given = answers.as_ref().map(|all| all.iter().map(Vec::as_slice).collect());
        self.tape.note(Answer::Call(self.outcome(mind, arguments, given)));
        answers
    }
}

impl custom::Function for Overheard<dyn custom::Function> {
    fn evaluate(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Term, String> {
        let value = self.inner.evaluate(mind, arguments);
        let given = value.as_ref().map(|value| vec![std::slice::from_ref(value)]);
        self.tape.note(Answer::Evaluate(self.outcome(mind, arguments, given)));
        value
    }
}
