//! Builds programs from their sections, and runs them in three ways that must agree.

use std::sync::Arc;

use conatus_kr_prolog::Symbol;
use conatus_mas::{AgentState, Environment, Round, Settings, System};
use conatus_source::{FileId, Limits};

#[derive(Clone, Copy, Default)]
pub struct Source<'a> {
    pub beliefs: &'a str,
    pub goals: &'a str,
    pub capabilities: &'a str,
    pub plans: &'a str,
    pub goal_rules: &'a str,
    pub revision_rules: &'a str,
}

/// A [`Source`] whose other sections are empty.
#[macro_export]
macro_rules! source {
    ($($section:ident: $text:expr),* $(,)?) => {
        $crate::harness::Source { $($section: $text,)* ..Default::default() }
    };
}

#[derive(Debug, PartialEq)]
pub struct Run {
    /// The printed lines without their speakers, joined by spaces.
    pub said: String,
    pub diagnostics: Vec<String>,
    pub states: Vec<AgentState>,
    pub rounds: u64,
}

impl Source<'_> {
    pub fn text(self) -> String {
        let Source { beliefs, goals, capabilities, plans, goal_rules, revision_rules } = self;
        format!(
            "Name: Test\nBelief Base: say(X) :- write(X), nl(). {beliefs}\nGoal Base: {goals}\n\
             Capability Base: {{true}} add(F) {{F}} {{true}} remove(F) {{not F}} {capabilities}\nPlan Base: {plans}\n\
             Goal Planning Rule Base: {goal_rules}\nPlan Revision Rule Base: {revision_rules}\n"
        )
    }

    pub fn run(self) -> Run {
        run(&[self], None)
    }
}

impl Run {
    /// Those of the first agent.
    pub fn facts(&self) -> Vec<&str> {
        self.states[0].beliefs.iter().map(String::as_str).filter(|belief| !belief.contains(":-")).collect()
    }
}

/// The agents are `a1`, `a2` and so on.
pub fn run(sources: &[Source<'_>], world: Option<&dyn Environment>) -> Run {
    let texts: Vec<_> = sources.iter().map(|source| source.text()).collect();
    let plain = run_texts(&texts, world, small()).unwrap();
    assert_eq!(plain, run_texts(&texts, world, Settings { exhaustive: true, tracing: true, ..small() }).unwrap());
    assert_eq!(plain, run_texts(&texts, world, Settings { threads: 2, always_parallel: true, ..small() }).unwrap());
    plain
}

pub fn small() -> Settings {
    let limits =
        Limits { inferences: 5_000, plan_length: 500, repair_growth: 40, term_size: 5_000, ..Limits::default() };
    Settings { limits, ..Settings::default() }
}

pub fn run_texts(texts: &[String], world: Option<&dyn Environment>, settings: Settings) -> Result<Run, String> {
    let mut system = System::new(settings);
    let environments: Arc<[Symbol]> = world.map(|_| Symbol::new("world")).into_iter().collect();
    if let Some(world) = world {
        system.add_environment(environments[0], world.snapshot().unwrap());
    }
    for (text, number) in texts.iter().zip(1..) {
        let parsed = conatus_triple_apl::parse(text, FileId(0), &settings.limits, settings.exhaustive);
        let (program, name) = (parsed.map_err(|errors| format!("{errors:?}"))?.0, Symbol::new("a").numbered(number));
        system.add_agent(conatus_triple_apl::agent(program.into(), name, environments.clone(), 0));
    }
    system.start();
    while system.progress().rounds < 200 && system.round() == Round::Ran {}
    system.finish();
    Ok(Run {
        said: system.output().lines().map(|line| line.split_once("] ").unwrap().1).collect::<Vec<_>>().join(" "),
        diagnostics: system.diagnostics().iter().map(|it| format!("{}: {}", it.code, it.message)).collect(),
        states: system.agents().map(|agent| agent.state()).collect(),
        rounds: system.progress().rounds,
    })
}
