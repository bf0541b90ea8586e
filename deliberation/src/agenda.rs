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
    /// The agent's count of changes when the rule last failed.
    failed_at: u64,
    /// How many more times it stays on the agenda after failing.
    patience: u32,
    /// Whether the rule has a plan, for a rule that can have but one and pursues nothing shared.
    pub(crate) has_plan: bool,
}

/// A rule that wakes within this many cycles would have been cheaper to try again than to put to sleep.
const SHORT_SLEEP: u64 = 2;
const PATIENCE: u32 = 128;

/// Only so cheap a failure is worth repeating.
pub(crate) const FEW_INFERENCES: u64 = 4;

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
        if changes.wrapping_sub(self.failed_at) <= SHORT_SLEEP {
            self.patience = PATIENCE;
        }
    }

    /// Whether the next entry is to go to sleep if it fails, and so needs its reads recorded.
    #[inline]
    pub(crate) fn is_drowsy(&self) -> bool {
        self.patience == 0 || self.entries.len() > 1
    }

    /// A rule that has applied may well apply again in the next cycle.
    #[inline]
    pub(crate) fn note_success(&mut self) {
        self.patience = self.patience.max(1);
    }

    #[inline]
    pub(crate) fn note_failure(&mut self, inferences: u64, changes: u64) {
        self.patience = if inferences <= FEW_INFERENCES { self.patience.saturating_sub(1) } else { 0 };
        self.failed_at = changes;
    }
}
