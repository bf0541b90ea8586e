//! The XML form of the Java platform.

use std::collections::HashMap;
use std::ops::Range;

use ahash::RandomState;
use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::Reader;
use conatus_source::{Diagnostic, FileId, Limit, Limits, Span, did_you_mean, excerpt, is_layout, stray_character};
use roxmltree::{Document, Node, ParsingOptions};

use super::{AgentEntry, SystemFile};
use crate::system::{EnvironmentDeclaration, Parameter};
use crate::tree::Name;

/// roxmltree compares each attribute of an element with all the others.
const MOST_ATTRIBUTES: usize = 100;
/// roxmltree recurses for each level, with frames of some kilobytes in a debug build.
const STACK_PER_LEVEL: usize = 32 << 10;

/// The document, which starts at `offset` because XML allows no blank line before its declaration.
struct Xml<'a> {
    reader: Reader<'a>,
    text: &'a str,
    file: FileId,
    offset: usize,
}

pub fn parse(text: &str, file: FileId, limits: &Limits) -> (SystemFile, Vec<Diagnostic>) {
    let trimmed = text.trim_start_matches(is_layout);
    let xml = Xml { reader: Reader::new(text, file, limits), text: trimmed, file, offset: text.len() - trimmed.len() };
    let mut system = SystemFile { is_xml: true, ..SystemFile::default() };
    match xml.document() {
        Ok(document) => xml.read(&document, &mut system),
        Err(diagnostic) => xml.reader.report(diagnostic),
    }
    (system, xml.reader.finish().1)
}

