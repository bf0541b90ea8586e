//! Equality and the order of terms.

use std::cmp::Ordering;

use conatus_kr_prolog::{Symbol, Term, deep};

use super::{Literal, Mark, is_list, is_string, number, string_text};

/// What `==` tests, on terms whose variables are all unbound.
#[inline]
pub fn equal(left: &Term, right: &Term) -> bool {
    match (left, right) {
        (Term::Compound(one), Term::Compound(other)) if one.has_mark() && other.has_mark() => {
            left == right || compare(left, right).is_eq()
        }
        _ => left == right,
    }
}

/// Numbers, strings, lists, literals, other syntax and variables, in that order. Literals go by name, arguments,
/// arity, namespace and annotations.
pub fn compare(mut left: &Term, mut right: &Term) -> Ordering {
    // A loop along the cells, as lists may be long.
    while let (Some((Symbol::CONS, [one, rest])), Some((Symbol::CONS, [other, other_rest]))) =
        (left.parts(), right.parts())
    {
        match deep(|| compare(one, other)) {
            Ordering::Equal => (left, right) = (rest, other_rest),
            unequal => return unequal,
        }
    }
    if let (Term::Integer(left), Term::Integer(right)) = (left, right) {
        return left.cmp(right);
    }
    let class = Class::of(left);
    class.cmp(&Class::of(right)).then_with(|| match class {
        Class::Number => number(left).zip(number(right)).map_or(Ordering::Equal, |(one, other)| one.total_cmp(&other)),
        Class::String => {
            let (left, right) = (string_text(left).unwrap_or_default(), string_text(right).unwrap_or_default());
            left.encode_utf16().cmp(right.encode_utf16())
        }
        Class::List => left.arguments().len().cmp(&right.arguments().len()),
        Class::Literal => compare_literals(Literal::split(left), Literal::split(right)),
        Class::Syntax => match (Mark::of(left), Mark::of(right)) {
            (Some((Mark::Place, _)), Some((Mark::Place, _))) => Ordering::Equal,
            (one, other) => {
                let (one, other) = (one.map(|(mark, _)| mark), other.map(|(mark, _)| mark));
                one.cmp(&other).then_with(|| compare_all(left.arguments(), right.arguments()))
            }
        },
        Class::Variable => right.digest().cmp(&left.digest()),
    })
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Number,
    String,
    List,
    Literal,
    Syntax,
    Variable,
}

impl Class {
    fn of(term: &Term) -> Class {
        match term {
            Term::Variable(_) => Class::Variable,
            _ if term.is_number() => Class::Number,
            _ if is_string(term) => Class::String,
            _ if is_list(term) => Class::List,
            _ if Literal::of(term).is_some() => Class::Literal,
            _ => Class::Syntax,
        }
    }
}

fn compare_literals(left: Literal<'_>, right: Literal<'_>) -> Ordering {
    let (Some((name, arguments)), Some((other_name, others))) = (left.predicate.parts(), right.predicate.parts())
    else {
        return Ordering::Equal;
    };
    let within = |one: &Term, other: &Term| if one == other { Ordering::Equal } else { deep(|| compare(one, other)) };
    // A negated literal follows every other, as `~` follows every letter.
    (if name == other_name { Ordering::Equal } else { name.text().cmp(&other_name.text()) })
        .then_with(|| compare_all(arguments, others))
        .then_with(|| within(left.namespace, right.namespace))
        .then_with(|| within(left.annotations, right.annotations))
}

fn compare_all(left: &[Term], right: &[Term]) -> Ordering {
    let first = left.iter().zip(right).map(|(one, other)| deep(|| compare(one, other))).find(|order| order.is_ne());
    first.unwrap_or_else(|| left.len().cmp(&right.len()))
}
