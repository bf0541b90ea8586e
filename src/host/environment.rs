//! A host's own environments.

use std::time::Duration;

use conatus_environments::Request;
use conatus_kr_prolog::Symbol;
use conatus_mas::{Effects, PerceptStore, Picture, Refusal};
use conatus_source::{Diagnostic, Span};

use super::{HostError, Supplied};
use crate::{Term, TermError};

/// A world in which agents of any language act. Register it with [`Options::environment`](crate::Options::environment).
///
/// Its methods are called in one order, whatever the number of threads. An error from any but [`Self::act`] stops the
/// run as a failure.
///
/// ```
/// use conatus::{Environment, HostError, Options, Scene, System, Term};
///
/// struct Lamp;
///
/// impl Environment for Lamp {
///     fn act(&mut self, _agent: &str, action: &Term, scene: &mut Scene) -> Result<Term, HostError> {
///         match action.name().as_deref() {
///             Some("switch_on") => scene.add_percept(None, &Term::atom("light")?)?,
///             _ => return Err("the lamp cannot do that".into()),
///         }
///         Ok(Term::atom("true")?)
///     }
/// }
///
/// let files = [
///     ("room.mas2j", "MAS room { environment: home.Lamp  agents: ann; }"),
///     ("ann.asl", r#"!start. +!start <- switch_on. +light <- .print("I can see")."#),
/// ];
/// let mut system = System::from_texts("room.mas2j", files, &Options::new().environment("home.Lamp", |_| Ok(Lamp)))?;
/// system.run();
/// assert_eq!(system.take_output(), "[ann] I can see\n");
/// # Ok::<(), conatus::LoadError>(())
/// ```
pub trait Environment: Send {
    /// Performs an action, and gives a result without variables. An error refuses it, and the agent's step fails.
    ///
    /// A 2APL agent may try a refused action any number of times, so a refusal should change nothing.
    fn act(&mut self, agent: &str, action: &Term, scene: &mut Scene) -> Result<Term, HostError>;

    /// An agent has joined, at the start or later.
    fn attach(&mut self, _agent: &str, _scene: &mut Scene) -> Result<(), HostError> {
        Ok(())
    }

    /// An agent has been killed or removed. Its own percepts are then removed.
    fn detach(&mut self, _agent: &str, _scene: &mut Scene) -> Result<(), HostError> {
        Ok(())
    }

    /// Called before the first round and after each. Agents then get the percepts as they stand.
    fn update(&mut self, _scene: &mut Scene) -> Result<(), HostError> {
        Ok(())
    }

    /// Its state as JSON, for the dump and the inspector. Other text counts as a string. It may follow [`Self::stop`].
    fn state(&self) -> Option<String> {
        None
    }

    /// Called once, when the run has ended for good or the system is dropped. An idle run may yet go on, until
    /// [`System::stop`](crate::System::stop).
    ///
    /// ```
    /// # use conatus::{Environment, HostError, Options, Scene, System, Term};
    /// use std::sync::mpsc::{Sender, channel};
    ///
    /// struct Door(Sender<String>);
    ///
    /// impl Environment for Door {
    ///     fn act(&mut self, _: &str, _: &Term, _: &mut Scene) -> Result<Term, HostError> {
    ///         Err("it is only a door".into())
    ///     }
    ///
    ///     fn detach(&mut self, agent: &str, _: &mut Scene) -> Result<(), HostError> {
    ///         Ok(self.0.send(format!("{agent} left"))?)
    ///     }
    ///
    ///     fn stop(&mut self) {
    ///         let _ = self.0.send("locked".into());
    ///     }
    /// }
    ///
    /// let (log, lines) = channel();
    /// let options = Options::new().environment("door", move |_| Ok(Door(log.clone())));
    /// let mut system = System::from_texts("m.mas", [("m.mas", "a : a.asl @door"), ("a.asl", "ready.")], &options)?;
    /// system.remove_agent("a")?;
    /// system.stop();
    /// assert_eq!(lines.try_iter().collect::<Vec<_>>(), ["a left", "locked"]);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    fn stop(&mut self) {}
}

