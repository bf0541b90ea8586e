//! Atoms and numbers as text.

use std::borrow::Cow;

use conatus_source::{FileId, is_layout};

use super::Definitions;
use crate::solver::Machine;
use crate::solver::heap::Cell;
use crate::syntax::{read_number, read_term_with};
use crate::{Error, Result, Symbol, Term, Variables};

pub(super) const DEFINITIONS: Definitions = &[
    ("atom_length", 2, atom_length),
    ("atom_chars", 2, |machine| atom_spelling(machine, Spelling::Characters)),
    ("atom_codes", 2, |machine| atom_spelling(machine, Spelling::Codes)),
    ("number_chars", 2, |machine| number_spelling(machine, Spelling::Characters)),
    ("number_codes", 2, |machine| number_spelling(machine, Spelling::Codes)),
    ("char_code", 2, char_code),
    ("atom_number", 2, atom_number),
    ("name", 2, name),
    ("upcase_atom", 2, |machine| convert(machine, str::to_uppercase)),
    ("downcase_atom", 2, |machine| convert(machine, str::to_lowercase)),
    ("atomic_list_concat", 2, |machine| join(machine, "", 1)),
    ("atomic_list_concat", 3, join_or_split),
    ("term_to_atom", 2, term_to_atom),
    ("$slice", 4, slice),
    ("$occurrences", 3, occurrences),
];

/// What the items of a list that spells a text are.
#[derive(Clone, Copy)]
pub(super) enum Spelling {
    Characters,
    Codes,
}

/// What the table of symbols holds for a name besides its text.
const BYTES_PER_ATOM: u64 = 64;

const BYTES_PER_INFERENCE: u64 = 64;

