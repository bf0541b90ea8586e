//! What the fuzz targets have in common.

use std::path::Path;
use std::sync::Arc;

use conatus_lang::graph::Graph;
use conatus_lang::{Loader, check};
use conatus_source::{Diagnostic, Limits, MemoryFiles};

/// Does all that `conatus check` and `conatus graph` do, and requires every marked place to lie in its file.
pub fn examine(files: MemoryFiles, path: &str) {
    let mut loader = Loader::new(Arc::new(files), Limits { instances: 1000, ..Limits::default() });
    let system = loader.load_system(Path::new(path), None);
    let mut diagnostics = loader.take_diagnostics();
    // An editor checks half-written programs, so errors do not spare the checks.
    diagnostics.extend(check(&system, |_| Some(&[("north", 0)])));
    let graph = Graph::new(&system);
    assert!(graph.to_dot().ends_with("}\n") && graph.to_mermaid().starts_with("flowchart"));
    for diagnostic @ Diagnostic { span, labels, .. } in &diagnostics {
        for span in span.iter().chain(labels.iter().map(|label| &label.span)) {
            assert!(loader.sources().text(span.file).get(span.range()).is_some(), "{diagnostic:?}");
        }
    }
    // Rendering is slow, and the first few are as good a sample as any.
    for diagnostic in diagnostics.iter().take(3) {
        assert!(loader.sources().render(diagnostic, false).contains(diagnostic.code));
    }
}
