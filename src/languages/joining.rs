//! Loading an agent that joins a running system.

use std::path::Path;
use std::sync::Arc;

use conatus_environments::Request;
use conatus_kr_prolog::Symbol;
use conatus_mas::Agent;
use conatus_source::{Diagnostic, Files, MemoryFiles, Storage, decode, excerpt, missing_file};

use super::{Loading, Member, Programs, kind_of};
use crate::Options;
use crate::overlay::Overlay;

/// An agent whose name is free, and whose environments exist.
pub(crate) struct Newcomer<'a> {
    pub(crate) name: Symbol,
    pub(crate) path: &'a Path,
    pub(crate) environments: Arc<[Symbol]>,
}

/// An agent with the warnings about its program, or the errors.
pub(super) type Recruited = Result<(Box<dyn Agent>, Vec<Diagnostic>), Vec<Diagnostic>>;

/// What a system was loaded with, kept for those who join it.
pub(crate) struct Surroundings {
    files: Arc<Overlay>,
    storage: Arc<dyn Storage>,
    environments: Vec<Request>,
    /// The programs that the run has read. They lie over the files too, since a trace has one text for each path.
    pinned: MemoryFiles,
    /// How many of the sources have been pinned or passed over.
    seen: usize,
}

impl Surroundings {
    pub(crate) fn new(files: Arc<Overlay>, storage: Arc<dyn Storage>, environments: Vec<Request>) -> Surroundings {
        Surroundings { files, storage, environments, pinned: MemoryFiles::new(), seen: 0 }
    }

    pub(crate) fn require_environment(&self, name: Symbol) -> Result<(), Diagnostic> {
        if self.environments.iter().any(|request| request.name == name) {
            return Ok(());
        }
        let message = format!("the system has no environment `{}`", excerpt(&name.text()));
        let hint = crate::environments::hint_for(&name.text(), &self.environments);
        Err(Diagnostic::error("undeclared-environment", message).hint(hint))
    }

    /// Lays a text over a file, unless the run has read another from it.
    pub(crate) fn lay(&mut self, programs: &Programs, path: &Path, text: String) -> bool {
        self.pin(programs);
        if let Ok(read) = self.pinned.read(path, u64::MAX) {
            return decode(text.as_bytes()).is_ok_and(|text| text.as_bytes() == read);
        }
        self.files.texts().insert(path, text);
        true
    }

    pub(crate) fn recruit(
        &mut self,
        programs: &mut Programs,
        newcomer: &Newcomer<'_>,
        options: &Options,
        system: &mut conatus_mas::System,
    ) -> Recruited {
        self.pin(programs);
        let outcome = self.load(programs, newcomer, options, system);
        if outcome.is_err() {
            // A broken program may be mended and tried again.
            self.seen = programs.file_count();
        }
        outcome
    }

    fn load(
        &self,
        programs: &mut Programs,
        newcomer: &Newcomer<'_>,
        options: &Options,
        system: &mut conatus_mas::System,
    ) -> Recruited {
        let Newcomer { name, path, environments } = newcomer;
        let member = Member { name: *name, environments: environments.clone(), ..Member::alone(path) };
        let mut loading = Loading {
            files: self.files.clone(),
            storage: super::loading::usable(self.storage.clone(), options),
            sources: programs.shared_sources().clone(),
            options,
            folder: path.parent().unwrap_or(Path::new("")).to_owned(),
            diagnostics: Vec::new(),
            environments: self.environments.clone(),
        };
        // A language would go on to look in other folders.
        if self.files.identify(path).is_err() {
            return Err(vec![missing_file(&*self.files, &[Path::new("")], &path.to_string_lossy())]);
        }
        let Some(language) = loading.language_for(&member) else { return Err(loading.diagnostics) };
        if let Some(outcome) = programs.team_of(language).and_then(|team| team.recruit(newcomer, options.seed, system))
        {
            return outcome;
        }
        let team = (language.load_members)(&mut loading, &[member]).filter(|_| !loading.has_errors());
        let Some(mut team) = team else { return Err(loading.diagnostics) };
        let agent = match team.recruit(newcomer, options.seed, system) {
            Some(outcome) => outcome?.0,
            None => team.next_agent(options.seed).ok_or_else(|| loading.diagnostics.clone())??,
        };
        // A further team of a language matters only for the data files that it lists in a trace.
        if options.settings.tracing || programs.team_of(language).is_none() {
            programs.add_team(language, team);
        }
        Ok((agent, loading.diagnostics))
    }

    fn pin(&mut self, programs: &Programs) {
        let fresh: Vec<_> = programs.shared_sources().with(|sources| {
            let unseen = sources.ids().skip(std::mem::replace(&mut self.seen, sources.ids().len()));
            unseen.map(|file| (sources.path(file).to_owned(), sources.text(file).to_owned())).collect()
        });
        for (path, text) in fresh.into_iter().filter(|(path, _)| kind_of(path).is_some()) {
            self.pinned.insert(&path, text.clone());
            self.files.texts().insert(path, text);
        }
    }
}
