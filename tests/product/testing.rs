//! `conatus test`.

use std::fs;

use crate::support::{Folder, Outcome, assert_has, in_project};

const COUNTER: &str = "
BeliefUpdates: { count(N) } Step() { not count(N), count(N + 1) }
Beliefs: count(0).
Goals: count(2)
PG-rules: count(Target) <- count(N) | { print(at(N)); Step() }";

/// It tries to get rid of what it is given.
const REBEL: &str = "
Interface: open, tidy(_)
Plans: -open; dropgoal(tidy(hall)); +tried
PG-rules: tidy(Room) <- tried and Room = desk | +tidy(Room)";

const PROGRAMS: &[(&str, &str)] = &[
    ("counter.2apl", COUNTER),
    ("rebel.2apl", REBEL),
    ("pair.mas", "ann : counter  bob : counter @blockworld(bombs = 1)"),
    ("dice.2apl", "Plans: B(N is floor(random(6))); +rolled(N)"),
    ("broken.2apl", "Plans: +begun; skip; B(X is 1 / 0)"),
    ("mended.2apl", "Plans: B(X is 1 / 0) PR-rules: B(X is 1 / 0) <- true | +mended"),
    ("maker.2apl", "Plans: skip; create(counter, brief); release(brief)"),
    ("endless.2apl", "Plans: while B(not done) do skip"),
];

fn folder(tests: &str) -> Folder {
    Folder::with(&[PROGRAMS, &[("a.test.toml", tests)]].concat())
}

fn one_test(body: &str) -> Outcome {
    folder(&format!("[[test]]\nname = \"it\"\n{body}")).conatus("test .")
}

#[track_caller]
fn assert_passes(body: &str) {
    let outcome = one_test(body);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    assert_has(&outcome.output, "1 passed, 0 failed.");
}

#[track_caller]
fn assert_reports(body: &str, parts: &[&str]) {
    let outcome = one_test(body);
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    parts.iter().for_each(|part| assert_has(&outcome.output, part));
}

#[test]
fn every_example_has_tests_that_pass() {
    let folders = fs::read_dir(in_project("examples")).unwrap().map(|entry| entry.unwrap().path());
    let folders = folders.filter(|path| cfg!(feature = "scryer") || !path.ends_with("workshop"));
    let outcome: Outcome =
        Folder::with(&[]).command("test").args(folders.filter(|path| path.is_dir())).output().unwrap().into();
    assert_eq!(outcome.status, Some(0), "{}", outcome.output);
}

#[test]
fn each_kind_of_expectation_can_fail() {
    for (expectation, round, seen) in [
        ("eventually = 'count(3)'", 4, "it never held; what holds now is `count(2)`"),
        ("always = 'count(0)'", 2, "it does not hold; what holds now is `count(1)`"),
        ("always = 'count(1)'", 0, "it does not hold"),
        ("never = 'count(N) and N > 1'", 4, "count(2)"),
        ("never = 'count(_)', of = 'goals'", 0, "`count(2)` holds"),
        ("finally = 'count(1)'", 4, "it does not hold"),
        ("prints = ['at(1)', 'at(0)']", 4, "[counter] at(1)"),
        ("prints = '[bob] at(0)'", 4, "it was not printed"),
        ("never = 'count(N) and 1 / N > 5'", 0, "an error in the query"),
    ] {
        let body = format!("module = 'counter.2apl'\nexpect = [{{ {expectation} }}]");
        assert_reports(&body, &[&format!("FAILED  it (seed 0, round {round})"), seen, "a.test.toml:4:11"]);
    }
    let body = "system = 'pair.mas'\nexpect = { finally = 'bombs([])', environment = 'blockworld' }";
    assert_reports(body, &["FAILED", "at the end, blockworld shows `bombs([])`", "now is `bombs([["]);
}

