//! Immutable terms, which beliefs, goals, messages and plans share.

mod big;
mod compound;
mod lower;
mod serial;
mod string;
mod write;

use std::hash::{Hash, Hasher};

pub use big::Big;
pub use compound::Compound;
pub use lower::Variables;
pub use string::{is_string, string, string_text};
pub use write::{Written, abridge};

use crate::arithmetic::{Number, Value};
use crate::hashing::mix;
use crate::{Symbol, deep};

/// A term in two words. Cloning one takes constant time.
#[derive(Clone, PartialEq, Eq)]
pub enum Term {
    /// A slot of whichever [`Bindings`](crate::Bindings) or clause the term belongs to.
    Variable(usize),
    Atom(Symbol),
    Integer(i64),
    Float(Float),
    Compound(Compound),
    Big(Big),
}

/// A finite number that no integer equals. Whole values are always integers, so equal numbers are equal terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Float(u64);

/// The name and arity of a predicate or a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Functor {
    pub name: Symbol,
    pub arity: usize,
}

impl Term {
    pub const NIL: Term = Term::Atom(Symbol::NIL);
    pub const TRUE: Term = Term::Atom(Symbol::TRUE);

    pub fn atom(name: &str) -> Term {
        Term::Atom(Symbol::new(name))
    }

    /// A number of a language in which all are doubles. It may be huge or not finite, which Prolog's never are.
    #[inline(always)]
    pub fn double(value: f64) -> Term {
        match Number::from_float(if value.is_nan() { f64::NAN } else { value }) {
            Number::Integer(value) => Term::Integer(value),
            Number::Float(value) => Term::Float(value),
        }
    }

    /// A structure, or an atom if there are no arguments.
    #[inline]
    pub fn structure<A>(name: impl Into<Symbol>, arguments: A) -> Term
    where
        A: AsRef<[Term]> + IntoIterator<Item = Term, IntoIter: ExactSizeIterator>,
    {
        match arguments.as_ref() {
            [] => Term::Atom(name.into()),
            _ => Term::Compound(Compound::new(name.into(), arguments)),
        }
    }

    pub fn list(items: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        Term::list_with_tail(items, Term::NIL)
    }

    pub fn list_with_tail(items: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>, tail: Term) -> Term {
        items.into_iter().rfold(tail, |tail, item| Term::structure(Symbol::CONS, [item, tail]))
    }

    /// Joins terms with a right-associative operator. No terms give `true`.
    pub fn join(operator: Symbol, terms: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
        let joined = terms.into_iter().rev().reduce(|right, left| Term::structure(operator, [left, right]));
        joined.unwrap_or(Term::TRUE)
    }

    /// The functor of an atom or a structure.
    #[inline]
    pub fn functor(&self) -> Option<Functor> {
        match self {
            Term::Atom(name) => Some(Functor::new(*name, 0)),
            Term::Compound(compound) => Some(compound.functor()),
            _ => None,
        }
    }

    #[inline]
    pub fn arguments(&self) -> &[Term] {
        match self {
            Term::Compound(compound) => compound.arguments(),
            _ => &[],
        }
    }

    /// The name and arguments of an atom or a structure, for matching on.
    #[inline]
    pub fn parts(&self) -> Option<(Symbol, &[Term])> {
        self.functor().map(|functor| (functor.name, self.arguments()))
    }

