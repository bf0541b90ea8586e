//! Indexes on whichever arguments a call has bound.

use std::sync::OnceLock;

use super::End;
use crate::Term;
use crate::hashing::{FastMap, mix};

/// Which arguments of a call are ground, and a hash of them. Indexes and waiting queries are both filed under it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub mask: u32,
    pub digest: u64,
}

/// Bounds the number of indexes that a table can have.
const KEYED_ARGUMENTS: usize = 10;

impl Key {
    /// The key of a call with nothing bound.
    pub const ANY: Key = Key { mask: 0, digest: 0 };

    /// From the digest of each argument that is ground.
    #[inline]
    pub fn new(digests: impl Iterator<Item = Option<u64>>) -> Key {
        let mut key = Key::ANY;
        for (position, digest) in digests.take(KEYED_ARGUMENTS).enumerate() {
            if let Some(digest) = digest {
                key = Key { mask: key.mask | 1 << position, digest: mix(key.digest, digest) };
            }
        }
        key
    }

    /// The key of all the ground arguments of a term.
    #[inline]
    pub fn of(term: &Term) -> Key {
        Key::masked(term, u32::MAX)
    }

    /// The key of those arguments in `mask` that are ground. Its own mask tells whether all of them were.
    #[inline]
    pub fn masked(term: &Term, mask: u32) -> Key {
        let digest = |(position, argument): (usize, &Term)| {
            (mask >> position & 1 == 1 && argument.is_ground()).then(|| argument.digest())
        };
        Key::new(term.arguments().iter().enumerate().map(digest))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    pub(super) mask: u32,
    buckets: FastMap<u64, Chain>,
    /// The clauses that have a variable in an indexed argument, and so are candidates for every call.
    open: Chain,
    links: Vec<Link>,
    pub(super) further: OnceLock<Box<Index>>,
}

impl Index {
    pub(super) fn new(mask: u32, rows: usize) -> Index {
        let links = Vec::with_capacity(rows);
        Index { mask, buckets: FastMap::default(), open: Chain::default(), links, further: OnceLock::new() }
    }

    #[inline]
    pub(super) fn first_rows(&self, digest: u64) -> (u32, u32) {
        (self.buckets.get(&digest).map_or(NONE, |bucket| bucket.first), self.open.first)
    }

    #[inline]
    pub(super) fn next_row(&self, row: u32) -> u32 {
        self.links[row as usize].next
    }

    pub(super) fn insert(&mut self, row: u32, key: Key, end: End) {
        if self.links.len() <= row as usize {
            self.links.resize(row as usize + 1, Link::default());
        }
        let chain = if key.mask == self.mask { self.buckets.entry(key.digest).or_default() } else { &mut self.open };
        chain.link(row, end, &mut self.links);
    }

    pub(super) fn remove(&mut self, row: u32, key: Key) {
        if key.mask != self.mask {
            self.open.unlink(row, &mut self.links);
        } else if let Some(bucket) = self.buckets.get_mut(&key.digest) {
            bucket.unlink(row, &mut self.links);
            if bucket.first == NONE {
                self.buckets.remove(&key.digest);
            }
        }
    }
}

pub(super) const NONE: u32 = u32::MAX;

/// The ends of a doubly linked list of rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chain {
    pub(super) first: u32,
    last: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link {
    previous: u32,
    pub(super) next: u32,
}

impl Default for Chain {
    fn default() -> Chain {
        Chain { first: NONE, last: NONE }
    }
}

impl Chain {
    #[inline]
    pub(super) fn link(&mut self, row: u32, end: End, links: &mut [impl AsMut<Link>]) {
        let link = match end {
            End::Front => Link { previous: NONE, next: self.first },
            End::Back => Link { previous: self.last, next: NONE },
        };
        *links[row as usize].as_mut() = link;
        self.point_at(link, row, row, links);
    }

    #[inline]
    pub(super) fn unlink(&mut self, row: u32, links: &mut [impl AsMut<Link>]) {
        let link = *links[row as usize].as_mut();
        self.point_at(link, link.next, link.previous, links);
    }

    /// Sets what the two neighbours of `link` see when they look towards it.
    #[inline]
    fn point_at(&mut self, link: Link, forwards: u32, backwards: u32, links: &mut [impl AsMut<Link>]) {
        match links.get_mut(link.previous as usize) {
            Some(previous) => previous.as_mut().next = forwards,
            None => self.first = forwards,
        }
        match links.get_mut(link.next as usize) {
            Some(next) => next.as_mut().previous = backwards,
            None => self.last = backwards,
        }
    }
}

impl AsMut<Link> for Link {
    #[inline]
    fn as_mut(&mut self) -> &mut Link {
        self
    }
}
