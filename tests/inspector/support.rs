//! A running inspector, and as much of an HTTP client as the tests need.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

/// It counts for ever, one step in each round.
pub const COUNTER: (&str, &str) = (
    "counter.2apl",
    "BeliefUpdates:
       { count(N) } Step() { not count(N), count(N + 1) }
     Beliefs:
       count(0).
       large :- count(N), N >= 5.
     PG-rules:
       <- count(N) | { print(N);
                       Step() }",
);

pub struct Inspector {
    pub child: Child,
    pub port: u16,
    /// It runs here, and keeps its temporary files here.
    pub folder: TempDir,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Inspector {
    /// The arguments are split as a shell would.
    pub fn start(files: &[(&str, &str)], arguments: &str) -> Inspector {
        Inspector::in_folder(folder(files), arguments)
    }

    pub fn bombs(flags: &str) -> Inspector {
        let (folder, example) = (folder(&[]), Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/bomb-disposal"));
        for entry in fs::read_dir(example).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
            fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
        Inspector::in_folder(folder, &format!("bombs.mas {flags}"))
    }

    fn in_folder(folder: TempDir, arguments: &str) -> Inspector {
        let mut child = conatus(&folder, &format!("inspect {arguments}")).stdout(Stdio::piped()).spawn().unwrap();
        let mut address = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let port = address.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.strip_suffix("/\n")?.parse().ok());
        Inspector { child, port: port.expect("the inspector should print its address"), folder }
    }

    pub fn get(&self, path: &str) -> Reply {
        call(self.port, "GET", path, "")
    }

    #[track_caller]
    pub fn ask(&self, name: &str, fields: Value) -> Value {
        let reply = call(self.port, "POST", &format!("/api/{name}"), &fields.to_string());
        assert_eq!(reply.status, 200, "{name}: {}", reply.body);
        serde_json::from_str(&reply.body).unwrap()
    }

    #[track_caller]
    pub fn refusal(&self, name: &str, fields: Value) -> String {
        let reply = call(self.port, "POST", &format!("/api/{name}"), &fields.to_string());
        assert_eq!(reply.status, 422, "{name}: {}", reply.body);
        reply.body
    }

    /// The view, once the run has come to rest.
    pub fn view(&self, focus: Value) -> Value {
        eventually("the run to pause", || {
            Some(self.ask("view", focus.clone()))
                .filter(|it| it["status"]["running"] == false && it["scene"].is_object())
        })
    }

    pub fn status(&self) -> Value {
        self.view(json!({}))["status"].take()
    }

    pub fn scene(&self, instance: &str) -> Value {
        self.view(json!({ "instance": instance }))["scene"].take()
    }

    /// Gives a command, and the status when it has been carried out.
    pub fn obey(&self, name: &str, fields: Value) -> Value {
        self.ask(name, fields);
        self.status()
    }

    pub fn jump(&self, round: u64) -> Value {
        self.obey("jump", json!({ "round": round }))
    }
}

impl Drop for Inspector {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

pub fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

pub fn conatus(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_conatus"));
    command.args(shlex::split(arguments).unwrap()).current_dir(folder).env("TMPDIR", folder.path());
    command.stdin(Stdio::null()).stderr(Stdio::piped());
    command
}

pub fn call(port: u16, method: &str, path: &str, body: &str) -> Reply {
    let headers = format!("Host: 127.0.0.1:{port}\r\nContent-Type: application/json\r\nContent-Length: {}", body.len());
    exchange(port, &format!("{method} {path} HTTP/1.1\r\n{headers}\r\n\r\n{body}"))
}

pub fn exchange(port: u16, request: &str) -> Reply {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    stream.write_all(request.as_bytes()).unwrap();
    let (mut reader, mut head, mut body) = (BufReader::new(stream), String::new(), String::new());
    while !head.ends_with("\r\n\r\n") {
        assert!(reader.read_line(&mut head).unwrap() > 0, "the reply ends within its head: {head}");
    }
    let length = head.to_lowercase().lines().find_map(|line| line.strip_prefix("content-length:")?.trim().parse().ok());
    reader.take(length.unwrap()).read_to_string(&mut body).unwrap();
    Reply { status: head[9..12].parse().unwrap(), head, body }
}

/// The deadline only turns a hang into a failure.
#[track_caller]
pub fn eventually<T>(awaited: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "waited in vain for {awaited}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "`{part}` is missing from:\n{text}");
}
