//! `unbound-variable`: a variable that nothing can have bound, at a place that needs its value.
//!
//! A variable counts as bound if it is so on any path, and a procedure may bind whatever it is passed.

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::syntax::{Node, NodeKind};
use conatus_kr_prolog::{Functor, Symbol, deep};
use conatus_source::{Diagnostic, Severity, Span};

use super::findings::finding;
use super::suggestions::{near_name, shown};
use super::{Checker, Findings};
use crate::index::{Module, ModuleId, clause_parts, goals, variables};
use crate::tree::{Activation, BeliefUpdate, Block, Contents, GoalAction, Query, QueryKind, Step, StepKind, Test};

/// Why a place needs a value.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    Goal,
    Message,
    Name,
    InstanceBelief,
    Number,
    Drop,
    Belief,
    Action,
}

/// One rule or plan, read in the order in which it runs.
struct Walk<'a> {
    checker: &'a Checker<'a>,
    findings: &'a mut Findings,
    module: ModuleId,
    stored: &'a FastMap<Functor, Vec<bool>>,
    step: Option<&'a Step>,
    bound: FastSet<Symbol>,
    trail: Vec<(Symbol, Span)>,
    /// Variables whose binding has ended, with where it was made and why it has ended.
    lapsed: FastMap<Symbol, (Span, &'static str)>,
    reported: FastSet<Symbol>,
}

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    for (id, module) in checker.analysis.index.modules.iter().enumerate() {
        let stored = &stored_parameters(module);
        let mut walk = |visit: &dyn Fn(&mut Walk)| {
            let (bound, trail, lapsed, reported) = Default::default();
            visit(&mut Walk { checker, findings, module: id, stored, step: None, bound, trail, lapsed, reported });
        };
        for contents in module.contents() {
            match contents {
                Contents::Beliefs(clauses) => clauses.iter().for_each(|it| walk(&|walk| walk.clause(it))),
                Contents::BeliefUpdates(updates) => updates.iter().for_each(|it| walk(&|walk| walk.update(it))),
                _ => {}
            }
        }
        for body in &module.bodies {
            let (bound, trail, lapsed, reported) = Default::default();
            let mut walk = Walk { checker, findings, module: id, stored, step: None, bound, trail, lapsed, reported };
            body.given.iter().for_each(|term| walk.bind(term));
            body.guard.into_iter().for_each(|guard| walk.query(guard));
            walk.block(body.plan);
        }
    }
}

/// For each belief update, the arguments that all its definitions put into a new belief just as they come.
fn stored_parameters(module: &Module) -> FastMap<Functor, Vec<bool>> {
    let mut stored = FastMap::default();
    for contents in module.contents() {
        let Contents::BeliefUpdates(updates) = contents else { continue };
        for update in updates {
            let Some((name, parameters)) = update.head.functor() else { continue };
            let added = update.postcondition.iter().filter(|literal| literal.positive).map(|literal| &literal.atom);
            let mut needed: FastSet<_> = added.flat_map(variables).map(|(name, _)| name).collect();
            update.precondition.atoms().flat_map(variables).for_each(|(name, _)| _ = needed.remove(&name));
            let flags = stored.entry(Functor::new(name, parameters.len())).or_insert(vec![true; parameters.len()]);
            for (flag, parameter) in flags.iter_mut().zip(parameters) {
                *flag &= matches!(parameter.kind, NodeKind::Variable(name) if needed.contains(&name));
            }
        }
    }
    stored
}

impl<'a> Walk<'a> {
    fn clause(&mut self, clause: &Node) {
        if let (head, Some(body)) = clause_parts(clause) {
            self.bind(head);
            self.goal(body);
        }
    }

    fn update(&mut self, update: &BeliefUpdate) {
        self.bind(&update.head);
        self.query(&update.precondition);
        update.postcondition.iter().filter(|it| it.positive).for_each(|it| self.need(&it.atom, Need::Belief));
    }

    fn block(&mut self, block: &'a Block) {
        deep(|| block.steps.iter().for_each(|step| self.step(step)));
    }

    fn step(&mut self, step: &'a Step) {
        self.step = Some(step);
        let before = self.trail.len();
        if step.test().is_none() {
            step.instances().for_each(|name| self.need(name, Need::Name));
        }
        match &step.kind {
            StepKind::Test(test) => self.test(test),
            StepKind::Call(call) => self.bind(call),
            StepKind::BeliefUpdate(call) => self.update_call(call),
            StepKind::Change(literal) if literal.positive => self.need(&literal.atom, Need::Belief),
            StepKind::Goal { action, goal, .. } => {
                let adopts = matches!(action, GoalAction::AdoptFirst | GoalAction::AdoptLast);
                goal.atoms.iter().for_each(|atom| self.need(atom, if adopts { Need::Goal } else { Need::Drop }));
            }
            StepKind::Send(_) => step.terms().into_iter().for_each(|term| self.need(term, Need::Message)),
            StepKind::External(external) => {
                self.need(&external.action, Need::Action);
                external.result.iter().for_each(|result| self.bind(result));
            }
            StepKind::Create { specification, instance } => {
                specification.iter().for_each(|name| self.need(name, Need::Name));
                self.bind(instance);
            }
            StepKind::Clone { copy, .. } => self.bind(copy),
            StepKind::UpdateInstance { literals, .. } => {
                literals.iter().for_each(|literal| self.need(&literal.atom, Need::InstanceBelief));
            }
            StepKind::Activate { how, instance, stopping_condition: Some(test) } => {
                self.need(instance, Need::Name);
                self.test(test);
                if *how != Activation::Execute {
                    self.lapse(before, "a stopping condition binds nothing in the plan");
                }
            }
            StepKind::If { test, then, otherwise } => {
                self.test(test);
                let tested = self.trail.len();
                self.block(then);
                let kept = self.lapse(tested, "this holds only where its branch was taken");
                self.lapse(before, "what this test binds holds only in its `then` branch");
                otherwise.iter().for_each(|block| self.block(block));
                kept.into_iter().for_each(|variable| self.bind_variable(variable));
            }
            StepKind::While { test, body } => {
                self.test(test);
                self.block(body);
                self.lapse(before, "what a loop binds holds only for one iteration");
            }
            StepKind::Atomic(block) | StepKind::Scope(block) => self.block(block),
            _ => {}
        }
    }

