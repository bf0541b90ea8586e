//! Writes a tree with every grouping made plain, for comparing it with what a test expects.

use conatus_kr_prolog::syntax::Node;
use conatus_lang::parse_program;
use conatus_lang::tree::{Block, Contents, Literal, Query, QueryKind, Step, StepKind, Test};
use conatus_source::{FileId, Limits};

/// The entries of all sections of a program that has no errors.
#[track_caller]
pub fn outline(text: &str) -> Vec<String> {
    let (program, diagnostics) = parse_program(text, FileId(0), &Limits::default());
    assert_eq!(diagnostics, [], "in {text}");
    program.sections.iter().flat_map(|section| entries(&section.contents)).collect()
}

pub fn entries(contents: &Contents) -> Vec<String> {
    let rule = |head: String, guard, body| format!("{head} <- {} | {}", query(guard), block(body));
    match contents {
        Contents::Include(names) => each(names, |name| name.symbol.to_string()),
        Contents::Interface(nodes) | Contents::Beliefs(nodes) => each(nodes, |node| format!("{node:?}")),
        Contents::BeliefUpdates(updates) => {
            each(updates, |it| format!("{} {:?} {}", query(&it.precondition), it.head, literals(&it.postcondition)))
        }
        Contents::Goals(goals) => each(goals, |goal| format!("{:?}", goal.atoms)),
        Contents::Plans(plans) => each(plans, block),
        Contents::GoalRules(rules) => each(rules, |it| rule(query(&it.head), &it.guard, &it.body)),
        Contents::ProcedureRules(rules) => each(rules, |it| rule(format!("{:?}", it.head), &it.guard, &it.body)),
        Contents::RepairRules(rules) => each(rules, |it| rule(block(&it.pattern), &it.guard, &it.body)),
    }
}

fn each<'a, T>(items: &'a [T], show: impl Fn(&'a T) -> String) -> Vec<String> {
    items.iter().map(show).collect()
}

fn block(block: &Block) -> String {
    format!("{{{}}}", each(&block.steps, step).join("; "))
}

fn step(step: &Step) -> String {
    match &step.kind {
        StepKind::Test(it) => test(it),
        StepKind::Change(it) => literals(std::slice::from_ref(it)),
        StepKind::Call(node) => format!("{node:?}"),
        StepKind::Goal { instance, action, goal } => format!("{}{action:?}{:?}", on(instance), goal.atoms),
        StepKind::External(it) => {
            format!("@{} {:?} {:?} {:?}", it.environment.symbol, it.action, it.result, it.timeout)
        }
        StepKind::Send(it) => format!("Send({:?}, {:?}, {:?})", it.receiver, it.language_and_ontology, it.content),
        StepKind::Activate { how, instance, stopping_condition } => {
            format!("{how:?}({instance:?}) {}", stopping_condition.as_ref().map_or("for ever".to_owned(), test))
        }
        StepKind::UpdateInstance { instance, literals: all } => format!("{instance:?}.{}", literals(all)),
        StepKind::If { test: condition, then, otherwise } => {
            let otherwise = otherwise.as_ref().map(|it| format!(" else {}", block(it))).unwrap_or_default();
            format!("if {} {}{otherwise}", test(condition), block(then))
        }
        StepKind::While { test: condition, body } => format!("while {} {}", test(condition), block(body)),
        StepKind::Atomic(body) => format!("atomic {}", block(body)),
        StepKind::Scope(body) => block(body),
        other => format!("{other:?}"),
    }
}

fn test(test: &Test) -> String {
    each(&test.parts, |part| format!("{}{:?}({})", on(&part.instance), part.kind, query(&part.query))).join(" & ")
}

fn on(instance: &Option<Node>) -> String {
    instance.as_ref().map(|node| format!("{node:?}.")).unwrap_or_default()
}

fn query(whole: &Query) -> String {
    match &whole.kind {
        QueryKind::True => "True".to_owned(),
        QueryKind::Atom(node) => format!("{node:?}"),
        QueryKind::Not(inner) => format!("Not {}", query(inner)),
        QueryKind::And(parts) => format!("And[{}]", each(parts, query).join(", ")),
        QueryKind::Or(parts) => format!("Or[{}]", each(parts, query).join(", ")),
    }
}

fn literals(literals: &[Literal]) -> String {
    each(literals, |it| format!("{}{:?}", if it.positive { '+' } else { '-' }, it.atom)).join(" ")
}
