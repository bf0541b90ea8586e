//! Requests about the name at the cursor.

use std::collections::HashSet;
use std::rc::Rc;

use conatus_source::Span;
use lsp_server::ErrorCode;
use lsp_types::{Location, ReferenceParams, RenameParams, TextDocumentPositionParams};
use serde_json::{Value, json};

use super::{Answer, cursors, workspace_edit};
use crate::Target;
use crate::project::Project;
use crate::workspace::Workspace;

type Cursors = Vec<(Rc<Project>, Span)>;

pub(super) fn find(workspace: &mut Workspace, at: &TextDocumentPositionParams, target: Target) -> Option<Value> {
    Some(json!(locations(&cursors(workspace, at), target)))
}

pub(super) fn references(workspace: &mut Workspace, parameters: &ReferenceParams) -> Option<Value> {
    let target = if parameters.context.include_declaration { Target::Mentions } else { Target::Uses };
    Some(json!(locations(&everywhere(workspace, &parameters.text_document_position), target)))
}

pub(super) fn hover(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Option<Value> {
    cursors(workspace, at).into_iter().find_map(|(project, cursor)| {
        let (span, text) = project.analysis.hover(cursor)?;
        Some(json!({ "contents": { "kind": "markdown", "value": text }, "range": project.range(span) }))
    })
}

pub(super) fn prepare_rename(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Answer {
    let Some((project, cursor)) = cursors(workspace, at).into_iter().next() else { return Ok(Value::Null) };
    Ok(json!(project.range(project.analysis.check_rename(cursor, None).map_err(refusal)?)))
}

pub(super) fn rename(workspace: &mut Workspace, parameters: &RenameParams) -> Answer {
    let (cursors, name) = (everywhere(workspace, &parameters.text_document_position), &parameters.new_name);
    for (project, cursor) in &cursors {
        project.analysis.check_rename(*cursor, Some(name)).map_err(refusal)?;
    }
    Ok(workspace_edit(locations(&cursors, Target::Mentions).into_iter().map(|location| (location, name.clone()))))
}

fn refusal(reason: String) -> (ErrorCode, String) {
    (ErrorCode::RequestFailed, reason)
}

/// A cursor on the name in every project that it reaches. A module may share it with other modules in each system.
fn everywhere(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Cursors {
    let (mut pending, mut found, mut seen) = (cursors(workspace, at), vec![], HashSet::new());
    while let Some((project, cursor)) = pending.pop() {
        let mut mentions = project.analysis.find(cursor, Target::Mentions);
        if mentions.first().is_some_and(|&first| !seen.insert((project.root.clone(), first))) {
            continue;
        }
        mentions.dedup_by_key(|span| span.file);
        for span in mentions.into_iter().filter(|span| span.start < span.end) {
            let Some(path) = project.path(span.file) else { continue };
            for other in workspace.projects_of(path).into_iter().filter(|other| other.root != project.root) {
                pending.extend(other.file(path).map(|file| (other, Span { file, end: span.start, ..span })));
            }
        }
        found.push((project, cursor));
    }
    found
}

fn locations(cursors: &Cursors, target: Target) -> Vec<Location> {
    let mut locations = vec![];
    for (project, cursor) in cursors {
        locations.extend(project.analysis.find(*cursor, target).into_iter().filter_map(|span| project.location(span)));
    }
    locations.sort_by(|one, other| (one.uri.as_str(), one.range.start).cmp(&(other.uri.as_str(), other.range.start)));
    locations.dedup();
    locations
}
