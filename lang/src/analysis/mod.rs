//! What each module of a system may come to believe, desire and share, as far as its text tells.
//!
//! Every answer errs on the side of "it may", so that a check which rests on a "no" raises no false alarm.

mod instances;
mod scopes;
mod table;
mod updates;

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::{Functor, Term};
use conatus_source::Span;

use self::instances::Instances;
pub use self::scopes::Link;
use self::scopes::Scopes;
pub(crate) use self::table::{MOST_TRIED, Table, unifiable};
use crate::index::{Index, ModuleId, Occurrence, Role};
use crate::system::System;

pub(crate) const SUPPLIES: &[Role] = &[Role::BeliefSupplied, Role::BeliefRenewed];
pub(crate) const PURSUITS: &[Role] = &[Role::GoalPursued, Role::GoalTested];

/// The roles in which an interface makes a difference to a predicate.
pub(crate) const USES: &[Role] = &[
    Role::BeliefSupplied,
    Role::BeliefRenewed,
    Role::BeliefTested,
    Role::GoalAdopted,
    Role::GoalTested,
    Role::GoalPursued,
];

#[derive(Debug)]
pub(crate) struct Analysis<'a> {
    pub(crate) system: &'a System,
    pub(crate) index: Index<'a>,
    pub(crate) instances: Instances,
    pub(crate) scopes: Scopes,
    /// By the module that an occurrence is about. `None` stands for any that a `create` has made.
    tables: FastMap<(Option<ModuleId>, Role), Table<Span>>,
    /// The modules with an occurrence of each predicate, ascending.
    users: FastMap<Functor, Vec<ModuleId>>,
}

impl<'a> Analysis<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        let index = Index::new(system);
        let instances = Instances::new(&index);
        let scopes = Scopes::new(system, &index, &instances);
        let mut tables = FastMap::<_, Table<Span>>::default();
        let mut users = FastMap::<_, Vec<_>>::default();
        for (id, module) in index.modules.iter().enumerate() {
            let (calls, mut seen) = (updates::Calls::new(module), FastSet::default());
            for occurrence in &module.occurrences {
                let subjects = match subjects(&instances, id, occurrence) {
                    Some(subjects) => subjects.into_iter().map(Some).collect(),
                    None => vec![None],
                };
                for pattern in calls.specialise(occurrence) {
                    for &subject in &subjects {
                        if seen.insert((subject, occurrence.role, pattern.clone())) {
                            tables
                                .entry((subject, occurrence.role))
                                .or_default()
                                .insert(pattern.clone(), occurrence.span);
                            pattern.functor().into_iter().for_each(|it| users.entry(it).or_default().extend(subject));
                        }
                    }
                }
            }
        }
        for modules in users.values_mut() {
            modules.sort_unstable();
            modules.dedup();
        }
        Analysis { system, index, instances, scopes, tables, users }
    }

    /// The modules that an occurrence in `module` may be about. It is empty if they cannot all be known.
    pub(crate) fn subjects(&self, module: ModuleId, occurrence: &Occurrence) -> Vec<ModuleId> {
        subjects(&self.instances, module, occurrence).unwrap_or_else(|| {
            let is_known = !self.instances.has_unknown_specifications && self.instances.created.len() <= MOST_TRIED;
            if is_known { self.instances.created.clone() } else { vec![] }
        })
    }

    pub(crate) fn tables(&self, module: ModuleId, roles: &[Role]) -> impl Iterator<Item = &Table<Span>> {
        let subjects = [Some(module)].into_iter().chain(self.instances.is_created(module).then_some(None));
        subjects.flat_map(move |subject| roles.iter().filter_map(move |&role| self.tables.get(&(subject, role))))
    }

    /// Where something that unifies with the term has one of these roles in the module.
    pub(crate) fn find(&self, module: ModuleId, roles: &[Role], term: &Term) -> Option<Span> {
        self.tables(module, roles).find_map(|table| table.find(term).copied())
    }

    pub(crate) fn interfaces(&self, module: ModuleId, term: &Term) -> bool {
        self.find(module, &[Role::InterfaceEntry], term).is_some()
    }

    /// The other modules that mention the term's predicate and can be in one scope with this one.
    pub(crate) fn neighbours(&self, module: ModuleId, term: &Term) -> impl Iterator<Item = ModuleId> {
        let users = term.functor().and_then(|predicate| self.users.get(&predicate)).into_iter().flatten().copied();
        users.filter(move |&other| other != module && self.scopes.can_share(module, other))
    }

    /// The neighbours with which both interfaces let the module share the term.
    pub(crate) fn partners(&self, module: ModuleId, term: &Term) -> impl Iterator<Item = ModuleId> {
        let neighbours = self.interfaces(module, term).then(|| self.neighbours(module, term));
        neighbours.into_iter().flatten().filter(|&other| self.interfaces(other, term))
    }

    /// Whether the term may have one of the roles in the module or in one that shares it. Among very many, it may.
    pub(crate) fn in_scope(&self, module: ModuleId, roles: &[Role], term: &Term) -> bool {
        let serves = |(tried, other)| tried == MOST_TRIED || self.find(other, roles, term).is_some();
        self.find(module, roles, term).is_some()
            || self.is_exposed(module)
            || self.scopes.is_open(module) && self.interfaces(module, term)
            || self.partners(module, term).enumerate().any(serves)
    }

    /// Whether a specification that is named at run time may update and test the module's instances.
    pub(crate) fn is_exposed(&self, module: ModuleId) -> bool {
        self.instances.has_unknown_specifications && self.instances.is_created(module)
    }

    /// An update that only replaces a belief supplies nothing unless there is a first one.
    pub(crate) fn can_believe(&self, module: ModuleId, term: &Term) -> bool {
        self.in_scope(module, &[Role::BeliefSupplied], term)
            || self.in_scope(module, &[Role::BeliefRenewed], term) && self.has_first_belief(module, term)
    }

    fn has_first_belief(&self, module: ModuleId, term: &Term) -> bool {
        let Some(Functor { name, arity }) = term.functor() else { return true };
        let general = Term::structure(name, (0..arity).map(Term::Variable).collect::<Vec<_>>());
        self.in_scope(module, &[Role::BeliefSupplied], &general)
    }
}

fn subjects(instances: &Instances, module: ModuleId, occurrence: &Occurrence) -> Option<Vec<ModuleId>> {
    match occurrence.origin.instance.zip(occurrence.origin.body) {
        Some((name, body)) => instances.resolve(module, body, name).map(<[_]>::to_vec),
        None => Some(vec![module]),
    }
}
