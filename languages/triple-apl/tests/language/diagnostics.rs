//! What is accepted, and what is said about the rest.

use conatus_kr_prolog::Random;
use conatus_mas::Settings;
use conatus_source::{Limits, Sources};

use crate::harness::{run_texts, small};
use crate::source;

fn findings(text: &str) -> String {
    let mut sources = Sources::new();
    let file = sources.add("main.3apl", text);
    let parsed = conatus_triple_apl::parse(text, file, &Limits::default(), false);
    let all =
        parsed.map_or_else(|errors| errors, |(program, found)| [found, conatus_triple_apl::check(&program)].concat());
    all.iter().map(|diagnostic| sources.render(diagnostic, false) + "\n").collect()
}

const OTHER_SPELLINGS: &str = "Name: name /* a comment */ Belief Base: same(Name, Name). Goal Base: g
    Capabilities: {true} go([None|_], f(1)) {} Plan Base: {}; { while fail do {} if same(X, 'a b') then { write(X)?; } }
    Goal Planning Rules: {g} <- not (fail or fail) | { go([1], f(1)); rest(); }; <- fail | {}
    Plan Revision Rules: { rest(); } <- true | { write(c)?; } // another";

#[test]
fn the_grammar_of_the_appendix_is_accepted_too() {
    assert_eq!(findings(OTHER_SPELLINGS), "");
    assert_eq!(run_texts(&[OTHER_SPELLINGS.into()], None, small()).unwrap().said, "a bc");
}

#[test]
fn errors() {
    let texts = [
        "PROGRAM \"robot\"\nBELIEFBASE { }".into(),
        String::new(),
        "Name: A\nBelief Base:\nPlan Base:\nGoal Base:".into(),
        source!(beliefs: "p(X) :- X > 1. q(99999999999999999999). true. r(a").text(),
        source!(goals: "at(X)", capabilities: "{true} Go() {p}").text(),
        source!(plans: "{ a() b(); }", goal_rules: "{g} <- true { }", revision_rules: "{ p and q; } <- true | {}")
            .text(),
        source!(plans: "{ Send(inform, b, hello); }", goal_rules: "<- true | { Env(); }").text(),
    ];
    insta::assert_snapshot!(texts.map(|text| findings(&text)).join("\n"));
}

#[test]
fn warnings() {
    let source = source!(
        capabilities: "\n{not p(X)} store() {p(X), q(_)}\n{true} store() {}",
        plans: "{\nstroe();\nstore(1);\ngreet(A);\nsay(a);\na and b or c?; }",
        revision_rules: "\n{ greet(B); } <- true | {}\n{} <- true | {}",
    );
    insta::assert_snapshot!(findings(&source.text()));
}

#[test]
fn deep_and_long_programs_do_not_overflow_the_stack() {
    for opening in ["(", "not ", "f(", "f([", "\\+ ", "if (true) {"] {
        let plans = format!("{{ {} }}", opening.repeat(5_000));
        assert!(findings(&source!(plans: &plans).text()).contains("`nesting` limit"), "{opening}");
    }
    let plans = format!("{{ {} length([{}a], N)?; say(N)?; }}", "true and ".repeat(10_000), "a,".repeat(10_000));
    assert_eq!(run_texts(&[source!(plans: &plans).text()], None, Settings::default()).unwrap().said, "10001");
}

#[test]
fn mutated_programs_load_and_run_without_a_panic() {
    let originals = [
        include_str!("../../../../examples/seller-and-buyer/seller.3apl"),
        include_str!("../../../../examples/seller-and-buyer/buyer.3apl"),
        OTHER_SPELLINGS,
    ];
    let (mut random, mut loaded) = (Random::derived(0, "mutations"), 0);
    for original in originals.iter().cycle().take(400) {
        let mut pieces: Vec<_> = original.split_inclusive(|letter: char| !letter.is_alphanumeric()).collect();
        let [from, to] = [(); 2].map(|()| random.below(pieces.len() as u64) as usize);
        match random.below(4) {
            0 => drop(pieces.remove(from)),
            1 => pieces.swap(from, to),
            2 => pieces[to] = ["é", "'", "/*", "_,", "-", "{}"][from % 6],
            _ => pieces.insert(to, pieces[from]),
        }
        let text = pieces.concat();
        let is_sound = !findings(&text).contains("error[");
        assert_eq!(run_texts(&[text], None, Settings { tracing: true, ..small() }).is_ok(), is_sound);
        loaded += usize::from(is_sound);
    }
    assert!(loaded > 50, "{loaded}");
}
