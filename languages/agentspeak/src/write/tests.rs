use conatus_source::Limits;

use super::*;
use crate::syntax::{read_plans, read_term};
use crate::term::{equal, in_namespace, string};

fn assert_reads_back(term: &Term, names: &[Option<Symbol>]) {
    let text = exact(term, names).to_string();
    let again = read_term(&text, &Limits::default()).unwrap_or_else(|error| panic!("{text}: {}", error.message));
    assert!(equal(&restore(&again.term), term), "{text} reads as {}", show(&again.term, &again.names));
}

#[test]
fn syntax_is_printed_as_in_jason_and_reads_back() {
    for (source, printed) in [
        (r#"f("a \"b\"", [1, 2.5 | T], [], 'Odd'(1))"#, r#"f("a "b"",[1,2.5|T],[],'Odd'(1))"#),
        ("ns::~p(_)[z, 3, a | T]", "ns::~p(_1)[3,a,z|T]"),
        ("f(~X, N::Y[a])", "f(~X,N::Y[a])"),
        ("a & b | not c", "((a & b) | not (c))"),
        ("f([(not a)], not (not b))", "f([not (a)],not (not (b)))"),
        ("X = -Y + 1 - -2 * Z div 3 ** W", "(X = (((-Y)+1)-((-2*Z) div (3**W))))"),
        ("f(X =.. Y, X \\== Y, math.abs(X), .length(Y))", "f((X =.. Y),(X \\== Y),math.abs(X),.length(Y))"),
        ("f({+!g}, {^!g[s]}, {+b}, {}, {h(X) :- a & b})", "f({ +!g },{ ^!g[s] },{ +b },{ },{ h(X) :- (a & b) })"),
        ("{a; !b; !!c; ?d; -+e; +>f; --g}", "{ a; !b; !!c; ?d; -+e; +>f; --g }"),
        ("{@l[a] +!g : c <: d <- e}", "{ @l[a] +!g : c <: d <- e }"),
        ("{@[atomic] -b <- e}", "{ @[atomic] -b <- e }"),
        ("{+!g : true}", "{ +!g }"),
        ("{if (a) {b} elif (c) {} else {d}; e}", "{ if (a) { b } else { if (c) { } else { d } }; e }"),
        ("{for (a) {b; c}; while (X > 1) {d}}", "{ for (a) { b; c }; while ((X > 1)) { d } }"),
        ("{a |&| (b; c) ||| X > 1}", "{ ((a) |&| (b; c)) ||| ((X > 1)) }"),
    ] {
        let clause = read_term(source, &Limits::default()).unwrap_or_else(|error| panic!("{source}: {error:?}"));
        assert_eq!(show(&clause.term, &clause.names).to_string(), printed);
        assert_reads_back(&clause.term, &clause.names);
    }
}

#[test]
fn a_plan_with_subplans_reads_back_as_a_clause() {
    let text = "@l +!g(X) <: done <- !h; X = 1. { +!h : X > 0 <- a. +b. }";
    let plan = &read_plans(text, &Limits::default()).unwrap()[0];
    let written = exact(&plan.term, &plan.names).clause().to_string();
    assert_eq!(written, "@l +!g(X) <: done <- !h; (X = 1). { +!h : (X > 0) <- a. +b. }");
    assert!(equal(&read_plans(&written, &Limits::default()).unwrap()[0].term, &plan.term));
}

#[test]
fn values_that_no_program_can_write_read_back() {
    let texts = ["end\\", "\\n", "\\\"", "\\t\\\\", "a\r\nb", "no\u{a0}break", "\0", "two\nlines \"quoted\""];
    let names = ["'it's'", "Capital", "if", "this_ns", "'$text'", "~a b", ""];
    let numbers = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e-300, 0.1];
    let private = in_namespace(Term::atom("#main_1_n"), &Term::atom("p"));
    let structures = names.map(|name| Term::structure(name, [Term::list([Term::Integer(97)])]));
    for term in texts.map(string).into_iter().chain(structures).chain(numbers.map(Term::double)).chain([private]) {
        assert_reads_back(&Term::list([term]), &[]);
    }
}

#[test]
fn long_deep_and_vast_terms_are_no_trouble() {
    let long = Term::list(vec![Term::Integer(1); 200_000]);
    assert_eq!(show(&long, &[]).to_string().len(), 400_001);
    let nested = (0..100_000).fold(Term::NIL, |inner, _| Term::structure("f", [inner]));
    assert_eq!(show(&nested, &[]).to_string().len(), 300_002);
    let vast = (0..100).fold(Term::NIL, |half, _| Term::structure("f", [half.clone(), half]));
    assert_eq!(abridged(&vast, &[], 6), "f(f(f(…");
}