#[test]
fn an_error_fails_a_test_unless_it_is_repaired() {
    assert_reports(
        "module = 'broken.2apl'\nexpect = { eventually = 'begun' }",
        &["FAILED", "round 3", "broken.2apl:1"],
    );
    assert_passes("module = 'mended.2apl'\nexpect = { eventually = 'mended' }");
}

#[test]
fn an_instance_is_asked_only_while_it_exists() {
    let test = |when: &str| format!("module = 'maker.2apl'\nexpect = {{ {when} = 'count(0)', in = 'brief' }}");
    assert_passes(&test("always"));
    assert_reports(&test("never"), &["FAILED", "round 2"]);
    assert_reports(&test("finally"), &["FAILED", "no longer exists"]);
}

#[test]
fn a_run_is_bounded() {
    assert_reports("module = 'endless.2apl'\nexpect = { eventually = 'done' }", &["round 10000", "max-cycles"]);
    assert_passes("module = 'counter.2apl'\nmax-cycles = 2\nexpect = { never = 'count(2)' }");
}

#[test]
fn the_first_failing_seed_is_the_one_reported() {
    let test =
        |seeds: &str| one_test(&format!("module = 'dice.2apl'\nseeds = {seeds}\nexpect = {{ never = 'rolled(5)' }}"));
    let first = (0..).find(|seed| test(&format!("[{seed}]")).status == Some(1)).unwrap();
    assert_eq!(test("200"), test(&format!("[{first}]")));
    assert_eq!(test(&format!("{{ from = {first}, to = {first} }}")), test("200"));
}

#[test]
fn a_stand_in_is_another_member_of_the_scope() {
    assert_passes(
        "module = 'rebel.2apl'
        stand-in = { beliefs = 'open', goals = ['tidy(hall)', 'tidy(desk)'] }
        expect = [
          { always = 'open' },
          { always = 'tidy(hall)', of = 'goals' },
          { eventually = 'tidy(desk)', in = 'stand-in' },
        ]",
    );
    assert_passes("module = 'rebel.2apl'\nbelieve.rebel = 'open'\nexpect = { finally = 'not open' }");
}

#[test]
fn the_command_for_the_inspector_survives_the_shell() {
    let output = one_test(
        r#"system = 'pair.mas'
        seeds = [7]
        semantics = 'thesis'
        limit.inferences = 5000
        set.blockworld.bombs = [[1, 2]]
        adopt.ann = 'rich'
        believe.bob = "said('a $b; c')"
        expect = { never = 'said(_)', in = 'bob' }"#,
    )
    .output;
    let command = output.lines().find_map(|line| line.trim().strip_prefix("inspect:")).unwrap();
    let expected = "conatus|inspect|pair.mas|--seed|7|--at|0|--set|blockworld.bombs=[[1,2]]|--semantics|thesis|\
                    --limit|inferences=5000|--believe|bob:said('a $b; c')|--adopt|ann:rich";
    assert_eq!(shlex::split(command).unwrap().join("|"), expected);
}

