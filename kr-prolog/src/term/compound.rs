//! Structures: one allocation each, with what is often asked about them worked out in advance.

use smallvec::SmallVec;
use triomphe::{Arc, ThinArc};

use super::{Functor, Term};
use crate::Symbol;
use crate::hashing::mix;

/// A name with one or more arguments.
#[derive(Clone)]
pub struct Compound(ThinArc<Header, Term>);

struct Header {
    name: Symbol,
    digest: u32,
    /// The size, under the flags.
    summary: u32,
}

const HAS_VARIABLE: u32 = 1 << 31;
/// A structure in the term, other than a list cell, has an argument such as `3+1`.
const HAS_ARITHMETIC: u32 = 1 << 30;
/// A structure in the term is named by a [`Symbol::mark`].
const HAS_MARK: u32 = 1 << 29;
const SIZE: u32 = HAS_MARK - 1;

/// A term of at most this size is compared and freed by plain recursion.
const SHALLOW: u32 = 128;

impl Header {
    #[inline(always)]
    fn of(name: Symbol, arguments: &[Term]) -> Header {
        let (mut digest, mut size, mut flags) = (name.bits(), 1, if name.as_mark().is_some() { HAS_MARK } else { 0 });
        for argument in arguments {
            digest = mix(digest, argument.digest());
            size = SIZE.min(size + argument.size());
            match argument {
                Term::Variable(_) => flags |= HAS_VARIABLE,
                Term::Compound(inner) => {
                    flags |= inner.header().summary & !SIZE;
                    if name != Symbol::CONS && argument.is_reducible() {
                        flags |= HAS_ARITHMETIC;
                    }
                }
                _ => {}
            }
        }
        Header { name, digest: digest as u32, summary: flags | size }
    }
}

impl Compound {
    #[inline]
    pub(super) fn new<A>(name: Symbol, arguments: A) -> Compound
    where
        A: AsRef<[Term]> + IntoIterator<Item = Term, IntoIter: ExactSizeIterator>,
    {
        let header = Header::of(name, arguments.as_ref());
        Compound(ThinArc::from_header_and_iter(header, arguments.into_iter()))
    }

    /// Gives it other arguments, as many as it has. Its memory is used again if nothing else refers to it.
    #[inline(always)]
    pub fn overwrite<const N: usize>(&mut self, mut arguments: [Term; N]) {
        let (name, mut is_done) = (self.name(), false);
        self.0.with_arc_mut(|shared| {
            if let Some(unique) = Arc::get_mut(shared).filter(|unique| unique.slice().len() == N) {
                *unique.header_mut() = Header::of(name, &arguments);
                unique.slice_mut().swap_with_slice(&mut arguments);
                is_done = true;
            }
        });
        if !is_done {
            *self = Compound::new(name, arguments);
        }
    }

    /// The digest that a structure with this name and arguments of these digests has.
    pub(crate) fn digest_of(name: Symbol, mut arguments: impl Iterator<Item = Option<u64>>) -> Option<u64> {
        arguments.try_fold(name.bits(), |digest, argument| Some(mix(digest, argument?))).map(|all| all as u32 as u64)
    }

    #[inline]
    pub fn name(&self) -> Symbol {
        self.header().name
    }

    #[inline]
    pub fn arguments(&self) -> &[Term] {
        &self.0.slice
    }

    #[inline]
    pub fn functor(&self) -> Functor {
        Functor::new(self.name(), self.arguments().len())
    }

    #[inline]
    pub fn is_ground(&self) -> bool {
        self.header().summary & HAS_VARIABLE == 0
    }

    #[inline]
    pub fn has_mark(&self) -> bool {
        self.header().summary & HAS_MARK != 0
    }

    /// Whether it has neither a variable nor a mark.
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.header().summary & (HAS_VARIABLE | HAS_MARK) == 0
    }

    /// Whether nothing else refers to this allocation.
    pub fn is_unique(&self) -> bool {
        ThinArc::strong_count(&self.0) == 1
    }

    #[inline]
    pub(crate) fn has_arithmetic(&self) -> bool {
        self.header().summary & HAS_ARITHMETIC != 0
    }

    #[inline]
    pub(crate) fn size(&self) -> u32 {
        self.header().summary & SIZE
    }

    #[inline]
    pub(crate) fn digest(&self) -> u64 {
        self.header().digest.into()
    }

    /// A structure of the same name with each argument replaced.
    #[inline]
    pub fn map(&self, mut replace: impl FnMut(&Term) -> Term) -> Term {
        match self.arguments() {
            [only] => Term::structure(self.name(), [replace(only)]),
            [first, second] => Term::structure(self.name(), [replace(first), replace(second)]),
            all => Term::structure(self.name(), all.iter().map(replace).collect::<SmallVec<[Term; 6]>>()),
        }
    }

    #[inline]
    fn header(&self) -> &Header {
        &self.0.header.header
    }

    #[inline]
    fn is_same(&self, other: &Compound) -> bool {
        std::ptr::eq(self.header(), other.header())
    }

    #[inline]
    fn looks_like(&self, other: &Compound) -> bool {
        let (one, two) = (self.header(), other.header());
        one.digest == two.digest && one.summary == two.summary && self.functor() == other.functor()
    }

    #[cold]
    fn equals_deeply(&self, other: &Compound) -> bool {
        let mut pending = vec![(self, other)];
        while let Some((left, right)) = pending.pop() {
            for pair in left.arguments().iter().zip(right.arguments()) {
                match pair {
                    (Term::Compound(left), Term::Compound(right)) if left.is_same(right) => {}
                    (Term::Compound(left), Term::Compound(right)) if left.looks_like(right) => {
                        pending.push((left, right));
                    }
                    (Term::Compound(_), _) => return false,
                    (left, right) if left != right => return false,
                    _ => {}
                }
            }
        }
        true
    }

    /// Moves the large arguments out, if this is the last reference to them.
    fn release_into(&mut self, pending: &mut SmallVec<[Compound; 4]>) {
        self.0.with_arc_mut(|shared| {
            for argument in Arc::get_mut(shared).into_iter().flat_map(|unique| unique.slice_mut()) {
                if argument.size() > SHALLOW
                    && let Term::Compound(large) = std::mem::replace(argument, Term::NIL)
                {
                    pending.push(large);
                }
            }
        });
    }

    #[cold]
    fn drop_deeply(&mut self) {
        let mut pending = SmallVec::new();
        self.release_into(&mut pending);
        while let Some(mut next) = pending.pop() {
            next.release_into(&mut pending);
        }
    }
}

impl PartialEq for Compound {
    fn eq(&self, other: &Compound) -> bool {
        self.is_same(other)
            || self.looks_like(other)
                && if self.size() <= SHALLOW {
                    self.arguments() == other.arguments()
                } else {
                    self.equals_deeply(other)
                }
    }
}

impl Eq for Compound {}

impl Drop for Compound {
    #[inline]
    fn drop(&mut self) {
        if self.size() > SHALLOW {
            self.drop_deeply();
        }
    }
}

impl std::fmt::Debug for Compound {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Term::Compound(self.clone()).fmt(formatter)
    }
}
