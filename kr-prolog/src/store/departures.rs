//! A base as it travels to another process that has its program.

use std::sync::Arc;

use conatus_source::Span;
use serde::{Deserialize, Serialize};

use super::{Base, End, Entry, Program, Table};
use crate::{Functor, Symbol, Term};

/// The predicates in which a base departs from its program, each with its arity and all its clauses.
#[derive(Debug, Serialize, Deserialize)]
pub struct Departures(Vec<(Symbol, usize, Vec<Clause>)>);

#[derive(Debug, Serialize, Deserialize)]
enum Clause {
    Fact(Term),
    /// A head and a body.
    Rule(Term, Option<Span>),
}

impl Base {
    pub fn departures(&self) -> Departures {
        let clause = |entry: &Entry| match entry {
            Entry::Fact(fact) => Clause::Fact(fact.clone()),
            _ => {
                Clause::Rule(Term::structure(Symbol::NECK, [entry.head().clone(), entry.body().clone()]), entry.span())
            }
        };
        let tables = self.changed.entries().iter();
        Departures(tables.map(|(it, table)| (it.name, it.arity, table.entries().map(clause).collect())).collect())
    }

    /// `None` if no base could depart in this way.
    pub fn departing(program: Arc<Program>, departures: Departures) -> Option<Base> {
        let mut base = Base::new(program);
        for (name, arity, clauses) in departures.0 {
            let (predicate, mut table) = (Functor::new(name, arity), Table::default());
            table.is_foreign = base.program.table(predicate).is_some_and(|table| table.is_foreign);
            for clause in clauses {
                let entry = match clause {
                    Clause::Fact(fact) => Entry::new(&fact.normalised(), &Term::TRUE, None),
                    Clause::Rule(rule, span) => match rule.normalised().arguments() {
                        [head, body] => Entry::new(head, body, span),
                        _ => return None,
                    },
                };
                table.assert(entry.ok().filter(|entry| entry.head().functor() == Some(predicate))?, End::Back);
            }
            base.changed.insert_new(predicate, table).then_some(())?;
        }
        Some(base)
    }
}