#[test]
fn mistakes_in_a_test_are_marked() {
    let (counter, pair, fine) = ("module = 'counter.2apl'", "system = 'pair.mas'", "expect = { prints = 'at(0)' }");
    for (first, second, message) in [
        (counter, "", "this test expects nothing"),
        (counter, "expect = []", "this test expects nothing"),
        (counter, "expect = { prints = [] }", "there is no line"),
        (counter, "expect = { eventualy = 'count(1)' }", "did you mean `eventually`?"),
        (counter, "expect = { never = 'a', always = 'b' }", "`always` cannot stand together with `never`"),
        (counter, "expect = { never = 'count(' }", "cannot read `count(`"),
        (counter, "expect = { never = 'not cuont(1)' }", "did you mean `count`?"),
        (counter, "expect = { eventually = 'not cuont(1)' }", "did you mean `count`?"),
        (counter, "expect = { never = 'count(1, 2)' }", "did you mean `count/1`?"),
        (counter, "expect = { never = 'count(9)', in = 'countr' }", "did you mean `counter`?"),
        (counter, "expect = { never = “count(9)” }", "typographic quote"),
        (pair, "expect = { never = 'count(9)' }", "several agents"),
        (pair, "expect = { never = 'bombs(_)', environment = 'blokworld' }", "did you mean `blockworld`?"),
        (pair, "expect = { never = 'bomb(_)', environment = 'blockworld' }", "did you mean `bombs/1`?"),
        ("system = 'pair.mas'\nset.blockworld.bomb = 1", fine, "did you mean `bombs`?"),
        ("system = 'pair.mas'\nbelieve.bbo = 'a'", fine, "did you mean `bob`?"),
        ("system = 'pair.mas'\nstand-in.beliefs = 'a'", fine, "only the test of a `module`"),
        ("module = 'rebel.2apl'\nstand-in.goals = 'tiddy(a)'", fine, "did you mean `tidy/1`?"),
        ("module = 'countre.2apl'", fine, "counter.2apl"),
        ("module = 'counter.2apl'\nseeds = 0", fine, "a whole number from 1 up"),
        ("module = 'counter.2apl'\nseeds = { from = 2, to = 1 }", fine, "from 1 to 1000000 seeds"),
        ("", fine, "has nothing to run"),
    ] {
        assert_reports(&format!("{first}\n{second}"), &["ERROR", message, "--> a.test.toml:", "0 passed"]);
    }
}

#[test]
fn finding_no_tests_is_an_error() {
    for (folder, arguments, message) in [
        (Folder::with(PROGRAMS), "test .", "holds no tests"),
        (folder("format = 1"), "test a.test.toml", "holds no test"),
        (folder("format = 2\nnovelty = 1"), "test a.test.toml", "reads only format 1"),
        (folder(""), "test pair.mas", "not a test file"),
        (folder("```toml\nformat = 1\n```"), "test a.test.toml", "Markdown fence"),
    ] {
        let outcome = folder.conatus(arguments);
        assert_eq!(outcome.status, Some(1));
        assert_has(&outcome.output, message);
    }
}

#[test]
fn a_file_saved_on_windows_is_read_and_its_top_gives_defaults() {
    let text = "\u{feff}module = 'counter.2apl'\r\n[[test]]\r\nname = 'zählt'\r\nexpect = { finally = 'count(2)' }\r\n";
    let folder = folder("");
    fs::write(folder.path("a.test.toml"), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    assert_eq!(
        folder.conatus("test . a.test.toml").output,
        "a.test.toml\n  ok      zählt (1 seed)\n1 passed, 0 failed.\n"
    );
}

#[test]
fn the_junit_report_keeps_text_as_text() {
    let folder = folder(
        r#"module = 'counter.2apl'
        test = [
          { name = "<a> & \"b\"\n\u0001", expect = { prints = ']]><c/>' } },
          { name = 'fine', expect = { prints = 'at(0)' } },
          { name = 'wrong', expect = { never = 'nonsense' } },
        ]"#,
    );
    assert_eq!(folder.conatus("test . --junit out.xml").status, Some(1));
    let xml = folder.read("out.xml");
    let document = roxmltree::Document::parse(&xml).unwrap();
    let counts = ["tests", "failures", "errors"].map(|name| document.root_element().attribute(name).unwrap());
    assert_eq!(counts, ["3", "1", "1"]);
    let failure = document.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.parent().unwrap().attribute("name"), Some("<a> & \"b\"\n\u{FFFD}"));
    assert_has(failure.text().unwrap(), "the line `]]><c/>`");
    assert_eq!(folder.conatus("test . --junit missing/out.xml").status, Some(2));
    assert_eq!(folder.conatus("test --junit a.test.toml .").status, Some(2));
    assert_has(&folder.read("a.test.toml"), "nonsense");
}
