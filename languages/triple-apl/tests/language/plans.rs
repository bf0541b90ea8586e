//! Steps, scopes and the cycle.

use crate::source;

#[test]
fn a_condition_shares_its_cycle_and_the_last_test_of_a_loop_takes_one() {
    let plans = "{ while (p(X)) { remove(p(X)); }; if (true) { say(done)?; } } { say(1)?; say(2)?; say(3)?; say(4)?; }";
    assert_eq!(source!(beliefs: "p(1). p(2).", plans: plans).run().said, "1 2 3 done 4");
}

#[test]
fn a_choice_stands_while_its_first_step_blocks() {
    let plans = "{ if (p) { q?; say(then)?; } else { say(else)?; } } { remove(p); add(q); }";
    assert_eq!(source!(beliefs: "p.", plans: plans).run().said, "then");
}

#[test]
fn nothing_flows_back_from_a_capability_and_only_the_first_of_an_arity_is_tried() {
    let capabilities = "{p(X)} get(X) {got(X)} {fail} go() {} {true} go() {wrong} {true} go(X) {went(X)}";
    let run =
        source!(beliefs: "p(1). q(2).", capabilities: capabilities, plans: "{ get(Y); q(Y)?; go(Y); go(); }").run();
    assert_eq!(
        (run.facts(), &run.states[0].plans[..]),
        (vec!["p(1)", "q(2)", "got(1)", "went(2)"], &["go();".into()][..])
    );
}

#[test]
fn a_postcondition_goes_from_left_to_right() {
    let capabilities = "{true} go() {p(3), not p(_), q(1), not q(2), q(1)}";
    assert_eq!(
        source!(beliefs: "p(1). p(_).", capabilities: capabilities, plans: "{ go(); }").run().facts(),
        ["q(1)", "q(1)"]
    );
}

#[test]
fn every_underscore_is_fresh_and_open_values_keep_their_variables() {
    let plans = "{ p(_)?; q(_)?; same(A, f(B, _, _))?; same(C, B)?; p(C)?; same(A, f(_, 2, 3))?; say(A)?; }";
    assert_eq!(source!(beliefs: "p(1). q(2). same(X, X).", plans: plans).run().said, "f(1,2,3)");
}

#[test]
fn an_idle_agent_does_not_try_again() {
    let run = source!(plans: "{ say(once) and fail?; }").run();
    assert_eq!((run.said.as_str(), run.rounds), ("once", 1));
}

#[test]
fn an_error_stops_one_plan_unless_a_revision_repairs_it() {
    let (beliefs, plans) = ("loop :- loop.", "{ loop?; say(after)?; } { add(late); say(other)?; }");
    let run = source!(beliefs: beliefs, plans: plans).run();
    assert_eq!((run.said.as_str(), run.diagnostics.len()), ("other", 1));
    assert!(run.diagnostics[0].contains("`inferences` limit"));
    let run = source!(beliefs: beliefs, plans: plans, revision_rules: "{ loop?; } <- late | {}").run();
    assert_eq!((run.said.as_str(), run.diagnostics.len()), ("after other", 0));
}

#[test]
fn runaway_programs_meet_a_limit() {
    let doubling = "{p(X)} grow() {not p(_), p(f(X, X))}";
    for (source, limit) in [
        (source!(plans: "{ a(); }", revision_rules: "{ a(); } <- true | { a(); a(); }"), "plan-length"),
        (source!(plans: "{ a(); }", revision_rules: "{ a(); } <- true | { if (true) { a(); } }"), "repair-growth"),
        (source!(beliefs: "p(1).", capabilities: doubling, plans: "{ while (true) { grow(); } }"), "term-size"),
        (source!(beliefs: "loop :- loop.", goals: "loop"), "inferences"),
        (source!(beliefs: "loop :- loop.", goal_rules: "<- loop | {}"), "inferences"),
    ] {
        let run = source.run();
        assert!(run.rounds < 200 && run.diagnostics[0].contains(&format!("`{limit}` limit")), "{run:?}");
    }
}
