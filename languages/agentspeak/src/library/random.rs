//! Chance.

use conatus_kr_prolog::{Random, Term};

use super::Action;
use crate::failure::Result;
use crate::reasoning::{Next, Query};
use crate::term::is_list;

pub(super) const ACTIONS: &[Action] = &[
    Action::many(".random", 1..=3, random),
    Action::once(".set_random_seed", 1..=1, set_seed),
    Action::once(".shuffle", 2..=2, shuffle),
];

#[derive(Clone, Copy, Debug)]
pub(super) enum Generator {
    /// The stream that the agent has from the seed of the run.
    Own(Random),
    /// The 48 bits of a `java.util.Random`, so that a program that sets a seed gets the numbers that it gets in Jason.
    Seeded(u64),
}

const MULTIPLIER: u64 = 0x5_deec_e66d;
const STATE: u64 = (1 << 48) - 1;

impl Generator {
    fn seeded(seed: i64) -> Generator {
        Generator::Seeded((seed as u64 ^ MULTIPLIER) & STATE)
    }

    fn bits(&mut self, count: u32) -> u64 {
        match self {
            Generator::Own(random) => random.next_word() >> (64 - count),
            Generator::Seeded(state) => {
                *state = state.wrapping_mul(MULTIPLIER).wrapping_add(11) & STATE;
                *state >> (48 - count)
            }
        }
    }

    /// A number in `[0, 1)`.
    pub(super) fn unit(&mut self) -> f64 {
        (self.bits(26) << 27 | self.bits(27)) as f64 / (1u64 << 53) as f64
    }

    /// A position in a list, which is not empty.
    fn below(&mut self, length: usize) -> usize {
        let bound = (length as u64).min(1 << 31);
        loop {
            let bits = self.bits(31);
            if bound.is_power_of_two() {
                return ((bound * bits) >> 31) as usize;
            }
            // The last, incomplete run of values would favour the low positions.
            if bits - bits % bound + bound <= 1 << 31 {
                return (bits % bound) as usize;
            }
        }
    }
}

fn random<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let has_choices = arguments.len() == 3 || arguments.len() == 2 && is_list(&arguments[0]);
    let choices = has_choices.then(|| query.items_in(&arguments[0])).transpose()?;
    let arguments = &arguments[usize::from(has_choices)..];
    let count = arguments.get(1).map_or(Ok(1), |count| query.integer_in(count))?;
    for _ in 0..if count == 0 { i64::MAX } else { count } {
        let generator = &mut query.tools.memory.generator;
        let value = match &choices {
            Some(choices) if choices.is_empty() => break,
            Some(choices) => choices[generator.below(choices.len())].clone(),
            None => Term::double(generator.unit()),
        };
        if query.offer(&[(&arguments[0], &value)], next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn set_seed(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    query.tools.memory.generator = Generator::seeded(query.integer_in(&arguments[0])?);
    Ok(true)
}

fn shuffle(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let mut items = query.items_in(&arguments[0])?;
    for last in (1..items.len()).rev() {
        items.swap(last, query.tools.memory.generator.below(last + 1));
    }
    query.give(&arguments[1], Term::list(items))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_gives_the_numbers_of_java() {
        assert_eq!(Generator::seeded(42).unit(), 0.7275636800328681);
        let mut generator = Generator::seeded(42);
        assert_eq!([10; 5].map(|length| generator.below(length)), [0, 3, 8, 4, 0]);
    }
}
