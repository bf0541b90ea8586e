//! What a program's modules declare.
//!
//! Modules may come in any order, so bodies are only noted here, and compiled once all names are known.

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::{Functor, Symbol, Term, string_text};
use conatus_source::{Diagnostic, FileId, Findings, Span};

use crate::code::{Procedure, Program};
use crate::compiler::Body;
use crate::lexer::Token;
use crate::tokens::{Parsed, Tokens};
use crate::value::Quoted;

#[derive(Default)]
pub(crate) struct Declarations {
    pub(crate) program: Program,
    pub(crate) facts: Vec<Tokens>,
    pub(crate) bodies: Vec<Body>,
    /// Faults of form. While there is one, the others would mostly be its consequences.
    pub(crate) syntax_errors: Vec<Diagnostic>,
    pub(crate) errors: Findings,
    /// The first definition of each symbol and attitude.
    places: FastMap<Symbol, Span>,
    /// The procedures that have a body.
    defined: FastMap<usize, Span>,
}

/// The prelude is no file, so no diagnostic may point into it.
pub(crate) const PRELUDE: FileId = FileId(u32::MAX);

impl Declarations {
    pub(crate) fn new() -> Declarations {
        let mut all = Declarations::default();
        let signature = Functor::new(Symbol::new("FACTS"), 0);
        all.program.procedures.push(Procedure { signature, span: None, start: 0, slots: Vec::new() });
        all
    }

    pub(crate) fn fault(&mut self, error: Diagnostic) {
        self.errors.add(error, |it| it);
    }

    /// Reads modules up to the next `INCLUDE`, and gives the name in that.
    pub(crate) fn next_include(&mut self, tokens: &mut Tokens) -> Option<(String, Span)> {
        while *tokens.peek() != Token::End {
            match self.module(tokens) {
                Ok(None) => {}
                Ok(include) => return include,
                Err(error) => {
                    self.syntax_errors.push(*error);
                    while !tokens.is_at_module() {
                        tokens.advance();
                    }
                }
            }
        }
        None
    }

    fn module(&mut self, tokens: &mut Tokens) -> Parsed<Option<(String, Span)>> {
        if tokens.eat("INCLUDE") {
            let (name, span) =
                (if let Token::Literal(it) = tokens.peek() { string_text(it) } else { None }, tokens.span());
            let name = name.ok_or_else(|| tokens.expected("the name of a file in quotes"))?;
            tokens.advance();
            tokens.expect(";")?;
            return Ok(Some((name, span)));
        } else if tokens.eat("DEFS") {
            self.definitions(tokens, false)?;
        } else if tokens.eat("ATTITUDES") {
            self.definitions(tokens, true)?;
        } else if tokens.eat("FACTS") {
            let start = tokens.clone();
            tokens.skip_block()?;
            self.facts.push(start);
        } else if tokens.eat("PROCEDURE") {
            self.procedure(tokens)?;
        } else {
            return Err(tokens.expected("`PROCEDURE`, `FACTS`, `ATTITUDES`, `DEFS` or `INCLUDE`"));
        }
        Ok(None)
    }

    fn definitions(&mut self, tokens: &mut Tokens, of_attitudes: bool) -> Parsed {
        tokens.expect("{")?;
        while !tokens.eat("}") {
            let (name, span) = match (tokens.peek(), of_attitudes) {
                (Token::Attitude(name), true) | (Token::Name(name), false) => (*name, tokens.span()),
                (_, true) => return Err(tokens.expected("an attitude such as `#B`, or `}`")),
                (_, false) => return Err(tokens.expected("the name of a symbol, or `}`")),
            };
            tokens.advance();
            tokens.expect("=")?;
            let value = match tokens.peek() {
                Token::Literal(value) if !of_attitudes || matches!(value, Term::Integer(_)) => value.clone(),
                _ => return Err(tokens.expected(if of_attitudes { "an integer" } else { "a number or a string" })),
            };
            if of_attitudes && matches!(value, Term::Integer(..0)) {
                self.fault(Diagnostic::error("negative-attitude", "an attitude cannot be negative").at(tokens.span()));
            }
            tokens.advance();
            tokens.expect(";")?;
            self.define(name, span, value, of_attitudes);
        }
        Ok(())
    }

    fn define(&mut self, name: Symbol, span: Span, value: Term, is_attitude: bool) {
        let first = *self.places.entry(name).or_insert(span);
        let table = if is_attitude { &mut self.program.attitudes } else { &mut self.program.symbols };
        let known = table.entry(name).or_insert_with(|| value.clone());
        if *known != value {
            let code = if is_attitude { "redefined-attitude" } else { "redefined-symbol" };
            let error = Diagnostic::error(code, format!("`{name}` is already defined as {}", Quoted(known))).at(span);
            self.fault(match first.file {
                PRELUDE => error.hint("the environment defines it"),
                _ => error.label(first, "the first definition"),
            });
        } else if is_attitude {
            let shortest = self.program.attitude_names.entry(value).or_insert(name);
            *shortest = if name.text().len() < shortest.text().len() { name } else { *shortest };
        }
    }

    fn procedure(&mut self, tokens: &mut Tokens) -> Parsed {
        let (span, name) = (tokens.span(), tokens.name("the name of a procedure")?);
        let parameters = self.parameters(tokens)?;
        let (signature, program) = (Functor::new(name, parameters.len()), &mut self.program);
        let procedure = *program.signatures.entry(signature).or_insert(program.procedures.len());
        if procedure == program.procedures.len() {
            program.procedures.push(Procedure { signature, span: None, start: 0, slots: Vec::new() });
        }
        let place = &mut program.procedures[procedure].span;
        *place = place.or(Some(span).filter(|span| span.file != PRELUDE));
        if tokens.eat(";") {
            return Ok(());
        }
        let body = Body { procedure, parameters, tokens: tokens.clone() };
        tokens.skip_block()?;
        if let Some(first) = self.defined.insert(procedure, span).filter(|first| first.file != PRELUDE) {
            let error = Diagnostic::error("duplicate-procedure", format!("the procedure `{signature}` has two bodies"));
            self.fault(error.at(span).label(first, "the other body"));
        }
        // Bodies are compiled in order, so this one takes the place of the prelude's.
        self.bodies.push(body);
        Ok(())
    }

    fn parameters(&mut self, tokens: &mut Tokens) -> Parsed<Vec<Option<Symbol>>> {
        let (mut parameters, mut seen) = (Vec::new(), FastSet::default());
        tokens.expect("(")?;
        while tokens.continues(parameters.len(), ")")? {
            let (span, name) = (tokens.span(), tokens.variable()?);
            let error = match name {
                None => Some(Diagnostic::error("misplaced-wildcard", "a parameter cannot be `_`").hint("name it")),
                Some(name) if seen.insert(name) => None,
                Some(name) => Some(Diagnostic::error("duplicate-parameter", format!("two parameters are `{name}`"))),
            };
            error.into_iter().for_each(|error| self.fault(error.at(span)));
            parameters.push(name);
        }
        Ok(parameters)
    }

    pub(crate) fn missing_bodies(&self, program: Option<Span>) -> Vec<Diagnostic> {
        let procedures = self.program.procedures.iter().enumerate().skip(1);
        let error = |(_, Procedure { signature, span, .. }): (usize, &Procedure)| {
            let who = if span.is_some() { "is declared" } else { "is required by the environment" };
            Diagnostic::error("missing-body", format!("the procedure `{signature}` {who}, but has no body"))
                .at(span.or(program))
        };
        procedures.filter(|(procedure, _)| !self.defined.contains_key(procedure)).map(error).collect()
    }
}
