//! What follows a change: goals that are achieved go, and whatever the change concerns wakes.

use conatus_kr_prolog::Term;
use conatus_modules::{GoalRef, InstanceId, Notice, Sleeper, Struck};

use super::Deliberation;
use crate::mind::Due;
use crate::plan::Status;

impl Deliberation<'_, '_> {
    /// Restores rationality in an instance's scope.
    #[inline(always)]
    pub(crate) fn drop_achieved_goals(&mut self, changed: InstanceId) {
        let version = self.agent.forest.version();
        self.agent.forest.drop_achieved_goals(changed, self.context, &mut self.scratch.struck);
        self.agent.progress.changed |= self.agent.forest.version() != version;
        self.report_struck_goals();
        self.take_notices();
    }

    #[inline(always)]
    pub(crate) fn report_struck_goals(&mut self) {
        while !self.scratch.struck.is_empty() {
            self.report_struck_goal();
        }
    }

    #[cold]
    fn report_struck_goal(&mut self) {
        let Struck(error, span) = self.scratch.struck.remove(0);
        let hint = "this struck the check whether the goal adopted here is believed";
        self.post.report(error.diagnostic(&self.context.limits).at(span).hint(hint));
    }

    /// Carries out what a query has asserted and retracted. It must follow every query.
    #[inline]
    pub(crate) fn commit(&mut self) {
        if !self.context.journal.is_empty() {
            self.commit_journal();
        }
    }

    #[cold]
    fn commit_journal(&mut self) {
        let (mut active, mut inactive) = (Vec::new(), Vec::new());
        for changes in self.context.journal.take() {
            if self.agent.forest.owns(changes.source) {
                active.push(self.agent.forest.apply(changes));
            } else {
                inactive.push(self.inactive().apply(changes));
            }
        }
        inactive.into_iter().for_each(|id| self.after_inactive_update(id));
        if self.is_thesis() {
            active.into_iter().for_each(|id| self.drop_achieved_goals(id));
        }
        if self.context.tracing {
            self.trace_loose_changes("query-effects");
        }
        self.take_notices();
        // The checks of goals were attempts of their own, and have replaced the record that this one had an effect.
        self.context.note_unwatched();
    }

    /// Prints the lines that queries have written, the unfinished one too.
    pub(crate) fn flush_output(&mut self) {
        for line in self.context.output.drain(..).as_str().lines() {
            self.post
                .print(self.agent.name, line.replace(|letter: char| letter.is_control() && letter != '\t', "\u{fffd}"));
        }
    }

    #[inline(always)]
    pub(crate) fn take_notices(&mut self) {
        while let Some(notice) = self.agent.forest.take_notice() {
            self.heed(notice);
        }
    }

    #[inline(never)]
    fn heed(&mut self, notice: Notice) {
        let (Notice::Woken(id, _) | Notice::Goal(id, _)) = notice;
        let Some(instance) = self.agent.forest.get_mut(id) else { return };
        match notice {
            Notice::Woken(_, Sleeper::Plan(number)) => self.wake_plan(id, number),
            Notice::Woken(_, Sleeper::Rule(rule, goal)) => {
                let agendas =
                    instance.mind.goal_rules.iter_mut().flat_map(|rules| rules.agendas.get_mut(rule as usize));
                agendas.for_each(|agenda| agenda.note_waking(self.agent.changes));
                self.put_on_agenda(id, rule as usize, goal);
            }
            Notice::Woken(_, Sleeper::StoppingCondition) => {
                instance.mind.rare().stopping_condition.iter_mut().for_each(|condition| condition.asleep = false);
            }
            Notice::Woken(_, Sleeper::Goal(_)) => return,
            Notice::Goal(_, goal) => {
                let Some(held) = self.agent.forest.goal(goal) else { return };
                for rule in self.rules_concerned(id, &held.atoms.clone()) {
                    self.put_on_agenda(id, rule, Some(goal));
                }
            }
        }
        let due = match notice {
            Notice::Woken(_, Sleeper::Plan(_)) => Due::PLANS | Due::REPAIRS,
            Notice::Woken(_, Sleeper::StoppingCondition) => Due::STOPPING_CONDITIONS,
            _ => Due::GOAL_RULES,
        };
        self.agent.attend(id, due);
    }

    pub(super) fn rules_concerned(&self, id: InstanceId, atoms: &[Term]) -> smallvec::SmallVec<[usize; 8]> {
        let rules = self.specification_of(id).goal_rules.iter().enumerate();
        rules
            .filter(|(_, rule)| rule.head.as_ref().is_some_and(|head| head.on_goals.concerns(atoms)))
            .map(|(at, _)| at)
            .collect()
    }

    fn put_on_agenda(&mut self, id: InstanceId, rule: usize, goal: Option<GoalRef>) {
        let is_filled = self.agent.forest[id].mind.goal_rules.as_ref().is_some_and(|rules| rules.filled);
        if !is_filled || goal.is_some_and(|goal| self.agent.forest.goal(goal).is_none()) {
            return;
        }
        if let Err(position) = self.find_on_agenda(id, rule, goal) {
            self.agenda(id, rule).entries.insert(position, goal);
        }
    }

    pub(super) fn find_on_agenda(
        &mut self,
        id: InstanceId,
        rule: usize,
        goal: Option<GoalRef>,
    ) -> Result<usize, usize> {
        let mut agenda = std::mem::take(self.agenda(id, rule));
        let (forest, extended) = (&self.agent.forest, self.agent.forest.extended(id));
        let found = agenda.find(goal, |held, goal| forest.get(held.holder).map(|_| extended.goal_order(held, goal)));
        *self.agenda(id, rule) = agenda;
        found
    }

    /// A plan that wakes after its turn has failed in this cycle as far as the PR-rules can tell.
    fn wake_plan(&mut self, id: InstanceId, number: u64) {
        let can_be_repaired = !self.specification_of(id).repair_rules.is_empty();
        let (mind, progress) = (&mut self.agent.forest[id].mind, &mut self.agent.progress);
        let Some(mut plan) = mind.rare().sleeping.remove(&number) else { return };
        if let Status::Failed(ticket) = &mut plan.status {
            *ticket = None;
            mind.rare().failed.extend(can_be_repaired.then_some(number));
        }
        // During their steps an instance's plans are in two ordered runs: those still to come, then those done.
        let (start, end) = match progress.running {
            Some((running, current)) if running == id && number > current => {
                progress.remaining += 1;
                (0, progress.remaining as usize - 1)
            }
            Some((running, _)) if running == id => (progress.remaining as usize, mind.ready.len()),
            _ => (0, mind.ready.len()),
        };
        let (mut low, mut high) = (start, end);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if mind.ready[middle].number < number { (middle + 1, high) } else { (low, middle) };
        }
        mind.ready.insert(low, plan);
    }
}
