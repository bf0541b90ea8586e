//! The contents of each kind of section.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::term::{argument, primary, structure};
use conatus_kr_prolog::syntax::{Dialect, Input, Node, Parsed, SyntaxError, TokenKind, clauses, closing, token};
use conatus_source::{Diagnostic, Span, excerpt, is_layout};
use nom::Parser;
use nom::sequence::terminated;

use super::heading::Kind;
use super::plan::{body, initial_plans, pattern};
use super::query::{atom, goal, literals, query};
use super::recovery::{skip_entry, skip_rule, skip_update, with_hint};
use crate::names::{first_word, is_textual, name};
use crate::tree::{BeliefUpdate, Block, Contents, GoalRule, Name, ProcedureRule, Query, QueryKind, RepairRule, Syntax};

/// Parses up to the next heading.
pub fn contents(input: Input, kind: Kind, syntax: Syntax) -> (Input, Contents) {
    fn wrap<'a, T>((rest, items): (Input<'a>, Vec<T>), variant: fn(Vec<T>) -> Contents) -> (Input<'a>, Contents) {
        (rest, variant(items))
    }
    let skip_headed = |start, at| skip_rule(start, at, false);
    match kind {
        Kind::Include => wrap(items(input, include, skip_entry), Contents::Include),
        Kind::Interface => wrap(items(input, terminated(interface_entry, separator), skip_entry), Contents::Interface),
        Kind::Beliefs => wrap(clauses(input.in_dialect(Dialect::Prolog)), Contents::Beliefs),
        Kind::BeliefUpdates => wrap(items(input, belief_update, skip_update), Contents::BeliefUpdates),
        Kind::Goals => wrap(items(input, terminated(goal, separator), skip_entry), Contents::Goals),
        Kind::Plans => wrap(initial_plans(input), Contents::Plans),
        Kind::GoalRules => {
            wrap(items(input, |at| goal_rule(at, syntax), |start, at| skip_rule(start, at, true)), Contents::GoalRules)
        }
        Kind::ProcedureRules => {
            wrap(items(input, |at| procedure_rule(at, syntax), skip_headed), Contents::ProcedureRules)
        }
        Kind::RepairRules => wrap(items(input, |at| repair_rule(at, syntax), skip_headed), Contents::RepairRules),
    }
}

/// Repeats `item`. After an error, `skip` finds the next one from the start of the item and the place of the error.
fn items<'a, T>(
    mut input: Input<'a>,
    mut item: impl Parser<Input<'a>, Output = T, Error = SyntaxError<'a>>,
    skip: impl Fn(Input<'a>, Input<'a>) -> Input<'a>,
) -> (Input<'a>, Vec<T>) {
    let mut items = vec![];
    while !input.ends_section() && !input.reader.has_given_up() {
        input = match item.parse(input) {
            Ok((rest, item)) => {
                items.push(item);
                rest
            }
            Err(error) => skip(input, input.report(error)),
        };
    }
    (input, items)
}

fn separator(input: Input) -> Parsed<()> {
    match input.text() {
        "," | "." | ";" => Ok((input.advance(), ())),
        _ if input.ends_section() => Ok((input, ())),
        _ => Err(input.missing("`,`")),
    }
}

/// Figure 4.2 has no commas between the names, so they are optional.
fn include(input: Input) -> Parsed<Name> {
    const MOST_WORDS: usize = 16;
    /// Spaces belong to a name only if a suffix shows where it ends.
    fn extent(line: &str) -> &str {
        let ends = line.match_indices(is_layout).map(|(at, _)| at).chain([line.len()]).take(MOST_WORDS);
        let mut names = ends.map(|end| line[..end].trim_end_matches('.')).take_while(|name| !name.ends_with(':'));
        names.find(|name| is_textual(name)).unwrap_or_else(|| first_word(line).trim_end_matches('.'))
    }
    let (rest, name) = name(input, "the name of a module specification or a file", &[',', ';'], extent)?;
    let is_relative_path = rest.is(".") && !rest.touches_previous();
    Ok((separator(rest).ok().filter(|_| !is_relative_path).map_or(rest, |(rest, ())| rest), name))
}

