//! The programs that agents are created from in a run, each compiled once.

use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex, Weak};

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::hashing::FastMap;
use conatus_source::{Diagnostic, lock};

use crate::program::Program;
use crate::runtime::{Blueprint, Runtime, Setup};

/// A blueprint holds the runtime, which would never be freed if it held them in turn. So the agents that create hold
/// them, and the runtime only knows where they are.
#[derive(Default)]
pub(crate) struct Blueprints(Mutex<FastMap<Order, Blueprint>>);

/// All that `.create_agent` can choose.
#[derive(PartialEq, Eq, Hash)]
struct Order {
    file: Option<String>,
    environments: Arc<[Symbol]>,
    /// Its address, which stays its own since the runtime holds every class.
    class: Option<usize>,
    is_persistent: bool,
}

impl Blueprints {
    /// Those that some agent still holds, or else new ones.
    pub(crate) fn of(runtime: &Runtime) -> Arc<Blueprints> {
        let mut known = lock(&runtime.blueprints);
        let blueprints = Weak::upgrade(&known).unwrap_or_default();
        *known = Arc::downgrade(&blueprints);
        blueprints
    }

    /// `program` is that of `file`, and the setup has the default options.
    pub(crate) fn agent(
        &self,
        name: Symbol,
        runtime: &Arc<Runtime>,
        file: Option<String>,
        program: &Program,
        setup: &Setup,
    ) -> Result<Box<dyn conatus_mas::Agent>, Vec<Diagnostic>> {
        let class = setup.class.as_ref().map(|class| Arc::as_ptr(class).addr());
        let order = Order { file, environments: setup.environments.clone(), class, is_persistent: setup.is_persistent };
        match lock(&self.0).entry(order) {
            Entry::Occupied(known) => known.get().agent(name),
            Entry::Vacant(new) => {
                new.insert(runtime.blueprint(program, setup).map_err(|error| vec![error])?).agent(name)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use conatus_source::{Limits, MemoryFiles, NoStorage, SharedSources};

    use super::*;
    use crate::custom::Host;
    use crate::loader::Loader;

    #[test]
    fn a_blueprint_serves_each_equal_order_and_does_not_outlive_its_holders() {
        let loader = Loader::new(Arc::new(MemoryFiles::new()), SharedSources::default(), Limits::default());
        let runtime = Runtime::new(loader, Host::default(), Arc::new(NoStorage), 0, Limits::default());
        let held = Blueprints::of(&runtime);
        for (file, setup, compiled) in [
            ("a.asl", Setup::default(), 1),
            ("a.asl", Setup::default(), 1),
            ("b.asl", Setup::default(), 2),
            ("a.asl", Setup { is_persistent: true, ..Setup::default() }, 3),
            ("a.asl", Setup { environments: Arc::new([Symbol::new("house")]), ..Setup::default() }, 4),
        ] {
            let made =
                Blueprints::of(&runtime).agent("a".into(), &runtime, Some(file.into()), &Program::default(), &setup);
            assert!(made.is_ok());
            assert_eq!(lock(&held.0).len(), compiled);
        }
        drop(held);
        assert_eq!(Arc::strong_count(&runtime), 1);
    }
}
