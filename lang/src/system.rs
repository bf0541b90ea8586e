//! A system after loading: its agents, its environments and the specifications that they reach.

use std::ops::Index;
use std::sync::Arc;

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::Node;
use conatus_source::{FileId, Span};

use crate::tree::{Contents, Name, Program};

#[derive(Clone, Debug, Default)]
pub struct System {
    /// In declaration order, with counts expanded.
    pub agents: Vec<AgentDeclaration>,
    pub guests: Vec<Guest>,
    pub environments: Vec<EnvironmentDeclaration>,
    pub specifications: Specifications,
    pub semantics: Semantics,
    pub semantics_reason: Reason,
    /// Whether a program mentions `actionresult`.
    pub wraps_results: bool,
}

#[derive(Clone, Debug)]
pub struct AgentDeclaration {
    pub name: Name,
    pub specification: SpecificationId,
    /// The environments that the agent may act in.
    pub environments: Arc<[Symbol]>,
    /// Clauses from `<beliefs file="..">`, which go after the program's own.
    pub extra_beliefs: Option<Arc<[Node]>>,
}

/// An agent whose file has a suffix other than `.2apl`. The file exists, and is left for another language to read.
#[derive(Clone, Debug)]
pub struct Guest {
    /// How many of [`System::agents`] come before it.
    pub position: usize,
    pub name: Symbol,
    pub file: Name,
    pub environments: Arc<[Symbol]>,
}

#[derive(Clone, Debug)]
pub struct EnvironmentDeclaration {
    /// What programs call it.
    pub name: Name,
    /// What implements it: the `file` of an XML system as written, or else the name.
    pub implementation: Name,
    pub parameters: Vec<Parameter>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub key: String,
    pub value: String,
    pub span: Span,
}

/// Which reading applies where the Java platform and the thesis differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Semantics {
    #[default]
    Thesis,
    Platform,
}

/// Why a system has its [`Semantics`].
#[derive(Clone, Debug, Default)]
pub struct Reason {
    /// Completes "because ...", as in "a program has an `Interface:` section".
    pub text: &'static str,
    pub span: Option<Span>,
}

/// The specifications loaded so far. It only grows, as `create` may name a new one at run time.
#[derive(Clone, Debug, Default)]
pub struct Specifications {
    pub all: Vec<Specification>,
}

/// An index into [`Specifications::all`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SpecificationId(pub u32);

/// A module specification: one file with everything that it includes as text.
#[derive(Clone, Debug)]
pub struct Specification {
    pub name: Symbol,
    pub file: FileId,
    /// The file itself, then the textually included ones, breadth first. A `.pl` file is one section of beliefs.
    pub programs: Vec<Arc<Program>>,
    /// The specifications that `Include:` instantiates, in order. They form no cycle.
    pub includes: Vec<(Name, SpecificationId)>,
    /// The specifications that `create` actions name with an atom.
    pub creates: Vec<(Name, SpecificationId)>,
}

impl System {
    /// Whether it was loaded from one program, with no system file.
    pub fn is_lone_program(&self) -> bool {
        matches!(&*self.agents, [agent] if agent.name.span.file == self.specifications[agent.specification].file)
    }
}

impl Specification {
    /// The contents of all sections, in the order in which they take effect.
    pub fn contents(&self) -> impl Iterator<Item = &Contents> {
        self.programs.iter().flat_map(|program| &program.sections).map(|section| &section.contents)
    }
}

impl Index<SpecificationId> for Specifications {
    type Output = Specification;

    fn index(&self, id: SpecificationId) -> &Specification {
        &self.all[id.0 as usize]
    }
}
