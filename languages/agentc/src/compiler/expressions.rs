//! Expressions, facts and actions. Each leaves one value on the stack.

use conatus_kr_prolog::{Functor, Symbol, Term, abridge};
use conatus_source::{Diagnostic, Span};

use super::{Compiler, suggest};
use crate::code::{Adoption, BuiltIn, Instruction};
use crate::lexer::Token;
use crate::tokens::Parsed;
use crate::value::{DONE, NULL, fact};

impl Compiler<'_> {
    /// An expression or a fact.
    pub(super) fn value(&mut self) -> Parsed {
        if self.is_at_fact() { self.fact().map(drop) } else { self.expression() }
    }

    pub(super) fn is_at_fact(&self) -> bool {
        matches!(self.tokens.peek(), Token::Attitude(_))
    }

    pub(super) fn expression(&mut self) -> Parsed {
        let start = self.tokens.span();
        let instruction = match self.tokens.peek().clone() {
            Token::Variable(_) | Token::Fixed("_") => {
                self.used_variable()?.map_or(Instruction::Push(NULL), |variable| Instruction::Load(variable.slot))
            }
            Token::Literal(value) => {
                self.tokens.advance();
                Instruction::Push(value)
            }
            Token::Name(name) if *self.tokens.ahead(1) == Token::Fixed("(") => {
                let hint = format!("write `CALL {name}(..)` for a procedure, or `Q {name}(..)` for a query");
                return Err(self.tokens.expected("a value").hint(hint).into());
            }
            Token::Name(name) => {
                self.tokens.advance();
                Instruction::Push(self.symbol(name, start))
            }
            Token::Attitude(_) => {
                return Err(self.tokens.expected("a value").hint("name the fact first, with `LET`").into());
            }
            _ if self.tokens.eat("SELF") => Instruction::Identity,
            _ if self.tokens.eat("Q") => {
                let (query, _) = self.application("the name of a query")?;
                Instruction::Query(query, BuiltIn::find(query))
            }
            _ if self.tokens.eat("CALL") => {
                let (place, (signature, _)) = (self.tokens.span(), self.application("the name of a procedure")?);
                Instruction::Call(self.callee(signature, place))
            }
            _ => return Err(self.tokens.expected("a value")),
        };
        self.emit(instruction, start);
        Ok(())
    }

    /// Gives what is known of it before a run.
    pub(super) fn fact(&mut self) -> Parsed<Term> {
        let (start, attitude) = (self.tokens.span(), self.attitude()?);
        let (Functor { name, arity }, known) = self.application("the name of a fact")?;
        self.emit(Instruction::Build(Functor::new(name, arity + 1)), start);
        Ok(fact(name, attitude, known.into_iter()))
    }

    pub(super) fn attitude(&mut self) -> Parsed<Term> {
        let (span, &Token::Attitude(name)) = (self.tokens.span(), self.tokens.peek()) else {
            return Err(self.tokens.expected("a fact such as `#B ready()`"));
        };
        self.tokens.advance();
        let known = &self.all.program.attitudes;
        let attitude = known.get(&name).cloned().unwrap_or_else(|| {
            let error =
                Diagnostic::error("unknown-attitude", format!("the attitude `{name}` is not declared")).at(span);
            let advice = format!("declare it, as in `ATTITUDES {{ {name} = 1; }}`");
            self.all.errors.add(error, |error| suggest(error, name, known.keys(), &advice));
            DONE
        });
        self.emit(Instruction::Push(attitude.clone()), span);
        Ok(attitude)
    }

    pub(super) fn action(&mut self) -> Parsed {
        let (start, remembers) = (self.tokens.span(), self.tokens.fixed() == "DO");
        self.tokens.advance();
        let (action, known) = self.application("the name of an action")?;
        if remembers {
            self.note_adoption(fact(action.name, DONE, known.into_iter()), start);
        }
        self.emit(Instruction::Act { action, is_print: action.name.text() == "print", remembers }, start);
        Ok(())
    }

    pub(super) fn note_adoption(&mut self, pattern: Term, start: Span) {
        let (span, address) = (self.tokens.since(start), self.address());
        let (text, procedure, condition) = (self.quote(span), self.procedure, self.condition);
        self.all.program.adoptions.push(Adoption { pattern, text, span, address, procedure, condition });
    }

    pub(super) fn quote(&self, span: Span) -> String {
        abridge(self.tokens.text(span), 120).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// A name and arguments. It gives those that are constant, and a variable for each of the others.
    fn application(&mut self, what: &str) -> Parsed<(Functor, Vec<Term>)> {
        let (name, mut known) = (self.tokens.name(what)?, Vec::new());
        self.tokens.expect("(")?;
        while self.tokens.continues(known.len(), ")")? {
            self.nested(Self::expression)?;
            known.push(match self.all.program.code.last() {
                Some(Instruction::Push(constant)) => constant.clone(),
                _ => Term::Variable(known.len()),
            });
        }
        Ok((Functor::new(name, known.len()), known))
    }

    fn symbol(&mut self, name: Symbol, span: Span) -> Term {
        let known = &self.all.program.symbols;
        known.get(&name).cloned().unwrap_or_else(|| {
            let error = Diagnostic::error("unknown-symbol", format!("the symbol `{name}` is not defined")).at(span);
            let advice = "define it in `DEFS`, or put it in quotes if it is a string";
            self.all.errors.add(error, |error| suggest(error, name, known.keys(), advice));
            NULL
        })
    }

    fn callee(&mut self, signature: Functor, span: Span) -> usize {
        let program = &self.all.program;
        program.signatures.get(&signature).copied().unwrap_or_else(|| {
            let error = Diagnostic::error("unknown-procedure", format!("there is no procedure `{signature}`")).at(span);
            let known = || program.procedures.iter().skip(1).map(|procedure| &procedure.signature);
            self.all.errors.add(error, |error| match known().find(|other| other.name == signature.name) {
                Some(other) => error.hint(format!("there is `{other}`, with another number of parameters")),
                None => suggest(error, signature.name, known().map(|it| &it.name), "define it, or `INCLUDE` its file"),
            });
            0
        })
    }
}
