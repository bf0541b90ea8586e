//! Conversion to and from the terms that other languages, environments and hosts use.
//!
//! | AgentSpeak | Common |
//! |---|---|
//! | `'Odd atom'` | The atom, without the quotes in its name |
//! | `"text"` | `'$quoted'(text)` |
//! | `~p`, `ns::p`, `p[a,b]` | `~(p)`, `::(ns, p)`, `@(p, [a,b])` |
//! | Formulas, rules and arithmetic | Prolog's operators |
//! | NaN and the infinities | `'$double'(nan)`, `'$double'(infinity)`, `'$double'(minus_infinity)` |
//! | Calls, triggers, bodies and plans | `'$call'/1`, `'$trigger'/2`, `'$step'/3`, `'$parts'/N`, `'$plan'/6` |

use conatus_kr_prolog::{Number, Symbol, Term, deep};

use crate::term::{
    EMPTY_BODY, Literal, Mark, PlanParts, StepKind, Trigger, annotate, in_namespace, is_list, is_negated, is_string,
    items, named, negate, place, sorted_annotations, steps, string, string_text,
};

const OPERATORS: [(Mark, &str, usize); 19] = [
    (Mark::Add, "+", 2),
    (Mark::Subtract, "-", 2),
    (Mark::Multiply, "*", 2),
    (Mark::Divide, "/", 2),
    (Mark::Div, "//", 2),
    (Mark::Mod, "mod", 2),
    (Mark::Power, "**", 2),
    (Mark::Minus, "-", 1),
    (Mark::And, ",", 2),
    (Mark::Or, ";", 2),
    (Mark::Not, "not", 1),
    (Mark::Less, "<", 2),
    (Mark::LessOrEqual, "=<", 2),
    (Mark::Greater, ">", 2),
    (Mark::GreaterOrEqual, ">=", 2),
    (Mark::Equal, "==", 2),
    (Mark::Different, "\\==", 2),
    (Mark::Unify, "=", 2),
    (Mark::Univ, "=..", 2),
];

pub fn to_common(term: &Term) -> Term {
    outward(term).unwrap_or_else(|| term.clone())
}

/// What is not a well-formed piece of syntax stays an ordinary structure, with its name in quotes.
///
/// An integer of up to 64 bits keeps its value until it is calculated with. A larger one becomes the nearest double.
pub fn from_common(term: &Term) -> Term {
    inward(term).unwrap_or_else(|| term.clone())
}

/// Like [`from_common`], where a comparison among the connectives is a question even if it has no variable.
pub fn formula_from_common(formula: &Term) -> Term {
    let Some((name, parts)) = formula.parts() else { return from_common(formula) };
    match operator(&name.text(), parts.len()) {
        Some(mark @ (Mark::And | Mark::Or | Mark::Not)) => {
            let operands = parts.iter().map(|part| deep(|| formula_from_common(part)));
            Term::structure(mark.symbol(), operands.collect::<Vec<_>>())
        }
        Some(mark) if mark.is_comparison() => comparison(mark, parts, parts.iter().map(from_common)),
        _ => from_common(formula),
    }
}

fn operator(name: &str, arity: usize) -> Option<Mark> {
    OPERATORS.iter().find(|(_, other, count)| (*other, *count) == (name, arity)).map(|&(mark, ..)| mark)
}

/// Each side is computed if it is arithmetic, and otherwise stays as it has been converted.
fn comparison(mark: Mark, sides: &[Term], converted: impl Iterator<Item = Term>) -> Term {
    let sides = sides.iter().zip(converted).map(|(side, converted)| expression(side).unwrap_or(converted));
    Term::structure(mark.symbol(), sides.collect::<Vec<_>>())
}

