//! Step 2 of the cycle: plan revision rules (6.1.8).

use conatus_kr_prolog::{Error, Result};

use super::Deliberation;
use crate::agent::Progress;
use crate::plan::{Plan, State};
use crate::program::RevisionRule;

impl Deliberation<'_, '_> {
    /// Applies the first rule that applies to any plan, to the oldest such plan.
    #[inline]
    pub(super) fn revise_plan(&mut self, plans: &mut [Plan]) {
        for (position, rule) in self.program.revision_rules.iter().enumerate() {
            for plan in plans.iter_mut() {
                let is_hopeless = plan.unmatched[position] && !self.context.exhaustive;
                if is_hopeless || matches!(plan.state, State::Broken) || self.mind.retired.contains(&rule.span) {
                    continue;
                }
                match self.plan_revision_rule(position, rule, plan) {
                    Ok(true) => return,
                    Ok(false) => {}
                    Err(error) => self.strike_rule(&error, rule.span),
                }
            }
        }
    }

    fn plan_revision_rule(&mut self, position: usize, rule: &RevisionRule, plan: &mut Plan) -> Result<bool> {
        let Some(site) = plan.find(&rule.head) else {
            plan.unmatched[position] = true;
            return Ok(false);
        };
        self.workspace.load(&rule.guard.variables, plan.values_at(site));
        let lap = self.context.start_lap();
        let outcome = self.ask(&rule.query);
        self.context.end_lap(lap, rule.span, "guard");
        if !outcome? {
            return Ok(false);
        }
        let mut gained = Vec::new();
        self.workspace.keep(&mut gained, &mut plan.fresh, &self.context.limits)?;
        plan.revise(site, (&rule.head, &rule.body), gained, &self.context.limits).map_err(Error::limit)?;
        self.progress = Progress::Changed;
        if self.context.tracing {
            self.trace_revision(rule, plan);
        }
        Ok(true)
    }
}
