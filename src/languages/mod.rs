//! The one seam between conatus and its languages. A file's suffix chooses among them.

mod two_apl;

use std::path::Path;
use std::sync::Arc;

use conatus_environments::Request;
use conatus_lang::graph::Graph;
use conatus_mas::{Agent, ModuleState};
use conatus_source::{Diagnostic, FileId, Files, Limits, Sources, Span};

use crate::Options;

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

/// The programs of a system, loaded and compiled.
pub(crate) trait Programs: Send {
    /// Every file read so far. A run may read more.
    fn sources(&self) -> Sources;

    fn file_count(&self) -> usize;

    /// Makes the agents in declaration order. It may be called once.
    fn make_agents(&mut self, seed: u64, add: &mut dyn FnMut(Box<dyn Agent>)) -> Result<(), Diagnostic>;

    /// What is wrong with the programs that loading does not find, as far as it can be told without a run.
    fn check(&self) -> Vec<Diagnostic>;

    /// The modules and what they share. Like [`Self::check`], it must come before the agents are made.
    fn graph(&self) -> Graph;

    /// The modules' interfaces and their comments, in Markdown.
    fn interface_page(&self, title: &str) -> String;

    /// The module instances that no agent holds.
    fn inactive_instances(&self, system: &conatus_mas::System) -> Vec<ModuleState>;
}

/// A system whose files are all sound.
pub(crate) struct Loaded {
    pub(crate) programs: Box<dyn Programs>,
    pub(crate) environments: Vec<Request>,
    pub(crate) reading: Option<Reading>,
    pub(crate) warnings: Vec<Diagnostic>,
}

#[cfg(feature = "cli")]
impl Loaded {
    /// All that can be found without a run.
    pub(crate) fn check(self) -> Findings {
        let mut diagnostics = self.warnings;
        crate::environments::make(self.environments, &[], &mut diagnostics);
        diagnostics.extend(self.programs.check());
        Findings { diagnostics, sources: self.programs.sources() }
    }
}

/// Which semantics applies, in a language that has several.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) semantics: &'static str,
    /// Completes "because ...".
    pub(crate) reason: &'static str,
    pub(crate) span: Option<Span>,
}

/// Diagnostics with the files that they speak of.
#[derive(Debug)]
pub(crate) struct Findings {
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) sources: Sources,
}

struct Language {
    /// In lower case.
    suffixes: &'static [(&'static str, Kind)],
    load: Load,
    parse: fn(Arc<dyn Files>, &Path, Limits) -> Findings,
    format: Format,
}

type Load = fn(Arc<dyn Files>, &Path, &Options) -> Result<Loaded, Findings>;

type Format = fn(Kind, &str, FileId, &Limits) -> Result<String, Vec<Diagnostic>>;

const LANGUAGES: &[Language] = &[two_apl::LANGUAGE];

/// Loads a system file, or one program as one agent, with everything that it reaches.
pub(crate) fn load(files: Arc<dyn Files>, path: &Path, options: &Options) -> Result<Loaded, Findings> {
    match language_of(path) {
        Some((language, _)) => (language.load)(files, path, options),
        None => Err(unknown_suffix(&*files, path, &options.settings.limits)),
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
    (language.format)(kind, sources.text(file), file, limits)
}

/// The languages that the language server knows.
#[cfg(feature = "cli")]
pub(crate) fn in_editor() -> Vec<conatus_lsp::Language> {
    vec![two_apl::in_editor()]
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
        "asl" | "mas2j" => format!("`{shown}` is in AgentSpeak, which conatus does not run"),
        "3apl" => format!("`{shown}` is in 3APL, which conatus does not run"),
        suffix => format!("`{shown}` has the suffix `.{suffix}`, which belongs to no language of conatus"),
    };
    let hint = match kind_of(stem) {
        Some(_) => format!("an editor may have added the suffix; rename the file to `{}`", stem.display()),
        None => "a system file ends in `.mas`, and a 2APL program in `.2apl`".into(),
    };
    Diagnostic::error("unknown-language", message).hint(hint)
}
