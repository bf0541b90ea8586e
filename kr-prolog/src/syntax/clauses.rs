//! Reading a sequence of clauses, with recovery at each full stop.

use conatus_source::{Diagnostic, FileId, Limits, Span};
use nom::Parser;
use nom::sequence::terminated;

use super::division::with_divisions;
use super::term::term;
use super::{Associativity, Dialect, Input, Node, NodeKind, Operator, Operators, Parsed, Reader, TokenKind};
use crate::{Library, Symbol};

/// Reads clauses, grammar rules and directives. Those with errors are left out.
pub fn read_clauses(text: &str, file: FileId, limits: &Limits) -> (Vec<Node>, Vec<Diagnostic>) {
    let reader = Reader::new(text, file, limits);
    let (_, nodes) = clauses(reader.start(Dialect::Prolog));
    (nodes, reader.finish().1)
}

/// Reads a text that is one term. A full stop is not needed.
pub fn read_term(text: &str, file: FileId, limits: &Limits) -> (Option<Node>, Vec<Diagnostic>) {
    read_whole(&Reader::new(text, file, limits))
}

pub(crate) fn read_term_with(
    text: &str,
    file: FileId,
    limits: &Limits,
    operators: &Operators,
) -> (Option<Node>, Vec<Diagnostic>) {
    read_whole(&Reader::new(text, file, limits).with_operators(operators.clone()))
}

fn read_whole<'a>(reader: &'a Reader<'a>) -> (Option<Node>, Vec<Diagnostic>) {
    fn end(input: Input) -> Parsed<()> {
        let rest = input.after(".").unwrap_or(input);
        if rest.ends_section() { Ok((rest, ())) } else { Err(rest.expected("an operator or the end of the term")) }
    }
    let input = reader.start(Dialect::Prolog);
    match with_divisions(input, |input| terminated(term, end).parse(input)) {
        Ok((_, node)) => (Some(node), vec![]),
        Err(error) => (None, vec![input.explain(error).1]),
    }
}

/// Parses clauses up to the next heading, and reports their errors.
///
/// Facts may be separated by commas, and the last ones need no full stop, as in Example 4 of Cap's thesis.
pub fn clauses(input: Input) -> (Input, Vec<Node>) {
    clauses_until(input, |_| false)
}

/// Like [`clauses`], which also end where `is_end` says, such as at the bracket that closes them.
pub fn clauses_until(mut input: Input, is_end: fn(Input) -> bool) -> (Input, Vec<Node>) {
    let mut nodes = vec![];
    while !input.ends_section() && !is_end(input) {
        input = match with_divisions(input, |input| clause(input, is_end)) {
            Ok((rest, node)) if matches!(node.functor(), Some((Symbol::COMMA, [_, _]))) => {
                nodes.extend(node.into_operands(Symbol::COMMA).into_iter().filter(|fact| has_head(input, fact)));
                rest
            }
            Ok((rest, node)) => {
                apply_directive(input, &node);
                nodes.extend(Some(node).filter(|node| has_head(input, node)));
                rest
            }
            Err(error) => {
                let (at, diagnostic) = input.explain(error);
                input.reader.report(advise(diagnostic, input, at));
                let stop =
                    at.skip_until(|input| input.kind == TokenKind::FullStop || is_heading(input) || is_end(input));
                stop.after(".").unwrap_or_else(|| stop.in_dialect(Dialect::Agent))
            }
        };
    }
    (input, nodes)
}

fn clause(input: Input, is_end: fn(Input) -> bool) -> Parsed<Node> {
    let (rest, node) = term(input)?;
    if rest.kind == TokenKind::FullStop {
        return Ok((rest.advance(), node));
    }
    let is_last = rest.ends_section() || is_heading(rest) || is_end(rest);
    let is_rule = matches!(node.functor(), Some((Symbol::NECK | Symbol::GRAMMAR_NECK, _)));
    if is_last && !is_rule {
        return Ok((rest.in_dialect(Dialect::Agent), node));
    }
    Err(rest.missing(if is_rule { "`,` or a full stop" } else { "a full stop" }))
}

