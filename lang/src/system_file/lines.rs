//! The line form: `name : file [count] [@environment, ...]`. Cap, *Belief/Goal Sharing BDI Modules*, Figure 4.1.

use std::collections::HashMap;

use ahash::RandomState;
use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::term::argument;
use conatus_kr_prolog::syntax::{Dialect, Input, Parsed, Reader, TokenKind, closing, separated, token};
use conatus_source::{Diagnostic, FileId, Limits, Span, excerpt, is_layout};
use nom::Parser;
use nom::sequence::terminated;

use super::{AgentEntry, SystemFile};
use crate::names::{first_word, has_suffix, name};
use crate::system::{EnvironmentDeclaration, Parameter};
use crate::tree::Name;

pub fn parse(text: &str, file: FileId, limits: &Limits) -> (SystemFile, Vec<Diagnostic>) {
    let reader = Reader::new(text, file, limits);
    let (mut agents, mut mentions) = (vec![], vec![]);
    let mut input = reader.start(Dialect::Agent);
    while !input.ends_section() && !reader.has_given_up() {
        input = match entry(input) {
            Ok((rest, (agent, environments))) => {
                agents.push(agent);
                mentions.extend(environments);
                rest
            }
            Err(error) => {
                let (at, diagnostic) = input.explain(error);
                let shape = "a line of a system reads `name : file`, or in full `w : worker 3 @blockworld`";
                reader.report(if diagnostic.hints.is_empty() { diagnostic.hint(shape) } else { diagnostic });
                at.skip_until(|next| next.is_past(input) && next.starts_line() && starts_entry(next))
            }
        };
    }
    let environments = merge(&reader, mentions);
    let (comments, diagnostics) = reader.finish();
    (SystemFile { is_xml: false, agents, environments, comments }, diagnostics)
}

fn entry(input: Input) -> Parsed<(AgentEntry, Vec<EnvironmentDeclaration>)> {
    let (input, (agent, ())) = (agent_name, token(":", "`:` after the name of the agent")).parse(input)?;
    if input.starts_line() && starts_entry(input) {
        return Err(input.missing("the agent's file"));
    }
    let (input, file) = name(input, "the agent's file", &['@'], file_extent)?;
    let (mut input, count) = count(input)?;
    let mut mentions = vec![];
    while input.is("@") || input.is(",") && !mentions.is_empty() {
        let next = input.after(",").unwrap_or(input);
        let (rest, mention) = environment(next.after("@").unwrap_or(next))?;
        mentions.push(mention);
        input = rest;
    }
    let environments = mentions.iter().map(|mention| mention.name).collect();
    Ok((input, (AgentEntry { name: agent, file, count, environments, beliefs: vec![] }, mentions)))
}

fn agent_name(input: Input) -> Parsed<Name> {
    name(input, "the name of an agent", &[':', ' ', '\t'], first_word)
}

fn starts_entry(input: Input) -> bool {
    agent_name(input).is_ok_and(|(rest, _)| rest.is(":"))
}

/// A file's name may hold spaces. It ends at its suffix, before a count, or before the next entry on the line.
fn file_extent(line: &str) -> &str {
    let mut prefixes = line.match_indices(is_layout).map(|(at, _)| &line[..at]).chain([line]);
    let is_count = |word: &str| word.chars().all(|next| next.is_ascii_digit() || next == '-' || next == '.');
    // The colon of a drive letter starts no entry.
    let has_next_entry = |text: &str| text.match_indices(':').any(|(at, _)| !text[at + 1..].starts_with(['\\', '/']));
    if let Some(name) = prefixes.find(|prefix| has_suffix(prefix, ".2apl")).filter(|name| !has_next_entry(name)) {
        return name;
    }
    match line.rsplit_once(is_layout) {
        _ if has_next_entry(line) => first_word(line),
        Some((name, last)) if is_count(last) => name.trim_end_matches(is_layout),
        _ => line,
    }
}

fn count(input: Input) -> Parsed<Option<(u64, Span)>> {
    if !(input.kind == TokenKind::Number || input.is("-")) || starts_entry(input) {
        return Ok((input, None));
    }
    if !input.text().bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(input.expected("a whole number of agents"));
    }
    Ok((input.advance(), Some((input.text().parse().unwrap_or(u64::MAX), input.span()))))
}

fn environment(input: Input) -> Parsed<EnvironmentDeclaration> {
    let (open, name) = name(input, "the name of an environment", &['(', ',', '@', ' ', '\t'], first_word)?;
    let (rest, parameters) = match open.after("(") {
        None => (open, vec![]),
        Some(close) if close.is(")") => (close.advance(), vec![]),
        Some(input) => terminated(separated(&[","], parameter), closing(open, ")", "`,` or `)`")).parse(input)?,
    };
    Ok((rest, EnvironmentDeclaration { name, implementation: name, parameters }))
}

fn parameter(key: Input) -> Parsed<Parameter> {
    if !matches!(key.kind, TokenKind::Name | TokenKind::Variable | TokenKind::Quoted) {
        return Err(key.expected("a parameter, such as `bombs = 10`"));
    }
    let (start, ()) = token("=", "`=` and the value of the parameter")(key.advance())?;
    let (rest, _) = argument(start)?;
    let mut value = String::new();
    if rest.is_past(start.advance()) {
        // Put together from its tokens, since a long list may have comments inside.
        start.skip_until(|input| {
            let is_inside = rest.is_past(input);
            if is_inside {
                value.extend([if input.touches_previous() || value.is_empty() { "" } else { " " }, input.text()]);
            }
            !is_inside
        });
    } else {
        value = start.unquoted().into_owned();
    }
    Ok((rest, Parameter { key: key.unquoted().into_owned(), value, span: key.span_to(rest) }))
}

/// Agents that name the same environment share it, so its parameters must agree.
fn merge(reader: &Reader, mentions: Vec<EnvironmentDeclaration>) -> Vec<EnvironmentDeclaration> {
    let mut merged: Vec<EnvironmentDeclaration> = vec![];
    let mut indices: HashMap<Symbol, usize, RandomState> = HashMap::default();
    let mut known: HashMap<(usize, String), usize, RandomState> = HashMap::default();
    for EnvironmentDeclaration { name, implementation, parameters } in mentions {
        let index = *indices.entry(name.symbol).or_insert_with(|| {
            merged.push(EnvironmentDeclaration { name, implementation, parameters: vec![] });
            merged.len() - 1
        });
        let kept = &mut merged[index].parameters;
        for parameter in parameters {
            match kept.get(*known.entry((index, parameter.key.clone())).or_insert(kept.len())) {
                None => kept.push(parameter),
                Some(first) if first.value.replace(' ', "") == parameter.value.replace(' ', "") => {}
                Some(first) => reader.report(
                    Diagnostic::error("conflicting-parameter", format!("`{}` has two values", excerpt(&first.key)))
                        .at(parameter.span)
                        .label(first.span, "the other one is here")
                        .hint("all agents that name an environment share it; set each parameter once"),
                ),
            }
        }
    }
    merged
}
