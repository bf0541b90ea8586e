//! Agents and modules as text.

use anyhow::{Context, Error, ensure};
use conatus_kr_prolog::Symbol;
use conatus_mas::{Attitude, ModuleState, ModuleView};
use conatus_source::excerpt;

use crate::System;
use crate::insight::{self, Line};

/// A few screens. A system may have a million agents.
const LONGEST_LIST: usize = 200;

pub(super) fn agents(system: &System) -> String {
    list(system.inner.agents().map(|agent| agent.name().to_string()), "")
}

/// The tree of the agent that holds an instance, and then the instances that no agent holds.
pub(super) fn modules(system: &System, instance: &str) -> String {
    let row = |module: &ModuleState| match (&module.parent, module.link) {
        (Some(parent), Some(link)) => format!("{} ({}), {link} by {parent}", module.name, module.specification),
        _ => format!("{} ({})", module.name, module.specification),
    };
    let held = system.inner.owner(Symbol::new(instance));
    let mut text = held.map_or(String::new(), |agent| {
        format!("{}\n{}", agent.name(), list(agent.state().modules.iter().map(row), "  "))
    });
    let inactive = system.programs.inactive_instances(&system.inner);
    if !inactive.is_empty() {
        text += &format!("Inactive:\n{}", list(inactive.iter().map(row), "  "));
    }
    text
}

pub(super) fn instance(system: &System, name: &str) -> anyhow::Result<String> {
    if let Some(view) = view(system, name) {
        return Ok(active(system, &view));
    }
    let module = inactive(system, name).with_context(|| system.unknown(name))?;
    let heading = format!("{name} ({}) is inactive.\n", module.specification);
    Ok(heading + &sections([module.beliefs, module.goals, module.plans]))
}

/// How many beliefs and goals of its own an instance has.
pub(super) fn holdings(system: &System, name: &str) -> Option<(usize, usize)> {
    let own = |attitudes: &[Attitude]| attitudes.iter().filter(|attitude| attitude.from.is_none()).count();
    let active = view(system, name).map(|view| (own(&view.beliefs) + view.unlisted_beliefs, own(&view.goals)));
    active.or_else(|| inactive(system, name).map(|module| (module.beliefs.len(), module.goals.len())))
}

pub(super) fn proof(system: &System, name: &str, query: &str) -> anyhow::Result<Vec<Line>> {
    let lines = insight::proof(system, name, query).map_err(Error::msg)?;
    ensure!(!lines.is_empty(), "{name} does not believe `{}`", excerpt(query));
    Ok(lines)
}

fn view(system: &System, name: &str) -> Option<ModuleView> {
    let name = Symbol::new(name);
    system.inner.owner(name)?.view(&mut system.inner.lens()).into_iter().find(|view| view.name == name)
}

fn inactive(system: &System, name: &str) -> Option<ModuleState> {
    system.programs.inactive_instances(&system.inner).into_iter().find(|module| module.name == name)
}

fn active(system: &System, view: &ModuleView) -> String {
    let attitude = |attitude: &Attitude| match attitude.from {
        Some(exporter) if attitude.on_demand => format!("{}  (from {exporter}, on demand)", attitude.text),
        Some(exporter) => format!("{}  (from {exporter})", attitude.text),
        None => attitude.text.clone(),
    };
    let mut beliefs: Vec<_> = view.beliefs.iter().map(attitude).collect();
    beliefs.extend((view.unlisted_beliefs > 0).then(|| format!("... and {} more of its own", view.unlisted_beliefs)));
    let sources = system.programs.sources();
    let plans = view.plans.iter().map(|plan| {
        let place = plan.step.map(|step| format!("  ({})", sources.location(step)));
        let purpose = plan.purpose.as_ref().map(|goal| format!("\n    for `{goal}`"));
        let waiting = plan.waiting.as_ref().map(|reason| format!("\n    {reason}"));
        [Some(plan.text.clone()), place, purpose, waiting].into_iter().flatten().collect()
    });
    sections([beliefs, view.goals.iter().map(attitude).collect(), plans.collect()])
}

fn sections(contents: [Vec<String>; 3]) -> String {
    let mut text = String::new();
    for (heading, rows) in ["Beliefs", "Goals", "Plans"].into_iter().zip(contents) {
        text += &format!("{heading}:{}\n", if rows.is_empty() { " none" } else { "" });
        text.extend(rows.iter().map(|row| format!("  {row}\n")));
    }
    text
}

fn list(mut rows: impl ExactSizeIterator<Item = String>, indent: &str) -> String {
    let text: String = rows.by_ref().take(LONGEST_LIST).map(|row| format!("{indent}{row}\n")).collect();
    if rows.len() == 0 { text } else { format!("{text}{indent}... and {} more\n", rows.len()) }
}
