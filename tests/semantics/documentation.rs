//! Keeps `docs/semantics.md`, `docs/language.md` and `docs/prolog.md` true.

use std::path::Path;

use conatus::Options;
use conatus_kr_prolog::{Functor, Symbol, is_provided};

use crate::harness::{Run, load};

const SEMANTICS: &str = include_str!("../../docs/semantics.md");
const LANGUAGE: &str = include_str!("../../docs/language.md");
const PROLOG: &str = include_str!("../../docs/prolog.md");

#[test]
fn every_function_and_test_that_the_semantics_page_names_exists() {
    let links = links(SEMANTICS);
    assert!(links.len() > 100);
    for (name, target) in links {
        let needed = if name.ends_with('*') { 2 } else { 1 };
        assert!(count_functions(name, target) >= needed, "{target} lacks `{name}`");
    }
}

#[test]
fn the_semantics_page_has_tests_for_every_definition_step_and_example() {
    let links = links(SEMANTICS);
    for (kind, numbers) in [("definition", 4..=28), ("step", 1..=6), ("example", 1..=7)] {
        for pattern in numbers.map(|number| format!("{kind}_{number}_*")) {
            assert!(links.iter().any(|&(name, _)| name == pattern), "`{pattern}` is not on the page");
        }
    }
}

#[test]
fn the_programs_of_the_language_and_prolog_pages_print_what_they_say() {
    let (mut text, mut checked) = (String::new(), 0);
    for (kind, body) in blocks(LANGUAGE).chain(blocks(PROLOG)) {
        match kind.split_once(' ').unwrap_or((kind, "")) {
            ("2apl", "") => text.push_str(body),
            ("2apl", name) => text.push_str(&format!("--- {name}\n{body}")),
            ("output", _) => {
                let run = Run::new(&std::mem::take(&mut text)).finished();
                assert_eq!(run.output(), body.replace("[main] ", "").lines().collect::<Vec<_>>().join("; "));
                assert_eq!(run.diagnostics(), "");
                checked += 1;
            }
            _ => {}
        }
    }
    assert!(text.is_empty() && checked > 0, "a program has no output after it");
}

#[test]
fn the_system_files_of_the_language_page_run() {
    let files = "--- foreman\nPlans: print(here)\n--- labourer\nPlans: print(here)\n--- site.pl\nopen.";
    let systems = blocks(LANGUAGE).filter(|(kind, _)| ["mas", "xml"].contains(kind));
    let outputs: Vec<_> =
        systems.map(|(_, body)| Run::new(&format!("{files}\n--- system.mas\n{body}")).finished().output()).collect();
    assert_eq!(outputs, ["[chief] here; [digger1] here; [digger2] here; [digger3] here", "[chief] here"]);
}

#[test]
fn the_predicates_of_the_prolog_page_exist() {
    for (name, arity) in indicators("Predicates") {
        assert!(is_provided(Functor::new(Symbol::new(name), arity)), "there is no `{name}/{arity}`");
    }
}

#[test]
fn the_functions_of_the_prolog_page_evaluate() {
    for (name, arity) in indicators("Functions") {
        let (name, arguments) = (name.replace('\\', "\\\\"), ["", "(1)", "(1, 1)"][arity]);
        // These two are undefined at 1.
        let arguments = match (&*name, arity) {
            ("atanh", 1) => "(0)",
            ("log", 2) => "(2, 1)",
            _ => arguments,
        };
        let text = format!("Beliefs: value(X) :- X is '{name}'{arguments}.\nPlans: B(value(_)); print(yes)");
        let mut system = load(&text, &Options::new()).unwrap();
        system.run();
        assert_eq!(system.take_output(), "[main] yes\n", "{text}");
    }
}

/// The text and the target of each link to a Rust file.
fn links(page: &str) -> Vec<(&str, &str)> {
    let links = page.split('[').filter_map(|part| part.split_once(')')?.0.split_once("]("));
    links.filter(|(_, target)| target.ends_with(".rs")).map(|(text, target)| (text.trim_matches('`'), target)).collect()
}

/// A name that ends in `*` is a prefix, and a link that shows a file's name stands for all its functions.
fn count_functions(name: &str, target: &str) -> usize {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(target);
    let code = std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{target}: {error}"));
    let functions = code.split("fn ").skip(1).filter_map(|rest| rest.split(['(', '<']).next());
    let is_meant = |function: &&str| match name.strip_suffix('*') {
        Some(prefix) => function.starts_with(prefix),
        None => *function == name || name.ends_with(".rs"),
    };
    functions.filter(is_meant).count()
}

/// The label and the contents of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

/// Each `name/arity` in the second column of the table under a heading.
fn indicators(heading: &str) -> Vec<(&'static str, usize)> {
    let section = PROLOG.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let spans =
        section.lines().filter_map(|row| row.split('|').nth(2)).flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let found: Vec<_> =
        spans.map(|span| span.rsplit_once('/').map(|(name, arity)| (name, arity.parse().unwrap())).unwrap()).collect();
    assert!(!found.is_empty());
    found
}
