//! Goal patterns and modules, by what a program that uses them prints.

use std::path::Path;
use std::sync::Arc;

use conatus_agentspeak::custom::Host;
use conatus_agentspeak::{Runtime, Setup};
use conatus_mas::{Round, Settings, System};
use conatus_source::{Limits, NoStorage};

const CALLER: &str = "!main. +!main <- !g; .print(reached). -!main <- .print(failed).";

fn printed(files: &[(&str, &str)]) -> String {
    let runtime = Runtime::new(crate::loader(files).0, Host::default(), Arc::new(NoStorage), 0, Limits::default());
    let (program, _) = runtime.loader().program_at(Path::new(files[0].0)).unwrap();
    let mut system = System::new(Settings::default());
    system.add_agent(runtime.blueprint(&program, &Setup::default()).unwrap().agent("a".into()).unwrap());
    system.start();
    assert!((0..100_000).any(|_| matches!(system.round(), Round::Idle | Round::Stopped)), "{}", system.output());
    assert_eq!(*system.diagnostics(), []);
    system.output().lines().map(|line| line.trim_start_matches("[a] ")).collect::<Vec<_>>().join(" ")
}

fn pursued(pattern: &str, plans: &str, others: &str) -> String {
    printed(&[("a.asl", &format!("{CALLER} {others} {{ begin {pattern} }} {plans} {{ end }}"))])
}

/// Fails twice, and then does what is given.
fn third_time(last: &str) -> String {
    format!("tries(1). +!g : tries(N) <- .print(N); -+tries(N + 1); N >= 3; {last}.")
}

#[test]
fn a_declarative_goal_is_reached_exactly_when_it_is_believed() {
    assert_eq!(pursued("dg(g)", "+!g <- .print(work).", "g."), "reached");
    assert_eq!(pursued("dg(g)", "+!g <- .print(work).", ""), "work failed");
    assert_eq!(pursued("dg(g)", "+!g <- +g; .print(never).", ""), "reached");
    assert_eq!(pursued("dg(g)", "+!g <- +h.", "g :- h."), "reached");
}

#[test]
fn a_backtracking_goal_is_retried_while_its_caller_waits() {
    assert_eq!(pursued("bdg(g)", &third_time("+g"), ""), "1 2 3 reached");
}

#[test]
fn an_exclusive_goal_tries_each_plan_once_for_each_adoption() {
    let plans = "+!g <- .print(one). +!g <- .print(two); .fail.";
    assert_eq!(pursued("ebdg(g)", plans, ""), "one two failed");
    assert_eq!(pursued("ebdg(g)", &format!("{plans} +!g <- +g."), ""), "one two reached");
    let again = "!again. +!again <- .wait(500); !main.";
    assert_eq!(pursued("ebdg(g)", plans, again), "one two failed one two failed");
}

#[test]
fn a_blind_commitment_outlasts_having_no_plan() {
    for pattern in ["bc(g)", "bc(g, dg(g))", "bc(g, ebdg)"] {
        let world = "!world. +!world <- .wait(50); .print(opens); +open.";
        assert_eq!(pursued(pattern, "+!g : open <- +g.", world), "opens reached");
    }
}

#[test]
fn other_commitments_end_with_their_conditions() {
    for (pattern, last, outcome) in [
        ("smc(g, f)", "+g", "reached"),
        ("smc(g, f)", "+f; .print(never)", "failed"),
        ("smc(g, f)", "++f; .wait(100); .print(never)", "failed"),
        ("rc(g, m)", "-m; .print(never)", "reached"),
        ("omc(g, f, m)", "+f", "failed"),
        ("omc(g, f, m)", "--m; .wait(100); .print(never)", "reached"),
    ] {
        assert_eq!(pursued(pattern, &third_time(last), "m."), format!("1 2 3 {outcome}"), "{pattern} {last}");
    }
}

#[test]
fn a_maintained_goal_is_restored_each_time() {
    let world = "!world. +!world <- .wait(50); -g; .wait(50); -g; ?g; .print(held).";
    assert_eq!(pursued("mg(g)", "+!g <- .print(mend); +g.", world), "reached mend mend held");
}

#[test]
fn sequenced_goals_take_turns_and_none_is_lost() {
    let program = r#"job(c). job(b). job(skip). job(a).
        { begin sga("+job(J)", "J \== skip", do(J)) } { end }
        +!do(J) <- .print(J); .wait(20); J \== b; .print(done).
        !late. +!late <- .wait(500); +job(d)."#;
    assert_eq!(printed(&[("a.asl", program)]), "a done b c done d done");
}

#[test]
fn a_module_keeps_its_patterns_comparisons_and_variables_to_itself() {
    let module = "{ namespace(own, local) } own::colour(red).
        { begin bdg(lit) } +!lit : own::colour(C) & C == red <- B = lit; .print(this_ns); +B. { end }";
    let main = r#"{ include("m", x) } !main.
        +!main <- .include("m.asl", y); !x::lit; !x::lit; !y::lit; .setof(N, N::lit, L); .print(L)."#;
    assert_eq!(printed(&[("a.asl", main), ("m.asl", module)]), "x y [x,y]");
}
