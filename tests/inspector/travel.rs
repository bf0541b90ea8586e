//! Moving through a run, and changing it.

use serde_json::{Value, json};

use crate::support::{COUNTER, Inspector, assert_has, eventually};

fn place_stone() -> Value {
    json!({ "do": "intervene", "environment": "blockworld", "action": "place(stone, 15, 15)" })
}

fn has_stone(inspector: &Inspector) -> bool {
    inspector.scene("")["environments"][0]["picture"]["figures"].to_string().contains("stone")
}

#[test]
fn a_round_is_the_same_however_it_is_reached() {
    let (afresh, travelling) = (Inspector::bombs(""), Inspector::bombs("--at 100"));
    assert_eq!(travelling.status()["round"], 100);
    for round in [0, 1, 16, 17, 47, 48, 99, 100] {
        afresh.jump(round);
        travelling.jump(round + 1);
        assert_eq!(travelling.obey("back", json!({}))["round"], round);
        for instance in ["manager", "w1", "blockworld#1"] {
            assert_eq!(travelling.scene(instance), afresh.scene(instance), "{instance} in round {round}");
        }
    }
    afresh.jump(101);
    assert_eq!(travelling.get("/trace.jsonl").body, afresh.get("/trace.jsonl").body);
}

#[test]
fn an_input_is_replayed() {
    let inspector = Inspector::bombs("");
    inspector.jump(32);
    assert_eq!(inspector.obey("input", place_stone())["inputs"], json!([32]));
    inspector.jump(70);
    let later = inspector.scene("w1");
    for (round, is_there) in [(31, false), (32, true), (0, false), (70, true)] {
        inspector.jump(round);
        assert_eq!(has_stone(&inspector), is_there, "in round {round}");
    }
    assert_eq!(inspector.scene("w1"), later);
}

#[test]
fn an_input_in_the_past_discards_the_future() {
    let (direct, changed) = (Inspector::bombs("--at 20"), Inspector::bombs("--at 60"));
    changed.status();
    changed.obey("input", json!({ "do": "believe", "instance": "manager", "belief": "discarded" }));
    changed.jump(20);
    for inspector in [&direct, &changed] {
        inspector.status();
        let status = inspector.obey("input", place_stone());
        assert_eq!((&status["furthest"], &status["inputs"]), (&json!(20), &json!([20])));
        inspector.jump(70);
    }
    assert_eq!(changed.scene("manager"), direct.scene("manager"));
    assert_eq!(changed.get("/trace.jsonl").body, direct.get("/trace.jsonl").body);
}

#[test]
fn a_refused_input_keeps_the_future() {
    let inspector = Inspector::bombs("");
    inspector.jump(20);
    inspector.jump(5);
    let input = json!({ "do": "intervene", "environment": "blockworld", "action": "place(bomb, 0, 0)" });
    assert_has(inspector.refusal("input", input), "the cell holds a trap");
    assert_eq!(inspector.status()["furthest"], 20);
}

#[test]
fn an_input_wakes_a_run_that_has_ended() {
    let inspector = Inspector::start(&[("a.2apl", "Plans: print(waiting); B(go); print(gone)")], "a.2apl");
    let end = inspector.obey("run", json!({}));
    assert_has(&end["ended"], "Still waiting");
    assert_eq!(inspector.obey("back", json!({}))["ended"], Value::Null);
    assert_eq!(inspector.jump(u64::MAX), end);
    let woken = inspector.obey("input", json!({ "do": "believe", "instance": "a", "belief": "go" }));
    assert_eq!(woken["ended"], Value::Null);
    inspector.obey("run", json!({}));
    assert_has(&inspector.scene("a")["output"], "[a] gone");
}

#[test]
fn snapshots_thin_out_and_keep_to_their_budget() {
    for (flags, most) in [("", 64), ("--snapshot-memory 0", 2)] {
        let inspector = Inspector::start(&[COUNTER], &format!("counter.2apl {flags}"));
        inspector.jump(1001);
        let early = inspector.scene("counter");
        inspector.jump(5000);
        let snapshots = inspector.jump(1001)["snapshots"].as_u64().unwrap();
        assert!((most / 2..=most).contains(&snapshots), "{snapshots} snapshots with `{flags}`");
        assert_eq!(inspector.scene("counter"), early);
    }
}

