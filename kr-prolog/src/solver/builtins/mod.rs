//! The predicates that every base has: those written in Rust, and the library in Prolog.
//!
//! A name that starts with `$` can be called from the library only.

mod atoms;
mod checks;
mod control;
mod cycles;
mod database;
mod foreign;
mod format;
mod library;
mod native;
mod operators;
mod order;
mod output;
mod solutions;
mod terms;

use std::sync::LazyLock;

pub(super) use library::library;
pub(super) use solutions::Bag;

use super::Machine;
use crate::hashing::{FastMap, FastSet};
use crate::{Functor, Result, Symbol};

/// Reads the machine's arguments, and says whether it succeeded.
pub(super) type Builtin = for<'a> fn(&mut Machine<'a>) -> Result<bool>;

type Definitions = &'static [(&'static str, usize, Builtin)];

static BUILTINS: LazyLock<FastMap<Functor, Builtin>> = LazyLock::new(|| {
    let all = [
        atoms::DEFINITIONS,
        checks::DEFINITIONS,
        control::DEFINITIONS,
        cycles::DEFINITIONS,
        database::DEFINITIONS,
        foreign::DEFINITIONS,
        format::DEFINITIONS,
        operators::DEFINITIONS,
        order::DEFINITIONS,
        output::DEFINITIONS,
        solutions::DEFINITIONS,
        terms::DEFINITIONS,
    ];
    all.into_iter().flatten().map(|&(name, arity, run)| (Functor::new(Symbol::new(name), arity), run)).collect()
});

/// Goals are named by everyday words such as `print` and `between`, so a query on them has few built-in ones.
static TERM_TESTS: LazyLock<FastSet<Symbol>> = LazyLock::new(|| {
    let names = "var nonvar atom number integer float atomic compound callable ground is_list @< @> @=< @>= functor arg \
        =.. copy_term term_variables call catch findall bagof setof member memberchk append length reverse last delete \
        select nextto permutation flatten sumlist numlist sort msort keysort dif";
    names.split(' ').map(Symbol::new).collect()
});

pub(super) fn builtin(predicate: Functor, from_library: bool) -> Option<Builtin> {
    BUILTINS.get(&predicate).copied().filter(|_| from_library || !is_internal(predicate))
}

/// The predicates that are written in Rust or in the library, in no fixed order.
pub fn predicates() -> impl Iterator<Item = Functor> {
    BUILTINS.keys().copied().chain(library::predicates()).filter(|&predicate| !is_internal(predicate))
}

/// Whether `use_module(library(name))` asks for something that every base has.
pub fn is_library_provided(name: &str) -> bool {
    matches!(name, "lists" | "apply" | "pairs" | "between" | "aggregate" | "dcgs" | "format")
}

/// Whether a predicate has a built-in meaning in a query on goals or plans.
pub fn is_term_test(predicate: Functor) -> bool {
    is_protected(predicate) || TERM_TESTS.contains(&predicate.name) && is_provided(predicate)
}

/// Whether a predicate has a meaning in a base with no clauses for it.
pub fn is_provided(predicate: Functor) -> bool {
    is_protected(predicate)
        || builtin(predicate, false).is_some()
        || library::has(predicate)
        || predicate == *crate::scryer::DIF
}

/// Whether a predicate is part of the language. A program may define any other for itself.
#[inline]
pub fn is_protected(predicate: Functor) -> bool {
    use Symbol as S;
    match predicate.name {
        S::TRUE | S::FAIL | S::FALSE | S::CUT => predicate.arity == 0,
        S::NOT | S::NOT_PROVABLE | S::CALL => predicate.arity == 1,
        S::COMMA | S::SEMICOLON | S::ARROW | S::SOFT_ARROW | S::NECK | S::IS => predicate.arity == 2,
        S::UNIFY | S::NOT_UNIFY | S::IDENTICAL | S::NOT_IDENTICAL | S::EQUAL | S::NOT_EQUAL => predicate.arity == 2,
        S::LESS | S::GREATER | S::LESS_OR_EQUAL | S::GREATER_OR_EQUAL => predicate.arity == 2,
        _ => false,
    }
}

fn is_internal(predicate: Functor) -> bool {
    predicate.name.text().starts_with('$')
}
