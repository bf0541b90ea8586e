//! The Prolog reader, through its two entry points.

use conatus_kr_prolog::syntax::{is_bare_atom, read_clauses, read_term};
use conatus_source::{FileId, Limits, Sources};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn clauses(text: &str) -> String {
    let (nodes, diagnostics) = read_clauses(text, FileId(0), &Limits::default());
    assert_eq!(diagnostics, [], "in {text}");
    nodes.iter().map(|node| format!("{node:?}")).collect::<Vec<_>>().join(" ")
}

fn codes(text: &str) -> Vec<&'static str> {
    read_clauses(text, FileId(0), &Limits::default()).1.iter().map(|diagnostic| diagnostic.code).collect()
}

#[track_caller]
fn assert_terms(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let (node, diagnostics) = read_term(text, FileId(0), &Limits::default());
        assert_eq!(diagnostics, [], "in {text}");
        assert_eq!(node.map(|node| format!("{node:?}")).as_deref(), Some(*expected), "in {text}");
    }
}

#[test]
fn operators_group_by_priority_and_associativity() {
    assert_terms(&[
        ("1 - 2 - 3 * 4", "-(-(1, 2), *(3, 4))"),
        ("2 ^ 3 ^ 4", "^(2, ^(3, 4))"),
        ("a :- b, c ; d -> e", ":-(a, ;(,(b, c), ->(d, e)))"),
        ("(a | b)", ";(a, b)"),
        ("not a = b, c", ",(not(=(a, b)), c)"),
        ("not (a, b)", "not(,(a, b))"),
        ("not(a, b)", "not(a, b)"),
        ("- a * b", "*(-(a), b)"),
        ("X = \\+ a", "=(X, \\+(a))"),
        ("a - (b - c)", "-(a, -(b, c))"),
        ("f(a :- b, c ; d)", "f(:-(a, b), ;(c, d))"),
        (":- dynamic a/1, b/2", ":-(dynamic(,(/(a, 1), /(b, 2))))"),
        ("7 '//' 2", "//(7, 2)"),
    ]);
}

#[test]
fn operators_may_be_atoms() {
    assert_terms(&[
        ("on(a, table)", "on(a, table)"),
        ("table = X", "=(table, X)"),
        ("X = table, b", ",(=(X, table), b)"),
        ("f(+, -, [*|/])", "f(+, -, [*|/])"),
        ("not is(X, 1)", "not(is(X, 1))"),
    ]);
}

#[test]
fn numbers() {
    assert_terms(&[
        ("[-1, - 1, 1-1, 1 - -1, X>-1]", "[-1, -(1), -(1, 1), -(1, -1), >(X, -1)]"),
        ("[2.5, 1.0e3, 1e-2, 0xff, 0o17, 0b11]", "[2.5, 1000.0, 0.01, 255, 15, 3]"),
        ("[0'a, 0' , 0'\\n, 0''', 0'%]", "[97, 32, 10, 39, 37]"),
        ("[-9223372036854775808, 9223372036854775808]", "[-9223372036854775808, 9223372036854775808]"),
    ]);
}

#[test]
fn names_quotes_and_brackets() {
    assert_terms(&[
        (r"['it''s', 'a\nb', '\x41\\101\', 'C:\work', '% // /*']", r"['it\'s', 'a\nb', 'AA', 'C:\\work', '% // /*']"),
        ("\"ab\"", "[97, 98]"),
        ("f(g(), _, _X, {}, {a, b}, '[]', [a|T])", "f(g, _, _X, {}, {}(,(a, b)), [], [a|T])"),
        ("größe(爆弾, हिन्दी)", "größe(爆弾, हिन्दी)"),
    ]);
    assert_eq!(codes("Ärger(1)."), ["variable-with-arguments"]);
}

#[test]
fn bare_atoms_are_those_that_read_back() {
    assert!(["a", "é1", "+", "=..", "[]", "!", ";"].into_iter().all(is_bare_atom));
    assert!(!["", "A", "_", "a b", "1", ".", ",", "|", "//", "/*", "%"].into_iter().any(is_bare_atom));
}

#[test]
fn clauses_end_at_full_stops() {
    assert_eq!(clauses("a(1).b(2.5).c:-X=1.% one\nd./* two */e.// three"), "a(1) b(2.5) :-(c, =(X, 1)) d e");
    assert_eq!(clauses("a, b(1). c, d"), "a b(1) c d");
}

