//! Plans as text, in the syntax of the thesis.

use std::fmt::{self, Display, Formatter};

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Symbol, Term, deep};
use conatus_lang::tree::{Activation, GoalAction};

use super::step::{Kind, Step, default_fields, split_literal, test_name, test_parts};

/// Steps, with the names of their variables.
#[derive(Clone, Copy)]
pub(crate) struct Written<'a>(pub(crate) &'a [Step], pub(crate) &'a [Option<Symbol>]);

impl Display for Written<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        deep(|| separated(out, self.0, "; ", |out, step| self.step(step, out)))
    }
}

impl Written<'_> {
    fn step(&self, step: &Step, out: &mut Formatter<'_>) -> fmt::Result {
        let (operands, block) = (&*step.operands, |position: usize| Written(&step.blocks[position], self.1));
        let term = |position: usize| operands[position].written().named(self.1);
        let test = |position: usize| fmt::from_fn(move |out| self.test(&operands[position], out));
        let formula = |position: usize| fmt::from_fn(move |out| self.formula(&operands[position], false, out));
        match step.kind {
            Kind::Skip => write!(out, "skip"),
            Kind::Print => write!(out, "print({})", term(0)),
            Kind::Test => write!(out, "{}", test(0)),
            Kind::BeliefUpdate | Kind::Call => self.call(&operands[0], out),
            Kind::Change => {
                let (adds, fact) = split_literal(&operands[0]);
                write!(out, "{}{}", if adds { '+' } else { '-' }, fact.written().named(self.1))
            }
            Kind::Goal(action) => write!(out, "{}({})", goal_action(action), formula(0)),
            Kind::InstanceGoal(action) => write!(out, "{}.{}({})", term(0), goal_action(action), formula(1)),
            Kind::Send if operands[2..4] == default_fields() => {
                write!(out, "send({}, {}, {})", term(0), term(1), term(4))
            }
            Kind::Send => self.applied("send", operands, out),
            Kind::External => {
                write!(out, "@{}(", term(0))?;
                self.call(&operands[1], out)?;
                write!(out, ", {}", term(2))?;
                if operands[3] == Term::Integer(0) { write!(out, ")") } else { write!(out, ", {})", term(3)) }
            }
            Kind::Create => self.applied("create", operands, out),
            Kind::Clone => self.applied("clone", operands, out),
            Kind::Release => self.applied("release", operands, out),
            Kind::Activate(Activation::Execute) => write!(out, "{}.execute({})", term(0), test(1)),
            Kind::Activate(how) => {
                write!(out, "{}({}", if how == Activation::Include { "include" } else { "seclude" }, term(0))?;
                if operands[1].as_atom().is_some() { write!(out, ")") } else { write!(out, ", {})", test(1)) }
            }
            Kind::Exclude => self.applied("exclude", operands, out),
            Kind::UpdateInstance => {
                write!(out, "{}.updateBB(", term(0))?;
                separated(out, &operands[1..], ", ", |out, literal| self.formula(literal, true, out))?;
                write!(out, ")")
            }
            Kind::If if step.blocks.is_empty() => write!(out, "if {}", test(0)),
            Kind::While if step.blocks.is_empty() => write!(out, "while {}", test(0)),
            Kind::If if step.blocks.len() == 1 => write!(out, "if {} then {{ {} }}", test(0), block(0)),
            Kind::If => write!(out, "if {} then {{ {} }} else {{ {} }}", test(0), block(0), block(1)),
            Kind::While => write!(out, "while {} do {{ {} }}", test(0), block(0)),
            Kind::Atomic if step.blocks.is_empty() => write!(out, "[…]"),
            Kind::Atomic => write!(out, "[{}]", block(0)),
            Kind::PlanVariable(name) => write!(out, "{name}"),
        }
    }

    fn call(&self, call: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        match call.parts() {
            Some((name, arguments)) if name.text().chars().all(|letter| letter.is_alphanumeric() || letter == '_') => {
                self.applied(&name.text(), arguments, out)
            }
            _ => write!(out, "{}", call.written().named(self.1)),
        }
    }

    fn applied(&self, name: &str, arguments: &[Term], out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{name}(")?;
        separated(out, arguments, ", ", |out, argument| write!(out, "{}", argument.written().named(self.1)))?;
        write!(out, ")")
    }

    fn test(&self, test: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        separated(out, test_parts(test), " & ", |out, (kind, instance, query)| {
            if let Some(instance) = instance {
                write!(out, "{}.", instance.written().named(self.1))?;
            }
            write!(out, "{}(", test_name(kind))?;
            self.formula(query, false, out)?;
            write!(out, ")")
        })
    }

    fn formula(&self, formula: &Term, bracketed: bool, out: &mut Formatter<'_>) -> fmt::Result {
        deep(|| match formula.parts() {
            Some((Symbol::NOT, [inner])) => write!(out, "not ").and_then(|()| self.formula(inner, true, out)),
            Some((Symbol::COMMA | Symbol::SEMICOLON, [_, _])) if bracketed => {
                write!(out, "({})", fmt::from_fn(|out| self.formula(formula, false, out)))
            }
            Some((operator @ (Symbol::COMMA | Symbol::SEMICOLON), [_, _])) => {
                let word = if operator == Symbol::COMMA { " and " } else { " or " };
                separated(out, operands(formula, operator), word, |out, part| {
                    self.formula(part, operator == Symbol::COMMA, out)
                })
            }
            _ => write!(out, "{}", formula.written().named(self.1)),
        })
    }
}

pub(crate) fn formula<'a>(formula: &'a Term, names: &'a [Option<Symbol>]) -> impl Display + 'a {
    fmt::from_fn(move |out| Written(&[], names).formula(formula, false, out))
}

/// A goal as text.
pub(crate) fn conjunction(atoms: &[Term]) -> impl Display {
    fmt::from_fn(move |out| separated(out, atoms, " and ", |out, atom| write!(out, "{atom}")))
}

fn goal_action(action: GoalAction) -> &'static str {
    match action {
        GoalAction::AdoptFirst => "adopta",
        GoalAction::AdoptLast => "adoptz",
        GoalAction::Drop => "dropgoal",
        GoalAction::DropSubgoals => "dropsubgoals",
        GoalAction::DropSupergoals => "dropsupergoals",
    }
}

fn separated<T>(
    out: &mut Formatter<'_>,
    items: impl IntoIterator<Item = T>,
    separator: &str,
    mut write: impl FnMut(&mut Formatter<'_>, T) -> fmt::Result,
) -> fmt::Result {
    items.into_iter().enumerate().try_for_each(|(position, item)| {
        out.write_str(if position == 0 { "" } else { separator })?;
        write(out, item)
    })
}
