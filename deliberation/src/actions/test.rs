//! Tests on beliefs, goals and plans, of the instance itself or of inactive ones.

use std::cell::RefCell;

use conatus_kr_prolog::{Bindings, Context, Result, Symbol, Term, deep};
use conatus_lang::tree::Activation;
use conatus_mas::Topic;
use conatus_modules::{Forest, InstanceId};

use super::Inactive;
use super::instances::name_of;
use crate::cycle::Deliberation;
use crate::mind::Mind;
use crate::plan::Plan;
use crate::program::code::{Question, Test, TestPart};
use crate::program::step::Kind;
use crate::runtime::Runtime;

struct Tester<'a> {
    runtime: &'a Runtime,
    active: &'a Forest<Mind>,
    inactive: Option<&'a Forest<Mind>>,
    id: InstanceId,
    /// The names that it looked for outside the agent.
    consulted: RefCell<Vec<Symbol>>,
}

impl Deliberation<'_, '_> {
    /// Finds the first solution of a test and leaves it in the bindings.
    #[inline(never)]
    pub(crate) fn test(&mut self, id: InstanceId, test: &Test, bindings: &mut Bindings) -> Result<bool> {
        let holds = match &*test.parts {
            [TestPart { instance: None, question: Question::Beliefs(query) }] => {
                query.first(bindings, &self.agent.forest.extended(id), self.context)
            }
            parts => self.test_parts(id, parts, bindings),
        };
        self.commit();
        holds
    }

    #[inline(never)]
    fn test_parts(&mut self, id: InstanceId, parts: &[TestPart], bindings: &mut Bindings) -> Result<bool> {
        if self.post.shared.as_ref().is_some_and(|shared| shared.any_elsewhere().is_some()) {
            self.fetch_for(self.agent.forest[id].name, parts, bindings);
        }
        let inactive = self.post.shared.as_ref().and_then(|shared| shared.commons.get::<Inactive>()?.forest());
        let tester =
            Tester { runtime: self.runtime, active: &self.agent.forest, inactive, id, consulted: RefCell::default() };
        self.context.begin_query();
        let holds = tester.parts(parts, bindings, self.context);
        if !matches!(holds, Ok(true)) {
            tester.consulted.into_inner().into_iter().for_each(|name| self.post.wait_on(Topic::Alias(name)));
        }
        holds
    }
}

impl Tester<'_> {
    /// Left to right, with shared variables and backtracking.
    fn parts(&self, parts: &[TestPart], bindings: &mut Bindings, context: &mut Context) -> Result<bool> {
        let [part, later @ ..] = parts else { return Ok(true) };
        let subject = match &part.instance {
            None => Some((self.active, self.id)),
            Some(instance) => self.find_inactive(instance, bindings, context),
        };
        let Some((forest, id)) = subject else { return Ok(false) };
        let then = &mut |bindings: &mut Bindings, context: &mut Context| deep(|| self.parts(later, bindings, context));
        match &part.question {
            Question::Beliefs(query) => query.search(bindings, &forest.extended(id), context, then),
            Question::Goals(query) => forest.extended(id).search_goals(query, bindings, context, then),
            // As on the Java platform, this is for looking into modules only.
            Question::Plans(_) if part.instance.is_none() => Ok(false),
            Question::Plans(query) => {
                let mind = &forest[id].mind;
                let facts: Vec<_> = mind.plans().into_iter().filter_map(|plan| self.describe(mind, plan)).collect();
                query.search_among(&facts, bindings, context, then)
            }
        }
    }

    fn find_inactive(
        &self,
        instance: &Term,
        bindings: &Bindings,
        context: &mut Context,
    ) -> Option<(&Forest<Mind>, InstanceId)> {
        let name = self.runtime.full_name(self.active[self.id].name, name_of(instance, bindings)?);
        if self.active.named(name).is_some() {
            Forest::<Mind>::note_presence(name, context);
            return None;
        }
        context.note_unwatched();
        let mut consulted = self.consulted.borrow_mut();
        if consulted.last() != Some(&name) {
            consulted.push(name);
        }
        self.inactive.and_then(|inactive| Some((inactive, inactive.named(name)?)))
    }

    /// The fact by which `P(..)` knows a plan: the kind of its first step.
    fn describe(&self, mind: &Mind, plan: &Plan) -> Option<Term> {
        let (_, _, next) = plan.next(&self.runtime.specification(mind.specification).code, plan.repaired.as_deref())?;
        Some(Term::atom(match next.step.kind {
            _ if plan.is_inside_atomic() => "atomicplan",
            Kind::External => {
                let mut unbound = |_| Term::atom("_");
                let operands =
                    next.step.operands.iter().map(|operand| plan.bindings.resolve(operand).map_variables(&mut unbound));
                return Some(Term::structure("externalaction", operands.collect::<Vec<_>>()));
            }
            Kind::Skip | Kind::PlanVariable(_) => "skipaction",
            Kind::Print => "printaction",
            Kind::Test => "testaction",
            Kind::BeliefUpdate | Kind::Change => "beliefupdateaction",
            Kind::Call => "abstractaction",
            Kind::Goal(_) | Kind::InstanceGoal(_) => "goalaction",
            Kind::Send => "sendaction",
            Kind::Create => "createaction",
            Kind::Clone => "cloneaction",
            Kind::Release => "releaseaction",
            Kind::Activate(Activation::Include) => "includeaction",
            Kind::Activate(Activation::Seclude) => "secludeaction",
            Kind::Activate(Activation::Execute) => "executeaction",
            Kind::Exclude => "excludeaction",
            Kind::UpdateInstance => "updatebbaction",
            Kind::If => "ifplan",
            Kind::While => "whileplan",
            Kind::Atomic => "atomicplan",
        }))
    }
}
