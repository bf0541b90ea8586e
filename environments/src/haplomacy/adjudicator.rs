//! Resolves a turn's orders, one dispute at a time, as section B.3.1 of the AgentC thesis lays down.

use std::cmp::Reverse;

use conatus_kr_prolog::Random;

use super::board::{
    Board, HOMES, Order, PROVINCES, Province, Provinces, Unit, distance, distance_from_home, least, neighbours,
};

/// What the moves leave for the retreats.
pub(super) struct Aftermath {
    /// For each unit. One that is dislodged still has its old province.
    pub(super) dislodged: Vec<bool>,
    pub(super) standoffs: Provinces,
}

struct Adjudicator<'a> {
    units: &'a mut [Unit],
    occupants: [Option<usize>; PROVINCES],
    /// The size of each unit's army.
    sizes: Vec<usize>,
    aftermath: Aftermath,
}

/// Carries out all moves. Afterwards every unit holds.
pub(super) fn resolve(board: &mut Board, random: &mut Random) -> Aftermath {
    let aftermath = Aftermath { dislodged: vec![false; board.units.len()], standoffs: [false; PROVINCES] };
    let mut adjudicator =
        Adjudicator { occupants: board.occupants(), units: &mut board.units, sizes: Vec::new(), aftermath };
    adjudicator.cancel_invalid_orders();
    adjudicator.cut_support();
    while let Some(province) = adjudicator.next_dispute(random) {
        adjudicator.settle(province);
    }
    adjudicator.units.iter_mut().for_each(|unit| unit.order = Order::Hold);
    adjudicator.aftermath
}

/// Moves each dislodged unit towards its home. Those with nowhere to go, or in each other's way, are disbanded.
pub(super) fn retreat(board: &mut Board, aftermath: &Aftermath, random: &mut Random) {
    let mut barred = aftermath.standoffs;
    let units = || board.units.iter().zip(&aftermath.dislodged);
    units().filter(|(_, is_dislodged)| !**is_dislodged).for_each(|(unit, _)| barred[unit.at] = true);
    let place = |(unit, &is_dislodged): (&Unit, &bool)| {
        let cost =
            |at: &Province| distance_from_home(unit.owner, *at) * if HOMES[unit.owner].contains(at) { 1 } else { 2 };
        let at =
            if is_dislodged { least(neighbours(unit.at).filter(|&at| !barred[at]), random, cost)? } else { unit.at };
        Some(Unit { at, ..*unit })
    };
    let placed: Vec<_> = units().filter_map(place).collect();
    let is_alone = |unit: &&Unit| placed.iter().filter(|other| other.at == unit.at).count() == 1;
    board.units = placed.iter().filter(is_alone).copied().collect();
}

impl Adjudicator<'_> {
    fn cancel_invalid_orders(&mut self) {
        for unit in self.units.iter_mut().filter(|unit| distance(unit.at, unit.target()) != 1) {
            unit.order = if let Order::Support(_) = unit.order { unit.order } else { Order::Hold };
        }
        let given = self.units.to_vec();
        for unit in self.units.iter_mut() {
            if let Order::Support(leader) = unit.order
                && (matches!(given[leader].order, Order::Support(_)) || distance(unit.at, given[leader].target()) != 1)
            {
                unit.order = Order::Hold;
            }
        }
    }

    /// Rules 13 and 16.
    fn cut_support(&mut self) {
        for position in 0..self.units.len() {
            let Unit { owner, at, order: Order::Support(leader) } = self.units[position] else { continue };
            let target = self.units[leader].target();
            if self.attackers(at).any(|it| self.units[it].owner != owner && self.units[it].at != target) {
                self.units[position].order = Order::Hold;
            }
        }
    }

    fn next_dispute(&mut self, random: &mut Random) -> Option<Province> {
        self.sizes.clear();
        self.sizes.resize(self.units.len(), 1);
        let mut attackers = [0_u8; PROVINCES];
        for unit in self.units.iter() {
            match unit.order {
                Order::Support(leader) => self.sizes[leader] += 1,
                Order::Move(destination) => attackers[destination] += 1,
                Order::Hold => {}
            }
        }
        let moves = || (0..self.units.len()).filter(|&unit| matches!(self.units[unit].order, Order::Move(_)));
        let mut targets = moves().map(|unit| self.units[unit].target());
        if let Some(free) = targets.find(|&target| attackers[target] == 1 && self.occupants[target].is_none()) {
            return Some(free);
        }
        let urgency = |&unit: &usize| {
            let target = self.units[unit].target();
            let defender = self.occupants[target].map(|defender| (self.units[defender].order, self.sizes[defender]));
            let size = self.sizes[unit].max(if let Some((Order::Hold, size)) = defender { size } else { 0 });
            let crowd = if size == 1 { attackers[target] } else { 0 };
            Reverse((size, matches!(defender, Some((Order::Support(_), _))), crowd))
        };
        least(moves(), random, urgency).map(|unit| self.units[unit].target())
    }

    fn settle(&mut self, province: Province) {
        let (attackers, defender): (Vec<_>, _) = (self.attackers(province).collect(), self.occupants[province]);
        let Some(&leader) = attackers.iter().max_by_key(|&&unit| self.sizes[unit]) else { return };
        let (size, origin) = (self.sizes[leader], self.units[leader].at);
        // Supporters help a defender only where it stays, or meets the attack head on.
        let is_engaged = |&unit: &usize| [Order::Hold, Order::Move(origin)].contains(&self.units[unit].order);
        let engaged = defender.filter(is_engaged);
        let defence = engaged.map_or(usize::from(defender.is_some()), |unit| self.sizes[unit]);
        let is_largest = size > defence && attackers.iter().all(|&other| other == leader || self.sizes[other] < size);
        if is_largest && !defender.is_some_and(|defender| self.has_compatriot(leader, defender)) {
            self.advance(leader, province);
        } else {
            self.aftermath.standoffs[province] = true;
        }
        attackers.into_iter().chain(engaged).for_each(|unit| self.cancel(unit));
    }

    fn advance(&mut self, leader: usize, province: Province) {
        if let Some(defender) = self.occupants[province].replace(leader) {
            self.aftermath.dislodged[defender] = true;
            // Rule 14. A move elsewhere still counts, by rule 10.
            if let Order::Support(_) = self.units[defender].order {
                self.cancel(defender);
            }
        }
        if !std::mem::take(&mut self.aftermath.dislodged[leader]) {
            self.occupants[self.units[leader].at] = None;
        }
        self.units[leader].at = province;
    }

    /// Rule 12: whether the army has a unit of the defender's player.
    fn has_compatriot(&self, leader: usize, defender: usize) -> bool {
        let owner = self.units[defender].owner;
        self.units[leader].owner == owner
            || self.units.iter().any(|unit| unit.order == Order::Support(leader) && unit.owner == owner)
    }

    fn attackers(&self, province: Province) -> impl Iterator<Item = usize> {
        (0..self.units.len()).filter(move |&unit| self.units[unit].order == Order::Move(province))
    }

    fn cancel(&mut self, leader: usize) {
        self.units[leader].order = Order::Hold;
        let supporters = self.units.iter_mut().filter(|unit| unit.order == Order::Support(leader));
        supporters.for_each(|unit| unit.order = Order::Hold);
    }
}
