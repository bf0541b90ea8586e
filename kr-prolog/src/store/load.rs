//! Loading clauses, grammar rules and directives into a program.

use std::sync::Arc;

use conatus_source::{Diagnostic, Limits, Span};

use super::{End, Entry, Program, Table, changeable, split_clause};
use crate::solver::{Clause, is_protected};
use crate::syntax::Node;
use crate::{Error, Functor, Result, Symbol, Term, Variables, deep};

impl Program {
    /// An empty program. The bases of an `unindexed` one scan their tables.
    pub fn new(unindexed: bool) -> Program {
        Program { unindexed, ..Program::default() }
    }

    /// Adds a clause or a grammar rule, or takes note of a directive. A ground fact is stored once.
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

    /// Makes a predicate the program's own even while it has no clauses, so that it hides a built-in one.
    pub fn declare(&mut self, predicate: Functor) {
        if !is_protected(predicate) {
            self.tables.get_or_insert_with(predicate, Table::default);
        }
    }

    #[inline]
    pub fn table(&self, predicate: Functor) -> Option<&Table> {
        self.tables.get(&predicate)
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
        if !matches!(&entry, Entry::Fact(fact) if table.holds(fact, true)) {
            table.insert(entry, End::Back);
        }
        Ok(())
    }

    fn directive(&mut self, directive: &Term, span: Span) -> std::result::Result<(), Diagnostic> {
        let (name, arguments) = directive.parts().unwrap_or((Symbol::NIL, &[]));
        match (&*name.text(), arguments) {
            ("dynamic", [predicates]) => self.declare_all(predicates),
            // The reader has applied the operator, and clauses need not stand together.
            ("op", [_, _, _]) | ("discontiguous", [_]) => {}
            _ => {
                let warning = Diagnostic::warning("ignored-directive", "this directive is not carried out");
                return Err(warning
                    .at(span)
                    .hint("to run a goal at the start, test it in an initial plan with `B(..)`"));
            }
        }
        Ok(())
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

/// Translates a grammar rule into a clause that threads the rest of the input through two more arguments.
struct Grammar {
    variables: usize,
}

impl Grammar {
    fn rule(&mut self, head: &Term, body: &Term) -> Result<Term> {
        let (start, end) = (self.fresh(), self.fresh());
        let (head, body) = match head.parts() {
            Some((Symbol::COMMA, [head, pushed_back])) => {
                let rest = self.fresh();
                (head, conjunction(self.body(body, &start, &rest)?, self.body(pushed_back, &end, &rest)?))
            }
            _ => (head, self.body(body, &start, &end)?),
        };
        Ok(Term::structure(Symbol::NECK, [extended(head, &start, &end)?, body]))
    }

    fn body(&mut self, body: &Term, start: &Term, end: &Term) -> Result<Term> {
        let reads_nothing =
            |goal: Term| conjunction(goal, Term::structure(Symbol::UNIFY, [start.clone(), end.clone()]));
        deep(|| {
            Ok(match body.parts() {
                Some((name @ (Symbol::COMMA | Symbol::ARROW), [first, second])) => {
                    let middle = self.fresh();
                    Term::structure(name, [self.body(first, start, &middle)?, self.body(second, &middle, end)?])
                }
                Some((Symbol::SEMICOLON, [left, right])) => {
                    Term::structure(Symbol::SEMICOLON, [self.body(left, start, end)?, self.body(right, start, end)?])
                }
                Some((Symbol::NOT_PROVABLE, [inner])) => {
                    let unused = self.fresh();
                    reads_nothing(Term::structure(Symbol::NOT_PROVABLE, [self.body(inner, start, &unused)?]))
                }
                Some((Symbol::BRACES, [goal])) => reads_nothing(goal.clone()),
                Some((Symbol::CUT, [])) => reads_nothing(body.clone()),
                Some((Symbol::NIL, []) | (Symbol::CONS, [_, _])) => {
                    let items = body.as_list().ok_or_else(|| Error::wrong_type("list", body.clone()))?;
                    let input = Term::list_with_tail(items.into_iter().cloned(), end.clone());
                    Term::structure(Symbol::UNIFY, [start.clone(), input])
                }
                None if matches!(body, Term::Variable(_)) => {
                    Term::structure("phrase", [body.clone(), start.clone(), end.clone()])
                }
                _ => extended(body, start, end)?,
            })
        })
    }

    fn fresh(&mut self) -> Term {
        self.variables += 1;
        Term::Variable(self.variables - 1)
    }
}

fn conjunction(first: Term, second: Term) -> Term {
    Term::structure(Symbol::COMMA, [first, second])
}

fn extended(nonterminal: &Term, start: &Term, end: &Term) -> Result<Term> {
    let (name, arguments) = nonterminal.parts().ok_or_else(|| Error::wrong_type("callable", nonterminal.clone()))?;
    Ok(Term::structure(name, arguments.iter().chain([start, end]).cloned().collect::<Vec<_>>()))
}
