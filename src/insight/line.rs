//! Explanations as people read them.

use std::fmt::{self, Display, Formatter};

use conatus_source::{Sources, Span, printable};
use serde::{Deserialize, Serialize};

/// A statement, with those that support it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Line {
    pub(crate) text: String,
    pub(crate) place: Option<Place>,
    /// When it happened.
    pub(crate) round: Option<u64>,
    pub(crate) reasons: Vec<Line>,
}

/// Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Place {
    pub(crate) file: String,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Place {
    pub(crate) fn of(span: Span, sources: &Sources) -> Option<Place> {
        let position = sources.contains(span.file).then(|| sources.position(span))?;
        Some(Place {
            file: sources.path(span.file).display().to_string(),
            line: position.line,
            column: position.column,
        })
    }
}

impl Line {
    pub(crate) fn new(text: impl Into<String>, reasons: Vec<Line>) -> Line {
        Line { text: text.into(), reasons, ..Line::default() }
    }

    fn write(&self, depth: usize, out: &mut Formatter<'_>) -> fmt::Result {
        let round = self.round.map(|round| format!("round {round}: ")).unwrap_or_default();
        let place = self.place.as_ref().map(|place| format!("  ({place})")).unwrap_or_default();
        writeln!(out, "{:indent$}{}", "", printable(&format!("{round}{}{place}", self.text)), indent = 2 * depth)?;
        self.reasons.iter().try_for_each(|reason| reason.write(depth + 1, out))
    }
}

impl Display for Line {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.write(0, out)
    }
}

impl Display for Place {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.file, self.line)
    }
}
