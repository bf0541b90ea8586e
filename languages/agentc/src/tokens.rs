//! A place in the tokens of one text.

use std::sync::Arc;

use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, FileId, Span, excerpt};

use crate::lexer::{Token, syntax, tokenize};
use crate::value::Comparison;

/// A syntax error ends the reading of its module.
pub(crate) type Parsed<T = ()> = Result<T, Box<Diagnostic>>;

/// A clone reads on independently.
#[derive(Clone, Debug)]
pub(crate) struct Tokens {
    text: Arc<str>,
    all: Arc<[(Token, Span)]>,
    pub(crate) position: usize,
}

impl Tokens {
    pub(crate) fn new(text: &str, file: FileId) -> Parsed<Tokens> {
        Ok(Tokens { text: text.into(), all: tokenize(text, file)?.into(), position: 0 })
    }

    pub(crate) fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub(crate) fn ahead(&self, distance: usize) -> &Token {
        self.all.get(self.position + distance).map_or(&Token::End, |(token, _)| token)
    }

    pub(crate) fn span(&self) -> Span {
        self.all[self.position].1
    }

    /// From `start` to the last token that was taken.
    pub(crate) fn since(&self, start: Span) -> Span {
        Span { end: self.all[self.position.saturating_sub(1)].1.end.max(start.start), ..start }
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    pub(crate) fn advance(&mut self) {
        self.position = (self.position + 1).min(self.all.len() - 1);
    }

    /// The next token if it is a keyword or punctuation, and otherwise the empty text.
    pub(crate) fn fixed(&self) -> &'static str {
        if let Token::Fixed(text) = self.peek() { text } else { "" }
    }

    pub(crate) fn eat(&mut self, fixed: &str) -> bool {
        let is_next = self.fixed() == fixed;
        self.position += usize::from(is_next);
        is_next
    }

    pub(crate) fn expect(&mut self, fixed: &str) -> Parsed {
        if self.eat(fixed) { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    pub(crate) fn name(&mut self, what: &str) -> Parsed<Symbol> {
        let Token::Name(name) = *self.peek() else { return Err(self.expected(what)) };
        self.advance();
        Ok(name)
    }

    /// `None` is the wildcard.
    pub(crate) fn variable(&mut self) -> Parsed<Option<Symbol>> {
        let name = match *self.peek() {
            Token::Variable(name) => Some(name),
            Token::Fixed("_") => None,
            _ => return Err(self.expected("a variable such as `?x`")),
        };
        self.advance();
        Ok(name)
    }

    pub(crate) fn comparison(&mut self) -> Parsed<Comparison> {
        let found = Comparison::SIGNS.into_iter().find(|(sign, _)| self.eat(sign));
        found.map(|(_, comparison)| comparison).ok_or_else(|| self.expected("a comparison such as `==`"))
    }

    /// Whether a list goes on with another item, after `count` of them. It takes the comma or the closing bracket.
    pub(crate) fn continues(&mut self, count: usize, close: &str) -> Parsed<bool> {
        if self.eat(close) {
            return Ok(false);
        }
        if count == 0 || self.eat(",") { Ok(true) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }

    pub(crate) fn is_at_module(&self) -> bool {
        *self.peek() == Token::End || matches!(self.fixed(), "DEFS" | "ATTITUDES" | "FACTS" | "PROCEDURE" | "INCLUDE")
    }

    /// Passes over a block. One that is not closed ends where the next module starts.
    pub(crate) fn skip_block(&mut self) -> Parsed {
        self.expect("{")?;
        let mut depth = 1;
        while depth > 0 && !self.is_at_module() {
            depth += i64::from(self.fixed() == "{") - i64::from(self.fixed() == "}");
            self.advance();
        }
        Ok(())
    }

    pub(crate) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let found = match self.peek() {
            Token::End => "the end".into(),
            _ => format!("`{}`", excerpt(self.text(self.span()))),
        };
        Box::new(syntax(format!("expected {what}, but found {found}")).at(self.span()))
    }
}
