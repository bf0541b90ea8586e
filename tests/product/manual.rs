//! `conatus completions` and `conatus man`.

use crate::support::{Folder, assert_has};

#[test]
fn each_shell_gets_a_script() {
    let folder = Folder::with(&[]);
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert_has(&folder.conatus(&format!("completions {shell}")).output, "max-cycles");
    }
    assert_eq!(folder.conatus("completions csh").status, Some(2));
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_flags_and_examples() {
    let script = Folder::with(&[]).conatus("completions bash").output;
    let folder = Folder::with(&[("script", &script)]);
    for (line, expected) in [("gra", "graph"), ("run --max-c", "--max-cycles"), ("new --example bom", "bomb-disposal")]
    {
        let ask = format!(
            "source ./script; COMP_WORDS=(conatus {line}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _conatus conatus ${{COMP_WORDS[COMP_CWORD]}} ${{COMP_WORDS[COMP_CWORD-1]}}; echo ${{COMPREPLY[@]}}"
        );
        let answer = std::process::Command::new("bash").args(["-c", &ask]).current_dir(folder.path("")).output();
        assert_eq!(String::from_utf8(answer.unwrap().stdout).unwrap().trim(), expected);
    }
}

#[test]
fn the_one_page_covers_every_command() {
    let folder = Folder::with(&[]);
    let (page, help) = (folder.conatus("man").output.replace("\\-", "-"), folder.conatus("--help").output);
    let listed = help.split_once("Commands:\n").unwrap().1.lines().map_while(|line| line.split_whitespace().next());
    for command in listed.filter(|&command| command != "help") {
        assert_has(&page, &format!(".SS \"conatus {command}\"\n"));
    }
    assert_has(&page, "--max-cycles");
    assert_eq!(page.matches(".TH ").count(), 1);
}
