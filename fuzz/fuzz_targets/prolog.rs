//! Any text gives clauses or diagnostics, and what is written of a clause can be read again.

#![no_main]

use conatus_kr_prolog::syntax::read_clauses;
use conatus_kr_prolog::{Program, Variables};
use conatus_source::{FileId, Limits};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let read = |text: &str| read_clauses(text, FileId::default(), &Limits::default());
    let mut program = Program::new(false);
    for clause in read(text).0 {
        let _ = program.load(&clause);
        let term = Variables::default().lower(&clause);
        if term.is_ground() && term.size() < 100 {
            let written = format!("t(({term})).");
            let (again, faults) = read(&written);
            assert!(faults.is_empty(), "{written}: {faults:?}");
            assert!(Variables::default().lower(&again[0]).arguments() == [term], "{written}");
        }
    }
});
