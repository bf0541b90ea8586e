//! The steps that hold no further steps.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::term::{primary, structure};
use conatus_kr_prolog::syntax::{Input, Node, NodeKind, Parsed, TokenKind, closing, token};
use conatus_source::Diagnostic;
use nom::Parser;
use nom::sequence::delimited;

use super::query::{goal, is_question, literal, literals};
use super::test::{instance, starts_test, test};
use crate::tree::{Activation, External, GoalAction, Literal, Name, Send, StepKind};

pub const STEP: &str = "a step of a plan";

pub fn action(input: Input) -> Parsed<StepKind> {
    match input.text() {
        "@" => return external(input.advance()),
        "+" | "-" => return change(input),
        _ if input.is("(") || starts_test(input) || is_question(input) => return test.map(StepKind::Test).parse(input),
        "then" | "else" | "do" | "not" | "and" | "or" => return Err(input.expected(STEP)),
        _ => {}
    }
    if let Ok((rest, instance)) = instance(input) {
        return on_instance(rest, instance);
    }
    let next = input.advance();
    // A bracket on the next line may start the next rule.
    let has_arguments = next.is("(") && !next.starts_line();
    match input.kind {
        TokenKind::Variable if has_arguments => structure.map(StepKind::BeliefUpdate).parse(input),
        TokenKind::Variable => Ok((next, StepKind::PlanVariable(Symbol::new(input.text())))),
        TokenKind::Name if input.is("skip") && !has_arguments => Ok((next, StepKind::Skip)),
        TokenKind::Name if next.is("(") && goal_action(input).is_some() => on_goals(input, None),
        TokenKind::Name if (input.is("include") || input.is("seclude")) && has_stopping_condition(next) => {
            activation(input)
        }
        TokenKind::Name => structure.map(built_in_or_call).parse(input),
        TokenKind::Quoted => structure.map(StepKind::Call).parse(input),
        _ => Err(input.expected(STEP)),
    }
}

/// With other arguments than the built-in action takes, its name is free for a procedure.
fn built_in_or_call(node: Node) -> StepKind {
    let Some((name, arguments)) = node.functor() else { return StepKind::Call(node) };
    let is_name =
        |node: &Node| matches!(node.kind, NodeKind::Atom { .. } | NodeKind::Variable(_) | NodeKind::Anonymous);
    let are_names = arguments.iter().all(is_name);
    let activate =
        |how, instance: &Node| StepKind::Activate { how, instance: instance.clone(), stopping_condition: None };
    let send = |receiver: &Node, performative: &Node, language_and_ontology, content: &Node| {
        let (receiver, performative, content) = (receiver.clone(), performative.clone(), content.clone());
        StepKind::Send(Box::new(Send { receiver, performative, language_and_ontology, content }))
    };
    match (&*name.text(), arguments) {
        ("skip", []) => StepKind::Skip,
        ("print", [term]) => StepKind::Print(term.clone()),
        ("send", [receiver, performative, content]) => send(receiver, performative, None, content),
        ("send", [receiver, performative, language, ontology, content]) => {
            send(receiver, performative, Some((language.clone(), ontology.clone())), content)
        }
        _ if !are_names => StepKind::Call(node),
        ("create", [instance]) => StepKind::Create { specification: None, instance: instance.clone() },
        ("create", [specification, instance]) => {
            StepKind::Create { specification: Some(specification.clone()), instance: instance.clone() }
        }
        ("clone", [original, copy]) => StepKind::Clone { original: original.clone(), copy: copy.clone() },
        ("release", [instance]) => StepKind::Release(instance.clone()),
        ("include", [instance]) => activate(Activation::Include, instance),
        ("seclude", [instance]) => activate(Activation::Seclude, instance),
        ("exclude", [instance]) => StepKind::Exclude(instance.clone()),
        _ => StepKind::Call(node),
    }
}

