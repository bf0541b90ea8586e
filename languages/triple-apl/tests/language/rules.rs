//! Goals, goal planning rules and plan revision rules.

use crate::source;

#[test]
fn one_rule_fires_in_a_cycle_and_a_conjunctive_goal_is_consumed_whole() {
    let goal_rules = "{a} <- true | { say(a1)?; say(a2)?; } {b and c} <- true | { say(b1)?; say(b2)?; }";
    let run = source!(goals: "a and b, c", goal_rules: goal_rules).run();
    assert_eq!((run.said.as_str(), run.facts().len(), run.states[0].goals.len()), ("a1 a2 b1 b2", 0, 0));
}

#[test]
fn a_goal_believed_from_the_start_gets_its_plan_and_loses_one_fact() {
    let goal_rules = "{g} <- true | { findall(x, g, L)?; say(L)?; }";
    assert_eq!(source!(beliefs: "g. g.", goals: "g", goal_rules: goal_rules).run().said, "[x]");
}

#[test]
fn a_lock_is_for_good() {
    let run = source!(goals: "a and b", goal_rules: "{a} <- true | { say(once)?; }").run();
    assert_eq!((run.said.as_str(), &run.states[0].goals[..]), ("once", &["a and b".into()][..]));
}

#[test]
fn a_head_tries_the_goals_in_order_and_the_guard_is_the_key() {
    let goal_rules = "{v(T)} <- not shut(T) | { say(T)?; say(left)?; }";
    assert_eq!(
        source!(beliefs: "shut(1).", goals: "v(1), v(2), v(3)", goal_rules: goal_rules).run().said,
        "2 left 3 left"
    );
    let goal_rules = "{v(T)} <- true | { say(T)?; true?; say(left)?; }";
    assert_eq!(source!(goals: "v(1), v(2)", goal_rules: goal_rules).run().said, "1 left 2 left");
}

#[test]
fn a_rule_without_a_head_fires_again_once_its_plan_has_ended() {
    assert_eq!(source!(goal_rules: "<- true | { say(x)?; true?; }").run().said.matches('x').count(), 100);
}

#[test]
fn a_revision_replaces_all_matches_in_the_oldest_plan() {
    let plans = "{ true?; a(); a(); a(); a(); a(); } { a(); a(); }";
    let run = source!(beliefs: "p(1).", plans: plans, revision_rules: "{ a(); a(); } <- p(X) | { say(X)?; }").run();
    assert_eq!((run.said.as_str(), &run.states[0].plans[..]), ("1 1 1", &["a();".into()][..]));
}

#[test]
fn a_loop_under_way_is_replaced_whole_and_frees_its_variables() {
    let plans = "{ while (p(X)) { say(X)?; add(stop); say(wrong)?; }; say(end)?; }";
    let revision_rules =
        "{ while (p(X)) { say(X)?; add(stop); say(wrong)?; }; } <- stop and q(Y) | { q(X)?; say((X, Y))?; }";
    assert_eq!(source!(beliefs: "p(1). q(2).", plans: plans, revision_rules: revision_rules).run().said, "1 (2,2) end");
}

#[test]
fn a_revision_in_a_loop_serves_later_passes_of_that_plan() {
    let plans = "{ while (p(X)) { remove(p(X)); show(X); }; say(Y)?; }";
    let revision_rules = "{ show(X); } <- not p(1) and q(X, Y) | { say((X, Y))?; }";
    let run = source!(beliefs: "p(1). p(2). q(2, no). q(1, y).", plans: plans, revision_rules: revision_rules).run();
    assert_eq!(run.said, "(1,y) (2,y) y");
}

#[test]
fn a_revision_may_empty_a_branch_or_a_plan() {
    let plans = "{ if (true) { add(go); a(); }; say(after)?; } { a(); }";
    let run = source!(plans: plans, revision_rules: "{ a(); } <- go | {}").run();
    assert_eq!((run.said.as_str(), run.states[0].plans.len()), ("after", 0));
}

#[test]
fn a_guard_is_not_solved_unless_the_head_matches() {
    assert_eq!(source!(plans: "{ true?; }", revision_rules: "{ a(); } <- say(wrong) | {}").run().said, "");
}
