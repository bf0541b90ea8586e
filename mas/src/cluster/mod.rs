//! One system on several nodes.
//!
//! Every node knows all names, and who holds and waits for what, since each replays the deeds of the others in
//! declaration order. Only agents, environments and what lies in the commons are in one place. What a node does
//! depends on nothing but the frames that it is sent, so it can be made again from those.

mod commons;
mod consulting;
mod environments;
mod frame;
mod gathering;
mod round;

use std::fmt;
use std::num::NonZero;
use std::path::Path;
use std::sync::Arc;

pub use commons::Courier;
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, FileId, SharedSources};
pub use consulting::{Consultant, consult};
pub use environments::distant_environment;
pub(crate) use frame::Deed;
use frame::{Frame, Outlook};
use serde::{Deserialize, Serialize};

use crate::begun::Begun;
use crate::{OrderedMap, Shared, System};

/// The number of a node, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Node(pub NonZero<u16>);

/// One node among so many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seat {
    pub node: Node,
    pub count: u16,
}

/// Carries frames between nodes: each once, and those between two nodes in order. An error ends the run.
pub trait Link: Send + Sync {
    fn send(&self, frames: Vec<(Node, Vec<u8>)>) -> Result<(), Diagnostic>;

    /// Waits for the next frame from a node.
    fn receive(&self, from: Node) -> Result<Vec<u8>, Diagnostic>;

    /// Whether a person has asked any node to end the run.
    fn is_interrupted(&self) -> bool;
}

/// What a node needs to take part.
pub struct Membership {
    pub seat: Seat,
    pub link: Arc<dyn Link>,
    pub courier: Option<Box<dyn Courier>>,
    pub consultant: Option<Consultant>,
    pub sources: SharedSources,
    pub program_name: ProgramName,
    /// The most rounds that the run may have.
    pub max_cycles: u64,
}

/// What all nodes call a file that is read during the run, if it is a program that they must agree on.
pub type ProgramName = Box<dyn Fn(&Path) -> Option<String> + Send>;

pub(crate) struct Cluster {
    membership: Membership,
    /// By node: what all know of each, at the start of a round.
    outlooks: Vec<Outlook>,
    /// What is in the commons of another node.
    elsewhere: OrderedMap<Symbol, Node>,
    /// Those of the turn under way, if it is this node's and has what agents share.
    deeds: Option<Vec<Deed>>,
    /// How many files all nodes know.
    files: usize,
    /// Who has first read each of those programs, with its file.
    programs: OrderedMap<String, (Node, FileId)>,
    begun: Begun,
    /// Whether the clock has just made a long jump.
    has_slept: bool,
    is_interrupted: bool,
    fault: Option<Diagnostic>,
}

/// The run cannot go on, and the cluster's `fault` says why.
#[derive(Debug)]
struct Broken;

impl Node {
    pub const FIRST: Node = Node(NonZero::<u16>::MIN);

    pub fn new(number: u16) -> Option<Node> {
        NonZero::new(number).map(Node)
    }

    pub fn index(self) -> usize {
        usize::from(self.0.get()) - 1
    }
}

impl fmt::Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "node {}", self.0)
    }
}

impl Seat {
    pub fn all(self) -> impl Iterator<Item = Node> {
        (1..=self.count).filter_map(Node::new)
    }

    pub fn others(self) -> impl Iterator<Item = Node> {
        self.all().filter(move |&node| node != self.node)
    }
}

impl Cluster {
    fn send(&mut self, frames: impl IntoIterator<Item = (Node, Frame)>) -> Result<(), Broken> {
        self.check()?;
        let frames = frames.into_iter().map(|(node, frame)| (node, frame.encode())).collect();
        self.membership.link.send(frames).map_err(|fault| self.fail(fault))
    }

    fn send_to_all(&mut self, frame: &Frame) -> Result<(), Broken> {
        self.send(self.membership.seat.others().map(|node| (node, frame.clone())))
    }

    fn receive(&mut self, from: Node) -> Result<Frame, Broken> {
        self.check()?;
        let bytes = self.membership.link.receive(from).map_err(|fault| self.fail(fault))?;
        Frame::decode(&bytes).ok_or_else(|| self.reject(from, "a frame that cannot be read"))
    }

