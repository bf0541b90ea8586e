//! The keywords of `System.load` and `System.from_texts`.

use std::sync::Arc;

use conatus::Options;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyMapping};

use crate::callbacks::{Callback, Failure};

const KEYWORDS: &str = "seed, threads, max_cycles, trace, limits, parameters, environments, actions and functions";

/// Options, with the Python objects that they call.
#[derive(Default)]
pub(crate) struct Prepared {
    pub(crate) options: Options,
    pub(crate) callbacks: Vec<Callback>,
    pub(crate) failure: Arc<Failure>,
}

impl Prepared {
    pub(crate) fn from_keywords(keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Prepared> {
        let mut prepared = Prepared::default();
        for (keyword, value) in keywords.into_iter().flatten() {
            let options = std::mem::take(&mut prepared.options);
            prepared.options = prepared.set(options, &keyword.extract::<String>()?, &value)?;
        }
        Ok(prepared)
    }

    fn set(&mut self, mut options: Options, keyword: &str, value: &Bound<'_, PyAny>) -> PyResult<Options> {
        match keyword {
            "seed" => options = options.seed(whole(keyword, value, 0)?),
            "threads" => options = options.threads(whole(keyword, value, 1)?.try_into().unwrap_or(usize::MAX)),
            "max_cycles" if value.is_none() => {}
            "max_cycles" => options = options.max_cycles(whole(keyword, value, 0)?),
            "trace" => options = options.trace(value.is_truthy()?),
            "limits" => {
                for (name, limit) in entries(keyword, value)? {
                    options = options.limit(&name, whole(&name, &limit, 0)?);
                }
            }
            "parameters" => {
                for (environment, parameters) in entries(keyword, value)? {
                    for (key, value) in entries(&environment, &parameters)? {
                        options = options.parameter(&environment, &key, &parameter_text(&value)?);
                    }
                }
            }
            "environments" => {
                for (name, given) in entries(keyword, value)? {
                    let environment = self.keep(Callback::environment(&name, given, &self.failure)?);
                    options = options.environment(&name, move |setup| environment.started(setup));
                }
            }
            "actions" => {
                for (name, given) in entries(keyword, value)? {
                    options =
                        options.internal_action(&name, self.keep(Callback::function(&name, given, &self.failure)?));
                }
            }
            "functions" => {
                for (name, given) in entries(keyword, value)? {
                    options = options.function(&name, self.keep(Callback::function(&name, given, &self.failure)?));
                }
            }
            _ => return Err(PyTypeError::new_err(format!("there is no option `{keyword}`; there are {KEYWORDS}"))),
        }
        Ok(options)
    }

    fn keep(&mut self, callback: Callback) -> Callback {
        self.callbacks.push(callback.clone());
        callback
    }
}

fn whole(name: &str, value: &Bound<'_, PyAny>, least: u64) -> PyResult<u64> {
    let wrong = || PyValueError::new_err(format!("`{name}` must be a whole number from {least} to {}", u64::MAX));
    value.extract().ok().filter(|&number| number >= least).ok_or_else(wrong)
}

fn entries<'py>(name: &str, value: &Bound<'py, PyAny>) -> PyResult<Vec<(String, Bound<'py, PyAny>)>> {
    let wrong = || PyTypeError::new_err(format!("`{name}` must be a mapping whose keys are strings"));
    value.cast::<PyMapping>().map_err(|_| wrong())?.items()?.extract().map_err(|_| wrong())
}

/// As a system file would have it.
fn parameter_text(value: &Bound<'_, PyAny>) -> PyResult<String> {
    let text: String = value.str()?.extract()?;
    Ok(if value.is_instance_of::<PyBool>() { text.to_lowercase() } else { text })
}
