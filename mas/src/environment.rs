//! What the scheduler asks of an environment.

use std::any::Any;
use std::borrow::Cow;
use std::sync::Arc;

use conatus_kr_prolog::{Symbol, Term};
use conatus_source::Diagnostic;

use crate::{Event, Mail, Node, Percepts};

pub trait Environment: Any + Send {
    /// Performs an action and gives its result, which must be ground. The action may hold variables.
    ///
    /// An agent whose action was refused sleeps until some action notes a change in the effects.
    fn act(&mut self, actor: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal>;

    /// How many milliseconds pass before an action is answered, in a language whose plans wait for that.
    fn action_time(&self) -> f64 {
        0.0
    }

    /// Answers a query, for a language that tells those from actions. `float(N)` marks a real number that may be whole.
    fn ask(&mut self, actor: Symbol, query: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        self.act(actor, query, effects)
    }

    /// An agent that names this environment has joined the system.
    fn attach(&mut self, _actor: Symbol) {}

    /// An agent that was attached has been dismissed.
    fn detach(&mut self, _actor: Symbol) {}

    /// Lets time pass and sends percepts. It is also called before the first round and after an intervention.
    fn end_round(&mut self, _microseconds: u64, _effects: &mut Effects) {}

    /// A virtual time at which a round must end, even if all agents are idle. The run goes on while there is one.
    fn alarm(&self) -> Option<u64> {
        None
    }

    /// Whether the run should stop at the end of this round.
    fn is_finished(&self) -> bool {
        false
    }

    /// The other node that it lives on, if this only stands in for it.
    fn home(&self) -> Option<Node> {
        None
    }

    /// No round will follow.
    fn stop(&mut self) {}

    /// Changes it from outside the run, as a person does with a click.
    fn intervene(&mut self, _action: &Term, _effects: &mut Effects) -> Result<(), Refusal> {
        Err("this environment cannot be changed from outside".into())
    }

    /// An independent copy, if it can make one.
    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        None
    }

    /// How it looks, if it can be drawn, with at most `most` figures of any one kind.
    fn picture(&self, _most: usize) -> Option<crate::Picture> {
        None
    }

    /// Its state, for the dump.
    fn state(&self) -> serde_json::Value;
}

/// Why an action was not performed, as a phrase for the closing summary: "a stone is in the way".
pub type Refusal = Cow<'static, str>;

/// What an action did besides giving a result.
#[derive(Debug, Default)]
pub struct Effects {
    /// Ground terms, each with the name of the actor that is to hear of it.
    pub events: Vec<(Symbol, Term)>,
    /// The whole new set of each actor whose percepts have changed. Only [`Environment::end_round`] sends these.
    pub percepts: Vec<(Symbol, Arc<[Term]>)>,
    /// What has gone wrong in the environment itself, which fails the run. It counts only at the end of a round.
    pub error: Option<Box<Diagnostic>>,
    /// Whether an action that was refused before might now succeed.
    pub changed: bool,
}

impl Effects {
    pub(crate) fn into_mail(self, environment: Symbol) -> impl Iterator<Item = Mail> {
        let percepts = move |(receiver, terms)| Mail::Percepts(Percepts { environment, receiver, terms });
        let event = move |(receiver, content)| Mail::Event(Event { environment, receiver, content });
        self.percepts.into_iter().map(percepts).chain(self.events.into_iter().map(event))
    }
}
