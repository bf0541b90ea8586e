//! The formulas that people put to an agent: facts, comparisons and `!`, joined by commas.
//!
//! They are read without a program, so attitudes, symbols and `SELF` stay names until an agent resolves them.

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Bindings, SmallMap, Symbol, Term, abridge, deep};
use conatus_mas::Formula;
use conatus_source::{FileId, Limit, Limits};

use crate::lexer::Token;
use crate::tokens::{Parsed, Tokens};
use crate::value::{self, BELIEF, Comparison, Quoted, as_fact, fact};

pub(crate) const ALL: Symbol = Symbol::mark(202);
pub(crate) const NOT: Symbol = Symbol::mark(203);
/// Its arguments are a position in [`Comparison::SIGNS`] and two values.
pub(crate) const COMPARE: Symbol = Symbol::mark(204);
/// Around the name of an attitude or a symbol. For `SELF` the name is `$`.
pub(crate) const NAMED: Symbol = Symbol::mark(205);

struct Reader<'a> {
    tokens: Tokens,
    limits: &'a Limits,
    names: Vec<Option<Symbol>>,
    slots: SmallMap<Symbol, usize>,
}

pub fn read(text: &str, limits: &Limits) -> Result<Formula, String> {
    let tokens = Tokens::new(text, FileId::default()).map_err(|error| error.message)?;
    let mut reader = Reader { tokens, limits, names: Vec::new(), slots: SmallMap::default() };
    let term = reader.conjunction().map_err(|error| error.message)?;
    Ok(Formula { term, names: reader.names })
}

pub fn write(term: &Term, _: &[Option<Symbol>], longest: usize) -> String {
    abridge(Quoted(term), longest)
}

/// A common formula. A fact in it is a belief, unless it is annotated as in `at(3)[attitude("#G")]`.
pub fn from_common(formula: &Term) -> Term {
    let Some((name, arguments)) = formula.parts().filter(|(name, _)| name.as_mark().is_none()) else {
        return value::NULL;
    };
    let held = |attitude: Term, literal: &Term| match literal.parts() {
        Some((name, arguments)) if !matches!(name, Symbol::QUOTED | Symbol::CONS | Symbol::NIL) => {
            fact(name, attitude, arguments.iter().map(value::from_common))
        }
        _ => value::NULL,
    };
    let compare = |wanted: Comparison| {
        let sign = Comparison::SIGNS.iter().position(|(_, comparison)| *comparison == wanted).unwrap_or_default();
        fact(COMPARE, Term::Integer(sign as i64), arguments.iter().map(value::from_common))
    };
    let inner = |part: &Term| deep(|| from_common(part));
    match (&*name.text(), arguments) {
        (",", [_, _]) => {
            Term::structure(ALL, operands(formula, Symbol::COMMA).into_iter().map(inner).collect::<Vec<_>>())
        }
        ("not" | "\\+", [negated]) => Term::structure(NOT, conjuncts(&inner(negated)).to_vec()),
        ("==", [_, _]) => compare(Comparison::Equal),
        ("\\==", [_, _]) => compare(Comparison::Unequal),
        ("<", [_, _]) => compare(Comparison::Less),
        ("=<", [_, _]) => compare(Comparison::AtMost),
        (">", [_, _]) => compare(Comparison::Greater),
        (">=", [_, _]) => compare(Comparison::AtLeast),
        ("@", [literal, annotations]) => attitude_in(annotations).map_or(value::NULL, |it| held(it, literal)),
        // What is no fact is refused, where a fact with such a name would just never hold.
        (";" | "=" | ":-", [_, _]) => value::NULL,
        _ => held(BELIEF, formula),
    }
}

pub fn to_common(value: &Term) -> Term {
    if value.is_ground() { value::to_common(value) } else { value.clone() }
}

fn attitude_in(annotations: &Term) -> Option<Term> {
    let [annotation] = annotations.as_list()?[..] else { return None };
    match annotation.parts().filter(|(name, _)| name.text() == "attitude")?.1 {
        [attitude @ (Term::Integer(_) | Term::Variable(_))] => Some(attitude.clone()),
        [token] if let Some((Symbol::QUOTED, [name @ Term::Atom(_)])) = token.parts() => {
            Some(Term::structure(NAMED, [name.clone()]))
        }
        _ => None,
    }
}

