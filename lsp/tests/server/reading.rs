//! Hover, the outline and highlighting.

use serde_json::{Value, json};

use crate::editor::{Editor, HOUSE};

#[test]
fn hover_shows_the_comment_of_the_entry_as_text_and_who_takes_part() {
    let mut editor = Editor::with(HOUSE);
    let hover = editor.ask("hover", "boss.2apl", "Goals: cl^ean", json!({})).unwrap();
    let expected = r"```2apl
clean(Room)
```

**Goal**: Pursued by \*scrubbing\* \<b\>hard\</b\>.

**Belief**: No dirt is left.

**Room**: a \[room\](x)

- Exported by worker
- Adopted by boss
- Pursued by worker";
    assert_eq!(hover["contents"]["value"], expected);
    assert_eq!(editor.slice("boss.2apl", &hover["range"]), "clean");
    let hover = editor.ask("hover", "boss.2apl", "^worker", json!({})).unwrap();
    assert!(hover["contents"]["value"].as_str().unwrap().contains("Does the work."));
    assert_eq!(editor.ask("hover", "boss.2apl", "Bel^iefs", json!({})).unwrap(), Value::Null);
}

#[test]
fn the_outline_lists_sections_with_their_contents() {
    let outline = Editor::with(HOUSE).ask("documentSymbol", "worker.2apl", "^", json!({})).unwrap();
    let line = |section: &Value| {
        let children = section["children"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap());
        format!("{}: {}", section["name"].as_str().unwrap(), children.collect::<Vec<_>>().join(" "))
    };
    let expected = [
        "Interface: clean(Room) dirty(Room)",
        "Beliefs: tired/0",
        "BeliefUpdates: Scrub(Room)",
        "PG-rules: clean(Room)",
        "PC-rules: rest()",
    ];
    assert_eq!(outline.as_array().unwrap().iter().map(line).collect::<Vec<_>>(), expected);
}

#[test]
fn highlighting_tells_the_kinds_of_names_apart() {
    let text = "/* é\r\n😀 */ PC-rules: go(X) <- at(X, 1) | { Move('😀'); skip }";
    let mut editor = Editor::uninitialised(&[("a.2apl", text)], crate::editor::two_apl);
    let answer = editor.request("initialize", json!({})).unwrap();
    let legend = &answer["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let data = editor.ask("semanticTokens/full", "a.2apl", "^", json!({})).unwrap()["data"].take();
    let (mut line, mut column, mut found) = (0, 0, vec![]);
    for token in serde_json::from_value::<Vec<usize>>(data).unwrap().chunks(5) {
        (line, column) = (line + token[0], if token[0] == 0 { column + token[1] } else { token[1] });
        let [start, end] = [column, column + token[2]].map(|column| json!({ "line": line, "character": column }));
        let text = editor.slice("a.2apl", &json!({ "start": start, "end": end }));
        found.push(format!("{text}={}", legend[token[3]].as_str().unwrap()));
    }
    let expected = "/* é=comment 😀 */=comment PC-rules:=keyword go=function X=variable <-=operator at=property \
                    X=variable 1=number Move=method '😀'=string skip=keyword";
    assert_eq!(found.join(" "), expected);
}
