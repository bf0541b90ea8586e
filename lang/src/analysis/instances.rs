//! Which modules the name of an instance may stand for.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::syntax::{Node, NodeKind};

use crate::index::{Body, Index, ModuleId, variables};
use crate::tree::{Query, StepKind};

/// A name that is given to more specifications than this is not followed.
const MOST_FOLLOWED: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Instances {
    /// `None` where a name is given to a clone, or to a specification that is chosen at run time.
    names: FastMap<Key, Option<Vec<ModuleId>>>,
    /// Each `create` of a known specification: who creates what, and whether the name is an atom.
    pub(crate) creations: Vec<(ModuleId, ModuleId, bool)>,
    /// The modules that some `create` instantiates, in order and each once.
    pub(crate) created: Vec<ModuleId>,
    /// Whether some `create` has a specification that is known only at run time.
    pub(crate) has_unknown_specifications: bool,
    /// Whether a program may choose the name of a new instance at run time.
    pub(crate) has_computed_names: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Key {
    Atom(Symbol),
    /// In one body of one module.
    Variable(ModuleId, usize, Symbol),
}

impl Instances {
    pub(crate) fn new(index: &Index) -> Self {
        let mut instances = Instances::default();
        for (id, module) in index.modules.iter().enumerate() {
            let creates = module.specification.iter().flat_map(|it| &it.creates);
            let known: FastMap<_, _> = creates.map(|(name, created)| (name.span, created.0 as usize)).collect();
            for (position, body) in module.bodies.iter().enumerate() {
                instances.has_computed_names |= computes_a_name(body);
                for step in body.plan.all_steps() {
                    let (name, created) = match &step.kind {
                        StepKind::Create { specification: None, instance } => (instance, Some(index.modules.len() - 1)),
                        StepKind::Create { specification: Some(specification), instance } => {
                            let created = known.get(&specification.span).copied();
                            instances.has_unknown_specifications |= created.is_none();
                            (instance, created)
                        }
                        StepKind::Clone { copy, .. } => (copy, None),
                        _ => continue,
                    };
                    let key = key(id, position, name);
                    instances.creations.extend(created.map(|it| (id, it, matches!(key, Some(Key::Atom(_))))));
                    key.into_iter().for_each(|key| instances.name(key, created));
                }
            }
        }
        instances.created = instances.creations.iter().map(|&(_, created, _)| created).collect();
        instances.created.sort_unstable();
        instances.created.dedup();
        instances
    }

    /// The modules behind a name in a body, or `None` if it may be any instance, as when it came in a message.
    pub(crate) fn resolve(&self, module: ModuleId, body: usize, name: &Node) -> Option<&[ModuleId]> {
        self.names.get(&key(module, body, name)?)?.as_deref()
    }

    pub(crate) fn is_created(&self, module: ModuleId) -> bool {
        self.created.binary_search(&module).is_ok()
    }

    pub(crate) fn is_given(&self, name: Symbol) -> bool {
        self.names.contains_key(&Key::Atom(name))
    }

    /// The atoms that name an instance, in no order.
    pub(crate) fn given_names(&self) -> impl Iterator<Item = Symbol> {
        self.names.keys().filter_map(|key| if let Key::Atom(name) = key { Some(*name) } else { None })
    }

    fn name(&mut self, key: Key, created: Option<ModuleId>) {
        let entry = self.names.entry(key).or_insert(Some(vec![]));
        match (entry.as_mut(), created) {
            (Some(modules), Some(created)) if modules.contains(&created) => {}
            (Some(modules), Some(created)) if modules.len() < MOST_FOLLOWED => modules.push(created),
            _ => *entry = None,
        }
    }
}

fn key(module: ModuleId, body: usize, name: &Node) -> Option<Key> {
    match name.kind {
        NodeKind::Atom { name, .. } => Some(Key::Atom(name)),
        NodeKind::Variable(name) => Some(Key::Variable(module, body, name)),
        _ => None,
    }
}

/// A variable that is new at its `create` gets a generated name. One that was seen before may hold any.
fn computes_a_name(body: &Body) -> bool {
    let new_name = |kind: &StepKind| match kind {
        StepKind::Create { instance: name, .. } | StepKind::Clone { copy: name, .. } => {
            variables(name).next().map(|(variable, _)| variable)
        }
        _ => None,
    };
    if body.plan.all_steps().all(|step| new_name(&step.kind).is_none()) {
        return false;
    }
    let given = body.given.iter().copied().chain(body.guard.into_iter().flat_map(Query::atoms));
    let mut seen: FastSet<_> = given.flat_map(variables).map(|(name, _)| name).collect();
    body.plan.all_steps().any(|step| {
        let is_computed = new_name(&step.kind).is_some_and(|name| seen.contains(&name));
        seen.extend(step.terms().into_iter().flat_map(variables).map(|(name, _)| name));
        is_computed
    })
}
