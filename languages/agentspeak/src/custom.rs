//! What a host can supply in place of Jason's Java classes. All terms here are common terms.
//!
//! One object serves every agent, and agents may run side by side. A run repeats only if what it does for an agent
//! depends on nothing but that agent's own calls.

use std::sync::Arc;

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Bindings, End, Renaming, Symbol, Term};

use crate::common::{from_common, to_common};
use crate::reasoning::Query;

#[derive(Clone, Default)]
pub struct Host {
    /// By the name that programs call, such as `jia.distance`. One may take the place of a standard action.
    pub actions: FastMap<Symbol, Arc<dyn InternalAction>>,
    pub functions: FastMap<Symbol, Arc<dyn Function>>,
    /// By the class that a project names as an `agentClass`.
    pub classes: FastMap<String, Arc<dyn AgentClass>>,
}

pub trait InternalAction: Send + Sync {
    /// Gives each answer as the values of all the arguments. No answer is a failure, and so is an error.
    fn execute(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Vec<Vec<Term>>, String>;
}

pub trait Function: Send + Sync {
    /// The arguments are ground.
    fn evaluate(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Term, String>;
}

/// The selection functions and belief revision (section 7.2 of the book). A selection is asked for only among two or
/// more candidates, oldest first. A position out of range counts as the first.
pub trait AgentClass: Send + Sync {
    /// Each is `message(Sender, Performative, Content)`.
    fn select_message(&self, _mind: &mut Mind<'_>, _messages: &[Term]) -> usize {
        0
    }

    fn accepts(&self, _mind: &mut Mind<'_>, _message: &Term) -> bool {
        true
    }

    /// Each is a trigger.
    fn select_event(&self, _mind: &mut Mind<'_>, _events: &[Term]) -> usize {
        0
    }

    /// Each is `option(Label, Trigger, Context)`, for an applicable plan. With `events=retrieve` it is also asked when there
    /// is none; if it then adds a plan, the event is tried again.
    fn select_option(&self, _mind: &mut Mind<'_>, _event: &Term, _options: &[Term]) -> usize {
        0
    }

    /// Each is a list of triggers, innermost first.
    fn select_intention(&self, _mind: &mut Mind<'_>, _intentions: &[Term]) -> usize {
        0
    }

    /// Whether a literal may be added, or deleted. It may make other changes through the mind, which are not revised.
    fn revise(&self, _mind: &mut Mind<'_>, _literal: &Term, _is_addition: bool) -> bool {
        true
    }
}

/// The agent on whose behalf the host is called. Changes take effect when the current step or selection has ended.
pub struct Mind<'m>(&'m mut dyn Reach, Vec<Change>);

/// What the host has done to an agent.
#[derive(Debug)]
pub enum Change {
    Believe(Term),
    Forget(Term),
    Plans(String),
}

impl<'m> Mind<'m> {
    pub(crate) fn new(query: &'m mut Query<'_>) -> Mind<'m> {
        Mind(query, Vec::new())
    }

    /// The virtual time.
    pub fn microseconds(&self) -> u64 {
        self.0.microseconds()
    }

    /// Those of this call, in order.
    pub fn changes(&self) -> &[Change] {
        &self.1
    }

    pub fn name(&self) -> Symbol {
        self.0.name()
    }

    /// The formula as each of its solutions has it.
    pub fn query(&mut self, formula: &Term) -> Result<Vec<Term>, String> {
        self.0.query(&from_common(formula))
    }

    pub fn believe(&mut self, literal: &Term) {
        self.0.change(from_common(literal), true);
        self.1.push(Change::Believe(literal.clone()));
    }

    pub fn forget(&mut self, literal: &Term) {
        self.0.change(from_common(literal), false);
        self.1.push(Change::Forget(literal.clone()));
    }

    /// Adds plans that are written in AgentSpeak.
    pub fn add_plans(&mut self, text: &str) -> Result<(), String> {
        self.0.add_plans(text).map(|()| self.1.push(Change::Plans(text.into())))
    }
}

/// Hides the lifetime of a query.
trait Reach {
    fn name(&self) -> Symbol;
    fn microseconds(&self) -> u64;
    fn query(&mut self, formula: &Term) -> Result<Vec<Term>, String>;
    fn change(&mut self, literal: Term, is_addition: bool);
    fn add_plans(&mut self, text: &str) -> Result<(), String>;
}

impl Reach for Query<'_> {
    fn name(&self) -> Symbol {
        self.mind.name
    }

    fn microseconds(&self) -> u64 {
        self.context.microseconds
    }

    fn query(&mut self, formula: &Term) -> Result<Vec<Term>, String> {
        let formula = self.bindings.import(formula, &mut Renaming::default());
        let solutions = self.collect(&formula, &formula).map_err(|failure| failure.message().to_string())?;
        Ok(solutions.iter().map(to_common).collect())
    }

    fn change(&mut self, literal: Term, is_addition: bool) {
        self.defer(move |agent, turn| {
            let mut bindings = Bindings::default();
            let literal = bindings.import(&literal, &mut Renaming::default());
            match is_addition {
                true => agent.add_belief(&literal, End::Front, turn),
                false => agent.delete_belief(&literal, &mut bindings, turn),
            }
        });
    }

    fn add_plans(&mut self, text: &str) -> Result<(), String> {
        let plans = crate::syntax::read_plans(text, &self.context.limits).map_err(|error| error.message)?;
        self.defer(move |agent, _| agent.add_plans(plans, &Term::Atom(Symbol::SELF), End::Back));
        Ok(())
    }
}

impl std::fmt::Debug for Host {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Host").finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Mind<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Mind").field(&self.name()).finish()
    }
}
