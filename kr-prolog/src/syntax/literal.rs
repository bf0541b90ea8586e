//! The values of numbers and of quoted text.

use std::borrow::Cow;

use nom::branch::alt;
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{anychar, char, hex_digit1, oct_digit1};
use nom::combinator::value;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::{Dialect, NodeKind, TokenKind};
use crate::{Number, Term};

/// The value of a text that is one number, with or without a sign.
pub(crate) fn read_number(text: &str) -> Option<Term> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if super::token::scan(digits, Dialect::Prolog) != (TokenKind::Number, digits.len()) {
        return None;
    }
    match number(digits, text.starts_with('-'))? {
        NodeKind::Integer(value) => Some(Term::Integer(value)),
        NodeKind::Big(value) => Some(Term::Big(value)),
        NodeKind::Float(value) => Some(Number::from_float(value).into()),
        _ => None,
    }
}

/// The value of a number token, or nothing if it is a float that overflows.
pub(super) fn number(text: &str, negative: bool) -> Option<NodeKind> {
    let sign: i8 = if negative { -1 } else { 1 };
    if let Some(character) = text.strip_prefix("0'") {
        let code = escape(character).ok().and_then(|(_, decoded)| decoded).or(character.chars().next())?;
        return Some(NodeKind::Integer(i64::from(sign) * i64::from(u32::from(code))));
    }
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (16, digits),
        Some(("0o", digits)) => (8, digits),
        Some(("0b", digits)) => (2, digits),
        _ => (10, text),
    };
    let magnitude = u64::from_str_radix(digits, radix).ok();
    if let Some(integer) = magnitude.and_then(|it| i64::try_from(i128::from(sign) * i128::from(it)).ok()) {
        return Some(NodeKind::Integer(integer));
    }
    if digits.chars().all(|digit| digit.is_digit(radix)) {
        let signed = format!("{}{digits}", if negative { "-" } else { "" });
        let Term::Big(big) = Term::from_digits(&signed, radix)? else { return None };
        return Some(NodeKind::Big(big));
    }
    let float: f64 = digits.parse().ok()?;
    float.is_finite().then_some(NodeKind::Float(f64::from(sign) * float))
}

pub(super) fn inside_quotes(token: &str) -> &str {
    token.get(1..token.len() - 1).unwrap_or_default()
}

/// The text between the quotes of a token. An unknown escape keeps its backslash, as in a Windows path.
pub(super) fn unquote(token: &str) -> Cow<'_, str> {
    let Some(quote) = token.chars().next() else { return token.into() };
    let mut rest = inside_quotes(token);
    if !rest.contains([quote, '\\']) {
        return rest.into();
    }
    let mut text = String::with_capacity(rest.len());
    while let Some(next) = rest.chars().next() {
        let length = if next == quote { 2 } else { next.len_utf8() };
        let (after, decoded) = escape(rest).unwrap_or((rest.get(length..).unwrap_or_default(), Some(next)));
        text.extend(decoded);
        rest = after;
    }
    text.into()
}

/// An escape sequence and its character. A backslash at the end of a line stands for none.
pub(super) fn escape(text: &str) -> IResult<&str, Option<char>, ()> {
    let code = |radix| move |digits| char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    let hexadecimal = |count| take_while_m_n(count, count, |digit: char| digit.is_ascii_hexdigit());
    let character = alt((
        anychar.map_opt(named),
        delimited(char('x'), hex_digit1, char('\\')).map_opt(code(16)),
        terminated(oct_digit1, char('\\')).map_opt(code(8)),
        preceded(char('u'), hexadecimal(4)).map_opt(code(16)),
        preceded(char('U'), hexadecimal(8)).map_opt(code(16)),
    ));
    preceded(char('\\'), alt((value(None, char('\n')), character.map(Some)))).parse(text)
}

fn named(letter: char) -> Option<char> {
    Some(match letter {
        'a' => '\u{7}',
        'b' => '\u{8}',
        't' => '\t',
        'n' => '\n',
        'v' => '\u{B}',
        'f' => '\u{C}',
        'r' => '\r',
        '\\' | '\'' | '"' | '`' => letter,
        _ => return None,
    })
}
