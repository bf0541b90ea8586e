//! Blocks and their steps.

use conatus_kr_prolog::syntax::{Input, Parsed, TokenKind, closing, token};
use conatus_kr_prolog::{Query, Symbol, Term};
use conatus_source::Diagnostic;

use super::Parser;
use crate::program::{Action, Block, Code, Step, Template};

impl Parser {
    pub(super) fn block<'a>(&mut self, opening: Input<'a>) -> Parsed<'a, Block> {
        let inside = opening.after("{").ok_or_else(|| opening.expected("`{`"))?;
        inside.nested(|mut input| {
            let mut steps = Vec::new();
            while !input.is("}") && !input.ends_section() {
                let (rest, step) = self.step(input)?;
                input = match step.blocks.is_empty() {
                    true => token(";", "`;`")(rest)?.0,
                    false => rest.after(";").unwrap_or(rest),
                };
                steps.push(step);
            }
            Ok((closing(opening, "}", "`}`")(input)?.0, steps.into()))
        })
    }

    fn step<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Step> {
        match input.text() {
            "if" | "while" => self.compound(input),
            "Send" | "Env" if input.advance().is("(") => self.request(input),
            _ => self.test_or_call(input),
        }
    }

    fn compound<'a>(&mut self, start: Input<'a>) -> Parsed<'a, Step> {
        let (rest, condition) = self.query(start.advance())?;
        let (span, operand, is_loop) = (start.span_to(rest), Template::new(condition), start.is("while"));
        let query = Query::compile_uncomputed(&operand.local);
        let (rest, first) = self.block(rest.after(if is_loop { "do" } else { "then" }).unwrap_or(rest))?;
        if is_loop {
            return Ok((rest, Step::new(Code { action: Action::While(query), operand, span }, vec![first])));
        }
        let (rest, second) = rest.after("else").map_or(Ok((rest, Block::default())), |rest| self.block(rest))?;
        Ok((rest, Step::new(Code { action: Action::If(query), operand, span }, vec![first, second])))
    }

    fn request<'a>(&mut self, start: Input<'a>) -> Parsed<'a, Step> {
        let (rest, arguments) = self.arguments(start.advance())?;
        let span = start.span_to(rest);
        let fault = |message, hint| start.fail(Diagnostic::error("syntax", message).at(span).hint(hint));
        let action = match (start.text(), arguments.as_slice()) {
            ("Send", [Term::Atom(_) | Term::Variable(_), _, _, _]) => Action::Send,
            ("Send", _) => {
                let hint = "write `Send(inform, receiver, content, extra)`";
                return Err(fault("`Send` takes four arguments, of which the first is a name", hint));
            }
            (_, [first, ..]) if !first.is_number() => Action::Environment,
            _ => return Err(fault("`Env` needs the name of an action", "write it as in `Env(move, left)`")),
        };
        let operand = Template::new(Term::structure(start.text(), arguments));
        Ok((rest, Step::new(Code { action, operand, span }, Vec::new())))
    }

    /// Only the `?` after it tells a test from a call.
    fn test_or_call<'a>(&mut self, start: Input<'a>) -> Parsed<'a, Step> {
        if matches!(start.text(), ";" | "{" | "else") {
            return Err(start.expected("a step"));
        }
        let (rest, term) = self.query(start)?;
        let operand = Template::new(term);
        let (rest, action) = match (rest.after("?"), operand.written.functor()) {
            (Some(rest), _) => (rest, Action::Test(Query::compile_uncomputed(&operand.local))),
            (None, Some(called))
                if matches!(start.kind, TokenKind::Name | TokenKind::Quoted)
                    && !matches!(called.name, Symbol::COMMA | Symbol::SEMICOLON | Symbol::NOT) =>
            {
                (rest, Action::Call(self.program.callable.get(&called).copied()))
            }
            _ => return Err(rest.missing("`?` after the query")),
        };
        Ok((rest, Step::new(Code { action, operand, span: start.span_to(rest) }, Vec::new())))
    }
}
