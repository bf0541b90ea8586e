//! Seeded random streams.

/// SplitMix64 (Steele, Lea and Flood, *Fast Splittable Pseudorandom Number Generators*).
///
/// It is written out here because a seed must give the same run in every release, whatever a dependency does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Random(u64);

impl Random {
    /// The stream of one agent or environment.
    pub fn derived(seed: u64, name: &str) -> Random {
        let start = Random(seed).next_word();
        Random(name.bytes().fold(start, |state, byte| Random(state ^ u64::from(byte)).next_word()))
    }

    pub fn next_word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let word = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        word ^ word >> 31
    }

    /// A real number in `[0, 1)`.
    pub fn unit(&mut self) -> f64 {
        (self.next_word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A whole number in `[0, bound)`.
    pub fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.next_word()) * u128::from(bound)) >> 64) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stream_is_the_published_one() {
        assert_eq!(Random(0).next_word(), 0xe220_a839_7b1d_cdaf);
    }

    #[test]
    fn seeds_and_names_give_different_streams() {
        assert_ne!(Random::derived(0, "w1"), Random::derived(0, "w2"));
        assert_ne!(Random::derived(0, "w1"), Random::derived(1, "w1"));
    }
}
