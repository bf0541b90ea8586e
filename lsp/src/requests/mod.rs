//! The answers to requests, for any language.

mod document;
mod names;

use std::rc::Rc;

use conatus_source::{FileId, Span};
use lsp_server::ErrorCode;
use lsp_types::{Location, TextDocumentPositionParams, TextEdit, Uri};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::overlay::identity;
use crate::project::Project;
use crate::workspace::Workspace;
use crate::{Target, uri};

pub(crate) type Answer = Result<Value, (ErrorCode, String)>;

pub(crate) fn capabilities() -> Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": lsp_types::TextDocumentSyncKind::FULL, "save": true },
        "definitionProvider": true,
        "declarationProvider": true,
        "implementationProvider": true,
        "referencesProvider": true,
        "hoverProvider": true,
        "completionProvider": { "triggerCharacters": ["@"] },
        "documentSymbolProvider": true,
        "renameProvider": { "prepareProvider": true },
        "semanticTokensProvider": {
            "legend": { "tokenTypes": document::TOKEN_TYPES.map(|(_, name)| name), "tokenModifiers": ["definition"] },
            "full": true,
        },
        "documentFormattingProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
    })
}

pub(crate) fn answer(workspace: &mut Workspace, method: &str, parameters: Value) -> Answer {
    let value = match method {
        "textDocument/definition" => names::find(workspace, &read(parameters)?, Target::Definitions),
        "textDocument/declaration" => names::find(workspace, &read(parameters)?, Target::Declarations),
        "textDocument/implementation" => names::find(workspace, &read(parameters)?, Target::Participants),
        "textDocument/references" => names::references(workspace, &read(parameters)?),
        "textDocument/hover" => names::hover(workspace, &read(parameters)?),
        "textDocument/prepareRename" => return names::prepare_rename(workspace, &read(parameters)?),
        "textDocument/rename" => return names::rename(workspace, &read(parameters)?),
        "textDocument/completion" => document::complete(workspace, &read(parameters)?),
        "textDocument/documentSymbol" => document::outline(workspace, &read(parameters)?),
        "textDocument/semanticTokens/full" => document::highlight(workspace, &read(parameters)?),
        "textDocument/formatting" => document::format(workspace, &read(parameters)?),
        "textDocument/codeAction" => document::fix(workspace, &read(parameters)?),
        _ => return Err((ErrorCode::MethodNotFound, format!("the method `{method}` is unknown"))),
    };
    Ok(value.unwrap_or_default())
}

fn read<T: DeserializeOwned>(parameters: Value) -> Result<T, (ErrorCode, String)> {
    serde_json::from_value(parameters).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))
}

/// A file in each of its projects.
fn files(workspace: &mut Workspace, uri: &Uri) -> Vec<(Rc<Project>, FileId)> {
    let Some(path) = uri::to_path(uri).map(|path| identity(&path)) else { return vec![] };
    workspace.projects_of(&path).into_iter().filter_map(|it| it.file(&path).map(|file| (it, file))).collect()
}

/// A cursor in each project of its file.
fn cursors(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Vec<(Rc<Project>, Span)> {
    let files = files(workspace, &at.text_document.uri).into_iter();
    files.filter_map(|(project, file)| project.cursor(file, at.position).map(|cursor| (project, cursor))).collect()
}

fn workspace_edit(edits: impl IntoIterator<Item = (Location, String)>) -> Value {
    let mut changes = Map::new();
    for (Location { uri, range }, text) in edits {
        if let Value::Array(edits) = changes.entry(uri.as_str()).or_insert_with(|| json!([])) {
            edits.push(json!(TextEdit::new(range, text)));
        }
    }
    Value::Object(Map::from_iter([("changes".to_owned(), Value::Object(changes))]))
}
