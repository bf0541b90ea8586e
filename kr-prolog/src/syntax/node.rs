//! A term with its place in the source.

use conatus_source::Span;

use crate::Symbol;

/// A term as it is written.
#[derive(Clone, Debug, PartialEq)]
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
        quoted: bool,
    },
    Integer(i64),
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
