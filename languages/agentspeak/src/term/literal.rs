//! Literals: a predicate with its namespace and its annotations.

use conatus_kr_prolog::{Symbol, Term};

use super::{Mark, compare, equal, is_list, is_string, items};

/// A literal, or a variable that stands for one, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Literal<'a> {
    /// An atom or a variable.
    pub namespace: &'a Term,
    /// An atom, a structure, a variable, or a negated variable.
    pub predicate: &'a Term,
    /// A list.
    pub annotations: &'a Term,
    /// All but the annotations.
    pub bare: &'a Term,
}

static DEFAULT: Term = Term::Atom(Symbol::DEFAULT);
static NONE: Term = Term::NIL;

impl<'a> Literal<'a> {
    /// Takes any term apart, whether or not it is a literal.
    #[inline(always)]
    pub fn split(term: &'a Term) -> Literal<'a> {
        let (bare, annotations) = match Mark::of(term) {
            None => return Literal { namespace: &DEFAULT, predicate: term, annotations: &NONE, bare: term },
            Some((Mark::Annotated, [bare, annotations])) => (bare, annotations),
            Some(_) => (term, &NONE),
        };
        match Mark::of(bare) {
            Some((Mark::Namespaced, [namespace, predicate])) => Literal { namespace, predicate, annotations, bare },
            _ => Literal { namespace: &DEFAULT, predicate: bare, annotations, bare },
        }
    }

    /// `None` unless the term is a literal with a name.
    #[inline]
    pub fn of(term: &'a Term) -> Option<Literal<'a>> {
        let literal = Literal::split(term);
        let name = literal.predicate.functor()?.name;
        let is_other = name.as_mark().is_some() || matches!(name, Symbol::BRACES | Symbol::STRING);
        (!is_other && !is_list(literal.predicate)).then_some(literal)
    }
}

/// A literal with further annotations. What cannot have any is left as it is.
pub fn annotate(literal: Term, annotations: &Term) -> Term {
    if *annotations == Term::NIL || literal.is_number() || is_string(&literal) || is_list(&literal) {
        return literal;
    }
    let Literal { bare, annotations: held, .. } = Literal::split(&literal);
    let (mut old, mut new) = (items(held), items(annotations));
    let all = old.by_ref().chain(new.by_ref()).cloned().collect();
    let tail = [new.rest, old.rest].into_iter().find(|tail| matches!(tail, Term::Variable(_)));
    match sorted_annotations(all, tail.cloned().unwrap_or(Term::NIL)) {
        Term::Atom(_) => literal,
        annotations => Mark::Annotated.on([bare.clone(), annotations]),
    }
}

pub fn sorted_annotations(mut annotations: Vec<Term>, tail: Term) -> Term {
    annotations.sort_by(compare);
    annotations.dedup_by(|left, right| equal(left, right));
    Term::list_with_tail(annotations, tail)
}

/// A literal moved to a namespace.
pub fn in_namespace(namespace: Term, literal: &Term) -> Term {
    let Literal { predicate, annotations, .. } = Literal::split(literal);
    let bare = match namespace {
        Term::Atom(Symbol::DEFAULT) => predicate.clone(),
        namespace => Mark::Namespaced.on([namespace, predicate.clone()]),
    };
    if *annotations == Term::NIL { bare } else { Mark::Annotated.on([bare, annotations.clone()]) }
}

pub fn is_negated(literal: &Term) -> bool {
    let name = Literal::split(literal).predicate.functor().map(|functor| functor.name);
    name.is_some_and(|name| name == Mark::Negated.symbol() || name.text().starts_with('~'))
}

/// A literal with a `~` put on, or taken off if it has one.
pub fn negate(literal: &Term) -> Term {
    let parts = Literal::split(literal);
    let predicate = match (Mark::of(parts.predicate), Literal::of(literal).and(parts.predicate.parts())) {
        (Some((Mark::Negated, [variable])), _) => variable.clone(),
        (_, Some((name, arguments))) => {
            let text = name.text();
            let name = text.strip_prefix('~').map_or_else(|| Symbol::new(&format!("~{text}")), Symbol::new);
            Term::structure(name, arguments.to_vec())
        }
        _ => Mark::Negated.on([parts.predicate.clone()]),
    };
    annotate(in_namespace(parts.namespace.clone(), &predicate), parts.annotations)
}

/// An atom, a structure or a call, from a name that may be any text. One that conatus keeps for itself gets quotes.
pub fn named(name: &str, arguments: Vec<Term>) -> Term {
    if name.starts_with('$') || matches!(name, "." | "[]" | "{}") {
        return Term::structure(Symbol::new(&format!("'{name}'")), arguments);
    }
    let is_word = |word: &str| word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let is_call = name.contains('.') && !name.ends_with('.') && name.split('.').all(is_word);
    let term = Term::structure(Symbol::new(name), arguments);
    if is_call { Mark::Call.on([term]) } else { term }
}
