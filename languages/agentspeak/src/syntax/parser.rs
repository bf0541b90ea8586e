//! The parser's state, and its moves over the tokens.

use std::collections::{HashMap, HashSet};
use std::mem::take;

use conatus_kr_prolog::{Functor, Symbol, Term, deep};
use conatus_source::{Diagnostic, FileId, Limit, Limits, Span};

use super::lexer::{Kind, Token, tokens};
use crate::program::Clause;

/// After this many errors the rest of a file is not read. No more warnings are kept either.
pub const MOST_ERRORS: usize = 20;

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Yields the [items](super::Item) of a text one at a time, since a directive changes how the later ones are read.
#[derive(Debug)]
pub struct Parser<'a> {
    pub scope: Scope,
    pub diagnostics: Vec<Diagnostic>,
    pub(super) text: &'a str,
    pub(super) tokens: Vec<Token>,
    pub(super) position: usize,
    pub(super) errors: usize,
    /// Whether this is within the arguments or annotations of a literal, which stay in the default namespace.
    pub(super) is_argument: bool,
    file: Option<FileId>,
    limits: Limits,
    depth: u64,
    names: Vec<Option<Symbol>>,
    slots: HashMap<Symbol, usize>,
}

/// What the directives so far say about names.
#[derive(Clone, Debug)]
pub struct Scope {
    pub namespace: Symbol,
    /// The unique name of each local namespace.
    pub locals: HashMap<Symbol, Symbol>,
    /// The functions that `register_function` has declared.
    pub functions: HashSet<Functor>,
    /// The functions of the host, which take any number of arguments.
    pub host_functions: HashSet<Symbol>,
    /// Whether a file that was not read may have declared more.
    pub has_unknown_functions: bool,
}

impl<'a> Parser<'a> {
    /// Without a file, neither terms nor diagnostics have places.
    pub fn new(text: &'a str, file: Option<FileId>, limits: &Limits) -> Parser<'a> {
        let scope = Scope {
            namespace: Symbol::DEFAULT,
            locals: HashMap::new(),
            functions: HashSet::new(),
            host_functions: HashSet::new(),
            has_unknown_functions: false,
        };
        Parser {
            scope,
            diagnostics: Vec::new(),
            text,
            tokens: tokens(text),
            position: 0,
            errors: 0,
            is_argument: false,
            file,
            limits: *limits,
            depth: 0,
            names: Vec::new(),
            slots: HashMap::new(),
        }
    }

    pub(super) fn token(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub(super) fn peek(&self, ahead: usize) -> Kind {
        self.token(self.position + ahead).kind
    }

    pub(super) fn at(&self, kind: Kind) -> bool {
        self.peek(0) == kind
    }

    pub(super) fn spelling(&self, index: usize) -> &'a str {
        &self.text[self.token(index).range()]
    }

    /// Moves past a token, and gives its text.
    pub(super) fn advance(&mut self) -> &'a str {
        self.position += 1;
        self.spelling(self.position - 1)
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.at(kind);
        self.position += usize::from(is_there);
        is_there
    }

    /// Whether only spaces and comments precede a token on its line.
    pub(super) fn starts_line(&self, index: usize) -> bool {
        let Some(before) = index.checked_sub(1) else { return true };
        let gap = self.token(before).end as usize..self.token(index).start as usize;
        self.text.get(gap).is_some_and(|gap| gap.contains('\n'))
    }

    pub(super) fn span_at(&self, index: usize) -> Option<Span> {
        Some(Span::new(self.file?, self.token(index).range()))
    }

    /// From the token at `start` to the last one that was read.
    pub(super) fn span_from(&self, start: usize) -> Option<Span> {
        Some(self.span_at(start)?.to(self.span_at(self.position.saturating_sub(1).max(start))?))
    }

    /// Reads something that lies one level further in.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= self.limits.nesting {
            return Err(self.limits.exceeded(Limit::Nesting).at(self.span_at(self.position)).into());
        }
        self.depth += 1;
        let result = deep(|| read(self));
        self.depth -= 1;
        result
    }

    /// Reads an opening bracket, what it holds, and its partner.
    pub(super) fn bracketed<T>(
        &mut self,
        close: Kind,
        expected: &str,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let open = self.position;
        let inside = self.nested(|parser| {
            parser.advance();
            read(parser)
        })?;
        if self.eat(close) { Ok(inside) } else { Err(self.unclosed(open, expected)) }
    }

    pub(super) fn warn(&mut self, warning: Diagnostic) {
        if self.diagnostics.len() - self.errors.min(self.diagnostics.len()) < MOST_ERRORS {
            self.diagnostics.push(warning);
        }
    }

    /// As in Jason, `_Name` is a new variable each time, while `_1`, which is how one prints, is not.
    pub(super) fn variable(&mut self, name: &str) -> Term {
        let next = self.names.len();
        if name.strip_prefix('_').is_some_and(|rest| !rest.starts_with(|first: char| first.is_ascii_digit())) {
            self.names.push(None);
            return Term::Variable(next);
        }
        let name = Symbol::new(name);
        let slot = *self.slots.entry(name).or_insert(next);
        if slot == next {
            self.names.push(Some(name));
        }
        Term::Variable(slot)
    }

    pub(super) fn share_variables(&mut self, names: &[Option<Symbol>]) {
        self.names = names.to_vec();
        self.slots = names.iter().enumerate().filter_map(|(slot, name)| Some(((*name)?, slot))).collect();
    }

    /// Ends the scope of the variables so far.
    pub(super) fn clause(&mut self, term: Term, span: Option<Span>) -> Clause {
        self.slots = HashMap::new();
        Clause { term, names: take(&mut self.names).into(), span }
    }
}
