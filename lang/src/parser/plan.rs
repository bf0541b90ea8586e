//! Sequences, blocks, conditionals and loops.

use conatus_kr_prolog::syntax::{Input, Parsed, TokenKind, closing};

use super::action::{STEP, action};
use super::recovery::{skip_step, starts_rule, with_hint};
use super::test::test;
use crate::tree::{Block, Step, StepKind, Syntax};

/// What a sequence stands in, and so what may end it.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    braces: bool,
    brackets: bool,
    rule: bool,
    /// Directly in `Plans:`, where a comma starts the next plan.
    list: bool,
}

impl Surroundings {
    fn end_at(self, input: Input) -> bool {
        match input.text() {
            "}" => self.braces,
            "]" => self.brackets,
            "," => self.list,
            _ => input.ends_section() || self.rule && starts_rule(input),
        }
    }
}

pub fn initial_plans(mut input: Input) -> (Input, Vec<Block>) {
    let mut plans = vec![];
    while !input.ends_section() {
        let (rest, steps) = sequence(input, Surroundings { list: true, ..Surroundings::default() });
        plans.push(block_of(steps, input, rest));
        input = rest.after(",").unwrap_or(rest);
    }
    (input, plans)
}

/// The plan of a rule. Without braces it runs up to the first step that no `;` follows.
pub fn body(start: Input, syntax: Syntax) -> Parsed<Block> {
    let around = Surroundings { rule: true, ..Surroundings::default() };
    if starts_rule(start) {
        return Err(start.missing("the plan of the rule"));
    }
    let (mut input, mut steps) = (start, vec![]);
    loop {
        let (rest, step) = step(input, around)?;
        steps.push(step);
        input = rest.after(";").unwrap_or(rest);
        if !rest.is(";") || syntax == Syntax::Lowercase || around.end_at(input) {
            return Ok((input, block_of(steps, start, input)));
        }
    }
}

/// The head of a PR-rule.
pub fn pattern(start: Input) -> Parsed<Block> {
    let (mut input, mut steps) = (start, vec![]);
    loop {
        let (rest, step) = step(input, Surroundings::default())?;
        steps.push(step);
        input = rest.after(";").unwrap_or(rest);
        if input.is("<-") || input.ends_section() || !(rest.is(";") || follows_block(rest)) {
            return Ok((input, block_of(steps, start, input)));
        }
    }
}

/// Steps up to the end of their surroundings. Errors are reported here, so that each step can have its own.
fn sequence(mut input: Input, around: Surroundings) -> (Input, Vec<Step>) {
    if around.end_at(input) {
        input.report(with_hint(input, input.expected(STEP), "a plan that does nothing is written `skip`"));
    }
    let mut steps = vec![];
    while !around.end_at(input) {
        let skip = |error| skip_step(input, input.report(error), |at| around.end_at(at));
        input = match step(input, around) {
            Err(error) => skip(error),
            Ok((rest, step)) => {
                steps.push(step);
                if rest.is(";") {
                    rest.advance()
                } else if around.end_at(rest) || follows_block(rest) {
                    rest
                } else if rest.starts_line() && rest.kind != TokenKind::Punctuation && !rest.reader.has_given_up() {
                    rest.report(rest.missing("`;`"))
                } else {
                    // The step is only the start of what was meant, and checking it would add false errors.
                    steps.pop();
                    let error = rest.missing("`;`");
                    let is_computation = ["=", "is", ":="].contains(&rest.text());
                    skip(if is_computation {
                        with_hint(rest, error, "compute in a test, as in `B(Y is X + 1)`")
                    } else {
                        error
                    })
                }
            }
        };
    }
    (input, steps)
}

/// The `;` is optional after a closing bracket: one syntax demands it there, and the other forbids it.
fn follows_block(input: Input) -> bool {
    input.before().ends_with(['}', ']'])
}

fn step(input: Input, around: Surroundings) -> Parsed<Step> {
    let (rest, kind) = match input.text() {
        "{" => enclosed(input, Surroundings { braces: true, ..around }).map(|(rest, it)| (rest, StepKind::Scope(it))),
        "[" => {
            enclosed(input, Surroundings { brackets: true, ..around }).map(|(rest, it)| (rest, StepKind::Atomic(it)))
        }
        "if" => conditional(input, around),
        "while" => repetition(input, around),
        _ => action(input),
    }?;
    Ok((rest, Step { kind, span: input.span_to(rest) }))
}

fn enclosed(open: Input, around: Surroundings) -> Parsed<Block> {
    let close = if open.is("{") { closing(open, "}", "`}`") } else { closing(open, "]", "`]`") };
    open.nested(|open| {
        let (input, steps) = sequence(open.advance(), Surroundings { list: false, ..around });
        let rest = close(input).map_or_else(|error| input.report(error), |(rest, ())| rest);
        Ok((rest, Block { steps, span: open.span_to(rest) }))
    })
}

/// Reads a whole chain of `else if` in a loop, since its length is not nesting.
fn conditional(mut input: Input, around: Surroundings) -> Parsed<StepKind> {
    let mut outer = vec![];
    let (rest, mut kind) = loop {
        let (rest, test) = test(input.advance())?;
        let (rest, then) = branch(rest.after("then").unwrap_or(rest), around)?;
        match rest.after(";").unwrap_or(rest).after("else") {
            None => break (rest, StepKind::If { test, then, otherwise: None }),
            Some(next) if next.is("if") => {
                outer.push((test, then, next));
                input = next;
            }
            Some(next) => {
                let (rest, otherwise) = branch(next, around)?;
                break (rest, StepKind::If { test, then, otherwise: Some(otherwise) });
            }
        }
    };
    for (test, then, next) in outer.into_iter().rev() {
        let span = next.span_to(rest);
        kind = StepKind::If { test, then, otherwise: Some(Block { steps: vec![Step { kind, span }], span }) };
    }
    Ok((rest, kind))
}

fn repetition(input: Input, around: Surroundings) -> Parsed<StepKind> {
    let (rest, test) = test(input.advance())?;
    let (rest, body) = branch(rest.after("do").unwrap_or(rest), around)?;
    Ok((rest, StepKind::While { test, body }))
}

/// Steps in braces, or one step.
fn branch(input: Input, around: Surroundings) -> Parsed<Block> {
    if input.is("{") {
        return enclosed(input, Surroundings { braces: true, ..around });
    }
    let (rest, step) = input.nested(|input| step(input, around))?;
    Ok((rest, Block { span: step.span, steps: vec![step] }))
}

/// Braces around a whole plan are its own, and no step of it.
fn block_of(mut steps: Vec<Step>, start: Input, rest: Input) -> Block {
    if let [Step { kind: StepKind::Scope(block), .. }] = &mut steps[..] {
        return Block { steps: std::mem::take(&mut block.steps), span: block.span };
    }
    Block { steps, span: start.span_to(rest) }
}
