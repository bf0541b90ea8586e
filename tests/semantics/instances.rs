//! Making, inspecting and discarding module instances (Definitions 4 to 6).

use crate::harness::{Run, completes, prints, prints_in_rounds, waits};

#[test]
fn definition_4_create_with_an_assigned_name() {
    let mut run = Run::new(
        "Plans: create(oven, left)
         --- oven
         Include: timer
         Beliefs: cold. Goals: hot Plans: print(heating)
         --- timer
         Beliefs: minutes(0).",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.now().trees(), "main | left(+timer#1)");
    assert_eq!(run.output(), "");
}

#[test]
fn definition_4_takes_either_argument_from_a_variable() {
    let end = completes(
        "Beliefs: wanted(oven, left). Plans: B(wanted(Kind, Name)); create(Kind, Name)
         --- oven
         Beliefs: cold.",
    );
    assert_eq!(end.beliefs("left"), "cold");
}

#[test]
fn definition_4_without_a_specification_makes_an_empty_instance() {
    let end = completes("Plans: create(notes)");
    assert_eq!(end.trees(), "main | notes");
    assert_eq!(end.beliefs("notes"), "");
}

#[test]
fn definition_4_fails_on_a_name_that_is_taken() {
    waits("Plans: create(notes); create(notes), create(main)", "create(notes) || create(main)");
}

#[test]
fn definition_4_names_are_unique_across_agents() {
    let end = waits(
        "Plans: create(notes)
         --- system.mas
         first : main  main : main",
        "create(notes)",
    );
    assert_eq!(end.plans("first"), "");
}

#[test]
fn definition_4_fails_with_a_warning_on_a_specification_without_a_file() {
    let mut run = Run::new("Beliefs: wanted(kiln). Plans: B(wanted(Kind)); create(Kind, left)");
    run.finish();
    assert_eq!(run.now().plans("main"), "create(kiln, left)");
    assert_eq!(run.diagnostics(), "warning missing-file");
    assert!(!run.has_failed());
}

#[test]
fn definition_4_fails_on_an_unbound_specification() {
    waits("Plans: create(Kind, left)", "create(Kind, left)");
}

#[test]
fn definition_5_create_with_a_generated_name() {
    let mut run = Run::new(
        "Plans: create(oven, One); create(oven, Two); One.updateBB(first); Two.updateBB(second)
         --- oven
         Beliefs: cold.",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.now().beliefs("oven#1"), "cold, first");
    assert_eq!(run.now().beliefs("oven#2"), "cold, second");
}

#[test]
fn definition_5_does_not_apply_to_a_bound_variable() {
    waits(
        "Plans: create(oven, One); create(oven, One)
         --- oven",
        "create(oven, 'oven#1')",
    );
}

#[test]
fn definition_5_passes_over_a_name_that_is_taken() {
    let end = completes(
        "Plans: create('oven#1'); create(oven, Name)
         --- oven",
    );
    assert_eq!(end.trees(), "main | oven#1 oven#2");
}

#[test]
fn definition_6_release() {
    let mut run = Run::new(
        "Plans: create(oven, left); release(left); create(left)
         --- oven
         Include: timer
         --- timer
         Beliefs: minutes(0).",
    );
    transition!(run, 2);
    assert_eq!(run.now().trees(), "main");
    run.finish();
    assert_eq!(run.now().trees(), "main | left");
}

#[test]
fn definition_6_fails_on_an_active_instance() {
    waits("Plans: create(notes); include(notes); release(notes), release(main)", "release(notes) || release(main)");
}

#[test]
fn definition_6_fails_on_a_missing_instance() {
    waits("Plans: release(ghost)", "release(ghost)");
}

#[test]
fn definition_6_spares_children_that_an_action_activated() {
    let end = completes(
        "Plans: create(oven, left); seclude(left, B(ready)); release(left)
         --- oven
         Include: timer
         Plans: create(tray); include(tray); +ready
         --- timer",
    );
    assert_eq!(end.trees(), "main | tray");
}

#[test]
fn inactive_instances_are_updated_and_tested() {
    let end = prints(
        "Plans: create(m); m.updateBB(a(1), a(2), not a(1)); m.adoptz(g(1)); m.adopta(g(2)); m.adoptz(g(3) and h);
         m.B(a(X)) & m.G(g(Y)); print([X, Y]); m.dropgoal(g(2)); m.dropsupergoals(h)",
        "[2,2]",
    );
    assert_eq!(end.beliefs("m"), "a(2)");
    assert_eq!(end.goals("m"), "g(1)");
}

#[test]
fn inactive_actions_fail_on_an_active_instance() {
    waits(
        "Plans: [create(m); include(m)], m.B(true), m.G(true), m.updateBB(a), m.adopta(a), m.dropgoal(a)",
        "m.B(true) || m.G(true) || m.updateBB(a) || m.adopta(a) || m.dropgoal(a)",
    );
}

#[test]
fn inactive_actions_fail_on_a_missing_instance() {
    waits(
        "Plans: m.B(true), m.G(true), m.updateBB(a), m.adoptz(a), m.dropsubgoals(a)",
        "m.B(true) || m.G(true) || m.updateBB(a) || m.adoptz(a) || m.dropsubgoals(a)",
    );
}

#[test]
fn inactive_update_fails_on_an_unbound_variable() {
    let end = waits("Plans: create(m); m.updateBB(a, b(X))", "m.updateBB(a, b(X))");
    assert_eq!(end.beliefs("m"), "");
}

#[test]
fn inactive_adoption_consults_the_beliefs_of_that_instance() {
    let end = waits(
        "Beliefs: mine.
         Plans: create(m); m.updateBB(yours); m.adopta(mine); m.adopta(yours)",
        "m.adopta(yours)",
    );
    assert_eq!(end.goals("m"), "mine");
}

#[test]
fn inactive_test_waits_until_the_instance_has_stopped() {
    prints_in_rounds(
        "Plans: create(job, m); seclude(m, B(done)); m.B(true); print(joined)
         --- job
         Plans: skip; skip; print(working); +done",
        "5 working; 8 joined",
    );
}

#[test]
fn inactive_test_sees_the_extended_bases() {
    prints(
        "Plans: create(oven, m); m.B(minutes(X)) & m.G(rung(Y)); print([X, Y])
         --- oven
         Include: timer Interface: minutes(_), rung(_)
         --- timer
         Interface: minutes(_), rung(_) Beliefs: minutes(4). Goals: rung(twice)",
        "[4,twice]",
    );
}

#[test]
fn inactive_instances_go_to_competing_agents_in_declaration_order() {
    let end = prints_in_rounds(
        "Plans: include(tool); print(mine)
         --- maker
         Plans: create(tool)
         --- system.mas
         maker : maker  zoe : main  abe : main",
        "2 [zoe] mine",
    );
    assert_eq!(end.trees(), "maker zoe(+tool) abe");
}

#[test]
fn an_agent_wakes_when_another_changes_an_inactive_instance() {
    prints_in_rounds(
        "Plans: m.B(ready); print(seen); m.G(g); print(wanted)
         --- other
         Plans: skip; create(m); skip; m.updateBB(ready); skip; skip; skip; m.adopta(g)
         --- system.mas
         main : main  other : other",
        "6 seen; 10 wanted",
    );
}
