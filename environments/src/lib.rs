//! The built-in environments.
//!
//! This crate is internal to conatus and may change in any release.

pub mod blockworld;
mod cleaner;
mod goldfield;
mod haplomacy;
mod house;
mod market;
mod parameters;

use conatus_kr_prolog::Symbol;
use conatus_mas::Environment;
use conatus_source::{Diagnostic, Span, did_you_mean, excerpt};

use crate::blockworld::{Blockworld, Cell};
use crate::cleaner::CleanerWorld;
use crate::goldfield::Goldfield;
use crate::haplomacy::Haplomacy;
use crate::house::House;
use crate::market::Market;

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
    /// Empty for an argument that a project file gives by its position.
    pub key: String,
    pub value: String,
    /// Absent if it came from outside the system file.
    pub span: Option<Span>,
}

/// The names of the built-in environments.
pub const BUILT_IN: [&str; 6] = ["blockworld", "cleaner", "goldfield", "haplomacy", "house", "market"];

type Actions = &'static [(&'static str, usize)];
type Make = fn(&Request) -> Result<Box<dyn Environment>, Vec<Diagnostic>>;

/// Makes the built-in environment that a request names.
pub fn make(request: &Request) -> Result<Box<dyn Environment>, Vec<Diagnostic>> {
    let (make, _) = find(&request.implementation).ok_or_else(|| vec![unknown_environment(request)])?;
    make(request)
}

/// The name and the arity of each action of a built-in environment.
pub fn actions(implementation: &str) -> Option<Actions> {
    find(implementation).map(|(_, actions)| actions)
}

fn find(implementation: &str) -> Option<(Make, Actions)> {
    Some(match built_in_name(implementation).as_str() {
        "blockworld" => (|request| Ok(Box::new(Blockworld::new(request)?)), &blockworld::ACTIONS),
        "cleaner" => (|request| Ok(Box::new(CleanerWorld::new(request)?)), &cleaner::ACTIONS),
        "goldfield" => (|request| Ok(Box::new(Goldfield::new(request)?)), &goldfield::ACTIONS),
        "haplomacy" => (|request| Ok(Box::new(Haplomacy::new(request)?)), &haplomacy::ACTIONS),
        // The second is the name of its class in the Jason book.
        "house" | "houseenv" => (|request| Ok(Box::new(House::new(request)?)), &house::ACTIONS),
        "market" => (|request| Ok(Box::new(Market::new(request)?)), &market::ACTIONS),
        _ => return None,
    })
}

/// The name under which an implementation is looked up.
pub fn built_in_name(implementation: &str) -> String {
    let file = file_name(implementation);
    file.strip_suffix(".jar").unwrap_or(&file).into()
}

fn file_name(implementation: &str) -> String {
    implementation.trim().rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase()
}

fn unknown_environment(request: &Request) -> Diagnostic {
    let (written, file) = (&request.implementation, file_name(&request.implementation));
    let (stem, is_archive) = (file.strip_suffix(".jar").unwrap_or(&file), file.ends_with(".jar"));
    let message = if is_archive {
        format!("the environment `{written}` is a Java archive, which conatus cannot run")
    } else {
        format!("there is no built-in environment `{}`", excerpt(written))
    };
    let error = Diagnostic::error("unknown-environment", message).at(request.span);
    if let Some(near) = did_you_mean(stem, BUILT_IN) {
        return error.hint(format!("did you mean `{near}`?"));
    }
    let built_in = BUILT_IN.join(", ");
    error.hint(format!("use a built-in environment ({built_in}), or take this one out of the system file and let an agent play its part"))
.hint(format!("to supply it as a program in any language, give `--env {}=COMMAND`", request.name))
}
