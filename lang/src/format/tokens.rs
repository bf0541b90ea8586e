//! The tokens of a file that has been parsed without errors.

use std::ops::Range;

use conatus_kr_prolog::syntax::{Dialect, TokenKind, scan};
use conatus_source::{Span, is_layout};

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub kind: TokenKind,
    pub dialect: Dialect,
    pub start: usize,
    /// The index of the bracket that closes this one. Any other token has its own index.
    pub partner: usize,
}

impl Token<'_> {
    pub fn end(self) -> usize {
        self.start + self.text.len()
    }

    pub fn opens(self) -> bool {
        matches!(self.text, "(" | "[" | "{")
    }

    pub fn closes(self) -> bool {
        matches!(self.text, ")" | "]" | "}")
    }
}

/// Cuts a text from front to back. Only the parser can tell its comments, dialects and file names, so it is told them.
pub struct Cutter<'a> {
    text: &'a str,
    comments: &'a [Span],
    at: usize,
    tokens: Vec<Token<'a>>,
    open: Vec<usize>,
}

impl<'a> Cutter<'a> {
    pub fn new(text: &'a str, comments: &'a [Span]) -> Self {
        Self { text, comments, at: 0, tokens: vec![], open: vec![] }
    }

    pub fn cut_until(&mut self, end: usize, dialect: Dialect) {
        while self.at < end {
            let rest = self.text[self.at..].trim_start_matches(is_layout);
            let start = self.text.len() - rest.len();
            if start >= end {
                return;
            }
            while self.comments.first().is_some_and(|comment| comment.range().start < start) {
                self.comments = &self.comments[1..];
            }
            if let Some(comment) = self.comments.first().filter(|comment| comment.range().start == start) {
                self.at = comment.range().end;
                continue;
            }
            let (kind, length) = if rest.starts_with("//") { (TokenKind::Symbol, 2) } else { scan(rest, dialect) };
            self.push(start..start + length, kind, dialect);
        }
    }

    /// Cuts up to a name, which is one token whatever it holds.
    pub fn cut_name(&mut self, name: Range<usize>) {
        self.cut_until(name.start, Dialect::Agent);
        self.push(name, TokenKind::Name, Dialect::Agent);
    }

    /// The last token is the end of the file.
    pub fn finish(mut self, dialect: Dialect) -> Vec<Token<'a>> {
        let end = self.text.len();
        self.cut_until(end, dialect);
        self.push(end..end, TokenKind::EndOfFile, dialect);
        self.tokens
    }

    fn push(&mut self, range: Range<usize>, kind: TokenKind, dialect: Dialect) {
        let index = self.tokens.len();
        let token = Token { start: range.start, text: &self.text[range], kind, dialect, partner: index };
        if token.opens() {
            self.open.push(index);
        } else if token.closes()
            && let Some(opening) = self.open.pop()
        {
            self.tokens[opening].partner = index;
        }
        self.at = token.end();
        self.tokens.push(token);
    }
}
