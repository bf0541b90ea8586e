//! The threads that hold machines, since a machine cannot move from one thread to another.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, Once, Weak};
use std::thread;

use conatus_source::lock;

use super::machine::Machine;
use super::{Event, Library, Problem, broken};
use crate::Result;

/// One thread with one machine, for all programs that import the same libraries. It ends with the last of them.
#[derive(Debug)]
pub(crate) struct Engine {
    libraries: Vec<&'static Library>,
    jobs: Sender<Job>,
}

struct Job {
    problem: Arc<Problem>,
    answers_wanted: u64,
    reply: Sender<Result<Vec<(Event, u64)>>>,
}

const THREAD_NAME: &str = "conatus-scryer";

/// Scryer recurses over the terms that it reads and compiles. Only the part that is used takes memory.
const STACK: usize = 1 << 30;

static ENGINES: Mutex<Vec<Weak<Engine>>> = Mutex::new(Vec::new());

impl Engine {
    pub(super) fn with(mut libraries: Vec<&'static Library>) -> Arc<Engine> {
        libraries.sort_by_key(|library| library.name);
        libraries.dedup();
        let mut engines = lock(&ENGINES);
        engines.retain(|engine| engine.strong_count() > 0);
        if let Some(engine) = engines.iter().filter_map(Weak::upgrade).find(|engine| engine.libraries == libraries) {
            return engine;
        }
        silence_panics();
        let (jobs, queue) = channel();
        let engine = Arc::new(Engine { libraries: libraries.clone(), jobs });
        // If the thread cannot start, its queue is dropped and each search reports that.
        _ = thread::Builder::new().name(THREAD_NAME.into()).stack_size(STACK).spawn(move || serve(&libraries, queue));
        engines.push(Arc::downgrade(&engine));
        engine
    }

    pub(super) fn run(&self, problem: Arc<Problem>, answers_wanted: u64) -> Result<Vec<(Event, u64)>> {
        let (reply, outcome) = channel();
        self.jobs.send(Job { problem, answers_wanted, reply }).map_err(|_| broken())?;
        outcome.recv().map_err(|_| broken())?
    }
}

fn serve(libraries: &[&'static Library], queue: Receiver<Job>) {
    let mut kept = None;
    for job in queue {
        let is_used = kept.is_some();
        let mut attempt = || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
                let mut machine = kept.take().map_or_else(|| Machine::start(libraries), Ok)?;
                let events = machine.run(&job.problem, job.answers_wanted)?;
                kept = Some(machine).filter(|machine| !machine.is_worn());
                Ok(events)
            }));
            outcome.unwrap_or_else(|_| Err(broken()))
        };
        // A fault may come from what the machine did before, which must not show in a result.
        _ = job.reply.send(attempt().or_else(|error| if is_used { attempt() } else { Err(error) }));
    }
}

/// A panic in Scryer becomes an error of the query, and must not be printed as well. Other threads' panics still are.
fn silence_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if thread::current().name() != Some(THREAD_NAME) {
                earlier(panic);
            }
        }));
    });
}
