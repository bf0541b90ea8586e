//! The goals that a PG-rule has yet to be tried on.

use std::cmp::Ordering;
use std::collections::VecDeque;

use conatus_modules::GoalRef;

/// A goal is here or asleep, so a rule is not tried again on goals for which nothing has changed.
/// A rule with no head has the one entry `None`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Agenda {
    /// In the order of the extended goal base.
    pub(crate) entries: VecDeque<Option<GoalRef>>,
    /// The agent's count of changes when the rule last went to sleep.
    slept_at: u64,
    /// How many more times it stays on the agenda after failing.
    patience: u32,
}

/// A rule that wakes within this many cycles would have been cheaper to try again than to put to sleep.
const SHORT_SLEEP: u64 = 2;
const PATIENCE: u32 = 32;

/// Only so cheap a failure is worth repeating.
const FEW_INFERENCES: u64 = 4;

impl Agenda {
    /// The position of an entry, or where it belongs. `order` is `None` for a goal whose holder has left.
    pub(crate) fn find(
        &mut self,
        entry: Option<GoalRef>,
        order: impl Fn(GoalRef, GoalRef) -> Option<Ordering>,
    ) -> Result<usize, usize> {
        let order =
            |held: &Option<GoalRef>| held.zip(entry).map_or(Some(Ordering::Equal), |(held, entry)| order(held, entry));
        let mut met_departed = false;
        let found = self.entries.binary_search_by(|held| {
            let order = order(held);
            met_departed |= order.is_none();
            order.unwrap_or(Ordering::Equal)
        });
        if !met_departed {
            return found;
        }
        self.entries.retain(|held| order(held).is_some());
        self.entries.binary_search_by(|held| order(held).unwrap_or(Ordering::Equal))
    }

    pub(crate) fn note_waking(&mut self, changes: u64) {
        if changes.wrapping_sub(self.slept_at) <= SHORT_SLEEP {
            self.patience = PATIENCE;
        }
    }

    /// Whether an entry that has just failed should go to sleep.
    #[inline]
    pub(crate) fn should_sleep(&mut self, inferences: u64, changes: u64) -> bool {
        if self.patience > 0 && inferences <= FEW_INFERENCES && self.entries.len() == 1 {
            self.patience -= 1;
            return false;
        }
        self.slept_at = changes;
        true
    }
}
