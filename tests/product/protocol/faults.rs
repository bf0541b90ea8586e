//! Processes that misbehave, and runs that end abruptly.

use std::io::{BufRead, BufReader, Read};
use std::process::Command;

use super::{WORLD, command, with_flag, world};
use crate::support::{Folder, assert_has};

const AGENT: [(&str, &str); 1] = [("ann.asl", "!go. +!go <- wave; !go.")];
/// It shares the standard error of conatus, which therefore has no end while it lives.
const GRANDCHILD: &str = r#"if kind == "start": subprocess.Popen(["sleep", "1000"])"#;

#[track_caller]
fn assert_fails(folder: &Folder, flags: &str, flag: &str, cause: &str) {
    let outcome = with_flag(folder, &format!("run m.mas2j --dump d.json --trace t.jsonl {flags}"), flag);
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    assert_eq!(outcome.errors.matches("the process for `World` has failed").count(), 1, "{outcome:?}");
    assert_has(&outcome.errors, cause);
    assert_eq!(folder.json("d.json")["format"], 1);
    assert_has(folder.read("t.jsonl").lines().last().unwrap(), "\"ended\"");
}

#[track_caller]
fn assert_fails_at(kind: &str, deed: &str, cause: &str) {
    let folder = world(&format!("{GRANDCHILD}\nif kind == '{kind}': {deed}"), &AGENT);
    assert_fails(&folder, "--max-cycles 20", WORLD, cause);
}

#[test]
fn one_that_cannot_start() {
    assert_fails(&world("pass", &AGENT), "", "World=./absent", "it could not be started");
}

#[test]
fn one_that_dies() {
    for kind in ["hello", "start", "attach", "update", "act", "stop"] {
        assert_fails_at(kind, "sys.exit(3)", &format!("at `{kind}`, it exited with status 3"));
    }
    assert_fails_at("act", "os.kill(os.getpid(), 9)", "was killed (signal: 9");
    assert_fails_at("act", "return {'error': 'out of fuel'}", "it gave up: out of fuel");
    assert_fails_at("stop", "import atexit; atexit.register(os._exit, 4)", "after `stop`, it exited with status 4");
}

#[test]
fn one_that_dies_under_a_blocked_2apl_agent() {
    let files =
        [("m.mas2j", "MAS m { environment: my.World  agents: ann ann.2apl; }"), ("ann.2apl", "Plans: @World(a(), _)")];
    assert_fails(&world("if kind == 'act': sys.exit(3)", &files), "", WORLD, "at `act`, it exited");
}

#[test]
fn one_that_stalls() {
    let folder = world("pass", &AGENT);
    assert_fails(&folder, "--env-timeout 0.2", "World=sleep 1000", "at `hello`, it was silent for 0.2 s");
    assert_fails(&folder, "", "World=sh -c 'exec sleep 1000 >&-'", "it closed its standard output");
}

#[test]
fn one_that_floods() {
    assert_fails(&world("pass", &AGENT), "", "World=yes", "wrote `y`, which is not a JSON object");
    assert_fails(&world("pass", &AGENT), "", "World=cat /dev/zero", "a line of more than 16 MiB");
    assert_fails_at("act", "print(json.dumps({'id': r['id']}))", "lacks the request's `id`");
    assert_fails_at("stop", "print(json.dumps({'id': r['id']}))", "a line that nothing had asked for");
}

#[test]
fn one_that_sends_nonsense() {
    for (kind, reply, cause) in [
        ("hello", "{'protocol': 2}", "needs `protocol` to be 1"),
        ("hello", "{'protocol': 1, 'actions': ['plain']}", "`plain`, which is not of the form"),
        ("hello", "{'protocol': 1, 'actions': ['a.b', 'a.b']}", "has been offered already"),
        ("update", "{'result': 1}", "this reply has no field `result`"),
        ("update", "{'wake_at': -1}", "invalid value"),
        ("act", "{'result': {'nmae': 'a'}}", "is not a term"),
        ("act", "{'result': {'postfix': [{'name': 'f', 'arity': 2}]}}", "is not a term"),
        ("act", "{'result': 1, 'failure': 'no'}", "both a success and a failure"),
        ("act", "{'percepts': [{'add': [{'variable': 0}]}]}", "has a variable"),
        ("act", "{'picture': {'width': 0, 'height': 1}}", "has no cells"),
    ] {
        assert_fails_at(kind, &format!("return {reply}"), cause);
    }
    assert_fails_at("act", "os.write(1, b'\\xff\\n')", "not a JSON object");
    assert_fails_at("act", "print('{\"state\":' + '[' * 100000)", "recursion limit");
}

#[test]
fn a_fault_of_a_library_ends_the_run_though_the_agent_handles_it() {
    let body = "if kind == 'hello': return {'protocol': 1, 'actions': ['my.act']}
        if kind == 'call': return {'answers': [[1, 2]]}";
    let files = [("m.mas2j", "MAS m { agents: ann; }"), ("ann.asl", "!go. +!go <- my.act(_). -!go <- !go.")];
    assert_fails(&world(body, &files), "", WORLD, "at `call`, it gave an answer of length 2, and not 1");
}

#[test]
fn nothing_is_left_behind_however_conatus_ends() {
    let cases = [("INT", "pass", Some(0)), ("INT", "time.sleep(1000)", Some(1)), ("KILL", "time.sleep(1000)", None)];
    for (signal, deed, status) in cases {
        let ready = format!("if kind == 'act' and r['id'] < 9: print('ready', file=sys.stderr); {deed}");
        let folder = world(&format!("{GRANDCHILD}\n{ready}"), &AGENT);
        let mut conatus = command(&folder, "run m.mas2j --dump d.json --env-timeout 1000", WORLD).spawn().unwrap();
        let (mut errors, mut text) = (BufReader::new(conatus.stderr.take().unwrap()), String::new());
        errors.read_line(&mut text).unwrap();
        assert_eq!(text, "ready\n");
        let kill = format!("kill -s {signal} {}", conatus.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        errors.read_to_string(&mut text).unwrap();
        assert_eq!(conatus.wait().unwrap().code(), status, "{text}");
        assert!(status.is_none() || folder.json("d.json")["format"] == 1);
    }
}
