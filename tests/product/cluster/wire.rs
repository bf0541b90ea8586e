//! The frames of wire version 1. If this test fails, the wire format has changed and needs a new version.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use conatus::{Options, System};

const FILES: [(&str, &str); 5] = [
    ("m.mas", "ann : ann @blockworld  bob : bob @blockworld  cyd : cyd.asl"),
    ("ann.2apl", "Beliefs: kind(part). Plans: B(kind(K)); create(K, m); send(m, inform, 1.5); send(bob, inform, m)"),
    ("bob.2apl", "PC-rules: message(_, _, _, _, M) <- true | { @blockworld(enter(1, 1, red), _); release(M) }"),
    ("part.2apl", "Beliefs: p. Goals: q Plans: print(hi)"),
    ("cyd.asl", "!go. +!go <- .clone(dee); .kill_agent(dee); .stopMAS(1, 3)."),
];

#[test]
fn version_1() {
    let frames = Arc::new(Mutex::new(BTreeSet::new()));
    let seen = frames.clone();
    let tap = Box::new(move |frame: &mut Vec<u8>| _ = seen.lock().unwrap().insert(frame.clone()));
    let load = |options: &Options| System::from_texts("m.mas", FILES, options);
    let nodes = System::run_on_nodes(&load, &Options::new().semantics(conatus::Semantics::Thesis), 3, tap).unwrap();
    assert!(nodes.iter().all(|(system, fault)| system.exit_status() == 3 && fault.is_none()));
    let frames = frames.lock().unwrap();
    assert_eq!(
        frames.iter().map(|frame| frame[0]).collect::<BTreeSet<_>>().len(),
        9,
        "all kinds but `Question` are sent"
    );
    let lines: Vec<_> = frames.iter().map(|frame| frame.escape_ascii().to_string()).collect();
    insta::assert_snapshot!(lines.join("\n"));
}
