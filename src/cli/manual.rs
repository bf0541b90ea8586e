//! `conatus completions` and `conatus man`, both made from the definitions of the commands.

use std::io;

use clap::{Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::arguments::Arguments;
use super::{Status, console};

const STATUSES: [(&str, &str); 4] = [
    ("0", "The run has ended, or the command has found nothing wrong."),
    ("1", "A program has an error, an error has struck that nothing handled, or a check or a test has failed."),
    ("2", "The command line is wrong."),
    ("Any other", "A program has given it to stop the run. 130 follows a second interrupt."),
];

pub(super) fn completions(shell: Shell) -> anyhow::Result<Status> {
    // The generator panics if a write fails, as one to a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "conatus", &mut script);
    console::answer(&String::from_utf8_lossy(&script))?;
    Ok(Status::Success)
}

pub(super) fn man() -> anyhow::Result<Status> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let man = Man::new(command.clone());
    let mut page = render(|to| man.render_title(to))?;
    page += &render(|to| man.render_name_section(to))?;
    page += ".SH SYNOPSIS\n\\fBconatus\\fR \\fICOMMAND\\fR [\\fIARGUMENT\\fR]...\n";
    page += &render(|to| man.render_options_section(to))?;
    page += ".SH COMMANDS\n";
    for subcommand in command.get_subcommands().filter(|it| !it.is_hide_set()) {
        page += &subsection(subcommand)?;
    }
    page += ".SH \"EXIT STATUS\"\n";
    page.extend(STATUSES.map(|(status, meaning)| format!(".TP\n{status}\n{meaning}\n")));
    page += &render(|to| man.render_version_section(to))?;
    console::answer(&page)?;
    Ok(Status::Success)
}

/// The generator would refer to a page for each command. Their sections go under one heading instead.
fn subsection(command: &Command) -> io::Result<String> {
    let man = Man::new(command.clone());
    let sections = render(|to| {
        man.render_synopsis_section(to)?;
        man.render_description_section(to)?;
        man.render_options_section(to)
    })?;
    let lines = sections.lines().map(|line| if line.starts_with(".SH") { ".PP" } else { line });
    let body = lines.collect::<Vec<_>>().join("\n");
    Ok(format!(".SS \"conatus {}\"\n{body}\n", command.get_name().replace('-', "\\-")))
}

fn render(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
