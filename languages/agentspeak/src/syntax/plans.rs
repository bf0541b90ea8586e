//! Plans, triggers, and the terms in braces that hold them.

use conatus_kr_prolog::Term;
use conatus_source::Diagnostic;

use super::expressions::comparison;
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use super::steps::finish;
use crate::term::{EMPTY_BODY, Literal, Mark, PlanParts, StepKind, Trigger, annotate, place};

impl Parser<'_> {
    /// A plan with its full stop and its sub-plans. The stop may be left out before `closer`.
    pub(super) fn plan(&mut self, closer: Option<Kind>) -> Parsed<Term> {
        let start = self.position;
        let label = self.label()?;
        let trigger = self.trigger()?;
        self.rest_of_plan(start, label, trigger, closer)
    }

    fn rest_of_plan(&mut self, start: usize, label: Term, trigger: Term, closer: Option<Kind>) -> Parsed<Term> {
        let context = if self.eat(Kind::Colon) { self.context()? } else { Term::TRUE };
        let condition = if self.eat(Kind::Until) { self.condition()? } else { Term::NIL };
        let has_body = self.eat(Kind::Arrow);
        let mut body = if has_body { self.body()? } else { EMPTY_BODY };
        if !self.eat(Kind::Stop) && !self.at_subplans() && closer != Some(self.peek(0)) {
            return Err(self.unended("plan", if has_body { "`;` or `.`" } else { "`<-` or `.`" }));
        }
        let mut subplans = Vec::new();
        if self.at_subplans() {
            self.bracketed(Kind::CloseBrace, "a plan or `}`", |parser| {
                // The body may also stand inside the braces, before the sub-plans.
                if !has_body && parser.eat(Kind::Arrow) {
                    body = parser.body()?;
                    if !parser.eat(Kind::Stop) && !parser.at(Kind::CloseBrace) {
                        return Err(parser.unended("plan", "`;` or `.`"));
                    }
                }
                while matches!(parser.peek(0), Kind::At | Kind::Plus | Kind::Minus | Kind::Caret) {
                    subplans.push(parser.plan(None)?);
                }
                Ok(())
            })?;
            self.eat(Kind::Stop);
        }
        let (subplans, span) = (Term::list(subplans), self.span_from(start));
        Ok(PlanParts { label, trigger, context, condition, body, subplans, span }.into_term())
    }

    /// Whether a `{` opens sub-plans, and neither a directive nor a step such as `{+!G} = Trigger`.
    pub(super) fn at_subplans(&self) -> bool {
        use Kind::*;
        self.at(OpenBrace)
            && matches!(self.peek(1), At | Plus | Minus | Caret | Arrow | CloseBrace)
            && comparison(self.token(self.token(self.position).after as usize).kind).is_none()
    }

    fn label(&mut self) -> Parsed<Term> {
        if !self.eat(Kind::At) {
            return Ok(Term::NIL);
        }
        if self.at(Kind::OpenList) {
            let annotated = annotate(Term::TRUE, &self.list()?);
            return Ok(match Literal::split(&annotated).annotations {
                Term::Atom(_) => Term::NIL,
                annotations => Mark::Annotated.on([Term::NIL, annotations.clone()]),
            });
        }
        let label = self.literal()?;
        let Some(literal) = Literal::of(&label.term) else { return Ok(label.term) };
        if !literal.predicate.arguments().is_empty() {
            let warning = Diagnostic::warning("label-with-arguments", "this label has arguments")
                .hint("Jason 2 accepted that, but Jason 3 does not; annotations such as `atomic` go in `[` and `]`");
            self.warn(warning.at(self.span_from(label.start)));
        }
        Ok(self.as_literal(label))
    }

    fn trigger(&mut self) -> Parsed<Term> {
        use Kind::*;
        let kind = match (self.peek(0), self.peek(1)) {
            (Plus, Bang) => Trigger::AddGoal,
            (Minus, Bang) => Trigger::DeleteGoal,
            (Caret, Bang) => Trigger::GoalState,
            (Plus, Question) => Trigger::AddTest,
            (Minus, Question) => Trigger::DeleteTest,
            (Caret, Question) => Trigger::TestState,
            (Plus, _) => Trigger::AddBelief,
            (Minus, _) => Trigger::DeleteBelief,
            _ => return Err(self.unexpected("a trigger such as `+!goal` or `+belief`")),
        };
        self.position += kind.sign().len();
        let literal = self.literal()?;
        self.require_no_dot(&literal)?;
        Ok(kind.on(self.as_literal(literal)))
    }

    fn context(&mut self) -> Parsed<Term> {
        let start = self.position;
        let context = self.condition()?;
        let mut depth = 0_usize;
        for index in start..self.position {
            match self.token(index).kind {
                Kind::OpenBrace => depth += 1,
                Kind::CloseBrace => depth = depth.saturating_sub(1),
                Kind::Name if depth == 0 && self.spelling(index) == ".wait" => {
                    let error = Diagnostic::error("syntax", "`.wait` cannot be used in a context");
                    return Err(error.at(self.span_at(index)).hint("make it a step of the body").into());
                }
                _ => {}
            }
        }
        Ok(context)
    }

    /// What stands between braces in a term: a trigger, a plan, a rule or a body.
    pub(super) fn brace_term(&mut self) -> Parsed<Term> {
        let start = self.position;
        if self.at_trigger() {
            let label = self.label()?;
            let trigger = self.trigger()?;
            if label == Term::NIL && self.at(Kind::CloseBrace) {
                return Ok(trigger);
            }
            return self.rest_of_plan(start, label, trigger, Some(Kind::CloseBrace));
        }
        let steps = self.sequence()?;
        match (&steps[..], self.peek(0)) {
            ([(StepKind::Action, head, _)], Kind::Neck) => {
                self.advance();
                let formula = self.condition()?;
                self.eat(Kind::Stop);
                Ok(Mark::Rule.on([head.clone(), formula, place(self.span_from(start))]))
            }
            ([(kind @ (StepKind::Add | StepKind::Delete), literal, _)], Kind::Colon | Kind::Until | Kind::Arrow) => {
                let kind = if *kind == StepKind::Add { Trigger::AddBelief } else { Trigger::DeleteBelief };
                self.rest_of_plan(start, Term::NIL, kind.on(literal.clone()), Some(Kind::CloseBrace))
            }
            _ => Ok(finish(steps)),
        }
    }

    pub(super) fn lone_trigger(&mut self) -> Parsed<Term> {
        if self.at(Kind::OpenBrace) { self.bracketed(Kind::CloseBrace, "`}`", Self::trigger) } else { self.trigger() }
    }

    pub(super) fn lone_plan(&mut self) -> Parsed<Term> {
        if !self.at(Kind::OpenBrace) {
            return self.plan(Some(Kind::End));
        }
        let plan = self.bracketed(Kind::CloseBrace, "`}`", |parser| parser.plan(Some(Kind::CloseBrace)))?;
        self.eat(Kind::Stop);
        Ok(plan)
    }
}
