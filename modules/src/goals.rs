//! Adopting goals, dropping them, and dropping those that have been achieved.

use conatus_kr_prolog::{Context, Error, Key, Term};
use conatus_source::Span;

use crate::goal_base::{contains_all, distinct};
use crate::scope::Role;
use crate::{Atoms, ChangeKind, Forest, Goal, GoalId, GoalRef, InstanceId, Notice, Sleeper, Topic};

/// Which goals a drop action removes, given a conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dropping {
    Equal,
    Subgoals,
    Supergoals,
}

/// An error that struck the check of the goal adopted at this place. The goal stays.
#[derive(Clone, Debug)]
pub struct Struck(pub Error, pub Span);

impl<Mind> Forest<Mind> {
    #[inline(always)]
    pub fn goal(&self, goal: GoalRef) -> Option<&Goal> {
        self.get(goal.holder)?.goals.as_ref()?.get(goal.goal)
    }

    /// Adds ground atoms as a goal, unless an equal one is held. The caller has checked that it is not believed.
    pub fn adopt(&mut self, holder: InstanceId, atoms: Atoms, span: Span, first: bool) {
        let Some(goal) = self[holder].goals.get_or_insert_default().insert(atoms, span, first) else { return };
        let goal = GoalRef { holder, goal };
        self.mark_unchecked(goal);
        self.notify(Notice::Goal(holder, goal));
        self.share_goal(goal);
        let atoms = self.goal(goal).map(|goal| goal.atoms.clone()).unwrap_or_default();
        self.goal_changed(holder, &atoms);
        self.note_change(ChangeKind::Adopted, holder, &atoms, Some(span));
    }

    /// Drops from the basic goal base only. Conjuncts are compared literally.
    pub fn drop_goals(&mut self, holder: InstanceId, which: Dropping, atoms: Atoms) {
        let (Some(goals), atoms) = (&self[holder].goals, distinct(atoms)) else { return };
        let mut dropped = Vec::new();
        let clues = match which {
            Dropping::Equal => &[],
            Dropping::Subgoals => &atoms[..],
            Dropping::Supergoals => &atoms[..atoms.len().min(1)],
        };
        dropped.extend(goals.equal_to(&atoms));
        for clue in clues {
            // The visitor raises no error.
            let _ = goals.search(clue.functor().map(|predicate| (predicate, Key::of(clue))), |id, goal| {
                let (whole, part) =
                    if which == Dropping::Subgoals { (&atoms, &goal.atoms) } else { (&goal.atoms, &atoms) };
                dropped.extend(contains_all(whole, part).then_some(id));
                Ok(false)
            });
        }
        dropped.sort_unstable();
        dropped.into_iter().for_each(|goal| self.remove_goal(holder, goal, ChangeKind::Dropped));
    }

    /// Restores rationality after an update or a change of members: drops the goals that are now believed.
    #[inline(always)]
    pub fn drop_achieved_goals(&mut self, changed: InstanceId, context: &mut Context, struck: &mut Vec<Struck>) {
        let instance = &self[changed];
        if !self.scope_wide {
            if instance.goals.as_ref().is_some_and(|goals| !goals.unchecked.is_empty()) {
                self.check_goals(changed, context, struck);
            }
        } else if self[instance.scope_root].scope.as_ref().is_some_and(|scope| !scope.unchecked.is_empty()) {
            self.check_scope(instance.scope_root, context, struck);
        }
    }

    #[inline(never)]
    fn check_scope(&mut self, root: InstanceId, context: &mut Context, struck: &mut Vec<Struck>) {
        let mut holders = std::mem::take(&mut self[root].scope.get_or_insert_default().unchecked);
        holders.retain(|&holder| self.get(holder).is_some());
        holders.sort_by(|&one, &other| self.order(one, other));
        holders.into_iter().for_each(|holder| self.check_goals(holder, context, struck));
    }

    #[inline(never)]
    fn check_goals(&mut self, holder: InstanceId, context: &mut Context, struck: &mut Vec<Struck>) {
        let Some(goals) = self[holder].goals.as_mut().filter(|goals| !goals.unchecked.is_empty()) else { return };
        let mut unchecked = std::mem::take(&mut goals.unchecked);
        unchecked.sort_unstable();
        unchecked.into_iter().for_each(|goal| self.check_goal(GoalRef { holder, goal }, context, struck));
    }

    fn check_goal(&mut self, which: GoalRef, context: &mut Context, struck: &mut Vec<Struck>) {
        let Some(goal) = self.goal(which) else { return };
        context.begin_attempt(true);
        context.begin_query();
        let achieved = self.extended(which.holder).believes(&goal.atoms, context);
        let achieved = achieved.map_err(|error| struck.push(Struck(error, goal.span)));
        self[which.holder].goals.get_or_insert_default().has_been_struck |= achieved.is_err();
        for changes in context.journal.take() {
            self.apply(changes);
        }
        match context.reads() {
            _ if achieved == Ok(true) => self.remove_goal(which.holder, which.goal, ChangeKind::Achieved),
            Some(reads) => drop(self.sleep(which.holder, Sleeper::Goal(which.goal), reads)),
            None => self.mark_unchecked(which),
        }
    }

    pub(crate) fn mark_unchecked(&mut self, goal: GoalRef) {
        let (root, scope_wide) = (self[goal.holder].scope_root, self.scope_wide);
        let unchecked = &mut self[goal.holder].goals.get_or_insert_default().unchecked;
        unchecked.push(goal.goal);
        if unchecked.len() == 1 && scope_wide {
            self[root].scope.get_or_insert_default().unchecked.push(goal.holder);
        } else if unchecked.len().is_power_of_two() {
            self.forget_dropped(goal.holder);
        }
    }

    /// Keeps the list short while goals come and go with no update in between.
    fn forget_dropped(&mut self, holder: InstanceId) {
        let goals = self[holder].goals.get_or_insert_default();
        let mut unchecked = std::mem::take(&mut goals.unchecked);
        if unchecked.len() > 2 * goals.len() {
            unchecked.retain(|&goal| goals.get(goal).is_some());
        }
        goals.unchecked = unchecked;
    }

    /// Makes the interfaced part of a goal known to the scope.
    pub(crate) fn share_goal(&mut self, which: GoalRef) {
        let Some(goal) = self.goal(which).filter(|_| !self[which.holder].interface.is_empty()) else { return };
        for predicate in self[which.holder].interface.interfaced_subset(&goal.atoms).iter().filter_map(Term::functor) {
            self.set_role(which.holder, Role::Desirer(predicate), true);
            let pursuers = self.sharers(which.holder, predicate).map(|sharers| sharers.pursuers.clone());
            for pursuer in pursuers.unwrap_or_default() {
                self.notify(Notice::Goal(self.id_of(pursuer), which));
            }
        }
    }

    fn remove_goal(&mut self, holder: InstanceId, goal: GoalId, how: ChangeKind) {
        if let Some(goal) = self[holder].goals.as_mut().and_then(|goals| goals.remove(goal)) {
            self.goal_changed(holder, &goal.atoms);
            self.note_change(how, holder, &goal.atoms, Some(goal.span));
        }
    }

    fn goal_changed(&mut self, holder: InstanceId, atoms: &[Term]) {
        self.version += 1;
        atoms.iter().for_each(|atom| self.announce(self.topic(holder, Topic::Goals), atom));
    }
}
