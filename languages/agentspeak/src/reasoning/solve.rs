//! The depth-first search for the solutions of a formula.
//!
//! The rest of the search is a continuation on the native stack, which grows as needed up to the `query-memory` limit.

use conatus_kr_prolog::{Key, Symbol, Table, Term, deep};
use conatus_source::Limit;

use super::unify::{unify_all, unify_head};
use super::{Next, Query, each_match, match_annotations, shifted, unify, whole_number};
use crate::beliefs::{Belief, Predicate, key_of};
use crate::failure::{Failure, Result};
use crate::term::{FALSE, Literal, Mark, annotate, compare, equal, in_namespace, items, named, string_text};

/// About what one call holds of the stack, for as long as it may be asked for another solution.
const BYTES_PER_CALL: u64 = 1024;

impl<'a> Query<'a> {
    /// Goes on from each solution of a formula whose variables count from `offset`. Says whether that ended the
    /// search. If not, nothing stays bound.
    pub(crate) fn solve(&mut self, formula: &Term, offset: usize, next: Next<'_, 'a>) -> Result<bool> {
        let (mark, mut formula) = (self.bindings.mark(), formula);
        let ended = loop {
            break match Mark::of(formula) {
                Some((Mark::And, [left, right])) => match Mark::of(left) {
                    Some((operator, [one, other])) if operator.is_comparison() => {
                        formula = right;
                        if self.comparison(operator, one, other, offset)? {
                            continue;
                        }
                        false
                    }
                    _ => {
                        self.nested(left, offset, &mut |query| query.descend(|query| query.solve(right, offset, next)))?
                    }
                },
                Some((Mark::Or, [left, right])) => {
                    formula = right;
                    if !self.nested(left, offset, next)? {
                        continue;
                    }
                    true
                }
                Some((Mark::Not, [inner])) => {
                    let before = self.bindings.mark();
                    let holds = self.nested(inner, offset, &mut |_| Ok(true))?;
                    self.bindings.undo(before);
                    !holds && next(self)?
                }
                Some((operator, [one, other])) if operator.is_comparison() => {
                    self.comparison(operator, one, other, offset)? && next(self)?
                }
                Some((Mark::Call, [call])) => self.descend(|query| query.call(call, offset, next))?,
                _ => self.descend(|query| query.literal(formula, offset, next))?,
            };
        };
        if !ended {
            self.bindings.undo(mark);
        }
        Ok(ended)
    }

    /// Solves a part of a formula. A literal checks the stack itself.
    #[inline(always)]
    fn nested(&mut self, formula: &Term, offset: usize, next: Next<'_, 'a>) -> Result<bool> {
        match Mark::of(formula) {
            None => self.descend(|query| query.literal(formula, offset, next)),
            Some(_) => deep(|| self.solve(formula, offset, next)),
        }
    }

    #[inline(always)]
    pub(crate) fn descend<T>(&mut self, level: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.count_inference()?;
        self.depth += 1;
        let outcome = if self.depth * BYTES_PER_CALL > self.context.limits.query_memory {
            Err(Failure::limit(Limit::QueryMemory))
        } else if self.depth.is_multiple_of(4) {
            deep(|| level(self))
        } else {
            level(self)
        };
        self.depth -= 1;
        outcome
    }

    #[inline(always)]
    pub(crate) fn comparison(&mut self, operator: Mark, left: &Term, right: &Term, offset: usize) -> Result<bool> {
        if let Some(left) = whole_number(self.bindings, left, offset)
            && let Some(right) = whole_number(self.bindings, right, offset)
        {
            return Ok(compare_whole_numbers(operator, left, right));
        }
        self.compare_values(operator, left, right, offset)
    }

    fn compare_values(&mut self, operator: Mark, left: &Term, right: &Term, offset: usize) -> Result<bool> {
        let (left, right) = (self.value_at(left, offset)?, self.value_at(right, offset)?);
        Ok(match operator {
            Mark::Less => compare(&left, &right).is_lt(),
            Mark::LessOrEqual => compare(&left, &right).is_le(),
            Mark::Greater => compare(&left, &right).is_gt(),
            Mark::GreaterOrEqual => compare(&left, &right).is_ge(),
            Mark::Equal => equal(&left, &right),
            Mark::Different => !equal(&left, &right),
            Mark::Unify => self.unify(&left, &right),
            _ => self.univ(&left, &right)?,
        })
    }

