//! Diagnostics in the form that people read.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Diagnostic, Sources, Span, printable};

/// A longer line is shown only around its mark.
const WIDEST_LINE: usize = 160;
/// The bytes kept on each side of the mark in such a line.
const CONTEXT: usize = 40;
const LONGEST_MESSAGE: usize = 600;
const MOST_LABELS: usize = 12;
/// Marks this many lines apart share a snippet, with the lines between them.
const NEARBY: usize = 3;
/// The renderer appends a line and a column that it counts within the excerpt. They are cut off after this mark, which
/// [`printable`] never lets through.
const END_OF_LOCATION: char = '\u{FDD0}';

/// A place to underline, within one line.
struct Mark {
    span: Span,
    line: usize,
    /// The part of the line to show.
    shown: Range<usize>,
    whole_line: bool,
    label: Option<String>,
}

impl Sources {
    /// The message with its marked source and hints. It does not end in a line break.
    pub fn render(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(brief(&diagnostic.message)).id(diagnostic.code));
        let labels = diagnostic.labels.iter().take(MOST_LABELS).map(|label| (label.span, Some(brief(&label.message))));
        let places = diagnostic.span.map(|span| (span, None)).into_iter().chain(labels);
        let marks: Vec<_> =
            places.filter(|(span, _)| self.contains(span.file)).map(|(span, label)| self.mark(span, label)).collect();
        for marks in marks.chunk_by(|left, right| self.are_near(left, right)) {
            group = self.add_snippet(group, marks);
        }
        if let more @ 1.. = diagnostic.labels.len().saturating_sub(MOST_LABELS) {
            group = group.element(Level::NOTE.message(format!("and {more} more places")));
        }
        let hints = diagnostic.hints.iter().map(|hint| Level::HELP.with_name("hint").message(brief(hint)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let rendered = renderer.term_width(2 * WIDEST_LINE).render(&[group.elements(hints)]);
        let mut pieces = rendered.split(END_OF_LOCATION);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces
            .fold(first, |all, piece| all + piece.trim_start_matches(|next: char| next == ':' || next.is_ascii_digit()))
    }

    fn mark(&self, span: Span, label: Option<String>) -> Mark {
        let text = self.text(span.file);
        let Range { start, end } = self.clamp(span).range();
        let (line, line_start) = self.line_at(span.file, start);
        let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
        let whole_line = text[line_start..line_end].chars().nth(WIDEST_LINE).is_none();
        let mut end = end.min(line_end);
        let mut shown = line_start..line_end;
        if !whole_line {
            end = text.floor_char_boundary(end.min(start + CONTEXT));
            shown.start = text.floor_char_boundary(start.saturating_sub(CONTEXT)).max(line_start);
            shown.end = text.floor_char_boundary(end + CONTEXT).min(line_end);
        }
        Mark { span: Span::new(span.file, start..end), line, shown, whole_line, label }
    }

    fn are_near(&self, left: &Mark, right: &Mark) -> bool {
        let extent = left.shown.end.max(right.shown.end) - left.shown.start.min(right.shown.start);
        left.span.file == right.span.file
            && left.whole_line
            && right.whole_line
            && left.line.abs_diff(right.line) <= NEARBY
            && extent <= (NEARBY + 1) * WIDEST_LINE
    }

    fn add_snippet<'a>(&self, group: Group<'a>, marks: &'a [Mark]) -> Group<'a> {
        let Some(top) = marks.iter().min_by_key(|mark| mark.line) else { return group };
        let (file, start) = (top.span.file, top.shown.start);
        let end = marks.iter().map(|mark| mark.shown.end).fold(start, usize::max);
        let text = self.text(file);
        let before = if start == 0 || text[..start].ends_with('\n') { "" } else { "..." };
        let after = if end == text.len() || text[end..].starts_with('\n') { "" } else { "..." };
        let up_to = |offset: usize| {
            let lines: Vec<_> = text[start..offset].split('\n').map(printable).collect();
            format!("{before}{}", lines.join("\n"))
        };
        let annotations = marks.iter().map(|mark| {
            let kind = if mark.label.is_none() { AnnotationKind::Primary } else { AnnotationKind::Context };
            let range = mark.span.range();
            kind.span(up_to(range.start).len()..up_to(range.end).len()).label(mark.label.as_deref())
        });
        let snippet = Snippet::source(up_to(end) + after).line_start(top.line).fold(false).annotations(annotations);
        group.element(snippet.path(format!("{}{END_OF_LOCATION}", self.location(marks[0].span))))
    }
}

/// Messages quote names and terms, which may be of any length and hold any character.
fn brief(message: &str) -> String {
    let end = message.floor_char_boundary(LONGEST_MESSAGE);
    format!("{}{}", printable(&message[..end]), if end < message.len() { "..." } else { "" })
}
