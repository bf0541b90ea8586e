//! The command line, traces, and the end of a session.

use std::fs;

use serde_json::json;

use crate::support::{COUNTER, Inspector, assert_has, conatus, folder};

#[test]
fn beliefs_and_goals_are_given_before_the_first_round() {
    let program = "PG-rules: greeted <- name(Name) | { print(Name); B(never) }";
    let inspector =
        Inspector::start(&[("a.2apl", program)], "a.2apl --believe \"a:name('x:y')\" --adopt a:greeted --at 1");
    assert_has(&inspector.scene("a")["output"], "x:y");
    assert_eq!(inspector.jump(0)["inputs"], json!([0, 0]));
    assert_eq!(inspector.scene("a")["agent"]["instance"]["goals"]["held"][0]["text"], "greeted");
}

#[test]
fn a_saved_trace_opens_without_its_files_and_with_its_inputs() {
    let first = Inspector::bombs("--seed 3 --set blockworld.bombs=2");
    first.jump(10);
    first.obey("input", json!({ "do": "intervene", "environment": "blockworld", "action": "place(bomb, 2, 2)" }));
    first.ask("why", json!({ "instance": "manager", "text": "briefed(w1)" }));
    first.jump(40);
    let trace = first.get("/trace.jsonl").body;
    let second = Inspector::start(&[("saved", &trace)], "saved");
    assert_eq!(second.scene("w1"), first.scene("w1"));
    assert_eq!(second.get("/trace.jsonl").body, trace);
    let why = conatus(&second.folder, "why saved manager briefed(w1)").output().unwrap();
    assert_eq!((why.status.code(), String::from_utf8(why.stderr).unwrap()), (Some(0), String::new()));
}

#[test]
fn what_cannot_be_inspected_is_refused() {
    let running = Inspector::start(&[COUNTER], "counter.2apl");
    let folder = folder(&[COUNTER, ("trace", "{\"format\":1")]);
    for (arguments, status, message) in [
        ("missing.2apl", 1, "missing.2apl"),
        ("counter.2apl --believe ready", 2, "a colon"),
        ("counter.2apl --believe countr:ready", 2, "did you mean `counter`?"),
        ("trace --seed 1", 2, "a trace has its own seed"),
        (&format!("counter.2apl --port {}", running.port), 1, "cannot listen on port"),
    ] {
        let outcome = conatus(&folder, &format!("inspect {arguments}")).output().unwrap();
        assert_has(String::from_utf8(outcome.stderr).unwrap(), message);
        assert_eq!(outcome.status.code(), Some(status), "{arguments}");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_a_running_inspector_and_leaves_no_file() {
    let mut inspector = Inspector::start(&[COUNTER], "counter.2apl");
    inspector.ask("run", json!({}));
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", inspector.child.id())]).status().unwrap();
    assert_eq!(inspector.child.wait().unwrap().code(), Some(0));
    assert_eq!(fs::read_dir(&inspector.folder).unwrap().count(), 1);
}
