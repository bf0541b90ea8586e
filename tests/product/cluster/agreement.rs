//! Nodes together show what one process shows.

use std::fs;

use super::{Broker, Run, by_agent, finish, rally};
use crate::support::{Folder, Outcome, assert_has, in_project};

fn on_nodes(folder: &Folder, count: usize, arguments: &str) -> Vec<Outcome> {
    let broker = Broker::start();
    let run = Run::new(folder, &broker, count, arguments);
    let outcomes = run.assert_agrees(run.start_all(""));
    assert!(broker.streams().is_empty());
    outcomes
}

fn speakers(outcomes: &[Outcome]) -> Vec<String> {
    outcomes.iter().map(|it| by_agent(&it.output).into_keys().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_cases_with_a_system_file() {
    let (broker, folder) = (Broker::start(), Folder::with(&[]));
    let groups = fs::read_dir(in_project("tests/cases")).unwrap().flatten();
    let cases = groups.flat_map(|group| fs::read_dir(group.path()).unwrap().flatten());
    let entries = cases.flat_map(|case| ["main.mas", "main.mas2j"].map(|name| case.path().join(name)));
    let entries: Vec<_> = entries.filter(|entry| entry.exists()).collect();
    assert!(entries.len() >= 30);
    for entry in entries {
        let runs = [2, 3].map(|count| Run::new(&folder, &broker, count, &format!("{} --fast", entry.display())));
        let nodes = runs.each_ref().map(|run| run.start_all(""));
        runs.iter().zip(nodes).for_each(|(run, nodes)| _ = run.assert_agrees(nodes));
    }
    assert!(broker.streams().is_empty());
}

#[test]
fn bomb_disposal() {
    for count in [2, 3] {
        let entry = in_project("examples/bomb-disposal/bombs.mas");
        let outcomes = on_nodes(&Folder::with(&[]), count, &format!("{} --fast --seed 3", entry.display()));
        assert!(outcomes.iter().all(|outcome| outcome.errors.contains("all agents are idle")));
    }
}

#[test]
fn examples_in_every_language() {
    for example in
        ["mixed-team/team.mas", "cleaners/cleaners.mas", "stock-trader/exchange.mas", "haplomacy/haplomacy.mas"]
    {
        let entry = in_project("examples").join(example);
        on_nodes(&Folder::with(&[]), 2, &format!("{} --fast --max-cycles 120", entry.display()));
    }
}

#[test]
fn an_instance_goes_on_where_it_stood_on_another_node() {
    let owner = "
        Beliefs: kind(counter).
        Plans: B(kind(K)); create(K, M); seclude(M, B(at(2))); M.B(at(N)); print(stood(M, N));
               send(M, inform, waited); send(bob, request, take(M))
        PC-rules: message(bob, inform, _, _, back(M)) <- true | {
            M.B(at(N)); print(now(N)); release(M); B(kind(K)); create(K, Next); print(Next) }";
    let taker = "
        PC-rules: message(ann, request, _, _, take(M)) <- true | {
            clone(M, Copy); seclude(M, B(at(5))); M.B(at(N)); print(took(Copy, N)); send(ann, inform, back(M)) }";
    let counter = "
        BeliefUpdates: { at(N) } Step() { not at(N), at(N + 1) }
        Beliefs: at(0).
        Goals: at(9)
        PG-rules: at(9) <- true | { B(nothing); count(9) }
        PC-rules: count(Last) <- true | { while B(at(N) and N < Last) do { Step(); print(left(N)) }; print(done) }
                  message(From, inform, _, _, waited) <- true | print(mail(From))
        PR-rules: B(nothing); REST <- true | { REST; print(repaired) }";
    let files = [
        ("m.mas", "ann : owner  bob : taker"),
        ("owner.2apl", owner),
        ("taker.2apl", taker),
        ("counter.2apl", counter),
    ];
    let outcomes = on_nodes(&Folder::with(&files), 2, "m.mas --semantics thesis");
    assert_has(&outcomes[1].output, "[bob] left(2)\n");
    assert_has(&outcomes[1].output, "[bob] mail(ann)\n");
    assert_has(&outcomes[0].output, "[ann] now(5)\n");
}

#[test]
fn agents_come_and_go_and_plans_travel_with_their_places() {
    let boss = r#"!go.
        +!go <- .send(far, achieve, hire); .wait(hired); .df_search(help, Who); .print(Who); .send(help1, askHow, {+!fail}, [P]);
                .add_plan(P); .kill_agent(help1); .all_names(Names); .print(Names); !fail.
        -!fail[code_src(File), code_line(Line)] <- .print(File, " ", Line); .stopMAS(0, 7)."#;
    let far = r#"+!hire <- .create_agent(help1, "help.asl")."#;
    let help = "!go. +!go <- .df_register(help); .print(here); .send(boss, tell, hired).\n\n+!fail <- .fail.";
    let files = [("m.mas2j", "MAS m { agents: boss; far; }"), ("boss.asl", boss), ("far.asl", far), ("help.asl", help)];
    let outcomes = on_nodes(&Folder::with(&files), 2, "m.mas2j");
    assert_eq!(speakers(&outcomes), ["boss", "help1"]);
    assert_has(&outcomes[0].output, "help.asl 3\n");
    assert_eq!(outcomes[1].status, Some(7));
}

#[test]
fn a_node_that_runs_alone_keeps_the_clock_of_the_others() {
    let busy = "!count(0). +!count(N) : N < 700 <- !count(N + 1). +!count(_) <- .print(done).
                +at(X) <- .intend(count(N)); .print(X, \" \", system.time).";
    let idle = "!go. +!go <- .wait(1); .send(busy, tell, at(1)); .wait(2); .send(busy, tell, at(2)); .wait(50); .print(system.time).";
    let folder = Folder::with(&[("m.mas2j", "MAS m { agents: busy; idle; }"), ("busy.asl", busy), ("idle.asl", idle)]);
    assert_eq!(on_nodes(&folder, 2, "m.mas2j")[0].output.lines().count(), 3);
    assert_has(&on_nodes(&folder, 3, "m.mas2j --max-cycles 50")[2].errors, "after 50 rounds");
}

#[test]
fn an_error_on_one_node_is_the_status_of_all() {
    let files = [("m.mas", "a : a  b : b"), ("a.2apl", "Plans: skip"), ("b.2apl", "Plans: B(X is foo + 1)")];
    assert_eq!(on_nodes(&Folder::with(&files), 2, "m.mas")[0].status, Some(1));
}

/// The walker acts in the corridor, and calls a function of the same process.
fn corridor(process: &str, walker: &str) -> Folder {
    let project = r#"MAS m { infrastructure: Jade environment: demo.Corridor(length(2)) at "b"
                     agents: a hello.asl at "a"; b hello.asl at "b"; walker at "a"; }"#;
    let hello = "!go. +!go <- .print(hello).";
    Folder::with(&[("m.mas2j", project), ("hello.asl", hello), ("walker.asl", walker), ("corridor.py", process)])
}

#[test]
fn hosts_place_agents_and_a_process_serves_all_nodes() {
    let read = |name| fs::read_to_string(in_project("docs/protocol").join(name)).unwrap();
    let (process, walker) = (read("corridor.py"), read("walker.asl"));
    let without_library =
        corridor(&process.replace("[\"corridor.left\"]", "[]"), &walker.replace("corridor.left(X)", "(2 - X)"));
    // Only a library has to be named to every node.
    for (folder, given) in [(corridor(&process, &walker), 1..=2), (without_library, 2..=2)] {
        let broker = Broker::start();
        let run = Run::new(&folder, &broker, 2, "m.mas2j");
        let flags = |number| given.contains(&number).then_some(["--env", "Corridor=python3 corridor.py"]);
        let start = |number| run.spawn(number, run.command(number, "").args(flags(number).into_iter().flatten()));
        let outcomes = finish(vec![start(1), start(2)]);
        assert_eq!(speakers(&outcomes), ["a walker", "b"], "{outcomes:#?}");
        assert_has(&outcomes[0].output, "[walker] 2 to go\n[walker] 1 to go\n[walker] out\n");
        assert!(outcomes.iter().all(|outcome| outcome.errors.starts_with("The run ended")), "{outcomes:#?}");
    }
}

#[test]
fn a_batch_beyond_the_payload_limit_is_split() {
    let program = "!go. +!go <- .findall(X, .range(X, 1, 3000), All); .broadcast(tell, all(All)). +all(L) <- .print(math.sum(L)).";
    let folder = Folder::with(&[("m.mas2j", "MAS m { agents: a #2; }"), ("a.asl", program)]);
    let broker = Broker::with("jetstream { store_dir: store }, max_payload: 600");
    let run = Run::new(&folder, &broker, 2, "m.mas2j");
    assert_eq!(run.assert_agrees(run.start_all(""))[1].output, "[a2] 4501500\n");
}

#[test]
fn a_node_traces_its_own_agents() {
    let (folder, broker) = (rally(3), Broker::start());
    let run = Run::new(&folder, &broker, 2, "rally.mas2j");
    run.assert_agrees(vec![run.start(1, ""), run.start(2, "--trace bob.jsonl")]);
    assert!(!folder.read("bob.jsonl").contains(r#""agent":"ann""#));
    let why = folder.conatus("why bob.jsonl bob hit(3)");
    assert_eq!((why.status, &*why.errors), (Some(0), ""));
    assert_has(&why.output, "hit(3)");
}
