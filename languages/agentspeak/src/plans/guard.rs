//! Contexts that are only facts and comparisons, which can mostly be decided without a search.

use conatus_kr_prolog::{Bindings, Key, Term};

use crate::beliefs::{BeliefBase, Predicate};
use crate::reasoning::{compare_whole_numbers, whole_number};
use crate::term::{FALSE, Mark};

#[derive(Debug)]
pub(crate) struct Guard(Box<[Test]>);

#[derive(Debug)]
enum Test {
    Fact(Predicate, Term),
    Comparison(Mark, Term, Term),
}

/// Bounds the work of a guard, which counts no inferences against a limit.
const MOST_TESTS: usize = 16;

impl Guard {
    pub(super) fn of(mut context: &Term) -> Option<Guard> {
        let mut tests = Vec::new();
        while *context != Term::TRUE {
            let (first, rest) = match Mark::of(context) {
                Some((Mark::And, [first, rest])) => (first, rest),
                _ => (context, &Term::TRUE),
            };
            tests.push(match Mark::of(first) {
                Some((mark, [left, right])) if mark.is_comparison() => {
                    Test::Comparison(mark, left.clone(), right.clone())
                }
                _ if has_mark(first) || *first == Term::TRUE || *first == FALSE || tests.len() >= MOST_TESTS => {
                    return None;
                }
                _ => Test::Fact(Predicate::of(first)?, first.clone()),
            });
            if *rest == Term::TRUE {
                break;
            }
            context = &context.arguments()[1];
        }
        Some(Guard(tests.into()))
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Tries the first candidate for each fact. `None` if that does not settle it. All values so far must be plain.
    #[inline(always)]
    pub(crate) fn holds(&self, beliefs: &BeliefBase, bindings: &mut Bindings) -> Option<bool> {
        let mut has_choice = false;
        for test in &self.0 {
            let holds = match test {
                Test::Comparison(operator, left, right) => compare_whole_numbers(
                    *operator,
                    whole_number(bindings, left, 0)?,
                    whole_number(bindings, right, 0)?,
                ),
                Test::Fact(predicate, literal) => 'fact: {
                    let Some(table) = beliefs.table(*predicate) else { break 'fact false };
                    let mut cursor =
                        table.candidates(if table.is_large() { bindings.key(literal.arguments()) } else { Key::ANY });
                    let Some(belief) = table.advance(&mut cursor).map(|row| table.entry(row)) else {
                        break 'fact false;
                    };
                    if belief.open.is_some() || !belief.head.is_plain() {
                        return None;
                    }
                    has_choice |= !cursor.is_spent();
                    bindings.match_arguments(literal.arguments(), belief.head.arguments())
                }
            };
            if !holds {
                return (!has_choice).then_some(false);
            }
        }
        Some(true)
    }
}

pub(super) fn has_mark(term: &Term) -> bool {
    matches!(term, Term::Compound(compound) if compound.has_mark())
}
