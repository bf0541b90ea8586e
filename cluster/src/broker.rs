//! Where the broker is, and how to be let in. No secret leaves this file but for the broker.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};
use std::{fmt, mem};

use async_nats::{Client, ConnectErrorKind, ConnectOptions, Event, ServerAddr, ServerError};
use conatus_source::{Diagnostic, Disk, Files, decode, printable};
use percent_encoding::percent_decode_str;
use url::Url;

use crate::{NOTICEABLE, Result, Settings};

/// The environment variables that are read. They are those of the `nats` command.
const VARIABLES: [&str; 8] =
    ["NATS_USER", "NATS_PASSWORD", "NATS_TOKEN", "NATS_CREDS", "NATS_NKEY", "NATS_CA", "NATS_CERT", "NATS_KEY"];

const RETRY: Duration = Duration::from_millis(100);

pub struct Broker {
    /// Without their credentials.
    servers: Vec<ServerAddr>,
    /// A token, if there is no password.
    user: Option<String>,
    password: Option<String>,
    credentials: Option<PathBuf>,
    seed: Option<PathBuf>,
    authority: Option<PathBuf>,
    /// A certificate and its key.
    identity: Option<(PathBuf, PathBuf)>,
}

impl Broker {
    /// Reads URLs that are separated by commas, and the environment variables. An error never quotes either.
    pub fn new(urls: &str, variable: impl Fn(&str) -> Option<String>) -> std::result::Result<Broker, &'static str> {
        let [user, password, token, credentials, seed, authority, certificate, key] =
            VARIABLES.map(|name| variable(name).filter(|value| !value.is_empty()));
        let urls: Vec<_> = urls.split(',').map(parse).collect::<Option<_>>().ok_or(FORM)?;
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let (user, password) = match urls.iter().position(|url| !url.username().is_empty()) {
            Some(0) => (Some(decoded(urls[0].username())), urls[0].password().map(decoded).or(password)),
            // A comma in a token would make its start look like a host.
            Some(_) => return Err(FORM),
            None if user.is_some() => (user, password),
            None => (token, None),
        };
        let identity = match (certificate, key) {
            (Some(certificate), Some(key)) => Some((certificate.into(), key.into())),
            (None, None) => None,
            _ => return Err("NATS_CERT and NATS_KEY must be set together"),
        };
        let servers = urls.into_iter().map(without_credentials).collect::<Option<_>>().ok_or(FORM)?;
        let [credentials, seed, authority] = [credentials, seed, authority].map(|path| path.map(PathBuf::from));
        Ok(Broker { servers, user, password, credentials, seed, authority, identity })
    }

    /// A later refusal of a subject is put in `fault`, since the request itself only goes unanswered.
    pub(crate) async fn connect(&self, settings: &Settings, fault: &Arc<OnceLock<Diagnostic>>) -> Result<Client> {
        let start = Instant::now();
        // A shorter wait is over soon enough, and is not the one that the note would name.
        let mut is_unannounced = settings.first_contact == settings.timeout;
        loop {
            let name = format!("conatus {} {}", settings.run_id, settings.seat.node);
            let (fault, broker) = (fault.clone(), self.to_string());
            let options = self.options()?.name(name).event_callback(move |event| {
                forbidden(&broker, &event).into_iter().for_each(|error| _ = fault.set(error));
                std::future::ready(())
            });
            let error = match options.connect(self.servers.as_slice()).await {
                Ok(client) => return Ok(client),
                Err(error) => error,
            };
            // The client gives a failed handshake as a failure of input or output.
            let is_tls = error.to_string().to_lowercase().contains("certificate");
            let hint = match if is_tls { ConnectErrorKind::Tls } else { error.kind() } {
                ConnectErrorKind::Io | ConnectErrorKind::TimedOut => {
                    if start.elapsed() < settings.first_contact && !(settings.is_interrupted)() {
                        if start.elapsed() > NOTICEABLE && mem::take(&mut is_unannounced) {
                            settings.announce_wait(self);
                        }
                        tokio::time::sleep(RETRY).await;
                        continue;
                    }
                    "`nats-server --jetstream` starts one"
                }
                ConnectErrorKind::Authentication | ConnectErrorKind::AuthorizationViolation => {
                    "give credentials in the URL, or in NATS_USER and NATS_PASSWORD, NATS_TOKEN, NATS_CREDS or NATS_NKEY"
                }
                ConnectErrorKind::Tls => {
                    "NATS_CA names the authority to trust, and NATS_CERT and NATS_KEY your own files"
                }
                _ => "check the URL",
            };
            return Err(Diagnostic::error("broker", format!("cannot connect to {self}: {error}")).hint(hint));
        }
    }

    fn options(&self) -> Result<ConnectOptions> {
        // What is wrong with a file of secrets is not shown, as it might quote them.
        let unusable = |name| Diagnostic::error("broker", format!("the file that {name} names cannot be read or used"));
        let mut options = ConnectOptions::new()
            .ping_interval(Duration::from_secs(3))
            .reconnect_delay_callback(|attempts| if attempts > 1 { RETRY } else { Duration::ZERO });
        options = match (self.user.clone(), self.password.clone()) {
            (Some(user), Some(password)) => options.user_and_password(user, password),
            (Some(token), None) => options.token(token),
            (None, _) => options,
        };
        if let Some(path) = &self.credentials {
            options = options.credentials(&read(path)).map_err(|_| unusable("NATS_CREDS"))?;
        }
        if let Some(path) = &self.seed {
            let text = read(path);
            let seed = text.lines().find(|line| line.starts_with("SU"));
            options = options.nkey(seed.ok_or_else(|| unusable("NATS_NKEY"))?.into());
        }
        if let Some(path) = self.authority.clone() {
            options = options.add_root_certificates(path).require_tls(true);
        }
        if let Some((certificate, key)) = self.identity.clone() {
            options = options.add_client_certificate(certificate, key).require_tls(true);
        }
        Ok(options)
    }
}

