//! The modules of a system, how they hold each other, and which beliefs and goals flow between them.

mod write;

use std::collections::{BTreeMap, BTreeSet};

use conatus_kr_prolog::hashing::FastSet;

pub use crate::analysis::Link;
use crate::analysis::{Analysis, PURSUITS, SUPPLIES};
use crate::index::{ModuleId, Role};
use crate::system::System;

/// One node for each specification, however many instances it has.
#[derive(Debug)]
pub struct Graph {
    nodes: BTreeMap<ModuleId, Node>,
    /// From a parent to a child.
    links: BTreeMap<(ModuleId, ModuleId), BTreeSet<Link>>,
    /// The predicates that go from one module to another.
    flows: BTreeMap<(ModuleId, ModuleId, Flow), BTreeSet<String>>,
}

#[derive(Debug)]
struct Node {
    name: String,
    /// The agents whose main module it is.
    agents: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Flow {
    /// From the module that supplies it to one that tests it.
    Belief,
    /// From the module that adopts it to one that pursues or tests it.
    Goal,
}

impl Graph {
    pub fn new(system: &System) -> Graph {
        let analysis = Analysis::new(system);
        let mut graph = Graph { nodes: BTreeMap::new(), links: BTreeMap::new(), flows: BTreeMap::new() };
        for (id, module) in analysis.index.modules.iter().enumerate() {
            if module.specification.is_some() || analysis.instances.is_created(id) {
                graph.nodes.insert(id, Node { name: module.name.to_string(), agents: vec![] });
            }
            for &(child, link) in &analysis.scopes.links[id] {
                graph.links.entry((id, child)).or_default().insert(link);
            }
        }
        for agents in system.agents.chunk_by(|left, right| left.name.span == right.name.span) {
            let names = match agents {
                [first, .., last] => format!("{} to {}", first.name.symbol, last.name.symbol),
                _ => agents[0].name.symbol.to_string(),
            };
            graph.nodes.entry(agents[0].specification.0 as usize).and_modify(|node| node.agents.push(names));
        }
        graph.add_flows(&analysis);
        graph
    }

    fn add_flows(&mut self, analysis: &Analysis) {
        let mut seen = FastSet::default();
        for (module, occurrence) in analysis.index.occurrences() {
            let (term, Some(predicate)) = (&occurrence.pattern, occurrence.pattern.functor()) else { continue };
            let (flow, is_outgoing, counterparts) = match occurrence.role {
                Role::BeliefTested => (Flow::Belief, false, SUPPLIES),
                Role::GoalTested => (Flow::Goal, false, &[Role::GoalAdopted][..]),
                Role::GoalAdopted => (Flow::Goal, true, PURSUITS),
                Role::BeliefSupplied if occurrence.origin.instance.is_some() => (Flow::Belief, true, &[][..]),
                _ => continue,
            };
            let mut add = |near: ModuleId, far: ModuleId| {
                let (from, to) = if is_outgoing { (near, far) } else { (far, near) };
                if from != to {
                    self.flows.entry((from, to, flow)).or_default().insert(predicate.to_string());
                }
            };
            for subject in analysis.subjects(module, occurrence) {
                if is_outgoing || analysis.in_scope(subject, counterparts, term) {
                    add(module, subject);
                }
                if seen.insert((subject, occurrence.role, term)) {
                    let partners = analysis.partners(subject, term);
                    partners
                        .filter(|&it| analysis.find(it, counterparts, term).is_some())
                        .for_each(|it| add(subject, it));
                }
            }
        }
    }
}
