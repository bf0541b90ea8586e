//! Literals and lists.

use std::mem::replace;

use conatus_kr_prolog::{Symbol, Term};

use super::expressions::{Expression, comparison};
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::term::{Mark, annotate, in_namespace, named, negate};

impl Parser<'_> {
    /// A literal, a variable or a call, with its namespace, negation and annotations.
    pub(super) fn literal(&mut self) -> Parsed<Expression> {
        let start = self.position;
        let namespace = self.prefix();
        let is_negated = self.eat(Kind::Tilde);
        let mut term = match self.peek(0) {
            Kind::Variable => {
                let name = self.advance();
                self.variable(name)
            }
            Kind::Name => self.structure()?,
            _ => return Err(self.unexpected("a literal")),
        };
        let is_call = Mark::of(&term).is_some();
        if is_negated && is_call {
            return Err(self.refuse(start, "an internal action has no strong negation", "write `not` for `~`"));
        }
        let is_own_namespace = term.as_atom().is_some() && self.spelling(self.position - 1) == "this_ns";
        if is_own_namespace {
            term = self.scope.namespace.into();
        }
        let is_global =
            is_call || is_own_namespace || matches!(term, Term::Atom(Symbol::TRUE | Symbol::FALSE | Symbol::DEFAULT));
        if is_negated {
            term = negate(&term);
        }
        if self.at(Kind::OpenList) {
            let annotations = self.list()?;
            // Annotations mean nothing to an internal action.
            term = if is_call { term } else { annotate(term, &annotations) };
        }
        Ok(match namespace {
            Some(namespace) if !is_call => Expression::new(in_namespace(namespace, &term), start),
            _ => Expression { term, start, is_unprefixed: !is_global },
        })
    }

    fn prefix(&mut self) -> Option<Term> {
        let namespace = match (self.peek(0), self.peek(1)) {
            (Kind::Colons, _) => self.scope.namespace.into(),
            (Kind::Name, Kind::Colons) => match self.advance() {
                "this_ns" => self.scope.namespace.into(),
                name => {
                    let name = Symbol::new(name);
                    Term::Atom(self.scope.locals.get(&name).copied().unwrap_or(name))
                }
            },
            (Kind::Variable, Kind::Colons) => {
                let name = self.advance();
                self.variable(name)
            }
            _ => return None,
        };
        self.advance();
        Some(namespace)
    }

    pub(super) fn structure(&mut self) -> Parsed<Term> {
        let name = self.advance();
        if !self.at(Kind::Open) {
            return Ok(named(name, Vec::new()));
        }
        let arguments = self.among_arguments(Kind::Close, "`,` or `)`", |parser| parser.separated(Self::term))?;
        Ok(named(name, arguments))
    }

    /// Marks the use of a function whose name has no dot.
    pub(super) fn as_function(&self, literal: Expression) -> Expression {
        let scope = &self.scope;
        match literal.term.functor() {
            Some(functor) if scope.functions.contains(&functor) || scope.host_functions.contains(&functor.name) => {
                Expression::new(Mark::Call.on([literal.term]), literal.start)
            }
            _ => literal,
        }
    }

    pub(super) fn list(&mut self) -> Parsed<Term> {
        self.among_arguments(Kind::CloseList, "`,`, `|` or `]`", |parser| {
            let is_empty = matches!(parser.peek(0), Kind::CloseList | Kind::Bar);
            let items = if is_empty { Vec::new() } else { parser.separated(Self::list_item)? };
            let tail = match (parser.eat(Kind::Bar), parser.peek(0)) {
                (false, _) => Term::NIL,
                (true, Kind::OpenList) => parser.list()?,
                (true, Kind::Variable) => {
                    let name = parser.advance();
                    parser.variable(name)
                }
                (true, _) => return Err(parser.unexpected("a variable or a list after `|`")),
            };
            Ok(Term::list_with_tail(items, tail))
        })
    }

    fn list_item(&mut self) -> Parsed<Term> {
        let is_formula = |kind| matches!(kind, Kind::And | Kind::Not) || comparison(kind).is_some();
        if !self.at(Kind::Not) {
            let item = self.sum()?;
            if !is_formula(self.peek(0)) {
                return Ok(item.term);
            }
        }
        let start = self.position;
        self.advance();
        Err(self.refuse(start, "a formula in a list needs brackets", "put `(` and `)` around it"))
    }

    fn separated(&mut self, read: fn(&mut Self) -> Parsed<Term>) -> Parsed<Vec<Term>> {
        let mut terms = vec![read(self)?];
        while self.eat(Kind::Comma) {
            terms.push(read(self)?);
        }
        Ok(terms)
    }

    fn among_arguments<T>(
        &mut self,
        close: Kind,
        expected: &str,
        read: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer = replace(&mut self.is_argument, true);
        let result = self.bracketed(close, expected, read);
        self.is_argument = outer;
        result
    }
}
