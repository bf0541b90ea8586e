//! What a host program supplies where Jason would load a Java class.

mod agents;
mod environment;
mod picture;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use conatus_agentspeak::custom::Host;
use conatus_agentspeak::term::{Mark, named};
use conatus_environments::Request;
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, excerpt};

use self::agents::Adapter;
pub use self::agents::{AgentClass, Function, InternalAction, Mind};
pub use self::environment::{Environment, Scene, Setup};
pub use self::picture::Shape;
use crate::Options;
use crate::outside::Outside;

/// Any error of the host's. `?` converts one, and `"text".into()` makes one. Only its message is used.
///
/// ```
/// # use conatus::HostError;
/// let error: HostError = "the door is locked".into();
/// assert_eq!(error.to_string(), "the door is locked");
/// ```
pub type HostError = Box<dyn std::error::Error + Send + Sync>;

type Factory = dyn Fn(&Setup<'_>) -> Result<Box<dyn Environment>, HostError> + Send + Sync;

#[derive(Clone, Default)]
pub(crate) struct Supplied {
    environments: BTreeMap<String, Arc<Factory>>,
    pub(crate) agents: Host,
    pub(crate) outside: Outside,
}

impl Options {
    /// Supplies the [`Environment`] that a system file names, be that a Java class, an archive or any other name.
    ///
    /// It takes the place of a built-in one of that name. `make` is called each time a system is loaded.
    pub fn environment<E: Environment + 'static>(
        mut self,
        name: &str,
        make: impl Fn(&Setup<'_>) -> Result<E, HostError> + Send + Sync + 'static,
    ) -> Options {
        self.supplied.environments.insert(name.into(), Arc::new(move |setup| Ok(Box::new(make(setup)?))));
        self
    }

    /// Supplies an [`InternalAction`] of AgentSpeak. With a name unlike `library.action` or `.action`, loading fails.
    pub fn internal_action(mut self, name: &str, action: impl InternalAction + 'static) -> Options {
        let name = self.dotted(name);
        self.supplied.agents.actions.insert(name, Arc::new(Adapter(action)));
        self
    }

    /// Supplies a [`Function`] of AgentSpeak. With a name unlike `library.function` or `.function`, loading fails.
    pub fn function(mut self, name: &str, function: impl Function + 'static) -> Options {
        let name = self.dotted(name);
        self.supplied.agents.functions.insert(name, Arc::new(Adapter(function)));
        self
    }

    /// Supplies the [`AgentClass`] that a project file names after `agentClass`.
    pub fn agent_class(mut self, name: &str, class: impl AgentClass + 'static) -> Options {
        self.supplied.agents.classes.insert(name.into(), Arc::new(Adapter(class)));
        self
    }

    fn dotted(&mut self, name: &str) -> Symbol {
        if Mark::of(&named(name, Vec::new())).is_none() {
            let message = format!("no program can call `{}`, which the host supplies", excerpt(name));
            self.mistakes.push(Diagnostic::error("bad-name", message).hint("a name has the form `library.name`"));
        }
        Symbol::new(name)
    }
}

impl Supplied {
    pub(crate) fn has_environment(&self, class: &str) -> bool {
        self.environments.contains_key(class) || self.outside.serves(class.rsplit('.').next().unwrap_or(class), class)
    }

    pub(crate) fn serves(&self, Request { name, implementation, .. }: &Request) -> bool {
        self.environments.contains_key(implementation) || self.outside.serves(&name.text(), implementation)
    }
}

impl fmt::Debug for Supplied {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Supplied").field("environments", &self.environments.keys()).finish_non_exhaustive()
    }
}
