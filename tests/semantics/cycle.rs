//! The six steps of the deliberation cycle (chapter 6), and rounds.

use conatus::Options;

use crate::harness::{Run, completes, prints, prints_in_rounds, waits};

#[test]
fn step_1_each_rule_makes_one_plan_in_a_cycle() {
    let mut run = Run::new(
        "Goals: fed(cat), fed(dog)
         PG-rules: fed(X) <- true | { print(fetch(X)); B(never) }
           fed(X) <- true | { print(call(X)); B(never) }",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "1 fetch(cat); 1 call(cat); 2 fetch(dog); 2 call(dog)");
}

#[test]
fn step_1_passes_over_inactive_instances() {
    let end = completes(
        "Plans: create(keeper, m)
         --- keeper
         Goals: fed PG-rules: fed <- true | +fed",
    );
    assert_eq!(end.plans("m"), "");
    assert_eq!(end.goals("m"), "fed");
}

#[test]
fn step_1_comes_before_the_stopping_conditions() {
    let end = completes(
        "Plans: create(keeper, m); seclude(m, B(true))
         --- keeper
         Goals: fed PG-rules: fed <- true | +fed",
    );
    assert_eq!(end.plans("m"), "+fed");
}

#[test]
fn step_2_comes_before_the_plans() {
    let mut run = Run::new(
        "Plans: create(keeper, m); seclude(m, B(true)); m.B(true); print(stopped)
         --- keeper
         Plans: print(running)",
    );
    transition!(run, 3);
    run.finish();
    assert_eq!(run.timeline(), "4 stopped");
}

#[test]
fn step_2_misses_a_condition_that_holds_only_between_two_checks() {
    let end = completes(
        "Plans: create(keeper, m); seclude(m, B(fed))
         --- keeper
         Plans: +fed, -fed",
    );
    assert_eq!(end.trees(), "main(-m)");
}

#[test]
fn step_2_skips_the_children_of_an_instance_that_it_has_deactivated() {
    let end = completes(
        "Interface: closed Plans: create(keeper, m); include(m, B(closed)); skip; +closed
         --- keeper
         Interface: closed Plans: [create(helper, n); include(n, B(closed))]
         --- helper
         Interface: closed",
    );
    assert_eq!(end.trees(), "main | m(+n)");
}

#[test]
fn step_3_runs_one_step_of_every_plan_oldest_first() {
    let mut run = Run::new(
        "Plans: print(a1); print(a2), print(b1); print(b2)
         Goals: c
         PG-rules: c <- true | { print(c1); +c }",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "1 a1; 1 b1; 1 c1; 2 a2; 2 b2");
}

#[test]
fn step_3_visits_breadth_first_with_children_in_order_of_activation() {
    prints_in_rounds(
        "Plans: [create(parent, a); create(other, b); seclude(b); include(a)]; print(root)
         --- parent
         Include: child Plans: print(a)
         --- other
         Include: child Plans: print(b)
         --- child
         Plans: print(child)",
        "2 root; 2 b; 2 a; 2 child; 2 child",
    );
}

#[test]
fn step_3_counts_a_branch_a_loop_test_and_a_call_as_one_step_each() {
    prints_in_rounds(
        "Beliefs: again.
         Plans: if B(true) then print(branch); while B(again) do -again; go(); [skip; skip; print(atomic)]
         PC-rules: go() <- true | print(body)",
        "2 branch; 7 body; 8 atomic",
    );
}

#[test]
fn step_3_keeps_a_failed_step_and_tries_it_again() {
    prints_in_rounds("Plans: B(at(X)); print(X), skip; +at(home)", "4 home");
}

#[test]
fn step_3_keeps_the_effects_of_a_failed_atomic_plan_and_its_rest_stays_atomic() {
    let mut run = Run::new("Plans: [+begun; B(go); print(one); print(two)]; print(three), +go; print(other)");
    transition!(run, 1);
    assert_eq!(run.now().plans("main"), "[B(go); print(one); print(two)]; print(three) || print(other)");
    run.finish();
    assert_eq!(run.timeline(), "2 one; 2 two; 2 other; 3 three");
}

#[test]
fn step_3_skips_an_instance_as_soon_as_it_is_deactivated() {
    let end = completes(
        "Plans: create(keeper, m); include(m); exclude(m)
         --- keeper
         Plans: print(running)",
    );
    assert_eq!(end.plans("m"), "print(running)");
}

#[test]
fn an_activated_instance_joins_from_the_next_step() {
    prints_in_rounds(
        "Plans: [create(keeper, m); include(m); send(m, tell, hello)]
         --- keeper
         Plans: print(initial)
         PC-rules: message(_, _, _, _, X) <- true | print(X)",
        "2 initial; 2 hello",
    );
}

#[test]
fn step_4_handles_events_before_messages() {
    let mut run = Run::with(
        "Plans: [send(main, tell, a); @blockworld(enter(1, 1, red)); @blockworld(pickup()); @blockworld(drop())]
         PC-rules: message(_, _, _, _, _) <- true | print(message)
           event(bombAt(_, _), _) <- true | print(event)",
        Options::new().parameter("blockworld", "bombs", "[[1,1]]"),
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "2 event; 2 message");
}

#[test]
fn step_4_drops_an_event_that_no_rule_takes() {
    completes(
        "Plans: [@blockworld(enter(1, 1, red)); @blockworld(pickup()); @blockworld(drop())]; +alert
         PC-rules: event(bombAt(_, _), _) <- alert | print(event)
         --- system.mas
         main : main @blockworld(bombs = [[1,1]])",
    );
}

#[test]
fn step_5_repairs_a_plan_in_the_cycle_in_which_it_fails() {
    let mut run = Run::new("Plans: B(open); print(inside) PR-rules: B(open) <- true | print(knock)");
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "2 knock; 3 inside");
}

#[test]
fn step_5_leaves_a_plan_that_has_not_failed() {
    prints(
        "Beliefs: open.
         Plans: skip; B(open); print(inside)
         PR-rules: Whole <- true | print(repaired)",
        "inside",
    );
}

#[test]
fn step_5_uses_the_rules_of_the_instance_alone() {
    let end = waits(
        "Include: porter Plans: B(open) PR-rules: B(shut) <- true | print(repaired)
         --- porter
         Plans: B(shut) PR-rules: B(open) <- true | print(repaired)",
        "B(open)",
    );
    assert_eq!(end.plans("porter#1"), "B(shut)");
}

#[test]
fn steps_4_to_6_evaluate_their_guards_in_this_order() {
    prints(
        "Beliefs: note(X) :- assert(seen(X)).
         Plans: [send(main, tell, a); @blockworld(enter(1, 1, red)); @blockworld(pickup());
           @blockworld(drop()); B(open)]
         PC-rules: message(_, _, _, _, _) <- note(message) | skip
           event(bombAt(_, _), _) <- note(event) | skip
         PR-rules: B(open) <- note(repair) | { B(findall(X, seen(X), Xs)); print(Xs) }
         --- system.mas
         main : main @blockworld(bombs = [[1,1]])",
        "[event,repair,message]",
    );
}

#[test]
fn step_6_turns_every_waiting_message_into_a_plan() {
    let mut run = Run::new(
        "Plans: [send(main, tell, 1); send(main, tell, 2)]; print(older)
         PC-rules: message(_, _, _, _, N) <- true | print(N)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "2 older; 2 1; 2 2");
}

#[test]
fn step_6_does_not_see_a_message_from_another_agent_in_the_round_of_its_sending() {
    prints_in_rounds(
        "PC-rules: message(_, _, _, _, N) <- true | print(N)
         --- client
         Plans: send(main, tell, a)
         --- system.mas
         client : client  main : main",
        "3 a",
    );
}

#[test]
fn a_round_in_which_nothing_changes_is_not_counted() {
    let mut run = Run::new("Plans: skip; skip; B(never)");
    run.finish();
    assert_eq!(run.rounds(), 2);
}

#[test]
fn a_guard_that_draws_on_chance_is_evaluated_again() {
    prints(
        "Beliefs: lucky :- X is rand, X < 0.05.
         Goals: won
         PG-rules: won <- lucky | [print(won); +won]",
        "won",
    );
}
