//! AgentC's values, held in common terms so that equal values are equal terms.
//!
//! A fact is a structure whose first argument is its attitude. A number that 32 bits cannot hold is opaque.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};

use conatus_kr_prolog::{Symbol, Term, deep, string, string_text};

/// Common terms make `2.0` an integer, so a double is a structure around its bits.
const DOUBLE: Symbol = Symbol::mark(200);
pub(crate) const NULL: Term = Term::NIL;
/// What a query gives that has no answer.
pub(crate) const NOTHING: Term = Term::Atom(Symbol::mark(201));
/// The attitude of a successful `DO`.
pub(crate) const DONE: Term = Term::Integer(0);
/// The attitude of a structure from outside.
pub(crate) const BELIEF: Term = Term::Integer(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    pub(crate) const SIGNS: [(&str, Comparison); 6] = [
        ("==", Self::Equal),
        ("!=", Self::Unequal),
        ("<", Self::Less),
        ("<=", Self::AtMost),
        (">", Self::Greater),
        (">=", Self::AtLeast),
    ];

    /// `None` if the two have no order.
    #[inline]
    pub(crate) fn holds(self, left: &Term, right: &Term) -> Option<bool> {
        match self {
            Self::Equal => Some(left == right),
            Self::Unequal => Some(left != right),
            Self::Less => order(left, right).map(Ordering::is_lt),
            Self::AtMost => order(left, right).map(Ordering::is_le),
            Self::Greater => order(left, right).map(Ordering::is_gt),
            Self::AtLeast => order(left, right).map(Ordering::is_ge),
        }
    }
}

fn order(left: &Term, right: &Term) -> Option<Ordering> {
    if let (Term::Integer(left), Term::Integer(right)) = (left, right) {
        return Some(left.cmp(right));
    }
    match (as_double(left), as_double(right)) {
        (Some(left), Some(right)) => Some(left.total_cmp(&right)),
        _ => Some(string_text(left)?.encode_utf16().cmp(string_text(right)?.encode_utf16())),
    }
}

pub(crate) fn double(value: f64) -> Term {
    let value = if value.is_nan() { f64::NAN.abs() } else { value };
    Term::structure(DOUBLE, [Term::Integer(value.to_bits() as i64)])
}

pub(crate) fn as_double(value: &Term) -> Option<f64> {
    let Some((DOUBLE, &[Term::Integer(bits)])) = value.parts() else { return None };
    Some(f64::from_bits(bits as u64))
}

#[inline]
pub(crate) fn as_integer(value: &Term) -> Option<i32> {
    if let Term::Integer(value) = *value { value.try_into().ok() } else { None }
}

/// The name, attitude and arguments.
#[inline]
pub(crate) fn as_fact(value: &Term) -> Option<(Symbol, &Term, &[Term])> {
    match value.parts()? {
        (name, [attitude, arguments @ ..]) if name != Symbol::STRING && name.as_mark().is_none() => {
            Some((name, attitude, arguments))
        }
        _ => None,
    }
}

pub(crate) fn fact(name: Symbol, attitude: Term, arguments: impl Iterator<Item = Term>) -> Term {
    Term::structure(name, [attitude].into_iter().chain(arguments).collect::<Vec<_>>())
}

/// Its type, for a message.
pub(crate) fn kind(value: &Term) -> &'static str {
    match value {
        _ if as_integer(value).is_some() => "an integer",
        _ if as_double(value).is_some() => "a double",
        _ if as_fact(value).is_some() => "a fact",
        _ if *value == NULL => "null",
        _ if *value == NOTHING => "`NOTHING`",
        Term::Compound(_) => "a string",
        _ => "a number too large for AgentC",
    }
}

