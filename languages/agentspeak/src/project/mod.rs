//! Project files (`.mas2j`): which agents there are, and what surrounds them.

mod options;
mod parser;
mod scanner;

use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, FileId, Limits, Span};
pub use options::{AgentOptions, Events};

#[derive(Clone, Debug, Default)]
pub struct Project {
    pub name: Word,
    pub infrastructure: Option<Class>,
    pub environment: Option<Class>,
    pub execution_control: Option<Class>,
    pub agents: Vec<AgentEntry>,
    /// Each name with its Java class.
    pub directives: Vec<(Word, Class)>,
    pub class_path: Vec<Word>,
    /// The folders of `aslSourcePath`.
    pub source_paths: Vec<Word>,
}

/// One line of `agents:`.
#[derive(Clone, Debug, Default)]
pub struct AgentEntry {
    pub name: Word,
    /// The file as written, if it is.
    pub file: Option<Word>,
    /// What follows `#`, or 1.
    pub count: u64,
    pub options: AgentOptions,
    pub agent_class: Option<Class>,
    pub architecture_classes: Vec<Class>,
    pub belief_base_class: Option<Class>,
    pub host: Option<Word>,
    pub span: Span,
}

/// A Java class, or what stands in for one.
#[derive(Clone, Debug, Default)]
pub struct Class {
    pub name: Word,
    /// Each as it is written, but a string without its quotes.
    pub arguments: Vec<Word>,
    pub host: Option<Word>,
}

/// A piece of a project file, without any quotes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

impl Project {
    /// A project with its warnings, or the errors and warnings that there are instead.
    pub fn parse(text: &str, file: FileId, limits: &Limits) -> Result<(Project, Vec<Diagnostic>), Vec<Diagnostic>> {
        parser::parse(text, file, limits)
    }
}

impl AgentEntry {
    /// The name of its program, for [`Loader::program`](crate::loader::Loader::program).
    pub fn source(&self) -> &Word {
        self.file.as_ref().unwrap_or(&self.name)
    }

    /// The names of its agents. A single one gets no number.
    pub fn names(&self) -> impl Iterator<Item = Symbol> + use<> {
        let (name, count) = (Symbol::new(&self.name.text), self.count);
        (1..=count).map(move |number| if count == 1 { name } else { name.numbered(number) })
    }
}
