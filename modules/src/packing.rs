//! A subtree as it travels to another process that has its specifications.

use std::sync::Arc;

use conatus_kr_prolog::{Base, Departures, Program, SmallMap, Symbol, Term};
use conatus_source::Span;
use serde::{Deserialize, Serialize};

use crate::forest::Member;
use crate::goal_base::GoalBase;
use crate::pursuit::Pursued;
use crate::{GoalId, Instance, Interface, Link, Subtree};

/// The members breadth first. `M` is the packed form of their minds.
#[derive(Debug, Serialize, Deserialize)]
pub struct Packed<M>(Vec<PackedInstance<M>>);

#[derive(Debug, Serialize, Deserialize)]
struct PackedInstance<M> {
    name: Symbol,
    parent: Option<(usize, Link)>,
    mind: M,
    beliefs: Departures,
    goals: Option<PackedGoals>,
    pursued: Vec<(Term, u32)>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PackedGoals {
    pub(crate) goals: Vec<(GoalId, Vec<Term>, Span)>,
    pub(crate) adopted: i64,
    pub(crate) has_been_struck: bool,
}

impl<Mind> Subtree<Mind> {
    pub fn pack<M>(self, pack_mind: impl Fn(Mind) -> M) -> Packed<M> {
        let pack = |Member { instance, parent }: Member<Mind>| PackedInstance {
            name: instance.name,
            parent,
            beliefs: instance.beliefs.departures(),
            goals: instance.goals.as_deref().map(GoalBase::pack),
            pursued: instance.pursued.iter().flat_map(|pursued| pursued.all()).cloned().collect(),
            mind: pack_mind(instance.mind),
        };
        Packed(self.members.into_iter().map(pack).collect())
    }
}

impl<M> Packed<M> {
    pub fn names(&self) -> Vec<Symbol> {
        self.0.iter().map(|instance| instance.name).collect()
    }

    /// `None` if it is malformed. A mind comes with the interface and the initial beliefs of its specification.
    pub fn unpack<Mind>(
        self,
        unpack_mind: impl Fn(M) -> Option<(Mind, Arc<Interface>, Arc<Program>)>,
    ) -> Option<Subtree<Mind>> {
        let (mut members, mut names) = (Vec::new(), SmallMap::default());
        for PackedInstance { name, parent, mind, beliefs, goals, pursued } in self.0 {
            let has_place = parent.map_or(members.is_empty(), |(position, _)| position < members.len());
            let (mind, interface, program) = unpack_mind(mind).filter(|_| has_place && names.insert_new(name, ()))?;
            let mut instance = Box::new(Instance::new(name, interface, Base::departing(program, beliefs)?, mind));
            if let Some(goals) = goals {
                instance.goals = Some(Box::new(GoalBase::unpack(goals)?));
            }
            instance.pursued = (!pursued.is_empty()).then(|| Box::new(Pursued::of(pursued)));
            members.push(Member { instance, parent });
        }
        (!members.is_empty()).then_some(Subtree { members })
    }
}
