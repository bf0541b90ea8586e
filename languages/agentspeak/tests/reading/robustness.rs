//! Damaged, long and deep input gives a program or a placed error.

use conatus_agentspeak::syntax::MOST_ERRORS;

use crate::{codes, examine, projects};

const PROGRAM: &str = r#"{ namespace(n, local) } { register_function("f", 1, "r") }
p(1.5e2, "é\"", [a | T])[b | _]. ~q :- p(X) & not X > f(2) ** -1 | n::'R'. !g.
{ begin mg(g, bc(g, ebdg(g))) } @l[atomic] +!g : ::c <: d <- if (a) { -+b } elif (c) { !!d } else { ?e };
(a; .b) |&| +{ +e <- f } ||| X = {h :- i}. { ^!g[state(S)]. } { end } /* c */
{ begin sga("+t(X)", "c", g(X)) } { end }"#;

fn require_places(path: &str, text: &str) {
    let (diagnostics, sources) = examine(&[(path, text)]);
    for diagnostic in diagnostics {
        let span = diagnostic.span.unwrap_or_else(|| panic!("{diagnostic:?} for {text}"));
        assert!(sources.text(span.file).get(span.range()).is_some(), "{diagnostic:?} for {text}");
    }
}

#[test]
fn every_truncation_and_small_change_is_survived() {
    assert!(!examine(&[("a.asl", PROGRAM)]).0.iter().any(|diagnostic| diagnostic.is_error()));
    let mut insertions = "(){}[].,;:|&\"'~!@+-#X1é\\/*\n".chars().cycle();
    for (path, text) in [("a.asl", PROGRAM), ("a.mas2j", projects::FULL)] {
        for (index, character) in text.char_indices() {
            let (before, after) = (&text[..index], &text[index + character.len_utf8()..]);
            require_places(path, before);
            require_places(path, after);
            require_places(path, &format!("{before}{after}"));
            for insertion in insertions.by_ref().take(3) {
                require_places(path, &format!("{before}{insertion}{after}"));
            }
        }
    }
}

#[test]
fn length_needs_no_stack() {
    let many = |piece: &str| piece.repeat(20_000);
    for text in [
        (0..20_000).map(|number| format!("p({number}).\n")).collect(),
        format!("p([{}X]).", many("1, ")),
        format!("p :- {}p.", many("p & p | ")),
        format!("p(X, {}X, {}X).", many("X + "), many("X ** ")),
        format!("+!g(X) <- {}.", many("a(X); ")),
        format!("{{ begin dg(g(X)) }} +!g(X) <- if (X) {{}} {}. {{ end }}", many("elif (X) { a } ")),
    ] {
        assert_eq!(codes(&[("a.asl", &text)]), [""; 0]);
    }
}

#[test]
fn depth_meets_the_nesting_limit() {
    for (start, level) in
        [("p", "(f"), ("p(", "["), ("p(", "{"), ("p(", "-"), ("+!g <- ", "("), ("+!g <- ", "if (a) {"), ("", "+!g. {")]
    {
        assert_eq!(codes(&[("a.asl", &format!("{start}{}", level.repeat(20_000)))]), ["limit"], "{level}");
    }
    assert!(codes(&[("a.asl", &"{ begin dg(g) }".repeat(2_000))]).contains(&"limit"));
    assert_eq!(codes(&[("a.asl", &format!("p{}{}.", "(f".repeat(1_000), ")".repeat(1_000)))]), [""; 0]);
}

#[test]
fn errors_are_bounded() {
    assert_eq!(codes(&[("a.asl", &"p(.\n".repeat(5_000))]).len(), MOST_ERRORS);
    assert_eq!(codes(&[("a.mas2j", &format!("MAS m {{ agents: {} }}", "a #;".repeat(5_000)))]).len(), MOST_ERRORS);
}
