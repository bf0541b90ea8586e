//! The parser. What stands between `[{` and `}]` goes to the Prolog reader.

use conatus_kr_prolog::syntax::{
    Dialect, Input, Parsed, Reader, TokenKind, clauses_until, closing, separated, term, token, with_divisions,
};
use conatus_kr_prolog::{Symbol, Term, Variables};
use conatus_source::{Diagnostic, FileId, Limits, Span, excerpt};

use crate::tree::{Body, Item, Name, Nested, Queries, Transformer, Tree};

const KEYWORDS: [&str; 14] = [
    "init", "define", "defineq", "when", "then", "else", "nop", "update", "query", "and", "or", "not", "true", "false",
];

/// What is wrong with the syntax of a program.
pub fn check_syntax(text: &str, file: FileId, limits: &Limits) -> Vec<Diagnostic> {
    parse(text, file, limits).1
}

/// An item with an error is left out.
pub(crate) fn parse(text: &str, file: FileId, limits: &Limits) -> (Tree, Vec<Diagnostic>) {
    let reader = Reader::new(text, file, limits);
    let (mut input, mut tree) = (reader.start(Dialect::Prolog), Tree::default());
    while !input.ends_section() && !reader.has_given_up() {
        let parsed = if input.is("init") {
            init(input, &mut tree)
        } else {
            Scope::default().item(input).map(|(rest, item)| (rest, tree.items.push(item)))
        };
        input = match parsed {
            Ok((rest, ())) => rest,
            Err(error) => {
                let at = input.report(error);
                at.skip_until(|next| next.is_past(input) && starts_item(next))
            }
        };
    }
    (tree, reader.finish().1)
}

/// Where parsing goes on after an error. A `when` that is indented is probably inside the faulty item.
fn starts_item(input: Input) -> bool {
    let is_unindented = || input.reader.slice(input.gap().to(input.span())).ends_with("\nwhen");
    matches!(input.text(), "init" | "define" | "defineq") && input.starts_line() || input.is("when") && is_unindented()
}

fn init<'a>(input: Input<'a>, tree: &mut Tree) -> Parsed<'a, ()> {
    let opening = input.advance();
    let (inside, ()) = open(opening)?;
    let (rest, clauses) = clauses_until(inside, |input| input.is("}") && input.advance().is("]"));
    let (rest, ()) = close(opening, rest.in_dialect(Dialect::Prolog))?;
    tree.clauses.extend(clauses);
    tree.init_blocks.push(input.span_to(rest));
    Ok((rest.after(";").unwrap_or(rest), ()))
}

fn open(input: Input) -> Parsed<()> {
    let inside = input.after("[").and_then(|rest| rest.after("{"));
    inside.map(|inside| (inside, ())).ok_or_else(|| input.expected("`[{`"))
}

fn close<'a>(opening: Input<'a>, input: Input<'a>) -> Parsed<'a, ()> {
    closing(opening, "]", "`]`")(closing(opening, "}", "`}]`")(input)?.0)
}

fn is_name(input: Input) -> bool {
    input.kind == TokenKind::Name && !KEYWORDS.contains(&input.text())
}

/// Whether a transformer ends in a `;` that has not closed a `when` yet.
type Closes = bool;

/// What is gathered while one item is parsed.
#[derive(Default)]
struct Scope {
    variables: Variables,
    uses: Vec<Name>,
    goals: Vec<(Term, Span)>,
}

impl Scope {
    fn item(mut self, input: Input) -> Parsed<Item> {
        let (rest, head) = match input.text() {
            "define" | "defineq" => self.head(input.advance(), input.is("defineq")).map(|it| (it.0, Some(it.1)))?,
            _ => (input, None),
        };
        let (rest, body) = if input.is("defineq") {
            let (inside, ()) = token("{", "`{`")(rest)?;
            let (end, queries) = self.disjunction(inside)?;
            let (end, ()) = closing(rest, "}", "`and`, `or` or `}`")(end)?;
            (end.after(";").unwrap_or(end), Body::Queries(queries))
        } else {
            self.transformer(rest).map(|(rest, (transformer, _))| (rest, Body::Transformer(transformer)))?
        };
        Ok((rest, Item { head, body, variables: self.variables.names().to_vec(), uses: self.uses, goals: self.goals }))
    }

