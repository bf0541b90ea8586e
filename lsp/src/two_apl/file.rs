//! One file as a tree and as tokens. The tokens also cover what the parser left out.

use std::sync::Arc;

use conatus_kr_prolog::syntax::{Dialect, Reader, TokenKind};
use conatus_lang::index::ModuleId;
use conatus_lang::parse_beliefs;
use conatus_lang::system::System;
use conatus_lang::system_file::{SystemFile, parse_system_file};
use conatus_lang::tree::{Contents, Program, Section};
use conatus_source::{FileId, Limits, Sources, Span};

use super::has_suffix;

/// The words of queries and of compound plans.
pub(super) const KEYWORDS: &[&str] = &["and", "or", "not", "true", "if", "then", "else", "while", "do"];

pub(super) const TESTS: &[&str] = &["B", "G", "P"];

/// The steps that are built in, with the parameters of each.
pub(super) const ACTIONS: &[(&str, &str)] = &[
    ("skip", ""),
    ("print", "(Term)"),
    ("send", "(Receiver, Performative, Content)"),
    ("adopta", "(Goal)"),
    ("adoptz", "(Goal)"),
    ("dropgoal", "(Goal)"),
    ("dropsubgoals", "(Goal)"),
    ("dropsupergoals", "(Goal)"),
    ("create", "(Specification, Instance)"),
    ("clone", "(Instance, Copy)"),
    ("release", "(Instance)"),
    ("include", "(Instance)"),
    ("seclude", "(Instance)"),
    ("exclude", "(Instance)"),
];

pub(super) const INSTANCE_ACTIONS: &[&str] = &["updateBB", "execute"];

#[derive(Debug)]
pub(super) struct File {
    pub(super) id: FileId,
    /// Empty in a system file.
    pub(super) program: Arc<Program>,
    pub(super) system: Option<SystemFile>,
    /// The modules whose text it is a part of.
    pub(super) modules: Vec<ModuleId>,
    pub(super) tokens: Vec<Token>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: TokenKind,
    pub(super) span: Span,
}

impl File {
    pub(super) fn all(system: &System, sources: &Sources) -> Vec<File> {
        let mut owners = vec![(None, vec![]); sources.ids().len()];
        for (module, specification) in system.specifications.all.iter().enumerate() {
            for (position, program) in specification.programs.iter().enumerate() {
                let own = (position == 0).then_some(specification.file);
                if let Some(file) = own.or(program.sections.first().map(|section| section.heading.file)) {
                    owners[file.0 as usize].0 = Some(program.clone());
                    owners[file.0 as usize].1.push(module);
                }
            }
        }
        sources.ids().zip(owners).map(|(id, (program, modules))| File::new(sources, id, program, modules)).collect()
    }

    fn new(sources: &Sources, id: FileId, program: Option<Arc<Program>>, modules: Vec<ModuleId>) -> File {
        let (text, limits) = (sources.text(id), Limits::default());
        let system = has_suffix(sources.path(id), "mas").then(|| parse_system_file(text, id, &limits).0);
        let program = program.unwrap_or_else(|| match system {
            None if !has_suffix(sources.path(id), "2apl") => Arc::new(parse_beliefs(text, id, &limits).0),
            _ => Arc::default(),
        });
        File { id, tokens: tokens(text, id, &program), program, system, modules }
    }

    pub(super) fn comments(&self) -> &[Span] {
        self.system.as_ref().map_or(&self.program.comments, |system| &system.comments)
    }

    pub(super) fn section_at(&self, offset: u32) -> Option<&Section> {
        let sections = &self.program.sections;
        sections[..sections.partition_point(|section| section.heading.end <= offset)].last()
    }

    pub(super) fn tokens_from(&self, offset: u32) -> &[Token] {
        &self.tokens[self.tokens.partition_point(|token| token.span.start < offset)..]
    }
}

pub(super) fn is_reserved(word: &str) -> bool {
    [KEYWORDS, TESTS, INSTANCE_ACTIONS].iter().any(|words| words.contains(&word))
        || ACTIONS.iter().any(|&(name, _)| name == word)
}

/// The kind of the token, if the text is exactly one.
pub(super) fn sole_token(text: &str) -> Option<TokenKind> {
    let reader = Reader::new(text, FileId(0), &Limits::default());
    let input = reader.start(Dialect::Agent);
    (input.text() == text).then_some(input.kind)
}

fn tokens(text: &str, file: FileId, program: &Program) -> Vec<Token> {
    let reader = Reader::new(text, file, &Limits::default());
    let (mut input, mut tokens) = (reader.start(Dialect::Agent), vec![]);
    let mut sections = program.sections.iter().peekable();
    while !input.rest().is_empty() {
        let Some(section) = sections.next_if(|section| section.heading.start <= input.span().start) else {
            tokens.push(Token { kind: input.kind, span: input.span() });
            input = input.advance();
            continue;
        };
        if section.heading.start == input.span().start && section.heading.start < section.heading.end {
            tokens.push(Token { kind: TokenKind::Heading, span: section.heading });
            input = input.skip_bytes(section.heading.range().len());
        }
        let is_prolog = matches!(section.contents, Contents::Beliefs(_));
        input = input.in_dialect(if is_prolog { Dialect::Prolog } else { Dialect::Agent });
    }
    tokens
}
