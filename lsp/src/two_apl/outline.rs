//! The sections of a file and what they hold.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::Node;
use conatus_lang::tree::{Contents, Section};
use conatus_source::{Sources, Span};

use super::file::File;
use crate::{Category, Item};

/// In characters.
const LONGEST_LABEL: usize = 100;

pub(super) fn outline(sources: &Sources, file: &File) -> Vec<Item> {
    let agents = file.system.iter().flat_map(|system| &system.agents);
    let mut items: Vec<_> = agents.map(|it| item(sources, Category::Module, it.name.span, it.name.span)).collect();
    for Section { heading, contents, .. } in &file.program.sections {
        let children = children(sources, contents);
        if heading.start == heading.end {
            items.extend(children);
        } else {
            let span = heading.to(children.last().map_or(*heading, |last| last.span));
            let name = sources.slice(*heading).trim_end_matches([':', ' ', '\t']).to_owned();
            items.push(Item { name, category: Category::Keyword, span, head: *heading, children });
        }
    }
    items
}

fn children(sources: &Sources, contents: &Contents) -> Vec<Item> {
    use Category::{Action, Module, Predicate, Procedure};
    let item = |category, span, head| item(sources, category, span, head);
    match contents {
        Contents::Include(names) => names.iter().map(|it| item(Module, it.span, it.span)).collect(),
        Contents::Interface(entries) => entries.iter().map(|it| item(Predicate, it.span, it.span)).collect(),
        Contents::Beliefs(clauses) => predicates(clauses),
        Contents::BeliefUpdates(updates) => updates.iter().map(|it| item(Action, it.span, it.head.span)).collect(),
        Contents::Goals(goals) => goals.iter().map(|it| item(Predicate, it.span, it.span)).collect(),
        Contents::Plans(plans) => (plans.iter())
            .map(|it| item(Procedure, it.span, it.steps.first().map_or(it.span, |step| step.span)))
            .collect(),
        Contents::GoalRules(rules) => {
            let head = |head: Span, guard| if head.start < head.end { head } else { head.to(guard) };
            rules.iter().map(|it| item(Procedure, it.span, head(it.head.span, it.guard.span))).collect()
        }
        Contents::ProcedureRules(rules) => rules.iter().map(|it| item(Procedure, it.span, it.head.span)).collect(),
        Contents::RepairRules(rules) => rules.iter().map(|it| item(Procedure, it.span, it.pattern.span)).collect(),
    }
}

/// One item for each run of clauses of a predicate.
fn predicates(clauses: &[Node]) -> Vec<Item> {
    let mut items = Vec::<Item>::new();
    for clause in clauses {
        let (head, mark) = match clause.functor() {
            Some((Symbol::NECK, [_])) => continue,
            Some((Symbol::NECK, [head, _])) => (head, "/"),
            Some((Symbol::GRAMMAR_NECK, [head, _])) => (head, "//"),
            _ => (clause, "/"),
        };
        let Some(name) = head.functor().map(|(name, arguments)| format!("{name}{mark}{}", arguments.len())) else {
            continue;
        };
        let (category, span) = (Category::Predicate, clause.span);
        match items.last_mut().filter(|last| last.name == name) {
            Some(last) => last.span = last.span.to(span),
            None => items.push(Item { name, category, span, head: head.span, children: vec![] }),
        }
    }
    items
}

fn item(sources: &Sources, category: Category, span: Span, head: Span) -> Item {
    let span = Span { start: span.start.min(head.start), end: span.end.max(head.end), ..span };
    Item { name: label(sources, head), category, span, head, children: vec![] }
}

/// The text on one line. It is never empty, which the protocol forbids.
pub(super) fn label(sources: &Sources, span: Span) -> String {
    let text = sources.slice(span).split_whitespace().take(LONGEST_LABEL).collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None if text.is_empty() => "…".into(),
        None => text,
    }
}
