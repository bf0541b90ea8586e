//! What nodes say to each other. This is a wire format: any change needs a new version.

use std::sync::Arc;

use conatus_kr_prolog::{Symbol, Term};
use serde::{Deserialize, Serialize};

use super::environments::Standing;
use super::{Node, Seat};
use crate::shared::Call;
use crate::turn::Request;
use crate::{Absent, AgentId, Cycle, Holder, Mail, Refusal, Topic};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Frame {
    Hello {
        files: usize,
    },
    Batch(Batch),
    /// The turns with what agents share that the sender has taken, up to the first that is another node's.
    Turns {
        has_changed: bool,
        deeds: Deeds,
    },
    Call(Call),
    Answer {
        result: Result<Term, Refusal>,
        events: Vec<(Symbol, Term)>,
        has_changed: bool,
    },
    Fetch(Symbol),
    Parcel(Vec<u8>),
    News(News),
    End {
        has_failed: bool,
    },
    /// For the [`Consultant`](super::Consultant), whose answer is a parcel.
    Question(Vec<u8>),
}

/// What a node's agents have done in a round, as far as each got without anything shared.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Batch {
    /// How many rounds have ended before it.
    pub(super) round: u64,
    pub(super) has_changed: bool,
    pub(super) is_interrupted: bool,
    pub(super) outlook: Outlook,
    /// The other nodes that it has mail for.
    pub(super) mailed: Vec<Node>,
    pub(super) deeds: Deeds,
}

/// Whether a node has anything to do in the next round. One that has not sends no batch.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Outlook {
    pub(super) is_stirring: bool,
    pub(super) alarm: Option<u64>,
}

/// What an environment has to say to the agents of one node.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct News {
    pub(super) standing: Standing,
    pub(super) has_changed: bool,
    pub(super) percepts: Vec<(Symbol, Arc<[Term]>)>,
    pub(super) events: Vec<(Symbol, Term)>,
}

/// In declaration order.
pub(super) type Deeds = Vec<(AgentId, Deed)>;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Deed {
    /// For an agent. It goes to that agent's node alone, and every other deed to all.
    Mail(Mail),
    /// For any other name.
    Route(Mail),
    /// The agent needs what is shared for the rest of its cycle.
    Defer,
    Await(Topic),
    Stop(u64, u8),
    Signal(Topic),
    Assign(Symbol, Holder),
    Retire(Symbol),
    Spawn(Box<Absent>),
    Dismiss(Symbol),
    /// What has these names has come to the commons of the agent's node.
    Take(Vec<Symbol>),
    /// For the [`Courier`](super::Courier).
    Notice(Vec<u8>),
    /// The number, the path and the text of a file that has been read.
    File(Box<(usize, String, String)>),
    /// The file of this number is a program, which has this name on every node.
    Program(u32, Box<str>),
}

/// Deeds that are yet to be sent, each with its node unless it is for all.
#[derive(Debug, Default)]
pub(super) struct Outgoing(Vec<(Option<Node>, AgentId, Deed)>);

impl Outgoing {
    #[inline]
    pub(super) fn add(&mut self, agent: AgentId, deeds: impl IntoIterator<Item = Deed>) {
        self.0.extend(deeds.into_iter().map(|deed| (None, agent, deed)));
    }

    pub(super) fn add_mail(&mut self, node: Node, sender: AgentId, mail: &Mail) {
        self.0.push((Some(node), sender, Deed::Mail(mail.clone())));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn mailed(&self) -> Vec<Node> {
        let mut nodes: Vec<_> = self.0.iter().filter_map(|(node, ..)| *node).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// One for each other node.
    pub(super) fn frames(self, seat: Seat, frame: impl Fn(Deeds) -> Frame) -> impl Iterator<Item = (Node, Frame)> {
        let mut all = vec![Deeds::new(); seat.count.into()];
        for (node, agent, deed) in self.0 {
            match node {
                Some(node) => all[node.index()].push((agent, deed)),
                None => seat.others().for_each(|node| all[node.index()].push((agent, deed.clone()))),
            }
        }
        seat.others().map(move |node| (node, frame(std::mem::take(&mut all[node.index()]))))
    }
}

impl Frame {
    pub(super) fn encode(&self) -> Vec<u8> {
        // Only a sequence of unknown length could fail, and there is none.
        postcard::to_stdvec(self).unwrap_or_default()
    }

    pub(super) fn decode(bytes: &[u8]) -> Option<Frame> {
        postcard::take_from_bytes(bytes).ok().filter(|(_, rest)| rest.is_empty()).map(|(frame, _)| frame)
    }
}

impl Outlook {
    #[inline]
    pub(super) fn is_active(self, now: u64) -> bool {
        self.is_stirring || self.alarm.is_some_and(|alarm| alarm <= now)
    }
}

impl Deed {
    /// What other nodes have to know of a request, once its turn has ended in this way.
    pub(super) fn of(request: &Request, cycle: Cycle) -> Option<Deed> {
        match *request {
            Request::Route(ref mail, _) => Some(Deed::Route(mail.clone())),
            _ if cycle == Cycle::Deferred => None,
            Request::Await(topic) if cycle != Cycle::Busy => Some(Deed::Await(topic)),
            Request::Stop(after, status) => Some(Deed::Stop(after, status)),
            _ => None,
        }
    }

    /// Whether an agent can do it without what is shared.
    pub(super) fn fits_in_batch(&self) -> bool {
        matches!(self, Deed::Mail(_) | Deed::Route(_) | Deed::Defer | Deed::Await(_) | Deed::Stop(..))
    }
}
