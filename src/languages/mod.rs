//! The one seam between conatus and its languages. A file's suffix chooses among them.
//!
//! A language is one file here that defines a [`Language`], and an entry in [`LANGUAGES`].

mod agentc;
mod agentspeak;
mod joining;
mod loading;
mod mst;
mod programs;
mod roster;
mod triple_apl;
mod two_apl;

use std::path::Path;
use std::sync::Arc;

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::Formula;
use conatus_source::{Diagnostic, FileId, Files, Limits, Sources};

#[cfg(feature = "cli")]
pub(crate) use self::agentspeak::saved::holds_beliefs;
pub(crate) use self::joining::{Newcomer, Surroundings};
use self::loading::{Declared, Loading, Member};
pub(crate) use self::loading::{Loaded, Reading, load, load_to_run};
pub(crate) use self::programs::Programs;
use self::programs::Team;

const LANGUAGES: &[Language] =
    &[two_apl::LANGUAGE, agentspeak::LANGUAGE, agentc::LANGUAGE, triple_apl::LANGUAGE, mst::LANGUAGE];

struct Language {
    name: &'static str,
    /// In lower case.
    suffixes: &'static [(&'static str, Kind)],
    /// Loads a file of its own that a person has named. Without it, a program is one member in no environment.
    load_entry: Option<fn(&mut Loading<'_>, &Path) -> Declared>,
    /// Loads the programs of its agents in another language's system. `None` if it has reported an error.
    load_members: LoadMembers,
    /// Parses one file, and follows none of its references.
    parse: fn(Arc<dyn Files>, &Path, Limits) -> Findings,
    format: Option<Format>,
    notation: Notation,
    #[cfg(feature = "cli")]
    in_editor: fn() -> conatus_lsp::Language,
}

type LoadMembers = fn(&mut Loading<'_>, &[Member]) -> Option<Box<dyn Team>>;

type Format = fn(Kind, &str, FileId, &Limits) -> Result<String, Vec<Diagnostic>>;

/// How people write the terms of a language, in their questions to its agents.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Notation {
    /// What its agents give as their dialect.
    dialect: Option<&'static str>,
    /// An error is a phrase that says what is wrong.
    pub(crate) read: fn(&str, &Limits) -> Result<Formula, String>,
    /// Given the names of the variables, and a length at which to cut the text.
    pub(crate) write: fn(&Term, &[Option<Symbol>], usize) -> String,
    /// A host's formula as its agents take it. The variables keep their numbers, and there are no new ones.
    pub(crate) from_common: fn(&Term) -> Term,
    /// A value in one of its agents as a host gets it.
    pub(crate) to_common: fn(&Term) -> Term,
    /// The literals that a formula tests, as far as a program has to define them.
    pub(crate) literals: fn(&Term) -> Vec<Term>,
    /// Whether a term, as a trace has it, is what a person who writes this formula asks about.
    pub(crate) matches: fn(&Formula, &Formula) -> bool,
}

/// What a file holds, going by its suffix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Agents and their environments.
    System,
    /// One agent or module.
    Program,
    /// Something that only a program can use, such as Prolog clauses.
    Part,
}

/// Diagnostics with the files that they speak of.
#[derive(Debug)]
pub(crate) struct Findings {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) sources: Sources,
}

impl Notation {
    /// That of environments, and of messages between languages.
    pub(crate) const COMMON: Notation = two_apl::LANGUAGE.notation;

    pub(crate) fn of(dialect: Option<Symbol>) -> Notation {
        let mut all = LANGUAGES.iter().map(|language| language.notation);
        all.find(|notation| notation.dialect.map(Symbol::new) == dialect).unwrap_or(Notation::COMMON)
    }
}

/// Parses one file, and follows none of its references.
pub(crate) fn parse(files: Arc<dyn Files>, path: &Path, limits: Limits) -> Findings {
    match language_of(path) {
        Some((language, _)) => (language.parse)(files, path, limits),
        None => unknown_suffix(&*files, path, &limits),
    }
}

