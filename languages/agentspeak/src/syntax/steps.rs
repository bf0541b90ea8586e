//! The bodies of plans.

use conatus_kr_prolog::Term;
use conatus_source::{Diagnostic, Span};

use super::expressions::comparison;
use super::lexer::Kind;
use super::parser::{Parsed, Parser};
use crate::term::{EMPTY_BODY, Literal, Mark, StepKind, body};

pub(super) type Step = (StepKind, Term, Option<Span>);

impl Parser<'_> {
    pub(super) fn body(&mut self) -> Parsed<Term> {
        self.sequence().map(finish)
    }

    pub(super) fn sequence(&mut self) -> Parsed<Vec<Step>> {
        use Kind::*;
        let mut steps = Vec::new();
        while !matches!(self.peek(0), Stop | CloseBrace | Close | End) && !self.at_subplans() {
            let start = self.position;
            self.fork(ForkAny, &mut steps)?;
            if self.eat(Semicolon) {
                if self.at_trigger() {
                    let hint = "if a new plan starts after it, write `.` instead";
                    return Err(self.refuse(self.position - 1, "no step follows this `;`", hint));
                }
                continue;
            }
            let starts_step =
                matches!(self.peek(0), Name | Variable | Bang | Question | Plus | Minus | If | For | While | Colons);
            let is_control = matches!(self.token(start).kind, If | For | While);
            if is_control
                && (starts_step || matches!(self.peek(0), Open | Tilde | Not | OpenList))
                && !self.at_trigger()
            {
                continue;
            }
            let is_operator =
                matches!(self.spelling(self.position), "is" | "and" | "or") || self.peek(1) == Unify && self.at(Bang);
            if !starts_step || is_operator || self.at_trigger() {
                break;
            }
            let warning = Diagnostic::warning("missing-semicolon", "no `;` follows this step");
            self.warn(warning.at(self.span_from(start)).hint("Jason 2 accepted that, but Jason 3 does not"));
        }
        Ok(steps)
    }

    /// Whether the next tokens can only be the start of a plan.
    pub(super) fn at_trigger(&self) -> bool {
        use Kind::*;
        matches!((self.peek(0), self.peek(1)), (At | Caret, _) | (Plus | Minus, Bang | Question))
    }

    fn fork(&mut self, sign: Kind, steps: &mut Vec<Step>) -> Parsed<()> {
        let branch = |parser: &mut Self, steps: &mut Vec<Step>| match sign {
            Kind::ForkAny => parser.fork(Kind::ForkAll, steps),
            _ => parser.statement(steps),
        };
        let (start, first) = (self.position, steps.len());
        branch(self, steps)?;
        if !self.at(sign) {
            return Ok(());
        }
        let mut branches = vec![finish(steps.split_off(first))];
        while self.eat(sign) {
            branch(self, steps)?;
            branches.push(finish(steps.split_off(first)));
        }
        let kind = if sign == Kind::ForkAny { StepKind::ForkAny } else { StepKind::ForkAll };
        steps.push((kind, Term::structure(Mark::Parts.symbol(), branches), self.span_from(start)));
        Ok(())
    }

    fn statement(&mut self, steps: &mut Vec<Step>) -> Parsed<()> {
        let start = self.position;
        match self.peek(0) {
            Kind::If => steps.push(self.choice()?),
            kind @ (Kind::For | Kind::While) => {
                let (formula, span, block) = self.guarded_block()?;
                let kind = if kind == Kind::For { StepKind::For } else { StepKind::While };
                steps.push((kind, Mark::Parts.on([formula, block]), span));
            }
            Kind::Open if self.at_group() => steps.extend(self.bracketed(Kind::Close, "`;` or `)`", Self::sequence)?),
            _ => {
                let kind = self.step_sign();
                let content = match kind {
                    StepKind::Action if matches!(self.peek(0), Kind::Semicolon | Kind::Stop | Kind::End) => {
                        return Err(self.unexpected("a step"));
                    }
                    StepKind::Action | StepKind::Test => self.condition()?,
                    _ => self.step_literal()?,
                };
                steps.push((kind, content, self.span_from(start)));
            }
        }
        Ok(())
    }

    /// Whether a `(` holds steps, and is not the start of an expression.
    fn at_group(&self) -> bool {
        use Kind::*;
        let after = self.token(self.position).after as usize;
        let next = self.token(after).kind;
        after == 0
            || comparison(next).is_none()
                && !matches!(next, Plus | Minus | Star | Slash | Power | Div | Mod | And | Bar)
    }

    fn step_sign(&mut self) -> StepKind {
        use Kind::*;
        let (kind, length) = match (self.peek(0), self.peek(1)) {
            (Bang, Bang) => (StepKind::AchieveApart, 2),
            (Bang, _) => (StepKind::Achieve, 1),
            (Question, _) => (StepKind::Test, 1),
            (Plus | Minus, Number) => (StepKind::Action, 0),
            (Plus, Plus) => (StepKind::AddApart, 2),
            (Plus, Less) => (StepKind::AddFirst, 2),
            (Plus, Greater) => (StepKind::AddLast, 2),
            (Plus, _) => (StepKind::Add, 1),
            (Minus, Plus) => (StepKind::Replace, 2),
            (Minus, Minus) => (StepKind::DeleteApart, 2),
            (Minus, _) => (StepKind::Delete, 1),
            _ => (StepKind::Action, 0),
        };
        self.position += length;
        kind
    }

    /// What follows `!`, `+` or `-`.
    fn step_literal(&mut self) -> Parsed<Term> {
        if !matches!(self.peek(0), Kind::OpenBrace | Kind::Open) {
            let literal = self.literal()?;
            return Ok(self.as_literal(literal));
        }
        let (is_brace_term, inner) = (self.at(Kind::OpenBrace), self.primary()?);
        let is_variable = matches!(Literal::split(&inner.term).predicate, Term::Variable(_));
        if is_brace_term || is_variable || Literal::of(&inner.term).is_some() {
            return Ok(self.as_literal(inner));
        }
        let message = format!("`{}` is not a literal", self.quote(inner.start));
        Err(self.refuse(inner.start, message, "a step adds, deletes or achieves one literal"))
    }

    /// An `if` with all its branches.
    fn choice(&mut self) -> Parsed<Step> {
        let (formula, span, block) = self.guarded_block()?;
        let mut others = Vec::new();
        while self.at(Kind::Elif) {
            others.push(self.guarded_block()?);
        }
        let last = if self.eat(Kind::Else) { self.block()? } else { EMPTY_BODY };
        let otherwise = others.into_iter().rfold(last, |otherwise, (formula, span, block)| {
            body([(StepKind::If, Mark::Parts.on([formula, block, otherwise]), span)])
        });
        Ok((StepKind::If, Mark::Parts.on([formula, block, otherwise]), span))
    }

    /// A keyword, a formula in brackets and a block. The place is that of the first two.
    fn guarded_block(&mut self) -> Parsed<(Term, Option<Span>, Term)> {
        let start = self.position;
        let keyword = self.advance();
        if !self.at(Kind::Open) {
            return Err(self.unexpected(&format!("`(` after `{keyword}`")));
        }
        let formula = self.bracketed(Kind::Close, "`)`", Self::condition)?;
        Ok((formula, self.span_from(start), self.block()?))
    }

    fn block(&mut self) -> Parsed<Term> {
        if !self.at(Kind::OpenBrace) {
            return Err(self.unexpected("`{`"));
        }
        self.bracketed(Kind::CloseBrace, "`;` or `}`", Self::body)
    }
}

/// Only a leading `true` is an empty step. Jason sends a later one to the environment.
pub(super) fn finish(steps: Vec<Step>) -> Term {
    let is_empty = matches!(steps.first(), Some((StepKind::Action, content, _)) if *content == Term::TRUE);
    body(steps.into_iter().skip(usize::from(is_empty)))
}
