//! A loaded system, and its run outside Python's global lock.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
use std::time::{Duration, Instant};

use conatus::{Ending, InputError, Options};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping, PyString, PyType};
use pyo3::{PyTraverseError, PyVisit};

use crate::callbacks::{Callback, Failure, RAISED};
use crate::options::Prepared;
use crate::term::{bindings, read};
use crate::values::{to_statement, to_term};
use crate::{LoadError, value_error};

/// How long `run` goes on before it looks for Ctrl-C.
const SLICE: Duration = Duration::from_millis(20);

/// Agents and environments that advance in rounds. In a round, each agent that is awake does one deliberation cycle.
#[pyclass(frozen, weakref, module = "conatus")]
pub(crate) struct System {
    inner: Mutex<conatus::System>,
    callbacks: Vec<Callback>,
    failure: Arc<Failure>,
}

#[pymethods]
impl System {
    /// Loads a system file, or one program as one agent, with every file that it reaches.
    #[classmethod]
    #[pyo3(signature = (path, **options))]
    fn load(class: &Bound<'_, PyType>, path: PathBuf, options: Option<&Bound<'_, PyDict>>) -> PyResult<System> {
        System::new(class.py(), options, |options| conatus::System::load(path, options))
    }

    /// Like `load`, but the only files are these texts, each under its path.
    #[classmethod]
    #[pyo3(signature = (entry, files, **options))]
    fn from_texts(
        class: &Bound<'_, PyType>,
        entry: PathBuf,
        files: &Bound<'_, PyMapping>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<System> {
        let files: Vec<(PathBuf, String)> = files.items()?.extract()?;
        System::new(class.py(), options, |options| conatus::System::from_texts(entry, files, options))
    }

    /// Runs one round, and says why the run has ended if it has.
    fn step(&self, py: Python<'_>) -> PyResult<Option<&'static str>> {
        Ok(self.work(py, conatus::System::step)?.map(ending_name))
    }

    /// Runs to the end, and says why it has ended: "idle", "stopped" or "max-cycles".
    fn run(&self, py: Python<'_>) -> PyResult<&'static str> {
        // It is held throughout, so that no other thread gets in between two slices.
        let mut system = self.lock()?;
        loop {
            let ending = self.work_on(py, &mut system, |system| {
                let start = Instant::now();
                loop {
                    let ending = system.step();
                    if ending.is_some() || self.failure.has_struck() || start.elapsed() >= SLICE {
                        return ending;
                    }
                }
            })?;
            match ending {
                Some(ending) => return Ok(ending_name(ending)),
                None => py.check_signals()?,
            }
        }
    }

    /// Ends the run where it stands. As at any ending, agents save their persistent beliefs.
    fn stop(&self, py: Python<'_>) -> PyResult<()> {
        self.work(py, conatus::System::stop)
    }

    /// Adds a belief to an agent.
    fn believe(&self, agent: &str, term: &Bound<'_, PyAny>) -> PyResult<()> {
        self.input(agent, term, conatus::System::believe)
    }

    /// Deletes a belief of an agent.
    fn forget(&self, agent: &str, term: &Bound<'_, PyAny>) -> PyResult<()> {
        self.input(agent, term, conatus::System::forget)
    }

    /// Gives an agent a goal.
    fn adopt(&self, agent: &str, term: &Bound<'_, PyAny>) -> PyResult<()> {
        self.input(agent, term, conatus::System::adopt)
    }

    /// Takes a goal from an agent.
    fn drop_goal(&self, agent: &str, term: &Bound<'_, PyAny>) -> PyResult<()> {
        self.input(agent, term, conatus::System::drop_goal)
    }

    /// Asks an agent's beliefs. Each solution has the value of every variable whose name does not start with `_`.
    fn query<'py>(&self, agent: &str, query: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let py = query.py();
        let query = match query.cast::<PyString>() {
            Ok(text) => read(text.to_str()?)?,
            Err(_) => to_term(query)?,
        };
        let solutions = self.work(py, |system| system.query(agent, &query))?.map_err(value_error)?;
        solutions.into_iter().map(|solution| bindings(py, &query, solution)).collect()
    }

    /// Sends a message to an agent. The sender need not be one.
    fn send(&self, sender: &str, receiver: &str, performative: &str, content: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, content) = (content.py(), to_term(content)?);
        self.work(py, |system| system.send(sender, receiver, performative, &content))?.map_err(value_error)
    }

    /// Adds an agent with the program at a path, or with a text that stands for that file.
    #[pyo3(signature = (name, path, text=None, environments=Vec::new()))]
    #[pyo3(text_signature = "($self, name, path, text=None, environments=())")]
    fn add_agent(
        &self,
        py: Python<'_>,
        name: &str,
        path: PathBuf,
        text: Option<String>,
        environments: Vec<String>,
    ) -> PyResult<()> {
        let environments: Vec<_> = environments.iter().map(String::as_str).collect();
        if let Some(text) = text {
            self.lock()?.add_file(&path, text).map_err(|error| LoadError::new_err(error.to_string()))?;
        }
        self.work(py, |system| system.add_agent(name, path, &environments))?.map_err(load_error)
    }

