//! A slow and obvious interpreter of 2APL with belief/goal sharing modules. Numbers refer to Cap's thesis.
//!
//! It shares no code with the product. Plans are text into which bindings are substituted, every query finds all its
//! answers by plain search, and nothing is remembered from one query to the next.

mod actions;
mod bases;
mod cycle;
mod instances;
mod plans;
mod repair;

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use crate::term::{Term, Variable};
use crate::tree::{Clause, Entry, Program, Step};

/// Some programs multiply their plans or instances in every round.
const MOST_PLANS_AND_INSTANCES: usize = 80;

/// A position in [`Model::instances`].
pub type Id = usize;

/// Definition 1.
#[derive(Debug)]
pub struct Model<'a> {
    program: &'a Program,
    /// Every instance that there has been.
    pub instances: Vec<Instance<'a>>,
    pub agents: Vec<Id>,
    /// Receivers and messages for the next round.
    in_transit: Vec<(String, Term)>,
    /// Those that have been deactivated during this step of the cycle. Even if activated again, they wait for the next.
    deactivated: Vec<Id>,
    /// Taken in this cycle by the plan at hand.
    atomic_steps: usize,
    generated_names: usize,
    renamings: Cell<usize>,
    has_changed: bool,
    pub output: String,
    /// The kinds of transition that the run has made.
    pub transitions: RefCell<BTreeSet<String>>,
    /// Whether the run has met an evaluation error or grown too large, so that the model says nothing more about it.
    pub is_undefined: Cell<bool>,
}

/// Definition 2.
#[derive(Debug, Default)]
pub struct Instance<'a> {
    pub name: String,
    entries: &'a [Entry],
    pub beliefs: Vec<Clause>,
    pub goals: Vec<Vec<Term>>,
    pub plans: Vec<Plan>,
    messages: Vec<Term>,
    pub parent: Option<Id>,
    pub children: Vec<Id>,
    pub is_secluded: bool,
    is_from_include_section: bool,
    stopping_condition: Option<Term>,
    pub is_released: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    steps: Vec<Step>,
    /// The position among the entries of the PG-rule that made it.
    rule: Option<usize>,
    /// That rule's head, as instantiated by the goal.
    head: Option<Term>,
    has_failed: bool,
}

impl<'a> Model<'a> {
    pub fn new(program: &'a Program) -> Model<'a> {
        let mut model = Model {
            program,
            instances: Vec::new(),
            agents: Vec::new(),
            in_transit: Vec::new(),
            deactivated: Vec::new(),
            atomic_steps: 0,
            generated_names: 0,
            renamings: Cell::new(0),
            has_changed: false,
            output: String::new(),
            transitions: RefCell::default(),
            is_undefined: Cell::new(false),
        };
        for (name, specification) in &program.agents {
            let main = model.instantiate(specification, name.to_string());
            model.agents.push(main);
        }
        model
    }

    /// Gives each agent one cycle, and says whether anything changed.
    pub fn round(&mut self) -> bool {
        self.has_changed = !self.in_transit.is_empty();
        for (receiver, message) in std::mem::take(&mut self.in_transit) {
            if let Some(receiver) = self.named(&receiver) {
                self.instances[receiver].messages.push(message);
            }
        }
        for agent in self.agents.clone() {
            self.cycle(agent);
        }
        if self.instances.iter().map(|instance| 1 + instance.plans.len()).sum::<usize>() > MOST_PLANS_AND_INSTANCES {
            self.is_undefined.set(true);
        }
        self.has_changed
    }

    fn note(&self, transition: &str) {
        if !self.transitions.borrow().contains(transition) {
            self.transitions.borrow_mut().insert(transition.to_string());
        }
    }

    /// A function that gives terms variables which occur nowhere else, the same each time for the same variable.
    fn renaming(&self) -> impl FnMut(&Term) -> Term {
        let mut renamed: Vec<(Variable, Variable)> = Vec::new();
        move |term| {
            term.replace(&mut |old| {
                let known = renamed.iter().find(|(earlier, _)| *earlier == old).map(|(_, new)| *new);
                Term::Variable(known.unwrap_or_else(|| {
                    self.renamings.set(self.renamings.get() + 1);
                    let new = Variable(old.0, self.renamings.get());
                    renamed.push((old, new));
                    new
                }))
            })
        }
    }
}
