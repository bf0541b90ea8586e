//! The extended goal base (Definitions 14, 15, 20 and 22), and when goals go.

use crate::harness::{Run, completes, prints, prints_in_rounds, waits};

#[test]
fn definition_14_interfaced_subgoal() {
    let mut run = Run::new(
        "Include: chef Interface: soup, bread, wine
         Plans: !G(soup and bread); print(whole), G(wine)
         --- chef
         Interface: soup, bread Goals: soup and wine and bread",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "whole");
    assert_eq!(run.now().plans("main"), "G(wine)");
}

#[test]
fn definition_14_is_nothing_when_no_atom_passes() {
    waits(
        "Include: chef Interface: soup Plans: G(soup or wine)
         --- chef
         Interface: wine Goals: soup and wine",
        "G(soup or wine)",
    );
}

#[test]
fn definition_15_interfaced_goal_base() {
    let mut run = Run::new(
        "Include: chef Interface: dish(_)
         Plans: G(dish(A)) & G(dish(C)) & B(A \\= C); print([A, C])
         --- chef
         Interface: dish(_) Goals: rest, dish(soup) and wine, dish(pie)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "[soup,pie]");
}

#[test]
fn definition_15_never_joins_atoms_of_different_goals() {
    waits(
        "Include: chef Interface: soup, bread, wine
         Goals: wine
         Plans: G(soup and bread), G(soup and wine)
         --- chef
         Interface: soup, bread, wine Goals: soup, bread",
        "G(soup and bread) || G(soup and wine)",
    );
}

#[test]
fn definition_20_global_goals() {
    let mut run = Run::new(
        "Include: left, right Interface: dish(_)
         PG-rules: dish(D) <- true | { print(D); B(never) }
         --- left
         Include: deep Interface: dish(_) Goals: dish(left)
         --- right
         Interface: dish(_) Goals: dish(right)
         --- deep
         Interface: dish(_) Goals: dish(deep)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.timeline(), "1 left; 2 right; 3 deep");
}

#[test]
fn definition_20_leaves_out_inactive_and_secluded_instances() {
    waits(
        "Interface: soup Plans: create(chef, a); create(chef, b); seclude(b); G(soup)
         --- chef
         Interface: soup Goals: soup",
        "G(soup)",
    );
}

#[test]
fn definition_22_extended_goal_base() {
    let mut run = Run::new(
        "Interface: dish(_) Include: chef Goals: dish(theirs)
         --- chef
         Interface: dish(_) Goals: dish(own) Plans: G(dish(D)) & G(dish(theirs)); print(D)",
    );
    transition!(run, 1);
    run.finish();
    assert_eq!(run.output(), "own");
}

#[test]
fn definition_22_fails_on_what_the_importer_does_not_interface() {
    waits(
        "Include: chef Plans: G(soup)
         --- chef
         Interface: soup Goals: soup",
        "G(soup)",
    );
}

#[test]
fn definition_22_hides_an_imported_conjunction_while_it_is_believed() {
    prints_in_rounds(
        "Include: chef Interface: soup
         Beliefs: soup.
         Plans: skip; skip; -soup, G(soup); print(wanted)
         --- chef
         Interface: soup Goals: soup and wine",
        "4 wanted",
    );
}

#[test]
fn a_goal_goes_after_an_update_anywhere_in_the_scope() {
    let mut run = Run::new(
        "Include: chef Interface: soup Goals: soup, soup and wine
         --- chef
         Interface: soup Plans: [+soup; -soup]",
    );
    transition!(run, 1);
    assert_eq!(run.now().goals("main"), "soup and wine");
}

#[test]
fn a_goal_goes_when_an_instance_joins_the_scope() {
    let end = completes(
        "Interface: soup Goals: soup Plans: [create(chef, m); include(m); exclude(m)]
         --- chef
         Interface: soup Beliefs: soup.",
    );
    assert_eq!(end.goals("main"), "");
}

#[test]
fn a_goal_goes_when_an_instance_leaves_the_scope() {
    let end = completes(
        "Interface: noise
         Beliefs: calm :- not noise.
         Plans: create(band, m); include(m); adopta(calm); exclude(m)
         --- band
         Interface: noise Beliefs: noise.",
    );
    assert_eq!(end.goals("main"), "");
}

#[test]
fn a_goal_goes_at_instantiation() {
    let end = completes(
        "Beliefs: fed. Goals: fed, rested Plans: create(guest, m)
         --- guest
         Include: chef Interface: soup Goals: soup, wine
         --- chef
         Interface: soup Beliefs: soup.",
    );
    assert_eq!(end.goals("main"), "rested");
    assert_eq!(end.goals("m"), "wine");
}

#[test]
fn adoption_fails_on_a_goal_that_the_extended_beliefs_entail() {
    let end = waits(
        "Include: chef Interface: soup Plans: adopta(soup and wine); adoptz(soup)
         --- chef
         Interface: soup Beliefs: soup.",
        "adoptz(soup)",
    );
    assert_eq!(end.goals("main"), "soup and wine");
}

#[test]
fn dropping_touches_own_goals_only() {
    let end = completes(
        "Include: chef Interface: soup
         Plans: dropgoal(soup); dropsubgoals(soup); dropsupergoals(soup); G(soup)
         --- chef
         Interface: soup Goals: soup",
    );
    assert_eq!(end.goals("chef#1"), "soup");
}

#[test]
fn a_goal_goes_after_an_assertion_in_a_query() {
    prints("Goals: g Plans: B(assert(g)); if G(g) then print(held) else print(gone)", "gone");
}

#[test]
fn a_goal_of_an_inactive_instance_goes_when_its_child_is_taken() {
    prints(
        "Plans: create(hall, m); m.adopta(calm); include('band#1');
           if m.G(calm) then print(held) else print(gone)
         --- hall
         Include: band Interface: noise Beliefs: calm :- not noise.
         --- band
         Interface: noise Beliefs: noise.",
        "gone",
    );
}
