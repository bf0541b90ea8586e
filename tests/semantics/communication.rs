//! Messages, external actions and events (Definitions 23, 24, 27 and 28).

use conatus::Options;

use crate::harness::{Run, completes, prints, prints_in_rounds, waits};

#[test]
fn definition_23_send_action() {
    let mut run = Run::new(
        "Include: clerk
         --- clerk
         Plans: send(bank, request, english, money, loan(5))
         --- bank
         PC-rules: message(From, Kind, Language, Ontology, Content) <- true |
           print([From, Kind, Language, Ontology, Content])
         --- system.mas
         main : main  bank : bank",
    );
    transition!(run, 2);
    run.finish();
    assert_eq!(run.timeline(), "3 [bank] [main,request,english,money,loan(5)]");
}

#[test]
fn definition_23_takes_any_ground_term() {
    prints_in_rounds(
        "Plans: [send(main, tell, hello); send(main, tell, 7); send(main, tell, [a])];
           send(main, tell, last)
         PC-rules: message(_, _, L, O, last) <- true | print([L, O])
           message(_, _, _, _, Content) <- true | print(Content)",
        "2 hello; 2 7; 2 [a]; 3 [prolog,aplFunction]",
    );
}

#[test]
fn definition_23_fails_on_an_unbound_variable() {
    waits(
        "Plans: send(To, tell, a), send(main, Kind, a), send(main, tell, f(X))",
        "send(To, tell, a) || send(main, Kind, a) || send(main, tell, f(X))",
    );
}

#[test]
fn definition_23_does_not_apply_once_the_goal_has_gone() {
    completes(
        "Goals: loan PG-rules: loan <- true | { dropgoal(loan); send(main, request, loan) }
         PC-rules: message(_, _, _, _, Content) <- true | print(Content)",
    );
}

#[test]
fn definition_23_succeeds_with_a_warning_for_an_unknown_name() {
    let mut run = Run::new("Plans: send(ghost, tell, a); print(sent)");
    run.finish();
    assert_eq!(run.output(), "sent");
    assert_eq!(run.diagnostics(), "warning unknown-receiver");
}

#[test]
fn definition_23_reaches_an_inactive_instance_at_once() {
    prints_in_rounds(
        "Plans: [create(bank, m); send(m, tell, a); seclude(m)]
         --- bank
         PC-rules: message(_, _, _, _, Content) <- true | print(Content)",
        "2 a",
    );
}

#[test]
fn definition_23_orders_messages_by_sender_and_then_by_sending() {
    prints_in_rounds(
        "PC-rules: message(From, _, _, _, N) <- true | print([From, N])
         --- client
         Plans: [send(main, tell, 1); send(main, tell, 2)]
         --- system.mas
         zoe : client  main : main  abe : client",
        "3 [zoe,1]; 3 [zoe,2]; 3 [abe,1]; 3 [abe,2]",
    );
}

#[test]
fn definition_24_external_action() {
    let mut run = Run::new(
        "Include: legs Plans: skip; @blockworld(sensePosition(), Cell); print(Cell)
         --- legs
         Plans: @blockworld(enter(2, 3, red), _)",
    );
    transition!(run, 2);
    run.finish();
    assert_eq!(run.output(), "[2,3]");
}

#[test]
fn definition_24_a_secluded_instance_is_an_entity_of_its_own() {
    prints(
        "Plans: @blockworld(enter(1, 1, red)); create(drone, m); seclude(m)
         --- drone
         Plans: @blockworld(enter(2, 2, red)); @blockworld(senseAllAgent(), Others); print(Others)",
        "[[main,1,1]]",
    );
}