    fn head<'a>(&mut self, input: Input<'a>, is_query: bool) -> Parsed<'a, Name> {
        if !is_name(input) {
            return Err(input.expected("a name that starts with a lowercase letter and is no keyword"));
        }
        let (opening, mut rest) = (input.advance(), input.advance());
        if opening.is("(") {
            let (end, _) = separated(&[","], |input| self.parameter(input))(opening.advance())?;
            (rest, ()) = closing(opening, ")", "`,` or `)`")(end)?;
        }
        let (symbol, arity) = (Symbol::new(input.text()), self.variables.names().len());
        Ok((rest, Name { symbol, arity, is_query, span: input.span() }))
    }

    fn parameter<'a>(&mut self, input: Input<'a>) -> Parsed<'a, ()> {
        if input.kind != TokenKind::Variable {
            return Err(input.expected("a variable"));
        }
        let (count, (rest, node)) = (self.variables.names().len(), term::primary(input)?);
        if self.variables.lower(&node) != Term::Variable(count) {
            let message = format!("two parameters are called `{}`", excerpt(input.text()));
            return Err(input.fail(Diagnostic::error("duplicate-parameter", message).at(input.span())));
        }
        Ok((rest, ()))
    }

    fn transformer<'a>(&mut self, input: Input<'a>) -> Parsed<'a, (Transformer, Closes)> {
        let (rest, transformer) = match input.text() {
            "when" => input.nested(|input| self.when(input.advance()))?,
            "{" => input.nested(|input| self.block(input))?,
            "nop" => (input.advance(), Transformer::Update(None, input.span())),
            "update" | "[" => {
                let (rest, goal) = self.goal(input.after("update").unwrap_or(input))?;
                (rest, Transformer::Update(Some(goal), input.span_to(rest)))
            }
            "else" => {
                let error = Diagnostic::error("syntax", "this `else` belongs to no `when`").at(input.span());
                return Err(input.fail(error.hint("a `;` closes a `when`, so write none before its `else`")));
            }
            _ if is_name(input) => {
                let (rest, (name, arguments)) = self.usage(input, false)?;
                (rest, Transformer::Use(name, arguments))
            }
            _ => return Err(input.expected("`when`, an update, a block or a name")),
        };
        Ok((rest.after(";").unwrap_or(rest), (transformer, rest.is(";"))))
    }

    fn when<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Transformer> {
        let (rest, queries) = self.disjunction(input)?;
        let span = input.span_to(rest);
        let (rest, ()) = token("then", "`and`, `or` or `then`")(rest)?;
        let (mut rest, (then, is_closed)) = self.transformer(rest)?;
        let mut otherwise = Nested(Vec::new());
        if !is_closed && rest.is("else") {
            let (end, (branch, _)) = self.transformer(rest.advance())?;
            otherwise.0.push(branch);
            rest = end;
        }
        Ok((rest, Transformer::When { queries, span, then: Nested(vec![then]), otherwise }))
    }

    fn block<'a>(&mut self, opening: Input<'a>) -> Parsed<'a, Transformer> {
        let (mut input, mut parts) = (opening.advance(), Nested(Vec::new()));
        while !input.ends_section() && !matches!(input.text(), "}" | "define" | "defineq" | "init") {
            let (rest, (part, _)) = self.transformer(input)?;
            parts.0.push(part);
            input = rest;
        }
        Ok((closing(opening, "}", "`}`")(input)?.0, Transformer::Block(parts)))
    }

    fn disjunction<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Queries> {
        let (rest, parts) = separated(&["or"], |input| self.conjunction(input))(input)?;
        Ok((rest, Queries::Any(Nested(parts))))
    }

    fn conjunction<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Queries> {
        let (rest, parts) = separated(&["and"], |input| self.query(input))(input)?;
        Ok((rest, Queries::All(Nested(parts))))
    }

    fn query<'a>(&mut self, input: Input<'a>) -> Parsed<'a, Queries> {
        Ok(match input.text() {
            "true" | "false" => (input.advance(), Queries::Constant(input.is("true"))),
            "not" => {
                let (rest, inner) = input.advance().nested(|input| self.query(input))?;
                (rest, Queries::Not(Nested(vec![inner])))
            }
            "(" => {
                let (rest, inner) = input.advance().nested(|input| self.disjunction(input))?;
                (closing(input, ")", "`and`, `or` or `)`")(rest)?.0, inner)
            }
            "query" | "[" => {
                let (rest, goal) = self.goal(input.after("query").unwrap_or(input))?;
                self.goals.push((goal.clone(), input.span_to(rest)));
                (rest, Queries::Goal(goal))
            }
            _ if is_name(input) => {
                let (rest, (name, arguments)) = self.usage(input, true)?;
                (rest, Queries::Use(name, arguments))
            }
            _ => return Err(input.expected("a query such as `[{ ready }]`")),
        })
    }

    fn goal<'a>(&mut self, opening: Input<'a>) -> Parsed<'a, Term> {
        let (rest, node) = with_divisions(open(opening)?.0, term::term)?;
        Ok((close(opening, rest)?.0, self.variables.lower(&node)))
    }

    fn usage<'a>(&mut self, input: Input<'a>, is_query: bool) -> Parsed<'a, (Name, Vec<Term>)> {
        let (opening, mut rest, mut arguments) = (input.advance(), input.advance(), Vec::new());
        if opening.is("(") {
            let (end, nodes) = separated(&[","], term::argument)(opening.advance())?;
            (rest, ()) = closing(opening, ")", "`,` or `)`")(end)?;
            arguments = self.variables.lower_all(&nodes);
        }
        let name = Name { symbol: Symbol::new(input.text()), arity: arguments.len(), is_query, span: input.span() };
        self.uses.push(name);
        Ok((rest, (name, arguments)))
    }
}
