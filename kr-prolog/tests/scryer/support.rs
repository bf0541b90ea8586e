//! Loads programs and asks queries.

use std::sync::{Arc, Mutex};

use conatus_kr_prolog::syntax::{read_clauses, read_term};
use conatus_kr_prolog::{Base, Bindings, Cause, Context, Program, Query, Term, Variables};
use conatus_source::{Diagnostic, FileId, Limits};

/// A machine lasts as long as a program that uses it, and starting one is slow.
static KEPT: Mutex<Vec<Arc<Program>>> = Mutex::new(Vec::new());

pub fn load(text: &str) -> (Program, Vec<Diagnostic>) {
    let (clauses, mut faults) = read_clauses(text, FileId(0), &Limits::default());
    let mut program = Program::new(false);
    faults.extend(clauses.iter().filter_map(|clause| program.load(clause).err()));
    faults.extend(program.link());
    (program, faults)
}

pub fn base(text: &str) -> Base {
    let (program, faults) = load(text);
    assert!(faults.is_empty(), "{text}: {faults:?}");
    let program = Arc::new(program);
    KEPT.lock().unwrap().push(program.clone());
    Base::new(program)
}

pub fn term(text: &str, variables: &mut Variables) -> Term {
    let (node, faults) = read_term(text, FileId(0), &Limits::default());
    variables.lower(&node.unwrap_or_else(|| panic!("{text}: {faults:?}")))
}

/// The values of `X` in the first solutions, then the error and the output if there are any.
pub fn solve(base: &mut Base, query: &str, most: usize, context: &mut Context) -> String {
    let mut variables = Variables::default();
    let (x, query) = (term("X", &mut variables), Query::compile(&term(query, &mut variables)));
    let (mut answers, mut bindings) = (Vec::new(), Bindings::new(variables.names().len()));
    context.begin_query();
    let outcome = query.search(&mut bindings, base, context, &mut |bindings, _| {
        answers.push(bindings.resolve(&x).normalised().to_string());
        Ok(answers.len() == most)
    });
    answers.extend(outcome.err().map(|error| match error.cause() {
        Cause::Thrown(ball) => match ball.parts() {
            Some((name, [formal, _])) if name.text() == "error" => format!("error({})", formal.normalised()),
            _ => format!("throw({})", ball.normalised()),
        },
        cause => format!("{cause:?}"),
    }));
    let output = std::mem::take(&mut context.output);
    answers.extend((!output.is_empty()).then(|| format!("prints({output:?})")));
    context.journal.take().for_each(|changes| changes.apply(base, |_, _| {}));
    answers.join(" | ")
}

pub fn ask(base: &mut Base, query: &str) -> String {
    solve(base, query, 100, &mut Context::new(Limits::default()))
}
