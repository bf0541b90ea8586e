//! Why a step or a goal has failed.

use conatus_kr_prolog::Term;
use conatus_source::Limit;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Debug)]
pub(crate) struct Failure(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    error: &'static str,
    message: String,
    limit: Option<Limit>,
    annotations: Vec<Term>,
}

impl Failure {
    /// `error` is what a failure plan finds in `error(_)`. The message is a phrase in lower case.
    #[cold]
    pub(crate) fn new(error: &'static str, message: impl Into<String>) -> Failure {
        Failure(Box::new(Details { error, message: message.into(), limit: None, annotations: Vec::new() }))
    }

    #[cold]
    pub(crate) fn wrong_arguments(message: impl Into<String>) -> Failure {
        Failure::new("wrong_arguments", message)
    }

    /// An internal action or a function could not do its work.
    #[cold]
    pub(crate) fn internal_action(message: impl Into<String>) -> Failure {
        Failure::new("internal_action", message)
    }

    #[cold]
    pub(crate) fn limit(limit: Limit) -> Failure {
        let message = format!("the `{}` limit is exceeded", limit.name());
        Failure(Box::new(Details { error: "limit", message, limit: Some(limit), annotations: Vec::new() }))
    }

    /// Adds annotations for the failure event, which replace the standard ones of the same name.
    pub(crate) fn with(mut self, annotations: Vec<Term>) -> Failure {
        self.0.annotations = annotations;
        self
    }

    pub(crate) fn annotations(&self) -> &[Term] {
        &self.0.annotations
    }

    pub(crate) fn error(&self) -> &'static str {
        self.0.error
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn struck_limit(&self) -> Option<Limit> {
        self.0.limit
    }
}
