//! Making, activating, deactivating and discarding module instances (Definitions 4 to 9).

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Error, Result, SmallMap, Symbol, Term};
use conatus_lang::system::Semantics;
use conatus_lang::tree::Activation;
use conatus_mas::{EffectKind, Holder, Topic};
use conatus_modules::{Forest, InstanceId, Link, Subtree};
use conatus_source::{Diagnostic, Limit, Severity, Span};

use super::Inactive;
use crate::agent::Execution;
use crate::cycle::{Deliberation, Outcome};
use crate::mind::{Due, Mind, StoppingCondition};
use crate::plan::Plan;
use crate::program::code::Test;
use crate::program::step::Step;
use crate::runtime::SpecificationKey;
use crate::travel::Notice;

/// The name that a term stands for: an atom, or the text of any other ground term.
#[inline]
pub(crate) fn name_of(term: &Term, bindings: &Bindings) -> Option<Symbol> {
    bindings.walk(term).as_atom().or_else(|| {
        let name = bindings.instantiate_argument(term, &conatus_source::Limits::default()).ok()?;
        name.is_ground().then(|| Symbol::new(&name.to_string()))
    })
}

impl Deliberation<'_, '_> {
    /// Definitions 4 and 5, module create action with an assigned or a generated name.
    #[inline(never)]
    pub(super) fn create_action(&mut self, owner: InstanceId, step: &Step, bindings: &mut Bindings) -> Result<bool> {
        self.inactive();
        let Some((instance, specification)) = step.operands.split_last() else { return Ok(false) };
        let key = match specification.first().map(|specification| name_of(specification, bindings)) {
            None => Some(SpecificationKey::EMPTY),
            Some(name) => name.and_then(|name| self.find_specification(owner, name, step.span)),
        };
        let Some(key) = key else { return Ok(false) };
        let Some(name) = self.new_name(owner, key, instance, bindings)? else { return Ok(false) };
        let tree = self.runtime.instantiate(key, name, None, |key, owner| self.generate_name(key, owner).1);
        self.put_aside(tree);
        self.announce_generated();
        self.note_ownership(owner, name);
        Ok(true)
    }

    /// Copies an inactive instance as it stands, with what its `Include:` sections and its own `create`s have made.
    #[inline(never)]
    pub(super) fn clone_action(
        &mut self,
        owner: InstanceId,
        operands: &[Term],
        bindings: &mut Bindings,
    ) -> Result<bool> {
        let Some(original) = self.find_inactive(owner, &operands[0], bindings) else { return Ok(false) };
        let key = self.inactive()[original].mind.specification;
        let Some(name) = self.new_name(owner, key, &operands[1], bindings)? else { return Ok(false) };
        let mut pending = vec![(original, name)];
        while let Some((original, name)) = pending.pop() {
            self.check_room()?;
            self.fetch_owned(original);
            let tree = self.copy_tree(original, name, &mut pending);
            self.put_aside(tree);
            self.announce_generated();
        }
        self.note_ownership(owner, name);
        Ok(true)
    }

    /// Definition 6, release module action. Children that an action activated survive, parentless and inactive.
    #[inline(never)]
    pub(super) fn release_action(&mut self, owner: InstanceId, instance: &Term, bindings: &Bindings) -> bool {
        let Some(top) = self.find_inactive(owner, instance, bindings) else { return false };
        let name = self.inactive()[top].name;
        self.agent.forest[owner].mind.rare.iter_mut().for_each(|rare| _ = rare.owned.remove(&name));
        let mut pending = vec![name];
        while let Some(name) = pending.pop() {
            self.fetch(name);
            let Some(top) = self.inactive().named(name) else { continue };
            let inactive = self.inactive();
            let discarded = inactive.linearise(top, |link| link == Link::Declared);
            let children = discarded.iter().flat_map(|&id| inactive[id].children());
            let survivors: Vec<_> =
                children.filter(|&id| !matches!(inactive[id].parent(), Some((_, Link::Declared)))).collect();
            let owned = discarded.iter().flat_map(|&id| &inactive[id].mind.rare).flat_map(|rare| rare.owned.entries());
            pending.extend(owned.map(|&(name, ())| name));
            let (names, parent) =
                (discarded.iter().map(|&id| inactive[id].name).collect::<Vec<_>>(), inactive[top].parent());
            let survivors: Vec<_> = survivors.into_iter().map(|id| inactive.extract(id)).collect();
            inactive.extract(top);
            names.into_iter().for_each(|name| self.shared().retire(name));
            survivors.into_iter().for_each(|tree| self.put_aside(tree));
            parent.into_iter().for_each(|(parent, _)| self.after_inactive_update(parent));
        }
        true
    }

