//! The life of a connection, and the notifications that change the buffers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams};
use serde_json::{Value, from_value, json};

use crate::diagnostics::Published;
use crate::overlay::{Buffer, identity};
use crate::requests::{self, Answer};
use crate::workspace::Workspace;
use crate::{Language, uri};

/// Diagnostics wait for a pause of this length, so that a burst of changes is analysed once.
const PAUSE: Duration = Duration::from_millis(3);

/// How a connection ended. The protocol asks for the status 1 unless `shutdown` came first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Orderly,
    Abrupt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

struct Server {
    connection: Connection,
    phase: Phase,
    workspace: Workspace,
    published: Published,
    has_changes: bool,
    can_watch_files: bool,
}

/// Serves one editor until it says `exit` or goes away.
pub fn serve(connection: Connection, languages: Vec<Language>) -> Ending {
    let mut server = Server {
        connection,
        phase: Phase::New,
        workspace: Workspace::new(languages),
        published: Published::default(),
        has_changes: false,
        can_watch_files: false,
    };
    while let Some(message) = server.receive() {
        match message {
            Message::Request(request) => server.respond(request),
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) if server.phase == Phase::Running => {
                server.has_changes |= server.take_notice(notification).is_some();
            }
            _ => {}
        }
    }
    if server.phase == Phase::ShutDown { Ending::Orderly } else { Ending::Abrupt }
}

impl Server {
    fn receive(&mut self) -> Option<Message> {
        if self.has_changes && self.phase == Phase::Running {
            match self.connection.receiver.recv_timeout(PAUSE) {
                Err(error) if error.is_timeout() => self.publish(),
                received => return received.ok(),
            }
        }
        self.connection.receiver.recv().ok()
    }

    fn publish(&mut self) {
        self.has_changes = false;
        self.workspace.look_again();
        let updates = catch_unwind(AssertUnwindSafe(|| self.published.update(&mut self.workspace)));
        for update in updates.unwrap_or_default() {
            self.send(Notification::new("textDocument/publishDiagnostics".into(), update));
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) {
        // A fault in one answer must not cost the editor its server.
        let answer = catch_unwind(AssertUnwindSafe(|| self.answer(&method, params)))
            .unwrap_or_else(|_| Err((ErrorCode::InternalError, "this is a fault in conatus; please report it".into())));
        self.send(match answer {
            Ok(result) => Response { id, result: Some(result), error: None },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    fn answer(&mut self, method: &str, parameters: Value) -> Answer {
        match (self.phase, method) {
            (Phase::New, "initialize") => {
                self.phase = Phase::Running;
                let watching = &parameters["capabilities"]["workspace"]["didChangeWatchedFiles"];
                self.can_watch_files = watching["dynamicRegistration"] == true;
                let about = json!({ "name": "conatus", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": requests::capabilities(), "serverInfo": about }))
            }
            (Phase::New, _) => Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".into())),
            (Phase::ShutDown, _) => Err((ErrorCode::InvalidRequest, "the server has been shut down".into())),
            (Phase::Running, "initialize") => Err((ErrorCode::InvalidRequest, "`initialize` came twice".into())),
            (Phase::Running, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Running, _) => {
                self.workspace.look_again();
                requests::answer(&mut self.workspace, method, parameters)
            }
        }
    }

    /// Gives `None` if no file can have changed. A malformed notification has no answer, so it is dropped.
    fn take_notice(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let (buffers, path) = (&mut self.workspace.buffers, |uri| uri::to_path(uri).map(|path| identity(&path)));
        match method.as_str() {
            "textDocument/didOpen" => {
                let opened = from_value::<DidOpenTextDocumentParams>(params).ok()?.text_document;
                let buffer = Buffer { uri: opened.uri.clone(), version: opened.version, text: opened.text.into() };
                buffers.insert(path(&opened.uri)?, buffer);
            }
            "textDocument/didChange" => {
                let mut changed: DidChangeTextDocumentParams = from_value(params).ok()?;
                let buffer = buffers.values_mut().find(|buffer| buffer.uri == changed.text_document.uri)?;
                buffer.text = changed.content_changes.pop().filter(|change| change.range.is_none())?.text.into();
                buffer.version = changed.text_document.version;
            }
            "textDocument/didClose" => {
                let closed = from_value::<DidCloseTextDocumentParams>(params).ok()?.text_document;
                buffers.retain(|_, buffer| buffer.uri != closed.uri);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            "initialized" if self.can_watch_files => self.watch_files(),
            _ => return None,
        }
        Some(())
    }

    fn watch_files(&self) {
        let watchers: Vec<_> =
            self.workspace.suffixes().map(|suffix| json!({ "globPattern": format!("**/*.{suffix}") })).collect();
        let registration = json!({
            "id": "sources", "method": "workspace/didChangeWatchedFiles", "registerOptions": { "watchers": watchers },
        });
        let parameters = json!({ "registrations": [registration] });
        self.send(Request::new(0.into(), "client/registerCapability".into(), parameters));
    }

    /// If the editor has gone, the next attempt to receive ends the connection.
    fn send(&self, message: impl Into<Message>) {
        _ = self.connection.sender.send(message.into());
    }
}
