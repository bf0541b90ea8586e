//! Conversion between Python's values and terms.

use std::collections::HashMap;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyString, PyTuple};
use pyo3::{IntoPyObjectExt, intern};

use crate::term::{Term, Variable};
use crate::value_error;

pub(crate) fn to_term(value: &Bound<'_, PyAny>) -> PyResult<conatus::Term> {
    convert(value, &mut Sequences::new())
}

/// For a belief, a goal or a percept, where a `str` is far more likely a term's text than a string.
pub(crate) fn to_statement(value: &Bound<'_, PyAny>) -> PyResult<conatus::Term> {
    if value.is_instance_of::<PyString>() {
        return Err(PyTypeError::new_err("expected a Term, not a str; conatus.parse reads one from text"));
    }
    to_term(value)
}

/// A structure stays as it is inside a [`Term`], so it loses nothing and its depth does not matter.
pub(crate) fn to_value<'py>(py: Python<'py>, term: &conatus::Term) -> PyResult<Bound<'py, PyAny>> {
    if let Some(integer) = term.as_integer() {
        integer.into_bound_py_any(py)
    } else if let Some(digits) = term.as_digits() {
        py.get_type::<PyInt>().call1((decimal(py)?.call1((digits,))?,))
    } else if let Some(text) = term.as_string() {
        text.into_bound_py_any(py)
    } else if let Some(items) = term.as_list() {
        // Lists that share their items can be far larger in Python than they are here.
        py.check_signals()?;
        deep(|| to_values(py, &items))?.into_bound_py_any(py)
    } else if term.is_variable() {
        Variable(term.clone()).into_bound_py_any(py)
    } else if term.name().is_none()
        && let Some(number) = term.as_number()
    {
        number.into_bound_py_any(py)
    } else {
        Term(term.clone()).into_bound_py_any(py)
    }
}

pub(crate) fn to_values<'py>(py: Python<'py>, terms: &[conatus::Term]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    terms.iter().map(|term| to_value(py, term)).collect()
}

/// NumPy's booleans are no subclass of `bool`, and are registered as nothing.
pub(crate) fn is_truth(value: &Bound<'_, PyAny>) -> bool {
    let is_numpys = |name: Bound<'_, PyString>| name == "numpy.bool" || name == "numpy.bool_";
    value.is_instance_of::<PyBool>()
        || !value.is_instance_of::<PyInt>()
            && !value.is_instance_of::<PyFloat>()
            && value.get_type().fully_qualified_name().is_ok_and(is_numpys)
}

/// Each list or tuple met so far, by its address, with its term once that is complete. Holding it keeps the address.
type Sequences<'py> = HashMap<usize, (Bound<'py, PyAny>, Option<conatus::Term>)>;

fn convert<'py>(value: &Bound<'py, PyAny>, sequences: &mut Sequences<'py>) -> PyResult<conatus::Term> {
    if let Ok(term) = value.cast::<Term>() {
        Ok(term.get().0.clone())
    } else if let Ok(variable) = value.cast::<Variable>() {
        Ok(variable.get().0.clone())
    } else if let Ok(text) = value.cast::<PyString>() {
        Ok(conatus::Term::string(text.to_str()?))
    } else if is_truth(value) {
        Ok(conatus::Term::quoted(if value.is_truthy()? { "true" } else { "false" }, []))
    } else if let Ok(list) = value.cast::<PyList>() {
        sequence(value, list.iter(), sequences)
    } else if let Ok(tuple) = value.cast::<PyTuple>() {
        sequence(value, tuple.iter(), sequences)
    } else {
        number(value)
    }
}

fn sequence<'py>(
    value: &Bound<'py, PyAny>,
    items: impl Iterator<Item = Bound<'py, PyAny>>,
    sequences: &mut Sequences<'py>,
) -> PyResult<conatus::Term> {
    let address = value.as_ptr().addr();
    if let Some((_, term)) = sequences.get(&address) {
        return term.clone().ok_or_else(|| PyValueError::new_err("a list that contains itself is not a term"));
    }
    sequences.insert(address, (value.clone(), None));
    let list = conatus::Term::list(deep(|| items.map(|item| convert(&item, sequences)).collect::<PyResult<Vec<_>>>())?);
    sequences.insert(address, (value.clone(), Some(list.clone())));
    Ok(list)
}

/// NumPy's numbers are no subclasses of `int` or `float`, but they are registered as `numbers.Integral` or `Real`.
fn number(value: &Bound<'_, PyAny>) -> PyResult<conatus::Term> {
    let py = value.py();
    let is = |kind: &str| value.is_instance(&py.import(intern!(py, "numbers"))?.getattr(kind)?);
    if let Ok(float) = value.cast::<PyFloat>() {
        Ok(float.value().into())
    } else if value.is_instance_of::<PyInt>() || is("Integral")? {
        value.extract::<i64>().map(Into::into).or_else(|_| {
            let digits = decimal(py)?.call1((py.get_type::<PyInt>().call1((value,))?,))?.str()?;
            conatus::Term::from_digits(digits.to_str()?).map_err(value_error)
        })
    } else if is("Real")? {
        Ok(value.extract::<f64>()?.into())
    } else {
        let kind = value.get_type().fully_qualified_name()?;
        Err(PyTypeError::new_err(format!("a term is a number, a str, a list, a Term or a Variable, not {kind}")))
    }
}

/// Python limits the digits that pass between `int` and `str`, but not those that pass through a `Decimal`.
fn decimal(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    py.import("decimal")?.getattr("Decimal")
}

/// Goes on in a new piece of stack when this one is nearly full.
fn deep<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}
