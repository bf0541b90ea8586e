//! Evaluation errors and limits.

use conatus::Options;

use crate::harness::Run;

#[test]
fn a_struck_plan_is_abandoned_and_the_others_go_on() {
    let mut run = Run::new(
        "Beliefs: n(a).
         Plans: B(n(X) and X > 0); print(struck), [-n(a); +n(1)]; print(other)",
    );
    run.finish();
    assert_eq!(run.output(), "other");
    assert_eq!(run.diagnostics(), "error evaluation-error");
    assert!(run.has_failed());
}

#[test]
fn a_struck_plan_is_offered_for_repair_only_once() {
    let mut run = Run::new(
        "Plans: print(f(1 / 0)), skip; +help
         PR-rules: Whole <- help | print(repaired)",
    );
    run.finish();
    assert_eq!(run.output(), "");
    assert!(run.has_failed());
}

#[test]
fn a_repaired_error_is_a_warning() {
    let mut run = Run::new("Plans: B(X > 0) PR-rules: B(_ > 0) <- true | print(repaired)");
    run.finish();
    assert_eq!(run.output(), "repaired");
    assert_eq!(run.diagnostics(), "warning repaired-error");
    assert!(!run.has_failed());
}

#[test]
fn an_abandoned_plan_stays_until_its_goal_goes() {
    let mut run = Run::new(
        "Goals: g
         Plans: skip; skip; skip; skip; dropgoal(g)
         PG-rules: g <- true | { print(once); B(X > 0) }",
    );
    run.after_round(4);
    assert_eq!(run.now().plans("main"), "dropgoal(g) || B(X>0)");
    run.finish();
    assert_eq!(run.now().plans("main"), "");
    assert_eq!(run.output(), "once");
}

#[test]
fn a_struck_guard_does_not_apply() {
    let mut run = Run::new(
        "Goals: g Plans: go(); slip(); send(main, tell, a)
         PG-rules: g <- X > 0 | print(wrong)
         PC-rules: go() <- X > 0 | print(wrong)  go() <- true | print(call)
         message(_, _, _, _, _) <- X > 0 | print(wrong)  message(_, _, _, _, _) <- true | print(message)
         PR-rules: slip() <- X > 0 | print(wrong)  slip() <- true | print(repair)",
    );
    run.finish();
    assert_eq!(run.output(), "call; repair; message");
    assert_eq!(run.diagnostics(), ["error evaluation-error"; 4].join("; "));
    assert!(run.has_failed());
}

#[test]
fn a_struck_stopping_condition_does_not_hold() {
    let mut run = Run::new("Plans: create(m); seclude(m, B(X > 0))");
    run.finish();
    assert_eq!(run.now().trees(), "main(-m)");
    assert!(run.has_failed());
}

#[test]
fn a_struck_update_leaves_the_beliefs_as_they_were() {
    let mut run = Run::new(
        "Beliefs: n(0).
         BeliefUpdates: { n(N) } Invert() { not n(N), n(1 / N) }
         Plans: Invert()",
    );
    run.finish();
    assert_eq!(run.now().beliefs("main"), "n(0)");
    assert!(run.has_failed());
}

#[test]
fn a_plan_that_waits_is_no_error() {
    let mut run = Run::new("Plans: B(never)");
    run.finish();
    assert!(!run.has_failed());
}

#[test]
fn an_error_is_reported_once_for_its_place() {
    let mut run = Run::new(
        "Plans: B(X > 0); print(struck), print(alive)
         --- system.mas
         a : main 2",
    );
    run.finish();
    assert_eq!(run.output(), "[a1] alive; [a2] alive");
    assert_eq!(run.diagnostics(), "error evaluation-error");
}

#[test]
fn limits_strike_what_would_never_end() {
    let mut run = Run::with(
        "Beliefs: spin :- spin.
         Plans: B(spin), [while B(true) do skip], [dive()], skip; print(alive)
         PC-rules: dive() <- true | { dive();
           skip }",
        Options::new().limit("inferences", 5_000).limit("atomic-steps", 100).limit("plan-depth", 20),
    );
    run.finish();
    assert_eq!(run.output(), "alive");
    assert_eq!(run.diagnostics(), "error limit; error limit; error limit");
}