fn interface_entry(input: Input) -> Parsed<Node> {
    let (rest, node) = atom(input, "a belief or a goal, such as `at(Position)`", argument)?;
    if let Some((Symbol::DIVIDE | Symbol::COMMA, [_, _])) = node.functor() {
        let error = Diagnostic::error("syntax", "an entry of an interface is one atom").at(node.span);
        return Err(rest.fail(error.hint("write entries such as `at(_, _)`, with commas between them")));
    }
    Ok((rest, node))
}

fn belief_update(start: Input) -> Parsed<BeliefUpdate> {
    let input = start.after("{").ok_or_else(|| start.expected("`{` and the precondition of a belief update"))?;
    let (input, precondition) = optional_query(input, "}")?;
    let (input, ()) = closing(start, "}", "`and`, `or` or `}`")(input)?;
    let (open, head) = update_head(input)?;
    let (input, ()) = token("{", "`{` and the postcondition")(open)?;
    let (input, postcondition) = if input.is("}") { (input, vec![]) } else { literals(input)? };
    let (rest, ()) = closing(open, "}", "`,` or `}`")(input)?;
    Ok((rest, BeliefUpdate { precondition, head, postcondition, span: start.span_to(rest) }))
}

fn update_head(input: Input) -> Parsed<Node> {
    match input.kind {
        TokenKind::Variable => structure(input),
        TokenKind::Name => {
            let message = format!("the belief update `{}` must start with a capital letter", excerpt(input.text()));
            let hint = "that is how a plan tells it from the call of a procedure";
            Err(input.fail(Diagnostic::error("syntax", message).at(input.span()).hint(hint)))
        }
        _ => Err(input.expected("the name of a belief update, such as `PickUp()`")),
    }
}

fn goal_rule(input: Input, syntax: Syntax) -> Parsed<GoalRule> {
    let (rest, head) = optional_query(input, "<-")?;
    let (rest, (guard, body)) = guard_and_body(rest, syntax)?;
    Ok((rest, GoalRule { head, guard, body, span: input.span_to(rest) }))
}

fn procedure_rule(input: Input, syntax: Syntax) -> Parsed<ProcedureRule> {
    const HEAD: &str = "the head of a rule, such as `go(X)`";
    let (rest, head) = atom(input, HEAD, primary)?;
    if head.functor().is_none() {
        return Err(input.expected(HEAD));
    }
    let (rest, (guard, body)) = guard_and_body(rest, syntax)?;
    Ok((rest, ProcedureRule { head, guard, body, span: input.span_to(rest) }))
}

fn repair_rule(input: Input, syntax: Syntax) -> Parsed<RepairRule> {
    let (rest, pattern) = pattern(input)?;
    let (rest, (guard, body)) = guard_and_body(rest, syntax)?;
    Ok((rest, RepairRule { pattern, guard, body, span: input.span_to(rest) }))
}

fn guard_and_body(arrow: Input, syntax: Syntax) -> Parsed<(Query, Block)> {
    const SHAPE: &str = "a rule reads `head <- guard | plan`, with the guard `true` if there is no condition";
    let hint = if arrow.is(";") { "put braces around a plan of several steps" } else { SHAPE };
    let (input, ()) = token("<-", "`<-`")(arrow).map_err(|error| with_hint(arrow, error, hint))?;
    if input.is("|") || input.is("{") {
        return Err(with_hint(input, input.expected("a guard"), SHAPE));
    }
    let (bar, guard) = query(input)?;
    let hint = if bar.is("&") || bar.is("&&") { "join the parts of a guard with `and`" } else { SHAPE };
    let (input, ()) = token("|", "`|` after the guard")(bar).map_err(|error| with_hint(bar, error, hint))?;
    let (rest, body) = body(input, syntax)?;
    Ok((rest, (guard, body)))
}

fn optional_query<'a>(input: Input<'a>, end: &str) -> Parsed<'a, Query> {
    let nothing = Span { end: input.span().start, ..input.span() };
    if input.is(end) { Ok((input, Query { kind: QueryKind::True, span: nothing })) } else { query(input) }
}
