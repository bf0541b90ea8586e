//! What the static checks find, and where they stay silent.

use crate::wording::cases;
use crate::{codes, shown};

const ONE: &str = "MAS m { agents: a; }";

cases! {
    calls: "a.asl" = "+!g <- .prnt(a); .my_name(A, B); X = math.flor(1); Y = math.abs(1, 2); math.abs(1); my.act(X, Y).";
    goals: "a.asl" = "!claen(hall). !clean.\n+!clean(Room) <- !rest.";
    beliefs: "a.mas2j" = ONE, "a.asl" = "dirty(hall).\n+!g : drity(R) & not dirty <- ?tidy(R); .count(mop(_), 1).";
    variables: "a.asl" = "+!g(Count) : N > 1 & p(N) <- !g(Cuont + 1).\nhalf(H) :- H = Whole / 2.";
    hidden_plans: "a.asl" = "+!down(N) <- !down(N - 1).\n+!down(0).\n+b.\n+b[source(x)] : c.";
    messages: "a.mas2j" = "MAS m { agents: a; worker a #2; }",
        "a.asl" = "+!work <- .send([worker, wroker1], tell, p); .send(a, tel, p); .broadcast(achieve, wrok).";
    actions: "a.mas2j" = ONE, "a.asl" = "p.\n+!g <- print(a); g; jump; not p; false.";
}

#[test]
fn sound_programs_raise_no_alarm() {
    for text in [
        "!g. +!G <- .print(G).",
        "!g. -!g.",
        "!g. +!g <- +{ +!h <- .print(a) }; !h.",
        "!g. +!g <- .add_plan(\"+!h.\"); !h.",
        "!g. +!g <- .include(\"m\"); !h; ?p.",
        "!g. +!g <- ?p(X); .print(X). +?p(1).",
        "!g. +!g <- B = p(1); +B; ?p(_).",
        "!g. +!g <- B =.. [p, [1], []]; +B; ?p(_).",
        "!g. +!g <- .send(self, tell, p); .wait(p); ?p.",
        "!g. +!g <- .df_subscribe(s); ?provider(_, _).",
        "!g. +!g <- .create_agent(b, \"a.asl\"); .send(b, tell, p).",
        "!g. +!g <- .send(a, offer, p). +!kqml_received(_, offer, _, _).",
        "!g. +!g <- X = Y + 1; Y = 2; .findall(N * 2, .member(N, [X]), _).",
        "next(N + 1, N). +!g(X, X). +!g(X, Y). +!h[source(b)]. +!h. +!i(1). +!i(N) : N > 1. +!i(_).",
        "+!g. { +!h. } +!h.",
        "@old +!g <- .remove_plan(old). +!g.",
        "{ register_function(\"my.one\", 0, \"one\") } one(1). +!g <- .print(my.one + .length([]), file.txt).",
        "{ begin ebdg(g) } +!g <- +g. +!g. { end } { begin omc(h, f, m) } +!h. { end }",
    ] {
        assert_eq!(codes(&[("a.mas2j", ONE), ("a.asl", text)]), [""; 0], "{text}");
    }
}

#[test]
fn the_surroundings_can_supply_what_a_program_lacks() {
    let agent = ("a.asl", "+!g : p <- .print(a).");
    assert_eq!(codes(&[("a.mas2j", ONE), agent]), ["unsupplied-belief"]);
    assert_eq!(codes(&[agent]), [""; 0]);
    for project in [
        "environment: World agents: a;",
        "agents: a [beliefs=\"p\"];",
        "agents: a; c a [beliefs=\"p\"];",
        "agents: a; b;",
    ] {
        let project = format!("MAS m {{ {project} }}");
        assert_eq!(codes(&[("a.mas2j", &project), agent, ("b.asl", "+!g <- .send(a, tell, p).")]), [""; 0]);
    }
}

#[test]
fn findings_are_bounded() {
    let found = codes(&[("a.asl", &"+!g.\n".repeat(5_000))]);
    assert_eq!((found.len(), found[50]), (51, "too-many-findings"));
}
