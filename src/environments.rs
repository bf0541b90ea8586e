//! From the environments that a system declares to running ones.

use conatus_environments::{Parameter, Request};
use conatus_kr_prolog::Symbol;
use conatus_mas::Environment;
use conatus_source::{Diagnostic, did_you_mean, excerpt};

use crate::options::Override;

pub(crate) type Environments = Vec<(Symbol, Box<dyn Environment>)>;

/// Makes each environment that can be made, and says what is wrong with the others.
pub(crate) fn make(mut requests: Vec<Request>, overrides: &[Override], errors: &mut Vec<Diagnostic>) -> Environments {
    for Override { environment, key, value } in overrides {
        match requests.iter_mut().find(|request| request.name.text() == environment.as_str()) {
            Some(request) => {
                request.parameters.retain(|parameter| parameter.key != *key);
                request.parameters.push(Parameter { key: key.clone(), value: value.clone(), span: None });
            }
            None => errors.push(undeclared(environment, &requests)),
        }
    }
    let made = requests.iter().filter_map(|request| {
        let environment = conatus_environments::make(request).map_err(|found| errors.extend(found)).ok()?;
        Some((request.name, environment))
    });
    made.collect()
}

/// Whether an error lies in an override, and not in the system's files.
pub(crate) fn blames_override(error: &Diagnostic) -> bool {
    error.span.is_none() && matches!(error.code, "undeclared-environment" | "unknown-parameter" | "bad-parameter")
}

fn undeclared(name: &str, requests: &[Request]) -> Diagnostic {
    let names: Vec<_> = requests.iter().map(|request| request.name.text()).collect();
    let hint = match did_you_mean(name, &names) {
        Some(near) => format!("did you mean `{near}`?"),
        None if names.is_empty() => "it has no environments at all".into(),
        None => format!("it has {}", names.join(", ")),
    };
    let message = format!("a parameter is set for `{}`, but the system has no such environment", excerpt(name));
    Diagnostic::error("undeclared-environment", message).hint(hint)
}
