//! One line on a terminal that shows how a long run is getting on.

use std::io;
use std::time::{Duration, Instant};

use conatus_mas::Progress;
use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};

use super::console;

/// A shorter run shows nothing, and a rate is taken over this long.
const PERIOD: Duration = Duration::from_millis(500);

#[derive(Debug)]
pub(super) struct ProgressLine {
    bar: Option<ProgressBar>,
    /// When the figures were last taken, and how many messages had passed by then.
    latest: (Instant, u64),
}

impl ProgressLine {
    pub(super) fn on_terminal() -> Option<ProgressLine> {
        console::is_screen(&io::stderr()).then(|| ProgressLine { bar: None, latest: (Instant::now(), 0) })
    }

    pub(super) fn update(&mut self, progress: Progress) {
        let (then, messages) = self.latest;
        let elapsed = then.elapsed();
        if elapsed < PERIOD {
            return;
        }
        self.latest = (Instant::now(), progress.messages);
        let rate = (progress.messages - messages) as f64 / elapsed.as_secs_f64();
        let [rounds, awake, rate] = [progress.rounds, progress.awake as u64, rate as u64].map(HumanCount);
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{wide_msg}").unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::new_spinner().with_style(style).with_finish(ProgressFinish::AndClear)
        });
        bar.set_message(format!("round {rounds}, agents awake: {awake}, messages a second: {rate}"));
    }

    /// Takes the line off the terminal while something else is written there.
    pub(super) fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}
