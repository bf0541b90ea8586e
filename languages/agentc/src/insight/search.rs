//! Answers a person's formula from the facts.

use conatus_kr_prolog::{Bindings, Context, Error, Result, Term, deep, string_text};
use conatus_mas::{Formula, Lens};

use super::substitute;
use crate::agent::Agent;
use crate::notation::{ALL, COMPARE, NOT, conjuncts};
use crate::value::{Comparison, as_fact, kind};

/// Takes a solution, and says whether that is enough.
type Found<'a> = &'a mut dyn FnMut(&Bindings) -> bool;

impl Agent {
    pub(super) fn search(&self, formula: &Formula, lens: &mut Lens<'_>, found: Found<'_>) -> Result<bool> {
        let resolved = self.resolve(&formula.term);
        self.require_attitudes(&resolved).map_err(|fault| Error::system(&fault))?;
        lens.context.begin_query();
        self.solve_all(conjuncts(&resolved), &mut Bindings::new(formula.names.len()), &mut lens.context, found)
    }

    /// A misspelt attitude would otherwise just never hold.
    pub(super) fn require_attitudes(&self, resolved: &Term) -> std::result::Result<(), String> {
        if let Some((ALL | NOT, parts)) = resolved.parts() {
            return deep(|| parts.iter().try_for_each(|part| self.require_attitudes(part)));
        }
        let unknown = as_fact(resolved).and_then(|(_, attitude, _)| string_text(attitude));
        unknown.map_or(Ok(()), |token| Err(format!("{} has no attitude `{token}`", self.name)))
    }

    fn solve_all(
        &self,
        parts: &[Term],
        bindings: &mut Bindings,
        context: &mut Context,
        found: Found<'_>,
    ) -> Result<bool> {
        let Some((first, rest)) = parts.split_first() else { return Ok(found(bindings)) };
        context.count_inference()?;
        let mark = bindings.mark();
        let holds = match first.parts() {
            Some((NOT, inner)) => !deep(|| self.solve_all(inner, bindings, context, &mut |_| true))?,
            Some((COMPARE, [Term::Integer(sign), left, right])) => {
                let [left, right] = [left, right].map(|side| substitute(bindings, side));
                if !left.is_ground() || !right.is_ground() {
                    return Err(Error::instantiation());
                }
                let unordered = || Error::system(&format!("{} and {} have no order", kind(&left), kind(&right)));
                Comparison::SIGNS[*sign as usize].1.holds(&left, &right).ok_or_else(unordered)?
            }
            _ => {
                let predicate = as_fact(first).and(first.functor());
                let predicate = predicate.ok_or_else(|| Error::system("a condition is a fact or a comparison"))?;
                for entry in self.facts.table(predicate).into_iter().flat_map(|table| table.entries()) {
                    context.count_inference()?;
                    if bindings.match_ground(first, entry.head())
                        && deep(|| self.solve_all(rest, bindings, context, found))?
                    {
                        return Ok(true);
                    }
                    bindings.undo(mark);
                }
                false
            }
        };
        bindings.undo(mark);
        Ok(holds && deep(|| self.solve_all(rest, bindings, context, found))?)
    }
}
