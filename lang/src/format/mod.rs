//! The formatter. It lays out the source's own tokens, guided by the tree, and changes only white space.
//!
//! Each result is parsed again, and is given out only if it has the tree and the comments of the original.

mod layout;
mod plans;
mod printer;
mod sections;
mod system;
mod terms;
mod tokens;

use conatus_source::{Diagnostic, FileId, Limits, Span, is_layout};

use crate::system_file::parse_system_file;
use crate::tree::Program;
use crate::{parse_beliefs, parse_program};

/// Formats the decoded text of a `.2apl` file, or gives its errors.
pub fn program(text: &str, file: FileId, limits: &Limits) -> Result<String, Vec<Diagnostic>> {
    checked(text, file, |text| parse_program(text, file, limits), describe, sections::program)
}

/// Formats the decoded text of a `.pl` file, or gives its errors.
pub fn beliefs(text: &str, file: FileId, limits: &Limits) -> Result<String, Vec<Diagnostic>> {
    checked(text, file, |text| parse_beliefs(text, file, limits), describe, sections::beliefs)
}

/// Formats the decoded text of a `.mas` file, or gives its errors. A system in XML stays as it is.
pub fn system_file(text: &str, file: FileId, limits: &Limits) -> Result<String, Vec<Diagnostic>> {
    checked(
        text,
        file,
        |text| parse_system_file(text, file, limits),
        |system| (format!("{:?}", (&system.agents, &system.environments)), &system.comments),
        |text, system| if system.is_xml { text.to_owned() } else { system::lines(text, system) },
    )
}

fn describe(program: &Program) -> (String, &[Span]) {
    (format!("{:?}", program.sections), &program.comments)
}

/// `describe` gives the debug form of a tree, which covers every field that it will ever have, and its comments.
fn checked<Tree>(
    text: &str,
    file: FileId,
    parse: impl Fn(&str) -> (Tree, Vec<Diagnostic>),
    describe: fn(&Tree) -> (String, &[Span]),
    lay_out: fn(&str, &Tree) -> String,
) -> Result<String, Vec<Diagnostic>> {
    let sound = |text: &str| {
        let (tree, mut diagnostics) = parse(text);
        diagnostics.retain(Diagnostic::is_error);
        if diagnostics.is_empty() { Ok(tree) } else { Err(diagnostics) }
    };
    let tree = sound(text)?;
    let formatted = lay_out(text, &tree);
    let means_the_same = |again: Tree| {
        let ((old_tree, old_comments), (new_tree, new_comments)) = (describe(&tree), describe(&again));
        without_spans(&old_tree).eq(without_spans(&new_tree))
            && comment_lines(text, old_comments).eq(comment_lines(&formatted, new_comments))
            && visible(text).eq(visible(&formatted))
    };
    if formatted == text || sound(&formatted).is_ok_and(means_the_same) {
        return Ok(formatted);
    }
    let error = Diagnostic::error("cannot-format", "this file is not formatted, because that would change its meaning")
        .at(Span::new(file, 0..0))
        .hint("it relies on a line break or a space, as a `//` that could divide does, or a term such as `Goals:X`");
    Err(vec![error])
}

fn without_spans(tree: &str) -> impl Iterator<Item = &str> {
    let mut parts = tree.split("Span { file: ");
    parts.next().into_iter().chain(parts.map(|part| part.split_once('}').map_or(part, |(_, rest)| rest)))
}

fn comment_lines<'a>(text: &'a str, comments: &'a [Span]) -> impl Iterator<Item = &'a str> {
    comments.iter().flat_map(|comment| text[comment.range()].split('\n').map(str::trim_start))
}

fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&character| !is_layout(character))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layout_that_changes_the_tree_or_a_comment_is_refused() {
        let outcome = |lay_out| {
            let parse = |text: &str| parse_beliefs(text, FileId(0), &Limits::default());
            checked("a(- 1). % b c\nd.", FileId(0), parse, describe, lay_out).map_err(|errors| errors[0].code)
        };
        assert!(outcome(|_, _| "a( - 1 ).\n% b c\nd.".into()).is_ok());
        assert_eq!(outcome(|_, _| "a(-1). % b c\nd.".into()), Err("cannot-format"));
        assert_eq!(outcome(|_, _| "a(- 1). % bc\nd.".into()), Err("cannot-format"));
        assert_eq!(outcome(|_, _| "a(- 1). % b c\n(d).".into()), Err("cannot-format"));
    }
}
