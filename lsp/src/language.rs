//! The seam between the server and its languages. It speaks in spans of decoded text, and knows no protocol.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use conatus_source::{Diagnostic, FileId, Files, Sources, Span};

/// One version of a system, or of a program with all that it reaches. A cursor is an empty span.
///
/// It is made for every file near an open one, to learn what that file reaches, so further work should wait until it
/// is asked for.
pub trait Analysis {
    /// Every file that was read. All spans of this trait lie in these files.
    fn sources(&self) -> &Sources;

    fn diagnostics(&self) -> &[Diagnostic];

    fn outline(&self, file: FileId) -> Vec<Item>;

    /// The places of one kind for the name at the cursor.
    fn find(&self, _cursor: Span, _target: Target) -> Vec<Span> {
        vec![]
    }

    /// The name at the cursor, and Markdown about it.
    fn hover(&self, _cursor: Span) -> Option<(Span, String)> {
        None
    }

    fn complete(&self, _cursor: Span) -> Vec<Completion> {
        vec![]
    }

    /// The name at the cursor, or why its [`Target::Mentions`] cannot be given another, or not this `new_name`.
    fn check_rename(&self, _cursor: Span, _new_name: Option<&str>) -> Result<Span, String> {
        Err("names in this language cannot be renamed".into())
    }

    /// In the order of the text, and without overlaps.
    fn highlights(&self, _file: FileId) -> Vec<Highlight> {
        vec![]
    }

    /// The whole text in the standard layout, unless it has syntax errors.
    fn format(&self, _file: FileId) -> Option<String> {
        None
    }

    fn fixes(&self, _diagnostic: &Diagnostic) -> Vec<Fix> {
        vec![]
    }
}

/// Which files belong to a language, and how to analyse one.
pub struct Language {
    /// In lower case.
    pub suffixes: &'static [(&'static str, Kind)],
    pub analyse: Box<Analyse>,
}

type Analyse = dyn Fn(Arc<dyn Files>, &Path) -> Box<dyn Analysis>;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    System,
    Program,
    /// Something that only a program can use, such as Prolog clauses.
    Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Definitions,
    /// The entries of interfaces.
    Declarations,
    /// The first place at which each module supplies, tests, adopts or pursues it.
    Participants,
    /// All but the definitions.
    Uses,
    Mentions,
}

/// What a piece of text is, which decides its colour and its icon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Category {
    Keyword,
    Comment,
    Text,
    Number,
    Operator,
    Variable,
    Predicate,
    Procedure,
    Action,
    Module,
}

/// An entry of an outline.
#[derive(Clone, Debug)]
pub struct Item {
    pub name: String,
    pub category: Category,
    pub span: Span,
    /// The part of `span` that names it.
    pub head: Span,
    pub children: Vec<Item>,
}

#[derive(Clone, Debug)]
pub struct Completion {
    pub category: Category,
    pub detail: String,
    /// It replaces the word before the cursor.
    pub edit: Edit,
}

#[derive(Clone, Copy, Debug)]
pub struct Highlight {
    pub span: Span,
    pub category: Category,
    pub is_definition: bool,
}

#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Language {
    pub(crate) fn kind_of(&self, path: &Path) -> Option<Kind> {
        let suffix = path.extension()?;
        self.suffixes.iter().find(|(known, _)| suffix.eq_ignore_ascii_case(known)).map(|&(_, kind)| kind)
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Language").field("suffixes", &self.suffixes).finish_non_exhaustive()
    }
}
