use conatus_source::Limits;

use super::*;
use crate::syntax::read_term;
use crate::term::equal;
use crate::write::show;

#[test]
fn terms_come_back_from_the_common_form() {
    for (source, common) in [
        (r#"f("some text", 'Odd'(1), 'if')"#, "f('some text', 'Odd'(1), if)"),
        ("ns::~p(1)[b, a]", "@(::(ns, ~(p(1))), [a,b])"),
        ("f(X + 1 <= -Y)", "f(X+1=< -Y)"),
        ("{+!g}", "'$trigger'(+!, g)"),
    ] {
        let clause = read_term(source, &Limits::default()).unwrap();
        let converted = to_common(&clause.term);
        let written = converted.written().named(&clause.names).to_string();
        assert_eq!(written.replace(['\'', ' '], ""), common.replace(['\'', ' '], ""));
        assert_eq!(from_common(&converted), clause.term, "{source}");
    }
}

#[test]
fn code_comes_back_from_the_common_form() {
    for source in [
        "a & not b | X == math.abs(Y) div 2",
        "{h(X) :- p(X)[a|T] & ~X}",
        "{@[atomic] +!g : c <- .print(\"a\"); if (a) {b} else {c}; while (d) {e |&| f}}",
    ] {
        let term = read_term(source, &Limits::default()).unwrap().term;
        assert!(equal(&from_common(&to_common(&term)), &term), "{source}");
    }
}

#[test]
fn what_is_not_well_formed_syntax_stays_data() {
    let (atom, one) = (Term::atom("a"), Term::Integer(1));
    for (term, printed) in [
        (Term::structure("-", [atom.clone(), one.clone()]), "'-'(a,1)"),
        (Term::structure("-", [one.clone(), one.clone()]), "'-'(1,1)"),
        (Term::structure("~", [one.clone()]), "'~'(1)"),
        (Term::structure("@", [atom.clone(), one.clone()]), "'@'(a,1)"),
        (Term::structure(Symbol::STRING, [Term::Integer(99), one.clone()]), "'$string'(99,1)"),
        (Mark::Container.on([one.clone()]), &format!("'{}'(1)", Mark::Container.symbol())),
        (Term::structure("$step", [Term::atom("if"), atom.clone(), EMPTY_BODY]), "'$step'('if',a,{ })"),
        (Term::structure(".stopMAS", [one.clone()]), "'.stopMAS'(1)"),
        (Term::atom("notes.txt"), "'notes.txt'"),
        (Term::atom("~a"), "'~a'"),
    ] {
        let converted = from_common(&term);
        assert!(converted.is_plain());
        assert_eq!(show(&converted, &[]).to_string(), printed);
        assert_eq!(to_common(&converted), term);
    }
}

#[test]
fn numbers_that_one_side_lacks_are_converted() {
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e19] {
        let common = to_common(&Term::double(value));
        assert!(!matches!(common, Term::Float(_)));
        assert_eq!(from_common(&common), Term::double(value));
    }
    assert_eq!(from_common(&Term::Integer((1 << 60) + 1)), Term::Integer((1 << 60) + 1));
    let big = Term::from(Number::from_float(1e23));
    assert_eq!(from_common(&big), Term::double(1e23));
}

#[test]
fn a_term_that_needs_no_change_is_shared() {
    let term = Term::structure("f", [Term::list(vec![Term::structure("g", [Term::double(0.5)]); 100_000])]);
    for converted in [to_common(&term), from_common(&term)] {
        assert!(std::ptr::eq(converted.arguments(), term.arguments()));
    }
}
