//! The public API.

use conatus::{Ending, Options, System};

use crate::support::{assert_has, dump};

fn load(program: &str, options: Options) -> System {
    System::from_texts("a.2apl", [("a.2apl", program)], &options).unwrap()
}

#[test]
fn a_step_is_one_round_and_an_ended_run_stays_ended() {
    let mut system = load("Plans: print(one); print(two)", Options::new());
    assert_eq!((system.step(), system.take_output()), (None, "[a] one\n".into()));
    assert_eq!(dump(&system)["ended"], "interrupted");
    assert_eq!((system.step(), system.take_output()), (None, "[a] two\n".into()));
    assert_eq!([system.step(), system.step()], [Some(Ending::Idle); 2]);
    assert_eq!(system.cycles(), 2);
}

#[test]
fn a_system_can_move_to_another_thread() {
    let mut system = load("PG-rules: <- true | skip", Options::new().max_cycles(9));
    assert_eq!(std::thread::spawn(move || (system.run(), system.cycles())).join().unwrap(), (Ending::MaxCycles, 9));
}

#[test]
fn an_error_in_a_run_is_taken_once() {
    let mut system = load("Beliefs: p :- p.\nPlans: B(p)", Options::new().limit("inferences", 100));
    system.run();
    let diagnostics = system.take_diagnostics();
    assert_eq!((diagnostics.len(), diagnostics[0].code(), diagnostics[0].is_error()), (1, "limit", true));
    assert!(system.has_failed() && system.take_diagnostics().is_empty());
}

#[test]
fn a_load_error_shows_its_place() {
    let error = System::from_texts("m.mas", [("m.mas", "a : absent")], &Options::new()).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "missing-file");
    assert_has(&error.to_string(), "m.mas:1:5");
}

#[test]
fn an_unknown_limit_fails_the_load() {
    let options = Options::new().limit("inference", 1);
    let error = System::from_texts("a.2apl", [("a.2apl", "Plans: skip")], &options).unwrap_err();
    assert_has(&error.to_string(), "did you mean `inferences`?");
}

#[test]
fn a_round_that_threads_take_over_half_way_keeps_its_order() {
    let program = "Beliefs: spin(0) :- !. spin(N) :- M is N - 1, spin(M).\nPlans: [B(spin(20000)); print(a)]; print(b)";
    let [alone, shared] = [1, 4].map(|threads| {
        let files = [("main.mas", "w : worker 6"), ("worker.2apl", program)];
        let mut system = System::from_texts("main.mas", files, &Options::new().threads(threads)).unwrap();
        system.run();
        system.take_output()
    });
    assert_eq!(alone.lines().count(), 12);
    assert_eq!(alone, shared);
}
