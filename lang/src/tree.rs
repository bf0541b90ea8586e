//! The syntax tree of a 2APL program, for every syntax.
//!
//! Cap, *Belief/Goal Sharing BDI Modules*, Figure 4.2, with the additions of the Java platform.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::Node;
use conatus_source::Span;
use serde::{Deserialize, Serialize};

/// One `.2apl` file.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub sections: Vec<Section>,
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct Section {
    pub heading: Span,
    pub syntax: Syntax,
    pub contents: Contents,
}

/// The syntax that a heading announces. The parser accepts both everywhere, except where they conflict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    /// `;` separates steps, so the body of a rule may have several without braces.
    #[default]
    Capitalised,
    /// `;` ends a step, and a body without braces is one step.
    Lowercase,
}

#[derive(Clone, Debug)]
pub enum Contents {
    Include(Vec<Name>),
    Interface(Vec<Node>),
    /// Prolog clauses, grammar rules and directives, one term each.
    Beliefs(Vec<Node>),
    BeliefUpdates(Vec<BeliefUpdate>),
    Goals(Vec<Goal>),
    Plans(Vec<Block>),
    GoalRules(Vec<GoalRule>),
    ProcedureRules(Vec<ProcedureRule>),
    RepairRules(Vec<RepairRule>),
}

/// The name of a specification, a file, an agent or an environment.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

/// `{ precondition } Name(arguments) { postcondition }`
#[derive(Clone, Debug)]
pub struct BeliefUpdate {
    pub precondition: Query,
    /// An atom or a structure whose name starts with a capital.
    pub head: Node,
    pub postcondition: Vec<Literal>,
    pub span: Span,
}

/// A fact to add or, if it is not `positive`, to remove.
#[derive(Clone, Debug)]
pub struct Literal {
    pub positive: bool,
    pub atom: Node,
    pub span: Span,
}

/// A conjunction of atoms.
#[derive(Clone, Debug)]
pub struct Goal {
    pub atoms: Vec<Node>,
    pub span: Span,
}

/// A PG-rule. A rule with no head has the head `true`.
#[derive(Clone, Debug)]
pub struct GoalRule {
    pub head: Query,
    pub guard: Query,
    pub body: Block,
    pub span: Span,
}

/// A PC-rule.
#[derive(Clone, Debug)]
pub struct ProcedureRule {
    pub head: Node,
    pub guard: Query,
    pub body: Block,
    pub span: Span,
}

/// A PR-rule.
#[derive(Clone, Debug)]
pub struct RepairRule {
    pub pattern: Block,
    pub guard: Query,
    pub body: Block,
    pub span: Span,
}

/// A query on beliefs or goals.
pub struct Query {
    pub kind: QueryKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum QueryKind {
    /// `true`, or nothing where a query may be left out.
    True,
    /// An atom, a structure or a comparison.
    Atom(Node),
    Not(Box<Query>),
    And(Vec<Query>),
    Or(Vec<Query>),
}

/// Tests joined by `&`.
#[derive(Clone, Debug)]
pub struct Test {
    pub parts: Vec<TestPart>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct TestPart {
    /// The `m` of `m.B(..)`: an atom or a variable.
    pub instance: Option<Node>,
    pub kind: TestKind,
    pub query: Query,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TestKind {
    /// `B(..)`
    Belief,
    /// `G(..)`
    Goal,
    /// `!G(..)`
    WholeGoal,
    /// `P(..)`
    Plan,
}

/// A sequence of steps, with or without braces. It is never empty in a program without errors.
///
/// A chain of `else if` is as deep as it is long, so code that recurses over blocks must guard its stack.
pub struct Block {
    pub steps: Vec<Step>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub kind: StepKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StepKind {
    Skip,
    Print(Node),
    Test(Test),
    /// `Name(arguments)`
    BeliefUpdate(Node),
    /// `+b` or `-b`
    Change(Literal),
    /// An abstract action.
    Call(Node),
    Goal {
        instance: Option<Node>,
        action: GoalAction,
        goal: Goal,
    },
    Send(Box<Send>),
    External(Box<External>),
    Create {
        specification: Option<Node>,
        instance: Node,
    },
    Clone {
        original: Node,
        copy: Node,
    },
    Release(Node),
    Activate {
        how: Activation,
        instance: Node,
        stopping_condition: Option<Test>,
    },
    Exclude(Node),
    /// `m.updateBB(literals)`
    UpdateInstance {
        instance: Node,
        literals: Vec<Literal>,
    },
    If {
        test: Test,
        then: Block,
        otherwise: Option<Block>,
    },
    While {
        test: Test,
        body: Block,
    },
    Atomic(Block),
    /// Braces that stand as a step.
    Scope(Block),
    /// Only in PR-rules.
    PlanVariable(Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum GoalAction {
    AdoptFirst,
    AdoptLast,
    Drop,
    DropSubgoals,
    DropSupergoals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Activation {
    Include,
    Seclude,
    /// `m.execute(test)`, which always has a stopping condition.
    Execute,
}

#[derive(Clone, Debug)]
pub struct Send {
    pub receiver: Node,
    pub performative: Node,
    pub language_and_ontology: Option<(Node, Node)>,
    pub content: Node,
}

/// `@environment(action, Result, Timeout)`
#[derive(Clone, Debug)]
pub struct External {
    pub environment: Name,
    pub action: Node,
    pub result: Option<Node>,
    pub timeout: Option<Node>,
}
