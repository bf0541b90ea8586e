//! What each command does.

use anyhow::{Context, Error, anyhow, bail, ensure};
use conatus_kr_prolog::Symbol;
use conatus_source::excerpt;

use super::command::{self, Request, Verb, first_word};
use super::show;
use crate::System;
use crate::cli::{console, signals};
use crate::insight::{self, Input, Line, Subject};

/// How many solutions are shown at a time.
const PAGE: usize = 10;

#[derive(Debug)]
pub(super) struct Session {
    pub(super) system: System,
    /// The agent or module that lines are put to.
    pub(super) instance: String,
    /// The latest query, while it has more solutions and the system is as it was.
    unfinished: Option<Asked>,
    has_reader: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Next {
    Prompt,
    Quit,
}

#[derive(Debug)]
struct Asked {
    instance: String,
    subject: Subject,
    query: String,
    shown: usize,
}

impl Session {
    pub(super) fn new(system: System) -> Session {
        let instance = system.agents().into_iter().next().unwrap_or_default();
        Session { system, instance, unfinished: None, has_reader: true }
    }

    pub(super) fn obey(&mut self, line: &str) -> anyhow::Result<Next> {
        let Some(request) = command::read(line)? else { return Ok(Next::Prompt) };
        let answer = self.answer(&request)?;
        self.say(&answer)?;
        Ok(if request.verb == Verb::Quit || !self.has_reader { Next::Quit } else { Next::Prompt })
    }

    fn answer(&mut self, request: &Request<'_>) -> anyhow::Result<String> {
        let (instance, text) = (request.instance.unwrap_or(&self.instance).to_owned(), request.operand.to_owned());
        let joined = |lines: Vec<Line>| lines.iter().map(Line::to_string).collect();
        match request.verb {
            Verb::Query => self.query_beliefs(instance, text),
            Verb::GoalQuery => self.next_page(Asked { instance, subject: Subject::Goals, query: text, shown: 0 }),
            Verb::More => {
                let asked = self.unfinished.take().context("no query has further solutions to show")?;
                self.next_page(asked)
            }
            Verb::Believe => self.apply(Input::Believe { instance, belief: text }),
            Verb::Adopt => self.apply(Input::Adopt { instance, goal: text }),
            Verb::Forget => self.remove("belief", &instance.clone(), Input::Forget { instance, belief: text }),
            Verb::Drop => self.remove("goal", &instance.clone(), Input::Drop { instance, goal: text }),
            Verb::Send => self.send(instance, &text),
            Verb::Step if text.is_empty() => self.advance(1),
            Verb::Step => {
                self.advance(text.parse().map_err(|_| anyhow!("`{}` is not a number of rounds", excerpt(&text)))?)
            }
            Verb::Run => self.advance(u64::MAX),
            Verb::Agents => Ok(show::agents(&self.system)),
            Verb::Modules => Ok(show::modules(&self.system, self.existing(&instance)?)),
            Verb::Use => {
                self.instance = self.existing(&text)?.into();
                Ok(String::new())
            }
            Verb::Show if text.is_empty() => show::instance(&self.system, &instance),
            Verb::Show => show::instance(&self.system, self.existing(&text)?),
            Verb::Why => show::proof(&self.system, self.existing(&instance)?, &text).map(joined),
            Verb::WhyNot => insight::why_not(&self.system, &instance, &text).map(joined).map_err(Error::msg),
            Verb::Help => Ok(command::help()),
            Verb::Quit => Ok(String::new()),
        }
    }

    fn existing<'a>(&self, written: &'a str) -> anyhow::Result<&'a str> {
        let name = written.trim_matches('\'');
        ensure!(self.system.inner.knows(Symbol::new(name)), self.system.unknown(name));
        Ok(name)
    }

    fn query_beliefs(&mut self, instance: String, query: String) -> anyhow::Result<String> {
        let hint = command::meant_by(&query).map(|name| format!("commands start with a colon, as in `{name}`"));
        match (self.next_page(Asked { instance, subject: Subject::Beliefs, query, shown: 0 }), hint) {
            (Ok(answer), Some(hint)) if answer == "false\n" => Ok(format!("false ({hint})\n")),
            (Err(error), Some(hint)) => bail!("{error}; {hint}"),
            (outcome, _) => outcome,
        }
    }

    /// A search cannot be suspended, so each page repeats it. Its chance is seeded, so it finds the same again.
    fn next_page(&mut self, asked: Asked) -> anyhow::Result<String> {
        self.unfinished = None;
        let end = asked.shown + PAGE;
        let found = self.system.solutions(&asked.instance, asked.subject, &asked.query, end + 1).map_err(Error::msg)?;
        let page = found.solutions.iter().take(end).skip(asked.shown);
        let text: String = page.map(|solution| insight::solution_text(solution) + "\n").collect();
        if let Some(error) = found.error {
            self.say(&text)?;
            bail!(error);
        }
        if found.solutions.len() > end {
            self.unfinished = Some(Asked { shown: end, ..asked });
            return Ok(text + "... `;` shows more\n");
        }
        Ok(if text.is_empty() { "false\n".into() } else { text })
    }

    fn apply(&mut self, input: Input) -> anyhow::Result<String> {
        self.unfinished = None;
        self.system.apply(input).map_err(Error::msg)?;
        self.pass_on().map(|()| String::new())
    }

    /// In a program, removing what is not there is no error. At a prompt it is a slip.
    fn remove(&mut self, what: &str, instance: &str, input: Input) -> anyhow::Result<String> {
        let before = show::holdings(&self.system, instance);
        self.apply(input)?;
        ensure!(show::holdings(&self.system, instance) != before, "{instance} has no such {what} of its own");
        Ok(String::new())
    }

    fn send(&mut self, sender: String, text: &str) -> anyhow::Result<String> {
        let (receiver, rest) = first_word(text);
        let (performative, content) = first_word(rest);
        ensure!(!content.is_empty(), "write `:send NAME PERFORMATIVE CONTENT`, as in `:send bob inform price(3)`");
        let (receiver, performative, content) = (receiver.into(), performative.into(), content.into());
        self.apply(Input::Send { sender, receiver, performative, content })
    }

    fn advance(&mut self, rounds: u64) -> anyhow::Result<String> {
        self.unfinished = None;
        for _ in 0..rounds {
            let ending = self.system.step();
            self.pass_on()?;
            if ending.is_some() {
                return Ok(self.system.summary());
            }
            if signals::is_interrupted() || !self.has_reader {
                return Ok(format!("Interrupted after round {}.\n", self.system.cycles()));
            }
        }
        Ok(format!("After round {}.\n", self.system.cycles()))
    }

    /// Writes what agents have printed, and then what has been reported.
    fn pass_on(&mut self) -> anyhow::Result<()> {
        let printed = self.system.take_output();
        self.say(&printed)?;
        let diagnostics = self.system.take_diagnostics();
        if !diagnostics.is_empty() {
            console::report(&diagnostics);
        }
        Ok(())
    }

    fn say(&mut self, text: &str) -> anyhow::Result<()> {
        if !text.is_empty() {
            self.has_reader &= console::answer(&console::harmless(text))?;
        }
        Ok(())
    }
}
