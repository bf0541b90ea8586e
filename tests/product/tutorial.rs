//! The tutorial, followed from top to bottom.

use std::fs;

use crate::support::{Folder, Outcome};

/// A block that names a file is saved as it, and a `console` block is one command with all that it prints.
#[test]
fn each_command_prints_what_the_page_shows() {
    let (folder, mut commands) = (Folder::with(&[]), 0);
    let page = include_str!("../../docs/tutorial.md").replace("\r\n", "\n");
    for block in page.split("```").skip(1).step_by(2) {
        let (heading, text) = block.split_once('\n').unwrap();
        if let Some((_, name)) = heading.split_once(' ') {
            fs::write(folder.path(name), text).unwrap();
            continue;
        }
        let (command, shown) = text.strip_prefix("$ conatus ").unwrap().split_once('\n').unwrap();
        let outcome: Outcome = folder.command("").args(shlex::split(command).unwrap()).output().unwrap().into();
        assert_eq!(outcome.output + &outcome.errors, shown, "conatus {command}");
        commands += 1;
    }
    assert_eq!(commands, page.matches("$ conatus").count());
}
