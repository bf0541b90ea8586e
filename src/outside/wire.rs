//! The messages of the protocol. Requests may gain fields; any other change needs a new version.

use conatus_source::{excerpt, printable};
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::{Map, Number, Value};

use super::json::Ground;
use super::picture::Picture;

pub(super) const VERSION: u64 = 1;

#[derive(Debug, Serialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
pub(super) enum Request<'a> {
    Hello { protocol: u64 },
    Start { name: &'a str, seed: u64, parameters: Map<String, Value>, arguments: Vec<&'a str> },
    Attach { agent: &'a str },
    Detach { agent: &'a str },
    Act { agent: &'a str, action: Value },
    Update { time: u64 },
    Call { agent: &'a str, name: &'a str, arguments: Vec<Value> },
    Evaluate { agent: &'a str, name: &'a str, arguments: Vec<Value> },
    Stop,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct Reply {
    pub(super) actions: Vec<String>,
    pub(super) functions: Vec<String>,
    pub(super) result: Option<Ground>,
    pub(super) answers: Option<Vec<Vec<Value>>>,
    pub(super) failure: Option<String>,
    pub(super) percepts: Vec<Percepts>,
    pub(super) events: Vec<Event>,
    #[serde(deserialize_with = "microseconds")]
    pub(super) wake_at: Option<u64>,
    pub(super) stop: bool,
    pub(super) picture: Option<Picture>,
    pub(super) state: Option<Value>,
}

/// Many languages write a computed time as a float.
fn microseconds<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<u64>, D::Error> {
    let time = |number: Number| number.as_u64().or(number.as_f64().filter(|&it| it >= 0.0).map(|it| it.ceil() as u64));
    let number = Option::deserialize(deserializer)?;
    number
        .map(|number| {
            time(number).ok_or_else(|| de::Error::invalid_value(de::Unexpected::Other("a negative number"), &"a time"))
        })
        .transpose()
}

/// A change to one agent's own percepts, or to those that all share.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Percepts {
    pub(super) agent: Option<String>,
    pub(super) clear: bool,
    pub(super) remove: Vec<Ground>,
    pub(super) add: Vec<Ground>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Event {
    pub(super) agent: String,
    pub(super) event: Ground,
}

#[derive(Serialize)]
struct Numbered<'a> {
    id: u64,
    #[serde(flatten)]
    request: &'a Request<'a>,
}

impl Request<'_> {
    pub(super) fn line(&self, id: u64) -> Vec<u8> {
        let mut line = serde_json::to_vec(&Numbered { id, request: self }).unwrap_or_default();
        line.push(b'\n');
        line
    }

    /// Its type, and the fields that only some replies may have.
    pub(super) fn form(&self) -> (&'static str, &'static [&'static str]) {
        const ACT: [&str; 7] = ["result", "failure", "percepts", "events", "wake_at", "stop", "picture"];
        match self {
            Request::Hello { .. } => ("hello", &["protocol", "actions", "functions"]),
            Request::Start { .. } => ("start", &[]),
            Request::Attach { .. } => ("attach", &ACT[2..]),
            Request::Detach { .. } => ("detach", &ACT[2..]),
            Request::Act { .. } => ("act", &ACT),
            Request::Update { .. } => ("update", &ACT[2..]),
            Request::Call { .. } => ("call", &["answers", "failure"]),
            Request::Evaluate { .. } => ("evaluate", &ACT[..2]),
            Request::Stop => ("stop", &[]),
        }
    }

    /// The error is a phrase that follows "it".
    pub(super) fn read_reply(&self, id: u64, line: &[u8]) -> Result<Reply, String> {
        let start = String::from_utf8_lossy(&line[..line.len().min(1000)]);
        let wrong = |what: &str| format!("wrote `{}`, {what}", printable(&excerpt(start.trim_end())));
        let mut fields: Map<String, Value> =
            serde_json::from_slice(line).map_err(|error| wrong(&format!("which is not a JSON object ({error})")))?;
        // Many languages write an absent field as null.
        fields.retain(|_, value| !value.is_null());
        if fields.get("id").and_then(Value::as_u64) != Some(id) {
            return Err(wrong(&format!("which lacks the request's `id`, {id}")));
        }
        if let Some(error) = fields.get("error") {
            let text = error.as_str().map_or_else(|| error.to_string(), String::from);
            return Err(format!("gave up: {}", printable(&text.chars().take(2000).collect::<String>())));
        }
        if matches!(self, Request::Hello { .. }) && fields.get("protocol").and_then(Value::as_u64) != Some(VERSION) {
            return Err(wrong(&format!("but this conatus needs `protocol` to be {VERSION}")));
        }
        let is_known = |key: &str| matches!(key, "id" | "state") || self.form().1.contains(&key);
        if let Some(key) = fields.keys().find(|key| !is_known(key)) {
            return Err(wrong(&format!("but this reply has no field `{}`", printable(&excerpt(key)))));
        }
        if fields.contains_key("failure") && (fields.contains_key("result") || fields.contains_key("answers")) {
            return Err(wrong("which tells of both a success and a failure"));
        }
        let fault = |error: serde_json::Error| error.to_string().chars().take(300).collect::<String>();
        serde_json::from_value(fields.into()).map_err(|error| wrong(&format!("in which: {}", printable(&fault(error)))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_may_be_a_float() {
        let read = |time| serde_json::from_str::<Reply>(&format!(r#"{{"wake_at": {time}}}"#)).ok().map(|it| it.wake_at);
        assert_eq!(
            ["7", "7.0", "6.5", "null", "-1"].map(read),
            [Some(Some(7)), Some(Some(7)), Some(Some(7)), Some(None), None]
        );
    }
}
