//! Goals after `!`, internal actions after a dot, and beliefs and functions elsewhere.

use std::collections::BTreeMap;

use conatus_agentspeak::library;
use conatus_agentspeak::syntax::Sort;
use conatus_source::Span;

use super::Loaded;
use crate::{Category, Completion, Edit};

pub(super) fn complete(loaded: &Loaded, text: &str, cursor: Span) -> Vec<Completion> {
    let Some(before) = text.get(..cursor.start as usize) else { return Vec::new() };
    let rest = before.trim_end_matches(|last: char| last.is_ascii_alphanumeric() || matches!(last, '_' | '.' | '~'));
    let (word, span) = (&before[rest.len()..], Span::new(cursor.file, rest.len()..before.len()));
    let mut offers = BTreeMap::new();
    if word.starts_with('.') {
        // A dot that touches what precedes it is a full stop.
        if !rest.ends_with([')', ']', '}', '"']) {
            offers.extend(
                library::names().map(|(name, _)| (name.to_owned(), (Category::Action, "internal action".to_owned()))),
            );
        }
    } else {
        let (sort, category) =
            if rest.ends_with('!') { (Sort::Goal, Category::Procedure) } else { (Sort::Other, Category::Predicate) };
        let names = loaded.files().iter().flat_map(|file| &file.names);
        for name in names.filter(|name| name.is_definition && name.sort == sort && name.span != span) {
            offers.entry(name.functor.name.to_string()).or_insert_with(|| (category, name.functor.to_string()));
        }
        let functions = library::function_names().filter(|(name, _)| sort == Sort::Other && !name.starts_with('.'));
        offers.extend(functions.map(|(name, _)| (name.to_owned(), (Category::Action, "function".to_owned()))));
    }
    offers
        .into_iter()
        .map(|(text, (category, detail))| Completion { category, detail, edit: Edit { span, text } })
        .collect()
}
