//! A compiled program: instructions for a machine with a stack of values.
//!
//! Scopes are static, so each variable is a slot, and each condition knows where to go on when it fails.

use std::ops::Range;

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Functor, Symbol, Term};
use conatus_source::Span;

use crate::value::Comparison;

#[derive(Debug, Default)]
pub struct Program {
    /// That of its file, without the suffix.
    pub(crate) name: String,
    pub(crate) code: Vec<Instruction>,
    /// The place of each instruction.
    pub(crate) spans: Vec<Span>,
    /// The address of each label.
    pub(crate) labels: Vec<usize>,
    /// The first one adopts the initial facts.
    pub(crate) procedures: Vec<Procedure>,
    pub(crate) signatures: FastMap<Functor, usize>,
    pub(crate) symbols: FastMap<Symbol, Term>,
    pub(crate) attitudes: FastMap<Symbol, Term>,
    /// The shortest token for each attitude.
    pub(crate) attitude_names: FastMap<Term, Symbol>,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) adoptions: Vec<Adoption>,
}

pub(crate) const INITIAL_FACTS: usize = 0;

#[derive(Debug)]
pub(crate) struct Procedure {
    pub(crate) signature: Functor,
    pub(crate) span: Option<Span>,
    pub(crate) start: usize,
    /// For each slot, its variable, if it has one, and the addresses at which that is visible.
    pub(crate) slots: Vec<(Option<Symbol>, Range<usize>)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Label(pub(crate) usize);

#[derive(Debug)]
pub(crate) enum Instruction {
    Push(Term),
    Identity,
    Load(usize),
    Store(usize),
    /// Makes a fact of its attitude and arguments, which the arity counts together.
    Build(Functor),
    Call(usize),
    Query(Functor, Option<BuiltIn>),
    Act {
        action: Functor,
        is_print: bool,
        remembers: bool,
    },
    Compare(Comparison),
    /// Whether the fact on the stack is held.
    Holds,
    HasMessage,
    Not,
    /// Goes to the label unless the top of the stack is true.
    Test(Label),
    /// Pushes an attribute of the current message, or goes to the label.
    Attribute(Symbol, Label),
    /// Takes a snapshot of the matches of a pattern, whose given values are on the stack.
    Select(Box<Selection>),
    /// Binds the next match of a snapshot, or goes to the label.
    Next(Box<Selection>, Label),
    Jump(Label),
    Adopt,
    Drop,
    Say(Box<[Symbol]>),
    Discard,
    Return,
}

#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub(crate) predicate: Functor,
    /// The positions whose values are given, in order. The attitude is position 0.
    pub(crate) given: Vec<usize>,
    /// Positions with the slots that they bind.
    pub(crate) bound: Vec<(usize, usize)>,
    /// Whether the one candidate lies on the stack, under the given values, and not in the knowledge base.
    pub(crate) is_of_value: bool,
    /// The slot that says where the snapshot starts.
    pub(crate) cursor: usize,
    /// The slot for the matched fact.
    pub(crate) fact: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BuiltIn {
    Add,
    Subtract,
    Multiply,
    Divide,
    Random,
}

/// Something that must hold for the code after it to run.
#[derive(Debug)]
pub(crate) struct Condition {
    /// What it means that it does not hold.
    pub(crate) obstacle: String,
    pub(crate) span: Span,
    /// Its instructions. The one after them is reached only if it holds.
    pub(crate) addresses: Range<usize>,
    /// The condition that must hold before it.
    pub(crate) outer: Option<usize>,
}

/// A statement that adds a fact.
#[derive(Debug)]
pub(crate) struct Adoption {
    /// With a variable for all that is not constant.
    pub(crate) pattern: Term,
    pub(crate) text: String,
    pub(crate) span: Span,
    pub(crate) address: usize,
    pub(crate) procedure: usize,
    pub(crate) condition: Option<usize>,
}

impl BuiltIn {
    pub(crate) fn find(query: Functor) -> Option<BuiltIn> {
        Some(match (&*query.name.text(), query.arity) {
            ("add", 2) => BuiltIn::Add,
            ("sub", 2) => BuiltIn::Subtract,
            ("mul", 2) => BuiltIn::Multiply,
            ("div", 2) => BuiltIn::Divide,
            ("random", 0 | 1) => BuiltIn::Random,
            _ => return None,
        })
    }
}

impl Program {
    /// A procedure that a host can call.
    pub(crate) fn entry(&self, name: Symbol) -> Option<usize> {
        self.signatures.get(&Functor::new(name, 0)).copied()
    }
}
