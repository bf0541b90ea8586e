//! Reading a program's files.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use conatus_source::{Diagnostic, Files, Findings, Limits, SharedSources, Span, locate, missing_file};

use crate::code::Program;
use crate::compiler::compile;
use crate::declarations::{Declarations, PRELUDE};
use crate::lexer::Token;
use crate::tokens::Tokens;

/// Loads any number of programs, and reads each file once.
pub struct Loader {
    files: Arc<dyn Files>,
    sources: SharedSources,
    limits: Limits,
    /// A file that cannot be read is `None`.
    read: HashMap<PathBuf, Option<Tokens>>,
    findings: Findings,
}

impl Loader {
    pub fn new(files: Arc<dyn Files>, sources: SharedSources, limits: Limits) -> Loader {
        Loader { files, sources, limits, read: HashMap::new(), findings: Findings::default() }
    }

    /// Loads the program in `folder` that is named at `place`. `None` if it has errors.
    ///
    /// The prelude is an environment's part of the program. Its procedures with a body may be given another.
    pub fn load(&mut self, folder: &Path, name: &str, place: Option<Span>, prelude: &str) -> Option<Program> {
        let (mut all, mut seen) = (Declarations::new(), HashSet::new());
        let mut open: Vec<_> = self.open(folder, name, place, &mut seen, &mut all).into_iter().collect();
        let start = open.first().map(|(_, tokens)| Span::new(tokens.span().file, 0..0));
        if open.first().is_some_and(|(_, tokens)| *tokens.peek() == Token::End) {
            let warning = Diagnostic::warning("empty-program", format!("the program `{name}` is empty"));
            self.report(warning.at(place).hint("if the file should hold more, save it again"));
        }
        open.extend(Tokens::new(prelude, PRELUDE).ok().map(|tokens| (PathBuf::new(), tokens)));
        while let Some((folder, tokens)) = open.last_mut() {
            match all.next_include(tokens) {
                Some((name, span)) => {
                    let folder = folder.clone();
                    open.extend(self.open(&folder, &name, Some(span), &mut seen, &mut all));
                }
                None => _ = open.pop(),
            }
        }
        all.program.name = Path::new(name).file_stem().unwrap_or_default().to_string_lossy().into();
        compile(&mut all, &self.limits);
        let missing = all.missing_bodies(place.or(start));
        let mut errors = all.syntax_errors;
        // What an unreadable file would have declared is missing, and that is no fault of the others.
        let is_whole = seen.iter().all(|file| self.read.get(file).is_some_and(Option::is_some));
        if errors.is_empty() && is_whole {
            errors = all.errors.finish().into_iter().chain(missing).collect();
        }
        let is_sound = errors.is_empty() && is_whole;
        errors.into_iter().for_each(|error| self.report(error));
        is_sound.then_some(all.program)
    }

    /// Looks at the form of one file, and follows none of its references.
    pub fn check_syntax(&mut self, path: &Path) {
        let Some(mut tokens) = self.read_file(path, None) else { return };
        let mut all = Declarations::new();
        while all.next_include(&mut tokens).is_some() {}
        compile(&mut all, &self.limits);
        all.syntax_errors.into_iter().for_each(|error| self.report(error));
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        self.findings.finish()
    }

    /// The folder and the tokens of a file that this program does not have yet.
    fn open(
        &mut self,
        folder: &Path,
        name: &str,
        place: Option<Span>,
        seen: &mut HashSet<PathBuf>,
        all: &mut Declarations,
    ) -> Option<(PathBuf, Tokens)> {
        let Some(found) = locate(&*self.files, &[folder], name) else {
            all.syntax_errors.push(missing_file(&*self.files, &[folder], name).at(place));
            return None;
        };
        found.warning.into_iter().for_each(|warning| self.report(warning.at(place)));
        seen.insert(found.identity.clone()).then_some(())?;
        if !self.read.contains_key(&found.identity) {
            let tokens = self.read_file(&found.path, place);
            self.read.insert(found.identity.clone(), tokens);
        }
        let tokens = self.read.get(&found.identity)?.clone()?;
        Some((found.path.parent().unwrap_or(Path::new("")).to_owned(), tokens))
    }

    fn read_file(&mut self, path: &Path, place: Option<Span>) -> Option<Tokens> {
        let tokens = self.sources.with(|sources| {
            let file = sources.load(&*self.files, path, &self.limits).map_err(|error| error.at(place))?;
            Tokens::new(sources.text(file), file)
        });
        tokens.map_err(|error| self.report(*error)).ok()
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        // Several procedures that an environment requires may be missing at one place.
        let subject = diagnostic.message.bytes().map(u64::from).fold(0, conatus_kr_prolog::hashing::mix);
        self.findings.add_about(subject, diagnostic, |it| it);
    }
}

impl std::fmt::Debug for Loader {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Loader").finish_non_exhaustive()
    }
}
