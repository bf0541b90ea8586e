//! Definitions and uses. A name is followed through all files of its system, whatever its namespace or agent.

use std::path::Path;

use conatus_agentspeak::syntax::Sort;
use conatus_source::Span;

use super::file::{File, Name};
use super::{Loaded, holds};
use crate::Target;

pub(super) fn find(loaded: &Loaded, cursor: Span, target: Target) -> Vec<Span> {
    let Some(file) = loaded.file(cursor.file) else { return Vec::new() };
    let wants_definitions = !matches!(target, Target::Uses | Target::Mentions);
    if let Some((_, name)) = file.references.iter().find(|(span, _)| wants_definitions && holds(*span, cursor)) {
        return named_files(loaded, name);
    }
    let Some(name) = file.names.iter().find(|name| holds(name.span, cursor)) else { return Vec::new() };
    let found: Vec<(Span, bool)> = match name.sort {
        Sort::Variable => variable(file, name),
        _ => predicate(loaded, name),
    };
    let is_wanted =
        |&(_, is_definition): &(Span, bool)| target == Target::Mentions || is_definition == wants_definitions;
    found.into_iter().filter(is_wanted).map(|(span, _)| span).collect()
}

/// The first mention of a variable counts as its definition.
fn variable(file: &File, name: &Name) -> Vec<(Span, bool)> {
    let clause = file.clauses.iter().rfind(|clause| holds(**clause, name.span));
    let scope = clause.copied().filter(|_| name.functor.name.text() != "_").unwrap_or(name.span);
    let same = file.names.iter().filter(|other| other.functor == name.functor && holds(scope, other.span));
    same.enumerate().map(|(index, other)| (other.span, index == 0)).collect()
}

fn predicate(loaded: &Loaded, name: &Name) -> Vec<(Span, bool)> {
    let named = || loaded.files().iter().flat_map(|file| &file.names).filter(|other| other.functor == name.functor);
    // Data that is no belief, such as the content of a message, may name a goal.
    let is_defined = |sort| named().any(|other| other.sort == sort && other.is_definition);
    let is_goal_as_data = !is_defined(Sort::Other) && is_defined(Sort::Goal);
    let kind = |sort| if sort == Sort::Other && is_goal_as_data { Sort::Goal } else { sort };
    named().filter(|other| kind(other.sort) == kind(name.sort)).map(|other| (other.span, other.is_definition)).collect()
}

fn named_files(loaded: &Loaded, name: &str) -> Vec<Span> {
    let name = name.replace('\\', "/");
    let Some(stem) = Path::new(&name).file_stem() else { return Vec::new() };
    let sources = &loaded.sources;
    let is_named = |&id: &_| {
        loaded.program_text(id).is_some()
            && sources.path(id).file_stem().is_some_and(|it| it.eq_ignore_ascii_case(stem))
    };
    sources.ids().filter(is_named).map(|id| Span::new(id, 0..0)).collect()
}
