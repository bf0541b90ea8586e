//! The deliberation cycle of chapter 6.

use super::{Id, Model, Plan};
use crate::term::{Bindings, Term};
use crate::tree::{Entry, Rule, map_terms};

impl Model<'_> {
    pub(super) fn cycle(&mut self, agent: Id) {
        let steps = [
            Self::apply_goal_rules,
            Self::check_stopping_condition,
            Self::execute_plans,
            Self::repair_plans,
            Self::handle_messages,
        ];
        for step in steps {
            self.deactivated.clear();
            for instance in self.breadth_first(agent) {
                if !self.deactivated.contains(&instance) {
                    step(self, instance);
                }
            }
        }
    }

    fn apply_goal_rules(&mut self, instance: Id) {
        for (position, entry) in self.instances[instance].entries.iter().enumerate() {
            if let Entry::GoalRule(rule) = entry
                && let Some(plan) = self.plan_from(instance, position, rule)
            {
                self.note(if plan.head.is_some() { "PG-rule" } else { "PG-rule without a head" });
                self.instances[instance].plans.push(plan);
                self.has_changed = true;
            }
        }
    }

    /// Definition 26.
    fn plan_from(&self, instance: Id, position: usize, rule: &Rule<Option<Term>>) -> Option<Plan> {
        let candidates = match &rule.head {
            Some(head) => self.solve_goals(instance, head, &Bindings::default()),
            None => vec![Bindings::default()],
        };
        candidates.into_iter().find_map(|bindings| {
            let head = rule.head.as_ref().map(|head| bindings.apply(head));
            if self.instances[instance].plans.iter().any(|plan| plan.rule == Some(position) && plan.head == head)
                || head.iter().any(|head| self.believes(instance, head) || self.is_pursued_elsewhere(instance, head))
            {
                return None;
            }
            let bindings = self.first_answer(instance, &rule.guard, &bindings)?;
            let steps = map_terms(&rule.body, &mut |term| bindings.apply(term));
            Some(Plan { steps, rule: Some(position), head, has_failed: false })
        })
    }

    /// Definition 25.
    fn is_pursued_elsewhere(&self, instance: Id, head: &Term) -> bool {
        let interfaced = |owner, head: &Term| head.atoms().into_iter().filter(move |atom| self.interfaces(owner, atom));
        let is_pursued = self.others_in_scope(instance).into_iter().any(|other| {
            let heads = self.instances[other].plans.iter().filter_map(|plan| plan.head.as_ref());
            heads.flat_map(|theirs| interfaced(other, &self.renaming()(theirs))).any(|theirs| {
                interfaced(instance, head).any(|ours| Bindings::default().unify(&ours, &theirs).is_some())
            })
        });
        if is_pursued {
            self.note("goal left to its pursuer");
        }
        is_pursued
    }

    /// Definition 10.
    fn check_stopping_condition(&mut self, instance: Id) {
        if let Some(condition) = &self.instances[instance].stopping_condition
            && !self.test(instance, condition, &Bindings::default()).is_empty()
        {
            self.note("stopping condition");
            self.detach(instance);
            self.has_changed = true;
        }
    }

    /// Definitions 27 and 28. The root does it for its whole scope.
    fn handle_messages(&mut self, root: Id) {
        if self.scope_root(root) != root {
            return;
        }
        let scope = self.scope(root);
        for &receiver in &scope {
            for message in std::mem::take(&mut self.instances[receiver].messages) {
                self.has_changed = true;
                match scope.iter().find_map(|&member| Some((member, self.procedure_body(member, &message)?))) {
                    Some((member, steps)) => {
                        self.note(if member == receiver { "message handled" } else { "message handled by another" });
                        self.instances[member].plans.push(Plan { steps, ..Plan::default() });
                    }
                    None => self.note("message dropped"),
                }
            }
        }
    }
}
