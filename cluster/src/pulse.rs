//! Who is there. This passes outside the stream, since it means nothing once it is old.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

use async_nats::connection::State;
use async_nats::{Client, Request};
use conatus_mas::Node;
use conatus_source::{Diagnostic, lock, printable};
use futures_util::StreamExt;
use serde::{Deserialize, Serialize};

use crate::{NOTICEABLE, OUT_OF_REACH, Result, Settings, TAKEN};

/// Among up to eight nodes. Each hears all the others, so more of them beat more slowly.
const BEAT: Duration = Duration::from_millis(200);
/// How long a node that is there may take to answer.
pub(crate) const ANSWER: Duration = Duration::from_secs(1);

pub(crate) struct Pulse {
    pub(crate) settings: Settings,
    pub(crate) client: Client,
    /// Set when the node has joined.
    stream: OnceLock<String>,
    /// By node. This one hears itself, which tells whether the broker is there.
    peers: Mutex<Vec<Peer>>,
    fault: Arc<OnceLock<Diagnostic>>,
    /// The sequence number of this process's claim to be the node, or 0 until it has one.
    life: AtomicU64,
    is_interrupted: AtomicBool,
    pub(crate) is_stuck: AtomicBool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Peer {
    silence: Duration,
    has_been_heard: bool,
    /// Whether it has waited for a frame for longer than the time-out.
    pub(crate) is_stuck: bool,
    /// How many bytes the stream has for this node from that, and for that node from this.
    pub(crate) sent_here: u64,
    pub(crate) sent_there: u64,
}

/// Every version of the wire format has `stream`, `node` and `end` alike.
#[derive(Debug, Serialize, Deserialize)]
struct Beat {
    stream: String,
    node: Node,
    #[serde(default)]
    life: u64,
    #[serde(default)]
    sent: Vec<u64>,
    #[serde(default)]
    interrupted: bool,
    #[serde(default)]
    stuck: bool,
    /// Why the run is over.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    end: Option<String>,
}

impl Pulse {
    pub(crate) async fn start(settings: Settings) -> Result<Arc<Pulse>> {
        let fault = Arc::default();
        let client = settings.broker.connect(&settings, &fault).await?;
        let (peers, node) = (Mutex::new(vec![Peer::default(); settings.seat.count.into()]), settings.seat.node);
        let (stream, life, is_interrupted, is_stuck) = Default::default();
        let pulse = Arc::new(Pulse { settings, client, stream, peers, fault, life, is_interrupted, is_stuck });
        if pulse.ask(node).await.is_some() {
            return Err(pulse.taken());
        }
        let listen = async |subject| pulse.client.subscribe(subject).await.map_err(|error| pulse.blame_broker(error));
        let (mut beats, mut calls) = (listen(pulse.subject("pulse")).await?, listen(pulse.call_subject(node)).await?);
        let own = pulse.clone();
        tokio::spawn(async move {
            while let Some(beat) = beats.next().await {
                own.hear(&beat.payload);
            }
        });
        let own = pulse.clone();
        tokio::spawn(async move {
            while let Some(call) = calls.next().await {
                let Some(reply) = call.reply else { continue };
                _ = own.client.publish(reply, own.stream.get().cloned().unwrap_or_default().into()).await;
            }
        });
        Ok(pulse)
    }

    /// From now on the node beats, and misses those that do not.
    pub(crate) fn join(self: &Arc<Pulse>, stream: &str) {
        if self.stream.set(stream.into()).is_ok() {
            tokio::spawn(self.clone().beat());
        }
    }

    pub(crate) fn begin_life(&self, claim: u64) {
        self.life.store(claim, Relaxed);
    }

    pub(crate) fn taken(&self) -> Diagnostic {
        let message = format!("{} of the run `{}` is running already", self.settings.seat.node, self.settings.run_id);
        Diagnostic::error(TAKEN, message)
            .hint("give each node a number of its own, and each run on one broker a --run-id of its own")
    }

    /// Stops this process, as a later one has become its node.
    pub(crate) fn give_way(&self) -> Diagnostic {
        let message = format!("{} has been started again, so this process leaves the run", self.settings.seat.node);
        self.fail(Diagnostic::error(TAKEN, message))
    }

    /// Gives the first fault, which is the one that counts.
    pub(crate) fn fail(&self, fault: Diagnostic) -> Diagnostic {
        self.fault.get_or_init(|| fault).clone()
    }

    /// The stream that a node has joined, which is empty if it has joined none. `None` if the node is not there.
    pub(crate) async fn ask(&self, node: Node) -> Option<String> {
        let answer = self.client.send_request(self.call_subject(node), Request::new().timeout(Some(ANSWER))).await;
        answer.ok().map(|answer| String::from_utf8_lossy(&answer.payload).into())
    }

    /// Tells the others that the run is over, as far as the broker can be reached.
    pub(crate) async fn end(&self, stream: &str, reason: &str) {
        let (stream, node) = (stream.into(), self.settings.seat.node);
        self.publish(&Beat {
            stream,
            node,
            life: self.life.load(Relaxed),
            sent: Vec::new(),
            interrupted: false,
            stuck: false,
            end: Some(reason.into()),
        })
        .await;
        _ = tokio::time::timeout(ANSWER, self.client.flush()).await;
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        self.fault.get().cloned().map_or(Ok(()), Err)
    }

