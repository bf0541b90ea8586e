//! Runs a check on many seeds, and reports the first failure as a small program.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use conatus::{LoadError, Options, System};

use crate::generator::{Language, generate};
use crate::shrink::shrink;
use crate::text::SYSTEM_FILE;
use crate::tree::Program;

#[derive(Debug)]
pub enum Failure {
    Load(LoadError),
    Difference(String),
    Panic,
}

/// The seeds from 0 to `count`, unless `CONATUS_SEEDS` gives others as `FROM..TO`.
pub fn seeds(count: u64) -> Range<u64> {
    let Ok(text) = std::env::var("CONATUS_SEEDS") else { return 0..count };
    let range = text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.filter(|range| !range.is_empty()).expect("CONATUS_SEEDS should look like 0..10000")
}

/// What the check gives for the program of this seed.
pub fn check_seed<T>(seed: u64, language: Language, check: impl Fn(&Program) -> Result<T, Failure>) -> T {
    let attempt = |program: &Program| catch_unwind(AssertUnwindSafe(|| check(program))).unwrap_or(Err(Failure::Panic));
    let program = generate(seed, language);
    attempt(&program).unwrap_or_else(|first| {
        let is_alike = |failure| std::mem::discriminant(&failure) == std::mem::discriminant(&first);
        let small = shrink(program, |candidate| attempt(candidate).err().is_some_and(is_alike));
        match attempt(&small).err().unwrap_or(first) {
            Failure::Load(error) => panic!("seed {seed} does not load\n{small}{error}"),
            Failure::Difference(difference) => panic!("seed {seed} differs\n{small}{difference}"),
            Failure::Panic => panic!("seed {seed} panics\n{small}"),
        }
    })
}

pub fn load(program: &Program, options: &Options) -> Result<System, Failure> {
    System::from_texts(SYSTEM_FILE, program.files(), options).map_err(Failure::Load)
}

pub fn dump(system: &System) -> String {
    let mut bytes = Vec::new();
    system.write_dump(&mut bytes).expect("a vector takes any bytes");
    String::from_utf8(bytes).expect("a dump is text")
}

/// Shows the first lines in which the texts differ.
pub fn require_equal(what: &str, expected: &str, actual: &str) -> Result<(), Failure> {
    if expected == actual {
        return Ok(());
    }
    let common = expected.lines().zip(actual.lines()).take_while(|(expected, actual)| expected == actual).count();
    let from_there = |text: &str| text.lines().skip(common).take(3).collect::<Vec<_>>().join("\n          ");
    Err(Failure::Difference(format!("{what}\nexpected: {}\n  actual: {}", from_there(expected), from_there(actual))))
}
