//! Terms as a host sees them.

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
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TermError(String);

/// Parsed variables are numbered from here, far beyond those of any plan, so that none is taken for another.
static NEXT_VARIABLE: AtomicUsize = AtomicUsize::new(usize::MAX / 2);

/// The names of structures that stand for something other than a literal.
const SYNTAX: [&str; 8] = ["$quoted", "$double", "$call", "$trigger", "$step", "$parts", "$plan", "$handle"];

/// A literal taken apart.
struct Literal<'a> {
    /// All but the annotations.
    bare: &'a Common,
    namespace: Option<&'a Common>,
    is_negated: bool,
    name: Symbol,
    arguments: &'a [Common],
    annotations: Option<&'a Common>,
}

impl Term {
    /// A literal without arguments. The name is checked as for [`Term::structure`].
    pub fn atom(name: &str) -> Result<Term, TermError> {
        Term::structure(name, [])
    }

    /// A literal. Its name is a lower-case letter and then letters, digits and `_`. A namespace with `::` and a `~` may
    /// come before that. For any other name there is [`Term::quoted`].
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
    pub fn quoted(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term(Common::structure(name, arguments.into_iter().map(|term| term.0).collect::<Vec<_>>()))
    }

    /// A new variable. Only its clones equal it.
    pub fn variable() -> Term {
        Term::apart(&Common::Variable(0))
    }

    /// The integer of any size that decimal digits stand for, after an optional `-`.
    pub fn from_digits(digits: &str) -> Result<Term, TermError> {
        let is_decimal = digits.strip_prefix('-').unwrap_or(digits).bytes().all(|byte| byte.is_ascii_digit());
        let integer = is_decimal.then(|| Common::from_digits(digits, 10)).flatten();
        integer.map(Term).ok_or_else(|| TermError(format!("`{}` is not a whole number", excerpt(digits))))
    }

    /// This literal with these annotations in place of its own. They are a set, and are put in order.
    pub fn annotated(&self, annotations: impl IntoIterator<Item = Term>) -> Result<Term, TermError> {
        let error =
            || TermError(format!("`{}` is not a literal, so it has no annotations", excerpt(&self.to_string())));
        let bare = self.literal().ok_or_else(error)?.bare.clone();
        let mut all: Vec<_> = annotations.into_iter().map(|Term(term)| (from_common(&term), term)).collect();
        all.sort_by(|(left, _), (right, _)| conatus_agentspeak::term::compare(left, right));
        all.dedup();
        let list = Common::list(all.into_iter().map(|(_, term)| term));
        Ok(Term(if list == Common::NIL { bare } else { Common::structure("@", [bare, list]) }))
    }

    /// A string, which may hold any text.
    pub fn string(text: &str) -> Term {
        Term(Common::structure(Symbol::QUOTED, [Common::atom(text)]))
    }

    /// A list.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        Term(Common::list(items.into_iter().map(|item| item.0).collect::<Vec<_>>()))
    }

    /// The name of a literal, without quotes. Its namespace and its `~` come first, if it has them.
    pub fn name(&self) -> Option<String> {
        let Literal { namespace, is_negated, name, .. } = self.literal()?;
        let namespace = namespace.map(|namespace| format!("{}::", Term(namespace.clone())));
        Some(format!("{}{}{name}", namespace.unwrap_or_default(), if is_negated { "~" } else { "" }))
    }

    /// The arguments of a literal. Any other term has none.
    pub fn arguments(&self) -> Vec<Term> {
        self.literal().map_or(Vec::new(), |literal| Term::all(literal.arguments))
    }

    /// The annotations of a literal. Any other term has none.
    pub fn annotations(&self) -> Vec<Term> {
        let list = self.literal().and_then(|literal| literal.annotations);
        list.map_or(Vec::new(), |list| Term::all(conatus_agentspeak::term::items(list)))
    }

    /// The value of a whole number that fits.
    pub fn as_integer(&self) -> Option<i64> {
        if let Common::Integer(value) = self.0 { Some(value) } else { None }
    }

    /// A whole number of any size, in decimal.
    pub fn as_digits(&self) -> Option<String> {
        match &self.0 {
            Common::Integer(value) => Some(value.to_string()),
            Common::Big(value) => Some(value.to_string()),
            _ => None,
        }
    }

    /// The value of any number.
    pub fn as_number(&self) -> Option<f64> {
        conatus_agentspeak::term::number(&from_common(&self.0))
    }

    /// The text of a string.
    pub fn as_string(&self) -> Option<String> {
        let Some((Symbol::QUOTED, [Common::Atom(text)])) = self.0.parts() else { return None };
        Some(text.to_string())
    }

    /// The items of a list that has no open tail.
    pub fn as_list(&self) -> Option<Vec<Term>> {
        self.0.as_list().map(Term::all)
    }

    /// The sign and the literal of an event. Those of `{+!g}` are `+!` and `g`.
    pub fn as_trigger(&self) -> Option<(String, Term)> {
        let term = from_common(&self.0);
        let (trigger, literal) = conatus_agentspeak::term::Trigger::of(&term)?;
        Some((trigger.sign().into(), Term(to_common(literal))))
    }

    /// Whether it is a variable.
    pub fn is_variable(&self) -> bool {
        matches!(self.0, Common::Variable(_))
    }

    /// Whether it has no variables.
    pub fn is_ground(&self) -> bool {
        self.0.is_ground()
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

    fn literal(&self) -> Option<Literal<'_>> {
        fn operands<'a, const N: usize>(term: &'a Common, operator: &str) -> Option<&'a [Common; N]> {
            term.parts().filter(|(name, _)| name.text() == operator)?.1.try_into().ok()
        }
        let (bare, annotations) = operands(&self.0, "@").map_or((&self.0, None), |[bare, list]| (bare, Some(list)));
        let (namespace, term) = operands(bare, "::").map_or((None, bare), |[space, inner]| (Some(space), inner));
        let (is_negated, term) = operands(term, "~").map_or((false, term), |[positive]| (true, positive));
        let (name, arguments) = term.parts()?;
        let is_other =
            matches!(name, Symbol::NIL | Symbol::CONS) || !arguments.is_empty() && SYNTAX.contains(&&*name.text());
        (!is_other).then_some(Literal { bare, namespace, is_negated, name, arguments, annotations })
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
