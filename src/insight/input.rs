//! What a person asks of a system, or does to it, between rounds.

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Change, Formula, Mail, Message, Question};
use conatus_source::{Limits, did_you_mean, excerpt};
use serde::{Deserialize, Serialize};

use super::Stored;
use crate::languages::Notation;
use crate::{Ending, System};

/// Something done from outside the run. Traces store this form. An instance is an agent or a module.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "do", rename_all = "kebab-case")]
pub(crate) enum Input {
    Believe { instance: String, belief: String },
    Forget { instance: String, belief: String },
    Adopt { instance: String, goal: String },
    Drop { instance: String, goal: String },
    Send { sender: String, receiver: String, performative: String, content: String },
    Intervene { environment: String, action: String },
    // A host gives common terms, where a person gives text in the agent's language.
    Change { instance: String, change: Alteration, term: Stored },
    Post { sender: String, receiver: String, performative: String, content: Stored },
    AddAgent { name: String, file: String, environments: Vec<String> },
    RemoveAgent { name: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Alteration {
    Believe,
    Forget,
    Adopt,
    Drop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Subject {
    Beliefs,
    Goals,
}

/// The solutions of a query, each as its named variables with their values.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Solutions {
    pub(crate) solutions: Vec<Vec<(String, String)>>,
    /// Whether more were asked for than found, so that there are no others.
    pub(crate) complete: bool,
    pub(crate) error: Option<String>,
}

/// A run between two rounds.
#[derive(Debug)]
pub(crate) struct Snapshot {
    inner: conatus_mas::Snapshot,
    ending: Option<Ending>,
    inputs: usize,
}

const LONGEST_VALUE: usize = 10_000;
/// How many names an error offers in place of an unknown one.
const NAMES_SHOWN: usize = 8;

/// One solution, as `X = 1, Y = 2`, without the variables that start with `_`.
pub(crate) fn solution_text(solution: &[(String, String)]) -> String {
    let shown = solution.iter().filter(|(name, _)| !name.starts_with('_'));
    let values: Vec<_> = shown.map(|(name, value)| format!("{name} = {value}")).collect();
    if values.is_empty() { "true".into() } else { values.join(", ") }
}

impl System {
    /// Carries out an input before the next round, and remembers it. A run that had gone idle can then go on.
    pub(crate) fn apply(&mut self, input: Input) -> Result<(), String> {
        let outcome = match &input {
            Input::Believe { instance, belief } => self.change(instance, Change::Believe, belief),
            Input::Forget { instance, belief } => self.change(instance, Change::Forget, belief),
            Input::Adopt { instance, goal } => self.change(instance, Change::Adopt, goal),
            Input::Drop { instance, goal } => self.change(instance, Change::Drop, goal),
            Input::Send { sender, receiver, performative, content } => {
                // Only agents of one dialect exchange its own terms.
                let dialect = |name: &str| self.inner.owner(Symbol::new(name)).and_then(|agent| agent.dialect());
                let shared = dialect(sender).filter(|_| dialect(sender) == dialect(receiver));
                let notation = Notation::of(shared);
                let (performative, content) = (self.ground(notation, performative)?, self.ground(notation, content)?);
                let message = Message {
                    sender: Symbol::new(sender),
                    receiver: Symbol::new(receiver),
                    performative,
                    content,
                    // A number says that the terms are the dialect's own.
                    fields: shared.map(|_| Term::Integer(0)),
                };
                self.inner.post(Mail::Message(message)).map_err(|_| self.unknown(receiver))
            }
            Input::Intervene { environment, action } => {
                let action = self.ground(Notation::COMMON, action)?;
                self.inner.intervene(Symbol::new(environment), &action).map_err(String::from)
            }
            Input::Change { instance, change, term } => self.alter(instance, *change, &term.0),
            Input::Post { sender, receiver, performative, content } => {
                let (performative, content) = (Term::atom(performative), content.0.clone());
                let (sender, name) = (Symbol::new(sender), Symbol::new(receiver));
                let message = Message { sender, receiver: name, performative, content, fields: None };
                self.inner.post(Mail::Message(message)).map_err(|_| self.unknown(receiver))
            }
            Input::AddAgent { name, file, environments } => {
                self.admit(name, file, environments).map_err(|error| error.to_string())
            }
            Input::RemoveAgent { name } => self.dismiss(name),
        };
        outcome.map(|()| self.remember(input))
    }

    /// Notes an input that has been carried out.
    pub(crate) fn remember(&mut self, input: Input) {
        if self.options.settings.tracing {
            self.inputs.push((self.cycles() + 1, input));
        }
        self.resume();
    }

    /// A host's formula as an agent or a module takes it.
    pub(crate) fn common_formula(&self, instance: &str, term: &Term) -> Formula {
        let (term, mut count) = (term.normalised(), 0);
        term.each_variable(&mut |slot| count = count.max(slot + 1));
        Formula { term: (self.notation(instance).from_common)(&term), names: vec![None; count] }
    }

    fn alter(&mut self, instance: &str, alteration: Alteration, term: &Term) -> Result<(), String> {
        let formula = self.common_formula(instance, term);
        let change = match alteration {
            Alteration::Believe => Change::Believe(formula),
            Alteration::Forget => Change::Forget(formula),
            Alteration::Adopt => Change::Adopt(formula),
            Alteration::Drop => Change::Drop(formula),
        };
        let outcome = self.inner.change(Symbol::new(instance), &change).ok_or_else(|| self.unknown(instance))?;
        outcome.map_err(String::from)
    }

    /// At most `most` solutions in an instance's extended beliefs or goals. The run is not affected.
    pub(crate) fn solutions(
        &self,
        instance: &str,
        subject: Subject,
        text: &str,
        most: usize,
    ) -> Result<Solutions, String> {
        let (formula, write) = (self.formula(instance, text)?, self.notation(instance).write);
        let names = formula.names.clone();
        let question = if subject == Subject::Beliefs { Question::Beliefs(formula) } else { Question::Goals(formula) };
        let answers = self.inner.solve(Symbol::new(instance), &question, most).ok_or_else(|| self.unknown(instance))?;
        let named = |values: &Vec<Term>| {
            let pairs =
                names.iter().zip(values).enumerate().filter(|(slot, (_, value))| **value != Term::Variable(*slot));
            let text = |value: &Term| write(value, &names, LONGEST_VALUE);
            pairs.filter_map(|(_, (name, value))| Some(((*name)?.to_string(), text(value)))).collect()
        };
        Ok(Solutions {
            solutions: answers.solutions.iter().map(named).collect(),
            complete: answers.error.is_none() && answers.solutions.len() < most,
            error: answers.error.map(|error| error.diagnostic(self.limits()).message),
        })
    }

    /// `None` if an environment cannot be copied.
    pub(crate) fn snapshot(&self) -> Option<Snapshot> {
        Some(Snapshot { inner: self.inner.snapshot()?, ending: self.ending, inputs: self.inputs.len() })
    }

    /// Goes back to a snapshot of this run, and forgets the inputs since.
    pub(crate) fn restore(&mut self, snapshot: &Snapshot) {
        self.inner.restore(&snapshot.inner);
        self.ending = snapshot.ending;
        self.inputs.truncate(snapshot.inputs);
    }

    /// How the terms of an agent or a module are written.
    pub(crate) fn notation(&self, instance: &str) -> Notation {
        match self.inner.owner(Symbol::new(instance)) {
            Some(agent) => Notation::of(agent.dialect()),
            None if self.inner.knows(Symbol::new(instance)) => Notation::COMMON,
            None => self.programs.notations().next().unwrap_or(Notation::COMMON),
        }
    }

    /// Reads a query in the language of an agent or a module.
    pub(crate) fn formula(&self, instance: &str, text: &str) -> Result<Formula, String> {
        self.read(self.notation(instance), text)
    }

    pub(crate) fn read(&self, notation: Notation, text: &str) -> Result<Formula, String> {
        (notation.read)(text, self.limits()).map_err(|fault| format!("cannot read `{}`: {fault}", excerpt(text)))
    }

    /// What to say of a name that nothing has.
    pub(crate) fn unknown(&self, name: &str) -> String {
        let names = self.instance_names(10_000);
        let advice = match did_you_mean(name, names.iter().map(String::as_str)) {
            Some(near) => format!("did you mean `{near}`?"),
            None if names.is_empty() => "the system has none".into(),
            None => {
                let first: Vec<_> = names.iter().take(NAMES_SHOWN).map(|name| format!("`{}`", excerpt(name))).collect();
                format!(
                    "the system has {}{}",
                    first.join(", "),
                    if names.len() > NAMES_SHOWN { " and more" } else { "" }
                )
            }
        };
        format!("there is no agent or module `{}`; {advice}", excerpt(name))
    }

    fn change(&mut self, instance: &str, kind: fn(Formula) -> Change, text: &str) -> Result<(), String> {
        let (name, change) = (Symbol::new(instance), kind(self.formula(instance, text)?));
        let outcome = self.inner.change(name, &change).ok_or_else(|| self.unknown(instance))?;
        outcome.map_err(String::from)
    }

    fn ground(&self, notation: Notation, text: &str) -> Result<Term, String> {
        Some(self.read(notation, text)?.term)
            .filter(Term::is_ground)
            .ok_or_else(|| format!("`{}` has a variable", excerpt(text)))
    }

    fn limits(&self) -> &Limits {
        &self.options.settings.limits
    }
}
