//! What the nodes of a run must have in common.

use std::collections::BTreeMap;

use conatus_mas::Node;
use conatus_source::{Diagnostic, excerpt};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::WIRE_VERSION;

/// Every version of the wire format stores this alike, so that any two can tell that they differ.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Terms {
    wire: u64,
    pub(crate) nodes: u16,
    /// By a noun phrase.
    values: BTreeMap<String, String>,
    /// Of texts that are too long to send, or might be secret.
    digests: BTreeMap<String, String>,
}

/// So that a wrong folder does not list every file.
const MOST_SHOWN: usize = 5;

impl Terms {
    pub fn new(nodes: u16) -> Terms {
        Terms { wire: WIRE_VERSION.into(), nodes, values: BTreeMap::new(), digests: BTreeMap::new() }
    }

    pub fn add_value(&mut self, what: impl Into<String>, value: impl ToString) {
        self.values.insert(what.into(), value.to_string());
    }

    pub fn add_text(&mut self, what: impl Into<String>, text: &str) {
        self.digests.insert(what.into(), format!("{:x}", Sha256::digest(text)));
    }

    /// `self` are those of the first node, as it started the run.
    pub(crate) fn refuse(&self, other: &Terms, node: Node) -> Diagnostic {
        let (first, second) = match node {
            Node::FIRST => ("the run so far".into(), "this start of node 1".into()),
            _ => (Node::FIRST.to_string(), node.to_string()),
        };
        let pair = |what: &str, one: &dyn ToString, two: &dyn ToString| {
            format!("{what} ({} and {})", excerpt(&one.to_string()), excerpt(&two.to_string()))
        };
        let mut found = Vec::new();
        if self.wire != other.wire {
            found.push(pair("the wire version", &self.wire, &other.wire));
        } else {
            found.extend((self.nodes != other.nodes).then(|| pair("the number of nodes", &self.nodes, &other.nodes)));
            let values = differences(&self.values, &other.values);
            found.extend(values.map(|(what, one, two)| pair(what, &one.unwrap_or("none"), &two.unwrap_or("none"))));
            found.extend(differences(&self.digests, &other.digests).map(|(what, one, two)| match (one, two) {
                (Some(_), Some(_)) => what.into(),
                (Some(_), None) => format!("{what}, which only {first} has"),
                (None, _) => format!("{what}, which only {second} has"),
            }));
        }
        if found.len() > MOST_SHOWN {
            let more = found.split_off(MOST_SHOWN).len();
            found.push(format!("{more} more"));
        }
        Diagnostic::error("nodes-differ", format!("{first} and {second} differ in {}", found.join("; ")))
            .hint("give every node the same files and flags, and each run on one broker a --run-id of its own")
    }
}

fn differences<'a>(
    one: &'a BTreeMap<String, String>,
    two: &'a BTreeMap<String, String>,
) -> impl Iterator<Item = (&'a str, Option<&'a str>, Option<&'a str>)> {
    let keys = one.keys().chain(two.keys().filter(|key| !one.contains_key(*key)));
    let all = keys.map(|key| (key.as_str(), one.get(key).map(String::as_str), two.get(key).map(String::as_str)));
    all.filter(|(_, one, two)| one != two)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_wire_version_is_all_that_is_said() {
        let text = r#"{"wire": 2, "nodes": 3, "values": {"the seed": "1"}, "digests": {}, "new": []}"#;
        let stored: Terms = serde_json::from_str(text).unwrap();
        let error = stored.refuse(&Terms::new(2), Node::new(2).unwrap());
        assert_eq!(error.message, "node 1 and node 2 differ in the wire version (2 and 1)");
    }
}
