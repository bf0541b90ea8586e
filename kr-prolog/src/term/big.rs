//! Integers that do not fit in a word.

use std::cmp::Ordering;
use std::fmt;

use dashu_int::{IBig, UBig};

use super::{Compound, Term};
use crate::Symbol;

/// An integer outside the range of `i64`.
///
/// It is held as a structure of 64-bit limbs, lowest first, named by its sign. Cloning, comparing and dropping it are
/// then the code that structures need anyway, and cost other terms nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct Big(Compound);

impl Term {
    /// The integer that these digits stand for, after an optional sign.
    pub fn from_digits(digits: &str, radix: u32) -> Option<Term> {
        IBig::from_str_radix(digits, radix).ok().map(|value| Term::whole(&value))
    }

    pub(crate) fn whole(value: &IBig) -> Term {
        i64::try_from(value).map_or_else(|_| Term::Big(Big::new(value)), Term::Integer)
    }
}

impl Big {
    fn new(value: &IBig) -> Big {
        let limb = |bytes: &[u8]| bytes.iter().rfold(0, |limb, &byte| limb << 8 | i64::from(byte));
        let bytes = value.clone().into_parts().1.to_le_bytes();
        let limbs: Vec<_> = bytes.chunks(8).map(|bytes| Term::Integer(limb(bytes))).collect();
        Big(Compound::new(if *value < IBig::ZERO { Symbol::MINUS } else { Symbol::PLUS }, limbs))
    }

    pub(crate) fn value(&self) -> IBig {
        let bytes: Vec<u8> = self.limbs().flat_map(u64::to_le_bytes).collect();
        let magnitude = IBig::from(UBig::from_le_bytes(&bytes));
        if self.is_negative() { -magnitude } else { magnitude }
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.0.name() == Symbol::MINUS
    }

    /// How it compares with zero, and so with every number that is not big.
    pub(crate) fn sign(&self) -> Ordering {
        if self.is_negative() { Ordering::Less } else { Ordering::Greater }
    }

    pub(crate) fn compare(&self, other: &Big) -> Ordering {
        let magnitude = self.size().cmp(&other.size()).then_with(|| self.limbs().rev().cmp(other.limbs().rev()));
        self.sign().cmp(&other.sign()).then(if self.is_negative() { magnitude.reverse() } else { magnitude })
    }

    #[inline]
    pub(crate) fn size(&self) -> u32 {
        self.0.size()
    }

    #[inline]
    pub(crate) fn digest(&self) -> u64 {
        self.0.digest()
    }

    fn limbs(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.0.arguments().iter().filter_map(|limb| match limb {
            Term::Integer(limb) => Some(*limb as u64),
            _ => None,
        })
    }
}

impl fmt::Display for Big {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.value(), formatter)
    }
}

impl fmt::Debug for Big {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
