//! `conatus new`.

use std::fs;

use crate::support::{Folder, Outcome, assert_has, in_project};

fn names(folder: &Folder, path: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path(path)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_new_project_runs_checks_and_passes_its_tests() {
    let folder = Folder::with(&[]);
    assert_has(&folder.conatus("new hello").errors, "cd hello\n  conatus run main.mas\n");
    assert_eq!(names(&folder, "hello"), ["README.md", "greeting.2apl", "host.2apl", "main.mas", "main.test.toml"]);
    assert_eq!(folder.conatus("run hello/main.mas").output, "[host] hello(world)\n[host] welcome(world)\n");
    let checked = folder.conatus("check --strict hello");
    assert_eq!((checked.status, &*checked.output), (Some(0), ""));
    assert_has(&folder.conatus("test hello").output, "2 passed, 0 failed.");
    assert_eq!(folder.conatus("fmt --check hello").status, Some(0));
}

#[test]
fn any_name_will_do() {
    let folder = Folder::with(&[]);
    for name in ["My First Agent", "2nd", "代理", "it's", "-x"] {
        let made = Outcome::from(folder.command("new --").arg(name).output().unwrap());
        let step = made.errors.lines().find_map(|line| line.strip_prefix("  cd ")).unwrap();
        assert!(!step.starts_with('-'));
        let [target] = &shlex::split(step).unwrap()[..] else { panic!("{step}") };
        assert!(folder.command("test .").current_dir(folder.path(target)).output().unwrap().status.success());
        assert_has(&folder.read(&format!("{name}/README.md")), &format!("{name}\n"));
    }
}

#[test]
fn every_example_is_copied_exactly() {
    let folder = Folder::with(&[]);
    let unknown = folder.conatus("new copy --example nothing");
    assert_eq!(unknown.status, Some(2));
    assert!(names(&folder, "").is_empty());
    let entries = fs::read_dir(in_project("examples")).unwrap().map(|entry| entry.unwrap().path());
    for example in entries.filter(|path| path.is_dir()) {
        let name = example.file_name().unwrap().to_str().unwrap();
        assert_has(&unknown.errors, name);
        let made = folder.conatus(&format!("new {name} --example {name}"));
        let has_tests = names(&folder, name).iter().any(|file| file.ends_with(".test.toml"));
        assert_eq!((made.status, made.errors.contains("conatus test")), (Some(0), has_tests));
        assert_eq!(names(&folder, name).len(), fs::read_dir(&example).unwrap().count());
        for file in names(&folder, name).iter().filter(|file| example.join(file).is_file()) {
            assert_eq!(fs::read(folder.path(name).join(file)).unwrap(), fs::read(example.join(file)).unwrap());
        }
    }
}

#[test]
fn only_an_empty_folder_is_filled() {
    let folder = Folder::with(&[("taken/host.2apl", "mine"), ("file", "mine")]);
    for (name, why) in [("taken", "exists already"), ("file", "exists already"), ("no/such", "does not exist")] {
        let refused = folder.conatus(&format!("new {name}"));
        assert_eq!(refused.status, Some(2));
        assert_has(&refused.errors, why);
    }
    assert_eq!(names(&folder, ""), ["file", "taken"]);
    assert_eq!(names(&folder, "taken"), ["host.2apl"]);
    assert_eq!([folder.read("file"), folder.read("taken/host.2apl")], ["mine", "mine"]);
    let empty = Folder::with(&[]);
    assert_eq!(empty.conatus("new .").status, Some(0));
    assert_has(&empty.read("main.mas"), "host : host");
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_nothing_behind() {
    let folder = Folder::with(&[]);
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 0; exec \"$0\" new full", env!("CARGO_BIN_EXE_conatus")]);
    assert_has(&Outcome::from(shell.current_dir(folder.path("")).output().unwrap()).errors, "cannot make `full`");
    assert!(names(&folder, "").is_empty());
}

#[test]
fn help_gives_the_languages_of_each_example() {
    let help = Folder::with(&[]).conatus("new --help").output.split_whitespace().collect::<Vec<_>>().join(" ");
    ["cleaners: .3apl -", "mixed-team: .2apl and .asl -"].into_iter().for_each(|part| assert_has(&help, part));
}
