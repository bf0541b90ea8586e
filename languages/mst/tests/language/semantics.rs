//! What programs mean.

use std::collections::HashSet;

use conatus_source::Limits;

use crate::{Run, expand, run_with};

fn run(text: &str) -> Run {
    let run = run_with(text, 0, 200, Limits { inferences: 10_000, messages: 100, ..Limits::default() });
    assert!(run.is_idle, "{run:?}");
    run
}

#[track_caller]
fn prints(text: &str, lines: &[&str]) {
    for text in [text, &expand(text)] {
        let run = run(text);
        assert_eq!(run.lines, lines, "{text}");
        assert!(run.diagnostics.is_empty(), "{run:?}");
    }
}

/// A program that applies one rule once.
fn once(clauses: &str, query: &str, update: &str) -> String {
    format!("init [{{ go. {clauses} }}] when [{{ go }}] and ({query}) then [{{ retract(go), {update} }}];")
}

#[test]
fn not_binds_tighter_than_and_and_that_than_or() {
    prints(&once("", "true or false and false", "print(yes)"), &["yes"]);
    prints(&once("", "not false and false", "print(no)"), &[]);
    prints(&once("", "not true or true", "print(yes)"), &["yes"]);
    prints(&once("", "not (false or not not true)", "print(no)"), &[]);
}

#[test]
fn an_else_belongs_to_the_nearest_open_when() {
    let inner = "when [{ a }] then when [{ b }] then nop else nop;\n";
    assert!(expand(inner).ends_with("when [{ a }] and not [{ b }] then nop;\n"));
    let outer = "when [{ a }] then when [{ b }] then nop; else nop";
    assert_eq!(expand(outer), "when [{ a }] and [{ b }] then nop;\nwhen not [{ a }] then nop;\n");
    assert!(expand("when [{ a }] then { when [{ b }] then nop } else nop").ends_with("\nwhen not [{ a }] then nop;\n"));
}

#[test]
fn keywords_and_semicolons_may_be_left_out() {
    let long = "when query [{ a }] then update [{ b }]; {}; update [{ c }]; % the end";
    assert_eq!(expand(long), "when [{ a }] then [{ b }];\nwhen true then [{ c }];\n");
    assert_eq!(expand("when[{a}]then[{b}][{c}]"), expand(long));
}

#[test]
fn bindings_flow_rightwards_with_backtracking() {
    prints(&once("n(1). n(2). n(3). big(2). big(3).", "[{ n(X) }] and [{ big(X) }]", "print(X)"), &["2"]);
    prints(&once("n(1). m(2).", "([{ n(X) }] or [{ m(X) }]) and [{ X > 1 }]", "print(X)"), &["2"]);
}

#[test]
fn an_else_branch_gets_no_bindings() {
    let text = "init [{ go. n(1). }] when [{ go }] then when [{ n(X), X > 5 }] then nop
        else [{ retract(go), var(X), print(free) }]";
    prints(text, &["free"]);
}

#[test]
fn queries_are_prolog() {
    prints(&once("pair(1 - 2).", "[{ pair(1 - 2), X = 3 + 4, Y is 7 // 2 }]", "print(X - Y)"), &["3+4-3"]);
    prints(&once("", "[{ true -> X = 1 ; X = 2 }] and [{ X == 2 }]", "print(no)"), &[]);
    prints(&once("", "([{ true -> X = 1 }] or [{ X = 2 }]) and [{ X == 2 }]", "print(X)"), &["2"]);
    prints(&once("n(1). n(2).", "[{ n(X), ! }] and [{ X == 2 }]", "print(no)"), &[]);
    prints(&once("n(1). n(2).", "[{ n(X) }] and [{ !, X == 2 }]", "print(X)"), &["2"]);
    prints(&once(":- op(700, xfx, likes). a likes '}]'.", "[{ a likes X }]", "print(b likes X)"), &["b likes '}]'"]);
}

#[test]
fn the_mental_state_is_a_prolog_database() {
    prints("init [{ coin. coin }] when [{ coin }] then [{ retract(coin), print(spent) }]", &["spent", "spent"]);
    let update = "assertz(n(2)), asserta(n(0)), assertz(n(2)), findall(X, n(X), All), print(All)";
    prints(&once("n(1).", "true", update), &["[0,1,2,2]"]);
    prints(&once("n(1). n(2).", "true", "assertz((m(X) :- n(X))), retractall(n(1)), m(Y), print(Y)"), &["2"]);
}

