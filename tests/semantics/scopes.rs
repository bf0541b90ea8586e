//! Sharing scopes (Definitions 16 to 18).

use crate::harness::{Run, completes, prints, waits};

#[test]
fn definition_16_sharing_scope_root() {
    let mut run = Run::new(
        "Plans: [create(ward, east); seclude(east)]
         PC-rules: message(From, _, _, _, _) <- true | print(From)
         --- ward
         Include: nurse
         --- nurse
         Plans: send(main, inform, ready)",
    );
    transition!(run, 2);
    run.finish();
    assert_eq!(run.output(), "east");
}

#[test]
fn definition_16_an_included_instance_is_no_root() {
    prints(
        "Include: ward PC-rules: message(From, _, _, _, _) <- true | print(From)
         --- ward
         Include: nurse
         --- nurse
         Plans: send(main, inform, ready)",
        "main",
    );
}

#[test]
fn definition_17_sharing_scope() {
    let mut run = Run::new(
        "Include: ward, pharmacy
         --- ward
         Include: nurse
         --- nurse
         Interface: drug(_) Plans: B(drug(D)); print(D)
         --- pharmacy
         Interface: drug(_) Beliefs: drug(aspirin).",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "aspirin");
}

#[test]
fn definition_17_ends_at_a_seclusion_in_both_directions() {
    let end = waits(
        "Interface: drug(_)
         Beliefs: drug(outer).
         Plans: create(ward, m); seclude(m); B(drug(inner))
         --- ward
         Include: nurse
         --- nurse
         Interface: drug(_) Beliefs: drug(inner). Plans: B(drug(outer))",
        "B(drug(inner))",
    );
    assert_eq!(end.plans("nurse#1"), "B(drug(outer))");
}

#[test]
fn definition_17_ends_at_the_agent() {
    waits(
        "Interface: drug(_) Plans: B(drug(D))
         --- pharmacy
         Interface: drug(_) Beliefs: drug(aspirin).
         --- system.mas
         main : main  pharmacy : pharmacy",
        "B(drug(D))",
    );
}

#[test]
fn definition_18_sharing_scopes_of_an_agent() {
    let mut run = Run::new(
        "Plans: [create(ward, east); create(ward, west); seclude(east); seclude(west);
           send(west, ask, 2); send(east, ask, 1)]
         --- ward
         PC-rules: message(_, _, _, _, N) <- true | +asked(N)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.now().beliefs("east"), "asked(1)");
    assert_eq!(run.now().beliefs("west"), "asked(2)");
}

#[test]
fn definition_18_leaves_out_the_scopes_of_an_inactive_tree() {
    let end = completes(
        "Plans: create(ward, m); seclude(m, B(ready)); m.B(true); send(room, ask, 1)
         --- ward
         Plans: create(room, room); seclude(room); +ready
         --- room
         PC-rules: message(_, _, _, _, N) <- true | print(N)",
    );
    assert_eq!(end.trees(), "main | m(-room)");
}
