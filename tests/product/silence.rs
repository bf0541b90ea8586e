//! No agent falls silent without a reason being given, and no reason is given that is not so.

use crate::support::{Folder, assert_has};

const HEADINGS: &str = "Capability Base: Plan Base: PLANS Goal Planning Rule Base: Plan Revision Rule Base:";

fn triple_apl(beliefs: &str, plans: &str) -> String {
    format!("Name: A Belief Base: {beliefs} Goal Base: {}", HEADINGS.replace("PLANS", plans))
}

fn remarks(file: &str, program: &str, flags: &str) -> String {
    Folder::with(&[(file, program)]).conatus(&format!("run {file} {flags}")).errors
}

fn report(file: &str, program: &str, expectation: &str) -> String {
    let test = format!("[[test]]\nname = 't'\nsystem = '{file}'\nexpect = {{ {expectation} }}");
    let outcome = Folder::with(&[(file, program), ("a.test.toml", &test)]).conatus("test .");
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    outcome.output + &outcome.errors
}

#[test]
fn why_takes_no_built_in_and_no_failed_condition_for_an_answer() {
    let counting = triple_apl("n(0).", "{ while (n(N) and grt(N, 1)) { write(N)?; } }");
    for (file, program, questions) in [
        ("a.2apl", "Beliefs: n(0). Plans: print(a); while B(n(N) and N > 1) do skip", ["print(b)", "n(7)"]),
        ("a.asl", "n(0). !go. +!go <- .print(a); while (n(7, N)) { .print(N) }.", [".print(b)", "n(7,7)"]),
        ("a.3apl", &counting, ["write(b)", "n(7)"]),
    ] {
        let folder = Folder::with(&[(file, program)]);
        folder.conatus(&format!("run {file} --trace t.jsonl"));
        assert_has(&folder.conatus("why t.jsonl a n(0)").output, "a believes `n(0)`");
        for question in questions {
            assert_has(&folder.conatus(&format!("why t.jsonl a {question}")).errors, "has no belief, goal or action");
        }
    }
}

#[test]
fn why_takes_a_programs_own_version_of_a_library_predicate_for_a_belief() {
    let folder = Folder::with(&[("a.2apl", "Beliefs: last(a, b). member(X, pair) :- last(X, _).")]);
    folder.conatus("run a.2apl --trace t.jsonl");
    for question in ["last(a,b)", "member(a,pair)"] {
        assert_has(&folder.conatus(&format!("why t.jsonl a {question}")).output, "a believes");
    }
}

#[test]
fn a_goal_between_two_plans_is_not_said_to_lack_one() {
    let program = "Goals: fed, rich PG-rules: fed <- true | +feed  rich <- lucky | skip";
    let summary = remarks("a.2apl", program, "--max-cycles 9");
    assert_has(&summary, "has yet to achieve the goal `fed`, for which a rule applies in the next round");
    assert_has(&summary, "has no plan for the goal `rich`");
}

#[test]
fn a_failed_test_shows_the_warnings_of_its_run() {
    let report = report("a.asl", "!go. +!go <- .prnt(a).", "prints = 'a'");
    assert_has(&report, "warning at a.asl:1:14: ");
    assert_has(&report, "prnt");
}

#[test]
fn no_slip_makes_a_test_pass() {
    let agentc = r#"ATTITUDES { #B = 1; } FACTS { #B n("a"); } PROCEDURE init() { IF (#B n(?n)) { } }"#;
    assert_has(&report("a.ac", agentc, "never = 'n(1, 2)'"), "no program mentions `n/2`");
    assert_has(&report("a.ac", agentc, "never = 'n(1)', of = 'goals'"), "has no goals");
    assert_has(&report("a.mst", "init [{ n(0). }]", "never = 'n(1)', of = 'goals'"), "has no goals");
}

#[test]
fn agentc_tells_of_an_untested_failure_and_of_procedures_that_nothing_calls() {
    let untested = remarks("a.ac", "PROCEDURE init() { XEQ prnt(1); }", "");
    assert_has(&untested, "the action `prnt/1` has failed, and nothing tests that: the agent has no environment");
    let tested = remarks("a.ac", "PROCEDURE init() { IF (XEQ prnt(1)) { } }", "");
    assert_eq!(tested, "The run ended after 1 round: all agents are idle.\n");
    assert_has(&remarks("a.ac", "PROCEDURE main() { }", ""), "a at a.ac:1:11: has neither `init()` nor `handle()`");
}

