//! The Prolog text that a machine starts with.

use super::super::DIF;
use super::super::libraries::{Library, calling_modes, entries, export, refused};
use super::wire;
use crate::{Functor, Result, Term};

const DRIVER: &str = concat!(include_str!("driver.pl"), include_str!("translate.pl"), include_str!("builtins.pl"));

/// The solver's predicates for which Scryer's own serve. For the rest, Scryer asks the solver.
const SHARED: &str = r"true/0 fail/0 false/0 repeat/0 =/2 \=/2 ==/2 \==/2 @</2 @>/2 @=</2 @>=/2 compare/3 var/1 nonvar/1
    atom/1 number/1 integer/1 atomic/1 compound/1 callable/1 ground/1 functor/3 arg/3 =../2 copy_term/2
    term_variables/2 unify_with_occurs_check/2 subsumes_term/2 acyclic_term/1 atom_length/2 atom_chars/2 atom_codes/2
    atom_concat/3 sub_atom/5 char_code/2 sort/2 keysort/2 member/2 memberchk/2 append/3 select/3 reverse/2 nth0/3
    nth1/3 nth0/4 nth1/4 same_length/2 permutation/2";

pub(super) fn text(libraries: &[&'static Library]) -> Result<String> {
    let mut names = vec!["dif", "iso_ext", "lists"];
    names.extend(libraries.iter().map(|library| library.name));
    names.sort_unstable();
    names.dedup();
    let mut text: String = names.iter().map(|name| format!(":- use_module(library({name})).\n")).collect();
    text += DRIVER;
    text += if names.contains(&"tabling") { include_str!("tabling.pl") } else { "forget_tables.\n" };
    for (predicate, kind) in kinds(libraries) {
        let arguments = [Term::Atom(predicate.name), Term::Integer(predicate.arity as i64), kind];
        wire::write(&Term::structure("builtin", arguments), &mut text)?;
        text += ".\n";
    }
    Ok(text + "is_loaded.\n")
}

/// How each predicate that is no belief is run, in an order that does not depend on hashing.
fn kinds(libraries: &[&'static Library]) -> Vec<(Functor, Term)> {
    let native = |modes: &str| {
        let mode = |mode: char| mode.to_digit(10).map_or(Term::atom("data"), |further| Term::Integer(further.into()));
        Term::structure("native", [Term::list(modes.chars().map(mode))])
    };
    let shared: Vec<_> = entries(SHARED).map(|(predicate, _)| predicate).collect();
    let of_solver = crate::predicates().map(|predicate| match calling_modes(predicate) {
        Some(modes) => (predicate, native(modes)),
        None if shared.contains(&predicate) => (predicate, native("")),
        None => (predicate, Term::atom("solver")),
    });
    let exported = libraries.iter().flat_map(|library| library.predicates()).chain([*DIF]);
    let exported = exported.filter_map(|predicate| Some((predicate, native(export(predicate)?.1))));
    let refused = refused().map(|predicate| (predicate, Term::atom("refused")));
    let mut kinds: Vec<_> = refused.chain(of_solver).chain(exported).collect();
    kinds.sort_by_cached_key(|(predicate, _)| (predicate.name.text(), predicate.arity));
    kinds.dedup_by_key(|(predicate, _)| *predicate);
    kinds
}
