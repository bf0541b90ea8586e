//! Planning goal rules, and the life of their plans (Definitions 25 and 26).

use crate::harness::{Run, completes, prints, prints_in_rounds, waits};

#[test]
fn definition_25_pursued_subgoals() {
    let mut run = Run::new(
        "Include: painter Interface: wall, door Goals: wall and door
         PG-rules: wall and door <- true | B(paint)
         --- painter
         Interface: wall, door PG-rules: door <- true | B(brush)",
    );
    transition!(run, 1);
    assert_eq!(run.now().plans("main"), "B(paint)");
    assert_eq!(run.now().plans("painter#1"), "");
}

#[test]
fn definition_25_holds_only_the_atoms_of_the_head() {
    let end = waits(
        "Include: painter Interface: wall, door
         Goals: wall and door
         PG-rules: wall <- true | B(paint)
         --- painter
         Interface: wall, door PG-rules: door <- true | B(brush)",
        "B(paint)",
    );
    assert_eq!(end.plans("painter#1"), "B(brush)");
}

#[test]
fn definition_25_ends_with_the_plan() {
    prints_in_rounds(
        "Include: painter Interface: wall
         Goals: wall
         PG-rules: wall <- not tired | { print(first); +tired }
         --- painter
         Interface: wall PG-rules: wall <- true | { print(second); +wall }",
        "1 first; 3 second",
    );
}

#[test]
fn definition_26_planning_goal_rule() {
    let mut run = Run::new(
        "Include: painter Interface: painted(_), colour(_)
         Beliefs: colour(red).
         Goals: painted(door)
         --- painter
         Interface: painted(_), colour(_)
         PG-rules: painted(X) <- colour(C) | { skip; print([X, C]); +painted(X) }",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "[door,red]");
    assert_eq!(run.now().goals("main"), "");
}

#[test]
fn definition_26_fails_when_no_goal_entails_the_head() {
    completes(
        "Goals: wall, door
         PG-rules: roof <- true | print(roof)
           wall and door <- true | print(both)",
    );
}

#[test]
fn definition_26_fails_on_a_false_guard() {
    prints_in_rounds(
        "Goals: wall
         Plans: skip; +paint
         PG-rules: wall <- paint | [print(painting); +wall]",
        "3 painting",
    );
}

#[test]
fn definition_26_fails_while_the_rule_has_a_plan_for_the_same_head() {
    waits(
        "Beliefs: colour(red). colour(blue). Goals: wall, wall and door
         PG-rules: wall <- colour(C) | B(dry(C))
           wall <- true | B(other_rule)",
        "B(dry(red)) || B(other_rule)",
    );
}

#[test]
fn definition_26_fails_while_another_instance_pursues_an_overlapping_atom() {
    let end = waits(
        "Include: painter Interface: painted(_)
         Goals: painted(door), painted(wall)
         PG-rules: painted(door) <- true | B(paint)
         --- painter
         Interface: painted(_) PG-rules: painted(X) <- true | B(brush(X))",
        "B(paint)",
    );
    assert_eq!(end.plans("painter#1"), "B(brush(wall))");
}

#[test]
fn definition_26_overlap_is_unification() {
    let end = waits(
        "Include: painter Interface: painted(_)
         Goals: painted(door)
         PG-rules: painted(_) <- true | B(paint)
         --- painter
         Interface: painted(_) PG-rules: painted(X) <- true | B(brush(X))",
        "B(paint)",
    );
    assert_eq!(end.plans("painter#1"), "");
}

#[test]
fn definition_26_ignores_private_atoms_and_other_scopes() {
    let end = waits(
        "Include: private Interface: wall
         Goals: wall
         Plans: create(public, m); seclude(m)
         PG-rules: wall <- true | B(paint)
         --- private
         Goals: wall PG-rules: wall <- true | B(paint)
         --- public
         Interface: wall Goals: wall PG-rules: wall <- true | B(paint)",
        "B(paint)",
    );
    assert_eq!(end.plans("private#1"), "B(paint)");
    assert_eq!(end.plans("m"), "B(paint)");
}

#[test]
fn definition_26_fails_on_a_head_that_is_believed() {
    waits(
        "Beliefs: painted(door).
         Goals: painted(door) and painted(wall)
         PG-rules: painted(X) <- true | B(brush(X))",
        "B(brush(wall))",
    );
}

#[test]
fn a_rule_without_a_head_fires_again_after_its_plan() {
    prints_in_rounds(
        "Beliefs: left(2).
         PG-rules: <- left(N) and N > 0 | { print(N); [-left(N); +left(N - 1)] }",
        "1 2; 3 1",
    );
}

#[test]
fn a_plan_goes_when_its_head_is_believed_even_inside_an_atomic_plan() {
    let end = prints(
        "Goals: wall and door
         PG-rules: wall <- true | [print(before); +wall; print(after)]",
        "before",
    );
    assert_eq!(end.goals("main"), "wall and door");
    assert_eq!(end.plans("main"), "");
}

#[test]
fn a_plan_goes_when_another_instance_drops_its_goal() {
    let mut run = Run::new(
        "Include: painter Interface: wall
         Goals: wall
         Plans: skip; skip; dropgoal(wall)
         --- painter
         Interface: wall PG-rules: wall <- true | B(brush)",
    );
    transition!(run, 3);
    assert_eq!(run.now().plans("painter#1"), "");
}

#[test]
fn a_guard_is_not_checked_again() {
    prints(
        "Beliefs: paint.
         Goals: wall
         PG-rules: wall <- paint | { -paint; print(going_on) }",
        "going_on",
    );
}

#[test]
fn a_wildcard_in_a_head_stays_one_against_the_beliefs() {
    prints("Beliefs: at(home). Goals: at(work) PG-rules: at(_) <- true | print(going)", "");
}

#[test]
fn definition_25_lapses_while_an_instance_is_inactive() {
    let end = prints_in_rounds(
        "Include: spare Interface: wall
         Plans: create(painter, m); include(m); adopta(wall); skip; exclude(m); include(m)
         --- spare
         Include: deep
         --- deep
         Interface: wall PG-rules: wall <- true | { print(deep); B(never) }
         --- painter
         Interface: wall PG-rules: wall <- true | { print(near); B(never) }",
        "4 near; 6 deep",
    );
    assert_eq!([end.plans("m"), end.plans("deep#2")], ["B(never)"; 2]);
}
