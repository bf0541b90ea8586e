//! The occurrences in Prolog clauses and in queries on beliefs.

use conatus_kr_prolog::syntax::{Node, NodeKind};
use conatus_kr_prolog::{Functor, Library, Symbol, Term, is_provided};
use conatus_source::Span;

use super::{Module, Occurrence, Origin, Role};

/// A `dynamic` declaration with more arguments than this is passed over, since its pattern would have to be built.
const LARGEST_ARITY: i64 = 1024;

impl<'a> Module<'a> {
    pub(super) fn add_clause(&mut self, clause: &Node) {
        let origin = Origin::default();
        match clause.functor() {
            Some((Symbol::NECK, [directive])) => self.add_directive(directive),
            Some((Symbol::GRAMMAR_NECK, [head, _])) => {
                let head = if let Some((Symbol::COMMA, [head, _])) = head.functor() { head } else { head };
                if let Some((name, arguments)) = head.functor() {
                    self.add_predicate(name, arguments.len() + 2, head.span);
                }
                self.add_unknown_test(clause.span, origin);
            }
            _ => {
                let (head, body) = clause_parts(clause);
                self.add(Role::BeliefSupplied, head, origin);
                body.into_iter().for_each(|body| self.add_goals(body, origin));
            }
        }
        self.add_assertions(clause, origin);
    }

    /// What a Prolog goal tests and removes.
    pub(super) fn add_goals(&mut self, body: &Node, origin: Origin<'a>) {
        for goal in goals(body) {
            let origin = Origin { is_awaited: origin.is_awaited && std::ptr::eq(goal, body), ..origin };
            match goal.functor().map(|(name, arguments)| (name.text(), arguments)).as_ref().map(|it| (&*it.0, it.1)) {
                Some(("retract" | "retractall", [clause])) => {
                    self.add(Role::BeliefRemoved, clause_parts(clause).0, origin);
                }
                Some(("call" | "clause" | "phrase", [_, _, ..])) => self.add_unknown_test(goal.span, origin),
                _ => self.add(Role::BeliefTested, goal, origin),
            }
        }
    }

    /// An `assert` counts wherever it stands, because any term may be called in the end.
    pub(super) fn add_assertions(&mut self, term: &Node, origin: Origin<'a>) {
        for node in term.descendants() {
            if let Some((name, [clause])) = node.functor()
                && matches!(&*name.text(), "assert" | "asserta" | "assertz")
            {
                self.add(Role::BeliefSupplied, clause_parts(clause).0, origin);
            }
        }
    }

    fn add_directive(&mut self, directive: &Node) {
        for predicate in Library::imported_by(directive).into_iter().flat_map(Library::predicates) {
            self.add_predicate(predicate.name, predicate.arity, directive.span);
        }
        if directive.functor().is_none_or(|(name, _)| name.text() != "dynamic") {
            return;
        }
        for node in directive.descendants() {
            if let Some((Symbol::DIVIDE, [name, arity])) = node.functor()
                && let (Some((name, [])), &NodeKind::Integer(arity @ 0..=LARGEST_ARITY)) = (name.functor(), &arity.kind)
            {
                self.add_predicate(name, arity as usize, node.span);
            }
        }
    }

    fn add_predicate(&mut self, name: Symbol, arity: usize, span: Span) {
        let pattern = Term::structure(name, (0..arity).map(Term::Variable).collect::<Vec<_>>());
        self.occurrences.push(Occurrence { role: Role::BeliefSupplied, pattern, span, origin: Origin::default() });
    }

    fn add_unknown_test(&mut self, span: Span, origin: Origin<'a>) {
        self.occurrences.push(Occurrence { role: Role::BeliefTested, pattern: Term::Variable(0), span, origin });
    }
}

/// The head of a clause, and its body unless it is a fact.
pub(crate) fn clause_parts(clause: &Node) -> (&Node, Option<&Node>) {
    match clause.functor() {
        Some((Symbol::NECK, [head, body])) => (head, Some(body)),
        _ => (clause, None),
    }
}

/// The goals that a body calls, from left to right. One such as `findall` comes after those that it calls itself.
pub(crate) fn goals(body: &Node) -> impl Iterator<Item = &Node> {
    let mut pending = vec![(body, false)];
    std::iter::from_fn(move || {
        loop {
            let (goal, is_opened) = pending.pop()?;
            let Some((name, arguments)) = goal.functor().filter(|_| !is_opened) else { return Some(goal) };
            let called = match (&*name.text(), arguments) {
                ("," | ";" | "->" | "*->" | "and" | "or", [_, _]) | ("not" | "\\+" | "call", [_]) => {
                    pending.extend(arguments.iter().rev().map(|it| (it, false)));
                    continue;
                }
                ("once" | "ignore" | "time", [inner]) | ("^", [_, inner]) => vec![inner],
                ("findall" | "bagof" | "setof" | "aggregate_all", [_, inner, _]) => vec![inner],
                ("forall", [first, second]) | ("catch", [first, _, second]) => vec![second, first],
                _ => return Some(goal),
            };
            pending.push((goal, true));
            if is_provided(Functor::new(name, arguments.len())) {
                pending.extend(called.into_iter().map(|it| (it, false)));
            }
        }
    })
}
