//! System files in the line form.

use conatus_kr_prolog::syntax::Dialect;

use super::layout::{CONTINUED, Gap, Layout};
use super::tokens::Cutter;
use crate::system_file::SystemFile;

pub fn lines(text: &str, system: &SystemFile) -> String {
    let mut cutter = Cutter::new(text, &system.comments);
    for agent in &system.agents {
        let names = [&agent.name, &agent.file].into_iter().chain(&agent.environments);
        names.for_each(|name| cutter.cut_name(name.span.range()));
    }
    let mut layout = Layout::new(text, cutter.finish(Dialect::Agent), &system.comments);
    for index in 0..system.agents.len() {
        let end = system.agents.get(index + 1).map_or(layout.last(), |next| layout.index(next.name.span.start));
        layout.gap_between_items(Gap::Newline, 0);
        layout.group(|layout| layout.agent(end));
    }
    layout.finish()
}

impl Layout<'_> {
    fn agent(&mut self, end: usize) {
        self.token();
        while self.at < end {
            let is_tight = self.tokens[self.at - 1].text == "@" || matches!(self.next().text, "," | "(");
            self.gap(if is_tight { Gap::Tight } else { Gap::Space }, CONTINUED);
            if self.next().text == "(" { self.parameters() } else { self.token() }
        }
    }

    fn parameters(&mut self) {
        let (close, mut gap) = (self.next().partner, Gap::Tight);
        self.token();
        while self.at < close {
            // The key, `=`, and the start of the value.
            self.gap(gap, CONTINUED);
            self.token();
            self.optional(Gap::Space, "=");
            self.gap(Gap::Space, CONTINUED);
            self.value(close);
            self.optional(Gap::Tight, ",");
            gap = Gap::Fill;
        }
        self.optional(Gap::Tight, ")");
    }

    /// The environment gets a value as text, so its spaces stay where they are.
    fn value(&mut self, close: usize) {
        let mut end = self.at;
        while end < close && self.tokens[end].text != "," {
            end = self.tokens[end].partner + 1;
        }
        self.token();
        while self.at < end {
            let previous = self.tokens[self.at - 1];
            let gap = match previous.text {
                _ if previous.end() == self.next().start => Gap::Tight,
                "," => Gap::Fill,
                _ => Gap::Space,
            };
            self.gap(gap, CONTINUED);
            self.token();
        }
    }
}
