//! The names in a system, for completion and for guesses at a misspelling.

use crate::System;

impl System {
    /// The first `most` agents with their modules, and the instances that no agent holds.
    pub(crate) fn instance_names(&self, most: usize) -> Vec<String> {
        let agents = self.inner.agents().take(most).flat_map(|agent| [agent.name()].into_iter().chain(agent.aliases()));
        let inactive = self.programs.inactive_instances(&self.inner).into_iter().map(|module| module.name);
        agents.map(|name| name.to_string()).chain(inactive).collect()
    }
}

/// The words of a program that could name a predicate. All the languages write atoms and line comments alike.
pub(crate) fn predicate_names(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.lines().filter(|line| !["*", "/*", "%"].iter().any(|mark| line.trim_start().starts_with(mark)));
    lines
        .map(|line| line.split_once("// ").map_or(line, |(code, _)| code))
        .flat_map(|code| code.split(|letter: char| !letter.is_alphanumeric() && letter != '_'))
        .filter(|word| word.starts_with(char::is_lowercase))
}
