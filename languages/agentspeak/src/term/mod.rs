//! AgentSpeak's terms, as common terms.
//!
//! Atoms, structures and lists are themselves. A quoted atom keeps its quotes, and `~p` is named `~p`. Numbers are made
//! by [`Term::double`]. Whatever else the language has is a structure named by a [`Mark`], so a term that
//! [is plain](Term::is_plain) needs no evaluation and matches only what equals it.

mod literal;
mod order;
mod plan;

use conatus_kr_prolog::{Symbol, Term};
pub use conatus_kr_prolog::{is_string, string, string_text};
pub use literal::{Literal, annotate, in_namespace, is_negated, named, negate, sorted_annotations};
pub use order::{compare, equal};
pub use plan::{EMPTY_BODY, PlanParts, StepKind, Steps, Trigger, body, place, span_of, steps};

macro_rules! marks {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {
        /// The name of a structure that stands for a piece of syntax. The comments give the arguments.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Mark { $($(#[$doc])* $name),* }

        const MARKS: &[Mark] = &[$(Mark::$name),*];
    };
}

marks! {
    /// A literal or a variable, and a list that is not `[]`, sorted without repeats, and may have a variable for a tail.
    Annotated,
    /// An atom other than `default` or a variable, and a literal or a variable without annotations.
    Namespaced,
    /// The variable of `~X`.
    Negated,
    /// An atom or a structure that names an internal action or a function, with its dots: `.print(a)`, `math.pi`.
    Call,
    Add, Subtract, Multiply, Divide, Div, Mod, Power,
    /// The operand of a unary minus.
    Minus,
    And, Or, Not,
    Less, LessOrEqual, Greater, GreaterOrEqual, Equal, Different, Unify, Univ,
    /// The number of a [`Trigger`], and a literal or a variable.
    Trigger,
    /// The number of a [`StepKind`], its content, the rest of the body, and a place.
    Step,
    /// The content of a step that has several parts.
    Parts,
    /// The fields of [`PlanParts`], in their order.
    Plan,
    /// A head, a formula and a place.
    Rule,
    /// Where something is written. Any two places are equal.
    Place,
    /// The number of a set, a map or a queue in its agent.
    Container,
}

impl Mark {
    #[inline(always)]
    pub const fn symbol(self) -> Symbol {
        Symbol::mark(self as u8)
    }

    #[inline(always)]
    pub fn named(name: Symbol) -> Option<Mark> {
        MARKS.get(name.as_mark()? as usize).copied()
    }

    /// The mark at the top of a term, with its arguments.
    #[inline(always)]
    pub fn of(term: &Term) -> Option<(Mark, &[Term])> {
        match term {
            Term::Compound(compound) => Some((Mark::named(compound.name())?, compound.arguments())),
            _ => None,
        }
    }

    #[inline]
    pub fn on<const N: usize>(self, arguments: [Term; N]) -> Term {
        Term::structure(self.symbol(), arguments)
    }

    #[inline(always)]
    pub fn is_arithmetic(self) -> bool {
        (Mark::Add..=Mark::Minus).contains(&self)
    }

    #[inline(always)]
    pub fn is_comparison(self) -> bool {
        (Mark::Less..=Mark::Univ).contains(&self)
    }

    /// How an operator is written.
    pub fn operator(self) -> Option<&'static str> {
        const OPERATORS: [&str; 19] = [
            "+", "-", "*", "/", "div", "mod", "**", "-", "&", "|", "not", "<", "<=", ">", ">=", "==", "\\==", "=",
            "=..",
        ];
        OPERATORS.get((self as usize).checked_sub(Mark::Add as usize)?).copied()
    }
}

pub const FALSE: Term = Term::Atom(Symbol::FALSE);

/// The value of a number.
#[inline(always)]
pub fn number(term: &Term) -> Option<f64> {
    match term {
        Term::Integer(value) => Some(*value as f64),
        Term::Float(value) => Some(value.value()),
        _ => None,
    }
}

/// Whether a term is `[]` or a list cell.
#[inline]
pub fn is_list(term: &Term) -> bool {
    matches!(term.parts(), Some((Symbol::NIL, []) | (Symbol::CONS, [_, _])))
}

/// The items of a list. Afterwards [`Items::rest`] is its tail, which is `[]` in a proper list.
#[inline]
pub fn items(list: &Term) -> Items<'_> {
    Items { rest: list }
}

#[derive(Clone, Debug)]
pub struct Items<'a> {
    pub rest: &'a Term,
}

impl<'a> Iterator for Items<'a> {
    type Item = &'a Term;

    #[inline]
    fn next(&mut self) -> Option<&'a Term> {
        let Some((Symbol::CONS, [item, rest])) = self.rest.parts() else { return None };
        self.rest = rest;
        Some(item)
    }
}
