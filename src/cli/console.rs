//! Standard output and standard error, either of which may be a terminal, a file or a closed pipe.

use std::env;
use std::io::{self, ErrorKind, IsTerminal, Write};

use anyhow::Context;
use conatus_source::{printable, reason};

use crate::Diagnostic;

/// Whether a stream is a terminal that can move its cursor.
pub(super) fn is_screen(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub(super) fn has_colour(stream: &impl IsTerminal) -> bool {
    is_screen(stream) && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Writes to standard output, and says whether anyone still reads it.
pub(super) fn answer(text: &str) -> anyhow::Result<bool> {
    answer_bytes(text.as_bytes())
}

pub(super) fn answer_bytes(bytes: &[u8]) -> anyhow::Result<bool> {
    let mut output = io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        result => result.map(|()| true).context("cannot write to standard output"),
    }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub(super) fn remark(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(super) fn report(diagnostics: &[Diagnostic]) {
    let colour = has_colour(&io::stderr());
    diagnostics.iter().for_each(|diagnostic| remark(&format!("{}\n\n", diagnostic.render(colour))));
}

pub(super) fn complain(error: &anyhow::Error) {
    let causes: Vec<_> = error.chain().map(|it| it.downcast_ref().map_or_else(|| it.to_string(), reason)).collect();
    remark(&format!("error: {}\n", printable(&causes.join(": "))));
}

/// Lines that a terminal shows as text, whatever control characters a program has put in them.
pub(super) fn harmless(lines: &str) -> String {
    lines.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}
