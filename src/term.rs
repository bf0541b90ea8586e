//! Terms as a host sees them.

mod access;
mod parts;

use std::fmt;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use conatus_agentspeak::common::{from_common, to_common};
use conatus_kr_prolog::{Symbol, Term as Common};
use conatus_source::{Limits, excerpt};

/// A value that agents and a host exchange: a number, a string, a list, a literal or a variable.
///
/// It is read and displayed in AgentSpeak's syntax, whatever the language of the agent. Cloning one is cheap.
///
/// ```
/// use conatus::Term;
///
/// let seen: Term = "at(robot, [3, 4])[source(percept)]".parse()?;
/// assert_eq!(seen.name().as_deref(), Some("at"));
/// assert_eq!(seen.arguments()[1], Term::list([3.into(), 4.into()]));
/// assert_eq!(seen.annotations()[0].to_string(), "source(percept)");
///
/// let said = Term::structure("said", [Term::atom("ann")?, Term::string("Hi!")])?;
/// assert_eq!(said.to_string(), r#"said(ann,"Hi!")"#);
/// assert!(Term::atom("a(b)").is_err());
/// # Ok::<(), conatus::TermError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term(pub(crate) Common);

/// Why a text is not a term or a name, or why a term cannot be used.
///
/// ```
/// # use conatus::Term;
/// let error = Term::atom("a(b)").unwrap_err();
/// assert!(error.to_string().starts_with("`a(b)` is not a name"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TermError(String);

/// Parsed variables are numbered from here, far beyond those of any plan, so that none is taken for another.
static NEXT_VARIABLE: AtomicUsize = AtomicUsize::new(usize::MAX / 2);

impl Term {
    /// A literal without arguments. The name is checked as for [`Term::structure`].
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!(Term::atom("ready")?, "ready".parse()?);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn atom(name: &str) -> Result<Term, TermError> {
        Term::structure(name, [])
    }

    /// A literal. Its name is a lower-case letter and then letters, digits and `_`. A namespace with `::` and a `~` may
    /// come before that. For any other name there is [`Term::quoted`].
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!(Term::structure("map::~at", [3.into(), 4.into()])?, "map::~at(3, 4)".parse()?);
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn structure(name: &str, arguments: impl IntoIterator<Item = Term>) -> Result<Term, TermError> {
        let (namespace, signed) = name.split_once("::").map_or((None, name), |(space, rest)| (Some(space), rest));
        let word = signed.strip_prefix('~').unwrap_or(signed);
        let is_plain = |word: &str| {
            word.starts_with(|first: char| first.is_ascii_lowercase())
                && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        };
        if !is_plain(word) || !namespace.is_none_or(is_plain) {
            return Err(TermError(format!("`{}` is not a name; to read a whole term, parse it", excerpt(name))));
        }
        let Term(term) = Term::quoted(word, arguments);
        let term = if word == signed { term } else { Common::structure("~", [term]) };
        Ok(Term(namespace.into_iter().fold(term, |term, space| Common::structure("::", [Common::atom(space), term]))))
    }

    /// A literal with any name, as if that stood in quotes.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!(Term::quoted("New York", []).to_string(), "'New York'");
    /// ```
    pub fn quoted(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term(Common::structure(name, arguments.into_iter().map(|term| term.0).collect::<Vec<_>>()))
    }

    /// A new variable. Only its clones equal it.
    ///
    /// ```
    /// # use conatus::Term;
    /// let place = Term::variable();
    /// assert_eq!(place, place.clone());
    /// assert_ne!(place, Term::variable());
    /// ```
    pub fn variable() -> Term {
        Term::apart(&Common::Variable(0))
    }

    /// The integer of any size that decimal digits stand for, after an optional `-`.
    ///
    /// AgentSpeak holds one beyond 64 bits as the nearest float, and so does the text of a term.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!(Term::from_digits("-12")?, Term::from(-12));
    /// assert!(Term::from_digits("1.5").is_err());
    /// # Ok::<(), conatus::HostError>(())
    /// ```
    pub fn from_digits(digits: &str) -> Result<Term, TermError> {
        let is_decimal = digits.strip_prefix('-').unwrap_or(digits).bytes().all(|byte| byte.is_ascii_digit());
        let integer = is_decimal.then(|| Common::from_digits(digits, 10)).flatten();
        integer.map(Term).ok_or_else(|| TermError(format!("`{}` is not a whole number", excerpt(digits))))
    }

    /// A string, which may hold any text.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!(Term::string("Hi!").to_string(), r#""Hi!""#);
    /// ```
    pub fn string(text: &str) -> Term {
        Term(Common::structure(Symbol::QUOTED, [Common::atom(text)]))
    }

    /// A list.
    ///
    /// ```
    /// # use conatus::Term;
    /// assert_eq!(Term::list([1.into(), 2.5.into()]).to_string(), "[1,2.5]");
    /// ```
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term(Common::list(items.into_iter().map(|item| item.0).collect::<Vec<_>>()))
    }

    pub(crate) fn all<'a>(terms: impl IntoIterator<Item = &'a Common>) -> Vec<Term> {
        terms.into_iter().cloned().map(Term).collect()
    }

    pub(crate) fn ground(&self) -> Result<Common, TermError> {
        let error = || TermError(format!("`{}` has a variable", excerpt(&self.to_string())));
        self.is_ground().then(|| self.0.clone()).ok_or_else(error)
    }

    /// With variables that no other term has.
    pub(crate) fn apart(term: &Common) -> Term {
        let (term, mut count) = (term.normalised(), 0);
        term.each_variable(&mut |slot| count = count.max(slot + 1));
        let first = NEXT_VARIABLE.fetch_add(count, Ordering::Relaxed);
        Term(term.map_variables(&mut |slot| Common::Variable(first.wrapping_add(slot))))
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Term(Common::Integer(value))
    }
}

/// A whole value gives the same term as the integer.
impl From<f64> for Term {
    fn from(value: f64) -> Term {
        Term(to_common(&Common::double(value)))
    }
}

/// Reads a term or a formula. Its variables are its own, and lose their names.
impl FromStr for Term {
    type Err = TermError;

    fn from_str(text: &str) -> Result<Term, TermError> {
        let formula = (crate::languages::Notation::AGENTSPEAK.read)(text, &Limits::default());
        let formula = formula.map_err(|fault| TermError(format!("cannot read `{}`: {fault}", excerpt(text))))?;
        Ok(Term::apart(&to_common(&conatus_agentspeak::write::restore(&formula.term))))
    }
}

/// Text that parses as the same term.
impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        conatus_agentspeak::write::exact(&from_common(&self.0.normalised()), &[]).fmt(formatter)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Display for TermError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for TermError {}
