//! Choosing a rule for a call, a message or an event.

use conatus_kr_prolog::{Bindings, Renaming, Term};
use conatus_modules::InstanceId;

use super::Deliberation;
use crate::program::Rule;
use crate::program::code::BlockId;

impl Deliberation<'_, '_> {
    /// The body of the first PC-rule whose head unifies and whose guard holds, with its bindings.
    #[inline]
    pub(crate) fn select_procedure(
        &mut self,
        id: InstanceId,
        rules: &[Rule<BlockId>],
        arguments: &[Term],
        bindings: &mut Bindings,
        renaming: &mut Renaming,
    ) -> Option<BlockId> {
        let mut rules = rules.iter();
        rules
            .find(|rule| rule.accepts(arguments, bindings, renaming) && self.guard_holds(id, &rule.guard, bindings))
            .map(|rule| rule.body)
    }
}

impl<Body> Rule<Body> {
    /// Unifies the head with resolved arguments, in fresh bindings. `renaming` tells where their variables went.
    #[inline]
    pub(crate) fn accepts(&self, arguments: &[Term], bindings: &mut Bindings, renaming: &mut Renaming) -> bool {
        let clash = |(parameter, argument): (&Term, &Term)| match (parameter, argument) {
            (Term::Variable(_), _) | (_, Term::Variable(_)) => false,
            (Term::Compound(one), Term::Compound(other)) => one.functor() != other.functor(),
            _ => parameter != argument,
        };
        if self.parameters.iter().zip(arguments).rev().any(clash) {
            return false;
        }
        bindings.reset(self.variables);
        renaming.clear();
        self.parameters.iter().zip(arguments).all(|(parameter, argument)| {
            if argument.is_ground() {
                return bindings.match_ground(parameter, argument);
            }
            let argument = bindings.import(argument, renaming);
            bindings.unify(parameter, &argument)
        })
    }
}
