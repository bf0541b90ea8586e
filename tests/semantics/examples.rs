//! Programs that make the points of Examples 1 to 7.

use crate::harness::{Run, completes, prints, waits};

#[test]
fn example_1_a_system_of_named_and_counted_agents() {
    let mut run = Run::new(
        "Plans: print(here)
         --- diver
         Plans: @blockworld(getWorldSize(), Size); print(Size)
         --- system.mas
         boat : main
         diver : diver 3 @blockworld",
    );
    transition!(run, 2);
    assert_eq!(run.now().trees(), "boat diver1 diver2 diver3");
    assert_eq!(run.output(), "[boat] here; [diver1] [16,16]; [diver2] [16,16]; [diver3] [16,16]");
}

#[test]
fn example_1_a_count_of_one_keeps_the_name() {
    let end = prints(
        "Beliefs: afloat.
         --- system.mas
         boat : main 1",
        "",
    );
    assert_eq!(end.trees(), "boat");
}

#[test]
fn example_2_a_belief_a_goal_and_a_rule() {
    let mut run = Run::new(
        "Beliefs: outside
         Goals: docked([3,1])
         PG-rules: docked([X,Y]) <- outside | { @blockworld(enter(X, Y, teal), _); +docked([X,Y]) }",
    );
    transition!(run, 2);
    assert_eq!(run.now().goals("main"), "");
    assert_eq!(run.now().beliefs("main"), "outside, docked([3,1])");
}

#[test]
fn example_2_the_rule_rests_when_the_goal_is_believed() {
    completes(
        "Beliefs: docked([3,1])
         Goals: docked([3,1])
         PG-rules: docked(Cell) <- true | print(Cell)",
    );
}

#[test]
fn example_3_an_instance_is_made_updated_tested_and_released() {
    let mut run = Run::new(
        "Plans: create(basket, Mine); Mine.updateBB(holds(pear)); Mine.B(full); release(Mine)
         --- basket
         Beliefs: full :- holds(_).",
    );
    transition!(run, 2);
    run.finish();
    assert_eq!(run.now().trees(), "main");
    assert_eq!(run.now().plans("main"), "");
}

#[test]
fn example_3_the_plan_waits_at_a_test_that_does_not_hold() {
    waits(
        "Plans: create(basket, Mine); Mine.updateBB(holds(pear)); Mine.B(full); release(Mine)
         --- basket
         Beliefs: full :- holds(pear), holds(plum).",
        "'basket#1'.B(full); release('basket#1')",
    );
}

#[test]
fn example_4_beliefs_and_a_subgoal_pass_the_interface() {
    let mut run = Run::new(
        "Include: garden Interface: plant(_), watered(_)
         Plans: B(findall(P, plant(P), Ps)) & G(watered(W)); print([Ps, W])
         --- garden
         Interface: plant(_), watered(_)
         Beliefs: plant(fern), plant(42)
         Goals: watered(fern) and pruned(42)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "[[fern,42],fern]");
}

#[test]
fn example_4_the_rest_of_the_goal_stays_private() {
    waits(
        "Include: garden Interface: watered(_), pruned(_) Plans: G(pruned(P))
         --- garden
         Interface: watered(_) Goals: watered(fern) and pruned(42)",
        "G(pruned(P))",
    );
}

#[test]
fn example_5_a_goal_triggers_a_rule_of_an_included_module() {
    let mut run = Run::new(
        "Include: lift Interface: floor(N) Plans: adopta(floor(9))
         --- lift
         Interface: floor(N) PG-rules: floor(N) <- true | { print(rising(N)); +floor(N) }",
    );
    transition!(run, 2);
    run.finish();
    assert_eq!(run.output(), "rising(9)");
    assert_eq!(run.now().goals("main"), "");
}

#[test]
fn example_5_each_instance_has_included_modules_of_its_own() {
    let end = completes(
        "Include: lift Interface: floor(N) Plans: adopta(floor(9))
         --- lift
         Interface: floor(N) PG-rules: floor(N) <- true | +floor(N)
         --- empty
         Include: lift
         --- system.mas
         main : main  empty : empty",
    );
    assert_eq!(end.beliefs("lift#1"), "floor(9)");
    assert_eq!(end.beliefs("lift#2"), "");
}

#[test]
fn example_6_descendants_and_queryable_descendants() {
    let mut run = Run::new(
        "Interface: here(_) Beliefs: here(main).
         Plans: [make(hall); make(yard); make(attic); hall.updateBB(opens(porch));
           yard.updateBB(opens(shed), hides(safe));
         include(hall); seclude(yard); include(attic)]; skip; skip; skip; skip; B(findall(R, here(R), Rs));
           print(Rs); send(yard, ask, who)
         PC-rules: make(Name) <- true | { create(room, Name); Name.updateBB(here(Name)) }
         --- room
         Interface: here(_)
         Plans: [if B(opens(N)) then { make(N); include(N) }; if B(hides(N)) then { make(N); seclude(N) }]
         PC-rules: make(Name) <- true | { create(room, Name); Name.updateBB(here(Name)) }
         message(_, ask, _, _, who) <- findall(R, here(R), Rs) | print(Rs)",
    );
    transition!(run, 2);
    assert_eq!(run.now().trees(), "main(+hall(+porch) -yard(+shed -safe) +attic)");
    run.finish();
    assert_eq!(run.output(), "[main,hall,attic,porch]; [yard,shed]");
}

#[test]
fn example_6_an_inclusion_below_a_seclusion_is_not_queryable() {
    waits(
        "Interface: rake Plans: create(yard, m); seclude(m); B(rake)
         --- yard
         Include: shed
         --- shed
         Interface: rake Beliefs: rake.",
        "B(rake)",
    );
}

#[test]
fn example_7_each_goal_crosses_as_its_interfaced_part() {
    let mut run = Run::new(
        "Include: host Interface: tea, cake, music
         Plans: !G(cake and music) & !G(cake); print(both)
         --- host
         Interface: cake, music Goals: tea and cake and music, cake",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "both");
}

#[test]
fn example_7_no_other_conjunction_crosses() {
    waits(
        "Include: host Interface: tea, cake, music Plans: !G(music), G(tea)
         --- host
         Interface: cake, music Goals: tea and cake and music, cake",
        "!G(music) || G(tea)",
    );
}