    fn update_call(&mut self, call: &Node) {
        let Some((name, arguments)) = call.functor() else { return };
        let flags = self.stored.get(&Functor::new(name, arguments.len())).into_iter().flatten();
        arguments.iter().zip(flags).filter(|it| *it.1).for_each(|(argument, _)| self.need(argument, Need::Belief));
    }

    fn test(&mut self, test: &Test) {
        for part in &test.parts {
            part.instance.iter().for_each(|name| self.need(name, Need::Name));
            self.query(&part.query);
        }
    }

    fn query(&mut self, query: &Query) {
        deep(|| match &query.kind {
            QueryKind::True => {}
            QueryKind::Atom(atom) => self.goal(atom),
            QueryKind::Not(inner) => {
                let before = self.trail.len();
                self.query(inner);
                self.lapse(before, "`not` binds nothing");
            }
            QueryKind::And(parts) | QueryKind::Or(parts) => parts.iter().for_each(|part| self.query(part)),
        });
    }

    fn goal(&mut self, body: &Node) {
        // An error inside `catch` may be just what the program wants.
        if body.descendants().any(|node| matches!(node.functor(), Some((name, [_, _, _])) if name.text() == "catch")) {
            return self.bind(body);
        }
        for goal in goals(body) {
            use Symbol as S;
            match goal.functor() {
                Some((S::IS, [_, expression])) => self.need(expression, Need::Number),
                Some((
                    S::LESS | S::GREATER | S::LESS_OR_EQUAL | S::GREATER_OR_EQUAL | S::EQUAL | S::NOT_EQUAL,
                    [_, _],
                )) => {
                    self.need(goal, Need::Number);
                }
                _ => {}
            }
            self.bind(goal);
        }
    }

    fn bind(&mut self, term: &Node) {
        variables(term).for_each(|variable| self.bind_variable(variable));
    }

    fn bind_variable(&mut self, variable: (Symbol, Span)) {
        if self.bound.insert(variable.0) {
            self.trail.push(variable);
        }
    }

    /// Frees and gives what has been bound since the trail had this length.
    fn lapse(&mut self, length: usize, why: &'static str) -> Vec<(Symbol, Span)> {
        let freed = self.trail.split_off(length);
        for &(name, span) in &freed {
            self.bound.remove(&name);
            self.lapsed.insert(name, (span, why));
        }
        freed
    }

    fn need(&mut self, term: &Node, need: Need) {
        let is_fatal = !matches!(need, Need::Drop | Need::Belief | Need::Action);
        let mut severity = (!is_fatal).then_some(Severity::Warning);
        for node in term.descendants() {
            let name = match node.kind {
                NodeKind::Variable(name) if !self.bound.contains(&name) && self.reported.insert(name) => name,
                // In a belief or an action, `_` says that the gap is meant.
                NodeKind::Anonymous if !matches!(need, Need::Belief | Need::Action) => Symbol::new("_"),
                _ => continue,
            };
            let severity = *severity.get_or_insert_with(|| self.checker.repairs.severity(self.module, self.step));
            let message = format!("`{}` has no value here, {}", shown(name), need.consequence());
            let (lapsed, trail) = (self.lapsed.get(&name), &self.trail);
            let explain = |found: Diagnostic| match (lapsed, near_name(name, trail.iter().map(|&(name, _)| name))) {
                (Some(&(span, why)), _) => found.label(span, why).hint("bind it again with a test before this step"),
                (None, Some(near)) => found.hint(format!("did you mean `{near}`?")),
                (None, None) => found.hint(need.advice()),
            };
            self.findings.add(finding(severity, "unbound-variable", node.span, message), explain);
        }
    }
}

impl Need {
    fn consequence(self) -> &'static str {
        match self {
            Need::Goal => "but a goal must be ground",
            Need::Message => "but a message must be ground",
            Need::Name => "but the action needs a name",
            Need::InstanceBelief => "but `updateBB` takes only ground literals",
            Need::Number => "but arithmetic needs a number",
            Need::Drop => "so it matches no goal",
            Need::Belief => "so the belief that is added would hold of everything",
            Need::Action => "so the environment is given a variable",
        }
    }

    fn advice(self) -> &'static str {
        match self {
            Need::Drop => "a drop compares goals as they are; find the goal first, with `G(..)`",
            Need::Number => "put the goal that binds it first",
            _ => "bind it in the head, the guard or an earlier test; a name that starts in lower case is an atom",
        }
    }
}
