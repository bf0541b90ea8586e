//! The built-in predicates and functions: their edge cases, their limits, and the page that lists them.

#![cfg(test)]

use std::collections::BTreeSet;
use std::sync::Arc;

use conatus_kr_prolog::syntax::{read_clauses, read_term};
use conatus_kr_prolog::{Base, Bindings, Cause, Context, Program, Query, Term, Variables, functions, predicates};
use conatus_source::{FileId, Limits};

const TABLE: &str = include_str!("edge_cases.txt");
const PAGE: &str = include_str!("../../docs/prolog.md");

/// The query, the outcome and the clauses of each row.
fn rows() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(|line| {
        let (query, rest) =
            line.trim_start_matches("[2apl] ").trim_start_matches("[extra] ").split_once(" ==> ").unwrap();
        let (outcome, clauses) = rest.split_once(" <== ").unwrap_or((rest, ""));
        (query, outcome, clauses)
    })
}

fn term(text: &str) -> Term {
    let (node, faults) = read_term(text, FileId(0), &Limits::default());
    Variables::default().lower(&node.unwrap_or_else(|| panic!("{text}: {faults:?}")))
}

/// The parts of a query's outcome, as the table has them. A limit is `limit(NAME)`.
fn outcome(query: &str, clauses: &str, limits: Limits, exhaustive: bool) -> Vec<Term> {
    let text = format!("{clauses}\nrow(X) :- call(({query})).");
    let ((nodes, faults), mut program) = (read_clauses(&text, FileId(0), &Limits::default()), Program::new(exhaustive));
    assert!(faults.is_empty() && nodes.iter().all(|node| program.load(node).is_ok()), "{text}: {faults:?}");
    let (base, mut context, mut parts) = (Base::new(Arc::new(program)), Context::new(limits), Vec::new());
    context.exhaustive = exhaustive;
    context.begin_query();
    let ending =
        Query::compile(&term("row(X)")).search(&mut Bindings::new(1), &base, &mut context, &mut |bindings, _| {
            parts.push(bindings.resolve(&Term::Variable(0)));
            Ok(false)
        });
    parts.extend(ending.err().map(|error| match error.cause() {
        Cause::Thrown(ball) => match ball.parts() {
            Some((name, [formal, _])) if name.text() == "error" => Term::structure(name, [formal.clone()]),
            _ => Term::structure("throw", [ball.clone()]),
        },
        Cause::Limit(limit) => Term::structure("limit", [Term::atom(limit.name())]),
        Cause::CyclicTerm => Term::atom("cyclic"),
    }));
    if parts.is_empty() {
        parts.push(Term::atom("no"));
    }
    parts.extend((!context.output.is_empty()).then(|| Term::structure("prints", [Term::atom(&context.output)])));
    parts.iter().map(Term::normalised).collect()
}

#[test]
fn every_row_has_its_outcome() {
    let mut wrong = Vec::new();
    for (query, expected, clauses) in rows() {
        let expected: Vec<_> = expected.split(" | ").map(term).collect();
        for exhaustive in [false, true] {
            let found = outcome(query, clauses, Limits::default(), exhaustive);
            if found != expected {
                wrong.push(format!("{query} gives {found:?}, and not {expected:?}"));
            }
        }
    }
    wrong.dedup();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_built_in_has_a_row() {
    let (mut used, mut pending) = (BTreeSet::new(), rows().map(|(query, ..)| term(query)).collect::<Vec<_>>());
    while let Some(term) = pending.pop() {
        used.extend(term.functor().map(|functor| functor.to_string()));
        pending.extend(term.arguments().iter().cloned());
    }
    let all = predicates().chain(functions()).map(|functor| functor.to_string());
    assert_eq!(all.filter(|name| !used.contains(name)).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_page_lists_exactly_what_exists() {
    let listed = |heading: &str| -> BTreeSet<String> {
        let section = PAGE.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
        let cells = section.lines().filter_map(|row| row.split('|').nth(2));
        cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(String::from).collect()
    };
    let compiled = ["!/0", ",/2", ";/2", "->/2", "*->/2"].map(String::from);
    let all = predicates().map(|predicate| predicate.to_string()).chain(compiled).collect();
    assert_eq!(listed("Predicates\n").symmetric_difference(&all).collect::<Vec<_>>(), [""; 0]);
    let all = functions().map(|function| function.to_string()).collect();
    assert_eq!(listed("Functions\n").symmetric_difference(&all).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn runaways_strike_a_limit() {
    let limits = Limits { inferences: 300_000, query_memory: 1 << 20, term_size: 100_000, ..Limits::default() };
    let clauses = "square(N) :- M is N * N, square(M). double(A) :- atom_concat(A, A, B), double(B).";
    for (query, limit) in [
        ("X is 10 ** (10 ** 10)", "term-size"),
        ("X is 1 << (1 << 70)", "term-size"),
        ("square(3)", "term-size"),
        ("between(1, inf, N), _ is N << 1000, fail", "query-memory"),
        ("double(a)", "query-memory"),
        ("between(1, inf, N), atomic_list_concat([N, a], _), fail", "query-memory"),
        ("tab(10000000)", "query-memory"),
        ("format('~10000000c', [97])", "query-memory"),
        ("format('~t~10000000|')", "query-memory"),
        ("format('~99999999999999999999f', [1.5])", "inferences"),
        ("repeat, fail", "inferences"),
        ("between(1, inf, _), fail", "inferences"),
        ("between(1, inf, N), atomic_list_concat([agent, N], _), fail", "inferences"),
    ] {
        assert_eq!(outcome(query, clauses, limits, false), [term(&format!("limit('{limit}')"))], "{query}");
    }
}

/// Calls each predicate with one term for all its arguments, and with that term beside variables.
fn call_each_with(setup: &str, clauses: &str, limits: Limits) {
    for predicate in predicates().filter(|predicate| predicate.arity > 0) {
        for position in 0..=predicate.arity.min(3) {
            let arguments = (1..=predicate.arity).map(|at| if position == 0 || position == at { "T" } else { "_" });
            let name = Term::Atom(predicate.name);
            let query = format!("{setup}, G =.. [({name}), {}], once(G)", arguments.collect::<Vec<_>>().join(", "));
            let parts = outcome(&query, clauses, limits, false);
            assert!(matches!(parts.len(), 1 | 2), "{query}");
        }
    }
}

#[test]
fn every_predicate_ends_on_cyclic_terms() {
    let limits = Limits { inferences: 2_000, query_memory: 1 << 18, ..Limits::default() };
    for setup in ["T = [a|T]", "T = (T, T)", "T = T + 1", "T = [T]"] {
        call_each_with(setup, "", limits);
    }
}

#[test]
fn deep_terms_need_no_native_stack() {
    let clauses = "nest(0, T, T) :- !. nest(N, T, R) :- M is N - 1, nest(M, T + 1, R).";
    let query = "nest(500000, V, T), acyclic_term(T), copy_term(T, C), T =@= C, unify_with_occurs_check(T, C), \
        V = 0, X is T, term_to_atom(T, A), atom_length(A, 1000001)";
    assert_eq!(outcome(query, clauses, Limits::default(), false), [Term::Integer(500_000)]);
}
