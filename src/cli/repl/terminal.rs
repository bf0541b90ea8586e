//! The prompt on a terminal, with line editing, completion and history.

use std::path::PathBuf;
use std::{env, fs};

use anyhow::Context;
use conatus_source::printable;
use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Vocabulary;
use super::session::{Next, Session};
use crate::cli::{console, signals};

const HISTORY_LINES: usize = 1000;

pub(super) fn converse(session: &mut Session) -> anyhow::Result<()> {
    let config = Config::builder().completion_type(CompletionType::List).auto_add_history(true);
    let mut editor = Editor::<Vocabulary, FileHistory>::with_config(config.max_history_size(HISTORY_LINES)?.build())?;
    editor.set_helper(Some(Vocabulary::default()));
    let mut history = history_file();
    if let Some(path) = &history {
        // There is none the first time.
        let _ = editor.load_history(path);
    }
    console::remark("Type a query, or `:help`. Tab completes, and Ctrl-D leaves.\n");
    let mut entered = String::new();
    loop {
        if let Some(vocabulary) = editor.helper_mut() {
            vocabulary.refresh(&session.system, &entered);
        }
        entered = match editor.readline(&format!("{}> ", printable(&session.instance))) {
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => return Ok(()),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                console::remark("error: the terminal sent text that is not UTF-8\n");
                continue;
            }
            outcome => outcome.context("cannot read from the terminal")?,
        };
        // Each line is saved before it runs, since a second Ctrl-C ends the process at once.
        if let Some(Err(error)) = history.as_ref().map(|path| editor.append_history(path)) {
            console::remark(&format!("warning: the history cannot be saved: {error}\n"));
            history = None;
        }
        signals::forget_interrupt();
        // Pasted text may hold several lines.
        for line in entered.lines().take_while(|_| !signals::is_interrupted()) {
            match session.obey(line) {
                Ok(Next::Prompt) => {}
                Ok(Next::Quit) => return Ok(()),
                Err(error) => console::complain(&error),
            }
        }
    }
}

fn history_file() -> Option<PathBuf> {
    let variable = if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" };
    let chosen = env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = chosen.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("conatus");
    // If this fails so does saving, which says so.
    let _ = fs::create_dir_all(&folder);
    Some(folder.join("history"))
}

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &rustyline::Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(Vocabulary::complete(self, line.get(..cursor).unwrap_or(line)))
    }
}

impl rustyline::hint::Hinter for Vocabulary {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Vocabulary {}

impl rustyline::validate::Validator for Vocabulary {}

impl rustyline::Helper for Vocabulary {}
