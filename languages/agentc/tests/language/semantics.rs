//! What the programs under `tests/cases/agentc` leave out.

use crate::run;

/// Runs the body of `init`, and whatever modules follow it.
#[track_caller]
fn assert_prints(body: &str, modules: &str, lines: &[&str]) -> String {
    let program = format!("PROCEDURE init() {{ {body} }} {modules} ATTITUDES {{ #B = 1; #I = 2; }}");
    let (output, diagnostics) = run(&[("main.ac", &program)], "");
    assert_eq!(output.lines().collect::<Vec<_>>(), lines, "{diagnostics}");
    diagnostics
}

#[test]
fn values_print_as_in_java() {
    for (expression, text) in [
        ("1e7", "1.0E7"),
        ("9999999.", "9999999.0"),
        (".001", "0.001"),
        ("-1.25e-4", "-1.25E-4"),
        ("Q div(1, 0.0)", "Infinity"),
        ("Q add(2147483647, 1)", "-2147483648"),
        ("Q div(-2147483648, -1)", "-2147483648"),
        ("Q add(1, \"a\")", "NOTHING"),
        ("Q unknown()", "NOTHING"),
        ("?f", "[2]p(a, 2.0)"),
        ("\"\\ud83d\\ude00\\477\"", "😀'7"),
    ] {
        assert_prints(&format!("LET ?f = #I p(\"a\", 2.0); XEQ print({expression});"), "", &[text]);
    }
}

#[test]
fn nothing_is_not_null_and_strings_order_by_code_unit() {
    let guard = "Q a() == Q b(), Q a() != CALL none(), \"😀\" < \"\\uffff\"";
    assert_prints(&format!("IF ({guard}) {{ IF () {{ XEQ print(1); }} }}"), "PROCEDURE none() { }", &["1"]);
}

#[test]
fn a_pattern_may_use_its_own_variables() {
    let body = "IF (#B p(?x, ?x)) { XEQ print(?x); } IF ((#B p(?x, Q add(?x, 1)))) { XEQ print(?x); }";
    assert_prints(body, "FACTS { #B p(1, 2); #B p(3, 3); }", &["3", "1"]);
}

#[test]
fn initial_facts_are_evaluated_in_order() {
    let facts = "FACTS { #B p(SELF); #B p(Q add($n, 1)); } FACTS { #B p(n); } DEFS { n = 4; }";
    assert_prints("IF (#B p(?x)) { XEQ print(?x); }", facts, &["main", "5", "4"]);
}

#[test]
fn a_large_predicate_keeps_its_order() {
    let fill = "PROCEDURE fill(?n) { IF (?n > 0) { ADOPT #B p(Q div(?n, 3), ?n); CALL fill(Q sub(?n, 1)); } }";
    assert_prints("CALL fill(50); DROP #B p(_, 13); IF (#B p(4, ?n)) { XEQ print(?n); }", fill, &["14", "12"]);
}

#[test]
fn every_matching_rule_runs_until_a_return() {
    let handle = "PROCEDURE inner() { WHEN [from = SELF, c = #B p(?x, 2) AS ?f] { XEQ print(?x, ?f); } }
        PROCEDURE handle() {
            WHEN [c = #B p(1)] { XEQ print(\"shorter\"); } WHEN [c = #I p(_, _)] { XEQ print(\"attitude\"); }
            CALL inner(); WHEN [] { XEQ print(\"any\"); RETURN; } WHEN [] { XEQ print(\"late\"); }
        }";
    assert_prints("SAY [to = SELF, c = #B p(1, 2)];", handle, &["1[1]p(1, 2)", "any"]);
}

#[test]
fn an_error_abandons_only_its_call() {
    let handle = "PROCEDURE handle() { IF (#B p(?x)) { XEQ print(?x); } }";
    assert!(assert_prints("ADOPT #B p(1); IF (1 < \"a\") { } ADOPT #B p(2);", handle, &["1"]).contains("no order"));
}

#[test]
fn each_file_is_included_once() {
    let files = [
        ("main.ac", "INCLUDE \"lib/a.ac\"; INCLUDE \"lib/b.ac\"; PROCEDURE init() { CALL b(); }"),
        ("lib/a.ac", "INCLUDE \"b.ac\"; INCLUDE \"../main.ac\";"),
        ("lib/b.ac", "PROCEDURE b() { XEQ print(1); }"),
    ];
    assert_eq!(run(&files, ""), ("1\n".into(), String::new()));
}

#[test]
fn a_prelude_defines_requires_and_gives_defaults() {
    let prelude = "DEFS { n = 1; } PROCEDURE init(); PROCEDURE a() { RETURN 2; } PROCEDURE b() { RETURN 3; }";
    let program = "PROCEDURE b() { RETURN 4; } PROCEDURE init() { XEQ print(n, CALL a(), CALL b()); }";
    assert_eq!(run(&[("main.ac", program)], prelude).0, "124\n");
    assert!(run(&[("main.ac", "DEFS { }")], prelude).1.contains("`init/0` is required by the environment"));
}
