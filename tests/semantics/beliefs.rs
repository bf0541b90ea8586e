//! Interfaces and the extended belief base (Definitions 11 to 13, 19 and 21).

use crate::harness::{Run, prints, prints_in_rounds, waits};

#[test]
fn definition_11_interfaced_formula() {
    let mut run = Run::new(
        "Include: shelf Interface: pair(X, X), tin(red)
         Plans: B(findall(A, pair(A, _), As) and findall(C, tin(C), Cs)); print([As, Cs])
         --- shelf
         Interface: pair(_, _), tin(_) Beliefs: pair(1, 2). pair(3, 3). tin(blue). tin(red).",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "[[3],[red]]");
}

#[test]
fn definition_11_fails_on_another_arity() {
    waits(
        "Include: shelf Interface: tin(_) Plans: B(tin(red, big))
         --- shelf
         Interface: tin(_, _) Beliefs: tin(red, big).",
        "B(tin(red, big))",
    );
}

#[test]
fn definition_12_interfaced_subset() {
    let mut run = Run::new(
        "Include: shelf Interface: tin(_) Plans: B(findall(C, tin(C), Cs)); print(Cs)
         --- shelf
         Interface: tin(red), tin(green) Beliefs: tin(green). tin(blue). tin(red).",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "[green,red]");
}

#[test]
fn definition_12_is_empty_without_an_interface() {
    waits(
        "Include: shelf Interface: tin(_) Plans: B(tin(C))
         --- shelf
         Beliefs: tin(red).",
        "B(tin(C))",
    );
}

#[test]
fn definition_13_interfaced_beliefs() {
    let mut run = Run::new(
        "Include: shelf Interface: stocked(_)
         Plans: B(stocked(C) and not tin(_)); print(C)
         --- shelf
         Interface: stocked(_) Beliefs: tin(red). stocked(C) :- tin(C).",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "red");
}

#[test]
fn definition_13_fails_on_an_answer_that_is_not_ground() {
    let end = prints(
        "Include: shelf Interface: fits(_) Plans: B(fits(X)), B(fits(lid)); print(ground)
         --- shelf
         Interface: fits(_) Beliefs: fits(_).",
        "ground",
    );
    assert_eq!(end.plans("main"), "B(fits(X))");
}

#[test]
fn definition_13_takes_infinitely_many_answers_on_demand() {
    prints(
        "Include: numbers Interface: natural(_) Plans: B(natural(N) and N > 4); print(N)
         --- numbers
         Interface: natural(_) Beliefs: natural(0). natural(N) :- natural(M), N is M + 1.",
        "5",
    );
}

#[test]
fn definition_13_draws_random_answers_anew() {
    prints(
        "Include: dice Interface: roll(_) Plans: B(roll(A)); B(roll(C)); B(A \\= C); print(different)
         --- dice
         Interface: roll(_) Beliefs: roll(X) :- X is rand.",
        "different",
    );
}

#[test]
fn definition_13_exporters_do_not_see_their_own_imports() {
    let end = prints(
        "Include: shelf Interface: open, selling Beliefs: open. Plans: B(selling)
         --- shelf
         Interface: open, selling Beliefs: selling :- open. Plans: B(selling); print(inside)",
        "inside",
    );
    assert_eq!(end.plans("main"), "B(selling)");
}

#[test]
fn definition_19_global_beliefs() {
    let mut run = Run::new(
        "Include: left, right Interface: tin(_)
         Beliefs: tin(own).
         Plans: B(findall(C, tin(C), Cs)); print(Cs)
         --- left
         Include: deep Interface: tin(_) Beliefs: tin(left).
         --- right
         Interface: tin(_) Beliefs: tin(right).
         --- deep
         Interface: tin(_) Beliefs: tin(deep).",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "[own,left,right,deep]");
}

#[test]
fn definition_19_leaves_out_inactive_and_secluded_instances() {
    waits(
        "Interface: tin(_) Plans: create(shelf, a); create(shelf, b); seclude(b); B(tin(C))
         --- shelf
         Interface: tin(_) Beliefs: tin(red).",
        "B(tin(C))",
    );
}

#[test]
fn definition_21_extended_belief_base() {
    let mut run = Run::new(
        "Include: shelf Interface: tin(_)
         Beliefs: meal(C) :- tin(C). hungry :- not tin(_).
         Plans: B(meal(C) and not hungry); print(C)
         --- shelf
         Interface: tin(_) Beliefs: tin(red).",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "red");
}

#[test]
fn definition_21_fails_on_what_the_importer_does_not_interface() {
    waits(
        "Include: shelf Plans: B(tin(C))
         --- shelf
         Interface: tin(_) Beliefs: tin(red).",
        "B(tin(C))",
    );
}

#[test]
fn definition_21_skips_repeated_imports_and_facts_that_are_held() {
    prints(
        "Include: left, right Interface: tin(_)
         Beliefs: tin(1).
         Plans: B(findall(N, tin(N), Ns)); print(Ns)
         --- left
         Interface: tin(_) Beliefs: tin(1). tin(2). tin(N) :- N = 2.
         --- right
         Interface: tin(_) Beliefs: tin(2). tin(3).",
        "[1,2,3]",
    );
}

#[test]
fn definition_21_a_cut_removes_the_imported_answers() {
    prints(
        "Include: shelf Interface: tin(_)
         Beliefs: tin(own) :- !.
         Plans: B(findall(C, tin(C), Cs)); print(Cs)
         --- shelf
         Interface: tin(_) Beliefs: tin(red).",
        "[own]",
    );
}

#[test]
fn definition_21_follows_the_membership_of_the_scope() {
    prints_in_rounds(
        "Interface: tin(_)
         Plans: create(shelf, m); include(m); skip; exclude(m), B(tin(C)); print(C); B(not tin(_)); print(gone)
         --- shelf
         Interface: tin(_) Beliefs: tin(red).",
        "3 red; 5 gone",
    );
}

#[test]
fn updates_read_the_extended_base_and_change_the_basic_one() {
    let mut run = Run::new(
        "Include: shelf Interface: tin(_)
         BeliefUpdates: { tin(C) } Open() { not tin(C), opened(C) }
         Plans: Open(); B(tin(red)); +tin(red)
         --- shelf
         Interface: tin(_) Beliefs: tin(red).",
    );
    transition!(run, 1);
    assert_eq!(run.now().beliefs("main"), "opened(red)");
    run.finish();
    assert_eq!(run.now().beliefs("main"), "tin(red), opened(red)");
    assert_eq!(run.now().beliefs("shelf#1"), "tin(red)");
}

#[test]
fn identical_ground_facts_are_stored_once() {
    let end = prints(
        "Beliefs: tin(red). tin(blue). tin(red).
         Plans: +tin(blue); B(findall(C, tin(C), Cs)); print(Cs); -tin(red)",
        "[red,blue]",
    );
    assert_eq!(end.beliefs("main"), "tin(blue)");
}

#[test]
fn a_goal_with_the_name_of_a_built_in_predicate_is_only_a_goal() {
    let rules = "PG-rules: print(X) <- true | { print(printing(X)); dropgoal(print(X)) }
        name(X, Y) <- true | { print(wrong) }";
    prints(&format!("Goals: print(report), rest\n{rules}"), "printing(report)");
}

#[test]
fn a_belief_that_another_module_supplies_hides_a_built_in_predicate() {
    let main = "Plans: create(child, c); c.execute(B(asked)); c.updateBB(name(a, b)); c.execute(B(done))";
    let child = "Plans: if B(name(X, Y)) then { print(wrong) }; +asked; B(name(X, Y)); print(Y); +done";
    prints(&format!("{main}\n--- child\n{child}"), "[main.c] b");
}

#[test]
fn two_slashes_among_beliefs_are_a_comment_wherever_that_parses() {
    prints(
        "Beliefs: old(X) :- X is 6 // 2\n. half(X) :- X is 6 // 2.\nPlans: B(old(X) and half(Y)); print(X - Y)",
        "6-3",
    );
}
