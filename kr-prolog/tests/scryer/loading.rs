//! What is found when a program is loaded.

use conatus_kr_prolog::{Functor, Symbol};

use crate::support::{ask, base, load};

fn codes(text: &str) -> Vec<&'static str> {
    load(text).1.into_iter().map(|fault| fault.code).collect()
}

#[test]
fn a_build_without_scryer_says_so() {
    let expected: &[&str] = if cfg!(feature = "scryer") { &[] } else { &["needs-scryer"] };
    for text in [":- use_module(library(clpz)). p(X) :- X in 1..3, X #> 1.", ":- table p/1.", "p(X) :- dif(X, a)."] {
        assert_eq!(codes(text), expected, "{text}");
    }
    let answer = ask(&mut base(""), "dif(a, b), X = yes");
    assert!(answer.contains(if cfg!(feature = "scryer") { "yes" } else { "--features scryer" }), "{answer}");
}

#[test]
fn what_the_solver_can_do_needs_no_scryer() {
    let mut base = base(":- use_module(library(lists)). dif(a, b). p(X) :- member(X, [b, c]), dif(a, X).");
    assert_eq!(ask(&mut base, "p(X)"), "b");
}

#[test]
fn libraries_that_reach_outside_are_refused() {
    for library in ["files", "os", "process", "sockets", "http/http_open", "time", "random", "ffi", "pio", "charsio"] {
        assert_eq!(codes(&format!(":- use_module(library({library})).")), ["refused-library"], "{library}");
    }
    assert_eq!(codes(":- use_module('other.pl')."), ["refused-library"]);
}

#[test]
fn built_ins_that_reach_outside_are_refused() {
    for goal in ["halt", "findall(S, open(f, read, S), _)", "maplist(consult, [f])", "os:shell(x)", "'$halt'(1)"] {
        let text = format!(":- use_module(library(lists)). p :- dif(a, b), q. q :- {goal}.");
        assert!(codes(&text).contains(&"refused-predicate"), "{goal}");
    }
    assert!(!codes(":- dynamic close/1. p(X) :- dif(X, a), close(X).").contains(&"refused-predicate"));
}

#[test]
fn a_table_directive_names_predicates() {
    assert_eq!(codes(":- table way(_, _, min)."), ["invalid-clause"]);
}

#[test]
fn exports_that_cannot_be_listed_are_recognised() {
    let obstacle = |text: &str| load(text).0.obstacle_to_listing(Functor::new(Symbol::new("p"), 1)).map(|it| it.1);
    assert_eq!(obstacle("p(X) :- X > 3."), Some("this clause needs an argument to be bound"));
    assert_eq!(obstacle("p(_)."), Some("this clause needs an argument to be bound"));
    assert_eq!(obstacle("p(X) :- q(X). q(X) :- X is rand."), Some("this clause draws on chance or the clock"));
    assert_eq!(obstacle("p(0). p(N) :- p(M), N is M + 1."), Some("this clause has answers without end"));
    assert_eq!(obstacle("p(1). p(X) :- q(Y), Y > 3, X is Y * 2."), None);
}
