//! For tests of conatus itself: nodes that are threads of one process, so that thousands of systems can be tried.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use conatus_mas::{Link, Node, Seat};
use conatus_source::{Diagnostic, lock};

use crate::{Options, System};

/// Sees each frame on its way and may change it.
type Tap = Box<dyn FnMut(&mut Vec<u8>) + Send>;

struct Switchboard {
    /// By receiver and sender.
    queues: Vec<Vec<VecDeque<Vec<u8>>>>,
    /// Whom each node waits for. One that has left waits for itself.
    awaited: Vec<Option<usize>>,
    tap: Tap,
}

struct Line {
    own: usize,
    board: Arc<(Mutex<Switchboard>, Condvar)>,
}

/// Hangs up even if its node panics.
struct Receiver(Arc<Line>);

impl System {
    /// Loads a system for each node, runs them to the end, and gives each with its fault.
    #[doc(hidden)]
    pub fn run_on_nodes<E>(
        load: &dyn Fn(&Options) -> Result<System, E>,
        options: &Options,
        count: u16,
        tap: Tap,
    ) -> Result<Vec<(System, Option<String>)>, E> {
        let seats = Seat { node: Node::FIRST, count }.all().map(|node| Seat { node, count });
        let load = |seat| Ok((seat, load(&Options { seat: Some(seat), ..options.clone() })?));
        let systems: Vec<_> = seats.map(load).collect::<Result<_, E>>()?;
        let (queues, awaited) = (vec![vec![VecDeque::new(); count.into()]; count.into()], vec![None; count.into()]);
        let board = Arc::new((Mutex::new(Switchboard { queues, awaited, tap }), Condvar::new()));
        let start = |(seat, mut system): (Seat, System)| {
            let line = Arc::new(Line { own: seat.node.index(), board: board.clone() });
            thread::spawn(move || {
                let _receiver = Receiver(line.clone());
                system.join(seat, line);
                system.run();
                system.inner.part();
                let fault = system.inner.cluster_fault().map(|fault| fault.message.clone());
                (system, fault)
            })
        };
        let threads: Vec<_> = systems.into_iter().map(start).collect();
        Ok(threads.into_iter().map(|it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect())
    }
}

impl Line {
    fn board(&self) -> MutexGuard<'_, Switchboard> {
        lock(&self.board.0)
    }
}

impl Link for Line {
    fn send(&self, frames: Vec<(Node, Vec<u8>)>) -> Result<(), Diagnostic> {
        let mut board = self.board();
        for (node, mut frame) in frames {
            (board.tap)(&mut frame);
            board.queues[node.index()][self.own].push_back(frame);
        }
        self.board.1.notify_all();
        Ok(())
    }

    fn receive(&self, from: Node) -> Result<Vec<u8>, Diagnostic> {
        let mut board = self.board();
        board.awaited[self.own] = Some(from.index());
        loop {
            let is_stuck = |(awaited, queues): (&Option<usize>, &Vec<VecDeque<_>>)| {
                awaited.is_some_and(|sender| queues[sender].is_empty())
            };
            let is_hopeless = board.awaited.iter().zip(&board.queues).all(is_stuck);
            let frame = board.queues[self.own][from.index()].pop_front();
            if frame.is_some() || is_hopeless {
                board.awaited[self.own] = None;
                return frame.ok_or_else(|| Diagnostic::error("node-away", format!("{from} sends nothing")));
            }
            board = self.board.1.wait(board).unwrap_or_else(PoisonError::into_inner);
        }
    }

    fn is_interrupted(&self) -> bool {
        false
    }
}

impl Drop for Receiver {
    fn drop(&mut self) {
        self.0.board().awaited[self.0.own] = Some(self.0.own);
        self.0.board.1.notify_all();
    }
}
