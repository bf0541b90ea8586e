//! The choice of a rule, which is random and fair (Condition 1).
//!
//! Rules take turns in passes, each in a new random order, and one that is not applicable loses its turn. So among `n`
//! rules, one that stays applicable is chosen within `2n - 1` cycles.

use conatus_kr_prolog::Random;

#[derive(Clone, Debug)]
pub(crate) struct Chooser {
    order: Box<[u32]>,
    /// How many, at the front, have had their turn in this pass.
    passed: usize,
    random: Random,
}

impl Chooser {
    pub(crate) fn new(rules: usize, random: Random) -> Chooser {
        Chooser { order: (0..rules as u32).collect(), passed: 0, random }
    }

    /// Asks about each rule at most once, and stops at the one that it chooses.
    #[inline]
    pub(crate) fn choose(&mut self, mut applies: impl FnMut(usize) -> bool) -> Option<usize> {
        let (count, start) = (self.order.len(), self.passed);
        for _ in 0..count {
            if self.passed == count {
                // Those that have just failed would fail again, so they open the next pass.
                self.order.rotate_left(start);
                self.passed = count - start;
            }
            self.order.swap(self.passed, self.passed + self.random.below((count - self.passed) as u64) as usize);
            let rule = self.order[self.passed] as usize;
            self.passed += 1;
            if applies(rule) {
                return Some(rule);
            }
        }
        self.passed = 0;
        None
    }
}