/// `None` if nothing changes.
fn outward(term: &Term) -> Option<Term> {
    rewrite(term, &mut |term| match term {
        Term::Float(float) => number_outward(float.value()),
        _ if is_string(term) => Some(Term::structure(Symbol::QUOTED, [Term::atom(&string_text(term)?)])),
        _ if let Some((mark, arguments)) = Mark::of(term) => Some(syntax_outward(term, mark, arguments)),
        _ => {
            let (name, arguments) = term.parts()?;
            let text = name.text();
            let positive = text.strip_prefix('~');
            if positive.is_none() && unquoted(&text).is_none() {
                return rewrite_arguments(term, &mut outward);
            }
            let name = positive.unwrap_or(&text);
            let term = structure_outward(unquoted(name).unwrap_or(name), arguments);
            Some(if positive.is_some() { Term::structure("~", [term]) } else { term })
        }
    })
}

fn structure_outward(name: &str, arguments: &[Term]) -> Term {
    Term::structure(name, arguments.iter().map(to_common).collect::<Vec<_>>())
}

fn number_outward(value: f64) -> Option<Term> {
    if value.is_finite() {
        return (value.abs() >= i64::MAX as f64).then(|| Number::from_float(value).into());
    }
    let infinity = if value > 0.0 { "infinity" } else { "minus_infinity" };
    Some(Term::structure("$double", [Term::atom(if value.is_nan() { "nan" } else { infinity })]))
}

fn syntax_outward(term: &Term, mark: Mark, arguments: &[Term]) -> Term {
    let signed = |name: &str, sign: &str, parts: &[Term]| {
        Term::structure(name, [Term::atom(sign)].into_iter().chain(parts.iter().map(to_common)).collect::<Vec<_>>())
    };
    match (mark, arguments) {
        (Mark::Annotated, _) => structure_outward("@", arguments),
        (Mark::Namespaced, _) => structure_outward("::", arguments),
        (Mark::Negated, _) => structure_outward("~", arguments),
        (Mark::Call, _) => structure_outward("$call", arguments),
        (Mark::Parts, _) => structure_outward("$parts", arguments),
        (Mark::Rule, [parts @ .., _place]) => structure_outward(":-", parts),
        (Mark::Plan, [parts @ .., _place]) => structure_outward("$plan", parts),
        (Mark::Trigger, [_, literal @ ..]) if let Some((trigger, _)) = Trigger::of(term) => {
            signed("$trigger", trigger.sign(), literal)
        }
        (Mark::Step, [_, parts @ .., _place]) if let Some((kind, ..)) = steps(term).next() => {
            signed("$step", kind.sign(), parts)
        }
        _ => {
            let operator = OPERATORS.iter().find(|(other, ..)| *other == mark);
            structure_outward(operator.map_or("$handle", |(_, name, _)| name), arguments)
        }
    }
}

/// `None` if nothing changes.
fn inward(term: &Term) -> Option<Term> {
    rewrite(term, &mut |term| {
        // The very largest integers would each equal the double 2^63, and yet differ from one another.
        if matches!(term, Term::Big(_)) || matches!(term, Term::Integer(value) if *value as f64 >= i64::MAX as f64) {
            return term.to_float().map(Term::double);
        }
        let (name, arguments) = term.parts()?;
        let text = name.text();
        if is_identifier(&text) || matches!((name, arguments), (Symbol::NIL | Symbol::BRACES, [])) {
            return rewrite_arguments(term, &mut inward);
        }
        match (&*text, arguments) {
            ("$quoted", [Term::Atom(text)]) => return Some(string(&text.text())),
            ("$call", [call]) if let Some(call) = call_inward(call) => return Some(call),
            _ => {}
        }
        let parts: Vec<_> = arguments.iter().map(from_common).collect();
        let syntax = syntax_inward(&text, arguments, &parts);
        Some(syntax.unwrap_or_else(|| Term::structure(Symbol::new(&format!("'{text}'")), parts)))
    })
}

