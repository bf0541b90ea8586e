//! Reading the arguments of an internal action, with errors that say what was expected.

use std::fmt::{self, Display, Write};

use conatus_kr_prolog::{Renaming, Symbol, Term};
use conatus_source::Limit;

use super::store::printable;
use crate::failure::{Failure, Result};
use crate::reasoning::Query;
use crate::term::{is_list, items, number, steps, string, string_text};
use crate::write::show;

/// So many items or bytes are worked through in the time of one inference.
const WORK_PER_INFERENCE: usize = 16;

impl Query<'_> {
    #[cold]
    pub(super) fn expected(&self, what: &str, found: &Term) -> Failure {
        let unbound = if matches!(found, Term::Variable(_)) { ", which is unbound" } else { "" };
        Failure::wrong_arguments(format!("expected {what}, but found `{}`{unbound}", self.shown(found)))
    }

    pub(super) fn number_in(&self, term: &Term) -> Result<f64> {
        number(term).ok_or_else(|| self.expected("a number", term))
    }

    /// A number without its fraction.
    pub(super) fn integer_in(&self, term: &Term) -> Result<i64> {
        Ok(self.number_in(term)? as i64)
    }

    pub(super) fn atom_in(&self, term: &Term) -> Result<Symbol> {
        term.as_atom().filter(|_| !is_list(term)).ok_or_else(|| self.expected("an atom", term))
    }

    /// The items of a list, a set or a queue.
    pub(super) fn items_in(&mut self, term: &Term) -> Result<Vec<Term>> {
        let all = if is_list(term) { Some(items(term).cloned().collect()) } else { self.items_of_container(term) };
        let all = all.ok_or_else(|| self.expected("a list", term))?;
        self.spend(all.len())?;
        Ok(all)
    }

    /// The content of a string, or any other term as it is printed.
    pub(super) fn text_in(&mut self, term: &Term) -> Result<String> {
        let mut text = String::new();
        self.append_term(&mut text, term)?;
        Ok(text)
    }

    pub(super) fn append_term(&mut self, text: &mut String, term: &Term) -> Result<()> {
        match string_text(term) {
            Some(content) => self.append(text, content),
            // Without braces, a body can be joined into the text of a plan.
            None if steps(term).next().is_some() => self.append(text, show(term, self.site.names).without_braces()),
            None => self.append_quoted(text, term),
        }
    }

    /// A string keeps its quotes.
    pub(super) fn append_quoted(&mut self, text: &mut String, term: &Term) -> Result<()> {
        let term = printable(self, term)?;
        self.append(text, show(&term, self.site.names))
    }

    /// Each byte of a text counts as a node of a term.
    pub(super) fn append(&mut self, text: &mut String, more: impl Display) -> Result<()> {
        struct Bounded<'t>(&'t mut String, u64);
        impl Write for Bounded<'_> {
            fn write_str(&mut self, more: &str) -> fmt::Result {
                if (self.0.len() + more.len()) as u64 > self.1 { Err(fmt::Error) } else { self.0.write_str(more) }
            }
        }
        let before = text.len();
        write!(Bounded(text, self.context.limits.term_size), "{more}").map_err(|_| Failure::limit(Limit::TermSize))?;
        self.spend(text.len() - before)
    }

    /// Counts work that grows with the arguments, so that a long search over large ones meets the limit in good time.
    pub(super) fn spend(&mut self, work: usize) -> Result<()> {
        if work < WORK_PER_INFERENCE {
            return Ok(());
        }
        self.context.inferences += (work / WORK_PER_INFERENCE) as u64;
        self.count_inference()
    }

    /// Unifies an argument with the result of an action.
    pub(super) fn give(&mut self, argument: &Term, result: Term) -> Result<bool> {
        self.check_size(result.size().into())?;
        Ok(self.unify(argument, &result))
    }

    /// An argument that is already bound need only print the same.
    pub(super) fn give_text(&mut self, argument: &Term, text: &str) -> Result<bool> {
        match argument {
            Term::Variable(_) => self.give(argument, string(text)),
            _ => Ok(self.text_in(argument)? == text),
        }
    }

    /// A term with fresh variables in place of its own.
    pub(super) fn renamed(&mut self, term: &Term) -> Term {
        if term.is_ground() { term.clone() } else { self.bindings.import(term, &mut Renaming::default()) }
    }
}