    fn check(&self) -> Result<(), Broken> {
        if self.fault.is_some() { Err(Broken) } else { Ok(()) }
    }

    fn fail(&mut self, fault: Diagnostic) -> Broken {
        self.fault.get_or_insert(fault);
        Broken
    }

    fn reject(&mut self, from: Node, what: &str) -> Broken {
        self.fail(malformed(from, what))
    }

    fn out_of_turn(&mut self, from: Node) -> Broken {
        self.reject(from, "a frame that is not the one due")
    }

    /// So that every node looks at its agents in the next round, and tells the others what it has found.
    fn stir_all(&mut self) {
        self.outlooks.iter_mut().for_each(|outlook| outlook.is_stirring = true);
    }
}

/// `what` is a noun phrase.
pub fn malformed(from: Node, what: &str) -> Diagnostic {
    Diagnostic::error("malformed-traffic", format!("malformed traffic in the name of {from}: {what}"))
}

impl Shared {
    /// Records a change to what every node keeps a copy of.
    #[inline]
    pub(crate) fn note(&mut self, deed: impl FnOnce() -> Deed) {
        if let Some(deeds) = self.cluster.as_mut().and_then(|cluster| cluster.deeds.as_mut()) {
            deeds.push(deed());
        }
    }
}

impl System {
    /// Like [`System::start`], for a node. It waits for all the others.
    pub fn join(&mut self, membership: Membership) {
        let outlooks = vec![Outlook { is_stirring: true, alarm: None }; membership.seat.count.into()];
        let (elsewhere, programs, begun) = Default::default();
        self.shared.cluster = Some(Box::new(Cluster {
            files: membership.sources.with(|sources| sources.ids().len()),
            membership,
            outlooks,
            elsewhere,
            programs,
            deeds: None,
            begun,
            has_slept: false,
            is_interrupted: false,
            fault: None,
        }));
        if self.greet().is_ok() {
            self.hear_environments();
        }
    }

    /// Tells the other nodes that the run is over here, and waits to hear the same. All then agree on failure.
    pub fn part(&mut self) {
        let end = Frame::End { has_failed: self.ledger.failed };
        let Some(cluster) = &mut self.shared.cluster else { return };
        _ = cluster.send_to_all(&end);
        for node in cluster.membership.seat.others() {
            match cluster.receive(node) {
                Ok(Frame::End { has_failed }) => self.ledger.failed |= has_failed,
                _ => _ = cluster.out_of_turn(node),
            }
        }
    }

    /// Why the nodes cannot go on together. The round in which it struck has printed nothing.
    pub fn cluster_fault(&self) -> Option<&Diagnostic> {
        self.shared.cluster.as_ref()?.fault.as_ref()
    }

    /// Ends this node's part in the run, for a reason that the others do not know.
    pub fn break_cluster(&mut self, fault: Diagnostic) {
        self.shared.cluster.iter_mut().zip([fault]).for_each(|(cluster, fault)| _ = cluster.fail(fault));
    }

    /// Whether all nodes have agreed to leave the run after the latest round.
    pub fn is_interrupted(&self) -> bool {
        self.shared.cluster.as_ref().is_some_and(|cluster| cluster.is_interrupted)
    }

    /// Each node has read the saved beliefs of its own agents, and later files must get the same numbers on all.
    fn greet(&mut self) -> Result<(), Broken> {
        let (agents, cluster) = (self.agents.len(), self.cluster());
        cluster.send_to_all(&Frame::Hello { files: cluster.files })?;
        let most = cluster.files + agents;
        for node in cluster.membership.seat.others() {
            match cluster.receive(node)? {
                Frame::Hello { files } if files <= most => cluster.files = cluster.files.max(files),
                _ => return Err(cluster.out_of_turn(node)),
            }
        }
        cluster.membership.sources.with(|sources| {
            (sources.ids().len()..cluster.files).for_each(|_| _ = sources.add("<another node>", ""));
        });
        Ok(())
    }

    #[inline]
    fn cluster(&mut self) -> &mut Cluster {
        self.shared.cluster.as_deref_mut().unwrap_or_else(|| unreachable!("only a node comes here"))
    }
}

impl fmt::Debug for Membership {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Membership").field("seat", &self.seat).finish_non_exhaustive()
    }
}
