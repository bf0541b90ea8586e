//! The library in Prolog. A file is compiled when one of its predicates is first called.
//!
//! Goals written in these files go to the library, and goals passed to `call/N` go to the program.

use std::sync::{LazyLock, OnceLock};

use conatus_source::{FileId, Limits};

use super::is_internal;
use crate::hashing::FastMap;
use crate::store::{Program, Table};
use crate::syntax::{self, Dialect, Reader};
use crate::{Functor, Symbol};

const TEXTS: [&str; 8] = [
    include_str!("control.pl"),
    include_str!("solutions.pl"),
    include_str!("lists.pl"),
    include_str!("sets.pl"),
    include_str!("apply.pl"),
    include_str!("atoms.pl"),
    include_str!("standard.pl"),
    include_str!("foreign.pl"),
];

static FILES: [OnceLock<Program>; TEXTS.len()] = [const { OnceLock::new() }; TEXTS.len()];

struct Definition {
    file: usize,
    is_internal: bool,
    table: OnceLock<Option<&'static Table>>,
}

static INDEX: LazyLock<FastMap<Functor, Definition>> = LazyLock::new(|| {
    let heads = TEXTS.iter().enumerate().flat_map(|(file, text)| heads(text).map(move |head| (head, file)));
    heads
        .map(|(head, file)| (head, Definition { file, is_internal: is_internal(head), table: OnceLock::new() }))
        .collect()
});

#[inline]
pub(crate) fn library(predicate: Functor, from_library: bool) -> Option<&'static Table> {
    let definition = INDEX.get(&predicate).filter(|definition| from_library || !definition.is_internal)?;
    *definition.table.get_or_init(|| compiled(definition.file).table(predicate))
}

pub(super) fn has(predicate: Functor) -> bool {
    INDEX.get(&predicate).is_some_and(|definition| !definition.is_internal)
}

pub(super) fn predicates() -> impl Iterator<Item = Functor> {
    INDEX.keys().copied()
}

fn compiled(file: usize) -> &'static Program {
    FILES[file].get_or_init(|| {
        let (clauses, faults) = syntax::read_clauses(TEXTS[file], FileId::default(), &Limits::default());
        debug_assert!(faults.is_empty(), "{faults:?}");
        Program::library(&clauses)
    })
}

/// The predicate of each clause, without parsing its body. Only a head starts a line, and it ends on that line.
fn heads(text: &str) -> impl Iterator<Item = Functor> {
    text.lines().filter(|line| line.starts_with(|first: char| first == '\'' || first.is_lowercase())).map(|line| {
        let reader = Reader::new(line, FileId::default(), &Limits::default());
        let name = reader.start(Dialect::Prolog);
        Functor::new(Symbol::new(&name.unquoted()), count_arguments(&line[name.text().len()..]))
    })
}

fn count_arguments(text: &str) -> usize {
    let (mut depth, mut count) = (0, 0);
    for byte in text.bytes() {
        count += usize::from(matches!((depth, byte), (0, b'(') | (1, b',')));
        depth += i32::from(matches!(byte, b'(' | b'[' | b'{')) - i32::from(matches!(byte, b')' | b']' | b'}'));
        if depth == 0 {
            break;
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Base;

    #[test]
    fn the_index_has_exactly_the_clauses_of_each_file() {
        for (file, text) in TEXTS.iter().enumerate() {
            let base = Base::new(compiled(file).clone().into());
            let compiled: Vec<_> = base.entries().filter_map(|entry| entry.head().functor()).collect();
            assert_eq!(heads(text).collect::<Vec<_>>(), compiled);
            assert!(compiled.iter().all(|predicate| INDEX[predicate].file == file));
        }
    }
}
