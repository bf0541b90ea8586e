//! Finding the place to go on after an error.
//!
//! Each function is given the `start` of what failed and the place `at` which it did. Brackets are counted from the
//! start, and the result lies past it, so parsing always advances.

use conatus_kr_prolog::syntax::{Input, SyntaxError};

/// Adds advice to an error that has none more particular.
pub fn with_hint<'a>(input: Input<'a>, error: nom::Err<SyntaxError<'a>>, hint: &str) -> nom::Err<SyntaxError<'a>> {
    let (at, diagnostic) = input.explain(error);
    at.fail(if diagnostic.hints.is_empty() { diagnostic.hint(hint) } else { diagnostic })
}

/// Whether a line starts here that holds the arrow of a rule, outside brackets and before it closes any.
pub fn starts_rule(input: Input) -> bool {
    // Each enclosing block asks again, so a very long line is not searched to its end.
    const REACH: usize = 1024;
    let near = || &input.rest()[..input.rest().floor_char_boundary(REACH)];
    if !input.starts_line() || !near().lines().next().is_some_and(|line| line.contains("<-")) {
        return false;
    }
    let mut depth = 0;
    let stop = input.skip_until(|at| {
        depth += nesting(at);
        let is_beyond = at.is_past(input) && at.starts_line() || input.span_to(at).range().len() > REACH;
        depth < 0 || is_beyond || depth == 0 && matches!(at.text(), "<-" | "|")
    });
    stop.is("<-") && !(stop.is_past(input) && stop.starts_line())
}

/// Skips to the next line that starts a rule.
pub fn skip_rule<'a>(start: Input<'a>, at: Input<'a>, head_is_optional: bool) -> Input<'a> {
    at.skip_until(|input| input.is_past(start) && starts_rule(input) && (head_is_optional || !input.is("<-")))
}

/// Skips to the next braces that a name follows.
pub fn skip_update<'a>(start: Input<'a>, at: Input<'a>) -> Input<'a> {
    let is_precondition = |open: Input| {
        let close = open.advance().skip_until(|input| input.is("{") || input.is("}"));
        close.after("}").is_some_and(|name| !name.is("{") && !name.ends_section())
    };
    at.skip_until(|input| input.is_past(start) && input.is("{") && is_precondition(input))
}

/// Skips past the separator after a goal or an entry.
pub fn skip_entry<'a>(start: Input<'a>, at: Input<'a>) -> Input<'a> {
    let mut depth = 0;
    let stop = start.skip_until(|input| {
        depth += nesting(input);
        !at.is_past(input) && (depth <= 0 && input.is(",") || input.is(".") || input.is(";"))
    });
    if stop.ends_section() { stop } else { stop.advance() }
}

/// Skips past the `;` that ends a step, or to the end of its sequence.
pub fn skip_step<'a>(start: Input<'a>, at: Input<'a>, ends_sequence: impl Fn(Input) -> bool) -> Input<'a> {
    if start.reader.has_given_up() {
        return at.skip_until(|_| false);
    }
    // Round brackets hold no `;`, so one that was left open must not hide it. They do hold commas.
    let (mut braces, mut brackets, mut parentheses) = (0u32, 0u32, 0u32);
    let stop = start.skip_until(|input| {
        let is_free = braces == 0 && brackets == 0;
        let stops = match input.text() {
            ";" => is_free && !input.advance().is("else"),
            "}" => braces == 0 && ends_sequence(input),
            "]" => is_free && ends_sequence(input),
            "," => is_free && parentheses == 0 && ends_sequence(input),
            _ => ends_sequence(input),
        };
        match input.text() {
            "{" => braces += 1,
            "}" => braces = braces.saturating_sub(1),
            "[" => brackets += 1,
            "]" => brackets = brackets.saturating_sub(1),
            "(" => parentheses += 1,
            ")" => parentheses = parentheses.saturating_sub(1),
            _ => {}
        }
        stops && !at.is_past(input)
    });
    stop.after(";").unwrap_or(stop)
}

fn nesting(input: Input) -> i64 {
    match input.text() {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}
