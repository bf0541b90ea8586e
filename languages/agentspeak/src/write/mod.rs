//! Terms, formulas and plans as text.

mod exact;
mod number;
mod plan;
#[cfg(test)]
mod tests;

use std::fmt::{self, Display, Formatter};

use conatus_kr_prolog::{Symbol, Term, abridge, deep};
pub use exact::restore;
pub use number::Double;

use crate::term::{Mark, is_list, items, string_text};

/// A term as Jason prints it inside a structure. `names` has those of the variables, and may be too short.
pub fn show<'a>(term: &'a Term, names: &'a [Option<Symbol>]) -> Shown<'a> {
    Shown { term, style: Style { names, is_exact: false }, has_braces: true }
}

/// A term as text that reads back as the same term, once [`restore`] has been applied to it.
pub fn exact<'a>(term: &'a Term, names: &'a [Option<Symbol>]) -> Shown<'a> {
    Shown { term, style: Style { names, is_exact: true }, has_braces: true }
}

/// The start of what [`show`] gives, for a message.
pub fn abridged(term: &Term, names: &[Option<Symbol>], most_characters: usize) -> String {
    abridge(show(term, names), most_characters)
}

#[derive(Clone, Copy, Debug)]
pub struct Shown<'a> {
    term: &'a Term,
    style: Style<'a>,
    has_braces: bool,
}

impl Shown<'_> {
    /// Leaves out the braces around a trigger, a body, a rule or a plan, as in a file.
    pub fn without_braces(self) -> Self {
        Shown { has_braces: false, ..self }
    }

    /// The same with the full stop that ends a clause, which comes before any sub-plans.
    pub fn clause(self) -> impl Display {
        fmt::from_fn(move |out| self.style.clause(self.term, out))
    }
}

impl Display for Shown<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if self.has_braces { self.style.term(self.term, out) } else { self.style.unbraced(self.term, out) }
    }
}

#[derive(Clone, Copy, Debug)]
struct Style<'a> {
    names: &'a [Option<Symbol>],
    is_exact: bool,
}

