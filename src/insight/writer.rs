//! Writing a trace as a run goes on.

use std::io::{self, Write};

use conatus_source::{Limit, Sources};
use serde::Serialize;

use super::Record;
use super::record::{FORMAT, Header, Note};
use crate::outside::Tape;
use crate::{Semantics, System, dump};

/// Each line stands alone, so a trace that is cut short is whole up to its last full line.
#[derive(Debug)]
pub(crate) struct TraceWriter<W> {
    out: W,
    sources: Sources,
    written: Written,
}

/// How many of a run's files and inputs a trace has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Written {
    files: usize,
    inputs: usize,
}

impl<W: Write> TraceWriter<W> {
    /// Writes the header for a system that was loaded with tracing on and has not run yet.
    pub(crate) fn new(out: W, system: &System) -> io::Result<Self> {
        let (options, sources) = (&system.options, system.programs.sources());
        let header = Header {
            format: FORMAT,
            conatus: env!("CARGO_PKG_VERSION").into(),
            entry: system.entry.display().to_string(),
            seed: options.seed,
            semantics: options.semantics.map(|it| if it == Semantics::Thesis { "thesis" } else { "platform" }.into()),
            parameters: options
                .parameters
                .iter()
                .map(|it| [&it.environment, &it.key, &it.value].map(String::clone))
                .collect(),
            limits: Limit::ALL
                .into_iter()
                .map(|limit| (limit.name().into(), options.settings.limits.get(limit)))
                .collect(),
            files: files(&sources, 0).collect(),
            supplied: options.supplied.outside.tape.as_ref().and_then(Tape::names),
            node: options.seat.map(|seat| seat.node.0.get()),
        };
        let written = Written { files: sources.ids().len(), inputs: 0 };
        let mut writer = TraceWriter { out, sources, written };
        writer.line(&header)?;
        writer.flush().map(|()| writer)
    }

    /// Writes what has happened since the last call, and shows each transition to `observe`.
    pub(crate) fn catch_up(&mut self, system: &mut System, mut observe: impl FnMut(&Record)) -> io::Result<()> {
        if system.programs.file_count() > self.written.files {
            self.sources = system.programs.sources();
            let known = std::mem::replace(&mut self.written.files, self.sources.ids().len());
            for file in files(&self.sources, known).collect::<Vec<_>>() {
                self.line(&Note { file: Some(file), ..Note::default() })?;
            }
        }
        for (round, input) in system.inputs.iter().skip(self.written.inputs) {
            self.line(&Note { round: Some(*round), input: Some(input.clone()), ..Note::default() })?;
        }
        self.written.inputs = system.inputs.len();
        for answer in system.options.supplied.outside.tape.iter().flat_map(Tape::take) {
            self.line(&Note { answer: Some(answer), ..Note::default() })?;
        }
        for traced in system.inner.transitions().drain(..) {
            let record = Record::new(traced, &self.sources);
            observe(&record);
            self.line(&record)?;
        }
        Ok(())
    }

    /// Writes the last line.
    pub(crate) fn finish(&mut self, system: &System) -> io::Result<()> {
        self.line(&Note::end(system.cycles(), dump::ending_name(system)))?;
        self.flush()
    }

    /// The output and what it holds. Whoever cuts the one back must set the other back too.
    pub(crate) fn parts(&mut self) -> (&mut W, &mut Written) {
        (&mut self.out, &mut self.written)
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn line(&mut self, value: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.out, value)?;
        self.out.write_all(b"\n")
    }
}

fn files(sources: &Sources, known: usize) -> impl Iterator<Item = (String, String)> {
    sources.ids().skip(known).map(|file| (sources.path(file).display().to_string(), sources.text(file).into()))
}
