//! Hands goals to Scryer, with the clauses that they can reach, and takes back their answers and effects.

use super::{Definitions, library};
use crate::scryer::{self, Reach};
use crate::solver::Machine;
use crate::solver::call::{Clauses, Purpose};
use crate::solver::heap::Cell;
use crate::{Base, Functor, Key, Result, Symbol, Term};

pub(super) const DEFINITIONS: Definitions = &[
    ("$needed_imports", 2, needed_imports),
    ("$import", 1, import),
    ("$open_search", 3, search::open),
    ("$next_event", 2, search::next_event),
];

impl<'a> Machine<'a> {
    /// Has Scryer run a predicate on the arguments.
    #[cold]
    pub(in crate::solver) fn call_foreign(&mut self, predicate: Functor) -> bool {
        let goal = self.heap.build(predicate.name, &self.arguments);
        self.call_foreign_goal(goal)
    }

    pub(in crate::solver) fn call_foreign_goal(&mut self, goal: Cell<'a>) -> bool {
        self.arguments.clear();
        self.arguments.push(goal);
        let table = library(Functor::new(Symbol::new("$foreign"), 1), true);
        table
            .is_some_and(|table| self.start_clauses(Clauses::Stored(table), Key::ANY, Purpose::Run, self.choices.len()))
    }

    /// Whether a goal that was built at run time leaves constraints for its later parts.
    #[inline]
    pub(in crate::solver) fn is_constraining(&mut self, goal: Cell<'a>) -> bool {
        let base = self.base();
        base.foreign().constrains
            && self.heap.snapshot(goal, &self.context.limits).is_ok_and(|goal| scryer::constrains(&goal, base))
    }

    #[inline]
    pub(in crate::solver) fn base(&self) -> &'a Base {
        if self.source == self.asker { self.own } else { self.knowledge.base(self.source) }
    }

    /// The first argument, and what it can reach.
    fn foreign_goal(&mut self) -> Result<(Term, Reach)> {
        let (goal, base) = (self.heap.snapshot(self.arguments[0], &self.context.limits)?, self.base());
        let all: Vec<_> = base.predicates().chain(self.context.journal.predicates(self.source)).collect();
        let reach = Reach::of(&goal, base, |predicate| self.present_clauses(predicate), &all);
        Ok((goal, reach))
    }

    fn present_clauses(&mut self, predicate: Functor) -> Option<Clauses<'a>> {
        let stored = self.base().table(predicate);
        self.context.journal.table(self.source, predicate, stored).map(Clauses::Changed).or(stored.map(Clauses::Stored))
    }
}

/// Also notes all that the goal may read, so that whoever waits for it is woken.
fn needed_imports(machine: &mut Machine<'_>) -> Result<bool> {
    let (goal, reach) = machine.foreign_goal()?;
    if reach.is_open {
        machine.context.note_unwatched();
    }
    let mut patterns = Vec::new();
    for &(predicate, ()) in reach.predicates.entries() {
        machine.context.note_read(machine.source, predicate, Key::ANY);
        if machine.source == machine.asker && machine.exporters(predicate).is_some_and(|sources| !sources.is_empty()) {
            let is_only_call = goal.functor() == Some(predicate) && !reach.is_recursive && !reach.is_open;
            let any = || Term::structure(predicate.name, (0..predicate.arity).map(Term::Variable).collect::<Vec<_>>());
            patterns.push(if is_only_call { goal.clone() } else { any() });
        }
    }
    let patterns = machine.load_owned(Term::list(patterns));
    machine.give(1, patterns)
}

/// The answers of the exporters alone.
fn import(machine: &mut Machine<'_>) -> Result<bool> {
    let Some((predicate, arguments)) = machine.heap.open(machine.arguments[0]) else { return Ok(false) };
    machine.arguments.clear();
    machine.arguments.extend((0..predicate.arity).map(|position| machine.heap.argument(arguments, position)));
    let exporters = machine.exporters(predicate).unwrap_or_default();
    Ok(machine.import(predicate, exporters, machine.imported.len(), false))
}

#[cfg(feature = "scryer")]
mod search {
    use super::{Cell, Machine, Result, Term};
    use crate::SmallMap;
    use crate::scryer::{Event, Listed, Search};

    pub(super) fn open(machine: &mut Machine<'_>) -> Result<bool> {
        let (goal, reach) = machine.foreign_goal()?;
        let mut clauses = SmallMap::<_, Listed>::default();
        for &(predicate, ()) in reach.predicates.entries() {
            let table = machine.present_clauses(predicate);
            let own: Vec<_> = table.iter().flat_map(|table| table.entries()).map(|entry| entry.to_term()).collect();
            machine.heap.work += own.len() as u64;
            clauses.insert_new(predicate, Listed { own, imported: Vec::new() });
        }
        let imported = machine.heap.snapshot(machine.arguments[1], &machine.context.limits)?;
        for fact in imported.as_list().unwrap_or_default() {
            if let Some(listed) = fact.functor().and_then(|predicate| clauses.get_mut(&predicate)) {
                listed.imported.push(fact.clone());
            }
        }
        let clauses = reach.predicates.entries().iter().map(|it| it.0).zip(clauses.into_values()).collect();
        let inferences = machine.heap.allowance.saturating_sub(machine.heap.work);
        machine.searches.push(Search::new(&goal, machine.base(), &reach, clauses, inferences, machine.context));
        machine.give(2, Cell::Integer(machine.searches.len() as i64))
    }

    pub(super) fn next_event(machine: &mut Machine<'_>) -> Result<bool> {
        // Backtracking has come back to this search, so the later ones are over.
        let height = machine.integer(machine.arguments[0])?;
        machine.searches.truncate(height as usize);
        while let Some(search) = machine.searches.last_mut() {
            let (event, inferences) = search.advance()?;
            machine.heap.work += inferences;
            machine.check_limits()?;
            let event = match event {
                Event::Answer(answer) => Term::structure("answer", [answer]),
                Event::Change(goal) => Term::structure("change", [goal]),
                Event::Output(text) => {
                    machine.context.note_volatile();
                    machine.context.output += &text;
                    continue;
                }
                Event::Volatile => {
                    machine.context.note_volatile();
                    // The search has a stream derived from the agent's, and the next one must get another.
                    machine.context.random.next_word();
                    continue;
                }
                Event::Failed(error) => return Err(error),
                Event::Exhausted => break,
            };
            let event = machine.load_owned(event);
            return machine.give(1, event);
        }
        machine.searches.pop();
        Ok(false)
    }
}

#[cfg(not(feature = "scryer"))]
mod search {
    pub(super) use open as next_event;

    use super::{Machine, Result};
    use crate::Error;
    use crate::scryer::{ABSENT, HOW_TO_ENABLE};

    pub(super) fn open(_: &mut Machine<'_>) -> Result<bool> {
        Err(Error::system(&format!("{ABSENT}; {HOW_TO_ENABLE}")))
    }
}