/// The text of a file in the one style of its language.
pub(crate) fn format(sources: &Sources, file: FileId, limits: &Limits) -> Result<String, Vec<Diagnostic>> {
    let path = sources.path(file);
    let (language, kind) = language_of(path).ok_or_else(|| vec![unknown_language(path)])?;
    let format = language.format.ok_or_else(|| {
        let message = format!("`{}` is in {}, for which there is no formatter", path.display(), language.name);
        vec![Diagnostic::error("cannot-format", message)]
    })?;
    format(kind, sources.text(file), file, limits)
}

pub(crate) fn has_formatter(path: &Path) -> bool {
    language_of(path).is_some_and(|(language, _)| language.format.is_some())
}

/// The languages that the language server knows.
#[cfg(feature = "cli")]
pub(crate) fn in_editor() -> Vec<conatus_lsp::Language> {
    LANGUAGES.iter().map(|language| (language.in_editor)()).collect()
}

/// What `conatus check` finds. With `conatus_lsp::plain::language`, it is all that a language needs in an editor.
#[cfg(feature = "cli")]
fn check_for_editor(files: Arc<dyn Files>, path: &Path) -> (Vec<Diagnostic>, Sources) {
    let findings = load(files, path, &crate::Options::new()).map_or_else(|it| it, Loaded::check);
    (findings.diagnostics, findings.sources)
}

/// Whether only its agent's node reads this program during a run. 2APL's modules are read by all.
pub(crate) fn is_read_by_one_node(path: &Path) -> bool {
    language_of(path).is_some_and(|(language, kind)| kind == Kind::Program && language.name != two_apl::LANGUAGE.name)
}

pub(crate) fn kind_of(path: &Path) -> Option<Kind> {
    language_of(path).map(|(_, kind)| kind)
}

fn language_of(path: &Path) -> Option<(&'static Language, Kind)> {
    let suffix = suffix_of(path);
    LANGUAGES.iter().find_map(|language| {
        language.suffixes.iter().find(|(known, _)| *known == suffix).map(|&(_, kind)| (language, kind))
    })
}

fn suffix_of(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The suffixes of one kind of file, as in "`.mas` or `.mas2j`".
fn suffixes_for(kind: Kind) -> String {
    let all = LANGUAGES.iter().flat_map(|language| language.suffixes).filter(|(_, other)| *other == kind);
    listed(&all.map(|(suffix, _)| format!("`.{suffix}`")).collect::<Vec<_>>(), "or")
}

/// As in "a, b and c".
pub(crate) fn listed(items: &[impl std::borrow::Borrow<str>], conjunction: &str) -> String {
    match items {
        [earlier @ .., last] if !earlier.is_empty() => {
            format!("{} {conjunction} {}", earlier.join(", "), last.borrow())
        }
        _ => items.concat(),
    }
}

fn unknown_suffix(files: &dyn Files, path: &Path, limits: &Limits) -> Findings {
    let mut sources = Sources::new();
    // That the file is missing, a folder or no text at all says more than its suffix does.
    let error = sources.load(files, path, limits).err().unwrap_or_else(|| unknown_language(path));
    Findings { diagnostics: vec![error], sources }
}

fn unknown_language(path: &Path) -> Diagnostic {
    let (shown, stem) = (path.display(), Path::new(path.file_stem().unwrap_or_default()));
    let message = match suffix_of(path).as_str() {
        "" => format!("`{shown}` has no suffix, so its language is unknown"),
        suffix => format!("`{shown}` has the suffix `.{suffix}`, which belongs to no language of conatus"),
    };
    let hint = match kind_of(stem) {
        Some(_) => format!("an editor may have added the suffix; rename the file to `{}`", stem.display()),
        None => {
            format!(
                "a system file ends in {}, and a program in {}",
                suffixes_for(Kind::System),
                suffixes_for(Kind::Program)
            )
        }
    };
    Diagnostic::error("unknown-language", message).hint(hint)
}
