//! Sequences, blocks, conditionals and loops.

use conatus_kr_prolog::deep;

use super::layout::{CONTINUED, Gap, INDENT, Layout};
use crate::tree::{Block, Step, StepKind, Test};

impl Layout<'_> {
    /// An initial plan or the pattern of a PR-rule.
    pub fn plan(&mut self, block: &Block) {
        self.group(|layout| {
            if is_enclosed(block) {
                layout.enclosed(block);
            } else {
                let starts = block.steps.iter().skip(1).map(|step| layout.index(step.span.start));
                layout.steps(block, layout.line_as_written(starts), 0);
            }
        });
        self.optional(Gap::Tight, ";");
    }

    /// The plan of a rule, with the gap before it.
    pub fn body(&mut self, block: &Block) {
        self.group(|layout| {
            if block.steps.len() == 1 || is_enclosed(block) {
                layout.branch(block);
            } else {
                let gap = layout.gap_of(block);
                layout.gap(gap, INDENT);
                layout.steps(block, gap, INDENT);
            }
        });
        self.optional(Gap::Tight, ";");
    }

    /// One simple step joins its line whenever it fits. Anything more stays spread out if it was written so.
    fn gap_of(&self, block: &Block) -> Gap {
        match &block.steps[..] {
            [step] if step.blocks().next().is_none() => Gap::Line,
            steps => self.line_as_written(steps.iter().map(|step| self.index(step.span.start))),
        }
    }

    fn enclosed(&mut self, block: &Block) {
        let gap = self.gap_of(block);
        self.token();
        self.gap(gap, INDENT);
        self.steps(block, gap, INDENT);
        self.closing_gap(gap, INDENT);
        self.token();
    }

    fn steps(&mut self, block: &Block, gap: Gap, indent: usize) {
        for (index, step) in block.steps.iter().enumerate() {
            if index > 0 {
                self.gap_between_items(gap, indent);
            }
            self.step(step);
            if self.next().text == ";" {
                self.gap(Gap::Tight, indent);
                self.token();
            }
        }
    }

    fn step(&mut self, step: &Step) {
        match &step.kind {
            StepKind::If { .. } => self.group(|layout| layout.conditional(step)),
            StepKind::While { test, body } => self.group(|layout| {
                layout.condition(test, "do");
                layout.branch(body);
            }),
            StepKind::Atomic(block) | StepKind::Scope(block) => self.group(|layout| deep(|| layout.enclosed(block))),
            StepKind::Change(_) => {
                self.token();
                self.gap(Gap::Tight, CONTINUED);
                self.term(self.index(step.span.end));
            }
            _ => self.term(self.index(step.span.end)),
        }
    }

    /// A whole chain of `else if` is one group, so that its branches break together.
    fn conditional(&mut self, mut step: &Step) {
        while let StepKind::If { test, then, otherwise } = &step.kind {
            self.condition(test, "then");
            let ends_with_bracket = self.branch(then);
            let Some(otherwise) = otherwise else { return };
            self.optional(Gap::Tight, ";");
            self.optional(if ends_with_bracket { Gap::Space } else { Gap::Line }, "else");
            match &otherwise.steps[..] {
                [next @ Step { kind: StepKind::If { .. }, .. }] if !is_enclosed(otherwise) => {
                    self.gap(Gap::Space, 0);
                    step = next;
                }
                _ => {
                    self.branch(otherwise);
                    return;
                }
            }
        }
    }

    fn condition(&mut self, test: &Test, keyword: &str) {
        self.token();
        self.gap(Gap::Space, CONTINUED);
        self.term(self.index(test.span.end));
        self.optional(Gap::Space, keyword);
    }

    /// Steps in braces or one step, with the gap before them. Says whether they are in brackets.
    fn branch(&mut self, block: &Block) -> bool {
        let bracketed = match &block.steps[..] {
            _ if is_enclosed(block) => block,
            [Step { kind: StepKind::Atomic(inner), .. }] => inner,
            steps => {
                let is_simple = steps.iter().all(|step| step.blocks().next().is_none());
                self.gap(if is_simple { Gap::Line } else { self.gap_of(block) }, INDENT);
                steps.iter().for_each(|step| deep(|| self.step(step)));
                return false;
            }
        };
        self.gap(Gap::Space, 0);
        deep(|| self.enclosed(bracketed));
        true
    }
}

fn is_enclosed(block: &Block) -> bool {
    block.steps.first().is_some_and(|first| first.span.start > block.span.start)
}
