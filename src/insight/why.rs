//! Why something is so, and why a goal is not being achieved.
//!
//! What happened comes from the trace. What holds, and by which proof, comes from the system as it stands at that round.

use std::collections::HashMap;

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Agent, Explanation, Formula};
use conatus_source::{Sources, excerpt};

use super::{Line, Place, Record, Trace};
use crate::System;
use crate::languages::Notation;

/// Of a long chain, how many causes are shown at its near end and at its far end.
const NEAREST: usize = 16;
const FARTHEST: usize = 8;

/// What is asked about.
struct Wanted<'a> {
    system: &'a System,
    notation: Notation,
    text: String,
    formula: Option<Formula>,
}

/// The latest transitions of an agent that bear on a term.
#[derive(Default)]
struct History {
    action: Option<Record>,
    /// By the kind of effect, with the belief or goal.
    effects: HashMap<String, (Record, String)>,
    /// For each fact of a proof.
    additions: HashMap<(String, String), Additions>,
}

/// The latest transition that added a fact, by the sender of the message that it read.
type Additions = HashMap<Option<String>, u64>;

/// Explains a term as a belief, as a goal and as an action, whichever it is. `system` stands after round `at`.
pub(crate) fn why(trace: &Trace, system: &System, name: &str, term: &str, at: u64) -> Result<Vec<Line>, String> {
    let (agent, formula) = (owner(system, name)?, system.formula(name, term));
    let wanted = Wanted::new(system, name, term);
    let modules = if agent.name() == Symbol::new(name) {
        [agent.name()].into_iter().chain(agent.aliases()).collect()
    } else {
        vec![Symbol::new(name)]
    };
    let believed = wanted.formula.as_ref().and_then(|formula| {
        let mut proofs =
            modules.iter().map(|&module| (module, agent.why_believed(module, formula, &mut system.inner.lens())));
        // A built-in such as `print(x)` holds whenever it is asked, which makes it no belief.
        let is_defined = !(wanted.notation.literals)(&formula.term).is_empty();
        proofs.find(|(_, proofs)| proofs.iter().any(|it| is_defined || it.belief.is_some() || it.span.is_some()))
    });
    let mut history = History::default();
    believed.iter().flat_map(|(_, proofs)| proofs).for_each(|proof| history.ask_about_facts(proof));
    let agent_name = agent.name().to_string();
    trace.each(at, |record| history.note(record, &agent_name, &wanted))?;
    let (sources, mut lines) = (system.programs.sources(), Vec::new());
    match (believed, history.effects.get("removed")) {
        (Some((module, proofs)), _) => {
            let reasons = proofs.into_iter().map(|proof| line(proof, &sources, &|proof| history.origin(trace, proof)));
            lines
                .push(Line::new(format!("{module} believes `{}`:", excerpt(term)), reasons.collect::<Result<_, _>>()?));
        }
        (None, Some((record, belief))) => {
            lines.push(Line::new(format!("{name} no longer believes `{belief}`:"), chain(trace, record)?));
            if let Some((record, belief)) = history.effects.get("added") {
                lines.push(Line::new(format!("{name} had come to believe `{belief}`:"), chain(trace, record)?));
            }
        }
        (None, None) => {
            if let Some((record, belief)) = history.effects.get("added") {
                let text = format!("{name} does not believe `{belief}` now, though one of its modules came to:");
                lines.push(Line::new(text, chain(trace, record)?));
            }
        }
    }
    lines.extend(goal(trace, &history, agent, name, &wanted)?);
    if let Some(record) =
        history.action.as_ref().filter(|action| history.effects.values().all(|(record, _)| record.id != action.id))
    {
        lines.push(Line::new(
            format!("The latest step of {name} that matches `{}`:", excerpt(term)),
            chain(trace, record)?,
        ));
    }
    if lines.is_empty() {
        formula?;
        let (term, round) = (excerpt(term), system.cycles());
        return Err(format!(
            "up to round {round}, {name} has no belief, goal or action that matches `{term}`; for a goal, try `why-not`"
        ));
    }
    Ok(lines)
}

/// For each rule that could serve a goal, the first thing that stops it.
pub(crate) fn why_not(system: &System, name: &str, goal: &str) -> Result<Vec<Line>, String> {
    let explanations = owner(system, name)?.why_not(&system.formula(name, goal)?, &mut system.inner.lens());
    let sources = system.programs.sources();
    explanations.into_iter().map(|explanation| line(explanation, &sources, &|_| Ok(Vec::new()))).collect()
}