/// What a system asks of an [`Environment`] that is being made.
///
/// ```
/// # use conatus::{Environment, HostError, Options, Scene, Setup, System, Term};
/// struct Dial(i64);
///
/// impl Environment for Dial {
///     fn act(&mut self, _: &str, _: &Term, _: &mut Scene) -> Result<Term, HostError> {
///         Ok(self.0.into())
///     }
///
///     fn state(&self) -> Option<String> {
///         Some(format!(r#"{{"shows":{}}}"#, self.0))
///     }
/// }
///
/// let options = Options::new().seed(2).environment("dial", |setup: &Setup<'_>| {
///     let (_, start) = setup.parameters().find(|(key, _)| *key == "start").ok_or("it needs a start")?;
///     Ok(Dial(start.parse::<i64>()? + i64::try_from(setup.seed())?))
/// });
/// let files = [("m.mas", "a : a.asl @dial(start = 40)"), ("a.asl", "ready.")];
/// let mut dump = Vec::new();
/// System::from_texts("m.mas", files, &options)?.write_dump(&mut dump)?;
/// assert!(String::from_utf8(dump)?.contains(r#""dial":{"shows":42}"#));
/// # Ok::<(), conatus::HostError>(())
/// ```
#[derive(Debug)]
pub struct Setup<'a>(&'a Request);

/// An [`Environment`]'s means to reach its agents and the run.
///
/// Where a method takes an optional agent, `None` stands for the percepts that all share. Those are kept apart from
/// each agent's own. A percept or an event with a variable is an error.
///
/// ```
/// # use conatus::{Ending, Environment, HostError, Options, Scene, System, Term};
/// use std::time::Duration;
///
/// struct Oven;
///
/// impl Environment for Oven {
///     fn attach(&mut self, agent: &str, scene: &mut Scene) -> Result<(), HostError> {
///         Ok(scene.add_percept(Some(agent), &"hungry".parse()?)?)
///     }
///
///     fn act(&mut self, agent: &str, action: &Term, scene: &mut Scene) -> Result<Term, HostError> {
///         match action.name().as_deref() {
///             Some("bake") => scene.wake_at(scene.time() + Duration::from_secs(600)),
///             Some("eat") => scene.remove_percept(Some(agent), &"hungry".parse()?),
///             Some("leave") => scene.stop(),
///             _ => return Err("an oven cannot do that".into()),
///         }
///         scene.send_event(agent, &"click".parse()?)?;
///         Ok(Term::atom("true")?)
///     }
///
///     fn update(&mut self, scene: &mut Scene) -> Result<(), HostError> {
///         scene.clear_percepts(None);
///         Ok(scene.add_percept(None, &Term::atom(if scene.time().as_secs() < 600 { "dough" } else { "bread" })?)?)
///     }
/// }
///
/// let ann = "+hungry <- bake. +bread <- eat. -hungry <- .print(full); leave.";
/// let files = [("m.mas", "ann : ann.asl @oven"), ("ann.asl", ann)];
/// let mut system = System::from_texts("m.mas", files, &Options::new().environment("oven", |_| Ok(Oven)))?;
/// assert_eq!((system.run(), system.take_output()), (Ending::Stopped, "[ann] full\n".into()));
/// # Ok::<(), conatus::HostError>(())
/// ```
#[derive(Debug)]
pub struct Scene {
    percepts: PerceptStore,
    events: Vec<(Symbol, conatus_kr_prolog::Term)>,
    microseconds: u64,
    alarm: Option<u64>,
    is_stopped: bool,
    has_changed: bool,
    pub(super) picture: Option<Picture>,
}

impl Setup<'_> {
    /// Each key with its value, in order. An argument that a project file gives by position has an empty key.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.parameters.iter().map(|parameter| (&*parameter.key, &*parameter.value))
    }

    /// The seed of the run, from which an environment should draw whatever it leaves to chance.
    pub fn seed(&self) -> u64 {
        self.0.seed
    }
}

impl Scene {
    /// Adds a percept, which lasts until it is removed.
    pub fn add_percept(&mut self, agent: Option<&str>, percept: &Term) -> Result<(), TermError> {
        let percept = percept.ground()?;
        self.store().add(agent.map(Symbol::new), percept);
        Ok(())
    }

    /// Removes the percept that equals this one, if there is any.
    pub fn remove_percept(&mut self, agent: Option<&str>, percept: &Term) {
        self.store().remove(agent.map(Symbol::new), &percept.0);
    }

    /// Removes all the shared percepts, or all of one agent's own.
    pub fn clear_percepts(&mut self, agent: Option<&str>) {
        self.store().replace(agent.map(Symbol::new), []);
    }

    /// Tells an agent of one occurrence, which leaves no belief.
    pub fn send_event(&mut self, agent: &str, event: &Term) -> Result<(), TermError> {
        self.events.push((Symbol::new(agent), event.ground()?));
        Ok(())
    }

