//! Terms as text without operators, which is all that passes between the two engines.
//!
//! Scryer's own conversion of answers turns some lists into strings, and its reader panics on malformed text.

use std::fmt::Write;

use conatus_source::{FileId, Limits};

use crate::syntax::read_term;
use crate::{Error, Result, SmallMap, Symbol, Term, Variables, deep};

/// Scryer cannot read a structure with more arguments.
const LARGEST_ARITY: usize = 255;

pub(super) fn write(term: &Term, text: &mut String) -> Result<()> {
    match term {
        Term::Variable(slot) => _ = write!(text, "V{slot}"),
        Term::Atom(name) => write_atom(*name, text),
        Term::Float(value) => {
            let digits = format!("{:e}", value.value());
            *text += &if digits.contains('.') { digits } else { digits.replace('e', ".0e") };
        }
        Term::Compound(_) if term.arguments().len() > LARGEST_ARITY => return Err(Error::representation("max_arity")),
        Term::Compound(cell) if cell.name() == Symbol::CONS && cell.arguments().len() == 2 => {
            let (mut rest, mut separator) = (term, '[');
            while let Some((Symbol::CONS, [item, tail])) = rest.parts() {
                text.push(separator);
                deep(|| write(item, text))?;
                (rest, separator) = (tail, ',');
            }
            if *rest != Term::NIL {
                text.push('|');
                deep(|| write(rest, text))?;
            }
            text.push(']');
        }
        Term::Compound(compound) => {
            write_atom(compound.name(), text);
            for (position, argument) in compound.arguments().iter().enumerate() {
                text.push(if position == 0 { '(' } else { ',' });
                deep(|| write(argument, text))?;
            }
            text.push(')');
        }
        integer => _ = write!(text, "{integer}"),
    }
    Ok(())
}

fn write_atom(name: Symbol, text: &mut String) {
    text.push('\'');
    for character in name.text().chars() {
        match character {
            ' '..='~' if !matches!(character, '\'' | '\\') => text.push(character),
            _ => _ = write!(text, "\\x{:x}\\", u32::from(character)),
        }
    }
    text.push('\'');
}

/// Reads what Scryer writes with `quoted(true)` and `ignore_ops(true)`.
pub(super) fn read(text: &str) -> Option<Term> {
    let mut reader = Reader { rest: text, variables: SmallMap::default() };
    reader.term().filter(|_| reader.rest.is_empty())
}

struct Reader<'a> {
    rest: &'a str,
    variables: SmallMap<&'a str, ()>,
}

impl<'a> Reader<'a> {
    fn term(&mut self) -> Option<Term> {
        let name = if self.skip("'") {
            Symbol::new(&self.quoted()?)
        } else {
            let word = self.word();
            if word.starts_with('_') {
                self.variables.insert_new(word, ());
                return self.variables.position(&word).map(Term::Variable);
            }
            if word.strip_prefix('-').unwrap_or(word).starts_with(|first: char| first.is_ascii_digit()) {
                return word.parse().ok().map(Term::Integer).or_else(|| number(word));
            }
            Symbol::new(word)
        };
        if !self.skip("(") {
            return Some(Term::Atom(name));
        }
        let mut arguments = vec![deep(|| self.term())?];
        while self.skip(",") {
            arguments.push(deep(|| self.term())?);
        }
        self.skip(")").then(|| Term::structure(name, arguments))
    }

    fn skip(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn word(&mut self) -> &'a str {
        let (word, rest) = self.rest.split_at(self.rest.find(['(', ',', ')']).unwrap_or(self.rest.len()));
        self.rest = rest;
        word.trim_matches(' ')
    }

    fn quoted(&mut self) -> Option<String> {
        let (mut name, mut characters) = (String::new(), self.rest.chars());
        loop {
            name.push(match characters.next()? {
                '\'' => break,
                '\\' => match characters.next()? {
                    'x' => {
                        let digits: String = characters.by_ref().take_while(|&digit| digit != '\\').collect();
                        char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
                    }
                    letter => "abtnvfr".find(letter).map_or(letter, |position| char::from(7 + position as u8)),
                },
                character => character,
            });
        }
        self.rest = characters.as_str();
        Some(name)
    }
}

fn number(word: &str) -> Option<Term> {
    Some(Variables::default().lower(&read_term(word, FileId::default(), &Limits::default()).0?))
}
