//! Triggers, bodies, rules and plans as text.

use std::fmt::{self, Formatter};

use conatus_kr_prolog::{Term, deep};

use super::Style;
use crate::term::{EMPTY_BODY, Mark, PlanParts, StepKind, Trigger, items, steps};

impl Style<'_> {
    pub(super) fn unbraced(self, term: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        match Mark::of(term) {
            Some((Mark::Trigger, [_, literal])) => {
                out.write_str(Trigger::of(term).map_or("", |(trigger, _)| trigger.sign()))?;
                self.term(literal, out)
            }
            Some((Mark::Step, [_, _, _, _])) => self.body(term, out),
            Some((Mark::Rule, [head, formula, _])) => {
                self.term(head, out)?;
                out.write_str(" :- ")?;
                self.term(formula, out)
            }
            Some((Mark::Plan, _)) => PlanParts::of(term).map_or(Ok(()), |plan| self.plan(&plan, false, out)),
            _ => self.term(term, out),
        }
    }

    pub(super) fn clause(self, term: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        match PlanParts::of(term) {
            Some(plan) => self.plan(&plan, true, out),
            None => self.unbraced(term, out).and_then(|()| out.write_str(".")),
        }
    }

    fn plan(self, plan: &PlanParts, is_clause: bool, out: &mut Formatter<'_>) -> fmt::Result {
        if plan.label != Term::NIL {
            out.write_str("@")?;
            self.term(&plan.label, out)?;
            out.write_str(" ")?;
        }
        deep(|| self.unbraced(&plan.trigger, out))?;
        // With nothing after it, the trigger would read back as a trigger and not as a plan.
        let is_bare = plan.label == Term::NIL && plan.condition == Term::NIL && plan.body == EMPTY_BODY;
        if plan.context != Term::TRUE || self.is_exact && is_bare && !is_clause {
            out.write_str(" : ")?;
            self.term(&plan.context, out)?;
        }
        if plan.condition != Term::NIL {
            out.write_str(" <: ")?;
            self.term(&plan.condition, out)?;
        }
        if plan.body != EMPTY_BODY {
            out.write_str(" <- ")?;
            self.body(&plan.body, out)?;
        }
        if is_clause || plan.subplans != Term::NIL {
            out.write_str(".")?;
        }
        if plan.subplans != Term::NIL {
            out.write_str(" {")?;
            for subplan in items(&plan.subplans) {
                out.write_str(" ")?;
                deep(|| self.clause(subplan, out))?;
            }
            out.write_str(" }")?;
        }
        Ok(())
    }

    fn body(self, body: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        let (mut steps, mut separator) = (steps(body), "");
        for (kind, content, _) in &mut steps {
            out.write_str(std::mem::replace(&mut separator, "; "))?;
            deep(|| self.step(kind, content, out))?;
        }
        if *steps.rest != EMPTY_BODY && !matches!(Mark::of(steps.rest), Some((Mark::Step, _))) {
            out.write_str(separator)?;
            self.term(steps.rest, out)?;
        }
        Ok(())
    }

    fn step(self, kind: StepKind, content: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        match (kind, Mark::of(content)) {
            (StepKind::If | StepKind::For | StepKind::While, Some((Mark::Parts, [formula, body, rest @ ..]))) => {
                write!(out, "{} (", kind.sign())?;
                self.term(formula, out)?;
                out.write_str(") ")?;
                self.block(body, out)?;
                rest.iter().filter(|body| **body != EMPTY_BODY).try_for_each(|body| {
                    out.write_str(" else ")?;
                    self.block(body, out)
                })
            }
            (StepKind::ForkAll | StepKind::ForkAny, Some((Mark::Parts, branches))) => {
                branches.iter().enumerate().try_for_each(|(position, branch)| {
                    if position > 0 {
                        write!(out, " {} ", kind.sign())?;
                    }
                    out.write_str(if *branch == EMPTY_BODY { "(true" } else { "(" })?;
                    self.body(branch, out)?;
                    out.write_str(")")
                })
            }
            _ => {
                out.write_str(kind.sign())?;
                self.term(content, out)
            }
        }
    }

    fn block(self, body: &Term, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str("{ ")?;
        self.body(body, out)?;
        out.write_str(if *body == EMPTY_BODY { "}" } else { " }" })
    }
}
