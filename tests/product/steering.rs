//! A host's inputs and queries, in every language.

use conatus::{Ending, Options, System, Term};

use crate::support::{Folder, assert_has, dump};

#[path = "../../examples/embedding.rs"]
#[expect(dead_code, reason = "the test calls what `main` calls")]
mod embedding;

/// Each believes `cost(tea, 3)`, and prints `N` when it is informed of `ping(N)`.
pub const PROGRAMS: [(&str, &str); 5] = [
    ("p.2apl", "Beliefs: cost(tea, 3). PC-rules: message(_, inform, _, _, ping(N)) <- true | print(N)"),
    ("p.asl", "cost(tea, 3). +ping(N) <- .print(N)."),
    (
        "p.3apl",
        "Name: P Belief Base: cost(tea, 3). Goal Base: busy Capability Base: {} note(N) {noted(N)} Plan Base:
         Goal Planning Rule Base: <- received(inform, _, ping(N), _) and not noted(N) | { note(N); write(N) and nl()?; }
         Plan Revision Rule Base:",
    ),
    (
        "p.mst",
        "init [{ cost(tea, 3). }]
         when [{ message(From, inform, ping(N)) }] then [{ retract(message(From, inform, ping(N))), print(N) }];",
    ),
    (
        "p.ac",
        r#"ATTITUDES { #B = 1; #G = 2; } FACTS { #B cost("tea", 3); }
           PROCEDURE handle() { WHEN [contents = #B ping(?n)] { XEQ print(?n); } }"#,
    ),
];

pub fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn load(file: &str) -> System {
    System::from_texts(file, PROGRAMS, &Options::new().max_cycles(1_000)).unwrap()
}

#[test]
fn beliefs_are_added_queried_and_forgotten_in_every_language() {
    for (file, _) in PROGRAMS {
        let mut system = load(file);
        system.believe("p", &term("cost(jam, 4.5) & cost(egg, 1) & ready")).unwrap();
        let mut costs: Vec<_> = system.query("p", &term("cost(_, _)")).unwrap().iter().map(Term::to_string).collect();
        costs.sort();
        assert_eq!(costs, ["cost(egg,1)", "cost(jam,4.5)", "cost(tea,3)"], "{file}");
        system.forget("p", &term("cost(jam, _)")).unwrap();
        let dear = system.query("p", &term("ready & cost(Item, Cost) & Cost > 2 & not sold(Item)")).unwrap();
        assert_eq!(dear, [term("ready & cost(tea, 3) & 3 > 2 & not sold(tea)")], "{file}");
    }
}

#[test]
fn a_message_wakes_an_idle_run_in_every_language_whoever_sends_it() {
    for (file, _) in PROGRAMS {
        let mut system = load(file);
        for (sender, number) in [("host", 1), ("p", 2)] {
            assert_eq!(system.run(), Ending::Idle, "{file}");
            system.send(sender, "p", "inform", &term(&format!("ping({number})"))).unwrap();
            system.run();
            assert_eq!(system.take_output(), format!("[p] {number}\n"), "{file}");
        }
    }
}

#[test]
fn goals_are_adopted_and_dropped_where_a_language_has_them() {
    for file in ["p.2apl", "p.asl", "p.3apl"] {
        let mut system = load(file);
        let has_goal = |system: &System| dump(system)["agents"]["p"]["goals"].to_string().contains("own(tea)");
        system.adopt("p", &term("own(tea)")).unwrap();
        assert!(has_goal(&system), "{file}");
        system.drop_goal("p", &term("own(tea)")).unwrap();
        assert!(!has_goal(&system), "{file}");
    }
    for file in ["p.mst", "p.ac"] {
        assert_has(&load(file).adopt("p", &term("own(tea)")).unwrap_err().to_string(), "has no goals");
    }
}

#[test]
fn an_annotation_chooses_the_attitude_of_a_fact_in_agentc() {
    let mut system = load("p.ac");
    system.believe("p", &term(r##"own(tea)[attitude("#G")]"##)).unwrap();
    assert_eq!(system.query("p", &term("own(_)")).unwrap(), []);
    assert_eq!(system.query("p", &term("own(_)[attitude(_)]")).unwrap(), [term("own(tea)[attitude(2)]")]);
    assert_has(&system.believe("p", &term(r##"p[attitude("#X")]"##)).unwrap_err().to_string(), "no attitude `#X`");
}

#[test]
fn what_is_no_literal_is_refused_as_a_belief_and_no_term_breaks_an_agent() {
    let odd = ["[1 | T]", "\"text\"", "{+!g <- a}", "a | b", "not a", "X = f(X)", "X[a]", "~p(X)", "1 < a", "{p :- p}"];
    let marks = (200..208).map(|mark| Term::quoted(&format!("${mark}"), [99.into(), 1.into(), 1.into()]));
    let odd: Vec<_> = odd.map(term).into_iter().chain(marks).chain([f64::NAN.into(), Term::quoted("", [])]).collect();
    for (file, _) in PROGRAMS {
        let options = Options::new().max_cycles(100).limit("inferences", 1_000).trace(true);
        for given in [Term::variable(), 3.into()] {
            assert!(load(file).believe("p", &given).is_err(), "{file}: {given}");
        }
        for given in &odd {
            let mut system = System::from_texts(file, PROGRAMS, &options).unwrap();
            let inputs = [System::believe, System::adopt, System::drop_goal, System::forget];
            inputs.into_iter().for_each(|input| drop(input(&mut system, "p", given)));
            drop((system.query("p", given), system.send("host", "p", "inform", given)));
            system.run();
            assert_has(&system.take_trace(), "\"ended\"");
            assert_eq!(system.query("p", &term("cost(tea, 3)")).unwrap().len(), 1, "{file}: {given}");
        }
    }
}

#[test]
fn mistakes_are_explained() {
    let mut system = System::from_texts("p.2apl", PROGRAMS, &Options::new().limit("inferences", 1_000)).unwrap();
    let huge = (0..64).fold(Term::from(0), |half, _| Term::quoted("f", [half.clone(), half]));
    for (outcome, expected) in [
        (system.query("q", &term("a")).map(drop), "there is no agent or module `q`"),
        (system.query("p", &term("between(1, 100000, _)")).map(drop), "inferences"),
        (system.believe("p", &huge), "term-size"),
        (system.send("host", "p", "inform", &term("ping(_)")), "has a variable"),
        (system.send("", "p", "inform", &term("a")), "needs a sender"),
        (system.adopt("p", &term("cost(tea, 3)")), "believed already"),
    ] {
        assert_has(&outcome.unwrap_err().to_string(), expected);
    }
    system.stop();
    assert_has(&system.believe("p", &term("a")).unwrap_err().to_string(), "the run has ended");
    assert_eq!(system.query("p", &term("cost(_, _)")).unwrap(), [term("cost(tea, 3)")]);
}

#[test]
fn persistent_beliefs_are_saved_again_when_a_resumed_run_ends() {
    let project = "MAS m { agents: a beliefBaseClass jason.bb.TextPersistentBB; }";
    let folder = Folder::with(&[("m.mas2j", project), ("a.asl", "early.")]);
    let mut system = System::load(folder.path("m.mas2j"), &Options::new()).unwrap();
    system.run();
    system.believe("a", &term("late")).unwrap();
    system.run();
    assert_has(&folder.read("a.bb"), "late");
}

#[test]
fn the_embedding_example_runs_and_is_no_example_of_new() {
    let mut output = Vec::new();
    embedding::simulate(&mut output).unwrap();
    let expected = [
        "9:00 24 degrees, window shut",
        "10:00 26 degrees, window shut",
        "11:00 28 degrees, window open",
        "12:00 24 degrees, window open",
        "[inspector] noted(24)",
        "13:00 20 degrees, window shut",
        "14:00 22 degrees, window shut",
    ];
    assert_eq!(String::from_utf8(output).unwrap().lines().collect::<Vec<_>>(), expected);
    let listed = Folder::with(&[]).conatus("new copy --example nothing").errors;
    assert!(listed.contains("auction") && !listed.contains("embedding"), "{listed}");
}

#[test]
fn a_person_can_send_in_the_name_of_an_agentc_agent() {
    let folder = Folder::with(&[PROGRAMS[4], ("script", ":send p \"inform\" #B ping(7)\n:run\n")]);
    let script = std::fs::File::open(folder.path("script")).unwrap();
    let outcome: crate::support::Outcome = folder.command("repl p.ac").stdin(script).output().unwrap().into();
    assert_has(&outcome.output, "[p] 7\n");
}

#[test]
fn agentspeak_computes_a_comparison_that_has_no_variable() {
    let system = System::from_texts("a.asl", [("a.asl", "p(1).")], &Options::new()).unwrap();
    let holds = |query: &str| !system.query("a", &query.parse().unwrap()).unwrap().is_empty();
    assert_eq!(["1+2<4", "3==1+2", "p(X) & not 10-9>5", "1+2>4"].map(holds), [true, true, true, false]);
}

#[test]
fn saved_beliefs_keep_every_digit_of_a_hosts_integer() {
    let project = "MAS m { agents: a beliefBaseClass jason.bb.TextPersistentBB; }";
    let folder = crate::support::Folder::with(&[("m.mas2j", project), ("a.asl", "z.")]);
    let load = || System::load(folder.path("m.mas2j"), &Options::new()).unwrap();
    let (mut first, belief) = (load(), conatus::Term::quoted("id", [1_700_000_000_123_456_789_i64.into()]));
    first.believe("a", &belief).unwrap();
    first.stop();
    assert_eq!(load().query("a", &"id(X)".parse().unwrap()).unwrap(), [belief]);
}
