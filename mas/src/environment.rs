//! What the scheduler asks of an environment.

use std::any::Any;
use std::borrow::Cow;

use conatus_kr_prolog::{Symbol, Term};

pub trait Environment: Any + Send {
    /// Performs an action and gives its result, which must be ground. The action may hold variables.
    ///
    /// An agent whose action was refused sleeps until some action notes a change in the effects.
    fn act(&mut self, actor: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal>;

    /// Whether the run should stop at the end of this round.
    fn is_finished(&self) -> bool {
        false
    }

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
    /// Whether an action that was refused before might now succeed.
    pub changed: bool,
}
