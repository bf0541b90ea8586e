//! Reading AgentSpeak text into [terms](crate::term).

mod errors;
mod expressions;
mod items;
pub mod lexer;
mod literals;
mod mentions;
mod parser;
mod plans;
mod steps;

use conatus_kr_prolog::{Symbol, Term};
use conatus_source::{Diagnostic, Limits};
pub use items::{Directive, Item};
use lexer::Kind;
pub use mentions::{Mention, Sort, mentions};
use parser::Parsed;
pub use parser::{MOST_ERRORS, Parser, Scope};

use crate::program::Clause;

/// Any term or formula.
pub fn read_term(text: &str, limits: &Limits) -> Result<Clause, Diagnostic> {
    read(Parser::new(text, None, limits), Parser::term)
}

pub fn read_formula(text: &str, limits: &Limits) -> Result<Clause, Diagnostic> {
    read(Parser::new(text, None, limits), Parser::condition)
}

/// A trigger, with or without braces.
pub fn read_trigger(text: &str, limits: &Limits) -> Result<Clause, Diagnostic> {
    read(Parser::new(text, None, limits), Parser::lone_trigger)
}

/// Plans, each with or without braces. The last needs no full stop.
pub fn read_plans(text: &str, limits: &Limits) -> Result<Vec<Clause>, Diagnostic> {
    let mut parser = Parser::new(text, None, limits);
    let mut plans = Vec::new();
    while !parser.at(Kind::End) {
        let plan = parser.lone_plan().map_err(|error| *error)?;
        plans.push(parser.clause(plan, None));
    }
    Ok(plans)
}

/// Terms between commas, each with variables of its own, as in a project's `beliefs` option.
pub fn read_terms(text: &str, limits: &Limits) -> Result<Vec<Clause>, Diagnostic> {
    let mut parser = Parser::new(text, None, limits);
    let mut terms = Vec::new();
    while !parser.at(Kind::End) {
        let term = parser.term().map_err(|error| *error)?;
        terms.push(parser.clause(term, None));
        if !parser.eat(Kind::Comma) && !parser.at(Kind::End) {
            return Err(*parser.unexpected("`,`"));
        }
    }
    Ok(terms)
}

/// A trigger or a formula that a directive gives as text. It shares the variables in `names`, and adds its own.
pub(crate) fn read_within(
    text: &str,
    is_trigger: bool,
    namespace: Symbol,
    names: &mut Box<[Option<Symbol>]>,
    limits: &Limits,
) -> Result<Term, Diagnostic> {
    let mut parser = Parser::new(text, None, limits);
    parser.scope.namespace = namespace;
    parser.share_variables(names);
    let clause = read(parser, if is_trigger { Parser::lone_trigger } else { Parser::condition })?;
    *names = clause.names;
    Ok(clause.term)
}

fn read<'a>(mut parser: Parser<'a>, part: fn(&mut Parser<'a>) -> Parsed<Term>) -> Result<Clause, Diagnostic> {
    let term = part(&mut parser).map_err(|error| *error)?;
    parser.eat(Kind::Stop);
    if parser.at(Kind::End) { Ok(parser.clause(term, None)) } else { Err(*parser.unexpected("the end of the text")) }
}
