//! Diagnostics in the form that tools read.

use serde::Serialize;

use crate::{Diagnostic, Sources, Span};

/// A diagnostic that stands alone, with paths, lines and columns in place of spans.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Report {
    /// `error` or `warning`.
    pub severity: &'static str,
    pub code: &'static str,
    pub message: String,
    #[serde(flatten)]
    pub place: Option<Place>,
    pub labels: Vec<ReportLabel>,
    pub hints: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ReportLabel {
    pub message: String,
    #[serde(flatten)]
    pub place: Place,
}

/// Lines and columns count from 1, and the end is the first character after the place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Place {
    pub path: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl Sources {
    pub fn report(&self, diagnostic: &Diagnostic) -> Report {
        let labels = diagnostic.labels.iter();
        Report {
            severity: if diagnostic.is_error() { "error" } else { "warning" },
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            place: diagnostic.span.map(|span| self.place(span)),
            labels: labels.map(|it| ReportLabel { message: it.message.clone(), place: self.place(it.span) }).collect(),
            hints: diagnostic.hints.clone(),
        }
    }

    pub fn place(&self, span: Span) -> Place {
        let (start, end) = (self.position(span), self.position(Span { start: span.end, ..span }));
        let path = self.path(span.file).to_string_lossy().into_owned();
        Place { path, line: start.line, column: start.column, end_line: end.line, end_column: end.column }
    }
}
