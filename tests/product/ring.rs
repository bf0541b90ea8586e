//! All five languages in one system.

use conatus::{Ending, Options, System};

use crate::support::Folder;

const SYSTEM: &str =
    "first : first.mst\nsecond : second.2apl\nthird : third.asl\nfourth : fourth.3apl\nfifth : fifth.ac";

const FIRST: &str = "init [{ token(TERM). }]
    when [{ token(T) }] then [{ retract(token(T)), assertz(sent(T)), send(second, inform, pass(T)) }];
    when [{ message(fifth, inform, pass(T)), sent(S) }] then {
      when [{ T == S }] then [{ retract(sent(S)), print(intact) }] else [{ retract(sent(S)), print(changed(T)) }];
    }";

const SECOND: &str =
    "PC-rules: message(first, inform, _, _, pass(T)) <- true | { print(T); send(third, inform, pass(T)) }";

const THIRD: &str = "+pass(T)[source(second)] <- .print(T); .send(fourth, tell, pass(T)).";

const FOURTH: &str = "Name: Fourth
    Belief Base:
    Goal Base:
    Capability Base:
    Plan Base:
        { received(inform, third, pass(T), Extra)?; write(T) and nl()?; Send(inform, fifth, pass(T), none); }
    Goal Planning Rule Base:
    Plan Revision Rule Base:";

const FIFTH: &str = r#"PROCEDURE handle() {
    WHEN [from = "fourth", contents = ?contents] { SAY [to = "first", contents = ?contents]; }
}"#;

fn round_the_ring(term: &str) -> String {
    let first = FIRST.replace("TERM", term);
    let folder = Folder::with(&[
        ("ring.mas", SYSTEM),
        ("first.mst", &first),
        ("second.2apl", SECOND),
        ("third.asl", THIRD),
        ("fourth.3apl", FOURTH),
        ("fifth.ac", FIFTH),
    ]);
    let [plain, parallel] = [Options::new(), Options::new().threads(2).always_parallel(true)].map(|options| {
        let mut system = System::load(folder.path("ring.mas"), &options.max_cycles(100)).unwrap();
        assert_eq!(system.run(), Ending::Idle);
        assert!(!system.has_failed(), "{:?}", system.take_diagnostics());
        system.take_output()
    });
    assert_eq!(plain, parallel);
    plain.replace(", ", ",")
}

#[test]
fn a_nested_term_passes_through_every_language_intact() {
    for term in ["order(item(tea,size(3)),-7,2.5)", "route([a,[b,[]],stop(1,[2.5])],to(depot(north)))"] {
        assert_eq!(round_the_ring(term), format!("[second] {term}\n[third] {term}\n[fourth] {term}\n[first] intact\n"));
    }
}
