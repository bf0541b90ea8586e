//! Documentation comments: `/** ... */` with free text and the thesis's tags `@goal`, `@belief` and `@param`.

use conatus_source::Span;

use crate::tree::Program;

/// What a comment says. All of it is plain text with its line breaks, and is empty where the comment is silent.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Documentation {
    /// What stands before the first tag. An unknown tag counts as text.
    pub text: String,
    pub goal: String,
    pub belief: String,
    pub parameters: Vec<Parameter>,
}

/// `@param Name text`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: String,
    pub text: String,
}

impl Documentation {
    /// Reads the `/** ... */` before an interface entry, a rule or any other item, past ordinary comments.
    /// `source` is the text of the program's file.
    pub fn of_item(program: &Program, source: &str, item: Span) -> Option<Documentation> {
        let before = program.comments.partition_point(|comment| comment.start < item.start);
        let mut next = item.start;
        for comment in program.comments[..before].iter().rev() {
            if !source.get(comment.end as usize..next as usize)?.trim().is_empty() {
                break;
            }
            let text = source.get(comment.range())?;
            if is_documentation(text) {
                return Some(Documentation::read(lines(text)));
            }
            next = comment.start;
        }
        None
    }

    /// Reads the first `/** ... */` before the first heading, or else the comments there up to a blank line.
    pub fn of_module(program: &Program, source: &str) -> Option<Documentation> {
        let end = program.sections.first().map_or(u32::MAX, |section| section.heading.start);
        let leading = &program.comments[..program.comments.partition_point(|comment| comment.start < end)];
        let text = |comment: &Span| source.get(comment.range()).unwrap_or_default();
        if let Some(comment) = leading.iter().map(text).find(|comment| is_documentation(comment)) {
            return Some(Documentation::read(lines(comment)));
        }
        let touch = |left: &Span, right: &Span| {
            let end = left.start as usize + text(left).trim_end().len();
            source.get(end..right.start as usize).is_some_and(|gap| gap.matches('\n').count() < 2)
        };
        Some(Documentation::read(leading.chunk_by(touch).next()?.iter().map(text).flat_map(lines)))
    }

    /// Reads comments of any form as one.
    pub fn of_comments<'a>(comments: impl Iterator<Item = &'a str>) -> Documentation {
        Documentation::read(comments.flat_map(lines))
    }

    fn read<'a>(lines: impl Iterator<Item = &'a str>) -> Documentation {
        let mut read = Documentation::default();
        let mut tag = "";
        for mut line in lines {
            if let (new @ ("@goal" | "@belief" | "@param"), rest) = first_word(line) {
                (tag, line) = (new, rest);
                if tag == "@param" {
                    let (name, rest) = first_word(rest);
                    read.parameters.push(Parameter { name: name.into(), text: String::new() });
                    line = rest;
                }
            }
            let part = match (tag, read.parameters.last_mut()) {
                ("@goal", _) => &mut read.goal,
                ("@belief", _) => &mut read.belief,
                ("@param", Some(parameter)) => &mut parameter.text,
                _ => &mut read.text,
            };
            if !part.is_empty() {
                part.push('\n');
            }
            part.push_str(line);
        }
        let parameters = read.parameters.iter_mut().map(|parameter| &mut parameter.text);
        for part in parameters.chain([&mut read.text, &mut read.goal, &mut read.belief]) {
            part.truncate(part.trim_end().len());
        }
        read
    }
}

fn is_documentation(comment: &str) -> bool {
    comment.starts_with("/**") && comment != "/**/"
}

/// The lines of a comment, without its marks and margins.
fn lines(comment: &str) -> impl Iterator<Item = &str> {
    let (inside, margin): (_, &[char]) = match comment.strip_prefix("/*") {
        Some(rest) => (rest.strip_suffix("*/").unwrap_or(rest).trim_end_matches('*'), &['*']),
        None => (comment, &['/', '%']),
    };
    inside.lines().map(move |line| line.trim_start().trim_start_matches(margin).trim())
}

fn first_word(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}
