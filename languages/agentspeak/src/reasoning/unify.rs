//! Unification. It is one-sided in annotations: those on the left must be among those on the right (Definition 10.1).
//!
//! After a failure the caller undoes what was bound.

use conatus_kr_prolog::{Bindings, Symbol, Term, deep};
use smallvec::SmallVec;

use super::{shifted, substitute};
use crate::beliefs::Annotations;
use crate::term::{EMPTY_BODY, Literal, Mark, StepKind, Trigger, is_negated, items, negate, steps};

/// Bounds the recursion that does not check the stack.
const SHALLOW: u32 = 32;

#[inline(always)]
pub(crate) fn unify(bindings: &mut Bindings, left: &Term, right: &Term) -> bool {
    match (bindings.walk(left), right) {
        (Term::Integer(one), Term::Integer(other)) => one == other,
        (Term::Atom(one), Term::Atom(other)) => one == other,
        (&Term::Variable(slot), _) if right.is_ground() => {
            bindings.bind(slot, right.clone());
            true
        }
        _ => unify_any(bindings, left, right),
    }
}

fn unify_any(bindings: &mut Bindings, left: &Term, right: &Term) -> bool {
    match (bindings.walk(left), bindings.walk(right)) {
        (&Term::Variable(one), &Term::Variable(other)) => {
            if one != other {
                // The earlier variable stays, since it is the more likely to have a name.
                bindings.bind(one.max(other), Term::Variable(one.min(other)));
            }
            true
        }
        (&Term::Variable(slot), value) | (value, &Term::Variable(slot)) => {
            let value = value.clone();
            bind(bindings, slot, value);
            true
        }
        (one, other) if one.is_plain() && other.is_plain() => one == other,
        _ if !matches!(left, Term::Variable(_)) && !matches!(right, Term::Variable(_)) => {
            unify_values(bindings, left, right)
        }
        (one, other) => {
            let (one, other) = (one.clone(), other.clone());
            unify_values(bindings, &one, &other)
        }
    }
}

/// Jason has no occurs check, so `W = f(W)` succeeds. The inner `W` becomes a new variable, which keeps terms finite.
#[inline]
fn bind(bindings: &mut Bindings, slot: usize, mut value: Term) {
    if !value.is_ground() && occurs(bindings, slot, &value) {
        let fresh = bindings.fresh();
        value = bindings.resolve(&value).map_variables(&mut |it| Term::Variable(if it == slot { fresh } else { it }));
    }
    bindings.bind(slot, value);
}

fn occurs(bindings: &Bindings, slot: usize, term: &Term) -> bool {
    let mut pending: SmallVec<[&Term; 8]> = smallvec::smallvec![term];
    let mut seen = conatus_kr_prolog::SmallMap::default();
    while let Some(term) = pending.pop() {
        for argument in term.arguments() {
            match (argument, bindings.walk(argument)) {
                (_, Term::Variable(found)) if *found == slot => return true,
                (_, Term::Variable(_)) => {}
                (_, value) if value.is_ground() => {}
                (Term::Variable(bound), _) if !seen.insert_new(*bound, ()) => {}
                (_, value) => pending.push(value),
            }
        }
    }
    false
}

fn unify_values(bindings: &mut Bindings, left: &Term, right: &Term) -> bool {
    match (left, right) {
        _ if Mark::of(left).is_some() || Mark::of(right).is_some() => deep(|| unify_marked(bindings, left, right)),
        (Term::Compound(one), Term::Compound(other)) => {
            one.functor() == other.functor() && deep(|| unify_all(bindings, one.arguments(), other.arguments()))
        }
        _ => false,
    }
}

#[inline(always)]
pub(super) fn unify_all(bindings: &mut Bindings, left: &[Term], right: &[Term]) -> bool {
    for (one, other) in left.iter().zip(right) {
        if !unify(bindings, one, other) {
            return false;
        }
    }
    true
}