    /// `Literal =.. [Namespace, Functor, Arguments, Annotations]`, where the namespace may be left out.
    /// A plan gives its label, trigger, context and body.
    fn univ(&mut self, literal: &Term, list: &Term) -> Result<bool> {
        if let Some(plan) = crate::term::PlanParts::of(literal) {
            return Ok(self.unify(&Term::list([plan.label, plan.trigger, plan.context, plan.body]), list));
        }
        let given: Vec<&Term> = items(list).collect();
        let known = Literal::of(literal).or_else(|| match Mark::of(literal)? {
            (Mark::Call, [call]) => Literal::of(call),
            _ => None,
        });
        if let Some((parts, (name, arguments))) = known.and_then(|it| Some((it, it.predicate.parts()?))) {
            let arguments = Term::list(arguments.iter().cloned());
            let all = [parts.namespace.clone(), named(&name.text(), Vec::new()), arguments, parts.annotations.clone()];
            return Ok(self.unify(&Term::list(all.into_iter().skip(usize::from(given.len() == 3))), list));
        }
        let default = Term::Atom(Symbol::DEFAULT);
        let (namespace, name, arguments, annotations) = match given[..] {
            [name, arguments, annotations] => (&default, name, arguments, annotations),
            [namespace, name, arguments, annotations] => (namespace, name, arguments, annotations),
            _ => return Ok(false),
        };
        let name =
            Mark::of(name).and_then(|(mark, parts)| parts.first().filter(|_| mark == Mark::Call)).unwrap_or(name);
        let name = string_text(name).or_else(|| Some(Literal::of(name)?.predicate.functor()?.name.to_string()));
        let (Some(name), Some(arguments)) = (name, arguments.as_list()) else {
            return Err(Failure::wrong_arguments(
                "`=..` needs a literal on its left, or a name and two lists on its right",
            ));
        };
        let built = named(&name, arguments.into_iter().cloned().collect());
        let built = match Mark::of(&built) {
            Some(_) => built,
            None => annotate(in_namespace(namespace.clone(), &built), annotations),
        };
        Ok(self.unify(literal, &built))
    }

    #[inline(always)]
    fn literal(&mut self, literal: &Term, offset: usize, next: Next<'_, 'a>) -> Result<bool> {
        let (name, arguments) = match literal {
            Term::Atom(Symbol::TRUE) => return next(self),
            Term::Atom(Symbol::FALSE) => return Ok(false),
            Term::Atom(name) => (*name, &[][..]),
            Term::Compound(compound) if compound.name().as_mark().is_none() => (compound.name(), compound.arguments()),
            _ => return self.other_literal(literal, offset, next),
        };
        let functor = conatus_kr_prolog::Functor::new(name, arguments.len());
        let predicate = Predicate { functor, namespace: Symbol::DEFAULT };
        match arguments {
            [] => self.look_up(predicate, &[], &Term::NIL, next),
            [only] => {
                let values = [self.value_at(only, offset)?];
                self.look_up(predicate, &values, &Term::NIL, next)
            }
            [first, second] => {
                let values = [self.value_at(first, offset)?, self.value_at(second, offset)?];
                self.look_up(predicate, &values, &Term::NIL, next)
            }
            [first, second, third] => {
                let values =
                    [self.value_at(first, offset)?, self.value_at(second, offset)?, self.value_at(third, offset)?];
                self.look_up(predicate, &values, &Term::NIL, next)
            }
            _ => {
                let values = self.values(arguments, offset)?;
                self.look_up(predicate, &values, &Term::NIL, next)
            }
        }
    }

    /// A literal with annotations or a namespace, or a variable, which may stand for any formula.
    #[inline(never)]
    fn other_literal(&mut self, written: &Term, offset: usize, next: Next<'_, 'a>) -> Result<bool> {
        if let Term::Variable(slot) = written
            && let bound @ Term::Compound(_) = self.bindings.value(slot + offset)
        {
            return self.solve(&bound.clone(), 0, next);
        }
        let value = self.value_at(written, offset)?;
        let literal = Literal::split(&value);
        match (Predicate::of(literal.bare), Mark::of(literal.predicate)) {
            _ if *literal.predicate == Term::TRUE => next(self),
            _ if *literal.predicate == FALSE => Ok(false),
            (Some(predicate), _) => self.look_up(predicate, literal.predicate.arguments(), literal.annotations, next),
            (_, Some((Mark::And | Mark::Or | Mark::Not | Mark::Call, _))) => self.solve(literal.predicate, 0, next),
            (_, Some((mark, _))) if mark.is_comparison() => self.solve(literal.predicate, 0, next),
            _ => self.search_all_predicates(&value, next),
        }
    }

