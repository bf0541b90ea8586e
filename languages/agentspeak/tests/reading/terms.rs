//! What text is read as.

use conatus_agentspeak::syntax::{read_formula, read_plans, read_term, read_trigger};
use conatus_agentspeak::term::{Mark, PlanParts, StepKind, Trigger, items, steps, string_text};
use conatus_agentspeak::write::show;
use conatus_kr_prolog::Term;
use conatus_source::Limits;

fn term(text: &str) -> Term {
    read_term(text, &Limits::default()).unwrap().term
}

fn plan(text: &str) -> PlanParts {
    PlanParts::of(&read_plans(text, &Limits::default()).unwrap()[0].term).unwrap()
}

fn kinds(body: &Term) -> Vec<StepKind> {
    steps(body).map(|(kind, ..)| kind).collect()
}

#[test]
fn operators_group_as_in_jason() {
    for (text, expected) in [
        ("a & b & c | not d | e", "((a & (b & c)) | (not (d) | e))"),
        ("not X = Y & z", "(not ((X = Y)) & z)"),
        ("A - B - C * D / E", "((A-B)-((C*D)/E))"),
        ("2 ** 3 ** X", "(2**(3**X))"),
        ("-2 ** X", "(-2**X)"),
        ("f(a & b, [(X > 1) | T])", "f((a & b),[(X > 1)|T])"),
        ("ns::~p(1)[b, a, b]", "ns::~p(1)[a,b]"),
        ("default::p", "p"),
        ("[05, .5, 1e3, 2.5E-1, +1]", "[5,0.5,1000,0.25,1]"),
        ("'A b'(begin, end) /* c */ // d", "'A b'(begin,end)"),
    ] {
        let clause = read_term(text, &Limits::default()).unwrap();
        assert_eq!(show(&clause.term, &clause.names).to_string(), expected);
    }
}

#[test]
fn only_two_escapes_are_decoded() {
    assert_eq!(string_text(&term(r#""a\n\"\t\\n\\""#)).unwrap(), "a\n\"\\t\\\\n\\\\");
}

#[test]
fn an_underscore_makes_a_new_variable_unless_a_digit_follows() {
    assert_eq!(term("f(X, X, _, _, _A, _A, _1, _1)").arguments(), [0, 0, 1, 2, 3, 4, 5, 5].map(Term::Variable));
}

#[test]
fn braces_hold_bodies_triggers_plans_and_rules() {
    let marks = ["{+b}", "{+!g}", "{+b : c}", "{@l +!g}", "{h :- b}", "{a; b;}", "math.pi", "p[|T]"];
    let marks = marks.map(|text| Mark::of(&term(text)).unwrap().0);
    use Mark::*;
    assert_eq!(marks, [Step, Trigger, Plan, Plan, Rule, Step, Call, Annotated]);
}

#[test]
fn each_trigger_is_read_with_or_without_braces() {
    for kind in Trigger::ALL {
        for text in [format!("{}g", kind.sign()), format!("{{ {}g }}", kind.sign())] {
            assert_eq!(read_trigger(&text, &Limits::default()).unwrap().term, kind.on(Term::atom("g")));
        }
    }
}

#[test]
fn each_kind_of_step_is_told_apart() {
    let text = "+!g <- a; !b; !!c; ?d & e; +f; ++g; +<h; +>i; -j; --k; -+l; if (m) {} for (n) {} while (o) {} p |&| q; r ||| s";
    assert_eq!(kinds(&plan(text).body), StepKind::ALL);
}

#[test]
fn brackets_hold_steps_or_start_an_expression() {
    assert_eq!(
        plan("+!g <- (a; (b)); (X + 1) * 2 > 3; {+!h} = T").body,
        plan("+!g <- a; b; ((X + 1) * 2 > 3); ({+!h} = T)").body
    );
    assert_eq!(plan("+!g <- a |&| b ||| c; d").body, plan("+!g <- ((a |&| b) ||| c); d").body);
}

#[test]
fn elif_is_an_if_inside_else() {
    assert_eq!(
        plan("+!g <- if (a) {b} elif (c) {d} else {e}").body,
        plan("+!g <- if (a) {b} else { if (c) {d} else {e} }").body
    );
}

#[test]
fn only_a_leading_true_is_dropped() {
    assert_eq!(
        ["true", "true; a", "a; true"].map(|body| steps(&plan(&format!("+!g <- {body}")).body).count()),
        [0, 1, 2]
    );
}

#[test]
fn the_body_may_stand_before_or_among_the_subplans() {
    let before = plan("+!g <: done <- a. { +e <- b. +!h. }");
    assert_eq!((&before.condition, items(&before.subplans).count()), (&Term::atom("done"), 2));
    assert_eq!(before.into_term(), plan("+!g <: done { <- a. +e <- b. +!h. }").into_term());
}

#[test]
fn text_that_is_not_the_thing_asked_for_is_refused() {
    let limits = &Limits::default();
    for text in ["", "a b", "a + 1", "X + \"s\"", "not not a", "1 < 2 < 3", "[a & b]", "[a | b]", "f()", "if", "X(a)"] {
        assert!(read_term(text, limits).is_err(), "{text}");
    }
    assert!(read_formula("1", limits).is_err() && read_trigger("g", limits).is_err());
    assert!(read_plans("+!g : .wait(1) <- a.", limits).is_err());
    assert_eq!(read_plans("{+!h} +!g <- a. +b", limits).unwrap().len(), 3);
}
