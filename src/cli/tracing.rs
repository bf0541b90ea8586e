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
    /// Finds what is wrong with the flags, and leaves an earlier trace as it is.
    pub(super) fn vet(arguments: &arguments::Run, system: &System) -> anyhow::Result<()> {
        if let Some(unknown) = arguments.agents.iter().find(|name| system.inner.owner(Symbol::new(name)).is_none()) {
            return Err(anyhow!(system.unknown(unknown)));
        }
        let is_shared = arguments.trace.is_some() && arguments.trace == arguments.dump;
        // A device can take both.
        let is_device = arguments.trace.as_ref().is_some_and(|path| path.exists() && !path.is_file());
        ensure!(!is_shared || is_device, "`--trace` and `--dump` name the same file, so the trace would be lost");
        arguments.trace.iter().try_for_each(|path| vet_path(path, system).with_context(|| failure(path)))
    }

    /// Nothing refuses the run any more, so an earlier trace may go.
    pub(super) fn start(arguments: &arguments::Run, system: &System, is_node: bool) -> anyhow::Result<Option<Tracing>> {
        let (path, shown) =
            (arguments.trace.clone().unwrap_or_default(), arguments.is_verbose().then(|| arguments.agents.clone()));
        let out: Box<dyn Write> = match (&arguments.trace, &shown) {
            (Some(path), _) => Box::new(BufWriter::new(create(path, is_node).with_context(|| failure(path))?)),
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

fn vet_path(path: &Path, system: &System) -> anyhow::Result<()> {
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

fn create(path: &Path, is_node: bool) -> io::Result<File> {
    // A frozen process of this node may still hold the file, and write to it when it wakes.
    if is_node && fs::symlink_metadata(path).is_ok_and(|it| it.is_file() && it.len() > 0) {
        _ = fs::remove_file(path);
    }
    File::create(path)
}

fn failure(path: &Path) -> String {
    format!("cannot write the trace to `{}`", path.display())
}
