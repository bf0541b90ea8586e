//! Why a fact is not held: for each statement that could adopt it, what last stood in its way.

use conatus_kr_prolog::Term;
use conatus_mas::{Explanation, Formula, Lens};

use super::LONGEST_FACT;
use crate::agent::Agent;
use crate::code::Adoption;
use crate::value::as_fact;

const MOST_STATEMENTS: usize = 50;

impl Agent {
    pub(super) fn explain_absence(&self, formula: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        let (wanted, name) = (self.resolve(&formula.term), self.name);
        let text = self.setup.program.fact_text(&wanted, LONGEST_FACT);
        let summary = match self.search(formula, lens, &mut |_| true) {
            _ if as_fact(&wanted).is_none() => {
                "ask about one fact, with its brackets, such as `#B at(1)` or `ready()`".into()
            }
            Err(error) => error.diagnostic(&lens.context.limits).message,
            Ok(true) => format!("{name} holds `{text}`"),
            Ok(false) => {
                let fitting = self.setup.program.adoptions.iter().filter(|it| may_be(&it.pattern, &wanted));
                let reasons: Vec<_> = fitting.take(MOST_STATEMENTS).map(|it| self.explain_adoption(it)).collect();
                let end = if reasons.is_empty() { ", and no statement adopts it" } else { ":" };
                return vec![Explanation::new(format!("{name} does not hold `{text}`{end}"), None).because(reasons)];
            }
        };
        vec![Explanation::new(summary, None)]
    }

    fn explain_adoption(&self, adoption: &Adoption) -> Explanation {
        let program = &self.setup.program;
        let procedure = &program.procedures[adoption.procedure];
        let visit = |address| self.visits.get(&address).copied();
        let conditions = std::iter::successors(adoption.condition, |&inner| program.conditions[inner].outer);
        // The innermost says most, since the last call of an idle agent has no message and fails every `WHEN [..]`.
        let mut conditions = conditions.map(|it| &program.conditions[it]);
        let failed = conditions.find(|it| visit(it.addresses.start) > visit(it.addresses.end));
        let reason = match failed {
            _ if visit(procedure.start).is_none() => {
                Explanation::new(format!("`{}` has never been called", procedure.signature), procedure.span)
            }
            Some(failed) => Explanation::new(format!("when it was last tried, {}", failed.obstacle), failed.span),
            None if visit(adoption.address).is_some() => {
                Explanation::new("it has run, but made no such fact, or that has been dropped since", None)
            }
            None => Explanation::new(format!("`{}` was always left before it", procedure.signature), procedure.span),
        };
        Explanation::new(format!("`{}` could adopt it", adoption.text), adoption.span).because([reason])
    }
}

fn may_be(pattern: &Term, wanted: &Term) -> bool {
    let agree = |(left, right): (&Term, &Term)| !left.is_ground() || !right.is_ground() || left == right;
    matches!(pattern, Term::Variable(_))
        || pattern.functor() == wanted.functor() && pattern.arguments().iter().zip(wanted.arguments()).all(agree)
}
