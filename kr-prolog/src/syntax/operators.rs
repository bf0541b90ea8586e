//! Operator tables.

use std::collections::HashMap;
use std::sync::LazyLock;

use Associativity::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

use crate::Symbol;

/// The names that may be written before, between or after their operands.
#[derive(Clone, Debug, Default)]
pub struct Operators {
    prefix: Table,
    infix: Table,
    postfix: Table,
}

type Table = HashMap<Symbol, Operator, ahash::RandomState>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operator {
    /// From 1, which binds tightest, to 1200.
    pub priority: u16,
    pub associativity: Associativity,
}

/// Where the operator `f` stands. An operand `y` may have the operator's own priority, an operand `x` only less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Xfx,
    Xfy,
    Yfx,
    Fx,
    Fy,
    Xf,
    Yf,
}

type Rows = [(u16, Associativity, &'static str)];

const CLAUSES: &Rows = &[
    (1200, Xfx, ":- -->"),
    (1200, Fx, ":- ?-"),
    (1150, Fx, "dynamic discontiguous table"),
    (1100, Xfy, "; |"),
    (1050, Xfy, "-> *->"),
    (400, Yfx, "//"),
    (200, Xfy, ":"),
];

const QUERIES: &Rows = &[(1100, Xfy, "or"), (1000, Xfy, "and"), (700, Xfx, "<=")];

const COMMON: &Rows = &[
    (1000, Xfy, ","),
    (900, Fy, "\\+ not"),
    (700, Xfx, "= \\= == \\== @< @> @=< @>= =.. =@= \\=@= is =:= =\\= < > =< >="),
    (500, Yfx, "+ - /\\ \\/ xor"),
    (400, Yfx, "* / rem mod div << >>"),
    (200, Xfx, "**"),
    (200, Xfy, "^"),
    (200, Fy, "- + \\"),
];

impl Operators {
    /// The table of ISO Prolog, with the additions that most systems share.
    pub fn standard() -> &'static Operators {
        static TABLE: LazyLock<Operators> = LazyLock::new(|| Operators::common_and(CLAUSES));
        &TABLE
    }

    /// The table outside the beliefs of an agent program, where `;`, `|` and `:` belong to the language.
    pub(super) fn agent() -> &'static Operators {
        static TABLE: LazyLock<Operators> = LazyLock::new(|| Operators::common_and(QUERIES));
        &TABLE
    }

    pub fn prefix(&self, name: Symbol) -> Option<Operator> {
        self.prefix.get(&name).copied()
    }

    pub fn infix(&self, name: Symbol) -> Option<Operator> {
        self.infix.get(&name).copied()
    }

    pub fn postfix(&self, name: Symbol) -> Option<Operator> {
        self.postfix.get(&name).copied()
    }

    /// Adds or replaces an operator. The priority 0 removes it.
    pub fn define(&mut self, name: Symbol, operator: Operator) {
        let table = match operator.associativity {
            Fx | Fy => &mut self.prefix,
            Xfx | Xfy | Yfx => &mut self.infix,
            Xf | Yf => &mut self.postfix,
        };
        if operator.priority == 0 {
            table.remove(&name);
        } else {
            table.insert(name, operator);
        }
    }

    /// Every operator, by priority and then by name.
    pub(crate) fn all(&self) -> Vec<(Symbol, Operator)> {
        let tables = [&self.prefix, &self.infix, &self.postfix];
        let mut all: Vec<_> = tables.into_iter().flatten().map(|(name, operator)| (*name, *operator)).collect();
        all.sort_by_key(|(name, operator)| (operator.priority, name.text()));
        all
    }

    /// The action that the standard does not permit, if a definition would be one.
    pub(crate) fn refuses(&self, name: Symbol, operator: Operator) -> Option<&'static str> {
        let (clashes, is_infix) = match operator.associativity {
            Fx | Fy => (false, false),
            Xf | Yf => (self.infix(name).is_some(), false),
            Xfx | Xfy | Yfx => (self.postfix(name).is_some(), true),
        };
        match name {
            Symbol::COMMA => Some("modify"),
            Symbol::NIL | Symbol::BRACES => Some("create"),
            _ if name.text() == "|" && !(is_infix && matches!(operator.priority, 0 | 1001..)) => Some("create"),
            _ => (clashes && operator.priority > 0).then_some("create"),
        }
    }

    fn common_and(rows: &Rows) -> Self {
        let mut operators = Self::default();
        for &(priority, associativity, names) in COMMON.iter().chain(rows) {
            for name in names.split(' ') {
                operators.define(Symbol::new(name), Operator { priority, associativity });
            }
        }
        operators
    }
}

impl Operator {
    /// The highest priority that the left operand may have without brackets.
    pub fn left_priority(self) -> u16 {
        self.priority.saturating_sub(u16::from(!matches!(self.associativity, Yfx | Yf)))
    }

    /// The highest priority that the right operand may have without brackets.
    pub fn right_priority(self) -> u16 {
        self.priority.saturating_sub(u16::from(!matches!(self.associativity, Xfy | Fy)))
    }
}

impl Associativity {
    pub fn from_name(name: &str) -> Option<Self> {
        [Xfx, Xfy, Yfx, Fx, Fy, Xf, Yf].into_iter().find(|associativity| associativity.name() == name)
    }

    pub fn name(self) -> &'static str {
        ["xfx", "xfy", "yfx", "fx", "fy", "xf", "yf"][self as usize]
    }
}

/// Whether a word is a prefix or infix operator in an agent's plans and rules.
pub fn is_agent_operator(word: &str) -> bool {
    let (operators, name) = (Operators::agent(), Symbol::new(word));
    operators.prefix(name).is_some() || operators.infix(name).is_some()
}
