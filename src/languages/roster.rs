//! Loading for a language in which a program is one file that names no others.

use std::path::Path;
use std::sync::Arc;

use conatus_mas::{Absent, OrderedMap};
use conatus_source::{Diagnostic, FileId, Files, Limits, Sources, locate, missing_file};

use super::{Findings, Loading, Member};

/// A program with its warnings, or the errors.
type Outcome<Program> = Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>>;

/// Takes the text of a file, and whether the run is exhaustive.
type Compile<Program> = fn(&str, FileId, &Limits, bool) -> Outcome<Program>;

pub(super) struct Roster<Program> {
    /// Each once.
    pub(super) programs: Vec<Arc<Program>>,
    /// The agents that are yet to be made.
    pub(super) members: std::vec::IntoIter<(Member, Arc<Program>)>,
}

impl<Program> Roster<Program> {
    /// `None` if it has reported an error.
    pub(super) fn load(loading: &mut Loading<'_>, members: &[Member], compile: Compile<Program>) -> Option<Self> {
        // A program with errors is `None`, so that they are reported once.
        let (mut programs, mut loaded) = (OrderedMap::default(), Vec::new());
        for member in members {
            let program = programs.entry(member.file).or_insert_with(|| {
                let outcome = read(loading, member, compile);
                loading.take(outcome).map(Arc::new)
            });
            loaded.extend(program.clone().map(|program| (member.clone(), program)));
        }
        Some(Roster { programs: programs.into_values().collect::<Option<_>>()?, members: loaded.into_iter() })
    }

    pub(super) fn next_absent(&mut self) -> Option<Absent> {
        self.members.next().map(|(member, _)| Absent::new(member.name, None, member.environments))
    }
}

/// Parses one file.
pub(super) fn parse(
    files: &dyn Files,
    path: &Path,
    limits: &Limits,
    check: fn(&str, FileId, &Limits) -> Vec<Diagnostic>,
) -> Findings {
    let mut sources = Sources::new();
    let diagnostics = match sources.load(files, path, limits) {
        Ok(file) => check(sources.text(file), file, limits),
        Err(error) => vec![error],
    };
    Findings { diagnostics, sources }
}

fn read<Program>(loading: &mut Loading<'_>, member: &Member, compile: Compile<Program>) -> Outcome<Program> {
    let (files, folders, name) = (&*loading.files, [&*loading.folder], member.file.text());
    let mut path = loading.folder.join(&*name);
    if let Some(span) = member.span {
        let found =
            locate(files, &folders, &name).ok_or_else(|| vec![missing_file(files, &folders, &name).at(span)])?;
        loading.diagnostics.extend(found.warning.map(|warning| warning.at(span)));
        path = found.path;
    }
    let settings = &loading.options.settings;
    loading.sources.with(|sources| {
        let file = sources.load(files, &path, &settings.limits);
        let file = file.map_err(|error| vec![Diagnostic { span: error.span.or(member.span), ..error }])?;
        compile(sources.text(file), file, &settings.limits, settings.exhaustive)
    })
}
