//! The value of a term: its variables replaced, and its arithmetic and functions computed at any depth.

use conatus_kr_prolog::{Bindings, Compound, Term, deep};
use smallvec::SmallVec;

use super::{Query, shifted};
use crate::failure::{Failure, Result};
use crate::term::{Literal, Mark, annotate, in_namespace, negate, number};

/// Bounds the recursion that does not check the stack.
const SHALLOW: u32 = 32;

/// Up to this size, sums and products of whole numbers are exact as doubles too.
const EXACT: u64 = 1 << 53;

impl Query<'_> {
    /// An expression with an unbound operand stays as it is.
    #[inline(always)]
    pub(crate) fn value(&mut self, term: &Term) -> Result<Term> {
        self.value_at(term, 0)
    }

    /// The value of a term whose variables count from `offset`.
    #[inline(always)]
    pub(crate) fn value_at(&mut self, term: &Term, offset: usize) -> Result<Term> {
        match term {
            Term::Variable(slot) => match self.bindings.value(slot + offset) {
                &Term::Integer(value) => Ok(Term::Integer(value)),
                Term::Compound(open) if !open.is_plain() => self.value_of_bound(slot + offset),
                value => Ok(value.clone()),
            },
            Term::Compound(open) if !open.is_plain() => match whole_number(self.bindings, term, offset) {
                Some(value) => Ok(Term::Integer(value)),
                None => self.value_of_open(open, offset),
            },
            _ => Ok(term.clone()),
        }
    }

    fn value_of_bound(&mut self, slot: usize) -> Result<Term> {
        let resolved = self.bindings.resolve(&Term::Variable(slot));
        self.check_size(resolved.size().into())?;
        match &resolved {
            Term::Compound(open) if open.has_mark() => self.value_of_open(open, 0),
            _ => Ok(resolved),
        }
    }

    fn value_of_open(&mut self, open: &Compound, offset: usize) -> Result<Term> {
        let term = match (Mark::named(open.name()), open.arguments()) {
            (None, [only]) if only.size() <= SHALLOW => Term::structure(open.name(), [self.value_at(only, offset)?]),
            (None, [first, second]) if first.size().max(second.size()) <= SHALLOW => {
                Term::structure(open.name(), [self.value_at(first, offset)?, self.value_at(second, offset)?])
            }
            (None, all) => Term::structure(open.name(), deep(|| self.values(all, offset))?),
            (Some(mark), _) => deep(|| self.value_of_marked(mark, open, offset))?,
        };
        self.check_size(term.size().into())?;
        Ok(term)
    }

    #[inline]
    pub(crate) fn values(&mut self, terms: &[Term], offset: usize) -> Result<SmallVec<[Term; 4]>> {
        let mut values = SmallVec::new();
        for term in terms {
            values.push(self.value_at(term, offset)?);
        }
        Ok(values)
    }

    fn value_of_marked(&mut self, mark: Mark, open: &Compound, offset: usize) -> Result<Term> {
        let whole = || Term::Compound(open.clone());
        match (mark, open.arguments()) {
            (Mark::Container | Mark::Place, _) => Ok(whole()),
            // Functions in code are computed when the code runs.
            (Mark::Step | Mark::Plan | Mark::Rule, _) => Ok(substitute(self.bindings, &shifted(&whole(), offset))),
            (Mark::Call, [call]) => self.value_of_call(call, offset),
            (_, arguments) if mark.is_arithmetic() => {
                let operands = self.values(arguments, offset)?;
                if let Some(odd) = operands.iter().find(|it| it.is_plain() && !it.is_number()) {
                    let message = format!("`{}` is not a number, so the arithmetic gives NaN", self.shown(odd));
                    self.warn("not-a-number", message);
                    return Ok(Term::double(f64::NAN));
                }
                if mark == Mark::Div
                    && number(&operands[0]).zip(number(&operands[1])).is_some_and(|(_, by)| by as i32 == 0)
                {
                    return Err(Failure::new("arithmetic", "division by zero"));
                }
                Ok(rebuild(mark, operands))
            }
            (_, arguments) => Ok(rebuild(mark, self.values(arguments, offset)?)),
        }
    }
}