/// Unifies an argument of a call with one of a rule's head, whose variables count from `offset`.
#[inline(always)]
pub(super) fn unify_head(bindings: &mut Bindings, argument: &Term, head: &Term, offset: usize) -> bool {
    match head {
        Term::Variable(slot) if argument.is_ground() => match *bindings.value(slot + offset) {
            Term::Variable(free) => {
                bindings.bind(free, argument.clone());
                true
            }
            _ => unify_any(bindings, argument, &Term::Variable(slot + offset)),
        },
        Term::Variable(slot) => unify_any(bindings, argument, &Term::Variable(slot + offset)),
        Term::Compound(open) if !open.is_ground() => unify_open_head(bindings, argument, head, offset),
        _ => unify(bindings, argument, head),
    }
}

fn unify_open_head(bindings: &mut Bindings, argument: &Term, head: &Term, offset: usize) -> bool {
    if head.size() > SHALLOW || matches!(argument, Term::Variable(_)) || Mark::of(head).or(Mark::of(argument)).is_some()
    {
        return unify_any(bindings, argument, &shifted(head, offset));
    }
    let mut pairs = argument.arguments().iter().zip(head.arguments());
    argument.functor() == head.functor() && pairs.all(|(one, other)| unify_head(bindings, one, other, offset))
}

fn unify_marked(bindings: &mut Bindings, left: &Term, right: &Term) -> bool {
    let (one, other) = (Mark::of(left).map(|(mark, _)| mark), Mark::of(right).map(|(mark, _)| mark));
    let is_either = |mark| one == Some(mark) || other == Some(mark);
    if one.into_iter().chain(other).any(Mark::is_arithmetic) {
        let (left, right) = (substitute(bindings, left), substitute(bindings, right));
        if left.is_number() || right.is_number() {
            return left == right;
        }
    }
    match (one, other) {
        _ if is_either(Mark::Annotated) || is_either(Mark::Namespaced) => unify_literals(bindings, left, right),
        (Some(Mark::Place), Some(Mark::Place)) => true,
        _ if is_either(Mark::Step) && !is_either(Mark::Trigger) => unify_bodies(bindings, left, right),
        _ if one == other => {
            left.functor() == right.functor() && unify_all(bindings, left.arguments(), right.arguments())
        }
        (Some(Mark::Negated), _) => is_negated(right) && unify(bindings, &left.arguments()[0], &negate(right)),
        (_, Some(Mark::Negated)) => is_negated(left) && unify(bindings, &negate(left), &right.arguments()[0]),
        _ => match (Trigger::of(left), Trigger::of(right)) {
            (Some((one, left)), Some((other, right))) => one == other && unify(bindings, left, right),
            _ => false,
        },
    }
}

fn unify_literals(bindings: &mut Bindings, left: &Term, right: &Term) -> bool {
    // A variable under the annotations may be bound to a literal that has more of them.
    let (left, right) = (substitute(bindings, left), substitute(bindings, right));
    let (one, other) = (Literal::split(&left), Literal::split(&right));
    let bare_unifies = match (one.bare, other.bare) {
        (Term::Variable(_), _) | (_, Term::Variable(_)) => unify(bindings, one.bare, other.bare),
        _ => unify(bindings, one.namespace, other.namespace) && unify(bindings, one.predicate, other.predicate),
    };
    if !bare_unifies {
        return false;
    }
    // What stands on the right with an open tail, as in `L = p[a|Rest]`, is the pattern.
    let mut theirs = items(other.annotations);
    let is_open = matches!((theirs.by_ref().count(), theirs.rest), (_, Term::Variable(_)));
    let (wanted, held) =
        if is_open { (other.annotations, one.annotations) } else { (one.annotations, other.annotations) };
    match_list(bindings, wanted, &items(held).cloned().collect::<Vec<_>>())
}

