//! No input may panic, hang or overflow the 2 MiB stack of a test thread.

use std::path::Path;
use std::sync::Arc;

use conatus_lang::{Loader, parse_program};
use conatus_source::{FileId, Limits, MemoryFiles};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{codes, load};

fn program_codes(text: &str) -> Vec<&'static str> {
    let (program, diagnostics) = parse_program(text, FileId(0), &Limits::default());
    assert_eq!(program.clone().sections.len(), 1);
    diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn nesting_has_a_limit() {
    for (before, open, inner, close, after) in [
        ("", "{", "skip", "}", ""),
        ("", "[", "skip", "]", ""),
        ("", "while B(a) do ", "skip", "", ""),
        ("", "(", "B(a)", ")", ""),
        ("", "(", "a", ")", ""),
        ("B(", "not (a or b and ", "a", ")", ")"),
        ("print(", "[", "a", "]", ")"),
    ] {
        let nested = |depth| format!("Plans: {before}{}{inner}{}{after}", open.repeat(depth), close.repeat(depth));
        assert_eq!(program_codes(&nested(499)), [""; 0], "{open}");
        assert_eq!(program_codes(&nested(if open.len() == 1 { 200_000 } else { 5_000 })), ["limit"], "{open}");
    }
}

#[test]
fn a_long_query_is_not_read_again_for_each_bracket_around_it() {
    let text = format!("Plans: {}(a{}) & B(b){}", "(".repeat(990), " and a".repeat(50_000), ")".repeat(990));
    assert_eq!(program_codes(&text), [""; 0]);
}

#[test]
fn nesting_in_xml_has_a_limit() {
    let nested = |depth| format!("<apaplmas>{}{}</apaplmas>", "<x>".repeat(depth), "</x>".repeat(depth));
    assert_eq!(codes(&mut load(&[("a.mas", &nested(999))]).0), ["no-agents"]);
    assert_eq!(codes(&mut load(&[("a.mas", &nested(200_000))]).0), ["limit"]);
}

#[test]
fn length_is_not_nesting() {
    for (before, item, count, after) in [
        ("Plans: ", "skip;", 200_000, ""),
        ("Plans: B(", "a and ", 200_000, "a)"),
        ("Plans: ", "if B(a) then b else ", 30_000, "c"),
        ("Plans: ", "B(a) & ", 30_000, "B(a)"),
        ("Goals: ", "a and ", 30_000, "a"),
    ] {
        assert_eq!(program_codes(&format!("{before}{}{after}", item.repeat(count))), [""; 0], "{item}");
    }
}

fn chain_of_includes(length: usize, entries: &str) -> Vec<&'static str> {
    let file = |index: usize| (format!("m{index}.2apl"), entries.replace('#', &format!("m{}", index + 1)));
    let files = (0..length).map(file).collect::<MemoryFiles>().with(format!("m{length}.2apl"), "");
    let mut loader = Loader::new(Arc::new(files), Limits::default());
    loader.load_system(Path::new("m0.2apl"), None);
    codes(&mut loader)
}

#[test]
fn includes_may_be_deep_but_not_multiply_without_bound() {
    assert_eq!(chain_of_includes(10_000, "Include: #"), [""; 0]);
    assert_eq!(chain_of_includes(100, "Include: #, #"), ["limit"]);
}

#[test]
fn errors_in_a_system_are_capped() {
    let codes = codes(&mut load(&[("a.mas", &"a : w\n".repeat(1000)), ("w.2apl", "")]).0);
    assert_eq!((codes.len(), codes.last()), (201, Some(&"too-many-errors")));
}

const WORDS: &str = "Include: Interface: Beliefs: BeliefUpdates: Goals: Plans: PG-rules: PC-rules: PR-rules: pcrules: \
    Goal: { } [ ] ( ) ( ) ; ; , . | <- & ? ! @ + - = : B( G( X a a é 1 0' ' \" ’ \\ % /* */ \n \n if then else while do \
    not and or true skip include( create( adopta( updateBB( execute( a.2apl <apaplmas> </apaplmas> <agent name='a' /> < >";

fn soup() -> impl Strategy<Value = Vec<u8>> {
    let word = (prop::sample::select(WORDS.split(' ').collect::<Vec<_>>()), prop::sample::select(&["", " ", " "]));
    prop::collection::vec(word, 0..40)
        .prop_map(|words| words.iter().flat_map(|&(a, b)| [a, b]).collect::<String>().into())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_give_an_agent_or_an_error(bytes in prop_oneof![1 => any::<Vec<u8>>(), 5 => soup()]) {
        for path in ["a.2apl", "a.mas"] {
            let mut loader = Loader::new(Arc::new(MemoryFiles::new().with(path, bytes.clone())), Limits::default());
            let system = loader.load_system(Path::new(path), None);
            let diagnostics = loader.take_diagnostics();
            prop_assert!(!system.agents.is_empty() || diagnostics.iter().any(|diagnostic| diagnostic.is_error()));
            for diagnostic in &diagnostics {
                let sources = loader.sources();
                prop_assert!(diagnostic.span.is_none_or(|span| sources.text(span.file).get(span.range()).is_some()));
                prop_assert!(sources.render(diagnostic, false).contains(diagnostic.code));
            }
        }
    }
}
