//! 3APL.

use std::path::Path;
use std::sync::Arc;

use conatus_kr_prolog::Term;
use conatus_mas::Agent;
use conatus_source::{Diagnostic, Files, Limits, Sources, locate, missing_file};
use conatus_triple_apl::{DIALECT, Program, agent, check, common, from_common, is_native, read_formula, write_formula};

use super::{Findings, Kind, Language, Loading, Member, Notation, Team};

pub(super) const LANGUAGE: Language = Language {
    name: "3APL",
    suffixes: &[("3apl", Kind::Program)],
    load_entry: None,
    load_members,
    parse,
    format: None,
    notation: Notation {
        dialect: Some(DIALECT),
        read: read_formula,
        write: write_formula,
        from_common,
        to_common: common,
        literals,
        ..Notation::COMMON
    },
    #[cfg(feature = "cli")]
    in_editor: || conatus_lsp::plain::language(&[("3apl", conatus_lsp::Kind::Program)], super::check_for_editor),
};

struct Compiled {
    programs: Vec<Arc<Program>>,
    members: std::vec::IntoIter<(Member, Arc<Program>)>,
}

fn load_members(loading: &mut Loading<'_>, members: &[Member]) -> Option<Box<dyn Team>> {
    // A program with errors is `None`, so that they are reported once.
    let (mut programs, mut made) = (conatus_mas::OrderedMap::default(), Vec::new());
    for member in members {
        let program = programs.entry(member.file).or_insert_with(|| load(loading, member));
        made.extend(program.clone().map(|program| (member.clone(), program)));
    }
    Some(Box::new(Compiled { programs: programs.into_values().collect::<Option<_>>()?, members: made.into_iter() }))
}

fn load(loading: &mut Loading<'_>, member: &Member) -> Option<Arc<Program>> {
    let (name, folders, settings) = (member.file.text(), [loading.folder.as_path()], loading.options.settings);
    let read = locate(&*loading.files, &folders, &name).ok_or_else(|| missing_file(&*loading.files, &folders, &name));
    let read = read.and_then(|located| {
        loading.diagnostics.extend(located.warning.map(|warning| warning.at(member.span)));
        loading.sources.with(|sources| sources.load(&*loading.files, &located.path, &settings.limits))
    });
    let parsed = read.map_err(|error| vec![error.at(member.span)]).and_then(|file| {
        loading.sources.with(|it| conatus_triple_apl::parse(it.text(file), file, &settings.limits, settings.exhaustive))
    });
    loading.take(parsed).map(Arc::new)
}

fn parse(files: Arc<dyn Files>, path: &Path, limits: Limits) -> Findings {
    let mut sources = Sources::new();
    let diagnostics = match sources.load(&*files, path, &limits) {
        Ok(file) => conatus_triple_apl::parse(sources.text(file), file, &limits, false).map_or_else(|it| it, |it| it.1),
        Err(error) => vec![error],
    };
    Findings { diagnostics, sources }
}

fn literals(formula: &Term) -> Vec<Term> {
    let mut found = (Notation::COMMON.literals)(formula);
    found.retain(|literal| !literal.functor().is_some_and(is_native));
    found
}

impl Team for Compiled {
    fn next_agent(&mut self, seed: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>> {
        let (Member { name, environments, .. }, program) = self.members.next()?;
        Some(Ok(agent(program, name, environments, seed)))
    }

    fn check(&self) -> Vec<Diagnostic> {
        self.programs.iter().flat_map(|program| check(program)).collect()
    }
}
