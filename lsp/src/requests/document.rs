//! Requests about a file, or about what could be written in it.

use conatus_source::Span;
use lsp_types::{
    CodeActionParams, CompletionItemKind, DocumentFormattingParams, DocumentSymbolParams, Position, Range,
    SemanticTokensParams, SymbolKind, TextDocumentPositionParams,
};
use serde_json::{Value, json};

use super::{cursors, files, workspace_edit};
use crate::project::Project;
use crate::workspace::Workspace;
use crate::{Category, Completion, Edit, Item, diagnostics};

/// Standard types only, so that every colour theme knows them.
pub(super) const TOKEN_TYPES: [(Category, &str); 10] = [
    (Category::Keyword, "keyword"),
    (Category::Comment, "comment"),
    (Category::Text, "string"),
    (Category::Number, "number"),
    (Category::Operator, "operator"),
    (Category::Variable, "variable"),
    (Category::Predicate, "property"),
    (Category::Procedure, "function"),
    (Category::Action, "method"),
    (Category::Module, "namespace"),
];

pub(super) fn complete(workspace: &mut Workspace, at: &TextDocumentPositionParams) -> Option<Value> {
    let (project, cursor) = cursors(workspace, at).into_iter().next()?;
    let item = |(rank, Completion { category, detail, edit })| {
        // The order of the analysis puts the program's own names before those that are built in.
        let (kind, order) = (icons(category).1, format!("{rank:06}"));
        json!({ "label": edit.text, "kind": kind, "detail": detail, "sortText": order, "textEdit": project.edit(&edit) })
    };
    Some(project.analysis.complete(cursor).into_iter().enumerate().map(item).collect())
}

pub(super) fn outline(workspace: &mut Workspace, parameters: &DocumentSymbolParams) -> Option<Value> {
    let (project, file) = files(workspace, &parameters.text_document.uri).into_iter().next()?;
    Some(symbols(&project, project.analysis.outline(file)))
}

fn symbols(project: &Project, items: Vec<Item>) -> Value {
    let symbol = |Item { name, category, span, head, children }| {
        let (kind, range, head) = (icons(category).0, project.range(span), project.range(head));
        let mut symbol = json!({ "name": name, "kind": kind, "range": range, "selectionRange": head });
        if !children.is_empty() {
            symbol["children"] = symbols(project, children);
        }
        symbol
    };
    items.into_iter().map(symbol).collect()
}

fn icons(category: Category) -> (SymbolKind, CompletionItemKind) {
    match category {
        Category::Variable => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
        Category::Predicate => (SymbolKind::PROPERTY, CompletionItemKind::PROPERTY),
        Category::Procedure => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        Category::Action => (SymbolKind::METHOD, CompletionItemKind::METHOD),
        Category::Module => (SymbolKind::MODULE, CompletionItemKind::MODULE),
        _ => (SymbolKind::NAMESPACE, CompletionItemKind::KEYWORD),
    }
}

/// Each token is five numbers, and its place is relative to the one before. Few editors take one of several lines.
pub(super) fn highlight(workspace: &mut Workspace, parameters: &SemanticTokensParams) -> Option<Value> {
    let (project, file) = files(workspace, &parameters.text_document.uri).into_iter().next()?;
    let (mut data, mut previous) = (Vec::<u32>::new(), Position::default());
    for highlight in project.analysis.highlights(file) {
        let kind = TOKEN_TYPES.iter().position(|&(category, _)| category == highlight.category)? as u32;
        let mut offset = highlight.span.start as usize;
        for line in project.analysis.sources().slice(highlight.span).split('\n') {
            let Range { start, end } = project.range(Span::new(file, offset..offset + line.len()));
            offset += line.len() + 1;
            if start < end && start >= previous {
                let column = start.character - if start.line == previous.line { previous.character } else { 0 };
                let length = end.character.saturating_sub(start.character);
                data.extend([start.line - previous.line, column, length, kind, highlight.is_definition.into()]);
                previous = start;
            }
        }
    }
    Some(json!({ "data": data }))
}

pub(super) fn format(workspace: &mut Workspace, parameters: &DocumentFormattingParams) -> Option<Value> {
    let (project, file) = files(workspace, &parameters.text_document.uri).into_iter().next()?;
    let (old, text) = (project.analysis.sources().text(file), project.analysis.format(file)?);
    let edit = (text != old).then(|| project.edit(&Edit { span: Span::new(file, 0..old.len()), text }));
    Some(json!(edit.as_slice()))
}

/// Offers the fixes of the diagnostics on the lines of the range, wherever on them the cursor is.
pub(super) fn fix(workspace: &mut Workspace, parameters: &CodeActionParams) -> Option<Value> {
    if parameters.context.only.as_ref().is_some_and(|only| !only.iter().any(|kind| kind.as_str() == "quickfix")) {
        return None;
    }
    let (mut actions, wanted) = (Vec::<Value>::new(), parameters.range);
    for (project, file) in files(workspace, &parameters.text_document.uri) {
        let is_wanted = |span: Span| {
            let Range { start, end } = project.range(span);
            span.file == file && start.line <= wanted.end.line && wanted.start.line <= end.line
        };
        for diagnostic in project.analysis.diagnostics().iter().filter(|it| it.span.is_some_and(is_wanted)) {
            for fix in project.analysis.fixes(diagnostic) {
                let edits = fix.edits.iter();
                let edit = workspace_edit(
                    edits.filter_map(|it| project.location(it.span).zip(Some(project.edit(it).new_text))),
                );
                if actions.iter().all(|action| action["edit"] != edit) {
                    let mended = [diagnostics::convert(&project, diagnostic)];
                    actions
                        .push(json!({ "title": fix.title, "kind": "quickfix", "diagnostics": mended, "edit": edit }));
                }
            }
        }
    }
    Some(actions.into())
}
