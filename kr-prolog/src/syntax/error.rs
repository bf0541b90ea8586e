//! Syntax errors, and their wording.

use conatus_source::{Diagnostic, Span, excerpt, stray_character};
use nom::error::{ErrorKind, ParseError};

use super::{Input, TokenKind};

/// The input that is left and the value that was parsed.
pub type Parsed<'a, T> = nom::IResult<Input<'a>, T, SyntaxError<'a>>;

/// Why a parser stopped. It is put into words only if it is reported.
#[derive(Debug)]
pub struct SyntaxError<'a> {
    pub at: Input<'a>,
    problem: Problem,
}

#[derive(Debug)]
enum Problem {
    /// The token cannot start what must come here.
    Expected(&'static str),
    /// What came before lacks its ending, so the fault may lie on an earlier line than the token.
    Missing {
        what: &'static str,
        opening: Option<Span>,
    },
    Other(Box<Diagnostic>),
}

impl<'a> Input<'a> {
    /// The error that this token does not start `what`.
    pub fn expected(self, what: &'static str) -> nom::Err<SyntaxError<'a>> {
        nom::Err::Error(SyntaxError { at: self, problem: Problem::Expected(what) })
    }

    /// The error that `what` should have followed the previous token.
    pub fn missing(self, what: &'static str) -> nom::Err<SyntaxError<'a>> {
        nom::Err::Error(SyntaxError { at: self, problem: Problem::Missing { what, opening: None } })
    }

    /// An error after which no other reading is tried.
    pub fn fail(self, diagnostic: Diagnostic) -> nom::Err<SyntaxError<'a>> {
        nom::Err::Failure(SyntaxError { at: self, problem: Problem::Other(Box::new(diagnostic)) })
    }

    /// The place and the wording of an error from a parser that started here.
    pub fn explain(self, error: nom::Err<SyntaxError<'a>>) -> (Self, Diagnostic) {
        match error {
            nom::Err::Error(error) | nom::Err::Failure(error) => (error.at, error.into_diagnostic()),
            nom::Err::Incomplete(_) => self.explain(self.expected("more text")),
        }
    }

    /// Reports an error from a parser that started here, and gives the place where it stopped.
    pub fn report(self, error: nom::Err<SyntaxError<'a>>) -> Self {
        let (at, diagnostic) = self.explain(error);
        self.reader.report(diagnostic);
        at
    }
}

impl SyntaxError<'_> {
    pub(super) fn opened_at(mut self, span: Span) -> Self {
        if let Problem::Missing { opening, .. } = &mut self.problem {
            *opening = Some(span);
        }
        self
    }

    fn into_diagnostic(self) -> Diagnostic {
        let at = self.at;
        let (what, belongs_before, opening) = match self.problem {
            Problem::Other(diagnostic) => return *diagnostic,
            Problem::Expected(what) => (what, false, None),
            Problem::Missing { what, opening } => (what, at.starts_line(), opening),
        };
        if let Some(diagnostic) = bad_token(at) {
            return diagnostic;
        }
        let found = match at.kind {
            TokenKind::EndOfFile => "the end of the file".to_owned(),
            TokenKind::Heading => format!("the heading `{}`", excerpt(at.text())),
            _ => format!("`{}`", excerpt(at.text())),
        };
        let points_back = (belongs_before || at.ends_section()) && !at.before().is_empty();
        let mut diagnostic = Diagnostic::error("syntax", format!("expected {what}, found {found}"))
            .at(if points_back { at.gap() } else { at.span() });
        if let Some(opening) = opening {
            diagnostic = diagnostic.label(opening, "this bracket is still open");
        }
        diagnostic.hints.extend(habit(at).map(String::from));
        diagnostic
    }
}

/// A token that is wrong wherever it stands explains the error better than what was expected.
fn bad_token(at: Input) -> Option<Diagnostic> {
    let opening = |length| Span { end: at.span().start + length, ..at.span() };
    Some(match at.kind {
        TokenKind::Stray => stray_character(at.text().chars().next()?).at(at.span()),
        TokenKind::UnclosedQuote => match at.text().char_indices().find(|(_, it)| matches!(it, '’' | '”')) {
            Some((offset, quote)) => stray_character(quote).at(at.skip_bytes(offset).span()),
            None => Diagnostic::error("unclosed-quote", "this quote is not closed on its line")
                .at(opening(1))
                .hint("close it; inside quotes, write `\\n` for a line break and a backslash before a quote"),
        },
        TokenKind::UnclosedComment => Diagnostic::error("unclosed-comment", "this comment is never closed")
            .at(opening(2))
            .hint("end it with `*/`"),
        _ => return None,
    })
}

/// Advice for spellings that come from other languages.
fn habit(at: Input) -> Option<&'static str> {
    Some(match at.text() {
        "!=" => "write `\\=` for \"is not equal to\"",
        "!" if at.rest().starts_with("!=") => "write `\\=` for \"is not equal to\"",
        "<=" => "in Prolog clauses, write `=<` for \"less than or equal to\"",
        "=>" => "write `>=` for \"greater than or equal to\"",
        _ if ["#=", "#<", "#>", "#\\"].iter().any(|sign| at.rest().starts_with(sign)) => {
            "in beliefs, a constraint needs `:- use_module(library(clpz)).` above it; elsewhere, write `'#>'(X, 3)`"
        }
        "#" => "a comment starts with `//` or `%`",
        "and" => "in Prolog clauses, write `,` for \"and\"",
        "or" => "in Prolog clauses, write `;` for \"or\"",
        _ => return None,
    })
}

impl<'a> ParseError<Input<'a>> for SyntaxError<'a> {
    fn from_error_kind(at: Input<'a>, _: ErrorKind) -> Self {
        Self { at, problem: Problem::Expected("something else") }
    }

    fn append(_: Input<'a>, _: ErrorKind, other: Self) -> Self {
        other
    }

    /// The reading that came furthest is most likely the one that was meant.
    fn or(self, other: Self) -> Self {
        if self.at.is_past(other.at) { self } else { other }
    }
}
