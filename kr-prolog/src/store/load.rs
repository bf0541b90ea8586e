//! Loading clauses, grammar rules and directives into a program.

use std::sync::Arc;

use conatus_source::{Diagnostic, Limits, Span};

use super::{End, Entry, Grammar, Program, Table, changeable, split_clause};
use crate::solver::{Clause, is_protected, is_provided};
use crate::syntax::{Associativity, Node, Operator, Operators};
use crate::{Functor, Native, Result, Symbol, Term, Variables, deep};

impl Program {
    /// An empty program. The bases of an `unindexed` one scan their tables.
    pub fn new(unindexed: bool) -> Program {
        Program { unindexed, ..Program::default() }
    }

    /// Makes it store a ground fact as often as it is loaded, and not once.
    pub fn keeping_repeats(self) -> Program {
        Program { keeps_repeats: true, ..self }
    }

    /// Adds a clause or a grammar rule, or takes note of a directive.
    pub fn load(&mut self, node: &Node) -> std::result::Result<(), Diagnostic> {
        let mut variables = Variables::default();
        let term = variables.lower(node);
        let loaded = match term.parts() {
            Some((Symbol::NECK, [directive])) => return self.directive(directive, node.span),
            Some((Symbol::GRAMMAR_NECK, [head, body])) => Grammar { variables: variables.names().len() }
                .rule(head, body)
                .and_then(|clause| self.add_clause(&clause, node.span)),
            _ => self.add_clause(&term, node.span),
        };
        loaded.map_err(|error| {
            Diagnostic { code: "invalid-clause", ..error.diagnostic(&Limits::default()) }.at(node.span)
        })
    }

    /// Adds a clause after the others, even a fact that is stored already.
    pub fn append(&mut self, head: &Term, body: &Term, span: Span) -> Result<()> {
        let (predicate, entry) = (changeable(head)?, Entry::new(head, body, Some(span))?);
        self.tables.get_or_insert_with(predicate, Table::default).assert(entry, End::Back);
        Ok(())
    }

    /// Gives a predicate a meaning for as long as a base has no table for it. It hides a built-in one.
    pub fn provide(&mut self, predicate: Functor, native: Native) {
        self.natives.insert_new(predicate, native);
    }

    /// Makes a predicate the program's own even while it has no clauses, so that it hides a built-in one.
    pub fn declare(&mut self, predicate: Functor) {
        if !is_protected(predicate) {
            self.tables.get_or_insert_with(predicate, Table::default);
        }
    }

    /// Declares each built-in name that a goal asserts clauses for, anywhere inside it.
    pub fn declare_asserted(&mut self, goal: &Term) {
        let mut pending = vec![goal];
        while let Some(goal) = pending.pop() {
            if let Some((name, [clause])) = goal.parts()
                && matches!(&*name.text(), "assert" | "asserta" | "assertz")
                && let Some(predicate) = split_clause(clause).0.functor().filter(|&predicate| is_provided(predicate))
            {
                self.declare(predicate);
            }
            pending.extend(goal.arguments());
        }
    }

    #[inline]
    pub fn table(&self, predicate: Functor) -> Option<&Table> {
        self.tables.get(&predicate)
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = (Functor, &Table)> {
        self.tables.entries().iter().map(|(predicate, table)| (*predicate, table))
    }

    pub(crate) fn mark_foreign(&mut self, predicate: Functor) {
        self.tables.get_or_insert_with(predicate, Table::default).is_foreign = true;
    }

    /// The built-in library, whose clauses call each other whatever a program defines.
    pub(crate) fn library(nodes: &[Node]) -> Program {
        let mut program = Program::default();
        for node in nodes {
            let term = Variables::default().lower(node);
            let (head, body) = split_clause(&term);
            if let (Some(predicate), Ok(clause)) = (head.functor(), Clause::compile(head, &body, None, true)) {
                program
                    .tables
                    .get_or_insert_with(predicate, Table::default)
                    .insert(Entry::Clause(Arc::new(clause)), End::Back);
            }
        }
        program
    }

    fn add_clause(&mut self, clause: &Term, span: Span) -> Result<()> {
        let (head, body) = split_clause(clause);
        let (predicate, entry) = (changeable(head)?, Entry::new(head, &body, Some(span))?);
        let table = self.tables.get_or_insert_with(predicate, Table::default);
        if self.keeps_repeats {
            table.assert(entry, End::Back);
        } else if !matches!(&entry, Entry::Fact(fact) if table.holds(fact, true)) {
            table.insert(entry, End::Back);
        }
        if body != Term::TRUE {
            self.declare_asserted(&body);
        }
        Ok(())
    }

    fn directive(&mut self, directive: &Term, span: Span) -> std::result::Result<(), Diagnostic> {
        let (name, arguments) = directive.parts().unwrap_or((Symbol::NIL, &[]));
        match (&*name.text(), arguments) {
            ("dynamic", [predicates]) => self.declare_all(predicates),
            ("op", [Term::Integer(priority), Term::Atom(kind), names]) => {
                self.define_operators(*priority, *kind, names)
            }
            // The reader has reported a malformed operator, and clauses need not stand together.
            ("op", [_, _, _]) | ("discontiguous", [_]) => {}
            ("use_module", [file] | [file, _]) => return self.foreign.use_module(file, span),
            ("table", [predicates]) => return self.foreign.table(predicates, span),
            (",", [first, second]) => return deep(|| self.directive(first, span).and(self.directive(second, span))),
            _ => {
                let warning = Diagnostic::warning("ignored-directive", "this directive is not carried out");
                return Err(warning
                    .at(span)
                    .hint("to run a goal at the start, test it in an initial plan with `B(..)`"));
            }
        }
        Ok(())
    }

    fn define_operators(&mut self, priority: i64, kind: Symbol, names: &Term) {
        let (Ok(priority), Some(associativity)) = (priority.try_into(), Associativity::from_name(&kind.text())) else {
            return;
        };
        let operators = self.operators.get_or_insert_with(|| Arc::new(Operators::standard().clone()));
        for name in names.as_list().unwrap_or_else(|| vec![names]).into_iter().filter_map(Term::as_atom) {
            Arc::make_mut(operators).define(name, Operator { priority, associativity });
        }
    }

    fn declare_all(&mut self, predicates: &Term) {
        match predicates.parts() {
            Some((Symbol::COMMA | Symbol::CONS, both @ [_, _])) => {
                deep(|| both.iter().for_each(|predicates| self.declare_all(predicates)));
            }
            Some((Symbol::DIVIDE, &[Term::Atom(name), Term::Integer(arity @ 0..)])) => {
                self.declare(Functor::new(name, arity as usize));
            }
            _ => {}
        }
    }
}