/// After a whole term, a heading need not start its line.
fn is_heading(input: Input) -> bool {
    matches!(input.kind, TokenKind::Name | TokenKind::Variable) && input.in_dialect(Dialect::Agent).ends_section()
}

fn has_head(input: Input, clause: &Node) -> bool {
    let head = match clause.functor() {
        Some((Symbol::NECK | Symbol::GRAMMAR_NECK, [head, _])) => head,
        _ => clause,
    };
    let (found, hint) = match head.kind {
        NodeKind::Atom { .. } | NodeKind::Compound { .. } => return true,
        NodeKind::Variable(_) | NodeKind::Anonymous => ("a variable", "start its name with a lowercase letter"),
        NodeKind::Integer(_) | NodeKind::Big(_) | NodeKind::Float(_) => {
            ("a number", "give it a name, as in `count(3).`")
        }
        NodeKind::List { .. } => ("a list", "give it a name, as in `items([a, b]).`"),
    };
    let message = format!("expected a fact or the head of a rule, found {found}");
    input.reader.report(Diagnostic::error("syntax", message).at(head.span).hint(hint));
    false
}

/// Points out a `//` that was meant as a division and has hidden the end of its line.
fn advise(diagnostic: Diagnostic, start: Input, at: Input) -> Diagnostic {
    let reader = start.reader;
    let divides = |comment: &Span| {
        let line = reader.slice(Span { start: start.span().start, end: comment.start, ..*comment });
        let line = line.rsplit('\n').next().unwrap_or_default().trim_end();
        reader.slice(*comment).starts_with("//")
            && line.ends_with(|last: char| last.is_alphanumeric() || last == ')')
            && (line.contains(" is ") || line.contains("is(") || line.contains(['<', '>', '=']))
            && reader.slice(*comment).trim_end().ends_with(['.', ',', ')', ';'])
    };
    let comments = reader.comments();
    let before = &comments[..comments.partition_point(|comment| comment.start < at.span().start)];
    match before.iter().rev().take_while(|comment| comment.start > start.span().start).take(3).find(|it| divides(it)) {
        Some(&comment) => diagnostic
            .label(comment, "this is a comment")
            .hint("`//` divides only under `is` or a comparison; elsewhere write `div`"),
        None => diagnostic,
    }
}

fn apply_directive(input: Input, clause: &Node) {
    let Some((Symbol::NECK, [directive])) = clause.functor() else { return };
    for (name, operator) in Library::imported_by(directive).into_iter().flat_map(Library::operators) {
        input.reader.define(name, operator);
    }
    for goal in directive.clone().into_operands(Symbol::COMMA) {
        if let Some((name, [priority, associativity, names])) = goal.functor()
            && name.text() == "op"
            && let Err((node, message)) = define(input.reader, priority, associativity, names)
        {
            input.reader.report(Diagnostic::error("operator-directive", message).at(node.span));
        }
    }
}

fn define<'n>(
    reader: &Reader,
    level: &'n Node,
    kind: &'n Node,
    names: &'n Node,
) -> Result<(), (&'n Node, &'static str)> {
    let NodeKind::Integer(priority @ 0..=1200) = level.kind else {
        return Err((level, "the priority of an operator is a whole number from 0 to 1200"));
    };
    let associativity = (kind.functor().and_then(|(name, _)| Associativity::from_name(&name.text())))
        .ok_or((kind, "the type of an operator is one of xfx, xfy, yfx, fx, fy, xf and yf"))?;
    let names = match &names.kind {
        NodeKind::List { items, tail: None } => items,
        _ => std::slice::from_ref(names),
    };
    for node in names {
        match node.kind {
            NodeKind::Atom { name: Symbol::COMMA, .. } => return Err((node, "the comma cannot be redefined")),
            NodeKind::Atom { name, .. } => reader.define(name, Operator { priority: priority as u16, associativity }),
            _ => return Err((node, "the name of an operator is an atom")),
        }
    }
    Ok(())
}
