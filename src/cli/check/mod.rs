//! `conatus check`.

mod search;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use conatus_source::{Diagnostic, Disk, Report, Sources, printable};
use serde_json::json;

use super::arguments::{self, Format};
use super::{Status, console, folders};
use crate::Options;
use crate::languages::{self, Findings, Kind, Reading};
use crate::summary::counted;

/// One file, with all that it reaches.
#[derive(Debug)]
struct Checked {
    path: PathBuf,
    findings: Findings,
    reading: Option<Reading>,
}

pub(super) fn check(arguments: &arguments::Check) -> anyhow::Result<Status> {
    // Only a process knows which internal actions and functions it offers.
    let options = arguments.processes.offer(arguments.loading.options()).connected();
    options.supplied.outside.close();
    let faults = options.supplied.outside.take_faults();
    if !faults.is_empty() {
        console::report(&crate::Diagnostic::all(faults, Sources::new()));
        return Ok(Status::Failure);
    }
    let mut all = search::check_all(&arguments.paths, |path| examine(path, arguments.syntax, &options));
    drop_repeats(&mut all);
    console::answer(&match arguments.format {
        Format::Text => as_text(&all, arguments.verbose),
        Format::Json => as_json(&all),
    })?;
    let fails = diagnostics(&all).any(|diagnostic| arguments.strict || diagnostic.is_error());
    Ok(if fails { Status::Failure } else { Status::Success })
}

fn examine(path: &Path, syntax_only: bool, options: &Options) -> Checked {
    let checked = |findings, reading| Checked { path: path.to_owned(), findings, reading };
    if syntax_only || languages::kind_of(path) == Some(Kind::Part) {
        return checked(languages::parse(Arc::new(Disk), path, options.settings.limits), None);
    }
    match languages::load(Arc::new(Disk), path, options) {
        Ok(mut loaded) => {
            loaded.environments.retain(|request| !options.supplied.serves(request));
            let reading = loaded.programs.reading();
            checked(loaded.check(), reading)
        }
        Err(findings) => checked(findings, None),
    }
}

/// A file that several systems reach has its mistakes told once.
fn drop_repeats(all: &mut [Checked]) {
    let mut seen = HashSet::new();
    for Checked { findings: Findings { diagnostics, sources }, .. } in all {
        diagnostics.retain(|diagnostic| {
            let place = diagnostic.span.map(|span| (folders::identity(sources.path(span.file)), span.start));
            seen.insert((place, diagnostic.message.clone()))
        });
    }
}

fn diagnostics(all: &[Checked]) -> impl Iterator<Item = &Diagnostic> {
    all.iter().flat_map(|checked| &checked.findings.diagnostics)
}

/// It is empty if there is nothing to say.
fn as_text(all: &[Checked], verbose: bool) -> String {
    let (colour, mut text) = (console::has_colour(&io::stdout()), String::new());
    for Checked { path, findings: Findings { diagnostics, sources }, reading } in all {
        if verbose {
            let about = reading.map_or(String::new(), |Reading { semantics, reason, span }| {
                let place = span.map(|span| format!(" ({})", sources.location(span))).unwrap_or_default();
                format!(": {semantics} semantics, because {reason}{place}")
            });
            text += &format!("{}{about}\n", printable(&path.to_string_lossy()));
        }
        text.extend(diagnostics.iter().map(|diagnostic| sources.render(diagnostic, colour) + "\n\n"));
    }
    let errors = diagnostics(all).filter(|diagnostic| diagnostic.is_error()).count() as u64;
    let warnings = diagnostics(all).count() as u64 - errors;
    if !text.is_empty() {
        text += &format!("Found {} and {}.\n", counted(errors, "error"), counted(warnings, "warning"));
    }
    text
}

/// This is a stored format: fields may be added, and none may change.
fn as_json(all: &[Checked]) -> String {
    let checked = all.iter().map(|Checked { path, reading, .. }| {
        let (semantics, reason) = reading.map(|reading| (reading.semantics, reading.reason)).unzip();
        json!({ "path": path.to_string_lossy(), "semantics": semantics, "reason": reason })
    });
    let findings = all.iter().map(|checked| &checked.findings);
    let reports: Vec<Report> =
        findings.flat_map(|found| found.diagnostics.iter().map(|it| found.sources.report(it))).collect();
    format!("{:#}\n", json!({ "format": 1, "checked": checked.collect::<Vec<_>>(), "diagnostics": reports }))
}
