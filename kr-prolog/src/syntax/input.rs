//! The input of the nom parsers: a cursor that stands on a token.

use std::borrow::Cow;
use std::cell::{Ref, RefCell};
use std::collections::HashSet;

use conatus_source::{Diagnostic, FileId, Limit, Limits, Span};

use super::token::{layout, scan};
use super::{Dialect, Operator, Operators, Parsed, SyntaxError, TokenKind, literal};
use crate::Symbol;
use crate::deep;

/// A place in a file, with the token that starts there. Keeping a copy is all that looking ahead takes.
///
/// Tokens are cut on demand, because one file changes [`Dialect`] from section to section.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub reader: &'a Reader<'a>,
    pub kind: TokenKind,
    pub dialect: Dialect,
    start: u32,
    end: u32,
    previous_end: u32,
    depth: u32,
    /// Whether a `//` after an operand is an operator, and not a comment.
    divides: bool,
}

/// What the parsers of one file share: its text, its operators, and the comments and errors met so far.
#[derive(Debug)]
pub struct Reader<'a> {
    text: &'a str,
    file: FileId,
    limits: Limits,
    heading: Option<HeadingLength>,
    operators: RefCell<Cow<'static, Operators>>,
    comments: RefCell<Vec<Span>>,
    diagnostics: RefCell<Vec<Diagnostic>>,
    reported: RefCell<HashSet<Option<u32>, ahash::RandomState>>,
}

/// Gives the length of the section heading that a text starts with.
type HeadingLength = fn(&str, Dialect) -> Option<usize>;

/// Nobody reads more errors than this from one file.
const MOST_DIAGNOSTICS: usize = 50;

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, file: FileId, limits: &Limits) -> Self {
        Self {
            text,
            file,
            limits: *limits,
            heading: None,
            operators: RefCell::new(Cow::Borrowed(Operators::standard())),
            comments: RefCell::default(),
            diagnostics: RefCell::default(),
            reported: RefCell::default(),
        }
    }

    /// Makes each section heading one token, at which every parser stops.
    pub fn with_headings(self, heading: HeadingLength) -> Self {
        Self { heading: Some(heading), ..self }
    }

    pub(super) fn with_operators(self, operators: Operators) -> Self {
        Self { operators: RefCell::new(Cow::Owned(operators)), ..self }
    }

    pub fn start(&'a self, dialect: Dialect) -> Input<'a> {
        Input {
            reader: self,
            kind: TokenKind::FullStop,
            dialect,
            start: 0,
            end: 0,
            previous_end: 0,
            depth: 0,
            divides: false,
        }
        .advance()
    }

    pub fn limits(&self) -> &Limits {
        &self.limits
    }

    pub fn slice(&self, span: Span) -> &'a str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// Records a diagnostic, unless one starts at the same place: that would be an echo of it.
    pub fn report(&self, diagnostic: Diagnostic) {
        let mut diagnostics = self.diagnostics.borrow_mut();
        // Warnings alone must never add up to the error that there are too many.
        if !diagnostic.is_error() && diagnostics.len() >= MOST_DIAGNOSTICS / 2 {
            return;
        }
        if diagnostics.len() > MOST_DIAGNOSTICS
            || !self.reported.borrow_mut().insert(diagnostic.span.map(|at| at.start))
        {
            return;
        }
        let last =
            Diagnostic::error("too-many-errors", "further errors in this file are not shown").at(diagnostic.span);
        let full = diagnostics.len() == MOST_DIAGNOSTICS;
        diagnostics.push(if full { last } else { diagnostic });
    }

    /// Whether no more diagnostics are recorded, so that recovering from errors is wasted work.
    pub fn has_given_up(&self) -> bool {
        self.diagnostics.borrow().len() > MOST_DIAGNOSTICS
    }

    /// The comments and the diagnostics, each in the order of the text.
    pub fn finish(&self) -> (Vec<Span>, Vec<Diagnostic>) {
        let mut diagnostics = self.diagnostics.take();
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        (self.comments.take(), diagnostics)
    }

    pub(super) fn comments(&self) -> Ref<'_, Vec<Span>> {
        self.comments.borrow()
    }

    pub(super) fn has_headings(&self) -> bool {
        self.heading.is_some()
    }

    /// Whether what stands before this offset on its line could be the end of an arithmetic operand.
    pub(super) fn follows_operand(&self, offset: u32) -> bool {
        let before = self.text[..offset as usize].trim_end_matches([' ', '\t']);
        before.ends_with(|last: char| last.is_alphanumeric() || matches!(last, '_' | ')'))
    }

    /// Exchanges the comments that one reading of a clause has met for those of another.
    pub(super) fn replace_comments_after(&self, offset: u32, others: Vec<Span>) -> Vec<Span> {
        let mut comments = self.comments.borrow_mut();
        let first = comments.partition_point(|comment| comment.start < offset);
        comments.splice(first.., others).collect()
    }

    pub(super) fn define(&self, name: Symbol, operator: Operator) {
        self.operators.borrow_mut().to_mut().define(name, operator);
    }

    /// Looking ahead passes a comment more than once.
    fn note_comment(&self, span: Span) {
        let mut comments = self.comments.borrow_mut();
        if comments.last().is_none_or(|last| last.end <= span.start) {
            comments.push(span);
        }
    }
}

