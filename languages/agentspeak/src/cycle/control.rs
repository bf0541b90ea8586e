//! Control statements: `if`, the loops, and fork and join.

use conatus_kr_prolog::{Renaming, SmallMap, Term};
use conatus_mas::Turn;

use super::steps::Outcome;
use crate::Agent;
use crate::beliefs::Annotations;
use crate::failure::Result;
use crate::mind::{Extra, Frame, Handle, IntentionId, Loop, Parent, State};
use crate::plans::Operation;
use crate::reasoning::{Query, unify};
use crate::term::{Mark, StepKind};

impl Agent {
    #[inline(never)]
    pub(super) fn if_statement(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<Outcome> {
        let holds = self.on_step(handle, turn, |query, step| query.holds(&step.content))?;
        Ok(self.mind.current_mut(handle).map_or(Outcome::Paused, |intention| branch(&mut intention.top, holds)))
    }

    /// What a pass has bound is freed before the next test.
    #[inline(never)]
    pub(super) fn while_loop(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<Outcome> {
        let top = &mut self.mind.intentions[handle.id].top;
        if !next_pass(top) {
            begin_loop(top, Term::NIL, Vec::new());
        }
        let holds = self.on_step(handle, turn, |query, step| query.holds(&step.content))?;
        let Some(intention) = self.mind.current_mut(handle) else { return Ok(Outcome::Paused) };
        if !holds {
            intention.top.extra_mut().loops.pop();
        }
        Ok(branch(&mut intention.top, holds))
    }

    /// Each conjunct has all its solutions found when the search reaches it, so later ones see what earlier passes did.
    #[inline(never)]
    pub(super) fn for_loop(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<Outcome> {
        let top = &mut self.mind.intentions[handle.id].top;
        if !next_pass(top) {
            let mut slots = SmallMap::default();
            let formula = top.bindings.resolve(&top.step().ok_or_else(super::gone)?.content);
            formula.each_variable(&mut |slot| _ = slots.insert_new(slot, ()));
            let variables = slots.entries().iter().map(|&(slot, ())| Term::Variable(slot));
            let variables = Term::structure(conatus_kr_prolog::Symbol::TUPLE, variables.collect::<Vec<_>>());
            begin_loop(top, variables.clone(), vec![(variables, 0)]);
        }
        let mut running = top.extra_mut().loops.pop().ok_or_else(super::gone)?;
        let holds = self.on_step(handle, turn, |query, step| next_solution(query, &step.content, &mut running))?;
        let Some(intention) = self.mind.current_mut(handle) else { return Ok(Outcome::Paused) };
        intention.top.extra_mut().loops.extend(holds.then_some(running));
        Ok(branch(&mut intention.top, holds))
    }

    /// Each branch is an intention of its own, with a copy of the bindings.
    #[inline(never)]
    pub(super) fn fork(&mut self, handle: Handle, turn: &mut Turn<'_>) -> Result<Outcome> {
        self.check_backlog(turn)?;
        let trunk = &self.mind.intentions[handle.id];
        let (top, is_atomic) = (&trunk.top, trunk.atomic_plans > 0);
        let Some((kind, Operation::Fork(entries))) = top.step().map(|step| (step.kind, &step.operation)) else {
            return Ok(Outcome::Done);
        };
        let free = (0..top.bindings.count()).filter(|&slot| *top.bindings.value(slot) == Term::Variable(slot));
        let links = free.map(|slot| (slot, Term::Variable(slot))).collect();
        let extra =
            Extra { links, scope: top.extra.as_ref().and_then(|extra| extra.scope.clone()), ..Extra::default() };
        let frame = |&position| Frame {
            plan: top.plan.clone(),
            bindings: top.bindings.clone(),
            position,
            trigger: None,
            literal: Term::NIL,
            annotations: Annotations::NONE,
            extra: Some(Box::new(extra.clone())),
        };
        let (frames, parent): (Vec<Frame>, _) =
            (entries.iter().map(frame).collect(), Parent { id: handle.id, depth: trunk.depth(), is_fork: true });
        let remaining = if kind == StepKind::ForkAll { frames.len() } else { 1 };
        self.mind.intentions[handle.id].state = State::Joining { remaining };
        for frame in frames {
            let id = self.adopt_child(parent, frame);
            if is_atomic {
                self.enter_atomic(id);
            }
            if turn.context.tracing {
                self.trace_branch(id, turn);
            }
            self.make_ready(id);
        }
        Ok(Outcome::Paused)
    }

    pub(super) fn adopt_child(&mut self, parent: Parent, frame: Frame) -> IntentionId {
        let id = self.external_event(frame, Some(parent));
        let mut children =
            std::mem::take(&mut self.mind.intentions[parent.id].frame_mut(parent.depth).extra_mut().children);
        if children.len().is_power_of_two() {
            children.retain(|&child| self.mind.intentions.contains_key(child));
        }
        children.push(id);
        self.mind.intentions[parent.id].frame_mut(parent.depth).extra_mut().children = children;
        id
    }

    /// A branch has ended. The trunk goes on with the bindings of the one that completes the fork.
    pub(super) fn join(&mut self, id: IntentionId, results: Vec<(usize, Term)>, turn: &mut Turn<'_>) {
        let Some(trunk) = self.mind.intentions.get_mut(id) else { return };
        let State::Joining { remaining } = &mut trunk.state else { return };
        *remaining -= 1;
        if *remaining == 0 {
            trunk.top.take_results(results);
            trunk.top.advance();
            self.drop_branches(id);
            self.clear_intention(id, turn);
        }
    }

    /// Whether this is a branch of `|||` with a rival that may still succeed.
    pub(super) fn has_rivals(&self, id: IntentionId, parent: Parent) -> bool {
        let frame = self.mind.intentions[parent.id].frame(parent.depth);
        let mut children = frame.extra.iter().flat_map(|extra| &extra.children);
        frame.step().is_some_and(|step| step.kind == StepKind::ForkAny)
            && children.any(|&child| child != id && self.mind.trunk(child) != child)
    }

    pub(super) fn drop_branches(&mut self, id: IntentionId) {
        let children = self.mind.intentions[id].top.extra.iter().flat_map(|extra| &extra.children).copied();
        let branches = children.filter(|&child| self.mind.trunk(child) != child).collect();
        self.disarm(branches, None);
    }
}

fn branch(frame: &mut Frame, holds: bool) -> Outcome {
    match frame.step().map(|step| &step.operation) {
        Some(&Operation::Enter(first)) if holds => frame.position = first,
        _ => frame.advance(),
    }
    Outcome::Moved
}

/// Binds the variables of a `for` loop for its next pass, if there is one.
fn next_solution(query: &mut Query<'_>, formula: &Term, running: &mut Loop) -> Result<bool> {
    let (conjuncts, known) = (conjuncts(formula), query.bindings.count());
    while let Some((values, solved)) = running.solutions.pop() {
        let mut renaming = Renaming::default();
        let values = values.map_variables(&mut |slot| {
            Term::Variable(if slot < known {
                slot
            } else {
                *renaming.get_or_insert_with(slot, || query.bindings.fresh())
            })
        });
        unify(query.bindings, &running.variables, &values);
        let Some(conjunct) = conjuncts.get(solved) else { return Ok(true) };
        query.count_inference()?;
        let found = query.collect(&running.variables, conjunct)?;
        running.solutions.extend(found.into_iter().rev().map(|values| (values, solved + 1)));
        query.bindings.undo(running.mark);
    }
    Ok(false)
}

fn conjuncts(formula: &Term) -> Vec<&Term> {
    let (mut found, mut pending) = (Vec::new(), vec![formula]);
    while let Some(part) = pending.pop() {
        match Mark::of(part) {
            Some((Mark::And, [left, right])) => pending.extend([right, left]),
            _ => found.push(part),
        }
    }
    found
}

fn begin_loop(frame: &mut Frame, variables: Term, solutions: Vec<(Term, usize)>) {
    let (position, mark) = (frame.position, frame.bindings.mark());
    frame.extra_mut().loops.push(Loop { position, mark, variables, solutions });
}

/// Frees what the last pass has bound, if the frame has come back to a loop that it is in.
fn next_pass(frame: &mut Frame) -> bool {
    let running = frame.extra.as_ref().and_then(|extra| extra.loops.last()).filter(|it| it.position == frame.position);
    running.inspect(|running| frame.bindings.undo(running.mark)).is_some()
}
