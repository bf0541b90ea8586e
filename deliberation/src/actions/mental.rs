//! Actions on beliefs and goals, of the instance itself or of an inactive one.

use conatus_kr_prolog::{Bindings, Context, Error, Renaming, Result, Term, changeable};
use conatus_lang::tree::GoalAction;
use conatus_modules::{Atoms, Dropping, Forest, InstanceId};
use conatus_source::{Limits, Span};

use super::Arguments;
use crate::cycle::Deliberation;
use crate::mind::Mind;
use crate::program::Rule;
use crate::program::code::Literal;
use crate::program::step::Step;

impl Deliberation<'_, '_> {
    /// Applies the first specification whose head unifies and whose precondition holds. It binds nothing in the plan.
    #[inline(never)]
    pub(super) fn belief_update(
        &mut self,
        id: InstanceId,
        updates: &[Rule<Box<[Literal]>>],
        call: &Term,
        bindings: &Bindings,
    ) -> Result<bool> {
        let mut arguments = Arguments::new();
        self.evaluate_arguments(call, bindings, &mut arguments)?;
        let (mut local, mut applied, mut renaming) = (self.trial_bindings(), false, Renaming::default());
        for update in updates {
            if update.accepts(&arguments, &mut local, &mut renaming)
                && self.query_holds(id, &update.guard, &mut local)?
            {
                apply_literals(&mut self.agent.forest, id, &update.body, &mut local, &self.context.limits)?;
                self.drop_achieved_goals(id);
                applied = true;
                break;
            }
        }
        self.return_trial_bindings(local);
        Ok(applied)
    }

    /// `+b` and `-b`.
    #[inline(never)]
    pub(crate) fn change_beliefs(
        &mut self,
        id: InstanceId,
        literals: &[Literal],
        bindings: &mut Bindings,
    ) -> Result<bool> {
        apply_literals(&mut self.agent.forest, id, literals, bindings, &self.context.limits)?;
        self.drop_achieved_goals(id);
        Ok(true)
    }

    /// `m.updateBB(..)`, which fails on an unbound variable.
    #[inline(never)]
    pub(super) fn update_instance(
        &mut self,
        owner: InstanceId,
        instance: &Term,
        literals: &[Literal],
        bindings: &mut Bindings,
    ) -> Result<bool> {
        if !literals.iter().all(|literal| bindings.resolve(&literal.fact).is_ground()) {
            return Ok(false);
        }
        let Some(id) = self.find_inactive(owner, instance, bindings) else { return Ok(false) };
        self.change_inactive_beliefs(id, literals, bindings)
    }

    pub(crate) fn change_inactive_beliefs(
        &mut self,
        id: InstanceId,
        literals: &[Literal],
        bindings: &mut Bindings,
    ) -> Result<bool> {
        let limits = self.context.limits;
        apply_literals(self.inactive(), id, literals, bindings, &limits)?;
        self.after_inactive_update(id);
        Ok(true)
    }

    #[inline(never)]
    pub(crate) fn goal_action(
        &mut self,
        id: InstanceId,
        action: GoalAction,
        atoms: &[Term],
        bindings: &Bindings,
        span: Span,
    ) -> Result<bool> {
        let atoms = conjuncts(atoms, bindings, &self.context.limits)?;
        let allowed = is_allowed(&self.agent.forest, id, action, &atoms, self.context);
        self.commit();
        if !allowed? {
            return Ok(false);
        }
        change_goals(&mut self.agent.forest, id, action, atoms, span);
        self.take_notices();
        Ok(true)
    }

    #[inline(never)]
    pub(super) fn instance_goal_action(
        &mut self,
        owner: InstanceId,
        action: GoalAction,
        atoms: &[Term],
        step: &Step,
        bindings: &Bindings,
    ) -> Result<bool> {
        let Some(id) = self.find_inactive(owner, &step.operands[0], bindings) else { return Ok(false) };
        self.inactive_goal_action(id, action, atoms, bindings, step.span)
    }

