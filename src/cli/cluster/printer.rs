//! Standard output of a node that may be killed and started again, and must then print each line once.
//!
//! Before and after each write the node leaves a note with the broker. If it is killed between the two, the length of
//! a file tells what was written. Nothing tells that of a pipe or a terminal, so those lines go to standard error.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex};
use std::time::{Duration, SystemTime};
use std::{mem, thread};

use conatus_cluster::{Connection, OUT_OF_REACH, TAKEN};
use conatus_source::{Diagnostic, lock};
use serde::{Deserialize, Serialize};

use crate::cli::{console, signals};

/// Lines are gathered for so long, which keeps the notes off the path of a round, and makes doubt rare.
const GATHERING: Duration = Duration::from_millis(50);
const MOST_PENDING: usize = 1 << 22;

pub(in crate::cli) struct Printer {
    connection: Arc<Connection>,
    pending: Mutex<String>,
    progress: Mutex<Progress>,
}

/// Counts bytes from the start of the run.
#[derive(Debug, Default)]
struct Progress {
    passed: u64,
    /// An earlier start has written so many, and perhaps those up to `doubted`.
    written: u64,
    doubted: u64,
    failure: Option<anyhow::Error>,
}

/// A write. This is part of the wire format.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Note {
    from: u64,
    to: u64,
    done: bool,
    file: Option<File>,
}

/// Standard output as it was before a write, if it is a file.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct File {
    /// Its device, its number, and since a new file may get an old number, the time of its birth.
    identity: (u64, u64, Option<SystemTime>),
    length: u64,
}

impl Printer {
    pub(super) fn start(connection: &Arc<Connection>) -> Result<Arc<Printer>, Diagnostic> {
        let note = connection.last_note()?.map_or(Ok(Note::default()), |note| serde_json::from_slice(&note));
        let unreadable = |_| Diagnostic::error("malformed-traffic", "malformed traffic: a note that cannot be read");
        let (written, doubted) = note.map_err(unreadable)?.reach(File::of_output());
        let progress = Mutex::new(Progress { written, doubted, ..Progress::default() });
        let printer = Arc::new(Printer { connection: connection.clone(), pending: Mutex::default(), progress });
        let gathered = Arc::downgrade(&printer);
        // If a thread cannot be had the output is still right, though late.
        _ = thread::Builder::new().name("printer".into()).spawn(move || {
            while gathered.upgrade().map(|printer| printer.flush()).is_some() {
                thread::sleep(GATHERING);
            }
        });
        Ok(printer)
    }

    pub(in crate::cli) fn print(&self, lines: &str) {
        let mut pending = lock(&self.pending);
        pending.push_str(lines);
        if pending.len() > MOST_PENDING {
            drop(pending);
            self.flush();
        }
    }

    /// Writes all that is left, and says whether everything could be written.
    pub(in crate::cli) fn finish(&self) -> anyhow::Result<()> {
        self.flush();
        lock(&self.progress).failure.take().map_or(Ok(()), Err)
    }

    pub(in crate::cli) fn flush(&self) {
        let mut progress = lock(&self.progress);
        let text = mem::take(&mut *lock(&self.pending));
        let place = |count: u64| count.saturating_sub(progress.passed).min(text.len() as u64) as usize;
        let (doubtful, new) =
            text.as_bytes()[place(progress.written)..].split_at(place(progress.doubted) - place(progress.written));
        progress.passed += text.len() as u64;
        if !doubtful.is_empty() {
            console::remark("warning: the node was stopped as it printed these lines, so the output may lack them:\n");
            console::remark(&console::harmless(&String::from_utf8_lossy(doubtful)));
        }
        if new.is_empty() {
            return;
        }
        let (from, to) = (progress.passed - new.len() as u64, progress.passed);
        let note = Note { from, to, done: false, file: File::of_output() };
        let leave = |note: Note| self.connection.leave_note(serde_json::to_vec(&note).unwrap_or_default());
        // After any other fault the stream is removed, and no later start will ask.
        let is_lasting = |fault: &Diagnostic| ["broker", OUT_OF_REACH, TAKEN].contains(&fault.code);
        if let Some(fault) = leave(note).err().filter(is_lasting) {
            if fault.code != TAKEN {
                console::remark("warning: the broker has no record of these lines, so they are shown here:\n");
                console::remark(&console::harmless(&String::from_utf8_lossy(new)));
            }
            return;
        }
        let written = match io::stdout().is_terminal() {
            true => console::answer(&console::harmless(&String::from_utf8_lossy(new))),
            false => console::answer_bytes(new),
        };
        _ = leave(Note { done: true, ..note });
        if !matches!(written, Ok(true)) {
            progress.failure = progress.failure.take().or(written.err());
            signals::interrupt();
        }
    }
}

impl Note {
    /// How much has surely been written, and how much may have been, given standard output as it is now.
    fn reach(self, output: Option<File>) -> (u64, u64) {
        let Some((then, now)) = self.file.zip(output).filter(|(then, now)| then.identity == now.identity) else {
            return (if self.done { self.to } else { self.from.min(self.to) }, self.to);
        };
        let written = match now.length.checked_sub(then.length) {
            // Someone else writes there too, so the length tells nothing.
            Some(growth) if !self.done && self.from.saturating_add(growth) > self.to => return self.reach(None),
            Some(growth) => self.to.min(self.from.saturating_add(growth)),
            // The file has been emptied, so it gets again what it had.
            None => self.from.saturating_sub(then.length),
        };
        (written, written)
    }
}

impl File {
    #[cfg(unix)]
    fn of_output() -> Option<File> {
        use std::os::fd::AsFd;
        use std::os::unix::fs::MetadataExt;
        let metadata = std::fs::File::from(io::stdout().as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
        metadata.is_file().then(|| File {
            identity: (metadata.dev(), metadata.ino(), metadata.created().ok()),
            length: metadata.len(),
        })
    }

    #[cfg(not(unix))]
    fn of_output() -> Option<File> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(number: u64, length: u64) -> Option<File> {
        Some(File { identity: (1, number, None), length })
    }

    #[test]
    fn a_file_tells_how_much_of_the_last_write_it_has() {
        let note = Note { from: 100, to: 150, done: false, file: file(7, 100) };
        let reach = |length| note.reach(file(7, length));
        assert_eq!([reach(100), reach(120), reach(150), reach(0)], [(100, 100), (120, 120), (150, 150), (0, 0)]);
    }

    #[test]
    fn any_other_output_leaves_only_an_unfinished_write_in_doubt() {
        let note = Note { from: 100, to: 150, done: false, file: file(7, 100) };
        assert_eq!([note.reach(None), note.reach(file(8, 0)), note.reach(file(7, 151))], [(100, 150); 3]);
        assert_eq!(Note { done: true, ..note }.reach(None), (150, 150));
    }
}
