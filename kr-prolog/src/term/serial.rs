//! Terms for `serde`, as they travel between processes.
//!
//! A term is a flat sequence in postfix order, so that no depth can overflow the stack. A large part that occurs again
//! is named by its number, so that a term which shares its parts stays as small as it is in memory.

use std::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use smallvec::SmallVec;

use super::{Compound, Float, Term};
use crate::Symbol;
use crate::hashing::FastMap;

#[derive(Serialize, Deserialize)]
enum Item {
    Variable(u32),
    Atom(Symbol),
    Integer(i64),
    Float(f64),
    /// In hexadecimal.
    Big(String),
    /// It takes so many of the terms before it.
    Structure(Symbol, u32),
    /// One of the large structures so far, counted from 0.
    Again(u32),
}

/// A structure of more nodes than this is large.
const SMALL: u32 = 64;

impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut items, mut large) = (SmallVec::<[Item; 8]>::new(), FastMap::<&Term, u32>::default());
        let mut pending = SmallVec::<[(&Term, bool); 8]>::from_elem((self, false), 1);
        while let Some((term, has_arguments)) = pending.pop() {
            items.push(match term {
                Term::Variable(slot) => Item::Variable(*slot as u32),
                Term::Atom(name) => Item::Atom(*name),
                Term::Integer(value) => Item::Integer(*value),
                Term::Float(value) => Item::Float(value.value()),
                Term::Big(big) => Item::Big(format!("{:x}", big.value())),
                Term::Compound(compound) if has_arguments => {
                    if term.size() > SMALL {
                        large.insert(term, large.len() as u32);
                    }
                    Item::Structure(compound.name(), compound.arguments().len() as u32)
                }
                Term::Compound(compound) => match large.get(term) {
                    Some(&number) => Item::Again(number),
                    None => {
                        pending.push((term, true));
                        pending.extend(compound.arguments().iter().rev().map(|argument| (argument, false)));
                        continue;
                    }
                },
            });
        }
        serializer.collect_seq(&items)
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Term, D::Error> {
        deserializer.deserialize_seq(TermVisitor)
    }
}

struct TermVisitor;

impl<'de> Visitor<'de> for TermVisitor {
    type Value = Term;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a term")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Term, A::Error> {
        let malformed = || A::Error::custom("a malformed term");
        let (mut stack, mut large) = (SmallVec::<[Term; 8]>::new(), Vec::<Term>::new());
        while let Some(item) = items.next_element()? {
            let term = match item {
                Item::Variable(slot) => Term::Variable(slot as usize),
                Item::Atom(name) => Term::Atom(name),
                Item::Integer(value) => Term::Integer(value),
                Item::Float(value) => Term::Float(Float::new(value)),
                Item::Big(digits) => Term::from_digits(&digits, 16).ok_or_else(malformed)?,
                Item::Again(number) => large.get(number as usize).ok_or_else(malformed)?.clone(),
                Item::Structure(name, arity) => {
                    let first = stack.len().checked_sub(arity as usize).filter(|_| arity > 0).ok_or_else(malformed)?;
                    let arguments: SmallVec<[Term; 6]> = stack.drain(first..).collect();
                    let term = Term::Compound(Compound::new(name, arguments));
                    large.extend((term.size() > SMALL).then(|| term.clone()));
                    term
                }
            };
            stack.push(term);
        }
        stack.pop().filter(|_| stack.is_empty()).ok_or_else(malformed)
    }
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text())
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Symbol, D::Error> {
        <&str>::deserialize(deserializer).map(Symbol::new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(term: &Term) -> Vec<u8> {
        postcard::to_stdvec(term).unwrap()
    }

    #[test]
    fn every_kind_of_term_comes_back() {
        let big = Term::from_digits("-123456789012345678901234567890", 10).unwrap();
        let whole = Term::Float(Float::distinct(2.0).unwrap());
        let marked = Term::structure(Symbol::mark(3), [Term::Variable(7), Term::atom("é w01")]);
        let term = Term::list([big, whole, Term::double(f64::NAN), Term::Integer(i64::MIN), marked, Term::NIL]);
        assert_eq!(postcard::from_bytes::<Term>(&bytes(&term)).unwrap(), term);
    }

    #[test]
    fn depth_overflows_no_stack() {
        let term = (0..200_000).fold(Term::NIL, |inner, _| Term::structure("f", [inner, Term::NIL]));
        assert!(postcard::from_bytes::<Term>(&bytes(&term)).unwrap() == term);
    }

    #[test]
    fn shared_parts_are_sent_once() {
        let term = (0..20).fold(Term::NIL, |inner, _| Term::structure("f", [inner.clone(), inner]));
        assert!(bytes(&term).len() < 1_000);
        assert!(postcard::from_bytes::<Term>(&bytes(&term)).unwrap() == term);
    }

    #[test]
    fn items_that_make_no_one_term_are_refused() {
        let (atom, f) = (|| Item::Atom(Symbol::NIL), Symbol::new("f"));
        let lists = [
            vec![],
            vec![atom(), atom()],
            vec![atom(), Item::Structure(f, 2)],
            vec![Item::Structure(f, 0)],
            vec![Item::Again(0)],
            vec![Item::Big("xyz".into())],
        ];
        for items in lists {
            assert!(postcard::from_bytes::<Term>(&postcard::to_stdvec(&items).unwrap()).is_err());
        }
    }
}
