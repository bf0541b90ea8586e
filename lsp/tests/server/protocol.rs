use std::thread;

use conatus_lsp::{Analysis, Ending, Item, Kind, Language, serve};
use conatus_source::{Diagnostic, FileId, Limits, Sources, Span};
use lsp_server::{Connection, Message, Notification, Request};
use serde_json::{Value, json};

use crate::editor::{Editor, HOUSE, two_apl};

#[test]
fn wrong_requests_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::uninitialised(HOUSE, two_apl);
    assert_eq!(editor.request("textDocument/hover", json!({})).unwrap_err().code, -32002);
    editor.request("initialize", json!({})).unwrap();
    assert_eq!(editor.request("no/such", Value::Null).unwrap_err().code, -32601);
    assert_eq!(editor.request("textDocument/hover", json!({ "position": 3 })).unwrap_err().code, -32602);
    editor.notify("textDocument/didChange", json!([]));
    for document in [editor.document("boss.2apl"), editor.document("gone.2apl"), json!({ "uri": "untitled:1" })] {
        let far = json!({ "textDocument": document, "position": { "line": u32::MAX, "character": u32::MAX } });
        assert_eq!(editor.request("textDocument/hover", far).unwrap(), Value::Null);
    }
    editor.request("shutdown", Value::Null).unwrap();
    assert_eq!(editor.request("textDocument/hover", json!({})).unwrap_err().code, -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.join().unwrap(), Ending::Orderly);
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let (mut editor, whole) = (Editor::with(HOUSE), HOUSE[2].1.replace("tired", "müde"));
    editor.open("worker.2apl", "");
    for (end, _) in whole.char_indices() {
        editor.change("worker.2apl", &whole[..end]);
        for method in ["references", "hover", "completion", "documentSymbol", "semanticTokens/full", "codeAction"] {
            let context = json!({ "context": { "includeDeclaration": true, "diagnostics": [] } });
            let answer = editor.ask(method, "worker.2apl", &format!("{}^", &whole[..end]), context);
            assert!(answer.is_ok(), "{method} after {:?}: {answer:?}", &whole[..end]);
        }
    }
}

#[test]
fn a_burst_of_changes_is_analysed_once() {
    let folder = tempfile::tempdir().unwrap();
    let uri = format!("file://{}/a.2apl", folder.path().display());
    let (editor, server) = Connection::memory();
    let notify =
        |method: &str, parameters| editor.sender.send(Notification::new(method.into(), parameters).into()).unwrap();
    editor.sender.send(Request::new(1.into(), "initialize".into(), json!({})).into()).unwrap();
    let document = json!({ "uri": uri, "languageId": "2apl", "version": 0, "text": "" });
    notify("textDocument/didOpen", json!({ "textDocument": document }));
    for version in 1..=20 {
        let change = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": [{ "text": "" }] });
        notify("textDocument/didChange", change);
    }
    thread::spawn(move || serve(server, vec![two_apl()]));
    let Some(Message::Notification(first)) = editor.receiver.iter().nth(1) else { panic!("no diagnostics came") };
    assert_eq!(first.params["version"], 20);
}

/// A language with nothing but what is required.
struct Plain(Sources, Vec<Diagnostic>);

impl Analysis for Plain {
    fn sources(&self) -> &Sources {
        &self.0
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.1
    }

    fn outline(&self, _: FileId) -> Vec<Item> {
        vec![]
    }
}

#[test]
fn another_language_needs_only_diagnostics_and_an_outline() {
    let mut editor = Editor::uninitialised(&[("a.plain", "")], || Language {
        suffixes: &[("plain", Kind::Program)],
        analyse: Box::new(|files, path| {
            let mut sources = Sources::new();
            let file = sources.load(&*files, path, &Limits::default()).unwrap();
            Box::new(Plain(sources, vec![Diagnostic::warning("first-word", "is odd").at(Span::new(file, 0..3))]))
        }),
    });
    editor.request("initialize", json!({})).unwrap();
    editor.open("a.plain", "odd text");
    editor.expect("a.plain", &[("first-word", "odd")]);
    assert_eq!(editor.places("definition", "a.plain", "^odd"), [""; 0]);
}
