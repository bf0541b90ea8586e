//! Sound programs that look like mistakes, each beside the slightest change that makes it one.

use crate::codes;

/// `files` have no finding. With the first `sound` replaced by `broken`, they have just the one with this code.
#[track_caller]
fn only_if_broken(files: &[(&str, &str)], sound: &str, broken: &str, code: &str) {
    assert_eq!(codes(files), [""; 0]);
    let mut changed = files.to_vec();
    let position = files.iter().position(|(_, text)| text.contains(sound)).unwrap();
    let text = files[position].1.replacen(sound, broken, 1);
    changed[position].1 = &text;
    assert_eq!(codes(&changed), [code]);
}

#[track_caller]
fn alone(program: &str, sound: &str, broken: &str, code: &str) {
    only_if_broken(&[("a.2apl", program)], sound, broken, code);
}

#[test]
fn calls_match_by_unification_after_arithmetic() {
    alone("Plans: go(1 + 1) PC-rules: go(2) <- true | skip", "1 + 1", "3", "undefined-procedure");
    alone("Plans: go(a, a) PC-rules: go(X, X) <- true | skip", "a, a", "a, b", "undefined-procedure");
    alone("Plans: Up(1) BeliefUpdates: { } Up(X) { p(X) }", "Up(1)", "Up()", "wrong-arity");
    alone("Plans: Up(1) BeliefUpdates: { } Up(X) { p(X) }", "Up(1)", "Down(1)", "undefined-belief-update");
}

#[test]
fn a_call_that_a_repair_names_is_meant_to_fail() {
    alone("Plans: raise() PR-rules: raise(); Rest <- true | Rest", "raise()", "throw()", "undefined-procedure");
}

#[test]
fn a_module_acts_in_the_environments_of_its_agent() {
    let files = [("a.mas", "a : a @grid"), ("a.2apl", "Include: b"), ("b.2apl", "Plans: @grid(north())")];
    only_if_broken(&files, " @grid", "", "undefined-environment");
    alone("Plans: @other(fly())", "other", "grid", "undefined-action");
}

#[test]
fn a_computed_name_may_be_any() {
    let main = "Beliefs: name(box). Plans: B(name(M)); create(b, M); release(box)";
    only_if_broken(&[("a.2apl", main), ("b.2apl", "")], "B(name(M)); ", "", "undefined-instance");
}

#[test]
fn procedures_branches_and_results_bind() {
    let unbound = |plan: &str, sound, broken| {
        let program = format!("Beliefs: p(1). Plans: {plan}; send(b, inform, X) PC-rules: get(Y) <- true | B(p(Y))");
        alone(&program, sound, broken, "unbound-variable");
    };
    unbound("get(X)", "get(X)", "print(X)");
    unbound("if B(p(1)) then B(p(X))", "if B(p(1)) then", "while B(p(1)) do");
    unbound("@grid(north(), X)", ", X", "");
    unbound("B(p(X) and X > 0)", "p(X) and X > 0", "X > 0 and p(X)");
    unbound("create(X)", "create(X)", "skip");
}

#[test]
fn chance_and_negation_hide_nothing() {
    let rules = "PC-rules: go() <- toss | skip go() <- toss | skip";
    alone(&format!("Beliefs: toss :- heads. heads :- 0.5 < rand. {rules}"), "rand", "1", "hidden-rule");
    alone("Beliefs: p(_). PC-rules: go() <- not p(X) | skip go() <- not p(a) | skip", "p(a)", "p(Y)", "hidden-rule");
    alone("PC-rules: go(X, X) <- true | skip go(a, b) <- true | skip", "a, b", "a, a", "hidden-rule");
    alone("PR-rules: a(); Rest <- true | skip a() <- true | skip", "; Rest", "", "hidden-rule");
    alone("PR-rules: +a <- true | skip\n{ -a } <- true | skip", "-a", "+a", "hidden-rule");
}

#[test]
fn goal_rules_all_fire() {
    assert_eq!(codes(&[("a.2apl", "Goals: g PG-rules: g <- true | skip g <- true | skip")]), [""; 0]);
}

#[test]
fn a_goal_may_be_a_mark_or_a_side_effect() {
    alone("Goals: mark Plans: G(mark)", "G(mark)", "skip", "unpursued-goal");
    alone("Goals: a and b PG-rules: a <- true | { +a; +b }", "; +b", "", "unpursued-goal");
}

