//! The actions on namespaces and their properties.

use conatus_kr_prolog::{Symbol, Term};

use super::Action;
use crate::failure::Result;
use crate::reasoning::{Next, Query};

pub(super) const ACTIONS: &[Action] = &[
    Action::many(".namespace", 1..=1, namespace),
    Action::once(".namespace_set_prop", 3..=3, set_property),
    Action::many(".namespace_get_prop", 2..=4, get_property),
];

/// A namespace exists once it has had a belief. A private one is not given away.
fn namespace<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let mut seen = conatus_kr_prolog::SmallMap::default();
    let used = query.mind.beliefs.tables().map(|(predicate, _)| predicate.namespace);
    for name in [Symbol::DEFAULT].into_iter().chain(used) {
        let is_hidden = name.text().starts_with('#') && !arguments[0].is_ground();
        if !is_hidden && seen.insert_new(name, ()) && query.offer(&[(&arguments[0], &Term::Atom(name))], next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn set_property(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (namespace, key) = (query.atom_in(&arguments[0])?, query.atom_in(&arguments[1])?);
    let properties = &mut query.tools.memory.rare().properties;
    match properties.iter_mut().find(|property| (property.0, property.1) == (namespace, key)) {
        Some((.., value)) => *value = arguments[2].normalised(),
        None => properties.push((namespace, key, arguments[2].normalised())),
    }
    let work = properties.len();
    query.spend(work).map(|()| true)
}

fn get_property<'a>(query: &mut Query<'a>, arguments: &[Term], next: Next<'_, 'a>) -> Result<bool> {
    let (namespace, wanted) = (query.atom_in(&arguments[0])?, &arguments[1]);
    let all = query.tools.memory.rare.as_ref().map_or(&[][..], |rare| &rare.properties);
    let fits = |key: Symbol| !wanted.is_ground() || wanted.as_atom() == Some(key);
    let found: Vec<_> = all.iter().filter(|property| property.0 == namespace && fits(property.1)).cloned().collect();
    query.spend(all.len())?;
    if let ([], [_, _, result, default]) = (&found[..], arguments) {
        return query.offer(&[(result, default)], next);
    }
    for (_, key, value) in found {
        let answer = [Term::Atom(key), query.renamed(&value)];
        if query.offer(&arguments[1..].iter().zip(&answer).collect::<Vec<_>>(), next)? {
            return Ok(true);
        }
    }
    Ok(false)
}
