//! Answering from a trace, in place of whatever was supplied when it was written.

use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use conatus_agentspeak::custom::{self, Host, Mind};
use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Effects, Environment, Refusal};
use conatus_source::Diagnostic;
use serde_json::Value;

use super::json::{Codec, Ground};
use super::picture::Picture;
use super::record::{Answer, Edit, Names, Outcome, Reaction, Tape};

const UNRECORDED: &str = "the trace has no answer to this";

/// All that a trace has of the outside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Recording {
    pub(crate) names: Names,
    pub(crate) answers: Vec<Answer>,
}

impl Recording {
    pub(super) fn has(&self, environment: &str) -> bool {
        self.names.environments.iter().any(|name| name == environment)
    }

    /// Supplies the internal actions and functions. The tape is full already, so that a new trace has all answers too.
    pub(super) fn stand_in(&self, host: &mut Host) -> Tape {
        for name in &self.names.actions {
            let outcomes = self.answers.iter().filter_map(|it| if let Answer::Call(it) = it { Some(it) } else { None });
            host.actions.insert(Symbol::new(name), Arc::new(Recalled::new(name, outcomes)));
        }
        for name in &self.names.functions {
            let outcomes =
                self.answers.iter().filter_map(|it| if let Answer::Evaluate(it) = it { Some(it) } else { None });
            host.functions.insert(Symbol::new(name), Arc::new(Recalled::new(name, outcomes)));
        }
        Tape(Arc::new(Mutex::new((self.names.clone(), self.answers.clone()))))
    }

    pub(super) fn environment(&self, name: &str) -> Option<Box<dyn Environment>> {
        let reactions = self.answers.iter().filter_map(|answer| match answer {
            Answer::Attach(it) => Some((Occasion::Attach, it)),
            Answer::Detach(it) => Some((Occasion::Detach, it)),
            Answer::Act(it) => Some((Occasion::Act, it)),
            Answer::Update(it) => Some((Occasion::Update, it)),
            Answer::Call(_) | Answer::Evaluate(_) => None,
        });
        let script = reactions.filter(|(_, it)| it.environment == name).map(|(on, it)| (on, it.clone())).collect();
        self.has(name).then(|| Box::new(Player { script, ..Player::default() }) as _)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    Attach,
    Detach,
    Act,
    Update,
}

/// An environment that follows a script. Unlike the one that it stands for, it can be copied.
#[derive(Clone, Default)]
struct Player {
    script: Arc<[(Occasion, Reaction)]>,
    next: usize,
    updates: u64,
    alarm: Option<u64>,
    is_finished: bool,
    picture: Option<Picture>,
}

impl Player {
    /// Plays the next reaction, if it is the one to this request.
    fn play(
        &mut self,
        on: Occasion,
        agent: Option<Symbol>,
        action: Option<Value>,
        effects: &mut Effects,
    ) -> Option<&Reaction> {
        let asked = (on, self.updates, &agent.map(|agent| agent.to_string()), &action);
        let (_, reaction) =
            self.script.get(self.next).filter(|(on, it)| (*on, it.updates, &it.agent, &it.action) == asked)?;
        (self.next, self.alarm, self.is_finished) = (self.next + 1, reaction.wake_at, reaction.stop);
        self.picture = reaction.picture.clone().or(self.picture.take());
        effects.changed = reaction.changed;
        effects.events.extend(reaction.events.iter().map(|it| (Symbol::new(&it.agent), it.event.0.clone())));
        let terms = |all: &[Ground]| all.iter().map(|percept| percept.0.clone()).collect();
        effects.percepts.extend(reaction.percepts.iter().map(|(agent, all)| (Symbol::new(agent), terms(all))));
        Some(reaction)
    }
}

impl Environment for Player {
    fn act(&mut self, actor: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        let action = Some(Codec::default().write(action));
        let Reaction { result, failure, .. } =
            self.play(Occasion::Act, Some(actor), action, effects).ok_or(UNRECORDED)?;
        result.clone().map(|it| it.0).ok_or_else(|| failure.clone().unwrap_or_default().into())
    }

