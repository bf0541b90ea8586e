//! Queries, goals and literals.
//!
//! Each is read as a term and then taken apart, so `(X + 1) > 2` and `(a or b)` need no guess at the bracket.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::deep;
use conatus_kr_prolog::syntax::term::{argument, primary, term};
use conatus_kr_prolog::syntax::{Input, Node, NodeKind, Parsed};
use conatus_source::Diagnostic;

use super::recovery::with_hint;
use crate::tree::{Goal, Literal, Query, QueryKind};

type TermParser = fn(Input) -> Parsed<Node>;

const QUERY: &str = "a query, such as `at(X) and X > 0`";
const BELIEF: &str = "a belief, such as `at(1, 2)`";

pub fn query(input: Input) -> Parsed<Query> {
    convert(input, QUERY, term, to_query)
}

/// A query that ends with the bracket that it starts with.
pub fn bracketed_query(input: Input) -> Parsed<Query> {
    convert(input, QUERY, primary, to_query)
}

/// Whether a query and `?` start here, the oldest spelling of a test.
pub fn is_question(input: Input) -> bool {
    argument(input).is_ok_and(|(rest, _)| rest.is("?"))
}

pub fn goal(input: Input) -> Parsed<Goal> {
    const GOAL: &str = "a goal, such as `at(1, 2)`";
    let conjunct = |node: Node| match is_negation(&node) {
        false => callable(node, GOAL),
        true => Err(Diagnostic::error("not-in-goal", "a goal cannot hold `not`")
            .at(node.span)
            .hint("name the state that is wanted, and define it by a rule among the beliefs")),
    };
    convert(input, GOAL, argument, |node| {
        let span = node.span;
        Ok(Goal { atoms: node.into_operands(Symbol::COMMA).into_iter().map(conjunct).collect::<Result<_, _>>()?, span })
    })
}

/// Literals joined by `,` or `and`.
pub fn literals(input: Input) -> Parsed<Vec<Literal>> {
    convert(input, BELIEF, term, |node| node.into_operands(Symbol::COMMA).into_iter().map(to_literal).collect())
}

pub fn literal(input: Input) -> Parsed<Literal> {
    convert(input, BELIEF, primary, to_literal)
}

/// An atom, a structure, or a variable that will be one.
pub fn atom<'a>(input: Input<'a>, expected: &'static str, parser: TermParser) -> Parsed<'a, Node> {
    convert(input, expected, parser, |node| callable(node, expected))
}

fn convert<'a, T>(
    input: Input<'a>,
    expected: &'static str,
    parser: TermParser,
    conversion: impl FnOnce(Node) -> Result<T, Diagnostic>,
) -> Parsed<'a, T> {
    let (rest, node) = parser(input).map_err(|error| match &error {
        // "A term" would say too little about what belongs here.
        nom::Err::Error(inner) if !inner.at.is_past(input) => input.expected(expected),
        _ if matches!(input.text(), "B" | "G") && input.advance().is("(") => {
            with_hint(input, input.expected(expected), "`B(..)` and `G(..)` belong only in plans")
        }
        _ => error,
    })?;
    Ok((rest, conversion(node).map_err(|diagnostic| rest.fail(diagnostic))?))
}

fn to_query(node: Node) -> Result<Query, Diagnostic> {
    let span = node.span;
    let each = |nodes: Vec<Node>| deep(|| nodes.into_iter().map(to_query).collect::<Result<Vec<_>, _>>());
    let kind = match node.functor() {
        Some((Symbol::TRUE, [])) => QueryKind::True,
        Some((Symbol::COMMA, [_, _])) => QueryKind::And(each(node.into_operands(Symbol::COMMA))?),
        Some((Symbol::SEMICOLON, [_, _])) => QueryKind::Or(each(node.into_operands(Symbol::SEMICOLON))?),
        _ if is_negation(&node) => QueryKind::Not(Box::new(each(node.into_arguments())?.swap_remove(0))),
        _ => QueryKind::Atom(callable(node, QUERY)?),
    };
    Ok(Query { kind, span })
}

fn to_literal(node: Node) -> Result<Literal, Diagnostic> {
    let span = node.span;
    let positive = !is_negation(&node);
    let atom = if positive { node } else { node.into_arguments().swap_remove(0) };
    Ok(Literal { positive, atom: callable(atom, BELIEF)?, span })
}

fn is_negation(node: &Node) -> bool {
    matches!(node.functor(), Some((Symbol::NOT | Symbol::NOT_PROVABLE, [_])))
}

fn callable(node: Node, expected: &str) -> Result<Node, Diagnostic> {
    let found = match &node.kind {
        NodeKind::Integer(_) | NodeKind::Big(_) | NodeKind::Float(_) => "a number",
        NodeKind::List { .. } => "a list",
        NodeKind::Atom { name: Symbol::AND, quoted: None } => "`and`",
        NodeKind::Atom { name: Symbol::OR, quoted: None } | NodeKind::Compound { name: Symbol::SEMICOLON, .. } => {
            "`or`"
        }
        NodeKind::Atom { name: Symbol::NOT, quoted: None } => "`not` alone",
        _ => return Ok(node),
    };
    Err(Diagnostic::error("syntax", format!("expected {expected}, found {found}")).at(node.span))
}
