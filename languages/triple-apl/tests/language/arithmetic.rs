//! The arithmetic predicates, the library, and the printed form of terms.

use crate::source;

/// What `X` is after the query, or `no`.
#[track_caller]
fn answers(cases: &[(&str, &str)]) {
    for (query, expected) in cases {
        let plans = format!("{{ if ({query}) {{ say(X)?; }} else {{ say(no)?; }} }}");
        assert_eq!(source!(beliefs: "same(X, X).", plans: &plans).run().said, *expected, "{query}");
    }
}

#[test]
fn any_one_operand_may_be_unknown() {
    answers(&[("sum(3, X, 10)", "7"), ("sub(X, 3, 10)", "13"), ("mul(X, 4, 10.0)", "2.5"), ("div(X, 4, 3)", "12")]);
    answers(&[("div(12, X, 3)", "4"), ("pow(X, 3, -27)", "-3"), ("pow(2, X, 1024)", "10"), ("pow(X, 2, 2.25)", "1.5")]);
    answers(&[
        ("root(X, 2, 9)", "81.0"),
        ("root(81, X, 3)", "4.0"),
        ("root(64, 3, X)", "4.0"),
        ("root(3, 0.5, X)", "9.0"),
    ]);
    answers(&[("sum(X, Y, 3)", "no"), ("sum(X, X, 4)", "no"), ("mul(4, X, 10)", "no"), ("abs(X, 3)", "no")]);
}

#[test]
fn integers_truncate_and_have_64_bits() {
    answers(&[("div(-7, 2, X)", "-3"), ("toInt(-3.75, X)", "-3"), ("sum(16777216, 1, X)", "16777217")]);
    answers(&[("pow(2, -1, X)", "0"), ("pow(2.0, -1, X)", "0.5"), ("abs(-2.0, X)", "2.0")]);
    answers(&[("sum(9223372036854775807, 1, X)", "no"), ("pow(2, 64, X)", "no"), ("pow(10.0, 400, X)", "no")]);
    answers(&[("div(1, 0, X)", "no"), ("div(1.0, 0, X)", "no"), ("root(-4, 2, X)", "no"), ("div(X, 0, 1)", "no")]);
}

#[test]
fn comparisons_are_numeric_and_unification_is_not() {
    answers(&[
        ("sum(2, 2, 4.0) and same(X, yes)", "yes"),
        ("same(2, 2.0)", "no"),
        ("grt(X, 1)", "no"),
        ("eql(a, a)", "no"),
    ]);
    answers(&[("\\=(a, b) and ==(f(), f) and is(X, 3)", "3"), ("unknown(X)", "no"), ("fail", "no")]);
}

#[test]
fn terms_print_without_spaces() {
    answers(&[(
        "same(X, f(a, -2, g(), [a, [b]], (1, 2.0), 'A b', (a; b, c)))",
        "f(a,-2,g,[a,[b]],(1,2.0),A b,(a;b,c))",
    )]);
    assert_eq!(source!(plans: "{ print('A b')?; write(1)?; nl()?; write(rest)?; }").run().said, "A b1 rest");
}

#[test]
fn connectives_group_to_the_right() {
    answers(&[("fail and fail or same(X, yes)", "no"), ("(fail and fail) or same(X, yes)", "yes")]);
    answers(&[("not (true, fail) and same(X, yes)", "yes"), ("not (fail or true)", "no")]);
}

#[test]
fn clauses_keep_their_order_and_repeats_and_hide_the_library() {
    let beliefs = "p(X) :- q(X). p(2). p(2). q(1). any(_). append(_, _, mine). sum(_, _, own). r :- fail, fail; true.";
    let plans =
        "{ add(p(2)); findall(X, p(X), L) and any(z) and r and append([], [], A) and sum(1, 1, S)?; say((L, A, S))?; }";
    assert_eq!(source!(beliefs: beliefs, plans: plans).run().said, "([1,2,2,2],mine,own)");
}
