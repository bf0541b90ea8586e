//! Terms as text, in the manner of 2APL: `f(a, b)`, `[a,b|T]` and `a+b`.

use std::fmt::{self, Display, Write};

use super::Term;
use crate::Symbol;
use crate::syntax::{Operators, is_bare_atom};

/// A term with a way of writing it. By default the text reads back as the same term.
#[derive(Clone, Copy, Debug)]
pub struct Written<'a> {
    term: &'a Term,
    quoted: bool,
    names: &'a [Option<Symbol>],
    operators: &'a Operators,
}

enum Task<'a> {
    /// A term, and the highest priority that it may have without brackets.
    Term(&'a Term, u16),
    /// The same beside an operator, where an atom that is an operator itself needs brackets.
    Operand(&'a Term, u16),
    /// What follows an item of a list.
    Tail(&'a Term),
    Operator(Symbol),
    Name(Symbol),
    Text(&'static str),
}

const ANY: u16 = 1200;
const ARGUMENT: u16 = 999;

impl Term {
    pub fn written(&self) -> Written<'_> {
        Written { term: self, quoted: true, names: &[], operators: Operators::standard() }
    }
}

impl<'a> Written<'a> {
    pub fn unquoted(self) -> Self {
        Self { quoted: false, ..self }
    }

    /// Gives variables their names in the source. `None` is an anonymous one.
    pub fn named(self, names: &'a [Option<Symbol>]) -> Self {
        Self { names, ..self }
    }

    /// Uses a program's operators in place of the standard ones.
    pub fn with(self, operators: &'a Operators) -> Self {
        Self { operators, ..self }
    }

    /// At most `length` characters, for a message.
    pub fn abridged(self, length: usize) -> String {
        abridge(self, length)
    }

    fn node(&self, term: &'a Term, highest: u16, tasks: &mut Vec<Task<'a>>, out: &mut Tokens<'_, '_>) -> fmt::Result {
        let operators = self.operators;
        match term {
            Term::Variable(slot) => match self.names.get(*slot) {
                Some(Some(name)) => out.token(&name.text()),
                Some(None) => out.token("_"),
                None => out.token(&format!("_G{slot}")),
            },
            Term::Integer(value) => out.token(&value.to_string()),
            Term::Big(value) => out.token(&value.to_string()),
            Term::Float(value) => out.token(&value.value().to_string()),
            Term::Atom(name) => self.atom(*name, out),
            Term::Compound(compound) => match (compound.name(), compound.arguments()) {
                (Symbol::CONS, [item, tail]) => {
                    tasks.extend([Task::Tail(tail), Task::Term(item, ARGUMENT)]);
                    out.token("[")
                }
                (Symbol::BRACES, [inner]) => {
                    tasks.extend([Task::Text("}"), Task::Term(inner, ANY)]);
                    out.token("{")
                }
                (Symbol::QUOTED, [Term::Atom(text)]) => out.token(&quote_escaping(&text.text(), &[])),
                (name, [left, right]) if let Some(operator) = operators.infix(name).filter(|_| is_infix_safe(name)) => {
                    open_if(operator.priority > highest, tasks, out)?;
                    let (left, right) = (
                        Task::Operand(left, operator.left_priority()),
                        Task::Operand(right, operator.right_priority()),
                    );
                    tasks.extend([right, Task::Operator(name), left]);
                    Ok(())
                }
                (name, [only])
                    if let Some(operator) = operators.prefix(name).filter(|_| self.follows_prefix_safely(only)) =>
                {
                    open_if(operator.priority > highest, tasks, out)?;
                    tasks.push(Task::Term(only, operator.right_priority()));
                    self.atom(name, out)
                }
                (name, [only]) if let Some(operator) = operators.postfix(name) => {
                    open_if(operator.priority > highest, tasks, out)?;
                    tasks.extend([Task::Name(name), Task::Operand(only, operator.left_priority())]);
                    Ok(())
                }
                (name, arguments) => {
                    tasks.push(Task::Text(")"));
                    for (position, argument) in arguments.iter().enumerate().rev() {
                        tasks.extend([
                            Task::Term(argument, ARGUMENT),
                            Task::Text(if position == 0 { "(" } else { ", " }),
                        ]);
                    }
                    match name {
                        Symbol::NIL | Symbol::BRACES if self.quoted => out.token(&quote(&name.text())),
                        _ => self.atom(name, out),
                    }
                }
            },
        }
    }

    fn is_operator(&self, name: Symbol) -> bool {
        self.operators.infix(name).or(self.operators.prefix(name)).or(self.operators.postfix(name)).is_some()
    }

    /// An operand that might start with a digit or a bracket is put in the brackets of an ordinary structure.
    fn follows_prefix_safely(&self, operand: &Term) -> bool {
        !operand.is_number() && operand.functor().is_none_or(|functor| !self.is_operator(functor.name))
    }

    fn atom(&self, name: Symbol, out: &mut Tokens<'_, '_>) -> fmt::Result {
        let text = name.text();
        if !self.quoted || is_bare_atom(&text) { out.token(&text) } else { out.token(&quote(&text)) }
    }
}

impl Display for Written<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut tasks, out) = (Vec::new(), &mut Tokens { formatter, last: ' ' });
        self.node(self.term, ANY, &mut tasks, out)?;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Operand(term @ Term::Atom(name), _) if self.is_operator(*name) => {
                    tasks.extend([Task::Text(")"), Task::Term(term, ANY), Task::Text("(")]);
                }
                Task::Term(term, highest) | Task::Operand(term, highest) => {
                    self.node(term, highest, &mut tasks, out)?
                }
                Task::Text(text) => out.token(text)?,
                Task::Operator(Symbol::COMMA) => out.token(", ")?,
                Task::Operator(name) if is_spaced(name) => {
                    out.token(" ")?;
                    self.atom(name, out)?;
                    out.token(" ")?;
                }
                Task::Operator(name) | Task::Name(name) => self.atom(name, out)?,
                Task::Tail(tail) => match tail.parts() {
                    Some((Symbol::NIL, [])) => out.token("]")?,
                    Some((Symbol::CONS, [item, tail])) => {
                        tasks.extend([Task::Tail(tail), Task::Term(item, ARGUMENT), Task::Text(",")]);
                    }
                    _ => tasks.extend([Task::Text("]"), Task::Term(tail, ARGUMENT), Task::Text("|")]),
                },
            }
        }
        Ok(())
    }
}

