//! The stream of a run. Whatever is asked of it is tried until the time-out, since the broker may be starting again.

use std::fmt::Display;
use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use async_nats::connection::State;
use async_nats::jetstream::consumer::{AckPolicy, DeliverPolicy, pull};
use async_nats::jetstream::context::{
    ContextBuilder, CreateStreamErrorKind, GetStreamByNameErrorKind, GetStreamErrorKind,
};
use async_nats::jetstream::stream::{Config, LastRawMessageErrorKind};
use async_nats::jetstream::{self, Context, ErrorCode};
use bytes::Bytes;
use conatus_mas::Node;

use crate::Result;
use crate::pulse::Pulse;

/// How often a node that waits looks whether there is still any point.
pub(crate) const GLANCE: Duration = Duration::from_millis(50);
/// A broker that is only busy must not be asked again and again, so this doubles each time.
const PATIENCE: Duration = Duration::from_secs(8);
const SECOND: Duration = Duration::from_secs(1);
/// A pull of so many of the longest pieces stays below the 64 MiB at which a broker drops a client as slow.
const PULLED: usize = 128;
const LONGEST_PIECE: usize = 256 << 10;

#[derive(Clone)]
pub(crate) struct Stream {
    pub(crate) pulse: Arc<Pulse>,
    pub(crate) name: String,
    context: Context,
    /// What all its subjects start with.
    prefix: String,
}

impl Stream {
    /// No two runs have the same `token`, so what is late for one can never harm the next.
    fn new(pulse: &Arc<Pulse>, token: &str) -> Stream {
        let context = ContextBuilder::new().timeout(600 * SECOND).build(pulse.client.clone());
        let name = format!("conatus_{}_{token}", pulse.settings.run_id);
        Stream { pulse: pulse.clone(), name, context, prefix: pulse.subject(&format!("log.{token}")) }
    }

    pub(crate) async fn find(pulse: &Arc<Pulse>) -> Result<Option<Stream>> {
        let probe = Stream::new(pulse, "");
        let found = probe.persist(async || match probe.context.stream_by_subject(pulse.subject("log.>")).await {
            Err(error) if error.kind() == GetStreamByNameErrorKind::NotFound => Ok(None),
            outcome => outcome.map(Some),
        });
        let Some(name) = found.await? else { return Ok(None) };
        let token = name.strip_prefix(&probe.name).filter(|it| it.chars().all(|it| it.is_ascii_alphanumeric()));
        let foreign = || pulse.blame_broker(format!("its stream `{name}` has taken the subjects of this run"));
        Ok(Some(Stream::new(pulse, token.ok_or_else(foreign)?)))
    }

    pub(crate) async fn create(pulse: &Arc<Pulse>) -> Result<Stream> {
        let inbox = pulse.client.new_inbox();
        let stream = Stream::new(pulse, inbox.rsplit('.').next().unwrap_or_default());
        // The broker lets only one stream have a subject, so of two first nodes that start together, one fails.
        let subjects = vec![stream.subject(">"), pulse.subject("lock")];
        let config = Config { name: stream.name.clone(), subjects, ..Config::default() };
        let is_taken = |it: &jetstream::Error| it.error_code() == ErrorCode::STREAM_SUBJECT_OVERLAP;
        let made = stream.persist(async || match stream.context.create_stream(&config).await {
            Err(error) if matches!(error.kind(), CreateStreamErrorKind::JetStream(it) if is_taken(&it)) => Ok(false),
            outcome => outcome.map(|_| true),
        });
        if made.await? { Ok(stream) } else { Err(pulse.taken()) }
    }

    /// One attempt, which a fault does not prevent.
    pub(crate) async fn delete(&self) {
        _ = tokio::time::timeout(2 * SECOND, self.context.delete_stream(&self.name)).await;
    }

    /// How many messages it has, unless it has gone.
    pub(crate) async fn length(&self) -> Result<Option<u64>> {
        self.persist(async || match self.context.get_stream(&self.name).await {
            Err(error) if matches!(error.kind(), GetStreamErrorKind::JetStream(it) if is_gone(&it)) => Ok(None),
            outcome => outcome.map(|stream| Some(stream.cached_info().state.messages)),
        })
        .await
    }

