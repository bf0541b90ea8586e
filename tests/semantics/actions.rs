//! The actions and tests that 2APL has without modules.

use crate::harness::{completes, prints, waits};

#[test]
fn a_belief_update_takes_the_first_specification_that_applies() {
    let end = completes(
        "Beliefs: coins(1).
         BeliefUpdates: { true } Pay(free) { wrong }  { coins(N) and N > 1 } Pay(X) { rich }
         { coins(N) } Pay(X) { not coins(N), coins(N - 1), paid(X) }  { } Pay(X) { late }
         Plans: Pay(bus)",
    );
    assert_eq!(end.beliefs("main"), "coins(0), paid(bus)");
}

#[test]
fn a_belief_update_fails_without_a_specification_that_applies() {
    waits("BeliefUpdates: { coins(_) } Pay() { paid } Plans: Pay(), Borrow()", "Pay() || Borrow()");
}

#[test]
fn removal_takes_the_first_fact_that_unifies_and_binds_nothing() {
    let end = completes(
        "Beliefs: coin(1). coin(2).
         Plans: -coin(X); -note(5); B(var(X)); -coin(_); +coin(1)",
    );
    assert_eq!(end.beliefs("main"), "coin(1)");
}

#[test]
fn removal_spares_rules() {
    completes("Beliefs: coin. rich :- coin. Plans: -rich; B(rich)");
}

#[test]
fn adoption_orders_goals_and_holds_no_two_equal_ones() {
    let end = waits(
        "Goals: a and b
         Plans: adopta(c); adoptz(d); adopta(b and a); adoptz(c); adopta(e(X))",
        "adopta(e(X))",
    );
    assert_eq!(end.goals("main"), "c, a and b, d");
}

#[test]
fn the_three_drops_compare_conjuncts() {
    let end = completes("Goals: a, a and b, a and b and c Plans: dropgoal(b and a)");
    assert_eq!(end.goals("main"), "a, a and b and c");
}

#[test]
fn dropping_subgoals_and_supergoals() {
    let end = completes(
        "Goals: a, a and b, a and c, d and e, d, f(1)
         Plans: dropsubgoals(a and b); dropsupergoals(d); dropgoal(f(_))",
    );
    assert_eq!(end.goals("main"), "a and c, f(1)");
}

#[test]
fn tests_share_variables_and_backtrack() {
    prints(
        "Beliefs: cheap(2).
         Goals: buy(1), buy(2), buy(3)
         Plans: G(buy(X)) & B(cheap(X)); G(buy(Y) and Y > X); print([X, Y])",
        "[2,3]",
    );
}

#[test]
fn a_goal_test_ignores_beliefs() {
    waits("Beliefs: cheap. Goals: buy Plans: G(buy and cheap)", "G(buy and cheap)");
}

#[test]
fn a_call_takes_the_first_rule_that_applies_and_never_backtracks() {
    waits(
        "Plans: go(2)
         PC-rules: go(1) <- true | print(head)
           go(N) <- N > 5 | print(guard)
           go(N) <- true | B(road(N))
           go(_) <- true | print(later)",
        "B(road(2))",
    );
}

#[test]
fn a_call_uses_the_rules_of_the_instance_alone() {
    waits(
        "Include: guide Plans: go()
         --- guide
         PC-rules: go() <- true | print(going)",
        "go()",
    );
}

#[test]
fn print_shows_the_agent_whichever_instance_prints() {
    prints(
        "Plans: create(guide, m); seclude(m)
         --- guide
         Plans: print(hello)",
        "hello",
    );
}

#[test]
fn arithmetic_is_computed_in_the_arguments_of_structures() {
    prints(
        "Plans: B(N = 3); print(f(N + 1, g(N / 2), 2 * 2.0)); print(N + 1); print([N + 1]); print(f(a + N))",
        "f(4, g(1.5), 4); 3+1; [3+1]; f(a+3)",
    );
}

#[test]
fn arithmetic_in_a_query_uses_the_bindings_from_before_it() {
    prints(
        "Beliefs: n(3). n(4).
         Plans: B(n(X)); B(n(X + 1)); print(before), B(n(Y) and n(Y + 1)); print(within)",
        "before",
    );
}

#[test]
fn evaluable_functions_follow_the_platform() {
    prints(
        "Plans: B(A is int(2.5) and C is int(3.7) and D is -7 mod 2 and E is 6 / 3 and F is 7 / 2);
           print([A, C, D, E, F])",
        "[2,4,-1,2,3.5]",
    );
}

#[test]
fn a_program_may_define_a_library_predicate() {
    prints(
        "Beliefs: append(mine, _, _).
         Plans: B(findall(X, append(X, [], []), Xs)); print(Xs)",
        "[mine]",
    );
}
