//! The actions that tell of files, and of conatus itself.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use conatus_kr_prolog::{Term, deep};
use regex_lite::Regex;

use super::Action;
use super::strings::expression;
use crate::failure::Result;
use crate::reasoning::Query;
use crate::term::{annotate, is_string, steps, string};

pub(super) const ACTIONS: &[Action] = &[
    Action::once(".list_files", 2..=3, list_files),
    Action::once(".get_src_info", 2..=2, with_place),
    Action::once(".version", 1..=1, |query, arguments| query.give(&arguments[0], string(env!("CARGO_PKG_VERSION")))),
];

/// Looking at a file takes about as long as so many items of a list.
const WORK_PER_FILE: usize = 1000;

fn list_files(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    if !is_string(&arguments[0]) {
        return Err(query.expected("a string", &arguments[0]));
    }
    let pattern = if arguments.len() == 3 { query.text_in(&arguments[1])? } else { "(?s).*".into() };
    // On its own first, so that an error shows it as it was written.
    expression(query, &pattern)?;
    let names = expression(query, &format!("^(?:{pattern})$"))?;
    let (folder, loader) = (query.text_in(&arguments[0])?, &query.mind.runtime.loader);
    // Jason starts at the current folder, which need not be the project's.
    let is_in_project = loader.files().list(&loader.in_base(&folder)).is_ok();
    let start = if is_in_project { loader.in_base("") } else { PathBuf::new() };
    let mut search = Search { start, names, found: Vec::new(), visited: BTreeSet::new() };
    search.folder(query, &folder)?;
    query.give(&arguments[arguments.len() - 1], Term::list(search.found))
}

struct Search {
    start: PathBuf,
    names: Regex,
    found: Vec<Term>,
    /// Symbolic links can lead in a circle.
    visited: BTreeSet<PathBuf>,
}

impl Search {
    fn folder(&mut self, query: &mut Query<'_>, folder: &str) -> Result<()> {
        let (files, place) = (query.mind.runtime.loader.files(), self.start.join(folder));
        if files.identify(&place).is_ok_and(|identity| !self.visited.insert(identity)) {
            return Ok(());
        }
        let mut names = files.list(&place).unwrap_or_default();
        names.sort();
        for name in names.iter().filter_map(|name| name.to_str()) {
            query.spend(WORK_PER_FILE)?;
            let path = Path::new(folder).join(name).to_string_lossy().into_owned();
            match files.read(&place.join(name), 0).map_err(|error| error.kind()) {
                Err(ErrorKind::IsADirectory | ErrorKind::NotFound) => deep(|| self.folder(query, &path))?,
                _ if self.names.is_match(name) => self.found.push(string(&path)),
                _ => {}
            }
        }
        Ok(())
    }
}

/// A literal has no place of its own, so it gets that of the call.
fn with_place(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let first = steps(&arguments[0]).next().map(|(_, content, span)| (content, span));
    let (literal, span) = first.unwrap_or((&arguments[0], query.site.span));
    let annotations = span.map_or(Term::NIL, |span| {
        query.mind.runtime.loader.shared_sources().with(|sources| {
            let line = Term::structure("code_line", [Term::Integer(sources.position(span).line as i64)]);
            Term::list([line, Term::structure("code_src", [string(&sources.path(span.file).to_string_lossy())])])
        })
    });
    query.give(&arguments[1], annotate(literal.clone(), &annotations))
}