/// A small whole number, or the sum or difference of two, which is most of the arithmetic that programs do.
#[inline(always)]
pub(crate) fn whole_number(bindings: &Bindings, term: &Term, offset: usize) -> Option<i64> {
    let operand = |term: &Term| match *term {
        Term::Integer(value) => Some(value),
        Term::Variable(slot) => match *bindings.value(slot + offset) {
            Term::Integer(value) => Some(value),
            _ => None,
        },
        _ => None,
    };
    let Term::Compound(compound) = term else { return operand(term) };
    let value = match compound.arguments() {
        [left, right] if compound.name() == Mark::Add.symbol() => operand(left)?.checked_add(operand(right)?),
        [left, right] if compound.name() == Mark::Subtract.symbol() => operand(left)?.checked_sub(operand(right)?),
        _ => None,
    };
    value.filter(|value| value.unsigned_abs() <= EXACT)
}

/// The value of an argument, if it is plain and small, and takes no more than [`whole_number`] to find.
#[inline(always)]
pub(crate) fn plain_value(bindings: &Bindings, term: &Term) -> Option<Term> {
    match bindings.walk(term) {
        &Term::Integer(value) => Some(Term::Integer(value)),
        &Term::Atom(name) => Some(Term::Atom(name)),
        value if value.is_plain() => (value.size() <= SHALLOW).then(|| value.clone()),
        value => whole_number(bindings, value, 0).map(Term::Integer),
    }
}

/// The value of a term as far as it needs no function and cannot fail.
pub(crate) fn substitute(bindings: &Bindings, term: &Term) -> Term {
    let resolved = bindings.resolve(term);
    if resolved == *term && !has_arithmetic_on_top(term) { resolved } else { simplified(&resolved, &mut 0) }
}

fn has_arithmetic_on_top(term: &Term) -> bool {
    Mark::of(term).is_some_and(|(mark, _)| mark.is_arithmetic())
}

/// A term that shares its parts can be far larger than the memory that it takes. The rest of one is left as it is.
const MOST_SIMPLIFIED: u32 = 10_000_000;

fn simplified(term: &Term, visited: &mut u32) -> Term {
    let Term::Compound(compound) = term else { return term.clone() };
    *visited += u32::from(*visited < MOST_SIMPLIFIED);
    match Mark::named(compound.name()) {
        _ if !compound.has_mark() || *visited == MOST_SIMPLIFIED => term.clone(),
        Some(Mark::Container | Mark::Place) => term.clone(),
        Some(mark) => deep(|| rebuild(mark, compound.arguments().iter().map(|it| simplified(it, visited)).collect())),
        None => deep(|| compound.map(|argument| simplified(argument, visited))),
    }
}

/// A marked structure from the values of its parts.
fn rebuild(mark: Mark, parts: SmallVec<[Term; 4]>) -> Term {
    let rebuilt = match (mark, &parts[..]) {
        (Mark::Annotated, [bare, annotations]) => Some(annotate(bare.clone(), annotations)),
        (Mark::Namespaced, [namespace, literal]) => {
            let Literal { predicate, annotations, .. } = Literal::split(literal);
            let is_literal = matches!(predicate, Term::Variable(_)) || Literal::of(predicate).is_some();
            let moved = || annotate(in_namespace(namespace.clone(), predicate), annotations);
            Some(if is_literal || Mark::of(predicate).is_some_and(|(mark, _)| mark == Mark::Negated) {
                moved()
            } else {
                literal.clone()
            })
        }
        (Mark::Negated, [literal]) if Literal::of(literal).is_some() => Some(negate(literal)),
        (Mark::Minus, [operand]) => number(operand).map(|value| Term::double(-value)),
        (_, [left, right]) if mark.is_arithmetic() => {
            number(left).zip(number(right)).and_then(|(left, right)| compute(mark, left, right)).map(Term::double)
        }
        _ => None,
    };
    rebuilt.unwrap_or_else(|| Term::structure(mark.symbol(), parts))
}

fn compute(operator: Mark, left: f64, right: f64) -> Option<f64> {
    Some(match operator {
        Mark::Add => left + right,
        Mark::Subtract => left - right,
        Mark::Multiply => left * right,
        Mark::Divide => left / right,
        // Jason divides 32-bit integers.
        Mark::Div if right as i32 != 0 => (left as i32).wrapping_div(right as i32).into(),
        Mark::Mod => left % right,
        Mark::Power => left.powf(right),
        _ => return None,
    })
}
