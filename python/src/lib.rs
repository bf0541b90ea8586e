//! The native part of the Python package. `conatus/_native.pyi` has its types, and must change with it.

mod callbacks;
mod options;
mod scene;
mod system;
mod term;
mod values;

use std::ffi::OsString;

use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(conatus, LoadError, PyException, "A system or an agent cannot be loaded.");
pyo3::create_exception!(conatus, Refusal, PyException, "Raise it in an action to make that action fail.");

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        LoadError, Refusal, run_command,
        scene::Scene,
        system::System,
        term::{Term, Variable, parse},
    };
}

/// Runs the `conatus` command, and gives its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| conatus::cli::main_with(arguments))
}

fn value_error(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}
