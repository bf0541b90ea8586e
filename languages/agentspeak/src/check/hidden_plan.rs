//! Plans that are never chosen, because an earlier one without a context takes all their events.

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{SmallMap, Term, deep};
use conatus_source::{Diagnostic, Findings, Span};

use super::{Checker, Role};
use crate::syntax::Sort;
use crate::term::{Literal, PlanParts, Trigger, items};

/// No plan is compared with more patterns than this, which keeps the check linear.
const MOST_TRIED: usize = 128;

pub(super) fn check(checker: &Checker<'_>, findings: &mut Findings) {
    // Plans may be removed, sent, or chosen in another order.
    let is_order_open = checker.setting.has_other_sources
        || checker.calls(&[".remove_plan", ".plan_label", ".relevant_plans", ".relevant_plan"])
        || checker.uses().any(|used| match used.role {
            Role::Supplied => used.functor.name.text() == "select__option",
            _ => used.role == Role::Data && matches!(&*used.functor.name.text(), "askHow" | "untellHow"),
        });
    for index in checker.indexes.iter().filter(|_| !is_order_open) {
        among(checker, &mut index.checked.program.plans.iter().map(|plan| &plan.term), findings);
    }
}

/// A plan hides only those of its own file. To go before an included one is the way to replace it.
fn among(checker: &Checker<'_>, plans: &mut dyn Iterator<Item = &Term>, findings: &mut Findings) {
    let (mut ground, mut patterns) = (FastMap::default(), FastMap::<_, Vec<(Term, Span)>>::default());
    for plan in plans.filter_map(PlanParts::of) {
        deep(|| among(checker, &mut items(&plan.subplans), findings));
        let (Some(place), Some((kind, term))) = (plan.span, Trigger::of(&plan.trigger)) else { continue };
        let Some(literal) = Literal::of(term) else { continue };
        let earlier = patterns.entry((place.file, kind, literal.predicate.functor())).or_default();
        let covers = |(pattern, _): &&(Term, Span)| {
            [literal.bare, term].into_iter().any(|term| subsumes(pattern, term, &mut SmallMap::default()))
        };
        let same = [literal.bare, term].into_iter().find_map(|term| ground.get(&(place.file, kind, term.clone())));
        match same.or(earlier.iter().find(covers).map(|(_, first)| first)) {
            // A file that is included twice meets itself.
            Some(&first) if first.start >= place.start => {}
            Some(&first) => {
                let name = |span| {
                    checker.narrow(span, |mention| mention.sort != Sort::Label && is_named(mention.name, literal))
                };
                findings.add(Diagnostic::warning("hidden-plan", "this plan is never chosen").at(place), |warning| {
                    let warning = warning.at(name(place)).label(name(first), "this one always applies first");
                    warning.hint("put the more specific plan first, or give the other a context")
                });
            }
            None if plan.context != Term::TRUE => {}
            None if term.is_ground() => _ = ground.insert((place.file, kind, term.clone()), place),
            None if earlier.len() < MOST_TRIED => earlier.push((term.clone(), place)),
            None => {}
        }
    }
}

fn is_named(name: &str, literal: Literal<'_>) -> bool {
    literal.predicate.functor().is_some_and(|functor| functor.name.text().trim_start_matches('~') == name)
}

/// Whether `term` is an instance of `pattern`.
fn subsumes<'a>(pattern: &Term, term: &'a Term, values: &mut SmallMap<usize, &'a Term>) -> bool {
    match pattern {
        Term::Variable(slot) => *values.get_or_insert_with(*slot, || term) == term,
        _ if pattern.is_ground() => pattern == term,
        _ => {
            let mut pairs = pattern.arguments().iter().zip(term.arguments());
            pattern.functor() == term.functor() && pairs.all(|(pattern, term)| deep(|| subsumes(pattern, term, values)))
        }
    }
}
