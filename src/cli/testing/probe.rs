//! A query that is put to an instance or an environment after each round.

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Bindings, Functor, Query, Symbol, Term};
use conatus_mas::{Answers, Formula, Question};
use conatus_source::{Span, did_you_mean};
use serde_json::Value;

use super::case::{Case, Claim, Target};
use super::mentions::arities;
use super::value::{Result, mistake, unknown};
use crate::System;
use crate::insight::{Input, Subject, predicate_names};
use crate::languages::Notation;

/// A failure shows so many facts of each of so many predicates.
const MOST_SHOWN: usize = 4;
const LONGEST_FACT: usize = 200;

#[derive(Debug)]
pub(super) struct Probe<'a> {
    pub(super) claim: &'a Claim,
    name: Symbol,
    notation: Notation,
    formula: Formula,
    /// Whether the instance has existed yet. A run may create it late.
    has_existed: bool,
    /// Whether an `eventually` has come true.
    pub(super) is_met: bool,
}

impl<'a> Probe<'a> {
    pub(super) fn new(claim: &'a Claim, span: Span, system: &System) -> Result<Probe<'a>> {
        let mut agents = system.inner.agents();
        let name = match (&claim.name, agents.next(), agents.next()) {
            (Some(name), ..) => Symbol::new(&name.value),
            (None, Some(only), None) => only.name(),
            (None, ..) => {
                let error = mistake("the system has several agents, and this names none", span);
                return Err(error.hint("add `in = \"NAME\"`"));
            }
        };
        let notations = match claim.target {
            Target::Environment => vec![Notation::COMMON],
            Target::Instance(_) if system.inner.knows(name) => vec![system.notation(&name.text())],
            Target::Instance(_) => system.programs.notations().collect(),
        };
        let readings = notations.into_iter().map(|it| Ok((it, system.read(it, &claim.query.value)?)));
        let reading = readings.reduce(std::result::Result::or).unwrap_or_else(|| Err("there are no agents".into()));
        let (notation, formula) = reading.map_err(|error: String| mistake(error, claim.query.span))?;
        Ok(Probe { claim, name, notation, formula, has_existed: false, is_met: false })
    }

    /// The language of an instance that a run creates is known only once it exists, so the query is read again then.
    pub(super) fn note_existence(&mut self, system: &System) -> std::result::Result<(), String> {
        if !self.has_existed && self.claim.target != Target::Environment && system.inner.knows(self.name) {
            (self.has_existed, self.notation) = (true, system.notation(&self.name.text()));
            self.formula = system.read(self.notation, &self.claim.query.value)?;
        }
        Ok(())
    }

    /// Whether the query holds, or the error that struck it. `None` while the instance does not exist.
    pub(super) fn holds(&self, system: &System) -> Option<std::result::Result<bool, String>> {
        let Answers { solutions, error } = self.solve(system, &self.formula, 1)?;
        let limits = &system.options.settings.limits;
        Some(error.map_or(Ok(!solutions.is_empty()), |error| Err(error.diagnostic(limits).message)))
    }

    /// What is asked, to follow a word such as "eventually".
    pub(super) fn describe(&self) -> String {
        let verb = match self.claim.target {
            Target::Instance(Subject::Beliefs) => "believes",
            Target::Instance(Subject::Goals) => "has the goal",
            Target::Environment => "shows",
        };
        format!("{} {verb} `{}`", self.name, self.claim.query.value)
    }

    /// The query with the values of its first solution.
    pub(super) fn witness(&self, system: &System) -> Option<String> {
        self.instances(system, &self.formula, 1).pop()
    }

    /// What does hold of the predicates that the query asks about.
    pub(super) fn neighbours(&self, system: &System) -> Vec<String> {
        let general = self.predicates().into_iter().take(MOST_SHOWN).map(|Functor { name, arity }| {
            let term = if arity == 0 {
                Term::Atom(name)
            } else {
                Term::structure(name, (0..arity).map(Term::Variable).collect::<Vec<_>>())
            };
            Formula { term, names: vec![None; arity] }
        });
        general.flat_map(|formula| self.instances(system, &formula, MOST_SHOWN)).collect()
    }

    /// A misspelt name would make `never` pass whatever happens. This comes last, as a run may read further files.
    pub(super) fn check_names(&self, system: &System, case: &Case, has_ended: bool) -> Result<()> {
        let span = self.claim.name.as_ref().map_or(self.claim.query.span, |name| name.span);
        if self.claim.target != Target::Environment {
            if has_ended && !self.has_existed {
                return Err(unknown("agent or module", &self.name.text(), &system.instance_names(10_000), span));
            }
            return self.check_predicates(system, case);
        }
        let names: Vec<_> = system.inner.environments().map(|(name, _)| name.text()).collect();
        let facts = self.facts(system).ok_or_else(|| unknown("environment", &self.name.text(), &names, span))?;
        let known: Vec<_> = facts.iter().filter_map(Term::functor).collect();
        let written = |predicate: &Functor| format!("{}/{}", predicate.name, predicate.arity);
        self.predicates().iter().find(|predicate| !known.contains(predicate)).map_or(Ok(()), |stray| {
            let known: Vec<_> = known.iter().map(written).collect();
            Err(unknown("environment field", &written(stray), &known, self.claim.query.span))
        })
    }

    fn check_predicates(&self, system: &System, case: &Case) -> Result<()> {
        let sources = system.programs.sources();
        let given = case.inputs.iter().filter_map(|input| match &input.value {
            Input::Believe { belief: text, .. } | Input::Adopt { goal: text, .. } => Some(text.as_str()),
            _ => None,
        });
        let texts: Vec<_> = sources.ids().map(|file| sources.text(file)).chain(given).collect();
        for Functor { name, arity } in self.predicates() {
            let name = name.text();
            let found: Vec<_> = texts.iter().flat_map(|text| arities(text, &name)).collect();
            // A grammar rule has two more arguments than it shows.
            let has_grammar = texts.iter().any(|text| text.contains("-->"));
            if found.iter().any(|found| found.is_none_or(|found| found == arity || has_grammar && found + 2 == arity)) {
                continue;
            }
            let near = match found.first() {
                Some(Some(other)) => Some(format!("{name}/{other}")),
                _ => did_you_mean(&name, texts.iter().flat_map(|text| predicate_names(text))).map(String::from),
            };
            let error = mistake(format!("no program mentions `{name}/{arity}`"), self.claim.query.span);
            return Err(near.into_iter().fold(error, |error, near| error.hint(format!("did you mean `{near}`?"))));
        }
        Ok(())
    }

    fn solve(&self, system: &System, formula: &Formula, most: usize) -> Option<Answers> {
        let question = match self.claim.target {
            Target::Instance(Subject::Beliefs) => Question::Beliefs(formula.clone()),
            Target::Instance(Subject::Goals) => Question::Goals(formula.clone()),
            Target::Environment => return Some(solve_among(&self.facts(system)?, formula, most, system)),
        };
        system.inner.solve(self.name, &question, most)
    }

    fn instances(&self, system: &System, formula: &Formula, most: usize) -> Vec<String> {
        let solutions = self.solve(system, formula, most).unwrap_or_default().solutions;
        let instance = |values: &Vec<Term>| formula.term.map_variables(&mut |slot| values[slot].clone());
        solutions
            .iter()
            .map(|it| format!("`{}`", (self.notation.write)(&instance(it), &formula.names, LONGEST_FACT)))
            .collect()
    }

    /// Each field of the environment's dump, as a fact with one argument.
    fn facts(&self, system: &System) -> Option<Vec<Term>> {
        let state = system.inner.environments().find(|(name, _)| *name == self.name)?.1.state();
        let fields = state.as_object().into_iter().flatten();
        Some(fields.map(|(key, value)| Term::structure(Symbol::new(key), [term(value)])).collect())
    }

    /// Those that a program would have to define, in the order of the query.
    fn predicates(&self) -> Vec<Functor> {
        let mut found: Vec<_> = (self.notation.literals)(&self.formula.term).iter().filter_map(Term::functor).collect();
        let mut seen = FastSet::default();
        found.retain(|predicate| seen.insert(*predicate));
        found
    }
}

fn solve_among(facts: &[Term], formula: &Formula, most: usize, system: &System) -> Answers {
    let (mut solutions, mut bindings) = (Vec::new(), Bindings::new(formula.names.len()));
    let mut context = system.inner.lens().context;
    context.begin_query();
    let outcome = Query::compile(&formula.term).search_among(facts, &mut bindings, &mut context, &mut |bindings, _| {
        solutions.push((0..formula.names.len()).map(|slot| bindings.resolve(&Term::Variable(slot))).collect());
        Ok(solutions.len() >= most)
    });
    Answers { solutions, error: outcome.err() }
}

/// An object becomes a list of `Key = Value`.
fn term(value: &Value) -> Term {
    match value {
        Value::String(text) => Term::atom(text),
        Value::Array(items) => Term::list(items.iter().map(term)),
        Value::Object(fields) => {
            let pair = |(key, value): (&String, _)| Term::structure(Symbol::new("="), [Term::atom(key), term(value)]);
            Term::list(fields.iter().map(pair))
        }
        other => other.as_i64().map_or_else(|| Term::atom(&other.to_string()), Term::Integer),
    }
}
