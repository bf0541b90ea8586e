//! Python's environments, actions and functions as the runtime sees them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use conatus::{HostError, Mind, Term};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple, PyType};

use crate::scene::Scene;
use crate::values::{is_truth, to_term, to_value, to_values};
use crate::{Refusal, value_error};

/// What the runtime is told in place of an exception.
pub(crate) const RAISED: &str = "a Python callback has raised an exception";

/// An action gives all its answers at once, so an endless generator would fill the memory.
const MOST_ANSWERS: usize = 1_000_000;

/// The first exception of a system's callbacks, on its way to the caller of `step` or `run`.
#[derive(Default)]
pub(crate) struct Failure {
    has_struck: AtomicBool,
    exception: Mutex<Option<PyErr>>,
}

impl Failure {
    pub(crate) fn has_struck(&self) -> bool {
        self.has_struck.load(Ordering::SeqCst)
    }

    pub(crate) fn take(&self) -> Option<PyErr> {
        self.has_struck.store(false, Ordering::SeqCst);
        self.exception.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn record(&self, exception: PyErr) {
        if !self.has_struck.swap(true, Ordering::SeqCst) {
            *self.exception.lock().unwrap_or_else(PoisonError::into_inner) = Some(exception);
        }
    }
}

/// A Python object that the runtime calls. Clones share one reference, which the system shows to Python's collector.
#[derive(Clone)]
pub(crate) struct Callback {
    pub(crate) object: Arc<Py<PyAny>>,
    failure: Arc<Failure>,
}

impl Callback {
    pub(crate) fn function(name: &str, function: Bound<'_, PyAny>, failure: &Arc<Failure>) -> PyResult<Callback> {
        if !function.is_callable() {
            return Err(PyTypeError::new_err(format!("what is given for `{name}` cannot be called")));
        }
        Ok(Callback { object: Arc::new(function.unbind()), failure: failure.clone() })
    }

    /// Takes an instance of `conatus.Environment`, or a function that stands for its `act`.
    pub(crate) fn environment(name: &str, given: Bound<'_, PyAny>, failure: &Arc<Failure>) -> PyResult<Callback> {
        let module = given.py().import("conatus._environment")?;
        let environment = if given.is_instance(&module.getattr("Environment")?)? {
            given
        } else if given.is_callable() && !given.is_instance_of::<PyType>() {
            module.call_method1("FunctionEnvironment", (given,))?
        } else {
            let message = format!("the environment `{name}` must be an instance of conatus.Environment, or a function");
            return Err(PyTypeError::new_err(message));
        };
        Ok(Callback { object: Arc::new(environment.unbind()), failure: failure.clone() })
    }

    /// After an exception the round has to finish, but no more Python code runs in it.
    fn call<T>(&self, may_refuse: bool, work: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> Result<T, HostError> {
        let outcome = Python::try_attach(|py| {
            if self.failure.has_struck() {
                return Err(RAISED.into());
            }
            work(self.object.bind(py)).map_err(|exception| {
                if may_refuse && exception.is_instance_of::<Refusal>(py) {
                    return exception.value(py).to_string().into();
                }
                self.failure.record(exception);
                RAISED.into()
            })
        });
        outcome.unwrap_or_else(|| Err("Python is shutting down".into()))
    }

    pub(crate) fn started(&self, setup: &conatus::Setup<'_>) -> Result<Callback, HostError> {
        let parameters: Vec<_> = setup.parameters().collect();
        self.call(false, |environment| environment.call_method1("start", (parameters, setup.seed())).map(drop))?;
        Ok(self.clone())
    }

    fn notify(&self, method: &str, agent: Option<&str>, scene: &mut conatus::Scene) -> Result<(), HostError> {
        self.call(false, |environment| {
            with_scene(environment.py(), scene, |scene| match agent {
                Some(agent) => environment.call_method1(method, (agent, scene)).map(drop),
                None => environment.call_method1(method, (scene,)).map(drop),
            })
        })
    }
}

impl conatus::Environment for Callback {
    fn act(&mut self, agent: &str, action: &Term, scene: &mut conatus::Scene) -> Result<Term, HostError> {
        self.call(true, |environment| {
            let (py, action) = (environment.py(), to_value(environment.py(), action)?);
            let result = with_scene(py, scene, |scene| environment.call_method1("act", (agent, action, scene)))?;
            let result = if result.is_none() { Term::atom("true").map_err(value_error)? } else { to_term(&result)? };
            if !result.is_ground() {
                return Err(PyValueError::new_err("the result of an action cannot have a variable"));
            }
            Ok(result)
        })
    }

    fn attach(&mut self, agent: &str, scene: &mut conatus::Scene) -> Result<(), HostError> {
        self.notify("attach", Some(agent), scene)
    }

    fn detach(&mut self, agent: &str, scene: &mut conatus::Scene) -> Result<(), HostError> {
        self.notify("detach", Some(agent), scene)
    }

    fn update(&mut self, scene: &mut conatus::Scene) -> Result<(), HostError> {
        self.notify("update", None, scene)
    }
}

impl conatus::InternalAction for Callback {
    fn execute(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Vec<Vec<Term>>, HostError> {
        self.call(true, |action| {
            let py = action.py();
            let mut values = to_values(py, arguments)?;
            values.insert(0, PyString::new(py, &mind.name()).into_any());
            answers(&action.call1(PyTuple::new(py, values)?)?, arguments)
        })
    }
}

impl conatus::Function for Callback {
    fn evaluate(&self, _: &mut Mind<'_>, arguments: &[Term]) -> Result<Term, HostError> {
        self.call(true, |function| {
            let py = function.py();
            to_term(&function.call1(PyTuple::new(py, to_values(py, arguments)?)?)?)
        })
    }
}

fn with_scene<'py, T>(
    py: Python<'py>,
    scene: &mut conatus::Scene,
    work: impl FnOnce(&Bound<'py, Scene>) -> PyResult<T>,
) -> PyResult<T> {
    let lent = Bound::new(py, Scene::open(scene))?;
    let outcome = work(&lent);
    lent.get().close(scene).map_err(value_error)?;
    outcome
}

/// Reads what an internal action has returned.
fn answers(result: &Bound<'_, PyAny>, arguments: &[Term]) -> PyResult<Vec<Vec<Term>>> {
    let wrong = || {
        PyTypeError::new_err(format!(
            "an action must return None, a bool, a tuple with a value for each of its {} arguments, or an iterable of \
             such tuples",
            arguments.len()
        ))
    };
    let answer = |value: &Bound<'_, PyAny>| {
        let values = value.cast::<PyTuple>().ok().filter(|values| values.len() == arguments.len()).ok_or_else(wrong)?;
        values.iter().map(|value| to_term(&value)).collect::<PyResult<Vec<_>>>()
    };
    if result.is_none() || is_truth(result) {
        return Ok(if result.is_none() || result.is_truthy()? { vec![arguments.to_vec()] } else { Vec::new() });
    }
    if result.is_instance_of::<PyTuple>() {
        return Ok(vec![answer(result)?]);
    }
    let mut answers = Vec::new();
    for value in result.try_iter().map_err(|_| wrong())? {
        if answers.len() == MOST_ANSWERS {
            return Err(PyValueError::new_err(format!("an action cannot give more than {MOST_ANSWERS} answers")));
        }
        answers.push(answer(&value?)?);
    }
    Ok(answers)
}
