//! Compiled plan bodies, which all the plans made from a rule share.

use std::sync::Arc;

use conatus_kr_prolog::query::{mentions_arithmetic, operands};
use conatus_kr_prolog::{Functor, Query, SmallMap, Symbol, Term, changeable, deep};
use conatus_lang::tree::{Activation, GoalAction, TestKind};
use conatus_modules::GoalQuery;
use serde::{Deserialize, Serialize};

use super::step::{Kind, Step, default_fields, split_literal, test_parts};
use crate::plan::growth::Growth;

/// The names of a rule's variables, by slot.
pub(crate) type Names = Arc<[Option<Symbol>]>;

#[derive(Debug, Default)]
pub(crate) struct Code {
    blocks: Vec<Block>,
    /// Of the plan that it was made for by a repair. It is kept here because most plans are never repaired.
    pub(crate) growth: Growth,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct BlockId(u32);

#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) instructions: Box<[Instruction]>,
    pub(crate) names: Names,
}

#[derive(Debug)]
pub(crate) struct Instruction {
    pub(crate) operation: Operation,
    pub(crate) step: Step,
    /// Whether it may touch an environment or an inactive instance.
    pub(crate) is_shared: bool,
}

/// What compiling adds to a step. The operands that need nothing are read from the step.
#[derive(Debug)]
#[repr(u8)]
pub(crate) enum Operation {
    Skip,
    Print,
    Test(Test),
    /// The position of its specifications, if it has any.
    BeliefUpdate(Option<usize>),
    Change(Literal),
    /// The position of its rules, if it has any.
    Call(Option<usize>),
    Goal(GoalAction, Box<[Term]>),
    InstanceGoal(GoalAction, Box<[Term]>),
    Send {
        has_fields: bool,
    },
    External,
    Create,
    Clone,
    Release,
    Activate(Activation, Option<Arc<Test>>),
    Exclude,
    UpdateInstance(Box<[Literal]>),
    If(Test, BlockId, Option<BlockId>),
    While(Test, BlockId),
    Atomic(BlockId),
}

#[derive(Debug)]
pub(crate) struct Test {
    pub(crate) parts: Box<[TestPart]>,
}

#[derive(Debug)]
pub(crate) struct TestPart {
    pub(crate) instance: Option<Term>,
    pub(crate) question: Question,
}

#[derive(Debug)]
pub(crate) enum Question {
    Beliefs(Query),
    Goals(GoalQuery),
    Plans(Query),
}

/// A fact to add or remove.
#[derive(Debug)]
pub(crate) struct Literal {
    pub(crate) adds: bool,
    pub(crate) fact: Term,
    /// `None` if it is known only when the fact is built, or cannot be changed.
    pub(crate) predicate: Option<Functor>,
    /// Whether it must be built before use. A fact to remove is otherwise matched as it stands.
    pub(crate) is_built: bool,
}

/// The belief updates and procedures that steps can name, in the order of a specification's lists of them.
#[derive(Debug, Default)]
pub(crate) struct Callables {
    pub(crate) updates: SmallMap<Functor, ()>,
    pub(crate) procedures: SmallMap<Functor, ()>,
}

impl Code {
    pub(crate) fn compile(&mut self, steps: &[Step], names: &Names, callables: &Callables) -> BlockId {
        let instructions = deep(|| steps.iter().map(|step| self.instruction(step, names, callables)).collect());
        self.blocks.push(Block { instructions, names: names.clone() });
        BlockId(self.blocks.len() as u32 - 1)
    }