#[test]
fn an_update_that_fails_part_of_the_way_is_told_unless_it_is_meant_to() {
    let program = |end| format!("init [{{ n(1). }}] when [{{ n(X) }}] then [{{ retract(n(X)), prnt(X) {end} }}];");
    assert_has(&remarks("a.mst", &program(""), ""), "warning[update-unfinished]");
    assert!(!remarks("a.mst", &program("; true"), "").contains("warning"));
}

#[test]
fn mail_that_nothing_can_take_is_told() {
    let sender = "Plans: skip; skip; send(b, inform, hi) PC-rules: message(S, inform, hi) <- true | skip";
    let folder = Folder::with(&[("m.mas", "a : a\nb : b.3apl"), ("a.2apl", sender), ("b.3apl", &triple_apl("", ""))]);
    assert_has(
        &folder.conatus("run m.mas").errors,
        "b: had finished, for lack of goals and plans, when a message came from a",
    );
    assert_has(&folder.conatus("check m.mas").output, "no message reaches this rule, as its head needs 5 arguments");
    let called = Folder::with(&[("a.2apl", "Plans: event(1) PC-rules: event(X) <- true | print(X)")]);
    assert_eq!(called.conatus("check a.2apl").output, "");
}

#[test]
fn statistics_cover_agentspeak() {
    let table = remarks("a.asl", "n(0). !go. +!go : n(N) & N < 3 <- -+n(N + 1); !go. +!go.", "--stats");
    let attempts = |place: &str| table.lines().find(|line| line.contains(place))?.split_whitespace().nth(1);
    assert_eq!([attempts("a.asl:1:12 context"), attempts("a.asl:1:35 step")], [Some("4"), Some("3")], "{table}");
}

#[test]
fn each_goal_that_a_message_brings_in_vain_is_told_up_to_a_limit() {
    let count = |goals: usize| {
        let sender = format!("!go. +!go <- for (.range(N, 1, {goals})) {{ .send([b, c], achieve, job(N)) }}.");
        let files = [("m.mas2j", "MAS m { agents: a; b; c b.asl; }"), ("a.asl", &sender), ("b.asl", "ready.")];
        Folder::with(&files).conatus("run m.mas2j").errors.matches("there is no plan for `+!job").count()
    };
    assert_eq!([count(2), count(100)], [4, 20]);
}

#[test]
fn why_follows_the_source_that_is_asked_about() {
    let teller = "!go. +!go <- .send(r, tell, p).";
    let files = [("m.mas2j", "MAS m { agents: r; ann t.asl; bob t.asl; }"), ("r.asl", "p."), ("t.asl", teller)];
    let folder = Folder::with(&files);
    folder.conatus("run m.mas2j --trace t.jsonl");
    for (source, origin) in [("ann", "because ann did"), ("bob", "because bob did"), ("self", "an initial belief")] {
        assert_has(&folder.conatus(&format!("why t.jsonl r p[source({source})]")).output, origin);
    }
}

#[test]
fn why_knows_a_belief_that_has_left_with_its_module() {
    let main = "Interface: done Plans: create(part, m); include(m); B(done); exclude(m)";
    let folder = Folder::with(&[("a.2apl", main), ("part.2apl", "Interface: done Plans: +done")]);
    folder.conatus("run a.2apl --trace t.jsonl");
    assert_has(&folder.conatus("why t.jsonl a done").output, "though one of its modules came to");
}

#[cfg(feature = "scryer")]
#[test]
fn a_proof_under_tabling_does_not_go_in_a_circle() {
    let rules = "way(A, C) :- way(A, B), road(B, C). way(A, B) :- road(A, B).";
    let folder = Folder::with(&[("a.2apl", &format!("Beliefs: :- table way/2. road(a, b). road(b, a). {rules}"))]);
    folder.conatus("run a.2apl --trace t.jsonl");
    let proof = folder.conatus("why t.jsonl a way(a,b)").output;
    assert!(proof.contains("`road(a, b)` is a fact") && !proof.contains("way(a, a)"), "{proof}");
}
