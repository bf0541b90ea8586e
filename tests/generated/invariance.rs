//! Skipping, indexing, threads, tracing and going back never change a run.

use conatus::{Options, Semantics, System};

use crate::campaign::{Failure, check_seed, dump, load, require_equal, seeds};
use crate::generator::Language;

const SEEDS: u64 = 30;
const ROUNDS: u64 = 25;
/// Some programs multiply their plans in every round. Such a run is interrupted once it has printed this many bytes.
pub const MOST_OUTPUT: usize = 10_000;

/// Texts that show that the runs get to the difficult places.
const LANDMARKS: [&str; 6] =
    ["error[", "all agents are idle", "max-cycles was reached", "\"executed\"", "[[default,", "Still waiting"];

#[test]
fn speed_changes_nothing() {
    let mut unseen = LANDMARKS.to_vec();
    for seed in seeds(SEEDS) {
        let transcript =
            check_seed(seed, Language::Whole, |program| compare(&|options| load(program, options), &options(seed)));
        unseen.retain(|landmark| !transcript.contains(landmark));
    }
    assert!(unseen.is_empty() || seeds(SEEDS).count() < SEEDS as usize, "no run shows {unseen:?}");
}

pub fn options(seed: u64) -> Options {
    let semantics = if seed.is_multiple_of(3) { Semantics::Platform } else { Semantics::Thesis };
    let options = Options::new().seed(seed).semantics(semantics).max_cycles(ROUNDS);
    let options = options.limit("atomic-steps", 40).limit("inferences", 2_000).limit("instances", 30);
    let parameters = [("gridWidth", "4"), ("gridHeight", "3"), ("bombs", "6")];
    parameters.into_iter().fold(options, |options, (key, value)| options.parameter("blockworld", key, value))
}

pub fn compare(load: &dyn Fn(&Options) -> Result<System, Failure>, options: &Options) -> Result<String, Failure> {
    let (expected, trace) = transcript(load(&options.clone().exhaustive(true).trace(true))?, false)?;
    for (threads, traced) in [(1, false), (2, true), (8, false)] {
        let options = options.clone().threads(threads).always_parallel(threads > 1).trace(traced);
        let (actual, actual_trace) = transcript(load(&options)?, traced)?;
        require_equal(&format!("{threads} threads against the exhaustive run"), &expected, &actual)?;
        require_equal(&format!("the trace on {threads} threads"), if traced { &trace } else { "" }, &actual_trace)?;
    }
    Ok(expected)
}

/// All that a user can see of a run, and its trace.
fn transcript(mut system: System, detours: bool) -> Result<(String, String), Failure> {
    let mut trace = String::new();
    let (mut transcript, mut printed) = (String::new(), 0);
    loop {
        if detours && system.cycles() % 6 == 2 {
            system.make_detour(2);
        }
        let (ending, output) = (system.step(), system.take_output());
        printed += output.len();
        trace += &system.take_transitions();
        transcript += &format!("round {}\n{output}", system.cycles());
        transcript.extend(system.take_diagnostics().iter().map(|diagnostic| format!("{diagnostic}\n")));
        if ending.is_some() || printed > MOST_OUTPUT {
            return Ok((transcript + &system.summary() + &dump(&system), trace));
        }
    }
}
