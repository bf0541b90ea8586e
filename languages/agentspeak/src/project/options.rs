//! The options in square brackets after an agent's name.

use conatus_source::{Diagnostic, Limits, did_you_mean, excerpt};

use super::Word;
use crate::program::Clause;
use crate::syntax::read_terms;
use crate::term::{Literal, Mark};

#[derive(Clone, Debug)]
pub struct AgentOptions {
    /// Literals and rules, which come after the program's own.
    pub beliefs: Vec<Clause>,
    pub goals: Vec<Clause>,
    pub events: Events,
    /// `intBels`: whether a plan for the agent's own change of belief joins the intention that made it.
    pub same_focus: bool,
    /// `nrcbp`: the number of cycles from one perception to the next. At least 1.
    pub perceive_every: u32,
    pub verbose: u32,
    /// `tro`: whether a last step that calls its own goal reuses the frame.
    pub tail_recursion: bool,
    pub cycles: Option<u32>,
    pub cycles_sense: Option<u32>,
    pub cycles_deliberate: Option<u32>,
    pub cycles_act: Option<u32>,
    /// Any other keys with their values, for custom code.
    pub others: Vec<(Word, Word)>,
}

/// What becomes of an external event that no plan applies to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Events {
    #[default]
    Discard,
    Requeue,
    Retrieve,
}

impl Default for AgentOptions {
    fn default() -> AgentOptions {
        AgentOptions {
            beliefs: Vec::new(),
            goals: Vec::new(),
            events: Events::Discard,
            same_focus: true,
            perceive_every: 1,
            verbose: 1,
            tail_recursion: true,
            cycles: None,
            cycles_sense: None,
            cycles_deliberate: None,
            cycles_act: None,
            others: Vec::new(),
        }
    }
}

impl AgentOptions {
    /// Sets one option. The result is a warning, if the key looks like a slip.
    pub(super) fn set(&mut self, key: Word, value: Word, limits: &Limits) -> Result<Option<Diagnostic>, Diagnostic> {
        let wrong = |expected: &str| {
            let message = format!("`{}` cannot be `{}`", key.text, excerpt(&value.text));
            Diagnostic::error("agent-option", message).at(value.span).hint(format!("write {expected}"))
        };
        let number = || value.text.parse::<u32>().map_err(|_| wrong("a whole number"));
        match (key.text.as_str(), value.text.as_str()) {
            ("beliefs", _) => self.beliefs.extend(literals(&value, true, limits)?),
            ("goals", _) => self.goals.extend(literals(&value, false, limits)?),
            ("events", "discard") => self.events = Events::Discard,
            ("events", "requeue") => self.events = Events::Requeue,
            ("events", "retrieve") => self.events = Events::Retrieve,
            ("events", _) => return Err(wrong("`discard`, `requeue` or `retrieve`")),
            ("intBels", focus @ ("sameFocus" | "newFocus")) => self.same_focus = focus == "sameFocus",
            ("intBels", _) => return Err(wrong("`sameFocus` or `newFocus`")),
            ("tro", text) => self.tail_recursion = text.parse().map_err(|_| wrong("`true` or `false`"))?,
            ("nrcbp", _) => self.perceive_every = number()?.max(1),
            ("verbose", _) => self.verbose = number()?,
            ("cycles", _) => self.cycles = Some(number()?),
            ("cycles_sense", _) => self.cycles_sense = Some(number()?),
            ("cycles_deliberate", _) => self.cycles_deliberate = Some(number()?),
            ("cycles_act", _) => self.cycles_act = Some(number()?),
            (name, _) => {
                let warning =
                    did_you_mean(name, ["beliefs", "goals", "events", "intBels", "nrcbp", "verbose"]).map(|near| {
                        let warning = Diagnostic::warning("agent-option", format!("the option `{name}` has no effect"));
                        warning.at(key.span).hint(format!("did you mean `{near}`?"))
                    });
                self.others.push((key, value));
                return Ok(warning);
            }
        }
        Ok(None)
    }
}

fn literals(value: &Word, allows_rules: bool, limits: &Limits) -> Result<Vec<Clause>, Diagnostic> {
    let clauses = read_terms(&value.text, limits).map_err(|error| error.at(value.span))?;
    let placed = |clause: Clause| {
        let is_rule = matches!(Mark::of(&clause.term), Some((Mark::Rule, _)));
        if Literal::of(&clause.term).is_none() && !(allows_rules && is_rule) {
            let error = Diagnostic::error("agent-option", "this option takes only literals").at(value.span);
            return Err(error.hint("write them between commas, as in \"ready, at(1, 2)\""));
        }
        Ok(Clause { span: Some(value.span), ..clause })
    };
    clauses.into_iter().map(placed).collect()
}
