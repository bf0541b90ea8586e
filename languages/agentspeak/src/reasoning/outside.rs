//! What a query can reach beyond its agent.

use std::fmt::Display;

use conatus_kr_prolog::Symbol;
use conatus_mas::{Mail, Post};
use conatus_source::{Diagnostic, Span};

pub(crate) trait Outside {
    fn print(&mut self, _speaker: Symbol, _text: &dyn Display) {}

    fn report(&mut self, _diagnostic: Diagnostic) {}

    fn send(&mut self, _mail: Mail, _place: Option<Span>) {}

    /// `None` if there is no such agent.
    fn dialect_of(&self, _name: Symbol) -> Option<Option<Symbol>> {
        None
    }

    /// Whether a name that is no agent's could be that of a module in another language.
    fn has_aliases(&self) -> bool {
        false
    }

    /// The agents, in declaration order.
    fn names(&self) -> Vec<Symbol> {
        Vec::new()
    }
}

/// For a query that only looks, and must leave no mark on the run.
pub(crate) struct Nowhere;

impl Outside for Nowhere {}

impl Outside for Post<'_> {
    fn print(&mut self, speaker: Symbol, text: &dyn Display) {
        Post::print(self, speaker, text);
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        Post::report(self, diagnostic);
    }

    fn send(&mut self, mail: Mail, place: Option<Span>) {
        Post::send(self, mail, place);
    }

    fn dialect_of(&self, name: Symbol) -> Option<Option<Symbol>> {
        Post::dialect_of(self, name)
    }

    fn has_aliases(&self) -> bool {
        self.has_common_terms()
    }

    fn names(&self) -> Vec<Symbol> {
        Post::names(self).collect()
    }
}
