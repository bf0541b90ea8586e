//! Logical consequence: unification with annotations, evaluation, and the search for solutions.
//!
//! A query only reads the mind. What an internal action changes in it is deferred until the query has ended.

mod evaluate;
mod outside;
mod solve;
mod unify;

use std::fmt::Display;

use conatus_kr_prolog::{Bindings, Context, Symbol, Term};
use conatus_mas::Turn;
use conatus_source::{Diagnostic, Limit, Span};
pub(crate) use evaluate::{plain_value, substitute, whole_number};
pub(crate) use outside::{Nowhere, Outside};
pub(crate) use solve::compare_whole_numbers;
pub(crate) use unify::{each_match, match_annotations, unify};

use crate::Agent;
use crate::failure::{Failure, Result};
use crate::library::Memory;
use crate::mind::{IntentionId, Mind};
use crate::program::Clause;

/// One context, test or internal action being solved.
pub(crate) struct Query<'a> {
    pub(crate) mind: &'a Mind,
    pub(crate) bindings: &'a mut Bindings,
    /// The limits, the virtual time and the count of inferences.
    pub(crate) context: &'a mut Context,
    pub(crate) outside: &'a mut dyn Outside,
    pub(crate) tools: &'a mut Tools,
    pub(crate) site: Site<'a>,
    depth: u64,
}

/// Where a query stands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Site<'a> {
    /// Those of the first variables.
    pub(crate) names: &'a [Option<Symbol>],
    pub(crate) span: Option<Span>,
    /// The intention that is running, or that raised the event.
    pub(crate) intention: Option<IntentionId>,
    /// Whether the bindings are those of that intention's top plan.
    pub(crate) in_body: bool,
    /// Whether it is the whole of a step, and so may make the intention wait.
    pub(crate) is_step: bool,
    /// The event for which a plan is being chosen.
    pub(crate) event: Option<&'a crate::mind::Event>,
}

/// The parts of an agent that a query may change.
#[derive(Default)]
pub(crate) struct Tools {
    pub(crate) memory: Memory,
    pub(crate) messages_sent: u64,
    pub(crate) namespaces_made: u64,
    pub(crate) deferred: Vec<Deferred>,
    /// What the next transition of the trace has done.
    pub(crate) effects: Vec<conatus_mas::Effect>,
    pub(crate) sent: Vec<conatus_mas::Envelope>,
    /// Whether the host's belief revision is making changes of its own.
    pub(crate) is_revising: bool,
    /// Whether the host has answered an event that had no plan by changing the agent.
    pub(crate) has_retrieved: bool,
}

pub(crate) type Deferred = Box<dyn FnOnce(&mut Agent, &mut Turn<'_>) -> Result<()> + Send>;

/// What follows a solution. It gives `true` to end the search, which keeps the bindings, and `false` for another.
pub(crate) type Next<'n, 'a> = &'n mut dyn FnMut(&mut Query<'a>) -> Result<bool>;

