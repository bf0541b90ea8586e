//! The terms for which Python has no type of its own.

use std::collections::{HashMap, HashSet};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString, PyTuple};

use crate::value_error;
use crate::values::{to_term, to_value, to_values};

/// An atom or a structure, with any annotations. Its name must be plain, unless `quoted` is set.
#[pyclass(frozen, eq, hash, module = "conatus")]
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Term(pub(crate) conatus::Term);

/// A variable. Those of one name are equal, except that each `_` is a new one.
#[pyclass(frozen, eq, hash, module = "conatus")]
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Variable(pub(crate) conatus::Term);

/// The runtime's variables have no names, so one is set aside for each name that Python uses.
#[derive(Default)]
struct Names {
    variables: HashMap<String, conatus::Term>,
    names: HashMap<conatus::Term, String>,
}

const ANONYMOUS: &str = "_";

/// Reads a number, a string, a list, a Term or a Variable in AgentSpeak's syntax.
#[pyfunction]
pub(crate) fn parse<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyAny>> {
    to_value(py, &read(text)?)
}

#[pymethods]
impl Term {
    #[new]
    #[pyo3(signature = (name, /, *arguments, annotations=None, quoted=false))]
    fn new(
        name: &str,
        arguments: &Bound<'_, PyTuple>,
        annotations: Option<&Bound<'_, PyAny>>,
        quoted: bool,
    ) -> PyResult<Term> {
        let all = |values: &Bound<'_, PyAny>| values.try_iter()?.map(|value| to_term(&value?)).collect();
        let arguments: PyResult<Vec<_>> = all(arguments);
        let term = if quoted {
            conatus::Term::quoted(name, arguments?)
        } else {
            conatus::Term::structure(name, arguments?).map_err(value_error)?
        };
        match annotations {
            None => Ok(Term(term)),
            Some(text) if text.is_instance_of::<PyString>() => {
                Err(PyTypeError::new_err("expected a list of annotations, not a str"))
            }
            Some(annotations) => term.annotated(all(annotations)?).map(Term).map_err(value_error),
        }
    }

    #[classattr]
    fn __match_args__() -> (&'static str, &'static str) {
        ("name", "arguments")
    }

    /// The name without quotes, after any namespace and `~`. That of a list with a tail is ".".
    #[getter]
    fn name(&self) -> String {
        self.0.name().unwrap_or_else(|| self.parts().0)
    }

    /// The arguments, as a tuple.
    #[getter]
    fn arguments<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let arguments = if self.0.name().is_some() { self.0.arguments() } else { self.parts().1 };
        PyTuple::new(py, to_values(py, &arguments)?)
    }

    /// The annotations, as a tuple.
    #[getter]
    fn annotations<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, to_values(py, &self.0.annotations())?)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (name, annotations) = (self.name(), self.annotations(py)?);
        let mut pieces = vec![PyString::new(py, &name).repr()?.to_string()];
        for argument in self.arguments(py)? {
            pieces.push(argument.repr()?.to_string());
        }
        if !annotations.is_empty() {
            pieces.push(format!("annotations={}", annotations.to_list().repr()?));
        }
        if conatus::Term::atom(&name).is_err() {
            pieces.push("quoted=True".into());
        }
        Ok(format!("Term({})", pieces.join(", ")))
    }

    /// For `pickle` and `copy`.
    fn __getnewargs_ex__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyTuple>, HashMap<&'static str, bool>)> {
        let (name, parts) = self.parts();
        let mut arguments = to_values(py, &parts)?;
        arguments.insert(0, PyString::new(py, &name).into_any());
        Ok((PyTuple::new(py, arguments)?, HashMap::from([("quoted", true)])))
    }
}

impl Term {
    fn parts(&self) -> (String, Vec<conatus::Term>) {
        self.0.parts().unwrap_or_default()
    }
}

#[pymethods]
impl Variable {
    #[new]
    #[pyo3(signature = (name="_"))]
    fn new(name: &str) -> PyResult<Variable> {
        let is_name = name.starts_with(|first: char| first.is_ascii_uppercase() || first == '_')
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if !is_name {
            let advice = "one starts with a capital or `_`, and has only letters, digits and `_`";
            return Err(PyValueError::new_err(format!("`{name}` is not a variable's name; {advice}")));
        }
        Ok(Variable(if name == ANONYMOUS { conatus::Term::variable() } else { variable(name) }))
    }

    #[classattr]
    fn __match_args__() -> (&'static str,) {
        ("name",)
    }

    /// The name, which is "_" for a variable that comes from an agent.
    #[getter]
    fn name(&self) -> String {
        name(&self.0).unwrap_or_else(|| ANONYMOUS.into())
    }

    fn __str__(&self) -> String {
        self.name()
    }

    fn __repr__(&self) -> String {
        format!("Variable('{}')", self.name())
    }

    /// For `pickle` and `copy`.
    fn __getnewargs__(&self) -> (String,) {
        (self.name(),)
    }
}

pub(crate) fn read(text: &str) -> PyResult<conatus::Term> {
    conatus::Term::parse_with(text, variable).map_err(value_error)
}

/// What stands in a solution where the query has a variable whose name does not start with `_`.
pub(crate) fn bindings<'py>(
    py: Python<'py>,
    query: &conatus::Term,
    solution: conatus::Term,
) -> PyResult<Bound<'py, PyDict>> {
    let (bindings, mut seen, mut pending) = (PyDict::new(py), HashSet::new(), vec![(query.clone(), solution)]);
    while let Some((asked, found)) = pending.pop() {
        if asked.is_ground() || !seen.insert(asked.clone()) {
            continue;
        }
        if let Some((_, asked)) = asked.parts()
            && let Some((_, found)) = found.parts()
        {
            pending.extend(asked.into_iter().zip(found).rev());
        } else if let Some(name) = name(&asked).filter(|name| !name.starts_with('_')) {
            bindings.set_item(name, to_value(py, &found)?)?;
        }
    }
    Ok(bindings)
}

fn variable(name: &str) -> conatus::Term {
    let mut table = names();
    let variable = table.variables.entry(name.into()).or_insert_with(conatus::Term::variable).clone();
    table.names.entry(variable.clone()).or_insert_with(|| name.into());
    variable
}

fn name(variable: &conatus::Term) -> Option<String> {
    names().names.get(variable).cloned()
}

fn names() -> MutexGuard<'static, Names> {
    static NAMES: LazyLock<Mutex<Names>> = LazyLock::new(Mutex::default);
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}
