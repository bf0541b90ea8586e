//! `--env`: environments and libraries as child processes.

mod faults;
mod replay;

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Folder, Outcome, assert_has, in_project};

/// Logs each request, and answers as `answer` does. A test gives the body of that, with the request in `r`.
const SCRIPT: &str = r#"
import json, os, subprocess, sys, time
log = open("requests", "w", buffering=1)
def answer(r, kind):
BODY
for line in sys.stdin:
    log.write(line)
    r = json.loads(line)
    reply = answer(r, r["type"]) or ({"protocol": 1} if r["type"] == "hello" else {})
    print(json.dumps({"id": r["id"], **reply}), flush=True)
"#;
const PROJECT: &str = "MAS m { environment: my.World  agents: ann; }";
const WORLD: &str = "World=python3 world.py";

/// The files may replace the project.
fn world(body: &str, files: &[(&str, &str)]) -> Folder {
    let body: String = body.lines().map(|line| format!("    {}\n", line.trim())).collect();
    Folder::with(&[&[("world.py", &*SCRIPT.replace("BODY", &body)), ("m.mas2j", PROJECT)], files].concat())
}

fn command(folder: &Folder, arguments: &str, flag: &str) -> Command {
    let mut command = folder.command(arguments);
    command.args(["--env", flag]);
    command
}

fn with_flag(folder: &Folder, arguments: &str, flag: &str) -> Outcome {
    command(folder, arguments, flag).output().unwrap().into()
}

#[track_caller]
fn output(folder: &Folder, arguments: &str, flag: &str) -> String {
    let outcome = with_flag(folder, arguments, flag);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    outcome.output
}

fn requests(folder: &Folder, kind: &str) -> Vec<Value> {
    let all: Vec<Value> = folder.read("requests").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    all.into_iter().filter(|request| request["type"] == kind).collect()
}

fn example() -> Folder {
    let (folder, page) = (Folder::with(&[]), fs::read_to_string(in_project("docs/protocol.md")).unwrap());
    for name in ["corridor.py", "walk.mas2j", "walker.asl"] {
        let text = fs::read_to_string(in_project("docs/protocol").join(name)).unwrap();
        assert_has(&page, &text);
        fs::write(folder.path(name), text).unwrap();
    }
    folder
}

const CORRIDOR: &str = "Corridor=python3 corridor.py";

#[test]
fn the_example_runs_as_its_page_says() {
    let folder = example();
    let printed = output(&folder, "run walk.mas2j --dump d.json", CORRIDOR);
    assert_eq!(printed, "[walker] 2 to go\n[walker] 1 to go\n[walker] out\n");
    assert_eq!(folder.json("d.json")["environments"], json!({ "Corridor": { "walker": 2 } }));
    assert_has(&output(&folder, "run walk.mas2j --set Corridor.length=5", CORRIDOR), "5 to go");
    assert_has(&folder.conatus("run walk.mas2j").errors, "`--env demo.Corridor=COMMAND`");
}

#[test]
fn check_test_and_repl_take_the_flag() {
    let folder = example();
    assert_eq!(output(&folder, "check --strict walk.mas2j", CORRIDOR), "");
    assert_eq!(with_flag(&folder, "check walk.mas2j", "Corridor=false").status, Some(1));
    let tests = "format = 1\n[[test]]\nname = \"out\"\nsystem = \"walk.mas2j\"\nexpect = [{ prints = [\"out\"] }]\n";
    fs::write(folder.path("a.test.toml"), tests).unwrap();
    assert_has(&output(&folder, "test a.test.toml", CORRIDOR), "1 passed");
    fs::write(folder.path("script"), ":run\n").unwrap();
    let mut repl = command(&folder, "repl walk.mas2j", CORRIDOR);
    let outcome: Outcome = repl.stdin(fs::File::open(folder.path("script")).unwrap()).output().unwrap().into();
    assert_has(&outcome.output, "[walker] out");
}

#[test]
fn version_1_keeps_its_requests() {
    let body = r#"if kind == "hello": return {"protocol": 1, "actions": ["my.pair"], "functions": ["my.one"]}
        if kind == "call": return {"answers": [["a", r["arguments"][1]]]}
        if kind == "evaluate": return {"result": 1}"#;
    let files = [
        ("m.mas2j", "MAS m { environment: my.World(big, size(3))  agents: ann; }"),
        ("ann.asl", "!go. +!go <- my.pair(X, Y); wave(X, my.one(2)); rest; .kill_agent(ann)."),
    ];
    let folder = world(body, &files);
    output(&folder, "run m.mas2j --seed 7", "my.World=python3 world.py");
    assert_eq!(folder.read("requests"), include_str!("version-1.jsonl"));
}