impl<'a> Query<'a> {
    #[inline(always)]
    pub(crate) fn new(
        mind: &'a Mind,
        bindings: &'a mut Bindings,
        context: &'a mut Context,
        outside: &'a mut dyn Outside,
        tools: &'a mut Tools,
        site: Site<'a>,
    ) -> Query<'a> {
        context.begin_query();
        Query { mind, bindings, context, outside, tools, site, depth: 0 }
    }

    /// Unifies, where the annotations on the left must be among those on the right. A failure binds nothing.
    #[inline]
    pub(crate) fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let mark = self.bindings.mark();
        let unifies = unify(self.bindings, left, right);
        if !unifies {
            self.bindings.undo(mark);
        }
        unifies
    }

    /// One answer of an internal action that has several: unifies each pair, and goes on. Unless that ends the
    /// search, it leaves nothing bound. It counts as an inference.
    pub(crate) fn offer(&mut self, pairs: &[(&Term, &Term)], next: Next<'_, 'a>) -> Result<bool> {
        self.count_inference()?;
        let mark = self.bindings.mark();
        if pairs.iter().all(|(left, right)| unify(self.bindings, left, right)) && next(self)? {
            return Ok(true);
        }
        self.bindings.undo(mark);
        Ok(false)
    }

    /// Calls `visit` at each solution of a formula, and leaves nothing bound.
    pub(crate) fn each(&mut self, formula: &Term, mut visit: impl FnMut(&mut Query<'a>) -> Result<()>) -> Result<()> {
        self.site.is_step = false;
        self.solve(formula, 0, &mut |query| visit(query).map(|()| false)).map(drop)
    }

    /// The value of a template at each solution. Variables that the search made are replaced by fresh ones.
    pub(crate) fn collect(&mut self, template: &Term, formula: &Term) -> Result<Vec<Term>> {
        let (known, mut found, mut size) = (self.bindings.count(), Vec::new(), 0);
        self.each(formula, |query| {
            let value = query.value(template)?;
            size += u64::from(value.size()) + 1;
            found.push(value);
            query.check_size(size)
        })?;
        for value in found.iter_mut().filter(|value| !value.is_ground()) {
            let mut renaming = conatus_kr_prolog::Renaming::default();
            *value = value.map_variables(&mut |slot| {
                Term::Variable(if slot < known {
                    slot
                } else {
                    *renaming.get_or_insert_with(slot, || self.bindings.fresh())
                })
            });
        }
        Ok(found)
    }

    /// Keeps the bindings of the first solution.
    #[inline]
    pub(crate) fn holds(&mut self, formula: &Term) -> Result<bool> {
        self.solve(formula, 0, &mut |_| Ok(true))
    }

    /// Takes in a term that has variables of its own.
    pub(crate) fn import(&mut self, clause: &Clause) -> Term {
        let first = self.bindings.extend(clause.names.len());
        shifted(&clause.term, first)
    }

    #[inline(always)]
    pub(crate) fn count_inference(&mut self) -> Result<()> {
        self.context.count_inference().map_err(|_| Failure::limit(Limit::Inferences))
    }

    /// Fails if a term of this many nodes would be too large.
    #[inline(always)]
    pub(crate) fn check_size(&self, nodes: u64) -> Result<()> {
        if nodes > self.context.limits.term_size { Err(Failure::limit(Limit::TermSize)) } else { Ok(()) }
    }

    /// Changes the agent when the query has ended, whether or not it has succeeded.
    pub(crate) fn defer(&mut self, change: impl FnOnce(&mut Agent, &mut Turn<'_>) -> Result<()> + Send + 'static) {
        self.tools.deferred.push(Box::new(change));
    }

    /// The same for a change that cannot fail.
    pub(crate) fn defer_surely(&mut self, change: impl FnOnce(&mut Agent, &mut Turn<'_>) + Send + 'static) {
        self.defer(|agent, turn| {
            change(agent, turn);
            Ok(())
        });
    }

    /// Binds nothing.
    pub(crate) fn would_unify(&mut self, left: &Term, right: &Term) -> bool {
        let mark = self.bindings.mark();
        let unifies = unify(self.bindings, left, right);
        self.bindings.undo(mark);
        unifies
    }

    pub(crate) fn print(&mut self, text: impl Display) {
        self.outside.print(self.mind.name, &text);
    }

    /// It is shown once for its place.
    pub(crate) fn warn(&mut self, code: &'static str, message: impl Into<String>) {
        self.outside.report(Diagnostic::warning(code, message).at(self.site.span));
    }

    /// A resolved term, cut short for a message.
    pub(crate) fn shown(&self, term: &Term) -> String {
        crate::write::abridged(term, self.site.names, SHOWN)
    }
}

/// How much of a term a message shows.
pub(crate) const SHOWN: usize = 120;

#[inline]
pub(crate) fn shifted(term: &Term, offset: usize) -> Term {
    if offset == 0 { term.clone() } else { term.map_variables(&mut |slot| Term::Variable(slot + offset)) }
}

impl Tools {
    /// It is odd for a question whose sender waits.
    #[inline]
    pub(crate) fn next_message_number(&mut self, waits: bool) -> u64 {
        self.messages_sent += 1;
        self.messages_sent * 2 - u64::from(waits)
    }
}

impl Clone for Tools {
    /// Nothing is deferred between cycles.
    fn clone(&self) -> Tools {
        let (messages_sent, namespaces_made) = (self.messages_sent, self.namespaces_made);
        Tools { memory: self.memory.clone(), messages_sent, namespaces_made, ..Tools::default() }
    }
}
