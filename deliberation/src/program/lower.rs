//! From the syntax tree of one rule to terms and steps with numbered variables.

use conatus_kr_prolog::syntax::{Node, NodeKind};
use conatus_kr_prolog::{Symbol, Term, Variables, deep};
use conatus_lang::tree::{Block, Goal, Literal, Query, QueryKind, StepKind, Test};
use conatus_lang::tree::{External, Send};
use conatus_source::Span;

use super::code::Names;
use super::step::{Kind, Step, Steps, default_fields, test_term};

#[derive(Default)]
pub(crate) struct Lowering {
    variables: Variables,
}

impl Lowering {
    pub(crate) fn names(&self) -> Names {
        self.variables.names().into()
    }

    /// The arguments of a rule's head that matter, once all of the rule has been lowered.
    pub(crate) fn parameters(&self, head: &Term) -> Box<[(usize, Term)]> {
        let matters =
            |parameter: &Term| !matches!(parameter, Term::Variable(slot) if self.variables.occurs_once(*slot));
        let mut parameters: Vec<_> =
            head.arguments().iter().cloned().enumerate().filter(|(_, term)| matters(term)).collect();
        parameters.sort_by_key(|(_, parameter)| match parameter {
            Term::Compound(_) => 0,
            Term::Variable(_) => 2,
            _ => 1,
        });
        parameters.into()
    }

    pub(crate) fn term(&mut self, node: &Node) -> Term {
        self.variables.lower(node)
    }

    pub(crate) fn query(&mut self, query: &Query) -> Term {
        let mut join = |operator, parts: &[Query]| {
            Term::join(operator, deep(|| parts.iter().map(|part| self.query(part)).collect::<Vec<_>>()))
        };
        match &query.kind {
            QueryKind::And(parts) => join(Symbol::COMMA, parts),
            QueryKind::Or(parts) => join(Symbol::SEMICOLON, parts),
            QueryKind::True => Term::TRUE,
            QueryKind::Atom(node) => self.term(node),
            QueryKind::Not(inner) => Term::structure(Symbol::NOT, [deep(|| self.query(inner))]),
        }
    }

    pub(crate) fn literal(&mut self, literal: &Literal) -> Term {
        let fact = self.term(&literal.atom);
        if literal.positive { fact } else { Term::structure(Symbol::NOT, [fact]) }
    }

    /// Braces that stand as a step leave no trace.
    pub(crate) fn block(&mut self, block: &Block) -> Steps {
        let mut steps = Vec::with_capacity(block.steps.len());
        self.append(block, &mut steps);
        steps.into()
    }

    fn append(&mut self, block: &Block, steps: &mut Vec<Step>) {
        deep(|| {
            for step in &block.steps {
                match &step.kind {
                    StepKind::Scope(inner) => self.append(inner, steps),
                    kind => steps.push(self.step(kind, step.span)),
                }
            }
        });
    }

    fn step(&mut self, step: &StepKind, span: Span) -> Step {
        let (kind, operands) = self.kind_and_operands(step);
        let blocks = match step {
            StepKind::If { then, otherwise, .. } => [Some(then), otherwise.as_ref()],
            StepKind::While { body, .. } | StepKind::Atomic(body) => [Some(body), None],
            _ => [None, None],
        };
        let blocks = blocks.into_iter().flatten().map(|block| self.block(block)).collect();
        Step { kind, operands: operands.into(), blocks, span }
    }

