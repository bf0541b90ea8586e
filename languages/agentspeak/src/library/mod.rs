//! The standard internal actions and functions. Each file lists its own in a table.

pub(crate) mod agent;
mod arguments;
mod clock;
mod containers;
mod dispatch;
mod files;
mod format;
mod functions;
mod lists;
mod memory;
mod namespaces;
mod output;
mod random;
mod sequences;
mod store;
mod strings;
mod terms;

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Symbol, Term};
pub(crate) use memory::Memory;
pub(crate) use store::{detached, detached_beliefs};

use crate::failure::Result;
use crate::reasoning::{Next, Query};

const ACTIONS: &[&[Action]] = &[
    agent::beliefs::ACTIONS,
    agent::communication::ACTIONS,
    agent::desires::ACTIONS,
    agent::inspection::ACTIONS,
    agent::plans::ACTIONS,
    agent::society::ACTIONS,
    agent::waiting::ACTIONS,
    clock::ACTIONS,
    containers::ACTIONS,
    files::ACTIONS,
    lists::ACTIONS,
    namespaces::ACTIONS,
    output::ACTIONS,
    random::ACTIONS,
    sequences::ACTIONS,
    strings::ACTIONS,
    terms::ACTIONS,
];

const FUNCTIONS: &[&[Function]] = &[functions::FUNCTIONS];

/// An internal action. It is called with as many arguments as it allows, which are evaluated unless it is `lazy`.
#[derive(Clone, Debug)]
pub(crate) struct Action {
    /// As it is written, such as `.print` or `.set.add`.
    pub(crate) name: &'static str,
    pub(crate) arity: RangeInclusive<usize>,
    pub(crate) run: Run,
    /// It takes formulas or templates, and calls [`Query::value`] on what it needs.
    pub(crate) is_lazy: bool,
    /// It has no effect, and its answers depend only on its arguments and on the formulas that it solves.
    pub(crate) is_pure: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Run {
    /// Says whether it has succeeded. What a failure has bound is undone for it.
    Once(fn(&mut Query<'_>, &[Term]) -> Result<bool>),
    /// Goes on from each answer, with [`Query::offer`], and says whether that has ended the search.
    Many(for<'a> fn(&mut Query<'a>, &[Term], Next<'_, 'a>) -> Result<bool>),
}

/// A function. While an argument has a variable the call stays as it is, unless the function is lazy.
#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    pub(crate) arity: RangeInclusive<usize>,
    pub(crate) run: fn(&mut Query<'_>, &[Term]) -> Result<Term>,
    pub(crate) is_lazy: bool,
    pub(crate) is_pure: bool,
}

/// For an arity without an upper bound.
pub(crate) const ANY: usize = usize::MAX;

impl Action {
    pub(crate) const fn once(
        name: &'static str,
        arity: RangeInclusive<usize>,
        run: fn(&mut Query<'_>, &[Term]) -> Result<bool>,
    ) -> Action {
        Action { name, arity, run: Run::Once(run), is_lazy: false, is_pure: false }
    }

    pub(crate) const fn many(
        name: &'static str,
        arity: RangeInclusive<usize>,
        run: for<'a> fn(&mut Query<'a>, &[Term], Next<'_, 'a>) -> Result<bool>,
    ) -> Action {
        Action { name, arity, run: Run::Many(run), is_lazy: false, is_pure: false }
    }

    pub(crate) const fn lazy(self) -> Action {
        Action { is_lazy: true, ..self }
    }

    pub(crate) const fn pure(self) -> Action {
        Action { is_pure: true, ..self }
    }
}

/// The standard internal actions, each with the numbers of arguments that it takes.
pub fn names() -> impl Iterator<Item = (&'static str, RangeInclusive<usize>)> {
    ACTIONS.iter().copied().flatten().map(|action| (action.name, action.arity.clone()))
}

/// The same for the standard functions.
pub fn function_names() -> impl Iterator<Item = (&'static str, RangeInclusive<usize>)> {
    FUNCTIONS.iter().copied().flatten().map(|function| (function.name, function.arity.clone()))
}

#[inline]
pub(crate) fn action(name: Symbol) -> Option<&'static Action> {
    static BY_NAME: LazyLock<FastMap<Symbol, &Action>> =
        LazyLock::new(|| ACTIONS.iter().copied().flatten().map(|action| (Symbol::new(action.name), action)).collect());
    BY_NAME.get(&name).copied()
}

#[inline]
pub(crate) fn function(name: Symbol, arity: usize) -> Option<&'static Function> {
    static BY_NAME: LazyLock<FastMap<Symbol, &Function>> = LazyLock::new(|| {
        FUNCTIONS.iter().copied().flatten().map(|function| (Symbol::new(function.name), function)).collect()
    });
    BY_NAME.get(&name).copied().filter(|function| function.arity.contains(&arity))
}
