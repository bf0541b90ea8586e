//! The search for the solutions of a query.

use super::{Accept, Goal, Literal, Query};
use crate::native::relate;
use crate::store::Table;
use crate::{
    Bindings, Context, Exporters, Functor, Key, Knowledge, Native, Result, SmallMap, Symbol, Term, deep, scryer, solver,
};

pub(super) struct Search<'a, 'k, K> {
    knowledge: &'a K,
    /// Facts that stand in for the knowledge.
    among: Option<&'a [Term]>,
    computed: &'a [Result<Term>],
    large: bool,
    accept: Option<Accept<'k>>,
}

/// What remains to be solved after the goal at hand.
enum Rest<'a> {
    Goals(&'a [Goal], &'a Rest<'a>),
    /// Nothing, in a negation.
    Proved,
    /// Nothing, in the whole query.
    Answer,
}

impl<'a, 'k, K: Knowledge> Search<'a, 'k, K> {
    #[inline]
    pub(super) fn run(
        query: &Query,
        knowledge: &K,
        among: Option<&[Term]>,
        bindings: &mut Bindings,
        context: &mut Context,
        accept: Option<Accept<'k>>,
    ) -> Result<bool> {
        let computed: Vec<_>;
        let mut search = Search { knowledge, among, computed: &[], large: query.large, accept };
        if !query.computed.is_empty() {
            computed = query.computed.iter().map(|literal| bindings.instantiate(literal, &context.limits)).collect();
            search.computed = &computed;
        }
        let mark = bindings.mark();
        let outcome = search.goals(&query.goals, &Rest::Answer, bindings, context);
        if !matches!(outcome, Ok(true)) {
            bindings.undo(mark);
        }
        outcome
    }

    #[inline]
    pub(super) fn follows(
        literal: &Literal,
        knowledge: &K,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<bool> {
        let mut search = Search { knowledge, among: None, computed: &[], large: false, accept: None };
        let mark = bindings.mark();
        let outcome = search.literal(literal, &Rest::Proved, bindings, context);
        bindings.undo(mark);
        outcome
    }

    /// After a failure, whoever has another choice undoes the bindings.
    fn goals(
        &mut self,
        mut goals: &[Goal],
        rest: &Rest<'_>,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<bool> {
        while let [goal, later @ ..] = goals {
            let after = Rest::Goals(later, rest);
            let holds = match goal {
                Goal::Facts(_, _, literal) | Goal::Literal(literal) => {
                    return self.literal(literal, &after, bindings, context);
                }
                Goal::Compare(literal, comparison, [left, right]) => {
                    let number = |slot| bindings.number(slot);
                    match (left.value(&number), right.value(&number)) {
                        (Some(left), Some(right)) if !context.exhaustive => comparison.holds(left, right),
                        _ => return self.ask_solver(&literal.term, &after, bindings, context),
                    }
                }
                Goal::Is(literal, expression) => match expression.value(&|slot| bindings.number(slot)) {
                    Some(value) if !context.exhaustive => {
                        bindings.match_ground(&literal.term.arguments()[0], &value.into())
                    }
                    _ => return self.ask_solver(&literal.term, &after, bindings, context),
                },
                Goal::Unify(literal) => {
                    let term = self.term(literal)?;
                    let (left, right) = (&term.arguments()[0], &term.arguments()[1]);
                    match (bindings.walk(left), bindings.walk(right)) {
                        (_, ground) if ground.is_ground() => bindings.match_ground(left, &ground.clone()),
                        (ground, _) if ground.is_ground() => bindings.match_ground(right, &ground.clone()),
                        _ => return self.ask_solver(term, &after, bindings, context),
                    }
                }
                Goal::Not(inner) => {
                    let mark = bindings.mark();
                    let proved = self.resume(&Rest::Goals(inner, &Rest::Proved), bindings, context)?;
                    bindings.undo(mark);
                    !proved
                }
                Goal::Or(branches) => {
                    for branch in branches {
                        context.count_inference()?;
                        let mark = bindings.mark();
                        if self.resume(&Rest::Goals(branch, &after), bindings, context)? {
                            return Ok(true);
                        }
                        bindings.undo(mark);
                    }
                    false
                }
            };
            if !holds {
                return Ok(false);
            }
            goals = later;
        }
        self.resume(rest, bindings, context)
    }

    #[inline]
    fn resume(&mut self, mut rest: &Rest<'_>, bindings: &mut Bindings, context: &mut Context) -> Result<bool> {
        while let Rest::Goals([], outer) = rest {
            rest = outer;
        }
        match (rest, &mut self.accept) {
            (Rest::Goals(goals, rest), _) if self.large => deep(|| self.goals(goals, rest, bindings, context)),
            (Rest::Goals(goals, rest), _) => self.goals(goals, rest, bindings, context),
            (Rest::Answer, Some(accept)) => accept(bindings, context),
            _ => Ok(true),
        }
    }

    #[inline]
    fn term<'t>(&self, literal: &'t Literal) -> Result<&'t Term>
    where
        'a: 't,
    {
        match literal.computed {
            None => Ok(&literal.term),
            Some(position) => self.computed[position].as_ref().map_err(Clone::clone),
        }
    }

