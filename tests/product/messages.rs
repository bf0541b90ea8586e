//! What an evaluation error tells the author.

use crate::support::{Folder, assert_has};

fn errors(program: &str) -> String {
    let outcome = Folder::with(&[("a.2apl", program)]).conatus("run a.2apl");
    assert_eq!(outcome.status, Some(1), "{}", outcome.errors);
    outcome.errors
}

/// The text that each remark of this kind underlines, in alphabetical order.
fn marked<'a>(errors: &'a str, remark: &str) -> Vec<&'a str> {
    let lines: Vec<_> = errors.lines().collect();
    let pairs = lines.windows(2).filter(|pair| pair[1].ends_with(remark));
    let mut texts: Vec<_> =
        pairs.map(|pair| &pair[0][pair[1].find('-').unwrap()..=pair[1].rfind('-').unwrap()]).collect();
    texts.sort_unstable();
    texts
}

#[test]
fn the_chain_leads_through_calls_in_last_position_to_the_message() {
    let errors = errors(
        "Beliefs: square(S, A) :- A is S * T.
         Plans: send(a, inform, go)
         PC-rules:
           message(_, _, _, _, go) <- true |
             first()
           first() <- true | { second(2); skip }
           second(X) <- true | { skip; third(X) }
           third(X) <- true | B(square(X, A))",
    );
    assert_eq!(marked(&errors, "in the procedure called here"), ["first()", "second(2)", "third(X)"]);
    assert_eq!(marked(&errors, "in a plan of this rule"), ["message(_, _, _, _, go)"]);
    assert_has(&errors, "while solving this clause of `square/2`");
}

#[test]
fn a_call_that_may_not_have_been_made_is_not_blamed() {
    let errors = errors(
        "Plans: if B(never) then halve(1) else halve(0)
         PC-rules: halve(X) <- true | print(f(1 / X))",
    );
    assert_has(&errors, "division by zero");
    assert!(!errors.contains("called here"), "{errors}");
}

#[test]
fn a_struck_guard_names_its_agent() {
    assert_has(&errors("PG-rules: <- X > 1 | skip"), "of agent `a`, which does not apply");
}

#[test]
fn a_struck_repair_shows_the_step_that_had_failed() {
    let errors = errors("Plans: slip(a)\nPR-rules: slip(X) <- X > 1 | skip");
    assert_eq!(marked(&errors, "while repairing this step"), ["slip(a)"]);
}

#[test]
fn an_unbound_variable_comes_with_advice() {
    assert_has(&errors("Plans: B(X > 1 and X = 2)"), "hint: a query runs from left to right");
}
