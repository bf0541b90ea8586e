//! A host's own internal actions, functions and agent classes, for AgentSpeak.

use std::fmt;

use conatus_agentspeak::custom;
use conatus_kr_prolog::Term as Common;

use super::HostError;
use crate::Term;

/// An action that runs inside a step or a context. Register it, or a closure like its method, with
/// [`Options::internal_action`](crate::Options::internal_action).
///
/// One value serves all agents, which may run side by side. A run repeats only if what it does for an agent depends
/// on nothing but that agent's own calls.
///
/// ```
/// use conatus::{HostError, Mind, Options, System, Term};
///
/// fn divisor(_: &mut Mind<'_>, arguments: &[Term]) -> Result<Vec<Vec<Term>>, HostError> {
///     let whole = arguments.first().and_then(Term::as_integer).ok_or("it needs a whole number")?;
///     Ok((1..=whole).filter(|part| whole % part == 0).map(|part| vec![whole.into(), part.into()]).collect())
/// }
///
/// let files = [("ann.asl", "!start. +!start <- .findall(D, sums.divisor(6, D), All); .print(All).")];
/// let mut system = System::from_texts("ann.asl", files, &Options::new().internal_action("sums.divisor", divisor))?;
/// system.run();
/// assert_eq!(system.take_output(), "[ann] [1,2,3,6]\n");
/// # Ok::<(), conatus::LoadError>(())
/// ```
pub trait InternalAction: Send + Sync {
    /// Gives its answers, each with a term for every argument to unify with. Without any the action fails, and an
    /// error fails it with `error(internal_action)`.
    fn execute(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Vec<Vec<Term>>, HostError>;
}

/// A function in expressions. Register it, or a closure like its method, with
/// [`Options::function`](crate::Options::function). It is shared as an [`InternalAction`] is.
///
/// ```
/// use conatus::{HostError, Mind, Options, System, Term};
///
/// fn cube(_: &mut Mind<'_>, arguments: &[Term]) -> Result<Term, HostError> {
///     Ok(arguments.first().and_then(Term::as_number).ok_or("it needs a number")?.powi(3).into())
/// }
///
/// let files = [("ann.asl", "!start. +!start <- .print(sums.cube(2) + 1).")];
/// let mut system = System::from_texts("ann.asl", files, &Options::new().function("sums.cube", cube))?;
/// system.run();
/// assert_eq!(system.take_output(), "[ann] 9\n");
/// # Ok::<(), conatus::LoadError>(())
/// ```
pub trait Function: Send + Sync {
    /// Gives the value for arguments that have no variables.
    fn evaluate(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Term, HostError>;
}

/// The choices in an agent's reasoning cycle. Register it with [`Options::agent_class`](crate::Options::agent_class).
/// It is shared as an [`InternalAction`] is.
///
/// A selection is asked for among two or more candidates, and gives the position of one. The first is the one that
/// Jason would take, and a position out of range counts as the first.
///
/// ```
/// use conatus::{AgentClass, Mind, Options, System, Term};
///
/// struct Latest;
///
/// impl AgentClass for Latest {
///     fn select_option(&self, _: &mut Mind<'_>, _event: &Term, options: &[Term]) -> usize {
///         options.len().saturating_sub(1)
///     }
/// }
///
/// let files = [
///     ("one.mas2j", "MAS one { agents: ann agentClass my.Latest; }"),
///     ("ann.asl", "!start. +!start <- .print(first). +!start <- .print(last)."),
/// ];
/// let mut system = System::from_texts("one.mas2j", files, &Options::new().agent_class("my.Latest", Latest))?;
/// system.run();
/// assert_eq!(system.take_output(), "[ann] last\n");
/// # Ok::<(), conatus::LoadError>(())
/// ```
pub trait AgentClass: Send + Sync {
    /// Each message is `message(Sender, Performative, Content)`.
    fn select_message(&self, _mind: &mut Mind<'_>, _messages: &[Term]) -> usize {
        0
    }

    /// Whether the selected message is handled, and not dropped.
    fn accepts(&self, _mind: &mut Mind<'_>, _message: &Term) -> bool {
        true
    }

    /// Each event is a [trigger](Term::as_trigger).
    fn select_event(&self, _mind: &mut Mind<'_>, _events: &[Term]) -> usize {
        0
    }

    /// Each option is `option(Label, Trigger)`, for an applicable plan. With `events=retrieve` it is also asked when
    /// there is none, and if it then adds a plan the event is tried again.
    fn select_option(&self, _mind: &mut Mind<'_>, _event: &Term, _options: &[Term]) -> usize {
        0
    }

    /// Each intention is the list of its plans' triggers, innermost first.
    fn select_intention(&self, _mind: &mut Mind<'_>, _intentions: &[Term]) -> usize {
        0
    }