/// A value as other languages and environments get it.
pub(crate) fn to_common(value: &Term) -> Term {
    if let Some((name, _, arguments)) = as_fact(value) {
        return deep(|| Term::structure(name, arguments.iter().map(to_common).collect::<Vec<_>>()));
    }
    match as_double(value) {
        Some(number) if number.abs() < i64::MAX as f64 => Term::double(number),
        Some(number) if number.is_finite() => Term::double(number).as_number().map_or(NULL, Term::from),
        _ if value.is_number() => value.clone(),
        _ => Term::atom(&Printed(value).to_string()),
    }
}

pub(crate) fn from_common(term: &Term) -> Term {
    match (term, term.parts()) {
        (Term::Float(number), _) => double(number.value()),
        (_, Some((Symbol::QUOTED, &[Term::Atom(text)]) | (text, []))) => string(&text.text()),
        (_, Some((name, arguments))) => deep(|| fact(name, BELIEF, arguments.iter().map(from_common))),
        _ => term.clone(),
    }
}

/// A value as `print` shows it.
pub(crate) struct Printed<'a>(pub(crate) &'a Term);

/// A value with its strings in quotes, so that it can be read again.
pub(crate) struct Quoted<'a>(pub(crate) &'a Term);

/// A name with quoted arguments.
pub(crate) struct Applied<'a>(pub(crate) Symbol, pub(crate) &'a [Term]);

impl Display for Printed<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write_value(self.0, false, formatter)
    }
}

impl Display for Quoted<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write_value(self.0, true, formatter)
    }
}

impl Display for Applied<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write_call(self.0, self.1, true, formatter)
    }
}

fn write_value(value: &Term, quoted: bool, formatter: &mut Formatter<'_>) -> fmt::Result {
    if let Some((name, attitude, arguments)) = as_fact(value) {
        if let Term::Integer(number) = attitude {
            write!(formatter, "[{number}]")?;
        }
        return deep(|| write_call(name, arguments, quoted, formatter));
    }
    match (as_double(value), string_text(value)) {
        (Some(number), _) => write_double(number, formatter),
        (_, Some(text)) if quoted => write_quoted(&text, formatter),
        (_, Some(text)) => formatter.write_str(&text),
        _ if *value == NULL => formatter.write_str("null"),
        _ if *value == NOTHING => formatter.write_str("NOTHING"),
        _ if matches!(value, Term::Variable(_)) => formatter.write_str("_"),
        _ => write!(formatter, "{value}"),
    }
}

fn write_call(name: Symbol, arguments: &[Term], quoted: bool, formatter: &mut Formatter<'_>) -> fmt::Result {
    let needs_dollar = quoted && name.text().starts_with(|first: char| first.is_ascii_uppercase() || first == '_');
    write!(formatter, "{}{name}(", if needs_dollar { "$" } else { "" })?;
    for (position, argument) in arguments.iter().enumerate() {
        formatter.write_str(if position == 0 { "" } else { ", " })?;
        write_value(argument, quoted, formatter)?;
    }
    formatter.write_str(")")
}

fn write_quoted(text: &str, formatter: &mut Formatter<'_>) -> fmt::Result {
    formatter.write_str("\"")?;
    for character in text.chars() {
        match character {
            '"' | '\\' => write!(formatter, "\\{character}")?,
            '\n' => formatter.write_str("\\n")?,
            _ if character.is_control() => write!(formatter, "\\u{:04x}", u32::from(character))?,
            _ => write!(formatter, "{character}")?,
        }
    }
    formatter.write_str("\"")
}

/// As Java writes it.
fn write_double(number: f64, formatter: &mut Formatter<'_>) -> fmt::Result {
    if number.is_infinite() {
        return formatter.write_str(if number < 0.0 { "-Infinity" } else { "Infinity" });
    }
    if number.is_nan() || number == 0.0 || (1e-3..1e7).contains(&number.abs()) {
        return write!(formatter, "{number:?}");
    }
    let text = format!("{number:E}");
    formatter.write_str(&if text.contains('.') { text } else { text.replace('E', ".0E") })
}
