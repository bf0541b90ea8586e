//! The programs under `tests/cases`. Each folder has a `main` file, and `expected.txt` with what its agents print.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use conatus::{Ending, Options, System};

use crate::support::{dump, in_project};

#[test]
fn base_2apl() {
    run_all("2apl-base");
}

#[test]
fn modules() {
    run_all("2apl-modules");
}

#[test]
fn agentspeak() {
    run_all("agentspeak");
}

#[test]
fn mental_state_transformers() {
    run_all("mst");
}

#[test]
fn triple_apl() {
    run_all("3apl");
}

#[test]
fn agentc() {
    run_all("agentc");
}

fn run_all(group: &str) {
    let mut cases: Vec<_> = fs::read_dir(in_project("tests/cases").join(group)).unwrap().flatten().collect();
    cases.sort_by_key(fs::DirEntry::file_name);
    assert!(!cases.is_empty());
    let fault = |case: &fs::DirEntry| Some(format!("{}: {}", case.file_name().display(), run(&case.path()).err()?));
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

pub fn run(case: &Path) -> Result<(), String> {
    let entry = ["main.mas", "main.2apl", "main.mas2j", "main.asl", "main.ac", "main.3apl", "main.mst"]
        .map(|name| case.join(name))
        .into_iter()
        .find(|path| path.exists());
    let entry = entry.ok_or("it has no main file")?;
    let outcome = |options: Options| {
        let mut system = System::load(&entry, &options.max_cycles(1_000_000)).map_err(|error| error.to_string())?;
        if system.run() == Ending::MaxCycles || system.has_failed() {
            return Err(format!("{}{:?}", system.summary(), system.take_diagnostics()));
        }
        Ok((system.take_output(), dump(&system)))
    };
    let plain = outcome(Options::new())?;
    let expected = fs::read_to_string(case.join("expected.txt")).unwrap();
    if by_agent(&plain.0) != by_agent(&expected) {
        return Err(format!("expected\n{expected}but got\n{}", plain.0));
    }
    if outcome(Options::new().exhaustive(true))? != plain {
        return Err("the run is different without skipping and indexing".into());
    }
    if outcome(Options::new().threads(2).always_parallel(true))? != plain {
        return Err("the run is different on two threads".into());
    }
    Ok(())
}

/// A case fixes the order of each agent's own lines, and neither that between agents nor the spaces after commas.
fn by_agent(text: &str) -> BTreeMap<&str, Vec<String>> {
    let (mut lines, mut agent) = (BTreeMap::<_, Vec<_>>::new(), "");
    for line in text.lines() {
        if let Some((name, rest)) = line.strip_prefix('[').and_then(|line| line.split_once(']'))
            && !name.is_empty()
            && (rest.is_empty() || rest.starts_with(' '))
        {
            agent = name;
        }
        let parts: Vec<_> = line.trim_end().split(',').map(|part| part.trim_start_matches(' ')).collect();
        lines.entry(agent).or_default().push(parts.join(","));
    }
    lines
}
