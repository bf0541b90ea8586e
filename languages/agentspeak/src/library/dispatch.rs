//! From a call to the internal action or the function that it names: a standard one, a rule, or the host's.

use conatus_kr_prolog::{Symbol, Term};
use smallvec::SmallVec;

use super::{ANY, Action, Run, action, function};
use crate::common::{from_common, to_common};
use crate::custom::Mind;
use crate::failure::{Failure, Result};
use crate::reasoning::{Next, Query, shifted};
use crate::term::{Literal, Mark, in_namespace};

impl<'a> Query<'a> {
    pub(crate) fn call(&mut self, call: &Term, offset: usize, next: Next<'_, 'a>) -> Result<bool> {
        let Some((name, arguments)) = call.parts() else { return Ok(false) };
        match action(name).filter(|_| !self.mind.runtime.supplies_action(name)) {
            Some(action) => self.run(action, arguments, offset, next),
            None => self.call_host(name, arguments, offset, next),
        }
    }

    #[inline]
    pub(crate) fn run(
        &mut self,
        action: &Action,
        arguments: &[Term],
        offset: usize,
        next: Next<'_, 'a>,
    ) -> Result<bool> {
        if !action.arity.contains(&arguments.len()) {
            return Err(wrong_count(action, arguments.len()));
        }
        if !action.is_pure {
            self.context.note_volatile();
        }
        let arguments = self.prepared(arguments, offset, action.is_lazy)?;
        match action.run {
            Run::Once(run) => Ok(run(self, &arguments)? && next(self)?),
            Run::Many(run) => run(self, &arguments, next),
        }
    }

    #[inline(always)]
    fn prepared(&mut self, arguments: &[Term], offset: usize, is_lazy: bool) -> Result<SmallVec<[Term; 4]>> {
        if is_lazy {
            Ok(arguments.iter().map(|it| shifted(it, offset)).collect())
        } else {
            self.values(arguments, offset)
        }
    }

    fn call_host(&mut self, name: Symbol, arguments: &[Term], offset: usize, next: Next<'_, 'a>) -> Result<bool> {
        let Some(action) = self.mind.runtime.host.actions.get(&name) else {
            return Err(Failure::new("action_failed", format!("there is no internal action `{name}`")));
        };
        self.context.note_volatile();
        let arguments = self.values(arguments, offset)?;
        let common: Vec<Term> = arguments.iter().map(to_common).collect();
        let known = self.bindings.count();
        let answers = action.execute(&mut Mind::new(self), &common).map_err(Failure::internal_action)?;
        for answer in answers {
            if answer.len() != arguments.len() {
                return Err(Failure::internal_action(format!("`{name}` has given an answer of the wrong length")));
            }
            let answer: Vec<Term> = answer.iter().map(|term| self.take_in(term, known)).collect();
            let changed =
                arguments.iter().zip(&answer).filter(|(argument, _)| !argument.is_ground() || argument.is_plain());
            if self.offer(&changed.collect::<Vec<_>>(), next)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A term from the host, whose variables mean something only if they are among the first `known`.
    fn take_in(&mut self, term: &Term, known: usize) -> Term {
        from_common(term)
            .map_variables(&mut |slot| Term::Variable(if slot < known { slot } else { self.bindings.fresh() }))
    }

    /// The value of a function, or else the call with its arguments evaluated.
    pub(crate) fn value_of_call(&mut self, call: &Term, offset: usize) -> Result<Term> {
        let Some((name, arguments)) = call.parts() else { return Ok(Mark::Call.on([shifted(call, offset)])) };
        let standard = function(name, arguments.len());
        if standard.is_none() && action(name).is_some_and(|action| action.is_lazy) {
            return Ok(Mark::Call.on([crate::reasoning::substitute(self.bindings, &shifted(call, offset))]));
        }
        let is_lazy = standard.is_some_and(|function| function.is_lazy);
        let arguments = self.prepared(arguments, offset, is_lazy)?;
        if is_lazy || arguments.iter().all(Term::is_ground) {
            let mut functions = self.mind.functions.iter();
            if let Some(own) = functions.find(|own| own.name == name && own.arity == arguments.len()) {
                return self.descend(|query| query.value_of_rule(&own.rule, arguments));
            }
            if let Some(function) = self.mind.runtime.host.functions.get(&name) {
                self.context.note_volatile();
                let arguments: Vec<Term> = arguments.iter().map(to_common).collect();
                let value = function.evaluate(&mut Mind::new(self), &arguments).map_err(Failure::internal_action)?;
                return Ok(self.take_in(&value, 0));
            }
            if let Some(function) = standard {
                if !function.is_pure {
                    self.context.note_volatile();
                }
                return self.descend(|query| (function.run)(query, &arguments));
            }
        }
        Ok(Mark::Call.on([Term::structure(name, arguments)]))
    }

    fn value_of_rule(&mut self, rule: &Term, mut arguments: SmallVec<[Term; 4]>) -> Result<Term> {
        let (mark, result, rule) = (self.bindings.mark(), Term::Variable(self.bindings.fresh()), Literal::split(rule));
        arguments.push(result.clone());
        let name = rule.predicate.functor().map_or(Symbol::FALSE, |functor| functor.name);
        let goal = in_namespace(rule.namespace.clone(), &Term::structure(name, arguments));
        let value = if self.holds(&goal)? { Some(self.value(&result)?) } else { None };
        self.bindings.undo(mark);
        let failure = || Failure::internal_action(format!("the rule `{name}` gives the function no value"));
        value.filter(Term::is_ground).ok_or_else(failure)
    }
}

#[cold]
fn wrong_count(action: &Action, given: usize) -> Failure {
    let wanted = match (*action.arity.start(), *action.arity.end()) {
        (least, most) if least == most => least.to_string(),
        (least, ANY) => format!("at least {least}"),
        (least, most) => format!("{least} to {most}"),
    };
    let noun = if wanted == "1" || wanted == "at least 1" { "argument" } else { "arguments" };
    Failure::wrong_arguments(format!("`{}` takes {wanted} {noun}, not {given}", action.name))
}
