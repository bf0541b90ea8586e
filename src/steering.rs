//! What a host does to a system, and asks of it, between rounds.

use std::fmt;

use conatus_kr_prolog::{Symbol, Term as Common};
use conatus_mas::Question;
use conatus_source::{Limit, excerpt};

use crate::insight::{Alteration, Input, Stored};
use crate::{System, Term};

/// Why a system has refused an input or a query.
///
/// ```
/// # use conatus::{Options, System, Term};
/// let mut system = System::from_texts("ann.asl", [("ann.asl", "ready.")], &Options::new())?;
/// let error = system.believe("anne", &Term::atom("rain")?).unwrap_err();
/// assert_eq!(error.to_string(), "there is no agent or module `anne`; did you mean `ann`?");
/// # Ok::<(), conatus::HostError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(pub(crate) String);

/// A query may have solutions without end, and they are all given at once.
const MOST_SOLUTIONS: usize = 1_000_000;

/// # Inputs and queries
///
/// An input takes effect before the next round, and is recorded in the trace. A run that has ended idle goes on after
/// one, and a run that has ended otherwise takes none. The name of a 2APL module instance may stand for an agent's.
impl System {
    /// Adds a belief, or several that are joined by `&`, as a step of the agent would.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "+heat(T) <- .print(T).")], &Options::new())?;
    /// system.believe("a", &"heat(21)".parse()?)?;
    /// system.run();
    /// assert_eq!(system.take_output(), "[a] 21\n");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn believe(&mut self, agent: &str, belief: &Term) -> Result<(), InputError> {
        self.give(agent, Alteration::Believe, belief)
    }

    /// Removes the first belief that matches, or in AgentSpeak and AgentC all. It is no error if there are none.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "heat(21).")], &Options::new())?;
    /// system.forget("a", &"heat(_)".parse()?)?;
    /// assert!(system.query("a", &"heat(_)".parse()?)?.is_empty());
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn forget(&mut self, agent: &str, belief: &Term) -> Result<(), InputError> {
        self.give(agent, Alteration::Forget, belief)
    }

    /// Adds a goal. AgentC and mental state transformers have none, and refuse it.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "+!greet(N) <- .print(N).")], &Options::new())?;
    /// system.adopt("a", &"greet(bob)".parse()?)?;
    /// system.run();
    /// assert_eq!(system.take_output(), "[a] bob\n");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn adopt(&mut self, agent: &str, goal: &Term) -> Result<(), InputError> {
        self.give(agent, Alteration::Adopt, goal)
    }

    /// Drops the goals that match, or in 2APL the one with exactly these atoms. It is no error if there are none.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("a.2apl", "Goals: rest PG-rules: rest <- true | print(resting)")];
    /// let mut system = System::from_texts("a.2apl", files, &Options::new())?;
    /// system.drop_goal("a", &"rest".parse()?)?;
    /// system.run();
    /// assert_eq!(system.take_output(), "");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn drop_goal(&mut self, agent: &str, goal: &Term) -> Result<(), InputError> {
        self.give(agent, Alteration::Drop, goal)
    }

    /// Sends a message without variables, which arrives as one from another language does. The sender may be any name.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let files = [("a.asl", "+!pay(N)[source(S)] <- .print(S, N).")];
    /// let mut system = System::from_texts("a.asl", files, &Options::new())?;
    /// system.send("shop", "a", "achieve", &"pay(3)".parse()?)?;
    /// system.run();
    /// assert_eq!(system.take_output(), "[a] shop3\n");
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn send(&mut self, sender: &str, receiver: &str, performative: &str, content: &Term) -> Result<(), InputError> {
        self.require_fit(receiver, content)?;
        if sender.is_empty() || performative.is_empty() {
            return Err(InputError("a message needs a sender and a performative".into()));
        }
        let content = Stored(content.ground().map_err(|error| InputError(error.to_string()))?);
        let (sender, receiver, performative) = (sender.into(), receiver.into(), performative.into());
        self.take_input(Input::Post { sender, receiver, performative, content })
    }

    /// The query as each of its solutions in the agent's beliefs has it. It changes nothing, and works after the end.
    ///
    /// ```
    /// # use conatus::{Options, System, Term};
    /// let files = [("a.2apl", "Beliefs: cost(tea, 3). cost(jam, 5).")];
    /// let system = System::from_texts("a.2apl", files, &Options::new())?;
    /// let found = system.query("a", &"cost(Item, Cost) & Cost < 4".parse()?)?;
    /// assert_eq!(found, ["cost(tea, 3) & 3 < 4".parse::<Term>()?]);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn query(&self, agent: &str, query: &Term) -> Result<Vec<Term>, InputError> {
        self.require_fit(agent, query)?;
        let (asked, to_common) = (query.0.normalised(), self.notation(agent).to_common);
        let question = Question::Beliefs(self.common_formula(agent, &asked));
        let answers = self.inner.solve(Symbol::new(agent), &question, MOST_SOLUTIONS + 1);
        let answers = answers.ok_or_else(|| InputError(self.unknown(agent)))?;
        if let Some(error) = answers.error {
            return Err(InputError(error.diagnostic(&self.options.settings.limits).message));
        }
        if answers.solutions.len() > MOST_SOLUTIONS {
            return Err(InputError(format!("the query has more than {MOST_SOLUTIONS} solutions")));
        }
        let solved = |values: &Vec<Common>| {
            Term::apart(&asked.map_variables(&mut |slot| values.get(slot).map_or(Common::Variable(slot), to_common)))
        };
        Ok(answers.solutions.iter().map(solved).collect())
    }

    pub(crate) fn take_input(&mut self, input: Input) -> Result<(), InputError> {
        self.require_open().and_then(|()| self.apply(input)).map_err(InputError)
    }

    pub(crate) fn require_open(&self) -> Result<(), String> {
        if self.is_closed { Err("the run has ended, and takes no more inputs".into()) } else { Ok(()) }
    }

    fn give(&mut self, agent: &str, change: Alteration, term: &Term) -> Result<(), InputError> {
        self.require_fit(agent, term)?;
        self.take_input(Input::Change { instance: agent.into(), change, term: Stored(term.0.clone()) })
            .map_err(|InputError(reason)| InputError(format!("cannot change `{}`: {reason}", excerpt(agent))))
    }

    fn require_fit(&self, agent: &str, term: &Term) -> Result<(), InputError> {
        let limits = &self.options.settings.limits;
        if !self.inner.knows(Symbol::new(agent)) {
            Err(InputError(self.unknown(agent)))
        } else if u64::from(term.0.size()) > limits.get(Limit::TermSize) {
            Err(InputError(limits.exceeded(Limit::TermSize).message))
        } else {
            Ok(())
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for InputError {}