impl Xml<'_> {
    fn document(&self) -> Result<Document<'_>, Diagnostic> {
        let stack = (self.depth()? + 16) * STACK_PER_LEVEL;
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        stacker::maybe_grow(stack, stack, || Document::parse_with_options(self.text, options))
            .map_err(|error| self.malformed(&error))
    }

    /// How deep the elements nest. It also refuses what would take the XML parser too long.
    fn depth(&self) -> Result<usize, Diagnostic> {
        let (mut depth, mut deepest, mut position) = (0usize, 0, 0);
        while let Some(start) = self.text[position..].find('<').map(|found| position + found) {
            let rest = &self.text[start..];
            let refuse = |message: &str| Diagnostic::error("xml", message).at(self.span(start..start + 1));
            let past = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
            let length = match rest.as_bytes() {
                [_, b'!', b'-', b'-', ..] => rest[4..].find("-->").map_or(rest.len(), |at| at + 7),
                [_, b'!', b'[', ..] => past("]]>"),
                [_, b'?', ..] => past("?>"),
                [_, b'!', ..] if rest.starts_with("<!ENTITY") => {
                    return Err(refuse("a system file cannot declare entities"));
                }
                [_, b'!', ..] => tag(rest).0,
                [_, b'/', ..] => {
                    depth = depth.saturating_sub(1);
                    2
                }
                _ => {
                    let (length, attributes) = tag(rest);
                    if attributes > MOST_ATTRIBUTES {
                        return Err(refuse("this element has too many attributes"));
                    }
                    depth += usize::from(!rest[..length].ends_with("/>"));
                    length
                }
            };
            if depth as u64 > self.reader.limits().nesting {
                return Err(self.reader.limits().exceeded(Limit::Nesting).at(self.span(start..start + length)));
            }
            (deepest, position) = (deepest.max(depth), start + length);
        }
        Ok(deepest)
    }

    fn malformed(&self, error: &roxmltree::Error) -> Diagnostic {
        let position = error.pos();
        let line: usize = self.text.split_inclusive('\n').take(position.row as usize - 1).map(str::len).sum();
        let column = self.text[line..].char_indices().nth(position.col as usize - 1);
        let at = match (error, column) {
            (roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream, _) | (_, None) => {
                self.text.trim_end().len()
            }
            (_, Some((column, _))) => line + column,
        };
        let found = self.text[at..].chars().next();
        let span = self.span(at..at + found.map_or(0, char::len_utf8));
        if let Some(quote) = found.map(stray_character).filter(|stray| stray.code == "typographic-quote") {
            return quote.at(span);
        }
        let message = error.to_string().replace(&format!(" at {position}"), "");
        Diagnostic::error("xml", format!("this is not well-formed XML: {message}")).at(span)
    }

    fn read(&self, document: &Document, system: &mut SystemFile) {
        let root = document.root_element();
        if !is(root, "apaplmas") {
            let message = format!("expected `<apaplmas>`, found `<{}>`", excerpt(root.tag_name().name()));
            return self.reader.report(Diagnostic::error("xml", message).at(self.tag_span(root)));
        }
        system.comments = document.descendants().filter(Node::is_comment).map(|it| self.span(it.range())).collect();
        let mut declared: HashMap<Symbol, Span, RandomState> = HashMap::default();
        for element in self.children(root, &["agent", "environment"]) {
            if is(element, "agent") {
                system.agents.extend(self.agent(element));
            } else if let Some(environment) = self.environment(element) {
                let Name { symbol, span } = environment.name;
                let first = *declared.entry(symbol).or_insert(span);
                if first == span {
                    system.environments.push(environment);
                } else {
                    let error =
                        Diagnostic::error("duplicate-environment", format!("two environments are called `{symbol}`"));
                    self.reader.report(error.at(span).label(first, "the first is declared here"));
                }
            }
        }
    }

    fn agent(&self, element: Node) -> Option<AgentEntry> {
        let beliefs = self.children(element, &["beliefs"]).filter_map(|child| self.required(child, "file")).collect();
        let (name, file) = (self.required(element, "name")?, self.required(element, "file")?);
        Some(AgentEntry { name, file, count: None, environments: vec![], beliefs })
    }

    fn environment(&self, element: Node) -> Option<EnvironmentDeclaration> {
        let parameter = |child: Node| {
            let key = self.required(child, "key")?.symbol.to_string();
            let value = child.attribute("value").unwrap_or_default().to_owned();
            Some(Parameter { key, value, span: self.span(child.range()) })
        };
        let parameters = self.children(element, &["parameter"]).filter_map(parameter).collect();
        let name = self.required(element, "name")?;
        Some(EnvironmentDeclaration {
            name,
            implementation: self.attribute(element, "file").unwrap_or(name),
            parameters,
        })
    }

    /// The children with one of these names. Others are skipped, as on the Java platform, but a near miss is reported.
    fn children<'d, 't>(&self, parent: Node<'d, 't>, names: &[&str]) -> impl Iterator<Item = Node<'d, 't>> {
        let mut warned = false;
        parent.children().filter(Node::is_element).filter(move |&child| {
            let is_known = names.iter().any(|name| is(child, name));
            let name = child.tag_name().name();
            if !is_known
                && !warned
                && let Some(near) = did_you_mean(name, names)
            {
                warned = true;
                let warning = Diagnostic::warning("unknown-element", format!("the element `<{name}>` is ignored"));
                self.reader.report(warning.at(self.tag_span(child)).hint(format!("did you mean `<{near}>`?")));
            }
            is_known
        })
    }

    fn required(&self, element: Node, key: &str) -> Option<Name> {
        let value = self.attribute(element, key);
        if value.is_none() {
            let message = format!("`<{}>` needs a value for `{key}`", element.tag_name().name());
            self.reader.report(Diagnostic::error("xml", message).at(self.tag_span(element)));
        }
        value
    }

    fn attribute(&self, element: Node, key: &str) -> Option<Name> {
        let attribute = element.attributes().find(|attribute| attribute.name().eq_ignore_ascii_case(key))?;
        let value = Some(attribute.value().trim()).filter(|value| !value.is_empty())?;
        Some(Name { symbol: Symbol::new(value), span: self.span(attribute.range_value()) })
    }

    fn tag_span(&self, element: Node) -> Span {
        let start = element.range().start;
        self.span(start..start + tag(&self.text[start..]).0)
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, self.offset + range.start..self.offset + range.end)
    }
}

fn is(element: Node, name: &str) -> bool {
    element.tag_name().name().eq_ignore_ascii_case(name)
}

/// The length of the tag that `text` starts with, and the number of its attributes.
fn tag(text: &str) -> (usize, usize) {
    let (mut quote, mut attributes) = (None, 0);
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
            (None, b'>') => return (at + 1, attributes),
            (None, b'<') => return (at, attributes),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    (text.len(), attributes)
}