impl<'a> Machine<'a> {
    /// An atom stays interned for good, so it counts as memory. It does so once in each query that makes it: whether
    /// it was interned before depends on other threads.
    fn make_atom(&mut self, text: &str) -> Result<Cell<'a>> {
        self.heap.work += text.len() as u64 / BYTES_PER_INFERENCE;
        self.check_room(text.len() as u64)?;
        let name = Symbol::new(text);
        self.count_atom(name);
        Ok(Cell::Atom(name))
    }

    fn count_atom(&mut self, name: Symbol) {
        if self.stems.insert(name.stem().as_ptr() as usize) {
            self.made += BYTES_PER_ATOM + name.stem().len() as u64;
        }
    }

    fn give_atom(&mut self, position: usize, text: &str) -> Result<bool> {
        let atom = self.make_atom(text)?;
        self.give(position, atom)
    }

    fn give_term(&mut self, position: usize, term: Term) -> Result<bool> {
        let term = term.as_number().map_or_else(|| self.load_owned(term), Cell::from);
        self.give(position, term)
    }

    fn atom_text(&mut self, cell: Cell<'a>) -> Result<Cow<'static, str>> {
        let text = self.atom(cell)?.text();
        self.heap.work += text.len() as u64 / BYTES_PER_INFERENCE;
        Ok(text)
    }

    pub(super) fn atomic_text(&mut self, cell: Cell<'a>) -> Result<Cow<'static, str>> {
        match cell {
            Cell::Atom(_) => self.atom_text(cell),
            _ if cell.is_number() => self.text_of(cell, super::output::Style::PLAIN).map(Cow::from),
            _ => Err(self.wrong_type("atomic", cell)),
        }
    }

    pub(super) fn character(&mut self, cell: Cell<'a>, spelling: Spelling) -> Result<char> {
        match (spelling, cell) {
            (Spelling::Codes, _) => {
                let code = u32::try_from(self.integer(cell)?).ok().and_then(char::from_u32);
                code.ok_or_else(|| Error::representation("character_code"))
            }
            (Spelling::Characters, Cell::Atom(name)) if let Ok(character) = name.text().parse() => Ok(character),
            (Spelling::Characters, _) => Err(self.wrong_type("character", cell)),
        }
    }

    pub(super) fn spelled(&mut self, list: Cell<'a>, spelling: Spelling) -> Result<String> {
        self.list(list)?.into_iter().map(|item| self.character(item, spelling)).collect()
    }

    fn give_spelling(&mut self, text: &str, spelling: Spelling) -> Result<bool> {
        for item in self.partial_list(self.arguments[1])?.into_iter().filter(|item| !item.is_variable()) {
            self.character(item, spelling)?;
        }
        self.check_room(text.len() as u64 * 4 * size_of::<Cell<'_>>() as u64)?;
        let items = text.chars().map(|character| match spelling {
            Spelling::Characters => self.make_atom(character.encode_utf8(&mut [0; 4])),
            Spelling::Codes => Ok(Cell::Integer(u32::from(character).into())),
        });
        let items = items.collect::<Result<_>>()?;
        self.give_list(1, items)
    }

    fn read_number(&mut self, text: &str) -> Result<Option<Term>> {
        let bits = text.bytes().take_while(u8::is_ascii_alphanumeric).filter(u8::is_ascii_digit).count() as u64 * 3;
        self.on_budget(|budget, _| budget.pass(bits).and_then(|()| budget.product(bits, bits)))?;
        Ok(read_number(text))
    }
}

fn atom_length(machine: &mut Machine<'_>) -> Result<bool> {
    let length = machine.atom_text(machine.arguments[0])?.chars().count();
    if !machine.arguments[1].is_variable() {
        machine.natural(machine.arguments[1])?;
    }
    machine.give(1, Cell::Integer(length as i64))
}

fn atom_spelling(machine: &mut Machine<'_>, spelling: Spelling) -> Result<bool> {
    if machine.arguments[0].is_variable() {
        let text = machine.spelled(machine.arguments[1], spelling)?;
        return machine.give_atom(0, &text);
    }
    let text = machine.atom_text(machine.arguments[0])?;
    machine.give_spelling(&text, spelling)
}

/// A complete list is read even if the number is given, since a number has many spellings.
fn number_spelling(machine: &mut Machine<'_>, spelling: Spelling) -> Result<bool> {
    let (number, list) = (machine.arguments[0], machine.arguments[1]);
    if !number.is_variable() && !number.is_number() {
        return Err(machine.wrong_type("number", number));
    }
    if number.is_number() && !machine.heap.variables(list, 1).is_empty() {
        let text = machine.atomic_text(number)?;
        return machine.give_spelling(&text, spelling);
    }
    let text = machine.spelled(list, spelling)?;
    let number = machine.read_number(text.trim_start_matches(is_layout))?;
    machine.give_term(0, number.ok_or_else(|| Error::syntax("illegal_number"))?)
}

fn char_code(machine: &mut Machine<'_>) -> Result<bool> {
    let (character, code) = (machine.arguments[0], machine.arguments[1]);
    if character.is_variable() {
        let character = machine.character(code, Spelling::Codes)?;
        return machine.give_atom(0, character.encode_utf8(&mut [0; 4]));
    }
    let character = machine.character(character, Spelling::Characters)?;
    if !code.is_variable() {
        machine.character(code, Spelling::Codes)?;
    }
    machine.give(1, Cell::Integer(u32::from(character).into()))
}

fn atom_number(machine: &mut Machine<'_>) -> Result<bool> {
    let (atom, number) = (machine.arguments[0], machine.arguments[1]);
    if !atom.is_variable() {
        let text = machine.atom_text(atom)?;
        return machine.read_number(&text)?.map_or(Ok(false), |number| machine.give_term(1, number));
    }
    if !number.is_number() {
        return Err(machine.wrong_type("number", number));
    }
    let text = machine.atomic_text(number)?;
    machine.give_atom(0, &text)
}

fn name(machine: &mut Machine<'_>) -> Result<bool> {
    if !machine.arguments[0].is_variable() {
        let text = machine.atomic_text(machine.arguments[0])?;
        return machine.give_spelling(&text, Spelling::Codes);
    }
    let text = machine.spelled(machine.arguments[1], Spelling::Codes)?;
    match machine.read_number(&text)? {
        Some(number) => machine.give_term(0, number),
        None => machine.give_atom(0, &text),
    }
}

fn convert(machine: &mut Machine<'_>, change: fn(&str) -> String) -> Result<bool> {
    let text = change(&machine.atomic_text(machine.arguments[0])?);
    machine.give_atom(1, &text)
}

fn join(machine: &mut Machine<'_>, separator: &str, result: usize) -> Result<bool> {
    let mut text = String::new();
    for (position, item) in machine.list(machine.arguments[0])?.into_iter().enumerate() {
        text.push_str(if position == 0 { "" } else { separator });
        text.push_str(&machine.atomic_text(item)?);
        machine.check_room(text.len() as u64)?;
    }
    machine.give_atom(result, &text)
}

fn join_or_split(machine: &mut Machine<'_>) -> Result<bool> {
    let separator = machine.atomic_text(machine.arguments[1])?;
    if machine.arguments[2].is_variable() || machine.heap.variables(machine.arguments[0], 1).is_empty() {
        return join(machine, &separator, 2);
    }
    if separator.is_empty() {
        return Err(machine.outside_domain("non_empty_atom", machine.arguments[1]));
    }
    let text = machine.atomic_text(machine.arguments[2])?;
    machine.check_room(text.matches(&*separator).count() as u64 * 4 * size_of::<Cell<'_>>() as u64)?;
    let parts = text.split(&*separator).map(|part| machine.make_atom(part)).collect::<Result<_>>()?;
    machine.give_list(0, parts)
}

fn term_to_atom(machine: &mut Machine<'_>) -> Result<bool> {
    let (term, atom) = (machine.arguments[0], machine.arguments[1]);
    if atom.is_variable() && !term.is_variable() {
        let text = machine.text_of(term, super::output::Style::QUOTED)?;
        return machine.give_atom(1, &text);
    }
    let text = machine.atom_text(atom)?;
    // At worst every other byte is a node of the syntax tree and a new atom.
    machine.heap.work += text.len() as u64;
    machine.check_room(text.len() as u64 * BYTES_PER_ATOM)?;
    let (node, _) = read_term_with(&text, FileId::default(), &machine.context.limits, machine.operators());
    let Some(node) = node else {
        machine.made += text.len() as u64 * BYTES_PER_ATOM;
        return Err(Error::syntax("illegal_term"));
    };
    let mut variables = Variables::default();
    let term = variables.lower(&node);
    let names = node.descendants().filter_map(|node| Some(node.functor()?.0));
    names.chain(variables.names().iter().flatten().copied()).for_each(|name| machine.count_atom(name));
    machine.give_term(0, term)
}

/// `'$slice'(Atom, Before, Length, Part)`, in characters. A part that is only compared is not interned.
fn slice(machine: &mut Machine<'_>) -> Result<bool> {
    let text = machine.atom_text(machine.arguments[0])?;
    let (before, length) = (machine.natural(machine.arguments[1])?, machine.natural(machine.arguments[2])?);
    let offset = |text: &str, count| text.char_indices().nth(count).map_or(text.len(), |(offset, _)| offset);
    let rest = &text[offset(&text, before)..];
    let part = &rest[..offset(rest, length)];
    match machine.arguments[3] {
        Cell::Atom(given) => Ok(given.text() == part),
        _ => machine.give_atom(3, part),
    }
}

/// `'$occurrences'(Atom, Part, Starts)`. They may overlap.
fn occurrences(machine: &mut Machine<'_>) -> Result<bool> {
    let (text, part) = (machine.atom_text(machine.arguments[0])?, machine.atom_text(machine.arguments[1])?);
    let (mut rest, mut position, mut starts) = (&*text, 0, Vec::new());
    while let Some(offset) = rest.find(&*part) {
        position += rest[..offset].chars().count();
        starts.push(Cell::Integer(position as i64));
        machine.heap.work += 1 + part.len() as u64 / BYTES_PER_INFERENCE;
        machine.check_room(4 * size_of_val(&starts[..]) as u64)?;
        let Some(first) = rest[offset..].chars().next() else { break };
        (rest, position) = (&rest[offset + first.len_utf8()..], position + 1);
    }
    machine.give_list(2, starts)
}
