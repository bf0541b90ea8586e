//! Programs so large that a quadratic check would not end, and a recursive one would overflow the stack.

use crate::codes;

fn joined(count: usize, separator: &str, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect::<Vec<_>>().join(separator)
}

#[test]
fn many_facts_and_steps() {
    let facts = joined(50_000, "\n", |n| format!("p({n})."));
    let steps = joined(50_000, ";\n", |n| format!("B(p({n}))"));
    assert_eq!(codes(&[("a.2apl", &format!("Beliefs: {facts} Plans: {steps}; B(p(a))"))]), ["unsupplied-belief"]);
}

#[test]
fn many_rules() {
    let rules = joined(5_000, "\n", |n| format!("go({n}) <- true | go({n})"));
    assert_eq!(codes(&[("a.2apl", &format!("PC-rules: {rules}\ngo(7) <- true | skip"))]), ["hidden-rule"]);
}

#[test]
fn long_chains() {
    let (list, body) = (joined(50_000, ",", |n| n.to_string()), joined(50_000, ",", |_| "q".into()));
    let branches = "if B(q) then skip else ".repeat(20_000);
    let program = format!("Beliefs: q. p([{list}|_]) :- {body}. Plans: B(p([{list}])); {branches} absent()");
    assert_eq!(codes(&[("a.2apl", &program)]), ["undefined-procedure"]);
}

#[test]
fn findings_of_one_kind_are_bounded() {
    let found = codes(&[("a.2apl", &format!("Plans: {}", joined(10_000, ";", |n| format!("absent{n}()"))))]);
    assert_eq!((found.len(), found.last()), (51, Some(&"too-many-findings")));
}
