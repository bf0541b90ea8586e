//! The listener, the routes, and the loop that shares one thread between commands and rounds.

use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;
use std::{io, thread};

use serde_json::{Value, json};

use super::controller::{Command, Controller};
use super::http::{Request, Response, Status};
use super::{Timeline, guard};

/// Each has a thread. Further ones wait in the listener's queue.
const MOST_CONNECTIONS: usize = 64;
/// How long the loop may go without looking for an interrupt.
const LONGEST_WAIT: Duration = Duration::from_millis(50);

const SCRIPT: &str = "text/javascript; charset=utf-8";
const FILES: &[(&str, &str, &str)] = &[
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/frame.css", "text/css; charset=utf-8", include_str!("page/frame.css")),
    ("/panels.css", "text/css; charset=utf-8", include_str!("page/panels.css")),
    ("/world.css", "text/css; charset=utf-8", include_str!("page/world.css")),
    ("/agents.js", SCRIPT, include_str!("page/agents.js")),
    ("/answers.js", SCRIPT, include_str!("page/answers.js")),
    ("/breakpoints.js", SCRIPT, include_str!("page/breakpoints.js")),
    ("/controls.js", SCRIPT, include_str!("page/controls.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/environment.js", SCRIPT, include_str!("page/environment.js")),
    ("/instance.js", SCRIPT, include_str!("page/instance.js")),
    ("/log.js", SCRIPT, include_str!("page/log.js")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/server.js", SCRIPT, include_str!("page/server.js")),
    ("/source.js", SCRIPT, include_str!("page/source.js")),
    ("/tree.js", SCRIPT, include_str!("page/tree.js")),
];

pub(crate) struct Server {
    pub(crate) address: SocketAddr,
    jobs: Receiver<Job>,
}

type Job = (Command, Sender<Response>);

impl Server {
    /// Listens on loopback. Port 0 is any free one.
    pub(crate) fn start(port: u16) -> io::Result<Server> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let (address, (sender, jobs)) = (listener.local_addr()?, mpsc::channel());
        thread::Builder::new().name("listener".into()).spawn(move || accept(&listener, address.port(), sender))?;
        Ok(Server { address, jobs })
    }

    pub(crate) fn serve(self, timeline: Timeline, is_interrupted: impl Fn() -> bool) {
        let mut controller = Controller::new(timeline);
        while !is_interrupted() {
            let wait = controller.work().map_or(LONGEST_WAIT, |wait| wait.min(LONGEST_WAIT));
            if let Ok((command, reply)) = self.jobs.recv_timeout(wait) {
                // The client may have gone.
                let _ = reply.send(controller.obey(command));
            }
        }
    }
}

fn accept(listener: &TcpListener, port: u16, jobs: Sender<Job>) {
    let jobs = Arc::new(jobs);
    loop {
        // Each connection holds one reference.
        match (Arc::strong_count(&jobs) <= MOST_CONNECTIONS).then(|| listener.accept()) {
            Some(Ok((stream, _))) => {
                let jobs = jobs.clone();
                // Without a thread the connection closes, and the page tries again.
                let _ = thread::Builder::new().spawn(move || converse(&stream, port, &jobs));
            }
            _ => thread::sleep(LONGEST_WAIT),
        }
    }
}

fn converse(stream: &TcpStream, port: u16, jobs: &Sender<Job>) -> io::Result<()> {
    let (Ok(response) | Err(response)) = Request::read(stream).and_then(|request| route(&request, port, jobs));
    response.send(stream)
}

fn route(request: &Request, port: u16, jobs: &Sender<Job>) -> Result<Response, Response> {
    guard::admit(request, port).map_err(|reason| Response::error(Status::Forbidden, reason))?;
    let command = match (request.method.as_str(), request.path.strip_prefix("/api/")) {
        ("POST", Some(name)) => {
            command(name, &request.body).map_err(|error| Response::error(Status::BadRequest, &error.to_string()))?
        }
        ("GET", None) if request.path == "/trace.jsonl" => Command::Trace,
        ("GET", None) => {
            let file = FILES.iter().find(|(path, ..)| *path == request.path);
            let (_, kind, text) = file.ok_or_else(|| Response::error(Status::NotFound, "there is no such page"))?;
            return Ok(Response::new(kind, text.len() as u64, text.as_bytes()));
        }
        _ => return Err(Response::error(Status::MethodNotAllowed, "commands take POST, and pages take GET")),
    };
    let (reply, answer) = mpsc::channel();
    let answer = jobs.send((command, reply)).ok().and_then(|()| answer.recv().ok());
    answer.ok_or_else(|| Response::error(Status::Unavailable, "the inspector is ending"))
}

fn command(name: &str, body: &[u8]) -> serde_json::Result<Command> {
    serde_json::from_value(json!({ name: serde_json::from_slice::<Value>(body)? }))
}
