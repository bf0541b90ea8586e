//! The closing summary of a run.

use conatus_kr_prolog::Symbol;
use conatus_mas::Waiting;
use conatus_source::{Sources, printable};

use crate::{Ending, System};

/// About a screen. The agents after those that fill it are not even asked.
const MOST_LINES: usize = 20;
/// So that one agent cannot crowd out the others.
const MOST_PER_AGENT: usize = 8;

pub(crate) fn of(system: &System) -> String {
    let rounds = counted(system.cycles(), "round");
    let mut lines = vec![match system.ending {
        Some(Ending::Idle) => format!("The run ended after {rounds}: all agents are idle."),
        Some(Ending::Stopped) => match system.inner.environments().find(|(_, environment)| environment.is_finished()) {
            Some((name, _)) => format!("The run ended after {rounds}: {name} stopped it."),
            None if system.inner.stop_status().is_none() => format!("The run was stopped after {rounds}."),
            None => format!("The run ended after {rounds}: a program stopped it."),
        },
        Some(Ending::MaxCycles) => format!("The run ended after {rounds}: max-cycles was reached."),
        None => format!("The run was interrupted after {rounds}."),
    }];
    if system.has_failed() {
        lines.push("An error struck that nothing handled.".into());
    }
    let waiting = waiting(system);
    if !waiting.is_empty() {
        lines.push("Still waiting:".into());
        lines.extend(waiting);
    }
    lines.iter().map(|line| format!("{}\n", printable(line))).collect()
}

fn waiting(system: &System) -> Vec<String> {
    let (sources, mut lines) = (system.programs.sources(), Vec::new());
    let mut agents = system.inner.agents();
    while let Some(agent) = agents.next() {
        let waiting = agent.waiting();
        if lines.len() >= MOST_LINES && !waiting.is_empty() {
            let rest = counted(agents.len() as u64 + 1, "agent");
            lines.push(format!("  ... and more, among the last {rest}; the dump has every plan"));
            break;
        }
        // To name one more entry takes no more room than to count it.
        let shown = if waiting.len() > MOST_PER_AGENT + 1 { MOST_PER_AGENT } else { waiting.len() };
        lines.extend(waiting[..shown].iter().map(|waiting| line(agent.name(), waiting, &sources)));
        if shown < waiting.len() {
            lines.push(format!("  ... and {} more in {}", waiting.len() - shown, agent.name()));
        }
    }
    lines
}

fn line(agent: Symbol, Waiting { module, span, text }: &Waiting, sources: &Sources) -> String {
    let module = module.map(|module| format!(" in {module}")).unwrap_or_default();
    let place = span.map(|span| format!(" at {}", sources.location(span))).unwrap_or_default();
    format!("  {agent}{module}{place}: {text}")
}

pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
