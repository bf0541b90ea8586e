//! Steps 4 and 5 of the cycle: goal planning rules, and goals that are achieved (6.1.7).

use conatus_kr_prolog::query::follows;
use conatus_kr_prolog::{Bindings, Context, Error, Result, Symbol, Term, changeable, deep};
use conatus_mas::{Cause, EffectKind};
use conatus_source::Limit;

use super::Deliberation;
use crate::agent::{Goal, Progress};
use crate::plan::{Origin, Plan};
use crate::substitution::bounded;
use crate::write;

/// The position of a goal, and of a conjunct in it.
pub(crate) type Lock = (usize, usize);

/// Unifies each conjunct of a head with an unlocked one, in the order of the goals, until `accept` agrees.
pub(crate) fn match_head(
    head: &[Term],
    goals: &[Goal],
    locks: &mut Vec<Lock>,
    (bindings, context): (&mut Bindings, &mut Context),
    accept: &mut dyn FnMut(&mut Bindings, &mut Context) -> Result<bool>,
) -> Result<bool> {
    let [wanted, later @ ..] = head else { return accept(bindings, context) };
    let mark = bindings.mark();
    for (position, goal) in goals.iter().enumerate() {
        for (place, conjunct) in goal.conjuncts.iter().enumerate().filter(|(_, conjunct)| !conjunct.is_locked) {
            context.count_inference()?;
            if bindings.match_ground(wanted, &conjunct.term) {
                locks.push((position, place));
                if deep(|| match_head(later, goals, locks, (bindings, context), accept))? {
                    return Ok(true);
                }
                locks.pop();
            }
            bindings.undo(mark);
        }
    }
    Ok(false)
}

impl Deliberation<'_, '_> {
    /// Fires the first rule that can fire.
    #[inline]
    pub(super) fn plan_goal(&mut self, plans: &mut Vec<Plan>) {
        for (position, rule) in self.program.goal_rules.iter().enumerate() {
            if self.mind.retired.contains(&rule.span) {
                continue;
            }
            let lap = self.context.start_lap();
            let outcome = self.planning_goal_rule(position, plans);
            self.context.end_lap(lap, rule.span, "guard");
            match outcome {
                Ok(true) => return,
                Ok(false) => {}
                Err(error) => self.strike_rule(&error, rule.span),
            }
        }
    }

    fn planning_goal_rule(&mut self, position: usize, plans: &mut Vec<Plan>) -> Result<bool> {
        let (rule, mind) = (&self.program.goal_rules[position], &*self.mind);
        let (mut locks, mut key) = (Vec::new(), (position, Term::NIL));
        let mut is_new = |bindings: &mut Bindings, context: &mut Context| {
            key.1 = bounded(bindings.resolve(&rule.guard), &context.limits)?.normalised();
            Ok(!mind.keys.contains(&key))
        };
        self.workspace.load(&rule.variables, &[]);
        self.context.begin_query();
        let solver = (&mut self.workspace.bindings, &mut *self.context);
        let outcome = match_head(&rule.head, &mind.goals, &mut locks, solver, &mut |bindings, context| {
            rule.query.search(bindings, &mind.beliefs, context, &mut is_new)
        });
        self.take_effects();
        if !outcome? {
            return Ok(false);
        }
        if plans.len() as u64 >= self.context.limits.intentions {
            return Err(Error::limit(Limit::Intentions));
        }
        let mut plan = Plan::new(self.mind.plans_made + 1, rule.body.clone(), self.program);
        self.workspace.keep(&mut plan.values, &mut plan.fresh, &self.context.limits)?;
        let head = locks.iter().map(|&(goal, place)| {
            let conjunct = &mut self.mind.goals[goal].conjuncts[place];
            conjunct.is_locked = true;
            conjunct.term.clone()
        });
        plan.origin = Some(Origin { rule: position, key: key.1.clone(), head: head.collect() });
        self.mind.keys.insert(key);
        (self.mind.plans_made, self.progress) = (plan.number, Progress::Changed);
        if self.context.tracing {
            self.trace_goal_rule(rule, &plan, locks.first().map(|&(goal, _)| goal));
        }
        plans.push(plan);
        Ok(true)
    }

    /// A plan that has ended frees its key, and makes the head of its rule believed.
    pub(super) fn complete(&mut self, plan: Plan) {
        self.progress = Progress::Changed;
        let Some(Origin { rule, key, head }) = plan.origin else { return };
        self.mind.keys.remove(&(rule, key));
        let span = self.program.goal_rules[rule].span;
        if let Err(error) = head.iter().try_for_each(|conjunct| self.believe(conjunct)) {
            self.report(&error, Some(span));
        }
        if !head.is_empty() {
            self.trace("plan-finished", Some(span), || {
                (write::text(&Term::join(Symbol::COMMA, head)), Cause::Previous)
            });
        }
    }

    /// Achievement consumes its evidence: one stored fact for each conjunct.
    #[inline]
    pub(super) fn drop_achieved_goals(&mut self) {
        let mut position = 0;
        while position < self.mind.goals.len() {
            match self.is_achieved(position) {
                Ok(true) => self.goal_achieved(position),
                Ok(false) => position += 1,
                Err(error) => {
                    self.mind.goals[position].is_retired = self.report(&error, self.mind.goals[position].span);
                    position += 1;
                }
            }
        }
    }

    fn is_achieved(&mut self, position: usize) -> Result<bool> {
        let goal = &self.mind.goals[position];
        self.workspace.bindings.reset(0);
        self.context.begin_query();
        let outcome = goal.terms().try_fold(!goal.is_retired, |holds, conjunct| {
            Ok(holds && follows(conjunct, &mut self.workspace.bindings, &self.mind.beliefs, self.context)?)
        });
        self.take_effects();
        outcome
    }

    fn goal_achieved(&mut self, position: usize) {
        let goal = self.mind.goals.remove(position);
        self.progress = Progress::Changed;
        if let Err(error) = goal.terms().try_for_each(|conjunct| self.forget_one(conjunct).map(drop)) {
            self.report(&error, goal.span);
        }
        self.note_effect(EffectKind::Dropped, || goal.text());
        self.trace("goal-achieved", goal.span, || {
            (goal.text(), Cause::Beliefs(goal.terms().map(write::text).collect()))
        });
    }

    /// Adds a ground goal, unless it is one already or could never be believed.
    pub(super) fn adopt(&mut self, formula: &Term) {
        let goal = Goal::new(formula, None);
        let is_new = !self.mind.goals.iter().any(|held| held.terms().eq(goal.terms()));
        if is_new && goal.terms().all(|conjunct| changeable(conjunct).is_ok()) {
            self.note_effect(EffectKind::Adopted, || goal.text());
            self.mind.goals.push(goal);
        }
    }

    /// Drops each goal that has a match for all the atoms, which have the workspace's variables.
    pub(super) fn drop_matching_goals(&mut self, atoms: &[&Term]) {
        let bindings = &mut self.workspace.bindings;
        let matches = |goal: &mut Goal| {
            atoms.iter().all(|atom| goal.terms().any(|conjunct| bindings.unifies_with_foreign(atom, conjunct)))
        };
        for goal in self.mind.goals.extract_if(.., matches).collect::<Vec<_>>() {
            self.note_effect(EffectKind::Dropped, || goal.text());
        }
    }
}
