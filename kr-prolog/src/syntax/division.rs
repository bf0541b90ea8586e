//! Telling the integer division `//` from a comment.

use conatus_source::Span;

use super::{Input, Node, NodeKind, Parsed};
use crate::arithmetic::{Comparison, Function};
use crate::{Functor, Symbol};

/// Parses with `//` as a comment, and as a division where that gives arithmetic on both its sides.
///
/// If both readings parse, a Prolog file has the division. An agent program has the comment, as it has in 2APL.
pub fn with_divisions<'a>(input: Input<'a>, parser: impl Fn(Input<'a>) -> Parsed<'a, Node>) -> Parsed<'a, Node> {
    let (reader, start) = (input.reader, input.span().start);
    let commented = parser(input);
    let could_divide =
        |comment: &Span| reader.slice(*comment).starts_with("//") && reader.follows_operand(comment.start);
    let is_in_doubt = reader.comments().iter().rev().take_while(|comment| comment.start > start).any(could_divide);
    if !is_in_doubt || commented.is_ok() && reader.has_headings() {
        return commented;
    }
    let comments = reader.replace_comments_after(start, Vec::new());
    match parser(input.dividing(true)) {
        Ok((rest, node)) if divides_only_numbers(&node) => Ok((rest.dividing(false), node)),
        _ => {
            reader.replace_comments_after(start, comments);
            commented
        }
    }
}

/// Whether every `//` stands under `is` or a comparison, with a divisor that could be evaluated.
fn divides_only_numbers(clause: &Node) -> bool {
    let (division, mut pending) = (Symbol::new("//"), vec![(clause, false)]);
    let mut seen = crate::hashing::FastSet::default();
    while let Some((node, evaluated)) = pending.pop() {
        match &node.kind {
            NodeKind::Variable(name) => _ = seen.insert(*name),
            NodeKind::List { items, tail } => {
                pending.extend(items.iter().chain(tail.as_deref()).map(|item| (item, false)));
            }
            NodeKind::Compound { name, name_span, arguments } => {
                let is_bare = name_span.end - name_span.start == 2;
                let is_known = |node: &Node| match (&node.kind, node.functor()) {
                    (NodeKind::Variable(name), _) => seen.contains(name) || occurs_in(&arguments[0], *name),
                    (_, Some((name, arguments))) => Function::named(Functor::new(name, arguments.len())).is_some(),
                    (kind, None) => !matches!(kind, NodeKind::Anonymous | NodeKind::List { .. }),
                };
                if *name == division
                    && is_bare
                    && !(evaluated && arguments[1..].iter().flat_map(Node::descendants).all(is_known))
                {
                    return false;
                }
                let evaluates = evaluated || *name == Symbol::IS || Comparison::named(*name).is_some();
                pending.extend(arguments.iter().rev().map(|argument| (argument, evaluates)));
            }
            _ => {}
        }
    }
    true
}

fn occurs_in(node: &Node, variable: Symbol) -> bool {
    node.descendants().any(|node| node.kind == NodeKind::Variable(variable))
}
