//! Which process is a node. One that was only frozen or cut off may come back after another has taken its place.

use std::time::Instant;

use bytes::Bytes;
use conatus_source::Diagnostic;
use sha2::{Digest, Sha256};

use crate::pulse::ANSWER;
use crate::stream::{GLANCE, Stream};
use crate::{DIVERGED, Result};

/// The process that has stored the latest claim is the node.
pub(crate) struct Claim {
    subject: String,
    token: Bytes,
    pub(crate) has_predecessor: bool,
}

impl Claim {
    /// `past` is what this node alone has started from. It must be that of any earlier process.
    pub(crate) async fn stake(stream: &Stream, past: &str) -> Result<Claim> {
        let node = stream.pulse.settings.seat.node;
        let (subject, digest) =
            (stream.subject(format_args!("claim.{}", node.0)), format!("{:x}", Sha256::digest(past)));
        let earlier = stream.last(&subject).await?;
        if earlier.as_ref().is_some_and(|earlier| !earlier.starts_with(digest.as_bytes())) {
            let message = format!("{node} cannot catch up, as its saved beliefs have changed since the run began");
            return Err(Diagnostic::error(DIVERGED, message).hint("put them back, or start anew with another --run-id"));
        }
        let token = Bytes::from(format!("{digest} {}", stream.pulse.client.new_inbox()));
        stream.pulse.begin_life(stream.append(&subject, token.clone()).await?);
        Ok(Claim { subject, token, has_predecessor: earlier.is_some() })
    }

    /// Beats tell of a successor too, but may be late, and stop when the run has ended.
    pub(crate) async fn verify(&self, stream: &Stream) -> Result<()> {
        let start = Instant::now();
        self.compare(stream).await?;
        // The answer may have lain here while this process was frozen. A successor waits for longer than this.
        if start.elapsed() > ANSWER / 4 { self.compare(stream).await } else { Ok(()) }
    }

    async fn compare(&self, stream: &Stream) -> Result<()> {
        match stream.last(&self.subject).await? {
            Some(token) if token == self.token => Ok(()),
            Some(_) => Err(stream.pulse.give_way()),
            None => {
                // The node that has removed the stream has said why, which is worth waiting to hear.
                tokio::time::sleep(4 * GLANCE).await;
                Err(stream.pulse.fail(
                    stream.pulse.blame_broker(
                        "it no longer has the stream of the run, which may have ended without this process",
                    ),
                ))
            }
        }
    }
}
