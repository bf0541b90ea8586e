//! The basic actions. Each gives the bindings for the rest of its plan, or nothing if it fails.

use super::bases::is_within;
use super::{Id, Model};
use crate::term::{Bindings, Term, atom, structure};
use crate::tree::Entry;

impl Model<'_> {
    pub(super) fn act(&mut self, instance: Id, action: &Term) -> Option<Bindings> {
        let outcome = match action.parts() {
            ("B" | "G" | "&", _) => self.test(instance, action, &Bindings::default()).into_iter().next(),
            (".", [name, action]) => self.inactive(name).and_then(|other| self.act(other, action)),
            ("create", [name]) => self.create("module", name),
            ("create", [specification, name]) => self.create(specification.parts().0, name),
            _ => self.act_without_binding(instance, action).map(|()| Bindings::default()),
        };
        let kind = match action.parts() {
            (".", [_, action]) => format!("m.{}", action.parts().0),
            (name, _) => name.to_string(),
        };
        self.note(&if outcome.is_some() { kind } else { format!("{kind} fails") });
        outcome
    }

    fn act_without_binding(&mut self, instance: Id, action: &Term) -> Option<()> {
        match action.parts() {
            ("skip", []) => {}
            ("print", [term]) => {
                let agent = &self.instances[self.agent_of(instance)?].name;
                self.output += &format!("[{agent}] {term}\n");
            }
            ("+", [fact]) => self.update(instance, std::slice::from_ref(fact)),
            ("-", [fact]) => self.update(instance, &[structure("not", [fact.clone()])]),
            ("updateBB", literals) => action.is_ground().then(|| self.update(instance, literals))?,
            (kind @ ("adopta" | "adoptz"), [goal]) => {
                let is_allowed = goal.is_ground() && !self.believes(instance, goal);
                is_allowed.then(|| self.add_goal(instance, goal, kind == "adopta"))?;
            }
            ("dropgoal", [goal]) => {
                self.drop(instance, goal, |held, given| is_within(held, given) && is_within(given, held))
            }
            ("dropsubgoals", [goal]) => self.drop(instance, goal, is_within),
            ("dropsupergoals", [goal]) => self.drop(instance, goal, |held, given| is_within(given, held)),
            ("send", [receiver, performative, content]) => {
                action.is_ground().then(|| self.send(instance, receiver.parts().0, performative, content))?;
            }
            ("release", [name]) => self.release(name)?,
            (kind @ ("include" | "seclude"), [name, condition @ ..]) => {
                self.activate(instance, name, kind == "seclude", condition.first().cloned())?;
            }
            ("exclude", [name]) => self.exclude(instance, name)?,
            _ => {
                let postcondition = self.postcondition(instance, action)?;
                self.update(instance, &postcondition);
            }
        }
        Some(())
    }

    /// That of the first belief update whose head and precondition hold.
    fn postcondition(&self, instance: Id, action: &Term) -> Option<Vec<Term>> {
        self.instances[instance].entries.iter().find_map(|entry| {
            let Entry::Update(update) = entry else { return None };
            let mut rename = self.renaming();
            let bindings = Bindings::default().unify(&rename(&update.head), action)?;
            let bindings = self.first_answer(instance, &rename(&update.guard), &bindings)?;
            Some(update.body.iter().map(|literal| bindings.apply(&rename(literal))).collect())
        })
    }

    fn update(&mut self, instance: Id, literals: &[Term]) {
        for literal in literals {
            match literal.parts() {
                ("not", [fact]) => self.remove_belief(instance, fact),
                _ => self.add_belief(instance, literal),
            }
        }
        self.drop_achieved_goals(instance);
    }

    fn drop(&mut self, instance: Id, given: &Term, is_dropped: fn(&[Term], &[Term]) -> bool) {
        let before = self.instances[instance].goals.len();
        self.instances[instance].goals.retain(|held| !is_dropped(held, &given.atoms()));
        if self.instances[instance].goals.len() < before {
            self.note("goal dropped");
        }
    }

    /// Definition 23.
    fn send(&mut self, instance: Id, name: &str, performative: &Term, content: &Term) {
        let sender = atom(&self.instances[self.scope_root(instance)].name);
        let message =
            structure("message", [sender, performative.clone(), atom("prolog"), atom("aplFunction"), content.clone()]);
        let Some(receiver) = self.named(name) else { return self.note("message to nobody") };
        match self.agent_of(receiver) {
            Some(agent) if Some(agent) != self.agent_of(instance) => {
                self.note("message to another agent");
                self.in_transit.push((name.to_string(), message));
            }
            agent => {
                self.note(if agent.is_some() { "message within an agent" } else { "message to an inactive instance" });
                self.instances[receiver].messages.push(message);
            }
        }
    }
}
