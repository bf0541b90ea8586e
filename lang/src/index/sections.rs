//! The occurrences in sections, rules and plans.

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::syntax::Node;

use super::{Body, Module, Origin, Role};
use crate::tree::{
    Activation, BeliefUpdate, Block, Contents, Goal, GoalAction, Literal, Query, QueryKind, Step, StepKind, TestKind,
};

impl<'a> Module<'a> {
    pub(super) fn add_section(&mut self, contents: &'a Contents) {
        let origin = Origin::default();
        match contents {
            Contents::Include(_) => {}
            Contents::Interface(entries) => entries.iter().for_each(|it| self.add(Role::InterfaceEntry, it, origin)),
            Contents::Beliefs(clauses) => clauses.iter().for_each(|clause| self.add_clause(clause)),
            Contents::BeliefUpdates(updates) => updates.iter().for_each(|update| self.add_update(update)),
            Contents::Goals(goals) => goals.iter().for_each(|goal| self.add_goal(Role::GoalAdopted, goal, origin)),
            Contents::Plans(plans) => plans.iter().for_each(|plan| self.add_body(vec![], None, plan)),
            Contents::GoalRules(rules) => rules.iter().for_each(|rule| {
                rule.head.atoms().for_each(|atom| self.add(Role::GoalPursued, atom, origin));
                self.add_body(rule.head.atoms().collect(), Some(&rule.guard), &rule.body);
            }),
            Contents::ProcedureRules(rules) => rules.iter().for_each(|rule| {
                self.add(Role::ProcedureDefined, &rule.head, origin);
                self.add_body(vec![&rule.head], Some(&rule.guard), &rule.body);
            }),
            Contents::RepairRules(rules) => rules.iter().for_each(|rule| {
                for step in rule.pattern.all_steps() {
                    let origin = Origin { step: Some(step), ..origin };
                    step.terms().into_iter().for_each(|term| self.add(Role::Repaired, term, origin));
                }
                self.add_body(rule.pattern.all_steps().flat_map(Step::terms).collect(), Some(&rule.guard), &rule.body);
            }),
        }
    }

    fn add_update(&mut self, update: &'a BeliefUpdate) {
        self.add(Role::UpdateDefined, &update.head, Origin::default());
        self.add_query(&update.precondition, Origin::default());
        let predicate = |atom: &Node| atom.functor().map(|(name, arguments)| (name, arguments.len()));
        let needed: FastSet<_> = update.precondition.conjuncts().filter_map(|it| predicate(it.atom()?)).collect();
        let origin = Origin { update: Some(update), ..Origin::default() };
        for literal in &update.postcondition {
            if literal.positive && predicate(&literal.atom).is_some_and(|it| needed.contains(&it)) {
                self.add(Role::BeliefRenewed, &literal.atom, origin);
            } else {
                self.add_literal(literal, origin);
            }
        }
    }

    fn add_body(&mut self, given: Vec<&'a Node>, guard: Option<&'a Query>, plan: &'a Block) {
        let origin = Origin { body: Some(self.bodies.len()), ..Origin::default() };
        self.bodies.push(Body { given, guard, plan });
        guard.into_iter().for_each(|guard| self.add_query(guard, origin));
        plan.all_steps().for_each(|step| self.add_step(step, Origin { step: Some(step), ..origin }));
    }

    fn add_step(&mut self, step: &'a Step, mut origin: Origin<'a>) {
        match &step.kind {
            StepKind::BeliefUpdate(call) => self.add(Role::UpdateCalled, call, origin),
            StepKind::Call(call) => self.add(Role::ProcedureCalled, call, origin),
            StepKind::Change(literal) => self.add_literal(literal, origin),
            StepKind::Goal { instance, action, goal } => {
                let adopts = matches!(action, GoalAction::AdoptFirst | GoalAction::AdoptLast);
                let role = if adopts { Role::GoalAdopted } else { Role::GoalDropped };
                self.add_goal(role, goal, Origin { instance: instance.as_ref(), ..origin });
            }
            StepKind::UpdateInstance { instance, literals } => {
                literals.iter().for_each(|it| self.add_literal(it, Origin { instance: Some(instance), ..origin }));
            }
            // A stopping condition is about the instance that it stops.
            StepKind::Activate { instance, how, .. } => {
                (origin.instance, origin.is_awaited) = (Some(instance), *how == Activation::Execute);
            }
            StepKind::Test(_) => origin.is_awaited = true,
            _ => {}
        }
        for part in step.test().into_iter().flat_map(|test| &test.parts) {
            let origin = Origin { instance: part.instance.as_ref().or(origin.instance), ..origin };
            match part.kind {
                TestKind::Belief => self.add_query(&part.query, origin),
                TestKind::Goal | TestKind::WholeGoal => {
                    part.query.atoms().for_each(|atom| self.add(Role::GoalTested, atom, origin));
                }
                TestKind::Plan => {}
            }
        }
    }

    fn add_query(&mut self, query: &Query, origin: Origin<'a>) {
        for conjunct in query.conjuncts() {
            let is_awaited = origin.is_awaited && matches!(conjunct.kind, QueryKind::Atom(_));
            for atom in conjunct.atoms() {
                self.add_goals(atom, Origin { is_awaited, ..origin });
                self.add_assertions(atom, origin);
            }
        }
    }

    fn add_literal(&mut self, literal: &Literal, origin: Origin<'a>) {
        self.add(if literal.positive { Role::BeliefSupplied } else { Role::BeliefRemoved }, &literal.atom, origin);
    }

    fn add_goal(&mut self, role: Role, goal: &Goal, origin: Origin<'a>) {
        goal.atoms.iter().for_each(|atom| self.add(role, atom, Origin { goal: Some(goal.span), ..origin }));
    }
}
