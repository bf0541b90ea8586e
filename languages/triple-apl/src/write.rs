//! Terms, queries and steps as 3APL writes them: `f(a,-2)`, `(1,2.0)`, and no operators.

use std::fmt::{self, Write, from_fn};

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::syntax::{Dialect, TokenKind, scan};
use conatus_kr_prolog::{Entry, Symbol, Term, abridge, deep};

use crate::program::{Action, Block, Step};

/// How much of a step or a value a message shows.
pub(crate) const LONGEST: usize = 200;

#[derive(Clone, Copy)]
pub(crate) struct Writer<'a> {
    /// Of the variables.
    names: &'a [Option<Symbol>],
    quotes: bool,
}

/// What `write/1` does.
pub(crate) fn print(term: &Term, out: &mut dyn Write) -> fmt::Result {
    Writer { names: &[], quotes: false }.term(term, out)
}

/// A term or a query in a form that reads back, cut at `longest` characters.
pub fn write_formula(formula: &Term, names: &[Option<Symbol>], longest: usize) -> String {
    abridge(from_fn(|out| Writer::new(names).formula(formula, out)), longest)
}

/// A whole belief or goal.
pub(crate) fn text(formula: &Term) -> String {
    write_formula(formula, &[], usize::MAX)
}

pub(crate) fn clause(entry: &Entry) -> String {
    let head = text(entry.head());
    if entry.is_fact() {
        return head;
    }
    format!("{head} :- {}", from_fn(|out| Writer::new(&[]).chain(entry.body(), Symbol::SEMICOLON, out)))
}

impl<'a> Writer<'a> {
    pub(crate) fn new(names: &'a [Option<Symbol>]) -> Self {
        Writer { names, quotes: true }
    }

    pub(crate) fn formula(self, mut formula: &Term, out: &mut dyn Write) -> fmt::Result {
        while let Some((name @ (Symbol::COMMA | Symbol::SEMICOLON), [left, right])) = formula.parts() {
            self.unit(left, out)?;
            out.write_str(if name == Symbol::COMMA { " and " } else { " or " })?;
            if right.functor() != formula.functor() {
                return self.unit(right, out);
            }
            formula = right;
        }
        self.unit(formula, out)
    }

    fn unit(self, formula: &Term, out: &mut dyn Write) -> fmt::Result {
        deep(|| match formula.parts() {
            Some((Symbol::COMMA | Symbol::SEMICOLON, [_, _])) => {
                write!(out, "({})", from_fn(|out| self.formula(formula, out)))
            }
            Some((Symbol::NOT, [inner])) => out.write_str("not ").and_then(|()| self.unit(inner, out)),
            _ => self.term(formula, out),
        })
    }

    pub(crate) fn term(self, term: &Term, out: &mut dyn Write) -> fmt::Result {
        match term {
            Term::Atom(name) => self.name(*name, out),
            Term::Float(float) if float.value().fract() == 0.0 => write!(out, "{}.0", float.value()),
            Term::Compound(compound) => deep(|| match (compound.name(), compound.arguments()) {
                (Symbol::CONS, [_, _]) => self.list(term, out),
                (Symbol::COMMA | Symbol::SEMICOLON, [_, _]) => {
                    write!(out, "({})", from_fn(|out| self.chain(term, Symbol::SEMICOLON, out)))
                }
                (name, arguments) => self.name(name, out).and_then(|()| self.arguments(arguments, out)),
            }),
            _ => write!(out, "{}", term.written().named(self.names)),
        }
    }

    /// The inside of a tuple, in which `,` binds tighter than `;`.
    fn chain(self, mut term: &Term, operator: Symbol, out: &mut dyn Write) -> fmt::Result {
        let operand = |term, out: &mut dyn Write| match operator {
            Symbol::SEMICOLON => self.chain(term, Symbol::COMMA, out),
            _ => self.term(term, out),
        };
        while let Some((_, [left, right])) = term.parts().filter(|(name, _)| *name == operator) {
            operand(left, out)?;
            write!(out, "{operator}")?;
            term = right;
        }
        operand(term, out)
    }

    fn list(self, mut rest: &Term, out: &mut dyn Write) -> fmt::Result {
        let mut before = '[';
        while let Some((Symbol::CONS, [item, tail])) = rest.parts() {
            out.write_char(std::mem::replace(&mut before, ','))?;
            self.term(item, out)?;
            rest = tail;
        }
        if *rest != Term::NIL {
            out.write_char('|')?;
            self.term(rest, out)?;
        }
        out.write_char(']')
    }

    fn arguments(self, arguments: &[Term], out: &mut dyn Write) -> fmt::Result {
        out.write_char('(')?;
        for (position, argument) in arguments.iter().enumerate() {
            out.write_str(if position == 0 { "" } else { "," })?;
            self.term(argument, out)?;
        }
        out.write_char(')')
    }

    fn name(self, name: Symbol, out: &mut dyn Write) -> fmt::Result {
        let text = name.text();
        let is_word = scan(&text, Dialect::Agent) == (TokenKind::Name, text.len());
        if !self.quotes || is_word || matches!(&*text, "[]" | "==" | "\\=" | "\\+") {
            return out.write_str(&text);
        }
        match Term::Atom(name).to_string() {
            quoted if quoted.starts_with('\'') => out.write_str(&quoted),
            bare => write!(out, "'{}'", bare.replace('\\', "\\\\")),
        }
    }

    /// `fill` puts in the values that variables have.
    pub(crate) fn step(self, step: &Step, fill: &dyn Fn(&Term) -> Term, out: &mut dyn Write) -> fmt::Result {
        let operand = fill(&step.operand.written);
        let query = from_fn(|out| self.formula(&operand, out));
        match (&step.action, operand.parts()) {
            (Action::Test(_), _) | (_, None) => write!(out, "{query}?"),
            (Action::If(_), _) => write!(out, "if ({query})"),
            (Action::While(_), _) => write!(out, "while ({query})"),
            (Action::Call(_), Some((name, arguments))) => {
                self.name(name, out).and_then(|()| self.arguments(arguments, out))
            }
            (Action::Send | Action::Environment, Some((name, arguments))) => {
                write!(out, "{name}").and_then(|()| self.arguments(arguments, out))
            }
        }
    }

    /// Each step with its blocks, and a space before it.
    pub(crate) fn steps(self, steps: &[Step], fill: &dyn Fn(&Term) -> Term, out: &mut dyn Write) -> fmt::Result {
        for step in steps {
            out.write_char(' ')?;
            self.step(step, fill, out)?;
            for (block, opening) in step.blocks.iter().zip([" {", " else {"]) {
                write!(out, "{opening}{} }}", from_fn(|out| deep(|| self.steps(block, fill, out))))?;
            }
            out.write_char(';')?;
        }
        Ok(())
    }

    pub(crate) fn block(self, block: &Block) -> String {
        abridge(format_args!("{{{} }}", from_fn(|out| self.steps(block, &Term::clone, out))), LONGEST)
    }
}

/// The texts of the conjuncts, which is how a trace names beliefs.
pub(crate) fn conjuncts(formula: &Term) -> Vec<String> {
    operands(formula, Symbol::COMMA).into_iter().map(text).collect()
}