fn forbidden(broker: &str, event: &Event) -> Option<Diagnostic> {
    let Event::ServerError(ServerError::Other(text)) = event else { return None };
    text.starts_with("Permissions Violation").then(|| {
        Diagnostic::error("broker", format!("{broker} has refused: {}", printable(text)))
            .hint("the user needs the subjects `conatus.>`, `$JS.API.>` and `_INBOX.>`")
    })
}

const FORM: &str = "write nats://HOST:PORT or tls://HOST:PORT, with any USER:PASSWORD@ or TOKEN@ percent-encoded";

/// With each line trimmed and ended, as the client needs it. Empty if it cannot be read.
fn read(path: &Path) -> String {
    let text = Disk.read(path, 1 << 20).ok().and_then(|bytes| decode(&bytes).ok()).unwrap_or_default();
    text.lines().flat_map(|line| [line.trim(), "\n"]).collect()
}

fn parse(text: &str) -> Option<Url> {
    let text = text.trim();
    let url = Url::parse(&if text.contains("://") { text.into() } else { format!("nats://{text}") }).ok()?;
    let is_bare = matches!(url.path(), "" | "/") && url.query().is_none() && url.fragment().is_none();
    (is_bare && matches!(url.scheme(), "nats" | "tls") && url.host_str().is_some()).then_some(url)
}

fn without_credentials(mut url: Url) -> Option<ServerAddr> {
    url.set_username("").and(url.set_password(None)).ok()?;
    ServerAddr::from_url(url).ok()
}

impl fmt::Display for Broker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let servers: Vec<_> = self.servers.iter().map(ServerAddr::as_url_str).collect();
        write!(formatter, "the broker at {}", servers.join(","))
    }
}

impl fmt::Debug for Broker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_are_decoded_and_never_shown() {
        let broker = Broker::new("nats://ann:p%40ss@one:1, tls://two", |_| None).unwrap();
        assert_eq!((broker.user.as_deref(), broker.password.as_deref()), (Some("ann"), Some("p@ss")));
        assert_eq!(format!("{broker:?}"), "the broker at nats://one:1,tls://two");
    }

    #[test]
    fn a_url_in_which_a_secret_could_pass_for_a_host_is_refused() {
        for url in ["nats://ann:12/34@host", "nats://to,ken@host", "nats://to#ken@host", "http://host", "", "a:b"] {
            assert!(Broker::new(url, |_| None).is_err(), "{url}");
        }
    }
}
