//! Nodes that cannot run together.

use std::fs;

use super::{Broker, ENDLESS, LONG, Run, finish, rally};
use crate::support::{Folder, assert_has};

#[test]
fn every_node_says_what_differs() {
    let (folder, broker) = (rally(3), Broker::start());
    let changed = rally(4);
    let differences = [
        (&folder, 2, "--seed 5", "the seed (0 and 5)"),
        (
            &folder,
            2,
            "--max-cycles 9 --limit nesting=50",
            "the limit `nesting` (1000 and 50); --max-cycles (none and 9)",
        ),
        (&changed, 2, "", "the file `player.asl`"),
        (&folder, 3, "", "the number of nodes (2 and 3)"),
    ];
    for (other_folder, count, flags, difference) in differences {
        let run = Run::new(&folder, &broker, 2, "rally.mas2j");
        let other = Run { id: run.id, ..Run::new(other_folder, &broker, count, "rally.mas2j") };
        for outcome in finish(vec![run.start(1, ""), other.start(2, flags)]) {
            assert_has(&outcome.errors, &format!("node 1 and node 2 differ in {difference}\n"));
            assert_eq!((outcome.status, &*outcome.output), (Some(1), ""));
        }
        assert!(broker.streams().is_empty());
    }
}

#[test]
fn a_module_that_is_read_during_the_run_must_be_the_same_too() {
    let (folders, broker) = ([rally(1), rally(1)], Broker::start());
    for (folder, belief) in folders.iter().zip(["p", "q"]) {
        fs::write(folder.path("m.mas"), "a : a 2").unwrap();
        fs::write(folder.path("a.2apl"), "Beliefs: kind(part). Plans: B(kind(K)); create(K, m)").unwrap();
        fs::write(folder.path("part.2apl"), format!("Beliefs: {belief}.")).unwrap();
    }
    let run = Run::new(&folders[0], &broker, 2, "m.mas");
    let other = Run { id: run.id, ..Run::new(&folders[1], &broker, 2, "m.mas") };
    for outcome in finish(vec![run.start(1, ""), other.start(2, "")]) {
        assert_has(&outcome.errors, "the module `part`, which is read during the run, differs on node 1");
    }
}

#[test]
fn a_wrong_start_in_mid_run_is_turned_away_and_harms_nothing() {
    let (folder, broker) = (rally(LONG), Broker::start());
    let run = Run::new(&folder, &broker, 2, "rally.mas2j");
    let mut nodes = run.start_all("");
    broker.await_messages(50);
    nodes.remove(1).kill();
    assert_has(&run.start(2, "--seed 1").finish().errors, "differ in the seed");
    assert_has(&run.start(1, "").finish().errors, &format!("node 1 of the run `r{}` is running already", run.id));
    nodes.push(run.start(2, ""));
    run.assert_agrees(nodes);
}

#[test]
fn a_node_whose_past_has_changed_cannot_catch_up() {
    let (folder, broker) = (rally(ENDLESS), Broker::start());
    let project = "MAS m { agents: ann player.asl; bob echo.asl beliefBaseClass jason.bb.TextPersistentBB; }";
    fs::write(folder.path("m.mas2j"), project).unwrap();
    fs::write(folder.path("echo.asl"), "+!hit(_) : step(N) <- .send(ann, achieve, hit(N)).").unwrap();
    fs::write(folder.path("bob.bb"), "step(1).").unwrap();
    let run = Run::new(&folder, &broker, 2, "m.mas2j");
    let mut nodes = run.start_all("");
    broker.await_messages(50);
    nodes.remove(1).kill();
    fs::write(folder.path("bob.bb"), "step(2).").unwrap();
    assert_has(&run.start(2, "").finish().errors, "node 2 cannot catch up");
    assert_eq!(folder.read("bob.bb"), "step(2).");
}

#[test]
fn another_run_takes_the_place_of_one_whose_nodes_are_all_dead() {
    let (endless, short, broker) = (rally(ENDLESS), rally(5), Broker::start());
    let dead = Run::new(&endless, &broker, 2, "rally.mas2j");
    let nodes = dead.start_all("");
    broker.await_messages(50);
    nodes.into_iter().for_each(super::Node::kill);
    let run = Run { id: dead.id, ..Run::new(&short, &broker, 2, "rally.mas2j") };
    let second = run.start(2, "");
    run.assert_agrees(vec![run.start(1, ""), second]);
    assert!(broker.streams().is_empty());
}

#[test]
fn wrong_flags() {
    let folder = rally(1);
    let mistakes = [
        ("--node 1/2", "--nats"),
        ("--nats 127.0.0.1", "--node"),
        ("--run-id a", "--nats"),
        ("--nats 127.0.0.1 --node 0/2", "I from 1 to N"),
        ("--nats 127.0.0.1 --node 3/2", "I from 1 to N"),
        ("--nats 127.0.0.1 --node 1/2 --run-id a.>", "letters, digits"),
        ("--nats http://ann:hunter2@127.0.0.1 --node 1/2", "nats://HOST:PORT"),
    ];
    for (flags, advice) in mistakes {
        let outcome = folder.conatus(&format!("run rally.mas2j {flags}"));
        assert_has(&outcome.errors, advice);
        assert_eq!((outcome.status, outcome.errors.contains("hunter2")), (Some(2), false));
    }
}

#[test]
fn an_agentspeak_file_that_is_read_during_the_run_must_be_the_same_too() {
    let broker = Broker::start();
    for step in [r#".create_agent(kid, "late.asl")"#, r#".include("late.asl")"#] {
        let files = |late| {
            [
                ("m.mas2j", "MAS m { agents: a #2; }".into()),
                ("a.asl", format!("!go. +!go <- {step}.")),
                ("late.asl", late),
            ]
        };
        let files = ["p.", "p.", "q."].map(|late| files(String::from(late)));
        let folder = Folder::with(&[]);
        for (copy, files) in ["one", "same", "other"].into_iter().zip(files) {
            fs::create_dir(folder.path(copy)).unwrap();
            files.iter().for_each(|(name, text)| fs::write(folder.path(copy).join(name), text).unwrap());
        }
        let outcomes = |copy| {
            let run = Run::new(&folder, &broker, 2, "one/m.mas2j");
            let other = Run { id: run.id, ..Run::new(&folder, &broker, 2, &format!("{copy}/m.mas2j")) };
            finish(vec![run.start(1, ""), other.start(2, "")])
        };
        assert!(outcomes("same").iter().all(|outcome| outcome.status == Some(0)));
        for outcome in outcomes("other") {
            assert_has(&outcome.errors, "node 1 and node 2 differ in the file `late.asl`");
        }
    }
}

#[test]
fn a_start_that_is_turned_away_leaves_the_trace_alone() {
    let (folder, broker) = (rally(1), Broker::start());
    fs::write(folder.path("t.jsonl"), "earlier").unwrap();
    let run = Run::new(&folder, &broker, 2, "rally.mas2j");
    assert_has(&run.start(2, "--trace t.jsonl --node-timeout 1").finish().errors, "the run may have ended already");
    assert_has(&run.start(1, "--trace t.jsonl --node-timeout 1").finish().errors, "node 2 has not joined");
    assert_eq!(folder.read("t.jsonl"), "earlier");
}
