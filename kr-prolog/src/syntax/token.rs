//! Tokens and comments.

use conatus_source::is_layout;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{anychar, char, digit1, hex_digit1, oct_digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::{IResult, Parser};

use super::literal::escape;

/// The two ways in which text is cut into tokens and terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// A run of symbol characters is one atom, and text in double quotes is a list of codes.
    Prolog,
    /// The rest of an agent program. Its symbols are a fixed set, so `a<-b` and `X=-1` need no spaces. Text in double
    /// quotes is an atom, and `and`, `or` and `<=` are operators that stand for `,`, `;` and `=<`.
    Agent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A word that starts with a lowercase or caseless letter.
    Name,
    /// A word that starts with a capital or `_`.
    Variable,
    Number,
    /// Text in single, double or back quotes.
    Quoted,
    /// Symbol characters, `!` or `;`.
    Symbol,
    /// A bracket, `,` or `|`.
    Punctuation,
    FullStop,
    /// The heading of a section, in a language that has them.
    Heading,
    EndOfFile,
    UnclosedQuote,
    UnclosedComment,
    /// A character that starts no token.
    Stray,
}

/// Longest first, since the first match wins.
const AGENT_SYMBOLS: &[&str] = &[
    "=:=", "=\\=", "\\==", "=..", "@=<", "@>=", "<-", "=<", "<=", ">=", "==", "\\=", "\\+", "&&", "**", "@<", "@>",
    ">>", "<<", "/\\", "\\/", "->", ":-", "!=",
];

/// Whether an atom of this name is read back without quotes.
pub fn is_bare_atom(name: &str) -> bool {
    let (kind, length) = scan(name, Dialect::Prolog);
    matches!(name, "[]" | "{}") || matches!(kind, TokenKind::Name | TokenKind::Symbol) && length == name.len()
}

/// The kind and the length of the token that `text` starts with.
pub fn scan(text: &str, dialect: Dialect) -> (TokenKind, usize) {
    let Some(first) = text.chars().next() else { return (TokenKind::EndOfFile, 0) };
    let length = |result: IResult<&str, &str, ()>| result.map_or(first.len_utf8(), |(_, token)| token.len());
    match first {
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => (TokenKind::Punctuation, 1),
        '0'..='9' => (TokenKind::Number, length(number(text))),
        _ if first == '_' || first.is_uppercase() => (TokenKind::Variable, length(take_while1(is_word)(text))),
        _ if first.is_alphabetic() => (TokenKind::Name, length(take_while1(is_word)(text))),
        '\'' | '"' | '`' => quoted(text, first),
        '.' if dialect == Dialect::Agent || !text.starts_with("..") => (TokenKind::FullStop, 1),
        '/' if text.starts_with("/*") => (TokenKind::UnclosedComment, text.len()),
        _ if dialect == Dialect::Agent && (is_symbol(first) || first == '!') => {
            let symbol = AGENT_SYMBOLS.iter().find(|symbol| text.starts_with(**symbol));
            (TokenKind::Symbol, symbol.map_or(1, |symbol| symbol.len()))
        }
        '!' | ';' => (TokenKind::Symbol, 1),
        _ if is_symbol(first) => {
            let ends = |&(at, next): &(usize, char)| !is_symbol(next) || starts_comment(&text[at..]);
            (TokenKind::Symbol, text.char_indices().find(ends).map_or(text.len(), |(at, _)| at))
        }
        _ => (TokenKind::Stray, first.len_utf8()),
    }
}

/// Skips blank space, and gives the comment after it if there is one.
pub(super) fn layout(text: &str) -> (&str, Option<&str>) {
    let text = text.trim_start_matches(is_layout);
    if !starts_comment(text) {
        return (text, None);
    }
    comment(text).map_or((text, None), |(rest, comment)| (rest, Some(comment)))
}

fn starts_comment(text: &str) -> bool {
    matches!(text.as_bytes(), [b'%', ..] | [b'/', b'/' | b'*', ..])
}

fn comment(text: &str) -> IResult<&str, &str, ()> {
    let line = (alt((tag("%"), tag("//"))), take_till(|character| character == '\n'));
    let block = (tag("/*"), take_until("*/"), tag("*/"));
    alt((recognize(line), recognize(block))).parse(text)
}

fn is_symbol(character: char) -> bool {
    matches!(
        character,
        '+' | '-' | '*' | '/' | '\\' | '^' | '<' | '>' | '=' | '~' | ':' | '.' | '?' | '@' | '#' | '&' | '$'
    )
}

/// Many scripts need combining marks and joiners inside words, and those are not letters.
fn is_word(character: char) -> bool {
    if character.is_ascii() {
        return character == '_' || character.is_ascii_alphanumeric();
    }
    unicode_ident::is_xid_continue(character) || character.is_alphabetic()
}

fn number(text: &str) -> IResult<&str, &str, ()> {
    let code = alt((tag("''"), recognize(escape), recognize(anychar)));
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let decimal = recognize((digit1, opt((char('.'), digit1)), opt(exponent)));
    alt((
        recognize((tag("0'"), code)),
        recognize((tag("0x"), hex_digit1)),
        recognize((tag("0o"), oct_digit1)),
        recognize((tag("0b"), take_while1(|digit| digit == '0' || digit == '1'))),
        decimal,
    ))
    .parse(text)
}

/// Quoted text ends on its line, so that one forgotten quote does not turn the rest of the file inside out.
fn quoted(text: &str, quote: char) -> (TokenKind, usize) {
    let mut plain = take_while::<_, _, ()>(|character| character != quote && character != '\\' && character != '\n');
    let mut rest = &text[1..];
    loop {
        rest = plain(rest).map_or(rest, |(rest, _)| rest);
        rest = match rest.strip_prefix(quote) {
            Some(after) if after.starts_with(quote) => &after[1..],
            Some(after) => return (TokenKind::Quoted, text.len() - after.len()),
            None if rest.starts_with('\\') => escape(rest).map_or(&rest[1..], |(after, _)| after),
            None => return (TokenKind::UnclosedQuote, text.len() - rest.len()),
        };
    }
}
