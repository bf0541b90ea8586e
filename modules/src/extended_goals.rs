//! The extended goal base (Definitions 15, 20 and 22), and queries on it.

use std::borrow::Cow;
use std::cmp::Ordering;

use conatus_kr_prolog::query::{Accept, operands};
use conatus_kr_prolog::{Bindings, Context, Functor, Key, Query, Result, Source, Symbol, Term, is_term_test};

use crate::goal_base::contains_all;
use crate::{Atoms, Extended, Goal, GoalId, InstanceId, Topic};

/// A goal in a forest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GoalRef {
    pub holder: InstanceId,
    pub goal: GoalId,
}

/// A query that is put to one goal at a time, whose conjuncts are then the only facts.
#[derive(Debug)]
pub struct GoalQuery {
    query: Query,
    /// For `!G`: the literals, which must make up the whole goal.
    whole: Option<Box<[Term]>>,
    /// A literal that every solution needs.
    required: Option<Term>,
    /// Whether that literal is all there is to the query.
    is_lone: bool,
    /// The predicates, one of which a goal must have. `None` if built-in predicates alone might satisfy the query.
    predicates: Option<Box<[Functor]>>,
}

impl GoalQuery {
    pub fn compile(formula: &Term, whole: bool) -> GoalQuery {
        let query = Query::compile(formula);
        let required = query.required_literal().cloned();
        let predicates = literals(required.as_ref().unwrap_or(formula)).into_iter();
        let predicates =
            predicates.map(|literal| literal.functor().filter(|&predicate| !is_term_test(predicate))).collect();
        let whole = whole.then(|| operands(formula, Symbol::COMMA).into_iter().cloned().collect());
        GoalQuery { is_lone: whole.is_none() && query.lone_literal().is_some(), query, whole, required, predicates }
    }

    /// Whether a query of one literal matches a goal of one atom, which needs no search. The caller undoes a failure.
    #[inline(always)]
    pub fn matches_at_once(&self, atoms: &[Term], bindings: &mut Bindings) -> Option<bool> {
        let (Some(literal), [atom], true) = (&self.required, atoms, self.is_lone) else { return None };
        Some(bindings.match_ground(literal, atom))
    }

    /// Whether a goal with these atoms might satisfy the query.
    pub fn concerns(&self, atoms: &[Term]) -> bool {
        let has = |predicate: &Functor| atoms.iter().any(|atom| atom.functor() == Some(*predicate));
        self.predicates.as_ref().is_none_or(|predicates| predicates.iter().any(has))
    }

    /// Whether an atom of this predicate can play a part in a solution.
    pub fn may_use(&self, predicate: Functor) -> bool {
        self.predicates.as_ref().is_none_or(|predicates| predicates.contains(&predicate))
    }
}

/// The literals of a formula made with `and` and `or`.
pub fn literals(formula: &Term) -> Vec<&Term> {
    let (mut found, mut pending) = (Vec::new(), vec![formula]);
    while let Some(term) = pending.pop() {
        match term.parts() {
            Some((Symbol::COMMA | Symbol::SEMICOLON, [left, right])) => pending.extend([right, left]),
            _ => found.push(term),
        }
    }
    found
}

impl<'a, Mind> Extended<'a, Mind> {
    /// Definition 22, extended goal base: offers the solutions in own goals, then in those of the other instances.
    #[inline]
    pub fn search_goals(
        &self,
        query: &GoalQuery,
        bindings: &mut Bindings,
        context: &mut Context,
        accept: Accept<'_>,
    ) -> Result<bool> {
        if query.query.is_true() && query.whole.is_none() {
            return accept(bindings, context);
        }
        self.visit_candidates(query, bindings, context, |holder, goal, bindings, context| {
            self.search_held(holder, goal, query, bindings, context, accept)
        })
    }

    /// Visits the goals of the scope whose part in this instance's view satisfies a query. Beliefs are not consulted.
    pub fn each_goal_entailing(
        &self,
        query: &GoalQuery,
        bindings: &mut Bindings,
        context: &mut Context,
        mut visit: impl FnMut(&Goal),
    ) {
        context.begin_query();
        // A query that an error strikes is satisfied by no further goal.
        let _ = self.visit_candidates(query, bindings, context, |holder, goal, bindings, context| {
            let atoms = if holder == self.id { goal.atoms.clone() } else { self.imported_subgoal(holder, goal) };
            search_conjunction(query, &atoms, bindings, context, &mut |_, _| {
                visit(goal);
                Ok(false)
            })
        });
    }

