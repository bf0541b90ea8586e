//! The actions on sets, maps and queues.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use conatus_kr_prolog::Term;

use super::Action;
use super::store::Kind::{self, Map, Queue, Set};
use super::store::{Container, Ordered};
use crate::failure::{Failure, Result};
use crate::reasoning::{Next, Query};

pub(super) const ACTIONS: &[Action] = &[
    Action::once(".set.create", 1..=1, |query, arguments| create(query, &arguments[0], empty(Set))),
    Action::once(".set.add", 2..=2, |query, arguments| add(query, Set, &arguments[0], &arguments[1..])),
    Action::once(".set.add_all", 2..=2, |query, arguments| add_all(query, Set, arguments)),
    Action::once(".set.union", 2..=2, |query, arguments| add_all(query, Set, arguments)),
    Action::once(".set.remove", 2..=2, |query, arguments| remove_from_set(query, &arguments[0], &arguments[1..])),
    Action::once(".set.difference", 2..=2, difference),
    Action::once(".set.intersection", 2..=2, intersection),
    Action::once(".set.clear", 1..=1, |query, arguments| clear(query, Set, arguments)),
    Action::once(".set.copy", 2..=2, |query, arguments| copy(query, Set, arguments)),
    Action::once(".set.to_list", 2..=2, |query, arguments| to_list(query, Set, arguments)),
    Action::once(".map.create", 1..=1, |query, arguments| create(query, &arguments[0], empty(Map))),
    Action::once(".map.put", 3..=3, put),
    Action::once(".map.get", 3..=4, get),
    Action::once(".map.remove", 3..=3, remove_from_map),
    Action::many(".map.key", 2..=2, |query, arguments, next| each_in_map(query, arguments, true, next)),
    Action::many(".map.value", 2..=2, |query, arguments, next| each_in_map(query, arguments, false, next)),
    Action::once(".map.clear", 1..=1, |query, arguments| clear(query, Map, arguments)),
    Action::once(".map.copy", 2..=2, |query, arguments| copy(query, Map, arguments)),
    Action::once(".queue.create", 1..=2, create_queue),
    Action::once(".queue.add", 2..=2, |query, arguments| add(query, Queue, &arguments[0], &arguments[1..])),
    Action::once(".queue.add_all", 2..=2, |query, arguments| add_all(query, Queue, arguments)),
    Action::once(".queue.head", 2..=2, |query, arguments| first_in_queue(query, arguments, false)),
    Action::once(".queue.remove", 2..=2, |query, arguments| first_in_queue(query, arguments, true)),
    Action::once(".queue.clear", 1..=1, |query, arguments| clear(query, Queue, arguments)),
    Action::once(".queue.copy", 2..=2, |query, arguments| copy(query, Queue, arguments)),
    Action::once(".queue.to_list", 2..=2, |query, arguments| to_list(query, Queue, arguments)),
];

fn empty(kind: Kind) -> Container {
    match kind {
        Set => Container::Set(BTreeSet::new()),
        Map => Container::Map(BTreeMap::new()),
        Queue => Container::Queue(VecDeque::new()),
    }
}

/// Works on the container that an argument holds. An unbound variable gets a new one, as in Jason.
fn with<T>(query: &mut Query<'_>, kind: Kind, argument: &Term, work: impl FnOnce(&mut Container) -> T) -> Result<T> {
    if matches!(query.bindings.walk(argument), Term::Variable(_)) && kind != Queue {
        create(query, argument, empty(kind))?;
    }
    let handle = query.bindings.walk(argument).clone();
    let Some(container) = query.container(&handle).filter(|container| container.kind() == kind) else {
        return Err(query.expected(&format!("a {}", kind.name()), &handle));
    };
    let (outcome, length) = (work(container), container.len() as u64);
    // A list of the same items would have a cell for each, too.
    query.check_size(2 * length)?;
    Ok(outcome)
}

fn create(query: &mut Query<'_>, variable: &Term, container: Container) -> Result<bool> {
    if !matches!(variable, Term::Variable(_)) {
        return Err(query.expected("an unbound variable", variable));
    }
    let handle = query.tools.memory.rare().containers.create(container);
    Ok(query.unify(variable, &handle))
}

fn create_queue(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let queue = match arguments.get(1) {
        None => empty(Queue),
        Some(order) if *order == Term::atom("priority") => Container::PriorityQueue(BTreeSet::new(), 0),
        Some(other) => return Err(query.expected("`priority`", other)),
    };
    create(query, &arguments[0], queue)
}

