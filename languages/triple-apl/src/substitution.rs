//! The values of a plan's variables.
//!
//! A step is solved on bindings that hold only its own variables. Their values are loaded from here before, and what
//! it has bound is kept here after.

use conatus_kr_prolog::{Bindings, Error, Result, SmallMap, Term, deep};
use conatus_source::{Limit, Limits};

use crate::program::ANONYMOUS;

/// Pairs of a variable, by the program's numbers, and its value. Those of inner blocks come later, and win.
pub(crate) type Values = Vec<(usize, Term)>;

/// The bindings of the step at hand. A thread has one for all its agents.
#[derive(Clone, Debug, Default)]
pub(crate) struct Workspace {
    pub(crate) bindings: Bindings,
    /// The slots that had no value when they were loaded, each with its variable.
    open: Vec<(usize, usize)>,
}

impl Workspace {
    #[inline]
    pub(crate) fn load(&mut self, variables: &[usize], values: &[(usize, Term)]) {
        self.bindings.reset(variables.len());
        self.open.clear();
        let mut has_open_values = false;
        for (slot, &variable) in variables.iter().enumerate() {
            match value_of(variable, values) {
                Some(value) if value.is_ground() => self.bindings.bind(slot, value.clone()),
                Some(_) => has_open_values = true,
                None if variable == ANONYMOUS => {}
                None => self.open.push((slot, variable)),
            }
        }
        if has_open_values {
            self.load_open_values(variables, values);
        }
    }

    /// A value may name further variables, which may have got values since.
    #[cold]
    fn load_open_values(&mut self, variables: &[usize], values: &[(usize, Term)]) {
        let (mut slots, mut pending) = (SmallMap::default(), Vec::new());
        for (slot, &variable) in variables.iter().enumerate() {
            slots.insert_new(variable, slot);
            pending.extend(value_of(variable, values).filter(|value| !value.is_ground()).map(|value| (slot, value)));
        }
        while let Some((slot, value)) = pending.pop() {
            let value = value.map_variables(&mut |variable| {
                Term::Variable(*slots.get_or_insert_with(variable, || {
                    let slot = self.bindings.fresh();
                    match value_of(variable, values) {
                        Some(value) => pending.push((slot, value)),
                        None => self.open.push((slot, variable)),
                    }
                    slot
                }))
            });
            // A revision's guard cannot see into a block under way, so the two may have tied a knot. It stays undone.
            self.bindings.unify(&Term::Variable(slot), &value);
        }
    }

    /// Adds what has been bound since the loading. `fresh` is the next number for a variable without a name.
    #[inline]
    pub(crate) fn keep(&self, values: &mut Values, fresh: &mut usize, limits: &Limits) -> Result<()> {
        let mut renaming = None;
        for &(slot, variable) in &self.open {
            let value = match self.bindings.value(slot) {
                value if value.is_ground() => value.clone(),
                Term::Variable(same) if *same == slot => continue,
                value => self.export(value, renaming.get_or_insert_default(), fresh, limits)?,
            };
            if value != Term::Variable(variable) {
                values.push((variable, value));
            }
        }
        Ok(())
    }

    fn export(
        &self,
        value: &Term,
        renaming: &mut SmallMap<usize, usize>,
        fresh: &mut usize,
        limits: &Limits,
    ) -> Result<Term> {
        if renaming.is_empty() {
            self.open.iter().for_each(|&(slot, variable)| _ = renaming.insert_new(slot, variable));
        }
        Ok(self.resolve(value, limits)?.map_variables(&mut |slot| {
            Term::Variable(*renaming.get_or_insert_with(slot, || std::mem::replace(fresh, *fresh + 1)))
        }))
    }

    #[inline]
    pub(crate) fn resolve(&self, term: &Term, limits: &Limits) -> Result<Term> {
        bounded(self.bindings.resolve(term), limits)
    }
}

#[inline]
pub(crate) fn bounded(term: Term, limits: &Limits) -> Result<Term> {
    if u64::from(term.size()) > limits.term_size { Err(Error::limit(Limit::TermSize)) } else { Ok(term) }
}

#[inline]
fn value_of(variable: usize, values: &[(usize, Term)]) -> Option<&Term> {
    values.iter().rev().find(|(held, _)| *held == variable).map(|(_, value)| value)
}

/// A written term with the values put in, for people to read. Values within values are followed only so far.
pub(crate) fn filled(written: &Term, values: &[(usize, Term)]) -> Term {
    const DEEPEST: usize = 3;
    const LARGEST: u32 = 1_000;
    let once = |term: Term, _| match term.size() {
        ..LARGEST => deep(|| term.map_variables(&mut |it| value_of(it, values).cloned().unwrap_or(Term::Variable(it)))),
        _ => term,
    };
    (0..DEEPEST).fold(written.clone(), once)
}