/// A common term as arithmetic, if it is made of nothing but numbers, variables, functions and operators.
fn expression(term: &Term) -> Option<Term> {
    let Some((name, operands)) = term.parts().filter(|(name, _)| name.text() != "$call") else {
        return Some(from_common(term));
    };
    let mark = operator(&name.text(), operands.len()).filter(|mark| mark.is_arithmetic())?;
    let operands =
        operands.iter().map(|operand| conatus_kr_prolog::deep(|| expression(operand))).collect::<Option<Vec<_>>>()?;
    Some(Term::structure(mark.symbol(), operands))
}

fn call_inward(call: &Term) -> Option<Term> {
    let (name, arguments) = call.parts()?;
    let (text, arguments) = (name.text(), || arguments.iter().map(from_common).collect::<Vec<_>>());
    let is_call = is_identifier(&text) || Mark::of(&named(&text, Vec::new())).is_some();
    is_call.then(|| Mark::Call.on([Term::structure(name, arguments())]))
}

/// `parts` are the `arguments`, converted.
fn syntax_inward(name: &str, arguments: &[Term], parts: &[Term]) -> Option<Term> {
    let is_variable = |term: &Term| matches!(term, Term::Variable(_));
    let is_marked = |term: &Term, mark: Mark| Mark::of(term).is_some_and(|(other, _)| other == mark);
    let is_literal = |term: &Term| {
        let predicate = Literal::split(term).predicate;
        Literal::of(term).is_some() || is_variable(predicate) || is_marked(predicate, Mark::Negated)
    };
    let is_body = |term: &Term| *term == EMPTY_BODY || is_marked(term, Mark::Step);
    let sign = arguments.first().and_then(Term::as_atom).map(Symbol::text);
    match (name, parts) {
        ("$double", [_]) => match &*sign? {
            "nan" => Some(Term::double(f64::NAN)),
            "infinity" => Some(Term::double(f64::INFINITY)),
            "minus_infinity" => Some(Term::double(f64::NEG_INFINITY)),
            _ => None,
        },
        ("~", [literal]) if is_literal(literal) && !is_negated(literal) => Some(negate(literal)),
        ("::", [namespace @ (Term::Atom(_) | Term::Variable(_)), literal])
            if is_literal(namespace) && is_literal(literal) && Literal::split(literal).predicate == literal =>
        {
            Some(in_namespace(namespace.clone(), literal))
        }
        ("@", [bare, annotations]) if (is_literal(bare) || *bare == Term::NIL) && *annotations != Term::NIL => {
            let mut items = items(annotations);
            items.by_ref().count();
            let is_list = *items.rest == Term::NIL || is_variable(items.rest);
            is_list.then(|| reannotated(Mark::Annotated.on([bare.clone(), annotations.clone()])))
        }
        (":-", [head, formula]) if is_literal(head) => {
            Some(Mark::Rule.on([head.clone(), formula.clone(), place(None)]))
        }
        ("$trigger", [_, literal]) if is_literal(literal) => {
            Some(Trigger::ALL.iter().find(|trigger| Some(trigger.sign()) == sign.as_deref())?.on(literal.clone()))
        }
        ("$step", [_, content, rest]) if is_body(rest) => {
            let kind = *StepKind::ALL.iter().find(|kind| Some(kind.sign()) == sign.as_deref())?;
            let inner = content.parts().filter(|(name, _)| name.text() == "'$parts'").map(|(_, inner)| inner);
            let content = match (kind, inner) {
                (StepKind::If, Some([_, bodies @ ..])) if bodies.len() == 2 && bodies.iter().all(is_body) => None,
                (StepKind::For | StepKind::While, Some([_, body])) if is_body(body) => None,
                (StepKind::ForkAll | StepKind::ForkAny, Some(all @ [_, _, ..])) if all.iter().all(is_body) => None,
                (StepKind::If | StepKind::For | StepKind::While | StepKind::ForkAll | StepKind::ForkAny, _) => {
                    return None;
                }
                _ => Some(content.clone()),
            }
            .or_else(|| Some(Term::structure(Mark::Parts.symbol(), inner?.to_vec())))?;
            Some(Mark::Step.on([Term::Integer(kind as i64), content, rest.clone(), place(None)]))
        }
        ("$plan", [label, trigger, context, condition, body, subplans])
            if is_marked(trigger, Mark::Trigger)
                && is_body(body)
                && subplans.as_list()?.iter().all(|plan| is_marked(plan, Mark::Plan)) =>
        {
            let [label, trigger, context, condition, body, subplans] =
                [label, trigger, context, condition, body, subplans].map(Term::clone);
            Some(PlanParts { label, trigger, context, condition, body, subplans, span: None }.into_term())
        }
        _ => {
            let mark = operator(name, parts.len())?;
            // A comparison that has a variable is a question, and no data, so its sides are meant to be computed.
            if mark.is_comparison() && !parts.iter().all(Term::is_ground) {
                return Some(comparison(mark, arguments, parts.iter().cloned()));
            }
            let is_operand = |term: &Term| {
                let is_expression = Mark::of(term).is_some_and(|(mark, _)| mark.is_arithmetic() || mark == Mark::Call);
                term.is_number() || is_variable(term) || is_expression
            };
            // Prolog's pairs, such as `a-1` and `1-2`, would be lost if they were evaluated.
            let is_pair = mark.is_arithmetic() && (parts.iter().all(Term::is_ground) || !parts.iter().all(is_operand));
            (!is_pair).then(|| Term::structure(mark.symbol(), parts.to_vec()))
        }
    }
}

