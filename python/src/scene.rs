//! What a Python environment does to its agents and the run.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use conatus::TermError;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::values::{to_statement, to_term};

/// An environment's means to reach its agents and the run. It serves for the one call that it is passed to.
// Python may keep an object for ever, so this cannot borrow the real scene. It notes the changes for it instead.
#[pyclass(frozen, module = "conatus")]
pub(crate) struct Scene {
    time: Duration,
    /// `None` once the call has returned.
    changes: Mutex<Option<Vec<Change>>>,
}

enum Change {
    AddPercept(Option<String>, conatus::Term),
    RemovePercept(Option<String>, conatus::Term),
    ClearPercepts(Option<String>),
    SendEvent(String, conatus::Term),
    WakeAt(Duration),
    Stop,
}

#[pymethods]
impl Scene {
    /// Adds a percept for one agent, or for all. It lasts until it is removed.
    #[pyo3(signature = (percept, agent=None))]
    fn add_percept(&self, percept: &Bound<'_, PyAny>, agent: Option<String>) -> PyResult<()> {
        self.note(Change::AddPercept(agent, ground(to_statement(percept)?)?))
    }

    /// Removes the percept that equals this one, if there is any.
    #[pyo3(signature = (percept, agent=None))]
    fn remove_percept(&self, percept: &Bound<'_, PyAny>, agent: Option<String>) -> PyResult<()> {
        self.note(Change::RemovePercept(agent, ground(to_statement(percept)?)?))
    }

    /// Removes all the shared percepts, or all of one agent's own.
    #[pyo3(signature = (agent=None))]
    fn clear_percepts(&self, agent: Option<String>) -> PyResult<()> {
        self.note(Change::ClearPercepts(agent))
    }

    /// Tells an agent of one occurrence, which leaves no belief.
    fn send_event(&self, agent: String, event: &Bound<'_, PyAny>) -> PyResult<()> {
        self.note(Change::SendEvent(agent, ground(to_term(event)?)?))
    }

    /// The virtual time of the latest update, in seconds.
    #[getter]
    fn time(&self) -> PyResult<f64> {
        self.while_open(|_| self.time.as_secs_f64())
    }

    /// Asks for an update at a virtual time in seconds, even if all agents are idle by then.
    fn wake_at(&self, time: f64) -> PyResult<()> {
        // The clock counts microseconds. Rounding down would wake an environment just before its time.
        let microseconds = (time * 1e6).round();
        if !(0.0..u64::MAX as f64).contains(&microseconds) {
            return Err(PyValueError::new_err(format!("the clock cannot show {time:?} seconds")));
        }
        self.note(Change::WakeAt(Duration::from_micros(microseconds as u64)))
    }

    /// Ends the run at the end of this round.
    fn stop(&self) -> PyResult<()> {
        self.note(Change::Stop)
    }
}

impl Scene {
    pub(crate) fn open(scene: &conatus::Scene) -> Scene {
        Scene { time: scene.time(), changes: Mutex::new(Some(Vec::new())) }
    }

    /// Makes the changes, and refuses any more.
    pub(crate) fn close(&self, scene: &mut conatus::Scene) -> Result<(), TermError> {
        let changes = self.changes.lock().unwrap_or_else(PoisonError::into_inner).take();
        for change in changes.unwrap_or_default() {
            match change {
                Change::AddPercept(agent, percept) => scene.add_percept(agent.as_deref(), &percept)?,
                Change::RemovePercept(agent, percept) => scene.remove_percept(agent.as_deref(), &percept),
                Change::ClearPercepts(agent) => scene.clear_percepts(agent.as_deref()),
                Change::SendEvent(agent, event) => scene.send_event(&agent, &event)?,
                Change::WakeAt(time) => scene.wake_at(time),
                Change::Stop => scene.stop(),
            }
        }
        Ok(())
    }

    fn note(&self, change: Change) -> PyResult<()> {
        self.while_open(|changes| changes.push(change))
    }

    fn while_open<T>(&self, work: impl FnOnce(&mut Vec<Change>) -> T) -> PyResult<T> {
        let mut changes = self.changes.lock().unwrap_or_else(PoisonError::into_inner);
        changes.as_mut().map(work).ok_or_else(|| {
            PyRuntimeError::new_err("this scene's call has returned; use the scene that the present call was given")
        })
    }
}

/// Checked here, so that the traceback leads to the line at fault.
fn ground(term: conatus::Term) -> PyResult<conatus::Term> {
    if term.is_ground() { Ok(term) } else { Err(PyValueError::new_err("a percept or an event cannot have a variable")) }
}
