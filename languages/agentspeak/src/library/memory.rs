//! What the library keeps for one agent.

use conatus_kr_prolog::{Random, Symbol, Term};

use super::random::Generator;
use super::store::Store;

#[derive(Clone, Debug)]
pub(crate) struct Memory {
    pub(super) generator: Generator,
    /// From 0 to 2. It decides which levels of `.log` are shown.
    pub(crate) verbose: u8,
    /// Few agents need it.
    pub(super) rare: Option<Box<Rare>>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rare {
    pub(super) containers: Store,
    /// The namespace, key and value of each property, in the order in which they were first set.
    pub(super) properties: Vec<(Symbol, Symbol, Term)>,
}

impl Memory {
    /// `verbose` is the agent's option of that name.
    pub(crate) fn new(random: Random, verbose: u8) -> Memory {
        Memory { generator: Generator::Own(random), verbose, rare: None }
    }

    /// Whether it holds no container and no property.
    pub(crate) fn is_blank(&self) -> bool {
        self.rare.is_none()
    }

    pub(crate) fn reseed(&mut self, random: Random) {
        self.generator = Generator::Own(random);
    }

    pub(super) fn rare(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }
}

impl Default for Memory {
    fn default() -> Memory {
        Memory::new(Random::default(), 1)
    }
}