    pub(crate) fn inactive_goal_action(
        &mut self,
        id: InstanceId,
        action: GoalAction,
        atoms: &[Term],
        bindings: &Bindings,
        span: Span,
    ) -> Result<bool> {
        let atoms = conjuncts(atoms, bindings, &self.context.limits)?;
        let (inactive, context) = self.inactive_with_context();
        let allowed = is_allowed(inactive, id, action, &atoms, context);
        self.commit();
        if !allowed? {
            return Ok(false);
        }
        change_goals(self.inactive(), id, action, atoms, span);
        self.signal_scope(id);
        Ok(true)
    }
}

/// Left to right. Each literal is built before any takes effect, so that an error leaves the beliefs as they were.
#[inline(always)]
fn apply_literals(
    forest: &mut Forest<Mind>,
    id: InstanceId,
    literals: &[Literal],
    bindings: &mut Bindings,
    limits: &Limits,
) -> Result<()> {
    match literals {
        [only] => build(only, bindings, limits).map(|built| apply(forest, id, only, built, bindings)),
        [old @ Literal { is_built: false, predicate: Some(predicate), .. }, new @ Literal { adds: true, .. }]
            if new.predicate == old.predicate =>
        {
            forest.replace_belief(id, *predicate, &old.fact, bindings.instantiate(&new.fact, limits)?, bindings);
            Ok(())
        }
        [first, second] => {
            let built = (build(first, bindings, limits)?, build(second, bindings, limits)?);
            apply(forest, id, first, built.0, bindings);
            apply(forest, id, second, built.1, bindings);
            Ok(())
        }
        _ => {
            let built = literals.iter().map(|literal| build(literal, bindings, limits));
            let built = built.collect::<Result<smallvec::SmallVec<[_; 6]>>>()?;
            literals.iter().zip(built).for_each(|(literal, built)| apply(forest, id, literal, built, bindings));
            Ok(())
        }
    }
}

#[inline(always)]
fn build(literal: &Literal, bindings: &Bindings, limits: &Limits) -> Result<Option<Term>> {
    if !literal.is_built {
        return Ok(None);
    }
    let fact = bindings.instantiate(&literal.fact, limits)?;
    if literal.predicate.is_none() {
        changeable(&fact)?;
    }
    Ok(Some(fact))
}

#[inline]
fn apply(forest: &mut Forest<Mind>, id: InstanceId, literal: &Literal, built: Option<Term>, bindings: &mut Bindings) {
    let Some(predicate) = literal.predicate.or_else(|| built.as_ref()?.functor()) else { return };
    match built {
        Some(fact) if literal.adds => forest.add_belief(id, predicate, fact),
        built => forest.remove_belief(id, predicate, built.as_ref().unwrap_or(&literal.fact), bindings),
    }
}

fn conjuncts(atoms: &[Term], bindings: &Bindings, limits: &Limits) -> Result<Atoms> {
    let conjunct = |atom| match bindings.instantiate(atom, limits)? {
        number if number.is_number() => Err(Error::wrong_type("callable", number)),
        atom => Ok(atom),
    };
    atoms.iter().map(conjunct).collect()
}

/// A goal cannot be adopted if it has a variable, or if the extended beliefs entail it. Dropping always succeeds.
fn is_allowed(
    forest: &Forest<Mind>,
    id: InstanceId,
    action: GoalAction,
    atoms: &[Term],
    context: &mut Context,
) -> Result<bool> {
    if !matches!(action, GoalAction::AdoptFirst | GoalAction::AdoptLast) {
        return Ok(true);
    }
    context.begin_query();
    Ok(atoms.iter().all(Term::is_ground) && !forest.extended(id).believes(atoms, context)?)
}

fn change_goals(forest: &mut Forest<Mind>, id: InstanceId, action: GoalAction, atoms: Atoms, span: Span) {
    match action {
        GoalAction::AdoptFirst => forest.adopt(id, atoms, span, true),
        GoalAction::AdoptLast => forest.adopt(id, atoms, span, false),
        GoalAction::Drop => forest.drop_goals(id, Dropping::Equal, atoms),
        GoalAction::DropSubgoals => forest.drop_goals(id, Dropping::Subgoals, atoms),
        GoalAction::DropSupergoals => forest.drop_goals(id, Dropping::Supergoals, atoms),
    }
}
