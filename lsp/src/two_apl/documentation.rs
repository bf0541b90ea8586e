//! Documentation comments, as Markdown in which the author's text stays text.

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
    Some(markdown(attached.into_iter().rev().flat_map(lines))).filter(|text| !text.is_empty())
}

/// The comment that opens a file.
pub(super) fn of_file(sources: &Sources, file: &File) -> Option<String> {
    let first = file.tokens.first().map_or(u32::MAX, |token| token.span.start);
    let comments = file.comments().iter().take_while(|comment| comment.end <= first);
    Some(markdown(comments.flat_map(|&comment| lines(sources.slice(comment))))).filter(|text| !text.is_empty())
}

fn lines(comment: &str) -> impl Iterator<Item = &str> {
    let inner = match comment.strip_prefix("/*") {
        Some(block) => block.strip_suffix("*/").unwrap_or(block),
        None => comment.trim_start_matches(['/', '%']),
    };
    inner.split('\n').map(|line| line.trim().trim_start_matches('*').trim_start())
}

/// Each tag starts a paragraph.
fn markdown<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let mut paragraphs = vec![vec![]];
    for line in lines {
        let mut words = line.split_whitespace();
        if line.is_empty() || line.starts_with('@') {
            paragraphs.push(vec![]);
        }
        while let Some(word) = words.next() {
            let label = match word {
                "@goal" => "Goal".to_owned(),
                "@belief" => "Belief".to_owned(),
                "@param" => words.next().map_or("Parameter".to_owned(), escape),
                _ => {
                    paragraphs.last_mut().into_iter().for_each(|paragraph| paragraph.push(escape(word)));
                    continue;
                }
            };
            paragraphs.push(vec![format!("**{label}**:")]);
        }
    }
    let paragraphs: Vec<_> = paragraphs.iter().filter(|it| !it.is_empty()).map(|words| words.join(" ")).collect();
    paragraphs.join("\n\n")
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
