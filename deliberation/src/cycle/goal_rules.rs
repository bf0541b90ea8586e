//! Step 1 of the cycle: PG-rules.

use conatus_kr_prolog::{Bindings, Context, Key, Renaming, Result, Term};
use conatus_modules::{Atoms, Extended, GoalRef, InstanceId, Sleeper, Topic};
use smallvec::SmallVec;

use super::{Deferred, Deliberation};
use crate::agenda::Agenda;
use crate::mind::Mind;
use crate::plan::{Plan, Purpose};
use crate::program::{GoalRule, Head};

/// A way to apply a rule: the new plan's label, and the interfaced atoms that it will pursue.
type Application = (Term, Atoms);

impl Deliberation<'_, '_> {
    /// Each rule, in source order, makes at most one plan.
    #[inline]
    pub(super) fn apply_goal_rules(&mut self, id: InstanceId) -> std::result::Result<(), Deferred> {
        let mind = &mut self.agent.forest[id].mind;
        let fresh = std::mem::take(&mut mind.fresh);
        if mind.goal_rules.is_some() {
            let rules = &self.specification_of(id).goal_rules;
            if fresh || self.context.exhaustive {
                self.fill_agendas(id, rules);
            }
            for (position, rule) in rules.iter().enumerate() {
                self.work_through_agenda(id, position, rule);
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn agenda(&mut self, id: InstanceId, rule: usize) -> &mut Agenda {
        &mut self.agent.forest[id].mind.goal_rules.get_or_insert_default().agendas[rule]
    }

    fn fill_agendas(&mut self, id: InstanceId, rules: &[GoalRule]) {
        let goals = self.agent.forest.extended(id).goals_in_reach();
        let entries = |rule: &GoalRule| match &rule.head {
            None => [None].into(),
            Some(head) => {
                let concerned =
                    goals.iter().filter(|(_, goal)| self.context.exhaustive || head.on_goals.concerns(&goal.atoms));
                concerned.map(|&(goal, _)| Some(goal)).collect()
            }
        };
        for (position, entries) in rules.iter().map(entries).collect::<Vec<_>>().into_iter().enumerate() {
            self.agenda(id, position).entries = entries;
        }
    }

    #[inline]
    fn work_through_agenda(&mut self, id: InstanceId, number: usize, rule: &GoalRule) {
        let mut position = 0;
        while let Some(&goal) = self.agenda(id, number).entries.get(position) {
            if goal.is_some_and(|goal| self.agent.forest.goal(goal).is_none()) {
                self.agenda(id, number).entries.remove(position);
                continue;
            }
            let (mut plan, inferences) = (self.spare_plan(), self.context.inferences);
            self.context.forget_reads();
            let application = self.planning_goal_rule(id, rule, goal, &mut plan.bindings);
            if let Some(application) = application {
                self.add_goal_plan(id, number, rule, application, plan);
                return self.commit();
            }
            self.recycle(plan);
            let (inferences, changes) = (self.context.inferences - inferences, self.agent.changes);
            if self.context.reads().is_some() && self.agenda(id, number).should_sleep(inferences, changes) {
                self.agenda(id, number).entries.remove(position);
                let reads = self.context.reads().unwrap_or_default();
                self.agent.forest.sleep(id, Sleeper::Rule(number as u32, goal), reads);
            } else if self.context.journal.is_empty() {
                position += 1;
            } else {
                self.commit();
                position = self.find_on_agenda(id, number, goal).map_or_else(|absent| absent, |found| found + 1);
            }
        }
    }

    /// Definition 26, planning goal rule, for one goal. The bindings are left as the new plan needs them.
    #[inline]
    fn planning_goal_rule(
        &mut self,
        id: InstanceId,
        rule: &GoalRule,
        goal: Option<GoalRef>,
        bindings: &mut Bindings,
    ) -> Option<Application> {
        let (forest, context) = (&self.agent.forest, &mut *self.context);
        let (extended, mut application, mut place) = (forest.extended(id), None, rule.guard.span);
        let mut general = self.scratch.bindings.take();
        let mut try_solution = |bindings: &mut Bindings, context: &mut Context| {
            let label = label_of(rule, bindings);
            if forest[id].mind.goal_rules.as_ref().is_some_and(|rules| rules.running.contains(&label)) {
                label
                    .functor()
                    .inspect(|&rule| context.note_read(forest.topic(id, Topic::Plans), rule, Key::of(&label)));
                return Ok(false);
            }
            let mut pursued = Atoms::new();
            if let Some(head) = &rule.head {
                place = head.span;
                head.load(&label, &mut general);
                if !head.shared.is_empty() {
                    let atoms: Atoms = head.shared.iter().map(|atom| general.resolve(atom).normalised()).collect();
                    pursued = forest[id].interface().interfaced_subset(&atoms);
                }
                if extended.other_pursuer(&pursued, context).is_some()
                    || head.on_beliefs.holds(&mut general, &extended, context)?
                {
                    return Ok(false);
                }
            }
            place = rule.guard.span;
            if rule.guard.query.is_true() || rule.guard.query.holds(bindings, &extended, context)? {
                application = Some((label, pursued));
            }
            Ok(application.is_some())
        };
        bindings.reset(rule.variables);
        context.begin_query();
        let outcome = match (&rule.head, goal.and_then(|goal| Some((goal.holder, forest.goal(goal)?)))) {
            (Some(head), Some((holder, goal))) => {
                extended.search_held(holder, goal, &head.on_goals, bindings, context, &mut try_solution)
            }
            _ => try_solution(bindings, context),
        };
        self.scratch.bindings.give(general);
        if let Err(error) = outcome {
            self.report(&error, place);
        }
        application
    }

    #[inline]
    fn add_goal_plan(
        &mut self,
        id: InstanceId,
        number: usize,
        rule: &GoalRule,
        (label, pursued): Application,
        mut plan: Box<Plan>,
    ) {
        plan.start(&self.specification_of(id).code, rule.body);
        plan.purpose = Some(Purpose { rule: number as u32, label: label.clone() });
        plan.checked = if self.context.reads().is_some() { self.agent.forest.version() } else { 0 };
        self.agent.forest.begin_pursuit(id, &pursued);
        let mind = &mut self.agent.forest[id].mind;
        mind.goal_rules.get_or_insert_default().running.insert_new(label, pursued);
        mind.add_plan(plan);
        self.agent.progress.changed = true;
    }

    /// Removes a plan for good, which frees its rule and what it pursued.
    #[inline]
    pub(super) fn end_plan(&mut self, id: InstanceId, plan: Box<Plan>) {
        if let Some(Purpose { label, .. }) = &plan.purpose {
            let forest = &mut self.agent.forest;
            let pursued = forest[id].mind.goal_rules.as_mut().and_then(|rules| rules.running.remove(label));
            forest.end_pursuit(id, &pursued.unwrap_or_default());
            forest.announce(forest.topic(id, Topic::Plans), label);
            self.take_notices();
        }
        self.recycle(plan);
    }

    /// Whether a plan is still wanted: its head is not believed and, in the thesis, follows from the extended goals.
    #[inline]
    pub(super) fn purpose_stands(&mut self, id: InstanceId, rules: &[GoalRule], purpose: &Purpose) -> Result<bool> {
        let Some(head) = &rules[purpose.rule as usize].head else { return Ok(true) };
        let (mut general, thesis) = (self.scratch.bindings.take(), self.is_thesis());
        head.load(&purpose.label, &mut general);
        let stands = is_wanted(head, thesis, &mut general, &self.agent.forest.extended(id), self.context);
        self.scratch.bindings.give(general);
        self.commit();
        stands
    }
}

#[inline]
fn is_wanted(
    head: &Head,
    thesis: bool,
    bindings: &mut Bindings,
    extended: &Extended<'_, Mind>,
    context: &mut Context,
) -> Result<bool> {
    if head.on_beliefs.first(bindings, extended, context)? {
        return Ok(false);
    }
    Ok(!thesis || extended.search_goals(&head.on_goals, bindings, context, &mut |_, _| Ok(true))?)
}

#[inline]
fn label_of(rule: &GoalRule, bindings: &Bindings) -> Term {
    let Some(head) = rule.head.as_ref().filter(|head| !head.named.is_empty()) else { return Term::Atom(rule.label) };
    let values: SmallVec<[Term; 4]> = head.named.iter().map(|&slot| bindings.resolve(&Term::Variable(slot))).collect();
    let label = Term::structure(rule.label, values);
    if label.is_ground() { label } else { label.normalised() }
}

impl Head {
    /// Gives the named variables the values in a plan's label.
    #[inline]
    pub(crate) fn load(&self, label: &Term, bindings: &mut Bindings) {
        bindings.reset(self.variables);
        let mut renaming = Renaming::default();
        for (&slot, value) in self.named.iter().zip(label.arguments()) {
            let value = bindings.import(value, &mut renaming);
            bindings.bind(slot, value);
        }
    }
}
