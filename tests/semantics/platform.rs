//! The three differences of the platform semantics, and the module actions of the Java platform.

use conatus::{Options, Semantics};

use crate::harness::{Run, completes, prints, waits};

#[test]
fn execute_suspends_the_owner_until_the_test_holds() {
    let mut run = Run::new(
        "Plans: create(job, m); m.execute(B(done(X))); print(X), skip; skip; print(sibling)
         --- job
         Plans: print(one); print(two); +done(7); print(left)",
    );
    transition!(run, 3);
    assert_eq!(run.now().trees(), "main(!main.m)");
    run.finish();
    assert_eq!(run.output(), "[main.m] one; [main.m] two; 7; sibling");
    assert_eq!(run.now().plans("main.m"), "print(left)");
}

#[test]
fn execute_runs_the_stop_procedure_even_if_the_test_holds_at_once() {
    prints(
        "Plans: create(job, m); m.execute(B(true)); print(back)
         --- job
         Plans: print(step)
         PC-rules: stop() <- true | { print(one); print(two); B(never); print(three) }",
        "[main.m] one; [main.m] two; back",
    );
}

#[test]
fn execute_resumes_the_plans_of_the_child() {
    prints(
        "Plans: create(job, m); m.execute(B(a)); print(between); m.execute(B(b))
         --- job
         Plans: +a; print(resumed); +b",
        "between; [main.m] resumed",
    );
}

#[test]
fn execute_nests_and_acts_under_the_identity_of_the_agent() {
    prints(
        "Plans: create(job, m); m.execute(B(done)); @blockworld(sensePosition(), Cell); print(Cell)
         --- job
         Plans: create(legs, n); n.execute(B(done)); +done
         --- legs
         Plans: @blockworld(enter(4, 5, red)); print(entered); +done",
        "[main.m.n] entered; [4,5]",
    );
}

#[test]
fn execute_holds_back_the_messages_of_the_owner() {
    prints(
        "Plans: create(job, m); m.execute(B(done))
         PC-rules: message(From, _, _, _, _) <- true | print(From)
         --- job
         Plans: send(main, tell, a); skip; print(last); +done
         PC-rules: message(_, _, _, _, _) <- true | print(stolen)",
        "[main.m] last; 'main.m'",
    );
}

#[test]
fn execute_fails_on_a_missing_instance() {
    waits("Plans: ghost.execute(B(true))", "ghost.execute(B(true))");
}

#[test]
fn clone_makes_an_independent_copy() {
    let end = completes(
        "Plans: create(job, m); m.updateBB(a); clone(m, n); m.updateBB(b); n.updateBB(not a, c)
         --- job
         Goals: g Plans: print(step)",
    );
    assert_eq!(end.beliefs("main.m"), "a, b");
    assert_eq!(end.beliefs("main.n"), "c");
    assert_eq!(end.goals("main.n"), "g");
    assert_eq!(end.plans("main.n"), "print(step)");
}

#[test]
fn clone_fails_on_a_missing_original_or_a_taken_name() {
    waits("Plans: [create(m); create(n)]; clone(m, n), clone(ghost, k)", "clone(m, n) || clone(ghost, k)");
}

#[test]
fn a_plan_test_names_the_first_step_of_each_plan() {
    let end = prints(
        "Plans: create(job, m); m.P(abstractaction and whileplan) & m.P(externalaction(E, A, _, _));
           print([E, A]); m.P(skipaction), P(testaction)
         --- job
         Plans: go(); skip, while B(a) do skip, @blockworld(east(), R)",
        "[blockworld,east]",
    );
    assert_eq!(end.plans("main"), "m.P(skipaction) || P(testaction)");
}

#[test]
fn dropping_a_goal_ends_its_plans_only_in_the_thesis() {
    let text = "Goals: g PG-rules: g <- true | { dropgoal(g); print(going_on) }";
    assert_eq!(under_both(text), ["", "going_on"]);
}

#[test]
fn on_the_platform_only_an_own_update_removes_achieved_goals() {
    let report = "if G(g) then print(held) else print(gone)";
    let initial = format!("Beliefs: g. Goals: g Plans: {report}; +other; {report}");
    assert_eq!(under_both(&initial), ["gone; gone", "held; gone"]);
    let outside = "Plans: create(m); m.adopta(g); m.updateBB(g); if m.G(g) then print(held) else print(gone)";
    assert_eq!(under_both(outside), ["gone", "held"]);
}

#[test]
fn on_the_platform_names_are_relative_to_the_owner() {
    let text = "Plans: create(job, m); m.execute(B(done))
         --- job
         Plans: print(working); +done
         --- system.mas
         w : main 2";
    assert_eq!(under_both(text), ["[w1] working", "[w1.m] working; [w2.m] working"]);
}

#[test]
fn the_semantics_is_told_from_the_programs() {
    let inferred = |more: &str| {
        let probe = "Goals: g PG-rules: g <- true | { dropgoal(g); print(platform) }";
        let output = Run::new(&format!("{probe}\n{more}\n--- other\nBeliefs: a.")).finished().output();
        if output.is_empty() { Semantics::Thesis } else { Semantics::Platform }
    };
    assert_eq!(inferred(""), Semantics::Thesis);
    assert_eq!(inferred("PLANS: skip"), Semantics::Thesis);
    for mark in [
        "plans: skip;",
        "Plans: clone(a, b)",
        "Plans: a.execute(B(true))",
        "Include: other.2apl",
        "--- system.mas\nmain : main.2apl",
        "--- system.mas\n<apaplmas><agent name=\"main\" file=\"main\"/></apaplmas>",
    ] {
        assert_eq!(inferred(mark), Semantics::Platform, "{mark}");
    }
    for mark in [
        "Interface: a",
        "Include: other",
        "Plans: include(a)",
        "Plans: seclude(a)",
        "Plans: exclude(a)",
        "Plans: create(Name)",
    ] {
        assert_eq!(inferred(&format!("Plans: clone(a, b)\n{mark}")), Semantics::Thesis, "{mark}");
    }
}

/// The output under the semantics of the thesis, and under that of the platform.
fn under_both(text: &str) -> [String; 2] {
    [Semantics::Thesis, Semantics::Platform]
        .map(|semantics| Run::with(text, Options::new().semantics(semantics)).finished().output())
}