    /// A literal whose name or namespace is unknown.
    fn search_all_predicates(&mut self, value: &Term, next: Next<'_, 'a>) -> Result<bool> {
        self.context.note_unwatched();
        let literal = Literal::split(value);
        let functor = Literal::of(value).and_then(|it| it.predicate.functor());
        for (predicate, table) in self.mind.beliefs.tables() {
            let (mark, namespace) = (self.bindings.mark(), Term::Atom(predicate.namespace));
            let is_hidden =
                matches!(literal.namespace, Term::Variable(_)) && predicate.namespace.text().starts_with('#');
            if is_hidden
                || functor.is_some_and(|it| it != predicate.functor)
                || !self.unify(literal.namespace, &namespace)
            {
                continue;
            }
            let ended = match functor {
                Some(_) => self.look_up(predicate, literal.predicate.arguments(), literal.annotations, next)?,
                None => self.any_belief_of(table, value, next)?,
            };
            if ended {
                return Ok(true);
            }
            self.bindings.undo(mark);
        }
        Ok(false)
    }

    fn any_belief_of(&mut self, table: &'a Table<Belief>, value: &Term, next: Next<'_, 'a>) -> Result<bool> {
        let literal = Literal::split(value);
        for belief in table.entries() {
            self.count_inference()?;
            let mark = self.bindings.mark();
            let offset = self.bindings.extend(belief.open.as_ref().map_or(0, |open| open.names.len()));
            let head = if *literal.annotations == Term::NIL {
                belief.annotations.on(&belief.head)
            } else {
                belief.head.clone()
            };
            if unify(self.bindings, literal.predicate, &shifted(&head, offset))
                && self.rest_of_belief(belief, literal.annotations, offset, next)?
            {
                return Ok(true);
            }
            self.bindings.undo(mark);
        }
        Ok(false)
    }

    fn look_up(
        &mut self,
        predicate: Predicate,
        arguments: &[Term],
        annotations: &Term,
        next: Next<'_, 'a>,
    ) -> Result<bool> {
        if self.context.is_recording() {
            self.context.note_read(predicate.source(), predicate.functor, key_of(arguments, u32::MAX));
        }
        let Some(table) = self.mind.beliefs.table(predicate) else { return Ok(false) };
        let key = if table.is_large() && !self.context.exhaustive { key_of(arguments, u32::MAX) } else { Key::ANY };
        let (mut cursor, mark) = (table.candidates(key), self.bindings.mark());
        while let Some(row) = table.advance(&mut cursor) {
            let belief = table.entry(row);
            let heads = belief.head.arguments();
            let ended = match &belief.open {
                None if matches!(annotations, Term::Atom(_)) => {
                    unify_all(self.bindings, arguments, heads) && self.after_fact(next)?
                }
                None => {
                    unify_all(self.bindings, arguments, heads) && self.rest_of_belief(belief, annotations, 0, next)?
                }
                Some(open) => {
                    let offset = self.bindings.extend(open.names.len());
                    arguments.iter().zip(heads).all(|(one, head)| unify_head(self.bindings, one, head, offset))
                        && match (&open.body, annotations) {
                            (Some(body), Term::Atom(_)) => self.solve(body, offset, next)?,
                            _ => self.rest_of_belief(belief, annotations, offset, next)?,
                        }
                }
            };
            if ended {
                return Ok(true);
            }
            self.bindings.undo(mark);
        }
        Ok(false)
    }

    /// Each answer counts, since a product of facts and comparisons can be endless without another call.
    #[inline(always)]
    fn after_fact(&mut self, next: Next<'_, 'a>) -> Result<bool> {
        self.count_inference()?;
        next(self)
    }

    /// The annotations and the body of a belief whose head has matched.
    fn rest_of_belief(&mut self, belief: &Belief, wanted: &Term, offset: usize, next: Next<'_, 'a>) -> Result<bool> {
        let mut body = |query: &mut Self| match belief.body() {
            Some(body) => query.solve(body, offset, next),
            None => query.after_fact(next),
        };
        if matches!(wanted, Term::Atom(_)) || belief.annotations.only_source().is_some() {
            return Ok(match_annotations(self.bindings, wanted, &belief.annotations) && body(self)?);
        }
        let held = belief.annotations.map_variables(&mut |slot| Term::Variable(slot + offset)).to_vec();
        each_match(self, |query| query.bindings, wanted, &held, &mut Vec::new(), &mut Self::count_inference, &mut body)
    }
}

#[inline(always)]
pub(crate) fn compare_whole_numbers(operator: Mark, left: i64, right: i64) -> bool {
    match operator {
        Mark::Less => left < right,
        Mark::LessOrEqual => left <= right,
        Mark::Greater => left > right,
        Mark::GreaterOrEqual => left >= right,
        Mark::Different => left != right,
        Mark::Univ => false,
        _ => left == right,
    }
}
