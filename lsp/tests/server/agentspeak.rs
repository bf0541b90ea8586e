//! AgentSpeak in the editor.

use std::path::Path;
use std::sync::Arc;

use conatus_agentspeak::check::{Checked, Setting, check};
use conatus_agentspeak::loader::Loader;
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, Files, Limits, SharedSources, Sources};
use serde_json::{Value, json};

use crate::editor::Editor;

const COOK: &str = "{ include(\"common.asl\") }
stock(egg). stock(ham).
has(Food) :- stock(Food).
!serve(egg).
@first +!serve(Food) : has(Food) <- !wash; .print(Food). // Quickly.
{ +bell <- !wash. }
";

const KITCHEN: &[(&str, &str)] = &[
    ("kitchen.mas2j", "MAS kitchen {\n  agents: chef cook #2;\n  aslSourcePath: \"agents\";\n}"),
    ("agents/cook.asl", COOK),
    ("agents/common.asl", "+!wash.\n"),
];

fn examine(files: Arc<dyn Files>, path: &Path) -> (Vec<Diagnostic>, Sources) {
    let sources = SharedSources::default();
    let mut loader = Loader::new(files, sources.clone(), Limits::default());
    let loaded = match path.extension().is_some_and(|suffix| suffix == "asl") {
        true => loader.program_at(path),
        false => (loader.project(path))
            .and_then(|(project, _)| loader.program(&project.agents[0].source().text, None, Symbol::DEFAULT)),
    };
    let found = loaded.map_or_else(
        |errors| errors,
        |(program, _)| check(&[Checked { program: &program, options: vec![] }], &Setting::default(), &sources.copy()),
    );
    (found, sources.copy())
}

fn editor() -> Editor {
    let mut editor = Editor::uninitialised(KITCHEN, || conatus_lsp::agentspeak::language(examine));
    editor.request("initialize", json!({ "capabilities": {} })).unwrap();
    editor
}

fn field(list: &Value, key: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|it| it[key].as_str().unwrap().to_owned()).collect()
}

#[test]
fn diagnostics_follow_the_buffers_across_files() {
    let mut editor = editor();
    editor.open("agents/common.asl", "+!wash <- .prnt(a).");
    editor.expect("agents/common.asl", &[("unknown-internal-action", ".prnt")]);
    editor.change("agents/common.asl", "+!rinse.");
    editor.expect("agents/cook.asl", &[("unpursued-goal", "wash"), ("unpursued-goal", "wash")]);
    editor.change("agents/common.asl", "+!wash <- a");
    editor.expect("agents/common.asl", &[("missing-full-stop", "a")]);
    editor.open("kitchen.mas2j", "MAS kitchen { agnets: cook; }");
    editor.expect("kitchen.mas2j", &[("syntax", "agnets")]);
}

#[test]
fn the_outline_lists_predicates_goals_plans_and_agents() {
    let mut editor = editor();
    let outline = editor.ask("documentSymbol", "agents/cook.asl", "^", json!({})).unwrap();
    assert_eq!(
        field(&outline, "name"),
        ["include(\"common.asl\")", "stock/1", "has/1", "!serve(egg)", "+!serve(Food)"]
    );
    assert_eq!(field(&outline[4]["children"], "name"), ["+bell"]);
    assert_eq!(editor.slice("agents/cook.asl", &outline[4]["selectionRange"]), "serve");
    assert_eq!(field(&editor.ask("documentSymbol", "kitchen.mas2j", "^", json!({})).unwrap(), "name"), ["chef #2"]);
}

#[test]
fn names_lead_to_their_definitions_and_uses() {
    let mut editor = editor();
    let mut definition = |place| editor.places("definition", "agents/cook.asl", place);
    assert_eq!(definition("!w^ash"), ["agents/common.asl:1:wash"]);
    assert_eq!(definition(":- st^ock"), ["agents/cook.asl:2:stock", "agents/cook.asl:2:stock"]);
    assert_eq!(definition("print(F^ood"), ["agents/cook.asl:5:Food"]);
    assert_eq!(definition("com^mon"), ["agents/common.asl:1:"]);
    assert_eq!(editor.places("definition", "kitchen.mas2j", "co^ok"), ["agents/cook.asl:1:"]);
    assert_eq!(editor.places("references", "agents/common.asl", "w^ash").len(), 3);
}

#[test]
fn completion_knows_goals_and_internal_actions_in_unfinished_text() {
    let mut editor = editor();
    editor.open("agents/common.asl", "+!wash.\n+!dry <- !s; .pr");
    let mut offered = |place| {
        let answer = editor.ask("completion", "agents/common.asl", place, json!({})).unwrap();
        field(answer.get("items").unwrap_or(&answer), "label")
    };
    assert_eq!(offered("!s^;"), ["serve", "wash"]);
    assert!(offered(".pr^").contains(&".print".to_owned()));
}

#[test]
fn highlighting_covers_names_signs_and_comments() {
    let mut editor = editor();
    editor.open("agents/common.asl", "+!wash /* é */ <- .print(X). // end");
    let data = editor.ask("semanticTokens/full", "agents/common.asl", "^", json!({})).unwrap()["data"].take();
    let lengths: Vec<_> = serde_json::from_value::<Vec<usize>>(data).unwrap().chunks(5).map(|token| token[2]).collect();
    assert_eq!(lengths, [1, 1, 4, 7, 2, 6, 1, 6]);
}