    /// The virtual time at the latest call of [`Environment::update`].
    pub fn time(&self) -> Duration {
        Duration::from_micros(self.microseconds)
    }

    /// Asks for an update at a virtual time, even if all agents are idle by then. It replaces any earlier request.
    pub fn wake_at(&mut self, time: Duration) {
        self.alarm = Some(time.as_micros().try_into().unwrap_or(u64::MAX));
    }

    /// Ends the run at the end of this round.
    pub fn stop(&mut self) {
        self.is_stopped = true;
    }

    fn store(&mut self) -> &mut PerceptStore {
        self.has_changed = true;
        &mut self.percepts
    }
}

impl Supplied {
    /// `None` if the host supplies no environment of that name.
    pub(crate) fn make(&self, request: &Request) -> Option<Result<Box<dyn conatus_mas::Environment>, Vec<Diagnostic>>> {
        let (Request { name, span, .. }, percepts) = (request, PerceptStore::default());
        let scene = Scene {
            percepts,
            events: vec![],
            microseconds: 0,
            alarm: None,
            is_stopped: false,
            has_changed: false,
            picture: None,
        };
        Some(match self.environments.get(&request.implementation)?(&Setup(request)) {
            Ok(world) => {
                Ok(Box::new(Hosted { name: *name, span: *span, world, scene, error: None, has_stopped: false }))
            }
            Err(error) => Err(vec![failure(*name, *span, &error)]),
        })
    }
}

/// A host's environment as the scheduler sees it.
struct Hosted {
    name: Symbol,
    span: Option<Span>,
    world: Box<dyn Environment>,
    scene: Scene,
    /// The first, until the end of the round.
    error: Option<HostError>,
    has_stopped: bool,
}

impl Drop for Hosted {
    fn drop(&mut self) {
        // A second panic in the host's code would abort its process.
        if !std::thread::panicking() {
            conatus_mas::Environment::stop(self);
        }
    }
}

impl Hosted {
    fn call(&mut self, hook: impl FnOnce(&mut dyn Environment, &mut Scene) -> Result<(), HostError>) {
        if let Err(error) = hook(&mut *self.world, &mut self.scene) {
            self.error.get_or_insert(error);
            self.scene.stop();
        }
    }
}

impl conatus_mas::Environment for Hosted {
    fn act(
        &mut self,
        actor: Symbol,
        action: &conatus_kr_prolog::Term,
        effects: &mut Effects,
    ) -> Result<conatus_kr_prolog::Term, Refusal> {
        let result = self.world.act(&actor.text(), &Term::apart(action), &mut self.scene);
        effects.events.append(&mut self.scene.events);
        effects.changed = result.is_ok();
        result.and_then(|result| Ok(result.ground()?)).map_err(|error| error.to_string().into())
    }

    fn attach(&mut self, actor: Symbol) {
        self.scene.percepts.attach(actor);
        self.call(|world, scene| world.attach(&actor.text(), scene));
    }

    fn detach(&mut self, actor: Symbol) {
        self.call(|world, scene| world.detach(&actor.text(), scene));
        self.scene.percepts.detach(actor);
    }

    fn end_round(&mut self, microseconds: u64, effects: &mut Effects) {
        let is_due = self.scene.alarm.take_if(|alarm| *alarm <= microseconds).is_some();
        self.scene.microseconds = microseconds;
        self.call(|world, scene| world.update(scene));
        self.scene.percepts.publish(effects);
        effects.events.append(&mut self.scene.events);
        effects.changed = std::mem::take(&mut self.scene.has_changed) || is_due;
        effects.error = self.error.take().map(|error| Box::new(failure(self.name, self.span, &error)));
    }

    fn alarm(&self) -> Option<u64> {
        self.scene.alarm
    }

    fn is_finished(&self) -> bool {
        self.scene.is_stopped
    }

    fn stop(&mut self) {
        if !std::mem::replace(&mut self.has_stopped, true) {
            self.world.stop();
        }
    }

    fn picture(&self, most: usize) -> Option<Picture> {
        self.scene.picture.as_ref().map(|picture| super::picture::abridged(picture, most))
    }

    fn state(&self) -> serde_json::Value {
        let Some(text) = self.world.state() else { return serde_json::json!({}) };
        serde_json::from_str(&text).unwrap_or_else(|_| text.into())
    }
}

fn failure(name: Symbol, span: Option<Span>, error: &HostError) -> Diagnostic {
    Diagnostic::error("environment-failed", format!("the environment `{name}` has failed: {error}")).at(span)
}
