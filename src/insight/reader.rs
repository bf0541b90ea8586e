//! Reading a trace, and running its system again.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use conatus_source::Limit;
use serde::Deserialize;

use super::record::{FORMAT, Header, Note};
use super::{Input, Record};
use crate::outside::Recording;
use crate::{Options, Semantics, System};

/// A trace file. Of a transition, only the place and the cause are kept in memory.
#[derive(Debug)]
pub(crate) struct Trace {
    file: File,
    /// What messages call it.
    path: PathBuf,
    header: Header,
    /// Each with the round that it came before.
    pub(crate) inputs: Vec<(u64, Input)>,
    recording: Arc<Recording>,
    /// By id, less one.
    transitions: Vec<Entry>,
    /// The last round that it has anything of.
    pub(crate) rounds: u64,
    /// Whether it has its last line.
    pub(crate) is_whole: bool,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    offset: u64,
    round: u64,
    cause: Option<std::num::NonZero<u64>>,
}

/// As much of any line as opening needs.
#[derive(Deserialize)]
struct Outline {
    id: Option<u64>,
    round: Option<u64>,
    cause: Option<u64>,
}

#[derive(Deserialize)]
struct Version {
    format: u64,
    entry: Option<String>,
}

/// Far above any line that a run writes within the default limits.
const LONGEST_LINE: u64 = 1 << 31;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

impl Trace {
    pub(crate) fn open(path: &Path) -> Result<Trace, String> {
        // A pipe or a device could not be read twice, and might never end.
        let opened = path
            .metadata()
            .and_then(|it| if it.is_file() { File::open(path) } else { Err(io::Error::other("it is not a file")) });
        Trace::read(&opened.map_err(|error| unreadable(path, &error))?, path)
    }

    /// Like [`Trace::open`], for a file that need not have a name. Reading the trace moves the file's position.
    pub(crate) fn read(file: &File, path: &Path) -> Result<Trace, String> {
        let fault = |number: usize, what: &str| format!("{}:{number}: {what}", path.display());
        let mut lines = Lines::at(0, file, path)?;
        let first =
            lines.next()?.map(|(_, line)| line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line)).unwrap_or_default();
        let header = read_header(first).map_err(|what| fault(1, &what))?;
        let mut trace = Trace {
            file: file.try_clone().map_err(|error| unreadable(path, &error))?,
            path: path.into(),
            recording: Arc::new(Recording { names: header.supplied.clone().unwrap_or_default(), answers: Vec::new() }),
            header,
            inputs: Vec::new(),
            transitions: Vec::new(),
            rounds: 0,
            is_whole: false,
        };
        for number in 2.. {
            let Some((offset, line)) = lines.next()? else { break };
            let is_last = !line.ends_with(b"\n");
            match trace.take_in(offset, line) {
                Err(_) if is_last => break,
                Err(what) => return Err(fault(number, &format!("this line of the trace is damaged: {what}"))),
                Ok(()) => {}
            }
        }
        Ok(trace)
    }

    fn take_in(&mut self, offset: u64, line: &[u8]) -> Result<(), String> {
        if line.trim_ascii().is_empty() {
            return Ok(());
        }
        let Outline { id, round, cause } = serde_json::from_slice(line).map_err(|error| error.to_string())?;
        // A run that has ended idle may have gone on.
        self.is_whole = false;
        match id {
            Some(id) if id != self.transitions.len() as u64 + 1 => {
                return Err("a transition is missing before it".into());
            }
            Some(id) => {
                let (round, cause) =
                    (round.unwrap_or(self.rounds), cause.filter(|&cause| cause < id).and_then(std::num::NonZero::new));
                self.transitions.push(Entry { offset, round, cause });
                self.rounds = self.rounds.max(round);
            }
            None => {
                let Note { file, round, input, ended, answer } =
                    serde_json::from_slice(line).map_err(|error| error.to_string())?;
                self.header.files.extend(file);
                Arc::make_mut(&mut self.recording).answers.extend(answer);
                self.inputs.extend(round.zip(input));
                if let (Some(round), Some(_)) = (round, ended) {
                    (self.rounds, self.is_whole) = (round, true);
                }
            }
        }
        Ok(())
    }

    /// Visits the transitions up to a round, in order.
    pub(crate) fn each(&self, until: u64, mut visit: impl FnMut(Record)) -> Result<(), String> {
        let (mut lines, mut wanted) = (
            Lines::at(0, &self.file, &self.path)?,
            self.transitions.iter().take_while(|entry| entry.round <= until).peekable(),
        );
        while wanted.peek().is_some()
            && let Some((offset, line)) = lines.next()?
        {
            if wanted.next_if(|entry| entry.offset == offset).is_some() {
                visit(self.parse(line)?);
            }
        }
        Ok(())
    }

    /// The ids of a transition's cause, of the cause of that, and so on.
    pub(crate) fn causes(&self, id: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(id), |&id| Some(self.entry(id)?.cause?.get())).skip(1)
    }

    pub(crate) fn record(&self, id: u64) -> Result<Record, String> {
        let offset = self.entry(id).ok_or("the trace has no such transition")?.offset;
        let mut lines = Lines::at(offset, &self.file, &self.path)?;
        self.parse(lines.next()?.map(|(_, line)| line).unwrap_or_default())
    }

    /// The system before its first round, from the files in the trace.
    pub(crate) fn load(&self) -> Result<System, String> {
        System::from_texts(&self.header.entry, &self.header.files, &self.options())
            .map_err(|error| format!("the programs in the trace do not load:\n{error}"))
    }

    /// The system as it was after a round, from the files in the trace. Also says whether the run went as recorded.
    pub(crate) fn replay(&self, until: u64) -> Result<(System, bool), String> {
        let mut system = self.load()?;
        let (mut inputs, mut steps) = (self.inputs.iter().filter(|(round, _)| *round <= until).peekable(), 0);
        loop {
            while let Some((_, input)) = inputs.next_if(|(round, _)| *round <= system.cycles() + 1) {
                system.apply(input.clone())?;
            }
            let has_ended = system.cycles() >= until.min(self.rounds) || system.step().is_some();
            steps +=
                system.inner.transitions().drain(..).filter(|traced| traced.round <= self.rounds.min(until)).count();
            system.inner.output().clear();
            if has_ended {
                break;
            }
        }
        if until > self.rounds {
            // The round in which nothing more happens is what shows which plans wait.
            let idle = system.snapshot().filter(|_| system.step().is_none());
            idle.iter().for_each(|snapshot| system.restore(snapshot));
        }
        let recorded = self.transitions.partition_point(|entry| entry.round <= self.rounds.min(until));
        let is_partial = !self.is_whole || self.header.node.is_some();
        Ok((system, steps == recorded || is_partial && steps > recorded || !self.inputs.is_empty()))
    }

    fn options(&self) -> Options {
        let mut options = Options::new().seed(self.header.seed);
        (options.settings.tracing, options.settings.rehearsal) = (true, true);
        options.supplied.outside.recording = self.header.supplied.is_some().then(|| self.recording.clone());
        options.semantics = self
            .header
            .semantics
            .as_deref()
            .map(|name| if name == "thesis" { Semantics::Thesis } else { Semantics::Platform });
        for (limit, &value) in
            self.header.limits.iter().filter_map(|(name, value)| Some((Limit::from_name(name)?, value)))
        {
            options.settings.limits.set(limit, value);
        }
        self.header
            .parameters
            .iter()
            .fold(options, |options, [environment, key, value]| options.parameter(environment, key, value))
    }

    fn entry(&self, id: u64) -> Option<&Entry> {
        self.transitions.get(usize::try_from(id).ok()?.checked_sub(1)?)
    }

    fn parse(&self, line: &[u8]) -> Result<Record, String> {
        serde_json::from_slice(line).map_err(|error| format!("a line of `{}` is damaged: {error}", self.path.display()))
    }
}

