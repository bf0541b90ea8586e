//! A rule of the core language, `when Q then U` (Definition 2), and its text.

use std::fmt::{self, Display, Formatter};

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::syntax::Operators;
use conatus_kr_prolog::{SmallMap, Symbol, Term, deep};
use conatus_source::Span;

#[derive(Debug)]
pub(crate) struct CoreRule {
    /// Its query is their conjunction.
    pub(crate) conditions: Vec<Condition>,
    /// `None` is `nop`.
    pub(crate) update: Option<Term>,
    /// The place of the update, which may be that of other rules too.
    pub(crate) span: Span,
    /// By slot, and all different. Only a variable that occurs once may have none.
    pub(crate) names: Vec<Option<Symbol>>,
}

/// The query of one `when`, or its negation.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    /// `true`, `false` and Prolog goals, joined by `,`, `;` and `not`. Each goal stands in braces.
    pub(crate) formula: Term,
    pub(crate) span: Span,
}

/// A goal above this size goes to the solver whole, which needs no native stack however it is nested.
const LARGEST_OPEN_GOAL: u32 = 200;

impl CoreRule {
    /// Numbers the variables from zero. `names` are by their old slots.
    pub(crate) fn new(conditions: &[Condition], update: Option<&Term>, span: Span, names: &[Option<Symbol>]) -> Self {
        let (mut slots, mut wanted) = (SmallMap::default(), Vec::<Option<Symbol>>::new());
        let mut renumber = |term: &Term| {
            term.map_variables(&mut |old| {
                let count = wanted.len();
                let slot = *slots.get_or_insert_with(old, || count);
                match wanted.get_mut(slot) {
                    Some(repeated) => _ = repeated.get_or_insert_with(|| Symbol::new("Any")),
                    None => wanted.push(names[old]),
                }
                Term::Variable(slot)
            })
        };
        let conditions = conditions.iter().map(|it| Condition { formula: renumber(&it.formula), span: it.span });
        let (conditions, update) = (conditions.collect(), update.map(renumber));
        CoreRule { conditions, update, span, names: distinct(wanted) }
    }

    /// The whole query, in the form of [`Condition::formula`].
    pub(crate) fn formula(&self) -> Term {
        Term::join(Symbol::COMMA, self.conditions.iter().map(|condition| condition.formula.clone()))
    }

    /// For where the whole rule is cut short before its update.
    pub(crate) fn update_text(&self, longest: usize) -> Option<String> {
        self.update.as_ref().map(|goal| goal.written().named(&self.names).abridged(longest))
    }

    pub(crate) fn written<'a>(&'a self, operators: &'a Operators) -> impl Display {
        fmt::from_fn(move |out| {
            let style = Style { names: &self.names, operators };
            write!(out, "when {} then ", style.queries(&self.formula()))?;
            match &self.update {
                Some(goal) => style.write_goal(goal, out),
                None => out.write_str("nop"),
            }
        })
    }
}

/// Gives each name after its first use a number.
fn distinct(mut names: Vec<Option<Symbol>>) -> Vec<Option<Symbol>> {
    let mut taken: FastSet<Symbol> = names.iter().flatten().copied().collect();
    let mut counts = FastMap::<Symbol, u64>::default();
    for name in names.iter_mut().flatten() {
        let (stem, count) = (*name, counts.entry(*name).or_default());
        *count += 1;
        if *count > 1 {
            while !taken.insert(stem.numbered(*count)) {
                *count += 1;
            }
            *name = stem.numbered(*count);
        }
    }
    names
}

/// A formula as one Prolog goal, in which a cut or an if-then reaches no further than its own brackets.
pub(crate) fn as_prolog(formula: &Term) -> Term {
    match formula.parts() {
        Some((Symbol::BRACES, [goal])) if goal.size() <= LARGEST_OPEN_GOAL && !commits(goal) => goal.clone(),
        Some((Symbol::BRACES, [goal])) => Term::structure(Symbol::CALL, [goal.clone()]),
        Some((name, parts)) => Term::structure(name, deep(|| parts.iter().map(as_prolog).collect::<Vec<_>>())),
        None => formula.clone(),
    }
}

fn commits(goal: &Term) -> bool {
    match goal.parts() {
        Some((Symbol::CUT, []) | (Symbol::ARROW | Symbol::SOFT_ARROW, [_, _])) => true,
        Some((Symbol::COMMA | Symbol::SEMICOLON, parts @ [_, _]) | (Symbol::NOT, parts @ [_])) => {
            parts.iter().any(commits)
        }
        _ => false,
    }
}

/// How the terms of one rule are written.
#[derive(Clone, Copy)]
pub(crate) struct Style<'a> {
    pub(crate) names: &'a [Option<Symbol>],
    pub(crate) operators: &'a Operators,
}

/// How tightly a connective binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Or,
    And,
    Not,
}

impl Style<'_> {
    pub(crate) fn queries(self, formula: &Term) -> impl Display {
        fmt::from_fn(move |out| self.write(formula, Binding::Or, out))
    }

    fn write(self, formula: &Term, around: Binding, out: &mut Formatter<'_>) -> fmt::Result {
        let (operator, word, own) = match formula.parts() {
            Some((Symbol::BRACES, [goal])) => return self.write_goal(goal, out),
            Some((Symbol::NOT, [inner])) => {
                out.write_str("not ")?;
                return deep(|| self.write(inner, Binding::Not, out));
            }
            Some((Symbol::COMMA, _)) => (Symbol::COMMA, " and ", Binding::And),
            Some((Symbol::SEMICOLON, _)) => (Symbol::SEMICOLON, " or ", Binding::Or),
            _ => return write!(out, "{formula}"),
        };
        let (opening, closing) = if own < around { ("(", ")") } else { ("", "") };
        for (position, part) in operands(formula, operator).into_iter().enumerate() {
            out.write_str(if position == 0 { opening } else { word })?;
            deep(|| self.write(part, own, out))?;
        }
        out.write_str(closing)
    }

    fn write_goal(self, goal: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "[{{ {} }}]", goal.written().named(self.names).with(self.operators))
    }
}