    /// Removes an agent.
    fn remove_agent(&self, py: Python<'_>, name: &str) -> PyResult<()> {
        self.work(py, |system| system.remove_agent(name))?.map_err(value_error)
    }

    /// The names of the agents.
    #[getter]
    fn agents(&self) -> PyResult<Vec<String>> {
        Ok(self.lock()?.agents())
    }

    /// How many rounds have run.
    #[getter]
    fn cycles(&self) -> PyResult<u64> {
        Ok(self.lock()?.cycles())
    }

    /// What agents have printed since the last call, as lines of the form `[agent] text`.
    fn take_output(&self) -> PyResult<String> {
        Ok(self.lock()?.take_output())
    }

    /// The records of the trace since the last call. There are none unless the system was loaded with `trace=True`.
    fn take_trace<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (trace, json) = (self.work(py, conatus::System::take_trace)?, py.import("json")?);
        trace.lines().map(|line| json.call_method1("loads", (line,))).collect()
    }

    /// The state of every agent and environment.
    fn dump<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let mut dump = Vec::new();
        self.work(py, |system| system.write_dump(&mut dump))??;
        py.import("json")?.call_method1("loads", (String::from_utf8_lossy(&dump),))
    }

    /// An environment often refers to its system, and without this neither would ever be freed.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        self.callbacks.iter().try_for_each(|callback| visit.call(&*callback.object))
    }
}

impl System {
    fn new(
        py: Python<'_>,
        keywords: Option<&Bound<'_, PyDict>>,
        load: impl FnOnce(&Options) -> Result<conatus::System, conatus::LoadError> + Send,
    ) -> PyResult<System> {
        let Prepared { options, callbacks, failure } = Prepared::from_keywords(keywords)?;
        let inner =
            py.detach(|| load(&options)).map_err(|error| failure.take().unwrap_or_else(|| load_error(error)))?;
        let system = System { inner: Mutex::new(inner), callbacks, failure };
        // Loading has its warnings too, and has called the environments.
        system.work(py, |_| ())?;
        Ok(system)
    }

    fn input(
        &self,
        agent: &str,
        term: &Bound<'_, PyAny>,
        give: fn(&mut conatus::System, &str, &conatus::Term) -> Result<(), InputError>,
    ) -> PyResult<()> {
        let (py, term) = (term.py(), to_statement(term)?);
        self.work(py, |system| give(system, agent, &term))?.map_err(value_error)
    }

    fn work<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&mut conatus::System) -> T + Send) -> PyResult<T> {
        self.work_on(py, &mut *self.lock()?, work)
    }

    /// Lets go of Python's lock meanwhile, without which a callback on another thread would wait for ever.
    fn work_on<T: Send>(
        &self,
        py: Python<'_>,
        system: &mut conatus::System,
        work: impl FnOnce(&mut conatus::System) -> T + Send,
    ) -> PyResult<T> {
        let outcome = py.detach(|| work(system));
        if self.failure.has_struck() {
            py.detach(|| system.stop());
        }
        let (exception, logged) = (self.failure.take(), log(py, system.take_diagnostics()));
        exception.map_or(logged.map(|()| outcome), Err)
    }

    /// It never waits, because the holder may be waiting for this very call.
    fn lock(&self) -> PyResult<MutexGuard<'_, conatus::System>> {
        self.inner.try_lock().map_err(|error| {
            PyRuntimeError::new_err(match error {
                TryLockError::WouldBlock => {
                    "the system is running, so neither its callbacks nor other threads can use it"
                }
                TryLockError::Poisoned(_) => "the system cannot be used after an internal error",
            })
        })
    }
}

fn log(py: Python<'_>, diagnostics: Vec<conatus::Diagnostic>) -> PyResult<()> {
    for diagnostic in diagnostics {
        let text = diagnostic.to_string();
        // The exception itself says more than the failure that it has caused.
        if !text.contains(RAISED) {
            let logger = py.import("logging")?.call_method1("getLogger", ("conatus",))?;
            logger.call_method1(if diagnostic.is_error() { "error" } else { "warning" }, ("%s", text))?;
        }
    }
    Ok(())
}

fn load_error(error: conatus::LoadError) -> PyErr {
    let lacks_environment = error.diagnostics().iter().any(|it| it.code() == "unknown-environment");
    let advice = if lacks_environment { "\nFrom Python, pass it under its name in `environments`." } else { "" };
    LoadError::new_err(format!("{error}{advice}"))
}

fn ending_name(ending: Ending) -> &'static str {
    match ending {
        Ending::Idle => "idle",
        Ending::MaxCycles => "max-cycles",
        _ => "stopped",
    }
}