fn has_stopping_condition(open: Input) -> bool {
    let second = open.after("(").and_then(|name| name.advance().after(","));
    second.is_some_and(|second| second.is("(") || starts_test(second) || is_question(second))
}

fn activation(input: Input) -> Parsed<StepKind> {
    let how = if input.is("include") { Activation::Include } else { Activation::Seclude };
    let open = input.advance();
    let (rest, (instance, (), test, ())) =
        (primary, token(",", "`,`"), test, closing(open, ")", "`&` or `)`")).parse(open.advance())?;
    Ok((rest, StepKind::Activate { how, instance, stopping_condition: Some(test) }))
}

fn on_instance(input: Input, instance: Node) -> Parsed<StepKind> {
    let open = input.advance();
    match input.text() {
        "execute" => {
            let (rest, test) = delimited(token("(", "`(`"), test, closing(open, ")", "`&` or `)`")).parse(open)?;
            Ok((rest, StepKind::Activate { how: Activation::Execute, instance, stopping_condition: Some(test) }))
        }
        "updateBB" => {
            let (rest, literals) =
                delimited(token("(", "`(`"), literals, closing(open, ")", "`,` or `)`")).parse(open)?;
            Ok((rest, StepKind::UpdateInstance { instance, literals }))
        }
        _ => on_goals(input, Some(instance)),
    }
}

fn on_goals(input: Input, instance: Option<Node>) -> Parsed<StepKind> {
    const ACTIONS: &str = "`B`, `G`, `updateBB`, `execute` or a goal action after the name of an instance";
    let action = goal_action(input).ok_or_else(|| input.missing(ACTIONS))?;
    let open = input.advance();
    let (rest, goal) = delimited(token("(", "`(`"), goal, closing(open, ")", "`and` or `)`")).parse(open)?;
    Ok((rest, StepKind::Goal { instance, action, goal }))
}

fn goal_action(input: Input) -> Option<GoalAction> {
    Some(match input.text() {
        "adopta" => GoalAction::AdoptFirst,
        "adoptz" => GoalAction::AdoptLast,
        "dropgoal" => GoalAction::Drop,
        "dropsubgoals" => GoalAction::DropSubgoals,
        "dropsupergoals" => GoalAction::DropSupergoals,
        _ => return None,
    })
}

fn change(sign: Input) -> Parsed<StepKind> {
    let (rest, Literal { positive, atom, .. }) = literal(sign.advance())?;
    Ok((rest, StepKind::Change(Literal { positive: positive == sign.is("+"), atom, span: sign.span_to(rest) })))
}

/// What follows the `@`.
fn external(input: Input) -> Parsed<StepKind> {
    if !matches!(input.kind, TokenKind::Name | TokenKind::Variable | TokenKind::Quoted) {
        return Err(input.expected("the name of an environment"));
    }
    let environment = Name { symbol: Symbol::new(&input.unquoted()), span: input.span() };
    let (rest, call) = structure(input)?;
    let wrong = |span, message: &str| {
        let hint = "write `@environment(action(..), Result, Timeout)`; the last two may be left out";
        rest.fail(Diagnostic::error("syntax", message).at(span).hint(hint))
    };
    let is_number = |node: &Node| matches!(node.kind, NodeKind::Integer(_) | NodeKind::Big(_) | NodeKind::Float(_));
    let is_variable = |node: &Node| matches!(node.kind, NodeKind::Variable(_) | NodeKind::Anonymous);
    let span = call.span;
    let mut arguments = call.into_arguments().into_iter().peekable();
    let action = (arguments.next_if(|node| node.functor().is_some() || is_variable(node)))
        .ok_or_else(|| wrong(span, "this external action names no action"))?;
    let result = arguments.next_if(|node| !is_number(node));
    let timeout = arguments.next_if(|node| is_number(node) || is_variable(node));
    if let Some(extra) = arguments.next() {
        return Err(wrong(extra.span, "this argument does not belong in an external action"));
    }
    Ok((rest, StepKind::External(Box::new(External { environment, action, result, timeout }))))
}
