//! The one way in which tests run programs.
//!
//! A test's text is the specification `main`, then further files, each after a line `--- name`. Unless one of them is
//! `system.mas`, the system is the agent `main` in a blockworld.

use conatus::{Ending, LoadError, Options, System};

use crate::configuration::Configuration;

const MOST_ROUNDS: u64 = 2_000;

pub struct Run {
    system: System,
    /// The same run without skipping, and on threads. Neither may differ in any round.
    shadows: [System; 2],
    lines: Vec<(u64, String)>,
    diagnostics: Vec<String>,
}

/// The program ends without diagnostics, having printed these lines.
#[track_caller]
pub fn prints(text: &str, expected: &str) -> Configuration {
    let run = Run::new(text).finished();
    assert_eq!((run.output().as_str(), run.diagnostics().as_str()), (expected, ""), "\n{}", run.now());
    run.now()
}

/// Like [`prints`], with the number of its round before each line.
#[track_caller]
pub fn prints_in_rounds(text: &str, expected: &str) -> Configuration {
    let run = Run::new(text).finished();
    assert_eq!((run.timeline().as_str(), run.diagnostics().as_str()), (expected, ""), "\n{}", run.now());
    run.now()
}

/// The program prints nothing, and ends with these plans left in `main`.
#[track_caller]
pub fn waits(text: &str, plans: &str) -> Configuration {
    let configuration = prints(text, "");
    assert_eq!(configuration.plans("main"), plans, "\n{configuration}");
    configuration
}

/// The program prints nothing, and `main` gets to the end of all its plans.
#[track_caller]
pub fn completes(text: &str) -> Configuration {
    waits(text, "")
}

pub fn load(text: &str, options: &Options) -> Result<System, LoadError> {
    let mut files = vec![("main.2apl".to_owned(), String::new())];
    for line in text.lines().map(str::trim) {
        match (line.strip_prefix("--- "), files.last_mut()) {
            (Some(name), _) if name.contains('.') => files.push((name.into(), String::new())),
            (Some(name), _) => files.push((format!("{name}.2apl"), String::new())),
            (None, file) => file.into_iter().for_each(|(_, text)| text.extend([line, "\n"])),
        }
    }
    if files.iter().all(|(name, _)| name != "system.mas") {
        files.push(("system.mas".into(), "main : main @blockworld".into()));
    }
    System::from_texts("system.mas", files, options)
}

impl Run {
    #[track_caller]
    pub fn new(text: &str) -> Run {
        Run::with(text, Options::new())
    }

    #[track_caller]
    pub fn with(text: &str, options: Options) -> Run {
        let options = options.max_cycles(MOST_ROUNDS);
        let variants = [options.clone(), options.clone().exhaustive(true), options.threads(2).always_parallel(true)];
        let [system, exhaustive, parallel] =
            variants.map(|options| load(text, &options).unwrap_or_else(|error| panic!("{error}")));
        Run { system, shadows: [exhaustive, parallel], lines: Vec::new(), diagnostics: Vec::new() }
    }

    #[track_caller]
    pub fn finished(mut self) -> Run {
        self.finish();
        self
    }

    #[track_caller]
    pub fn finish(&mut self) -> Configuration {
        assert_eq!(std::iter::repeat_with(|| self.step()).flatten().next(), Some(Ending::Idle), "\n{}", self.now());
        self.now()
    }

    #[track_caller]
    pub fn after_round(&mut self, round: u64) -> Configuration {
        while self.rounds() < round {
            assert_eq!(self.step(), None, "the run ended before round {round}\n{}", self.now());
        }
        assert_eq!(self.rounds(), round);
        self.now()
    }

    #[track_caller]
    pub fn transition(&mut self, round: u64) -> String {
        let (before, printed) = (self.after_round(round - 1), self.lines.len());
        let after = self.after_round(round);
        let output: String = self.lines[printed..].iter().map(|(_, line)| format!("prints {line}\n")).collect();
        format!("{before}------ round {round} ------\n{output}{after}")
    }

    pub fn now(&self) -> Configuration {
        Configuration::of(&self.system)
    }

    pub fn rounds(&self) -> u64 {
        self.system.cycles()
    }

    pub fn has_failed(&self) -> bool {
        self.system.has_failed()
    }

    /// The lines so far, joined by `; `. Those of `main` have no prefix.
    pub fn output(&self) -> String {
        self.lines.iter().map(|(_, line)| line.as_str()).collect::<Vec<_>>().join("; ")
    }

    pub fn timeline(&self) -> String {
        self.lines.iter().map(|(round, line)| format!("{round} {line}")).collect::<Vec<_>>().join("; ")
    }

    /// The severity and code of each diagnostic so far.
    pub fn diagnostics(&self) -> String {
        self.diagnostics.join("; ")
    }

    fn step(&mut self) -> Option<Ending> {
        let (ending, output) = (self.system.step(), self.system.take_output());
        let (round, expected) = (self.rounds(), (ending, output.clone(), self.now().to_string()));
        for (shadow, how) in self.shadows.iter_mut().zip(["without skipping", "on threads"]) {
            let found = (shadow.step(), shadow.take_output(), Configuration::of(shadow).to_string());
            assert_eq!(found, expected, "round {round} differs {how}");
        }
        self.lines.extend(output.lines().map(|line| (round, line.strip_prefix("[main] ").unwrap_or(line).into())));
        for diagnostic in self.system.take_diagnostics() {
            let severity = if diagnostic.is_error() { "error" } else { "warning" };
            self.diagnostics.push(format!("{severity} {}", diagnostic.code()));
        }
        ending
    }
}
