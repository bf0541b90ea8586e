//! Tokens. What is no token becomes [`Kind::Invalid`], which the parser explains when it gets there.

use std::ops::Range;

use conatus_source::is_layout;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    /// For a `(` or a `{`, the index of the token after its partner, or zero if it has none.
    pub(super) after: u32,
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An atom, perhaps with quotes or dots.
    Name,
    Variable,
    Number,
    String,
    If,
    Elif,
    Else,
    For,
    While,
    Not,
    Div,
    Mod,
    Open,
    Close,
    OpenList,
    CloseList,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Stop,
    Colon,
    Colons,
    Neck,
    Arrow,
    Until,
    At,
    Bang,
    Question,
    Caret,
    Tilde,
    Plus,
    Minus,
    Star,
    Slash,
    Power,
    And,
    Bar,
    ForkAll,
    ForkAny,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Different,
    Unify,
    Univ,
    Invalid,
    End,
}

/// All the tokens of a text. The last is [`Kind::End`].
pub fn tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
    let mut start = layout_length(text);
    while start < text.len() {
        let (kind, length) = token(&text[start..]);
        match kind {
            Kind::Open | Kind::OpenBrace => open.push(tokens.len()),
            Kind::Close | Kind::CloseBrace => {
                if let Some(index) = open.pop() {
                    tokens[index].after = tokens.len() as u32 + 1;
                }
            }
            _ => {}
        }
        tokens.push(Token { kind, start: start as u32, end: (start + length) as u32, after: 0 });
        start += length;
        start += layout_length(&text[start..]);
    }
    let end = tokens.last().map_or(0, |last| last.end);
    tokens.push(Token { kind: Kind::End, start: end, end, after: 0 });
    tokens
}

/// The length of the spaces and comments that a text starts with. A comment that is never closed is not among them.
pub(crate) fn layout_length(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(is_layout);
        if rest.starts_with("//") {
            rest = rest.find('\n').map_or("", |end| &rest[end..]);
        } else if let Some((_, after)) = rest.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            rest = after;
        } else {
            return text.len() - rest.len();
        }
    }
}

/// The length of the string that a text starts with, or else that of the line on which it is left open.
pub(crate) fn string_length(text: &str) -> Result<usize, usize> {
    let mut is_escaped = false;
    for (index, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return Err(index),
            b'"' if !is_escaped => return Ok(index + 1),
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    Err(text.len())
}

/// The text of a string token. As in Jason, any escape but `\n` and `\"` stays two characters.
pub(crate) fn string_value(token: &str) -> String {
    let mut value = String::with_capacity(token.len());
    let mut characters = token[1..token.len() - 1].chars();
    while let Some(character) = characters.next() {
        match (character == '\\').then(|| characters.next()).flatten() {
            None => value.push(character),
            Some('n') => value.push('\n'),
            Some('"') => value.push('"'),
            Some(other) => value.extend(['\\', other]),
        }
    }
    value
}

fn token(text: &str) -> (Kind, usize) {
    use Kind::*;
    match text.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Number, number_length(text.as_bytes())),
        [b'a'..=b'z', ..] | [b'.', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => name(text),
        bytes @ [b'A'..=b'Z' | b'_', ..] => (Variable, bytes.iter().take_while(|byte| is_word(byte)).count()),
        [b'"', ..] => string_length(text).map_or_else(|line| (Invalid, line), |length| (String, length)),
        [b'\'', rest @ ..] => match rest.iter().position(|byte| matches!(byte, b'\'' | b'\n')) {
            Some(end) if rest[end] == b'\'' => (Name, end + 2),
            end => (Invalid, end.unwrap_or(rest.len()) + 1),
        },
        [b'/', b'*', ..] => (Invalid, text.len()),
        [b'|', b'&', b'|', ..] => (ForkAll, 3),
        [b'|', b'|', b'|', ..] => (ForkAny, 3),
        [b'\\', b'=', b'=', ..] => (Different, 3),
        [b'=', b'.', b'.', ..] => (Univ, 3),
        [b':', b':', ..] => (Colons, 2),
        [b':', b'-', ..] => (Neck, 2),
        [b'<', b'-', ..] => (Arrow, 2),
        [b'<', b':', ..] => (Until, 2),
        [b'<', b'=', ..] => (LessOrEqual, 2),
        [b'>', b'=', ..] => (GreaterOrEqual, 2),
        [b'=', b'=', ..] => (Equal, 2),
        [b'*', b'*', ..] => (Power, 2),
        _ => text.chars().next().map_or((End, 0), |character| (sign(character), character.len_utf8())),
    }
}

fn sign(character: char) -> Kind {
    match character {
        '(' => Kind::Open,
        ')' => Kind::Close,
        '[' => Kind::OpenList,
        ']' => Kind::CloseList,
        '{' => Kind::OpenBrace,
        '}' => Kind::CloseBrace,
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        '.' => Kind::Stop,
        ':' => Kind::Colon,
        '@' => Kind::At,
        '!' => Kind::Bang,
        '?' => Kind::Question,
        '^' => Kind::Caret,
        '~' => Kind::Tilde,
        '+' => Kind::Plus,
        '-' => Kind::Minus,
        '*' => Kind::Star,
        '/' => Kind::Slash,
        '&' => Kind::And,
        '|' => Kind::Bar,
        '<' => Kind::Less,
        '>' => Kind::Greater,
        '=' => Kind::Unify,
        _ => Kind::Invalid,
    }
}

fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

fn name(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let continues = |&at: &usize| is_word(&bytes[at]) || bytes[at] == b'.' && bytes.get(at + 1).is_some_and(is_word);
    let length = (0..bytes.len()).take_while(continues).count();
    let kind = match &text[..length] {
        "if" => Kind::If,
        "elif" => Kind::Elif,
        "else" => Kind::Else,
        "for" => Kind::For,
        "while" => Kind::While,
        "not" => Kind::Not,
        "div" => Kind::Div,
        "mod" => Kind::Mod,
        _ => Kind::Name,
    };
    (kind, length)
}

fn number_length(bytes: &[u8]) -> usize {
    let digits = |from: usize| from + bytes[from..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits(0);
    if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end = digits(end + 1);
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}
