//! A process in the roles of an environment, an internal action and a function.

use std::sync::Arc;
use std::time::Duration;

use conatus_kr_prolog::Term as Common;
use serde_json::{Map, json};

use super::json::{Codec, Ground};
use super::link::{LOST, Link};
use super::wire::{Event, Percepts, Reply, Request};
use crate::{Environment, Function, HostError, InternalAction, Mind, Scene, Term};

/// A term that shares its parts can be far larger when it is written out.
const LARGEST_TERM: u32 = 1 << 22;

/// Its methods pass over a fault of the process, which the system reports at the end of the round.
pub(super) struct World(pub(super) Arc<Link>);

/// An internal action or a function.
pub(super) struct Routine {
    pub(super) link: Arc<Link>,
    pub(super) name: String,
}

/// Parameters without a key are those that a project file gives by position.
pub(super) fn start<'a>(link: &Link, name: &str, seed: u64, given: impl Iterator<Item = (&'a str, &'a str)>) {
    let (mut parameters, mut arguments) = (Map::new(), Vec::new());
    for (key, value) in given {
        if key.is_empty() { arguments.push(value) } else { _ = parameters.insert(key.into(), value.into()) }
    }
    link.ask(&Request::Start { name, seed, parameters, arguments }, Ok);
}

impl World {
    fn tell(&self, request: &Request<'_>, scene: &mut Scene) -> Option<Reply> {
        self.0.ask(request, |mut reply| {
            enact(&mut reply, scene).map(|()| reply).map_err(|error| format!("sent what cannot be used: {error}"))
        })
    }
}

impl Environment for World {
    fn act(&mut self, agent: &str, action: &Term, scene: &mut Scene) -> Result<Term, HostError> {
        check_size(std::slice::from_ref(action))?;
        // One form for all actions spares every environment a case.
        let action = match Codec::default().write(&action.0) {
            name if name.is_string() => json!({ "name": name, "arguments": [] }),
            structure if structure.get("name").is_some() => structure,
            _ => return Err("an action must be a name or a structure".into()),
        };
        let Reply { result, failure, .. } = self.tell(&Request::Act { agent, action }, scene).ok_or(LOST)?;
        failure.map_or_else(|| Ok(Term(result.map_or(Common::atom("true"), |it| it.0))), |why| Err(why.into()))
    }

    fn attach(&mut self, agent: &str, scene: &mut Scene) -> Result<(), HostError> {
        self.tell(&Request::Attach { agent }, scene);
        Ok(())
    }

    fn detach(&mut self, agent: &str, scene: &mut Scene) -> Result<(), HostError> {
        self.tell(&Request::Detach { agent }, scene);
        Ok(())
    }

    fn update(&mut self, scene: &mut Scene) -> Result<(), HostError> {
        let time = scene.time().as_micros().try_into().unwrap_or(u64::MAX);
        self.tell(&Request::Update { time }, scene);
        Ok(())
    }

    fn state(&self) -> Option<String> {
        self.0.state()
    }
}

fn enact(reply: &mut Reply, scene: &mut Scene) -> Result<(), HostError> {
    for Percepts { agent, clear, remove, add } in reply.percepts.drain(..) {
        let agent = agent.as_deref();
        if clear {
            scene.clear_percepts(agent);
        }
        remove.into_iter().for_each(|Ground(percept)| scene.remove_percept(agent, &Term(percept)));
        add.into_iter().try_for_each(|Ground(percept)| scene.add_percept(agent, &Term(percept)))?;
    }
    for Event { agent, event: Ground(event) } in reply.events.drain(..) {
        scene.send_event(&agent, &Term(event))?;
    }
    if let Some(picture) = reply.picture.take() {
        picture.draw(scene)?;
    }
    if let Some(microseconds) = reply.wake_at {
        scene.wake_at(Duration::from_micros(microseconds));
    }
    if reply.stop {
        scene.stop();
    }
    Ok(())
}

impl InternalAction for Routine {
    fn execute(&self, mind: &mut Mind<'_>, given: &[Term]) -> Result<Vec<Vec<Term>>, HostError> {
        check_size(given)?;
        let mut codec = Codec::default();
        let arguments = codec.write_all(given.iter().map(|term| &term.0));
        let read = |answer: &Vec<_>| match codec.read_all(answer) {
            Ok(terms) if terms.len() == given.len() => Ok(Term::all(&terms)),
            Ok(terms) => Err(format!("gave an answer of length {}, and not {}", terms.len(), given.len())),
            Err(error) => Err(format!("gave an answer in which {error}")),
        };
        let request = Request::Call { agent: &mind.name(), name: &self.name, arguments };
        let outcome = self.link.ask(&request, |reply| match (reply.failure, reply.answers) {
            (Some(why), _) => Ok(Err(why)),
            (None, Some(answers)) => answers.iter().map(read).collect::<Result<_, _>>().map(Ok),
            (None, None) => Err("gave neither `answers` nor a `failure`".into()),
        });
        Ok(outcome.ok_or(LOST)??)
    }
}

impl Function for Routine {
    fn evaluate(&self, mind: &mut Mind<'_>, given: &[Term]) -> Result<Term, HostError> {
        check_size(given)?;
        let arguments = Codec::default().write_all(given.iter().map(|term| &term.0));
        let request = Request::Evaluate { agent: &mind.name(), name: &self.name, arguments };
        let outcome = self.link.ask(&request, |reply| match (reply.failure, reply.result) {
            (Some(why), _) => Ok(Err(why)),
            (None, Some(Ground(value))) => Ok(Ok(Term(value))),
            (None, None) => Err("gave neither a `result` nor a `failure`".into()),
        });
        Ok(outcome.ok_or(LOST)??)
    }
}

fn check_size(terms: &[Term]) -> Result<(), String> {
    let fits = terms.iter().all(|term| term.0.size() <= LARGEST_TERM);
    fits.then_some(()).ok_or_else(|| format!("a term of more than {LARGEST_TERM} parts cannot be sent to a process"))
}
