//! Matching the patterns of PR-rules.

use crate::harness::{Run, prints, prints_in_rounds, waits};

#[test]
fn a_pattern_replaces_a_prefix_and_keeps_the_remainder() {
    let mut run = Run::new(
        "Plans: slip(1); skip; print(rest)
         PR-rules: slip(N); skip <- true | print(N)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "1; rest");
}

#[test]
fn the_first_rule_whose_pattern_and_guard_hold_applies() {
    prints(
        "Plans: slip(1)
         PR-rules: slip(2) <- true | print(pattern)
           slip(N) <- N > 1 | print(guard)
           slip(N) <- true | print(third)
           Whole <- true | print(fourth)",
        "third",
    );
}

#[test]
fn a_pattern_must_start_at_the_failed_step() {
    waits("Plans: slip(); skip PR-rules: skip <- true | print(repaired)", "slip(); skip");
}

#[test]
fn a_last_plan_variable_takes_all_that_is_left() {
    prints(
        "Plans: slip(); print(a); print(b), trip(); print(lost)
         PR-rules: slip(); Rest <- true | { Rest; Rest }
           trip(); Rest <- true | skip",
        "a; b; a; b",
    );
}

#[test]
fn a_plan_variable_never_stands_for_nothing() {
    waits("Plans: slip() PR-rules: slip(); Rest <- true | print(repaired)", "slip()");
}

#[test]
fn an_inner_plan_variable_takes_the_shortest_run() {
    prints(
        "Plans: slip(); print(a); skip; print(b); skip; print(c)
         PR-rules: Front; skip <- true | print(cut)",
        "cut; b; c",
    );
}

#[test]
fn only_the_first_match_is_offered_to_the_guard() {
    waits(
        "Plans: slip(); go(1); go(2)
         PR-rules: Front; go(N) <- N > 1 | print(N)",
        "slip(); go(1); go(2)",
    );
}

#[test]
fn branches_and_loops_match_in_full() {
    prints(
        "Plans: slip(); if B(a) then { print(x); print(y) } else skip; while B(b) do print(z)
         PR-rules: slip(); if B(a) then print(x) else skip <- true | print(partial)
         slip(); if B(a) then { Yes } else { No }; while B(b) do { Body } <- true | { Body; Yes }",
        "z; x; y",
    );
}

#[test]
fn external_actions_must_agree_on_the_time_out() {
    prints(
        "Plans: @blockworld(east(), _)
         PR-rules: @blockworld(east(), _, 1) <- true | print(one)
           @blockworld(east(), _, 0) <- true | print(zero)",
        "zero",
    );
}

#[test]
fn print_and_changes_of_belief_match() {
    prints(
        "Plans: slip(); print(a); +b(1); -c
         PR-rules: slip(); print(X); +b(Y); -c <- true | print([X, Y])",
        "[a,1]",
    );
}

#[test]
fn a_pattern_sees_the_body_of_a_call_and_what_follows_it() {
    prints(
        "Plans: go(); print(after)
         PC-rules: go() <- true | slip()
         PR-rules: go() <- true | print(call)
           slip(); print(X) <- true | print(body(X))",
        "body(after)",
    );
}

#[test]
fn a_bracketed_pattern_matches_the_whole_rest_of_an_atomic_plan() {
    prints_in_rounds(
        "Plans: [skip; slip(); print(a); print(b)]; print(c)
         PR-rules: [slip()] <- true | print(partial)
           [slip(); Rest] <- true | [Rest]",
        "2 a; 2 b; 3 c",
    );
}

#[test]
fn a_plain_pattern_removes_the_atomic_brackets() {
    let mut run = Run::new(
        "Plans: [slip(); print(a); print(b)]
         PR-rules: slip() <- true | skip
           [Whole] <- true | print(second_rule)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "3 a; 4 b");
}

#[test]
fn repair_is_offered_again_in_later_cycles() {
    prints_in_rounds(
        "Plans: slip(), skip; skip; +help
         PR-rules: slip() <- help | print(repaired)",
        "4 repaired",
    );
}

#[test]
fn a_repaired_plan_keeps_its_place_and_its_goal() {
    prints_in_rounds(
        "Goals: g PG-rules: g <- true | slip()  <- not g | { skip; print(younger); B(g) }
         PR-rules: slip() <- true | { print(older); +g; print(too_late) }",
        "2 older; 2 younger",
    );
}
