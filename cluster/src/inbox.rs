//! Reading what the stream has for this node, each message once and in order, whatever becomes of the connection.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use async_nats::jetstream::Message;
use async_nats::jetstream::consumer::pull;
use conatus_mas::{Node, malformed};
use conatus_source::Diagnostic;
use futures_util::StreamExt;

use crate::Result;
use crate::channel::Receiver;
use crate::stream::{GLANCE, Stream};

/// A reader that brings nothing for so long, though more has been sent, is replaced.
const STALL: Duration = Duration::from_secs(2);

pub(crate) struct Inbox {
    /// By node.
    pub(crate) channels: Vec<Receiver>,
    /// That of the latest message in the stream.
    sequence: u64,
    reader: Option<Reader>,
}

/// A consumer in the broker. It holds nothing that matters, so at any doubt a new one takes its place.
struct Reader {
    messages: pull::Stream,
    delivered: u64,
    /// How often the client had connected when it was made.
    connects: u64,
}

impl Inbox {
    pub(crate) fn new(channels: Vec<Receiver>) -> Inbox {
        Inbox { channels, sequence: 0, reader: None }
    }

    pub(crate) async fn receive(&mut self, stream: &Stream, from: Node) -> Result<Vec<u8>> {
        let (pulse, mut overdue, mut stalls) = (&stream.pulse, None::<Instant>, 1);
        let (mut latest, patience) = (Instant::now(), pulse.settings.timeout.saturating_add(2 * STALL));
        loop {
            if let Some(frame) = self.channels[from.index()].next_frame() {
                return Ok(frame);
            }
            pulse.check()?;
            if self.read_one(stream).await? {
                pulse.is_stuck.store(false, Relaxed);
                (latest, overdue, stalls) = (Instant::now(), None, 1);
            } else if pulse.peers()[from.index()].sent_here > self.channels[from.index()].length() {
                let waited = overdue.get_or_insert_with(Instant::now).elapsed();
                if waited > patience {
                    return Err(pulse.blame_broker(format!("it has lost what {from} has sent")));
                } else if waited > stalls * STALL {
                    (self.reader, stalls) = (None, stalls * 2);
                }
            } else if latest.elapsed() > patience {
                pulse.is_stuck.store(true, Relaxed);
                if pulse.peers().iter().all(|peer| peer.is_stuck) {
                    return Err(Diagnostic::error(
                        "malformed-traffic",
                        "malformed traffic has left all nodes waiting for each other",
                    ));
                }
            }
        }
    }

    /// Lets go of the consumer, which takes the runtime.
    pub(crate) fn close(&mut self) {
        self.reader = None;
    }

    /// Says whether a message has come.
    async fn read_one(&mut self, stream: &Stream) -> Result<bool> {
        let connects = stream.pulse.connects();
        let reader = match &mut self.reader {
            Some(reader) if reader.connects == connects => reader,
            reader => {
                let messages = stream.read(stream.pulse.settings.seat.node, self.sequence + 1).await?;
                reader.insert(Reader { messages, delivered: 0, connects })
            }
        };
        let Ok(message) = tokio::time::timeout(GLANCE, reader.messages.next()).await else { return Ok(false) };
        reader.delivered += 1;
        let numbers = |message: &Message| message.info().ok().map(|it| (it.consumer_sequence, it.stream_sequence));
        match message.and_then(|message| message.ok()).and_then(|message| Some((numbers(&message)?, message))) {
            Some(((delivered, sequence), message)) if delivered == reader.delivered => {
                self.sequence = sequence;
                self.accept(&message).map(|()| true)
            }
            _ => {
                self.reader = None;
                tokio::time::sleep(GLANCE).await;
                Ok(false)
            }
        }
    }

    fn accept(&mut self, message: &Message) -> Result<()> {
        let from = message.subject.rsplit('.').next().and_then(|number| Node::new(number.parse().ok()?));
        let Some((from, channel)) = from.and_then(|from| Some((from, self.channels.get_mut(from.index())?))) else {
            return Err(Diagnostic::error("malformed-traffic", "malformed traffic: a message from no node of the run"));
        };
        channel.accept(&message.payload).map_err(|what| malformed(from, what))
    }
}
