//! Choosing a rule for a call, a message or an event.

use conatus_kr_prolog::{Bindings, Renaming, Term};
use conatus_modules::InstanceId;

use super::Deliberation;
use crate::program::Rule;
use crate::program::code::BlockId;

impl Deliberation<'_, '_> {
    /// The first PC-rule whose head unifies and whose guard holds, with its bindings.
    #[inline]
    #[allow(clippy::manual_find, reason = "a closure here is not inlined, and every call and message comes through")]
    pub(crate) fn select_procedure<'r>(
        &mut self,
        id: InstanceId,
        rules: &'r [Rule<BlockId>],
        arguments: &[Term],
        bindings: &mut Bindings,
        renaming: &mut Renaming,
    ) -> Option<&'r Rule<BlockId>> {
        for rule in rules {
            if rule.accepts(arguments, bindings, renaming) && self.guard_holds(id, &rule.guard, bindings) {
                return Some(rule);
            }
        }
        None
    }
}

impl<Body> Rule<Body> {
    /// Unifies the head with resolved arguments, in fresh bindings. `renaming` tells where their variables went.
    #[inline(always)]
    pub(crate) fn accepts(&self, arguments: &[Term], bindings: &mut Bindings, renaming: &mut Renaming) -> bool {
        bindings.reset(self.variables);
        if !renaming.is_empty() {
            renaming.clear();
        }
        for (position, parameter) in &self.parameters {
            let argument = &arguments[*position];
            let unifies = match argument.is_ground() {
                true => bindings.match_ground(parameter, argument),
                false => unify_open(parameter, argument, bindings, renaming),
            };
            if !unifies {
                return false;
            }
        }
        true
    }
}

#[inline(never)]
fn unify_open(parameter: &Term, argument: &Term, bindings: &mut Bindings, renaming: &mut Renaming) -> bool {
    let argument = bindings.import(argument, renaming);
    bindings.unify(parameter, &argument)
}
