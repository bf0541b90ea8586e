//! A term with its place in the source.

use std::fmt;

use conatus_source::Span;

use crate::{Big, Symbol, deep};

/// A term as it is written.
///
/// Brackets nest no deeper than the nesting limit, but a chain of operators such as a long clause body is as deep as it
/// is long. Code that recurses over nodes must do so through [`deep`].
pub struct Node {
    pub kind: NodeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum NodeKind {
    Variable(Symbol),
    /// A lone `_`.
    Anonymous,
    /// An atom, also when written `f()`. The name has its escapes decoded.
    Atom {
        name: Symbol,
        /// What stands between its quotes, if it has any.
        quoted: Option<Symbol>,
    },
    Integer(i64),
    Big(Big),
    Float(f64),
    /// A structure with at least one argument, or an operator with its operands under the operator's Prolog name.
    Compound {
        name: Symbol,
        name_span: Span,
        arguments: Vec<Node>,
    },
    /// `[a, b | Tail]` and `[]`, and text in double quotes where that means a list of codes.
    List {
        items: Vec<Node>,
        tail: Option<Box<Node>>,
    },
}

impl Node {
    /// The name and the arguments of an atom or a structure.
    pub fn functor(&self) -> Option<(Symbol, &[Node])> {
        match &self.kind {
            NodeKind::Atom { name, .. } => Some((*name, &[])),
            NodeKind::Compound { name, arguments, .. } => Some((*name, arguments)),
            _ => None,
        }
    }

    /// Takes the node apart, which a pattern cannot do to a type with a destructor.
    pub fn into_kind(mut self) -> NodeKind {
        std::mem::replace(&mut self.kind, NodeKind::Anonymous)
    }

    /// The arguments of a structure, and otherwise nothing.
    pub fn into_arguments(self) -> Vec<Node> {
        if let NodeKind::Compound { arguments, .. } = self.into_kind() { arguments } else { vec![] }
    }

    /// The operands of a chain of one infix operator, from left to right. Any other node is its own only operand.
    pub fn into_operands(self, operator: Symbol) -> Vec<Node> {
        let (mut pending, mut operands) = (vec![self], vec![]);
        while let Some(node) = pending.pop() {
            match node.functor() {
                Some((name, [_, _])) if name == operator => pending.extend(node.into_arguments().into_iter().rev()),
                _ => operands.push(node),
            }
        }
        operands
    }

    /// This node and all those inside it, parents first and from left to right.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            match &node.kind {
                NodeKind::Compound { arguments, .. } => pending.extend(arguments.iter().rev()),
                NodeKind::List { items, tail } => pending.extend(items.iter().chain(tail.as_deref()).rev()),
                _ => {}
            }
            Some(node)
        })
    }

    fn take_children(&mut self) -> Vec<Node> {
        match &mut self.kind {
            NodeKind::Compound { arguments, .. } => std::mem::take(arguments),
            NodeKind::List { items, tail } => {
                items.extend(tail.take().map(|tail| *tail));
                std::mem::take(items)
            }
            _ => vec![],
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = self.take_children();
        while let Some(mut node) = pending.pop() {
            pending.append(&mut node.take_children());
        }
    }
}

impl Clone for Node {
    fn clone(&self) -> Self {
        Self { kind: deep(|| self.kind.clone()), span: self.span }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && deep(|| self.kind == other.kind)
    }
}

/// Writes every structure in prefix form, which shows how operators were grouped.
impl fmt::Debug for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let commas = |formatter: &mut fmt::Formatter<'_>, nodes: &[Node]| {
            nodes.iter().enumerate().try_for_each(|(index, node)| {
                formatter.write_str(if index == 0 { "" } else { ", " })?;
                deep(|| node.fmt(formatter))
            })
        };
        match &self.kind {
            NodeKind::Variable(name) | NodeKind::Atom { name, quoted: None } => write!(formatter, "{name}"),
            NodeKind::Atom { name, quoted: Some(_) } => write!(formatter, "'{}'", name.text().escape_debug()),
            NodeKind::Anonymous => formatter.write_str("_"),
            NodeKind::Integer(value) => write!(formatter, "{value}"),
            NodeKind::Big(value) => write!(formatter, "{value}"),
            NodeKind::Float(value) => write!(formatter, "{value:?}"),
            NodeKind::Compound { name, arguments, .. } => {
                write!(formatter, "{name}(")?;
                commas(formatter, arguments)?;
                formatter.write_str(")")
            }
            NodeKind::List { items, tail } => {
                formatter.write_str("[")?;
                commas(formatter, items)?;
                if let Some(tail) = tail {
                    deep(|| write!(formatter, "|{tail:?}"))?;
                }
                formatter.write_str("]")
            }
        }
    }
}