    pub(crate) fn longest_message(&self) -> usize {
        self.pulse.client.max_payload().min(LONGEST_PIECE)
    }

    pub(crate) fn subject(&self, rest: impl Display) -> String {
        format!("{}.{rest}", self.prefix)
    }

    pub(crate) fn channel(&self, from: impl Display, to: impl Display) -> String {
        self.subject(format_args!("to.{to}.from.{from}"))
    }

    /// Gives its sequence number once it is stored, which it may be more than once.
    pub(crate) async fn append(&self, subject: &str, payload: Bytes) -> Result<u64> {
        self.persist(async || self.context.publish(subject.to_owned(), payload.clone()).await?.await)
            .await
            .map(|it| it.sequence)
    }

    /// `None` also if the stream has gone.
    pub(crate) async fn last(&self, subject: &str) -> Result<Option<Bytes>> {
        self.message(async |stream| stream.get_last_raw_message_by_subject(subject).await).await
    }

    pub(crate) async fn at(&self, sequence: u64) -> Result<Option<Bytes>> {
        self.message(async |stream| stream.get_raw_message(sequence).await).await
    }

    /// The messages for a node, from this sequence number on.
    pub(crate) async fn read(&self, node: Node, start_sequence: u64) -> Result<pull::Stream> {
        let config = pull::Config {
            filter_subject: self.channel("*", node.0),
            deliver_policy: DeliverPolicy::ByStartSequence { start_sequence },
            ack_policy: AckPolicy::None,
            memory_storage: true,
            inactive_threshold: 60 * SECOND,
            ..pull::Config::default()
        };
        self.persist(async || -> std::result::Result<_, async_nats::Error> {
            let consumer = self.context.create_consumer_on_stream(config.clone(), &self.name).await?;
            Ok(consumer.stream().max_messages_per_batch(PULLED).messages().await?)
        })
        .await
    }

    async fn message(
        &self,
        get: impl AsyncFn(
            jetstream::stream::Stream<()>,
        )
            -> std::result::Result<jetstream::message::StreamMessage, jetstream::stream::LastRawMessageError>,
    ) -> Result<Option<Bytes>> {
        self.persist(async || -> std::result::Result<_, async_nats::Error> {
            match get(self.context.get_stream_no_info(&self.name).await?).await {
                Ok(message) => Ok(Some(message.payload)),
                Err(error) => match error.kind() {
                    LastRawMessageErrorKind::NoMessageFound => Ok(None),
                    LastRawMessageErrorKind::JetStream(cause) if is_gone(&cause) => Ok(None),
                    _ => Err(error.into()),
                },
            }
        })
        .await
    }

    async fn persist<T, E: Display>(&self, attempt: impl AsyncFn() -> std::result::Result<T, E>) -> Result<T> {
        let (start, mut patience, mut failure) = (Instant::now(), PATIENCE, String::from("it does not answer"));
        let (mut pending, mut asked) = (pin!(attempt()), (start, self.pulse.connects()));
        loop {
            self.pulse.check()?;
            let is_spent = match tokio::time::timeout(GLANCE, &mut pending).await {
                Ok(Ok(value)) => return Ok(value),
                Ok(Err(error)) => {
                    failure = error.to_string();
                    tokio::time::sleep(GLANCE).await;
                    true
                }
                Err(_) if asked.0.elapsed() > patience => {
                    patience *= 2;
                    true
                }
                Err(_) => asked.1 != self.pulse.connects(),
            };
            if is_spent {
                pending.set(attempt());
                asked = (Instant::now(), self.pulse.connects());
            }
            let allowed = if self.pulse.is_interrupted() { SECOND } else { self.pulse.settings.timeout };
            if start.elapsed() > allowed.saturating_add(SECOND) {
                self.pulse.check()?;
                if self.pulse.client.connection_state() != State::Connected {
                    return Err(self.pulse.out_of_reach(allowed));
                }
                let hint = "it must keep its JetStream folder when it starts again, and have room there and in the account's limits";
                return Err(self.pulse.blame_broker(failure).hint(hint));
            }
        }
    }
}

fn is_gone(error: &jetstream::Error) -> bool {
    error.error_code() == ErrorCode::STREAM_NOT_FOUND
}