impl Style<'_> {
    fn term(self, term: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        match term {
            Term::Variable(slot) => match self.names.get(*slot) {
                Some(Some(name)) => write!(out, "{name}"),
                // The parser takes each `_1` of a clause for the same variable.
                _ => write!(out, "_{}", slot + 1),
            },
            Term::Integer(value) if self.is_exact => exact::integer(*value, out),
            Term::Integer(value) => write!(out, "{value}"),
            Term::Big(value) => write!(out, "{value}"),
            Term::Float(value) if self.is_exact => exact::number(value.value(), out),
            Term::Float(value) => Double(value.value()).fmt(out),
            Term::Atom(Symbol::NIL) => out.write_str("[]"),
            Term::Atom(Symbol::BRACES) => out.write_str("{ }"),
            Term::Atom(name) => self.structure(*name, &[], out),
            Term::Compound(compound) => deep(|| {
                if let Some((mark, arguments)) = Mark::of(term) {
                    self.marked(term, mark, arguments, out)
                } else if is_list(term) {
                    self.list(term, out)
                } else if let Some(text) = string_text(term) {
                    if self.is_exact { exact::string(&text, out) } else { write!(out, "\"{text}\"") }
                } else {
                    self.structure(compound.name(), compound.arguments(), out)
                }
            }),
        }
    }

    fn structure(self, name: Symbol, arguments: &[Term], out: &mut Formatter<'_>) -> fmt::Result {
        if self.is_exact
            && let Some(spelled) = exact::spelled_name(name, arguments)
        {
            write!(out, "{}(", exact::NAME)?;
            self.separated(&spelled, ",", out)?;
            return out.write_str(")");
        }
        self.applied(name, arguments, out)
    }

    fn applied(self, name: Symbol, arguments: &[Term], out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{name}")?;
        if arguments.is_empty() {
            return Ok(());
        }
        out.write_str("(")?;
        self.separated(arguments, ",", out)?;
        out.write_str(")")
    }

    fn separated<'t>(
        self,
        terms: impl IntoIterator<Item = &'t Term>,
        separator: &str,
        out: &mut Formatter<'_>,
    ) -> fmt::Result {
        terms.into_iter().enumerate().try_for_each(|(position, term)| {
            out.write_str(if position == 0 { "" } else { separator })?;
            self.operand(term, false, out)
        })
    }

    fn list(self, list: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        let mut items = items(list);
        out.write_str("[")?;
        self.separated(&mut items, ",", out)?;
        if *items.rest != Term::NIL {
            out.write_str("|")?;
            self.term(items.rest, out)?;
        }
        out.write_str("]")
    }

    /// Brackets what the parser would not take here: a `not`, and after an operator a negative number.
    fn operand(self, term: &Term, follows_operator: bool, out: &mut Formatter<'_>) -> fmt::Result {
        let is_negative = || crate::term::number(term).is_some_and(|value| value < 0.0);
        if !self.is_exact || !(matches!(Mark::of(term), Some((Mark::Not, _))) || follows_operator && is_negative()) {
            return self.term(term, out);
        }
        out.write_str("(")?;
        self.term(term, out)?;
        out.write_str(")")
    }

    fn marked(self, term: &Term, mark: Mark, arguments: &[Term], out: &mut Formatter<'_>) -> fmt::Result {
        match (mark, arguments) {
            (Mark::Annotated, [bare, annotations]) => {
                if *bare != Term::NIL {
                    self.term(bare, out)?;
                }
                self.list(annotations, out)
            }
            (Mark::Namespaced, [namespace, literal]) => {
                match namespace {
                    Term::Atom(name) if self.is_exact => exact::namespace(*name, out)?,
                    _ => self.term(namespace, out)?,
                }
                out.write_str("::")?;
                self.term(literal, out)
            }
            (Mark::Negated, [variable]) => {
                out.write_str("~")?;
                self.term(variable, out)
            }
            (Mark::Call, [call]) => match call.parts() {
                Some((name, arguments)) => self.applied(name, arguments, out),
                None => self.term(call, out),
            },
            (Mark::Minus | Mark::Not, [operand]) => {
                out.write_str(if mark == Mark::Not { "not (" } else { "(-" })?;
                self.operand(operand, mark == Mark::Minus, out)?;
                out.write_str(")")
            }
            (_, [left, right]) if let Some(operator) = mark.operator() => {
                let space = if mark.is_arithmetic() && !matches!(mark, Mark::Div | Mark::Mod) { "" } else { " " };
                out.write_str("(")?;
                self.operand(left, false, out)?;
                write!(out, "{space}{operator}{space}")?;
                self.operand(right, true, out)?;
                out.write_str(")")
            }
            (Mark::Trigger, [_, _]) | (Mark::Step, [_, _, _, _]) | (Mark::Rule, [_, _, _]) | (Mark::Plan, _) => {
                out.write_str("{ ")?;
                self.unbraced(term, out)?;
                out.write_str(" }")
            }
            (Mark::Container, [Term::Atom(kind), contents]) => self.container(*kind, contents, out),
            (Mark::Container, [Term::Integer(number)]) if !self.is_exact => write!(out, "<container {number}>"),
            _ => self.applied(Symbol::new(&format!("'{mark:?}'")), arguments, out),
        }
    }

    /// The library puts the kind and the contents in place of a container's number before it is printed.
    fn container(self, kind: Symbol, contents: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        let kind = kind.text();
        if kind == "queue" {
            return self.list(contents, out);
        }
        out.write_str("{")?;
        for (position, item) in items(contents).enumerate() {
            out.write_str(if position == 0 { "" } else { "," })?;
            if kind == "map" { self.separated(items(item), "->", out)? } else { self.term(item, out)? }
        }
        out.write_str("}")
    }
}
