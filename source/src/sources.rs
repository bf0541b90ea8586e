//! The texts that were read, and positions in them.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::{Diagnostic, FileId, Files, Limit, Limits, Span, decode, missing_file, printable, reason};

/// The decoded text and the path of each file. A clone shares the texts.
///
/// A span that lies in no file, or outside its file, is taken as the nearest place that exists.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<Source>>,
}

#[derive(Debug)]
struct Source {
    path: PathBuf,
    text: Arc<str>,
    /// Built on demand, because most runs never show a position.
    line_starts: OnceLock<Vec<u32>>,
}

/// A line and a column, both counted from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// Spans hold 32 bits, and decoding can triple the length of a file.
const LARGEST_FILE: u64 = u32::MAX as u64 / 3;

impl Sources {
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads and decodes a file. The caller adds to an error the place that names the file.
    pub fn load(&mut self, files: &dyn Files, path: &Path, limits: &Limits) -> Result<FileId, Diagnostic> {
        self.load_with_bytes(files, path, limits).map(|(file, _)| file)
    }

    /// Like [`Self::load`], for a caller that will write the file back.
    pub fn load_with_bytes(
        &mut self,
        files: &dyn Files,
        path: &Path,
        limits: &Limits,
    ) -> Result<(FileId, Vec<u8>), Diagnostic> {
        let shown = path.display();
        let unreadable = |why: &str| Diagnostic::error("unreadable-file", format!("cannot read `{shown}`: {why}"));
        let bytes = files.read(path, limits.file_size.min(LARGEST_FILE)).map_err(|error| match error.kind() {
            ErrorKind::NotFound => missing_file(files, &[Path::new("")], &path.to_string_lossy()),
            ErrorKind::FileTooLarge if limits.file_size > LARGEST_FILE => unreadable("it is too large"),
            ErrorKind::FileTooLarge => {
                let error = limits.exceeded(Limit::FileSize);
                Diagnostic { message: format!("cannot read `{shown}`: {}", error.message), ..error }
            }
            ErrorKind::IsADirectory => unreadable("it is a folder").hint("name a file inside it"),
            ErrorKind::PermissionDenied => unreadable("permission is denied"),
            _ => unreadable(&reason(&error)),
        })?;
        let text = decode(&bytes).map_err(|wrong| {
            Diagnostic::error("wrong-kind-of-file", format!("`{shown}` is {}, not a program", wrong.kind))
                .hint(wrong.advice)
        })?;
        Ok((self.add(path, text), bytes))
    }

    /// Adds text that is already decoded.
    pub fn add(&mut self, path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> FileId {
        self.files.push(Arc::new(Source { path: path.into(), text: text.into(), line_starts: OnceLock::new() }));
        FileId(self.files.len() as u32 - 1)
    }

    /// Adds the files that a later state of the same sources has beyond these.
    pub fn catch_up(&mut self, later: &Sources) {
        self.files.extend_from_slice(later.files.get(self.files.len()..).unwrap_or_default());
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    pub fn contains(&self, file: FileId) -> bool {
        self.source(file).is_some()
    }

    pub fn path(&self, file: FileId) -> &Path {
        self.source(file).map_or(Path::new("<built-in>"), |source| &source.path)
    }

    pub fn text(&self, file: FileId) -> &str {
        self.source(file).map_or("", |source| &source.text)
    }

    /// The text that a span covers.
    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[self.clamp(span).range()]
    }

    /// Where a span starts.
    pub fn position(&self, span: Span) -> Position {
        let start = self.clamp(span).start as usize;
        let (line, line_start) = self.line_at(span.file, start);
        Position { line: line as u32, column: self.text(span.file)[line_start..start].chars().count() as u32 + 1 }
    }

    /// Where a span starts, as `path:line:column`.
    pub fn location(&self, span: Span) -> String {
        let Position { line, column } = self.position(span);
        format!("{}:{line}:{column}", printable(&self.path(span.file).to_string_lossy()))
    }

    /// The number and the start of the line that holds an offset.
    pub(crate) fn line_at(&self, file: FileId, offset: usize) -> (usize, usize) {
        let Some(source) = self.source(file) else { return (1, 0) };
        let starts = source.line_starts.get_or_init(|| {
            [0].into_iter().chain(source.text.match_indices('\n').map(|(end, _)| end as u32 + 1)).collect()
        });
        let line = starts.partition_point(|&start| start as usize <= offset);
        (line, starts[line - 1] as usize)
    }

    pub(crate) fn clamp(&self, span: Span) -> Span {
        let text = self.text(span.file);
        let start = text.floor_char_boundary(span.start as usize);
        Span::new(span.file, start..text.floor_char_boundary(span.end as usize).max(start))
    }

    fn source(&self, file: FileId) -> Option<&Source> {
        self.files.get(file.0 as usize).map(Arc::as_ref)
    }
}