#[test]
fn definition_24_a_refusal_leaves_the_action_and_raises_an_internal_event() {
    let mut run = Run::new(
        "Plans: @blockworld(east(), R); print(R)
         PR-rules: @blockworld(east(), R) <- true | { @blockworld(enter(0, 0, red), _);
           @blockworld(east(), R) }",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "4 [true]");
}

#[test]
fn definition_24_a_refused_action_is_tried_again() {
    prints_in_rounds("Plans: @blockworld(east()); print(moved), skip; @blockworld(enter(0, 0, red))", "4 moved");
}

#[test]
fn definition_24_does_not_apply_once_the_goal_has_gone() {
    prints(
        "Goals: inside Plans: skip; skip; @blockworld(enter(1, 1, red)); print(first_entry)
         PG-rules: inside <- true | { dropgoal(inside); @blockworld(enter(0, 0, red)) }",
        "first_entry",
    );
}

#[test]
fn definition_24_fails_in_an_environment_that_the_agent_lacks() {
    let mut run = Run::new(
        "Plans: @blockworld(getWorldSize(), Size)
         --- other
         --- system.mas
         main : main  other : other @blockworld",
    );
    run.finish();
    assert_eq!(run.now().plans("main"), "@blockworld(getWorldSize(), Size)");
    assert_eq!(run.diagnostics(), "warning unknown-environment");
}

#[test]
fn definition_27_unprocessed_messages_are_gathered_breadth_first() {
    let mut run = Run::new(
        "Plans: [create(a); create(b); include(a); include(b);
           send(b, tell, 1); send(a, tell, 2); send(main, tell, 3); send(a, tell, 4)]
         PC-rules: message(_, _, _, _, N) <- true | print(N)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "3; 2; 4; 1");
}

#[test]
fn definition_27_unprocessed_events_belong_to_the_scope() {
    let mut run = Run::with(
        "Include: ears
         Plans: [@blockworld(enter(1, 1, red)); @blockworld(pickup()); @blockworld(drop())]
         --- ears
         PC-rules: event(bombAt(X, Y), World) <- true | print([X, Y, World])",
        Options::new().parameter("blockworld", "bombs", "[[1,1]]"),
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "2 [1,1,blockworld]");
}

#[test]
fn definition_27_leaves_out_other_scopes() {
    completes(
        "Plans: create(bank, m); seclude(m); send(m, tell, up); send(main, tell, down)
         PC-rules: message(_, _, _, _, up) <- true | print(leaked_up)
         --- bank
         PC-rules: message(_, _, _, _, down) <- true | print(leaked_down)",
    );
}

#[test]
fn definition_27_a_message_waits_while_its_instance_is_inactive() {
    prints_in_rounds(
        "Plans: create(bank, m); send(m, tell, a); skip; skip; seclude(m)
         --- bank
         PC-rules: message(_, _, _, _, Content) <- true | print(Content)",
        "6 a",
    );
}

#[test]
fn definition_28_procedure_call_rule() {
    let mut run = Run::new(
        "Include: left, right Interface: open
         Beliefs: open.
         Plans: send(main, tell, a)
         --- left
         Include: deep
         --- right
         Interface: open
         PC-rules: message(_, _, _, _, a) <- open | print(right)
           message(_, _, _, _, a) <- true | print(later)
         --- deep
         PC-rules: message(_, _, _, _, a) <- true | print(deep)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "right");
}

#[test]
fn definition_28_passes_over_a_head_that_does_not_unify_and_a_false_guard() {
    prints(
        "Include: clerk Plans: send(main, tell, a)
         PC-rules: message(_, _, _, _, b) <- true | print(head)
           message(_, _, _, _, a) <- open | print(guard)
         --- clerk
         PC-rules: message(_, _, _, _, a) <- true | print(clerk)",
        "clerk",
    );
}

#[test]
fn definition_28_drops_a_message_that_no_rule_takes() {
    prints(
        "Plans: send(main, tell, 1); +open; send(main, tell, 2)
         PC-rules: message(_, _, _, _, N) <- open | print(N)",
        "2",
    );
}

#[test]
fn definition_28_guards_see_the_beliefs_from_before_any_handler() {
    prints(
        "Plans: [send(main, tell, 1); send(main, tell, 2)]
         PC-rules: message(_, _, _, _, N) <- not busy | [+busy; print(N)]",
        "1; 2",
    );
}

