//! The configuration of a system (Definitions 1 and 2), read from its dump and written compactly.

use std::fmt::{self, Display, Formatter};

use conatus::System;
use serde::Deserialize;
use serde_json::Value;

pub struct Configuration {
    active: Vec<Instance>,
    inactive: Vec<Instance>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Instance {
    name: String,
    parent: Option<String>,
    link: Option<String>,
    beliefs: Vec<String>,
    goals: Vec<String>,
    plans: Vec<String>,
    modules: Vec<Instance>,
}

impl Configuration {
    pub fn of(system: &System) -> Configuration {
        let mut bytes = Vec::new();
        system.write_dump(&mut bytes).unwrap();
        let dump: Value = serde_json::from_slice(&bytes).unwrap();
        let mut active = Vec::new();
        for (name, state) in dump["agents"].as_object().unwrap() {
            let mut agent = Instance { name: name.clone(), ..Instance::deserialize(state).unwrap() };
            let modules = std::mem::take(&mut agent.modules);
            active.push(agent);
            active.extend(modules);
        }
        Configuration { active, inactive: Vec::deserialize(&dump["inactive"]).unwrap() }
    }

    /// The agents' trees, then after `|` the inactive ones: `main(+included -secluded !executed) | idle`.
    pub fn trees(&self) -> String {
        match subtrees(&self.inactive, None) {
            inactive if inactive.is_empty() => subtrees(&self.active, None),
            inactive => format!("{} | {inactive}", subtrees(&self.active, None)),
        }
    }

    #[track_caller]
    pub fn beliefs(&self, name: &str) -> String {
        self.instance(name).beliefs.join(", ")
    }

    #[track_caller]
    pub fn goals(&self, name: &str) -> String {
        self.instance(name).goals.join(", ")
    }

    #[track_caller]
    pub fn plans(&self, name: &str) -> String {
        self.instance(name).plans.join(" || ")
    }

    #[track_caller]
    fn instance(&self, name: &str) -> &Instance {
        let found = self.active.iter().chain(&self.inactive).find(|instance| instance.name == name);
        found.unwrap_or_else(|| panic!("there is no instance `{name}` in\n{self}"))
    }
}

fn children<'a>(instances: &'a [Instance], parent: Option<&'a str>) -> impl Iterator<Item = &'a Instance> {
    instances.iter().filter(move |instance| instance.parent.as_deref() == parent)
}

fn subtrees(instances: &[Instance], parent: Option<&str>) -> String {
    let tree = |Instance { name, link, .. }: &Instance| {
        let mark = match link.as_deref() {
            None => "",
            Some("included") => "+",
            Some("secluded") => "-",
            Some("executed") => "!",
            Some(other) => panic!("unknown link `{other}`"),
        };
        match subtrees(instances, Some(name)) {
            below if below.is_empty() => format!("{mark}{name}"),
            below => format!("{mark}{name}({below})"),
        }
    };
    children(instances, parent).map(tree).collect::<Vec<_>>().join(" ")
}

impl Display for Configuration {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        outline(out, &self.active, None, "agent", "")?;
        outline(out, &self.inactive, None, "inactive", "")
    }
}

fn outline(out: &mut Formatter<'_>, all: &[Instance], parent: Option<&str>, top: &str, indent: &str) -> fmt::Result {
    children(all, parent).try_for_each(|instance| {
        writeln!(out, "{indent}{} {}", instance.link.as_deref().unwrap_or(top), instance.name)?;
        if !instance.beliefs.is_empty() {
            writeln!(out, "{indent}  beliefs: {}.", instance.beliefs.join(". "))?;
        }
        if !instance.goals.is_empty() {
            writeln!(out, "{indent}  goals: {}", instance.goals.join(", "))?;
        }
        instance.plans.iter().try_for_each(|plan| writeln!(out, "{indent}  plan: {plan}"))?;
        outline(out, all, Some(&instance.name), top, &format!("{indent}  "))
    })
}
