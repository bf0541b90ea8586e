//! `conatus run`.

use std::fs;
use std::io::{BufRead, BufReader};

use serde_json::Value;

use crate::support::{Folder, Outcome, assert_has, in_project};

const CHATTER: &str = "PG-rules: <- true | print(again)";

fn program(text: &str) -> Folder {
    Folder::with(&[("a.2apl", text)])
}

#[test]
fn standard_output_holds_only_what_agents_print() {
    let outcome = program("Plans: send(nobody, inform, x); print(hello)").conatus("run a.2apl");
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(0), "[a] hello\n"));
    assert_has(&outcome.errors, "warning[unknown-receiver]");
    assert!(outcome.errors.ends_with("The run ended after 2 rounds: all agents are idle.\n"));
    assert!(!outcome.errors.contains('\x1b'));
}

#[test]
fn nothing_runs_if_any_program_fails_to_load() {
    let folder = Folder::with(&[("m.mas", "a : a  b : b"), ("a.2apl", "Plans: print(ran)"), ("b.2apl", "Plans: (")]);
    let outcome = folder.conatus("run m.mas --dump out.json");
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(1), ""));
    assert_has(&outcome.errors, "b.2apl:1:");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn an_unrepaired_error_gives_status_1_and_the_rest_goes_on() {
    let outcome = program("Beliefs: p :- p.\nPlans: B(p), skip; print(on)").conatus("run a.2apl --limit inferences=99");
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(1), "[a] on\n"));
    assert_has(&outcome.errors, "more than 99 inferences");
}

#[test]
fn a_wrong_command_line_gives_status_2_before_anything_runs() {
    let folder = program("Plans: print(ran); @blockworld(getWorldSize(), _)");
    for (flags, message) in [
        ("--seed minus", "--seed"),
        ("--threads 0", "--threads"),
        ("--semantics java", "thesis, platform"),
        ("--limit inference=5", "did you mean `inferences`?"),
        ("--limit nesting=0", "above 0"),
        ("--set bombs=3", "write ENV.KEY=VALUE"),
        ("--set blokworld.bombs=3", "did you mean `blockworld`?"),
        ("--set blockworld.bomb=3", "did you mean `bombs`?"),
        ("--set blockworld.bombs=many", "`bombs` is `many`"),
        ("--dump absent/out.json", "cannot write the dump to `absent/out.json`"),
        ("--dump .", "it is a folder"),
    ] {
        let outcome = folder.conatus(&format!("run a.2apl {flags}"));
        assert_eq!((outcome.status, outcome.output.as_str()), (Some(2), ""), "{flags}");
        assert_has(&outcome.errors, message);
    }
}

#[test]
fn a_file_of_no_known_language_is_named_with_the_cause() {
    let folder = Folder::with(&[("a.2apl.txt", "Plans: skip"), ("a", "Plans: skip"), ("A.2APL", "Plans: print(ran)")]);
    assert_has(&folder.conatus("run a.2apl.txt").errors, "rename the file to `a.2apl`");
    assert_has(&folder.conatus("run a").errors, "has no suffix");
    assert_has(&folder.conatus("run .").errors, "it is a folder");
    assert_eq!(folder.conatus("run a").status, Some(1));
    assert_eq!(folder.conatus("run A.2APL").output, "[A] ran\n");
}

#[test]
fn max_cycles_counts_rounds() {
    let folder = program(CHATTER);
    for cycles in [0, 3, 20_000] {
        let outcome = folder.conatus(&format!("run a.2apl --max-cycles {cycles} --dump out.json"));
        assert_eq!((outcome.status, outcome.output), (Some(0), "[a] again\n".repeat(cycles)));
        assert_eq!(folder.json("out.json")["cycles"], cycles);
        assert_eq!(folder.json("out.json")["ended"], "max-cycles");
    }
}

#[test]
fn the_summary_names_waiting_plans_and_is_cut_short() {
    let folder = Folder::with(&[("m.mas", "w : a 500"), ("a.2apl", "Plans:\n  skip;\n  B(ready)")]);
    let outcome = folder.conatus("run m.mas");
    assert_eq!(outcome.status, Some(0));
    assert_has(&outcome.errors, "Still waiting:\n  w1 at a.2apl:3:3: waits at `B(ready)`");
    assert_has(&outcome.errors, "and more, among the last 480 agents");
    let crowded = program(&format!("Plans: {}", ["B(ready)"; 30].join(", "))).conatus("run a.2apl");
    assert!(crowded.errors.ends_with("  ... and 22 more in a\n"));
}

#[test]
fn the_semantics_can_be_chosen() {
    let folder = Folder::with(&[("a.2apl", "Plans: create(b, m); include(m)"), ("b.2apl", "Plans: print(here)")]);
    assert_eq!(folder.conatus("run a.2apl").output, "[a] here\n");
    assert_eq!(folder.conatus("run a.2apl --semantics platform").output, "[a.m] here\n");
}

