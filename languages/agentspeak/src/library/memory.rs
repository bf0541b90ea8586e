//! What the library keeps for one agent.

use conatus_kr_prolog::Random;

#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    pub(crate) random: Random,
}

impl Memory {
    /// `verbose` is the agent's option of that name.
    pub(crate) fn new(random: Random, _verbose: u8) -> Memory {
        Memory { random }
    }
}
