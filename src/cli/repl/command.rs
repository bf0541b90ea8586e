//! The commands of the prompt, and how a line is read.

use anyhow::{anyhow, bail, ensure};
use conatus_source::{did_you_mean, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Query,
    GoalQuery,
    More,
    Believe,
    Forget,
    Adopt,
    Drop,
    Send,
    Step,
    Run,
    Agents,
    Modules,
    Use,
    Show,
    Why,
    WhyNot,
    Help,
    Quit,
}

#[derive(Debug)]
pub(super) struct Command {
    pub(super) name: &'static str,
    /// In square brackets if it may be left out.
    pub(super) operand: &'static str,
    verb: Verb,
    purpose: &'static str,
}

#[derive(Debug)]
pub(super) struct Request<'a> {
    /// The instance that this one line is for, in place of the current one.
    pub(super) instance: Option<&'a str>,
    pub(super) verb: Verb,
    pub(super) operand: &'a str,
}

pub(super) const COMMANDS: &[Command] = &[
    command(":goal", "QUERY", Verb::GoalQuery, "Query the goals, own and imported"),
    command(":more", "", Verb::More, "Show further solutions; `;` does the same"),
    command(":believe", "FACT", Verb::Believe, "Add a belief"),
    command(":forget", "FACT", Verb::Forget, "Remove the first own belief that matches"),
    command(":adopt", "GOAL", Verb::Adopt, "Adopt a goal"),
    command(":drop", "GOAL", Verb::Drop, "Drop an own goal"),
    command(":send", "NAME PERFORMATIVE CONTENT", Verb::Send, "Send a message, which arrives in the next round"),
    command(":step", "[COUNT]", Verb::Step, "Run one round, or several"),
    command(":run", "", Verb::Run, "Run to the end, or until Ctrl-C"),
    command(":agents", "", Verb::Agents, "List the agents"),
    command(":modules", "", Verb::Modules, "List this agent's modules, and the inactive ones"),
    command(":use", "NAME", Verb::Use, "Turn to another agent or module"),
    command(":show", "[NAME]", Verb::Show, "Show beliefs, goals and plans"),
    command(":why", "QUERY", Verb::Why, "Show the proof of a belief"),
    command(":why-not", "GOAL", Verb::WhyNot, "Say what stops each rule that could serve a goal"),
    command(":help", "", Verb::Help, "Show this list"),
    command(":quit", "", Verb::Quit, "Leave; Ctrl-D does the same"),
];

const fn command(name: &'static str, operand: &'static str, verb: Verb, purpose: &'static str) -> Command {
    Command { name, operand, verb, purpose }
}

/// `None` for an empty line or a comment.
pub(super) fn read(line: &str) -> anyhow::Result<Option<Request<'_>>> {
    let line = line.trim();
    if line.is_empty() || line.starts_with('%') || line.starts_with("//") {
        return Ok(None);
    }
    let (instance, line) = match line.strip_prefix('@').map(first_word) {
        Some((name, rest)) if name.is_empty() || rest.is_empty() => {
            bail!("write `@NAME` and then a query or a command")
        }
        Some((name, rest)) => (Some(name), rest),
        None => (None, line),
    };
    let (name, operand) = first_word(if line == ";" { ":more" } else { line });
    if !name.starts_with(':') {
        return Ok(Some(Request { instance, verb: Verb::Query, operand: without_stop(line) }));
    }
    let command = COMMANDS.iter().find(|command| command.name == name).ok_or_else(|| unknown(name))?;
    let fits = command.operand.starts_with('[') || command.operand.is_empty() == operand.is_empty();
    ensure!(fits, "write `{}`", command.usage());
    Ok(Some(Request { instance, verb: command.verb, operand: without_stop(operand) }))
}

/// The command that a query would have been, had it started with a colon.
pub(super) fn meant_by(query: &str) -> Option<&'static str> {
    let word = match first_word(query).0 {
        "exit" | "halt" => "quit",
        word => word,
    };
    COMMANDS.iter().map(|command| command.name).find(|name| name[1..] == *word)
}

pub(super) fn help() -> String {
    let row = |usage: &str, purpose: &str| format!("{usage:33}{purpose}\n");
    let mut text = row("QUERY", "Query the beliefs, own and imported");
    text.extend(COMMANDS.iter().map(|command| row(&command.usage(), command.purpose)));
    text + &row("@NAME LINE", "Put one line to another agent or module")
}

/// A word, without the quotes that a generated name is printed with, and what follows it.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    let quoted = text.strip_prefix('\'').and_then(|rest| rest.split_once('\''));
    let (word, rest) = quoted.or_else(|| text.split_once(char::is_whitespace)).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// Prolog users end a line with a full stop.
fn without_stop(text: &str) -> &str {
    text.strip_suffix('.').unwrap_or(text)
}

fn unknown(name: &str) -> anyhow::Error {
    let near = did_you_mean(name, COMMANDS.iter().map(|command| command.name));
    let advice = near.map_or("`:help` lists them".into(), |near| format!("did you mean `{near}`?"));
    anyhow!("there is no command `{}`; {advice}", excerpt(name))
}

impl Command {
    fn usage(&self) -> String {
        format!("{} {}", self.name, self.operand).trim_end().into()
    }
}
