//! Writing terms. What a query writes is gathered in its context.

use std::fmt::{self, Write};
use std::sync::LazyLock;

use conatus_source::Limit;

use super::Definitions;
use super::atoms::Spelling;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::syntax::Operators;
use crate::{Error, Functor, Performed, Performer, Result, Term};

pub(super) const DEFINITIONS: Definitions = &[
    ("write", 1, |machine| write(machine, Style::PLAIN)),
    ("writeln", 1, |machine| write(machine, Style::PLAIN).and_then(|_| machine.output("\n"))),
    ("writeq", 1, |machine| write(machine, Style::QUOTED)),
    ("print", 1, |machine| write(machine, Style::QUOTED)),
    ("write_canonical", 1, |machine| write(machine, Style { quoted: true, ignores_operators: true })),
    ("write_term", 2, write_term),
    ("nl", 0, |machine| machine.output("\n")),
    ("put_char", 1, put_char),
    ("tab", 1, tab),
];

#[derive(Clone, Copy)]
pub(super) struct Style {
    quoted: bool,
    ignores_operators: bool,
}

impl Style {
    pub(super) const PLAIN: Style = Style { quoted: false, ignores_operators: false };
    pub(super) const QUOTED: Style = Style { quoted: true, ignores_operators: false };
}

static NO_OPERATORS: LazyLock<Operators> = LazyLock::new(Operators::default);

impl<'a> Machine<'a> {
    /// A term that is about to be walked in full. Shared parts count each time, as the walk will meet them.
    pub(super) fn whole_term(&mut self, cell: Cell<'a>) -> Result<Term> {
        let term = self.heap.snapshot(cell, &self.context.limits)?;
        self.heap.work += u64::from(term.size()) - 1;
        self.check_limits().map(|()| term)
    }

    /// Hands the call to the language that has added its predicate.
    #[inline(never)]
    pub(in crate::solver) fn perform(&mut self, performer: &dyn Performer, predicate: Functor) -> Result<bool> {
        let arguments = (0..predicate.arity).map(|position| self.whole_term(self.arguments[position]));
        let goal = Term::structure(predicate.name, arguments.collect::<Result<Vec<_>>>()?);
        self.context.note_volatile();
        match (performer.perform(&goal, self.context)?, predicate.arity.checked_sub(1)) {
            (Performed::Gave(value), Some(last)) => {
                let value = self.load_owned(value);
                self.give(last, value)
            }
            (performed, _) => Ok(!matches!(performed, Performed::Failed)),
        }
    }

    pub(super) fn text_of(&mut self, cell: Cell<'a>, style: Style) -> Result<String> {
        let term = self.whole_term(cell)?.normalised();
        if let Term::Big(big) = &term {
            let bits = u64::from(big.size()) * 64;
            self.on_budget(|budget, _| budget.product(bits, bits))?;
        }
        let written = term.written().with(if style.ignores_operators { &NO_OPERATORS } else { self.operators() });
        let mut text = Bounded { text: String::new(), most: self.context.limits.query_memory };
        write!(text, "{}", if style.quoted { written } else { written.unquoted() })
            .map_err(|_| Error::limit(Limit::QueryMemory))?;
        self.heap.work += text.text.len() as u64 / 64;
        Ok(text.text)
    }

    pub(super) fn output_with(&mut self, write: fn(&Term, &mut dyn Write) -> fmt::Result) -> Result<bool> {
        let Some(&argument) = self.arguments.first() else { return Ok(false) };
        let term = self.whole_term(argument)?.normalised();
        let mut text = Bounded { text: String::new(), most: self.context.limits.query_memory };
        write(&term, &mut text).map_err(|_| Error::limit(Limit::QueryMemory))?;
        self.heap.work += text.text.len() as u64 / 64;
        self.output(&text.text)
    }

    /// A character many times over, if there is room.
    pub(super) fn repeated(&mut self, character: char, count: usize) -> Result<String> {
        self.heap.work += count as u64 / 64;
        self.check_room((count as u64).saturating_mul(character.len_utf8() as u64))?;
        Ok(character.to_string().repeat(count))
    }

    pub(super) fn output(&mut self, text: &str) -> Result<bool> {
        self.check_room(text.len() as u64)?;
        self.context.note_volatile();
        self.context.output.push_str(text);
        Ok(true)
    }
}

/// A small term can have a huge text, by repeating a long atom.
struct Bounded {
    text: String,
    most: u64,
}

impl Write for Bounded {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        if (self.text.len() + more.len()) as u64 > self.most { Err(fmt::Error) } else { self.text.write_str(more) }
    }
}

fn write(machine: &mut Machine<'_>, style: Style) -> Result<bool> {
    let text = machine.text_of(machine.arguments[0], style)?;
    machine.output(&text)
}

fn write_term(machine: &mut Machine<'_>) -> Result<bool> {
    let mut style = Style::PLAIN;
    for option in machine.list(machine.arguments[1])? {
        let option = machine.whole_term(option)?;
        match option.parts().map(|(name, arguments)| (name.text(), arguments)) {
            _ if !option.is_ground() => return Err(Error::instantiation()),
            Some((name, [Term::Atom(value)])) if let Ok(value) = value.text().parse() => match &*name {
                "quoted" => style.quoted = value,
                "ignore_ops" => style.ignores_operators = value,
                _ => return Err(Error::domain("write_option", option)),
            },
            _ => return Err(Error::domain("write_option", option)),
        }
    }
    write(machine, style)
}

fn put_char(machine: &mut Machine<'_>) -> Result<bool> {
    let character = machine.character(machine.arguments[0], Spelling::Characters)?;
    machine.output(character.encode_utf8(&mut [0; 4]))
}

fn tab(machine: &mut Machine<'_>) -> Result<bool> {
    let count = machine.evaluate(machine.arguments[0])?;
    let count = machine.number(&count);
    let count = machine.integer(count)?.max(0);
    let spaces = machine.repeated(' ', count as usize)?;
    machine.output(&spaces)
}
