//! Looking at a round without changing it.

use serde_json::json;

use crate::support::{COUNTER, Inspector, assert_has};

#[test]
fn ten_thousand_agents_come_a_page_at_a_time() {
    let inspector = Inspector::start(&[("crowd.mas", "w : w 10000"), ("w.2apl", "Beliefs: here.")], "crowd.mas");
    let agents = |focus| inspector.view(focus)["scene"]["agents"].take();
    let last = agents(json!({ "page": 99 }));
    assert_eq!(
        (&last["found"], &last["pages"], &last["rows"][99]["name"]),
        (&json!(10000), &json!(100), &json!("w10000"))
    );
    assert_eq!(agents(json!({ "search": "W999" }))["found"], 11);
    assert_eq!(inspector.scene("w9999")["agent"]["name"], "w9999");
}

#[test]
fn the_tree_has_its_links_and_scopes() {
    let main = "Plans: create(part, near); include(near); create(part, far); seclude(far)";
    let inspector = Inspector::start(&[("main.2apl", main), ("part.2apl", "Beliefs: here.")], "main.2apl --at 9");
    let modules = inspector.scene("main")["agent"]["modules"].take();
    let outline = modules.as_array().unwrap().iter().map(|it| json!([it["name"], it["link"], it["scope"]]));
    assert_eq!(
        outline.collect::<Vec<_>>(),
        [json!(["main", null, "main"]), json!(["near", "included", "main"]), json!(["far", "secluded", "far"])]
    );
}

#[test]
fn a_derived_import_is_seen_to_change() {
    let main = "Include: counter Interface: large";
    let counter = format!("Interface: large {}", COUNTER.1);
    let inspector = Inspector::start(&[("main.2apl", main), (COUNTER.0, &counter)], "main.2apl");
    inspector.ask("set-breakpoint", json!({ "on": "belief", "instance": "main", "text": "large" }));
    inspector.obey("run", json!({}));
    let import = || inspector.scene("main")["agent"]["instance"]["beliefs"]["held"][0].take();
    assert_eq!((&import()["text"], &import()["new"]), (&json!("large"), &json!(true)));
    assert_has(&import()["from"], "counter");
    inspector.obey("step", json!({}));
    assert_eq!(import()["new"], false);
}

#[test]
fn messages_are_those_up_to_the_present() {
    let inspector = Inspector::bombs("--at 9");
    let receivers = |focus| {
        let entries = inspector.view(focus)["scene"]["messages"]["entries"].take();
        json!(entries.as_array().unwrap().iter().map(|letter| &letter["receiver"]).collect::<Vec<_>>())
    };
    assert_eq!(receivers(json!({})), json!(["w1", "w2", "w3"]));
    assert_eq!(receivers(json!({ "instance": "w2", "ownMessages": true })), json!(["w2"]));
    inspector.jump(3);
    assert_eq!(receivers(json!({})), json!(["w1"]));
}

#[test]
fn answers_know_nothing_of_later_rounds() {
    let inspector = Inspector::start(&[COUNTER], "counter.2apl");
    let about = |text| json!({ "instance": "counter", "subject": "beliefs", "text": text });
    inspector.jump(40);
    assert_has(inspector.ask("why", about("count(3)")), "no longer believes");
    inspector.jump(2);
    assert_eq!(inspector.ask("query", about("count(N)"))["found"]["solutions"], json!([[["N", "1"]]]));
    assert_has(inspector.ask("why", about("count(1)")), "did `Step()`");
    assert_has(inspector.refusal("why", about("count(3)")), "up to round 2");
}

#[test]
fn an_error_is_shown_with_its_place_from_its_round_on() {
    let inspector = Inspector::start(&[("a.2apl", "Plans: skip;\n B(X is 1 / 0)")], "a.2apl --at 2");
    let last = inspector.scene("a")["output"]["entries"][0].take();
    assert_eq!((&last["kind"], &last["round"], &last["place"]["line"]), (&json!("error"), &json!(2), &json!(2)));
    assert_has(&last["text"], "division by zero");
    assert_eq!(inspector.jump(1)["failed"], false);
    assert_eq!(inspector.scene("a")["output"]["entries"], json!([]));
}

#[test]
fn why_not_names_what_stops_a_rule() {
    let program = "Goals: fed PG-rules: fed <- has(food) | print(eating)";
    let inspector = Inspector::start(&[("a.2apl", program)], "a.2apl");
    assert_has(inspector.ask("why-not", json!({ "instance": "a", "text": "fed" })), "has(food)");
}
