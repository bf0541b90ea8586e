//! An editor checks programs that are half written, so the checks must bear whatever the parser recovers.

use std::path::Path;
use std::sync::Arc;

use conatus_lang::Loader;
use conatus_lang::graph::Graph;
use conatus_source::{Limits, MemoryFiles};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::findings;

const PROGRAM: &str = "Include: b\n Interface: p(X) , g\n Beliefs: p(1) . q(X) :- not p(X) , X > 1 . s --> [a] . \
    :- dynamic( r/1 ) .\n BeliefUpdates: { p(X) } Up( X ) { not p(X) , p(X+1) }\n Goals: g and h\n \
    Plans: create( b , M ) ; clone( M , n ) ; M .updateBB( p(2) ) ; include( M , B( q(_) ) ) ; Up( 1 )\n \
    PG-rules: g <- q(Y) or true | { if G( h ) then dropgoal( h ) else adopta( Y ) ; @grid( north() , R ) }\n \
    PC-rules: go( X ) <- p(X) | [ send( a , inform , X ) ; while n .B( p(Z) ) do -p(Z) ]\n \
    PR-rules: go( X ) ; Rest <- true | { skip ; Rest }";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_finding_marks_a_place_in_its_file(edits in prop::collection::vec(any::<(Index, Option<Index>)>(), 0..6)) {
        let mut words: Vec<_> = PROGRAM.split(' ').collect();
        for (target, source) in edits {
            let word = source.map_or("", |source| *source.get(&words));
            *target.get_mut(&mut words) = word;
        }
        let text = words.join(" ");
        let files = MemoryFiles::from_iter([("a.2apl", &*text), ("b.2apl", "Interface: p(_) Plans: B(p(3))")]);
        let mut loader = Loader::new(Arc::new(files), Limits::default());
        let system = loader.load_system(Path::new("a.2apl"), None);
        prop_assert!(Graph::new(&system).to_dot().contains("run by a"));
        for finding in findings(&system) {
            let place = finding.span.and_then(|span| loader.sources().text(span.file).get(span.range()));
            prop_assert!(place.is_some(), "{finding:?}");
        }
    }
}
