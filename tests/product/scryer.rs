//! Modules whose beliefs need Scryer.

use crate::support::{Folder, assert_has};

const ROUTES: &str = "Interface: road(A, B), way(A, B)
Beliefs:
  :- table way/2.
  way(A, C) :- way(A, B), road(B, C).
  way(A, B) :- road(A, B).
  road(x, y). road(y, z).
Plans: B(way(a, c)); print(arrived)
";

#[test]
fn a_change_to_an_import_wakes_a_tabled_test_and_tables_are_exported_on_any_number_of_threads() {
    let traveller = "Interface: road(A, B), way(A, B)
Beliefs: road(a, b). road(b, a).
Plans: create(routes, Map); include(Map); B(way(x, z)); skip; skip; print(built); +road(b, c)
";
    let folder =
        Folder::with(&[("all.mas", "t : traveller 3"), ("traveller.2apl", traveller), ("routes.2apl", ROUTES)]);
    let outcome = folder.conatus("run all.mas --threads 1");
    let expected = "[t1] built\n[t2] built\n[t3] built\n[t1] arrived\n[t2] arrived\n[t3] arrived\n";
    assert_eq!((outcome.status, &*outcome.output), (Some(0), expected), "{}", outcome.errors);
    assert_eq!(folder.conatus("run all.mas --threads 2"), outcome);
}

#[test]
fn an_assertion_in_scryer_wakes_who_waits_for_it() {
    let program = "Beliefs: p(a). p(b). pick :- dif(X, a), p(X), assertz(picked(X)).
Plans: { B(picked(X)); print(X) }, { skip; skip; B(pick); B(dif(Y, b) and p(Y)); skip; print(Y) }
";
    let outcome = Folder::with(&[("main.2apl", program)]).conatus("run main.2apl");
    assert_eq!((outcome.status, &*outcome.output), (Some(0), "[main] b\n[main] a\n"), "{}", outcome.errors);
}

#[test]
fn an_import_that_cannot_be_listed_is_reported_at_load_time() {
    let main = "Interface: road(A, B)\nBeliefs: road(A, B) :- B is A + 1.\nPlans: create(routes, map); include(map)";
    let outcome = Folder::with(&[("main.2apl", main), ("routes.2apl", ROUTES)]).conatus("run main.2apl");
    assert_has(&outcome.errors, "the import `road/2` cannot be listed in advance");
    assert_has(&outcome.errors, "this clause needs an argument to be bound");
}
