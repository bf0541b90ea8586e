//! Short cuts, indexes, threads, nodes, tracing and going back never change a run of AgentSpeak, and nothing panics.

use conatus::{Options, System};

use crate::campaign::{Failure, seeds};
use crate::generator::dice::Dice;
use crate::invariance::compare;

const SEEDS: u64 = 40;
const ROUNDS: u64 = 80;
const PROJECT: &str = "MAS test { agents: a; b [intBels=newFocus]; c #2; }";

#[test]
fn speed_changes_nothing_in_agentspeak() {
    let mut unseen =
        vec!["unhandled-failure", "all agents are idle", "max-cycles was reached", "Still waiting", "[c2]"];
    for seed in seeds(SEEDS) {
        let dice = Dice::new(seed);
        let programs = ["a.asl", "b.asl", "c.asl"].map(|file| (file, program(&dice)));
        let files = || programs.iter().cloned().chain([("main.mas2j", PROJECT.into())]);
        let load = |options: &Options| System::from_texts("main.mas2j", files(), options).map_err(Failure::Load);
        let options = Options::new().seed(seed).max_cycles(ROUNDS).limit("instances", 12).limit("plan-depth", 12);
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            crate::nodes::compare(&load, &options, seed).and_then(|_| compare(&load, &options))
        }));
        match outcome.unwrap_or(Err(Failure::Panic)) {
            Ok(transcript) => unseen.retain(|landmark| !transcript.contains(landmark)),
            Err(Failure::Load(error)) => panic!("seed {seed} does not load\n{error}"),
            Err(failure) => panic!("seed {seed}: {failure:?}\n{}", programs.map(|(_, text)| text).join("\n----\n")),
        }
    }
    assert!(unseen.is_empty() || seeds(SEEDS).count() < SEEDS as usize, "no run shows {unseen:?}");
}

fn program(dice: &Dice) -> String {
    // Programs without the rarer features are the ones that take the short cuts.
    let is_rich = dice.percent(50);
    let mut clauses = vec!["count(0). big(X) :- p(X) & X > 1.".to_string()];
    clauses.extend(dice.several(0..=12, || format!("{}({}).", dice.pick(&["p", "p", "q"]), dice.below(14))));
    clauses.extend(dice.several(1..=3, || format!("!{}({}).", goal_name(dice), dice.below(3))));
    clauses.extend(
        dice.several(0..=1, || format!("+!h(X) : {} <- .send({}, achieve, {}).", test(dice), agent(dice), goal(dice))),
    );
    clauses.extend(dice.several(5..=10, || plan(dice, is_rich, 0)));
    clauses.extend(["+!g(_).", "+!h(X) <- .print(h, X)."].map(String::from).into_iter().filter(|_| dice.percent(70)));
    clauses.join("\n")
}

fn plan(dice: &Dice, is_rich: bool, depth: usize) -> String {
    let trigger = match dice.below(if is_rich { 12 } else { 9 }) {
        0..=5 => format!("+!{}({})", goal_name(dice), dice.pick(&["X", "X", "1"])),
        6 | 7 => format!("-!{}(X)", goal_name(dice)),
        8 => dice.pick(&["+p(X)", "-q(X)", "+q(X)[source(Y)]"]).into(),
        _ => dice.pick(&["+?q(X)", "^!g(X)[state(Y)]", "+count(X)", "+jag_sleeping", "-!X"]).into(),
    };
    let label = if is_rich && dice.percent(12) { "@[atomic] " } else { "" };
    let context = dice.several(0..=2, || test(dice)).join(" & ");
    let head = format!("{label}{trigger} : {}", if context.is_empty() { "true" } else { &context });
    if is_rich && depth == 0 && trigger.starts_with("+!") && dice.percent(20) {
        return format!("{head} <: {} <- {}. {{ {} }}", test(dice), body(dice, true, 1), plan(dice, true, 1));
    }
    format!("{head} <- {}.", body(dice, is_rich, 0))
}

fn body(dice: &Dice, is_rich: bool, depth: usize) -> String {
    dice.several(1..=4, || if is_rich && dice.percent(35) { rare_step(dice, depth) } else { step(dice) }).join("; ")
}

fn step(dice: &Dice) -> String {
    match dice.below(14) {
        0..=2 => format!("!{}", goal(dice)),
        3 => format!("!!{}", goal(dice)),
        4 | 5 => format!("-+count({})", value(dice)),
        6 => format!("+{}", belief(dice)),
        7 => format!("-{}", belief(dice)),
        8 => format!("?{}", belief(dice)),
        9 => format!(".send({}, tell, {})", agent(dice), belief(dice)),
        10 => format!(".send({}, achieve, {})", agent(dice), goal(dice)),
        11 => {
            format!(".wait({})", dice.pick(&["0.05", "q(5)", "big(Z)", "{+p(Z)}", "count(2), 0.1", "not q(1), 0.2, Y"]))
        }
        _ => format!(".print({}, \" \", N)", value(dice)),
    }
}

fn rare_step(dice: &Dice, depth: usize) -> String {
    let block = || body(dice, depth < 2, depth + 1);
    let on_goal = [".succeed_goal", ".fail_goal", ".drop_desire", ".drop_intention", ".suspend", ".resume", ".resume"];
    match dice.below(11) {
        0 => format!("if ({}) {{ {} }} else {{ {} }}", test(dice), block(), block()),
        1 => format!("{} ({}) {{ {} }}", dice.pick(&["for", "while"]), test(dice), block()),
        2 => format!("({}) {} ({})", block(), dice.pick(&["|&|", "|||"]), block()),
        3..=5 => format!("{}({}(_))", dice.pick(&on_goal), goal_name(dice)),
        6 => format!(".send({}, {}, {}, Y, 0.3)", agent(dice), dice.pick(&["askOne", "askAll"]), belief(dice)),
        7 => format!("!{}[hard_deadline(0.1)]", goal(dice)),
        8 => format!("Code = {{ {} }}; Code", block()),
        _ => dice
            .pick(&[
                ".fail",
                ".done",
                ".suspend",
                ".abolish(p(_))",
                ".drop_all_desires",
                ".create_agent(New, \"c.asl\")",
                ".kill_agent(c1)",
                ".clone(twin)",
                ".broadcast(signal, p(7))",
                ".at(\"now +1 ms\", {+!g(1)})",
                ".df_register(work); .df_search(work, Y)",
                "+{+!g(2) <- .print(added)}",
                "dig(X)",
            ])
            .into(),
    }
}

fn test(dice: &Dice) -> String {
    match dice.below(10) {
        0..=2 => "count(N)".into(),
        3..=5 => belief(dice),
        6 | 7 => format!("{} {} {}", dice.pick(&["X", "N"]), dice.pick(&["<", ">=", "==", "\\=="]), dice.below(4)),
        _ => dice.pick(&["not q(X)", "big(Y)", "math.random < 0.5", ".intend(h(_))", ".drop_intention(g(_))"]).into(),
    }
}

fn goal(dice: &Dice) -> String {
    format!("{}({})", goal_name(dice), value(dice))
}

fn belief(dice: &Dice) -> String {
    format!("{}({})", dice.pick(&["p", "q"]), value(dice))
}

fn goal_name(dice: &Dice) -> &'static str {
    dice.pick(&["g", "g", "h"])
}

fn agent(dice: &Dice) -> &'static str {
    dice.pick(&["a", "b", "c1", "c2"])
}

fn value(dice: &Dice) -> &'static str {
    dice.pick(&["X", "X", "X + 1", "N + 1", "Y", "1", "2", "5", "f(X)[n]"])
}
