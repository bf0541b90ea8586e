//! The instances that are part of no agent, and what follows a change to them.

use std::cell::Cell;
use std::sync::Arc;

use conatus_kr_prolog::{Context, Symbol};
use conatus_lang::system::Semantics;
use conatus_mas::{Extensions, Holder, Shared, Topic};
use conatus_modules::{Forest, InstanceId, Purpose, Subtree};

use crate::cycle::Deliberation;
use crate::mind::Mind;
use crate::runtime::{Runtime, SpecificationKey};
use crate::travel::Notice;

/// The instances that are part of no agent. Any agent that knows a name may use them, in declaration order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inactive(Option<Pool>);

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    pub(crate) forest: Forest<Mind>,
    runtime: Arc<Runtime>,
    /// Counts generated names, on from those that loading made.
    pub(crate) generated: Cell<u64>,
}

impl Inactive {
    #[inline]
    pub(crate) fn pool<'a>(commons: &'a mut Extensions, runtime: &Arc<Runtime>, tracing: bool) -> &'a mut Pool {
        commons.get_or_default::<Inactive>().0.get_or_insert_with(|| {
            let mut forest = Forest::new(Purpose::Inactive, runtime.semantics == Semantics::Thesis);
            forest.keep_changes(tracing);
            Pool { forest, runtime: runtime.clone(), generated: Cell::new(runtime.names_generated()) }
        })
    }

    pub(crate) fn forest(&self) -> Option<&Forest<Mind>> {
        self.0.as_ref().map(|pool| &pool.forest)
    }

    pub(crate) fn runtime(&self) -> Option<&Runtime> {
        self.0.as_ref().map(|pool| &*pool.runtime)
    }
}

impl Deliberation<'_, '_> {
    pub(crate) fn inactive(&mut self) -> &mut Forest<Mind> {
        self.inactive_with_context().0
    }

    pub(super) fn inactive_with_context(&mut self) -> (&mut Forest<Mind>, &mut Context) {
        let Some(shared) = &mut self.post.shared else { unreachable!("a step that needs what is shared is deferred") };
        (&mut Inactive::pool(&mut shared.commons, self.runtime, self.context.tracing).forest, self.context)
    }

    pub(crate) fn shared(&mut self) -> &mut Shared {
        self.post.shared.as_deref_mut().unwrap_or_else(|| unreachable!("a step that needs what is shared is deferred"))
    }

    /// Makes a subtree an inactive tree of its own.
    pub(super) fn put_aside(&mut self, tree: Subtree<Mind>) {
        let ids = self.inactive().insert(tree, None);
        for &id in &ids {
            let name = self.inactive()[id].name;
            self.shared().assign(name, Holder::Commons);
        }
        for id in ids {
            if self.inactive()[id].scope_root() == id {
                self.drop_achieved_inactive_goals(id);
            }
        }
    }

    /// A name that nothing has, as its owner writes it and in full. The pool exists.
    pub(super) fn generate_name(&self, key: SpecificationKey, owner: Symbol) -> (Symbol, Symbol) {
        let pool = self.post.shared.as_ref().and_then(|shared| shared.commons.get::<Inactive>()?.0.as_ref());
        let Some(Pool { generated, .. }) = pool else { unreachable!("making an instance starts the pool") };
        loop {
            generated.set(generated.get() + 1);
            let (name, full) = self.runtime.generated_name(key, owner, generated.get());
            if !self.is_taken(full) {
                return (name, full);
            }
        }
    }

    pub(super) fn announce_generated(&mut self) {
        let (runtime, tracing) = (self.runtime, self.context.tracing);
        let count = Inactive::pool(&mut self.shared().commons, runtime, tracing).generated.get();
        self.announce(|| Notice::Generated(count));
    }

    pub(super) fn is_taken(&self, name: Symbol) -> bool {
        self.post.is_agent(name) || self.post.shared.as_ref().is_some_and(|shared| shared.holder(name).is_some())
    }

    /// What follows a change to the beliefs or the members of an inactive scope.
    pub(crate) fn after_inactive_update(&mut self, id: InstanceId) {
        self.drop_achieved_inactive_goals(id);
        self.signal_scope(id);
    }

    pub(super) fn drop_achieved_inactive_goals(&mut self, id: InstanceId) {
        if self.is_thesis() {
            let mut struck = std::mem::take(&mut self.scratch.struck);
            let (inactive, context) = self.inactive_with_context();
            inactive.drop_achieved_goals(id, context, &mut struck);
            self.scratch.struck = struck;
            self.report_struck_goals();
        }
    }

    pub(super) fn signal_scope(&mut self, id: InstanceId) {
        for member in self.inactive().sharing_scope(id) {
            let name = self.inactive()[member].name;
            self.shared().signal(Topic::Alias(name));
        }
    }
}
