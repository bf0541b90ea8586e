//! Guesses at what was meant where a term matches nothing.

use std::fmt::Display;

use conatus_kr_prolog::{Functor, Symbol, Term};
use conatus_source::{Diagnostic, Span, did_you_mean, excerpt};

use crate::analysis::{Analysis, MOST_TRIED, Table};
use crate::index::{ModuleId, Role};

/// Comparing names is slow, so only this many are compared with one that is misspelt.
const MOST_NAMES: usize = 5000;

/// The nearest thing to a term that matches nothing.
#[derive(Debug)]
pub(super) enum Near {
    /// The same predicate, with the argument that was probably meant.
    Arguments(Span, Option<String>),
    Arity(Functor, Span),
    Name(Functor, Span),
}

impl Near {
    /// Looks among what has one of the roles in the module, and then among what its scope interfaces.
    pub(super) fn in_scope(analysis: &Analysis, module: ModuleId, roles: &[Role], term: &Term) -> Option<Near> {
        let shares = |other: &ModuleId| *other != module && analysis.scopes.can_share(module, *other);
        let others = (0..analysis.index.modules.len()).filter(shares).take(MOST_TRIED);
        let tables = [module].into_iter().chain(others).flat_map(|module| analysis.tables(module, roles));
        Near::among(&tables.collect::<Vec<_>>(), term)
    }

    pub(super) fn among(tables: &[&Table<Span>], term: &Term) -> Option<Near> {
        let wanted = term.functor()?;
        if let Some(&(_, span)) = tables.iter().find_map(|table| table.first(wanted)) {
            return Some(Near::Arguments(span, near_argument(tables, wanted, term)));
        }
        let known: Vec<_> = tables.iter().flat_map(|table| table.predicates()).collect();
        let closest = |name: Symbol| {
            let alike = known.iter().filter(|(predicate, _)| predicate.name == name);
            alike.min_by_key(|(predicate, _)| predicate.arity.abs_diff(wanted.arity)).map(|&(it, &span)| (it, span))
        };
        if let Some((predicate, span)) = closest(wanted.name) {
            return Some(Near::Arity(predicate, span));
        }
        let (predicate, span) = closest(near_name(wanted.name, known.iter().map(|(predicate, _)| predicate.name))?)?;
        Some(Near::Name(predicate, span))
    }

    /// `verb` says what happens to the near thing at its place, as in "is adopted".
    pub(super) fn explain(&self, finding: Diagnostic, verb: &str) -> Diagnostic {
        match self {
            Near::Arguments(span, near) => {
                let finding = finding.label(*span, format!("it {verb} here with other arguments"));
                near.iter().fold(finding, |finding, near| finding.hint(format!("did you mean `{near}`?")))
            }
            Near::Arity(predicate, span) | Near::Name(predicate, span) => finding
                .label(*span, format!("`{}` {verb} here", shown(predicate)))
                .hint(format!("did you mean `{}`?", shown(predicate))),
        }
    }
}

pub(super) fn near_name(name: Symbol, known: impl IntoIterator<Item = Symbol>) -> Option<Symbol> {
    let name = name.text();
    let alike = known.into_iter().map(Symbol::text).filter(|known| known.len().abs_diff(name.len()) <= 3);
    did_you_mean(&name, alike.take(MOST_NAMES)).map(|near| Symbol::new(&near))
}

fn near_argument(tables: &[&Table<Span>], predicate: Functor, term: &Term) -> Option<String> {
    let general = Term::structure(predicate.name, (0..predicate.arity).map(Term::Variable).collect::<Vec<_>>());
    let patterns: Vec<_> = tables.iter().flat_map(|table| table.candidates(&general)).take(MOST_TRIED).collect();
    term.arguments().iter().enumerate().take(MOST_TRIED).find_map(|(position, argument)| {
        let name = argument.functor()?.name;
        let known = patterns.iter().filter_map(|(pattern, _)| Some(pattern.arguments().get(position)?.functor()?.name));
        near_name(name, known.clone()).filter(|_| known.clone().all(|known| known != name)).map(shown)
    })
}

/// A name or a predicate, short enough for a message.
pub(super) fn shown(name: impl Display) -> String {
    excerpt(&name.to_string()).into_owned()
}