#[test]
fn two_slashes_divide_only_between_arithmetic_operands() {
    assert_eq!(clauses("h(X, Y) :- Y is X // 2, // halve\n a. // done"), ":-(h(X, Y), ,(is(Y, //(X, 2)), a))");
    assert_eq!(clauses("h(X, N) :- X//N > 1\n."), ":-(h(X, N), >(//(X, N), 1))");
    assert_eq!(clauses("h(X) :- X > 6 // abs(X)\n."), ":-(h(X), >(X, //(6, abs(X))))");
    for comment in ["positive", "Positive", "5 is enough", "+ 1", "near(X)", ""] {
        assert_eq!(clauses(&format!("h(X) :- X > 0 // {comment}\n.")), ":-(h(X), >(X, 0))");
    }
    assert_eq!(clauses("n(1) // 2\n."), "n(1)");
}

#[test]
fn an_operator_directive_holds_for_the_rest_of_its_file() {
    let text = ":- op(700, xfx, [likes]), op(100, yf, ago). a likes 2 ago ago.";
    assert!(clauses(text).ends_with(" likes(a, ago(ago(2)))"));
    assert_eq!(codes("a likes b."), ["syntax"]);
}

#[test]
fn diagnostics() {
    let programs = [
        "a(1)\nb(2).\nc(3 4).\nd([1, 2).\ne.",
        "half(X, Y) :- Y = X // 2.\nnext(1).",
        "a :- 1 < X < 3.\nb :- X <= 3.\nc :- d and e.\nf :- g",
        "say(‘hello’).\nsay('hello’).\nsay('hello).\n",
        "a. /* b.",
        "At(1).\nX.\n3 :- a.\nbig(1e999).",
        ":- op(2000, xfx, a).\n:- op(1, fff, a).\n:- op(1, xfx, 3).\n:- op(1, xfx, ',').",
    ];
    let shown = programs.map(|text| {
        let mut sources = Sources::new();
        let (_, diagnostics) = read_clauses(text, sources.add("beliefs.pl", text), &Limits::default());
        let rendered: Vec<_> = diagnostics.iter().map(|diagnostic| sources.render(diagnostic, false)).collect();
        format!("{text}\n-----\n{}", rendered.join("\n"))
    });
    insta::assert_snapshot!(shown.join("\n\n=====\n"));
}

#[test]
fn nesting_has_a_limit() {
    for (open, close) in [("(", ")"), ("[", "]"), ("{", "}"), ("f(", ")"), ("- ", ""), ("[a|", "]")] {
        let nested = |depth| format!("p({}a{}).", open.repeat(depth), close.repeat(depth));
        assert_eq!(codes(&nested(999)), [""; 0]);
        assert_eq!(codes(&nested(200_000)), ["limit"]);
    }
}

#[test]
fn length_is_not_nesting() {
    let list = format!("p([{}0]).", "1,".repeat(500_000));
    for text in [list, format!("p :- {}a.", "a,".repeat(200_000)), format!("p({}1).", "1+".repeat(200_000))] {
        let (nodes, diagnostics) = read_clauses(&text, FileId(0), &Limits::default());
        assert_eq!(diagnostics, []);
        assert!(nodes[0].descendants().count() > 400_000);
        assert!(nodes.clone() == nodes);
    }
}

#[test]
fn arity_has_a_limit() {
    assert_eq!(codes(&format!("p({}0).", "0,".repeat(65_534))), [""; 0]);
    assert_eq!(codes(&format!("p({}0).", "0,".repeat(65_535))), ["too-many-arguments"]);
}

#[test]
fn errors_are_capped() {
    let codes = codes(&"a b.\n".repeat(1000));
    assert_eq!((codes.len(), codes.last()), (51, Some(&"too-many-errors")));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_spans_inside_it(text in r#"([aX_01e.,|()\[\]{}'"`\\%/*+=<: \né’-]|:-|0'|not |op\(9,xf,a\)|\PC){0,30}"#) {
        let (nodes, diagnostics) = read_clauses(&text, FileId(0), &Limits::default());
        let spans = nodes.iter().flat_map(|node| node.descendants()).map(|node| Some(node.span));
        for span in spans.chain(diagnostics.iter().map(|diagnostic| diagnostic.span)) {
            prop_assert!(span.is_some_and(|span| text.get(span.range()).is_some()));
        }
    }
}
