//! The headings of sections.

use conatus_kr_prolog::syntax::{Dialect, Input};
use conatus_source::{Diagnostic, did_you_mean, excerpt};
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{char, space0};
use nom::sequence::terminated;
use nom::{IResult, Parser};

use crate::tree::Syntax;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Include,
    Interface,
    Beliefs,
    BeliefUpdates,
    Goals,
    Plans,
    GoalRules,
    ProcedureRules,
    RepairRules,
}

/// Each heading as the thesis spells it, and in the lowercase syntax.
const HEADINGS: [(Kind, &str, &str); 9] = [
    (Kind::Include, "Include", "include"),
    (Kind::Interface, "Interface", "interface"),
    (Kind::Beliefs, "Beliefs", "beliefs"),
    (Kind::BeliefUpdates, "BeliefUpdates", "beliefupdates"),
    (Kind::Goals, "Goals", "goals"),
    (Kind::Plans, "Plans", "plans"),
    (Kind::GoalRules, "PG-rules", "pgrules"),
    (Kind::ProcedureRules, "PC-rules", "pcrules"),
    (Kind::RepairRules, "PR-rules", "prrules"),
];

/// The length of the heading that `text` starts with. A misspelt one counts, so that it gets an error of its own.
pub fn length(text: &str, dialect: Dialect) -> Option<usize> {
    let (rest, word) = word_and_colon(text).ok()?;
    let is_heading = match dialect {
        // A colon has no other use here, but for a drive letter and a Prolog rule in the wrong section.
        Dialect::Agent => known(word).is_some() || word.len() > 1 && !rest.starts_with(['-', ':']),
        Dialect::Prolog if known(word).is_some() && word != "plan" => !rest.starts_with('-'),
        Dialect::Prolog => rest.starts_with(char::is_whitespace) && nearest(word).is_some(),
    };
    is_heading.then_some(text.len() - rest.len())
}

/// What the heading at `input` announces. A misspelt one is reported, and read as the one that was meant.
pub fn interpret(input: Input) -> Option<(Kind, Syntax)> {
    let word = input.text().trim_end_matches([':', ' ', '\t']);
    let spelling = if known(word).is_some() { Some(word) } else { nearest(word) };
    if spelling != Some(word) {
        let hint = match spelling {
            Some(near) => format!("did you mean `{near}:`?"),
            None => all_headings(),
        };
        let message = format!("there is no section called `{}`", excerpt(word));
        input.reader.report(Diagnostic::error("unknown-section", message).at(input.span()).hint(hint));
    }
    let is_lowercase = HEADINGS.iter().any(|&(_, _, lowercase)| Some(lowercase) == spelling);
    Some((known(spelling?)?, if is_lowercase { Syntax::Lowercase } else { Syntax::Capitalised }))
}

/// The error for text before the first heading.
pub fn missing(input: Input) -> Diagnostic {
    let hint = match known(input.text()) {
        _ if input.is("<") => "a system in XML belongs in a file whose name ends in `.mas`".to_owned(),
        Some(_) => "a heading ends with `:`".to_owned(),
        None => all_headings(),
    };
    let (_, error) = input.explain(input.expected("the heading of a section"));
    if error.hints.is_empty() { error.hint(hint) } else { error }
}

fn word_and_colon(text: &str) -> IResult<&str, &str, ()> {
    let word = take_while_m_n(1, 24, |next: char| next.is_ascii_alphabetic() || next == '-' || next == '_');
    terminated(word, (space0, char(':'))).parse(text)
}

fn known(word: &str) -> Option<Kind> {
    let is = |spelling: &str| word.eq_ignore_ascii_case(spelling);
    let heading = HEADINGS.iter().find(|(_, capitalised, lowercase)| is(capitalised) || is(lowercase));
    // The listings of the thesis also write `Plan:`.
    heading.map(|&(kind, ..)| kind).or(is("plan").then_some(Kind::Plans))
}

fn nearest(word: &str) -> Option<&'static str> {
    let is_lowercase = word.starts_with(char::is_lowercase);
    did_you_mean(word, HEADINGS.map(|(_, capitalised, lowercase)| if is_lowercase { lowercase } else { capitalised }))
}

fn all_headings() -> String {
    format!("the headings are {}", HEADINGS.map(|(_, capitalised, _)| format!("`{capitalised}:`")).join(", "))
}
