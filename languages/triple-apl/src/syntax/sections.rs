//! The items of the six sections.

use conatus_kr_prolog::syntax::{Input, Parsed, TokenKind, closing, separated, token};
use conatus_kr_prolog::{Error, Query, Symbol, Term, changeable, is_provided};
use conatus_source::{Diagnostic, Span};

use super::Parser;
use crate::library::is_native;
use crate::program::{Block, Capability, GoalRule, Literal, Numbering, RevisionRule, Template};

impl Parser {
    pub(super) fn clause<'a>(&mut self, start: Input<'a>) -> Parsed<'a, ()> {
        let (rest, head) = self.term(start)?;
        let (rest, body) = match rest.after(":-") {
            Some(body) => self.alternatives(body, Parser::body_literal)?,
            None => (rest, Term::TRUE),
        };
        let (span, mut numbering) = (start.span_to(rest), Numbering::default());
        let (rest, ()) = token(".", "`.` at the end of the clause")(rest)?;
        if let Err(error) = self.beliefs.append(&numbering.local(&head), &numbering.local(&body), span) {
            report_invalid(start, &error, span);
        }
        Ok((rest, ()))
    }

    fn body_literal<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Term> {
        let Some(rest) = input.after("not") else { return self.literal(input) };
        let (rest, inner) = self.literal(rest)?;
        Ok((rest, Term::structure(Symbol::NOT, [inner])))
    }

    pub(super) fn goals<'a>(&mut self, input: Input<'a>) -> Parsed<'a, ()> {
        let goal = |start: Input<'a>| {
            let (rest, conjuncts) = self.conjuncts(start)?;
            let (goal, span) = (Term::join(Symbol::COMMA, conjuncts), start.span_to(rest));
            if !goal.is_ground() {
                let error = Diagnostic::error("goal-with-variables", "a goal cannot have variables").at(span);
                start.reader.report(error.hint("the head of a goal planning rule can"));
            }
            Ok((rest, (goal, span)))
        };
        let (rest, goals) = separated(&[","], goal)(input)?;
        self.program.goals.extend(goals);
        if rest.ends_section() { Ok((rest, ())) } else { Err(rest.missing("`and`, `,` or the next heading")) }
    }

    fn conjuncts<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Vec<Term>> {
        separated(&["and"], |input| self.fact(input))(input)
    }

    /// A term that may become a belief. What a variable stands for is checked when it does.
    fn fact<'a>(&mut self, start: Input<'a>) -> Parsed<'a, Term> {
        let (rest, fact) = self.literal(start)?;
        if let (Some(_), Err(error)) = (fact.functor(), changeable(&fact)) {
            report_invalid(start, &error, start.span_to(rest));
        }
        Ok((rest, fact))
    }

    pub(super) fn capability<'a>(&mut self, opening: Input<'a>) -> Parsed<'a, ()> {
        let inside = opening.after("{").ok_or_else(|| opening.expected("`{` and the precondition of a capability"))?;
        let (rest, precondition) = if inside.is("}") { (inside, Term::TRUE) } else { self.query(inside)? };
        let (name, ()) = closing(opening, "}", "`and`, `or` or `}`")(rest)?;
        if !matches!(name.kind, TokenKind::Name | TokenKind::Quoted) {
            return Err(name.expected("the capability's name, which starts with a small letter"));
        }
        let (rest, head) = self.term(name)?;
        let (span, mut numbering) = (name.span_to(rest), Numbering::default());
        let (head, precondition) = (numbering.local(&head), numbering.local(&precondition));
        let (rest, postcondition) = self.postcondition(rest, &mut numbering)?;
        if let Some(called) = head.functor() {
            let position = self.program.capabilities.len();
            self.program.callable.get_or_insert_with(called, || position);
        }
        let (query, variables) = (Query::compile_uncomputed(&precondition), numbering.variables);
        self.program.capabilities.push(Capability { head, precondition, query, postcondition, variables, span });
        Ok((rest.after(";").unwrap_or(rest), ()))
    }

    fn postcondition<'a>(&mut self, opening: Input<'a>, numbering: &mut Numbering) -> Parsed<'a, Vec<Literal>> {
        let (inside, ()) = token("{", "`{` and the postcondition")(opening)?;
        let literal = |start: Input<'a>| {
            let (rest, fact) = self.fact(start.after("not").unwrap_or(start))?;
            // A belief such as `number(3)` must not meet the library's meaning before it is first added.
            let is_taken = |&predicate: &_| !start.is("not") && (is_provided(predicate) || is_native(predicate));
            fact.functor().filter(is_taken).into_iter().for_each(|predicate| self.beliefs.declare(predicate));
            Ok((rest, Literal { adds: !start.is("not"), fact: numbering.local(&fact), span: start.span_to(rest) }))
        };
        let (rest, literals) = match inside.after("true").unwrap_or(inside) {
            end if end.is("}") => (end, Vec::new()),
            _ => separated(&[","], literal)(inside)?,
        };
        Ok((closing(opening, "}", "`,` or `}`")(rest)?.0, literals))
    }

    pub(super) fn plan<'a>(&mut self, input: Input<'a>) -> Parsed<'a, ()> {
        let (rest, block) = self.block(input)?;
        self.program.plans.push(block);
        Ok((rest.after(";").unwrap_or(rest), ()))
    }

    pub(super) fn goal_rule<'a>(&mut self, start: Input<'a>) -> Parsed<'a, ()> {
        let (rest, head) = match start.after("{") {
            Some(inside) => {
                let (rest, head) = if inside.is("}") { (inside, Vec::new()) } else { self.conjuncts(inside)? };
                (closing(start, "}", "`and` or `}`")(rest)?.0, head)
            }
            None if start.is("<-") => (start, Vec::new()),
            None => return Err(start.expected("`{` and a goal, or `<-`")),
        };
        let (rest, (guard, body, span)) = self.guard_and_body(start, rest)?;
        let mut numbering = Numbering::default();
        let (head, guard) = (head.iter().map(|conjunct| numbering.local(conjunct)).collect(), numbering.local(&guard));
        let (query, variables) = (Query::compile_uncomputed(&guard), numbering.variables);
        self.program.goal_rules.push(GoalRule { head, guard, query, variables, body, span });
        Ok((rest, ()))
    }

    pub(super) fn revision_rule<'a>(&mut self, start: Input<'a>) -> Parsed<'a, ()> {
        let (rest, head) = self.block(start)?;
        let (rest, (guard, body, span)) = self.guard_and_body(start, rest)?;
        let guard = Template::new(guard);
        self.program.revision_rules.push(RevisionRule {
            head,
            query: Query::compile_uncomputed(&guard.local),
            guard,
            body,
            span,
        });
        Ok((rest, ()))
    }

    /// The span runs from the start of the rule to the end of its guard.
    fn guard_and_body<'a>(&mut self, start: Input<'a>, input: Input<'a>) -> Parsed<'a, (Term, Block, Span)> {
        let (bar, guard) = self.query(token("<-", "`<-`")(input)?.0)?;
        let (rest, body) = self.block(token("|", "`and`, `or` or `|`")(bar)?.0)?;
        Ok((rest.after(";").unwrap_or(rest), (guard, body, start.span_to(bar))))
    }
}

fn report_invalid(input: Input<'_>, error: &Error, span: Span) {
    input.reader.report(Diagnostic { code: "invalid-clause", ..error.diagnostic(input.reader.limits()) }.at(span));
}
