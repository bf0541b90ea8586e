//! The items of a file, and the way on after an error.

use conatus_kr_prolog::Term;
use conatus_source::Diagnostic;

use super::expressions::Expression;
use super::lexer::Kind;
use super::parser::{MOST_ERRORS, Parsed, Parser};
use crate::program::Clause;
use crate::term::{Literal, Mark, place};

#[derive(Clone, Debug)]
pub enum Item {
    /// A literal or a rule.
    Belief(Clause),
    Goal(Clause),
    Plan(Clause),
    /// The clause is the directive's name with its arguments, without `begin`.
    Directive(Directive, Clause),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    Single,
    Begin,
    End,
}

impl Iterator for Parser<'_> {
    type Item = Item;

    /// The next item without an error. Errors go to [`Parser::diagnostics`].
    fn next(&mut self) -> Option<Item> {
        while !self.at(Kind::End) && self.errors < MOST_ERRORS {
            let (start, reported) = (self.position, self.diagnostics.len());
            match self.item() {
                Ok(item) => return Some(item),
                Err(error) => {
                    // Warnings about a broken item are most likely part of the same mistake.
                    self.diagnostics.truncate(reported);
                    self.recover(start, &error);
                    self.diagnostics.push(*error);
                    self.errors += 1;
                }
            }
        }
        None
    }
}

impl Parser<'_> {
    /// Whether the whole text has been read, which too many errors prevent.
    pub fn is_finished(&self) -> bool {
        self.at(Kind::End)
    }

    fn item(&mut self) -> Parsed<Item> {
        let start = self.position;
        let (kind, term): (fn(Clause) -> Item, Term) = match self.peek(0) {
            Kind::OpenBrace => {
                let (kind, term) = self.bracketed(Kind::CloseBrace, "`}`", Self::directive)?;
                return Ok(Item::Directive(kind, self.clause(term, self.span_from(start))));
            }
            Kind::At | Kind::Plus | Kind::Minus | Kind::Caret => (Item::Plan, self.plan(None)?),
            Kind::Bang => (Item::Goal, self.initial_goal()?),
            Kind::Name | Kind::Tilde | Kind::Colons | Kind::Variable => (Item::Belief, self.belief()?),
            _ => return Err(self.unexpected("a belief, a rule, a goal or a plan")),
        };
        Ok(kind(self.clause(term, self.span_from(start))))
    }

    fn directive(&mut self) -> Parsed<(Directive, Term)> {
        let kind = match self.spelling(self.position) {
            "begin" => Directive::Begin,
            "end" => Directive::End,
            _ => Directive::Single,
        };
        self.position += usize::from(kind == Directive::Begin);
        if !self.at(Kind::Name) {
            return Err(self.unexpected("a directive such as `include(\"file.asl\")`"));
        }
        Ok((kind, self.structure()?))
    }

    fn initial_goal(&mut self) -> Parsed<Term> {
        self.advance();
        if self.eat(Kind::Bang) {
            let hint = "write one `!`; each initial goal has an intention of its own";
            return Err(self.refuse(self.position - 2, "`!!` can only be a step of a plan", hint));
        }
        let goal = self.named_literal("goal")?;
        if self.eat(Kind::Stop) { Ok(goal) } else { Err(self.unended("goal", "`.`")) }
    }

    fn belief(&mut self) -> Parsed<Term> {
        let start = self.position;
        let head = self.named_literal("belief")?;
        if !self.eat(Kind::Neck) {
            return if self.eat(Kind::Stop) { Ok(head) } else { Err(self.unended("belief", "`.` or `:-`")) };
        }
        let formula = self.condition()?;
        if !self.eat(Kind::Stop) {
            return Err(self.unended("rule", "`&`, `|` or `.`"));
        }
        Ok(Mark::Rule.on([head, formula, place(self.span_from(start))]))
    }

    fn named_literal(&mut self, item: &str) -> Parsed<Term> {
        let literal = self.literal()?;
        self.require_no_dot(&literal)?;
        let is_named = Literal::of(&literal.term).is_some_and(|parts| parts.namespace.is_ground());
        if !is_named {
            let message = format!("an initial {item} cannot be named by a variable");
            return Err(self.refuse(literal.start, message, "start its name with a small letter"));
        }
        Ok(self.as_literal(literal))
    }

    pub(super) fn require_no_dot(&self, literal: &Expression) -> Parsed<()> {
        if !matches!(Mark::of(&literal.term), Some((Mark::Call, _))) {
            return Ok(());
        }
        let hint = match self.spelling(literal.start).starts_with('.') {
            true => "if it continues the plan before it, end the previous step with `;` and not `.`",
            false => "a dot inside a name makes it one; put a space after a full stop",
        };
        let message = format!("the internal action `{}` cannot stand here", self.quote(literal.start));
        Err(self.refuse(literal.start, message, hint))
    }

    /// Skips to where an item is likely to start.
    fn recover(&mut self, start: usize, error: &Diagnostic) {
        self.clause(Term::NIL, None);
        self.position = self.position.max(start + 1);
        if error.code == "missing-full-stop" {
            return;
        }
        let (is_directive, indent) = (self.token(start).kind == Kind::OpenBrace, self.indent(start));
        while !self.at(Kind::End) {
            let before = self.token(self.position - 1).kind;
            let is_after_item = before == Kind::Stop || is_directive && before == Kind::CloseBrace;
            let is_start = self.at_trigger() || is_after_item && !self.at(Kind::CloseBrace) && !self.at_subplans();
            // What is indented further still belongs to the broken item.
            if is_start && self.starts_line(self.position) && self.indent(self.position) <= indent {
                return;
            }
            self.advance();
        }
    }

    fn indent(&self, index: usize) -> usize {
        self.text[..self.token(index).start as usize].bytes().rev().take_while(|&byte| byte != b'\n').count()
    }
}
