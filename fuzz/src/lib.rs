//! What the fuzz targets have in common.

use std::path::Path;
use std::sync::Arc;

use conatus_agentspeak::check::{Checked, Setting};
use conatus_kr_prolog::Symbol;
use conatus_lang::graph::Graph;
use conatus_lang::{Loader, check};
use conatus_source::{Diagnostic, Limits, MemoryFiles, SharedSources, Sources};

/// Does all that `conatus check` and `conatus graph` do, and requires every marked place to lie in its file.
pub fn examine(files: MemoryFiles, path: &str) {
    let mut loader = Loader::new(Arc::new(files), Limits { instances: 1000, ..Limits::default() });
    let system = loader.load_system(Path::new(path), None);
    let mut diagnostics = loader.take_diagnostics();
    // An editor checks half-written programs, so errors do not spare the checks.
    diagnostics.extend(check(&system, |_| Some(&[("north", 0)])));
    let graph = Graph::new(&system);
    assert!(graph.to_dot().ends_with("}\n") && graph.to_mermaid().starts_with("flowchart"));
    require_places(&diagnostics, loader.sources());
}

/// The same for mental state transformers, whose expansion must also be its own expansion.
pub fn examine_mst(text: &str) {
    let mut sources = Sources::new();
    let file = sources.add("a.mst", text);
    match conatus_mst::Program::load(text, file, &Limits { expansion: 10_000, ..Limits::default() }, false) {
        Ok((program, warnings)) => {
            require_places(&warnings, &sources);
            let (expansion, roomy) = (program.expansion(), Limits { nesting: 100_000, ..Limits::default() });
            let again = conatus_mst::Program::load(&expansion, file, &roomy, false);
            assert_eq!(again.map(|(program, _)| program.expansion()), Ok(expansion));
        }
        Err(errors) => require_places(&errors, &sources),
    }
}

/// The same for a 3APL program.
pub fn examine_triple_apl(bytes: &[u8]) {
    let Ok(text) = conatus_source::decode(bytes) else { return };
    let mut sources = Sources::new();
    let file = sources.add("a.3apl", text);
    let diagnostics = match conatus_triple_apl::parse(sources.text(file), file, &Limits::default(), false) {
        Ok((program, warnings)) => [warnings, conatus_triple_apl::check(&program)].concat(),
        Err(errors) => errors,
    };
    require_places(&diagnostics, &sources);
}

/// The same for an AgentSpeak program, or a project with its first agent.
pub fn examine_agentspeak(files: MemoryFiles, path: &str) {
    let sources = SharedSources::default();
    // Files that include each other twice over reach a small limit sooner.
    let limits = Limits { file_size: 1 << 18, instances: 1000, ..Limits::default() };
    let mut loader = conatus_agentspeak::loader::Loader::new(Arc::new(files), sources.clone(), limits);
    let mut diagnostics = loader.check_syntax(Path::new(path));
    let project = path.ends_with(".mas2j").then(|| loader.project(Path::new(path)).ok()).flatten();
    let agent = project.as_ref().and_then(|(project, _)| project.agents.first());
    match loader.program(agent.map_or("a", |agent| &agent.source().text), None, Symbol::DEFAULT) {
        Ok((program, _)) => {
            let checked = Checked { program: &program, options: agent.iter().map(|agent| &agent.options).collect() };
            let setting = Setting { agents: Some(vec![Symbol::new("a")]), ..Setting::default() };
            diagnostics.extend(conatus_agentspeak::check::check(&[checked], &setting, &sources.copy()));
        }
        Err(errors) => diagnostics.extend(errors),
    }
    require_places(&diagnostics, &sources.copy());
}

/// The same for an AgentC program.
pub fn examine_agentc(files: MemoryFiles, name: &str) {
    let sources = SharedSources::default();
    let mut loader = conatus_agentc::Loader::new(Arc::new(files), sources.clone(), Limits::default());
    loader.load(Path::new(""), name, None, "");
    require_places(&loader.finish(), &sources.copy());
}

fn require_places(diagnostics: &[Diagnostic], sources: &Sources) {
    for diagnostic @ Diagnostic { span, labels, .. } in diagnostics {
        for span in span.iter().chain(labels.iter().map(|label| &label.span)) {
            assert!(sources.text(span.file).get(span.range()).is_some(), "{diagnostic:?}");
        }
    }
    // Rendering is slow, and the first few are as good a sample as any.
    for diagnostic in diagnostics.iter().take(3) {
        assert!(sources.render(diagnostic, false).contains(diagnostic.code));
    }
}
