//! AgentSpeak and its project files.

mod completion;
mod file;
mod highlights;
mod names;

use std::cell::OnceCell;
use std::path::Path;

use conatus_source::{Diagnostic, FileId, Sources, Span};

use self::file::File;
use crate::plain::Check;
use crate::{Analysis, Completion, Highlight, Item, Kind, Language, Target};

pub fn language(check: Check) -> Language {
    Language {
        suffixes: &[("mas2j", Kind::System), ("asl", Kind::Program)],
        analyse: Box::new(move |files, root| Box::new(Loaded::new(check(files, root)))),
    }
}

struct Loaded {
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    files: OnceCell<Vec<File>>,
}

impl Loaded {
    /// The files of other languages are left to those, so the rest are numbered anew.
    fn new((diagnostics, all): (Vec<Diagnostic>, Sources)) -> Loaded {
        let mut sources = Sources::new();
        let is_own = |id| ["asl", "mas2j"].iter().any(|suffix| has_suffix(all.path(id), suffix));
        let ids: Vec<_> = all.ids().map(|id| is_own(id).then(|| sources.add(all.path(id), all.text(id)))).collect();
        let moved = |span: Span| Some(Span { file: (*ids.get(span.file.0 as usize)?)?, ..span });
        let keep = |mut diagnostic: Diagnostic| {
            if let Some(span) = &mut diagnostic.span {
                *span = moved(*span)?;
            }
            diagnostic.labels.retain_mut(|label| moved(label.span).map(|span| label.span = span).is_some());
            Some(diagnostic)
        };
        Loaded { diagnostics: diagnostics.into_iter().filter_map(keep).collect(), sources, files: OnceCell::new() }
    }

    fn files(&self) -> &[File] {
        self.files.get_or_init(|| self.sources.ids().map(|id| File::new(&self.sources, id)).collect())
    }

    fn file(&self, id: FileId) -> Option<&File> {
        self.files().get(id.0 as usize)
    }

    /// The text of a program. A project file has tokens of its own.
    fn program_text(&self, id: FileId) -> Option<&str> {
        has_suffix(self.sources.path(id), "asl").then(|| self.sources.text(id))
    }
}

impl Analysis for Loaded {
    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn outline(&self, file: FileId) -> Vec<Item> {
        self.file(file).map(|file| file.outline.clone()).unwrap_or_default()
    }

    fn find(&self, cursor: Span, target: Target) -> Vec<Span> {
        names::find(self, cursor, target)
    }

    fn complete(&self, cursor: Span) -> Vec<Completion> {
        self.program_text(cursor.file).map(|text| completion::complete(self, text, cursor)).unwrap_or_default()
    }

    fn highlights(&self, id: FileId) -> Vec<Highlight> {
        let program = self.file(id).zip(self.program_text(id));
        program.map(|(file, text)| highlights::highlights(file, text, id)).unwrap_or_default()
    }
}

fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(suffix))
}

fn holds(span: Span, cursor: Span) -> bool {
    span.start <= cursor.start && cursor.start <= span.end
}
