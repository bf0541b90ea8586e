use serde_json::json;

use crate::editor::{Editor, HOUSE};

#[test]
fn diagnostics_follow_the_buffer_and_carry_codes_and_hints() {
    let mut editor = Editor::with(&[("other.txt", "")]);
    editor.open("unsaved.2apl", "Plans: wlak()\nPC-rules: walk() <- true | skip\n");
    let found = editor.expect("unsaved.2apl", &[("undefined-procedure", "wlak()")]);
    assert_eq!(found[0]["severity"], 1);
    assert!(found[0]["message"].as_str().unwrap().contains("hint: did you mean `walk"), "{found}");
    editor.change("unsaved.2apl", "Plans: walk()\nPC-rules: walk() <- | skip\n");
    editor.expect("unsaved.2apl", &[("syntax", "|")]);
    editor.change("unsaved.2apl", "Plans: walk()\nPC-rules: walk() <- true | skip\n");
    editor.expect("unsaved.2apl", &[]);
}

#[test]
fn an_unsaved_change_shows_in_other_modules_until_the_buffer_is_closed() {
    let mut editor = Editor::with(HOUSE);
    editor.open("worker.2apl", &HOUSE[2].1.replace("  clean(Room),\n", ""));
    let found = editor.expect("boss.2apl", &[("missing-interface-entry", "clean(hall)")]);
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], editor.document("worker.2apl")["uri"]);
    editor.notify("textDocument/didClose", json!({ "textDocument": editor.document("worker.2apl") }));
    editor.expect("boss.2apl", &[]);
}

#[test]
fn a_module_is_checked_in_the_system_above_it_as_that_is_saved() {
    let program = "Plans: @blockworld(north(), _)\n";
    let mut editor = Editor::with(&[("all.mas", "w : agents/w.2apl\n"), ("agents/w.2apl", program)]);
    editor.open("agents/w.2apl", program);
    editor.expect("agents/w.2apl", &[("undefined-environment", "blockworld")]);
    editor.save("all.mas", "w : agents/w.2apl @blockworld\n");
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    editor.expect("agents/w.2apl", &[]);
}

#[test]
fn a_missing_file_is_found_once_it_is_opened() {
    let mut editor = Editor::with(&[("main.2apl", "")]);
    editor.open("main.2apl", "Include: part\n");
    editor.expect("main.2apl", &[("missing-file", "part")]);
    editor.open("part.2apl", "Plans: skip\n");
    editor.expect("main.2apl", &[]);
}

#[test]
fn columns_count_utf_16_units_of_the_text_before_decoding() {
    let mut editor = Editor::with(&[("a.2apl", "")]);
    let text = "\u{FEFF}Plans: één();\r\n /* \u{2028} */ print('😀\u{A0}');\u{A0}\u{202F}\u{FEFF} 𝑥y()\r\n";
    editor.open("a.2apl", text);
    editor.expect("a.2apl", &[("undefined-procedure", "één()"), ("undefined-procedure", "𝑥y()")]);
}