/// The proof of each conjunct of a belief, without its history. It is empty if the instance does not believe it.
pub(crate) fn proof(system: &System, name: &str, belief: &str) -> Result<Vec<Line>, String> {
    let (belief, sources) = (system.formula(name, belief)?, system.programs.sources());
    // Any agent can look into an inactive instance.
    let agent = owner(system, name).or_else(|unknown| system.inner.agents().next().ok_or(unknown))?;
    let proofs = agent.why_believed(Symbol::new(name), &belief, &mut system.inner.lens());
    proofs.into_iter().map(|proof| line(proof, &sources, &|_| Ok(Vec::new()))).collect()
}

/// How a goal came to go, if the agent had it up to this round and has it no more.
pub(crate) fn lost_goal(trace: &Trace, system: &System, name: &str, term: &str, at: u64) -> Result<Vec<Line>, String> {
    let (agent, mut history) = (owner(system, name)?, History::default());
    let (wanted, agent_name) = (Wanted::new(system, name, term), agent.name().to_string());
    trace.each(at, |record| history.note(record, &agent_name, &wanted))?;
    let lost = history.effects.get("dropped").filter(|_| held_goal(agent, &wanted).is_none());
    lost.map(|(record, goal)| Ok(Line::new(format!("{name} had the goal `{goal}` until:"), chain(trace, record)?)))
        .into_iter()
        .collect()
}

fn held_goal(agent: &dyn Agent, wanted: &Wanted<'_>) -> Option<String> {
    let state = agent.state();
    let mut goals = state.goals.into_iter().chain(state.modules.into_iter().flat_map(|module| module.goals));
    goals.find(|goal| wanted.matches(goal))
}

fn owner<'a>(system: &'a System, name: &str) -> Result<&'a dyn Agent, String> {
    system.inner.owner(Symbol::new(name)).ok_or_else(|| match system.inner.knows(Symbol::new(name)) {
        true => format!("{name} is inactive, so it does nothing; ask the agent that should activate it"),
        false => system.unknown(name),
    })
}

fn goal(
    trace: &Trace,
    history: &History,
    agent: &dyn Agent,
    name: &str,
    wanted: &Wanted<'_>,
) -> Result<Option<Line>, String> {
    let (adopted, dropped) = (history.effects.get("adopted"), history.effects.get("dropped"));
    let ended = dropped.filter(|(end, goal)| adopted.is_none_or(|(start, other)| goal == other && end.id >= start.id));
    let mut reasons = match adopted {
        Some((record, _)) => chain(trace, record)?,
        None => vec![Line::new("it is an initial goal", Vec::new())],
    };
    reasons
        .extend(ended.map(|(record, _)| record.line()).map(|end| Line { text: format!("later, {}", end.text), ..end }));
    let held = || held_goal(agent, wanted);
    let Some(goal) = adopted.or(ended).map(|(_, goal)| goal.clone()).or_else(held) else { return Ok(None) };
    Ok(Some(Line::new(format!("{name} {} the goal `{goal}`:", if ended.is_some() { "had" } else { "has" }), reasons)))
}

/// A transition and its causes, nearest first.
fn chain(trace: &Trace, record: &Record) -> Result<Vec<Line>, String> {
    let (length, mut lines, mut last) = (trace.causes(record.id).count(), vec![record.line()], record.clone());
    for (position, id) in trace.causes(record.id).enumerate() {
        if position < NEAREST || position + FARTHEST >= length {
            last = trace.record(id)?;
            let line = last.line();
            lines.push(Line { text: format!("because {}", line.text), ..line });
        } else if position == NEAREST {
            lines.push(Line::new(format!("… {} further causes …", length - NEAREST - FARTHEST), Vec::new()));
        }
    }
    let origin = match last.rule.as_str() {
        "input" | "perception" => None,
        "external-event" | "goal-failed" if last.text.starts_with("+!") => {
            Some("because that is an initial goal, or one that `.at` has posted")
        }
        "external-event" => Some("because that event came at the start, or with no change of belief"),
        "transition-rule" => Some("because its query held, by no fact that came during the run"),
        "planning-goal-rule" if last.text.starts_with("<-") => Some("because its guard held"),
        "planning-goal-rule" => Some("because that is an initial goal"),
        _ if last.received.is_some() => Some("because that came from outside the run"),
        "host-call" => Some("because that is called at the start, or when no message waits"),
        _ => last.plan.map(|_| "because that is a step of an initial plan"),
    };
    lines.extend(origin.map(|origin| Line::new(origin, Vec::new())));
    Ok(lines)
}

