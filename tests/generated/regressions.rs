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
