//! Blocks and statements.

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Symbol, Term};
use conatus_source::{Diagnostic, Span};

use super::Compiler;
use crate::code::Instruction;
use crate::lexer::{Token, syntax};
use crate::tokens::Parsed;
use crate::value::NULL;

impl Compiler<'_> {
    /// Gives the place of the `RETURN` that it ends in.
    pub(super) fn block(&mut self, is_body: bool) -> Parsed<Option<Span>> {
        let (open, kept, mut exit) = (self.tokens.span(), self.scope.len(), None);
        self.tokens.expect("{")?;
        while !self.tokens.eat("}") {
            if self.tokens.is_at_module() {
                return Err(self.tokens.expected("`}`").label(open, "this block is still open").into());
            }
            if let Some(exit) = exit {
                let error = Diagnostic::error("unreachable-statement", "this statement can never run");
                self.all.fault(error.at(self.tokens.span()).label(exit, "the procedure is left here"));
            }
            exit = self.nested(|compiler| compiler.statement(is_body))?;
        }
        self.leave(kept);
        Ok(exit)
    }

    fn statement(&mut self, is_in_body: bool) -> Parsed<Option<Span>> {
        let (start, keyword) = (self.tokens.span(), self.tokens.fixed());
        match keyword {
            "IF" => return self.conditional().map(|()| None),
            "WHEN" if is_in_body => return self.message_rule().map(|()| None),
            "WHEN" => return Err(syntax("`WHEN` can stand only directly in the body of a procedure").at(start).into()),
            "LOCKED" => {
                self.tokens.advance();
                return self.block(false);
            }
            "DO" | "XEQ" | "CALL" => {
                if keyword == "CALL" { self.expression() } else { self.action() }?;
                self.emit(Instruction::Discard, start);
            }
            "LET" => self.definition()?,
            "ADOPT" | "DROP" => self.update(keyword == "ADOPT")?,
            "SAY" => self.say()?,
            "RETURN" => {
                self.tokens.advance();
                match self.tokens.fixed() {
                    ";" => self.emit(Instruction::Push(NULL), start),
                    _ => self.expression()?,
                }
                self.emit(Instruction::Return, start);
            }
            _ if self.is_at_variable() => self.assignment()?,
            _ => return Err(self.tokens.expected("a statement such as `XEQ print(1);`")),
        }
        self.tokens.expect(";")?;
        Ok((keyword == "RETURN").then_some(start))
    }

    fn is_at_variable(&self) -> bool {
        matches!(self.tokens.peek(), Token::Variable(_) | Token::Fixed("_"))
    }

    fn definition(&mut self) -> Parsed {
        let start = self.tokens.span();
        self.tokens.advance();
        let (name, slot) = (self.tokens.variable()?, self.slot());
        self.tokens.expect("=")?;
        self.value()?;
        self.emit(Instruction::Store(slot), start);
        self.bind(name, slot, true);
        Ok(())
    }

    fn assignment(&mut self) -> Parsed {
        let (start, variable) = (self.tokens.span(), self.used_variable()?);
        if variable.is_some_and(|variable| !variable.is_assignable) {
            let message = format!("`{}` cannot be assigned to", self.tokens.text(start));
            self.all.fault(Diagnostic::error("not-assignable", message).at(start).hint("only a `LET` variable can"));
        }
        self.tokens.expect("=")?;
        self.expression()?;
        self.emit(variable.map_or(Instruction::Discard, |variable| Instruction::Store(variable.slot)), start);
        Ok(())
    }

    fn update(&mut self, adopts: bool) -> Parsed {
        let start = self.tokens.span();
        self.tokens.advance();
        let known = if self.is_at_variable() {
            self.expression().map(|()| Term::Variable(0))?
        } else if adopts {
            self.fact()?
        } else {
            return self.drop_matches(start);
        };
        if adopts {
            self.note_adoption(known, start);
        }
        self.emit(if adopts { Instruction::Adopt } else { Instruction::Drop }, start);
        Ok(())
    }

    fn say(&mut self) -> Parsed {
        let (start, mut names, mut seen) = (self.tokens.span(), Vec::new(), FastMap::default());
        self.tokens.advance();
        self.tokens.expect("[")?;
        while self.tokens.continues(names.len(), "]")? {
            names.push(self.attribute(&mut seen)?);
            self.value()?;
        }
        self.emit(Instruction::Say(names.into()), start);
        Ok(())
    }

    /// Reads `name =`.
    pub(super) fn attribute(&mut self, seen: &mut FastMap<Symbol, Span>) -> Parsed<Symbol> {
        let (span, name) = (self.tokens.span(), self.tokens.name("the name of an attribute")?);
        if let Some(first) = seen.insert(name, span) {
            let error = Diagnostic::error("duplicate-attribute", format!("the attribute `{name}` is given twice"));
            self.all.fault(error.at(span).label(first, "it is also given here"));
        }
        self.tokens.expect("=")?;
        Ok(name)
    }
}
