use std::path::Path;
use std::sync::Arc;

use conatus_agentspeak::Setup;
use conatus_source::{Files, Limits};

use crate::{Folder, run};

#[test]
fn beliefs_last_from_run_to_run_in_their_order() {
    let program = "
        double(X, 2 * X) :- true.
        !main.
        +!main <- .count(run(_, _), N); .set.add(S, N); +run(1 / N, S);
            .findall([X, Y], run(X, Y), All); .print(All, .count(double(1, _))).";
    let (folder, setup) = (Arc::new(Folder::sample()), Setup { is_persistent: true, ..Setup::default() });
    let printed = [(); 3].map(|()| run(program, Limits::default(), setup.clone(), &folder));
    assert_eq!(printed, ["[[Infinity,{0}]]1", "[[1,{1}],[Infinity,[0]]]1", "[[0.5,{2}],[1,[1]],[Infinity,[0]]]1"]);
}

#[test]
fn a_saved_agent_runs() {
    let program = r#"
        !main.
        +!main <- .queue.create(Q); .queue.add(Q, "a\"b"); +held(Q); .save_agent("copy.asl", [show]).
        +!show : held([X]) <- if (not X == 1) { .print(X) }."#;
    let folder = Arc::new(Folder::sample());
    assert_eq!(run(program, Limits::default(), Setup::default(), &folder), "");
    let copy = String::from_utf8(folder.0.lock().unwrap().read(Path::new("copy.asl"), 10_000).unwrap()).unwrap();
    assert_eq!(run(&copy, Limits::default(), Setup::default(), &folder), "a\"b");
}
