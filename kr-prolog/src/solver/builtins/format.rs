//! `format/1` and `format/2`.

use std::iter::Peekable;
use std::str::Chars;
use std::vec::IntoIter;

use super::Definitions;
use super::atoms::Spelling;
use super::output::Style;
use crate::arithmetic::Value;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::{Error, Result, Symbol};

pub(super) const DEFINITIONS: Definitions = &[
    ("format", 1, |machine| format(machine, Cell::NIL)),
    ("format", 2, |machine| format(machine, machine.arguments[1])),
];

/// No float has more digits than this, and Rust refuses a precision far beyond it.
const MOST_DECIMALS: usize = 1100;

struct Formatter<'m, 'a> {
    machine: &'m mut Machine<'a>,
    arguments: IntoIter<Cell<'a>>,
    text: String,
    /// Where the text after the last column stop or line break starts, and its column.
    stop: (usize, usize),
    /// Where padding may go since then, and with which character.
    fills: Vec<(usize, char)>,
}

/// Nothing is written unless the whole format is in order.
fn format<'a>(machine: &mut Machine<'a>, arguments: Cell<'a>) -> Result<bool> {
    let template = text(machine, machine.arguments[0])?;
    let is_list = matches!(machine.heap.walk_list(arguments, drop), Cell::Atom(Symbol::NIL));
    let arguments = if is_list { machine.list(arguments)? } else { vec![arguments] }.into_iter();
    let mut formatter = Formatter { machine, arguments, text: String::new(), stop: (0, 0), fills: Vec::new() };
    let mut rest = template.chars().peekable();
    while let Some(character) = rest.next() {
        formatter.machine.count_inference()?;
        match character {
            '~' => formatter.directive(&mut rest)?,
            _ => formatter.push(character.encode_utf8(&mut [0; 4]))?,
        }
    }
    if formatter.arguments.next().is_some() {
        return Err(Error::format("too many arguments"));
    }
    formatter.machine.output(&formatter.text)
}

/// An atom, or a list of codes or characters.
fn text<'a>(machine: &mut Machine<'a>, cell: Cell<'a>) -> Result<String> {
    match (cell, machine.heap.pair(cell, Symbol::CONS)) {
        (Cell::Atom(name), _) if name != Symbol::NIL => machine.atomic_text(cell).map(String::from),
        (_, Some((Cell::Atom(_), _))) => machine.spelled(cell, Spelling::Characters),
        _ => machine.spelled(cell, Spelling::Codes),
    }
}

