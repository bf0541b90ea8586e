//! Programs as text in the syntax of the thesis.

use std::fmt::{self, Display, Formatter};

use crate::term::Term;
use crate::tree::{Clause, Entry, Program, Rule, Specification, Step};

pub const SYSTEM_FILE: &str = "system.mas";

impl Program {
    /// The path and the text of each file.
    pub fn files(&self) -> Vec<(String, String)> {
        let environment = if self.has_blockworld { " @blockworld" } else { "" };
        let agents = self.agents.iter().map(|(name, main)| format!("{name} : {main}{environment}\n")).collect();
        let modules = self.specifications.iter().map(|module| (format!("{}.2apl", module.name), module.to_string()));
        [(SYSTEM_FILE.to_string(), agents)].into_iter().chain(modules).collect()
    }
}

impl Display for Program {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let mut files = self.files().into_iter().filter(|(_, text)| !text.is_empty());
        files.try_for_each(|(path, text)| writeln!(formatter, "--- {path}\n{}", text.trim()))
    }
}

impl Display for Specification {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let mut current = "";
        for entry in &self.entries {
            let (heading, separator) = section(entry);
            if heading == current {
                write!(formatter, "{separator}\n  {entry}")?;
            } else {
                write!(formatter, "\n{heading}:\n  {entry}")?;
            }
            current = heading;
        }
        Ok(())
    }
}

/// The heading above an entry, and what separates it from the one before.
fn section(entry: &Entry) -> (&'static str, &'static str) {
    match entry {
        Entry::Include(_) => ("Include", ","),
        Entry::Interface(_) => ("Interface", ","),
        Entry::Update(_) => ("BeliefUpdates", ""),
        Entry::Belief(_) => ("Beliefs", ""),
        Entry::Goal(_) => ("Goals", ","),
        Entry::Plan(_) => ("Plans", ","),
        Entry::GoalRule(_) => ("PG-rules", ""),
        Entry::ProcedureRule(_) => ("PC-rules", ""),
        Entry::RepairRule(_) => ("PR-rules", ""),
    }
}

impl Display for Entry {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let rule = |head: String, guard, body| format!("{head} <- {guard} | {}", block(body));
        formatter.write_str(&match self {
            Entry::Include(name) => name.to_string(),
            Entry::Interface(term) | Entry::Goal(term) => term.to_string(),
            Entry::Update(Rule { head, guard, body }) => format!("{{ {guard} }} {head} {{ {} }}", list(body, ", ")),
            Entry::Belief(clause) => format!("{clause}."),
            Entry::Plan(steps) => list(steps, "; "),
            Entry::GoalRule(Rule { head, guard, body }) => rule(list(head.as_slice(), ""), guard, body),
            Entry::ProcedureRule(Rule { head, guard, body }) => rule(head.to_string(), guard, body),
            Entry::RepairRule(Rule { head, guard, body }) => rule(list(head, "; "), guard, body),
        })
    }
}

impl Display for Clause {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let neck = if self.body.is_empty() { "" } else { " :- " };
        write!(formatter, "{}{neck}{}", self.head, list(&self.body, ", "))
    }
}

impl Display for Step {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Step::Action(action) => write!(formatter, "{action}"),
            Step::If(test, then, otherwise) if otherwise.is_empty() => {
                write!(formatter, "if {test} then {}", block(then))
            }
            Step::If(test, then, otherwise) => {
                write!(formatter, "if {test} then {} else {}", block(then), block(otherwise))
            }
            Step::While(test, body) => write!(formatter, "while {test} do {}", block(body)),
            Step::Atomic(steps) => write!(formatter, "[{}]", list(steps, "; ")),
            Step::Variable(name) => formatter.write_str(name),
        }
    }
}

impl Display for Term {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(variable) => formatter.write_str(variable.0),
            Term::Wildcard => formatter.write_str("_"),
            Term::Number(number) => write!(formatter, "{number}"),
            Term::Structure(name, arguments) => match (&**name, &**arguments) {
                ("or", [left, right]) => write!(formatter, "({left} or {right})"),
                ("and" | "&" | "=" | "<" | "+", [left, right]) => write!(formatter, "{left} {name} {right}"),
                (".", [instance, action]) => write!(formatter, "{instance}.{action}"),
                ("not", [operand]) => write!(formatter, "not {operand}"),
                ("+" | "-", [belief]) => write!(formatter, "{name}{belief}"),
                (_, []) if !name.starts_with(char::is_uppercase) => formatter.write_str(name),
                _ => write!(formatter, "{name}({})", list(arguments, ", ")),
            },
        }
    }
}

fn block(steps: &[Step]) -> String {
    format!("{{ {} }}", list(steps, "; "))
}

pub fn list(items: &[impl Display], separator: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}
