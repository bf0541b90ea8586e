//! Agents that a host adds and removes between rounds.

use std::path::Path;

use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, Limit, excerpt};

use crate::insight::Input;
use crate::languages::Newcomer;
use crate::{InputError, LoadError, System};

/// # The agents
impl System {
    /// The names of the living agents, in the order of their turns.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let system = System::from_texts("ann.asl", [("ann.asl", "ready.")], &Options::new())?;
    /// assert_eq!(system.agents(), ["ann"]);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn agents(&self) -> Vec<String> {
        self.inner.agents().map(|agent| agent.name().to_string()).collect()
    }

    /// Adds an agent of any language after all others, and attaches it to some of the system's environments.
    ///
    /// It is an input, like [`System::believe`]. The path is taken as by [`System::load`], and a program that the run
    /// has read is not read again.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("ann.asl", "ready."), ("guest.2apl", "Plans: print(hello)")];
    /// let mut system = System::from_texts("ann.asl", files, &Options::new())?;
    /// system.add_agent("bob", "guest.2apl", &[])?;
    /// system.run();
    /// assert_eq!(system.take_output(), "[bob] hello\n");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn add_agent(&mut self, name: &str, file: impl AsRef<Path>, environments: &[&str]) -> Result<(), LoadError> {
        let refuse = |code, message| self.refusal(vec![Diagnostic::error(code, message)]);
        self.require_open().map_err(|message| refuse("run-ended", message))?;
        let file = file.as_ref();
        let not_text = || refuse("unreadable-file", format!("the name `{}` is not Unicode", file.display()));
        let file = file.to_str().ok_or_else(not_text)?;
        let environments: Vec<String> = environments.iter().map(|&name| name.into()).collect();
        self.admit(name, file, &environments)?;
        self.remember(Input::AddAgent { name: name.into(), file: file.into(), environments });
        Ok(())
    }

    /// Removes an agent with its modules and its mail, as `.kill_agent` does. It is an input.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("ann.asl", [("ann.asl", "ready.")], &Options::new())?;
    /// system.remove_agent("ann")?;
    /// assert!(system.agents().is_empty());
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn remove_agent(&mut self, name: &str) -> Result<(), InputError> {
        self.take_input(Input::RemoveAgent { name: name.into() })
    }

    /// Like [`Options::file`](crate::Options::file), for a text that is made during the run.
    ///
    /// A trace holds one text for each path, so it is an error if the run has read another from this one.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("ann.asl", [("ann.asl", "ready.")], &Options::new())?;
    /// system.add_file("guest.2apl", "Plans: print(hello)")?;
    /// system.add_agent("bob", "guest.2apl", &[])?;
    /// system.run();
    /// assert_eq!(system.take_output(), "[bob] hello\n");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn add_file(&mut self, path: impl AsRef<Path>, text: impl Into<String>) -> Result<(), InputError> {
        let path = path.as_ref();
        let is_laid = self.surroundings.lay(&self.programs, path, text.into());
        let taken =
            || InputError(format!("the run has read another text from `{}`; choose a new path", path.display()));
        is_laid.then_some(()).ok_or_else(taken)
    }

    pub(crate) fn admit(&mut self, name: &str, file: &str, environments: &[String]) -> Result<(), LoadError> {
        let newcomer = self.newcomer(name, file, environments).map_err(|error| self.refusal(vec![error]))?;
        let made = self.surroundings.recruit(&mut self.programs, &newcomer, &self.options, &mut self.inner);
        let (agent, warnings) = made.map_err(|errors| self.refusal(errors))?;
        self.inner.diagnostics().extend(warnings);
        self.inner.admit(agent);
        Ok(())
    }

    pub(crate) fn dismiss(&mut self, name: &str) -> Result<(), String> {
        let symbol = Symbol::new(name);
        match self.inner.owner(symbol).map(|agent| agent.name()) {
            Some(owner) if owner == symbol => {
                // It is to save its beliefs, even if it has done so at an idle ending.
                self.resume();
                self.inner.dismiss(symbol);
                Ok(())
            }
            _ if self.inner.knows(symbol) => Err(format!("`{}` is a module, and not an agent", excerpt(name))),
            _ => Err(self.unknown(name)),
        }
    }

    fn newcomer<'a>(&self, name: &str, file: &'a str, environments: &[String]) -> Result<Newcomer<'a>, Diagnostic> {
        let (symbol, limits) = (Symbol::new(name), &self.options.settings.limits);
        if name.is_empty() || name.contains(char::is_control) {
            return Err(Diagnostic::error("bad-name", format!("no agent can be called `{}`", excerpt(name))));
        }
        if self.inner.knows(symbol) {
            return Err(Diagnostic::error("duplicate-agent", format!("the name `{}` is taken", excerpt(name))));
        }
        if (self.inner.agents().len() + self.inner.alias_count()) as u64 >= limits.instances {
            return Err(limits.exceeded(Limit::Instances));
        }
        let mut attached = Vec::new();
        for environment in environments.iter().map(|name| Symbol::new(name)) {
            self.surroundings.require_environment(environment)?;
            attached.extend(Some(environment).filter(|it| !attached.contains(it)));
        }
        Ok(Newcomer { name: symbol, path: Path::new(file), environments: attached.into() })
    }

    fn refusal(&self, records: Vec<Diagnostic>) -> LoadError {
        LoadError { diagnostics: crate::Diagnostic::all(records, self.programs.sources()) }
    }
}
