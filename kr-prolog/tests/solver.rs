//! The solver, through queries. Each runs both with and without indexes and short cuts.

#[path = "shared/answers.rs"]
mod answers;

use std::sync::Arc;

use conatus_kr_prolog::syntax::read_clauses;
use conatus_kr_prolog::{Base, Bindings, Context, Program, Term, Variables};
use conatus_source::{FileId, Limits};
use proptest::prelude::*;

use self::answers::{term, values_of_x};

fn base(program: &str, exhaustive: bool) -> Base {
    let (clauses, faults) = read_clauses(program, FileId(0), &Limits::default());
    let mut program = Program::new(exhaustive);
    assert!(faults.is_empty() && clauses.iter().all(|clause| program.load(clause).is_ok()), "{faults:?}");
    Base::new(Arc::new(program))
}

/// The values of `X` in all solutions, then the error if there was one.
fn solve(base: &mut Base, query: &str, context: &mut Context) -> String {
    let (mut answers, error) = values_of_x(base, query, usize::MAX, context);
    answers.extend(error.map(|error| error.diagnostic(&context.limits).message));
    answers.join(" | ")
}

fn answers_within(program: &str, query: &str, limits: Limits) -> String {
    let [fast, plain] = [false, true].map(|exhaustive| {
        let mut context = Context::new(limits);
        context.exhaustive = exhaustive;
        solve(&mut base(program, exhaustive), query, &mut context)
    });
    assert_eq!(fast, plain, "{query}");
    fast
}

#[track_caller]
fn check(program: &str, cases: &[(&str, &str)]) {
    for (query, expected) in cases {
        assert_eq!(answers_within(program, query, Limits::default()), *expected, "{query}");
    }
}

#[test]
fn control_constructs() {
    let program = "p(1). p(2). p(3).
        first(X) :- p(X), !.
        either(X) :- ( p(X), X > 1, ! ; X = none ).
        local(X) :- ( p(X), ! -> true ; X = none ).  local(last).
        soft(X) :- ( p(X) *-> true ; X = none ).
        opaque(X) :- call((p(X), !)).  opaque(last).
        branch(X) :- ( Y = 1 ; true ), X = f(Y).
        built(X) :- G = (p(X), \\+ X = 2), G.";
    check(
        program,
        &[
            ("first(X)", "1"),
            ("either(X)", "2"),
            ("local(X)", "1 | last"),
            ("soft(X)", "1 | 2 | 3"),
            ("opaque(X)", "1 | last"),
            ("branch(X)", "f(1) | f(_G0)"),
            ("built(X)", "1 | 3"),
            ("p(X), not(X = 2)", "1 | 3"),
            ("call(p, X), X > 2 ; X = 0", "3 | 0"),
            ("unknown(X)", ""),
        ],
    );
}

#[test]
fn exceptions() {
    let program = "p(1). p(2).
        late(X) :- catch(p(X), _, fail), X > 1, throw(after).
        again(X) :- catch((p(Y), (Y > 1 -> throw(second) ; X = Y)), X, true).";
    check(
        program,
        &[
            ("catch(Y is 1/0, error(X, _), true)", "evaluation_error(zero_divisor)"),
            ("catch(findall(Y, (p(Y), throw(Y)), _), X, true)", "1"),
            ("catch(throw(a), b, true)", "uncaught exception `a`"),
            ("late(X)", "uncaught exception `after`"),
            ("again(X)", "1 | second"),
            ("X < 1", "a variable is unbound where its value is needed in `</2`"),
            ("X is a + 1", "`a` is not a number in `is/2`"),
        ],
    );
}

#[test]
fn numbers_are_equal_by_value() {
    check(
        "",
        &[
            ("X is 6/3, X = 2, integer(X)", "2"),
            ("X is 7/2", "3.5"),
            ("X is 2*1.5, X = 3.0", "3"),
            ("member(Y, [3.7, 3.5, 2.5, -3.7]), X is int(Y)", "4 | 4 | 2 | -4"),
            ("X is -7 mod 3 ; X is -7 rem 3", "-1 | -1"),
            ("X is 2 ** -1 ; X is 2 ^ 10 ; X is 17 >> 2", "0.5 | 1024 | 4"),
            ("X is sqrt(-1)", "the result of the arithmetic is undefined in `is/2`"),
        ],
    );
}

#[test]
fn the_library() {
    check(
        "age(a, 1). age(b, 2). age(c, 1). s --> [a], s, [b]. s --> [].",
        &[
            ("append(X, _, [1,2])", "[] | [1] | [1,2]"),
            ("length(X, 2)", "[_G0,_G1]"),
            ("sort([c, 2, f(a), b, 1.5, c], X)", "[1.5,2,b,c,f(a)]"),
            ("bagof(N, age(N, A), L), X = A-L", "1-[a,c] | 2-[b]"),
            ("setof(A, N^age(N, A), X)", "[1,2]"),
            ("findall(f(N, Z, Z), age(N, 1), X)", "[f(a, _G0, _G0),f(c, _G1, _G1)]"),
            ("delete([a,b,a], a, X) ; flatten([a,[b,[c]],[]], X) ; numlist(2, 4, X)", "[b] | [a,b,c] | [2,3,4]"),
            ("permutation([1,2], X)", "[1,2] | [2,1]"),
            ("functor(X, f, 2), arg(1, X, a) ; f(a) =.. X", "f(a, _G0) | [f,a]"),
            ("s([a,a,b,b], X)", "[] | [a,a,b,b]"),
        ],
    );
}

