use crate::editor::{Editor, HOUSE};

#[test]
fn definitions_are_found_for_every_kind_of_name() {
    let mut editor = Editor::with(HOUSE);
    assert_eq!(editor.places("definition", "worker.2apl", "; re^st()"), ["worker.2apl:18:rest"]);
    assert_eq!(editor.places("definition", "worker.2apl", "{ ^Scrub"), ["worker.2apl:14:Scrub"]);
    assert_eq!(editor.places("definition", "worker.2apl", "<- dirty^"), ["boss.2apl:4:dirty"]);
    assert_eq!(editor.places("definition", "worker.2apl", "Scrub(Ro^om);"), ["worker.2apl:16:Room"]);
    assert_eq!(editor.places("definition", "boss.2apl", "Goals: ^clean"), ["worker.2apl:16:clean"]);
    assert_eq!(editor.places("definition", "boss.2apl", "w^orker"), ["worker.2apl:1:"]);
    assert_eq!(editor.places("definition", "house.mas", "b^oss"), ["boss.2apl:1:"]);
    assert_eq!(editor.places("declaration", "worker.2apl", "<- ^dirty"), ["boss.2apl:2:dirty", "worker.2apl:10:dirty"]);
}

#[test]
fn references_follow_interfaces_and_keep_private_names_apart() {
    let mut editor = Editor::with(HOUSE);
    let shared = ["boss.2apl:2:dirty", "boss.2apl:4:dirty", "worker.2apl:10:dirty", "worker.2apl:16:dirty"];
    assert_eq!(editor.places("references", "boss.2apl", "^dirty(hall)"), shared);
    assert_eq!(editor.places("references", "boss.2apl", "^tired"), ["boss.2apl:5:tired", "boss.2apl:7:tired"]);
    assert_eq!(editor.places("references", "boss.2apl", "^rest"), ["boss.2apl:7:rest", "boss.2apl:9:rest"]);
}

#[test]
fn an_entry_leads_to_the_modules_that_take_part() {
    let found = Editor::with(HOUSE).places("implementation", "boss.2apl", "^clean(_)");
    assert_eq!(found, ["boss.2apl:6:clean", "worker.2apl:14:clean", "worker.2apl:16:clean"]);
}

#[test]
fn a_predicate_is_followed_into_an_instance_but_not_into_another_scope() {
    let mut editor = Editor::with(&[
        ("a.2apl", "Interface: warm\nBeliefs: warm.\nPlans: create(b, m); m.updateBB(warm); seclude(m)\n"),
        ("b.2apl", "Interface: warm\nPlans: B(warm)\n"),
    ]);
    assert_eq!(editor.places("references", "b.2apl", "B(^warm"), ["a.2apl:3:warm", "b.2apl:1:warm", "b.2apl:2:warm"]);
    assert_eq!(editor.places("references", "a.2apl", "(^b,"), ["a.2apl:3:b", "b.2apl:1:"]);
}

#[test]
fn names_are_followed_through_included_text_closures_and_repair_patterns() {
    let program = "Include: facts.pl\nPlans: B(maplist(big, [1])); go()\nPC-rules: go() <- big(2) | skip
PR-rules: go(); Rest <- true | Rest\n";
    let mut editor = Editor::with(&[("a.2apl", program), ("facts.pl", "\u{FEFF}/* 😀 */\u{A0}big(1).\r\n")]);
    assert_eq!(editor.places("references", "facts.pl", "^big"), ["a.2apl:2:big", "a.2apl:3:big", "facts.pl:1:big"]);
    assert_eq!(editor.places("definition", "a.2apl", "^facts"), ["facts.pl:1:"]);
    assert_eq!(editor.places("references", "a.2apl", "^go"), ["a.2apl:2:go", "a.2apl:3:go", "a.2apl:4:go"]);
    assert_eq!(editor.places("references", "a.2apl", "^Rest"), ["a.2apl:4:Rest", "a.2apl:4:Rest"]);
}

#[test]
fn navigation_works_from_and_to_rules_with_syntax_errors() {
    let mut editor = Editor::with(HOUSE);
    editor.open("worker.2apl", &HOUSE[2].1.replace("and tired |", "and and |").replace("<- true |", "<- |"));
    assert_eq!(editor.places("definition", "worker.2apl", "<- ^dirty"), ["boss.2apl:4:dirty"]);
    assert_eq!(editor.places("definition", "worker.2apl", "{ ^Scrub"), ["worker.2apl:14:Scrub"]);
    assert_eq!(editor.places("definition", "worker.2apl", "; ^rest"), ["worker.2apl:18:rest"]);
}
