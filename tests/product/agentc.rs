//! AgentC in the commands, among other languages, and at Haplomacy.

use conatus::{Ending, Options, System};

use crate::support::{Folder, assert_has, dump, in_project};

const SHOP: &str = "ATTITUDES { #B = 1; } FACTS { #B stock(2); }
PROCEDURE handle() {
    WHEN [from = ?who, type = \"request\", contents = #B buy(?item) AS ?order] {
        ADOPT #B sold(?item);
        SAY [to = ?who, contents = #B receipt(?order, 1.5)];
        IF (#B stock(?n), ?n > 5) { ADOPT #B plenty(); }
    }
}";

fn market() -> Folder {
    Folder::with(&[
        ("main.mas", "shop : shop.ac\nann : ann.asl"),
        ("shop.ac", SHOP),
        ("ann.asl", "!go. +!go <- .send(shop, achieve, buy([tea,2])). +receipt(A, B) <- .print(A, \" \", B)."),
    ])
}

#[test]
fn terms_pass_to_another_language_and_back() {
    assert_eq!(market().conatus("run main.mas").output, "[ann] buy([tea,2]) 1.5\n");
}

#[test]
fn a_trace_explains_facts_and_their_absence() {
    let folder = market();
    assert_eq!(folder.conatus("run main.mas --trace t.jsonl").status, Some(0));
    let why = folder.conatus("why t.jsonl shop sold(_)").output;
    ["ADOPT #B sold(", "ran `handle()`", "because ann"].iter().for_each(|part| assert_has(&why, part));
    assert_has(&folder.conatus("why-not t.jsonl shop plenty()").output, "`?n > 5` did not hold");
}

#[test]
fn haplomacy_is_played_out_alike_on_any_number_of_threads() {
    let play = |options: Options| {
        let options = options.parameter("haplomacy", "games", "2").parameter("haplomacy", "turns", "40");
        let mut system = System::load(in_project("examples/haplomacy/haplomacy.mas"), &options).unwrap();
        assert_eq!(system.run(), Ending::Idle);
        assert!(system.take_diagnostics().is_empty());
        dump(&system)
    };
    let alone = play(Options::new());
    assert_eq!(alone["environments"]["haplomacy"]["games"], 2);
    assert_eq!(play(Options::new().threads(2).always_parallel(true)), alone);
    assert_eq!(play(Options::new().exhaustive(true)), alone);
    for command in ["test", "check --strict"] {
        assert!(Folder::with(&[]).command(command).arg(in_project("examples/haplomacy")).status().unwrap().success());
    }
}

#[test]
fn haplomacy_calls_the_procedures_in_order_and_needs_four_players() {
    let player = "PROCEDURE note(?what) { IF (SELF == $BLUE) { XEQ print(?what); } }
        PROCEDURE init() { CALL note(Q strengthOf(SELF)); IF (SELF == $RED) { SAY [to = 1]; } }
        PROCEDURE negotiate() { WHEN NOTHING { CALL note(\"talk\"); } WHEN [from = ?p] { CALL note(?p); } }
        PROCEDURE giveOrders() { CALL note(\"orders\"); } PROCEDURE updateStatus() { CALL note(\"status\"); }";
    let systems = [("four.mas", "p : p.ac 4 @haplomacy(turns = 1)"), ("two.mas", "p : p.ac 2 @haplomacy")];
    let folder = Folder::with(&[("p.ac", player), systems[0], systems[1]]);
    let expected = ["0.25", "status", "talk", "0", "orders", "status"].map(|line| format!("[p2] {line}\n"));
    assert_eq!(folder.conatus("run four.mas").output, expected.concat());
    assert_has(&folder.conatus("run two.mas").errors, "needs four players");
}
