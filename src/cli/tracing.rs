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
    writer: TraceWriter<Box<dyn Write>>,
    path: PathBuf,
    /// The agents whose transitions are shown, if any are. An empty list means all.
    shown: Option<Vec<String>>,
}

impl Tracing {
    /// The system has been loaded, so a program that does not load leaves an earlier trace as it was.
    pub(super) fn start(arguments: &arguments::Run, system: &System) -> anyhow::Result<Option<Tracing>> {
        if let Some(unknown) = arguments.agents.iter().find(|name| system.inner.owner(Symbol::new(name)).is_none()) {
            return Err(anyhow!(system.unknown(unknown)));
        }
        let is_shared = arguments.trace.is_some() && arguments.trace == arguments.dump;
        // A device can take both.
        let is_device = arguments.trace.as_ref().is_some_and(|path| path.exists() && !path.is_file());
        ensure!(!is_shared || is_device, "`--trace` and `--dump` name the same file, so the trace would be lost");
        let (path, shown) =
            (arguments.trace.clone().unwrap_or_default(), arguments.is_verbose().then(|| arguments.agents.clone()));
        let out: Box<dyn Write> = match (&arguments.trace, &shown) {
            (Some(path), _) => Box::new(BufWriter::new(create(path, system).with_context(|| failure(path))?)),
            (None, Some(_)) => Box::new(io::sink()),
            (None, None) => return Ok(None),
        };
        Ok(Some(Tracing { writer: TraceWriter::new(out, system).with_context(|| failure(&path))?, path, shown }))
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
        written.with_context(|| failure(&self.path))
    }

    pub(super) fn is_verbose(&self) -> bool {
        self.shown.is_some()
    }

    pub(super) fn flush(&mut self) -> anyhow::Result<()> {
        self.writer.flush().with_context(|| failure(&self.path))
    }

    pub(super) fn finish(&mut self, system: &mut System) -> anyhow::Result<()> {
        self.catch_up(system)?;
        self.writer.finish(system).with_context(|| failure(&self.path))
    }
}

fn create(path: &Path, system: &System) -> anyhow::Result<File> {
    output_file::vet(path)?;
    let (sources, target) = (system.programs.sources(), fs::canonicalize(path).ok());
    let is_source = target.is_some() && sources.ids().any(|file| fs::canonicalize(sources.path(file)).ok() == target);
    ensure!(!is_source, "it is one of the system's own files");
    Ok(File::create(path)?)
}

fn failure(path: &Path) -> String {
    format!("cannot write the trace to `{}`", path.display())
}
