//! Finding the run to join. The first node starts its stream, with the terms that all must meet.

use std::sync::Arc;
use std::time::{Duration, Instant};

use async_nats::{Request, RequestErrorKind};
use bytes::Bytes;
use conatus_mas::{Node, Seat};
use conatus_source::Diagnostic;
use futures_util::future::join_all;

use crate::pulse::{ANSWER, Pulse};
use crate::stream::Stream;
use crate::{NOTICEABLE, Result, Terms};

const PAUSE: Duration = Duration::from_millis(10);
/// How long a refusal is repeated, for nodes that were started a moment later.
const LINGERING: Duration = Duration::from_secs(2);
/// Far more than the terms of any system take.
const MOST_PIECES: u64 = 1_000;

pub(crate) async fn join(pulse: &Arc<Pulse>, terms: &Terms) -> Result<Stream> {
    require_jetstream(pulse).await?;
    let (start, node) = (Instant::now(), pulse.settings.seat.node);
    let mut is_unannounced = node != Node::FIRST;
    loop {
        let mut refusal = None;
        if let Some(stream) = Stream::find(pulse).await? {
            match read_terms(&stream).await? {
                Some(stored) if stored == *terms => {
                    pulse.join(&stream.name);
                    return Ok(stream);
                }
                Some(stored) if is_attended(&stream, stored.nodes).await => {
                    return Err(refuse(&stream, &stored, terms).await);
                }
                // All nodes of some other run have been killed, and this one takes its place.
                _ if node == Node::FIRST => stream.delete().await,
                stored => refusal = stored.map(|stored| stored.refuse(terms, node)),
            }
        } else if node == Node::FIRST {
            return begin(pulse, terms).await;
        }
        if start.elapsed() > pulse.settings.timeout || pulse.is_interrupted() {
            return Err(match node {
                Node::FIRST => pulse.blame_broker("it does not remove the stream of an earlier run"),
                _ => refusal.unwrap_or_else(|| pulse.missing(&[Node::FIRST], false)),
            });
        }
        if start.elapsed() > NOTICEABLE && std::mem::take(&mut is_unannounced) {
            pulse.settings.announce_wait(format_args!("{} to join", Node::FIRST));
        }
        tokio::time::sleep(PAUSE + start.elapsed().min(LINGERING) / 8).await;
    }
}

async fn require_jetstream(pulse: &Pulse) -> Result<()> {
    // Only a prompt refusal counts. Anything else is for the requests that are tried again.
    let answer = pulse.client.send_request("$JS.API.STREAM.NAMES", Request::new().timeout(Some(ANSWER))).await;
    if answer.is_err_and(|error| error.kind() == RequestErrorKind::NoResponders) {
        let error = Diagnostic::error("broker", format!("{} has no JetStream", pulse.settings.broker));
        return Err(error.hint("start it as `nats-server --jetstream`"));
    }
    Ok(())
}

async fn begin(pulse: &Arc<Pulse>, terms: &Terms) -> Result<Stream> {
    let stream = Stream::create(pulse).await?;
    pulse.join(&stream.name);
    for piece in serde_json::to_vec(terms).unwrap_or_default().chunks(stream.longest_message()) {
        stream.append(&stream.subject("terms"), Bytes::copy_from_slice(piece)).await?;
    }
    Ok(stream)
}

/// They are the first messages. `None` until they are whole.
async fn read_terms(stream: &Stream) -> Result<Option<Terms>> {
    let mut text = Vec::new();
    // Asking for a message of a stream that is still being made crashes nats-server 2.9.10.
    for sequence in 1..=stream.length().await?.unwrap_or_default().min(MOST_PIECES) {
        let Some(piece) = stream.at(sequence).await? else { break };
        if !text.ends_with(&piece) {
            text.extend(piece);
        }
        match serde_json::from_slice(&text) {
            Err(error) if error.is_eof() => {}
            outcome => return Ok(outcome.ok()),
        }
    }
    Ok(None)
}

async fn is_attended(stream: &Stream, count: u16) -> bool {
    let others = Seat { count, ..stream.pulse.settings.seat }.others();
    join_all(others.map(|node| stream.pulse.ask(node))).await.into_iter().flatten().any(|name| name == stream.name)
}

/// A run that waits for this node to join ends too. One that is under way waits for it to be started rightly.
async fn refuse(stream: &Stream, stored: &Terms, terms: &Terms) -> Diagnostic {
    let (pulse, node) = (&stream.pulse, stream.pulse.settings.seat.node);
    let (refusal, start) = (stored.refuse(terms, node), Instant::now());
    if node.0.get() <= stored.nodes && stream.last(&stream.channel(node.0, "*")).await == Ok(None) {
        pulse.end(&stream.name, &refusal.message).await;
        stream.delete().await;
        while stored.nodes.max(terms.nodes) > 2 && start.elapsed() < LINGERING {
            tokio::time::sleep(10 * PAUSE).await;
            pulse.end(&stream.name, &refusal.message).await;
        }
    }
    refusal
}