#[test]
fn a_programs_own_definition_wins_but_not_inside_the_library() {
    let program = "length(table, 3). select(mine, _, _).";
    check(program, &[("length([a], X) ; length(table, X)", "3"), ("permutation([1,2], X)", "[1,2] | [2,1]")]);
}

#[test]
fn a_call_sees_the_clauses_that_there_were_when_it_began() {
    let program = "n(1). n(2). grow :- n(X), Y is X + 10, assertz(n(Y)), fail. grow.";
    check(
        program,
        &[
            ("grow, n(X)", "1 | 2 | 11 | 12"),
            ("retract(n(X)), asserta(n(X))", "1 | 2"),
            ("retractall(n(_)), assert((n(Y) :- Y = 5)), n(X)", "5"),
            ("assert(X = 1)", "`(=)/2` is built in and cannot be changed in `assert/1`"),
        ],
    );
    let (mut base, mut context) = (base(program, false), Context::default());
    solve(&mut base, "grow, retract(n(11)), retract(n(1)), asserta(n(0))", &mut context);
    assert_eq!(solve(&mut base, "n(X)", &mut context), "0 | 2 | 12");
}

#[test]
fn limits_strike_and_cannot_be_caught() {
    let limits = Limits { inferences: 100_000, query_memory: 1 << 20, ..Limits::default() };
    let program = "p :- p. left(X) :- left(Y), X = s(Y).";
    for (query, message) in [
        ("catch(p, _, true)", "inferences"),
        ("left(X)", "query-memory"),
        ("length(X, 100000000)", "query-memory"),
        ("X = f(X)", "cyclic"),
        ("call((A = f(A, A), B = f(B, B), A = B))", "inferences"),
        ("call((A = A + 1, X is A))", "inferences"),
        ("call((A = [a|A], sort(A, X)))", "cyclic"),
    ] {
        let found = answers_within(program, query, limits);
        assert!(found.contains(message), "{query}: {found}");
    }
}

#[test]
fn a_loop_runs_in_constant_space_and_recursion_is_not_bounded_by_the_native_stack() {
    let program = "count(0) :- !. count(N) :- M is N - 1, count(M).
        nest(0, z) :- !. nest(N, s(T, x)) :- M is N - 1, nest(M, T), true.";
    let small = Limits { query_memory: 1 << 16, ..Limits::default() };
    assert_eq!(answers_within(program, "count(100000), X = done", small), "done");
    assert_eq!(answers_within(program, "nest(100000, X), nest(100000, Y), X == Y", Limits::default()).len(), 600_001);
}

fn argument() -> impl Strategy<Value = &'static str> {
    prop::sample::select(&["a", "b", "1", "2", "2.5", "f(a)", "f(A)", "[1,2]", "[A,2]", "A", "_"][..])
}

fn any_term() -> impl Strategy<Value = Term> {
    let names = &[
        "a", "A b", "[]", "{}", "-", "+", "*", "^", "=", ",", ";", ":-", "not", "\\+", "//", "|", ".", "is", "%", "/*",
    ][..];
    let name = prop_oneof![4 => prop::sample::select(names).prop_map(String::from), 1 => "[^$]{0,4}"];
    let leaf = prop_oneof![
        name.clone().prop_map(|name| Term::atom(&name)),
        any::<i64>().prop_map(Term::Integer),
        (-3..3i64).prop_map(Term::Integer),
        (-1e20..1e20).prop_map(|value| conatus_kr_prolog::Number::from_float(value / 7e15).into()),
        (0..3usize).prop_map(Term::Variable),
    ];
    leaf.prop_recursive(4, 24, 3, move |inner| {
        (name.clone(), prop::collection::vec(inner, 1..4))
            .prop_map(|(name, arguments)| Term::structure(&*name, arguments))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn indexes_change_no_answer(operations in prop::collection::vec((0..8u8, argument(), argument(), 0..4u8), 1..80)) {
        let [fast, plain] = [false, true].map(|exhaustive| {
            let (mut base, mut context) = (base("", exhaustive), Context::default());
            context.exhaustive = exhaustive;
            let outcomes = operations.iter().map(|(operation, one, two, three)| {
                let (fact, mut variables) = (format!("p({one}, {two}, {three})"), Variables::default());
                let lowered = term(&fact, &mut variables);
                let predicate = conatus_kr_prolog::Functor::new("p".into(), 3);
                match operation {
                    0..=3 => format!("{:?}", base.add(predicate, lowered)),
                    4 => solve(&mut base, &format!("asserta({fact})"), &mut context),
                    5 => format!("{:?}", base.remove(predicate, &lowered, &mut Bindings::new(3)).map(|entry| entry.to_term())),
                    _ => solve(&mut base, &format!("p({one}, {two}, X) ; p(X, {two}, _)"), &mut context),
                }
            });
            outcomes.collect::<Vec<_>>()
        });
        prop_assert_eq!(fast, plain);
    }

    #[test]
    fn a_term_survives_printing_and_reading(terms in prop::collection::vec(any_term(), 1..20)) {
        for original in terms {
            prop_assert_eq!(term(&original.to_string(), &mut Variables::default()), original.normalised());
        }
    }
}
