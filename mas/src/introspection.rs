//! Looking into an agent between rounds, and changing it, in terms that fit any language.

use conatus_kr_prolog::{Context, Symbol, Term};
use conatus_source::Span;

use crate::{Agent, AgentId, Cycle, Effects, Extensions, Holder, Mail, Refusal, System, Turn};

/// In a system of one agent, a change to this name makes a module that shares the agent's whole interface.
pub const STAND_IN: &str = "stand-in";

/// What tools ask of an agent. Nothing here but [`Introspect::change`] may alter a run.
pub trait Introspect {
    /// An independent copy that would go on in the same way.
    fn snapshot(&self) -> Box<dyn Agent>;

    /// Itself and its modules, breadth first.
    fn view(&self, lens: &mut Lens<'_>) -> Vec<ModuleView>;

    /// At most `most` solutions in a module of its own, or one in the commons. `None` if it knows no such module.
    fn solve(&self, module: Symbol, question: &Question, most: usize, lens: &mut Lens<'_>) -> Option<Answers>;

    /// Why a module believes something: one explanation for each conjunct. None if it does not believe it.
    fn why_believed(&self, module: Symbol, belief: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation>;

    /// What stands between a goal and each rule that could serve it.
    fn why_not(&self, goal: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation>;

    /// `None` if it knows no such module.
    fn change(&mut self, module: Symbol, change: &Change, turn: &mut Turn<'_>) -> Option<Result<(), Refusal>>;
}

/// What looking needs. Its context is not the run's, so chance and effects in queries go nowhere.
#[derive(Debug)]
pub struct Lens<'a> {
    pub context: Context,
    pub commons: &'a Extensions,
}

/// Literals joined by `,`, `;` and `not`, with the names of their variables.
#[derive(Clone, Debug)]
pub struct Formula {
    pub term: Term,
    pub names: Vec<Option<Symbol>>,
}

#[derive(Clone, Debug)]
pub enum Question {
    Beliefs(Formula),
    Goals(Formula),
}

#[derive(Debug, Default)]
pub struct Answers {
    /// For each solution, the value of each variable.
    pub solutions: Vec<Vec<Term>>,
    /// What cut the search short.
    pub error: Option<conatus_kr_prolog::Error>,
}

#[derive(Clone, Debug)]
pub enum Change {
    Believe(Formula),
    Forget(Formula),
    Adopt(Formula),
    Drop(Formula),
}

/// A statement, with the statements that support it.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    pub text: String,
    pub span: Option<Span>,
    /// A stored belief that this rests on, with its holder, so that a trace can tell how it came about.
    pub belief: Option<(Symbol, String)>,
    /// Of those who have told that belief, the one that matters here.
    pub source: Option<Symbol>,
    pub reasons: Vec<Explanation>,
}

#[derive(Clone, Debug)]
pub struct ModuleView {
    pub name: Symbol,
    pub specification: Symbol,
    /// With the kind of link, such as `included` or `secluded`.
    pub parent: Option<(Symbol, &'static str)>,
    /// The root of its sharing scope.
    pub scope: Symbol,
    pub interface: Vec<String>,
    pub beliefs: Vec<Attitude>,
    /// How many more beliefs it has than are listed.
    pub unlisted_beliefs: usize,
    pub goals: Vec<Attitude>,
    pub plans: Vec<PlanView>,
}

/// A belief or a goal.
#[derive(Clone, Debug)]
pub struct Attitude {
    pub text: String,
    /// The exporter, if it is imported.
    pub from: Option<Symbol>,
    /// Whether this is a pattern, as the exporter computes its answers only when asked.
    pub on_demand: bool,
    pub span: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct PlanView {
    pub number: u64,
    /// What is left of it, cut short if that is long.
    pub text: String,
    /// Its next step.
    pub step: Option<Span>,
    /// The goal or the update that it is for.
    pub purpose: Option<String>,
    /// Why it cannot go on.
    pub waiting: Option<String>,
}

impl Answers {
    /// For a question that the agent's language has no sense for. Plain failure would pass for an answer.
    pub fn refused(reason: &str) -> Answers {
        Answers { solutions: Vec::new(), error: Some(conatus_kr_prolog::Error::system(reason)) }
    }
}

impl Explanation {
    pub fn new(text: impl Into<String>, span: impl Into<Option<Span>>) -> Explanation {
        Explanation { text: text.into(), span: span.into(), ..Explanation::default() }
    }

    pub fn because(mut self, reasons: impl IntoIterator<Item = Explanation>) -> Explanation {
        self.reasons.extend(reasons);
        self
    }
}

impl System {
    pub fn lens(&self) -> Lens<'_> {
        let mut context = Context::new(self.desk.context.limits);
        context.microseconds = self.now;
        Lens { context, commons: &self.shared.commons }
    }

    /// The agent with this name, or the one that holds a module of this name.
    pub fn owner(&self, name: Symbol) -> Option<&dyn Agent> {
        self.owner_id(name).map(|id| &*self.agents[id.0 as usize])
    }

    /// Whether an agent or a module, active or not, has this name.
    pub fn knows(&self, name: Symbol) -> bool {
        self.directory.id(name).is_some() || self.shared.holder(name).is_some()
    }

    /// Puts a question to an agent or a module. `None` if nothing has that name.
    pub fn solve(&self, name: Symbol, question: &Question, most: usize) -> Option<Answers> {
        let mut lens = self.lens();
        self.candidates(name).find_map(|id| self.agents[id].solve(name, question, most, &mut lens))
    }

    /// Changes an agent or a module from outside the run. `None` if nothing has that name.
    pub fn change(&mut self, name: Symbol, change: &Change) -> Option<Result<(), Refusal>> {
        for id in self.candidates(name).map(|id| AgentId(id as u32)) {
            let mut turn = self.desk.turn(id, &self.directory, Some(&mut self.shared));
            if let Some(outcome) = self.agents[id.0 as usize].change(name, change, &mut turn) {
                self.wake_waiters();
                self.schedule.wake(id);
                self.grant_requests(id, Cycle::Busy);
                return Some(outcome);
            }
        }
        None
    }

    /// Sends mail from outside the run. It arrives in the next round.
    pub fn post(&mut self, mail: Mail) -> Result<(), Refusal> {
        let agent = self.directory.id(mail.receiver());
        if agent.is_none() && self.shared.holder(mail.receiver()).is_none() {
            return Err("no agent or module has this name".into());
        }
        self.desk.outbox.mail.push((agent, mail));
        Ok(())
    }

    /// Changes an environment from outside the run. Its events arrive in the next round.
    pub fn intervene(&mut self, name: Symbol, action: &Term) -> Result<(), Refusal> {
        let found = self.shared.environments.iter_mut().find(|(held, _)| *held == name);
        let mut effects = Effects::default();
        found.ok_or("there is no such environment")?.1.intervene(action, &mut effects)?;
        self.shared.signal(crate::Topic::Environment(name));
        self.wake_waiters();
        // An event for a name that has gone is lost, as it is in a round.
        effects.into_mail(name).for_each(|mail| _ = self.post(mail));
        self.hear_environments();
        Ok(())
    }

    /// Between rounds everyone's turn is past.
    pub(crate) fn wake_waiters(&mut self) {
        self.shared.signals.drain(..).for_each(|topic| self.schedule.signal(topic, AgentId(u32::MAX)));
    }

    fn owner_id(&self, name: Symbol) -> Option<AgentId> {
        match self.shared.holder(name) {
            Some(Holder::Agent(id)) => Some(id),
            _ => self.directory.id(name),
        }
    }

    /// Any agent of the right language can reach what lies in the commons.
    fn candidates(&self, name: Symbol) -> std::ops::Range<usize> {
        match (self.owner_id(name), self.shared.holder(name)) {
            (Some(id), _) => id.0 as usize..id.0 as usize + 1,
            (None, Some(_)) => 0..self.agents.len(),
            (None, None) if self.directory.len() == 1 && name == Symbol::new(STAND_IN) => 0..self.agents.len(),
            (None, None) => 0..0,
        }
    }
}
