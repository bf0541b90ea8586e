//! Nodes and brokers that are killed, and rubbish in the stream.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;
use std::thread;
use std::time::Duration;

use serde_json::json;

use super::{Broker, ENDLESS, LONG, Node, Run, by_agent, eventually, finish, rally};
use crate::support::{Folder, Outcome, assert_has, in_project};

fn bombs() -> String {
    format!("{} --fast --set blockworld.bombs=12", in_project("examples/bomb-disposal/bombs.mas").display())
}

#[track_caller]
fn assert_fails(outcome: &Outcome, message: &str) {
    assert_has(&outcome.errors, message);
    assert_eq!(outcome.status, Some(1));
}

#[test]
fn bomb_disposal_survives_the_death_of_any_node() {
    for (count, victim) in [(2, 1), (3, 3)] {
        let (folder, broker) = (Folder::with(&[]), Broker::start());
        let run = Run::new(&folder, &broker, count, &bombs());
        let mut nodes = run.start_all("");
        for messages in [300, 900] {
            broker.await_messages(messages);
            nodes.remove(victim - 1).kill();
            nodes.insert(victim - 1, run.start(victim, ""));
        }
        assert_has(&run.assert_agrees(nodes)[victim - 1].errors, "catches up");
        assert!(broker.streams().is_empty());
    }
}

#[test]
fn bomb_disposal_survives_the_death_of_the_broker() {
    for count in [2, 3] {
        let (folder, mut broker) = (Folder::with(&[]), Broker::start());
        let run = Run::new(&folder, &broker, count, &bombs());
        let nodes = run.start_all("");
        broker.await_messages(500);
        broker.kill();
        broker.revive();
        run.assert_agrees(nodes);
        assert!(broker.streams().is_empty());
    }
}

#[test]
fn a_run_survives_the_death_of_each_server_of_a_nats_cluster() {
    let (folder, mut brokers) = (rally(LONG), Broker::three());
    let url = brokers.each_ref().map(Broker::url).join(",");
    let run = Run { url, ..Run::new(&folder, &brokers[0], 2, "rally.mas2j") };
    let nodes = run.start_all("--node-timeout 100");
    for (broker, turn) in brokers.iter_mut().zip(1..) {
        nodes[0].await_output(turn * 1000);
        broker.kill();
        broker.revive();
    }
    run.assert_agrees(nodes);
}

#[test]
fn everything_may_be_killed_at_once() {
    let (folder, mut broker) = (rally(LONG), Broker::start());
    let run = Run::new(&folder, &broker, 2, "rally.mas2j");
    let nodes = run.start_all("");
    nodes[0].await_output(100);
    broker.kill();
    nodes.into_iter().for_each(Node::kill);
    broker.revive();
    run.assert_agrees(run.start_all(""));
}

#[test]
fn a_file_that_has_been_emptied_gets_all_lines_again() {
    let (folder, broker) = (rally(LONG), Broker::start());
    let run = Run::new(&folder, &broker, 2, "rally.mas2j");
    let mut nodes = run.start_all("");
    nodes[1].await_output(100);
    nodes.remove(1).kill();
    std::fs::write(folder.path(&run.file(2, "out")), "").unwrap();
    nodes.push(run.start(2, ""));
    run.assert_agrees(nodes);
}

#[test]
fn a_pipe_gets_no_line_twice_and_any_in_doubt_is_shown() {
    let (folder, broker) = (rally(LONG), Broker::start());
    let run = Run::new(&folder, &broker, 2, "rally.mas2j");
    let start = || run.spawn(2, run.command(2, "").stdout(Stdio::piped()));
    let (other, mut first, mut printed) = (run.start(1, ""), start(), String::new());
    let mut pipe = BufReader::new(first.child.stdout.take().unwrap());
    pipe.read_line(&mut printed).unwrap();
    first.kill();
    let mut second = start();
    pipe.chain(second.child.stdout.take().unwrap()).read_to_string(&mut printed).unwrap();
    let outcomes = finish(vec![other, second]);
    let lines = (1..LONG).step_by(2).map(|number| format!("[bob] {number}\n"));
    let expected: String = lines.filter(|line| printed.contains(line) || !outcomes[1].errors.contains(line)).collect();
    assert_eq!((printed, outcomes[1].status), (expected, Some(0)));
}

#[test]
fn a_node_that_stays_away_is_named_by_all() {
    let (folder, broker) = (rally(ENDLESS), Broker::start());
    // The third node has no agent, so nobody ever waits for it.
    for victim in [2, 3] {
        let run = Run::new(&folder, &broker, 3, "rally.mas2j");
        let mut nodes = run.start_all("--node-timeout 3");
        broker.await_messages(100);
        nodes[0].await_output(3000);
        nodes.remove(victim - 1).kill();
        finish(nodes).iter().for_each(|it| assert_fails(it, &format!("node {victim} has been away for more than 3 s")));
        assert!(broker.streams().is_empty());
    }
}

