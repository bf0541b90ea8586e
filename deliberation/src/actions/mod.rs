//! What each kind of step does.

mod communication;
mod inactive;
mod instances;
mod mental;
mod test;

use conatus_kr_prolog::{Error, Renaming, Result, Term};
use conatus_modules::InstanceId;
use conatus_source::Limit;
pub(crate) use inactive::Inactive;
pub(crate) use instances::name_of;
use smallvec::SmallVec;

use crate::cycle::{Deliberation, Outcome};
use crate::plan::{Exit, Links, Plan};
use crate::program::Specification;
use crate::program::code::{Block, BlockId, Code, Instruction, Operation, Test};

type Arguments = SmallVec<[Term; 4]>;

impl Deliberation<'_, '_> {
    /// Attempts a plan's next step, and moves the plan on if it succeeds.
    #[inline(always)]
    pub(crate) fn perform(
        &mut self,
        id: InstanceId,
        specification: &Specification,
        plan: &mut Plan,
        code: &Code,
        block: &Block,
        instruction: &Instruction,
    ) -> Result<Outcome> {
        let (step, bindings) = (&instruction.step, &mut plan.bindings);
        let operands = &*step.operands;
        let succeeded = match &instruction.operation {
            Operation::Skip | Operation::Atomic(_) => true,
            Operation::Print => self.print(id, &operands[0], bindings, &block.names)?,
            Operation::Test(test) => self.test(id, test, bindings)?,
            Operation::BeliefUpdate(None) | Operation::Call(None) => false,
            Operation::BeliefUpdate(Some(updates)) => {
                self.belief_update(id, &specification.updates[*updates], &operands[0], bindings)?
            }
            Operation::Change(literal) => self.change_beliefs(id, std::slice::from_ref(literal), bindings)?,
            Operation::Call(Some(rules)) => return self.abstract_action(id, specification, *rules, &operands[0], plan),
            Operation::Goal(action, atoms) => self.goal_action(id, *action, atoms, bindings, step.span)?,
            Operation::InstanceGoal(action, atoms) => self.instance_goal_action(id, *action, atoms, step, bindings)?,
            Operation::Send { has_fields } => self.send_action(id, step, *has_fields, bindings)?,
            Operation::External => return self.external_action(id, step, plan),
            Operation::Create => self.create_action(id, step, bindings)?,
            Operation::Clone => self.clone_action(id, operands, bindings)?,
            Operation::Release => self.release_action(id, &operands[0], bindings),
            Operation::Activate(how, condition) => return Ok(self.activate_action(id, *how, condition, step, plan)),
            Operation::Exclude => self.exclude_action(id, &operands[0], bindings),
            Operation::UpdateInstance(literals) => self.update_instance(id, &operands[0], literals, bindings)?,
            Operation::If(test, then, otherwise) => return self.conditional(id, test, (*then, *otherwise), code, plan),
            Operation::While(test, body) => return self.iteration(id, test, *body, code, plan),
        };
        Ok(self.conclude(plan, succeeded))
    }

    #[inline(always)]
    fn conclude(&mut self, plan: &mut Plan, succeeded: bool) -> Outcome {
        if !succeeded {
            return Outcome::Failed;
        }
        if self.context.tracing {
            self.scratch.notes.bindings = Some(plan.bindings.clone());
        }
        plan.advance(&mut self.scratch.bindings);
        Outcome::Done
    }

    #[inline]
    fn conditional(
        &mut self,
        id: InstanceId,
        test: &Test,
        (then, otherwise): (BlockId, Option<BlockId>),
        code: &Code,
        plan: &mut Plan,
    ) -> Result<Outcome> {
        let before = plan.bindings.mark();
        let (branch, exit) = match (self.test(id, test, &mut plan.bindings)?, otherwise) {
            (true, _) => (then, Exit::Unbind(before, plan.bindings.mark())),
            (false, Some(otherwise)) => (otherwise, Exit::Keep),
            (false, None) => return Ok(self.conclude(plan, true)),
        };
        plan.pass();
        plan.enter(code, branch, exit, false);
        Ok(Outcome::Done)
    }

    #[inline]
    fn iteration(
        &mut self,
        id: InstanceId,
        test: &Test,
        body: BlockId,
        code: &Code,
        plan: &mut Plan,
    ) -> Result<Outcome> {
        let before = plan.bindings.mark();
        if !self.test(id, test, &mut plan.bindings)? {
            return Ok(self.conclude(plan, true));
        }
        plan.enter(code, body, Exit::Reset(before), false);
        Ok(Outcome::Done)
    }

    /// What the head and the guard bind stays in the body. A variable that they leave unbound is the caller's own.
    #[inline(never)]
    fn abstract_action(
        &mut self,
        id: InstanceId,
        specification: &Specification,
        rules: usize,
        call: &Term,
        plan: &mut Plan,
    ) -> Result<Outcome> {
        if plan.depth() as u64 >= self.context.limits.plan_depth {
            return Err(Error::limit(Limit::PlanDepth));
        }
        let mut arguments = Arguments::new();
        self.evaluate_arguments(call, &plan.bindings, &mut arguments)?;
        let (mut callee, mut renaming) = (self.scratch.bindings.take(), Renaming::default());
        let Some(rule) =
            self.select_procedure(id, &specification.procedures[rules], &arguments, &mut callee, &mut renaming)
        else {
            self.scratch.bindings.give(callee);
            return Ok(Outcome::Failed);
        };
        let mut links = Links::new();
        if !renaming.is_empty() {
            let mut linked = Renaming::default();
            for &(outer, inner) in renaming.entries() {
                match *callee.value(inner) {
                    Term::Variable(unbound) if linked.insert_new(unbound, outer) => {
                        links.push((outer, Term::Variable(unbound)))
                    }
                    _ => {}
                }
            }
        }
        plan.call(&specification.code, rule.body, callee, links, &mut self.scratch.bindings);
        Ok(Outcome::Done)
    }

    #[inline(always)]
    fn evaluate_arguments(
        &self,
        call: &Term,
        bindings: &conatus_kr_prolog::Bindings,
        arguments: &mut Arguments,
    ) -> Result<()> {
        for argument in call.arguments() {
            arguments.push(bindings.instantiate_argument(argument, &self.context.limits)?);
        }
        Ok(())
    }
}
