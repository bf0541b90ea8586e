//! `--watch`: the run drawn live on standard error.
//!
//! The terminal stays in its ordinary mode, so Ctrl-C remains a signal and nothing typed is swallowed.

use std::collections::VecDeque;
use std::io;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use conatus_mas::Environment;
use conatus_source::{lock, printable};
use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::execute;
use crossterm::terminal::{self, Clear, ClearType, DisableLineWrap, EnableLineWrap};
use crossterm::terminal::{EnterAlternateScreen, LeaveAlternateScreen};

use super::frame::Painter;
use super::{console, signals};
use crate::{Diagnostic, System};

/// How long each change stays on the screen.
const PAUSE: Duration = Duration::from_millis(70);
/// Rounds that change nothing visible redraw their number only this often.
const REFRESH: Duration = Duration::from_millis(100);
const RECENT_LINES: usize = 12;
/// More than a terminal lets one scroll back to.
const MOST_HELD: usize = 16 << 20;

/// Whether the alternate screen is up. A second Ctrl-C takes it down from another thread.
static IS_OPEN: Mutex<bool> = Mutex::new(false);

#[derive(Debug)]
pub(super) struct Watch {
    painter: Painter,
    recent: VecDeque<String>,
    /// The frame on the screen, apart from its heading, and when it was drawn.
    drawn: (Vec<String>, Instant),
    /// What would have gone to the terminal, and waits until the drawing is over.
    held_output: String,
    held_diagnostics: Vec<Diagnostic>,
    has_dropped_output: bool,
}

impl Watch {
    pub(super) fn open() -> Option<Watch> {
        if !console::is_screen(&io::stderr()) {
            console::remark("warning: `--watch` draws nothing, because standard error is not a terminal\n");
            return None;
        }
        *lock(&IS_OPEN) = true;
        let _ = execute!(io::stderr(), EnterAlternateScreen, Hide, DisableLineWrap);
        Some(Watch {
            painter: Painter::new(console::has_colour(&io::stderr())),
            recent: VecDeque::new(),
            drawn: (Vec::new(), Instant::now()),
            held_output: String::new(),
            held_diagnostics: Vec::new(),
            has_dropped_output: false,
        })
    }

    /// Remembers the latest lines, and takes over whatever would spoil the picture if it were written now.
    pub(super) fn note(&mut self, printed: &mut String, diagnostics: &mut Vec<Diagnostic>, prints_to_terminal: bool) {
        let latest: Vec<_> = printed.lines().rev().take(RECENT_LINES).collect();
        self.recent.extend(latest.into_iter().rev().map(|line| printable(line).into_owned()));
        for diagnostic in diagnostics.drain(..) {
            self.recent.extend(diagnostic.to_string().lines().next().map(String::from));
            self.held_diagnostics.push(diagnostic);
        }
        self.recent.drain(..self.recent.len().saturating_sub(RECENT_LINES));
        if prints_to_terminal {
            if self.held_output.len() > MOST_HELD {
                let middle = self.held_output.floor_char_boundary(MOST_HELD / 2);
                self.held_output.drain(..middle + self.held_output[middle..].find('\n').map_or(0, |end| end + 1));
                self.has_dropped_output = true;
            }
            self.held_output.push_str(&std::mem::take(printed));
        }
    }

    /// Draws the present state, and lingers on it if it has changed and `is_paced`.
    pub(super) fn draw(&mut self, system: &System, is_paced: bool) {
        let lines = self.painter.frame(world(system), &self.recent, screen_size());
        let has_changed = lines != self.drawn.0;
        if !has_changed && self.drawn.1.elapsed() < REFRESH {
            return;
        }
        let clear = Clear(ClearType::UntilNewLine);
        let mut text = format!("{}round {}   (Ctrl-C ends the run){clear}", MoveTo(0, 0), system.cycles());
        text.extend(lines.iter().map(|line| format!("\r\n{line}{clear}")));
        if let Ok(is_open) = IS_OPEN.lock()
            && *is_open
        {
            console::remark(&format!("{text}{}", Clear(ClearType::FromCursorDown)));
        }
        self.drawn = (lines, Instant::now());
        if has_changed && is_paced {
            signals::sleep(self.drawn.1, PAUSE, || false);
        }
    }

    /// Gives the terminal back, with what was held back and the last picture left on it.
    pub(super) fn close(mut self, system: &System) -> anyhow::Result<()> {
        restore_terminal();
        if self.has_dropped_output {
            console::remark("warning: the earliest lines are left out; send standard output to a file to keep all\n");
        }
        console::answer(&self.held_output)?;
        console::report(&self.held_diagnostics);
        if let Some(world) = world(system) {
            let lines = self.painter.frame(Some(world), &VecDeque::new(), screen_size());
            console::remark(&(lines.join("\n") + "\n"));
        }
        Ok(())
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        restore_terminal();
    }
}

pub(super) fn restore_terminal() {
    let mut is_open = lock(&IS_OPEN);
    if std::mem::take(&mut *is_open) {
        let _ = execute!(io::stderr(), EnableLineWrap, Show, LeaveAlternateScreen);
    }
}

fn world(system: &System) -> Option<&dyn Environment> {
    system.inner.environments().map(|(_, environment)| environment).find(|environment| environment.picture(0).is_some())
}

/// The columns and the rows, without the heading and the last column, which clearing the rest of a line would erase.
fn screen_size() -> (usize, usize) {
    let (columns, rows) = terminal::size().ok().filter(|&(columns, rows)| columns > 0 && rows > 0).unwrap_or((80, 24));
    (usize::from(columns) - 1, usize::from(rows) - 1)
}
