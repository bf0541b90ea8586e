//! What can go wrong while a query runs.

use conatus_source::{Diagnostic, Limit, Limits, Span};

use crate::{Functor, Symbol, Term};

pub type Result<T> = std::result::Result<T, Error>;

/// An evaluation error or a limit, with the belief rules that led to it.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    cause: Cause,
    /// The built-in predicate that raised it.
    culprit: Option<Functor>,
    rules: Vec<(Functor, Span)>,
}

#[derive(Clone, Debug)]
pub enum Cause {
    /// A ball, which `catch/3` can take.
    Thrown(Term),
    /// No program can catch this or the next, as it could then go on for ever.
    Limit(Limit),
    CyclicTerm,
}

/// How much of a term a message shows.
const SHOWN: usize = 120;

impl Error {
    #[cold]
    pub fn new(cause: Cause) -> Error {
        Error(Box::new(Details { cause, culprit: None, rules: Vec::new() }))
    }

    #[cold]
    pub fn limit(limit: Limit) -> Error {
        Error::new(Cause::Limit(limit))
    }

    pub fn instantiation() -> Error {
        Error::standard("instantiation_error", [])
    }

    pub fn wrong_type(expected: &str, found: Term) -> Error {
        Error::standard("type_error", [Term::atom(expected), found])
    }

    pub fn domain(expected: &str, found: Term) -> Error {
        Error::standard("domain_error", [Term::atom(expected), found])
    }

    pub fn evaluation(what: &str) -> Error {
        Error::standard("evaluation_error", [Term::atom(what)])
    }

    pub fn representation(what: &str) -> Error {
        Error::standard("representation_error", [Term::atom(what)])
    }

    pub fn system(message: &str) -> Error {
        Error::standard("system_error", [Term::atom(message)])
    }

    /// An attempt to define or change a control construct or an operator such as `is`.
    pub fn protected(predicate: Functor) -> Error {
        Error::permission("modify", "static_procedure", predicate.indicator())
    }

    pub(crate) fn permission(action: &str, kind: &str, culprit: Term) -> Error {
        Error::standard("permission_error", [Term::atom(action), Term::atom(kind), culprit])
    }

    pub(crate) fn syntax(what: &str) -> Error {
        Error::standard("syntax_error", [Term::atom(what)])
    }

    pub(crate) fn format(what: &str) -> Error {
        Error::standard("format", [Term::atom(what)])
    }

    pub(crate) fn missing_argument(position: usize, term: Term) -> Error {
        Error::standard("existence_error", [Term::atom("argument"), Term::Integer(position as i64), term])
    }

    #[cold]
    fn standard<const N: usize>(name: &str, arguments: [Term; N]) -> Error {
        let context = Term::Variable(usize::MAX);
        Error::new(Cause::Thrown(Term::structure("error", [Term::structure(name, arguments), context])))
    }

    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub(crate) fn raised_by(mut self, culprit: Functor) -> Error {
        self.0.culprit.get_or_insert(culprit);
        self
    }

    pub(crate) fn through(mut self, rules: Vec<(Functor, Span)>) -> Error {
        self.0.rules = rules;
        self
    }

    /// The error as a diagnostic, which the caller gives its place.
    pub fn diagnostic(&self, limits: &Limits) -> Diagnostic {
        let mut diagnostic = match &self.0.cause {
            Cause::Limit(limit) => limits.exceeded(*limit),
            Cause::CyclicTerm => Diagnostic::error("evaluation-error", "a cyclic term has no finite value")
                .hint("a variable was unified with a term that contains it, as in `X = f(X)`"),
            Cause::Thrown(ball) => {
                let culprit = self
                    .0
                    .culprit
                    .filter(|culprit| !culprit.name.text().starts_with('$') && culprit.name.text() != "throw");
                let place = culprit.map(|culprit| format!(" in `{culprit}`")).unwrap_or_default();
                let diagnostic = Diagnostic::error("evaluation-error", describe(ball) + &place);
                match ball.arguments().first().and_then(Term::as_atom) {
                    Some(kind) if kind.text() == "instantiation_error" => diagnostic.hint(
                        "a query runs from left to right: check each variable's spelling, and that an earlier part binds it",
                    ),
                    _ => diagnostic,
                }
            }
        };
        for (predicate, span) in &self.0.rules {
            diagnostic = diagnostic.label(*span, format!("while solving this clause of `{predicate}`"));
        }
        diagnostic
    }
}

fn describe(ball: &Term) -> String {
    let shown = |term: &Term| term.written().abridged(SHOWN);
    let words = |name: &Symbol| name.text().replace('_', " ");
    if let Some((name, [formal, _])) = ball.parts()
        && name.text() == "error"
        && let Some((kind, details)) = formal.parts()
    {
        match (&*kind.text(), details) {
            ("instantiation_error", []) => return "a variable is unbound where its value is needed".into(),
            ("type_error", [Term::Atom(expected), found]) if expected.text() == "evaluable" => {
                return match found.arguments() {
                    [name, Term::Integer(0)] => format!("`{}` is not a number", shown(name)),
                    _ => format!("`{}` is not an arithmetic function", shown(found)),
                };
            }
            ("type_error" | "domain_error", [Term::Atom(expected), found]) => {
                return format!("expected {} but found `{}`", words(expected), shown(found));
            }
            ("evaluation_error", [Term::Atom(what)]) => {
                return match &*what.text() {
                    "zero_divisor" => "division by zero".into(),
                    "undefined" => "the result of the arithmetic is undefined".into(),
                    _ => words(what),
                };
            }
            ("syntax_error" | "format", [Term::Atom(what)]) => return words(what),
            ("permission_error", [_, Term::Atom(kind), name]) if kind.text() == "operator" => {
                return format!("`{}` cannot be made such an operator", shown(name));
            }
            ("permission_error", [Term::Atom(action), _, predicate]) if action.text() == "access" => {
                return format!("`{}` is built in and has no clauses", shown(predicate));
            }
            ("system_error", [Term::Atom(message)]) => return message.text().into(),
            ("permission_error", [_, Term::Atom(kind), predicate]) if kind.text() == "refused_procedure" => {
                return format!("a rule that Scryer runs may not call `{}`", shown(predicate));
            }
            ("permission_error", [_, _, predicate]) => {
                return format!("`{}` is built in and cannot be changed", shown(predicate));
            }
            _ => {}
        }
    }
    format!("uncaught exception `{}`", shown(ball))
}
