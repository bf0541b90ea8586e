//! Hash tables for the hot path. Their order is never observed.

use std::hash::{BuildHasherDefault, Hash, Hasher};

pub type FastMap<K, V> = std::collections::HashMap<K, V, BuildHasherDefault<WordHasher>>;
pub type FastSet<K> = std::collections::HashSet<K, BuildHasherDefault<WordHasher>>;

/// Combines two words into a hash, by a folded multiplication.
#[inline]
pub fn mix(left: u64, right: u64) -> u64 {
    let wide = u128::from(left ^ 0x243f_6a88_85a3_08d3) * u128::from(right ^ 0x9e37_79b9_7f4a_7c15);
    (wide >> 64) as u64 ^ wide as u64
}

/// A hasher for keys of a word or two. It has no state to store, which counts in a million small tables.
#[derive(Clone, Copy, Debug, Default)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    #[inline]
    fn finish(&self) -> u64 {
        mix(self.0, 0)
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, word: u32) {
        self.write_u64(word.into());
    }

    #[inline]
    fn write_u64(&mut self, word: u64) {
        self.0 = self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26) ^ word;
    }

    #[inline]
    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

/// A map that is a plain vector while it is small. It keeps the order of insertion until a key is removed.
#[derive(Clone, Debug)]
pub struct SmallMap<K, V> {
    entries: Vec<(K, V)>,
    #[allow(clippy::box_collection, reason = "most maps have no index, and the box keeps them to four words")]
    positions: Option<Box<FastMap<K, usize>>>,
}

const SCANNED: usize = 8;

impl<K, V> Default for SmallMap<K, V> {
    fn default() -> Self {
        Self { entries: Vec::new(), positions: None }
    }
}

impl<K: Clone + Eq + Hash, V> SmallMap<K, V> {
    #[inline(always)]
    pub fn position(&self, key: &K) -> Option<usize> {
        if self.positions.is_some() { self.look_up(key) } else { self.entries.iter().position(|(held, _)| held == key) }
    }

    #[inline(never)]
    fn look_up(&self, key: &K) -> Option<usize> {
        self.positions.as_ref()?.get(key).copied()
    }

    #[inline(always)]
    pub fn get(&self, key: &K) -> Option<&V> {
        if self.positions.is_some() {
            return self.look_up(key).map(|position| &self.entries[position].1);
        }
        self.entries.iter().find(|(held, _)| held == key).map(|(_, value)| value)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        self.position(key).map(|position| &mut self.entries[position].1)
    }

    #[inline(always)]
    pub fn contains(&self, key: &K) -> bool {
        self.position(key).is_some()
    }

    #[inline(always)]
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        let position = self.position(&key).unwrap_or_else(|| self.push(key, make()));
        &mut self.entries[position].1
    }

    /// Adds an entry unless its key is there, and says whether it did.
    #[inline]
    pub fn insert_new(&mut self, key: K, value: V) -> bool {
        let is_new = !self.contains(&key);
        if is_new {
            self.push(key, value);
        }
        is_new
    }

    /// Removes an entry. The last one takes its place.
    #[inline]
    pub fn remove(&mut self, key: &K) -> Option<V> {
        let position = self.position(key)?;
        let (_, value) = self.entries.swap_remove(position);
        if let Some(positions) = &mut self.positions {
            positions.remove(key);
            if let Some((moved, _)) = self.entries.get(position) {
                positions.insert(moved.clone(), position);
            }
        }
        Some(value)
    }

    #[inline]
    pub fn clear(&mut self) {
        self.entries.clear();
        self.positions = None;
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    pub fn into_values(self) -> impl Iterator<Item = V> {
        self.entries.into_iter().map(|(_, value)| value)
    }

    fn push(&mut self, key: K, value: V) -> usize {
        let position = self.entries.len();
        if let Some(positions) = &mut self.positions {
            positions.insert(key.clone(), position);
        }
        push_frugally(&mut self.entries, (key, value));
        if position == SCANNED && self.positions.is_none() {
            self.positions = Some(Box::new(self.entries.iter().map(|(key, _)| key.clone()).zip(0..).collect()));
        }
        position
    }
}

/// Pushes, but gives the first item room for one and not for four: most vectors of a small agent never hold more.
#[inline]
pub fn push_frugally<T>(items: &mut Vec<T>, item: T) {
    if items.capacity() == 0 {
        items.reserve_exact(1);
    }
    items.push(item);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_map_finds_its_keys_before_and_after_it_grows_an_index() {
        let mut map = SmallMap::default();
        for key in 0..40u64 {
            assert!(map.insert_new(key, key * 2));
            assert!(!map.insert_new(key / 2, 0));
        }
        for key in (0..40).step_by(3) {
            assert_eq!(map.remove(&key), Some(key * 2));
        }
        for key in 0..40 {
            assert_eq!(map.get(&key).copied(), (key % 3 != 0).then_some(key * 2));
        }
    }
}