impl Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.written(), formatter)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.written(), formatter)
    }
}

/// Writes tokens, with a space where two would otherwise read as one.
struct Tokens<'a, 'f> {
    formatter: &'a mut fmt::Formatter<'f>,
    last: char,
}

impl Tokens<'_, '_> {
    fn token(&mut self, text: &str) -> fmt::Result {
        let is_symbol = |character| "+-*/\\^<>=~:.?@#&$".contains(character);
        let is_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '\'');
        if let Some(first) = text.chars().next()
            && (is_symbol(self.last) && is_symbol(first) || is_word(self.last) && is_word(first))
        {
            self.formatter.write_char(' ')?;
        }
        self.last = text.chars().next_back().unwrap_or(self.last);
        self.formatter.write_str(text)
    }
}

/// The start of any text, with `…` for the rest. Writing stops there, however long the whole would be.
pub fn abridge(text: impl Display, length: usize) -> String {
    struct Bounded(String, usize);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            for character in text.chars() {
                self.1 = self.1.checked_sub(1).ok_or(fmt::Error)?;
                self.0.push(character);
            }
            Ok(())
        }
    }
    let mut bounded = Bounded(String::new(), length);
    if write!(bounded, "{text}").is_err() {
        bounded.0.push('…');
    }
    bounded.0
}

fn open_if(bracketed: bool, tasks: &mut Vec<Task<'_>>, out: &mut Tokens<'_, '_>) -> fmt::Result {
    if bracketed {
        tasks.push(Task::Text(")"));
        out.token("(")?;
    }
    Ok(())
}

/// `//` would start a comment, and `|` would read as `;`.
fn is_infix_safe(name: Symbol) -> bool {
    !matches!(&*name.text(), "//" | "|")
}

fn is_spaced(name: Symbol) -> bool {
    matches!(name, Symbol::NECK | Symbol::GRAMMAR_NECK | Symbol::ARROW | Symbol::SOFT_ARROW | Symbol::SEMICOLON)
        || name.text().starts_with(char::is_alphabetic)
}

fn quote(text: &str) -> String {
    quote_escaping(text, &['\'', '\\'])
}

/// Control characters are always escaped, so that a program's text cannot act on a terminal or start a line of output.
fn quote_escaping(text: &str, special: &[char]) -> String {
    let mut quoted = String::from('\'');
    for character in text.chars() {
        match character {
            _ if special.contains(&character) => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            '\t' => quoted.push_str("\\t"),
            _ if character.is_control() || matches!(character, '\u{2028}' | '\u{2029}') => {
                quoted.push_str(&format!("\\x{:x}\\", u32::from(character)));
            }
            _ => quoted.push(character),
        }
    }
    quoted + "'"
}
