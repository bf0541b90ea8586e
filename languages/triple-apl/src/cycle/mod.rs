//! The deliberation cycle (6.1.9).

mod beliefs;
mod goals;
mod mail;
mod revision;
mod steps;
mod tracing;

use conatus_kr_prolog::{Context, Error, Query, Result};
use conatus_mas::{Cause, Cycle, Post, Turn};
use conatus_source::Span;

pub(crate) use self::goals::match_head;
use self::tracing::Notes;
use crate::agent::{Mind, Phase, Progress};
use crate::plan::Plan;
use crate::program::Program;
use crate::substitution::Workspace;

pub(crate) struct Deliberation<'a, 't> {
    program: &'a Program,
    mind: &'a mut Mind,
    context: &'a mut Context,
    post: &'a mut Post<'t>,
    workspace: &'a mut Workspace,
    notes: &'a mut Notes,
    progress: Progress,
}

impl<'a, 't> Deliberation<'a, 't> {
    #[inline]
    pub(crate) fn new(program: &'a Program, mind: &'a mut Mind, turn: &'a mut Turn<'t>) -> Self {
        let (workspace, notes) = turn.scratch.get_or_default::<(Workspace, Notes)>();
        turn.context.begin_attempt(false);
        let (context, post) = (&mut *turn.context, &mut turn.post);
        Deliberation { program, mind, context, post, workspace, notes, progress: Progress::Nothing }
    }

    pub(crate) fn cycle(&mut self, plans: &mut Vec<Plan>) -> Cycle {
        let mut first = 0;
        if let Phase::Deferred(position, progress) = self.mind.phase {
            (first, self.progress) = (position, progress);
        } else {
            self.read_mail();
            self.revise_plan(plans);
        }
        if let Some(position) = self.execute_plans(plans, first) {
            self.mind.phase = Phase::Deferred(position, self.progress);
            return Cycle::Deferred;
        }
        self.plan_goal(plans);
        self.drop_achieved_goals();
        let cycle;
        (self.mind.phase, cycle) = match self.progress {
            _ if plans.is_empty() && self.mind.goals.is_empty() => {
                self.trace("agent-finished", None, || (String::new(), Cause::Nothing));
                self.mind.inbox = Vec::new();
                (Phase::Finished, Cycle::Settled)
            }
            Progress::Changed => (Phase::Awake, Cycle::Busy),
            Progress::Marked => (Phase::Idle, Cycle::Settled),
            Progress::Nothing => (Phase::Idle, Cycle::Idle),
        };
        cycle
    }

    /// Leaves the first solution in the workspace.
    #[inline]
    fn ask(&mut self, query: &Query) -> Result<bool> {
        let outcome = query.first(&mut self.workspace.bindings, &self.mind.beliefs, self.context);
        self.take_effects();
        outcome
    }

    #[inline]
    fn take_effects(&mut self) {
        if !self.context.output.is_empty() {
            self.print();
        }
        if !self.context.journal.is_empty() {
            self.apply_journal();
        }
    }

    fn print(&mut self) {
        self.mark();
        let Mind { name, line, .. } = self.mind;
        for letter in self.context.output.drain(..) {
            match letter {
                '\n' => {}
                _ if letter.is_control() && letter != '\t' => line.push(char::REPLACEMENT_CHARACTER),
                _ => line.push(letter),
            }
            // A line that is never ended must not fill the memory.
            if letter == '\n' || line.len() as u64 >= self.context.limits.query_memory {
                self.post.print(*name, &line);
                line.clear();
            }
        }
    }

    fn mark(&mut self) {
        self.progress = self.progress.max(Progress::Marked);
    }

    /// Reports an error outside any step, and says whether it was a limit.
    #[cold]
    fn report(&mut self, error: &Error, place: Option<Span>) -> bool {
        self.mark();
        self.post.report(error.diagnostic(&self.context.limits).at(place));
        matches!(error.cause(), conatus_kr_prolog::Cause::Limit(_))
    }

    #[cold]
    fn strike_rule(&mut self, error: &Error, rule: Span) {
        if self.report(error, Some(rule)) {
            self.mind.retired.push(rule);
        }
    }
}
