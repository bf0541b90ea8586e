//! Step 1 of the cycle: PG-rules.

use conatus_kr_prolog::{Bindings, Context, Renaming, Result, Term};
use conatus_modules::{Atoms, Extended, Goal, GoalRef, InstanceId, Sleeper, Topic};
use smallvec::SmallVec;

use super::{Deferred, Deliberation};
use crate::agenda::Agenda;
use crate::mind::{Due, Mind, Pursuit};
use crate::plan::{Plan, Purpose};
use crate::program::{GoalRule, Head};

enum Verdict {
    /// With the new plan's label.
    Applies(Term, Pursuit),
    DoesNotApply,
    GoalHasGone,
}

/// A rule that is being tried on the solutions of its head.
struct Trial<'a> {
    rule: &'a GoalRule,
    extended: Extended<'a, Mind>,
    general: &'a mut Bindings,
    /// Whether an error would be the guard's.
    at_guard: bool,
    /// For a simple rule, whether it has its plan.
    has_plan: bool,
    /// Whether the head is known not to be believed.
    is_open: bool,
}

impl Deliberation<'_, '_> {
    /// Each rule, in source order, makes at most one plan.
    #[inline]
    pub(super) fn apply_goal_rules(&mut self, id: InstanceId) -> std::result::Result<(), Deferred> {
        if let Some(state) = &mut self.agent.forest[id].mind.goal_rules {
            let (filled, specification) = (std::mem::replace(&mut state.filled, true), self.specification_of(id));
            if !filled || self.context.exhaustive {
                self.fill_agendas(id, &specification.goal_rules);
            }
            for (number, rule) in specification.goal_rules.iter().enumerate() {
                self.work_through_agenda(id, number, rule);
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn agenda(&mut self, id: InstanceId, rule: usize) -> &mut Agenda {
        let rules = self.agent.forest[id].mind.goal_rules.as_deref_mut();
        &mut rules.map_or(&mut [][..], |rules| &mut rules.agendas)[rule]
    }

    #[inline(never)]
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

    #[inline(always)]
    fn work_through_agenda(&mut self, id: InstanceId, number: usize, rule: &GoalRule) {
        let mut position = 0;
        while let agenda = self.agenda(id, number)
            && let Some(&goal) = agenda.entries.get(position)
        {
            let (is_drowsy, has_plan) = (agenda.is_drowsy(), agenda.has_plan);
            let (mut bindings, inferences) = (self.trial_bindings(), self.context.inferences);
            self.context.begin_attempt(is_drowsy);
            let lap = self.context.start_lap();
            let (verdict, is_open) = self.planning_goal_rule(id, rule, goal, has_plan, &mut bindings);
            self.context.end_lap(lap, rule.span, "PG-rule");
            if let Verdict::Applies(label, pursued) = verdict {
                let purpose =
                    Purpose { rule: number as u32, label, goal: goal.filter(|_| is_open).map(|goal| goal.goal) };
                self.add_goal_plan(id, rule, purpose, pursued, &mut bindings);
                self.return_trial_bindings(bindings);
                if self.context.tracing {
                    self.trace_goal_rule(id, rule, goal);
                }
                return self.commit();
            }
            self.return_trial_bindings(bindings);
            let (inferences, changes) = (self.context.inferences - inferences, self.agent.changes);
            let stays = matches!(verdict, Verdict::DoesNotApply) && self.context.reads().is_none();
            let agenda = self.agenda(id, number);
            agenda.note_failure(inferences, changes);
            if !stays {
                agenda.entries.remove(position);
                if let (Verdict::DoesNotApply, Some(reads)) = (verdict, self.context.reads()) {
                    self.agent.forest.sleep(id, Sleeper::Rule(number as u32, goal), reads);
                }
            } else if position + 1 == agenda.entries.len() && self.context.journal.is_empty() {
                return;
            } else {
                self.commit();
                position = self.find_on_agenda(id, number, goal).map_or_else(|absent| absent, |found| found + 1);
            }
        }
    }

    /// Definition 26, planning goal rule, for one goal. The bindings are left as the new plan needs them.
    /// Also says whether the head is the same as the goal, and that is an own goal known to be open.
    #[inline(always)]
    fn planning_goal_rule(
        &mut self,
        id: InstanceId,
        rule: &GoalRule,
        goal: Option<GoalRef>,
        has_plan: bool,
        bindings: &mut Bindings,
    ) -> (Verdict, bool) {
        let (extended, context) = (self.agent.forest.extended(id), &mut *self.context);
        let held = match goal {
            Some(GoalRef { holder, goal }) if holder == id => {
                extended.instance().own_goal(goal).map(|(goal, is_open)| (holder, goal, is_open))
            }
            Some(which) => self.agent.forest.goal(which).map(|goal| (which.holder, goal, false)),
            None => None,
        };
        let mut trial =
            Trial { rule, extended, general: &mut self.scratch.head, at_guard: false, has_plan, is_open: false };
        bindings.reset(rule.variables);
        context.begin_query();
        let verdict = match (&rule.head, held) {
            (Some(_), None) => Ok(Verdict::GoalHasGone),
            (Some(head), Some((holder, goal, is_open))) => {
                let is_plain = holder == id && !context.exhaustive;
                match is_plain.then(|| head.on_goals.matches_at_once(&goal.atoms, bindings)).flatten() {
                    Some(true) => {
                        trial.is_open = is_open && head.named.len() == head.variables;
                        trial.judge(bindings, context)
                    }
                    Some(false) => Ok(Verdict::DoesNotApply),
                    None => trial.search(head, holder, goal, bindings, context),
                }
            }
            _ => trial.judge(bindings, context),
        };
        let Trial { at_guard, is_open, .. } = trial;
        let verdict = verdict.unwrap_or_else(|error| {
            self.report(&error, rule.head.as_ref().filter(|_| !at_guard).map_or(rule.guard.span, |head| head.span));
            Verdict::DoesNotApply
        });
        (verdict, is_open)
    }

    #[inline(always)]
    fn add_goal_plan(
        &mut self,
        id: InstanceId,
        rule: &GoalRule,
        purpose: Purpose,
        pursued: Pursuit,
        bindings: &mut Bindings,
    ) {
        let mut plan = self.spare_plan();
        std::mem::swap(&mut plan.bindings, bindings);
        plan.start(&self.specification_of(id).code, rule.body);

        plan.checked = if self.context.is_steady() { self.agent.forest.version() } else { 0 };
        if let Some(atoms) = &pursued {
            self.agent.forest.begin_pursuit(id, atoms);
        }
        let mind = &mut self.agent.forest[id].mind;
        if let Some(rules) = &mut mind.goal_rules {
            let agenda = &mut rules.agendas[purpose.rule as usize];
            agenda.note_success();
            agenda.has_plan = rule.is_simple;
            if !rule.is_simple {
                rules.running.insert_new(purpose.label.clone(), pursued);
            }
        }
        plan.purpose = Some(purpose);
        mind.add_plan(plan);
        self.agent.due |= Due::PLANS;
        self.agent.progress.changed = true;
    }

    /// Removes a plan for good, which frees its rule and what it pursued.
    #[inline]
    pub(super) fn end_plan(&mut self, id: InstanceId, plan: Box<Plan>) {
        if let Some(Purpose { rule, label, .. }) = &plan.purpose {
            let forest = &mut self.agent.forest;
            let rules = forest[id].mind.goal_rules.as_mut();
            let pursued = rules.and_then(|rules| match std::mem::take(&mut rules.agendas[*rule as usize].has_plan) {
                true => None,
                false => rules.running.remove(label),
            });
            if let Some(atoms) = pursued.flatten() {
                forest.end_pursuit(id, &atoms);
            }
            forest.announce(forest.topic(id, Topic::Plans), label);
            self.take_notices();
        }
        self.recycle(plan);
    }

    /// Whether a plan is still wanted: its head is not believed and, in the thesis, follows from the extended goals.
    #[inline]
    pub(super) fn purpose_stands(&mut self, id: InstanceId, rules: &[GoalRule], purpose: &Purpose) -> Result<bool> {
        let Some(head) = &rules[purpose.rule as usize].head else { return Ok(true) };
        let is_open = |goal| self.agent.forest[id].own_goal(goal).is_some_and(|(_, is_open)| is_open);
        if !self.context.is_recording() && purpose.goal.is_some_and(is_open) {
            return Ok(true);
        }
        let (thesis, general) = (self.is_thesis(), &mut self.scratch.head);
        head.load(&purpose.label, general);
        let stands = is_wanted(head, thesis, general, &self.agent.forest.extended(id), self.context);
        self.commit();
        stands
    }
}

impl Trial<'_> {
    #[inline(never)]
    fn search(
        &mut self,
        head: &Head,
        holder: InstanceId,
        goal: &Goal,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<Verdict> {
        let (extended, mut verdict) = (self.extended, Verdict::DoesNotApply);
        extended.search_held(holder, goal, &head.on_goals, bindings, context, &mut |bindings, context| {
            verdict = self.judge(bindings, context)?;
            Ok(matches!(verdict, Verdict::Applies(..)))
        })?;
        Ok(verdict)
    }

    /// The premises besides the goal: no such plan yet, no other pursuer, the head not believed, and the guard.
    #[inline(always)]
    fn judge(&mut self, bindings: &mut Bindings, context: &mut Context) -> Result<Verdict> {
        let (rule, extended) = (self.rule, &self.extended);
        let label = rule.label_for(bindings);
        let rules = extended.instance().mind.goal_rules.as_ref();
        if self.has_plan || !rule.is_simple && rules.is_some_and(|rules| rules.running.contains(&label)) {
            extended.note_read(Topic::Plans, &label, context);
            return Ok(Verdict::DoesNotApply);
        }
        let mut pursued = None;
        if let Some(head) = rule.head.as_ref().filter(|head| !self.is_open || !head.shared.is_empty()) {
            let general =
                if head.named.len() == head.variables { &mut *bindings } else { head.load(&label, self.general) };
            if !head.shared.is_empty() {
                let atoms: Atoms = head.shared.iter().map(|atom| general.resolve(atom).normalised()).collect();
                let atoms =
                    pursued.insert(extended.instance().interface().interfaced_subset(&atoms).into_boxed_slice());
                if extended.other_pursuer(atoms, context).is_some() {
                    return Ok(Verdict::DoesNotApply);
                }
            }
            if !self.is_open && head.on_beliefs.holds(general, extended, context)? {
                return Ok(Verdict::DoesNotApply);
            }
        }
        self.at_guard = true;
        let holds = rule.guard.query.is_true() || rule.guard.query.holds(bindings, extended, context)?;
        self.at_guard = false;
        Ok(if holds { Verdict::Applies(label, pursued) } else { Verdict::DoesNotApply })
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

impl GoalRule {
    #[inline(always)]
    pub(crate) fn label_for(&self, bindings: &Bindings) -> Term {
        match &self.head {
            Some(head) if !head.named.is_empty() => label_with_values(self, head, bindings),
            _ => Term::Atom(self.label),
        }
    }
}

fn label_with_values(rule: &GoalRule, head: &Head, bindings: &Bindings) -> Term {
    let values: SmallVec<[Term; 4]> = head.named.iter().map(|&slot| bindings.resolve(&Term::Variable(slot))).collect();
    let label = Term::structure(rule.label, values);
    if label.is_ground() { label } else { label.normalised() }
}

impl Head {
    /// Gives the named variables the values in a plan's label.
    #[inline]
    pub(crate) fn load<'a>(&self, label: &Term, bindings: &'a mut Bindings) -> &'a mut Bindings {
        bindings.reset(self.variables);
        let mut renaming = Renaming::default();
        for (&slot, value) in self.named.iter().zip(label.arguments()) {
            let value = bindings.import(value, &mut renaming);
            bindings.bind(slot, value);
        }
        bindings
    }
}
