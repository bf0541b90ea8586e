//! A node's place in a run, for code that knows no futures.

use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{fmt, thread};

use conatus_mas::{Link, Node, malformed};
use conatus_source::{Diagnostic, lock};
use futures_util::future::try_join_all;
use tokio::runtime::{Builder, Runtime};

use crate::channel::{Reach, Receiver, Sender};
use crate::claim::Claim;
use crate::inbox::Inbox;
use crate::pulse::Pulse;
use crate::stream::Stream;
use crate::{DIVERGED, OUT_OF_REACH, Result, Settings, TAKEN, Terms, joining};

/// How often the connection is tended while the agents are busy.
const TENDING: Duration = Duration::from_millis(40);

pub struct Connection {
    /// It has no thread. Whichever waits for it drives it, so that no frame has to pass between threads.
    runtime: Arc<Runtime>,
    stream: Stream,
    claim: Claim,
    /// By node.
    senders: Mutex<Vec<Sender>>,
    inbox: Mutex<Inbox>,
}

impl Connection {
    /// Starts the run, joins it or takes it up again. `past` is what this node alone starts from.
    pub fn open(settings: Settings, terms: &Terms, past: &str) -> Result<Connection> {
        let unstarted = |error| Diagnostic::error("broker", format!("cannot start the connection: {error}"));
        let runtime = Arc::new(Builder::new_current_thread().enable_all().build().map_err(unstarted)?);
        let (stream, claim, senders, receivers) = runtime.block_on(async {
            let stream = joining::join(&Pulse::start(settings).await?, terms).await?;
            let claim = Claim::stake(&stream, past).await?;
            let (senders, receivers) = open_channels(&stream).await?;
            Ok::<_, Diagnostic>((stream, claim, senders, receivers))
        })?;
        let tended = Arc::downgrade(&runtime);
        let tend = move || {
            while let Some(runtime) = tended.upgrade() {
                runtime.block_on(async { tokio::time::sleep(Duration::from_millis(1)).await });
                thread::sleep(TENDING);
            }
        };
        thread::Builder::new().name("connection".into()).spawn(tend).map_err(unstarted)?;
        Ok(Connection { runtime, stream, claim, senders: senders.into(), inbox: Inbox::new(receivers).into() })
    }

    /// Whether this node had been in the run before.
    pub fn has_resumed(&self) -> bool {
        self.claim.has_predecessor
    }

    /// Whether it has yet to get as far as the run had got when it started.
    pub fn is_behind(&self) -> bool {
        lock(&self.senders).iter().any(Sender::is_behind) || lock(&self.inbox).channels.iter().any(Receiver::is_behind)
    }

    /// For a node that does not wait for the others, and so would not hear that the run cannot go on.
    pub fn check(&self) -> Result<()> {
        self.stream.pulse.check()
    }

    /// Whether a person has asked any node to end the run, even if this one is still behind.
    pub fn is_asked_to_end(&self) -> bool {
        self.stream.pulse.is_interrupted()
    }

    /// Makes sure that this process is still the node.
    pub fn verify(&self) -> Result<()> {
        self.runtime.block_on(self.claim.verify(&self.stream))
    }

    /// Stores a short note for the next start of this node. After success, any later process reads it or a newer one.
    /// After a failure, every further note fails in the same way.
    pub fn leave_note(&self, note: Vec<u8>) -> Result<()> {
        let outcome = self.runtime.block_on(async {
            self.claim.verify(&self.stream).await?;
            self.stream.append(&self.note_subject(), note.into()).await?;
            self.claim.verify(&self.stream).await
        });
        // A node that can leave no notes can print no more, and so must not go on.
        outcome.map_err(|fault| self.stream.pulse.fail(fault))
    }

    pub fn last_note(&self) -> Result<Option<Vec<u8>>> {
        Ok(self.runtime.block_on(self.stream.last(&self.note_subject()))?.map(Vec::from))
    }

