//! Values that a run can make but the language has no way to write, such as a string that ends in a backslash. They are
//! written as ordinary structures, which Jason reads too, and [`restore`] turns those back.

use std::fmt::{self, Display, Formatter};

use conatus_kr_prolog::{Symbol, Term};

use super::Double;
use crate::common::{is_identifier, rewrite, rewrite_arguments, unquoted};
use crate::term::{self, Mark};

/// Of the character codes of a string.
const TEXT: &str = "'$text'";
/// Of the character codes of a name, and its arguments.
pub(super) const NAME: &str = "'$name'";
/// Of `nan`, `infinity` or `minus_infinity`.
const NUMBER: &str = "'$double'";
/// Of the digits, as a string, of an integer that a double cannot hold. Only a host or another language makes one.
const INTEGER: &str = "'$integer'";

const NOT_FINITE: [(&str, f64); 3] =
    [("nan", f64::NAN), ("infinity", f64::INFINITY), ("minus_infinity", f64::NEG_INFINITY)];

/// Undoes what [`exact`](super::exact()) does to the values that cannot be written.
pub fn restore(term: &Term) -> Term {
    restored(term).unwrap_or_else(|| term.clone())
}

fn restored(term: &Term) -> Option<Term> {
    rewrite(term, &mut |term| {
        let (name, arguments) = term.parts()?;
        if let Some((Mark::Namespaced, [Term::Atom(namespace), literal])) = Mark::of(term)
            && let Some(private) = unquoted(&namespace.text()).filter(|name| name.starts_with('#'))
        {
            return Some(Mark::Namespaced.on([Term::atom(private), restore(literal)]));
        }
        let value = || match (&*name.text(), arguments) {
            (TEXT, [codes]) => Some(term::string(&spelling(codes)?)),
            (INTEGER, [digits]) => term::string_text(digits)?.parse().ok().map(Term::Integer),
            (NUMBER, [Term::Atom(name)]) => {
                NOT_FINITE.iter().find(|(text, _)| name.text() == *text).map(|(_, value)| Term::double(*value))
            }
            (NAME, [codes, arguments @ ..]) => {
                let name = spelling(codes).filter(|name| !name.starts_with('$'))?;
                Some(Term::structure(Symbol::new(&name), arguments.iter().map(restore).collect::<Vec<_>>()))
            }
            _ => None,
        };
        value().or_else(|| match (Mark::of(term), rewrite_arguments(term, &mut restored)?) {
            // The annotations may now be in another order.
            (Some((Mark::Annotated, _)), changed) => Some(crate::common::reannotated(changed)),
            (_, changed) => Some(changed),
        })
    })
}

fn spelling(codes: &Term) -> Option<String> {
    let character = |code: &Term| match code {
        Term::Integer(code) => char::from_u32(u32::try_from(*code).ok()?),
        _ => None,
    };
    codes.as_list()?.into_iter().map(character).collect()
}

/// A private namespace has a name that no program can write. It gets quotes.
pub(super) fn namespace(name: Symbol, out: &mut Formatter<'_>) -> fmt::Result {
    let text = name.text();
    if is_identifier(&text) || unquoted(&text).is_some() {
        return out.write_str(&text);
    }
    write!(out, "'{}'", text.replace(['\'', '\n'], "_"))
}

pub(super) fn integer(value: i64, out: &mut Formatter<'_>) -> fmt::Result {
    if value as f64 as i128 == i128::from(value) {
        write!(out, "{value}")
    } else {
        write!(out, "{INTEGER}(\"{value}\")")
    }
}

pub(super) fn number(value: f64, out: &mut Formatter<'_>) -> fmt::Result {
    match NOT_FINITE.iter().find(|(_, other)| other.to_bits() == value.to_bits()) {
        Some((name, _)) => write!(out, "{NUMBER}({name})"),
        None => Double(value).fmt(out),
    }
}

pub(super) fn string(text: &str, out: &mut Formatter<'_>) -> fmt::Result {
    if is_writable(text) {
        return write!(out, "\"{}\"", text.replace('"', "\\\"").replace('\n', "\\n"));
    }
    let codes: Vec<_> = text.chars().map(|character| u32::from(character).to_string()).collect();
    write!(out, "{TEXT}([{}])", codes.join(","))
}

/// A backslash can be written only as part of an escape that is allowed and is not decoded.
fn is_writable(text: &str) -> bool {
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let is_fine = match character {
            '\\' => matches!(characters.next(), Some('t' | 'b' | 'r' | 'f' | '\\' | '\'')),
            _ => character == '\n' || survives_reading(character),
        };
        if !is_fine {
            return false;
        }
    }
    !text.contains("\\n")
}

/// Reading a file changes line ends and unusual spaces.
fn survives_reading(character: char) -> bool {
    matches!(character, ' ' | '\t')
        || !(character.is_control() || character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}'))
}

/// The arguments of [`NAME`] for a structure whose name cannot be written.
pub(super) fn spelled_name(name: Symbol, arguments: &[Term]) -> Option<Vec<Term>> {
    let text = name.text();
    let positive = text.strip_prefix('~').unwrap_or(&text);
    let is_plain = |inside: &str| inside.chars().all(|character| character != '\'' && survives_reading(character));
    if is_identifier(positive) && positive != "this_ns"
        || unquoted(positive).is_some_and(is_plain) && ![TEXT, NAME, NUMBER, INTEGER].contains(&&*text)
    {
        return None;
    }
    let codes = Term::list(text.chars().map(|character| Term::Integer(u32::from(character).into())));
    Some([codes].into_iter().chain(arguments.iter().cloned()).collect())
}
