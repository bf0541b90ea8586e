//! Terms as far as they are known before a run.

use conatus_kr_prolog::syntax::{Node, NodeKind};
use conatus_kr_prolog::{Symbol, Term, Variables, deep};
use conatus_source::Span;

/// A term that unifies with everything that the node may become. Plans evaluate arithmetic, so that is left open.
pub(crate) fn pattern(node: &Node, variables: &mut Variables) -> Term {
    match &node.kind {
        NodeKind::Compound { name, arguments, .. } => Term::structure(*name, open_all(arguments, variables)),
        NodeKind::List { items, tail } => {
            let items = open_all(items, variables);
            Term::list_with_tail(items, tail.as_ref().map_or(Term::NIL, |tail| deep(|| pattern(tail, variables))))
        }
        _ => variables.lower(node),
    }
}

fn open_all(nodes: &[Node], variables: &mut Variables) -> Vec<Term> {
    let open = |node: &Node| match node.functor() {
        Some((Symbol::PLUS | Symbol::MINUS | Symbol::TIMES | Symbol::DIVIDE, [_, ..])) => {
            variables.lower(&Node { kind: NodeKind::Anonymous, span: node.span })
        }
        _ => pattern(node, variables),
    };
    deep(|| nodes.iter().map(open).collect())
}

/// The named variables of a term, in the order of the text.
pub(crate) fn variables(node: &Node) -> impl Iterator<Item = (Symbol, Span)> {
    node.descendants().filter_map(|node| match node.kind {
        NodeKind::Variable(name) => Some((name, node.span)),
        _ => None,
    })
}
