//! Keeping the editor's diagnostics equal to those of the open files' projects.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use conatus_source::{Diagnostic, Label};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString, PublishDiagnosticsParams};

use crate::project::Project;
use crate::uri;
use crate::workspace::Workspace;

/// What the editor was last told about each file that is open or has diagnostics.
#[derive(Debug, Default)]
pub(crate) struct Published(BTreeMap<PathBuf, PublishDiagnosticsParams>);

impl Published {
    /// The notifications that bring the editor up to date.
    pub(crate) fn update(&mut self, workspace: &mut Workspace) -> Vec<PublishDiagnosticsParams> {
        let now = collect(workspace);
        let gone = self.0.iter().filter(|(path, old)| now.get(*path).is_none_or(|new| new.uri != old.uri));
        let cleared = gone.map(|(_, old)| PublishDiagnosticsParams::new(old.uri.clone(), vec![], None));
        let changed = now.iter().filter(|&(path, new)| self.0.get(path) != Some(new)).map(|(_, new)| new.clone());
        let notifications = cleared.chain(changed).collect();
        self.0 = now;
        notifications
    }
}

fn collect(workspace: &mut Workspace) -> BTreeMap<PathBuf, PublishDiagnosticsParams> {
    let mut all = BTreeMap::new();
    for (path, buffer) in &workspace.buffers {
        all.insert(path.clone(), PublishDiagnosticsParams::new(buffer.uri.clone(), vec![], Some(buffer.version)));
    }
    let mut roots = HashSet::new();
    let projects: Vec<_> = all.keys().flat_map(|path| workspace.projects_of(path)).collect();
    for project in projects.iter().filter(|project| roots.insert(project.root.clone())) {
        for diagnostic in project.analysis.diagnostics() {
            let path = diagnostic.span.and_then(|span| project.path(span.file)).unwrap_or(&project.root);
            let Some(uri) = uri::from_path(path) else { continue };
            let file = all.entry(path.to_owned()).or_insert_with(|| PublishDiagnosticsParams::new(uri, vec![], None));
            let converted = convert(project, diagnostic);
            // A file that several systems reach has its mistakes told once.
            if !file.diagnostics.iter().any(|it| it.range == converted.range && it.message == converted.message) {
                file.diagnostics.push(converted);
            }
        }
    }
    all
}

pub(crate) fn convert(project: &Project, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let related = |label: &Label| {
        Some(DiagnosticRelatedInformation { location: project.location(label.span)?, message: label.message.clone() })
    };
    lsp_types::Diagnostic {
        range: diagnostic.span.map(|span| project.range(span)).unwrap_or_default(),
        severity: Some(if diagnostic.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING }),
        code: Some(NumberOrString::String(diagnostic.code.into())),
        source: Some("conatus".into()),
        message: diagnostic.hints.iter().fold(diagnostic.message.clone(), |text, hint| text + "\nhint: " + hint),
        related_information: Some(diagnostic.labels.iter().filter_map(related).collect()),
        ..Default::default()
    }
}
