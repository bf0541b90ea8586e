//! Errors and warnings as a host sees them.

use std::fmt;
use std::sync::Arc;

use conatus_source::Sources;

/// An error or a warning about a program. It displays as its message, the marked source and any hints.
///
/// ```
/// # use conatus::{Options, System};
/// let error = System::from_texts("m.mas", [("m.mas", "a : absent")], &Options::new()).unwrap_err();
/// assert!(error.diagnostics()[0].to_string().contains("m.mas:1:5"));
/// ```
#[derive(Clone)]
pub struct Diagnostic {
    pub(crate) record: conatus_source::Diagnostic,
    pub(crate) sources: Arc<Sources>,
}

/// Why a system could not be loaded. It displays as all its diagnostics.
///
/// ```
/// # use conatus::{Options, System};
/// let error = System::load("absent.mas", &Options::new()).unwrap_err();
/// assert!(error.to_string().contains("cannot find the file `absent.mas`"));
/// ```
#[derive(Clone, Debug)]
pub struct LoadError {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl Diagnostic {
    /// Whether it is an error, and not a warning.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let mut system = System::from_texts("a.asl", [("a.asl", "")], &Options::new())?;
    /// assert!(!system.take_diagnostics()[0].is_error());
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn is_error(&self) -> bool {
        self.record.is_error()
    }

    /// A stable name for the kind of problem, such as `missing-file`.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let error = System::load("absent.mas", &Options::new()).unwrap_err();
    /// assert_eq!(error.diagnostics()[0].code(), "missing-file");
    /// ```
    pub fn code(&self) -> &str {
        self.record.code
    }

    pub(crate) fn all(records: Vec<conatus_source::Diagnostic>, sources: Sources) -> Vec<Diagnostic> {
        let sources = Arc::new(sources);
        records.into_iter().map(|record| Diagnostic { record, sources: sources.clone() }).collect()
    }

    pub(crate) fn render(&self, colour: bool) -> String {
        self.sources.render(&self.record, colour)
    }
}

impl LoadError {
    /// At least one error, and any warnings, in the order in which they were found.
    ///
    /// ```
    /// # use conatus::{Options, System};
    /// let error = System::load("absent.mas", &Options::new()).unwrap_err();
    /// assert_eq!(error.diagnostics().len(), 1);
    /// ```
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.render(false))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n"))
    }
}

impl std::error::Error for LoadError {}
