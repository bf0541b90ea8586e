//! A beginner's slips, which every command answers alike and with a next step.

use crate::support::{Folder, assert_has};

const PROGRAM: &str = "Plans: print(ran)";
const TEST: &str = "[[test]]\nname = 'runs'\nsystem = 'main.mas'\nexpect = { prints = 'ran' }";
const ONE_FILE: [&str; 6] = ["run", "repl", "inspect", "graph", "doc", "expand"];

fn project() -> Folder {
    Folder::with(&[("p/main.mas", "a : a"), ("p/a.2apl", PROGRAM), ("p/main.test.toml", TEST)])
}

#[track_caller]
fn assert_refused(folder: &Folder, command: &str, status: i32, message: &str) {
    let outcome = folder.conatus(command);
    assert_eq!(outcome.status, Some(status), "{command}: {outcome:?}");
    assert_has(&(outcome.output + &outcome.errors), message);
}

#[test]
fn a_misspelt_file_gets_the_likely_name() {
    let folder = project();
    for command in ONE_FILE.into_iter().chain(["check", "fmt", "test"]) {
        assert_refused(&folder, &format!("{command} p/mian.mas"), 1, "did you mean `p/main.mas`?");
    }
    folder.conatus("run p/main.mas --trace t.jsonl");
    assert_refused(&folder, "why t a x", 1, "did you mean `t.jsonl`?");
}

#[test]
fn a_folder_gets_the_system_inside_it() {
    let folder = project();
    for command in ONE_FILE {
        assert_refused(&folder, &format!("{command} p"), 1, "did you mean `p/main.mas`?");
    }
    assert_refused(&folder, "run .", 1, "there is none directly inside it");
}

#[test]
fn a_file_for_another_command_gets_that_command() {
    let folder = project();
    folder.conatus("run p/main.mas --trace t.jsonl --dump d.json");
    for command in ONE_FILE.into_iter().chain(["check", "fmt"]) {
        assert_refused(&folder, &format!("{command} p/main.test.toml"), 1, "`conatus test p/main.test.toml` runs it");
    }
    for command in ["run", "check", "fmt", "test"] {
        assert_refused(&folder, &format!("{command} t.jsonl"), 1, "`t.jsonl` is a trace");
    }
    assert_refused(&folder, "test p/main.mas", 1, "is a system, not a test file");
    assert_refused(&folder, "run d.json", 1, "belongs to no language");
}

#[test]
fn no_output_replaces_a_persons_work() {
    let folder = project();
    for flag in ["run p/main.mas --dump", "run p/main.mas --trace", "test p --junit"] {
        for (path, message) in [
            ("p/a.2apl", "that is the name of a system, a program or a test file"),
            ("p/main.test.toml", "that is the name of a system, a program or a test file"),
            ("p", "it is a folder"),
            ("-", "so name a file"),
            ("absent/out", "the folder `absent` does not exist"),
        ] {
            assert_refused(&folder, &format!("{flag} {path}"), 2, message);
        }
    }
    assert_refused(&folder, "run p/main.mas --dump out --trace out", 2, "the same file");
    assert_eq!([folder.read("p/a.2apl"), folder.read("p/main.test.toml")], [PROGRAM, TEST]);
}

#[cfg(unix)]
#[test]
fn an_error_of_the_system_is_a_phrase_without_a_number() {
    assert_refused(&project(), "run p/main.mas --dump p/a.2apl/out", 2, "`p/a.2apl/out`: not a directory\n");
}

#[test]
fn a_wrong_command_line_gets_advice() {
    let folder = project();
    for (command, message) in [
        ("p/main.mas", "write 'conatus run p/main.mas'"),
        ("rnu p/main.mas", "did you mean 'run'?"),
        ("test", "write '.'"),
        ("why", "--trace TRACE' writes a trace"),
        ("run p/main.mas --seed -1", "invalid value '-1' for '--seed <N>'"),
    ] {
        assert_refused(&folder, command, 2, message);
    }
}

#[test]
fn help_names_every_suffix_that_loads() {
    let folder = Folder::with(&[("a.txt", "")]);
    let errors = folder.conatus("run a.txt").errors;
    let suffixes: Vec<_> = errors.split_once("hint:").unwrap().1.split('`').skip(1).step_by(2).collect();
    assert!(suffixes.len() >= 7, "{errors}");
    for command in ["run", "repl", "inspect", "graph", "doc"] {
        let help = folder.conatus(&format!("{command} --help")).output;
        let words: Vec<_> = help.split([' ', ',', '(', ')']).collect();
        assert!(suffixes.iter().all(|suffix| words.contains(suffix)), "{help}");
    }
}

#[test]
fn graph_and_doc_take_the_flag_that_their_error_advises() {
    let folder = Folder::with(&[("m.mas2j", "MAS m { environment: my.World agents: a a.2apl; }"), ("a.2apl", PROGRAM)]);
    for command in ["graph", "doc"] {
        assert_refused(&folder, &format!("{command} m.mas2j"), 1, "`--env my.World=COMMAND`");
        let outcome = folder.conatus(&format!("{command} m.mas2j --env my.World=never-started"));
        assert_eq!((outcome.status, &*outcome.errors), (Some(0), ""));
    }
}

#[test]
fn check_notices_an_empty_program_in_every_language() {
    for name in ["e.2apl", "e.asl", "e.ac", "e.mst"] {
        assert_refused(&Folder::with(&[(name, "\n")]), &format!("check --strict {name}"), 1, "warning[empty-program]");
    }
    assert_refused(&Folder::with(&[("e.3apl", "\n")]), "check e.3apl", 1, "expected `Name:`");
}

#[test]
fn a_habit_from_another_language_gets_the_form_that_works() {
    let folder = Folder::with(&[
        ("sum.2apl", "Plans: Y = X + 1; print(Y)"),
        ("two.2apl", "Plans: print(a, b)"),
        ("dot.asl", "!go. +!go <- print(a)."),
        ("m.mas", "a : dot"),
        ("rule.2apl", "Beliefs: p(X) :- X #> 3."),
        ("test.2apl", "Plans: B(X #> 3)"),
    ]);
    assert_refused(&folder, "run sum.2apl", 1, "as in `B(Y is X + 1)`");
    assert_refused(&folder, "run rule.2apl", 1, "use_module(library(clpz))");
    assert_refused(&folder, "run test.2apl", 1, "write `'#>'(X, 3)`");
    assert_refused(&folder, "check two.2apl", 1, "`print` takes one term");
    assert_refused(&folder, "run m.mas", 1, "there is `dot.asl`, with another suffix");
    assert_has(&folder.conatus("run dot.asl --trace t.jsonl").errors, "did you mean `.print`?");
    assert_refused(&folder, "why-not t.jsonl dot !go", 2, "write the goal without its `!`");
    assert_refused(&folder, "run dot.asl --max-rounds 3", 2, "--max-cycles");
}
