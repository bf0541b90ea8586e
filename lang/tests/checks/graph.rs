//! The module graph in both of its languages.

use conatus_lang::graph::Graph;

use crate::load;

#[test]
fn links_and_flows() {
    let (_, system) = load(&[
        ("a.mas", "w : worker 3"),
        (
            "worker.2apl",
            "Include: body Interface: at(X) Goals: at(1) Plans: B(at(1)); imagine()\n\
            PC-rules: imagine() <- true | { create(dream, M); M.updateBB(rich); seclude(M, B(happy)) }",
        ),
        ("body.2apl", "Interface: at(X) PG-rules: at(X) <- true | +at(X)"),
        ("dream.2apl", "Beliefs: happy :- rich."),
    ]);
    let graph = Graph::new(&system);
    insta::assert_snapshot!(format!("{}\n{}", graph.to_dot(), graph.to_mermaid()));
}

#[test]
fn names_stay_text() {
    let (_, system) = load(&[("a.2apl", r#"Plans: create(M); M.updateBB('"]<b>&lt;\\N')"#)]);
    let graph = Graph::new(&system);
    assert!(graph.to_dot().contains(r#"\"]<b>&amp;lt;\\N/0""#), "{}", graph.to_dot());
    assert!(graph.to_mermaid().contains("#34;#93;#60;b#62;#38;lt#59;#92;N/0"), "{}", graph.to_mermaid());
}
