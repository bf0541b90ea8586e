//! Shrunken programs that the product once got wrong.

use conatus::{Options, System};

/// Runs the first file to its end.
fn run(files: &[(&str, &str)], options: &Options) -> System {
    let mut system = System::from_texts(files[0].0, files.iter().copied(), options).unwrap();
    system.run();
    system
}

#[test]
fn dropping_an_initial_goal_that_is_believed_takes_no_cycle() {
    let system = run(&[("main.2apl", "Include: lower"), ("lower.2apl", "Beliefs: b.\nGoals: b")], &Options::new());
    assert_eq!(system.cycles(), 0);
    assert!(!system.summary().contains("goal"), "{}", system.summary());
}

#[test]
fn a_written_line_stays_whole_when_a_cycle_waits_for_its_turn_at_shared_instances() {
    let program = "Beliefs: say(X) :- write(X).\nPlans: [B(say(one)); create(M); B(say(two))]";
    let files = [("main.mas", "w : writer 2"), ("writer.2apl", program)];
    let mut system = run(&files, &Options::new().threads(2).always_parallel(true));
    assert_eq!(system.take_output(), "[w1] onetwo\n[w2] onetwo\n");
}

#[test]
fn a_create_that_waits_for_its_name_is_not_struck_by_the_limit_on_instances() {
    let files = [("main.2apl", "Plans: create(box); create(box), skip; skip; create(crate)")];
    for exhaustive in [false, true] {
        let system = run(&files, &Options::new().limit("instances", 3).exhaustive(exhaustive));
        assert!(!system.has_failed() && system.summary().contains("waits at `create(box)`"), "{}", system.summary());
    }
}

#[test]
fn a_query_with_an_effect_is_tried_again_although_goals_were_checked_after_it() {
    let files = [("main.2apl", "Beliefs: count :- assert(tick). Plans: adopta(far); B(count and never)")];
    assert_eq!(run(&files, &Options::new().max_cycles(20)).cycles(), 20);
}
