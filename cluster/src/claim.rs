//! Which process is a node. One that was only frozen or cut off may come back after another has taken its place.

use bytes::Bytes;

use crate::Result;
use crate::stream::{GLANCE, Stream};

/// The process that has stored the latest claim is the node.
pub(crate) struct Claim {
    subject: String,
    token: Bytes,
}

impl Claim {
    pub(crate) async fn stake(stream: &Stream) -> Result<Claim> {
        let subject = stream.subject(format_args!("claim.{}", stream.pulse.settings.seat.node.0));
        let token = Bytes::from(stream.pulse.client.new_inbox());
        stream.pulse.begin_life(stream.append(&subject, token.clone()).await?);
        Ok(Claim { subject, token })
    }

    /// Beats tell of a successor too, but may be late, and stop when the run has ended.
    pub(crate) async fn verify(&self, stream: &Stream) -> Result<()> {
        match stream.last(&self.subject).await? {
            Some(token) if token == self.token => Ok(()),
            Some(_) => Err(stream.pulse.give_way()),
            None => {
                // The node that has removed the stream has said why, which is worth waiting to hear.
                tokio::time::sleep(4 * GLANCE).await;
                Err(stream.pulse.fail(stream.pulse.blame_broker("it no longer has the stream of the run")))
            }
        }
    }
}
