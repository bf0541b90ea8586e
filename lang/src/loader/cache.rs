//! Trees kept from one load to the next, so that an editor parses only the file that changed.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use conatus_source::{Diagnostic, FileId, lock};

use super::Map;
use crate::tree::Program;

/// Past this many the cache starts afresh, so that deleted and renamed files do not pile up.
const MOST_ENTRIES: usize = 1024;

/// Loaders that share one must have the same limits.
#[derive(Clone, Debug, Default)]
pub struct ParseCache(Arc<Mutex<Map<Key, Entry>>>);

/// The spans of a tree hold the file's number, which differs between systems.
type Key = (PathBuf, FileId, Grammar);
type Outcome = (Arc<Program>, Vec<Diagnostic>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Grammar {
    Program,
    Prolog,
}

#[derive(Debug)]
struct Entry {
    text: String,
    outcome: Outcome,
}

impl ParseCache {
    pub(super) fn get_or_parse(
        &self,
        (path, file, grammar): (&Path, FileId, Grammar),
        text: &str,
        parse: impl FnOnce() -> Outcome,
    ) -> Outcome {
        let mut entries = lock(&self.0);
        let key = (path.to_owned(), file, grammar);
        if let Some(entry) = entries.get(&key).filter(|entry| entry.text == text) {
            return entry.outcome.clone();
        }
        if entries.len() >= MOST_ENTRIES {
            entries.clear();
        }
        let outcome = parse();
        entries.insert(key, Entry { text: text.to_owned(), outcome: outcome.clone() });
        outcome
    }
}

#[cfg(test)]
mod tests {
    use conatus_source::Limits;

    use super::*;
    use crate::parse_program;

    #[test]
    fn a_tree_is_reused_only_for_the_same_text_and_number() {
        let cache = ParseCache::default();
        let tree = |number, text| {
            let file = FileId(number);
            cache.get_or_parse((Path::new("a.2apl"), file, Grammar::Program), text, || {
                let (program, diagnostics) = parse_program(text, file, &Limits::default());
                (Arc::new(program), diagnostics)
            })
        };
        let (first, errors) = tree(0, "Plans: (");
        let (again, errors_again) = tree(0, "Plans: (");
        assert!(Arc::ptr_eq(&first, &again));
        assert!(!errors.is_empty() && errors.len() == errors_again.len());
        assert!(!Arc::ptr_eq(&first, &tree(1, "Plans: (").0));
        assert!(tree(0, "Plans: skip").1.is_empty());
    }
}
