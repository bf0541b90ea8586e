//! `conatus run --nats`, with a real broker and real processes.

mod access;
mod agreement;
mod broker;
mod faults;
mod refusals;
mod wire;

use std::collections::BTreeMap;
use std::fs::File;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::{Value, json};

use self::broker::{Broker, eventually};
use crate::support::{Folder, Outcome};

/// Two agents, on two nodes, that take turns to count up to the belief `last`.
const RALLY: &str = "
    !go. +!go : .my_name(ann) <- .send(bob, achieve, hit(1)). +!go.
    +!hit(N)[source(Other)] <- .print(N); if (not last(N)) { .send(Other, achieve, hit(N + 1)) }.";

const ENDLESS: u64 = 0;
/// Far more than it takes a test to notice that the rally has begun.
const LONG: u64 = 2_000;

fn rally(last: u64) -> Folder {
    let program = format!("last({last}). {RALLY}");
    Folder::with(&[("rally.mas2j", "MAS rally { agents: ann player.asl; bob player.asl; }"), ("player.asl", &program)])
}

/// The nodes of one run, each with its output in a file.
struct Run<'a> {
    folder: &'a Folder,
    /// Those of the run in one process.
    arguments: String,
    url: String,
    count: usize,
    id: usize,
}

/// It is killed when it is dropped, so that a failed test leaves no process.
struct Node<'a> {
    child: Child,
    run: &'a Run<'a>,
    number: usize,
}

impl<'a> Run<'a> {
    fn new(folder: &'a Folder, broker: &Broker, count: usize, arguments: &str) -> Run<'a> {
        static RUNS: AtomicUsize = AtomicUsize::new(0);
        let (arguments, id) = (format!("run {arguments}"), RUNS.fetch_add(1, Ordering::Relaxed));
        Run { folder, arguments, url: broker.url(), count, id }
    }

    fn file(&self, number: usize, suffix: &str) -> String {
        format!("{}-{number}.{suffix}", self.id)
    }

    fn command(&self, number: usize, flags: &str) -> Command {
        let Run { arguments, url, count, id, .. } = self;
        let dump = self.file(number, "json");
        let line = format!("{arguments} --nats {url} --node {number}/{count} --run-id r{id} --dump {dump} {flags}");
        let open =
            |suffix| File::options().create(true).append(true).open(self.folder.path(&self.file(number, suffix)));
        let mut command = self.folder.command(&line);
        command.stdout(open("out").unwrap()).stderr(open("err").unwrap());
        command
    }

    fn spawn(&self, number: usize, command: &mut Command) -> Node<'_> {
        Node { child: command.spawn().unwrap(), run: self, number }
    }

    fn start(&self, number: usize, flags: &str) -> Node<'_> {
        self.spawn(number, &mut self.command(number, flags))
    }

    fn start_all(&self, flags: &str) -> Vec<Node<'_>> {
        (1..=self.count).map(|number| self.start(number, flags)).collect()
    }

    /// Waits for the nodes, and requires that together they show what one process shows.
    #[track_caller]
    fn assert_agrees(&self, nodes: Vec<Node<'_>>) -> Vec<Outcome> {
        let outcomes = finish(nodes);
        let alone = self.folder.conatus(&format!("{} --dump {}", self.arguments, self.file(0, "json")));
        assert!(outcomes.iter().all(|it| it.status == alone.status), "{}: {outcomes:#?}", self.arguments);
        let joined: String = outcomes.iter().map(|outcome| &*outcome.output).collect();
        assert_eq!(by_agent(&joined), by_agent(&alone.output), "{}", self.arguments);
        assert_eq!(self.merged(1..=self.count), self.merged(0..=0), "{}", self.arguments);
        outcomes
    }

    /// The dumps as one. Anything that two of them have is there twice.
    fn merged(&self, numbers: std::ops::RangeInclusive<usize>) -> Vec<String> {
        let dumps: Vec<_> = numbers.map(|number| self.folder.json(&self.file(number, "json"))).collect();
        let mut parts: Vec<_> = dumps.iter().map(|dump| json!([dump["cycles"], dump["ended"]]).to_string()).collect();
        parts.dedup();
        for dump in &dumps {
            let named = ["agents", "environments"].into_iter().flat_map(|part| dump[part].as_object().unwrap());
            parts.extend(named.map(|(name, state)| format!("{name}: {state}")));
            parts.extend(dump["inactive"].as_array().unwrap().iter().map(Value::to_string));
        }
        parts.sort();
        parts
    }
}

impl Node<'_> {
    fn finish(mut self) -> Outcome {
        let status = eventually(|| self.child.try_wait().unwrap()).code();
        let read = |suffix| self.run.folder.read(&self.run.file(self.number, suffix));
        Outcome { status, output: read("out"), errors: read("err") }
    }

    #[track_caller]
    fn kill(mut self) {
        self.child.kill().unwrap();
        assert_eq!(self.finish().status, None, "the node had ended already");
    }

    fn interrupt(&self) {
        self.signal("INT");
    }

    fn signal(&self, name: &str) {
        Command::new("sh").args(["-c", &format!("kill -{name} {}", self.child.id())]).status().unwrap();
    }

    fn await_remark(&self, text: &str) {
        eventually(|| self.run.folder.read(&self.run.file(self.number, "err")).contains(text).then_some(()));
    }

    fn await_output(&self, bytes: usize) {
        eventually(|| (self.run.folder.read(&self.run.file(self.number, "out")).len() >= bytes).then_some(()));
    }
}

impl Drop for Node<'_> {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn finish(nodes: Vec<Node<'_>>) -> Vec<Outcome> {
    nodes.into_iter().map(Node::finish).collect()
}

/// A line without a name goes on with the one before.
fn by_agent(text: &str) -> BTreeMap<&str, Vec<&str>> {
    let (mut lines, mut agent) = (BTreeMap::<_, Vec<_>>::new(), "");
    for line in text.lines() {
        agent = line.strip_prefix('[').and_then(|rest| rest.split_once("] ")).map_or(agent, |(name, _)| name);
        lines.entry(agent).or_default().push(line);
    }
    lines
}