#[test]
fn an_event_reaches_the_actor_at_once_and_others_in_the_next_round() {
    prints_in_rounds(
        "Plans: @blockworld(enter(1, 1, red)); @blockworld(pickup()); @blockworld(drop())
         PC-rules: event(bombAt(_, _), _) <- true | print(heard)
         --- other
         Plans: @blockworld(enter(2, 2, red)) PC-rules: event(bombAt(_, _), _) <- true | print(heard)
         --- system.mas
         main : main @blockworld(bombs = [[1,1]])
         other : other @blockworld",
        "4 heard; 5 [other] heard",
    );
}

#[test]
fn a_time_out_delays_the_failure() {
    prints(
        "Plans: @blockworld(east(), _, 2)
         PR-rules: @blockworld(east(), _, 2) <- Now is cputime | print(Now)",
        "2000",
    );
}

#[test]
fn a_time_out_lets_the_action_succeed_without_an_internal_event() {
    prints_in_rounds(
        "Plans: @blockworld(east(), _, 2); print(moved), skip; @blockworld(enter(0, 0, red))
         PR-rules: Whole <- true | print(repaired)",
        "4 moved",
    );
}

#[test]
fn a_negative_time_out_never_fails() {
    waits(
        "Plans: @blockworld(east(), _, -1)
         PR-rules: Whole <- true | print(repaired)",
        "@blockworld(east(), _, -1)",
    );
}

#[test]
fn results_are_wrapped_if_a_program_mentions_the_wrapper() {
    prints(
        "Beliefs: inside([actionresult(V)], V).
         Plans: @blockworld(getSenseRange(), R); print(R)",
        "[actionresult([5])]",
    );
    prints("Plans: @blockworld(getSenseRange(), R); print(R) // actionresult", "[5]");
}

#[test]
fn the_results_parameter_overrides_the_programs() {
    let mut run = Run::with(
        "Plans: @blockworld(getSenseRange(), R); print(R)",
        Options::new().parameter("blockworld", "results", "wrapped"),
    );
    run.finish();
    assert_eq!(run.output(), "[actionresult([5])]");
}

#[test]
fn mail_for_a_released_instance_does_not_reach_its_namesake() {
    prints(
        "Plans: create(bank, m); send(m, tell, old); release(m); create(bank, m); send(m, tell, new);
           seclude(m)
         --- bank
         PC-rules: message(_, _, _, _, X) <- true | print(X)",
        "new",
    );
}

#[test]
fn a_message_follows_an_instance_that_changes_hands() {
    prints(
        "Plans: [create(bank, m); seclude(m)]; exclude(m); skip; seclude(m)
         --- bank
         PC-rules: message(_, _, _, _, X) <- true | print(X)
         --- client
         Plans: send(m, tell, 1); send(m, tell, 2); send(m, tell, 3); send(m, tell, 4)
         --- system.mas
         main : main  client : client",
        "1; 2; 3; 4",
    );
}

#[test]
fn an_event_waits_while_its_instance_is_inactive() {
    prints(
        "Plans: create(drone, m); seclude(m, B(landed)); m.B(true); @blockworld(enter(1, 1, red));
           @blockworld(pickup()); @blockworld(drop()); skip; print(waking); seclude(m)
         --- drone
         Plans: @blockworld(enter(2, 2, red)); +landed
         PC-rules: event(bombAt(_, _), _) <- true | print(heard)
         --- system.mas
         main : main @blockworld(bombs = [[1,1]])",
        "waking; heard",
    );
}

#[test]
fn a_time_out_starts_again_after_each_failure() {
    prints(
        "Plans: @blockworld(east(), _, 1)
         PR-rules: @blockworld(east(), _, 1) <- Now is cputime and Now >= 3000 | print(Now)",
        "3000",
    );
}

#[test]
fn a_time_out_may_be_a_variable_and_a_bound_result_is_ignored() {
    prints(
        "Plans: B(T = 1 and R = mine); @blockworld(getSenseRange(), R, T); print(R);
           @blockworld(east(), _, T)
         PR-rules: Whole <- Now is cputime | print(Now)",
        "mine; 1000",
    );
}