    /// Definitions 7 and 8, include and seclude module actions, and the platform's `execute`.
    #[inline(never)]
    pub(super) fn activate_action(
        &mut self,
        owner: InstanceId,
        how: Activation,
        condition: &Option<Arc<Test>>,
        step: &Step,
        plan: &mut Plan,
    ) -> Outcome {
        let Some(id) = self.find_inactive(owner, &step.operands[0], &plan.bindings) else { return Outcome::Failed };
        let inactive = self.inactive();
        let condition = condition.clone().map(|test| StoppingCondition {
            test,
            formula: step.operands[1].clone(),
            bindings: plan.bindings.clone(),
            span: step.span,
            asleep: false,
        });
        if condition.is_some() || inactive[id].mind.rare.is_some() {
            inactive[id].mind.rare().stopping_condition = condition;
        }
        let (parent, tree) = (inactive[id].parent(), inactive.extract(id));
        parent.into_iter().for_each(|(parent, _)| self.after_inactive_update(parent));
        let link = match how {
            Activation::Include => Link::Included,
            Activation::Seclude => Link::Secluded,
            Activation::Execute => Link::Executed,
        };
        let child = self.activate(tree, owner, link);
        if how != Activation::Execute {
            return self.conclude(plan, true);
        }
        self.agent.executions.push(Execution { child, owner, plan: plan.number });
        (self.agent.progress.changed, self.agent.progress.handed_over) = (true, true);
        Outcome::Pending
    }

    /// Definition 9, exclude module action: only a parent may, and not a child that `Include:` made.
    #[inline(never)]
    pub(super) fn exclude_action(&mut self, owner: InstanceId, instance: &Term, bindings: &Bindings) -> bool {
        let forest = &self.agent.forest;
        let Some(name) = self.name_for(owner, instance, bindings) else { return false };
        let is_own = |&id: &InstanceId| {
            forest[id].parent().is_some_and(|(parent, link)| parent == owner && link != Link::Declared)
        };
        let Some(child) = forest.named(name).filter(is_own) else {
            self.context.note_unwatched();
            return false;
        };
        self.deactivate(child);
        true
    }

    /// Takes a subtree out of the agent, with its plans where they stand.
    pub(crate) fn deactivate(&mut self, id: InstanceId) {
        let parent = self.agent.forest[id].parent();
        for member in if self.context.tracing { self.agent.forest.descendants(id) } else { Vec::new() } {
            self.note_effect(EffectKind::Deactivated, self.agent.forest[member].name);
        }
        let (forest, attention) = (&mut self.agent.forest, &mut self.agent.attention);
        for member in forest.descendants(id).into_iter().filter(|&member| forest[member].mind.attended) {
            if let Ok(position) = attention.binary_search_by(|&other| forest.order(other, member)) {
                attention.remove(position);
            }
        }
        let tree = forest.extract(id);
        self.put_aside(tree);
        if let Some((parent, _)) = parent.filter(|&(_, link)| link.shares() && self.is_thesis()) {
            self.drop_achieved_goals(parent);
        }
        self.take_notices();
    }

    pub(crate) fn activate(&mut self, tree: Subtree<Mind>, parent: InstanceId, link: Link) -> InstanceId {
        let (ids, holder) = (self.agent.forest.insert(tree, Some((parent, link))), Holder::Agent(self.post.agent()));
        for &id in &ids {
            let name = self.agent.forest[id].name;
            self.note_effect(EffectKind::Activated, name);
            let waiting = self.shared().assign(name, holder);
            let mind = &mut self.agent.forest[id].mind;
            mind.awaken();
            waiting.into_iter().for_each(|mail| mind.receive(mail));
            self.agent.attend(id, Due::all());
        }
        for &id in ids.iter().filter(|_| self.runtime.semantics == Semantics::Thesis) {
            if id == ids[0] || self.agent.forest[id].scope_root() == id {
                self.drop_achieved_goals(id);
            }
        }
        self.take_notices();
        ids[0]
    }

    fn fetch_owned(&mut self, top: InstanceId) {
        if self.shared().any_elsewhere().is_some() {
            let inactive = self.inactive();
            let members = inactive.linearise(top, |link| link == Link::Declared).into_iter();
            let owned = members.flat_map(|id| &inactive[id].mind.rare).flat_map(|rare| rare.owned.entries());
            owned.map(|&(name, ())| name).collect::<Vec<_>>().into_iter().for_each(|name| self.fetch(name));
        }
    }