impl<'a> Input<'a> {
    /// The input at the next token.
    pub fn advance(self) -> Self {
        self.resume_at(self.end as usize)
    }

    /// The input after the first `length` bytes of [`Self::rest`], whatever tokens they hold.
    pub fn skip_bytes(self, length: usize) -> Self {
        self.resume_at(self.start as usize + length)
    }

    /// The same place, cut into tokens in another way.
    pub fn in_dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }.resume_at(self.previous_end as usize)
    }

    /// The input at the first token that satisfies `stop`, or else at the end of the section.
    pub fn skip_until(mut self, mut stop: impl FnMut(Self) -> bool) -> Self {
        while !self.ends_section() && !stop(self) {
            self = self.advance();
        }
        self
    }

    /// The token as written.
    pub fn text(self) -> &'a str {
        &self.reader.text[self.start as usize..self.end as usize]
    }

    /// The token without its quotes and escapes.
    pub fn unquoted(self) -> Cow<'a, str> {
        if self.kind == TokenKind::Quoted { literal::unquote(self.text()) } else { self.text().into() }
    }

    /// The text from this token to the end of the file.
    pub fn rest(self) -> &'a str {
        &self.reader.text[self.start as usize..]
    }

    #[inline]
    pub fn is(self, text: &str) -> bool {
        &self.reader.text.as_bytes()[self.start as usize..self.end as usize] == text.as_bytes()
    }

    /// The input after this token, if it is `text`.
    #[inline]
    pub fn after(self, text: &str) -> Option<Self> {
        self.is(text).then(|| self.advance())
    }

    pub fn span(self) -> Span {
        Span { file: self.reader.file, start: self.start, end: self.end }
    }

    /// From this token to the last one before `rest`.
    pub fn span_to(self, rest: Self) -> Span {
        Span { end: rest.previous_end.max(self.start), ..self.span() }
    }

    /// The empty span at the end of the previous token.
    pub fn gap(self) -> Span {
        Span { file: self.reader.file, start: self.previous_end, end: self.previous_end }
    }

    /// The text up to the end of the previous token.
    pub fn before(self) -> &'a str {
        &self.reader.text[..self.previous_end as usize]
    }

    pub fn is_past(self, other: Self) -> bool {
        self.start > other.start
    }

    pub fn touches_previous(self) -> bool {
        self.previous_end == self.start
    }

    pub fn starts_line(self) -> bool {
        self.previous_end == 0 || self.reader.text[self.previous_end as usize..self.start as usize].contains('\n')
    }

    pub fn ends_section(self) -> bool {
        matches!(self.kind, TokenKind::Heading | TokenKind::EndOfFile)
    }

    /// Runs a parser one level deeper. All recursion goes through here, which bounds it and gives it stack.
    pub fn nested<T>(self, parser: impl FnOnce(Self) -> Parsed<'a, T>) -> Parsed<'a, T> {
        if u64::from(self.depth) >= self.reader.limits.nesting {
            return Err(self.fail(self.reader.limits.exceeded(Limit::Nesting).at(self.span())));
        }
        let (rest, value) = deep(|| parser(Self { depth: self.depth + 1, ..self }))?;
        Ok((Self { depth: self.depth, ..rest }, value))
    }

    pub(super) fn operators<T>(self, look_up: impl FnOnce(&Operators) -> T) -> T {
        match self.dialect {
            Dialect::Prolog => look_up(&self.reader.operators.borrow()),
            Dialect::Agent => look_up(Operators::agent()),
        }
    }

    /// The input with only the first `length` bytes of this token as its token.
    pub(super) fn shortened(self, length: usize) -> Self {
        Self { end: self.start + length as u32, ..self }
    }

    pub(super) fn dividing(self, divides: bool) -> Self {
        Self { divides, ..self }
    }

    fn resume_at(self, offset: usize) -> Self {
        let reader = self.reader;
        let mut rest = &reader.text[offset..];
        if self.divides
            && let Some(after) = rest.trim_start_matches([' ', '\t']).strip_prefix("//")
            && reader.follows_operand(offset as u32)
            && after
                .trim_start_matches([' ', '\t'])
                .starts_with(|next: char| next.is_alphanumeric() || "_(-".contains(next))
        {
            let end = (reader.text.len() - after.len()) as u32;
            return Self { kind: TokenKind::Symbol, start: end - 2, end, previous_end: offset as u32, ..self };
        }
        let start = loop {
            let comment;
            (rest, comment) = layout(rest);
            let end = reader.text.len() - rest.len();
            let Some(comment) = comment else { break end };
            reader.note_comment(Span::new(reader.file, end - comment.len()..end));
        };
        let (kind, length) = scan(rest, self.dialect);
        let next =
            Self { kind, start: start as u32, end: (start + length) as u32, previous_end: offset as u32, ..self };
        if let (TokenKind::Name | TokenKind::Variable, Some(heading)) = (kind, reader.heading)
            && let Some(length) = heading(rest, self.dialect)
            // Inside a clause, `Goals:X` is a term.
            && (self.dialect == Dialect::Agent || next.starts_line() || next.before().ends_with(['.', ':']))
        {
            return Self { kind: TokenKind::Heading, ..next.shortened(length) };
        }
        next
    }
}

/// Parses the token `text`. The error says that `expected` is missing.
pub fn token<'a>(text: &'static str, expected: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, ()> {
    move |input| input.after(text).map(|rest| (rest, ())).ok_or_else(|| input.missing(expected))
}

/// Parses the bracket `text` that closes the one at `opening`.
pub fn closing<'a>(
    opening: Input<'a>,
    text: &'static str,
    expected: &'static str,
) -> impl Fn(Input<'a>) -> Parsed<'a, ()> {
    move |input| token(text, expected)(input).map_err(|error| error.map(|error| error.opened_at(opening.span())))
}

/// Parses one or more items with one of the `separators` between them.
pub fn separated<'a, T>(
    separators: &'static [&'static str],
    mut item: impl nom::Parser<Input<'a>, Output = T, Error = SyntaxError<'a>>,
) -> impl FnMut(Input<'a>) -> Parsed<'a, Vec<T>> {
    move |input| {
        let (mut input, first) = item.parse(input)?;
        let mut items = vec![first];
        while separators.iter().any(|separator| input.is(separator)) {
            let (rest, next) = item.parse(input.advance())?;
            items.push(next);
            input = rest;
        }
        Ok((input, items))
    }
}
