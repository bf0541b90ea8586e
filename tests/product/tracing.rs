//! `run --trace` and `-v`, and the trace format.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Folder, assert_has, in_project};

const SHOP: &[(&str, &str)] = &[
    ("shop.mas", "buyer : buyer\nseller : seller"),
    ("buyer.2apl", "Plans: send(seller, request, order(tea, 2))"),
    (
        "seller.2apl",
        "Include: store
Interface: packed(_, _)
PC-rules: message(Who, request, _, _, order(Item, N)) <- true | { adopta(packed(Item, N)); B(packed(Item, N)); print(Who) }",
    ),
    (
        "store.2apl",
        "Interface: packed(_, _)
BeliefUpdates: { stock(I, S) } Pack(I, N) { not stock(I, S), stock(I, S - N), packed(I, N) }
Beliefs: stock(tea, 5).
PG-rules: packed(Item, N) <- stock(Item, S) and S >= N | Pack(Item, N)",
    ),
];

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_transition_has_its_round_agent_instance_rule_place_bindings_and_cause() {
    let folder = Folder::with(SHOP);
    assert_eq!(folder.conatus("run shop.mas --trace t.jsonl"), folder.conatus("run shop.mas"));
    let trace = lines(&folder.read("t.jsonl"));
    assert_eq!((&trace[0]["format"], &trace[trace.len() - 1]["ended"]), (&json!(1), &json!("idle")));
    let rule = trace.iter().find(|line| line["rule"] == "planning-goal-rule").unwrap();
    assert_eq!((&rule["round"], &rule["agent"], &rule["instance"]), (&json!(4), &json!("seller"), &json!("store#1")));
    assert_eq!(rule["place"], json!({"file": "store.2apl", "line": 4, "column": 11}));
    assert_eq!(rule["bindings"], json!({"Item": "tea", "N": "2", "S": "5"}));
    let causes = std::iter::successors(Some(rule), |line| {
        trace.iter().find(|cause| cause["id"].is_u64() && cause["id"] == line["cause"])
    });
    let rules: Vec<_> = causes.map(|line| line["rule"].as_str().unwrap()).collect();
    assert_eq!(rules, ["planning-goal-rule", "adopt-goal", "procedure-call-rule", "send-action"]);
}

#[test]
fn verbose_output_is_readable_and_can_be_narrowed() {
    let folder = Folder::with(SHOP);
    let all = folder.conatus("run shop.mas -v");
    assert_eq!(all.output, "[seller] buyer\n");
    insta::assert_snapshot!(all.errors);
    let narrowed = folder.conatus("run shop.mas --agent buyer").errors;
    assert_eq!(
        narrowed.lines().filter(|line| line.starts_with("round")).collect::<Vec<_>>(),
        all.errors.lines().take(1).collect::<Vec<_>>()
    );
    let misspelt = folder.conatus("run shop.mas --agent byuer");
    assert_eq!(misspelt.status, Some(2));
    assert_has(&misspelt.errors, "did you mean `buyer`?");
}

#[test]
fn a_trace_never_replaces_a_program() {
    let folder = Folder::with(SHOP);
    assert_eq!(folder.conatus("run shop.mas --trace store.2apl").status, Some(2));
    assert_eq!(folder.read("store.2apl"), SHOP[3].1);
    assert_eq!(folder.conatus("run shop.mas --trace missing/t.jsonl").status, Some(2));
}

#[test]
fn a_trace_opens_wherever_it_was_cut_after_its_header() {
    let folder = Folder::with(SHOP);
    folder.conatus("run shop.mas --trace t.jsonl");
    let trace = folder.read("t.jsonl");
    let first = trace.match_indices('\n').nth(1).unwrap().0;
    for length in (first..trace.len() - 1).step_by(197) {
        fs::write(folder.path("cut.jsonl"), &trace[..length]).unwrap();
        let outcome = folder.conatus("why cut.jsonl buyer order(_,_)");
        assert_has(&outcome.output, "round 1: buyer did `send(seller, request, order(tea, 2))`");
        assert!(
            outcome.errors.starts_with("note: the trace was cut short") && outcome.errors.lines().count() == 1,
            "{outcome:?}"
        );
    }
}

#[test]
fn what_is_no_trace_or_is_damaged_gets_a_message_with_its_line() {
    let folder = Folder::with(SHOP);
    folder.conatus("run shop.mas --trace t.jsonl --dump dump.json");
    let trace = folder.read("t.jsonl");
    fs::write(folder.path("newer.jsonl"), trace.replacen("\"format\":1", "\"format\":2", 1)).unwrap();
    fs::write(folder.path("broken.jsonl"), trace.replacen("{\"id\":2,", "{\"id\":2", 1)).unwrap();
    fs::write(folder.path("gap.jsonl"), trace.replacen("{\"id\":2,", "{\"id\":3,", 1)).unwrap();
    for (file, message) in [
        ("dump.json", "dump.json:1: this is not a trace"),
        ("shop.mas", "shop.mas:1: this is not a trace"),
        ("newer.jsonl", "format 2, which needs a newer conatus"),
        ("broken.jsonl", "broken.jsonl:3: this line of the trace is damaged"),
        ("gap.jsonl", "gap.jsonl:3: this line of the trace is damaged: a transition is missing"),
        ("absent.jsonl", "cannot find the file `absent.jsonl`"),
        (".", "it is not a file"),
    ] {
        let outcome = folder.conatus(&format!("why {file} buyer x"));
        assert_eq!(outcome.status, Some(1));
        assert_has(&outcome.errors, message);
    }
}

#[test]
fn a_trace_needs_none_of_the_files_even_those_loaded_during_the_run() {
    let main = "Beliefs: kind(late).\nPlans: B(kind(K)); create(K, m); seclude(m)";
    let folder = Folder::with(&[("main.2apl", main), ("late.2apl", "Goals: rest\nPG-rules: rest <- tired | skip")]);
    folder.conatus("run main.2apl --trace t.jsonl");
    ["main.2apl", "late.2apl"].into_iter().for_each(|name| fs::remove_file(folder.path(name)).unwrap());
    let outcome = folder.conatus("why-not t.jsonl main rest");
    assert_has(&outcome.output, "its guard fails at `tired`  (late.2apl:2)");
    assert_eq!(outcome.errors, "");
}

/// The sample is never written again: every later release must read it.
#[test]
fn a_trace_of_format_1_opens() {
    let folder = Folder::with(&[]);
    let sample = fs::read_to_string(in_project("tests/product/trace-format-1.jsonl")).unwrap();
    for text in [sample.clone(), format!("\u{feff}{}", sample.replace('\n', "\r\n"))] {
        fs::write(folder.path("t.jsonl"), text).unwrap();
        let outcome = folder.conatus("why t.jsonl seller packed(tea,_)");
        assert_eq!((outcome.status, &*outcome.errors), (Some(0), ""));
        assert_has(&outcome.output, "seller imports `packed(tea, 2)` from store#1");
        assert_has(
            &outcome.output,
            "round 1: because buyer did `send(seller, request, order(tea, 2))`  (buyer.2apl:1)",
        );
    }
}

#[test]
fn a_branch_of_a_repaired_plan_is_traced() {
    let program = "Plans: missing()\nPR-rules: missing() <- true | { if B(true) then { skip }; skip; print(mended) }";
    let folder = Folder::with(&[("main.2apl", program)]);
    let outcome = folder.conatus("run main.2apl -v");
    assert_eq!((outcome.status, &*outcome.output), (Some(0), "[main] mended\n"));
    assert_has(&outcome.errors, "round 2: main tested `if B(true)`");
}