    #[inline]
    pub fn as_atom(&self) -> Option<Symbol> {
        match self {
            Term::Atom(name) => Some(*name),
            _ => None,
        }
    }

    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(self, Term::Integer(_) | Term::Float(_) | Term::Big(_))
    }

    /// The float nearest to a number of any size.
    pub fn to_float(&self) -> Option<f64> {
        let value = Value::of(self)?;
        Some(value.to_float().unwrap_or(f64::MAX * f64::from(value.sign() as i8)))
    }

    /// The value of a number that is not big.
    #[inline]
    pub fn as_number(&self) -> Option<Number> {
        match self {
            Term::Integer(value) => Some(Number::Integer(*value)),
            Term::Float(value) => Some(Number::Float(*value)),
            _ => None,
        }
    }

    /// The items of a proper list.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some((Symbol::CONS, [item, tail])) = rest.parts() {
            items.push(item);
            rest = tail;
        }
        (*rest == Term::NIL).then_some(items)
    }

    #[inline]
    pub fn is_ground(&self) -> bool {
        match self {
            Term::Variable(_) => false,
            Term::Compound(compound) => compound.is_ground(),
            _ => true,
        }
    }

    /// Whether it has neither a variable nor a structure named by a [`Symbol::mark`].
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        match self {
            Term::Variable(_) => false,
            Term::Compound(compound) => compound.is_plain(),
            _ => true,
        }
    }

    /// The number of nodes that printing the term would visit. It saturates near half a billion.
    #[inline]
    pub fn size(&self) -> u32 {
        match self {
            Term::Compound(compound) => compound.size(),
            Term::Big(big) => big.size(),
            _ => 1,
        }
    }

    /// A hash in constant time. It differs between runs, so nothing observable may depend on it.
    #[inline]
    pub fn digest(&self) -> u64 {
        match self {
            Term::Variable(slot) => !(*slot as u64),
            Term::Atom(name) => atom_digest(*name),
            Term::Integer(value) => *value as u64,
            Term::Float(value) => value.0,
            Term::Compound(compound) => compound.digest(),
            Term::Big(big) => big.digest(),
        }
    }

    /// Calls `visit` for each occurrence of a variable, from left to right.
    pub fn each_variable(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Term::Variable(slot) => visit(*slot),
            Term::Compound(compound) if !compound.is_ground() => {
                deep(|| compound.arguments().iter().for_each(|argument| argument.each_variable(visit)));
            }
            _ => {}
        }
    }

    /// The term with each variable replaced. Ground parts are shared, not copied.
    pub fn map_variables(&self, replace: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Term::Variable(slot) => replace(*slot),
            Term::Compound(compound) if !compound.is_ground() => {
                deep(|| compound.map(|argument| argument.map_variables(replace)))
            }
            _ => self.clone(),
        }
    }

    /// The term with its variables numbered from zero in order of appearance, so that variants become equal.
    pub fn normalised(&self) -> Term {
        let mut numbers = crate::SmallMap::default();
        self.map_variables(&mut |slot| {
            let next = numbers.len();
            Term::Variable(*numbers.get_or_insert_with(slot, || next))
        })
    }

    /// Whether this is `+`, `-`, `*` or `/` between two numbers.
    #[inline]
    pub(crate) fn is_reducible(&self) -> bool {
        matches!(
            self.parts(),
            Some((
                Symbol::PLUS | Symbol::MINUS | Symbol::TIMES | Symbol::DIVIDE,
                [left, right]
            )) if left.is_number() && right.is_number()
        )
    }
}

#[inline]
pub(crate) fn atom_digest(name: Symbol) -> u64 {
    mix(name.bits(), 1)
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Term::Integer(value)
    }
}

impl From<Symbol> for Term {
    fn from(name: Symbol) -> Term {
        Term::Atom(name)
    }
}

impl From<Number> for Term {
    #[inline]
    fn from(number: Number) -> Term {
        match number {
            Number::Integer(value) => Term::Integer(value),
            Number::Float(value) if value.value().abs() >= i64::MAX as f64 => from_large_float(value),
            Number::Float(value) => Term::Float(value),
        }
    }
}

#[cold]
fn from_large_float(float: Float) -> Term {
    dashu_int::IBig::try_from(float.value()).map_or(Term::Float(float), |value| Term::whole(&value))
}

impl Float {
    /// A finite value that stays a float even if it is whole, for a language that tells `2.0` from `2`.
    /// Such a term is not a common one.
    pub fn distinct(value: f64) -> Option<Float> {
        // Adding zero turns a negative zero into the positive one.
        value.is_finite().then(|| Float::new(value + 0.0))
    }

    /// The caller has ruled out whole values.
    pub(crate) fn new(value: f64) -> Float {
        Float(value.to_bits())
    }

    #[inline]
    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Functor {
    #[inline]
    pub const fn new(name: Symbol, arity: usize) -> Functor {
        Functor { name, arity }
    }

    #[inline]
    pub fn digest(self) -> u64 {
        self.name.bits() ^ (self.arity as u64) << 24
    }

    /// `name/arity` as a term.
    pub fn indicator(self) -> Term {
        Term::structure(Symbol::DIVIDE, [self.name.into(), Term::Integer(self.arity as i64)])
    }
}

impl Hash for Functor {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl std::fmt::Display for Functor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}/{}", self.name, self.arity)
    }
}
