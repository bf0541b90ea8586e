//! 3APL in the commands, in its examples and beside other languages.

use conatus::{Ending, Options, System};

use crate::support::{Folder, assert_has, dump, in_project};

/// The program on the reference page.
fn gardener() -> &'static str {
    include_str!("../../docs/3apl.md").split("```").nth(1).unwrap()
}

fn with_plan(steps: &str) -> String {
    format!(
        "Name: A Belief Base: Goal Base: Capability Base: Plan Base: {{ {steps} }}
         Goal Planning Rule Base: Plan Revision Rule Base:"
    )
}

#[test]
fn a_run_is_traced_and_explained() {
    let folder = Folder::with(&[("gardener.3apl", gardener())]);
    assert_eq!(folder.conatus("run gardener.3apl --trace t.jsonl").output, "[gardener] done(garden)\n");
    let why = folder.conatus("why t.jsonl gardener wet(fern)").output;
    assert_has(&why, "gardener did `water(fern)`");
    assert_has(&why, "because gardener made a plan for the goal `tended(garden)`");
    assert_has(&folder.conatus("why t.jsonl gardener done(_)").errors, "no belief, goal or action");
    assert_has(&folder.conatus("why-not t.jsonl gardener tended(_) --at 2").output, "its plan is running");
}

#[test]
fn why_not_names_the_conjunct_that_fails() {
    let folder = Folder::with(&[("a.3apl", &gardener().replace("<- true", "<- dry(P) and sunny(Place, P)"))]);
    assert_has(&folder.conatus("run a.3apl --trace t.jsonl").errors, "has no plan for the goal `tended(garden)`");
    assert_has(&folder.conatus("why-not t.jsonl a tended(_)").output, "its guard fails at `sunny(garden,rose)`");
}

#[test]
fn other_languages_exchange_messages_and_use_the_directory() {
    let steps = "Send(inform, ams, sells(tea), none); Send(inform, b, f([2.0, g(x)]), e); Send(request, c, f(2.5), e);
        received(P, b, M, E) and received(Q, c, N, _)?; write((P, M, E, Q, N))?;";
    let shopper = "PC-rules:
        message(a, inform, _, _, f(X)) <- true | { print(X); send(ams, query, sells(tea)) }
        message(Provider, inform, _, _, sells(X)) <- true | send(Provider, inform, found(X))";
    let folder = Folder::with(&[
        ("main.mas", "a : a.3apl\nb : b.2apl\nc : c.asl"),
        ("a.3apl", &with_plan(steps)),
        ("b.2apl", shopper),
        ("c.asl", "+!f(X)[source(S)] <- .send(S, tell, got(X))."),
        ("expected.txt", "[b] [2,g(x)]\n[a] (inform,found(tea),none,inform,got(2.5))\n"),
    ]);
    crate::cases::run(&folder.path("")).unwrap();
}

#[test]
fn a_refusal_of_the_cleaner_world_is_in_the_summary() {
    for (steps, reason) in [
        ("Env(move, up); Env(move, up);", "the grid ends here"),
        ("Env(throw);", "there is no station here"),
        ("while (true) { Env(move, left); Env(move, right); }", "the battery is empty"),
    ] {
        let folder = Folder::with(&[("main.mas", "a : a.3apl @cleaner(size = 3)"), ("a.3apl", &with_plan(steps))]);
        assert_has(&folder.conatus("run main.mas").errors, reason);
    }
}

#[test]
fn the_traders_end_idle_with_the_stock_sold() {
    let mut system = System::load(in_project("examples/seller-and-buyer/shop.mas"), &Options::new()).unwrap();
    assert_eq!(system.run(), Ending::Idle);
    let agents = &dump(&system)["agents"];
    assert_has(&agents["seller"]["beliefs"].to_string(), "money(7)");
    for belief in ["pocket(13)", "holding(0)", "stock(pen,2)", "stock(pencil,3)", "no(pen)", "no(pencil)"] {
        assert_has(&agents["buyer"]["beliefs"].to_string(), belief);
    }
}

#[test]
fn cleaners_lose_no_rubbish_and_act_alike_on_two_threads() {
    let run = |options: Options| {
        let options = options.parameter("cleaner", "size", "100").parameter("cleaner", "ticks", "150");
        let mut system = System::load(in_project("examples/cleaners/cleaners.mas"), &options).unwrap();
        assert_eq!(system.run(), Ending::Stopped);
        dump(&system)
    };
    let plain = run(Options::new());
    assert_eq!(plain, run(Options::new().threads(2).always_parallel(true)));
    let world = &plain["environments"]["cleaner"];
    let carried: i64 = world["cleaners"].as_object().unwrap().values().map(|it| it["load"].as_i64().unwrap()).sum();
    let score = world["score"].as_i64().unwrap();
    assert!(score > 0 && world["collected"] == score + carried, "{world}");
}
