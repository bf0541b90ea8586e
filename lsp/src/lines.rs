//! Between offsets in decoded text and an editor's positions, which count UTF-16 units in the text before decoding.

use conatus_source::{Span, decode};
use lsp_types::{Position, Range};

#[derive(Debug)]
pub(crate) struct Lines {
    /// Ascending in both offset and position. The first starts the text.
    runs: Vec<Run>,
    pub(crate) line_end: &'static str,
}

/// ASCII characters within a line, along which offsets and columns advance together.
#[derive(Clone, Copy, Debug, Default)]
struct Run {
    offset: u32,
    position: Position,
    length: u32,
}

impl Lines {
    pub(crate) fn new(shown: &str) -> Self {
        let (mut runs, mut run) = (vec![], Run::default());
        let mut characters = shown.chars().peekable();
        while let Some(character) = characters.next() {
            let Position { line, character: column } = run.position;
            let (width, position) = match character {
                '\r' | '\n' => {
                    characters.next_if(|&next| character == '\r' && next == '\n');
                    (1, Position::new(line + 1, 0))
                }
                _ if character.is_ascii() => {
                    run.length += 1;
                    continue;
                }
                _ => {
                    (decoded_width(character), Position::new(line, column + run.length + character.len_utf16() as u32))
                }
            };
            runs.push(run);
            run = Run { offset: run.offset + run.length + width, position, length: 0 };
        }
        runs.push(run);
        Lines { runs, line_end: if shown.contains("\r\n") { "\r\n" } else { "\n" } }
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end.max(span.start)))
    }

    /// A position past the end of its line or of the text stands for that end.
    pub(crate) fn offset(&self, position: Position) -> u32 {
        let run = self.runs[self.runs.partition_point(|run| run.position <= position) - 1];
        let is_on_line = run.position.line == position.line;
        run.offset + if is_on_line { run.length.min(position.character - run.position.character) } else { run.length }
    }

    fn position(&self, offset: u32) -> Position {
        let run = self.runs[self.runs.partition_point(|run| run.offset <= offset) - 1];
        Position::new(run.position.line, run.position.character + run.length.min(offset - run.offset))
    }
}

/// The decoder drops or replaces some spaces and marks. Asking it keeps the two in step.
fn decoded_width(character: char) -> u32 {
    if !character.is_whitespace() && character != '\u{FEFF}' {
        return character.len_utf8() as u32;
    }
    decode(character.encode_utf8(&mut [0; 4]).as_bytes()).map_or(0, |text| text.len() as u32)
}
