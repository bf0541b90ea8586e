//! Terms and queries. There are no infix operators, and `p()` is `p`.

use conatus_kr_prolog::syntax::{Input, Parsed, TokenKind, closing, separated};
use conatus_kr_prolog::{Float, Symbol, Term};
use conatus_source::{Diagnostic, excerpt};

use super::Parser;
use crate::program::ANONYMOUS;

type Operand = for<'a> fn(&mut Parser, Input<'a>) -> Parsed<'a, Term>;

impl Parser {
    /// `and` and `or` have the same precedence, and group to the right.
    pub(super) fn query<'a>(&mut self, start: Input<'a>) -> Parsed<'a, Term> {
        let (mut input, mut last) = self.unit(start)?;
        let mut earlier = Vec::new();
        while input.is("and") || input.is("or") {
            let connective = if input.is("and") { Symbol::COMMA } else { Symbol::SEMICOLON };
            if earlier.last().is_some_and(|(_, previous)| *previous != connective) {
                let warning = Diagnostic::warning("mixed-connectives", "`and` and `or` are mixed without parentheses");
                let hint = "they group to the right, so `a and b or c` means `a and (b or c)`";
                input.reader.report(warning.at(input.span()).hint(hint));
            }
            earlier.push((last, connective));
            (input, last) = self.unit(input.advance())?;
        }
        Ok((input, earlier.into_iter().rfold(last, |right, (left, name)| Term::structure(name, [left, right]))))
    }

    /// Queries joined as in a clause, which is what parentheses may hold.
    pub(super) fn queries<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Term> {
        self.alternatives(input, Parser::query)
    }

    fn unit<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Term> {
        if let Some(rest) = input.after("not") {
            let (rest, inner) = rest.nested(|rest| self.unit(rest))?;
            return Ok((rest, Term::structure(Symbol::NOT, [inner])));
        }
        if let Some(inside) = input.after("(") {
            let (rest, inner) = inside.nested(|inside| self.queries(inside))?;
            return Ok((closing(input, ")", "`and`, `or` or `)`")(rest)?.0, inner));
        }
        self.literal(input)
    }

    /// A term that can be a goal.
    pub(super) fn literal<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Term> {
        let (rest, term) = self.term(input)?;
        if term.is_number() || input.is("[") {
            reject_operator(rest)?;
            return Err(input.expected("a predicate"));
        }
        Ok((rest, term))
    }

    /// `,` binds tighter than `;`.
    pub(super) fn alternatives<'a>(&mut self, input: Input<'a>, operand: Operand) -> Parsed<'a, Term> {
        let conjunction = |input: Input<'a>| {
            let (rest, terms) = separated(&[","], |input| operand(self, input))(input)?;
            Ok((rest, Term::join(Symbol::COMMA, terms)))
        };
        let (rest, terms) = separated(&[";"], conjunction)(input)?;
        Ok((rest, Term::join(Symbol::SEMICOLON, terms)))
    }

    pub(super) fn term<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Term> {
        let (rest, term) = match input.kind {
            TokenKind::Variable if input.advance().is("(") && input.advance().touches_previous() => {
                let message = format!("`{}` is a variable, so it cannot have arguments", excerpt(input.text()));
                let hint = "a name starts with a small letter; `Send` and `Env` are steps, and not queries";
                return Err(input.fail(Diagnostic::error("syntax", message).at(input.span()).hint(hint)));
            }
            TokenKind::Variable => (input.advance(), Term::Variable(self.variable(input.text()))),
            TokenKind::Number => number(input, input)?,
            TokenKind::Name | TokenKind::Quoted => self.structure(input)?,
            _ if input.is("==") || input.is("\\=") => self.structure(input)?,
            _ if input.is("-") && input.advance().kind == TokenKind::Number => number(input, input.advance())?,
            _ if input.is("\\+") => {
                let (rest, inner) = input.advance().nested(|rest| self.term(rest))?;
                (rest, Term::structure(Symbol::NOT_PROVABLE, [inner]))
            }
            _ if input.is("[") => input.nested(|input| self.list(input))?,
            _ if input.is("(") => input.nested(|input| self.tuple(input))?,
            _ => return Err(input.expected("a term")),
        };
        reject_operator(rest)?;
        Ok((rest, term))
    }

    fn variable(&mut self, name: &str) -> usize {
        if name == "_" {
            return ANONYMOUS;
        }
        let (name, names) = (Symbol::new(name), &mut self.program.names);
        *self.variables.get_or_insert_with(name, || {
            names.push(Some(name));
            names.len() - 1
        })
    }

    fn structure<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Term> {
        let (name, rest) = (Symbol::new(&input.unquoted()), input.advance());
        if !rest.is("(") {
            return Ok((rest, Term::Atom(name)));
        }
        let (rest, arguments) = self.arguments(rest)?;
        Ok((rest, Term::structure(name, arguments)))
    }

    /// The input stands on the opening parenthesis.
    pub(super) fn arguments<'a>(&mut self, opening: Input<'a>) -> Parsed<'a, Vec<Term>> {
        if let Some(rest) = opening.advance().after(")") {
            return Ok((rest, Vec::new()));
        }
        let argument = |input: Input<'a>| {
            let (rest, terms) = separated(&[";"], |input| self.term(input))(input)?;
            Ok((rest, Term::join(Symbol::SEMICOLON, terms)))
        };
        let (rest, arguments) = opening.advance().nested(separated(&[","], argument))?;
        Ok((closing(opening, ")", "`,` or `)`")(rest)?.0, arguments))
    }

    fn tuple<'a>(&mut self, opening: Input<'a>) -> Parsed<'a, Term> {
        if let Some(rest) = opening.advance().after(")") {
            return Ok((rest, Term::atom("()")));
        }
        let (rest, inner) = self.alternatives(opening.advance(), Parser::term)?;
        Ok((closing(opening, ")", "`,` or `)`")(rest)?.0, inner))
    }

    fn list<'a>(&mut self, opening: Input<'a>) -> Parsed<'a, Term> {
        if let Some(rest) = opening.advance().after("]") {
            return Ok((rest, Term::NIL));
        }
        let (rest, items) = separated(&[","], |input| self.term(input))(opening.advance())?;
        let (rest, tail) = rest.after("|").map_or(Ok((rest, Term::NIL)), |tail| self.term(tail))?;
        Ok((closing(opening, "]", "`,`, `|` or `]`")(rest)?.0, Term::list_with_tail(items, tail)))
    }
}