    #[inline]
    fn literal(
        &mut self,
        literal: &Literal,
        rest: &Rest<'_>,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<bool> {
        let term = self.term(literal)?;
        let Some(predicate) = literal.predicate else { return self.ask_solver(term, rest, bindings, context) };
        if let Some(facts) = self.among {
            let mut facts = facts.iter().filter(|fact| fact.functor() == Some(predicate));
            if literal.tests_terms && facts.clone().next().is_none() {
                return self.ask_solver(term, rest, bindings, context);
            }
            return facts
                .try_fold(false, |found, fact| Ok(found || self.try_fact(term, fact, rest, bindings, context)?));
        }
        let (knowledge, asker) = (self.knowledge, self.knowledge.asker());
        let (own, exporters) = (knowledge.base(asker).table(predicate), knowledge.exporters(predicate));
        if own.is_none()
            && let Some(native) = knowledge.own().native(predicate)
        {
            return match native {
                Native::Relation(relation) if context.journal.is_empty() && !context.exhaustive => {
                    context.count_inference()?;
                    Ok(relate(relation, term.arguments(), bindings) && self.resume(rest, bindings, context)?)
                }
                _ => self.ask_solver(term, rest, bindings, context),
            };
        }
        let is_plain = |source| knowledge.base(source).table(predicate).is_none_or(Table::is_plain);
        let direct = own.map_or(!literal.provided, Table::is_plain)
            && exporters.is_none_or(|exporters| exporters.sources.iter().copied().all(is_plain))
            && context.journal.is_empty()
            && !context.exhaustive;
        if !direct {
            let base = knowledge.own();
            if (literal.mentions_dif || base.foreign().constrains) && scryer::constrains(term, base) {
                return self.ask_scryer(term, rest, bindings, context);
            }
            return self.ask_solver(term, rest, bindings, context);
        }
        let wants_key = context.notes_keys() || exporters.is_some() || own.is_some_and(Table::is_large);
        let key = if wants_key { bindings.key(term.arguments()) } else { Key::ANY };
        context.note_read(asker, predicate, key);
        if let Some(table) = own {
            let mut cursor = table.candidates(key);
            while let Some(row) = table.advance(&mut cursor) {
                if self.try_fact(term, table.entry(row).head(), rest, bindings, context)? {
                    return Ok(true);
                }
            }
        }
        match exporters {
            Some(exporters) => self.imported(term, (predicate, key), exporters, rest, bindings, context),
            None => Ok(false),
        }
    }

