//! Step 2 of the cycle: stopping conditions.

use conatus_kr_prolog::{Bindings, Error, Functor, Renaming, Symbol};
use conatus_mas::{Cause, Transition};
use conatus_modules::{InstanceId, Sleeper};
use conatus_source::Limit;

use super::{Deferred, Deliberation, Outcome};
use crate::agent::Execution;
use crate::mind::Due;

impl Deliberation<'_, '_> {
    /// Definition 10: an instance is deactivated as soon as its extended bases satisfy its stopping condition.
    #[inline]
    pub(super) fn check_stopping_condition(&mut self, id: InstanceId) -> Result<(), Deferred> {
        let rare = self.agent.forest[id].mind.rare.as_ref();
        if rare.and_then(|rare| rare.stopping_condition.as_ref()).is_none_or(|condition| condition.asleep) {
            return Ok(());
        }
        self.post.shared.as_ref().ok_or(Deferred)?;
        self.test_stopping_condition(id);
        Ok(())
    }

    #[inline(never)]
    fn test_stopping_condition(&mut self, id: InstanceId) {
        let Some(mut condition) = self.agent.forest[id].mind.rare().stopping_condition.take() else { return };
        self.context.begin_attempt(true);
        let lap = self.context.start_lap();
        let holds = self.test(id, &condition.test, &mut condition.bindings);
        self.context.end_lap(lap, condition.span, "stopping condition");
        if holds.map_err(|error| self.report(&error, condition.span)) == Ok(true) {
            self.agent.progress.changed = true;
            let span = condition.span;
            if let Some(&execution) = self.agent.executions.last().filter(|execution| execution.child == id) {
                self.end_execution(execution, condition.bindings);
            }
            let name = self.agent.forest[id].name;
            self.deactivate(id);
            if self.context.tracing {
                self.record(Transition::new(
                    name,
                    "check-stopping-condition",
                    span,
                    format!("{name} stops"),
                    Cause::Activation,
                ));
            }
            return;
        }
        let reads = self.context.reads();
        condition.asleep = reads.map(|reads| self.agent.forest.sleep(id, Sleeper::StoppingCondition, reads)).is_some();
        self.agent.forest[id].mind.rare().stopping_condition = Some(condition);
    }

    /// Hands control back to the owner, whose plan goes on with the bindings of the test.
    fn end_execution(&mut self, Execution { child, owner, plan }: Execution, bindings: Bindings) {
        self.run_stop_procedure(child);
        // An `execute` in the procedure cannot outlast its owner's.
        while let Some(inner) = self.agent.executions.pop().filter(|execution| execution.child != child) {
            self.deactivate(inner.child);
        }
        self.agent.progress.handed_over = true;
        let Some(mut plan) = self.agent.forest[owner].mind.take_plan(plan) else { return };
        plan.bindings = bindings;
        plan.advance(&mut self.scratch.bindings);
        if plan.is_finished() {
            self.end_plan(owner, plan);
        } else {
            self.agent.forest[owner].mind.restore_plan(plan);
        }
        self.agent.attend(owner, Due::all());
    }

    /// Runs the instance's rule for `stop()` straight through, up to its first failure.
    fn run_stop_procedure(&mut self, id: InstanceId) {
        let specification = self.specification_of(id);
        let Some(rules) = specification.callables.procedures.position(&Functor::new(Symbol::new("stop"), 0)) else {
            return;
        };
        let (rules, mut plan) = (&specification.procedures[rules], self.spare_plan());
        let Some(rule) = self.select_procedure(id, rules, &[], &mut plan.bindings, &mut Renaming::default()) else {
            return;
        };
        plan.start(&specification.code, rule.body);
        plan.number = self.agent.forest[id].mind.next_plan_number();
        let mut outcomes = (0..self.context.limits.atomic_steps).map(|_| match plan.is_finished() {
            true => Outcome::Unwanted,
            false => self.execute_plan(id, specification, &mut plan),
        });
        let error = match outcomes.find(|outcome| !matches!(outcome, Outcome::Done)) {
            Some(Outcome::Struck(error)) => error,
            Some(_) => return,
            None => Error::limit(Limit::AtomicSteps),
        };
        let diagnostic = self.explain(id, specification, &plan, &error);
        self.post.report(diagnostic);
    }
}
