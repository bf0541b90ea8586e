//! Parsers for terms. They never go back, and only brackets and prefix operators make them recurse.

use conatus_source::{Diagnostic, Span, excerpt};
use nom::Parser;

use super::{Dialect, Input, Node, NodeKind, Operator, Parsed, TokenKind, closing, literal, separated};
use crate::Symbol;

const MOST_ARGUMENTS: usize = u16::MAX as usize;

/// Which operators a term may have outside brackets.
#[derive(Clone, Copy)]
struct Room {
    priority: u16,
    /// In arguments and lists, `,` and `|` separate.
    takes_commas: bool,
}

/// An infix operator that waits for its right operand.
struct Pending {
    left: Node,
    name: Symbol,
    name_span: Span,
    priority: u16,
    /// The priority that was allowed where the left operand started.
    outer: u16,
}

/// Any term.
pub fn term(input: Input) -> Parsed<Node> {
    operation(input, Room { priority: 1200, takes_commas: true })
}

/// A term that ends at a comma. As in most systems, its other operators need no brackets.
pub fn argument(input: Input) -> Parsed<Node> {
    operation(input, Room { priority: 1200, takes_commas: false })
}

/// A term that ends before the first infix operator.
pub fn primary(input: Input) -> Parsed<Node> {
    operand(input, Room { priority: 0, takes_commas: false }).map(|(rest, (node, _))| (rest, node))
}

/// The word at `input`, whatever its case, as an atom or with the arguments that follow it.
pub fn structure(input: Input) -> Parsed<Node> {
    named(input, Symbol::new(&input.unquoted()), input.advance())
}

/// Whether the token is an infix operator.
pub fn is_infix(input: Input) -> bool {
    infix(input, Room { priority: 1200, takes_commas: false }).is_some()
}

fn operation(input: Input, mut room: Room) -> Parsed<Node> {
    let mut pending: Vec<Pending> = vec![];
    let (mut input, (mut left, mut priority)) = operand(input, room)?;
    loop {
        // Looked up once, since the end of a long chain closes all its operators at one token.
        let (infix, postfix) = (infix(split(input, &left), room), postfix(input));
        loop {
            let fits = |operator: Operator| operator.priority <= room.priority && priority <= operator.left_priority();
            if let Some((at, name, operator)) =
                infix.filter(|&(at, _, operator)| fits(operator) && (postfix.is_none() || starts_operand(at.advance())))
            {
                pending.push(Pending {
                    left,
                    name,
                    name_span: at.span(),
                    priority: operator.priority,
                    outer: room.priority,
                });
                room.priority = operator.right_priority();
                (input, (left, priority)) = operand(at.advance(), room)?;
                break;
            }
            if let Some((name, operator)) = postfix.filter(|&(_, operator)| fits(operator)) {
                left = compound(name, input.span(), left.span.to(input.span()), vec![left]);
                (input, priority) = (input.advance(), operator.priority);
                break;
            }
            let Some(outer) = pending.pop() else {
                return match infix {
                    Some((at, _, operator)) if operator.priority <= room.priority => Err(at.fail(clash(at))),
                    _ => Ok((input, left)),
                };
            };
            left = compound(outer.name, outer.name_span, outer.left.span.to(left.span), vec![outer.left, left]);
            (priority, room.priority) = (outer.priority, outer.outer);
        }
    }
}

fn clash(at: Input) -> Diagnostic {
    Diagnostic::error("operator-clash", format!("`{}` cannot follow the operator before it", excerpt(at.text())))
        .at(at.span())
        .hint(match at.text() {
            ":-" | "-->" => "is the full stop missing after the previous clause?",
            _ => "add brackets, or write two comparisons",
        })
}

/// Takes the minus sign off an operator, as in `X>-1`, where the whole is no operator.
fn split<'a>(input: Input<'a>, left: &Node) -> Input<'a> {
    if input.kind != TokenKind::Symbol {
        return input;
    }
    let Some(head) = input.text().strip_suffix('-').filter(|head| !head.is_empty()) else { return input };
    let is_infix = |text| input.operators(|operators| operators.infix(Symbol::new(text)).is_some());
    let splits = match input.dialect {
        Dialect::Prolog => !is_infix(input.text()) && is_infix(head),
        // Otherwise this is the arrow of a rule.
        Dialect::Agent => {
            head == "<"
                && left.functor().is_none()
                && input.advance().touches_previous()
                && input.advance().kind == TokenKind::Number
        }
    };
    if splits { input.shortened(head.len()) } else { input }
}

