//! What the spellings of a program mean when it runs, and which files a system reaches.

use conatus::Options;

use crate::harness::{load, prints};

#[test]
fn empty_brackets_and_an_empty_precondition_may_be_written() {
    prints(
        "BeliefUpdates: { } Wake() { awake() } Plans: Wake(); B(awake); rise; dress()
         PC-rules: rise() <- awake() | print(up())  dress <- true | print(dressed)",
        "up; dressed",
    );
}

#[test]
fn the_loose_spellings_of_the_thesis_are_accepted() {
    prints(
        "Beliefs: a(1), a(2)
         Plan: if B(a(2)) then { print(yes) } print(next)",
        "yes; next",
    );
}

#[test]
fn the_lowercase_syntax_means_the_same() {
    prints(
        "beliefs:
         left(2).
         plans:
         while (left(N) and 1 <= N) { print(N); -left(N); +left(N - 1); }
         if B(left(0)) && B(true) print(done);",
        "2; 1; done",
    );
}

#[test]
fn an_include_with_a_suffix_merges_text_after_the_own() {
    let end = prints(
        "Include: extra.2apl, facts.pl Beliefs: a(own). Plans: go()
         PC-rules: go() <- findall(X, a(X), Xs) | print(Xs)
         --- extra
         Beliefs: a(extra). PC-rules: go() <- true | print(overridden)
         --- facts.pl
         a(facts).",
        "[own,extra,facts]",
    );
    assert_eq!(end.trees(), "main");
}

#[test]
fn a_specification_is_sought_beside_its_namer_and_then_beside_the_system() {
    prints(
        "Plans: print(top)
         --- team/lead.2apl
         Include: near, far
         --- team/near.2apl
         Plans: print(beside_the_namer)
         --- near
         Plans: print(shadowed)
         --- far
         Plans: print(beside_the_system)
         --- system.mas
         main : team/lead",
        "beside_the_namer; beside_the_system",
    );
}

#[test]
fn a_specification_that_includes_itself_does_not_load() {
    let error = load("Include: egg\n--- egg\nInclude: hen\n--- hen\nInclude: egg", &Options::new()).unwrap_err();
    let heading = error.to_string().lines().next().unwrap().to_owned();
    assert!(heading.contains("egg") && error.to_string().contains("hen"), "{error}");
    assert_eq!(error.diagnostics().len(), 1);
}

#[test]
fn nothing_runs_if_any_program_fails_to_load() {
    let error = load("Plans: print(a); create(broken, m)\n--- broken\nPlans: print(", &Options::new()).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "syntax");
}

#[test]
fn a_question_is_a_belief_test_and_comments_are_skipped() {
    prints("Beliefs: a(1). /* x */ Plans: a(X)?; print(X) % y", "1");
}