impl<'a> Formatter<'_, 'a> {
    fn directive(&mut self, rest: &mut Peekable<Chars<'_>>) -> Result<()> {
        let count = self.count(rest)?;
        let text = match rest.next().ok_or_else(|| Error::format("a directive is cut short"))? {
            'w' => self.with_argument(|machine, term| machine.text_of(term, Style::PLAIN))?,
            'p' | 'q' => self.with_argument(|machine, term| machine.text_of(term, Style::QUOTED))?,
            'a' => self.with_argument(Machine::atomic_text)?.into(),
            's' => self.with_argument(text)?,
            'i' => self.with_argument(|_, _| Ok(String::new()))?,
            letter @ ('d' | 'D') => self.decimal(count.unwrap_or(0), letter == 'D')?,
            letter @ ('f' | 'e') => self.real(count.unwrap_or(6), letter == 'e')?,
            'r' => self.in_radix(count)?,
            'R' => self.in_radix(count)?.to_uppercase(),
            'c' => {
                let character = self.with_argument(|machine, code| machine.character(code, Spelling::Codes))?;
                self.machine.repeated(character, count.unwrap_or(1))?
            }
            'n' => self.machine.repeated('\n', count.unwrap_or(1))?,
            '~' => "~".into(),
            't' => {
                let fill = count.and_then(|code| char::from_u32(code.try_into().ok()?));
                self.fills.push((self.text.len(), fill.unwrap_or(' ')));
                return Ok(());
            }
            '|' => return self.column_stop(count.unwrap_or(0)),
            '+' => return self.column_stop(self.stop.1.saturating_add(count.unwrap_or(8))),
            other => return Err(Error::format(&format!("there is no directive ~{other}"))),
        };
        self.push(&text)
    }

    /// The number between the tilde and the letter: digits, `*` for an argument, or a backquote and a character.
    fn count(&mut self, rest: &mut Peekable<Chars<'_>>) -> Result<Option<usize>> {
        match rest.next_if(|next| matches!(next, '*' | '`')) {
            Some('*') => self.with_argument(Machine::natural).map(Some),
            Some(_) => Ok(rest.next().map(|character| character as usize)),
            None => {
                let digits = std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)?.to_digit(10));
                Ok(digits
                    .map(|digit| digit as usize)
                    .reduce(|count, digit| count.saturating_mul(10).saturating_add(digit)))
            }
        }
    }

    fn with_argument<T>(&mut self, take: impl FnOnce(&mut Machine<'a>, Cell<'a>) -> Result<T>) -> Result<T> {
        take(self.machine, self.arguments.next().ok_or_else(|| Error::format("too few arguments"))?)
    }

    fn push(&mut self, text: &str) -> Result<()> {
        self.machine.check_room((self.text.len() + text.len()) as u64)?;
        if let Some(line_break) = text.rfind('\n') {
            self.stop = (self.text.len() + line_break + 1, 0);
            self.fills.clear();
        }
        self.text.push_str(text);
        Ok(())
    }

    /// An integer argument, with the cost of writing it paid.
    fn integer(&mut self) -> Result<dashu_int::IBig> {
        let value = self.with_argument(Machine::evaluate)?;
        self.machine.on_budget(|budget, _| budget.product(value.bits(), value.bits()))?;
        value.integer()
    }

    /// An integer, with a point before its last `decimals` digits.
    fn decimal(&mut self, decimals: usize, grouped: bool) -> Result<String> {
        let written = self.integer()?.to_string();
        let (sign, digits) = written.split_at(usize::from(written.starts_with('-')));
        let digits = self.machine.repeated('0', decimals.saturating_add(1).saturating_sub(digits.len()))? + digits;
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let mut text = String::from(sign);
        for (position, digit) in whole.char_indices() {
            text.extend((grouped && position > 0 && (whole.len() - position) % 3 == 0).then_some(','));
            text.push(digit);
        }
        Ok(if decimals == 0 { text } else { text + "." + fraction })
    }

    fn real(&mut self, decimals: usize, with_exponent: bool) -> Result<String> {
        let (value, precision) = (self.with_argument(Machine::evaluate)?, decimals.min(MOST_DECIMALS));
        let zeros = self.machine.repeated('0', decimals - precision)?;
        if with_exponent {
            let text = format!("{:.precision$e}", value.to_float()?);
            let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
            return Ok(format!("{mantissa}{zeros}e{:+03}", exponent.parse::<i32>().unwrap_or_default()));
        }
        self.machine.on_budget(|budget, _| budget.product(value.bits(), value.bits()))?;
        Ok(match Value::whole(&value) {
            Some(whole) if decimals == 0 => whole.to_string(),
            Some(whole) => format!("{whole}.{}{zeros}", "0".repeat(precision)),
            None => format!("{:.precision$}{zeros}", value.to_float()?),
        })
    }

    fn in_radix(&mut self, radix: Option<usize>) -> Result<String> {
        let Some(radix @ 2..=36) = radix else { return Err(Error::format("~r needs a radix from 2 to 36")) };
        Ok(self.integer()?.in_radix(radix as u32).to_string())
    }

    /// Pads the text since the last stop up to a column, at its fill points or else at its end.
    fn column_stop(&mut self, column: usize) -> Result<()> {
        let reached = self.stop.1 + self.text[self.stop.0..].chars().count();
        let (mut fills, mut missing) = (std::mem::take(&mut self.fills), column.saturating_sub(reached));
        if fills.is_empty() {
            fills.push((self.text.len(), ' '));
        }
        let (pending, share, mut done) = (self.text.split_off(self.stop.0), missing / fills.len(), 0);
        for (number, &(offset, fill)) in fills.iter().enumerate() {
            let count = if number + 1 == fills.len() { missing } else { share };
            self.machine.check_room((self.text.len() as u64).saturating_add(count as u64))?;
            self.text.push_str(&pending[done..offset - self.stop.0]);
            self.text.push_str(&self.machine.repeated(fill, count)?);
            (missing, done) = (missing - count, offset - self.stop.0);
        }
        self.text.push_str(&pending[done..]);
        self.stop = (self.text.len(), reached.max(column));
        Ok(())
    }
}
