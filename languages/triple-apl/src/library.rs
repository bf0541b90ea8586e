//! What 3APL adds to the common Prolog, and how its terms become common ones.

use conatus_kr_prolog::{Functor, Native, Number, Program, Symbol, Term, deep};

use crate::arithmetic::RELATIONS;
use crate::write::print;

fn natives() -> impl Iterator<Item = (&'static str, usize, Native)> {
    let relations = RELATIONS.into_iter().map(|(name, arity, relation)| (name, arity, Native::Relation(relation)));
    relations.chain(["write", "print"].map(|name| (name, 1, Native::Output(print))))
}

pub(crate) fn provide(beliefs: &mut Program) {
    natives().for_each(|(name, arity, native)| beliefs.provide(Functor::new(Symbol::new(name), arity), native));
}

/// Whether 3APL gives a predicate a meaning of its own.
pub fn is_native(predicate: Functor) -> bool {
    natives().any(|(name, arity, _)| predicate.arity == arity && predicate.name.text() == name)
}

/// The term for an environment or another language, where a whole float is an integer.
pub fn common(term: &Term) -> Term {
    match term {
        Term::Float(float) => Number::from_float(float.value()).into(),
        Term::Compound(compound) => deep(|| compound.map(common)),
        _ => term.clone(),
    }
}

/// A common formula, with 3APL's relations in place of the comparisons of numbers.
pub fn from_common(formula: &Term) -> Term {
    let Term::Compound(compound) = formula else { return formula.clone() };
    let relation = match (&*compound.name().text(), compound.arguments().len()) {
        ("," | ";", 2) | ("not" | "\\+", 1) => return deep(|| compound.map(from_common)),
        ("<", 2) => "les",
        ("=<", 2) => "leq",
        (">", 2) => "grt",
        (">=", 2) => "geq",
        _ => return formula.clone(),
    };
    Term::structure(relation, compound.arguments().to_vec())
}
