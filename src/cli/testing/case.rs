//! A user's test, as its file describes it.

use std::path::PathBuf;

use conatus_source::{Limit, Span};

use crate::insight::{Input, Subject};
use crate::options::Override;
use crate::{Options, Semantics};

#[derive(Debug)]
pub(super) struct Case {
    pub(super) name: String,
    pub(super) span: Span,
    /// A system, or one program.
    pub(super) file: Placed<PathBuf>,
    pub(super) conditions: Conditions,
    /// Given before round 1, beliefs first.
    pub(super) inputs: Vec<Placed<Input>>,
    pub(super) expectations: Vec<Placed<Expectation>>,
}

/// Something with the place in the test file that asks for it.
#[derive(Clone, Debug)]
pub(super) struct Placed<T> {
    pub(super) value: T,
    pub(super) span: Span,
}

/// What a test may take over from the top of its file.
#[derive(Clone, Debug)]
pub(super) struct Conditions {
    pub(super) seeds: Vec<u64>,
    pub(super) max_cycles: u64,
    pub(super) semantics: Option<Semantics>,
    pub(super) parameters: Vec<Placed<Override>>,
    pub(super) limits: Vec<(Limit, u64)>,
}

#[derive(Debug)]
pub(super) enum Expectation {
    Holds(Claim),
    /// In this order, perhaps with others between them.
    Prints(Vec<String>),
}

#[derive(Debug)]
pub(super) struct Claim {
    pub(super) when: When,
    pub(super) query: Placed<String>,
    pub(super) target: Target,
    /// `None` for the only agent.
    pub(super) name: Option<Placed<String>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum When {
    Eventually,
    Always,
    Never,
    Finally,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Instance(Subject),
    Environment,
}

impl Default for Conditions {
    fn default() -> Conditions {
        Conditions { seeds: vec![0], max_cycles: 10_000, semantics: None, parameters: Vec::new(), limits: Vec::new() }
    }
}

impl Case {
    pub(super) fn options(&self, seed: u64) -> Options {
        let Conditions { max_cycles, semantics, parameters, limits, .. } = &self.conditions;
        let mut options =
            limits.iter().fold(Options::new(), |options, (limit, value)| options.limit(limit.name(), *value));
        options.settings.rehearsal = true;
        let parameters = parameters.iter().map(|parameter| parameter.value.clone()).collect();
        Options { semantics: *semantics, parameters, ..options.seed(seed).max_cycles(*max_cycles) }
    }

    /// The shell command that opens the same run in the inspector.
    pub(super) fn inspection(&self, seed: u64, round: u64) -> String {
        let file = self.file.value.to_string_lossy();
        let file = if file.starts_with('-') { format!("./{file}") } else { file.into() };
        let mut command = format!("conatus inspect {} --seed {seed} --at {round}", quoted(&file));
        let mut add = |flag: &str, value: &str| command += &format!(" --{flag} {}", quoted(value));
        for Placed { value: Override { environment, key, value }, .. } in &self.conditions.parameters {
            add("set", &format!("{environment}.{key}={value}"));
        }
        if let Some(semantics) = self.conditions.semantics {
            add("semantics", if semantics == Semantics::Thesis { "thesis" } else { "platform" });
        }
        self.conditions.limits.iter().for_each(|(limit, value)| add("limit", &format!("{}={value}", limit.name())));
        for input in &self.inputs {
            match &input.value {
                Input::Believe { instance, belief } => add("believe", &format!("{instance}:{belief}")),
                Input::Adopt { instance, goal } => add("adopt", &format!("{instance}:{goal}")),
                _ => {}
            }
        }
        command
    }
}

/// Only a zero cannot be quoted, and no argument can hold one.
fn quoted(word: &str) -> String {
    shlex::try_quote(&word.replace('\0', "")).unwrap_or_default().into()
}
