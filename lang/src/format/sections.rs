//! Programs: headings, entries, belief updates and rules.

use conatus_kr_prolog::syntax::Dialect;
use conatus_source::Span;

use super::layout::{CONTINUED, Gap, INDENT, Layout};
use super::printer::Piece;
use super::terms::Place;
use super::tokens::{Cutter, Token};
use crate::tree::{Block, Contents, Program, Query};

pub fn program(text: &str, program: &Program) -> String {
    let mut layout = Layout::new(text, cut(text, program), &program.comments);
    for (index, section) in program.sections.iter().enumerate() {
        let end = program.sections.get(index + 1).map_or(layout.last(), |next| layout.index(next.heading.start));
        layout.gap_before_heading();
        layout.token();
        layout.optional(Gap::Tight, ":");
        layout.contents(&section.contents, end);
        layout.end_section();
    }
    layout.finish()
}

pub fn beliefs(text: &str, program: &Program) -> String {
    let tokens = Cutter::new(text, &program.comments).finish(Dialect::Prolog);
    let mut layout = Layout::new(text, tokens, &program.comments);
    layout.clauses(layout.last(), 0, false);
    layout.finish()
}

fn cut<'a>(text: &'a str, program: &'a Program) -> Vec<Token<'a>> {
    let (mut cutter, mut dialect) = (Cutter::new(text, &program.comments), Dialect::Agent);
    for section in &program.sections {
        let heading = section.heading.range();
        let word = text[heading.clone()].trim_end_matches([':', ' ', '\t']);
        cutter.cut_until(heading.start, dialect);
        cutter.cut_name(heading.start..heading.start + word.len());
        cutter.cut_name(heading.end - 1..heading.end);
        if let Contents::Include(names) = &section.contents {
            names.iter().for_each(|name| cutter.cut_name(name.span.range()));
        }
        dialect = if matches!(section.contents, Contents::Beliefs(_)) { Dialect::Prolog } else { Dialect::Agent };
    }
    cutter.finish(dialect)
}

impl Layout<'_> {
    fn contents(&mut self, contents: &Contents, end: usize) {
        match contents {
            Contents::Include(names) => self.entries(names.iter().map(|name| name.span), end),
            Contents::Interface(entries) => self.entries(entries.iter().map(|entry| entry.span), end),
            Contents::Goals(goals) => self.entries(goals.iter().map(|goal| goal.span), end),
            Contents::Beliefs(_) => self.clauses(end, INDENT, true),
            Contents::BeliefUpdates(updates) => self.items(updates, |layout, it| layout.belief_update(it.head.span)),
            Contents::Plans(plans) => self.items(plans, |layout, plan| {
                layout.plan(plan);
                layout.optional(Gap::Tight, ",");
            }),
            Contents::GoalRules(rules) => self.items(rules, |layout, rule| {
                layout.rule(|layout| layout.head(rule.head.span), &rule.guard, &rule.body);
            }),
            Contents::ProcedureRules(rules) => self.items(rules, |layout, rule| {
                layout.rule(|layout| layout.head(rule.head.span), &rule.guard, &rule.body);
            }),
            Contents::RepairRules(rules) => self.items(rules, |layout, rule| {
                layout.rule(|layout| layout.plan(&rule.pattern), &rule.guard, &rule.body);
            }),
        }
    }

    fn items<T>(&mut self, items: &[T], lay_out: impl Fn(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            if index == 0 {
                self.gap(Gap::Newline, INDENT)
            } else {
                self.gap_between_items(Gap::Newline, INDENT)
            }
            self.group(|layout| lay_out(layout, item));
        }
    }

    /// Entries share one line, or have one each.
    fn entries(&mut self, spans: impl Iterator<Item = Span>, end: usize) {
        if self.at == end {
            return;
        }
        let later: Vec<_> = spans.skip(1).map(|span| self.index(span.start)).collect();
        let gap = self.line_as_written(later.iter().copied());
        self.gap(Gap::Newline, INDENT);
        self.group(|layout| {
            for start in later {
                layout.term(start);
                layout.gap_between_items(gap, 0);
            }
            layout.term(end);
        });
    }

    fn belief_update(&mut self, head: Span) {
        self.term(self.next().partner + 1);
        self.gap(Gap::Fill, 0);
        self.push(Piece::Column);
        self.term(self.index(head.end));
        self.gap(Gap::Space, 0);
        self.push(Piece::Column);
        let close = self.next().partner;
        self.token();
        if self.at < close {
            self.gap(Gap::Line, INDENT);
            self.group(|layout| layout.run(close, Place::Paragraph));
        }
        self.closing_gap(Gap::Line, INDENT);
        self.token();
    }

    fn head(&mut self, head: Span) {
        self.run(self.index(head.end), Place::Term);
    }

    fn rule(&mut self, head: impl FnOnce(&mut Self), guard: &Query, body: &Block) {
        self.group(|layout| {
            let start = layout.at;
            if layout.tokens[start - 1].text == ";" {
                // Only an arrow on its first line tells this rule from a further step of the one before.
                layout.push(Piece::OpenFlat);
                head(layout);
                layout.push(Piece::Close);
            } else {
                head(layout);
            }
            let has_head = layout.at > start;
            if has_head {
                layout.gap(Gap::Space, CONTINUED);
            }
            layout.token();
            layout.gap(if has_head { Gap::Fill } else { Gap::Space }, CONTINUED);
            layout.run(layout.index(guard.span.end), Place::Term);
            layout.optional(Gap::Space, "|");
        });
        self.body(body);
    }
}
