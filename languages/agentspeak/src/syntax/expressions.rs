//! Formulas, comparisons and arithmetic. Chains of operators are read in loops, as they may be long.

use conatus_kr_prolog::{Symbol, Term};

use super::lexer::{Kind, string_value};
use super::parser::{Parsed, Parser};
use crate::term::{Literal, Mark, in_namespace, is_list, is_string, number, string};

/// A term whose use is not yet known.
pub(super) struct Expression {
    pub term: Term,
    /// The index of its first token.
    pub start: usize,
    /// Whether it is a literal or a variable without a prefix, which joins the module's namespace if used as a literal.
    pub is_unprefixed: bool,
}

impl Expression {
    pub fn new(term: Term, start: usize) -> Expression {
        Expression { term, start, is_unprefixed: false }
    }
}

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Parsed<Term> {
        Ok(self.expression()?.term)
    }

    /// A formula: a context, the body of a rule, or a test.
    pub(super) fn condition(&mut self) -> Parsed<Term> {
        let expression = self.expression()?;
        self.as_formula(expression)
    }

    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.chain(Kind::Bar, Mark::Or, |parser| parser.chain(Kind::And, Mark::And, Self::negation))
    }

    fn chain(&mut self, sign: Kind, mark: Mark, read: fn(&mut Self) -> Parsed<Expression>) -> Parsed<Expression> {
        let first = read(self)?;
        if !self.at(sign) {
            return Ok(first);
        }
        let start = first.start;
        let mut parts = vec![self.as_formula(first)?];
        while self.eat(sign) {
            let next = read(self)?;
            parts.push(self.as_formula(next)?);
        }
        Ok(Expression::new(Term::join(mark.symbol(), parts), start))
    }

    fn negation(&mut self) -> Parsed<Expression> {
        let start = self.position;
        if !self.eat(Kind::Not) {
            return self.comparison();
        }
        let operand = self.comparison()?;
        Ok(Expression::new(Mark::Not.on([self.as_formula(operand)?]), start))
    }

    fn comparison(&mut self) -> Parsed<Expression> {
        let left = self.sum()?;
        let Some(mark) = comparison(self.peek(0)) else { return Ok(left) };
        self.advance();
        let right = self.sum()?;
        if comparison(self.peek(0)).is_some() {
            let start = self.position;
            self.advance();
            return Err(self.refuse(start, "comparisons do not chain", "join two of them with `&`"));
        }
        // Jason moves both sides to a module's namespace, variables included, which comes to the same as moving neither.
        Ok(Expression::new(mark.on([left.term, right.term]), left.start))
    }

    pub(super) fn sum(&mut self) -> Parsed<Expression> {
        let mut left = self.product()?;
        loop {
            let mark = match self.peek(0) {
                Kind::Plus => Mark::Add,
                Kind::Minus => Mark::Subtract,
                _ => return Ok(left),
            };
            // The sign starts a plan or a step, and what is missing is the `.` or `;` before it.
            let starts_trigger = matches!(self.peek(1), Kind::Bang | Kind::Question);
            if starts_trigger || !self.is_numeric(&left.term) && self.starts_line(self.position) {
                return Ok(left);
            }
            left = self.operation(mark, left, Self::product)?;
        }
    }

    fn product(&mut self) -> Parsed<Expression> {
        let mut left = self.power()?;
        loop {
            let mark = match self.peek(0) {
                Kind::Star => Mark::Multiply,
                Kind::Slash => Mark::Divide,
                Kind::Div => Mark::Div,
                Kind::Mod => Mark::Mod,
                _ => return Ok(left),
            };
            left = self.operation(mark, left, Self::power)?;
        }
    }

    fn operation(
        &mut self,
        mark: Mark,
        left: Expression,
        read: fn(&mut Self) -> Parsed<Expression>,
    ) -> Parsed<Expression> {
        let start = left.start;
        let left = self.as_number(left)?;
        self.advance();
        let right = read(self)?;
        Ok(Expression::new(mark.on([left, self.as_number(right)?]), start))
    }

    fn power(&mut self) -> Parsed<Expression> {
        let first = self.signed()?;
        if !self.at(Kind::Power) {
            return Ok(first);
        }
        let start = first.start;
        let mut parts = vec![self.as_number(first)?];
        while self.eat(Kind::Power) {
            let next = self.signed()?;
            parts.push(self.as_number(next)?);
        }
        Ok(Expression::new(Term::join(Mark::Power.symbol(), parts), start))
    }

    fn signed(&mut self) -> Parsed<Expression> {
        let (start, sign) = (self.position, self.peek(0));
        if !matches!(sign, Kind::Plus | Kind::Minus) {
            return self.primary();
        }
        self.advance();
        if matches!(self.peek(0), Kind::Bang | Kind::Question) {
            self.advance();
            let hint = "as a term it needs braces, as in `{+!goal}`; if a plan starts here, finish the one before";
            return Err(self.refuse(start, "a trigger cannot stand here", hint));
        }
        let operand = self.nested(Self::signed)?;
        let operand = self.as_number(operand)?;
        let term = match number(&operand) {
            _ if sign == Kind::Plus => operand,
            Some(value) => Term::double(-value),
            None => Mark::Minus.on([operand]),
        };
        Ok(Expression::new(term, start))
    }

    pub(super) fn primary(&mut self) -> Parsed<Expression> {
        let start = self.position;
        let term = match self.peek(0) {
            Kind::Number => Term::double(self.advance().parse().unwrap_or(f64::NAN)),
            Kind::String => string(&string_value(self.advance())),
            Kind::OpenList => self.list()?,
            Kind::OpenBrace => self.bracketed(Kind::CloseBrace, "`}`", Self::brace_term)?,
            Kind::Open => return Ok(Expression { start, ..self.bracketed(Kind::Close, "`)`", Self::expression)? }),
            Kind::Name | Kind::Variable | Kind::Tilde | Kind::Colons => {
                let literal = self.literal()?;
                return Ok(self.as_function(literal));
            }
            _ => return Err(self.unexpected("a term")),
        };
        Ok(Expression::new(term, start))
    }

    fn is_numeric(&self, term: &Term) -> bool {
        match (term, Mark::of(term)) {
            (_, Some((mark, _))) => {
                mark == Mark::Call
                    || mark.is_arithmetic()
                    || matches!(Literal::split(term).predicate, Term::Variable(_))
            }
            (Term::Variable(_), _) => true,
            _ => term.is_number(),
        }
    }

    fn as_number(&self, Expression { term, start, .. }: Expression) -> Parsed<Term> {
        if self.is_numeric(&term) || self.scope.has_unknown_functions && Literal::of(&term).is_some() {
            return Ok(term);
        }
        let hint = match is_string(&term) || is_list(&term) {
            true => "strings and lists are joined by `.concat`",
            false => "arithmetic takes numbers, variables and functions; a variable starts with a capital",
        };
        Err(self.refuse(start, format!("`{}` is not a number", self.quote(start)), hint))
    }

    pub(super) fn as_formula(&self, expression: Expression) -> Parsed<Term> {
        let Expression { term, start, .. } = &expression;
        if term.is_number() || is_string(term) || Mark::of(term).is_some_and(|(mark, _)| mark.is_arithmetic()) {
            let message = format!("`{}` is neither true nor false", self.quote(*start));
            return Err(self.refuse(*start, message, "write a literal, an internal action or a comparison"));
        }
        Ok(self.as_literal(expression))
    }

    pub(super) fn as_literal(&self, Expression { term, is_unprefixed, .. }: Expression) -> Term {
        match is_unprefixed && !self.is_argument && self.scope.namespace != Symbol::DEFAULT {
            true => in_namespace(self.scope.namespace.into(), &term),
            false => term,
        }
    }
}

pub(super) fn comparison(kind: Kind) -> Option<Mark> {
    Some(match kind {
        Kind::Less => Mark::Less,
        Kind::LessOrEqual => Mark::LessOrEqual,
        Kind::Greater => Mark::Greater,
        Kind::GreaterOrEqual => Mark::GreaterOrEqual,
        Kind::Equal => Mark::Equal,
        Kind::Different => Mark::Different,
        Kind::Unify => Mark::Unify,
        Kind::Univ => Mark::Univ,
        _ => return None,
    })
}
