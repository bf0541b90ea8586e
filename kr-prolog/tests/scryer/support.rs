//! Loads programs and asks queries.

use std::sync::{Arc, Mutex};

use conatus_kr_prolog::syntax::read_clauses;
use conatus_kr_prolog::{Base, Cause, Context, Program};
use conatus_source::{Diagnostic, FileId, Limits};

use crate::answers::values_of_x;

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

/// The values of `X` in the first solutions, then the error and the output if there are any.
pub fn solve(base: &mut Base, query: &str, most: usize, context: &mut Context) -> String {
    let (mut answers, error) = values_of_x(base, query, most, context);
    answers.extend(error.map(|error| match error.cause() {
        Cause::Thrown(ball) => match ball.parts() {
            Some((name, [formal, _])) if name.text() == "error" => format!("error({})", formal.normalised()),
            _ => format!("throw({})", ball.normalised()),
        },
        cause => format!("{cause:?}"),
    }));
    let output = std::mem::take(&mut context.output);
    answers.extend((!output.is_empty()).then(|| format!("prints({output:?})")));
    answers.join(" | ")
}

pub fn ask(base: &mut Base, query: &str) -> String {
    solve(base, query, 100, &mut Context::new(Limits::default()))
}
