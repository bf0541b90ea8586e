//! Blockworld as programs meet it. Its own crate tests each action.

use conatus::{Ending, Options, System};

use crate::support::{assert_has, dump};

fn run(files: &[(&str, &str)], options: Options) -> (Ending, System) {
    let mut system = System::from_texts(files[0].0, files.iter().copied(), &options.max_cycles(100)).unwrap();
    (system.run(), system)
}

#[test]
fn an_xml_system_gets_it_in_place_of_the_archive() {
    let system = r#"<apaplmas>
        <environment name="yard" file="lib/BlockWorld.jar">
            <parameter key="gridWidth" value="5"/> <parameter key="entities" value="1"/>
        </environment>
        <agent name="a" file="a.2apl"/> <agent name="b" file="b.2apl"/>
    </apaplmas>"#;
    let taker = "Plans: @yard(associateWith(robot1), R); print(R); @yard(enter(4, 0, blue), _)";
    let plain =
        "plans: @yard(enter(0, 0, red), _); @yard(getWorldSize(), S); print(S); @yard(senseAgent(), A); print(A);";
    let (_, mut system) = run(&[("m.mas", system), ("a.2apl", taker), ("b.2apl", plain)], Options::new());
    assert_eq!(system.take_output(), "[a] success\n[b] [5,16]\n[b] [[robot1,4,0]]\n");
}

#[test]
fn results_are_wrapped_for_a_program_that_expects_it() {
    let files = [("a.2apl", "Beliefs: value([actionresult(V)], V).\nPlans: @blockworld(getSenseRange(), R); print(R)")];
    assert_eq!(run(&files, Options::new()).1.take_output(), "[a] [actionresult([5])]\n");
    let plain = Options::new().parameter("blockworld", "results", "plain");
    assert_eq!(run(&files, plain).1.take_output(), "[a] [5]\n");
}

#[test]
fn a_refused_agent_goes_on_when_the_way_is_free_and_hears_of_events() {
    let first =
        "Plans: @blockworld(enter(1, 0, red), _); skip; skip; skip; @blockworld(east(), _); @blockworld(pickup(), _)";
    let second = "Plans: @blockworld(enter(1, 0, red), _); print(entered)
                  PC-rules: event(E, blockworld) <- true | print(E)";
    let system = "a : a @blockworld(bombs = [[2,0]])\nb : b @blockworld";
    let (_, mut system) = run(&[("m.mas", system), ("a.2apl", first), ("b.2apl", second)], Options::new());
    assert_eq!(system.take_output(), "[b] entered\n[b] bombRemovedAt(2, 0)\n");
}

#[test]
fn the_run_stops_when_the_last_bomb_is_in_the_trap() {
    let program = "Plans: @blockworld(enter(1, 0, red), _); @blockworld(pickup(), _); @blockworld(west(), _);
                          @blockworld(drop(), _); print(too_late)";
    let system = "a : a @blockworld(bombs = [[1,0]], stopWhenClear = true)";
    let (ending, mut system) = run(&[("m.mas", system), ("a.2apl", program)], Options::new());
    assert_eq!((ending, system.cycles(), system.take_output().as_str()), (Ending::Stopped, 4, ""));
    assert_eq!(dump(&system)["ended"], "stopped");
    assert_has(&system.summary(), "blockworld stopped it");
}

#[test]
fn the_summary_gives_the_reason_for_a_refusal() {
    let files = [("a.2apl", "Plans: @blockworld(enter(0, 0, red), _); @blockworld(east(), _)")];
    let (_, system) = run(&files, Options::new().parameter("blockworld", "stones", "[[1,0]]"));
    assert_has(&system.summary(), "a stone is in the way");
}

#[test]
fn parameters_that_the_java_platform_ignored_are_only_warned_of() {
    let system = r#"<apaplmas>
        <environment name="w" file="blockworld.jar">
            <parameter key="gui" value="off"/> <parameter key="gridHeight"/> <parameter key="gridWidth" value="5"/>
        </environment>
        <agent name="a" file="a.2apl"/>
    </apaplmas>"#;
    let (_, mut system) =
        run(&[("m.mas", system), ("a.2apl", "plans: @w(getWorldSize(), S); print(S);")], Options::new());
    assert_eq!(system.take_output(), "[a] [5,16]\n");
    let warnings = system.take_diagnostics();
    assert_eq!(
        warnings.iter().map(|warning| warning.code()).collect::<Vec<_>>(),
        ["unknown-parameter", "bad-parameter"]
    );
}
