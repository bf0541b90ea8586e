//! The annotations of a stored belief or an event.

use std::borrow::Cow;

use conatus_kr_prolog::{Symbol, Term};

use crate::term::{annotate, equal, items, sorted_annotations};

/// A sorted list. Nearly all are `[source(Name)]`, which is held as the name alone and so needs no memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Annotations(Term);

impl Annotations {
    pub(crate) const NONE: Annotations = Annotations(Term::NIL);
    pub(crate) const OWN: Annotations = Annotations::from_source(Symbol::SELF);

    pub(crate) const fn from_source(name: Symbol) -> Annotations {
        Annotations(Term::Atom(name))
    }

    /// From a sorted list. An unbound tail is dropped.
    pub(crate) fn from_list(list: &Term) -> Annotations {
        Annotations::from_items(items(list).cloned().collect())
    }

    pub(crate) fn from_items(all: Vec<Term>) -> Annotations {
        if let [only] = &all[..]
            && let Some((Symbol::SOURCE, [Term::Atom(name)])) = only.parts()
            && *name != Symbol::NIL
        {
            return Annotations::from_source(*name);
        }
        Annotations(sorted_annotations(all, Term::NIL))
    }

    /// These annotations, with `source(self)` unless they name a source.
    #[inline]
    pub(crate) fn or_own(list: &Term) -> Annotations {
        if matches!(list, Term::Atom(_)) { Annotations::OWN } else { Annotations::completed(list) }
    }

    fn completed(list: &Term) -> Annotations {
        let own = (!items(list).any(is_source)).then(|| source(Term::Atom(Symbol::SELF)));
        Annotations::from_items(items(list).cloned().chain(own).collect())
    }

    /// Those of a message's content, with the sender for a source and any other sources nested under that.
    #[inline]
    pub(crate) fn told(list: &Term, sender: Symbol) -> Annotations {
        match list {
            Term::Atom(_) if sender != Symbol::NIL => Annotations::from_source(sender),
            _ => Annotations::from_items(nested_under(sender.into(), items(list).cloned().collect())),
        }
    }

    #[inline]
    pub(crate) fn only_source(&self) -> Option<Symbol> {
        self.0.as_atom().filter(|&name| name != Symbol::NIL)
    }

    pub(crate) fn list(&self) -> Cow<'_, Term> {
        match self.only_source() {
            Some(name) => Cow::Owned(Term::list([source(name.into())])),
            None => Cow::Borrowed(&self.0),
        }
    }

    pub(crate) fn to_vec(&self) -> Vec<Term> {
        items(&self.list()).cloned().collect()
    }

    pub(crate) fn on(&self, bare: &Term) -> Term {
        annotate(bare.clone(), &self.list())
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        matches!(self.0, Term::Atom(Symbol::NIL))
    }

    #[inline]
    pub(crate) fn is_ground(&self) -> bool {
        self.0.is_ground()
    }

    pub(crate) fn has_source(&self) -> bool {
        self.only_source().is_some() || items(&self.0).any(is_source)
    }

    /// The argument of the annotation with this name.
    pub(crate) fn value(&self, name: &str) -> Option<&Term> {
        items(&self.0).find_map(|annotation| match annotation.parts() {
            Some((held, [value])) if held.text() == name => Some(value),
            _ => None,
        })
    }

    #[inline]
    pub(crate) fn map_variables(&self, replace: &mut impl FnMut(usize) -> Term) -> Annotations {
        Annotations(self.0.map_variables(replace))
    }

    pub(crate) fn with(&self, more: impl IntoIterator<Item = Term>) -> Annotations {
        Annotations::from_items(self.to_vec().into_iter().chain(more).collect())
    }

    pub(crate) fn without(&self, others: &Annotations) -> Annotations {
        if self == others {
            return Annotations::NONE;
        }
        let (mut kept, others) = (self.to_vec(), others.to_vec());
        kept.retain(|held| !others.iter().any(|other| equal(held, other)));
        Annotations::from_items(kept)
    }
}

pub(crate) fn nested_under(name: Term, annotations: Vec<Term>) -> Vec<Term> {
    let (sources, mut others): (Vec<_>, Vec<_>) = annotations.into_iter().partition(is_source);
    others.push(annotate(source(name), &Term::list(sources)));
    others
}

pub(crate) fn source(name: Term) -> Term {
    Term::structure(Symbol::SOURCE, [name])
}

pub(crate) fn is_source(annotation: &Term) -> bool {
    matches!(crate::term::Literal::split(annotation).bare.parts(), Some((Symbol::SOURCE, [_])))
}
