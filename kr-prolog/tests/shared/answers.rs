//! Reads a query and collects its answers.

use conatus_kr_prolog::syntax::read_term;
use conatus_kr_prolog::{Base, Bindings, Context, Error, Query, Term, Variables};
use conatus_source::{FileId, Limits};

pub fn term(text: &str, variables: &mut Variables) -> Term {
    let (node, faults) = read_term(text, FileId(0), &Limits::default());
    assert!(faults.is_empty(), "{text}: {faults:?}");
    variables.lower(&node.unwrap_or_else(|| unreachable!()))
}

/// The values of `X` in the first solutions, and the error if there was one. The query's changes reach the base.
pub fn values_of_x(base: &mut Base, query: &str, most: usize, context: &mut Context) -> (Vec<String>, Option<Error>) {
    let mut variables = Variables::default();
    let (x, query) = (term("X", &mut variables), Query::compile(&term(query, &mut variables)));
    let (mut answers, mut bindings) = (Vec::new(), Bindings::new(variables.names().len()));
    context.begin_query();
    let outcome = query.search(&mut bindings, base, context, &mut |bindings, _| {
        answers.push(bindings.resolve(&x).normalised().to_string());
        Ok(answers.len() == most)
    });
    context.journal.take().for_each(|changes| changes.apply(base, |_, _| {}));
    (answers, outcome.err())
}
