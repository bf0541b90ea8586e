//! `conatus check`.

use serde_json::{Value, json};

use crate::support::{Folder, assert_has};

fn checked_paths(folder: &Folder, arguments: &str) -> Vec<String> {
    let answer: Value = serde_json::from_str(&folder.conatus(arguments).output).unwrap();
    answer["checked"].as_array().unwrap().iter().map(|it| it["path"].as_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn mistakes_go_to_standard_output_and_nothing_runs() {
    let folder = Folder::with(&[("a.2apl", "Plans: print(ran)"), ("b.2apl", "Plans:\n  print(")]);
    let outcome = folder.conatus("check a.2apl b.2apl");
    assert_eq!((outcome.status, outcome.errors.as_str()), (Some(1), ""));
    assert_has(&outcome.output, "b.2apl:2:");
    assert!(outcome.output.ends_with("Found 1 error and 0 warnings.\n") && !outcome.output.contains("ran"));
}

#[test]
fn syntax_alone_follows_no_references() {
    let folder = Folder::with(&[("m.mas", "a : absent @lift")]);
    assert_eq!(folder.conatus("check --syntax m.mas").status, Some(0));
    assert_eq!(folder.conatus("check m.mas").status, Some(1));
}

#[test]
fn environments_and_limits_are_checked_too() {
    let folder = Folder::with(&[("m.mas", "a : a 3 @blockworld(bomb = 1)"), ("a.2apl", "Plans: skip")]);
    assert_has(&folder.conatus("check m.mas").output, "did you mean `bombs`?");
    assert_has(&folder.conatus("check m.mas --limit instances=2").output, "`instances` limit");
}

#[test]
fn verbose_says_which_semantics_applies_and_why() {
    let folder = Folder::with(&[("m.mas", "a : a.2apl"), ("a.2apl", "Plans: skip")]);
    assert_has(&folder.conatus("check -v m.mas").output, "m.mas: platform semantics, because the system file names");
    assert_has(&folder.conatus("check -v m.mas --semantics thesis").output, "m.mas: thesis semantics");
}

#[test]
fn in_a_folder_only_what_nothing_reaches_is_checked_alone() {
    let folder = Folder::with(&[
        ("p/m.mas", "a : agent"),
        ("p/agent.2apl", "Plans: skip"),
        ("p/deep/inner.2apl", "Plans: skip"),
        ("p/deep/outer.2apl", "Include: inner"),
        ("p/ping.2apl", "Plans: create(pong, x)"),
        ("p/pong.2apl", "Plans: create(ping, y)"),
        ("p/.hidden.2apl", "?"),
        ("p/notes.txt", "?"),
    ]);
    assert_eq!(checked_paths(&folder, "check --format json p"), ["p/deep/outer.2apl", "p/m.mas", "p/ping.2apl"]);
    assert_eq!(checked_paths(&folder, "check --format json --syntax p").len(), 6);
}

#[test]
fn json_has_each_mistake_once_with_its_place() {
    let folder = Folder::with(&[("m.mas", "a : a"), ("n.mas", "a : a"), ("a.2apl", "Include:\n  absent")]);
    let answer: Value = serde_json::from_str(&folder.conatus("check --format json m.mas n.mas").output).unwrap();
    let [found] = &answer["diagnostics"].as_array().unwrap()[..] else { panic!("{answer}") };
    let fields = ["severity", "code", "path", "line", "column"].map(|key| &found[key]);
    assert_eq!((&answer["format"], json!(fields)), (&json!(1), json!(["error", "missing-file", "a.2apl", 2, 3])));
}

#[test]
fn finding_nothing_to_check_is_an_error() {
    let folder = Folder::with(&[("p/notes.txt", "")]);
    assert_has(&folder.conatus("check p").output, "holds no system and no program");
    assert_eq!([folder.conatus("check p").status, folder.conatus("check absent").status], [Some(1); 2]);
}

#[test]
fn errors_fail_the_check_and_warnings_only_a_strict_one() {
    let folder =
        Folder::with(&[("a.2apl", "Plans: print(ran); @blockworld(nort())"), ("b.2apl", "Plans: dropgoal(g)")]);
    let statuses = ["check a.2apl", "check b.2apl", "check --strict b.2apl"].map(|it| folder.conatus(it).status);
    assert_eq!(statuses, [Some(1), Some(0), Some(1)]);
    assert_has(&folder.conatus("check a.2apl").output, "did you mean `north`?");
    assert_eq!(folder.conatus("run a.2apl").output, "[a] ran\n");
}

#[test]
fn the_graph_goes_to_standard_output_and_load_errors_do_not() {
    let folder = Folder::with(&[("a.2apl", "Include: b"), ("b.2apl", ""), ("c.2apl", "Include: absent")]);
    assert_has(&folder.conatus("graph a.2apl").output, "m0 -> m1");
    assert_has(&folder.conatus("graph a.2apl --format mermaid").output, "m0 ==>");
    let outcome = folder.conatus("graph c.2apl");
    assert_eq!((outcome.status, outcome.output.as_str()), (Some(1), ""));
    assert_has(&outcome.errors, "absent.2apl");
}
