//! What one file defines and mentions. An item with a syntax error defines nothing, but its names are still found.

use std::collections::HashSet;

use conatus_agentspeak::program::Clause;
use conatus_agentspeak::project::Project;
use conatus_agentspeak::syntax::{self, Directive, Parser, Sort, mentions};
use conatus_agentspeak::term::{Literal, Mark, PlanParts, Trigger, items, string_text};
use conatus_agentspeak::write::abridged;
use conatus_kr_prolog::{Functor, Symbol, Term};
use conatus_source::{FileId, Limits, Sources, Span};

use super::has_suffix;
use crate::{Category, Item};

const LONGEST_TITLE: usize = 80;

/// An outline shows no sub-plans below this level.
const DEEPEST: usize = 16;

#[derive(Default)]
pub(super) struct File {
    pub(super) outline: Vec<Item>,
    /// In the order of the text.
    pub(super) names: Vec<Name>,
    /// The beliefs, goals and plans in order, each of which is the scope of its variables.
    pub(super) clauses: Vec<Span>,
    /// The names of other files.
    pub(super) references: Vec<(Span, String)>,
}

pub(super) struct Name {
    /// With its `~`, and without its namespace.
    pub(super) functor: Functor,
    pub(super) sort: Sort,
    pub(super) span: Span,
    /// Whether it heads a fact, a rule, or a plan for a goal.
    pub(super) is_definition: bool,
}

impl File {
    pub(super) fn new(sources: &Sources, id: FileId) -> File {
        let (mut file, text) = (File::default(), sources.text(id));
        if has_suffix(sources.path(id), "mas2j") {
            file.read_project(text, id)
        } else {
            file.read_program(text, id)
        }
        file
    }

    fn read_project(&mut self, text: &str, id: FileId) {
        let Ok((project, _)) = Project::parse(text, id, &Limits::default()) else { return };
        for agent in &project.agents {
            let name = if agent.count == 1 {
                agent.name.text.clone()
            } else {
                format!("{} #{}", agent.name.text, agent.count)
            };
            self.outline.push(entry(name, Category::Module, agent.span, agent.name.span));
            self.references.push((agent.name.span.to(agent.source().span), agent.source().text.clone()));
        }
    }

    fn read_program(&mut self, text: &str, id: FileId) {
        let name = |mention: syntax::Mention<'_>| {
            let name =
                if mention.is_negated { Symbol::new(&format!("~{}", mention.name)) } else { Symbol::new(mention.name) };
            let span = Span::new(id, mention.range);
            Name { functor: Functor::new(name, mention.arity), sort: mention.sort, span, is_definition: false }
        };
        self.names = mentions(text).into_iter().map(name).collect();
        let mut parser = Parser::new(text, Some(id), &Limits::default());
        parser.scope.has_unknown_functions = true;
        let mut predicates = HashSet::new();
        for item in parser {
            let (syntax::Item::Belief(clause)
            | syntax::Item::Goal(clause)
            | syntax::Item::Plan(clause)
            | syntax::Item::Directive(_, clause)) = &item;
            let Some(span) = clause.span else { continue };
            self.clauses.push(span);
            let title = |sign: &str| format!("{sign}{}", abridged(&clause.term, &clause.names, LONGEST_TITLE));
            let entry = match &item {
                syntax::Item::Belief(_) => {
                    let head =
                        if let Some((Mark::Rule, [head, ..])) = Mark::of(&clause.term) { head } else { &clause.term };
                    let place = self.head(head, span, true);
                    let predicate = Literal::split(head).predicate.functor().filter(|it| predicates.insert(*it));
                    predicate.map(|predicate| entry(predicate.to_string(), Category::Predicate, span, place))
                }
                syntax::Item::Goal(_) => {
                    Some(entry(title("!"), Category::Action, span, self.head(&clause.term, span, false)))
                }
                syntax::Item::Plan(_) => self.plan(&clause.term, clause, 0),
                syntax::Item::Directive(Directive::End, _) => None,
                syntax::Item::Directive(..) => {
                    self.references
                        .extend(clause.term.arguments().first().and_then(string_text).map(|name| (span, name)));
                    Some(entry(title(""), Category::Module, span, span))
                }
            };
            self.outline.extend(entry);
        }
    }

    fn plan(&mut self, plan: &Term, clause: &Clause, depth: usize) -> Option<Item> {
        let parts = PlanParts::of(plan).filter(|_| depth <= DEEPEST)?;
        let ((kind, literal), span) = (Trigger::of(&parts.trigger)?, parts.span?);
        let head = self.head(literal, span, matches!(kind, Trigger::AddGoal | Trigger::AddTest));
        let title = format!("{}{}", kind.sign(), abridged(literal, &clause.names, LONGEST_TITLE));
        let children = items(&parts.subplans).filter_map(|plan| self.plan(plan, clause, depth + 1)).collect();
        Some(Item { children, ..entry(title, Category::Procedure, span, head) })
    }

    /// The place of the name of the literal that an item starts with.
    fn head(&mut self, literal: &Term, item: Span, is_definition: bool) -> Span {
        let functor = Literal::split(literal).predicate.functor();
        let first = self.names.partition_point(|name| name.span.start < item.start);
        let mut within = self.names[first..].iter_mut().take_while(|name| name.span.end <= item.end);
        let found = within.find(|name| Some(name.functor) == functor && matches!(name.sort, Sort::Goal | Sort::Other));
        found.map_or(item, |name| {
            name.is_definition = is_definition;
            name.span
        })
    }
}

fn entry(name: String, category: Category, span: Span, head: Span) -> Item {
    Item { name, category, span, head, children: Vec::new() }
}
