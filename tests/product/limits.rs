//! Runaway programs end with the name of a limit, and long ones just work.

use conatus_source::Limit;

use crate::support::{Folder, Outcome, assert_has, in_project};

/// Enough to overflow the native stack of anything that recurses on it.
const LONG: usize = 40_000;

fn run(program: &str, flags: &str) -> Outcome {
    Folder::with(&[("a.2apl", program)]).conatus(&format!("run a.2apl {flags}"))
}

#[track_caller]
fn assert_struck(outcome: &Outcome, limit: &str, file: &str) {
    assert_eq!(outcome.status, Some(1), "{}", outcome.errors);
    assert_has(&outcome.errors, &format!("the `{limit}` limit is exceeded"));
    assert_has(&outcome.errors, &format!("--> {file}:1:"));
    assert!(outcome.errors.len() < 4_000);
}

#[test]
fn what_would_never_end_names_its_limit_and_spares_other_plans() {
    for (limit, value, program) in [
        ("inferences", 10_000, "Beliefs: p :- p. Plans: B(p)"),
        ("query-memory", 100_000, "Beliefs: path(X, Y) :- path(X, Z), edge(Z, Y). Plans: B(path(1, Y))"),
        ("query-memory", 100_000, "Beliefs: r. r :- r. Plans: B(findall(x, r, L))"),
        ("query-memory", 100_000, "Beliefs: p(N) :- assert(n(N)), M is N + 1, p(M). Plans: B(p(0))"),
        ("atomic-steps", 1_000, "Plans: [while B(true) do skip]"),
        ("plan-depth", 1_000, "Plans: p() PC-rules: p() <- true | { p(); skip }"),
        ("term-size", 1_000, "Plans: p(a) PC-rules: p(X) <- true | p(f(X, X))"),
        ("instances", 100, "Plans: while B(true) do create(M)"),
        ("modules", 100, "Plans: while B(true) do create(M)"),
        ("plan-length", 1_000, "Plans: B(no); skip PR-rules: B(no); Rest <- true | { B(no); Rest; Rest }"),
        ("repair-growth", 50, "Plans: B(no) PR-rules: B(no) <- true | { B(no); skip }"),
        ("repair-growth", 50, "Plans: B(no) PR-rules: B(no) <- true | { skip; B(no); skip }"),
    ] {
        let outcome = run(&format!("{program}\nPlans: skip; print(alive)"), &format!("--limit {limit}={value}"));
        assert_struck(&outcome, limit, "a.2apl");
        assert_eq!(outcome.output, "[a] alive\n", "{program}");
    }
}

#[test]
fn messages_that_multiply_are_dropped() {
    let program =
        "Plans: send(a, tell, x) PC-rules: message(_, _, _, _, X) <- true | [send(a, tell, X); send(a, tell, X)]";
    let outcome = run(program, "--limit messages=100");
    assert_struck(&outcome, "messages", "a.2apl");
    assert_has(&outcome.errors, "all agents are idle");
}

#[test]
fn the_queries_of_an_atomic_plan_are_limited_together() {
    let program = "Plans: [while B(down(1000)) do print(x)] Beliefs: down(0). down(N) :- M is N - 1, down(M).";
    let outcome = run(program, "--limit atomic-inferences=8000");
    assert_struck(&outcome, "atomic-inferences", "a.2apl");
    assert!(outcome.output.lines().count() < 10);
}

#[test]
fn a_plan_may_be_repaired_without_end_if_it_does_not_grow() {
    let program = "Plans: B(no) PR-rules: B(no) <- true | { print(again); B(no) }";
    let outcome = run(program, "--limit repair-growth=1 --max-cycles 100");
    assert_eq!((outcome.status, outcome.output.lines().count()), (Some(0), 50));
}

