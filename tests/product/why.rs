//! `conatus why` and `conatus why-not`.

use crate::support::{Folder, Outcome, assert_has};

/// Runs `main.2apl` with a trace, and asks about it.
fn ask(files: &[(&str, &str)], command: &str, question: &str) -> Outcome {
    let folder = Folder::with(files);
    folder.conatus("run main.2apl --max-cycles 200 --trace t.jsonl");
    folder.conatus(&format!("{command} t.jsonl main {question}"))
}

fn why(main: &str, question: &str) -> String {
    ask(&[("main.2apl", main)], "why", question).output
}

fn why_not(main: &str, module: &str, question: &str) -> String {
    ask(&[("main.2apl", main), ("legs.2apl", module)], "why-not", question).output
}

#[test]
fn an_action_goes_back_through_repairs_calls_and_goals() {
    let main = "Goals: fed
PG-rules: fed <- not tried | { cook(soup); B(never) }
PC-rules: cook(Dish) <- true | { heat(Dish); skip }
PR-rules: heat(Dish) <- true | { print(cold(Dish)); +tried }";
    insta::assert_snapshot!(why(main, "cold(_)"));
}

#[test]
fn a_step_after_a_call_is_not_caused_by_the_call() {
    let answer = why("Plans: help(); print(done)\nPC-rules: help() <- true | { skip; skip }", "print(done)");
    assert_has(&answer, "because that is a step of an initial plan");
    assert!(!answer.contains("help"), "{answer}");
}

#[test]
fn a_derived_and_imported_belief_has_its_exporter_and_proof() {
    let main = "Include: ages\nInterface: adult(_)\nBeliefs: votes(P) :- adult(P), not(banned(P)).";
    let ages = "Interface: adult(_)
Beliefs: limit(18). age(tim, 9).
  adult(P) :- age(P, A), limit(L), ( A >= L -> true ; married(P) ).
Plans: +age(ann, 30)";
    insta::assert_snapshot!(ask(&[("main.2apl", main), ("ages.2apl", ages)], "why", "votes(Who)").output);
}

#[test]
fn the_answer_is_for_the_round_asked_about() {
    let main = "BeliefUpdates: { n(X) } Set(Y) { not n(X), n(Y) }\nBeliefs: n(0).\nPlans: Set(1); Set(2)";
    assert_has(&why(main, "n(_) --at 0"), "it is an initial belief");
    assert_has(&why(main, "n(_) --at 1"), "`n(1)` is a fact in main\n    round 1: main did `Set(1)`");
    assert_has(&why(main, "n(1)"), "main no longer believes `n(1)`:\n  round 2: main did `Set(2)`");
    assert_has(&why(main, "Set(1)"), "round 1: main did `Set(1)`");
    assert_has(&ask(&[("main.2apl", main)], "why", "n(_) --at 3").errors, "the trace ends with round 2");
}

#[test]
fn a_goal_has_its_adoption_and_its_end() {
    let main = "Goals: rich\nPlans: adopta(warm and fed); +warm; +fed";
    assert_has(&why(main, "rich"), "main has the goal `rich`:\n  it is an initial goal");
    assert_has(
        &why(main, "fed --at 1"),
        "main has the goal `warm and fed`:\n  round 1: main did `adopta(warm and fed)`",
    );
    assert_has(&why(main, "fed"), "round 3: later, main achieved the goal `warm and fed`");
}

#[test]
fn a_long_chain_keeps_both_its_ends() {
    let main = "Plans: down(100)\nPC-rules: down(0) <- true | print(end)\n down(N) <- true | down(N - 1)";
    let answer = why(main, "end");
    assert_eq!(answer.lines().count(), 28, "{answer}");
    ["down(0)", "… 77 further causes …", "down(100)"].into_iter().for_each(|part| assert_has(&answer, part));
}

#[test]
fn a_question_that_fits_nothing_is_an_error() {
    let folder = Folder::with(&[("main.2apl", "Plans: skip")]);
    folder.conatus("run main.2apl --trace t.jsonl");
    for (question, status, message) in [
        ("why t.jsonl main rain", 1, "has no belief, goal or action that matches `rain`"),
        ("why t.jsonl mian skip", 2, "did you mean `main`?"),
        ("why-not t.jsonl main at(", 2, "cannot read `at(`"),
        ("why t.jsonl nobody skip", 2, "the system has `main`"),
        ("why t.jsonl main skip --at 9", 2, "the trace ends with round 1"),
    ] {
        let outcome = folder.conatus(question);
        assert_eq!(outcome.status, Some(status));
        assert_has(&outcome.errors, message);
    }
}

const LEGS: &str = "Interface: at(_)\nPG-rules: at(Place) <- true | B(rested)";

#[test]
fn why_not_gives_each_rule_its_first_obstacle() {
    let main = "Include: legs
Beliefs: fare(town, 7). money(3).
Goals: at(town)
PG-rules:
  at(Place) <- fare(Place, Fare) and money(Money) and Money >= Fare and awake | skip
  at(home) <- true | skip
  at(Place) <- true | { skip; B(fare(Place, Fare) and bus(Fare)) }
  at(Place) <- Place > 1 | skip
  at(Place) <- bicycle | skip";
    insta::assert_snapshot!(why_not(
        main,
        "Interface: at(_)\nBeliefs: bicycle.\nPG-rules: at(_) <- true | skip",
        "at(town)"
    ));
}

#[test]
fn why_not_finds_what_keeps_a_goal_from_a_module() {
    let goal = "Interface: at(_)\nGoals: at(town)\n";
    for (main, module, obstacle) in [
        (
            "Include: legs",
            "PG-rules: at(_) <- true | skip",
            "legs#1 has no interface entry for `at(town)`, so it does not import",
        ),
        ("Plans: create(legs, l)", LEGS, "l is inactive"),
        ("Plans: create(legs, l); seclude(l)", LEGS, "l is secluded, so l and main share nothing"),
        ("Include: legs\nPG-rules: at(P) <- true | B(never)", LEGS, "main is pursuing it"),
        ("Include: legs", LEGS, "its plan waits at `B(rested)`: the test does not hold  (legs.2apl:2)"),
        (
            "Include: legs",
            "PG-rules: att(_) <- true | skip",
            "no module of the agent has a PG-rule for it; did you mean `att`?",
        ),
    ] {
        assert_has(&why_not(&format!("{goal}{main}"), module, "at(_)"), obstacle);
    }
}

#[test]
fn why_not_says_what_became_of_a_goal_that_is_not_held() {
    let answer =
        why_not("Include: legs\nInterface: at(_)\nPlans: adopta(at(town)); dropgoal(at(town))", LEGS, "at(town)");
    assert_has(&answer, "no module of main has the goal `at(town)`");
    assert_has(&answer, "main had the goal `at(town)` until:\n  round 2: main did `dropgoal(at(town))`");
    assert_has(&why_not("Beliefs: at(town).", "", "at(town)"), "main believes it, so it has been achieved");
}
