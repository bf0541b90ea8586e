//! Visiting, copying and freeing the tree without overflowing the stack.

use std::{fmt, mem};

use conatus_kr_prolog::deep;
use conatus_kr_prolog::syntax::Node;

use crate::tree::{Block, Contents, Query, QueryKind, Step, StepKind, Test};

impl Contents {
    /// The initial plans and the bodies of rules. The patterns of PR-rules are not among them.
    pub fn plans(&self) -> Vec<&Block> {
        match self {
            Contents::Plans(plans) => plans.iter().collect(),
            Contents::GoalRules(rules) => rules.iter().map(|rule| &rule.body).collect(),
            Contents::ProcedureRules(rules) => rules.iter().map(|rule| &rule.body).collect(),
            Contents::RepairRules(rules) => rules.iter().map(|rule| &rule.body).collect(),
            _ => vec![],
        }
    }
}

impl Block {
    /// The steps at every depth, in the order of the text.
    pub fn all_steps(&self) -> impl Iterator<Item = &Step> {
        let mut pending: Vec<_> = self.steps.iter().rev().collect();
        std::iter::from_fn(move || {
            let step = pending.pop()?;
            pending.extend(step.blocks().flat_map(|block| &block.steps).rev());
            Some(step)
        })
    }
}

impl Step {
    /// The blocks directly inside this step.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = &Block> {
        let blocks = match &self.kind {
            StepKind::If { then, otherwise, .. } => [Some(then), otherwise.as_ref()],
            StepKind::While { body, .. } | StepKind::Atomic(body) | StepKind::Scope(body) => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    /// The test, condition or stopping condition of this step.
    pub fn test(&self) -> Option<&Test> {
        match &self.kind {
            StepKind::Test(test) | StepKind::If { test, .. } | StepKind::While { test, .. } => Some(test),
            StepKind::Activate { stopping_condition, .. } => stopping_condition.as_ref(),
            _ => None,
        }
    }

    /// The terms that name the instances which this step needs to exist.
    pub fn instances(&self) -> impl Iterator<Item = &Node> {
        let own = match &self.kind {
            StepKind::Goal { instance, .. } => instance.as_ref(),
            StepKind::Clone { original: instance, .. }
            | StepKind::Release(instance)
            | StepKind::Activate { instance, .. }
            | StepKind::Exclude(instance)
            | StepKind::UpdateInstance { instance, .. } => Some(instance),
            _ => None,
        };
        own.into_iter().chain(self.test().into_iter().flat_map(|test| &test.parts).flat_map(|part| &part.instance))
    }

    /// The terms of this step, without those of the blocks inside it. What it acts on comes first.
    pub fn terms(&self) -> Vec<&Node> {
        let mut terms = match &self.kind {
            StepKind::Print(term) | StepKind::BeliefUpdate(term) | StepKind::Call(term) => vec![term],
            StepKind::Change(literal) => vec![&literal.atom],
            StepKind::Goal { goal, .. } => goal.atoms.iter().collect(),
            StepKind::Send(send) => {
                let fields = send.language_and_ontology.iter().flat_map(|(language, ontology)| [language, ontology]);
                [&send.content, &send.receiver, &send.performative].into_iter().chain(fields).collect()
            }
            StepKind::External(it) => [&it.action].into_iter().chain(&it.result).chain(&it.timeout).collect(),
            StepKind::Create { specification, instance } => specification.iter().chain([instance]).collect(),
            StepKind::Clone { copy, .. } => vec![copy],
            StepKind::UpdateInstance { literals, .. } => literals.iter().map(|literal| &literal.atom).collect(),
            _ => vec![],
        };
        terms.extend(self.test().into_iter().flat_map(|test| &test.parts).flat_map(|part| part.query.atoms()));
        terms.extend(self.instances());
        terms
    }
}

impl Query {
    /// The term of a query that is one atom.
    pub fn atom(&self) -> Option<&Node> {
        if let QueryKind::Atom(atom) = &self.kind { Some(atom) } else { None }
    }

    /// The atoms at every depth, negated or not.
    pub fn atoms(&self) -> impl Iterator<Item = &Node> {
        self.descendants().filter_map(Query::atom)
    }

    /// The parts that must all hold. `true` has none.
    pub fn conjuncts(&self) -> impl Iterator<Item = &Query> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                let query = pending.pop()?;
                match &query.kind {
                    QueryKind::True => {}
                    QueryKind::And(parts) => pending.extend(parts.iter().rev()),
                    _ => return Some(query),
                }
            }
        })
    }

    /// This query and all those inside it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Query> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let query = pending.pop()?;
            match &query.kind {
                QueryKind::Not(inner) => pending.push(inner),
                QueryKind::And(parts) | QueryKind::Or(parts) => pending.extend(parts.iter().rev()),
                QueryKind::True | QueryKind::Atom(_) => {}
            }
            Some(query)
        })
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        while let Some(mut step) = self.steps.pop() {
            match &mut step.kind {
                StepKind::If { then, otherwise, .. } => {
                    [then].into_iter().chain(otherwise).for_each(|block| self.steps.append(&mut block.steps));
                }
                StepKind::While { body, .. } | StepKind::Atomic(body) | StepKind::Scope(body) => {
                    self.steps.append(&mut body.steps);
                }
                _ => {}
            }
        }
    }
}

impl Drop for Query {
    fn drop(&mut self) {
        deep(|| drop(mem::replace(&mut self.kind, QueryKind::True)));
    }
}

impl Clone for Block {
    fn clone(&self) -> Self {
        Self { steps: deep(|| self.steps.clone()), span: self.span }
    }
}

impl Clone for Query {
    fn clone(&self) -> Self {
        Self { kind: deep(|| self.kind.clone()), span: self.span }
    }
}

impl fmt::Debug for Block {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep(|| formatter.debug_list().entries(self.steps.iter().map(|step| &step.kind)).finish())
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        deep(|| self.kind.fmt(formatter))
    }
}
