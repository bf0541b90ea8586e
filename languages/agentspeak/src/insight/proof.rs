//! Why a formula holds: the facts and rules of its first solution.

use conatus_kr_prolog::{Key, Term};
use conatus_mas::Explanation;

use super::text;
use crate::beliefs::{Annotations, Predicate, key_of};
use crate::reasoning::{Query, shifted, substitute};
use crate::term::{Literal, Mark, in_namespace};

/// A proof is cut off below this many rules, and after this many statements in all.
const DEEPEST: usize = 24;
const LARGEST: usize = 400;

/// One explanation for each conjunct, or none if the formula does not hold.
pub(super) fn explain(query: &mut Query<'_>, formula: &Term) -> Vec<Explanation> {
    if query.holds(formula).unwrap_or(false) { solved(query, formula, 0, &mut 0) } else { Vec::new() }
}

/// Explains a formula whose solution is in the bindings.
fn solved(query: &mut Query<'_>, formula: &Term, depth: usize, count: &mut usize) -> Vec<Explanation> {
    let (mut pending, mut found) = (vec![substitute(query.bindings, formula)], Vec::new());
    while let Some(part) = pending.pop() {
        match Mark::of(&part) {
            Some((Mark::And, [left, right])) => pending.extend([right.clone(), left.clone()]),
            Some((Mark::Or, [left, right])) => {
                pending.push(if query.holds(left).unwrap_or(false) { left } else { right }.clone())
            }
            _ if part == Term::TRUE => {}
            _ if *count == LARGEST => return found.into_iter().chain([Explanation::new("…", None)]).collect(),
            _ => {
                *count += 1;
                let part = substitute(query.bindings, &part);
                let plain = || Explanation::new(format!("`{}` holds", text(&part, &[])), None);
                found.push(literal(query, &part, depth, count).unwrap_or_else(plain));
            }
        }
    }
    found
}

fn literal(query: &mut Query<'_>, wanted: &Term, depth: usize, count: &mut usize) -> Option<Explanation> {
    let parts = Literal::split(wanted);
    let predicate = Predicate::of(parts.bare)?;
    let key: Key = key_of(parts.predicate.arguments(), u32::MAX);
    for belief in query.mind.beliefs.table(predicate)?.matching(key) {
        let (mark, whole) =
            (query.bindings.mark(), belief.annotations.on(&in_namespace(predicate.namespace.into(), &belief.head)));
        let offset = query.bindings.extend(belief.open.as_ref().map_or(0, |open| open.names.len()));
        let body = belief.body().map(|body| shifted(body, offset));
        if !query.unify(wanted, &shifted(&whole, offset))
            || !body.as_ref().is_none_or(|body| query.holds(body).unwrap_or(false))
        {
            query.bindings.undo(mark);
            continue;
        }
        let Some(body) = body else {
            let stored = text(Literal::split(&whole).bare, &[]);
            return Some(Explanation {
                belief: Some((query.mind.name, stored)),
                source: Annotations::from_list(Literal::split(&substitute(query.bindings, wanted)).annotations)
                    .only_source(),
                ..Explanation::new(format!("`{}` is a belief", text(&whole, &[])), None)
            });
        };
        let span = belief.open.as_ref().and_then(|open| open.span);
        let reasons =
            if depth < DEEPEST { solved(query, &body, depth + 1, count) } else { vec![Explanation::new("…", None)] };
        return Some(
            Explanation::new(format!("`{}` follows by a rule", text(&substitute(query.bindings, wanted), &[])), span)
                .because(reasons),
        );
    }
    None
}
