//! The standard library, through small programs.

#![allow(clippy::unwrap_used, clippy::panic)]

mod actions;
mod saving;

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};

use conatus_agentspeak::custom::Host;
use conatus_agentspeak::loader::Loader;
use conatus_agentspeak::{Runtime, Setup, library};
use conatus_mas::{Round, Settings, System};
use conatus_source::{Limits, MemoryFiles, SharedSources, Storage};

/// Runs each body as the one plan of an agent, and compares what it prints. A failure prints its error and message.
fn check(cases: &[(&str, &str)]) {
    check_within(Limits::default(), cases);
}

fn check_within(limits: Limits, cases: &[(&str, &str)]) {
    let differences = cases.iter().filter_map(|(body, expected)| {
        let printed =
            run(&format!("{PRELUDE} +!main <- {body}."), limits, Setup::default(), &Arc::new(Folder::sample()));
        (printed != *expected).then(|| format!("{body}\n  expected: {expected}\n   printed: {printed}\n"))
    });
    let differences: String = differences.collect();
    assert!(differences.is_empty(), "{differences}");
}

const PRELUDE: &str = r#"
    score(ann, 7). score(bo, 3). score(cy, 7). shop::open.
    !main.
    -!main[error(ia_failed)] <- .print(false).
    -!main[error(Error), error_msg(Message)] <- .print(Error, ": ", Message).
    +!all(Template, Formula) <- .findall(Template, Formula, All); .print(All).
    +!grow(Set) <- .set.add(Set, b).
"#;

/// What the agent `main` prints, without its name.
fn run(program: &str, limits: Limits, setup: Setup, folder: &Arc<Folder>) -> String {
    let files = folder.0.lock().unwrap().clone().with("main.asl", program);
    let loader = Loader::new(Arc::new(files), SharedSources::default(), limits);
    let runtime = Runtime::new(loader, Host::default(), folder.clone(), 0, limits);
    let (program, _) =
        runtime.loader().program_at(Path::new("main.asl")).unwrap_or_else(|errors| panic!("{program}: {errors:?}"));
    let mut system = System::new(Settings { limits, ..Settings::default() });
    system.add_agent(runtime.blueprint(&program, &setup).unwrap().agent("main".into()).unwrap());
    system.start();
    while !matches!(system.round(), Round::Idle | Round::Stopped) {}
    system.finish();
    system.output().lines().map(|line| line.trim_start_matches("[main] ")).collect::<Vec<_>>().join("\n")
}

struct Folder(Mutex<MemoryFiles>);

impl Folder {
    fn sample() -> Folder {
        Folder(Mutex::new(
            ["data/z.csv", "data/inner/c.txt", "data/a.txt"].into_iter().map(|path| (path, "x")).collect(),
        ))
    }
}

impl Storage for Folder {
    fn save(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.0.lock().unwrap().insert(path, bytes);
        Ok(())
    }
}

#[test]
fn the_reference_names_every_action_and_function() {
    let reference = include_str!("../../../../docs/agentspeak-library.md");
    let is_named = |name: &str| ['(', '[', '`'].iter().any(|after| reference.contains(&format!("`{name}{after}")));
    let missing: Vec<_> =
        library::names().chain(library::function_names()).filter(|(name, _)| !is_named(name)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
