//! An instance that plays the rest of the scope for a module that is tested alone.

use std::sync::Arc;

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Base, Symbol};
use conatus_mas::{Formula, Refusal};
use conatus_modules::{Instance, Interface, Link, Subtree};
use conatus_source::did_you_mean;

use crate::cycle::Deliberation;
use crate::mind::Mind;
use crate::program::written::formula;
use crate::runtime::SpecificationKey;

impl Deliberation<'_, '_> {
    /// Makes sure that the stand-in exists, and that the module will see what it is given.
    ///
    /// It is a true member of the scope, so the module can neither remove its beliefs nor drop its goals.
    pub(super) fn prepare_stand_in(&mut self, name: Symbol, given: &Formula) -> Result<(), Refusal> {
        let main = self.agent.main;
        let module = &self.agent.forest[main];
        for atom in operands(&given.term, Symbol::COMMA) {
            let shown = formula(atom, &given.names);
            if !atom.is_ground() {
                return Err(format!("`{shown}` has a variable, and only ground atoms are shared").into());
            }
            if !module.interface().interfaces(atom) {
                let entries = module.interface().predicates().map(|it| format!("{}/{}", it.name, it.arity));
                let asked = atom.functor().map(|it| format!("{}/{}", it.name, it.arity)).unwrap_or_default();
                let near = did_you_mean(&asked, entries).map(|near| format!("; did you mean `{near}`?"));
                let lack = format!("{} has no interface entry for `{shown}`, so it would not see it", module.name);
                return Err((lack + &near.unwrap_or_default()).into());
            }
        }
        if self.agent.forest.named(name).is_none() {
            let mut interface = Interface::default();
            module.interface().entries().for_each(|entry| interface.add_entry(entry));
            let beliefs = Base::new(self.runtime.specification(SpecificationKey::EMPTY).beliefs.clone());
            let stand_in = Instance::new(name, Arc::new(interface), beliefs, Mind::new(SpecificationKey::EMPTY, 0));
            self.activate(Subtree::new(stand_in), main, Link::Declared);
        }
        Ok(())
    }
}
