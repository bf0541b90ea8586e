//! Plans as data. They take this form before they are compiled, and when a PR-rule or a person looks at them.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Result, Symbol, Term, deep};
use conatus_lang::tree::{Activation, GoalAction, TestKind};
use conatus_source::Span;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(crate) type Steps = Arc<[Step]>;

/// One shape for all steps, so that two of them match if their kinds are equal and their parts match.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Step {
    pub(crate) kind: Kind,
    pub(crate) operands: Box<[Term]>,
    #[serde(serialize_with = "write_deeply", deserialize_with = "read_deeply")]
    pub(crate) blocks: Box<[Steps]>,
    pub(crate) span: Span,
}

/// What a step does, and so what its operands and blocks are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    Skip,
    /// The term.
    Print,
    /// The test, made by [`test_term`].
    Test,
    /// The call.
    BeliefUpdate,
    /// The literal: a fact, or `not` of one.
    Change,
    /// The call.
    Call,
    /// The conjunction.
    Goal(GoalAction),
    /// The instance and the conjunction.
    InstanceGoal(GoalAction),
    /// Receiver, performative, language, ontology and content.
    Send,
    /// Environment, action, result and time-out.
    External,
    /// The instance, after the specification if there is one.
    Create,
    /// The original and the copy.
    Clone,
    /// The instance.
    Release,
    /// The instance, and the stopping condition as a test or `fail`.
    Activate(Activation),
    /// The instance.
    Exclude,
    /// The instance, then the literals.
    UpdateInstance,
    /// The test, and one or two blocks.
    If,
    /// The test, and one block.
    While,
    /// One block.
    Atomic,
    PlanVariable(Symbol),
}

/// The names that the kinds of test have in a test's term, and in the source.
const TESTS: [(TestKind, &str); 4] =
    [(TestKind::Belief, "B"), (TestKind::Goal, "G"), (TestKind::WholeGoal, "!G"), (TestKind::Plan, "P")];

/// One part of a test as a term: `B(Query)` or `B(Instance, Query)`. The test is the parts joined by commas.
pub(crate) fn test_term(kind: TestKind, instance: Option<Term>, query: Term) -> Term {
    let name = TESTS.iter().find(|(held, _)| *held == kind).map_or("", |(_, name)| name);
    Term::structure(name, instance.into_iter().chain([query]).collect::<Vec<_>>())
}

/// The kind, instance and query of each part of a test.
pub(crate) fn test_parts(test: &Term) -> impl Iterator<Item = (TestKind, Option<&Term>, &Term)> {
    conatus_kr_prolog::query::operands(test, Symbol::COMMA).into_iter().filter_map(|part| {
        let (name, arguments) = part.parts()?;
        let (query, instance) = arguments.split_last()?;
        Some((TESTS.iter().find(|(_, held)| *held == name.text())?.0, instance.first(), query))
    })
}

pub(crate) fn test_name(kind: TestKind) -> &'static str {
    TESTS.iter().find(|(held, _)| *held == kind).map_or("", |(_, name)| name)
}

/// Whether a literal adds its fact, and the fact.
pub(crate) fn split_literal(literal: &Term) -> (bool, &Term) {
    match literal.parts() {
        Some((Symbol::NOT, [fact])) => (false, fact),
        _ => (true, literal),
    }
}

/// What the short form of `send` stands for.
pub(crate) fn default_fields() -> [Term; 2] {
    [Term::Atom(Symbol::PROLOG), Term::Atom(Symbol::APL_FUNCTION)]
}

impl Step {
    pub(crate) fn atomic(steps: Vec<Step>) -> Step {
        let span = steps.first().map(|first| first.span).unwrap_or_default();
        Step { kind: Kind::Atomic, operands: Box::default(), blocks: Box::new([steps.into()]), span }
    }

    /// Whether it has the operands and blocks of its kind, and no variable that these bindings lack.
    pub(crate) fn is_sound(&self, bindings: &Bindings) -> bool {
        let (operands, blocks) = match self.kind {
            Kind::Skip | Kind::PlanVariable(_) => (0..=0, 0..=0),
            Kind::Print | Kind::Test | Kind::BeliefUpdate | Kind::Change | Kind::Call => (1..=1, 0..=0),
            Kind::Goal(_) | Kind::Release | Kind::Exclude => (1..=1, 0..=0),
            Kind::InstanceGoal(_) | Kind::Clone | Kind::Activate(_) => (2..=2, 0..=0),
            Kind::Send => (5..=5, 0..=0),
            Kind::External => (4..=4, 0..=0),
            Kind::Create => (1..=2, 0..=0),
            Kind::UpdateInstance => (1..=usize::MAX, 0..=0),
            Kind::If => (1..=1, 1..=2),
            Kind::While => (1..=1, 1..=1),
            Kind::Atomic => (0..=0, 1..=1),
        };
        operands.contains(&self.operands.len())
            && blocks.contains(&self.blocks.len())
            && self.operands.iter().all(|operand| bindings.covers(operand))
            && deep(|| self.blocks.iter().flat_map(|block| &block[..]).all(|step| step.is_sound(bindings)))
    }

    /// The step with every operand replaced, at any depth.
    pub(crate) fn map_terms(&self, replace: &mut impl FnMut(&Term) -> Result<Term>) -> Result<Step> {
        let operands = self.operands.iter().map(&mut *replace).collect::<Result<_>>()?;
        let map_block = |block: &Steps| deep(|| block.iter().map(|step| step.map_terms(replace)).collect());
        Ok(Step {
            kind: self.kind,
            operands,
            blocks: self.blocks.iter().map(map_block).collect::<Result<_>>()?,
            span: self.span,
        })
    }
}

impl Drop for Step {
    fn drop(&mut self) {
        if !self.blocks.is_empty() {
            deep(|| drop(std::mem::take(&mut self.blocks)));
        }
    }
}

fn write_deeply<S: Serializer>(blocks: &[Steps], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    deep(|| blocks.serialize(serializer))
}

fn read_deeply<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Box<[Steps]>, D::Error> {
    deep(|| Deserialize::deserialize(deserializer))
}