/// The facts that a formula tests, without their attitudes.
pub fn literals(formula: &Term) -> Vec<Term> {
    match (formula.parts(), as_fact(formula)) {
        (Some((ALL | NOT, parts)), _) => deep(|| parts.iter().flat_map(literals).collect()),
        (_, fact) => fact.map(|(name, _, arguments)| Term::structure(name, arguments.to_vec())).into_iter().collect(),
    }
}

/// What only the program could resolve matches anything, except that two tokens of attitudes must be the same.
pub fn matches(wanted: &Formula, found: &Formula) -> bool {
    let (Some((name, attitude, arguments)), Some((other, held, values))) =
        (as_fact(&wanted.term), as_fact(&found.term))
    else {
        return false;
    };
    let mut bindings = Bindings::new(wanted.names.len());
    let is_named = |term: &Term| matches!(term.parts(), Some((NAMED, _)));
    let mut fits = |pattern: &Term, value: &Term| {
        is_named(pattern) != is_named(value) || !value.is_ground() || bindings.match_ground(pattern, value)
    };
    (name, arguments.len()) == (other, values.len())
        && fits(attitude, held)
        && arguments.iter().zip(values).all(|(pattern, value)| fits(pattern, value))
}

pub(crate) fn conjuncts(formula: &Term) -> &[Term] {
    if let Some((ALL, parts)) = formula.parts() { parts } else { std::slice::from_ref(formula) }
}

impl Reader<'_> {
    fn conjunction(&mut self) -> Parsed<Term> {
        let mut parts = vec![self.condition(0)?];
        while self.tokens.eat(",") {
            parts.push(self.condition(0)?);
        }
        self.tokens.eat(";");
        if *self.tokens.peek() != Token::End {
            return Err(self.tokens.expected("`,` or the end"));
        }
        Ok(if parts.len() == 1 { parts.swap_remove(0) } else { Term::structure(ALL, parts) })
    }

    fn condition(&mut self, depth: u64) -> Parsed<Term> {
        self.check(depth)?;
        if self.tokens.eat("!") {
            return Ok(Term::structure(NOT, [deep(|| self.condition(depth + 1))?]));
        }
        if self.tokens.eat("(") {
            let inner = deep(|| self.condition(depth + 1))?;
            return self.tokens.expect(")").map(|()| inner);
        }
        let left = self.value(depth)?;
        let Some(sign) = Comparison::SIGNS.iter().position(|(sign, _)| self.tokens.eat(sign)) else { return Ok(left) };
        Ok(Term::structure(COMPARE, [Term::Integer(sign as i64), left, self.value(depth)?]))
    }

    fn value(&mut self, depth: u64) -> Parsed<Term> {
        self.check(depth)?;
        let named = |name: Symbol| Term::structure(NAMED, [name.into()]);
        let attitude = match (self.tokens.peek().clone(), self.tokens.ahead(1).clone()) {
            (Token::Name(_), Token::Fixed("(")) => self.variable(None),
            (Token::Fixed("["), Token::Literal(number @ Term::Integer(_))) => {
                self.tokens.position += 2;
                self.tokens.expect("]").map(|()| number)?
            }
            (Token::Attitude(name), _) => self.taken(named(name)),
            (Token::Variable(_) | Token::Fixed("_"), _) => return self.tokens.variable().map(|it| self.variable(it)),
            (Token::Literal(value), _) => return Ok(self.taken(value)),
            (Token::Name(name), _) => return Ok(self.taken(named(name))),
            (Token::Fixed("SELF"), _) => return Ok(self.taken(named(Symbol::MARK))),
            _ => return Err(self.tokens.expected("a fact such as `#B at(?x)`, or a value")),
        };
        let (name, mut arguments) = (self.tokens.name("the name of a fact")?, Vec::new());
        self.tokens.expect("(")?;
        while self.tokens.continues(arguments.len(), ")")? {
            arguments.push(deep(|| self.value(depth + 1))?);
        }
        Ok(fact(name, attitude, arguments.into_iter()))
    }

    fn taken(&mut self, term: Term) -> Term {
        self.tokens.advance();
        term
    }

    fn variable(&mut self, name: Option<Symbol>) -> Term {
        let next = self.names.len();
        let slot = name.map_or(next, |name| *self.slots.get_or_insert_with(name, || next));
        self.names.extend((slot == next).then_some(name));
        Term::Variable(slot)
    }

    fn check(&self, depth: u64) -> Parsed {
        if depth > self.limits.nesting { Err(self.limits.exceeded(Limit::Nesting).into()) } else { Ok(()) }
    }
}
