//! Programs of one agent, from their text to what they print.

#![cfg(test)]

mod errors;
mod expansion;
mod robustness;
mod semantics;

use std::sync::Arc;

use conatus_kr_prolog::Symbol;
use conatus_mas::{Round, Settings, System};
use conatus_mst::{Agent, Program};
use conatus_source::{Diagnostic, FileId, Limits};

#[derive(Debug, PartialEq)]
struct Run {
    lines: Vec<String>,
    beliefs: Vec<String>,
    /// The code and the message of each.
    diagnostics: Vec<String>,
    is_idle: bool,
}

fn load(text: &str, limits: &Limits) -> Result<Program, Vec<Diagnostic>> {
    Program::load(text, FileId::default(), limits, false).map(|(program, _)| program)
}

fn expand(text: &str) -> String {
    load(text, &Limits::default()).unwrap().expansion()
}

/// Every run is made twice, as it must be the same when the solver does all the work.
fn run_with(text: &str, seed: u64, rounds: u64, limits: Limits) -> Run {
    let [quick, plain] = [false, true].map(|exhaustive| {
        let program = Program::load(text, FileId::default(), &limits, exhaustive).unwrap().0;
        run_program(program, seed, rounds, Settings { limits, exhaustive, ..Settings::default() })
    });
    assert_eq!(quick, plain, "{text}");
    quick
}

fn run_program(program: Program, seed: u64, rounds: u64, settings: Settings) -> Run {
    let (mut system, name) = (System::new(settings), Symbol::new("main"));
    system.add_agent(Box::new(Agent::new(name, name, Arc::new(program), Arc::default(), seed)));
    system.start();
    let is_idle = (0..rounds).any(|_| system.round() != Round::Ran);
    Run {
        lines: system.output().lines().map(|line| line.trim_start_matches("[main] ").to_owned()).collect(),
        beliefs: system.owner(name).unwrap().state().beliefs,
        diagnostics: system.diagnostics().iter().map(|it| format!("{}: {}", it.code, it.message)).collect(),
        is_idle,
    }
}