    fn attach(&mut self, actor: Symbol) {
        self.play(Occasion::Attach, Some(actor), None, &mut Effects::default());
    }

    fn detach(&mut self, actor: Symbol) {
        self.play(Occasion::Detach, Some(actor), None, &mut Effects::default());
    }

    fn end_round(&mut self, microseconds: u64, effects: &mut Effects) {
        // A run that a person has changed may not have asked all that the recorded one did.
        let is_past = |(on, it): &&(Occasion, Reaction)| {
            it.updates < self.updates || it.updates == self.updates && *on != Occasion::Update
        };
        self.next += self.script.iter().skip(self.next).take_while(is_past).count();
        match self.play(Occasion::Update, None, None, effects).map(|reaction| reaction.failure.clone()) {
            Some(failure) => effects.error = failure.map(|it| Box::new(Diagnostic::error("environment-failed", it))),
            None => self.alarm = self.alarm.filter(|&alarm| alarm > microseconds),
        }
        self.updates += 1;
    }

    fn alarm(&self) -> Option<u64> {
        self.alarm
    }

    fn is_finished(&self) -> bool {
        self.is_finished
    }

    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        Some(Box::new(self.clone()))
    }

    fn picture(&self, most: usize) -> Option<conatus_mas::Picture> {
        self.picture.as_ref()?.shown(most)
    }

    fn state(&self) -> Value {
        serde_json::json!({})
    }
}

/// An internal action or a function, as its outcomes by agent and arguments, and then by time.
///
/// A question about a run calls it too, at any time, and gets the latest outcome until then.
struct Recalled(HashMap<(String, String), BTreeMap<u64, Repeats>>);

/// The outcomes of equal calls in one round. They go in a circle, so that the round can be run again.
#[derive(Default)]
struct Repeats {
    outcomes: Vec<Outcome>,
    calls: AtomicUsize,
}

impl Recalled {
    fn new<'a>(name: &str, outcomes: impl Iterator<Item = &'a Outcome>) -> Recalled {
        let mut all = HashMap::<_, BTreeMap<u64, Repeats>>::new();
        for outcome in outcomes.filter(|outcome| outcome.name == name) {
            let key = (outcome.agent.clone(), Value::from(outcome.arguments.clone()).to_string());
            all.entry(key).or_default().entry(outcome.time).or_default().outcomes.push(outcome.clone());
        }
        Recalled(all)
    }
}

impl custom::InternalAction for Recalled {
    fn execute(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Vec<Vec<Term>>, String> {
        let (mut codec, now) = (Codec::default(), mind.microseconds());
        let key = (mind.name().to_string(), Value::from(codec.write_all(arguments)).to_string());
        let (&time, Repeats { outcomes, calls }) =
            self.0.get(&key).and_then(|by_time| by_time.range(..=now).next_back()).ok_or(UNRECORDED)?;
        let turn = if time == now { calls.fetch_add(1, Ordering::Relaxed) } else { outcomes.len() - 1 };
        let Outcome { answers, failure, changes, .. } = &outcomes[turn % outcomes.len()];
        for change in changes {
            match change {
                Edit::Believe(belief) => mind.believe(&Codec::default().read(belief)?.normalised()),
                Edit::Forget(belief) => mind.forget(&Codec::default().read(belief)?.normalised()),
                Edit::Plans(text) => mind.add_plans(text)?,
            }
        }
        failure.clone().map_or_else(|| answers.iter().map(|answer| codec.read_all(answer)).collect(), Err)
    }
}

impl custom::Function for Recalled {
    fn evaluate(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Term, String> {
        let answers = custom::InternalAction::execute(self, mind, arguments)?;
        Ok(answers.into_iter().flatten().next().ok_or(UNRECORDED)?)
    }
}
