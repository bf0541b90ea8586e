//! The life of instances, and the trees and scopes that they form (Definitions 3 to 9, 16 and 17).

use super::{Id, Instance, Model, Plan};
use crate::term::{Bindings, Term, atom};
use crate::tree::Entry;

impl Model<'_> {
    /// Definitions 4 and 5.
    pub(super) fn create(&mut self, specification: &str, name: &Term) -> Option<Bindings> {
        let chosen = match name {
            Term::Variable(_) | Term::Wildcard => self.generate_name(specification),
            _ if self.named(name.parts().0).is_some() => return None,
            _ => name.parts().0.to_string(),
        };
        let bindings = Bindings::default().unify(name, &atom(&chosen));
        self.instantiate(specification, chosen);
        bindings
    }

    /// Makes an instance and, breadth first, those of the `Include:` sections.
    pub(super) fn instantiate(&mut self, specification: &str, name: String) -> Id {
        let top = self.add_instance(specification, name);
        let mut parent = top;
        while let Some(&Instance { entries, .. }) = self.instances.get(parent) {
            for entry in entries {
                let Entry::Include(specification) = entry else { continue };
                let name = self.generate_name(specification);
                let child = self.add_instance(specification, name);
                self.instances[child].is_from_include_section = true;
                self.instances[child].parent = Some(parent);
                self.instances[parent].children.push(child);
            }
            parent += 1;
        }
        self.drop_achieved_goals(top);
        top
    }

    fn add_instance(&mut self, specification: &str, name: String) -> Id {
        let found = self.program.specifications.iter().find(|candidate| candidate.name == specification);
        let entries = found.map_or(&[][..], |specification| &specification.entries);
        let id = self.instances.len();
        self.instances.push(Instance { name, entries, ..Instance::default() });
        for entry in entries {
            match entry {
                Entry::Belief(clause) if clause.body.is_empty() => self.add_belief(id, &clause.head),
                Entry::Belief(clause) => self.instances[id].beliefs.push(clause.clone()),
                Entry::Goal(goal) => self.add_goal(id, goal, false),
                Entry::Plan(steps) => self.instances[id].plans.push(Plan { steps: steps.clone(), ..Plan::default() }),
                _ => {}
            }
        }
        id
    }

    fn generate_name(&mut self, specification: &str) -> String {
        self.generated_names += 1;
        format!("{specification}#{}", self.generated_names)
    }

    /// Definition 6.
    pub(super) fn release(&mut self, name: &Term) -> Option<()> {
        let instance = self.inactive(name)?;
        self.detach(instance);
        self.discard(instance);
        Some(())
    }

    fn discard(&mut self, instance: Id) {
        self.instances[instance].is_released = true;
        for child in std::mem::take(&mut self.instances[instance].children) {
            self.instances[child].parent = None;
            if self.instances[child].is_from_include_section {
                self.discard(child);
            } else {
                self.note("child survives release");
                self.drop_achieved_goals(child);
            }
        }
    }

    /// Definitions 7 and 8.
    pub(super) fn activate(
        &mut self,
        parent: Id,
        name: &Term,
        is_secluded: bool,
        condition: Option<Term>,
    ) -> Option<()> {
        let child = self.inactive(name)?;
        if let Some(former) = self.instances[child].parent.take() {
            self.note("child taken from an inactive parent");
            self.instances[former].children.retain(|other| *other != child);
            self.drop_achieved_goals(former);
        }
        self.instances[parent].children.push(child);
        self.instances[child].parent = Some(parent);
        self.instances[child].is_secluded = is_secluded;
        self.instances[child].stopping_condition = condition;
        self.drop_achieved_goals(child);
        Some(())
    }

    /// Definition 9.
    pub(super) fn exclude(&mut self, parent: Id, name: &Term) -> Option<()> {
        let child = self.named(name.parts().0)?;
        let is_allowed = self.instances[child].parent == Some(parent) && !self.instances[child].is_from_include_section;
        is_allowed.then(|| self.detach(child))
    }

    pub(super) fn detach(&mut self, child: Id) {
        if let Some(parent) = self.instances[child].parent.take() {
            self.instances[parent].children.retain(|other| *other != child);
            self.deactivated.extend(self.breadth_first(child));
            self.drop_achieved_goals(parent);
            self.drop_achieved_goals(child);
        }
    }

    pub(super) fn named(&self, name: &str) -> Option<Id> {
        self.instances.iter().position(|instance| !instance.is_released && instance.name == name)
    }

    pub(super) fn inactive(&self, name: &Term) -> Option<Id> {
        self.named(name.parts().0).filter(|instance| self.agent_of(*instance).is_none())
    }

    pub(super) fn agent_of(&self, instance: Id) -> Option<Id> {
        match self.instances[instance].parent {
            Some(parent) => self.agent_of(parent),
            None => self.agents.contains(&instance).then_some(instance),
        }
    }

    /// Definition 16.
    pub(super) fn scope_root(&self, instance: Id) -> Id {
        match self.instances[instance].parent {
            Some(parent) if !self.instances[instance].is_secluded => self.scope_root(parent),
            _ => instance,
        }
    }

    /// Definition 17.
    pub(super) fn scope(&self, instance: Id) -> Vec<Id> {
        let root = self.scope_root(instance);
        self.breadth_first(root).into_iter().filter(|member| self.scope_root(*member) == root).collect()
    }

    pub(super) fn others_in_scope(&self, instance: Id) -> Vec<Id> {
        self.scope(instance).into_iter().filter(|other| *other != instance).collect()
    }

    pub fn breadth_first(&self, root: Id) -> Vec<Id> {
        let (mut order, mut next) = (vec![root], 0);
        while let Some(&instance) = order.get(next) {
            order.extend(&self.instances[instance].children);
            next += 1;
        }
        order
    }
}