    /// The answers of exporters that hold only facts.
    fn imported(
        &mut self,
        term: &Term,
        (predicate, key): (Functor, Key),
        exporters: Exporters<'a>,
        rest: &Rest<'_>,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<bool> {
        let (knowledge, asker) = (self.knowledge, self.knowledge.asker());
        let own = knowledge.base(asker).table(predicate).filter(|table| !table.is_empty());
        let mut sources = exporters.sources.iter().copied().filter(|&source| source != asker).peekable();
        let mut answered = SmallMap::<&Term, ()>::default();
        context.note_read(exporters.list, predicate, Key::ANY);
        while let Some(source) = sources.next() {
            context.note_read(source, predicate, key);
            let Some(table) = knowledge.base(source).table(predicate) else { continue };
            let mut cursor = table.candidates(key);
            while let Some(row) = table.advance(&mut cursor) {
                let (fact, mark) = (table.entry(row).head(), bindings.mark());
                let is_answer = bindings.match_arguments(term.arguments(), fact.arguments())
                    && knowledge.admits(source, fact)
                    && !answered.contains(&fact)
                    && !own.is_some_and(|table| table.holds(fact, true));
                if is_answer {
                    context.count_inference()?;
                    if self.resume(rest, bindings, context)? {
                        return Ok(true);
                    }
                    if sources.peek().is_some() {
                        answered.insert_new(fact, ());
                    }
                }
                bindings.undo(mark);
            }
        }
        Ok(false)
    }

    #[inline(always)]
    fn try_fact(
        &mut self,
        term: &Term,
        fact: &Term,
        rest: &Rest<'_>,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<bool> {
        let mark = bindings.mark();
        if bindings.match_arguments(term.arguments(), fact.arguments()) {
            context.count_inference()?;
            if self.resume(rest, bindings, context)? {
                return Ok(true);
            }
        }
        bindings.undo(mark);
        Ok(false)
    }

    /// Hands over a goal that may leave constraints, together with all that remains of the query or the negation.
    #[cold]
    fn ask_scryer(
        &mut self,
        term: &Term,
        mut rest: &Rest<'_>,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<bool> {
        let mut conjuncts = vec![term.clone()];
        while let Rest::Goals(goals, outer) = rest {
            if !goals.is_empty() {
                conjuncts.push(self.formula(goals)?);
            }
            rest = outer;
        }
        let (goal, knowledge) = (Term::join(Symbol::COMMA, conjuncts), self.knowledge);
        solver::solve_in(solver::Engine::Scryer, &goal, bindings, knowledge, context, &mut |bindings, context| {
            self.resume(rest, bindings, context)
        })
    }

    /// The goals as a Prolog term. It starts with `true`, so that no branch is taken for an if-then-else.
    fn formula(&self, goals: &[Goal]) -> Result<Term> {
        let conjunct = |goal: &Goal| match goal {
            Goal::Facts(_, _, literal) | Goal::Literal(literal) | Goal::Unify(literal) => self.term(literal).cloned(),
            Goal::Compare(literal, ..) | Goal::Is(literal, _) => Ok(literal.term.clone()),
            Goal::Not(inner) => Ok(Term::structure(Symbol::NOT, [self.formula(inner)?])),
            Goal::Or(branches) => {
                let branches: Result<Vec<_>> = branches.iter().map(|branch| self.formula(branch)).collect();
                Ok(Term::join(Symbol::SEMICOLON, branches?))
            }
        };
        let conjuncts: Vec<_> = deep(|| goals.iter().map(conjunct).collect::<Result<_>>())?;
        Ok(Term::join(Symbol::COMMA, std::iter::once(Term::TRUE).chain(conjuncts)))
    }

    #[inline(never)]
    fn ask_solver(
        &mut self,
        term: &Term,
        rest: &Rest<'_>,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<bool> {
        let knowledge = self.knowledge;
        deep(|| {
            solver::solve(term, bindings, knowledge, context, &mut |bindings, context| {
                self.resume(rest, bindings, context)
            })
        })
    }
}
