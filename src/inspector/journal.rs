//! What has happened up to the furthest round: the trace in a temporary file, and the latest messages and lines.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;

use serde::Serialize;

use crate::insight::{Letter, Note, Place, Record, Trace, TraceWriter, Written};
use crate::{Diagnostic, System};

/// A run that is left going must not fill the disk.
const LONGEST_TRACE: u64 = 512 << 20;
const MOST_ENTRIES: usize = 50_000;
const LONGEST_TEXT: usize = 1000;

pub(crate) struct Journal {
    writer: TraceWriter<Tape>,
    /// The latest moment that it has.
    pub(super) moment: u64,
    /// The first moment that the trace lacks.
    cut: Option<u64>,
    pub(super) letters: Log<Letter>,
    pub(super) lines: Log<Printed>,
}

/// A point to which the journal can be cut back.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    moment: u64,
    length: u64,
    written: Written,
}

/// The latest entries of some kind.
pub(super) struct Log<T> {
    entries: VecDeque<Entry<T>>,
    /// Whether older ones have made way.
    pub(super) is_partial: bool,
}

#[derive(Serialize)]
pub(super) struct Entry<T> {
    #[serde(skip)]
    moment: u64,
    round: u64,
    #[serde(flatten)]
    pub(super) item: T,
}

#[derive(Serialize)]
pub(super) struct Printed {
    /// `output`, `warning` or `error`.
    kind: &'static str,
    text: String,
    place: Option<Place>,
}

/// A file that takes what it can, and then drops the rest: a run goes on without its trace.
struct Tape {
    file: BufWriter<File>,
    length: u64,
    is_full: bool,
}

impl Journal {
    pub(crate) fn new(system: &System) -> io::Result<Journal> {
        // It has no name, so it goes with the process, however that ends.
        let file = tempfile::tempfile()?;
        let writer = TraceWriter::new(Tape { file: BufWriter::new(file), length: 0, is_full: false }, system)?;
        Ok(Journal { writer, moment: 0, cut: None, letters: Log::new(), lines: Log::new() })
    }

    /// Takes what the system has done since the last call, and adds the transitions to `records`.
    pub(super) fn record(&mut self, system: &mut System, moment: u64, records: &mut Vec<Record>) {
        let round = system.cycles();
        self.moment = moment;
        let outcome = self.writer.catch_up(system, |record| {
            // Mail from outside the run has no sending, so it is shown when it is taken.
            for letter in record.sent.iter().chain(record.received.iter().filter(|_| record.cause.is_none())) {
                self.letters.push(moment, round, Letter { content: shortened(&letter.content), ..letter.clone() });
            }
            records.push(record.clone());
        });
        if outcome.is_err() || self.writer.parts().0.is_full {
            self.cut.get_or_insert(moment);
        }
        for line in system.take_output().lines() {
            self.lines.push(moment, round, Printed { kind: "output", text: shortened(line), place: None });
        }
        for diagnostic in system.take_diagnostics() {
            let kind = if diagnostic.is_error() { "error" } else { "warning" };
            let Diagnostic { record, sources } = diagnostic;
            let place = record.span.and_then(|span| Place::of(span, &sources));
            let text = record.hints.iter().fold(record.message.clone(), |text, hint| format!("{text}\nhint: {hint}"));
            self.lines.push(moment, round, Printed { kind, text, place });
        }
    }

    pub(super) fn warn(&mut self, round: u64, text: String) {
        self.lines.push(self.moment, round, Printed { kind: "warning", text, place: None });
    }

    pub(super) fn mark(&mut self) -> Mark {
        let (tape, written) = self.writer.parts();
        Mark { moment: self.moment, length: tape.length, written: *written }
    }

    pub(super) fn rewind(&mut self, mark: Mark) {
        let (tape, written) = self.writer.parts();
        (self.moment, *written) = (mark.moment, mark.written);
        if self.cut.is_none_or(|cut| cut > mark.moment) {
            tape.is_full = tape.truncate(mark.length).is_err();
            self.cut = tape.is_full.then_some(mark.moment);
        }
        self.letters.truncate(mark.moment);
        self.lines.truncate(mark.moment);
    }

    /// Consults the trace, if it reaches as far as a moment.
    pub(super) fn consult<T>(
        &mut self,
        moment: u64,
        ask: impl FnOnce(&Trace) -> Result<T, String>,
    ) -> Result<T, String> {
        if self.cut.is_some_and(|cut| cut <= moment) {
            let most = LONGEST_TRACE >> 20;
            return Err(format!("the trace ends before this round, as it has reached {most} MiB or filled the disk"));
        }
        let answer = self.writer.parts().0.lend(|file| ask(&Trace::read(file, Path::new("trace.jsonl"))?));
        answer.map_err(|error| format!("cannot write the trace: {error}"))?
    }

    /// A copy of the trace, with its length. It has a last line unless it was cut short.
    pub(super) fn download(&mut self, rounds: u64, ending: &str) -> io::Result<(u64, File)> {
        let mut copy = tempfile::tempfile()?;
        self.writer.parts().0.lend(|mut file| file.rewind().and_then(|()| io::copy(&mut file, &mut copy)))??;
        if self.cut.is_none() {
            writeln!(copy, "{}", serde_json::to_string(&Note::end(rounds, ending))?)?;
        }
        let length = copy.stream_position()?;
        copy.rewind().map(|()| (length, copy))
    }
}

impl<T> Log<T> {
    fn new() -> Log<T> {
        Log { entries: VecDeque::new(), is_partial: false }
    }

    /// Those up to a moment, the latest first.
    pub(super) fn until(&self, moment: u64) -> impl Iterator<Item = &Entry<T>> {
        self.entries.range(..self.count_until(moment)).rev()
    }

    fn push(&mut self, moment: u64, round: u64, item: T) {
        if self.entries.len() == MOST_ENTRIES {
            self.entries.pop_front();
            self.is_partial = true;
        }
        self.entries.push_back(Entry { moment, round, item });
    }

    fn truncate(&mut self, moment: u64) {
        self.entries.truncate(self.count_until(moment));
    }

    fn count_until(&self, moment: u64) -> usize {
        self.entries.partition_point(|entry| entry.moment <= moment)
    }
}

impl Tape {
    /// Lets the file be read, and then goes back to its end.
    fn lend<T>(&mut self, read: impl FnOnce(&File) -> T) -> io::Result<T> {
        self.file.flush()?;
        let outcome = read(self.file.get_ref());
        self.file.seek(SeekFrom::End(0)).map(|_| outcome)
    }

    fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.length = self.file.seek(SeekFrom::Start(length))?;
        self.file.get_ref().set_len(length)
    }
}

impl Write for Tape {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_full = self.is_full || self.length >= LONGEST_TRACE || self.file.write_all(bytes).is_err();
        self.length += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn shortened(text: &str) -> String {
    conatus_kr_prolog::abridge(text, LONGEST_TEXT)
}