    /// Whether a belief may be added, or deleted. Changes that it makes through the mind are not revised in turn.
    fn revise(&self, _mind: &mut Mind<'_>, _belief: &Term, _is_addition: bool) -> bool {
        true
    }
}

/// The agent on whose behalf the host is called. Changes take effect when the present step or selection has ended.
///
/// ```
/// # use conatus::{HostError, Mind, Options, System, Term};
/// fn learn(mind: &mut Mind<'_>, _: &[Term]) -> Result<Vec<Vec<Term>>, HostError> {
///     for novice in mind.query(&"level(_)".parse()?)? {
///         mind.forget(&novice);
///     }
///     mind.believe(&"level(2)".parse()?);
///     mind.add_plans(&format!("+!boast : level(L) <- .print({}, L).", mind.name()))?;
///     Ok(vec![Vec::new()])
/// }
///
/// let files = [("ann.asl", "level(1). !go. +!go <- school.learn; !boast.")];
/// let mut system = System::from_texts("ann.asl", files, &Options::new().internal_action("school.learn", learn))?;
/// system.run();
/// assert_eq!(system.take_output(), "[ann] ann2\n");
/// # Ok::<(), conatus::HostError>(())
/// ```
pub struct Mind<'a>(&'a mut dyn Reach);

impl Mind<'_> {
    /// The agent's name.
    pub fn name(&self) -> String {
        self.0.name()
    }

    /// The formula as each of its solutions in the agent's beliefs has it.
    pub fn query(&mut self, formula: &Term) -> Result<Vec<Term>, HostError> {
        Ok(self.0.query(&formula.0.normalised())?.iter().map(Term::apart).collect())
    }

    /// Adds a belief, as `+belief` does.
    pub fn believe(&mut self, belief: &Term) {
        self.0.change(&belief.0.normalised(), true);
    }

    /// Deletes the first belief that matches, as `-belief` does.
    pub fn forget(&mut self, belief: &Term) {
        self.0.change(&belief.0.normalised(), false);
    }

    /// Adds plans, written as in a program, after those that the agent has.
    pub fn add_plans(&mut self, text: &str) -> Result<(), HostError> {
        Ok(self.0.add_plans(text)?)
    }
}

impl fmt::Debug for Mind<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Mind").field(&self.name()).finish()
    }
}

/// Keeps the inner lifetime out of the public type.
trait Reach {
    fn name(&self) -> String;
    fn query(&mut self, formula: &Common) -> Result<Vec<Common>, String>;
    fn change(&mut self, belief: &Common, is_addition: bool);
    fn add_plans(&mut self, text: &str) -> Result<(), String>;
}

impl Reach for custom::Mind<'_> {
    fn name(&self) -> String {
        custom::Mind::name(self).to_string()
    }

    fn query(&mut self, formula: &Common) -> Result<Vec<Common>, String> {
        custom::Mind::query(self, formula)
    }

    fn change(&mut self, belief: &Common, is_addition: bool) {
        if is_addition { self.believe(belief) } else { self.forget(belief) }
    }

    fn add_plans(&mut self, text: &str) -> Result<(), String> {
        custom::Mind::add_plans(self, text)
    }
}

impl<F: Fn(&mut Mind<'_>, &[Term]) -> Result<Vec<Vec<Term>>, HostError> + Send + Sync> InternalAction for F {
    fn execute(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Vec<Vec<Term>>, HostError> {
        self(mind, arguments)
    }
}

impl<F: Fn(&mut Mind<'_>, &[Term]) -> Result<Term, HostError> + Send + Sync> Function for F {
    fn evaluate(&self, mind: &mut Mind<'_>, arguments: &[Term]) -> Result<Term, HostError> {
        self(mind, arguments)
    }
}

/// A host's value as the interpreter sees it.
pub(super) struct Adapter<T>(pub(super) T);

impl<T: InternalAction> custom::InternalAction for Adapter<T> {
    fn execute(&self, mind: &mut custom::Mind<'_>, arguments: &[Common]) -> Result<Vec<Vec<Common>>, String> {
        let answers = self.0.execute(&mut Mind(mind), &Term::all(arguments)).map_err(|error| error.to_string())?;
        Ok(answers.into_iter().map(|answer| answer.into_iter().map(|term| term.0).collect()).collect())
    }
}

impl<T: Function> custom::Function for Adapter<T> {
    fn evaluate(&self, mind: &mut custom::Mind<'_>, arguments: &[Common]) -> Result<Common, String> {
        self.0.evaluate(&mut Mind(mind), &Term::all(arguments)).map(|term| term.0).map_err(|error| error.to_string())
    }
}

impl<T: AgentClass> custom::AgentClass for Adapter<T> {
    fn select_message(&self, mind: &mut custom::Mind<'_>, messages: &[Common]) -> usize {
        self.0.select_message(&mut Mind(mind), &Term::all(messages))
    }

    fn accepts(&self, mind: &mut custom::Mind<'_>, message: &Common) -> bool {
        self.0.accepts(&mut Mind(mind), &Term(message.clone()))
    }

    fn select_event(&self, mind: &mut custom::Mind<'_>, events: &[Common]) -> usize {
        self.0.select_event(&mut Mind(mind), &Term::all(events))
    }

    fn select_option(&self, mind: &mut custom::Mind<'_>, event: &Common, options: &[Common]) -> usize {
        self.0.select_option(&mut Mind(mind), &Term(event.clone()), &Term::all(options))
    }

    fn select_intention(&self, mind: &mut custom::Mind<'_>, intentions: &[Common]) -> usize {
        self.0.select_intention(&mut Mind(mind), &Term::all(intentions))
    }

    fn revise(&self, mind: &mut custom::Mind<'_>, belief: &Common, is_addition: bool) -> bool {
        self.0.revise(&mut Mind(mind), &Term(belief.clone()), is_addition)
    }
}
