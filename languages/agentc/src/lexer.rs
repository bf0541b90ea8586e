//! From text to tokens. Strings and comments are Java's.

use conatus_kr_prolog::{Symbol, Term, string};
use conatus_source::{Diagnostic, FileId, Span, did_you_mean, excerpt, is_layout, stray_character};

use crate::value::double;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    /// A keyword or punctuation.
    Fixed(&'static str),
    /// Without its `$`.
    Name(Symbol),
    /// With its `#`.
    Attitude(Symbol),
    /// With its `?`.
    Variable(Symbol),
    Literal(Term),
    End,
}

const KEYWORDS: [&str; 23] = [
    "ADOPT",
    "AS",
    "ATTITUDES",
    "CALL",
    "DEFS",
    "DO",
    "DROP",
    "ELSE",
    "ELSIF",
    "FACTS",
    "IF",
    "INCLUDE",
    "LET",
    "LOCKED",
    "NOTHING",
    "PROCEDURE",
    "Q",
    "RETURN",
    "SAY",
    "SELF",
    "WHEN",
    "XEQ",
    "_",
];
const SIGNS: [&str; 16] = ["==", "!=", "<=", ">=", "=", "!", "<", ">", "(", ")", "[", "]", "{", "}", ",", ";"];

/// A fault with the range of the rest of the text that it lies in.
type Fault = Box<(Diagnostic, std::ops::Range<usize>)>;

/// The last token is [`Token::End`].
pub(crate) fn tokenize(text: &str, file: FileId) -> Result<Vec<(Token, Span)>, Diagnostic> {
    let (mut tokens, mut rest) = (Vec::<(Token, Span)>::new(), text);
    loop {
        rest = rest.trim_start_matches(is_layout);
        let start = text.len() - rest.len();
        let place = |range: std::ops::Range<usize>| Span::new(file, start + range.start..start + range.end);
        if rest.starts_with("//") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let unclosed = || Diagnostic::error("unclosed-comment", "this comment is never closed").at(place(0..2));
            rest = comment.split_once("*/").ok_or_else(|| unclosed().hint("end it with `*/`"))?.1;
        } else if let Some(first) = rest.chars().next() {
            let (token, length) = token(rest, first).map_err(|fault| fault.0.at(place(fault.1)))?;
            tokens.push((token, place(0..length)));
            rest = &rest[length..];
        } else {
            let end = tokens.last().map_or(0, |(_, span)| span.end as usize);
            tokens.push((Token::End, Span::new(file, end..end)));
            return Ok(tokens);
        }
    }
}

fn token(text: &str, first: char) -> Result<(Token, usize), Fault> {
    if let Some(sign) = SIGNS.into_iter().find(|sign| text.starts_with(sign)) {
        return Ok((Token::Fixed(sign), sign.len()));
    }
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|next: char| next.is_ascii_digit()) {
        return number(text, text.len() - unsigned.len());
    }
    match first {
        '"' => quoted(text),
        '$' | '#' | '?' | '_' | 'a'..='z' | 'A'..='Z' => word(text, first),
        '+' | '-' | '*' | '/' => Err(Box::new((
            syntax("AgentC has no operators").hint("write `Q add(a, b)`, or `sub`, `mul` or `div`"),
            0..1,
        ))),
        '\'' => Err(Box::new((syntax("a string stands in double quotes"), 0..1))),
        // The common advice for these is Prolog's spelling.
        '≤' | '≠' | '¬' => {
            let error = Diagnostic { hints: Vec::new(), ..stray_character(first) };
            Err(Box::new((error.hint("write `<=`, `!=` or `!`"), 0..first.len_utf8())))
        }
        _ => Err(Box::new((stray_character(first), 0..first.len_utf8()))),
    }
}

