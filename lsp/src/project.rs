//! One analysis, with the means to turn its spans into the protocol's places.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use conatus_source::{FileId, Span};
use lsp_types::{Location, Position, Range, TextEdit, Uri};

use crate::lines::Lines;
use crate::overlay::{Buffers, Overlay, identity};
use crate::{Analysis, Edit, Language, uri};

/// A system, or a program that nothing else reaches, as it was at one moment.
pub(crate) struct Project {
    pub(crate) root: PathBuf,
    pub(crate) analysis: Box<dyn Analysis>,
    pub(crate) overlay: Arc<Overlay>,
    files: Vec<File>,
    by_identity: HashMap<PathBuf, FileId>,
}

struct File {
    identity: PathBuf,
    uri: Option<Uri>,
    lines: OnceCell<Lines>,
}

impl Project {
    pub(crate) fn new(root: &Path, language: &Language, buffers: &Buffers) -> Self {
        let overlay = Arc::new(Overlay::new(buffers));
        let analysis = (language.analyse)(overlay.clone(), root);
        let sources = analysis.sources();
        let file = |id| {
            let identity = identity(sources.path(id));
            let uri = buffers.get(&identity).map(|buffer| buffer.uri.clone()).or_else(|| uri::from_path(&identity));
            File { identity, uri, lines: OnceCell::new() }
        };
        let files: Vec<_> = sources.ids().map(file).collect();
        let by_identity = files.iter().map(|file| file.identity.clone()).zip(sources.ids()).collect();
        Project { root: root.to_owned(), analysis, overlay, files, by_identity }
    }

    pub(crate) fn size(&self) -> usize {
        self.files.len()
    }

    pub(crate) fn file(&self, identity: &Path) -> Option<FileId> {
        self.by_identity.get(identity).copied()
    }

    pub(crate) fn path(&self, file: FileId) -> Option<&Path> {
        Some(&self.files.get(file.0 as usize)?.identity)
    }

    pub(crate) fn cursor(&self, file: FileId, position: Position) -> Option<Span> {
        let offset = self.lines(file)?.offset(position);
        Some(Span { file, start: offset, end: offset })
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        self.lines(span.file).map(|lines| lines.range(span)).unwrap_or_default()
    }

    pub(crate) fn location(&self, span: Span) -> Option<Location> {
        Some(Location::new(self.files.get(span.file.0 as usize)?.uri.clone()?, self.range(span)))
    }

    /// The new text gets the line ends that the file has.
    pub(crate) fn edit(&self, edit: &Edit) -> TextEdit {
        let line_end = self.lines(edit.span.file).map_or("\n", |lines| lines.line_end);
        TextEdit::new(self.range(edit.span), edit.text.replace('\n', line_end))
    }

    fn lines(&self, file: FileId) -> Option<&Lines> {
        let lines = &self.files.get(file.0 as usize)?.lines;
        Some(lines.get_or_init(|| Lines::new(&self.overlay.shown(self.analysis.sources().path(file)))))
    }
}
