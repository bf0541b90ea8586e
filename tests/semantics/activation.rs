//! Activating and deactivating module instances (Definitions 7 to 10).

use crate::harness::{Run, completes, prints, prints_in_rounds, waits};

#[test]
fn definition_7_include() {
    let mut run = Run::new(
        "Interface: lit Plans: create(lamp, m); include(m); B(lit); print(seen)
         --- lamp
         Interface: lit Beliefs: lit. Plans: print(on)",
    );
    transition!(run, 2);
    assert_eq!(run.now().trees(), "main(+m)");
    run.finish();
    assert_eq!(run.timeline(), "3 on; 4 seen");
}

#[test]
fn definition_7_fails_on_a_missing_instance() {
    waits("Plans: include(ghost)", "include(ghost)");
}

#[test]
fn definition_7_fails_on_an_active_instance() {
    let end = waits("Plans: create(m); seclude(m); include(m), include(main)", "include(m) || include(main)");
    assert_eq!(end.trees(), "main(-m)");
}

#[test]
fn definition_7_takes_a_child_from_its_inactive_parent() {
    let end = completes(
        "Plans: create(lamp, m); seclude(m, B(ready)); m.B(true); include(bulb)
         --- lamp
         Plans: create(bulb); include(bulb); +ready",
    );
    assert_eq!(end.trees(), "main(+bulb) | m");
}

#[test]
fn definition_8_seclude() {
    let mut run = Run::new(
        "Interface: lit Plans: create(lamp, m); seclude(m); B(lit); print(seen)
         --- lamp
         Interface: lit Beliefs: lit. Plans: print(on)",
    );
    transition!(run, 2);
    assert_eq!(run.now().trees(), "main(-m)");
    run.finish();
    assert_eq!(run.timeline(), "3 on");
}

#[test]
fn definition_8_fails_on_a_missing_instance() {
    waits("Plans: seclude(ghost)", "seclude(ghost)");
}

#[test]
fn definition_8_fails_on_an_instance_that_another_agent_holds() {
    let end = waits(
        "Plans: skip; seclude(m)
         --- holder
         Plans: [create(m); include(m)]
         --- system.mas
         main : main  holder : holder",
        "seclude(m)",
    );
    assert_eq!(end.trees(), "main holder(+m)");
}

#[test]
fn definition_9_exclude() {
    let mut run = Run::new(
        "Plans: create(lamp, m); include(m); skip; exclude(m); print(paused); seclude(m)
         --- lamp
         Include: bulb Plans: print(one); print(two)
         --- bulb
         Plans: print(three); print(four)",
    );
    transition!(run, 4);
    assert_eq!(run.now().trees(), "main | m(+bulb#1)");
    run.finish();
    assert_eq!(run.timeline(), "3 one; 3 three; 5 paused; 7 two; 7 four");
}

#[test]
fn definition_9_applies_to_a_secluded_child() {
    let end = completes("Plans: create(m); seclude(m); exclude(m)");
    assert_eq!(end.trees(), "main | m");
}

#[test]
fn definition_9_fails_on_an_inactive_or_missing_instance() {
    waits("Plans: create(m); exclude(m), exclude(ghost)", "exclude(m) || exclude(ghost)");
}

#[test]
fn definition_9_fails_outside_the_parent() {
    let end = waits(
        "Plans: create(lamp, m); include(m); exclude(m2)
         --- lamp
         Plans: create(m2); include(m2), exclude(m), exclude(main)",
        "exclude(m2)",
    );
    assert_eq!(end.plans("m"), "exclude(m) || exclude(main)");
}

#[test]
fn definition_9_fails_on_an_instance_from_the_include_section() {
    let end = waits(
        "Include: bulb Plans: exclude('bulb#1')
         --- bulb",
        "exclude('bulb#1')",
    );
    assert_eq!(end.trees(), "main(+bulb#1)");
}

#[test]
fn definition_10_check_stopping_condition() {
    let mut run = Run::new(
        "Plans: create(kettle, m); seclude(m, B(boiling))
         --- kettle
         Plans: +boiling; print(too_late)",
    );
    transition!(run, 4);
    assert_eq!(run.now().trees(), "main | m");
    assert_eq!(run.now().plans("m"), "print(too_late)");
}

#[test]
fn definition_10_does_not_apply_while_the_condition_is_false() {
    let end = completes(
        "Beliefs: boiling.
         Plans: create(m); include(m, B(boiling)); create(n); include(n)",
    );
    assert_eq!(end.trees(), "main(+m +n)");
}

#[test]
fn definition_10_reads_the_extended_bases() {
    let mut run = Run::new(
        "Interface: boiling, tea
         Plans: create(kettle, m); include(m, B(boiling) & G(tea)); +boiling; adopta(tea)
         --- kettle
         Interface: boiling, tea",
    );
    run.after_round(4);
    assert_eq!(run.now().trees(), "main(+m)");
    run.after_round(5);
    assert_eq!(run.now().trees(), "main | m");
}

#[test]
fn definition_10_keeps_the_bindings_of_the_activation() {
    let end = completes(
        "Beliefs: wanted(3).
         Plans: B(wanted(N)); create(counter, m); seclude(m, B(count(N))); m.B(true)
         --- counter
         Plans: +count(1); +count(2); +count(3); +count(4)",
    );
    assert_eq!(end.beliefs("m"), "count(1), count(2), count(3)");
}

#[test]
fn definition_10_reads_a_free_variable_as_some_value() {
    let end = prints(
        "Plans: create(counter, m); seclude(m, B(count(N))); B(N = 3); m.B(true); print(N)
         --- counter
         Plans: skip; +count(1); +count(2)",
        "3",
    );
    assert_eq!(end.beliefs("m"), "count(1)");
}

#[test]
fn definition_10_forgets_the_condition_of_an_earlier_activation() {
    let end = completes("Plans: create(m); seclude(m, B(true)); include(m)");
    assert_eq!(end.trees(), "main(+m)");
}

#[test]
fn a_stopping_condition_may_test_an_inactive_instance() {
    prints_in_rounds(
        "Plans: create(flag); create(m); seclude(m, flag.B(up)); skip; flag.updateBB(up);
           m.B(true); print(stopped)",
        "7 stopped",
    );
}