fn word(text: &str, first: char) -> Result<(Token, usize), Fault> {
    let length = 1 + run(&text[1..], |next| next.is_ascii_alphanumeric() || next == b'_');
    let word = &text[..length];
    let token = match first {
        '$' | '#' | '?' if !word[1..].starts_with(|next: char| !next.is_ascii_digit()) => {
            return Err(Box::new((syntax(format!("a letter must follow `{first}`")), 0..length)));
        }
        '$' => Token::Name(Symbol::new(&word[1..])),
        '#' => Token::Attitude(Symbol::new(word)),
        '?' => Token::Variable(Symbol::new(word)),
        'a'..='z' => Token::Name(Symbol::new(word)),
        _ => Token::Fixed(KEYWORDS.into_iter().find(|&keyword| keyword == word).ok_or_else(|| {
            let shown = excerpt(word);
            let hint = match did_you_mean(word, KEYWORDS) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("start a name with a small letter or with `$`, and write `?{shown}` for a variable"),
            };
            (syntax(format!("`{shown}` is not a keyword")).hint(hint), 0..length)
        })?),
    };
    Ok((token, length))
}

fn number(text: &str, sign: usize) -> Result<(Token, usize), Fault> {
    let digits = |from: usize| from + run(&text[from..], |next| next.is_ascii_digit());
    let whole = digits(sign);
    let mut end = if text[whole..].starts_with('.') { digits(whole + 1) } else { whole };
    if text[end..].starts_with(['e', 'E']) {
        let start = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        end = if digits(start) > start { digits(start) } else { end };
    }
    let written = &text[..end];
    let bad = |why: &str| (Diagnostic::error("bad-number", format!("`{}` {why}", excerpt(written))), 0..end);
    let value = if end > whole {
        let value = written.parse().ok().filter(|value: &f64| value.is_finite());
        double(value.ok_or_else(|| bad("is too large for a double"))?)
    } else if written != "0" && written[sign..].starts_with('0') {
        return Err(bad("starts with a zero, which no integer but `0` may").into());
    } else {
        Term::Integer(written.parse::<i32>().map_err(|_| bad("does not fit in an integer of 32 bits"))?.into())
    };
    Ok((Token::Literal(value), end))
}

fn quoted(text: &str) -> Result<(Token, usize), Fault> {
    // Two escapes may make one character, so the string is gathered as Java would hold it.
    let (mut units, mut at) = (Vec::new(), 1);
    loop {
        match text[at..].chars().next() {
            Some('"') => return Ok((Token::Literal(string(&String::from_utf16_lossy(&units))), at + 1)),
            None | Some('\n') => {
                let error = Diagnostic::error("unclosed-string", "this string is not closed on its line");
                return Err(Box::new((error.hint("end it with `\"`; a line break inside is written `\\n`"), 0..at)));
            }
            Some('\\') => {
                let bad = || Diagnostic::error("bad-escape", "this backslash starts no escape");
                let hint = "write `\\\\` for a backslash";
                let (unit, length) = escape(&text[at + 1..]).ok_or_else(|| (bad().hint(hint), at..at + 1))?;
                units.push(unit);
                at += 1 + length;
            }
            Some(character) => {
                units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
                at += character.len_utf8();
            }
        }
    }
}

fn escape(text: &str) -> Option<(u16, usize)> {
    let plain = match text.bytes().next()? {
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'f' => 12,
        b'r' => b'\r',
        same @ (b'"' | b'\'' | b'\\') => same,
        first @ b'0'..=b'7' => {
            let length = run(text, |next| matches!(next, b'0'..=b'7')).min(if first <= b'3' { 3 } else { 2 });
            return Some((u16::from_str_radix(&text[..length], 8).ok()?, length));
        }
        b'u' => {
            let start = run(text, |next| next == b'u');
            let digits = text.get(start..start + 4).filter(|digits| !digits.starts_with('+'))?;
            return Some((u16::from_str_radix(digits, 16).ok()?, start + 4));
        }
        _ => return None,
    };
    Some((plain.into(), 1))
}

fn run(text: &str, accepts: impl Fn(u8) -> bool) -> usize {
    text.bytes().take_while(|&byte| accepts(byte)).count()
}

pub(crate) fn syntax(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("syntax", message)
}
