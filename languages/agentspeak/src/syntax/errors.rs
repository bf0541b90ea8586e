//! Syntax errors, with guesses at their causes.

use conatus_source::{Diagnostic, Span, excerpt, stray_character};

use super::lexer::Kind;
use super::parser::Parser;

impl Parser<'_> {
    /// An error about what was read since the token at `start`.
    pub(super) fn refuse(&self, start: usize, message: impl Into<String>, hint: &str) -> Box<Diagnostic> {
        Diagnostic::error("syntax", message).at(self.span_from(start)).hint(hint).into()
    }

    /// The text since the token at `start`, short enough for a message.
    pub(super) fn quote(&self, start: usize) -> String {
        let (first, last) = (self.token(start), self.token(self.position.saturating_sub(1).max(start)));
        excerpt(&self.text[first.start as usize..last.end as usize]).into_owned()
    }

    pub(super) fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let spelling = self.spelling(self.position);
        let mut error = match self.peek(0) {
            Kind::Invalid => return self.invalid().into(),
            Kind::End => Diagnostic::error("syntax", format!("expected {expected}, but the text ends")),
            _ => Diagnostic::error("syntax", format!("expected {expected}, found `{}`", excerpt(spelling))),
        };
        error.hints.extend(self.likely_cause());
        error.at(self.span_at(self.position)).into()
    }

    pub(super) fn unclosed(&self, open: usize, expected: &str) -> Box<Diagnostic> {
        let error = self.unexpected(expected);
        match self.span_at(open) {
            Some(span) if !self.at(Kind::Invalid) => {
                error.label(span, format!("this `{}` is still open", self.spelling(open))).into()
            }
            _ => error,
        }
    }

    /// The error for an item that does not end where it should.
    pub(super) fn unended(&self, item: &str, expected: &str) -> Box<Diagnostic> {
        use Kind::*;
        let starts_item = matches!(self.peek(0), Name | Tilde | Bang | At | Plus | Minus | Caret | OpenBrace);
        if self.at(End) || starts_item && self.starts_line(self.position) {
            let error = Diagnostic::error("missing-full-stop", format!("this {item} has no full stop"));
            return error.at(self.span_at(self.position.saturating_sub(1))).hint("write `.` after it").into();
        }
        let error = self.unexpected(expected);
        match self.peek(0) {
            _ if !error.hints.is_empty() => error,
            Comma if item == "belief" => error.hint("end each belief with a full stop").into(),
            Comma => error.hint("join conditions with `&`, and steps with `;`").into(),
            Semicolon => error.hint("`;` only separates the steps after `<-`; write `|` for a choice").into(),
            Arrow | Colon if item == "plan" => error.hint("if a new plan starts here, end the last with `.`").into(),
            Arrow | Colon => error.hint("a plan starts with a trigger such as `+!goal`, and a rule has `:-`").into(),
            Neck if item == "plan" => error.hint("a plan has `:` before its context and `<-` before its body").into(),
            _ => error,
        }
    }

    fn likely_cause(&self) -> Option<String> {
        use Kind::*;
        let spelling = self.spelling(self.position);
        let before = self.position.checked_sub(1).map(|index| self.token(index));
        let touches = before.is_some_and(|before| before.end == self.token(self.position).start);
        let hint = match (before.map(|before| before.kind), self.peek(0), self.peek(1)) {
            (Some(Unify), Less, _) => "write `<=`",
            (Some(Unify), Greater, _) => "write `>=`",
            (Some(And), And, _) => "write a single `&`",
            (Some(Bar), Bar, _) => "write a single `|`",
            (Some(Not), Not, _) => "write `not (not ...)`",
            (_, Bang, Unify) | (Some(Bang), Unify, _) | (Some(Less), Greater, _) => "write `\\==` for \"differs from\"",
            (Some(Else), If, _) => "write `elif`",
            (_, Else | Elif, Open | OpenBrace) => "it must directly follow the `}` of an `if`, with no `;` between",
            (_, If | For | While, Open) => "a control statement can only be a step of a plan's body",
            (_, If | Elif | Else | For | While | Div | Mod, _) => {
                return Some(format!("`{spelling}` is a reserved word; as an atom, write `'{spelling}'`"));
            }
            (Some(Variable), Open, _) => "a name that starts with a capital is a variable, and takes no arguments",
            (Some(Variable), Arrow, Number) if touches => "to compare with a negative number, write `< -`",
            (_, Name | Number, _) if touches && spelling.starts_with('.') => "put a space after the full stop",
            (Some(Comma), Close | CloseList, _) => "remove the last comma",
            (Some(Open), Close, _) => "leave out the brackets if there are no arguments",
            (_, Name, _) if spelling == "is" => "write `=`, which also does arithmetic",
            (_, Name, _) if spelling == "and" => "write `&`",
            (_, Name, _) if spelling == "or" => "write `|`",
            _ => return None,
        };
        Some(hint.to_owned())
    }

    fn invalid(&self) -> Diagnostic {
        let span = self.span_at(self.position);
        let rest = &self.text[self.token(self.position).start as usize..];
        let character = rest.chars().next().unwrap_or_default();
        let with_hint = |hint: &str| Diagnostic { hints: vec![hint.to_owned()], ..stray_character(character) };
        match character {
            '/' => {
                let error = Diagnostic::error("unclosed-comment", "this comment is never closed");
                return error.at(span.map(|span| Span { end: span.start + 2, ..span })).hint("end it with `*/`");
            }
            '"' | '\'' => Diagnostic::error("unclosed-quote", "this quote is not closed on its line")
                .hint(format!("end it with `{character}`")),
            '%' => with_hint("a comment starts with `//`, and a remainder is written `mod`"),
            '#' => with_hint("a comment starts with `//`"),
            '\\' if rest.starts_with("\\+") => with_hint("write `not`"),
            '\\' if rest.starts_with("\\=") => with_hint("write `\\==` for \"differs from\""),
            '≠' => with_hint("write `\\==` instead"),
            '≤' => with_hint("write `<=` instead"),
            _ if character.is_alphabetic() => with_hint("names are ASCII; put other letters inside quotes"),
            _ => stray_character(character),
        }
        .at(span)
    }
}