/// The infix operator at `input`, under its Prolog name.
fn infix(input: Input, room: Room) -> Option<(Input, Symbol, Operator)> {
    let name = match input.kind {
        TokenKind::Punctuation if !room.takes_commas => return None,
        TokenKind::Punctuation if input.is(",") => Symbol::COMMA,
        TokenKind::Punctuation if input.is("|") => Symbol::new("|"),
        _ => operator_name(input)?,
    };
    let operator = input.operators(|operators| operators.infix(name))?;
    let name = match (input.dialect, input.text()) {
        (Dialect::Prolog, "|") | (Dialect::Agent, "or") => Symbol::SEMICOLON,
        (Dialect::Agent, "and") => Symbol::COMMA,
        (Dialect::Agent, "<=") => Symbol::LESS_OR_EQUAL,
        _ => name,
    };
    Some((input, name, operator))
}

fn postfix(input: Input) -> Option<(Symbol, Operator)> {
    let name = operator_name(input)?;
    Some((name, input.operators(|operators| operators.postfix(name))?))
}

fn operator_name(input: Input) -> Option<Symbol> {
    let is_name = match input.kind {
        TokenKind::Name | TokenKind::Symbol => true,
        TokenKind::Quoted => input.dialect == Dialect::Prolog && input.text().starts_with('\''),
        _ => false,
    };
    is_name.then(|| Symbol::new(&input.unquoted()))
}

/// A term without infix operators, and its priority.
fn operand(input: Input, room: Room) -> Parsed<(Node, u16)> {
    let (rest, node) = match input.kind {
        TokenKind::Name | TokenKind::Symbol => return name(input, room),
        TokenKind::Number => number(input, input)?,
        TokenKind::Variable => variable(input)?,
        TokenKind::Quoted if input.dialect == Dialect::Agent || input.text().starts_with('\'') => structure(input)?,
        TokenKind::Quoted => (input.advance(), codes(input)),
        TokenKind::Punctuation if input.is("(") => input.nested(parenthesised)?,
        TokenKind::Punctuation if input.is("[") => input.nested(list)?,
        TokenKind::Punctuation if input.is("{") && input.dialect == Dialect::Prolog => input.nested(braces)?,
        _ => return Err(input.expected("a term")),
    };
    Ok((rest, (node, 0)))
}

/// An atom, a structure, a signed number, or a prefix operator with its operand.
fn name(input: Input, room: Room) -> Parsed<(Node, u16)> {
    let next = input.advance();
    let plain = |(rest, node)| (rest, (node, 0));
    let is_sign = input.is("-") || input.is("+") && input.dialect == Dialect::Agent;
    if is_sign && next.kind == TokenKind::Number && next.touches_previous() {
        return number(input, next).map(plain);
    }
    let name = Symbol::new(input.text());
    let is_functor = next.is("(") && next.touches_previous();
    if !is_functor
        && let Some(operator) = input.operators(|operators| operators.prefix(name))
        && starts_operand(next)
    {
        // `X = \+ a` has one reading, although the standard asks for brackets.
        let inner = Room { priority: operator.right_priority().min(room.priority), ..room };
        let (rest, operand) = next.nested(|next| operation(next, inner))?;
        let node = compound(name, input.span(), input.span_to(rest), vec![operand]);
        return Ok((rest, (node, operator.priority.min(room.priority))));
    }
    // In an agent's plans and rules, a symbol is an atom only as the functor of an operation, as in `+(1, 2)`.
    let is_operation = || is_functor && (is_infix(input) || input.is("\\+"));
    if input.kind == TokenKind::Symbol && input.dialect == Dialect::Agent && !is_operation() {
        return Err(input.expected("a term"));
    }
    named(input, name, next).map(plain)
}

/// Tells a prefix operator that is applied from one that is itself an operand, as in `table = X`.
fn starts_operand(input: Input) -> bool {
    match input.kind {
        TokenKind::Name | TokenKind::Symbol => {
            let name = Symbol::new(input.text());
            input.operators(|operators| operators.infix(name).is_none() || operators.prefix(name).is_some())
                || input.rest()[input.text().len()..].starts_with('(')
        }
        TokenKind::Punctuation => matches!(input.text(), "(" | "[" | "{"),
        TokenKind::FullStop | TokenKind::Heading | TokenKind::EndOfFile => false,
        _ => true,
    }
}