    fn copy_tree(
        &mut self,
        top: InstanceId,
        name: Symbol,
        owned_copies: &mut Vec<(InstanceId, Symbol)>,
    ) -> Subtree<Mind> {
        let shared = self.post.shared.as_deref();
        let Some(inactive) = shared.and_then(|shared| shared.commons.get::<Inactive>()?.forest()) else {
            unreachable!("the original has been found there")
        };
        let mut copy = |id: InstanceId, name: Symbol| {
            let mut mind = inactive[id].mind.clone();
            mind.messages.clear();
            if let Some(rare) = &mut mind.rare {
                rare.events.clear();
                let prefix = inactive[id].name.text().len();
                for &(owned, ()) in std::mem::take(&mut rare.owned).entries() {
                    let renamed = Symbol::new(&format!("{name}{}", owned.text().get(prefix..).unwrap_or_default()));
                    rare.owned.insert_new(renamed, ());
                    owned_copies.extend(inactive.named(owned).map(|original| (original, renamed)));
                }
            }
            inactive[id].copy(name, mind)
        };
        let (mut tree, mut positions) = (Subtree::new(copy(top, name)), SmallMap::default());
        for (position, id) in inactive.linearise(top, |link| link == Link::Declared).into_iter().enumerate() {
            positions.insert_new(id, position);
            let parent = inactive[id].parent().and_then(|(parent, _)| positions.get(&parent).copied());
            if let Some((parent, owner)) = parent.and_then(|parent| Some((parent, tree.get(parent)?.name))) {
                let (_, name) = self.generate_name(inactive[id].mind.specification, owner);
                tree.push(copy(id, name), parent, Link::Declared);
            }
        }
        tree
    }

    fn find_specification(&mut self, owner: InstanceId, name: Symbol, at: Span) -> Option<SpecificationKey> {
        let from = self.agent.forest[owner].mind.specification;
        if let Some(&(_, id)) = self.runtime.specification(from).creates.iter().find(|(known, _)| *known == name) {
            return Some(id.into());
        }
        let (found, texts) = self.runtime.seek(name, from, at);
        self.announce(|| Notice::Sought { name, from, at, texts });
        for cause in found.as_ref().err().into_iter().flatten() {
            self.post
                .report(Diagnostic { severity: Severity::Warning, ..cause.clone() }.hint("so this `create` fails"));
        }
        found.ok()
    }

    /// The full name for a new instance. A variable is bound to a generated one; one that is taken gives `None`.
    fn new_name(
        &mut self,
        owner: InstanceId,
        key: SpecificationKey,
        name: &Term,
        bindings: &mut Bindings,
    ) -> Result<Option<Symbol>> {
        if let Term::Variable(slot) = *bindings.walk(name) {
            self.check_room()?;
            let (name, full) = self.generate_name(key, self.agent.forest[owner].name);
            self.announce_generated();
            bindings.bind(slot, name.into());
            return Ok(Some(full));
        }
        let Some(name) = self.name_for(owner, name, bindings) else { return Ok(None) };
        if self.is_taken(name) {
            self.wait_for_name(name);
            return Ok(None);
        }
        self.check_room()?;
        Ok(Some(name))
    }

    fn check_room(&mut self) -> Result<()> {
        let modules = self.shared().alias_count() as u64;
        if modules + self.post.agent_count() as u64 >= self.context.limits.instances {
            Err(Error::limit(Limit::Instances))
        } else if modules >= self.context.limits.modules {
            Err(Error::limit(Limit::Modules))
        } else {
            Ok(())
        }
    }

    /// On the Java platform an instance belongs to its maker, and is copied and discarded with it.
    fn note_ownership(&mut self, owner: InstanceId, name: Symbol) {
        if !self.is_thesis() {
            self.agent.forest[owner].mind.rare().owned.insert_new(name, ());
        }
    }

    fn name_for(&self, owner: InstanceId, instance: &Term, bindings: &Bindings) -> Option<Symbol> {
        Some(self.runtime.full_name(self.agent.forest[owner].name, name_of(instance, bindings)?))
    }

    /// The inactive instance that a step names. Should the step fail, it is tried again when that instance changes.
    pub(super) fn find_inactive(
        &mut self,
        owner: InstanceId,
        instance: &Term,
        bindings: &Bindings,
    ) -> Option<InstanceId> {
        let name = self.name_for(owner, instance, bindings)?;
        self.wait_for_name(name);
        self.fetch(name);
        self.inactive().named(name)
    }

    fn wait_for_name(&mut self, name: Symbol) {
        if self.agent.forest.named(name).is_some() {
            Forest::<Mind>::note_presence(name, self.context);
        } else {
            self.context.note_unwatched();
            self.post.wait_on(Topic::Alias(name));
        }
    }
}