    /// Visits the goals that might satisfy a query, in the order of the extended goal base, until `visit` is satisfied.
    #[inline]
    fn visit_candidates(
        &self,
        query: &GoalQuery,
        bindings: &mut Bindings,
        context: &mut Context,
        mut visit: impl FnMut(InstanceId, &Goal, &mut Bindings, &mut Context) -> Result<bool>,
    ) -> Result<bool> {
        let required = query.required.as_ref().filter(|_| !context.exhaustive);
        let wanted = required.and_then(|literal| Some((literal.functor()?, bindings.key(literal.arguments()))));
        let mut search_holder = |holder: InstanceId, context: &mut Context| {
            note_reads(self.forest.topic(holder, Topic::Goals), query, wanted, context);
            let Some(goals) = &self.forest[holder].goals else { return Ok(false) };
            goals.search(wanted, |_, goal| visit(holder, goal, bindings, context))
        };
        if search_holder(self.id, context)? {
            return Ok(true);
        }
        if self.instance.interface.is_empty() {
            return Ok(false);
        }
        note_reads(self.forest.topic(self.instance.scope_root, Topic::Desirers), query, None, context);
        for &source in self.desirers(wanted.map(|(predicate, _)| predicate)).iter() {
            let holder = self.forest.id_of(source);
            if holder != self.id && search_holder(holder, context)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Offers the solutions in one goal of the scope, as this instance sees it.
    #[inline]
    pub fn search_held(
        &self,
        holder: InstanceId,
        goal: &Goal,
        query: &GoalQuery,
        bindings: &mut Bindings,
        context: &mut Context,
        accept: Accept<'_>,
    ) -> Result<bool> {
        if holder == self.id {
            return search_conjunction(query, &goal.atoms, bindings, context, accept);
        }
        let imported = self.imported_subgoal(holder, goal);
        // An imported conjunction is hidden while the importer believes it. That is asked only of one that matters.
        let mut hidden = None;
        let mut unless_hidden = |bindings: &mut Bindings, context: &mut Context| {
            let is_hidden = hidden.map_or_else(|| self.believes(&imported, context), Ok)?;
            hidden = Some(is_hidden);
            Ok(!is_hidden && accept(bindings, context)?)
        };
        Ok(!imported.is_empty() && search_conjunction(query, &imported, bindings, context, &mut unless_hidden)?)
    }

    /// The goals that may be in the extended goal base, in its order.
    pub fn goals_in_reach(&self) -> Vec<(GoalRef, &'a Goal)> {
        let others = self.desirers(None).into_owned().into_iter().map(|source| self.forest.id_of(source));
        let holders = std::iter::once(self.id).chain(others.filter(|&holder| holder != self.id));
        let forest = self.forest;
        holders
            .flat_map(|holder| forest[holder].goals().map(move |(goal, held)| (GoalRef { holder, goal }, held)))
            .collect()
    }

    /// The order of the extended goal base. Both holders must be in the forest.
    #[inline]
    pub fn goal_order(&self, left: GoalRef, right: GoalRef) -> Ordering {
        if left.holder == right.holder {
            return left.goal.cmp(&right.goal);
        }
        (left.holder != self.id)
            .cmp(&(right.holder != self.id))
            .then_with(|| self.forest.order(left.holder, right.holder))
    }

    /// Definition 15, interfaced goal base, for one goal: the conjunction of its atoms that pass both interfaces.
    pub fn imported_subgoal(&self, holder: InstanceId, goal: &Goal) -> Atoms {
        let exporter = &self.forest[holder].interface;
        self.instance.interface.interfaced_subset(goal.atoms.iter().filter(|atom| exporter.interfaces(atom)))
    }

    /// Definition 20, global goals: who contributes to them, breadth first, for one predicate or for any.
    fn desirers(&self, predicate: Option<Functor>) -> Cow<'a, [Source]> {
        let of = |predicate| self.forest.sharers(self.id, predicate).map_or(&[][..], |sharers| &sharers.desirers);
        if let Some(predicate) = predicate {
            return Cow::Borrowed(if self.instance.interface.mentions(predicate) { of(predicate) } else { &[] });
        }
        let mut all: Vec<Source> = self.instance.interface.predicates().flat_map(of).copied().collect();
        all.sort_by(|&one, &other| self.forest.order(self.forest.id_of(one), self.forest.id_of(other)));
        all.dedup();
        Cow::Owned(all)
    }
}

#[inline]
fn search_conjunction(
    query: &GoalQuery,
    atoms: &[Term],
    bindings: &mut Bindings,
    context: &mut Context,
    accept: Accept<'_>,
) -> Result<bool> {
    let mark = bindings.mark();
    if let Some(matches) = query.matches_at_once(atoms, bindings).filter(|_| !context.exhaustive) {
        let outcome = if matches { accept(bindings, context) } else { Ok(false) };
        if !matches!(outcome, Ok(true)) {
            bindings.undo(mark);
        }
        return outcome;
    }
    bindings.undo(mark);
    let Some(literals) = &query.whole else { return query.query.search_among(atoms, bindings, context, accept) };
    query.query.search_among(atoms, bindings, context, &mut |bindings, context| {
        let asked: Result<Atoms> =
            literals.iter().map(|literal| bindings.instantiate(literal, &context.limits)).collect();
        let asked = asked?;
        Ok(contains_all(&asked, atoms) && contains_all(atoms, &asked) && accept(bindings, context)?)
    })
}

#[inline]
fn note_reads(source: Source, query: &GoalQuery, wanted: Option<(Functor, Key)>, context: &mut Context) {
    match (wanted, &query.predicates) {
        (Some((predicate, key)), _) => context.note_read(source, predicate, key),
        (None, Some(predicates)) => {
            predicates.iter().for_each(|&predicate| context.note_read(source, predicate, Key::ANY))
        }
        (None, None) => context.note_unwatched(),
    }
}
