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
    let (rest, groups) = separated(&["&", "&&"], group)(input)?;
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
fn group(input: Input) -> Parsed<Vec<TestPart>> {
    let (rest, (instance, kind, query)) = if let (after, instance) = opt(instance).parse(input)?
        && let Some((open, kind)) = kind(after)
    {
        let (rest, query) = terminated(query, closing(open, ")", "`and`, `or` or `)`")).parse(open.advance())?;
        (rest, (instance, kind, query))
    } else if input.is("(") && encloses_tests(input) {
        let inner = |open: _| terminated(test, closing(input, ")", "`&` or `)`")).parse(Input::advance(open));
        return input.nested(inner).map(|(rest, test)| (rest, test.parts));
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

/// Tells `(B(a) & (b))` from the query `(a and (b))`, by a token that no query holds.
fn encloses_tests(open: Input) -> bool {
    let is_mark = |input: Input| matches!(input.text(), "&" | "&&" | "?") || kind(input).is_some();
    let mut depth = 0;
    let stop = open.skip_until(|input| {
        match input.text() {
            "(" => depth += 1,
            ")" => depth -= 1,
            _ => {}
        }
        depth == 0 || depth > open.reader.limits().nesting || is_mark(input) || matches!(input.text(), ";" | "{" | "}")
    });
    is_mark(stop)
}