/// A [`Mark::Annotated`] term with its annotations put in order.
pub(crate) fn reannotated(term: Term) -> Term {
    match term.arguments() {
        [Term::Atom(Symbol::NIL), annotations] => {
            let mut items = items(annotations);
            let all = items.by_ref().cloned().collect();
            Mark::Annotated.on([Term::NIL, sorted_annotations(all, items.rest.clone())])
        }
        [bare, annotations] => annotate(bare.clone(), annotations),
        _ => term,
    }
}

/// Whether a name can be written without quotes.
pub(crate) fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !matches!(name, "if" | "else" | "elif" | "for" | "while" | "not" | "div" | "mod")
}

pub(crate) fn unquoted(name: &str) -> Option<&str> {
    name.strip_prefix('\'')?.strip_suffix('\'')
}

/// Applies `change` to a term, or to each item and the tail of a list. `None` stands for no change.
pub(crate) fn rewrite(term: &Term, change: &mut dyn FnMut(&Term) -> Option<Term>) -> Option<Term> {
    let Term::Compound(_) = term else { return change(term) };
    deep(|| {
        if !is_list(term) {
            return change(term);
        }
        let mut cells = items(term);
        let changed = rewrite_each(&mut cells, &mut |item| rewrite(item, change));
        match (changed, change(cells.rest)) {
            (None, None) => None,
            (changed, tail) => Some(Term::list_with_tail(
                changed.unwrap_or_else(|| items(term).cloned().collect()),
                tail.unwrap_or_else(|| cells.rest.clone()),
            )),
        }
    })
}

/// Applies `change` to each argument. `None` stands for no change.
pub(crate) fn rewrite_arguments(term: &Term, change: &mut dyn FnMut(&Term) -> Option<Term>) -> Option<Term> {
    let (name, arguments) = term.parts()?;
    Some(Term::structure(name, rewrite_each(&mut arguments.iter(), change)?))
}

fn rewrite_each<'a>(
    terms: &mut (impl Iterator<Item = &'a Term> + Clone),
    change: &mut dyn FnMut(&Term) -> Option<Term>,
) -> Option<Vec<Term>> {
    let start = terms.clone();
    let (position, first) = terms.by_ref().enumerate().find_map(|(position, term)| Some((position, change(term)?)))?;
    let rest = terms.map(|term| change(term).unwrap_or_else(|| term.clone()));
    Some(start.take(position).cloned().chain([first]).chain(rest).collect())
}

#[cfg(test)]
mod tests;