#[test]
fn every_source_of_beliefs_counts() {
    let unsupplied = |program, sound, broken| alone(program, sound, broken, "unsupplied-belief");
    unsupplied("Beliefs: set :- assert(p(1)). Plans: B(p(1))", "assert(p(1))", "true");
    unsupplied("Beliefs: :- dynamic(p/1). Plans: B(p(1))", "p/1", "p/2");
    unsupplied("Beliefs: p --> [a]. Plans: B(p([a], []))", "p -->", "q -->");
    unsupplied("Beliefs: p(1). all(L) :- findall(X, p(X), L).", "p(1)", "q(1)");
    unsupplied("Plans: B(member(X, [1]))", "member", "membre");
    unsupplied("BeliefUpdates: { } Add(X) { p(X) } Plans: Add(1 + 1); B(p(2))", "1 + 1", "1");
    let system = r#"<apaplmas><agent name="a" file="a"><beliefs file="x.pl"/></agent></apaplmas>"#;
    only_if_broken(&[("a.mas", system), ("x.pl", "p."), ("a.2apl", "Plans: B(p)")], "p.", "q.", "unsupplied-belief");
}

#[test]
fn a_variable_is_followed_from_its_create() {
    let main = "Plans: create(b, M); create(c, N); M.updateBB(p); seclude(M)";
    let files = [("a.2apl", main), ("b.2apl", "Plans: B(p)"), ("c.2apl", "")];
    only_if_broken(&files, "M.updateBB", "N.updateBB", "unsupplied-belief");
}

#[test]
fn an_instance_from_a_message_may_be_any() {
    let files = [
        ("a.mas", "a : a  b : b"),
        ("a.2apl", "Plans: create(c, M); send(b, inform, take(M))"),
        ("b.2apl", "PC-rules: message(_, _, _, _, take(M)) <- true | { M.adopta(g); M.B(p) }"),
        ("c.2apl", "Beliefs: p. PG-rules: g <- true | skip"),
    ];
    only_if_broken(&files, "adopta(g)", "adopta(h)", "unpursued-goal");
    only_if_broken(&files, "B(p)", "B(q)", "unsupplied-belief");
}

#[test]
fn a_module_that_is_not_at_hand_may_serve_what_is_interfaced() {
    let main = "Interface: p Beliefs: role(b). Plans: B(role(S)); create(S, M); include(M); B(p)";
    only_if_broken(&[("a.mas", "a : a"), ("a.2apl", main)], "Interface: p", "", "unsupplied-belief");
    alone("Interface: p Plans: B(p)", "Interface: p", "", "unsupplied-belief");
}

#[test]
fn siblings_share_but_two_agents_do_not() {
    let files = [
        ("a.mas", "a : a  d : d"),
        ("a.2apl", "Include: b, c"),
        ("b.2apl", "Interface: p(1) Beliefs: p(1)."),
        ("c.2apl", "Interface: p(X) Plans: B(p(1))"),
        ("d.2apl", "Beliefs: p(2)."),
    ];
    only_if_broken(&files, "Interface: p(1)", "", "missing-interface-entry");
    only_if_broken(&files, "Interface: p(X)", "", "missing-interface-entry");
    only_if_broken(&files, "Beliefs: p(2).", "Plans: B(p(1))", "unsupplied-belief");
}

#[test]
fn two_instances_of_one_module_share_with_each_other() {
    let files = [("a.2apl", "Include: b, b"), ("b.2apl", "Interface: p Beliefs: p. Plans: B(p)")];
    only_if_broken(&files, "b, b", "b", "unused-interface-entry");
}

#[test]
fn a_drop_sees_the_goals_that_an_owner_gives() {
    let files = [("a.2apl", "Plans: create(b, m); m.adopta(g)"), ("b.2apl", "PG-rules: g <- true | dropgoal(g)")];
    only_if_broken(&files, "; m.adopta(g)", "", "never-adopted-goal");
    alone("Goals: g PG-rules: g <- true | dropsubgoals(g and h)", "subgoals", "supergoals", "never-adopted-goal");
}

#[test]
fn a_removal_may_come_before_the_first_addition() {
    alone("BeliefUpdates: { } At(X) { not at(_), at(X) } Plans: At(1)", "at(_)", "at(_, _)", "never-held-belief");
}

#[test]
fn a_module_may_be_empty_but_an_agent_not() {
    only_if_broken(&[("a.2apl", "Include: b"), ("b.2apl", "")], "Include: b", "", "empty-program");
}
