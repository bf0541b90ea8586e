//! The flags that make a run one node of several.

use std::time::Duration;

use clap::Args;
use conatus_cluster::{Broker, Settings};
use conatus_mas::{Node, Seat};

use crate::cli::processes::seconds;
use crate::cli::{console, signals};

/// Each hears every other, so far fewer are of any use.
const MOST_NODES: u16 = 1024;
const LONGEST_RUN_ID: usize = 64;
const TIMEOUT: Duration = Duration::from_secs(30);
/// Enough for a broker that is starting, while a wrong address is still told soon.
const FIRST_CONTACT: Duration = Duration::from_secs(5);

#[derive(Args)]
#[command(next_help_heading = "Several machines")]
pub(in crate::cli) struct Cluster {
    /// The NATS server, with JetStream, at which the nodes meet; secrets go in the URL, or in NATS_USER,
    /// NATS_PASSWORD, NATS_TOKEN, NATS_CREDS or NATS_NKEY, and the files for tls:// in NATS_CA, NATS_CERT and NATS_KEY
    #[arg(long, value_name = "URL", requires = "node")]
    nats: Option<String>,
    /// Run the share of the agents that falls to node I of N
    #[arg(long, value_name = "I/N", requires = "nats", value_parser = seat)]
    node: Option<Seat>,
    /// A name that keeps this run apart from others on the server
    #[arg(long, value_name = "NAME", default_value = "default", requires = "nats", value_parser = run_id)]
    run_id: String,
    /// How long a node or the server may stay away before the run ends [default: 30, and 5 for a server that has yet
    /// to answer]
    #[arg(long, value_name = "SECONDS", requires = "nats", value_parser = seconds)]
    node_timeout: Option<Duration>,
}

impl Cluster {
    /// The URL is read here and not with the other flags, whose errors would show its secrets.
    pub(in crate::cli) fn settings(&self) -> anyhow::Result<Option<Settings>> {
        let Some((url, seat)) = self.nats.as_ref().zip(self.node) else { return Ok(None) };
        let broker = Broker::new(url, |name| std::env::var(name).ok());
        let broker = broker.map_err(|advice| anyhow::anyhow!("cannot use --nats: {advice}"))?;
        Ok(Some(Settings {
            broker,
            run_id: self.run_id.clone(),
            seat,
            timeout: self.node_timeout.unwrap_or(TIMEOUT),
            first_contact: self.node_timeout.unwrap_or(FIRST_CONTACT),
            is_interrupted: signals::is_interrupted,
            remark: console::remark,
        }))
    }
}

fn seat(text: &str) -> Result<Seat, String> {
    let number = |text: &str| text.trim().parse::<u16>().ok();
    let seat = text.split_once('/').and_then(|(node, count)| Some((Node::new(number(node)?)?, number(count)?)));
    match seat {
        Some((node, count)) if node.0.get() <= count && count <= MOST_NODES => Ok(Seat { node, count }),
        _ => Err(format!("write I/N, as in `2/3`, with I from 1 to N and N at most {MOST_NODES}")),
    }
}

fn run_id(text: &str) -> Result<String, String> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'));
    match is_plain && (1..=LONGEST_RUN_ID).contains(&text.len()) {
        true => Ok(text.into()),
        false => Err(format!("write up to {LONGEST_RUN_ID} letters, digits, `-` and `_`")),
    }
}

impl std::fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Cluster").field("node", &self.node).finish_non_exhaustive()
    }
}