#[test]
fn an_update_backtracks_runs_once_and_keeps_its_effects_if_it_fails() {
    let run = run(&once("n(1). n(2). n(3).", "true", "retract(n(X)), X > 1, print(X)"));
    assert_eq!((run.lines, run.beliefs), (vec!["2".into()], vec!["n(3)".into()]));
    let run = self::run(&once("", "true", "assertz(a), print(b), fail, assertz(c)"));
    assert_eq!((run.lines, run.beliefs, run.diagnostics), (vec!["b".into()], vec!["a".into()], vec![]));
}

#[test]
fn clauses_may_print_and_send() {
    let text = once("tell(X) :- send(main, inform, X).", "true", "forall(member(X, [a, b, a]), tell(X))")
        + "when [{ message(F, P, C) }] then [{ retract(message(F, P, C)), print(F - P - C) }]";
    prints(&text, &["main-inform-a", "main-inform-b", "main-inform-a"]);
}

#[test]
fn definitions_may_come_later_and_have_fresh_variables_at_each_use() {
    let text = once("n(1). n(2).", "is(1) and is(2) and same(_, Y) and [{ X = 7 }]", "print(X)")
        + "defineq is(N) { [{ n(X), X =:= N }] } defineq same(A, B) { [{ A = 1, A == 1, B = A }] }";
    prints(&text, &["7"]);
    prints("init [{ go. }] define do(G) when [{ go }] then [{ retract(go), G }]; do(print(hello))", &["hello"]);
}

#[test]
fn only_a_nop_leaves_the_agent_idle() {
    prints("nop; when true then nop;", &[]);
    assert!(!run_with("[{ true }]", 0, 20, Limits::default()).is_idle);
    prints(&once("", "[{ X is rand, X < 0.1 }]", "print(lucky)"), &["lucky"]);
}

#[test]
fn the_choice_follows_the_seed_and_starves_no_rule() {
    let text = "[{ print(a) }] [{ print(b) }] when false then [{ print(c) }]; [{ print(d) }]";
    let runs: Vec<_> = (0..20).map(|seed| run_with(text, seed, 60, Limits::default()).lines).collect();
    for window in runs.iter().flat_map(|lines| lines.windows(7)) {
        assert_eq!(window.iter().collect::<HashSet<_>>().len(), 3, "{window:?}");
    }
    assert_eq!(runs.iter().collect::<HashSet<_>>().len(), runs.len());
}

#[test]
fn a_struck_update_is_not_tried_again_for_the_same_solution() {
    let run = run("init [{ n(a). n(2). }] when [{ n(X) }] then [{ Y is X + 1, retract(n(X)), print(Y) }]");
    assert_eq!(run.lines, ["3"]);
    assert_eq!(run.diagnostics, ["evaluation-error: `a` is not a number in `is/2`"]);
}

#[test]
fn errors_and_limits_spare_the_other_rules() {
    for (faulty, message) in [
        ("when [{ X > 1 }] then [{ print(no) }]", "a variable is unbound"),
        ("init [{ p :- p. }] when [{ p }] then [{ print(no) }]", "`inferences` limit"),
        ("[{ repeat, fail }]", "`inferences` limit"),
        ("[{ repeat, send(main, inform, x), fail }]", "`messages` limit"),
        ("init [{ p :- assertz(q). }] when [{ p }] then [{ print(no) }]", "no side effects"),
        ("init [{ p :- send(a, b, c). }] when [{ p }] then [{ print(no) }]", "no side effects"),
        ("[{ send(main, inform, _) }]", "a variable is unbound"),
        ("[{ send(3, inform, x) }]", "expected the name of an agent"),
        ("[{ act(jump) }]", "no environment"),
        ("[{ assertz(1 = 2) }]", "is built in"),
    ] {
        let run = run(&format!("{faulty}; {}", once("", "not [{ q }]", "print(alive)")));
        assert_eq!(run.lines, ["alive"], "{faulty}");
        assert!(run.diagnostics[0].contains(message), "{run:?}");
    }
}

#[test]
fn an_update_that_fails_for_ever_is_pointed_out() {
    let run = run_with("[{ retract(absent) }]", 0, 5, Limits::default());
    assert_eq!(run.diagnostics, ["update-failed: this update failed and did nothing"]);
}
