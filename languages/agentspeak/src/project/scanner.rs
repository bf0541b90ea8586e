//! The words and signs of a project file. Paths and class names do not fit the tokens of a program.

use conatus_source::{Diagnostic, FileId, Span, excerpt, stray_character};

use super::Word;
use crate::syntax::lexer::{layout_length, string_length, string_value};

pub(super) type Scanned<T> = Result<T, Diagnostic>;

/// A position in the text, never within spaces or a comment.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    file: FileId,
    position: usize,
    /// Where the last word or sign ended.
    end: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, file: FileId) -> Scanner<'a> {
        Scanner { text, file, position: layout_length(text), end: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn take(&mut self, length: usize) -> Span {
        let span = Span::new(self.file, self.position..self.position + length);
        self.end = self.position + length;
        self.position = self.end + layout_length(&self.text[self.end..]);
        span
    }

    pub fn span_from(&self, start: Span) -> Span {
        Span { end: self.end as u32, ..start }
    }

    pub fn starts_line(&self) -> bool {
        self.text[self.end..self.position].contains('\n')
    }

    pub fn at(&self, sign: char) -> bool {
        self.rest().starts_with(sign)
    }

    pub fn eat(&mut self, sign: char) -> bool {
        let is_there = self.at(sign);
        if is_there {
            self.take(1);
        }
        is_there
    }

    pub fn expect(&mut self, sign: char) -> Scanned<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    /// The name, number or path that comes next, or nothing.
    pub fn peek(&self) -> &'a str {
        let rest = self.rest();
        let ends = |&(index, character): &(usize, char)| match character {
            '/' => rest[index..].starts_with("//") || rest[index..].starts_with("/*"),
            _ => !character.is_alphanumeric() && !matches!(character, '_' | '.' | '-' | '$' | '\\'),
        };
        &rest[..rest.char_indices().find(ends).map_or(rest.len(), |(index, _)| index)]
    }

    /// Moves past a word, a string or one character.
    pub fn skip(&mut self) {
        let length = match self.rest().chars().next() {
            Some('"') => string_length(self.rest()).unwrap_or_else(|line| line),
            Some('/') if self.rest().starts_with("/*") => self.rest().len(),
            next => self.peek().len().max(next.map_or(0, char::len_utf8)),
        };
        self.take(length);
    }

    /// A word or a string.
    pub fn word(&mut self, expected: &str) -> Scanned<Word> {
        let (text, length) = match self.peek() {
            "" if self.at('"') => {
                let length = string_length(self.rest()).map_err(|_| self.unexpected(expected))?;
                (string_value(&self.rest()[..length]), length)
            }
            "" => return Err(self.unexpected(expected)),
            word => (word.to_owned(), word.len()),
        };
        Ok(Word { text, span: self.take(length) })
    }

    /// A word, a string, or anything with balanced brackets, up to a comma or a closing bracket.
    pub fn value(&mut self) -> Scanned<Word> {
        let start = *self;
        if let Ok(word) = self.word("a value")
            && !self.at('(')
            && !self.at('[')
        {
            return Ok(word);
        }
        *self = start;
        let mut depth = 0_usize;
        loop {
            match self.rest().chars().next() {
                Some('(' | '[') => depth += 1,
                Some(')' | ']') if depth > 0 => depth -= 1,
                None | Some(';' | '}') if depth > 0 => return Err(self.unexpected("a closing bracket")),
                _ if depth == 0 && (self.position > start.position || self.peek().is_empty()) => break,
                _ => {}
            }
            self.skip();
        }
        if self.position == start.position {
            return Err(self.unexpected("a value"));
        }
        let range = start.position..self.end;
        Ok(Word { text: self.text[range.clone()].to_owned(), span: Span::new(self.file, range) })
    }

    pub fn unexpected(&self, expected: &str) -> Diagnostic {
        let (rest, mut after) = (self.rest(), *self);
        after.skip();
        let span = Span::new(self.file, self.position..after.end);
        match rest.chars().next() {
            None => Diagnostic::error("syntax", format!("expected {expected}, but the file ends"))
                .at(Span::new(self.file, self.end..self.end)),
            Some('"') if string_length(rest).is_err() => {
                Diagnostic::error("unclosed-quote", "this quote is not closed on its line")
                    .at(span)
                    .hint("end it with `\"`")
            }
            Some('/') if rest.starts_with("/*") => {
                Diagnostic::error("unclosed-comment", "this comment is never closed")
                    .at(Span { end: span.start + 2, ..span })
                    .hint("end it with `*/`")
            }
            Some(first) if !first.is_ascii() && !first.is_alphanumeric() => stray_character(first).at(span),
            Some(_) => {
                let found = excerpt(&self.text[span.range()]);
                Diagnostic::error("syntax", format!("expected {expected}, found `{found}`")).at(span)
            }
        }
    }
}
