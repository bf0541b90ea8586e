//! The programs under `examples`.

use conatus::{Ending, Options, System};
use serde_json::{Value, json};

use crate::support::{Folder, Outcome, assert_has, dump, in_project};

/// Runs an example to its end, at which nothing may be left to do or to report.
fn run(example: &str, options: Options) -> (String, Value) {
    let described = format!("{options:?}");
    let mut system = System::load(in_project("examples").join(example), &options.max_cycles(20_000)).unwrap();
    assert_eq!(system.run(), Ending::Idle, "{described}");
    assert_eq!(system.summary().lines().count(), 1, "{}{described}", system.summary());
    assert!(system.take_diagnostics().is_empty(), "{described}");
    (system.take_output(), dump(&system))
}

fn assert_disposes(bombs: usize, seed: u64, parameters: &[(&str, &str)]) {
    let options = Options::new().seed(seed).parameter("blockworld", "bombs", &bombs.to_string());
    let options = parameters.iter().fold(options, |options, (key, value)| options.parameter("blockworld", key, value));
    let (output, dump) = run("bomb-disposal/bombs.mas", options);
    let world = &dump["environments"]["blockworld"];
    assert_eq!((&world["bombs"], &world["disposed"]), (&json!([]), &json!(bombs)), "seed {seed}, {parameters:?}");
    assert_eq!((output.matches("] found(").count(), output.matches("] disposed(").count()), (bombs, bombs));
    assert!(output.ends_with("[manager] all_clear\n"));
}

#[test]
fn bomb_disposal_clears_the_grid_as_it_stands() {
    let (_, dump) = run("bomb-disposal/bombs.mas", Options::new());
    assert_eq!(dump["environments"]["blockworld"]["disposed"], 6);
}

#[test]
fn bomb_disposal_clears_the_grid_under_any_seed() {
    // An unoptimised build would need minutes for all of them.
    let seeds = if cfg!(debug_assertions) { 10 } else { 500 };
    (0..seeds).for_each(|seed| assert_disposes(12, seed, &[]));
}

#[test]
fn bomb_disposal_copes_with_other_worlds() {
    assert_disposes(0, 1, &[]);
    assert_disposes(60, 2, &[]);
    assert_disposes(12, 3, &[("stones", "50")]);
    assert_disposes(8, 4, &[("gridWidth", "30"), ("gridHeight", "7"), ("traps", "[[29,3],[4,4]]")]);
    assert_disposes(3, 5, &[("gridWidth", "2"), ("gridHeight", "3")]);
    assert_disposes(5, 6, &[("gridWidth", "7"), ("gridHeight", "7"), ("senseRange", "0")]);
}

#[test]
fn bomb_disposal_leaves_a_bomb_that_is_walled_in() {
    let options = Options::new().parameter("blockworld", "bombs", "[[15,15],[3,3]]");
    let (_, dump) = run("bomb-disposal/bombs.mas", options.parameter("blockworld", "stones", "[[14,15],[15,14]]"));
    assert_eq!(dump["environments"]["blockworld"]["bombs"], json!([[15, 15]]));
}

#[test]
fn each_item_goes_to_its_highest_bidder() {
    let (output, dump) = run("auction/auction.mas", Options::new());
    assert_eq!(
        output,
        "[auctioneer] sold(vase, ada, 90)\n[auctioneer] sold(clock, bob, 45)\n[auctioneer] unsold(map)\n"
    );
    assert_eq!(dump["inactive"], json!([]));
}

#[test]
fn imagined_worlds_leave_the_real_savings_alone() {
    let expected = [
        "[household] imagined(car, month(2), savings(-40))",
        "[household] imagined(boat, month(9), savings(-5))",
        "[household] imagined(bicycle, month(12), savings(1240))",
        "[household] bought(bicycle, savings(700))",
    ];
    assert_eq!(run("what-if/what-if.mas", Options::new()).0.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn roles_keep_their_state_between_turns() {
    let expected = ["lighting(stove)", "cooking(soup)", "serving(soup)", "cooking(pie)", "serving(pie)", "tips(4)"];
    assert_eq!(run("roles/roles.mas", Options::new()).0, expected.map(|line| format!("[owner] {line}\n")).concat());
}

#[test]
fn the_agentspeak_and_mixed_examples_leave_nothing_waiting_and_pass_their_tests() {
    for (folder, system, last) in [
        ("domestic-robot", "house.mas2j", "[owner] Only 4? Good night, then.\n"),
        ("contract-net", "haulage.mas2j", "[shipper] truck has delivered the bricks.\n"),
        ("gold-miners", "miners.mas2j", "[leader] The field is clear: 12 pieces.\n"),
        ("mixed-team", "team.mas", "[hauler] scout_has_finished\n"),
    ] {
        let path = format!("{folder}/{system}");
        let alone = run(&path, Options::new());
        assert_has(&alone.0, last);
        assert_eq!(run(&path, Options::new().threads(2).always_parallel(true)), alone);
        for command in ["test", "check --strict"] {
            let outcome = Folder::with(&[]).command(command).arg(in_project("examples").join(folder)).output().unwrap();
            assert!(outcome.status.success(), "{:?}", Outcome::from(outcome));
        }
    }
}

#[test]
#[cfg(feature = "scryer")]
fn the_workshop_gets_a_shortest_schedule_for_its_present_jobs() {
    let expected = [
        "[foreman] done(6, [cutTable-1,cutShelf-0,paintTable-4,paintShelf-1])",
        "[foreman] done(7, [cutTable-1,cutShelf-0,paintTable-5,paintShelf-2,paintDoor-0])",
    ];
    assert_eq!(run("workshop/workshop.mas", Options::new()).0.lines().collect::<Vec<_>>(), expected);
}

#[test]
#[cfg(feature = "scryer")]
fn check_has_nothing_to_say_about_them() {
    let outcome: Outcome = Folder::with(&[]).command("check").arg(in_project("examples")).output().unwrap().into();
    assert_eq!(outcome, Outcome { status: Some(0), output: String::new(), errors: String::new() });
}
