//! The commands, on AgentSpeak systems.

use std::io::Write;
use std::process::Stdio;

use crate::support::{Folder, Outcome, assert_has};

const SHOP: &str = "stock(tea, 2)[checked]. ~open.
cheap(Item) :- stock(Item, N) & N <= 2.
!restock(tea).
+!restock(Item) : cheap(Item) <- +ordered(Item, \"by post\").
+!sell(Item) : open <- .print(sold(Item)).";

#[test]
fn each_java_class_is_named_with_a_way_out() {
    let project = "MAS m { infrastructure: Cloud environment: my.World(3) executionControl: my.Control
        agents: a agentClass my.Agent agentArchClass my.Body beliefBaseClass my.Base;
        directives: twice = my.Twice; }";
    let outcome = Folder::with(&[("m.mas2j", project), ("a.asl", "b.")]).conatus("run m.mas2j");
    assert_eq!(outcome.status, Some(1));
    for class in ["Cloud", "my.World", "my.Control", "my.Agent", "my.Body", "my.Base", "my.Twice"] {
        let mut errors = outcome.errors.split("error[");
        let error = errors.find(|error| error.contains(&format!("`{class}` is a Java class"))).expect(class);
        ["m.mas2j:", "hint:"].into_iter().for_each(|part| assert_has(error, part));
    }
    assert_has(&outcome.errors, "`Options::environment(\"my.World\", ..)`");
    assert_has(&outcome.errors, "`Options::agent_class(\"my.Agent\", ..)`");
}

#[test]
fn a_project_picks_a_built_in_environment_and_sets_its_parameters() {
    let project =
        "MAS m { infrastructure: Centralised environment: HouseEnv(gui, beers(5), \"size=3\") agents: robot; }";
    let folder =
        Folder::with(&[("m.mas2j", project), ("robot.asl", "!go. +!go <- open(fridge). +stock(_, N) <- .print(N).")]);
    assert_eq!(folder.conatus("run m.mas2j --dump d").output, "[robot] 5\n");
    assert_eq!(folder.json("d")["environments"]["HouseEnv"]["robot"], serde_json::json!([1, 1]));
    assert_eq!(folder.conatus("run m.mas2j --set HouseEnv.beers=9").output, "[robot] 9\n");
}

#[test]
fn the_status_that_a_program_gives_is_that_of_the_process() {
    let outcome = Folder::with(&[("a.asl", "!go. +!go <- .stopMAS(50, 7).")]).conatus("run a.asl --fast");
    assert_eq!(outcome.status, Some(7));
    assert_has(&outcome.errors, "a program stopped it");
}

#[test]
fn check_follows_includes_unless_it_is_for_syntax_alone() {
    let folder = Folder::with(&[("a.asl", "{ include(\"absent.asl\") }"), ("b.asl", "+!go <- (")]);
    assert_eq!(folder.conatus("check --syntax a.asl").status, Some(0));
    assert_has(&folder.conatus("check a.asl").output, "absent.asl");
    assert_has(&folder.conatus("check --syntax .").output, "b.asl:1:");
}

#[test]
fn the_repl_reads_and_writes_agentspeak() {
    let folder = Folder::with(&[("shop.asl", SHOP)]);
    let mut repl = folder.command("repl shop.asl").stdin(Stdio::piped()).spawn().unwrap();
    let script =
        ":run\n~open & stock(Item, N)[checked] & N <= 2\nordered(_, How)\n:believe open\n:adopt sell(tea)\n:run\n";
    repl.stdin.take().unwrap().write_all(script.as_bytes()).unwrap();
    let outcome: Outcome = repl.wait_with_output().unwrap().into();
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    ["Item = tea, N = 2\n", "How = \"by post\"\n", "[shop] sold(tea)\n"]
        .into_iter()
        .for_each(|it| assert_has(&outcome.output, it));
}

#[test]
fn why_and_why_not_read_agentspeak() {
    let folder = Folder::with(&[("shop.asl", SHOP)]);
    folder.conatus("run shop.asl --trace t");
    let why = folder.conatus("why t shop ordered(tea,_)[source(self)]");
    ["shop believes", "restock(tea)", "shop.asl:4"].into_iter().for_each(|part| assert_has(&why.output, part));
    assert_has(&folder.conatus("why t shop restock(_)").output, "the goal `restock(tea)");
    assert_has(&folder.conatus("why-not t shop sell(tea)").output, "shop.asl:5");
    assert_has(&folder.conatus("why t shop a:-b:-").errors, "cannot read");
}

#[test]
fn a_test_fails_on_an_unmet_query_and_on_a_misspelt_one() {
    let file = |query| {
        format!("format = 1\n[[test]]\nname = \"t\"\nsystem = \"shop.asl\"\nexpect = [{{ finally = '{query}' }}]")
    };
    for (query, status, part) in [
        ("~open & ordered(tea, \"by post\")[source(self)]", 0, ""),
        ("ordered(tea, \"by hand\")", 1, "`ordered(tea,\"by post\")`"),
        ("not orderd(_, _)[source(self)]", 1, "did you mean `ordered`?"),
    ] {
        let outcome = Folder::with(&[("shop.asl", SHOP), ("t.test.toml", &file(query))]).conatus("test .");
        assert_eq!(outcome.status, Some(status), "{outcome:?}");
        assert_has(&(outcome.output + &outcome.errors), part);
    }
}

