//! How repairs have lengthened a plan.

use conatus_kr_prolog::{Error, Result};
use conatus_source::{Limit, Limits};
use serde::{Deserialize, Serialize};

/// A repair copies its plan, so one that grows by a step each time takes hours to reach the limit on its length.
/// The times that it has grown are therefore limited too.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Growth {
    longest: u64,
    times: u64,
}

impl Growth {
    /// What it is after a repair that leaves `length` steps. The first repair only sets the mark.
    pub(crate) fn after(self, length: u64, limits: &Limits) -> Result<Growth> {
        let times = self.times + u64::from(self.longest > 0 && length > self.longest);
        if length > limits.plan_length {
            Err(Error::limit(Limit::PlanLength))
        } else if times > limits.repair_growth {
            Err(Error::limit(Limit::RepairGrowth))
        } else {
            Ok(Growth { longest: length.max(self.longest), times })
        }
    }
}