#[test]
fn an_endless_run_and_an_endless_jump_can_be_paused() {
    let inspector = Inspector::start(&[COUNTER], "counter.2apl");
    for (command, fields) in [("run", json!({})), ("jump", json!({ "round": u64::MAX }))] {
        let start = inspector.ask(command, fields)["round"].as_u64();
        eventually("progress", || (inspector.ask("view", json!({}))["status"]["round"].as_u64() > start).then_some(()));
        let paused = inspector.obey("pause", json!({}));
        assert_eq!(inspector.status()["round"], paused["round"]);
    }
}

#[test]
fn a_run_pauses_at_a_line() {
    let inspector = Inspector::start(&[COUNTER], "counter.2apl");
    let breakpoint = json!({ "on": "line", "file": "counter.2apl", "line": 8 });
    inspector.ask("set-breakpoint", breakpoint.clone());
    let first = inspector.obey("run", json!({}));
    assert_has(&first["hit"]["text"], "counter did `Step()`");
    assert!(inspector.obey("run", json!({}))["round"].as_u64() > first["round"].as_u64());
    inspector.jump(0);
    assert_eq!(inspector.obey("run", json!({}))["round"], first["round"]);
    assert_eq!(inspector.obey("clear-breakpoint", breakpoint)["breakpoints"], json!([]));
}

#[test]
fn a_run_pauses_when_a_derived_belief_changes() {
    let inspector = Inspector::start(&[COUNTER], "counter.2apl");
    let on = |text| json!({ "on": "belief", "instance": "counter", "text": text });
    assert_has(inspector.refusal("set-breakpoint", on("large(")), "cannot read");
    inspector.ask("set-breakpoint", on("large"));
    assert_eq!(inspector.obey("run", json!({}))["hit"]["text"], "counter now believes `large`");
    let beliefs = inspector.scene("counter")["agent"]["instance"]["beliefs"].take();
    let new: Vec<_> = beliefs["held"].as_array().unwrap().iter().filter(|it| it["new"] == true).collect();
    assert_eq!(
        (new.len(), &new[0]["text"], &beliefs["gone"]),
        (1, &json!("count(5)"), &json!([{ "text": "count(4)", "from": null }]))
    );
}

#[test]
fn a_trader_and_its_market_go_back_in_time() {
    let trader = include_str!("../../examples/stock-trader/trader.mst");
    let inspector = Inspector::start(&[("m.mas", "t : t.mst @market"), ("t.mst", trader)], "m.mas --at 5");
    let early = inspector.scene("t");
    assert!(early["environments"][0]["picture"]["caption"].as_str().unwrap().contains("of 40: ore"));
    inspector.jump(30);
    assert_ne!(inspector.scene("t")["environments"], early["environments"]);
    inspector.jump(5);
    assert_eq!(inspector.scene("t"), early);
}

#[cfg(unix)]
#[test]
fn a_process_is_drawn_and_its_trace_goes_back_without_it() {
    let files = [
        ("walk.mas2j", include_str!("../../docs/protocol/walk.mas2j")),
        ("walker.asl", include_str!("../../docs/protocol/walker.asl")),
        ("corridor.py", include_str!("../../docs/protocol/corridor.py")),
    ];
    let place = |it: &Inspector| it.scene("")["environments"][0]["picture"]["figures"][0]["x"].take();
    let live = Inspector::start(&files, "walk.mas2j --at 5 '--env=Corridor=python3 corridor.py'");
    assert_eq!(place(&live), 2);
    assert_has(live.refusal("jump", json!({ "round": 1 })), "no way back");

    let replayed = Inspector::start(&[("t.jsonl", &live.get("/trace.jsonl").body)], "t.jsonl");
    for (round, expected) in [(5, 2), (0, 0), (3, 1), (5, 2)] {
        replayed.jump(round);
        assert_eq!(place(&replayed), expected, "in round {round}");
    }
}
