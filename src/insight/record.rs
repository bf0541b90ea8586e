//! The lines of a trace file. This is a stored format: fields and kinds of line may be added, and none may change.

use std::collections::BTreeMap;

use conatus_mas::{Cause, EffectKind, Envelope, Traced};
use conatus_source::Sources;
use serde::{Deserialize, Serialize};

use super::{Input, Line, Place};
use crate::outside::{Answer, Names};

pub(super) const FORMAT: u64 = 1;

/// The first line: all that is needed to run the system again.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Header {
    pub(super) format: u64,
    pub(super) conatus: String,
    pub(super) entry: String,
    pub(super) seed: u64,
    pub(super) semantics: Option<String>,
    /// Environment, key and value.
    pub(super) parameters: Vec<[String; 3]>,
    pub(super) limits: BTreeMap<String, u64>,
    pub(super) files: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) supplied: Option<Names>,
    /// If the run had several, the node whose transitions these are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) node: Option<u16>,
}

/// Any further line that is not a transition.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Note {
    /// A file that was read during the run, with its text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) file: Option<(String, String)>,
    /// The round that an input comes before, or the number of rounds at the end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) round: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) input: Option<Input>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) ended: Option<String>,
    /// What something that was supplied has answered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) answer: Option<Answer>,
}

impl Note {
    /// The last line of a trace.
    pub(crate) fn end(rounds: u64, ending: &str) -> Note {
        Note { round: Some(rounds), ended: Some(ending.into()), ..Note::default() }
    }
}

/// One transition.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Record {
    pub(crate) id: u64,
    pub(crate) round: u64,
    pub(crate) agent: String,
    pub(crate) instance: String,
    pub(crate) rule: String,
    pub(crate) place: Option<Place>,
    pub(crate) text: String,
    pub(crate) bindings: serde_json::Map<String, serde_json::Value>,
    pub(crate) cause: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) term: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) remark: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) plan: Option<u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) effects: Vec<Effect>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) sent: Vec<Letter>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) received: Option<Letter>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Effect {
    /// `added`, `removed`, `adopted`, `dropped`, `activated` or `deactivated`.
    pub(crate) kind: String,
    pub(crate) instance: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) text: String,
}

/// A message, or an event, whose sender is its environment and whose performative is `event`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Letter {
    pub(crate) sender: String,
    pub(crate) receiver: String,
    pub(crate) performative: String,
    pub(crate) content: String,
}

impl Record {
    pub(crate) fn new(Traced { id, round, agent, cause, transition }: Traced, sources: &Sources) -> Record {
        let effect = |effect: conatus_mas::Effect| Effect {
            kind: kind_name(effect.kind).into(),
            instance: effect.instance.to_string(),
            text: effect.text,
        };
        Record {
            id,
            round,
            agent: agent.to_string(),
            instance: transition.instance.to_string(),
            rule: transition.rule.into(),
            place: transition.span.and_then(|span| Place::of(span, sources)),
            text: transition.text,
            bindings: transition.bindings.into_iter().map(|(name, value)| (name.to_string(), value.into())).collect(),
            cause,
            term: transition.term,
            remark: transition.remark,
            plan: transition.plan.map(|plan| plan.number),
            effects: transition.effects.into_iter().map(effect).collect(),
            sent: transition.sent.into_iter().map(letter).collect(),
            received: if let Cause::Mail(envelope) = transition.cause { Some(letter(envelope)) } else { None },
        }
    }

    /// The transition as a sentence. A rule that is not listed, as of another language, is called by its name.
    pub(crate) fn line(&self) -> Line {
        let who = if self.instance == self.agent {
            self.agent.clone()
        } else {
            format!("{} in {}", self.agent, self.instance)
        };
        let text = &self.text;
        let mail = || self.received.as_ref().map_or(format!("`{text}`"), Letter::phrase);
        let what = match self.rule.as_str() {
            "planning-goal-rule" if text.starts_with("<-") => format!("made a plan by the rule `{text}`"),
            "planning-goal-rule" => format!("made a plan for the goal `{text}`"),
            "procedure-call-rule" => format!("made a plan for {}", mail()),
            "mail-dropped" => format!("had no rule for {}, and dropped it", mail()),
            "plan-repair-rule" => format!("repaired a plan into `{text}`"),
            "abstract-action" => format!("called `{text}`"),
            "goal-achieved" => format!("achieved the goal `{text}`"),
            "plan-discarded" => format!("discarded its plan for `{text}`"),
            "step-failed" => format!("failed at `{text}`"),
            "step-struck" => format!("was struck by an error at `{text}`"),
            "check-stopping-condition" => "met its stopping condition".into(),
            "input" => format!("was told from outside to `{text}`"),
            "external-event" => format!("started an intention for `{text}`"),
            "internal-event" => format!("chose a plan for `{text}`"),
            "plan-finished" => format!("finished its plan for `{text}`"),
            "goal-failed" => format!("failed to reach `{text}`"),
            "plan-revision-rule" => format!("revised the steps `{text}`"),
            "step-blocked" => format!("had to wait at `{text}`"),
            "directory-answer" => format!("learnt from the directory `ams` of `{text}`"),
            "agent-finished" => "finished, as it had neither goals nor plans".into(),
            "branch" => format!("started a branch at `{text}`"),
            "message" => format!("read {}", mail()),
            "transition-rule" => format!("applied the rule `{text}`"),
            "perception" => "perceived a change".into(),
            "host-call" => format!("ran `{text}`"),
            "procedure-call" => format!("called `{text}`"),
            "environment-query" => format!("asked `{text}`"),
            "fresh-start" => "started afresh".into(),
            "conditional" | "iteration" | "test" | "if" | "for" | "while" => format!("tested `{text}`"),
            rule if text.is_empty() => rule.replace('-', " "),
            _ => format!("did `{text}`"),
        };
        let remark = self.remark.as_ref().map(|remark| format!(": {remark}")).unwrap_or_default();
        Line {
            text: format!("{who} {what}{remark}"),
            place: self.place.clone(),
            round: Some(self.round),
            reasons: Vec::new(),
        }
    }

    /// The sentence, followed by the bindings and what changed.
    pub(crate) fn detailed_line(&self) -> Line {
        let mut line = self.line();
        let bindings =
            self.bindings.iter().map(|(name, value)| format!("{name} = {}", value.as_str().unwrap_or_default()));
        let effects =
            self.effects.iter().filter(|_| self.rule != "goal-achieved").map(|effect| match effect.text.as_str() {
                "" => format!("{} {}", effect.kind, effect.instance),
                text => format!("{} {text}", effect.kind),
            });
        for details in
            [bindings.collect::<Vec<_>>(), effects.collect()].into_iter().filter(|details| !details.is_empty())
        {
            line.text += &format!("; {}", details.join(", "));
        }
        line
    }
}

impl Letter {
    fn phrase(&self) -> String {
        match self.performative.as_str() {
            "event" => format!("the event `{}` from {}", self.content, self.sender),
            performative => format!("the message `{}` ({performative}) from {}", self.content, self.sender),
        }
    }
}

fn letter(Envelope { sender, receiver, performative, content }: Envelope) -> Letter {
    Letter { sender: sender.to_string(), receiver: receiver.to_string(), performative, content }
}

fn kind_name(kind: EffectKind) -> &'static str {
    match kind {
        EffectKind::Added => "added",
        EffectKind::Removed => "removed",
        EffectKind::Adopted => "adopted",
        EffectKind::Dropped => "dropped",
        EffectKind::Activated => "activated",
        EffectKind::Deactivated => "deactivated",
    }
}
