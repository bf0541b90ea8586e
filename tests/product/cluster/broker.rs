//! A real `nats-server` on loopback, and just enough of a client to look into it and to send it rubbish.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

use serde_json::Value;

use crate::support::Folder;

pub struct Broker {
    server: Option<Child>,
    folder: Folder,
    pub port: i32,
}

/// Polls until there is a value. The bound only keeps a broken test from hanging.
#[track_caller]
pub fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = attempt() {
            return value;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "it never happens");
        thread::sleep(Duration::from_millis(5));
    }
}

impl Broker {
    pub fn start() -> Broker {
        Broker::with("jetstream { store_dir: store }")
    }

    pub fn with(configuration: &str) -> Broker {
        let mut broker = Broker { server: None, folder: Folder::with(&[("nats.conf", configuration)]), port: -1 };
        broker.revive();
        broker
    }

    /// The servers of one NATS cluster. They may not have chosen their leader yet.
    pub fn three() -> [Broker; 3] {
        let ports = [(); 3].map(|()| TcpListener::bind("127.0.0.1:0").unwrap()).map(|it| it.local_addr().unwrap());
        let routes = ports.map(|address| format!("\"nats://{address}\"")).join(", ");
        ports.map(|address| {
            let cluster = format!("cluster {{ name: c, listen: \"{address}\", routes: [{routes}] }}");
            Broker::with(&format!("server_name: s{}, jetstream {{ store_dir: store }}, {cluster}", address.port()))
        })
    }

    pub fn url(&self) -> String {
        format!("nats://127.0.0.1:{}", self.port)
    }

    pub fn kill(&mut self) {
        if let Some(mut server) = self.server.take() {
            server.kill().unwrap();
            server.wait().unwrap();
        }
    }

    pub fn lose_the_store(&self) {
        fs::remove_dir_all(self.folder.path("store")).unwrap();
    }

    /// On the same port, which some client may hold for a moment.
    pub fn revive(&mut self) {
        self.port = eventually(|| {
            if self.server.as_mut().is_none_or(|server| server.try_wait().unwrap().is_some()) {
                self.server = Some(self.spawn());
            }
            let log = self.folder.read("log");
            let (_, rest) = log.split_once("client connections on 127.0.0.1:").filter(|_| log.contains("is ready"))?;
            rest.lines().next()?.parse().ok()
        });
    }

    fn spawn(&self) -> Child {
        let start = |program| {
            Command::new(program)
                .args(["-c", "nats.conf", "-a", "127.0.0.1", "-p", &self.port.to_string()])
                .current_dir(self.folder.path(""))
                .stdin(Stdio::null())
                .stderr(fs::File::create(self.folder.path("log")).unwrap())
                .spawn()
        };
        // Debian puts it where only root looks.
        start("nats-server").or_else(|_| start("/usr/sbin/nats-server")).expect("these tests need nats-server")
    }

    /// Gives the connection, on which any reply comes.
    pub fn publish(&self, subject: &str, payload: &[u8]) -> TcpStream {
        let mut socket = TcpStream::connect(("127.0.0.1", self.port as u16)).unwrap();
        socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        let head = format!("CONNECT {{\"verbose\":false}}\r\nSUB reply 1\r\nPUB {subject} reply {}\r\n", payload.len());
        socket.write_all(&[head.as_bytes(), payload, b"\r\n"].concat()).unwrap();
        socket
    }

    pub fn request(&self, subject: &str, payload: &[u8]) -> Value {
        let mut reader = BufReader::new(self.publish(subject, payload));
        let line = (&mut reader).lines().map(Result::unwrap).find(|line| line.starts_with("MSG")).unwrap();
        let length = line.rsplit(' ').next().unwrap().parse().unwrap();
        serde_json::from_reader(reader.take(length)).unwrap()
    }

    pub fn streams(&self) -> Vec<Value> {
        self.request("$JS.API.STREAM.LIST", b"")["streams"].as_array().cloned().unwrap_or_default()
    }

    /// Returns once the one run has stored so many messages, with what its subjects start with.
    pub fn await_messages(&self, count: u64) -> String {
        let stream = eventually(|| self.streams().pop().filter(|it| it["state"]["messages"].as_u64() >= Some(count)));
        stream["config"]["subjects"][0].as_str().unwrap().trim_end_matches('>').into()
    }
}

impl Drop for Broker {
    fn drop(&mut self) {
        self.kill();
        if thread::panicking() {
            eprintln!("{}", self.folder.read("log"));
        }
    }
}
