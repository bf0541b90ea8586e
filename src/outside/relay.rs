//! A library in a run on several nodes. Its process may have a state, so all calls go to that of one node.

use std::sync::Arc;

use conatus_mas::{Consultant, Node, consult};
use conatus_source::lock;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Outside;
use super::wire::{Reply, Request};

pub(super) struct Relay {
    link: Arc<dyn conatus_mas::Link>,
    home: Node,
}

/// This is part of the wire format.
#[derive(Serialize, Deserialize)]
struct Question {
    process: String,
    agent: String,
    name: String,
    arguments: Vec<Value>,
    function: bool,
}

impl Outside {
    /// Sends all later calls to a `distant` node, if there is one. `None` if there is no library.
    pub(crate) fn share_libraries(
        &self,
        link: &Arc<dyn conatus_mas::Link>,
        distant: Option<Node>,
    ) -> Option<Consultant> {
        let libraries: Vec<_> = lock(&self.links).iter().filter(|it| it.offers_library()).cloned().collect();
        for (library, home) in libraries.iter().zip(distant.into_iter().cycle()) {
            library.hand_over(Relay { link: link.clone(), home });
        }
        let has_any = !libraries.is_empty();
        let answer = move |question: &[u8]| {
            let Question { process, agent, name, arguments, function } = serde_json::from_slice(question).ok()?;
            let library = libraries.iter().find(|it| it.command.name == process && distant.is_none())?;
            let (agent, name) = (&*agent, &*name);
            let request = if function {
                Request::Evaluate { agent, name, arguments }
            } else {
                Request::Call { agent, name, arguments }
            };
            let reply = library
                .ask(&request, |it| Ok(json!({ "result": it.result, "answers": it.answers, "failure": it.failure })));
            serde_json::to_vec(&reply).ok()
        };
        has_any.then(|| Box::new(answer) as _)
    }
}

impl Relay {
    /// `None` for a request that is not a library's. An error is a phrase that follows "it".
    pub(super) fn ask(&self, process: &str, request: &Request<'_>) -> Option<Result<Reply, String>> {
        let (Request::Call { agent, name, arguments } | Request::Evaluate { agent, name, arguments }) = request else {
            return None;
        };
        let question = Question {
            process: process.into(),
            agent: (*agent).into(),
            name: (*name).into(),
            arguments: arguments.clone(),
            function: matches!(request, Request::Evaluate { .. }),
        };
        let answer = consult(&*self.link, self.home, serde_json::to_vec(&question).unwrap_or_default());
        let answer = answer.map_err(|fault| format!("could not be reached: {}", fault.message));
        Some(answer.and_then(|it| serde_json::from_slice(&it).map_err(|_| format!("gave no answer on {}", self.home))))
    }
}

impl std::fmt::Debug for Relay {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Relay").field("home", &self.home).finish_non_exhaustive()
    }
}