    /// Every step, nested ones too.
    pub(crate) fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.iter().flat_map(|block| &block.instructions)
    }

    #[inline]
    pub(crate) fn block(&self, id: BlockId) -> &Block {
        &self.blocks[id.0 as usize]
    }

    /// For an id that may be malformed.
    pub(crate) fn find_block(&self, id: BlockId) -> Option<&Block> {
        self.blocks.get(id.0 as usize)
    }

    /// In the code of a repair, this holds all the others.
    pub(crate) fn last_block(&self) -> Option<&Block> {
        self.blocks.last()
    }

    fn instruction(&mut self, step: &Step, names: &Names, callables: &Callables) -> Instruction {
        let mut block = |position: usize| self.compile(&step.blocks[position], names, callables);
        let position_in = |list: &SmallMap<Functor, ()>| list.position(&step.operands[0].functor()?);
        let conjuncts =
            |position: usize| operands(&step.operands[position], Symbol::COMMA).into_iter().cloned().collect();
        let test = || Test::compile(&step.operands[0]);
        let operation = match step.kind {
            Kind::Skip | Kind::PlanVariable(_) => Operation::Skip,
            Kind::Print => Operation::Print,
            Kind::Test => Operation::Test(test()),
            Kind::BeliefUpdate => Operation::BeliefUpdate(position_in(&callables.updates)),
            Kind::Change => Operation::Change(Literal::compile(&step.operands[0])),
            Kind::Call => Operation::Call(position_in(&callables.procedures)),
            Kind::Goal(action) => Operation::Goal(action, conjuncts(0)),
            Kind::InstanceGoal(action) => Operation::InstanceGoal(action, conjuncts(1)),
            Kind::Send => Operation::Send { has_fields: step.operands[2..4] != default_fields() },
            Kind::External => Operation::External,
            Kind::Create => Operation::Create,
            Kind::Clone => Operation::Clone,
            Kind::Release => Operation::Release,
            Kind::Activate(how) => {
                let condition = Some(Test::compile(&step.operands[1])).filter(|test| !test.parts.is_empty());
                Operation::Activate(how, condition.map(Arc::new))
            }
            Kind::Exclude => Operation::Exclude,
            Kind::UpdateInstance => {
                Operation::UpdateInstance(step.operands[1..].iter().map(Literal::compile).collect())
            }
            Kind::If => Operation::If(test(), block(0), (step.blocks.len() > 1).then(|| block(1))),
            Kind::While => Operation::While(test(), block(0)),
            Kind::Atomic => Operation::Atomic(block(0)),
        };
        Instruction { is_shared: operation.is_shared(), operation, step: step.clone() }
    }
}

impl Operation {
    fn is_shared(&self) -> bool {
        use Operation as O;
        match self {
            O::Test(test) | O::If(test, ..) | O::While(test, _) => {
                test.parts.iter().any(|part| part.instance.is_some())
            }
            O::Skip | O::Print | O::BeliefUpdate(_) | O::Change(_) | O::Call(_) | O::Goal(..) => false,
            O::Send { .. } | O::Atomic(_) => false,
            O::External | O::InstanceGoal(..) | O::UpdateInstance(_) => true,
            O::Create | O::Clone | O::Release | O::Activate(..) | O::Exclude => true,
        }
    }
}

impl Test {
    pub(crate) fn compile(test: &Term) -> Test {
        let part = |(kind, instance, query): (TestKind, Option<&Term>, &Term)| TestPart {
            instance: instance.cloned(),
            question: match kind {
                TestKind::Belief => Question::Beliefs(Query::compile(query)),
                TestKind::Goal | TestKind::WholeGoal => {
                    Question::Goals(GoalQuery::compile(query, kind == TestKind::WholeGoal))
                }
                TestKind::Plan => Question::Plans(Query::compile(query)),
            },
        };
        Test { parts: test_parts(test).map(part).collect() }
    }
}

impl Literal {
    pub(crate) fn compile(literal: &Term) -> Literal {
        let (adds, fact) = split_literal(literal);
        Literal::new(adds, fact)
    }

    pub(crate) fn new(adds: bool, fact: &Term) -> Literal {
        let predicate = changeable(fact).ok();
        let is_built = adds || predicate.is_none() || fact.arguments().iter().any(mentions_arithmetic);
        Literal { adds, fact: fact.clone(), predicate, is_built }
    }
}