#[test]
fn a_node_says_for_whom_it_waits() {
    let (folder, mut broker, flags) = (rally(LONG), Broker::start(), "--node-timeout 100");
    let run = Run::new(&folder, &broker, 3, "rally.mas2j");
    let awaits = |node: &Node, whom: &str| node.await_remark(&format!("note: waiting up to 100 s for {whom}\n"));
    broker.kill();
    let second = run.start(2, flags);
    awaits(&second, &format!("the broker at {}", broker.url()));
    broker.revive();
    awaits(&second, "node 1 to join");
    let first = run.start(1, flags);
    awaits(&first, "node 3 to join");
    let third = run.start(3, flags);
    first.await_output(100);
    second.kill();
    awaits(&first, "node 2 to come back");
    broker.kill();
    awaits(&first, &format!("the broker at {} to come back", broker.url()));
    broker.revive();
    run.assert_agrees(vec![first, run.start(2, flags), third]);
}

#[test]
fn a_node_that_never_comes_is_named() {
    let (folder, broker) = (rally(3), Broker::start());
    for (present, absent) in [(1, 2), (2, 1)] {
        let run = Run::new(&folder, &broker, 2, "rally.mas2j");
        assert_fails(&run.start(present, "--node-timeout 1.5").finish(), &format!("node {absent} has not joined"));
        assert!(broker.streams().is_empty());
    }
}

#[test]
fn a_broker_that_stays_away_or_forgets_ends_the_run() {
    for comes_back in [false, true] {
        let (folder, mut broker) = (rally(ENDLESS), Broker::start());
        let run = Run::new(&folder, &broker, 2, "rally.mas2j");
        let nodes = run.start_all("--node-timeout 3");
        broker.await_messages(100);
        broker.kill();
        if comes_back {
            broker.lose_the_store();
            broker.revive();
        }
        finish(nodes).iter().for_each(|it| assert_fails(it, &format!("the broker at {}", broker.url())));
    }
}

#[test]
fn a_run_that_the_broker_has_ended_is_taken_up_with_no_line_twice() {
    let (folder, mut broker) = (rally(LONG), Broker::start());
    let run = Run::new(&folder, &broker, 2, "rally.mas2j");
    let nodes = run.start_all("--node-timeout 2");
    nodes[0].await_output(100);
    broker.kill();
    finish(nodes).iter().for_each(|it| assert_fails(it, "out of reach"));
    broker.revive();
    run.assert_agrees(run.start_all(""));
}

/// Bob counts the runs that he has seen, and so does a helper that he makes and kills at the start.
fn remembering() -> Folder {
    let folder = rally(LONG);
    let project = "MAS m { agents: ann player.asl; bob keeper.asl beliefBaseClass jason.bb.TextPersistentBB; }";
    let counting = "!count. +!count <- .count(run(_), N); +run(N); .print(run(N)).";
    let helping = r#"!help. !help. @h[atomic] +!help <-
        .create_agent(kid, "kid.asl", [beliefBaseClass("jason.bb.TextPersistentBB")]); .wait(1); .kill_agent(kid)."#;
    let keeper = format!("{counting} {helping} {}", folder.read("player.asl"));
    for (name, text) in [("m.mas2j", project), ("kid.asl", counting), ("keeper.asl", &keeper)] {
        std::fs::write(folder.path(name), text).unwrap();
    }
    folder
}

#[test]
fn beliefs_are_saved_once_whatever_befalls_the_run() {
    let (alone, mut broker) = (remembering(), Broker::start());
    let expected = alone.conatus("run m.mas2j --fast").output;
    assert_has(&expected, "[kid] run(1)");
    for count in [1, 2] {
        let folder = remembering();
        let run = Run::new(&folder, &broker, count, "m.mas2j --fast");
        // A lone node ends too soon to be caught at work, so it only shows that saving is as in one process.
        if count > 1 {
            let mut nodes = run.start_all("--node-timeout 3");
            nodes[1].await_output(1000);
            nodes.pop().unwrap().kill();
            nodes.push(run.start(2, "--node-timeout 3"));
            nodes[1].await_output(2000);
            broker.kill();
            finish(nodes).iter().for_each(|it| assert_fails(it, "out of reach"));
            assert!(!folder.path("bob.bb").exists() && !folder.path("kid.bb").exists());
            broker.revive();
        }
        let printed: String = finish(run.start_all("")).into_iter().map(|outcome| outcome.output).collect();
        assert_eq!(by_agent(&printed), by_agent(&expected));
        assert_eq!(["bob.bb", "kid.bb"].map(|it| folder.read(it)), ["bob.bb", "kid.bb"].map(|it| alone.read(it)));
    }
}

