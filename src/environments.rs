//! From the environments that a system declares to running ones.

use conatus_environments::{Parameter, Request};
use conatus_kr_prolog::Symbol;
use conatus_mas::{Environment, Node, distant_environment};
use conatus_source::{Diagnostic, Severity, did_you_mean, excerpt};

use crate::Options;
use crate::options::Override;

pub(crate) type Environments = Vec<(Symbol, Box<dyn Environment>)>;

/// Makes each environment that can be made, and says what is wrong with the others.
///
/// If they live on a `distant` node, they only get stand-ins. Built-in ones are checked even so.
pub(crate) fn make(
    mut requests: Vec<Request>,
    distant: Option<Node>,
    options: &Options,
    errors: &mut Vec<Diagnostic>,
) -> Environments {
    for Override { environment, key, value } in &options.parameters {
        match requests.iter_mut().find(|request| request.name.text() == environment.as_str()) {
            Some(request) => {
                request.parameters.retain(|parameter| parameter.key != *key);
                request.parameters.push(Parameter { key: key.clone(), value: value.clone(), span: None });
            }
            None => errors.push(undeclared(environment, &requests)),
        }
    }
    let built_in = requests.iter_mut().filter(|request| !options.supplied.serves(request));
    built_in.for_each(|request| errors.extend(pass_over_unusable_parameters(request)));
    let made = requests.iter().filter_map(|request| {
        let is_built_in =
            !options.supplied.serves(request) && conatus_environments::actions(&request.implementation).is_some();
        let made = match distant {
            Some(home) if is_built_in => conatus_environments::make(request).map(|_| distant_environment(home)),
            Some(home) => Ok(distant_environment(home)),
            None => options.make_supplied(request).unwrap_or_else(|| conatus_environments::make(request)),
        };
        let environment = made.map_err(|found| errors.extend(found)).ok()?;
        Some((request.name, environment))
    });
    let made = made.collect();
    options.supplied.outside.start_the_rest(options.seed, &requests, errors);
    made
}

/// The Java platform ignored parameters that it had no use for, so a system that names its archive may have some.
fn pass_over_unusable_parameters(request: &mut Request) -> Vec<Diagnostic> {
    let is_archive = request.implementation.to_lowercase().ends_with(".jar");
    let errors = is_archive.then(|| conatus_environments::make(request).err()).flatten().unwrap_or_default();
    let pass_over = |error: Diagnostic| {
        let position = request.parameters.iter().position(|it| it.span.is_some() && it.span == error.span)?;
        (error.code == "unknown-parameter" || request.parameters[position].value.trim().is_empty()).then(|| {
            request.parameters.remove(position);
            Diagnostic { severity: Severity::Warning, ..error }.hint("it is ignored")
        })
    };
    errors.into_iter().filter_map(pass_over).collect()
}

/// Whether an error lies in an override, and not in the system's files.
pub(crate) fn blames_override(error: &Diagnostic) -> bool {
    error.span.is_none() && matches!(error.code, "undeclared-environment" | "unknown-parameter" | "bad-parameter")
}

/// What to say of a name that no environment has.
pub(crate) fn hint_for(name: &str, requests: &[Request]) -> String {
    let names: Vec<_> = requests.iter().map(|request| request.name.text()).collect();
    match did_you_mean(name, &names) {
        Some(near) => format!("did you mean `{near}`?"),
        None if names.is_empty() => "it has no environments at all".into(),
        None => format!("it has {}", names.join(", ")),
    }
}

fn undeclared(name: &str, requests: &[Request]) -> Diagnostic {
    let message = format!("a parameter is set for `{}`, but the system has no such environment", excerpt(name));
    Diagnostic::error("undeclared-environment", message).hint(hint_for(name, requests))
}
