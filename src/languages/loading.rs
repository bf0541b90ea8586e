//! Loading a system whose agents may be in several languages.
//!
//! The language of the entry file declares all agents. It loads its own, and leaves the others to their languages.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use conatus_environments::Request;
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, Files, NoStorage, SharedSources, Span, Storage};

use super::{Findings, Kind, Language, Programs, Team, language_of, suffixes_for, unknown_language, unknown_suffix};
use crate::Options;
use crate::placement::Hosts;

/// What the languages of a system share while it loads.
pub(super) struct Loading<'a> {
    pub(super) files: Arc<dyn Files>,
    pub(super) storage: Arc<dyn Storage>,
    /// Every file goes here, also one that is read during the run.
    pub(super) sources: SharedSources,
    pub(super) options: &'a Options,
    /// Where the entry file lies.
    pub(super) folder: PathBuf,
    pub(super) diagnostics: Vec<Diagnostic>,
    /// Known once the entry file has been read.
    pub(super) environments: Vec<Request>,
}

/// What an entry file says.
#[derive(Default)]
pub(super) struct Declared {
    /// The agents in its own language, if it has any and they have loaded.
    pub(super) team: Option<Box<dyn Team>>,
    /// The other agents in order, each with the number of the team's that come before it.
    pub(super) guests: Vec<(usize, Member)>,
    pub(super) environments: Vec<Request>,
    pub(super) hosts: Hosts,
}

/// An agent, as a system file in any language declares it. No other agent has its name.
#[derive(Clone, Debug)]
pub(super) struct Member {
    pub(super) name: Symbol,
    /// As it is written, relative to the folder of the entry file.
    pub(super) file: Symbol,
    /// Where the file is named, unless it is the entry file itself.
    pub(super) span: Option<Span>,
    pub(super) environments: Arc<[Symbol]>,
}

/// A system whose files are all sound.
pub(crate) struct Loaded {
    pub(crate) programs: Programs,
    pub(crate) environments: Vec<Request>,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// Which semantics applies, in a language that has several.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) semantics: &'static str,
    /// Completes "because ...".
    pub(crate) reason: &'static str,
    pub(crate) span: Option<Span>,
}

/// Loads a system file, or one program as one agent, with everything that it reaches.
pub(crate) fn load(files: Arc<dyn Files>, path: &Path, options: &Options) -> Result<Loaded, Findings> {
    load_to_run(files, Arc::new(NoStorage), path, options)
}

/// Like [`load`], with a place for what the agents save.
pub(crate) fn load_to_run(
    files: Arc<dyn Files>,
    storage: Arc<dyn Storage>,
    path: &Path,
    options: &Options,
) -> Result<Loaded, Findings> {
    let storage = usable(storage, options);
    let Some((host, _)) = language_of(path) else {
        return Err(unknown_suffix(&*files, path, &options.settings.limits));
    };
    let folder = path.parent().unwrap_or(Path::new("")).to_owned();
    let mut loading = Loading {
        files,
        storage,
        sources: SharedSources::default(),
        options,
        folder,
        diagnostics: Vec::new(),
        environments: Vec::new(),
    };
    let declared = match host.load_entry {
        Some(load_entry) => load_entry(&mut loading, path),
        None => Declared { guests: vec![(0, Member::alone(path))], ..Declared::default() },
    };
    loading.complete(host, declared)
}

pub(super) fn usable(storage: Arc<dyn Storage>, options: &Options) -> Arc<dyn Storage> {
    if options.settings.rehearsal { Arc::new(Pretence) } else { storage }
}

/// In a rehearsal saving succeeds, as it did in the run, but writes nothing.
struct Pretence;

impl Storage for Pretence {
    fn save(&self, _: &Path, _: &[u8]) -> std::io::Result<()> {
        Ok(())
    }
}

impl Member {
    /// The agent that a program is when it runs without a system file.
    pub(super) fn alone(path: &Path) -> Member {
        let symbol = |name: Option<&std::ffi::OsStr>| Symbol::new(&name.unwrap_or_default().to_string_lossy());
        let (name, file) = (symbol(path.file_stem()), symbol(path.file_name()));
        Member { name, file, span: None, environments: Arc::default() }
    }
}

impl Loading<'_> {
    pub(super) fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Keeps the warnings or the errors of a step of loading, and gives what it has made.
    pub(super) fn take<T>(&mut self, outcome: Result<(T, Vec<Diagnostic>), Vec<Diagnostic>>) -> Option<T> {
        let (made, diagnostics) = outcome.map_or_else(|errors| (None, errors), |(made, all)| (Some(made), all));
        self.diagnostics.extend(diagnostics);
        made
    }

    /// Has each language load its guests.
    pub(super) fn complete(mut self, host: &'static Language, declared: Declared) -> Result<Loaded, Findings> {
        self.environments = declared.environments;
        let (mut groups, mut order) = (Vec::<(&Language, Vec<Member>)>::new(), Vec::new());
        let first_guest_team = usize::from(declared.team.is_some());
        let mut placed = 0;
        for line in declared.guests.chunk_by(|(_, left), (_, right)| (left.span, left.file) == (right.span, right.file))
        {
            let (before, member) = &line[0];
            let Some(language) = self.language_for(member) else { continue };
            let group = groups.iter().position(|(known, _)| known.name == language.name).unwrap_or_else(|| {
                groups.push((language, Vec::new()));
                groups.len() - 1
            });
            groups[group].1.extend(line.iter().map(|(_, member)| member.clone()));
            order.extend([
                (0, before - std::mem::replace(&mut placed, *before)),
                (first_guest_team + group, line.len()),
            ]);
        }
        order.push((0, usize::MAX));
        let mut teams: Vec<_> = declared.team.into_iter().map(|team| (host, team)).collect();
        for (language, members) in groups {
            teams.extend((language.load_members)(&mut self, &members).map(|team| (language, team)));
        }
        if self.has_errors() {
            return Err(Findings { diagnostics: self.diagnostics, sources: self.sources.copy() });
        }
        let programs = Programs::new(self.sources, teams, order, declared.hosts);
        Ok(Loaded { programs, environments: self.environments, warnings: self.diagnostics })
    }

    pub(super) fn language_for(&mut self, member: &Member) -> Option<&'static Language> {
        let file = member.file.text();
        let error = match language_of(Path::new(&*file)) {
            Some((language, Kind::Program)) => return Some(language),
            Some(_) => Diagnostic::error("not-a-specification", format!("`{file}` is not the program of an agent"))
                .hint(format!("the name of a program ends in {}", suffixes_for(Kind::Program))),
            None => unknown_language(Path::new(&*file)),
        };
        self.diagnostics.push(error.at(member.span));
        None
    }
}

#[cfg(feature = "cli")]
impl Loaded {
    /// All that can be found without a run.
    pub(crate) fn check(self) -> Findings {
        let mut diagnostics = self.warnings;
        crate::environments::make(self.environments, None, &Options::new(), &mut diagnostics);
        diagnostics.extend(self.programs.check());
        Findings { diagnostics, sources: self.programs.sources() }
    }
}
