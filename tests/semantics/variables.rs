//! How far a binding reaches, with and without a repair in between.

use conatus::Options;

use crate::harness::{Run, completes, prints};

#[test]
fn an_if_test_binds_in_its_branch_only() {
    prints("Beliefs: a(1). b(2). Plans: if B(a(X)) then print(X); B(b(X)); print(X)", "1; 2");
}

#[test]
fn a_failed_if_test_binds_nothing() {
    prints("Beliefs: a(1). b(2). Plans: if B(a(X)) & B(b(X)) then skip else { B(b(X)); print(X) }", "2");
}

#[test]
fn a_test_inside_a_branch_binds_for_the_rest_of_the_plan() {
    prints("Beliefs: a(1). Plans: if B(a(X)) then B(Y = f(X)); print(Y)", "f(1)");
}

#[test]
fn nothing_bound_in_an_iteration_outlives_it() {
    prints(
        "Beliefs: a(1). a(2).
         Plans: B(K = k); while B(a(X)) do { B(Y = f(X)); print([K, Y]); -a(X) }; B(var(X) and var(Y)); print(K)",
        "[k,f(1)]; [k,f(2)]; k",
    );
}

#[test]
fn nested_loops_keep_their_variables_apart() {
    prints(
        "Beliefs: a(1). a(2).
         Plans: [while B(a(X)) do { +b(p); +b(q); while B(b(Y)) do { print([X, Y]); -b(Y) }; -a(X) }]",
        "[1,p]; [1,q]; [2,p]; [2,q]",
    );
}

#[test]
fn an_atomic_plan_binds_for_the_rest_of_the_plan() {
    prints("Plans: [B(X = 1); skip]; print(X)", "1");
}

#[test]
fn a_belief_update_binds_nothing() {
    let end = completes(
        "Beliefs: a(1).
         BeliefUpdates: { a(X) } Take(X) { taken(X) }
         Plans: Take(X); B(var(X))",
    );
    assert_eq!(end.beliefs("main"), "a(1), taken(1)");
}

#[test]
fn a_head_and_a_guard_bind_in_the_body_only() {
    prints(
        "Beliefs: a(1).
         Plans: get(X, Y); B(var(X) and var(Y)); print(free)
         PC-rules: get(A, 2) <- a(A) | print(A)",
        "1; free",
    );
}

#[test]
fn a_test_in_a_procedure_binds_the_variable_of_the_caller() {
    prints(
        "Beliefs: a(1).
         Plans: get(f(X)); print(X)
         PC-rules: get(f(A)) <- true | { B(a(A)); skip }",
        "1",
    );
}

#[test]
fn a_procedure_has_variables_of_its_own() {
    prints("Plans: B(X = 1); go(); print(X) PC-rules: go() <- true | { B(X = 2); print(X) }", "2; 1");
}

#[test]
fn one_variable_passed_twice_stays_one() {
    prints("Plans: go(X, X); print(X) PC-rules: go(A, C) <- true | { B(A = 1); print(C) }", "1; 1");
}

#[test]
fn a_procedure_can_join_two_variables_of_the_caller() {
    prints("Plans: join(X, Y); B(X = 1); print(Y) PC-rules: join(A, C) <- true | B(A = C)", "1");
}

#[test]
fn tail_calls_pass_a_result_back_and_take_no_depth() {
    let mut run = Run::with(
        "Plans: [turn(40, [], Result)]; B(Result = [First, Second | _]); print([First, Second])
         PC-rules: turn(0, Done, Out) <- true | B(Out = Done)
           turn(N, Done, Out) <- true | if B(N > 0) then turn(N - 1, [N | Done], Out)",
        Options::new().limit("plan-depth", 8),
    );
    run.finish();
    assert_eq!(run.output(), "[1,2]");
    assert_eq!(run.diagnostics(), "");
}

#[test]
fn tail_calls_build_a_result_from_the_outside_in() {
    prints(
        "Plans: count(3, List); print(List)
         PC-rules: count(0, Out) <- true | B(Out = [])
           count(N, Out) <- true | { B(Out = [N | Rest]); count(N - 1, Rest) }",
        "[3,2,1]",
    );
}

#[test]
fn a_call_at_the_end_of_an_iteration_binds_for_that_iteration_only() {
    prints(
        "Beliefs: a(1). a(2). Plans: while B(a(X)) do take(X, Y); B(var(Y)); print(free)
         PC-rules: take(X, Out) <- true | { B(Out = X); print(Out); -a(X) }",
        "1; 2; free",
    );
}

