//! The present round as the page shows it. Every list is bounded, whatever the size of the system.

use std::collections::HashSet;

use conatus_kr_prolog::Symbol;
use conatus_mas::{Agent, ModuleView};
use conatus_source::Sources;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::journal::{Entry, Log};
use super::{Timeline, instance};
use crate::insight::Letter;

const AGENTS_PER_PAGE: usize = 100;
const MOST_MODULES: usize = 200;
/// Of the transitions of a round, and of the entries of a log.
const MOST_ROWS: usize = 200;
const MOST_FIGURES: usize = 2000;
/// Of the state of an environment that has no picture.
const LONGEST_STATE: usize = 20_000;

/// What the person is looking at.
#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Focus {
    /// An agent or a module.
    instance: String,
    /// Shown in rounds in which the instance does not exist.
    agent: String,
    search: String,
    page: usize,
    /// Whether to show only the messages of that agent.
    own_messages: bool,
}

pub(super) fn of(timeline: &Timeline, focus: &Focus, status: Value) -> Value {
    if timeline.target.is_some() {
        return json!({ "status": status });
    }
    let (system, sources) = (&timeline.system, timeline.system.programs.sources());
    let owner = |name: &str| system.inner.owner(Symbol::new(name));
    let agent = owner(&focus.instance).or_else(|| owner(&focus.agent)).or_else(|| system.inner.agents().next());
    let modules = agent.map(|agent| agent.view(&mut system.inner.lens())).unwrap_or_default();
    let names: HashSet<_> = modules.iter().map(|module| module.name.to_string()).collect();
    let is_shown = |it: &Letter| !focus.own_messages || names.contains(&it.sender) || names.contains(&it.receiver);
    let environments = system.inner.environments().map(|(name, environment)| {
        let picture = environment.picture(MOST_FIGURES);
        let state = picture.is_none().then(|| format!("{:#}", environment.state()));
        let state = state.map(|state| conatus_kr_prolog::abridge(state, LONGEST_STATE));
        json!({ "name": name.to_string(), "picture": picture, "state": state })
    });
    let scene = json!({
        "entry": system.entry.display().to_string(),
        "seed": system.options.seed.to_string(),
        "files": sources.ids().map(|file| sources.path(file).display().to_string()).collect::<Value>(),
        "agents": agents(timeline, focus),
        "agent": agent.map(|agent| mind(timeline, agent, &modules, focus, &sources)),
        "environments": environments.collect::<Value>(),
        "messages": tail(&timeline.journal.letters, timeline.moment, is_shown),
        "output": tail(&timeline.journal.lines, timeline.moment, |_| true),
    });
    json!({ "status": status, "scene": scene })
}

fn agents(timeline: &Timeline, focus: &Focus) -> Value {
    let search = focus.search.trim().to_lowercase();
    let names = timeline.system.inner.agents().map(Agent::name);
    let found: Vec<_> =
        names.filter(|name| search.is_empty() || name.text().to_lowercase().contains(&search)).collect();
    let pages = found.len().div_ceil(AGENTS_PER_PAGE).max(1);
    let page = focus.page.min(pages - 1);
    let active: HashSet<_> = timeline.latest.iter().map(|record| record.agent.as_str()).collect();
    let rows = found.iter().skip(page * AGENTS_PER_PAGE).take(AGENTS_PER_PAGE).map(|name| name.text());
    let rows: Value = rows.map(|name| json!({ "active": active.contains(&*name), "name": name })).collect();
    json!({ "found": found.len(), "page": page, "pages": pages, "rows": rows })
}

fn mind(timeline: &Timeline, agent: &dyn Agent, modules: &[ModuleView], focus: &Focus, sources: &Sources) -> Value {
    let name = agent.name().to_string();
    let records: Vec<_> = timeline.latest.iter().filter(|record| record.agent == name).collect();
    let active: HashSet<_> = records.iter().map(|record| record.instance.as_str()).collect();
    let tree = modules.iter().take(MOST_MODULES).map(|module| {
        json!({
            "name": module.name.to_string(),
            "specification": module.specification.to_string(),
            "parent": module.parent.map(|(parent, _)| parent.to_string()),
            "link": module.parent.map(|(_, link)| link),
            "scope": module.scope.to_string(),
            "active": active.contains(&*module.name.text()),
        })
    });
    let transitions = records.iter().take(MOST_ROWS).map(|record| record.detailed_line());
    let chosen = modules.iter().find(|module| module.name.text() == focus.instance).or(modules.first());
    json!({
        "name": name,
        "modules": tree.collect::<Value>(),
        "unlistedModules": modules.len().saturating_sub(MOST_MODULES),
        "transitions": transitions.collect::<Vec<_>>(),
        "instance": chosen.map(|module| {
            let earlier = timeline.previous.as_ref().map(|it| timeline.system.inner.view_in(it, agent.name()));
            instance::of(module, earlier.iter().flatten().find(|it| it.name == module.name), &records, sources)
        }),
    })
}

/// The last entries up to the present, in order.
fn tail<T: Serialize>(log: &Log<T>, moment: u64, is_shown: impl Fn(&T) -> bool) -> Value {
    let mut shown = log.until(moment).filter(|entry| is_shown(&entry.item));
    let mut entries: Vec<&Entry<T>> = shown.by_ref().take(MOST_ROWS).collect();
    entries.reverse();
    json!({ "entries": entries, "partial": shown.next().is_some() || log.is_partial })
}
