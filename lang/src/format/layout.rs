//! A cursor that passes each token and each comment to the printer once, in the order of the text.

use std::ops::Range;

use conatus_source::Span;

use super::printer::{Piece, When, print};
use super::tokens::Token;

/// The indentation of what stands inside a section, a block or a clause.
pub const INDENT: usize = 2;

/// The indentation of a continued line, which must not look like the start of a block.
pub const CONTINUED: usize = 4;

pub struct Layout<'a> {
    text: &'a str,
    pub tokens: Vec<Token<'a>>,
    /// The index of the next token.
    pub at: usize,
    comments: &'a [Span],
    /// Where the latest token or comment ends.
    passed: usize,
    pieces: Vec<Piece<'a>>,
}

/// What stands between two tokens. A comment can break the line in any of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Tight,
    Space,
    /// A space, or a line break if what follows does not fit.
    Fill,
    /// Likewise, without the space.
    TightFill,
    /// A space, or a line break if the group is broken.
    Line,
    /// Likewise, without the space.
    TightLine,
    Newline,
}

/// Whether a gap has a blank line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Blank {
    Never,
    AsWritten,
    Always,
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a str, tokens: Vec<Token<'a>>, comments: &'a [Span]) -> Self {
        Self { text, tokens, at: 0, comments, passed: 0, pieces: vec![] }
    }

    pub fn finish(mut self) -> String {
        self.comment_lines(self.text.len(), 0, Blank::AsWritten);
        print(&self.pieces)
    }

    pub fn next(&self) -> Token<'a> {
        self.tokens[self.at]
    }

    /// The index of the end of the file.
    pub fn last(&self) -> usize {
        self.tokens.len() - 1
    }

    /// The index of the first token that starts at this offset or later.
    pub fn index(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.start < offset as usize)
    }

    pub fn starts_line(&self, index: usize) -> bool {
        index > 0 && self.text[self.tokens[index - 1].end()..self.tokens[index].start].contains('\n')
    }

    pub fn has_comment(&self) -> bool {
        self.comments_before(self.next().start).next().is_some()
    }

    /// The gap between the items that start at these tokens. What its author has spread over lines stays so.
    pub fn line_as_written(&self, mut starts: impl Iterator<Item = usize>) -> Gap {
        if starts.any(|start| self.starts_line(start)) { Gap::Newline } else { Gap::Line }
    }

    pub fn push(&mut self, piece: Piece<'a>) {
        self.pieces.push(piece);
    }

    pub fn group(&mut self, contents: impl FnOnce(&mut Self)) {
        self.push(Piece::Open);
        contents(self);
        self.push(Piece::Close);
    }

    pub fn token(&mut self) {
        if self.at < self.last() {
            let token = self.next();
            self.push(Piece::Text(token.text));
            (self.at, self.passed) = (self.at + 1, token.end());
        }
    }

    /// Passes the next token after a gap, if it is `text`.
    pub fn optional(&mut self, gap: Gap, text: &str) {
        if self.next().text == text {
            self.gap(gap, 0);
            self.token();
        }
    }

    pub fn gap(&mut self, gap: Gap, indent: usize) {
        self.separate(gap, indent, Blank::Never);
    }

    /// A gap that keeps a blank line.
    pub fn gap_between_items(&mut self, gap: Gap, indent: usize) {
        self.separate(gap, indent, Blank::AsWritten);
    }

    /// The gap before a closing bracket, whose comments belong inside.
    pub fn closing_gap(&mut self, gap: Gap, inner: usize) {
        let is_broken = self.comment_lines(self.next().start, inner, Blank::AsWritten).is_some();
        self.gap(if is_broken { Gap::Newline } else { gap }, 0);
    }

    /// The gap before a heading or the end of the file. Comments that are indented belong to the section above.
    pub fn end_section(&mut self) {
        let (mut from, mut end) = (self.passed, self.passed);
        let margin = |from: usize, to: usize| self.text[from..to].rsplit_once('\n').map(|(_, margin)| margin.len());
        let before = || self.comments_before(self.next().start);
        let heading = margin(before().last().map_or(from, |last| last.end), self.next().start);
        let heading = heading.filter(|_| self.at < self.last()).unwrap_or(0);
        let mut is_inside = true;
        for comment in before() {
            is_inside = margin(from, comment.start).map_or(is_inside, |margin| margin > heading);
            from = comment.end;
            end = if is_inside { from } else { end };
        }
        self.comment_lines(end, INDENT, Blank::AsWritten);
    }

    pub fn gap_before_heading(&mut self) {
        self.separate(Gap::Newline, 0, if self.at == 0 { Blank::AsWritten } else { Blank::Always });
    }

    fn separate(&mut self, gap: Gap, indent: usize, blank: Blank) {
        let next = self.next();
        // Comments on the line of the next token lead it, and the others have lines to end.
        let (mut from, mut end) = (self.passed, self.passed);
        for comment in self.comments_before(next.start).chain(std::iter::once(next.start..next.start)) {
            if self.text[comment.clone()].contains('\n') {
                end = comment.end;
            } else if self.text[from..comment.start].contains('\n') {
                end = from;
            }
            from = comment.end;
        }
        let after_comments = self.comment_lines(end, indent, blank);
        let leader = self.comments_before(next.start).next();
        let is_blank =
            self.is_blank(after_comments.unwrap_or(blank), leader.as_ref().map_or(next.start, |it| it.start));
        let follows_opening = self.at > 0 && self.tokens[self.at - 1].opens();
        let line = |when, spaced| Piece::Break { when, spaced, indent };
        match gap {
            _ if is_blank || after_comments.is_some() => self.newline(indent, is_blank),
            Gap::Tight if leader.is_none() || follows_opening => {}
            Gap::Tight | Gap::Space => self.push(Piece::Text(" ")),
            Gap::Fill | Gap::TightFill => self.push(line(When::Needed, gap == Gap::Fill)),
            Gap::Line | Gap::TightLine => self.push(line(When::GroupBreaks, gap == Gap::Line)),
            Gap::Newline => self.newline(indent, false),
        }
        while let Some(comment) = self.take_comment(next.start) {
            self.push(Piece::Text(&self.text[comment.clone()]));
            self.passed = comment.end;
            if gap != Gap::Tight || follows_opening || self.has_comment() {
                self.push(Piece::Text(" "));
            }
        }
    }

    /// Passes the comments before `end`, each on the line where it stood. If there are any, a line break must follow,
    /// and the result says whether with a blank line.
    fn comment_lines(&mut self, end: usize, indent: usize, mut blank: Blank) -> Option<Blank> {
        let mut any = false;
        while let Some(comment) = self.take_comment(end) {
            if self.passed == 0 || self.text[self.passed..comment.start].contains('\n') {
                self.newline(indent, self.is_blank(blank, comment.start));
                blank = Blank::AsWritten;
            } else {
                self.push(Piece::Comment(" "));
            }
            self.push(Piece::Comment(&self.text[comment.clone()]));
            (self.passed, any) = (comment.end, true);
        }
        any.then_some(blank)
    }

    fn newline(&mut self, indent: usize, is_blank: bool) {
        self.push(Piece::Break { when: When::Always, spaced: false, indent });
        if is_blank {
            self.push(Piece::BlankLine);
        }
    }

    fn is_blank(&self, blank: Blank, until: usize) -> bool {
        blank == Blank::Always
            || blank == Blank::AsWritten && self.text[self.passed..until].matches('\n').nth(1).is_some()
    }

    fn comments_before(&self, end: usize) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let passed = self.passed;
        let before = self.comments.iter().map(|comment| comment.range()).take_while(move |it| it.end <= end);
        before.filter(move |comment| comment.start >= passed)
    }

    fn take_comment(&mut self, end: usize) -> Option<Range<usize>> {
        // Looking ahead, the parser may have taken a part of a file's name for a comment.
        while self.comments.first().is_some_and(|comment| comment.range().start < self.passed) {
            self.comments = &self.comments[1..];
        }
        self.comments_before(end).next()
    }
}
