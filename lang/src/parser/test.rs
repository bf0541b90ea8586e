//! Tests on beliefs, goals and plans.

use conatus_kr_prolog::syntax::term::primary;
use conatus_kr_prolog::syntax::{Input, Node, Parsed, TokenKind, closing, separated, token};
use conatus_source::Diagnostic;
use nom::Parser;
use nom::combinator::opt;
use nom::sequence::terminated;

use super::query::{bracketed_query, is_question, query};
use super::recovery::with_hint;
use crate::tree::{Test, TestKind, TestPart};

pub fn test(input: Input) -> Parsed<Test> {
    conjunction(input, 0)
}

/// The first `brackets` tokens are known to open tests, which spares looking through them again at each level.
fn conjunction(input: Input, mut brackets: u64) -> Parsed<Test> {
    let (rest, groups) = separated(&["&", "&&"], |input| group(input, std::mem::take(&mut brackets)))(input)?;
    if rest.is("and") || rest.is("or") {
        let error = Diagnostic::error("syntax", format!("`{}` cannot join tests", rest.text())).at(rest.span());
        return Err(rest.fail(error.hint("join tests with `&`, or put the word inside one test: `B(a or b)`")));
    }
    Ok((rest, Test { parts: groups.into_iter().flatten().collect(), span: input.span_to(rest) }))
}

/// Whether `B(`, `G(`, `!G(` or `P(` starts here, perhaps after an instance.
pub fn starts_test(input: Input) -> bool {
    kind(instance(input).map_or(input, |(rest, _)| rest)).is_some()
}

/// The `m.` before a test or an action on a module instance.
pub fn instance(input: Input) -> Parsed<Node> {
    if !matches!(input.kind, TokenKind::Name | TokenKind::Variable | TokenKind::Quoted) || !input.advance().is(".") {
        return Err(input.expected("the name of a module instance"));
    }
    terminated(primary, token(".", "`.`")).parse(input)
}

/// One test, or several in brackets.
fn group(input: Input, known: u64) -> Parsed<Vec<TestPart>> {
    let brackets = if known == 0 && input.is("(") { test_brackets(input) } else { known };
    let (rest, (instance, kind, query)) = if let (after, instance) = opt(instance).parse(input)?
        && let Some((open, kind)) = kind(after)
    {
        let (rest, query) = terminated(query, closing(open, ")", "`and`, `or` or `)`")).parse(open.advance())?;
        (rest, (instance, kind, query))
    } else if brackets > 0 {
        let mut inner = terminated(|input| conjunction(input, brackets - 1), closing(input, ")", "`&` or `)`"));
        return input.nested(|open| inner.parse(open.advance())).map(|(rest, test)| (rest, test.parts));
    } else if is_question(input) {
        terminated(query, token("?", "`?`")).map(|query| (None, TestKind::Belief, query)).parse(input)?
    } else if input.is("(") {
        bracketed_query.map(|query| (None, TestKind::Belief, query)).parse(input)?
    } else {
        let hint = match input.text() {
            "not" | "!" => "`not` goes inside the test: `B(not ..)`",
            _ => "write `B(..)` around a query on beliefs, and `G(..)` around one on goals",
        };
        return Err(with_hint(input, input.expected("a test"), hint));
    };
    Ok((rest, vec![TestPart { instance, kind, query, span: input.span_to(rest) }]))
}

/// The kind of the test that starts here, and its opening bracket.
fn kind(input: Input) -> Option<(Input, TestKind)> {
    let (open, kind) = match input.text() {
        "B" => (input.advance(), TestKind::Belief),
        "G" => (input.advance(), TestKind::Goal),
        "P" => (input.advance(), TestKind::Plan),
        "!" => (input.advance().after("G")?, TestKind::WholeGoal),
        _ => return None,
    };
    open.is("(").then_some((open, kind))
}

/// How many of the brackets that open here enclose tests. A token that no query holds tells `((a) & b?)` from `((a))`.
fn test_brackets(open: Input) -> u64 {
    let is_mark = |input: Input| matches!(input.text(), "&" | "&&" | "?") || kind(input).is_some();
    let (mut depth, mut still_open) = (0, u64::MAX);
    let stop = open.skip_until(|input| {
        if input.is("(") {
            depth += 1;
        } else {
            depth -= u64::from(input.is(")"));
            still_open = still_open.min(depth);
        }
        depth == 0 || depth > open.reader.limits().nesting || is_mark(input) || matches!(input.text(), ";" | "{" | "}")
    });
    if is_mark(stop) { still_open } else { 0 }
}