#[test]
fn a_frozen_node_that_wakes_after_the_run_writes_nothing() {
    let (folder, mut broker) = (remembering(), Broker::start());
    let run = Run::new(&folder, &broker, 2, "m.mas2j --fast");
    let (first, frozen) = (run.start(1, ""), run.start(2, "--node-timeout 3"));
    frozen.await_output(1000);
    frozen.signal("STOP");
    // So that it never hears its successor.
    broker.kill();
    broker.revive();
    assert!(finish(vec![first, run.start(2, "")]).iter().all(|outcome| outcome.status == Some(0)));
    let results = || ["bob.bb", &run.file(2, "json")].map(|name| folder.read(name));
    let before = results();
    frozen.signal("CONT");
    assert_eq!((frozen.finish().status, results()), (Some(1), before));
}

#[test]
fn a_frozen_node_gives_way_to_the_one_that_has_taken_its_place() {
    let (folder, broker) = (rally(LONG), Broker::start());
    for number in [1, 2] {
        let run = Run::new(&folder, &broker, 2, "rally.mas2j");
        let mut nodes = run.start_all("");
        let frozen = nodes.remove(number - 1);
        frozen.await_output(100);
        frozen.signal("STOP");
        // The other one holds the run still, so that it cannot end before the frozen one has woken.
        nodes[0].signal("STOP");
        let successor = run.start(number, "");
        successor.await_remark("catches up");
        frozen.signal("CONT");
        assert_fails(&frozen.finish(), &format!("node {number} has been started again"));
        nodes[0].signal("CONT");
        nodes.insert(number - 1, successor);
        run.assert_agrees(nodes);
    }
}

#[test]
fn an_interrupt_of_one_node_ends_all_after_the_same_round() {
    let (folder, broker) = (rally(ENDLESS), Broker::start());
    let run = Run::new(&folder, &broker, 3, "rally.mas2j");
    let nodes = run.start_all("");
    nodes[0].await_output(10);
    nodes[2].interrupt();
    let outcomes = finish(nodes);
    assert_has(&outcomes[0].errors, "The run was interrupted after");
    let ending = |errors: &str| errors.lines().find(|line| line.starts_with("The run")).map(String::from);
    let summary = |outcome: &Outcome| (outcome.status, ending(&outcome.errors));
    assert!(outcomes.iter().all(|it| summary(it) == (Some(0), summary(&outcomes[0]).1)), "{outcomes:#?}");
    assert!(broker.streams().is_empty());
}

#[test]
fn an_interrupt_during_a_wait_runs_nothing_early() {
    let program = "!go. +!go <- .print(before); .wait(3600000); .print(after).";
    let (folder, broker) =
        (Folder::with(&[("m.mas2j", "MAS m { agents: a #2; }"), ("a.asl", program)]), Broker::start());
    let run = Run::new(&folder, &broker, 2, "m.mas2j");
    let nodes = run.start_all("");
    nodes[1].await_output(1);
    nodes[1].interrupt();
    let outcomes: Vec<_> = finish(nodes).into_iter().map(|outcome| (outcome.status, outcome.output)).collect();
    assert_eq!(outcomes, [(Some(0), "[a1] before\n".into()), (Some(0), "[a2] before\n".into())]);
}

#[test]
fn malformed_traffic_is_an_error() {
    let late_piece = [&[1][..], &(1_u64 << 40).to_le_bytes(), &[0; 20]].concat();
    for (subject, payload) in [("to.1.from.2", &b"rubbish"[..]), ("to.2.from.1", &late_piece), ("to.1.from.9", b"")] {
        let (folder, broker) = (rally(ENDLESS), Broker::start());
        let run = Run::new(&folder, &broker, 2, "rally.mas2j");
        let nodes = run.start_all("");
        broker.request(&(broker.await_messages(50) + subject), payload);
        finish(nodes).iter().for_each(|outcome| assert_fails(outcome, "malformed traffic"));
        assert!(broker.streams().is_empty());
    }
}

#[test]
fn nodes_that_wait_for_each_other_do_not_wait_for_ever() {
    let (folder, broker) = (rally(3), Broker::start());
    let run = Run::new(&folder, &broker, 2, "rally.mas2j");
    let mut node = run.start(1, "--node-timeout 3");
    broker.await_messages(1);
    let beat = json!({ "stream": broker.streams()[0]["config"]["name"], "node": 2, "stuck": true }).to_string();
    eventually(|| {
        let _connection = broker.publish(&format!("conatus.r{}.pulse", run.id), beat.as_bytes());
        thread::sleep(Duration::from_millis(100));
        node.child.try_wait().unwrap()
    });
    assert_fails(&node.finish(), "all nodes waiting for each other");
}
