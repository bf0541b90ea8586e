//! Small AgentSpeak programs, in the tables under `tests/cases/agentspeak-tables`.
//!
//! `== name` opens a program for the agent `main`, `-- name` opens that of another agent, and a line that starts with
//! `> ` has lines of output, with ` | ` between them. They are `main`'s unless they name `bob`.
//! The output is Jason 3.3.2's, except in `differences.txt` and `misuse.txt`.

use std::fs;

use crate::support::{Folder, in_project};

#[test]
fn beliefs() {
    run_table("beliefs.txt");
}

#[test]
fn scheduling() {
    run_table("scheduling.txt");
}

#[test]
fn failure() {
    run_table("failure.txt");
}

#[test]
fn messages() {
    run_table("messages.txt");
}

#[test]
fn differences() {
    run_table("differences.txt");
}

#[test]
fn misuse() {
    run_table("misuse.txt");
}

fn run_table(name: &str) {
    let table = format!("\n{}", fs::read_to_string(in_project("tests/cases/agentspeak-tables").join(name)).unwrap());
    let entries: Vec<_> = table.split("\n== ").skip(1).map(|entry| entry.split_once('\n').unwrap()).collect();
    assert!(!entries.is_empty());
    let fault = |(name, entry): &(&str, &str)| Some(format!("{name}: {}", run(entry).err()?));
    let faults: Vec<_> = entries.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn run(entry: &str) -> Result<(), String> {
    let (sources, output) = entry.split_once("\n> ").ok_or("it has no output")?;
    let sources = format!("main\n{sources}");
    let agents: Vec<_> = sources.split("\n-- ").map(|agent| agent.split_once('\n').unwrap()).collect();
    let names: String = agents.iter().map(|(name, _)| format!("{name}; ")).collect();
    let named = |line: &str| if line.starts_with("[bob] ") { format!("{line}\n") } else { format!("[main] {line}\n") };
    let expected: String = output.trim_end().split("\n> ").flat_map(|lines| lines.split(" | ")).map(named).collect();
    let folder =
        Folder::with(&[("main.mas2j", &format!("MAS table {{ agents: {names}}}")), ("expected.txt", &expected)]);
    for (name, source) in agents {
        fs::write(folder.path(&format!("{name}.asl")), source).unwrap();
    }
    crate::cases::run(&folder.path(""))
}
