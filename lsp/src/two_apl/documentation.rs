//! Documentation comments, as Markdown in which the author's text stays text.

use conatus_lang::documentation::Documentation;
use conatus_source::{Sources, Span};

use super::file::File;

/// The comments directly above an entry, a rule or a clause that starts at `offset`.
pub(super) fn above(sources: &Sources, file: &File, mut offset: u32) -> Option<String> {
    let (text, comments) = (sources.text(file.id), file.comments());
    let mut attached = vec![];
    for &comment in comments[..comments.partition_point(|it| it.end <= offset)].iter().rev() {
        let gap = sources.slice(Span { start: comment.end, end: offset, ..comment });
        let starts_line = text[..comment.start as usize].rsplit('\n').next().is_some_and(|it| it.trim().is_empty());
        let is_attached = gap.trim().is_empty() && gap.matches('\n').count() <= 1;
        if !is_attached || !starts_line && !sources.slice(comment).starts_with("/**") {
            break;
        }
        attached.push(sources.slice(comment));
        offset = comment.start;
    }
    Some(markdown(attached.into_iter().rev())).filter(|text| !text.is_empty())
}

/// The comment that opens a file.
pub(super) fn of_file(sources: &Sources, file: &File) -> Option<String> {
    let first = file.tokens.first().map_or(u32::MAX, |token| token.span.start);
    let comments = file.comments().iter().take_while(|comment| comment.end <= first);
    Some(markdown(comments.map(|&comment| sources.slice(comment)))).filter(|text| !text.is_empty())
}

/// Each tag starts a paragraph.
fn markdown<'a>(comments: impl Iterator<Item = &'a str>) -> String {
    let Documentation { text, goal, belief, parameters } = Documentation::of_comments(comments);
    let words = |text: &str| text.split_whitespace().map(escape).collect::<Vec<_>>().join(" ");
    let parameters = parameters.into_iter().map(|parameter| (escape(&parameter.name), parameter.text));
    let tagged = [("Goal".into(), goal), ("Belief".into(), belief)].into_iter().chain(parameters);
    let tagged =
        tagged.filter(|(_, text)| !text.is_empty()).map(|(label, text)| format!("**{label}**: {}", words(&text)));
    text.split("\n\n")
        .map(words)
        .filter(|paragraph| !paragraph.is_empty())
        .chain(tagged)
        .collect::<Vec<_>>()
        .join("\n\n")
}

/// Some editors show the backslashes, so punctuation that can mean nothing where it stands gets none.
pub(super) fn escape(word: &str) -> String {
    let is_marker = word.trim_start_matches(|it: char| it.is_ascii_digit()).chars().all(|it| "-+.)".contains(it));
    let mut escaped = String::new();
    for character in word.chars() {
        if "\\`*_[]<>&#|~$".contains(character) || is_marker && character.is_ascii_punctuation() {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
