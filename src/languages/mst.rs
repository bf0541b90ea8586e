//! Mental state transformers.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use conatus_mas::Agent;
use conatus_mst::Program;
use conatus_source::{Diagnostic, Files, Limits, Sources, locate, missing_file};

use super::{Findings, Kind, Language, Loading, Member, Notation, Team};

pub(super) const LANGUAGE: Language = Language {
    name: "mental state transformers",
    suffixes: &[("mst", Kind::Program)],
    load_entry: None,
    load_members,
    parse,
    format: None,
    notation: Notation::COMMON,
    #[cfg(feature = "cli")]
    in_editor: || conatus_lsp::plain::language(&[("mst", conatus_lsp::Kind::Program)], super::check_for_editor),
};

/// The agents that are yet to be made.
struct Members(std::vec::IntoIter<(Member, Arc<Program>)>);

fn load_members(loading: &mut Loading<'_>, members: &[Member]) -> Option<Box<dyn Team>> {
    let (mut programs, mut loaded) = (HashMap::new(), Vec::new());
    for member in members {
        let program = programs.entry(member.file).or_insert_with(|| {
            let outcome = load(loading, member);
            loading.take(outcome).map(Arc::new)
        });
        loaded.extend(program.clone().map(|program| (member.clone(), program)));
    }
    (loaded.len() == members.len()).then(|| Box::new(Members(loaded.into_iter())) as _)
}

fn load(loading: &mut Loading<'_>, member: &Member) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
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
        Program::load(sources.text(file), file, &settings.limits, settings.exhaustive)
    })
}

fn parse(files: Arc<dyn Files>, path: &Path, limits: Limits) -> Findings {
    let mut sources = Sources::new();
    let diagnostics = match sources.load(&*files, path, &limits) {
        Ok(file) => conatus_mst::check_syntax(sources.text(file), file, &limits),
        Err(error) => vec![error],
    };
    Findings { diagnostics, sources }
}

impl Team for Members {
    fn next_agent(&mut self, seed: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>> {
        let (Member { name, file, environments, .. }, program) = self.0.next()?;
        Some(Ok(Box::new(conatus_mst::Agent::new(name, file, program, environments, seed))))
    }

    fn expansion(&self) -> Option<String> {
        self.0.as_slice().first().map(|(_, program)| program.expansion())
    }
}
