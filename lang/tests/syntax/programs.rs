//! How programs without errors are read.

use conatus_lang::parse_program;
use conatus_source::{FileId, Limits};

use crate::outline::{entries, outline};

#[track_caller]
fn assert_plans(cases: &[(&str, &str)]) {
    for (plan, expected) in cases {
        assert_eq!(outline(&format!("Plans: {plan}")), [format!("{{{expected}}}")]);
    }
}

#[test]
fn the_syntaxes_give_the_same_tree() {
    let capitalised = outline(
        "Include: a.2apl, b.pl  BeliefUpdates: { n(N) and N =< 3 } Up() { not n(N), n(N+1) }  Goals: a and b, c
         Plans: if B(a) & G(b) then { x(); y() } else z(); while B(c) do Up(); [x(); y()]; skip
         PG-rules: a <- true | { x(); y() }  <- b | x()
         PC-rules: x() <- true | y()  y() <- a or b | x(); z()
         PR-rules: x(); Rest <- true | y(); Rest",
    );
    let lowercase = outline(
        "include: a.2apl, b.pl;  beliefupdates: { n(N), N <= 3 } Up() { not n(N) and n(N+1) }  goals: a and b. c.
         plans: if ((a) && G(b)) { x(); y(); } else z(); while (c) Up(); [x(); y();] skip;
         pgrules: a() <- true | { x(); y(); }  <- b | x();
         pcrules: x() <- true | y();  y() <- a or b | { x(); z(); }
         prrules: x(); Rest; <- true | { y(); Rest; }",
    );
    assert_eq!(capitalised, lowercase);
    insta::assert_snapshot!(capitalised.join("\n"));
}

#[test]
fn the_spellings_of_the_thesis() {
    assert_eq!(outline("Beliefs: a, b(1)\nGoals: g\nPlan: f"), ["a", "b(1)", "[g]", "{f}"]);
    assert_eq!(outline("BELIEFS: a GOALS : g beliefs: plans: "), ["a", "[g]"]);
    assert_eq!(outline("Include: a b, c\nInterface: p(_), q"), ["a", "b", "c", "p(_)", "q"]);
    assert_eq!(outline("BeliefUpdates: { } Up { up }"), ["True Up +up"]);
    assert_eq!(outline("Plans: while B(a) do { b } c, d"), ["{while Belief(a) {b}; c}", "{d}"]);
}

#[test]
fn file_names_in_includes() {
    let names = outline("Include: my lib/a b.2apl, ../x-1.pl 'c, d' // note\n C:\\e.2apl; Plans: skip");
    assert_eq!(names, ["my lib/a b.2apl", "../x-1.pl", "c, d", "C:\\e.2apl", "{Skip}"]);
}

#[test]
fn beliefs_are_prolog_up_to_the_next_heading() {
    let text = "Beliefs: goals(\"a\"). plans:-p(Goals:X). end. Plans: print(\"a%\")";
    assert_eq!(outline(text), ["goals([97])", ":-(plans, p(:(Goals, X)))", "end", "{Print('a%')}"]);
}

#[test]
fn queries() {
    assert_plans(&[
        ("B(a or b and not c)", "Belief(Or[a, And[b, Not c]])"),
        ("B(not (a and b) and true)", "Belief(And[Not And[a, b], True])"),
        ("B((X+1)*2>=-3 and not X = Y)", "Belief(And[>=(*(+(X, 1), 2), -3), Not =(X, Y)])"),
        ("B(X is _Y mod 2 and X\\==1 and X<-1)", "Belief(And[is(X, mod(_Y, 2)), \\==(X, 1), <(X, -1)])"),
        ("B(p(if, and, true, B))", "Belief(p(if, and, true, B))"),
    ]);
}

#[test]
fn tests() {
    assert_plans(&[
        ("m.B(a) & M.!G(b) & P(c)", "m.Belief(a) & M.WholeGoal(b) & Plan(c)"),
        ("p(X) and X > 1?; (a or b)?", "Belief(And[p(X), >(X, 1)]); Belief(Or[a, b])"),
        ("(((a) or b) && ((c))) && ((G(d)))", "Belief(Or[a, b]) & Belief(c) & Goal(d)"),
        ("if (a) -b; else +c(1);", "if Belief(a) {-b} else {+c(1)}"),
        ("if B(a) then if B(b) then x else y", "if Belief(a) {if Belief(b) {x} else {y}}"),
        ("if (a) x else if (b) y else z; w", "if Belief(a) {x} else {if Belief(b) {y} else {z}}; w"),
    ]);
}

#[test]
fn actions() {
    assert_plans(&[
        ("@e(go()); @e(go, 5); @e(go, R, T)", "@e go None None; @e go None Some(5); @e go Some(R) Some(T)"),
        ("send(a, b, c); send(A, b, l, o, c)", "Send(a, None, c); Send(A, Some((l, o)), c)"),
        ("adopta(a and b); M.dropsubgoals(c)", "AdoptFirst[a, b]; M.DropSubgoals[c]"),
        ("create(M)", "Create { specification: None, instance: M }"),
        ("create(s, m)", "Create { specification: Some(s), instance: m }"),
        ("clone(a, b); release(a); exclude(B)", "Clone { original: a, copy: b }; Release(a); Exclude(B)"),
        ("include(m); seclude(M, G(a) & B(b))", "Include(m) for ever; Seclude(M) Goal(a) & Belief(b)"),
        ("m.execute(B(a)); m.updateBB(a, not b)", "Execute(m) Belief(a); m.+a -b"),
        (
            "print(a, b); include(a, b); release(f(x)); execute(x)",
            "print(a, b); include(a, b); release(f(x)); execute(x)",
        ),
    ]);
}

#[test]
fn a_body_without_braces_ends_where_the_next_rule_starts() {
    assert_eq!(outline("PG-rules: a <- b | x; y\n<- c | z"), ["a <- b | {x; y}", "True <- c | {z}"]);
    assert_eq!(outline("PCRULES: a <- b | x;\n c <- d | y;"), ["a <- b | {x}", "c <- d | {y}"]);
    assert_eq!(outline("PG-rules: a <- b | skip\n(c or d) <- e | y"), ["a <- b | {Skip}", "Or[c, d] <- e | {y}"]);
    assert_eq!(outline("PC-rules: a <- b | {\n x } c <- d | y"), ["a <- b | {x}", "c <- d | {y}"]);
}

#[test]
fn each_comment_is_kept_once() {
    let text = "/* a */ Beliefs: % b\n p. // c\nPlans: /* d */ go /* e */ (1) // f";
    let (program, _) = parse_program(text, FileId(0), &Limits::default());
    let comments: Vec<_> = program.comments.iter().map(|span| &text[span.range()]).collect();
    assert_eq!(comments, ["/* a */", "% b", "// c", "/* d */", "/* e */", "// f"]);
}

#[test]
fn one_lost_bracket_gives_one_error() {
    for text in ["Plans: [a; print(b]; c", "Plans: Found); a", "PC-rules:\na <- true | { [x;\nb <- true | y"] {
        assert_eq!(parse_program(text, FileId(0), &Limits::default()).1.len(), 1, "in {text}");
    }
}

#[test]
fn the_tree_keeps_what_surrounds_an_error() {
    let text = "PC-rules:\na <- true | { x; y(; z }\nb < true | y\nc <- true | w";
    let (program, diagnostics) = parse_program(text, FileId(0), &Limits::default());
    assert_eq!(diagnostics.len(), 2);
    assert_eq!(entries(&program.sections[0].contents), ["a <- True | {x; z}", "c <- True | {w}"]);
}