/// The atom at `input`, or the structure if its arguments start at `next`.
fn named<'a>(input: Input<'a>, name: Symbol, next: Input<'a>) -> Parsed<'a, Node> {
    let has_arguments = next.is("(") && (input.dialect == Dialect::Agent || !next.starts_line());
    let (rest, arguments) = if has_arguments { next.nested(arguments)? } else { (next, vec![]) };
    let span = input.span_to(rest);
    match arguments.len() {
        0 if name == Symbol::NIL => Ok((rest, Node { kind: NodeKind::List { items: vec![], tail: None }, span })),
        0 => {
            let quoted = (input.kind == TokenKind::Quoted).then(|| Symbol::new(literal::inside_quotes(input.text())));
            Ok((rest, Node { kind: NodeKind::Atom { name, quoted }, span }))
        }
        1..=MOST_ARGUMENTS => Ok((rest, compound(name, input.span(), span, arguments))),
        count => {
            let message = format!("this structure has {count} arguments, and at most {MOST_ARGUMENTS} are possible");
            Err(rest.fail(Diagnostic::error("too-many-arguments", message).at(input.span()).hint("use a list")))
        }
    }
}

fn arguments(open: Input) -> Parsed<Vec<Node>> {
    let input = open.advance();
    if let Some(rest) = input.after(")") {
        return Ok((rest, vec![]));
    }
    nom::sequence::terminated(separated(&[","], argument), closing(open, ")", "`,` or `)`")).parse(input)
}

fn number<'a>(sign: Input<'a>, digits: Input<'a>) -> Parsed<'a, Node> {
    let span = sign.span().to(digits.span());
    let too_large = || digits.fail(Diagnostic::error("number-too-large", "this number is too large").at(span));
    let kind = literal::number(digits.text(), sign.is("-")).ok_or_else(too_large)?;
    Ok((digits.advance(), Node { kind, span }))
}

fn variable(input: Input) -> Parsed<Node> {
    let rest = input.advance();
    if rest.is("(") && rest.touches_previous() {
        let message = format!("`{}` is a variable, so it cannot have arguments", excerpt(input.text()));
        let hint = "the name of a belief, a goal or a structure starts with a lowercase letter";
        return Err(rest.fail(Diagnostic::error("variable-with-arguments", message).at(input.span()).hint(hint)));
    }
    let kind = if input.is("_") { NodeKind::Anonymous } else { NodeKind::Variable(Symbol::new(input.text())) };
    Ok((rest, Node { kind, span: input.span() }))
}

fn codes(input: Input) -> Node {
    let span = input.span();
    let code = |character| Node { kind: NodeKind::Integer(u32::from(character).into()), span };
    Node { kind: NodeKind::List { items: input.unquoted().chars().map(code).collect(), tail: None }, span }
}

/// The node's span takes in the brackets, so that the span of an operation is balanced.
fn parenthesised(open: Input) -> Parsed<Node> {
    let (rest, (mut node, ())) = (term, closing(open, ")", "`)`")).parse(open.advance())?;
    node.span = open.span_to(rest);
    Ok((rest, node))
}

fn list(open: Input) -> Parsed<Node> {
    let input = open.advance();
    let (input, items) = if input.is("]") { (input, vec![]) } else { separated(&[","], argument)(input)? };
    let (rest, tail) = match input.after("|") {
        Some(input) => (argument, closing(open, "]", "`]`")).map(|(tail, ())| Some(Box::new(tail))).parse(input)?,
        None => closing(open, "]", "`,`, `|` or `]`").map(|()| None).parse(input)?,
    };
    Ok((rest, Node { kind: NodeKind::List { items, tail }, span: open.span_to(rest) }))
}

fn braces(open: Input) -> Parsed<Node> {
    let input = open.advance();
    if let Some(rest) = input.after("}") {
        return named(open, Symbol::BRACES, rest);
    }
    let (rest, (inner, ())) = (term, closing(open, "}", "`}`")).parse(input)?;
    Ok((rest, compound(Symbol::BRACES, open.span(), open.span_to(rest), vec![inner])))
}

fn compound(name: Symbol, name_span: Span, span: Span, arguments: Vec<Node>) -> Node {
    Node { kind: NodeKind::Compound { name, name_span, arguments }, span }
}