    fn kind_and_operands(&mut self, step: &StepKind) -> (Kind, Vec<Term>) {
        match step {
            StepKind::Skip | StepKind::Scope(_) => (Kind::Skip, vec![]),
            StepKind::Print(node) => (Kind::Print, vec![self.printed(node)]),
            StepKind::Test(test) => (Kind::Test, vec![self.test(test)]),
            StepKind::BeliefUpdate(call) => (Kind::BeliefUpdate, vec![self.term(call)]),
            StepKind::Change(literal) => (Kind::Change, vec![self.literal(literal)]),
            StepKind::Call(call) => (Kind::Call, vec![self.term(call)]),
            StepKind::Goal { instance: None, action, goal } => (Kind::Goal(*action), vec![self.goal(goal)]),
            StepKind::Goal { instance: Some(instance), action, goal } => {
                (Kind::InstanceGoal(*action), vec![self.term(instance), self.goal(goal)])
            }
            StepKind::Send(send) => (Kind::Send, self.send(send)),
            StepKind::External(external) => (Kind::External, self.external(external)),
            StepKind::Create { specification, instance } => {
                (Kind::Create, specification.iter().chain([instance]).map(|node| self.term(node)).collect())
            }
            StepKind::Clone { original, copy } => (Kind::Clone, vec![self.term(original), self.term(copy)]),
            StepKind::Release(instance) => (Kind::Release, vec![self.term(instance)]),
            StepKind::Activate { how, instance, stopping_condition } => {
                let instance = self.term(instance);
                let condition = stopping_condition.as_ref().map_or(Term::Atom(Symbol::FAIL), |test| self.test(test));
                (Kind::Activate(*how), vec![instance, condition])
            }
            StepKind::Exclude(instance) => (Kind::Exclude, vec![self.term(instance)]),
            StepKind::UpdateInstance { instance, literals } => {
                let mut operands = vec![self.term(instance)];
                operands.extend(literals.iter().map(|literal| self.literal(literal)));
                (Kind::UpdateInstance, operands)
            }
            StepKind::If { test, .. } => (Kind::If, vec![self.test(test)]),
            StepKind::While { test, .. } => (Kind::While, vec![self.test(test)]),
            StepKind::Atomic(_) => (Kind::Atomic, vec![]),
            StepKind::PlanVariable(name) => (Kind::PlanVariable(*name), vec![]),
        }
    }

    fn test(&mut self, test: &Test) -> Term {
        let parts = test.parts.iter().map(|part| {
            let instance = part.instance.as_ref().map(|instance| self.term(instance));
            test_term(part.kind, instance, self.query(&part.query))
        });
        Term::join(Symbol::COMMA, parts.collect::<Vec<_>>())
    }

    fn goal(&mut self, goal: &Goal) -> Term {
        Term::join(Symbol::COMMA, self.variables.lower_all(&goal.atoms))
    }

    fn send(&mut self, send: &Send) -> Vec<Term> {
        let (receiver, performative) = (self.term(&send.receiver), self.term(&send.performative));
        let [language, ontology] = match &send.language_and_ontology {
            Some((language, ontology)) => [self.term(language), self.term(ontology)],
            None => default_fields(),
        };
        vec![receiver, performative, language, ontology, self.term(&send.content)]
    }

    fn external(&mut self, external: &External) -> Vec<Term> {
        let unused = Node { kind: NodeKind::Anonymous, span: Span::default() };
        let (action, result) = (self.term(&external.action), self.term(external.result.as_ref().unwrap_or(&unused)));
        let timeout = external.timeout.as_ref().map_or(Term::Integer(0), |timeout| self.term(timeout));
        vec![external.environment.symbol.into(), action, result, timeout]
    }

    /// An atom that a `print` has in quotes is printed as it is written, even if it needs none.
    fn printed(&mut self, node: &Node) -> Term {
        let mut all = |nodes: &[Node]| deep(|| nodes.iter().map(|node| self.printed(node)).collect::<Vec<_>>());
        match &node.kind {
            NodeKind::Atom { quoted: Some(text), .. } => Term::structure(Symbol::QUOTED, [Term::Atom(*text)]),
            NodeKind::Compound { name, arguments, .. } => Term::structure(*name, all(arguments)),
            NodeKind::List { items, tail } => {
                let items = all(items);
                Term::list_with_tail(items, tail.as_ref().map_or(Term::NIL, |tail| deep(|| self.printed(tail))))
            }
            _ => self.term(node),
        }
    }
}
