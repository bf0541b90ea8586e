//! The trees and the sharing scopes that a system's modules can form.

use std::collections::BTreeSet;

use conatus_kr_prolog::hashing::FastSet;

use super::instances::Instances;
use crate::index::{Index, ModuleId, Role};
use crate::system::System;
use crate::tree::{Activation, StepKind};

/// How a module comes to hold another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Link {
    /// By an `Include:` section.
    Declared,
    Included,
    Secluded,
    Executed,
    /// It makes the instance, which it need not be the one to activate.
    Created,
}

#[derive(Debug)]
pub(crate) struct Scopes {
    /// For each module, the children that it may have.
    pub(crate) links: Vec<BTreeSet<(ModuleId, Link)>>,
    /// For each module, the scopes that it may be in, ascending. A scope is as large as it can ever become.
    memberships: Vec<Vec<usize>>,
    /// The modules that may share a scope with one whose text is not at hand.
    open: FastSet<ModuleId>,
    /// The modules of which one scope may hold several instances.
    repeated: FastSet<ModuleId>,
}

impl Scopes {
    pub(crate) fn new(system: &System, index: &Index, instances: &Instances) -> Self {
        let count = index.modules.len();
        let (open, repeated) = Default::default();
        let mut scopes =
            Scopes { links: vec![BTreeSet::new(); count], memberships: vec![vec![]; count], open, repeated };
        let mut hosts_of_unknown = scopes.link(index, instances);
        // A lone module with an interface and nobody to share it with is written to be included elsewhere.
        if system.is_lone_program()
            && index.with_role(Role::InterfaceEntry).any(|(module, _)| module == 0)
            && scopes.links[0].iter().all(|&(_, link)| !link.shares())
        {
            hosts_of_unknown.insert(0);
        }
        for root in 0..count {
            if scopes.memberships[root].is_empty() {
                let members = scopes.reach([root], Link::shares);
                members.iter().for_each(|&member| scopes.memberships[member].push(root));
                if members.iter().any(|member| hosts_of_unknown.contains(member)) {
                    scopes.open.extend(members);
                }
            }
        }
        let declared =
            system.specifications.all.iter().flat_map(|it| &it.includes).map(|(_, id)| (id.0 as usize, true));
        let mut seen = FastSet::default();
        let made = declared.chain(instances.creations.iter().map(|&(_, module, is_named)| (module, is_named)));
        let repeated = made.filter(|&(module, is_single)| !is_single || !seen.insert(module)).map(|(module, _)| module);
        scopes.repeated = scopes.reach(repeated, Link::shares);
        if instances.has_unknown_specifications {
            scopes.open.extend(scopes.reach(instances.created.iter().copied(), Link::shares));
        }
        scopes
    }

    /// Whether instances of the two can be in one scope.
    pub(crate) fn can_share(&self, one: ModuleId, other: ModuleId) -> bool {
        let mut both = [&self.memberships[one], &self.memberships[other]];
        both.sort_by_key(|scopes| scopes.len());
        both[0].iter().any(|scope| both[1].binary_search(scope).is_ok())
    }

    pub(crate) fn is_open(&self, module: ModuleId) -> bool {
        self.open.contains(&module)
    }

    pub(crate) fn is_repeated(&self, module: ModuleId) -> bool {
        self.repeated.contains(&module)
    }

    /// The roots, and what they reach by the links that `follows` admits.
    pub(crate) fn reach(
        &self,
        roots: impl IntoIterator<Item = ModuleId>,
        follows: fn(Link) -> bool,
    ) -> FastSet<ModuleId> {
        let (mut pending, mut reached) = (Vec::from_iter(roots), FastSet::default());
        while let Some(module) = pending.pop() {
            if reached.insert(module) {
                pending.extend(self.links[module].iter().filter(|&&(_, link)| follows(link)).map(|&(child, _)| child));
            }
        }
        reached
    }

    /// Finds the links, and gives the modules that may include a specification which is named at run time.
    fn link(&mut self, index: &Index, instances: &Instances) -> FastSet<ModuleId> {
        for (links, module) in self.links.iter_mut().zip(&index.modules) {
            let includes = module.specification.iter().flat_map(|it| &it.includes);
            links.extend(includes.map(|(_, child)| (child.0 as usize, Link::Declared)));
        }
        for &(creator, created, _) in &instances.creations {
            self.links[creator].insert((created, Link::Created));
        }
        let mut unresolved = BTreeSet::new();
        for (module, body, step) in index.steps() {
            let StepKind::Activate { how, instance, .. } = &step.kind else { continue };
            let link = match how {
                Activation::Include => Link::Included,
                Activation::Seclude => Link::Secluded,
                Activation::Execute => Link::Executed,
            };
            let children = match instances.resolve(module, body, instance) {
                Some(children) => children,
                None if unresolved.insert((module, link)) => &instances.created,
                None => continue,
            };
            self.links[module].extend(children.iter().map(|&child| (child, link)));
        }
        let hosts = unresolved.into_iter().filter(|&(_, link)| link.shares() && instances.has_unknown_specifications);
        hosts.map(|(module, _)| module).collect()
    }
}

impl Link {
    fn shares(self) -> bool {
        matches!(self, Link::Declared | Link::Included)
    }
}