type Origin<'a> = &'a dyn Fn(&Explanation) -> Result<Vec<Line>, String>;

fn line(explanation: Explanation, sources: &Sources, origin: Origin<'_>) -> Result<Line, String> {
    let mut reasons = origin(&explanation)?;
    for reason in explanation.reasons {
        reasons.push(line(reason, sources, origin)?);
    }
    Ok(Line {
        place: explanation.span.and_then(|span| Place::of(span, sources)),
        ..Line::new(explanation.text, reasons)
    })
}

impl History {
    fn ask_about_facts(&mut self, proof: &Explanation) {
        self.additions
            .extend(proof.belief.iter().map(|(holder, fact)| ((holder.to_string(), fact.clone()), Additions::new())));
        proof.reasons.iter().for_each(|reason| self.ask_about_facts(reason));
    }

    fn note(&mut self, record: Record, agent: &str, wanted: &Wanted<'_>) {
        for effect in &record.effects {
            if effect.kind == "added"
                && let Some(all) = self.additions.get_mut(&(effect.instance.clone(), effect.text.clone()))
            {
                let sender = record.received.as_ref().filter(|_| record.rule == "message").map(|it| it.sender.clone());
                all.insert(sender, record.id);
            }
            if record.agent == agent && !effect.text.is_empty() && wanted.matches(&effect.text) {
                self.effects.insert(effect.kind.clone(), (record.clone(), effect.text.clone()));
            }
        }
        let is_other = ["-rule", "-event", "-discarded", "-finished"].iter().any(|end| record.rule.ends_with(end));
        let is_step = record.plan.is_some() && !is_other;
        // A condition that has failed keeps its variables, and so would match any values.
        let is_control = ["conditional", "iteration", "if", "for", "while"].contains(&record.rule.as_str());
        let mut texts = std::iter::once(&record.text).chain(record.term.iter().filter(|_| !is_control));
        if is_step && record.agent == agent && texts.any(|text| wanted.matches(text)) {
            self.action = Some(record);
        }
    }

    /// The latest addition, unless a source is asked about: no other agent's message has brought that.
    fn origin(&self, trace: &Trace, proof: &Explanation) -> Result<Vec<Line>, String> {
        let Some((holder, fact)) = &proof.belief else { return Ok(Vec::new()) };
        let addition = self.additions.get(&(holder.to_string(), fact.clone())).and_then(|all| match proof.source {
            Some(source) => all.get(&Some(source.to_string())).or(all.get(&None)),
            None => all.values().max(),
        });
        match addition {
            Some(&id) => chain(trace, &trace.record(id)?),
            None => Ok(vec![Line::new("it is an initial belief", Vec::new())]),
        }
    }
}

impl<'a> Wanted<'a> {
    fn new(system: &'a System, name: &str, term: &str) -> Wanted<'a> {
        Wanted {
            system,
            notation: system.notation(name),
            text: squeezed(term),
            formula: system.formula(name, term).ok(),
        }
    }

    /// Whether a text is the same but for spacing, or is a term that the wanted one matches.
    fn matches(&self, text: &str) -> bool {
        let name =
            self.text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').find(|word| !word.is_empty());
        if !text.contains(name.and_then(|name| name.get(..name.chars().next()?.len_utf8())).unwrap_or_default()) {
            return false;
        }
        let text_matches = squeezed(text) == self.text
            || self.text.starts_with(char::is_uppercase) && squeezed(text).starts_with(&format!("{}(", self.text));
        text_matches || self.unifies(text).unwrap_or(false)
    }

    fn unifies(&self, text: &str) -> Option<bool> {
        let wanted = self.formula.as_ref()?;
        let is_named = |literal: &Term| literal.functor().is_some_and(|functor| text.contains(&*functor.name.text()));
        (self.notation.literals)(&wanted.term).iter().all(is_named).then_some(())?;
        Some((self.notation.matches)(wanted, &self.system.read(self.notation, text).ok()?))
    }
}

/// Without what a person may well leave out: spaces, empty brackets and an unused result.
fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<String>().replace("()", "").replace(",_)", ")")
}