    /// Leaves a run that has ended, and returns when its stream is gone.
    pub fn close(&self) {
        let seat = self.stream.pulse.settings.seat;
        // The result stands, so a node that is missing now is no fault. Only the first knows when all have left.
        let is_last = match seat.node {
            Node::FIRST => seat.others().try_for_each(|node| self.receive(node).map(drop)).is_ok(),
            _ => self.send(vec![(Node::FIRST, Vec::new())]).is_err(),
        };
        self.runtime.block_on(async {
            lock(&self.inbox).close();
            loop {
                if is_last {
                    self.stream.delete().await;
                }
                match self.stream.length().await {
                    Ok(Some(_)) if !is_last => tokio::time::sleep(Duration::from_millis(seat.count.into())).await,
                    Ok(None) => break,
                    _ => break self.stream.delete().await,
                }
            }
        });
    }

    /// Ends the run for all nodes, and tells them why.
    pub fn abandon(&self, fault: &Diagnostic) {
        self.runtime.block_on(async {
            lock(&self.inbox).close();
            // These leave the run to another process. A frozen broker would remove the stream when it wakes.
            if ![DIVERGED, TAKEN, OUT_OF_REACH].contains(&fault.code) {
                if fault.code != "run-ended" {
                    self.stream.pulse.end(&self.stream.name, &fault.message).await;
                }
                self.stream.delete().await;
            }
        });
    }

    fn note_subject(&self) -> String {
        self.stream.subject(format_args!("note.{}", self.stream.pulse.settings.seat.node.0))
    }
}

impl Link for Connection {
    fn send(&self, frames: Vec<(Node, Vec<u8>)>) -> Result<()> {
        let (stream, own) = (&self.stream, self.stream.pulse.settings.seat.node);
        let mut cut = Vec::new();
        for (node, frame) in frames {
            let sender = &mut lock(&self.senders)[node.index()];
            let pieces = sender.cut(&frame, stream.longest_message()).ok_or_else(|| diverged(own))?;
            cut.extend((!pieces.is_empty()).then_some((node, pieces, sender.length())));
        }
        let store = cut.into_iter().map(async |(node, pieces, length)| {
            // Each piece waits for the one before, so the stream never has a gap.
            for piece in pieces {
                stream.append(&stream.channel(own.0, node.0), piece).await?;
            }
            stream.pulse.peers()[node.index()].sent_there = length;
            Ok(())
        });
        self.runtime.block_on(try_join_all(store)).map(drop)
    }

    fn receive(&self, from: Node) -> Result<Vec<u8>> {
        self.runtime.block_on(lock(&self.inbox).receive(&self.stream, from))
    }

    /// What the stream has already must be sent as it was.
    fn is_interrupted(&self) -> bool {
        self.is_asked_to_end() && !self.is_behind()
    }
}

async fn open_channels(stream: &Stream) -> Result<(Vec<Sender>, Vec<Receiver>)> {
    let seat = stream.pulse.settings.seat;
    let reach = async |from: Node, to: Node| match stream.last(&stream.channel(from.0, to.0)).await? {
        Some(piece) => Reach::of(&piece).map(|it| it.0).ok_or_else(|| malformed(from, "a message that cannot be read")),
        None => Ok(Reach::default()),
    };
    let (mut senders, mut receivers) = (Vec::new(), Vec::new());
    for node in seat.all() {
        let sent = reach(seat.node, node).await?;
        stream.pulse.peers()[node.index()].sent_there = sent.offset;
        senders.push(Sender::after(sent));
        receivers.push(Receiver::before(reach(node, seat.node).await?));
    }
    Ok((senders, receivers))
}

fn diverged(node: Node) -> Diagnostic {
    Diagnostic::error(DIVERGED, format!("{node} cannot catch up, as it does not do what it did before it was stopped"))
        .hint("start it with the same flags and saved beliefs; a process from --env must answer as it did before")
}

impl fmt::Debug for Connection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Connection").field("stream", &self.stream.name).finish_non_exhaustive()
    }
}
