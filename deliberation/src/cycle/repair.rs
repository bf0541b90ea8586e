//! Step 5 of the cycle: PR-rules.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Error, Result, abridge};
use conatus_modules::InstanceId;
use conatus_source::{Diagnostic, Severity, Span};

use super::{Deferred, Deliberation};
use crate::plan::growth::Growth;
use crate::plan::matching::{Match, count, may_match, without_brackets};
use crate::plan::reify::Reified;
use crate::plan::{Plan, Status};
use crate::program::code::Code;
use crate::program::written::Written;
use crate::program::{RepairRule, Specification};

type Repaired = (Reified, Growth);

/// How much of a repaired plan a trace shows.
const SHOWN: usize = 300;

impl Deliberation<'_, '_> {
    /// Offers each plan whose latest step failed to the instance's own PR-rules, oldest plan first.
    #[inline]
    pub(super) fn process_internal_events(&mut self, id: InstanceId) -> std::result::Result<(), Deferred> {
        if self.agent.forest[id].mind.rare.as_ref().is_some_and(|rare| !rare.failed.is_empty()) {
            self.repair_plans(id);
        }
        Ok(())
    }

    #[inline(never)]
    fn repair_plans(&mut self, id: InstanceId) {
        let specification = self.specification_of(id);
        let mut failed = Vec::new();
        self.gather_failed(id, 0, &mut failed);
        while let Some(number) = failed.pop() {
            self.offer_for_repair(id, specification, number);
            // A guard with effects may have woken younger plans.
            self.gather_failed(id, number, &mut failed);
        }
    }

    /// Moves the internal events of plans younger than `after` into `failed`, which has the oldest last.
    fn gather_failed(&mut self, id: InstanceId, after: u64, failed: &mut Vec<u64>) {
        let events = &mut self.agent.forest[id].mind.rare().failed;
        if !events.is_empty() {
            failed.extend(events.drain(..).filter(|&number| number > after));
            failed.sort_unstable_by(|one, other| other.cmp(one));
            failed.dedup();
        }
    }

    fn offer_for_repair(&mut self, id: InstanceId, specification: &Specification, number: u64) {
        let mind = &self.agent.forest[id].mind;
        let Some(plan) = mind.plan(number).filter(|plan| matches!(plan.status, Status::Failed(_) | Status::Struck))
        else {
            return;
        };
        let Some((_, _, failed)) = plan.next(&specification.code, plan.repaired.as_deref()) else { return };
        let (rules, failed_at) = (specification.repair_rules.iter(), failed.step.span);
        let rules: Vec<_> =
            rules.filter(|rule| self.context.exhaustive || may_match(&rule.pattern, &failed.step)).collect();
        let first = rules.iter().map(|rule| rule.names.len()).max();
        let reified = first.and_then(|first| plan.reify(&specification.code, first, &self.context.limits).ok());
        let growth = plan.repaired.as_ref().map(|code| code.growth).unwrap_or_default();
        self.context.begin_attempt(true);
        let repaired = reified.zip(first).and_then(|(plan, first)| {
            rules.iter().find_map(|rule| {
                let outcome = self.plan_repair_rule(id, rule, &plan, first, growth);
                let repaired = outcome.map_err(|error| self.report_repair(&error, rule, failed_at)).ok()??;
                if self.context.tracing {
                    self.trace_repair(
                        id,
                        number,
                        rule.span,
                        abridge(Written(&repaired.0.steps, &repaired.0.names), SHOWN),
                    );
                }
                Some(repaired)
            })
        });
        self.settle_repair(id, specification, number, repaired);
    }

    #[cold]
    fn report_repair(&mut self, error: &Error, rule: &RepairRule, failed_at: Span) {
        let diagnostic = error.diagnostic(&self.context.limits).at(rule.guard.span);
        let hint = format!("this struck a PR-rule of agent `{}`, which does not apply", self.agent.name);
        self.post.report(diagnostic.label(failed_at, "while repairing this step").hint(hint));
    }

    /// Applies a rule to the plan as it is, or else to the plan without its atomic brackets.
    fn plan_repair_rule(
        &mut self,
        id: InstanceId,
        rule: &RepairRule,
        plan: &Reified,
        first: usize,
        growth: Growth,
    ) -> Result<Option<Repaired>> {
        let unbracketed;
        let mut found = Match::prefix(&rule.pattern, &plan.steps, plan.names.len(), self.context)?;
        if found.is_none() {
            unbracketed = without_brackets(&plan.steps).unwrap_or_default();
            found = Match::prefix(&rule.pattern, &unbracketed, plan.names.len(), self.context)?;
        }
        let Some((mut found, remainder)) = found else { return Ok(None) };
        if !self.query_holds(id, &rule.guard, &mut found.bindings)? {
            return Ok(None);
        }
        let mut steps = found.body(&rule.body, first, &self.context.limits)?;
        steps.extend_from_slice(remainder);
        let growth = growth.after(count(&steps), &self.context.limits)?;
        let mut names = plan.names.clone();
        names[..rule.names.len()].copy_from_slice(&rule.names);
        names.resize(found.bindings.count(), None);
        Ok(Some((Reified { steps, names }, growth)))
    }

    fn settle_repair(
        &mut self,
        id: InstanceId,
        specification: &Specification,
        number: u64,
        repaired: Option<Repaired>,
    ) {
        let forest = &mut self.agent.forest;
        let status = forest[id].mind.plan(number).map(|plan| plan.status);
        if let (None, Some(Status::Failed(ticket))) = (&repaired, status) {
            match (ticket, self.context.reads()) {
                (None, _) => return,
                (Some(ticket), Some(reads)) => return forest.sleep_also_on(ticket, reads),
                (Some(_), None) => {}
            }
        }
        let Some(mut plan) = forest[id].mind.take_plan(number) else { return };
        if let Status::Failed(Some(ticket)) = plan.status {
            forest.cancel_sleep(ticket);
        }
        let error = plan.trouble.as_mut().and_then(|trouble| trouble.error.take());
        match (repaired, error) {
            (Some(repaired), error) => {
                error.into_iter().for_each(|error| self.post.report(handled(error)));
                replace_steps(&mut plan, specification, repaired);
                self.agent.progress.changed = true;
            }
            (None, Some(error)) => {
                self.post.report(error);
                plan.status = Status::Abandoned;
            }
            (None, None) => plan.status = Status::Failed(None),
        }
        self.agent.forest[id].mind.restore_plan(plan);
    }
}

/// The plan keeps its place and its purpose.
fn replace_steps(plan: &mut Plan, specification: &Specification, (Reified { steps, names }, growth): Repaired) {
    let mut code = Code::default();
    code.growth = growth;
    plan.bindings = Bindings::new(names.len());
    let block = code.compile(&steps, &names.into(), &specification.callables);
    let code = Arc::new(code);
    (plan.repaired, plan.status, plan.trouble) = (Some(code.clone()), Status::Running, None);
    plan.start(&code, block);
}

fn handled(error: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, code: "repaired-error", ..error }.hint("a PR-rule has repaired the plan")
}