/// A variable that ends a body stands for all the steps that the other has left.
fn unify_bodies(bindings: &mut Bindings, left: &Term, right: &Term) -> bool {
    let open_end = |body: &Term| {
        let mut steps = steps(body);
        match (steps.next()?, steps.rest) {
            ((StepKind::Action, content @ Term::Variable(_), _), rest) if *rest == EMPTY_BODY => Some(content.clone()),
            _ => None,
        }
    };
    let whole = |body: &Term| {
        let mut all = steps(body);
        match (all.next(), all.rest) {
            (Some((StepKind::Action, content, _)), rest) if *rest == EMPTY_BODY => content.clone(),
            _ => body.clone(),
        }
    };
    let is_body = |term: &Term| *term == EMPTY_BODY || matches!(Mark::of(term), Some((Mark::Step, _)));
    match (open_end(left), open_end(right)) {
        _ if !is_body(left) || !is_body(right) => {
            let (one, other) = (whole(left), whole(right));
            !is_body(&one) && !is_body(&other) && unify(bindings, &one, &other)
        }
        (Some(one), Some(other)) => unify(bindings, &one, &other),
        (Some(variable), None) => unify(bindings, &variable, right),
        (None, Some(variable)) => unify(bindings, left, &variable),
        (None, None) => match (left.arguments(), right.arguments()) {
            ([kind, content, rest, _], [other_kind, other_content, other_rest, place]) => {
                let is_any_step = *kind == Term::Integer(StepKind::Action as i64)
                    && kind != other_kind
                    && matches!(bindings.walk(content), Term::Variable(_));
                let first = || Mark::Step.on([other_kind.clone(), other_content.clone(), EMPTY_BODY, place.clone()]);
                (if is_any_step {
                    unify(bindings, content, &first())
                } else {
                    kind == other_kind && unify(bindings, content, other_content)
                }) && unify(bindings, rest, other_rest)
            }
            _ => left == right,
        },
    }
}

/// Whether a list of annotations is among those of a belief or an event. It takes the first way in which it is.
#[inline]
pub(crate) fn match_annotations(bindings: &mut Bindings, wanted: &Term, held: &Annotations) -> bool {
    if matches!(wanted, Term::Atom(_)) {
        return true;
    }
    if let (Some(name), Some((_, [only, Term::Atom(_)]))) = (held.only_source(), wanted.parts())
        && let Some((Symbol::SOURCE, [source])) = only.parts()
    {
        return unify(bindings, source, &Term::Atom(name));
    }
    match_list(bindings, wanted, &held.to_vec())
}

fn match_list(bindings: &mut Bindings, wanted: &Term, held: &[Term]) -> bool {
    let mut attempts = 0;
    let mut spend = |_: &mut Bindings| {
        attempts += 1;
        if attempts > MOST_ATTEMPTS { Err(()) } else { Ok(()) }
    };
    each_match(bindings, |it| it, wanted, held, &mut Vec::new(), &mut spend, &mut |_| Ok(true)).unwrap_or(false)
}

/// Matching sets of patterns is exponential at worst, and unification has no way to report a limit.
const MOST_ATTEMPTS: u32 = 1_000_000;

/// Goes on from each way in which a list of annotations is among others. A tail takes those that are left over.
pub(crate) fn each_match<S, E>(
    state: &mut S,
    bindings: fn(&mut S) -> &mut Bindings,
    wanted: &Term,
    held: &[Term],
    used: &mut Vec<usize>,
    spend: &mut dyn FnMut(&mut S) -> Result<(), E>,
    next: &mut dyn FnMut(&mut S) -> Result<bool, E>,
) -> Result<bool, E> {
    let (mark, wanted) = (bindings(state).mark(), bindings(state).walk(wanted).clone());
    let Some((Symbol::CONS, [first, rest])) = wanted.parts() else {
        let unused = held.iter().enumerate().filter(|(position, _)| !used.contains(position));
        let fits = !matches!(wanted, Term::Variable(_))
            || unify(bindings(state), &wanted, &Term::list(unused.map(|(_, it)| it.clone()).collect::<Vec<_>>()));
        let ended = fits && next(state)?;
        if !ended {
            bindings(state).undo(mark);
        }
        return Ok(ended);
    };
    for (position, candidate) in held.iter().enumerate() {
        spend(state)?;
        used.push(position);
        if unify(bindings(state), first, candidate)
            && deep(|| each_match(state, bindings, rest, held, used, spend, next))?
        {
            return Ok(true);
        }
        used.pop();
        bindings(state).undo(mark);
    }
    Ok(false)
}