#[test]
fn a_repair_inside_a_branch_keeps_the_scope_of_the_test() {
    prints(
        "Beliefs: a(1).
         Plans: if B(a(X)) then { slip(); print(X); B(Y = 3) }; B(X = 2); print([X, Y])
         PR-rules: slip() <- true | skip",
        "1; [2,3]",
    );
}

#[test]
fn a_repair_inside_a_loop_keeps_the_iterations_apart() {
    prints(
        "Beliefs: a(1). a(2).
         Plans: while B(a(X)) do { slip(); B(Y = X); print(Y); -a(X) }; B(var(X) and var(Y)); print(free)
         PR-rules: slip() <- true | skip",
        "1; 2; free",
    );
}

#[test]
fn a_repair_inside_a_procedure_keeps_the_link_to_the_caller() {
    prints(
        "Plans: get(X); B(Y = 2); print([X, Y])
         PC-rules: get(Out) <- true | { slip(); B(Y = 1); B(Out = Y) }
         PR-rules: slip() <- true | skip",
        "[1,2]",
    );
}

#[test]
fn a_repair_inside_a_tail_call_keeps_the_link_to_the_caller() {
    prints(
        "Plans: count(2, List); print(List) PR-rules: slip() <- true | skip
         PC-rules: count(0, Out) <- true | { slip(); B(Out = []) }
           count(N, Out) <- true | { B(Out = [N | Rest]); slip(); count(N - 1, Rest) }",
        "[2,1]",
    );
}

#[test]
fn a_repair_binds_in_its_body_and_not_in_the_remainder() {
    prints("Plans: slip(X); B(var(X)); print(free) PR-rules: slip(A) <- A = 1 | print(A)", "1; free");
}

#[test]
fn a_test_in_a_repair_binds_for_the_remainder() {
    prints("Plans: slip(X); print(X) PR-rules: slip(A) <- true | B(A = 1)", "1");
}

#[test]
fn a_repair_has_variables_of_its_own() {
    prints(
        "Plans: slip(); B(X = 2); print(X)
         PR-rules: slip() <- true | { B(X = 1); print(X) }",
        "1; 2",
    );
}

#[test]
fn a_repair_inside_an_atomic_procedure_keeps_the_link_to_the_caller() {
    prints(
        "Plans: [get(X); print(X)]; print(X)
         PC-rules: get(Out) <- true | [slip(); B(Out = 1)]
         PR-rules: [[slip(); Inner]; Outer] <- true | [Inner; Outer]
           [slip(); Rest] <- true | [Rest]",
        "1; 1",
    );
}

#[test]
fn a_repair_in_a_branch_of_a_procedure_keeps_the_variable_of_the_caller_free() {
    prints(
        "Beliefs: a(1). Plans: get(X); B(var(X)); print(free)
         PC-rules: get(Out) <- true | if B(a(Out)) then { slip(); print(Out) }
         PR-rules: slip() <- true | skip",
        "1; free",
    );
}

#[test]
fn a_tail_call_in_a_branch_does_not_leak_the_bindings_of_the_test() {
    prints(
        "Beliefs: a(1). Plans: get(X, Y); B(var(X)); print(Y)
         PC-rules: get(A, C) <- true | if B(a(A)) then copy(A, C)  copy(A, C) <- true | B(C = A)",
        "1",
    );
}

#[test]
fn a_repair_in_a_loop_of_a_procedure_keeps_the_variable_of_the_caller_free() {
    prints(
        "Beliefs: a(1). a(2). Plans: get(X); B(var(X)); print(free)
         PC-rules: get(Out) <- true | while B(a(N)) do { slip(); B(Out = N); print(Out); -a(N) }
         PR-rules: slip() <- true | skip",
        "1; 2; free",
    );
}

#[test]
fn a_repair_in_a_later_step_keeps_a_partly_bound_result() {
    prints(
        "Plans: B(X = f(Y)); fill(X); print(Y)
         PC-rules: fill(T) <- true | { B(T = f(g(Z))); slip(); B(Z = 1) }
         PR-rules: slip() <- true | skip",
        "g(1)",
    );
}

#[test]
fn plans_from_a_repair_still_see_the_scope_of_their_if() {
    prints(
        "Beliefs: a(1).
         Plans: slip(); if B(a(X)) then print(X); B(X = 2); print(X)
         PR-rules: slip(); Rest <- true | Rest",
        "1; 2",
    );
}
