//! The predicates that every base has: those written in Rust, and the library in Prolog.
//!
//! A name that starts with `$` can be called from the library only.

mod control;
mod database;
mod solutions;
mod terms;

use std::sync::LazyLock;

use conatus_source::{FileId, Limits};
pub(super) use solutions::Bag;

use super::Machine;
use crate::hashing::FastMap;
use crate::store::{Program, Table};
use crate::{Functor, Result, Symbol, syntax};

/// Reads the machine's arguments, and says whether it succeeded.
pub(super) type Builtin = for<'a> fn(&mut Machine<'a>) -> Result<bool>;

type Definitions = &'static [(&'static str, usize, Builtin)];

static BUILTINS: LazyLock<FastMap<Functor, Builtin>> = LazyLock::new(|| {
    let all = [control::DEFINITIONS, terms::DEFINITIONS, database::DEFINITIONS, solutions::DEFINITIONS];
    all.into_iter().flatten().map(|&(name, arity, run)| (Functor::new(Symbol::new(name), arity), run)).collect()
});

const LIBRARY_TEXT: &str = concat!(include_str!("control.pl"), include_str!("lists.pl"));

static LIBRARY: LazyLock<Program> = LazyLock::new(|| {
    let (clauses, faults) = syntax::read_clauses(LIBRARY_TEXT, FileId::default(), &Limits::default());
    debug_assert!(faults.is_empty(), "{faults:?}");
    Program::library(&clauses)
});

pub(super) fn builtin(predicate: Functor, from_library: bool) -> Option<Builtin> {
    BUILTINS.get(&predicate).copied().filter(|_| from_library || !is_internal(predicate))
}

#[inline]
pub(super) fn library(predicate: Functor, from_library: bool) -> Option<&'static Table> {
    LIBRARY.table(predicate).filter(|_| from_library || !is_internal(predicate))
}

/// Whether a predicate has a meaning in a base with no clauses for it.
pub fn is_provided(predicate: Functor) -> bool {
    is_protected(predicate) || builtin(predicate, false).is_some() || library(predicate, false).is_some()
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
