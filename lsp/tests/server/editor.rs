//! A small editor, which counts positions in its own way.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, thread};

use conatus_lsp::two_apl::{self, Host};
use conatus_lsp::{Ending, Language, serve};
use lsp_server::{Connection, Message, Notification, Request, ResponseError};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Only so that a test which fails does not hang.
const PATIENCE: Duration = Duration::from_secs(30);

/// `boss` and `worker` share `clean/1` and `dirty/1`. Each has a `tired/0` and a `rest/0` of its own.
pub const HOUSE: &[(&str, &str)] = &[
    ("house.mas", "b : boss @blockworld\n"),
    (
        "boss.2apl",
        "Include: worker
Interface: clean(_), dirty(_)
Beliefs:
  dirty(hall).
  tired.
Goals: clean(hall)
Plans: B(tired); rest()
PC-rules:
  rest() <- true | skip
",
    ),
    (
        "worker.2apl",
        "// Does the work.
Interface:
  /**
   * @goal Pursued by *scrubbing* <b>hard</b>.
   * @belief No dirt
   *   is left.
   * @param Room a [room](x)
   */
  clean(Room),
  dirty(Room)
Beliefs:
  tired.
BeliefUpdates:
  { } Scrub(Room) { clean(Room) }
PG-rules:
  clean(Room) <- dirty(Room) and tired | { Scrub(Room); rest() }
PC-rules:
  rest() <- true | skip
",
    ),
];

pub struct Editor {
    pub connection: Connection,
    pub server: thread::JoinHandle<Ending>,
    pub texts: BTreeMap<String, String>,
    published: BTreeMap<String, Value>,
    folder: PathBuf,
    version: i32,
    _temporary: TempDir,
}

pub fn two_apl() -> Language {
    two_apl::language(Host {
        check: |_, system| conatus_lang::check(&system, |_| None),
        environments: &["blockworld"],
        actions: |_| Some(&[("north", 0)]),
    })
}

impl Editor {
    pub fn with(files: &[(&str, &str)]) -> Editor {
        let mut editor = Editor::uninitialised(files, two_apl);
        editor.request("initialize", json!({ "capabilities": {} })).unwrap();
        editor
    }

    pub fn uninitialised(files: &[(&str, &str)], language: fn() -> Language) -> Editor {
        let temporary = tempfile::tempdir().unwrap();
        let folder = temporary.path().canonicalize().unwrap().join("deep/my café");
        let (connection, other_end) = Connection::memory();
        let server = thread::spawn(move || serve(other_end, vec![language()]));
        let (texts, published) = Default::default();
        let mut editor = Editor { connection, server, texts, published, folder, version: 0, _temporary: temporary };
        files.iter().for_each(|(name, text)| editor.save(name, text));
        editor
    }

    pub fn save(&mut self, name: &str, text: &str) {
        fs::create_dir_all(self.folder.join(name).parent().unwrap()).unwrap();
        fs::write(self.folder.join(name), text).unwrap();
        self.texts.insert(name.into(), text.trim_start_matches('\u{FEFF}').into());
    }

    pub fn document(&self, name: &str) -> Value {
        let path = self.folder.join(name).to_str().unwrap().replace(' ', "%20").replace('é', "%C3%A9");
        json!({ "uri": format!("file://{path}") })
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.version += 1;
        self.texts.insert(name.into(), text.into());
        let uri = &self.document(name)["uri"];
        let document = json!({ "uri": uri, "languageId": "2apl", "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, text: &str) {
        self.version += 1;
        self.texts.insert(name.into(), text.into());
        let document = json!({ "uri": self.document(name)["uri"], "version": self.version });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }

    pub fn notify(&self, method: &str, parameters: Value) {
        self.connection.sender.send(Notification::new(method.into(), parameters).into()).unwrap();
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Result<Value, ResponseError> {
        self.connection.sender.send(Request::new(1.into(), method.into(), parameters).into()).unwrap();
        loop {
            if let Message::Response(response) = self.receive() {
                return response.error.map_or(Ok(response.result.unwrap_or_default()), Err);
            }
        }
    }

    pub fn receive(&mut self) -> Message {
        let message = self.connection.receiver.recv_timeout(PATIENCE).unwrap();
        if let Message::Notification(Notification { params, .. }) = &message {
            self.published.insert(self.name(params["uri"].as_str().unwrap()), params.clone());
        }
        message
    }

    /// Waits until the diagnostics of a file have these codes and mark these texts.
    pub fn expect(&mut self, name: &str, expected: &[(&str, &str)]) -> Value {
        loop {
            if let Some(found) = self.published.get(name).map(|it| it["diagnostics"].as_array().unwrap()) {
                let marked = found.iter().map(|it| (it["code"].as_str().unwrap(), self.slice(name, &it["range"])));
                let marked: Vec<_> = marked.collect();
                if marked == expected {
                    return json!(found);
                }
                println!("{name} has {marked:?}");
            }
            self.receive();
        }
    }

    /// Asks at the place that `^` marks in a piece of the file's text.
    pub fn ask(&mut self, method: &str, name: &str, place: &str, mut more: Value) -> Result<Value, ResponseError> {
        let text = &self.texts[name];
        let before = &text[..text.find(&place.replace('^', "")).unwrap() + place.find('^').unwrap()];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": column });
        more["range"] = json!({ "start": position, "end": position });
        (more["textDocument"], more["position"]) = (self.document(name), position);
        self.request(&format!("textDocument/{method}"), more)
    }

    /// Each place as `file:line:text`, with lines from 1.
    pub fn places(&mut self, method: &str, name: &str, place: &str) -> Vec<String> {
        let found = self.ask(method, name, place, json!({ "context": { "includeDeclaration": true } })).unwrap();
        let describe = |location: &Value| {
            let (name, range) = (self.name(location["uri"].as_str().unwrap()), &location["range"]);
            format!("{name}:{}:{}", range["start"]["line"].as_u64().unwrap() + 1, self.slice(&name, range))
        };
        found.as_array().unwrap().iter().map(describe).collect()
    }

    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let name = self.name(uri);
            let mut text = self.texts[&name].clone();
            for edit in edits.as_array().unwrap().iter().rev() {
                let range = self.offset(&name, &edit["range"]["start"])..self.offset(&name, &edit["range"]["end"]);
                text.replace_range(range, edit["newText"].as_str().unwrap());
            }
            self.open(&name, &text);
        }
    }

    pub fn slice(&self, name: &str, range: &Value) -> &str {
        &self.texts[name][self.offset(name, &range["start"])..self.offset(name, &range["end"])]
    }

    fn offset(&self, name: &str, position: &Value) -> usize {
        let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let mut lines = self.texts[name].split_inclusive('\n');
        let start: usize = lines.by_ref().take(line).map(str::len).sum();
        let units: Vec<_> = lines.next().unwrap_or_default().encode_utf16().take(column).collect();
        start + String::from_utf16_lossy(&units).len()
    }

    fn name(&self, uri: &str) -> String {
        uri.split_once("my%20caf%C3%A9/").unwrap().1.into()
    }
}
