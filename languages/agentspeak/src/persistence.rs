//! Beliefs that last from one run to the next, as with Jason's `TextPersistentBB`.

use std::fmt::Write;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use conatus_kr_prolog::{Symbol, Term};
use conatus_source::{Diagnostic, FileId, Limits, Sources, Span, Storage};

use crate::loader::Loader;
use crate::program::Clause;
use crate::syntax::{Item, Parser};
use crate::term::{Literal, annotate, items};
use crate::write::{exact, restore};

/// The first line is this and the number of the format.
const HEADING: &str = "// Beliefs saved by conatus, format ";
const FORMAT: &str = "1";

/// The file of one agent. The only way to one is to read it, so a damaged file is never overwritten.
#[derive(Clone, Debug)]
pub struct BeliefFile {
    path: PathBuf,
}

impl BeliefFile {
    /// Reads `<agent>.bb` in the project's folder. If there is no such file yet, there are no beliefs.
    pub fn open(loader: &Loader, agent: Symbol, limits: &Limits) -> Result<(BeliefFile, Vec<Clause>), Vec<Diagnostic>> {
        let name = format!("{agent}.bb");
        if name.contains(['/', '\\', ':']) {
            let message = format!("the beliefs of `{agent}` cannot be saved, as `{name}` is not the name of a file");
            return Err(vec![Diagnostic::error("saved-beliefs", message)]);
        }
        let path = loader.in_base(&name);
        if loader.files().read(&path, 0).is_err_and(|error| error.kind() == ErrorKind::NotFound) {
            return Ok((BeliefFile { path }, Vec::new()));
        }
        // An agent may come and go many times, so its file joins the system's sources only for an error to show it.
        let mut own = Sources::new();
        let file = own.load(loader.files(), &path, limits).map_err(|error| vec![error])?;
        let text = own.text(file);
        let beliefs = read(text, None, limits)
            .or_else(|_| read(text, Some(loader.shared_sources().with(|sources| sources.add(&path, text))), limits));
        let hint = "the file is left as it is; mend it, or delete it to start without its beliefs";
        match beliefs {
            Ok(beliefs) => Ok((BeliefFile { path }, beliefs)),
            Err(errors) => Err(errors.into_iter().map(|error| error.hint(hint)).collect()),
        }
    }

    /// Replaces the file. Percepts are left out, since the next run perceives for itself.
    pub fn save(&self, storage: &dyn Storage, beliefs: impl IntoIterator<Item = Clause>) -> Result<(), Diagnostic> {
        let mut text = format!("{HEADING}{FORMAT}\n");
        for Clause { term, names, .. } in beliefs {
            if let Some(term) = unperceived(term) {
                _ = writeln!(text, "{}", exact(&term, &names).clause());
            }
        }
        save(storage, &self.path, &text)
    }
}

pub(crate) fn save(storage: &dyn Storage, path: &Path, text: &str) -> Result<(), Diagnostic> {
    let failed = |error| {
        Diagnostic::error(
            "unwritable-file",
            format!("cannot write `{}`: {}", path.display(), conatus_source::reason(&error)),
        )
    };
    storage.save(path, text.as_bytes()).map_err(failed)
}

fn read(text: &str, file: Option<FileId>, limits: &Limits) -> Result<Vec<Clause>, Vec<Diagnostic>> {
    let first_line = text.lines().next().unwrap_or_default();
    // A file without the heading is Jason's, or was written by hand.
    let format = first_line.strip_prefix(HEADING).map(str::trim);
    if format.is_some_and(|format| format != FORMAT) {
        let message = format!("these beliefs are in a format that this version cannot read: it knows format {FORMAT}");
        let span = file.map(|file| Span { file, start: HEADING.len() as u32, end: first_line.len() as u32 });
        return Err(vec![Diagnostic::error("saved-beliefs", message).at(span)]);
    }
    let (mut parser, mut beliefs, mut stray) = (Parser::new(text, file, limits), Vec::new(), None);
    for item in &mut parser {
        match item {
            Item::Belief(belief) => beliefs.push(Clause { term: restore(&belief.term), ..belief }),
            Item::Goal(other) | Item::Plan(other) | Item::Directive(_, other) => {
                stray = Some(Diagnostic::error("saved-beliefs", "only beliefs and rules can be saved").at(other.span));
                break;
            }
        }
    }
    let errors: Vec<_> = parser.diagnostics.into_iter().filter(Diagnostic::is_error).chain(stray).collect();
    if errors.is_empty() { Ok(beliefs) } else { Err(errors) }
}

/// A belief without `source(percept)`, or `None` if it has no other source.
fn unperceived(belief: Term) -> Option<Term> {
    let Literal { bare, annotations, .. } = Literal::split(&belief);
    let percept = Term::structure(Symbol::SOURCE, [Symbol::PERCEPT.into()]);
    if !items(annotations).any(|annotation| *annotation == percept) {
        return Some(belief);
    }
    let others: Vec<Term> = items(annotations).filter(|annotation| **annotation != percept).cloned().collect();
    let is_source =
        |annotation: &Term| matches!(Literal::split(annotation).predicate.parts(), Some((Symbol::SOURCE, [_])));
    others.iter().any(is_source).then(|| annotate(bare.clone(), &Term::list(others)))
}

#[cfg(test)]
mod tests;
