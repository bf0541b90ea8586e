//! Every error and warning, as it is shown.

use crate::run;

const PROGRAMS: &[&str] = &[
    "DEFS { rate = 1; } PROCEDURE init() { XEQ print($rale, ?x); ADOPT #B p(); CALL init(1); CALL inut(); }",
    "DEFS { a = 1; a = 1; a = 1.0; } ATTITUDES { #B = 1; #B = 1; #B = 2; #N = -1; }",
    "ATTITUDES { #B = 1; } FACTS { #B p(?x); #B q(_); }",
    "PROCEDURE a(); PROCEDURE b() { } PROCEDURE b() { } PROCEDURE c(_, ?x, ?x) { }",
    "PROCEDURE a(?p) { ?p = 1; ?q = 1; _ = 1; WHEN [n = ?n] { ?n = 2; } }",
    "PROCEDURE a() { SAY [to = 1, to = 2]; WHEN [n = _, n = _] { } }",
    "PROCEDURE a() { RETURN; XEQ b(); } PROCEDURE b() { LOCKED { RETURN 1; } WHEN [] { } }",
    "ATTITUDES { #B = 1; } PROCEDURE a() { IF (!#B p(_), !#B p(?x), !#B p(1) AS ?f) { } }",
    "ATTITUDES { #B = 1; } PROCEDURE a() { DROP #B p(?x); IF (#B p(?y)) { } ELSE { XEQ b(?x, ?y); } }",
    "PROCEDURE a() { SAY NOTHING; } PROCEDURE b() { LOCKED { WHEN [] { } } } PROCEDURE c() { IF (1 = 1) { } }",
    "PROCEDURE a() { IF () { XEQ b(); }\nPROCEDURE b() { RETURN add(1, 2); }",
    "INCLUDE \"other.ac\";",
    "PROCEDUR a() { }",
    "DEFS { a = 2147483648; }",
    "DEFS { a = 007; }",
    "DEFS { a = \"\\q\"; }",
    "DEFS { a = \"open; }",
    "DEFS { a = “x”; }",
    "/* open",
    "",
    "PROCEDURE init() { CALL a(); }\nPROCEDURE a() { IF (1 < 2.0) { } }",
    "PROCEDURE init() { LET ?x = 1; ADOPT ?x; }",
    "PROCEDURE init() { XEQ print(Q div(1, 0)); SAY [to = \"nobody\"]; SAY [to = 3]; }",
    "PROCEDURE init() { CALL init(); }",
    "PROCEDURE init() { CALL a(\"x\"); } PROCEDURE a(?s) { CALL a(Q add(?s, ?s)); }",
    "PROCEDURE init() { CALL a(40); } PROCEDURE a(?n) { IF (?n > 0) { CALL a(Q sub(?n, 1)); CALL a(Q sub(?n, 1)); } }",
];

#[test]
fn wording() {
    let shown = PROGRAMS.iter().map(|program| run(&[("main.ac", program)], "").1);
    insta::assert_snapshot!(shown.inspect(|text| assert!(!text.is_empty())).collect::<Vec<_>>().join("\n"));
}

#[test]
fn deep_nesting_meets_its_limit() {
    for (start, open) in [("", "LOCKED {\n"), ("IF (", "!\n"), ("IF (", "(\n"), ("RETURN ", "Q a(\n")] {
        let program = format!("PROCEDURE a() {{ {start}{}", open.repeat(5_000));
        assert!(run(&[("main.ac", &program)], "").1.contains("`nesting` limit"), "{open}");
    }
}

#[test]
fn damaged_programs_run_or_are_refused() {
    let program = "ATTITUDES { #B = 1 ; } FACTS { #B p ( 1 , 1 ) ; } PROCEDURE handle ( ) { \
        WHEN [ c = #B p ( ?y , _ ) AS ?f ] { DROP ?f ; RETURN ?y ; } LET ?z = \"é\" ; \
        IF ( #B p ( ?x , Q add ( ?x , 0 ) ) AS ?f , ! ( ?x > 1 ) ) { SAY [ to = SELF , c = ?f ] ; } \
        ELSE { ?z = 2.5 ; DO print ( ?z ) ; DROP #B p ( _ , ?w ) ; } }";
    assert_eq!(run(&[("main.ac", program)], ""), ("2.5\n2.5\n".into(), String::new()));
    let words: Vec<_> = program.split_whitespace().collect();
    for position in 0..words.len() {
        for other in ["", "_", "?x", ")", "}", ",", "1", "\"", words[position * 7 % words.len()]] {
            let damaged = [&words[..position], &[other], &words[position + 1..]].concat().join(" ");
            let (_, shown) = run(&[("main.ac", &damaged)], "");
            assert!(shown.is_empty() || shown.contains("main.ac:1:"), "{damaged}\n{shown}");
        }
    }
}
