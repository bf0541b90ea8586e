//! `print`, `send` and `act`: what an update may do outside the mental state, and a query may not.

use std::cell::RefCell;
use std::sync::LazyLock;

use conatus_kr_prolog::{Base, Context, Error, Functor, Knowledge, Performed, Performer, Result, Source, Symbol, Term};
use conatus_mas::{Mail, Message, Refusal, Shared};
use conatus_source::{Diagnostic, Limit};

static PERFORMED: LazyLock<[Functor; 4]> = LazyLock::new(|| {
    [("print", 1), ("send", 3), ("act", 1), ("act", 2)].map(|(name, arity)| Functor::new(Symbol::new(name), arity))
});

/// Whether a built-in predicate does more than answer.
pub(crate) fn is_effect(predicate: Functor) -> bool {
    PERFORMED.contains(&predicate)
        || matches!(
            (&*predicate.name.text(), predicate.arity),
            ("assert" | "asserta" | "assertz" | "retract" | "retractall" | "write" | "writeln" | "writeq", 1)
                | ("nl", 0)
        )
}

/// The error for a query that `does` something. The caller adds the place.
pub(crate) fn in_query(does: &str) -> Diagnostic {
    Diagnostic::error("side-effect", format!("a query may have no side effects, but this one {does}"))
        .hint("move that into the update, after `then`")
}

/// The mental state as a query sees it.
pub(crate) struct Reading<'a>(pub(crate) &'a Base);

impl Knowledge for Reading<'_> {
    fn asker(&self) -> Source {
        Source::default()
    }

    fn base(&self, _: Source) -> &Base {
        self.0
    }

    fn performer(&self) -> Option<&dyn Performer> {
        Some(self)
    }
}

impl Performer for Reading<'_> {
    fn performs(&self, predicate: Functor) -> bool {
        PERFORMED.contains(&predicate)
    }

    fn perform(&self, _: &Term, _: &mut Context) -> Result<Performed> {
        Err(Error::system("a query may have no side effects, but this one has one"))
    }
}

/// The mental state as an update sees it, with the way to the rest of the system.
pub(crate) struct Acting<'a> {
    pub(crate) state: &'a Base,
    pub(crate) agent: Symbol,
    pub(crate) environments: &'a [Symbol],
    pub(crate) shared: RefCell<Option<&'a mut Shared>>,
    pub(crate) deeds: RefCell<Deeds>,
}

/// What an update has done outside its agent.
#[derive(Default)]
pub(crate) struct Deeds {
    /// Messages, and the events that actions have raised.
    pub(crate) mail: Vec<Mail>,
    /// Only for a trace.
    pub(crate) log: Vec<Deed>,
    pub(crate) has_acted: bool,
    /// Why the latest action was refused, if it was.
    pub(crate) refusal: Option<Refusal>,
}

pub(crate) struct Deed {
    pub(crate) rule: &'static str,
    pub(crate) goal: Term,
    /// What was printed, said or tried.
    pub(crate) subject: Term,
    pub(crate) mail: std::ops::Range<usize>,
    pub(crate) refusal: Option<Refusal>,
}

/// A trace has no more of one update than this.
const MOST_LOGGED: usize = 250_000;

impl Knowledge for Acting<'_> {
    fn asker(&self) -> Source {
        Source::default()
    }

    fn base(&self, _: Source) -> &Base {
        self.state
    }

    fn performer(&self) -> Option<&dyn Performer> {
        Some(self)
    }
}

impl Performer for Acting<'_> {
    fn performs(&self, predicate: Functor) -> bool {
        PERFORMED.contains(&predicate)
    }

    fn perform(&self, goal: &Term, context: &mut Context) -> Result<Performed> {
        let deeds = &mut *self.deeds.borrow_mut();
        let earlier = deeds.mail.len();
        if earlier as u64 > context.limits.messages {
            return Err(Error::limit(Limit::Messages));
        }
        let (rule, subject, performed) = match goal.arguments() {
            [receiver, performative, content] => {
                ("send-action", content, self.send(receiver, performative, content, deeds)?)
            }
            [term] if goal.functor() == Some(PERFORMED[0]) => ("print", term, self.print(term, context)?),
            [action, result @ ..] => ("external-action", action, self.act(action, !result.is_empty(), deeds)?),
            [] => return Ok(Performed::Failed),
        };
        if context.tracing && deeds.log.len() < MOST_LOGGED {
            let refusal = deeds.refusal.clone().filter(|_| matches!(performed, Performed::Failed));
            let (goal, subject, mail) = (goal.normalised(), subject.normalised(), earlier..deeds.mail.len());
            deeds.log.push(Deed { rule, goal, subject, mail, refusal });
        }
        Ok(performed)
    }
}

impl Acting<'_> {
    fn print(&self, term: &Term, context: &mut Context) -> Result<Performed> {
        let room = usize::try_from(context.limits.query_memory).unwrap_or(usize::MAX);
        context.output += &term.normalised().written().with(self.state.operators()).abridged(room);
        context.output.push('\n');
        if context.output.len() > room {
            context.output.clear();
            return Err(Error::limit(Limit::QueryMemory));
        }
        Ok(Performed::Succeeded)
    }

    fn send(&self, receiver: &Term, performative: &Term, content: &Term, deeds: &mut Deeds) -> Result<Performed> {
        if ![receiver, performative, content].into_iter().all(Term::is_ground) {
            return Err(Error::instantiation());
        }
        let receiver = receiver.as_atom().ok_or_else(|| Error::wrong_type("the_name_of_an_agent", receiver.clone()))?;
        let (performative, content) = (performative.clone(), content.clone());
        deeds.mail.push(Mail::Message(Message { sender: self.agent, receiver, performative, content, fields: None }));
        Ok(Performed::Succeeded)
    }

    /// The first of the agent's environments that takes the action performs it.
    fn act(&self, action: &Term, wants_result: bool, deeds: &mut Deeds) -> Result<Performed> {
        if matches!(action, Term::Variable(_)) {
            return Err(Error::instantiation());
        }
        let (mut shared, action) = (self.shared.borrow_mut(), action.normalised());
        let shared = shared.as_mut().filter(|_| !self.environments.is_empty());
        let shared = shared.ok_or_else(|| Error::system("the agent has no environment to act on"))?;
        deeds.refusal = None;
        for &environment in self.environments {
            match shared.act(environment, self.agent, &action, &mut deeds.mail) {
                Ok(result) => {
                    (deeds.has_acted, deeds.refusal) = (true, None);
                    return Ok(if wants_result { Performed::Gave(result) } else { Performed::Succeeded });
                }
                Err(refusal) => _ = deeds.refusal.get_or_insert(refusal),
            }
        }
        Ok(Performed::Failed)
    }
}
