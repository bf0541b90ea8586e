//! The built-in environments.
//!
//! This crate is internal to conatus and may change in any release.

pub mod blockworld;

use conatus_kr_prolog::Symbol;
use conatus_mas::Environment;
use conatus_source::{Diagnostic, Span, did_you_mean, excerpt};

use crate::blockworld::Blockworld;

/// What a system asks of one of its environments.
#[derive(Clone, Debug)]
pub struct Request {
    /// What programs call it.
    pub name: Symbol,
    /// The name of a built-in environment, or of the Java archive that it stands in for.
    pub implementation: String,
    pub span: Option<Span>,
    /// Of two with the same key, the later one counts.
    pub parameters: Vec<Parameter>,
    pub seed: u64,
    /// Whether results are `[actionresult(V)]` where no parameter says.
    pub wraps_results: bool,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub key: String,
    pub value: String,
    /// Absent if it came from outside the system file.
    pub span: Option<Span>,
}

/// The names of the built-in environments.
pub const BUILT_IN: [&str; 1] = ["blockworld"];

/// Makes the built-in environment that a request names.
pub fn make(request: &Request) -> Result<Box<dyn Environment>, Vec<Diagnostic>> {
    let file = file_name(&request.implementation);
    match file.strip_suffix(".jar").unwrap_or(&file) {
        "blockworld" => Ok(Box::new(Blockworld::new(request)?)),
        stem => Err(vec![unknown_environment(request, stem, file.ends_with(".jar"))]),
    }
}

/// The name and the arity of each action of a built-in environment.
pub fn actions(implementation: &str) -> Option<&'static [(&'static str, usize)]> {
    let file = file_name(implementation);
    (file.strip_suffix(".jar").unwrap_or(&file) == "blockworld").then_some(&blockworld::ACTIONS)
}

fn file_name(implementation: &str) -> String {
    implementation.trim().rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase()
}

fn unknown_environment(request: &Request, stem: &str, is_archive: bool) -> Diagnostic {
    let written = &request.implementation;
    let message = if is_archive {
        format!("the environment `{written}` is a Java archive, which conatus cannot run")
    } else {
        format!("there is no built-in environment `{}`", excerpt(written))
    };
    let hint = match did_you_mean(stem, BUILT_IN) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!(
            "use a built-in environment ({}), or take this one out of the system file and let an agent play its part",
            BUILT_IN.join(", ")
        ),
    };
    Diagnostic::error("unknown-environment", message).at(request.span).hint(hint)
}
