//! `IF`, `WHEN` and patterns.
//!
//! A guard is a nest of loops. `retry` labels the innermost search, to which a failure and the end of the block go back.

use conatus_kr_prolog::hashing::FastMap;
use conatus_kr_prolog::{Functor, Symbol, Term};
use conatus_source::{Diagnostic, Span};

use super::Compiler;
use crate::code::{Condition, Instruction, Label, Selection};
use crate::lexer::Token;
use crate::tokens::Parsed;
use crate::value::{Comparison, NULL};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Condition,
    Attribute,
    Removal,
}

impl Compiler<'_> {
    pub(super) fn conditional(&mut self) -> Parsed {
        let (start, outer, kept) = (self.tokens.span(), self.condition, self.scope.len());
        let (has_run, end) = (self.slot(), self.label());
        self.set(has_run, NULL, start);
        loop {
            let (keyword, before, next) = (self.tokens.span(), self.condition, self.label());
            let (mut retry, mut count) = (next, 0);
            self.tokens.advance();
            self.tokens.expect("(")?;
            while self.tokens.continues(count, ")")? {
                let (place, address) = (self.tokens.span(), self.address());
                self.positive_condition(&mut retry)?;
                let obstacle = format!("`{}` did not hold", self.quote(self.tokens.since(place)));
                self.note_condition(obstacle, self.tokens.since(place), address);
                count += 1;
            }
            self.set(has_run, Term::TRUE, keyword);
            self.block(false)?;
            self.emit(Instruction::Jump(retry), keyword);
            self.leave(kept);
            self.place(next);
            self.condition = before;
            if !matches!(self.tokens.fixed(), "ELSIF" | "ELSE") {
                break;
            }
            let address = self.address();
            for instruction in [Instruction::Load(has_run), Instruction::Not, Instruction::Test(end)] {
                self.emit(instruction, keyword);
            }
            self.note_condition("an earlier branch was taken".into(), keyword, address);
            if self.tokens.eat("ELSE") {
                self.block(false)?;
                break;
            }
        }
        self.place(end);
        self.condition = outer;
        Ok(())
    }

    pub(super) fn message_rule(&mut self) -> Parsed {
        let (start, kept, address, end) = (self.tokens.span(), self.scope.len(), self.address(), self.label());
        let (mut retry, mut seen) = (end, FastMap::default());
        self.tokens.advance();
        self.emit(Instruction::HasMessage, start);
        if self.tokens.eat("NOTHING") {
            self.emit(Instruction::Not, start);
            self.emit(Instruction::Test(end), start);
        } else {
            self.emit(Instruction::Test(end), start);
            self.tokens.expect("[")?;
            while self.tokens.continues(seen.len(), "]")? {
                let (place, name) = (self.tokens.span(), self.attribute(&mut seen)?);
                self.emit(Instruction::Attribute(name, retry), place);
                self.attribute_pattern(&mut retry)?;
            }
        }
        let span = self.tokens.since(start);
        self.note_condition(format!("`{}` did not match", self.quote(span)), span, address);
        self.block(false)?;
        self.emit(Instruction::Jump(retry), start);
        self.leave(kept);
        self.place(end);
        self.condition = None;
        Ok(())
    }

    pub(super) fn drop_matches(&mut self, start: Span) -> Parsed {
        let (kept, end) = (self.scope.len(), self.label());
        let mut retry = end;
        let fact = self.pattern(Purpose::Removal, &mut retry)?;
        self.leave(kept);
        for instruction in [Instruction::Load(fact), Instruction::Drop, Instruction::Jump(retry)] {
            self.emit(instruction, start);
        }
        self.place(end);
        Ok(())
    }

    fn attribute_pattern(&mut self, retry: &mut Label) -> Parsed {
        let start = self.tokens.span();
        if self.is_at_fact() {
            self.pattern(Purpose::Attribute, retry)?;
        } else if self.is_at_binding() {
            let (name, slot) = (self.tokens.variable()?, self.slot());
            self.emit(Instruction::Store(slot), start);
            self.bind(name, slot, false);
        } else {
            self.require_equal(*retry)?;
        }
        Ok(())
    }

    fn positive_condition(&mut self, retry: &mut Label) -> Parsed {
        let start = self.tokens.span();
        if self.tokens.eat("(") {
            self.nested(|compiler| compiler.positive_condition(retry))?;
            return self.tokens.expect(")");
        }
        if self.is_at_fact() {
            return self.pattern(Purpose::Condition, retry).map(drop);
        }
        self.truth()?;
        self.emit(Instruction::Test(*retry), start);
        Ok(())
    }

    /// A condition that binds nothing, and leaves its truth on the stack.
    fn truth(&mut self) -> Parsed {
        let start = self.tokens.span();
        if self.tokens.eat("!") {
            self.nested(Self::truth)?;
            self.emit(Instruction::Not, start);
        } else if self.tokens.eat("(") {
            self.nested(Self::truth)?;
            self.tokens.expect(")")?;
        } else if matches!(self.tokens.fixed(), "DO" | "XEQ") {
            self.action()?;
        } else if self.is_at_fact() {
            self.fact()?;
            self.emit(Instruction::Holds, start);
            let alias = self.tokens.span();
            if self.tokens.eat("AS") {
                self.tokens.variable()?;
                let error = Diagnostic::error("alias-under-negation", "`AS` can bind nothing under `!`");
                self.all.fault(error.at(self.tokens.since(alias)));
            }
        } else {
            self.expression()?;
            let comparison = self.tokens.comparison()?;
            self.expression()?;
            self.emit(Instruction::Compare(comparison), start);
        }
        Ok(())
    }

    /// Opens a loop over the matches of a fact, and gives the slot that holds each in turn.
    fn pattern(&mut self, purpose: Purpose, retry: &mut Label) -> Parsed<usize> {
        let start = self.tokens.span();
        self.attitude()?;
        let name = self.tokens.name("the name of a fact")?;
        let (mut given, mut bound, mut arity) = (vec![0], Vec::new(), 1);
        // An argument that uses a variable of this very fact can be compared only once that is bound.
        let (mut fresh, mut postponed) = (FastMap::default(), Vec::new());
        self.tokens.expect("(")?;
        while self.tokens.continues(arity - 1, ")")? {
            let dependent = self.dependent_length(&fresh);
            if let Some(length) = dependent.filter(|&length| length == 1 || purpose != Purpose::Removal) {
                let slot = self.slot();
                bound.push((arity, slot));
                postponed.push((slot, self.tokens.position, self.tokens.position + length));
                self.tokens.position += length;
            } else if !self.is_at_binding() {
                self.expression()?;
                given.push(arity);
            } else if let Some(variable) = self.tokens.variable()? {
                let slot = self.slot();
                bound.push((arity, slot));
                fresh.insert(variable, slot);
            }
            arity += 1;
        }
        let (predicate, is_of_value) = (Functor::new(name, arity), purpose == Purpose::Attribute);
        let (cursor, fact) = (self.slot(), self.slot());
        let selection = Box::new(Selection { predicate, given, bound, is_of_value, cursor, fact });
        self.emit(Instruction::Select(selection.clone()), start);
        let exhausted = std::mem::replace(retry, self.label());
        self.emit(Instruction::Next(selection, exhausted), start);
        fresh.into_iter().for_each(|(variable, slot)| self.bind(Some(variable), slot, false));
        let end = self.tokens.position;
        for (slot, from, to) in postponed {
            self.emit(Instruction::Load(slot), start);
            self.tokens.position = from;
            self.require_equal(*retry)?;
            if self.tokens.position != to {
                return Err(self.tokens.expected("`,` or `)`"));
            }
        }
        self.tokens.position = end;
        if purpose != Purpose::Removal && self.tokens.eat("AS") {
            let alias = self.tokens.variable()?;
            self.bind(alias, fact, false);
        }
        Ok(fact)
    }

    /// The number of tokens in the next argument, if it mentions one of these variables.
    fn dependent_length(&self, fresh: &FastMap<Symbol, usize>) -> Option<usize> {
        let (mut depth, mut is_dependent) = (0, false);
        for length in 0.. {
            match self.tokens.ahead(length) {
                Token::Fixed("," | ")") if depth == 0 => return is_dependent.then_some(length),
                Token::Fixed("(") => depth += 1,
                Token::Fixed(")") => depth -= 1,
                Token::Variable(name) => is_dependent |= fresh.contains_key(name),
                Token::Fixed(";" | "{") | Token::End => break,
                _ => {}
            }
        }
        None
    }

    fn is_at_binding(&self) -> bool {
        match self.tokens.peek() {
            Token::Variable(name) => !self.visible.contains_key(name),
            token => *token == Token::Fixed("_"),
        }
    }

    /// Compares the top of the stack with the next expression.
    fn require_equal(&mut self, retry: Label) -> Parsed {
        let start = self.tokens.span();
        self.expression()?;
        self.emit(Instruction::Compare(Comparison::Equal), start);
        self.emit(Instruction::Test(retry), start);
        Ok(())
    }

    fn set(&mut self, slot: usize, value: Term, start: Span) {
        self.emit(Instruction::Push(value), start);
        self.emit(Instruction::Store(slot), start);
    }

    fn note_condition(&mut self, obstacle: String, span: Span, from: usize) {
        let condition = Condition { obstacle, span, addresses: from..self.address(), outer: self.condition };
        self.condition = Some(self.all.program.conditions.len());
        self.all.program.conditions.push(condition);
    }
}