fn read_header(line: &[u8]) -> Result<Header, String> {
    let advice = "`conatus run FILE --trace TRACE` writes one";
    match serde_json::from_slice(line) {
        _ if line.starts_with(b"\xff\xfe") || line.starts_with(b"\xfe\xff") => {
            Err("this file is in UTF-16, and a trace must stay in UTF-8".into())
        }
        Ok(Version { format, entry: Some(_) }) if format > FORMAT => {
            Err(format!("this trace has format {format}, which needs a newer conatus"))
        }
        Ok(Version { entry: Some(_), .. }) => {
            serde_json::from_slice(line).map_err(|error| format!("the header of the trace is damaged: {error}"))
        }
        Err(error) if error.is_eof() && line.starts_with(b"{\"format\":1,\"conatus\"") => {
            Err("the trace was cut short within its first line".into())
        }
        _ => Err(format!("this is not a trace; {advice}")),
    }
}

/// The lines of a file, each with its offset.
struct Lines<'a> {
    path: &'a Path,
    reader: BufReader<&'a File>,
    offset: u64,
    line: Vec<u8>,
}

impl<'a> Lines<'a> {
    fn at(offset: u64, mut file: &'a File, path: &'a Path) -> Result<Lines<'a>, String> {
        file.seek(SeekFrom::Start(offset)).map_err(|error| unreadable(path, &error))?;
        Ok(Lines { path, reader: BufReader::new(file), offset, line: Vec::new() })
    }

    fn next(&mut self) -> Result<Option<(u64, &[u8])>, String> {
        self.line.clear();
        let read = self.reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut self.line);
        let length = read.map_err(|error| unreadable(self.path, &error))? as u64;
        self.offset += length;
        Ok((length > 0).then_some((self.offset - length, &self.line)))
    }
}

fn unreadable(path: &Path, error: &io::Error) -> String {
    format!("cannot read the trace `{}`: {}", path.display(), conatus_source::reason(error))
}