#[test]
fn a_run_saves_persistent_beliefs_and_its_replays_and_tests_do_not() {
    let folder = Folder::with(&[
        ("m.mas2j", "MAS m { agents: a beliefBaseClass jason.bb.TextPersistentBB; }"),
        ("a.asl", "!go. +!go : runs(N) <- -+runs(N + 1); .print(N + 1). +!go <- +runs(1); .print(1)."),
        (
            "t.test.toml",
            "format = 1\n[[test]]\nname = \"t\"\nsystem = \"m.mas2j\"\nexpect = [{ finally = \"runs(_)\" }]",
        ),
    ]);
    assert_eq!(folder.conatus("run m.mas2j --trace first").output, "[a] 1\n");
    assert_eq!(folder.conatus("run m.mas2j --trace second").output, "[a] 2\n");
    assert_eq!(folder.conatus("run m.mas2j --max-cycles 100").output, "[a] 3\n");
    let saved = folder.read("a.bb");
    for (trace, belief) in [("first", "runs(1)"), ("second", "runs(2)")] {
        let answer = folder.conatus(&format!("why {trace} a {belief}"));
        assert_eq!(answer.errors, "");
        assert_has(&answer.output, &format!("a believes `{belief}`"));
    }
    assert_eq!(folder.conatus("test .").status, Some(0));
    assert_eq!(folder.read("a.bb"), saved);
}

#[test]
fn an_action_in_the_books_house_takes_time() {
    let program = "!go. +!go <- open(fridge); .print(system.time - 946684800000).";
    let elapsed = |environment: &str| {
        let project = format!("MAS m {{ environment: {environment} agents: robot; }}");
        let files = [("m.mas2j", project.as_str()), ("robot.asl", program)];
        let mut system = conatus::System::from_texts("m.mas2j", files, &conatus::Options::new()).unwrap();
        system.run();
        system.take_output()
    };
    assert_eq!(elapsed("house"), "[robot] 0\n");
    assert_eq!(elapsed("HouseEnv"), "[robot] 100\n");
    assert_eq!(elapsed("house(actionTime(7))"), "[robot] 7\n");
}

#[test]
fn an_action_takes_the_time_of_the_environment_that_performs_it() {
    let program = "!go. +!go <- skip; !time; open(fridge); !time. +!time <- .print(system.time - 946684800000).";
    let files = [("m.mas", "robot : robot.asl @house(actionTime = 7), goldfield"), ("robot.asl", program)];
    assert_eq!(Folder::with(&files).conatus("run m.mas --fast").output, "[robot] 0\n[robot] 7\n");
}

#[test]
fn a_message_from_the_prompt_keeps_its_strings_and_annotations() {
    let folder = Folder::with(&[("r.asl", "+p(X)[k] : .string(X) <- .print(got, X).")]);
    let mut repl = folder.command("repl r.asl").stdin(Stdio::piped()).spawn().unwrap();
    repl.stdin.take().unwrap().write_all(b":send r tell p(\"x\")[k]\n:run\n").unwrap();
    assert_has(&String::from_utf8_lossy(&repl.wait_with_output().unwrap().stdout), "[r] gotx");
}

#[test]
fn an_action_that_works_only_as_a_step_is_named_elsewhere() {
    const MESSAGE: &str = "`.df_search` works only as a step of a body";
    for program in [
        "!go. +!go : .df_search(work, All) <- .print(All).",
        "!go. +!go <- if (.df_search(work, All)) { .print(All) }.",
        "!go. workers(All) :- .df_search(work, All). +!go <- ?workers(All); .print(All).",
    ] {
        let folder = Folder::with(&[("a.asl", program)]);
        assert_has(&folder.conatus("check a.asl").output, &format!("warning[misplaced-action]: {MESSAGE}"));
        assert_has(&folder.conatus("run a.asl").errors, MESSAGE);
    }
    let sound = Folder::with(&[("a.asl", "!go. +!go <- if (true) { .df_search(work, All); .print(All) }.")]);
    assert_eq!(sound.conatus("check a.asl").output, "");
}

#[test]
fn agents_created_from_one_program_share_no_state() {
    let maker = "!go. +!go <- for (.range(_, 1, 3)) { .create_agent(kid, \"kid.asl\"); .wait(10) }.";
    let kid = "count(0). luck(math.random). !go. +!go : count(N) & luck(L) <- -+count(N + 1); .print(N, \" \", L).";
    for (kid, different) in [(kid.to_owned(), 3), (kid.replace("math.random", "7"), 1)] {
        let output = Folder::with(&[("a.asl", maker), ("kid.asl", &kid)]).conatus("run a.asl --fast").output;
        let mut lucks: Vec<_> = output.lines().map(|line| line.split_once("] 0 ").expect(line).1).collect();
        assert_eq!(lucks.len(), 3);
        lucks.dedup();
        assert_eq!(lucks.len(), different, "{output}");
    }
}

#[test]
fn a_plan_that_is_told_is_there_for_the_next_message() {
    let teacher = "!go. +!go <- .send(b, tellHow, {+!h(X) <- .print(X)}); .send(b, achieve, h(3)).";
    let files = [("m.mas2j", "MAS m { agents: a; b; }"), ("a.asl", teacher), ("b.asl", "ready.")];
    assert_eq!(Folder::with(&files).conatus("run m.mas2j").output, "[b] 3\n");
}