/// `start` is the sign, if there is one.
fn number<'a>(start: Input<'a>, digits: Input<'a>) -> Parsed<'a, Term> {
    let text = format!("{}{}", if start.is("-") { "-" } else { "" }, digits.text());
    let value = match text.contains(['.', 'e', 'E']) {
        true => text.parse().ok().and_then(Float::distinct).map(Term::Float),
        false => text.parse().ok().map(Term::Integer),
    };
    value.map(|value| (digits.advance(), value)).ok_or_else(|| {
        let message = format!("`{}` is not a decimal number that fits in 64 bits", excerpt(&text));
        start.fail(Diagnostic::error("bad-number", message).at(start.span().to(digits.span())))
    })
}

/// Those who know Prolog will write operators, and should be told what to write instead.
fn reject_operator(input: Input<'_>) -> Parsed<'_, ()> {
    let instead = match input.text() {
        "+" | "is" => "sum(A, B, Result)",
        "-" => "sub(A, B, Result)",
        "*" => "mul(A, B, Result)",
        "/" => "div(A, B, Result)",
        "<" => "les(A, B)",
        ">" => "grt(A, B)",
        "=<" | "<=" => "leq(A, B)",
        ">=" => "geq(A, B)",
        "=" | "=:=" => "eql(A, B)",
        "==" => "==(A, B)",
        "\\=" | "!=" => "\\=(A, B)",
        _ => return Ok((input, ())),
    };
    // These also start terms, so what is missing before them may be a separator.
    if matches!(input.text(), "is" | "==" | "\\=") && input.advance().is("(") {
        return Ok((input, ()));
    }
    let error = Diagnostic::error("syntax", format!("3APL has no operator `{}`", input.text())).at(input.span());
    Err(input.fail(error.hint(format!("write a predicate, as in `{instead}`"))))
}