#[test]
fn fast_skips_the_wait_and_prints_the_same() {
    let timed = |seconds| {
        let step = format!("@blockworld(north(), _, {seconds})");
        program(&format!("Plans: {step}\nPR-rules: {step} <- true | print(gave_up)"))
    };
    let slow = timed(1).conatus("run a.2apl");
    assert_eq!(slow.output, "[a] gave_up\n");
    assert_eq!(timed(1_000_000).conatus("run a.2apl --fast"), slow);
}

#[test]
fn the_same_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let folder = Folder::with(&[]);
    let run = |flags: &str| {
        let mut command = folder.command(&format!("run --dump out.json --set blockworld.bombs=3 {flags}"));
        let outcome = Outcome::from(command.arg(in_project("examples/bomb-disposal/bombs.mas")).output().unwrap());
        (outcome, folder.read("out.json"))
    };
    let first = run("--seed 5 --threads 1");
    assert_eq!(folder.json("out.json")["environments"]["blockworld"]["disposed"], 3);
    assert_eq!(run("--seed 5 --threads 4"), first);
    assert_ne!(run("--seed 6").0.output, first.0.output);
}

#[test]
fn stats_count_the_attempts_at_each_place_and_leave_the_run_alone() {
    let folder = Folder::with(&[("m.mas", "w : a 3"), ("a.2apl", "Plans:\n  print(once);\n  send(w1, inform, x)")]);
    let plain = folder.conatus("run m.mas");
    for threads in [1, 2] {
        let outcome = folder.conatus(&format!("run m.mas --stats --threads {threads}"));
        assert_eq!((outcome.status, &outcome.output), (Some(0), &plain.output));
        let table = outcome.errors.strip_prefix(&plain.errors).unwrap();
        assert_has(table, "Agents: 3. Rounds: 3. Messages between agents: 2.");
        let row = table.lines().find(|row| row.ends_with("a.2apl:2:3 step `print(once)`")).unwrap();
        assert_eq!(row.split_whitespace().nth(1), Some("3"));
    }
}

/// Whether everything in `old` is still in `new`, which may have more fields.
fn extends(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            old.iter().all(|(key, old)| new.get(key).is_some_and(|new| extends(new, old)))
        }
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| extends(new, old))
        }
        _ => new == old,
    }
}

#[test]
fn the_dump_keeps_format_1() {
    let main = r#"Include: part
        Beliefs: said('a "b"').
        Goals: rich and wise
        Plans: create(part, spare); @blockworld(enter(1, 2, teal), _); @blockworld(pickup(), _); B(ready(X)); print(X)"#;
    let system = "a : a @blockworld(bombs = [[1,2],[3,4]], stones = [[5,6]])";
    let folder = Folder::with(&[("m.mas", system), ("a.2apl", main), ("part.2apl", "Beliefs: n(1).\nGoals: n(2)")]);
    fs::write(folder.path("out.json"), "an older dump").unwrap();
    assert_eq!(folder.conatus("run m.mas --dump out.json").status, Some(0));
    let sample = serde_json::from_str(include_str!("dump-format-1.json")).unwrap();
    assert!(extends(&folder.json("out.json"), &sample), "{}", folder.read("out.json"));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 4);
}

#[test]
fn watching_without_a_terminal_is_a_plain_run() {
    let outcome = program("Plans: print(hello)").conatus("run a.2apl --watch");
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(0), "[a] hello\n"));
    assert_has(&outcome.errors, "standard error is not a terminal");
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let folder = program(CHATTER);
    let mut child = folder.command("run a.2apl --dump out.json").spawn().unwrap();
    drop((child.stdout.take(), child.stderr.take()));
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert_eq!(folder.json("out.json")["ended"], "interrupted");
}

#[cfg(unix)]
#[test]
fn ctrl_c_still_gives_the_summary_and_the_dump() {
    // One keeps busy and the other sleeps. The line that each prints must come while it does.
    for rest in ["while B(true) do skip", "@blockworld(north(), _, 1000000)"] {
        let folder = program(&format!("Plans: print(started); {rest}"));
        let mut child = folder.command("run a.2apl --dump out.json").spawn().unwrap();
        let first = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        let outcome = Outcome::from(child.wait_with_output().unwrap());
        assert_eq!((first.as_str(), outcome.status), ("[a] started", Some(0)));
        assert_has(&outcome.errors, "The run was interrupted after");
        assert_eq!(folder.json("out.json")["ended"], "interrupted");
    }
}

#[test]
fn the_readme_shows_what_its_program_prints() {
    let blocks: Vec<_> = include_str!("../../README.md").split("```\n").collect();
    let shown = blocks.iter().position(|block| block.starts_with("$ conatus run counter.2apl\n")).unwrap();
    let outcome = Folder::with(&[("counter.2apl", blocks[shown - 2])]).conatus("run counter.2apl");
    assert_eq!(format!("$ conatus run counter.2apl\n{}{}", outcome.output, outcome.errors), blocks[shown]);
}

#[test]
fn the_documented_limits_are_the_real_ones() {
    for limit in conatus_source::Limit::ALL {
        let default = conatus_source::Limits::default().get(limit);
        let row = format!("| `{}` | {default} | {} |", limit.name(), limit.unit());
        assert_has(include_str!("../../docs/command-line.md"), &row);
    }
}