fn add(query: &mut Query<'_>, kind: Kind, handle: &Term, items: &[Term]) -> Result<bool> {
    let items = items.iter().map(Ordered::of);
    with(query, kind, handle, |container| match container {
        Container::Set(set) => set.extend(items),
        Container::Queue(queue) => queue.extend(items.map(|item| item.0)),
        Container::PriorityQueue(queue, last) => queue.extend(items.map(|item| {
            *last += 1;
            (item, *last)
        })),
        Container::Map(_) => {}
    })?;
    Ok(true)
}

fn add_all(query: &mut Query<'_>, kind: Kind, arguments: &[Term]) -> Result<bool> {
    let items = query.items_in(&arguments[1])?;
    add(query, kind, &arguments[0], &items)
}

fn clear(query: &mut Query<'_>, kind: Kind, arguments: &[Term]) -> Result<bool> {
    with(query, kind, &arguments[0], |container| match container {
        Container::PriorityQueue(queue, _) => queue.clear(),
        _ => *container = empty(kind),
    })?;
    Ok(true)
}

fn copy(query: &mut Query<'_>, kind: Kind, arguments: &[Term]) -> Result<bool> {
    let copy = with(query, kind, &arguments[0], |container| container.clone())?;
    query.spend(copy.len())?;
    create(query, &arguments[1], copy)
}

fn to_list(query: &mut Query<'_>, kind: Kind, arguments: &[Term]) -> Result<bool> {
    with(query, kind, &arguments[0], |_| ())?;
    let items = query.items_in(&query.bindings.resolve(&arguments[0]))?;
    query.give(&arguments[1], Term::list(items))
}

fn with_set(query: &mut Query<'_>, handle: &Term, work: impl FnOnce(&mut BTreeSet<Ordered>)) -> Result<bool> {
    with(query, Set, handle, |container| {
        if let Container::Set(set) = container {
            work(set);
        }
        true
    })
}

fn remove_from_set(query: &mut Query<'_>, handle: &Term, items: &[Term]) -> Result<bool> {
    with_set(query, handle, |set| items.iter().for_each(|item| _ = set.remove(&Ordered::of(item))))
}

fn difference(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let items = query.items_in(&arguments[1])?;
    remove_from_set(query, &arguments[0], &items)
}

fn intersection(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let items = query.items_in(&arguments[1])?;
    with_set(query, &arguments[0], |set| *set = items.iter().filter_map(|item| set.take(&Ordered::of(item))).collect())
}

fn with_map<T>(
    query: &mut Query<'_>,
    handle: &Term,
    work: impl FnOnce(&mut BTreeMap<Ordered, Term>) -> T,
) -> Result<T> {
    let outcome = with(query, Map, handle, |container| match container {
        Container::Map(map) => Some(work(map)),
        _ => None,
    })?;
    outcome.ok_or_else(|| Failure::wrong_arguments("expected a map"))
}

fn put(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    with_map(query, &arguments[0], |map| map.insert(Ordered::of(&arguments[1]), arguments[2].normalised()))?;
    Ok(true)
}

fn get(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let value = with_map(query, &arguments[0], |map| map.get(&Ordered::of(&arguments[1])).cloned())?;
    let value = value.map(|value| query.renamed(&value)).or_else(|| arguments.get(3).cloned());
    Ok(value.is_some_and(|value| query.unify(&arguments[2], &value)))
}

fn remove_from_map(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let value = with_map(query, &arguments[0], |map| map.remove(&Ordered::of(&arguments[1])))?;
    Ok(value.map(|value| query.renamed(&value)).is_some_and(|value| query.unify(&arguments[2], &value)))
}

fn each_in_map<'a>(query: &mut Query<'a>, arguments: &[Term], of_keys: bool, next: Next<'_, 'a>) -> Result<bool> {
    let pattern = &arguments[1];
    let candidates: Vec<Term> = with_map(query, &arguments[0], |map| match of_keys {
        true if pattern.is_plain() => map.get(&Ordered::of(pattern)).map(|_| pattern.clone()).into_iter().collect(),
        true => map.keys().map(|key| key.0.clone()).collect(),
        false => map.values().cloned().collect(),
    })?;
    query.spend(candidates.len())?;
    for candidate in &candidates {
        let candidate = query.renamed(candidate);
        if query.offer(&[(pattern, &candidate)], next)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn first_in_queue(query: &mut Query<'_>, arguments: &[Term], removes: bool) -> Result<bool> {
    let first = with(query, Queue, &arguments[0], |container| match container {
        Container::Queue(queue) if removes => queue.pop_front(),
        Container::Queue(queue) => queue.front().cloned(),
        Container::PriorityQueue(queue, _) if removes => queue.pop_first().map(|(item, _)| item.0),
        Container::PriorityQueue(queue, _) => queue.first().map(|(item, _)| item.0.clone()),
        Container::Set(_) | Container::Map(_) => None,
    })?;
    Ok(first.map(|first| query.renamed(&first)).is_some_and(|first| query.unify(&arguments[1], &first)))
}
