//! The internal actions that concern the agent itself: its beliefs, plans, intentions and messages, and other agents.

pub(super) mod beliefs;
pub(super) mod communication;
pub(super) mod desires;
pub(super) mod inspection;
pub(super) mod plans;
pub(super) mod society;
pub(super) mod waiting;

use conatus_kr_prolog::{Symbol, Term};
pub(crate) use inspection::bindings_term;

use crate::failure::{Failure, Result};
use crate::mind::Handle;
use crate::reasoning::Query;
use crate::term::{Literal, Trigger, is_list, items, string_text};

/// The actions that always suspend their intention.
pub(crate) const SUSPENDING: [&str; 7] =
    [".clone", ".create_agent", ".df_search", ".done", ".include", ".save_agent", ".wait"];
pub(crate) const ONLY_A_STEP: &str = "works only as a step of a body, not in a context, a rule or a condition";

impl Query<'_> {
    /// The intention whose step this is, for an action that makes it wait.
    fn running(&self, action: &str) -> Result<Handle> {
        let running = self
            .site
            .intention
            .filter(|_| self.site.is_step)
            .and_then(|id| Some(self.mind.intentions.get(id)?.handle(id)));
        running.ok_or_else(|| Failure::internal_action(format!("{action} {ONLY_A_STEP}")))
    }

    /// The name of an agent, from an atom or a string.
    #[inline]
    fn name_in(&self, term: &Term) -> Result<Symbol> {
        let name = Literal::split(term).bare.as_atom().filter(|_| !is_list(term));
        let name = name.or_else(|| string_text(term).map(|text| Symbol::new(&text)));
        let name = name.ok_or_else(|| self.expected("the name of an agent", term))?;
        Ok(if name == Symbol::SELF { self.mind.name } else { name })
    }

    /// A trigger, from a term or a string.
    fn trigger_in(&mut self, term: &Term) -> Result<(Trigger, Term)> {
        let read = string_text(term).map(|text| crate::syntax::read_trigger(&text, &self.context.limits)).transpose();
        let read =
            read.map_err(|error| Failure::wrong_arguments(format!("the trigger cannot be read: {}", error.message)))?;
        let term = read.map_or_else(|| term.clone(), |clause| self.import(&clause));
        Trigger::of(&term)
            .map(|(trigger, literal)| (trigger, literal.clone()))
            .ok_or_else(|| self.expected("a trigger", &term))
    }

    fn literal_in<'t>(&self, term: &'t Term) -> Result<&'t Term> {
        let is_literal = Literal::of(term).is_some() || matches!(Literal::split(term).predicate, Term::Variable(_));
        if is_literal { Ok(term) } else { Err(self.expected("a literal", term)) }
    }
}

/// The items of a list, or else the term alone.
fn one_or_many(term: &Term) -> Vec<&Term> {
    if is_list(term) { items(term).collect() } else { vec![term] }
}
