//! Completion, renaming, quick fixes and formatting.

use serde_json::json;

use crate::editor::{Editor, HOUSE};

/// What is offered at the end of the worker, after `more` has been typed there.
fn offered(more: &str) -> Vec<String> {
    let (mut editor, text) = (Editor::with(HOUSE), format!("{}{more}", HOUSE[2].1));
    editor.open("worker.2apl", &text);
    let items = editor.ask("completion", "worker.2apl", &format!("{text}^"), json!({})).unwrap();
    items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn completion_goes_by_context() {
    for (typed, wanted, unwanted) in [
        ("  go(Far) <- true | { re", &["rest", "Scrub", "adopta"][..], "dirty"),
        ("  go(Far) <- di", &["dirty", "tired", "Far", "member"], "rest"),
        ("  go(Far) <- true | { skip; B(", &["dirty", "Far"], "Room"),
        ("  go() <- true | @", &["blockworld"], "rest"),
        ("  go() <- true | @blockworld(", &["north"], "dirty"),
        ("  go() <- true | m.", &["updateBB", "adopta"], "print"),
        ("Include: ", &["boss"], "worker"),
        ("Interface: ", &["tired", "dirty(_)"], "member"),
        ("Go", &["Goals:"], "boss"),
    ] {
        let found = offered(typed);
        let has = |label: &str| found.iter().any(|it| it == label);
        assert!(wanted.iter().all(|it| has(it)) && !has(unwanted), "{typed}: {found:?}");
    }
    assert_eq!(offered("// re"), [""; 0]);
}

fn rename(editor: &mut Editor, file: &str, place: &str, name: &str) -> Result<(), String> {
    let edit = editor.ask("rename", file, place, json!({ "newName": name })).map_err(|error| error.message)?;
    editor.apply(&edit);
    Ok(())
}

#[test]
fn renaming_reaches_as_far_as_the_name() {
    let (mut editor, boss, worker) = (Editor::with(HOUSE), HOUSE[1].1, HOUSE[2].1);
    let range = editor.ask("prepareRename", "boss.2apl", "di^rty", json!({})).unwrap();
    assert_eq!(editor.slice("boss.2apl", &range), "dirty");
    rename(&mut editor, "boss.2apl", "^dirty", "vuïl").unwrap();
    rename(&mut editor, "boss.2apl", "^tired", "moe").unwrap();
    rename(&mut editor, "worker.2apl", "^rest", "nap").unwrap();
    rename(&mut editor, "worker.2apl", "{ } Scrub(^Room)", "Place").unwrap();
    rename(&mut editor, "worker.2apl", "^Scrub", "Mop").unwrap();
    assert_eq!(editor.texts["boss.2apl"], boss.replace("dirty", "vuïl").replace("tired", "moe"));
    let worker = worker.replace("(Room) { clean(Room) }", "(Place) { clean(Place) }");
    assert_eq!(
        editor.texts["worker.2apl"],
        worker.replace("dirty", "vuïl").replace("rest", "nap").replace("Scrub", "Mop")
    );
}

#[test]
fn renaming_crosses_into_every_system_that_shares_a_module() {
    let user = "Include: store\nInterface: full\nPlans: B(full)\n";
    let store = ("store.2apl", "Interface: full\nBeliefs: full.\n");
    let mut editor = Editor::with(&[("one.2apl", user), ("two.2apl", user), store]);
    rename(&mut editor, "one.2apl", "^full", "stocked").unwrap();
    assert_eq!(editor.texts["two.2apl"], user.replace("full", "stocked"));
}

#[test]
fn renaming_that_would_change_the_meaning_is_refused() {
    let text =
        "Beliefs: p(X, Y) :- member(X, Y). q(1, 2).\nPC-rules: go() <- true | skip\n  event(_, _) <- true | go()";
    let mut editor = Editor::with(&[("a.2apl", text)]);
    for (place, name, reason) in [
        ("^X", "Y", "already has a variable"),
        ("^X", "x", "starts with a capital"),
        ("^X", "_", "starts with a capital"),
        ("^p(", "q", "already has `q/2`"),
        ("^p(", "two words", "one word"),
        ("^p(", "", "one word"),
        ("^p(", "length", "meaning of its own"),
        ("^go", "skip", "meaning of its own"),
        ("^member", "among", "built in"),
        ("^event", "happening", "by this name"),
        ("^Beliefs", "x", "only variables"),
    ] {
        let refusal = rename(&mut editor, "a.2apl", place, name).unwrap_err();
        assert!(refusal.contains(reason), "{place} to {name}: {refusal}");
    }
    editor.open("a.2apl", &format!("{text}\n  broken() <- | go()"));
    assert!(rename(&mut editor, "a.2apl", "^go", "walk").unwrap_err().contains("mend the errors"));
}

#[test]
fn the_quick_fix_adds_the_entry_wherever_it_is_missing() {
    let rest = "Beliefs: warm(1). own.";
    for (before, after) in [
        ("", "Interface:\n  warm(_)\n\n"),
        ("// Notes\r\n", "// Notes\r\nInterface:\r\n  warm(_)\r\n\r\n"),
        ("Interface:\n", "Interface:\n  warm(_)\n"),
        ("Interface: own\n", "Interface: own, warm(_)\n"),
        ("Interface:\n    own // é\n", "Interface:\n    own, // é\n    warm(_)\n"),
    ] {
        let main = "Include: b\nPlans: print('😀'); B(warm(X))\n";
        let mut editor = Editor::with(&[("a.2apl", main), ("b.2apl", &format!("{before}{rest}"))]);
        let actions = editor.ask("codeAction", "a.2apl", "^warm", json!({ "context": { "diagnostics": [] } })).unwrap();
        assert_eq!(actions[0]["title"], "Add `warm(_)` to the interface of `a` and of `b`");
        editor.apply(&actions[0]["edit"]);
        assert_eq!(editor.texts["a.2apl"], main.replace("Plans", "Interface:\n  warm(_)\n\nPlans"));
        assert_eq!(editor.texts["b.2apl"], format!("{after}{rest}"));
        editor.expect("a.2apl", &[]);
    }
}

#[test]
fn formatting_keeps_line_ends_and_leaves_a_broken_file_alone() {
    let mut editor = Editor::with(&[("a.2apl", "Beliefs:   p( '😀' ).\r\n  q(1,2)."), ("b.2apl", "Beliefs: p(")]);
    let options = json!({ "options": { "tabSize": 8, "insertSpaces": false } });
    let edits = editor.ask("formatting", "a.2apl", "^", options.clone()).unwrap();
    editor.apply(&json!({ "changes": { editor.document("a.2apl")["uri"].as_str().unwrap(): edits } }));
    assert_eq!(editor.texts["a.2apl"], "Beliefs:\r\n  p('😀').\r\n  q(1, 2).\r\n");
    assert_eq!(editor.ask("formatting", "a.2apl", "^", options.clone()).unwrap(), json!([]));
    assert!(editor.ask("formatting", "b.2apl", "^", options).unwrap().is_null());
}