#[test]
fn deep_nesting_is_refused_wherever_it_stands() {
    let nested = |open: &str, core: &str, close: &str| open.repeat(LONG) + core + &close.repeat(LONG);
    for (file, text) in [
        ("a.2apl", format!("Plans: print({})", nested("f(", "a", ")"))),
        ("a.2apl", format!("Plans: B({})", nested("(", "a", ")"))),
        ("a.2apl", format!("Plans: {}", nested("[", "skip", "]"))),
        ("a.2apl", format!("Plans: {}", nested("if B(a) then ", "skip", ""))),
        ("a.2apl", format!("Beliefs: p({}).", nested("[", "a", "]"))),
        ("a.mas", format!("<apaplmas>{}</apaplmas>", nested("<a>", "", "</a>"))),
    ] {
        assert_struck(&Folder::with(&[(file, &text)]).conatus(&format!("run {file}")), "nesting", file);
    }
}

#[test]
fn a_large_file_is_refused() {
    let outcome = run("Plans: print(ran)", "--limit file-size=10");
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(1), ""));
    assert_has(&outcome.errors, "the `file-size` limit is exceeded");
    assert_has(&outcome.errors, "a.2apl");
}

#[test]
fn a_cyclic_term_is_an_error() {
    let outcome = run("Plans: B(X = f(X)); print(X)", "");
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(1), ""));
    assert_has(&outcome.errors, "a cyclic term");
}

#[test]
fn long_and_deep_terms_are_sent_printed_dumped_and_freed() {
    let maker = format!(
        "Beliefs: list(0, []). list(N, [x|T]) :- M is N - 1, list(M, T).
                  chain([], z). chain([_|T], s(C)) :- chain(T, C), true.
         Plans: B(list({LONG}, L) and chain(L, C)); send(b, inform, both(L, C))"
    );
    let taker = "PC-rules: message(_, _, _, _, T) <- true | { +kept(T); print(T); +gone(T); -gone(_) }";
    let folder = Folder::with(&[("m.mas", "a : a  b : b"), ("a.2apl", &maker), ("b.2apl", taker)]);
    let term = format!("both([{}], {}z{})", vec!["x"; LONG].join(","), "s(".repeat(LONG), ")".repeat(LONG));
    for threads in [1, 2] {
        let outcome = folder.conatus(&format!("run m.mas --dump out.json --threads {threads}"));
        assert_eq!(outcome.status, Some(0), "{}", outcome.errors);
        assert!(outcome.output == format!("[b] {term}\n"));
        assert!(folder.json("out.json")["agents"]["b"]["beliefs"] == serde_json::json!([format!("kept({term})")]));
    }
}

#[test]
fn long_plans_and_deep_procedures_are_repaired_and_run() {
    let repair = "PR-rules: B(no) <- true | print(repaired)";
    for program in [
        format!("Plans: B(no); {} print(done)", "skip; ".repeat(LONG)),
        format!("Plans: p({LONG}); print(done) PC-rules: p(0) <- true | B(no)  p(N) <- true | {{ p(N - 1); skip }}"),
    ] {
        let outcome = run(&format!("{program}\n{repair}"), "");
        assert_eq!((outcome.status, outcome.output.as_str()), (Some(0), "[a] repaired\n[a] done\n"));
    }
}

#[test]
fn any_value_of_a_limit_gives_a_run_or_names_that_limit() {
    let folder = Folder::with(&[]);
    for name in Limit::ALL.map(Limit::name) {
        for value in [1, 3, u64::MAX] {
            let mut command = folder.command(&format!("run --max-cycles 30 --limit {name}={value}"));
            let outcome = Outcome::from(command.arg(in_project("examples/bomb-disposal/bombs.mas")).output().unwrap());
            if outcome.status != Some(0) {
                assert!(outcome.status == Some(1) && value < u64::MAX, "{name}={value}: {}", outcome.errors);
                assert_has(&outcome.errors, &format!("the `{name}` limit is exceeded"));
            }
        }
    }
}
