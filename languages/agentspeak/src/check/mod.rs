//! The mistakes that let a program load, and then make a plan fail or never run.
//!
//! All are warnings, as a failure can be handled. A check stays silent wherever a run could make the program right.

mod calls;
mod hidden_plan;
mod index;
mod messages;
mod misplaced_action;
mod steps;
mod supply;
mod unbound_variable;

use conatus_kr_prolog::{Functor, Symbol};
use conatus_source::{Diagnostic, Findings, Sources, Span, did_you_mean};
use index::{Index, Role, Use};

use crate::program::Program;
use crate::project::AgentOptions;
use crate::syntax::{Mention, Sort, mentions};

/// A program, with the options of the agents that run it.
#[derive(Clone, Debug)]
pub struct Checked<'a> {
    pub program: &'a Program,
    pub options: Vec<&'a AgentOptions>,
}

/// What surrounds the programs.
#[derive(Clone, Debug, Default)]
pub struct Setting {
    /// The names of all agents. `None` for a program that is checked alone, and may be part of any system.
    pub agents: Option<Vec<Symbol>>,
    pub has_environment: bool,
    /// Whether anything else can bring beliefs, goals or plans: another language, a saved belief base, or the host.
    pub has_other_sources: bool,
    /// The host's internal actions and functions.
    pub host_names: Vec<Symbol>,
}

/// Checks the programs of one system. The findings are in the order of the files and their text.
pub fn check(programs: &[Checked<'_>], setting: &Setting, sources: &Sources) -> Vec<Diagnostic> {
    let indexes: Vec<Index<'_>> = programs.iter().map(Index::new).collect();
    let checker = Checker { indexes, setting, sources };
    let checks = [
        calls::check,
        misplaced_action::check,
        steps::check,
        supply::check,
        messages::check,
        hidden_plan::check,
        unbound_variable::check,
    ];
    let mut findings = Findings::default();
    checks.into_iter().for_each(|check| check(&checker, &mut findings));
    findings.finish()
}

struct Checker<'a> {
    indexes: Vec<Index<'a>>,
    setting: &'a Setting,
    sources: &'a Sources,
}

impl Checker<'_> {
    fn uses(&self) -> impl Iterator<Item = &Use<'_>> {
        self.indexes.iter().flat_map(|index| &index.uses)
    }

    /// Whether any program has one of these internal actions.
    fn calls(&self, names: &[&str]) -> bool {
        self.indexes.iter().any(|index| index.calls(names))
    }

    /// Whether all the agents and all their code are in view.
    fn is_closed(&self) -> bool {
        self.setting.agents.is_some()
            && !self.setting.has_other_sources
            && !self.calls(&[".create_agent", ".include", ".clone"])
    }

    /// Warns of a use, at its name.
    fn report(
        &self,
        findings: &mut Findings,
        code: &'static str,
        used: &Use<'_>,
        explain: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        let Some(place) = used.place else { return };
        let Functor { name, arity } = used.functor;
        // The place of a use is its whole step or plan, which others may share.
        findings.add_about(used.functor.digest(), Diagnostic::warning(code, "").at(place), |warning| {
            let name = name.text();
            let is_it = |mention: &Mention<'_>| {
                (mention.name, mention.arity) == (name.trim_start_matches('~'), arity)
                    && (mention.sort == Sort::Goal) == (used.role == Role::Achieved)
            };
            explain(warning.at(self.narrow(place, is_it)))
        });
    }

    /// The first mention within a span that fits, or else the span.
    fn narrow(&self, span: Span, fits: impl Fn(&Mention<'_>) -> bool) -> Span {
        let start = span.start as usize;
        let found = mentions(self.sources.slice(span)).into_iter().find(fits);
        found.map_or(span, |mention| Span::new(span.file, start + mention.range.start..start + mention.range.end))
    }
}

/// Gives a warning its message, once it is known to be shown.
fn saying(warning: Diagnostic, message: String) -> Diagnostic {
    Diagnostic { message, ..warning }
}

fn suggestion<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<String> {
    did_you_mean(name, candidates).map(|near| format!("did you mean `{}`?", near.as_ref()))
}
