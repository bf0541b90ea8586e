//! Each faulty program, beside what is said about it.

use conatus_source::{Limits, Sources};

use crate::load;

fn report(programs: &[&str]) -> String {
    let one = |text: &&str| {
        let mut sources = Sources::new();
        sources.add("main.mst", *text);
        let errors = load(text, &Limits { expansion: 100, nesting: 6, ..Limits::default() }).unwrap_err();
        errors.iter().map(|error| sources.render(error, false) + "\n").collect::<String>()
    };
    programs.iter().map(one).collect::<Vec<_>>().join("\n")
}

#[test]
fn syntax() {
    insta::assert_snapshot!(report(&[
        "when [{ a }] [{ b }];",
        "when [{ a then nop;",
        "when [{ }] then nop;",
        "when [ a ] then nop;",
        "when [{ a }] then nop; else nop;",
        "when true then {\n  nop;\n",
        "define when nop;",
        "define buy(acme) nop;",
        "define swap(A, A) nop;",
        "defineq ready [{ a }]",
        "init [{ a b. c. }]",
        "init [{ a.\n",
        "when then nop;\nwhen true then nop;\nwhen true nop;",
    ]));
}

#[test]
fn meaning() {
    insta::assert_snapshot!(report(&[
        "define retreat nop;\nretraet;",
        "when ready then nop;",
        "define a nop;\ndefineq a { true }",
        "define a(X) nop;\na;",
        "defineq a { true }\na;",
        "define a { nop; a }",
        "defineq a { b }\ndefineq b { not a }",
        "when [{ a, \\+ retract(b) }] then nop;",
        "init [{ true :- fail. }]",
        "define a { b b b b b }\ndefine b { c c c c c }\ndefine c { nop nop nop nop nop }\na;",
        "{{{{{{{ nop }}}}}}}",
    ]));
}
