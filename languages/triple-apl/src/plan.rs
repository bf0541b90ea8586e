//! A running plan, and how a revision rewrites it.

use conatus_kr_prolog::{Term, deep};
use conatus_mas::Refusal;
use conatus_source::{Diagnostic, Limit, Limits};

use crate::program::{Block, Program, Step, size};
use crate::substitution::Values;

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) number: u64,
    /// The blocks under way, outermost first. Each but the last stands at the `if` or `while` that holds the next.
    pub(crate) frames: Vec<Frame>,
    pub(crate) values: Values,
    /// The next number for a variable without a name.
    pub(crate) fresh: usize,
    pub(crate) state: State,
    pub(crate) origin: Option<Origin>,
    /// For each revision rule, whether its head is known to match nowhere. Only a revision can change that.
    pub(crate) unmatched: Vec<bool>,
    longest: u64,
    /// How many revisions have made it longer than it ever was.
    growths: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    steps: Block,
    position: usize,
    /// How many of the plan's values are from outside this block.
    outer_values: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum State {
    Running,
    Blocked,
    /// With the agent's count of changes to its beliefs at the time.
    Refused(Refusal, u64),
    /// An error has struck, which a revision in the next cycle may yet repair.
    Struck(Box<Diagnostic>),
    Broken,
}

/// The goal planning rule that made a plan, with its guard and head as they were solved.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) rule: usize,
    pub(crate) key: Term,
    pub(crate) head: Vec<Term>,
}

/// Where the head of a revision rule matches a plan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    /// The innermost block under way that has a match.
    level: usize,
    /// Whether the step at which that block stands is replaced.
    is_current: bool,
}

impl Plan {
    pub(crate) fn new(number: u64, steps: Block, program: &Program) -> Plan {
        Plan {
            number,
            longest: 0,
            frames: vec![Frame { steps, position: 0, outer_values: 0 }],
            values: Vec::new(),
            fresh: program.names.len(),
            state: State::Running,
            origin: None,
            unmatched: vec![false; program.revision_rules.len()],
            growths: 0,
        }
    }

    #[inline]
    pub(crate) fn current(&self) -> Option<&Step> {
        self.frames.last()?.current()
    }

    #[inline]
    pub(crate) fn enter(&mut self, steps: Block, outer_values: usize) {
        self.frames.push(Frame { steps, position: 0, outer_values });
    }

    /// Passes the current step, and leaves each block that ends with it. With no block left, the plan has ended.
    #[inline]
    pub(crate) fn advance(&mut self) {
        while let Some(frame) = self.frames.last_mut() {
            frame.position += 1;
            if frame.current().is_some() {
                return;
            }
            self.values.truncate(frame.outer_values);
            self.frames.pop();
            if self.current().is_some_and(Step::is_loop) {
                return;
            }
        }
    }

    /// What is left to do in each block, innermost first.
    pub(crate) fn remainder(&self) -> impl Iterator<Item = &[Step]> {
        self.frames.iter().rev().enumerate().map(|(depth, frame)| match frame.pending() {
            [chosen, later @ ..] if depth > 0 && !chosen.is_loop() => later,
            pending => pending,
        })
    }

    pub(crate) fn find(&self, head: &[Step]) -> Option<Site> {
        let mut site = None;
        for (level, frame) in self.frames.iter().enumerate().filter(|_| !head.is_empty()) {
            if frame.pending().starts_with(head) {
                return Some(Site { level, is_current: true });
            }
            if occurs(head, &frame.pending()[self.passed_over(level)..]) {
                site = Some(Site { level, is_current: false });
            }
        }
        site
    }

    /// The branches of an `if` under way are past, as what is left of the chosen one is in the next frame.
    fn passed_over(&self, level: usize) -> usize {
        usize::from(level + 1 < self.frames.len() && self.frames[level].current().is_some_and(|step| !step.is_loop()))
    }

    /// The values that are in scope at a site.
    pub(crate) fn values_at(&self, site: Site) -> &[(usize, Term)] {
        &self.values[..self.frames.get(site.level + 1).map_or(self.values.len(), |inner| inner.outer_values)]
    }

    /// Replaces every match, and adds the guard's values for the rest of the plan. After an error it is as it was.
    pub(crate) fn revise(
        &mut self,
        site: Site,
        (head, body): (&[Step], &[Step]),
        gained: Values,
        limits: &Limits,
    ) -> Result<(), Limit> {
        let (mut frames, mut length) = (Vec::new(), 0u64);
        let kept = if site.is_current { site.level + 1 } else { self.frames.len() };
        let mut room = limits.plan_length;
        for (level, frame) in self.frames[..kept].iter().enumerate() {
            let past = if level + 1 < kept { self.passed_over(level) } else { 0 };
            let mut steps = frame.pending()[..past].to_vec();
            rewrite(&frame.pending()[past..], head, body, &mut steps, &mut room).ok_or(Limit::PlanLength)?;
            length = length.saturating_add(size(&steps[past..])).saturating_add(past as u64);
            frames.push(Frame { steps: steps.into(), position: 0, ..*frame });
        }
        let growths = self.growths + u64::from(length > self.longest);
        if growths > limits.repair_growth {
            return Err(Limit::RepairGrowth);
        }
        if site.is_current {
            self.values.truncate(self.values_at(site).len());
            self.state = State::Running;
        }
        let outermost = frames.get(1).map_or(self.values.len(), |inner| inner.outer_values);
        frames.iter_mut().skip(1).for_each(|inner| inner.outer_values += gained.len());
        self.values.splice(outermost..outermost, gained);
        (self.frames, self.growths, self.longest) = (frames, growths, self.longest.max(length));
        self.unmatched.fill(false);
        if self.frames.len() > 1 && self.current().is_none() {
            self.advance();
        }
        Ok(())
    }
}

impl Frame {
    #[inline]
    pub(crate) fn current(&self) -> Option<&Step> {
        self.steps.get(self.position)
    }

    fn pending(&self) -> &[Step] {
        &self.steps[self.position..]
    }
}

fn occurs(head: &[Step], steps: &[Step]) -> bool {
    (0..steps.len()).any(|start| {
        steps[start..].starts_with(head) || steps[start].blocks.iter().any(|block| deep(|| occurs(head, block)))
    })
}

/// `None` once the result has more steps than there is `room` for.
fn rewrite(mut steps: &[Step], head: &[Step], body: &[Step], result: &mut Vec<Step>, room: &mut u64) -> Option<()> {
    while let [step, later @ ..] = steps {
        if let Some(after) = steps.strip_prefix(head) {
            *room = room.checked_sub(size(body))?;
            result.extend_from_slice(body);
            steps = after;
            continue;
        }
        *room = room.checked_sub(1)?;
        let inside = |block: &Block| {
            let mut inner = Vec::new();
            deep(|| rewrite(block, head, body, &mut inner, room)).map(|()| inner.into())
        };
        result.push(step.with_blocks(step.blocks.iter().map(inside).collect::<Option<_>>()?));
        steps = later;
    }
    Some(())
}
