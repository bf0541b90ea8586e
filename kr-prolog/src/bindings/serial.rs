//! Bindings for `serde`: the slots and the trail. Any that could not have arisen are refused.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Bindings, Mark};
use crate::Term;

impl Serialize for Bindings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.slots[..self.count()], &self.trail).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Bindings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Bindings, D::Error> {
        let (slots, trail): (Vec<Term>, Vec<u32>) = Deserialize::deserialize(deserializer)?;
        let bindings = Bindings { count: slots.len() as u32, slots, trail };
        if bindings.is_sound() { Ok(bindings) } else { Err(D::Error::custom("malformed bindings")) }
    }
}

impl Bindings {
    /// Whether every variable of a term has a slot here.
    pub fn covers(&self, term: &Term) -> bool {
        let mut is_covered = true;
        term.each_variable(&mut |slot| is_covered &= slot < self.count());
        is_covered
    }

    /// Whether the trail lists just the bound slots, and no value leads back to itself.
    fn is_sound(&self) -> bool {
        let bound = || (0..).zip(&self.slots).filter(|&(slot, value)| *value != Term::Variable(slot as usize));
        let mut trail = self.trail.clone();
        trail.sort_unstable();
        if !bound().map(|(slot, _)| slot).eq(trail) || !self.slots.iter().all(|value| self.covers(value)) {
            return false;
        }
        // Slots that no value mentions are struck out until none is left, which a cycle prevents.
        let mut mentions = vec![0_usize; self.count()];
        bound().for_each(|(_, value)| value.each_variable(&mut |slot| mentions[slot] += 1));
        let mut free: Vec<_> = (0..self.count()).filter(|&slot| mentions[slot] == 0).collect();
        while let Some(slot) = free.pop() {
            self.slots[slot].each_variable(&mut |other| {
                if other != slot {
                    mentions[other] -= 1;
                    free.extend((mentions[other] == 0).then_some(other));
                }
            });
        }
        mentions.iter().all(|&count| count == 0)
    }
}

impl Mark {
    /// Whether bindings could have been here before they were there.
    pub fn precedes(self, later: Mark) -> bool {
        self.slots <= later.slots && self.trail <= later.trail
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(slots: &[Term], trail: &[u32]) -> Option<Bindings> {
        postcard::from_bytes(&postcard::to_stdvec(&(slots, trail)).unwrap()).ok()
    }

    #[test]
    fn only_bindings_that_could_have_arisen_are_read() {
        let (x, y) = (Term::Variable(0), Term::Variable(1));
        let f = |term: &Term| Term::structure("f", [term.clone()]);
        assert_eq!(read(&[f(&y), Term::NIL], &[1, 0]).unwrap().resolve(&x), f(&Term::NIL));
        assert!(read(&[f(&y), y.clone()], &[0]).is_some());
        assert!(read(&[f(&y), f(&x)], &[0, 1]).is_none());
        assert!(read(&[f(&x)], &[0]).is_none());
        assert!(read(&[f(&y)], &[0]).is_none());
        assert!(read(&[Term::NIL], &[]).is_none());
        assert!(read(&[Term::NIL], &[0, 7]).is_none());
    }
}
