//! Traces of runs with something supplied, which is absent when they are replayed.

use std::fs;

use conatus::{Environment, HostError, Mind, Options, Scene, System, Term};

use super::{CORRIDOR, WORLD, example, output, with_flag, world};
use crate::support::{Folder, assert_has};

/// A replay that differs from the run has a warning.
#[track_caller]
fn ask(folder: &Folder, question: &str) -> String {
    let outcome = folder.conatus(question);
    assert_eq!((outcome.status, &*outcome.errors), (Some(0), ""));
    outcome.output
}

#[test]
fn why_needs_no_process() {
    let folder = example();
    output(&folder, "run walk.mas2j --trace t.jsonl", CORRIDOR);
    fs::remove_file(folder.path("corridor.py")).unwrap();
    assert!(!folder.read("t.jsonl").contains("python"));
    assert_has(&ask(&folder, "why t.jsonl walker at(2)"), "at(2)");
    assert_has(&ask(&folder, "why t.jsonl walker step"), "at(1)");
    assert_eq!(with_flag(&folder, "inspect t.jsonl", CORRIDOR).status, Some(2));
}

#[test]
fn format_1_keeps_its_answers() {
    let folder = Folder::with(&[("t.jsonl", include_str!("trace-1.jsonl"))]);
    assert_has(&ask(&folder, "why t.jsonl walker step"), "at(1)");
}

#[test]
fn why_not_replays_alarms_refusals_and_a_crash() {
    let body = r#"if kind == "attach": return {"wake_at": 9000000}
        if r.get("time", 0) >= 9000000: return {"percepts": [{"add": ["dusk"]}]}
        if kind == "act" and r["action"]["name"] == "crash": sys.exit(3)
        if kind == "act": return {"failure": "no"}"#;
    let program = "+dusk <- !try. +!try <- jump. -!try <- +fell; crash. +!sleep : not fell <- true.";
    let folder = world(body, &[("ann.asl", program)]);
    assert_eq!(with_flag(&folder, "run m.mas2j --fast --trace t.jsonl", WORLD).status, Some(1));
    assert_has(&ask(&folder, "why-not t.jsonl ann sleep"), "`not (fell)` does not hold");
    assert_has(&ask(&folder, "why t.jsonl ann fell"), "dusk");
}

#[test]
fn a_host_is_recorded_too() {
    struct Lamp;
    impl Environment for Lamp {
        fn act(&mut self, _: &str, _: &Term, scene: &mut Scene) -> Result<Term, HostError> {
            scene.add_percept(None, &Term::atom("light")?)?;
            Ok(7.into())
        }
    }
    let hint = |mind: &mut Mind<'_>, _: &[Term]| -> Result<Vec<Vec<Term>>, HostError> {
        mind.believe(&Term::atom("hinted")?);
        Ok(vec![vec![1.into()], vec![2.into()]])
    };
    let options = Options::new().trace(true).environment("my.World", |_| Ok(Lamp)).internal_action("my.hint", hint);
    let program = "!go. +!go : my.hint(X) & X > 1 <- on[result(R)]; +got(X, R). all :- got(2, 7) & light & hinted.";
    let mut system =
        System::from_texts("m.mas2j", [("m.mas2j", super::PROJECT), ("ann.asl", program)], &options).unwrap();
    system.run();
    let proof = ask(&Folder::with(&[("t.jsonl", &system.take_trace())]), "why t.jsonl ann all");
    ["got(2,7)", "light", "hinted"].iter().for_each(|part| assert_has(&proof.replace(", ", ","), part));
}