#[test]
fn a_name_is_that_of_the_environment_or_its_jar() {
    let system = r#"<apaplmas><environment name="w" file="lib/Deep.jar"><parameter key="k" value="v"/></environment>
        <agent name="ann" file="ann.2apl"/></apaplmas>"#;
    let files = [("m.mas", system), ("ann.2apl", "Plans: { @w(add(1, 2), R); print(R) }")];
    let folder = world(r#"if kind == "act": return {"result": sum(r["action"]["arguments"])}"#, &files);
    for name in ["w", "lib/Deep.jar", "Deep.jar", "Deep"] {
        assert_eq!(output(&folder, "run m.mas", &format!("{name}=python3 world.py")), "[ann] 3\n");
        assert_eq!(requests(&folder, "start")[0]["parameters"], json!({ "k": "v" }));
    }
    assert_has(&folder.conatus("run m.mas").errors, "`--env w=COMMAND`");
}

#[test]
fn a_wrong_flag_is_status_2() {
    let folder = world("pass", &[("ann.asl", "")]);
    for (flag, message) in [(WORLD, "serves no environment"), ("w", "NAME="), ("w=", "NAME="), ("w='a", "open quote")] {
        let outcome = with_flag(&folder, "run ann.asl", flag);
        assert_eq!(outcome.status, Some(2), "{outcome:?}");
        assert_has(&outcome.errors, message);
    }
    assert_eq!(with_flag(&folder, "run m.mas2j --env-timeout 0", WORLD).status, Some(2));
}

#[test]
fn no_shell_sees_the_command_and_its_standard_error_passes_through() {
    let folder = world(r#"if kind == "start": print(sys.argv[1:], file=sys.stderr)"#, &[("ann.asl", "")]);
    let outcome = with_flag(&folder, "run m.mas2j", "World=python3 world.py 'a b' $HOME * > x");
    assert_has(&outcome.errors, "['a b', '$HOME', '*', '>', 'x']");
}

#[test]
fn terms_come_back_as_they_went() {
    let body = r#"if kind == "act": return {"result": r["action"]["arguments"][0]}"#;
    let deep = format!("{}[1, 2]{}", "f(".repeat(100), ")".repeat(100));
    let terms =
        ["'Odd name'", r#""é\n""#, "[]", "'[]'(1)", "~p(1)[a,b]", "ns::p", "0.1", "1.0715660391465826e-75", &deep];
    let steps = terms.map(|term| format!("!same({term})")).join("; ");
    let program = format!("!go. +!go <- {steps}. +!same(T) <- echo(T)[result(R)]; R == T; .print(same).");
    assert_eq!(
        output(&world(body, &[("ann.asl", &program)]), "run m.mas2j", WORLD),
        "[ann] same\n".repeat(terms.len())
    );

    let program = "Plans: { @World(echo([9007199254740993, -123456789012345678901234567890 | a]), R); print(R) }";
    let folder = world(body, &[("m.mas", "ann : ann @World"), ("ann.2apl", program)]);
    let printed = output(&folder, "run m.mas", WORLD).replace(' ', "");
    assert_eq!(printed, "[ann][9007199254740993,-123456789012345678901234567890|a]\n");
    assert_eq!(
        requests(&folder, "act")[0]["action"]["arguments"][0]["items"][0],
        json!({ "integer": "9007199254740993" })
    );
}

#[test]
fn a_world_can_refuse_wake_itself_and_stop_the_run() {
    let body = r#"if kind == "attach": return {"wake_at": 5000000, "percepts": [{"add": ["dark"]}]}
        if kind == "act": return {"failure": "too dark"}
        if r.get("time", 0) >= 5000000: return {"stop": True}
        if kind == "stop": return {"state": "over"}"#;
    let folder = world(body, &[("ann.asl", "+dark <- !go. +!go <- read. -!go[error_msg(M)] <- .print(M).")]);
    assert_has(&output(&folder, "run m.mas2j --fast --dump d.json", WORLD), "too dark");
    let dump = folder.json("d.json");
    assert_eq!((&dump["ended"], &dump["environments"]["World"]), (&json!("stopped"), &json!("over")));
}

#[test]
fn a_library_is_called_in_one_order_on_any_number_of_threads() {
    let body = r#"if kind == "hello": return {"protocol": 1, "actions": ["my.ticket"]}
        if kind == "call": return {"answers": [[r["id"]]]}"#;
    // The sum makes a round heavy enough for threads.
    let program = "!go. +!go : .count(.range(_, 1, 20000), _) & my.ticket(N) <- .print(N).";
    let folder = world(body, &[("m.mas2j", "MAS m { agents: ann #12; }"), ("ann.asl", program)]);
    let expected: String = (1..=12).map(|number| format!("[ann{number}] {}\n", number + 2)).collect();
    for threads in [1, 4] {
        assert_eq!(output(&folder, &format!("run m.mas2j --threads {threads}"), "my=python3 world.py"), expected);
    }
}