    #[inline]
    pub(crate) fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Relaxed) || (self.settings.is_interrupted)()
    }

    /// What was on its way may be lost whenever this grows.
    pub(crate) fn connects(&self) -> u64 {
        self.client.statistics().connects.load(Relaxed)
    }

    pub(crate) fn peers(&self) -> MutexGuard<'_, Vec<Peer>> {
        lock(&self.peers)
    }

    pub(crate) fn subject(&self, rest: &str) -> String {
        format!("conatus.{}.{rest}", self.settings.run_id)
    }

    pub(crate) fn blame_broker(&self, error: impl ToString) -> Diagnostic {
        Diagnostic::error("broker", format!("{} has failed: {}", self.settings.broker, printable(&error.to_string())))
    }

    pub(crate) fn out_of_reach(&self, time: Duration) -> Diagnostic {
        let (broker, time) = (&self.settings.broker, time.as_secs_f64());
        Diagnostic::error(OUT_OF_REACH, format!("{broker} has been out of reach for more than {time} s"))
    }

    pub(crate) fn missing(&self, nodes: &[Node], has_joined: bool) -> Diagnostic {
        let names = names(nodes);
        let (have, time) = (if nodes.len() == 1 { "has" } else { "have" }, self.settings.timeout.as_secs_f64());
        let message = match has_joined {
            _ if self.is_interrupted() => format!("the run was interrupted while it waited for {names}"),
            true => format!("{names} {have} been away for more than {time} s"),
            false => format!("{names} {have} not joined the run `{}` within {time} s", self.settings.run_id),
        };
        let error = Diagnostic::error("node-away", message)
            .hint("every node needs the same broker and --run-id; --node-timeout sets how long the others wait");
        if has_joined { error } else { error.hint("if this node was started again, the run may have ended already") }
    }

    fn call_subject(&self, node: Node) -> String {
        self.subject(&format!("node.{}", node.0))
    }

    async fn beat(self: Arc<Pulse>) {
        let interval = BEAT * u32::from(self.settings.seat.count.div_ceil(8));
        loop {
            let sent = self.peers().iter().map(|peer| peer.sent_there).collect();
            let (stream, node) = (self.stream.get().cloned().unwrap_or_default(), self.settings.seat.node);
            let (interrupted, stuck) = (self.is_interrupted(), self.is_stuck.load(Relaxed));
            self.publish(&Beat { stream, node, life: self.life.load(Relaxed), sent, interrupted, stuck, end: None })
                .await;
            let start = Instant::now();
            tokio::time::sleep(interval).await;
            // If this process has been held up itself, that is no fault of the others.
            if let Some(fault) = self.count_silence(start.elapsed().min(interval * 2), interval) {
                self.fail(fault);
            }
        }
    }

    async fn publish(&self, beat: &Beat) {
        if self.client.connection_state() == State::Connected {
            _ = self.client.publish(self.subject("pulse"), serde_json::to_vec(beat).unwrap_or_default().into()).await;
        }
    }

    fn count_silence(&self, time: Duration, interval: Duration) -> Option<Diagnostic> {
        let (Settings { seat, timeout, .. }, mut peers) = (&self.settings, self.peers());
        // A beat or two may be late.
        let patience = if self.is_interrupted() { ANSWER.min(*timeout) } else { *timeout }.saturating_add(interval * 2);
        let has_broker = peers[seat.node.index()].silence.is_zero();
        for (node, peer) in seat.all().zip(peers.iter_mut()) {
            peer.silence = if has_broker || node == seat.node { peer.silence + time } else { peer.silence };
        }
        if peers[seat.node.index()].silence > patience {
            return Some(self.out_of_reach(patience.saturating_sub(interval * 2)));
        }
        let have_joined = |nodes: &[Node]| nodes.iter().any(|node| peers[node.index()].has_been_heard);
        let away: Vec<_> = seat.others().filter(|node| peers[node.index()].silence > patience).collect();
        if !away.is_empty() {
            return Some(self.missing(&away, have_joined(&away)));
        }
        let threshold = NOTICEABLE + interval * 2;
        let has_crossed = |node: &Node| (threshold..threshold + time).contains(&peers[node.index()].silence);
        let late: Vec<_> = seat.others().filter(has_crossed).collect();
        if has_crossed(&seat.node) {
            self.settings.announce_wait(format_args!("{} to come back", self.settings.broker));
        } else if has_broker && !late.is_empty() {
            let deed = if have_joined(&late) { "come back" } else { "join" };
            self.settings.announce_wait(format_args!("{} to {deed}", names(&late)));
        }
        None
    }

    fn hear(&self, payload: &[u8]) {
        let own = self.settings.seat.node;
        let Ok(Beat { stream, node, life, sent, interrupted, stuck, end }) = serde_json::from_slice(payload) else {
            let message = format!("malformed traffic on `{}`: a beat that cannot be read", self.subject("pulse"));
            self.fail(Diagnostic::error("malformed-traffic", message));
            return;
        };
        let is_of_this_run = self.stream.get().map(|joined| *joined == stream);
        match end {
            Some(reason) if is_of_this_run != Some(false) && node != own => {
                let message = format!("{node} has ended the run: {}", printable(&reason));
                self.fail(Diagnostic::error("run-ended", message));
            }
            None if is_of_this_run == Some(true) && node == own && (1..life).contains(&self.life.load(Relaxed)) => {
                self.give_way();
            }
            None if is_of_this_run == Some(true) => {
                self.is_interrupted.fetch_or(interrupted, Relaxed);
                if let Some(peer) = self.peers().get_mut(node.index()) {
                    let sent_here = sent.get(own.index()).copied().unwrap_or_default();
                    *peer = Peer { silence: Duration::ZERO, has_been_heard: true, is_stuck: stuck, sent_here, ..*peer };
                }
            }
            _ => {}
        }
    }
}

fn names(nodes: &[Node]) -> String {
    nodes.iter().map(Node::to_string).collect::<Vec<_>>().join(", ")
}
