//! `conatus run --trace` and `-v`.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use conatus_kr_prolog::Symbol;

use super::{arguments, console, output_file};
use crate::System;
use crate::insight::TraceWriter;

/// Where the transitions of a run go.
pub(super) struct Tracing {
    writer: TraceWriter<Out>,
    path: Option<PathBuf>,
    /// The agents whose transitions are shown, if any are. An empty list means all.
    shown: Option<Vec<String>>,
}

enum Out {
    Held(Vec<u8>),
    Open(Box<dyn Write>),
}

impl Tracing {
    /// Finds what is wrong with the flags. An earlier trace stays as it is until [`Tracing::open`].
    pub(super) fn start(arguments: &arguments::Run, system: &System) -> anyhow::Result<Option<Tracing>> {
        if let Some(unknown) = arguments.agents.iter().find(|name| system.inner.owner(Symbol::new(name)).is_none()) {
            return Err(anyhow!(system.unknown(unknown)));
        }
        let is_shared = arguments.trace.is_some() && arguments.trace == arguments.dump;
        // A device can take both.
        let is_device = arguments.trace.as_ref().is_some_and(|path| path.exists() && !path.is_file());
        ensure!(!is_shared || is_device, "`--trace` and `--dump` name the same file, so the trace would be lost");
        arguments.trace.iter().try_for_each(|path| vet(path, system).with_context(|| failure(path)))?;
        let (path, shown) = (arguments.trace.clone(), arguments.is_verbose().then(|| arguments.agents.clone()));
        if path.is_none() && shown.is_none() {
            return Ok(None);
        }
        Ok(Some(Tracing { writer: TraceWriter::new(Out::Held(Vec::new()), system)?, path, shown }))
    }

    /// Nothing refuses the run any more, so an earlier trace may go.
    pub(super) fn open(&mut self, has_resumed: bool) -> anyhow::Result<()> {
        let mut open = || {
            let mut file: Box<dyn Write> = match &self.path {
                Some(path) => Box::new(BufWriter::new(create(path, has_resumed)?)),
                None => Box::new(io::sink()),
            };
            let out = self.writer.parts().0;
            if let Out::Held(header) = out {
                file.write_all(header)?;
            }
            *out = Out::Open(file);
            io::Result::Ok(())
        };
        open().with_context(|| self.failure())
    }

    pub(super) fn catch_up(&mut self, system: &mut System) -> anyhow::Result<()> {
        let mut text = String::new();
        let written = self.writer.catch_up(system, |record| {
            let is_named = |name: &String| [&record.agent, &record.instance].contains(&name);
            if self.shown.as_ref().is_some_and(|names| names.is_empty() || names.iter().any(is_named)) {
                text += &record.detailed_line().to_string();
            }
        });
        console::remark(&text);
        written.with_context(|| self.failure())
    }

    pub(super) fn is_verbose(&self) -> bool {
        self.shown.is_some()
    }

    pub(super) fn flush(&mut self) -> anyhow::Result<()> {
        self.writer.flush().with_context(|| self.failure())
    }

    pub(super) fn finish(&mut self, system: &mut System) -> anyhow::Result<()> {
        self.catch_up(system)?;
        self.writer.finish(system).with_context(|| self.failure())
    }

    fn failure(&self) -> String {
        failure(self.path.as_deref().unwrap_or(Path::new("")))
    }
}

impl Write for Out {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Out::Held(held) => held.write(bytes),
            Out::Open(file) => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Out::Open(file) = self { file.flush() } else { Ok(()) }
    }
}

fn vet(path: &Path, system: &System) -> anyhow::Result<()> {
    output_file::vet(path)?;
    let (sources, target) = (system.programs.sources(), fs::canonicalize(path).ok());
    let is_source = target.is_some() && sources.ids().any(|file| fs::canonicalize(sources.path(file)).ok() == target);
    ensure!(!is_source, "it is one of the system's own files");
    // To open and close a pipe would end its reader.
    if path.is_file() || !path.exists() {
        File::options().create(true).append(true).open(path)?;
    }
    Ok(())
}

fn create(path: &Path, has_resumed: bool) -> io::Result<File> {
    let path = fs::canonicalize(path).ok().filter(|it| has_resumed && it.is_file()).unwrap_or_else(|| path.into());
    // A frozen process of this node may still hold the file, and write to it when it wakes.
    let earlier = fs::metadata(&path).ok().filter(|it| has_resumed && it.is_file() && fs::remove_file(&path).is_ok());
    let file = File::create(&path)?;
    earlier.map_or(Ok(()), |earlier| file.set_permissions(earlier.permissions())).map(|()| file)
}

fn failure(path: &Path) -> String {
    format!("cannot write the trace to `{}`", path.display())
}
