//! Agents that a host adds and removes, and traces of what a host does.

use std::fs;
use std::sync::mpsc::{Sender, channel};

use conatus::{Ending, Environment, HostError, Options, Scene, System, Term};

use crate::steering::{PROGRAMS, term};
use crate::support::{Folder, assert_has, dump, in_project};

#[test]
fn an_agent_of_any_language_joins_a_system_of_any_other_and_the_trace_replays_it() {
    let folder = Folder::with(&[]);
    for (first, _) in PROGRAMS {
        let mut system = System::from_texts(first, PROGRAMS, &Options::new().trace(true)).unwrap();
        let mut trace = system.take_trace();
        for (number, (file, _)) in PROGRAMS.into_iter().enumerate() {
            system.add_agent("guest", file, &[]).unwrap();
            system.send("p", "guest", "inform", &term(&format!("ping({number})"))).unwrap();
            assert_eq!((system.run(), system.take_output()), (Ending::Idle, format!("[guest] {number}\n")), "{file}");
            assert_eq!(system.agents(), ["p", "guest"]);
            system.remove_agent("guest").unwrap();
            trace += &system.take_trace();
        }
        system.add_file("last.2apl", "Beliefs: wet :- rain. Plans: B(rain); +soaked").unwrap();
        system.add_agent("guest", "last.2apl", &[]).unwrap();
        system.believe("guest", &term("rain")).unwrap();
        system.run();
        fs::write(folder.path("t"), trace + &system.take_trace()).unwrap();
        for (belief, reason) in [("wet", "told from outside to `believe rain`"), ("soaked", "did `+soaked`")] {
            let answer = folder.conatus(&format!("why t guest {belief}"));
            assert_eq!(answer.errors, "", "{first}");
            [&format!("guest believes `{belief}`"), reason].into_iter().for_each(|it| assert_has(&answer.output, it));
        }
    }
}

#[test]
fn added_2apl_agents_exchange_module_instances_with_the_others() {
    let files = [
        ("idle.asl", "ready."),
        ("giver.2apl", "Include: tool Plans: create(lamp, gift); B(go); include(answer)"),
        (
            "late/taker.2apl",
            "Include: tool Interface: lit Plans: include(gift); B(lit); print(lit); create(bell, answer)",
        ),
        ("lamp.2apl", "Interface: lit Beliefs: lit."),
        ("tool.2apl", "Beliefs: sharp."),
        ("late/bell.2apl", "Plans: print(ring)"),
        ("late/tool.2apl", "Beliefs: blunt."),
    ];
    for entry in ["giver.2apl", "idle.asl"] {
        let mut system = System::from_texts(entry, files, &Options::new()).unwrap();
        if entry == "idle.asl" {
            system.add_agent("giver", "giver.2apl", &[]).unwrap();
        }
        system.run();
        system.add_agent("taker", "late/taker.2apl", &[]).unwrap();
        system.believe("giver", &term("go")).unwrap();
        system.run();
        assert_eq!(system.take_output(), "[taker] lit\n[giver] ring\n", "{}", system.summary());
        let agents = &dump(&system)["agents"];
        let tools = ["giver", "taker"].map(|name| &agents[name]["modules"][0]);
        assert_ne!(tools[0]["name"], tools[1]["name"]);
        assert_eq!(tools.map(|tool| tool["beliefs"][0].as_str().unwrap()), ["sharp", "blunt"]);
        assert_has(&system.remove_agent("gift").unwrap_err().to_string(), "is a module");
    }
}

struct Hall(Sender<String>);

impl Environment for Hall {
    fn act(&mut self, _: &str, _: &Term, _: &mut Scene) -> Result<Term, HostError> {
        Err("there is nothing to do".into())
    }

    fn attach(&mut self, agent: &str, scene: &mut Scene) -> Result<(), HostError> {
        scene.add_percept(Some(agent), &Term::structure("ping", [Term::atom(agent)?])?)?;
        Ok(self.0.send(format!("+{agent}"))?)
    }

    fn detach(&mut self, agent: &str, _: &mut Scene) -> Result<(), HostError> {
        Ok(self.0.send(format!("-{agent}"))?)
    }

    fn stop(&mut self) {
        self.0.send("stop".into()).unwrap();
    }
}

#[test]
fn an_environment_hears_of_arrivals_and_is_stopped_once_but_not_when_the_run_is_idle() {
    for is_stopped_by_host in [true, false] {
        let (log, lines) = channel();
        let options =
            Options::new().environment("hall", move |_| Ok(Hall(log.clone()))).file("m.mas", "a : p.asl @hall");
        let mut system = System::from_texts("m.mas", PROGRAMS, &options).unwrap();
        system.run();
        system.add_agent("b", "p.asl", &["hall", "hall"]).unwrap();
        system.run();
        assert_eq!(system.take_output(), "[a] a\n[b] b\n");
        system.remove_agent("a").unwrap();
        assert_eq!(lines.try_iter().collect::<Vec<_>>(), ["+a", "+b", "-a"]);
        if is_stopped_by_host {
            system.stop();
            assert_eq!(lines.try_recv().unwrap(), "stop");
        }
        drop(system);
        assert_eq!(lines.try_iter().count(), usize::from(!is_stopped_by_host));
    }
}

#[test]
fn a_refused_agent_leaves_the_system_as_it_was() {
    let options = Options::new().file("m.mas", "a : p").file("notes.txt", "").limit("instances", 2);
    let mut system = System::from_texts("p.2apl", PROGRAMS, &options).unwrap();
    let code = |outcome: Result<(), conatus::LoadError>| outcome.unwrap_err().diagnostics()[0].code().to_owned();
    assert_eq!(code(system.add_agent("p", "p.asl", &[])), "duplicate-agent");
    assert_eq!(code(system.add_agent("", "p.asl", &[])), "bad-name");
    assert_eq!(code(system.add_agent("q", "absent.asl", &[])), "missing-file");
    assert_eq!(code(system.add_agent("q", "m.mas", &[])), "not-a-specification");
    assert_eq!(code(system.add_agent("q", "notes.txt", &[])), "unknown-language");
    assert_eq!(code(system.add_agent("q", "p.asl", &["hall"])), "undeclared-environment");
    assert_eq!(system.agents(), ["p"]);
    system.add_agent("q", "p.asl", &[]).unwrap();
    assert_eq!(code(system.add_agent("r", "p.asl", &[])), "limit");
    system.stop();
    assert_eq!(code(system.add_agent("r", "p.asl", &[])), "run-ended");
}

#[test]
fn a_broken_program_can_be_mended_and_a_sound_one_keeps_its_text() {
    for (file, text) in PROGRAMS {
        let folder = Folder::with(&[("first.2apl", "Plans: skip"), (file, ") (")]);
        let mut system = System::load(folder.path("first.2apl"), &Options::new()).unwrap();
        assert_has(&system.add_agent("a", folder.path(file), &[]).unwrap_err().to_string(), &format!("{file}:1:1"));
        fs::write(folder.path(file), text).unwrap();
        system.add_agent("a", folder.path(file), &[]).unwrap();
        fs::write(folder.path(file), ") (").unwrap();
        system.add_agent("b", folder.path(file), &[]).unwrap();
        assert_eq!(system.query("b", &term("cost(_, _)")).unwrap(), [term("cost(tea, 3)")], "{file}");
        system.add_file(folder.path(file), text).unwrap();
        assert_has(&system.add_file(folder.path(file), "other").unwrap_err().to_string(), "another text");
    }
}

#[test]
fn a_stored_trace_with_the_inputs_of_a_host_is_still_written_and_read() {
    let mut system = System::from_texts("a.asl", [("a.asl", "ready.")], &Options::new().trace(true)).unwrap();
    let values = [Term::from_digits("18446744073709551617").unwrap(), 0.1.into(), Term::string("a\\"), term("['B']")];
    system.add_file("b.2apl", "Beliefs: old(1).").unwrap();
    system.add_agent("b", "b.2apl", &[]).unwrap();
    system.believe("b", &Term::quoted("odd", values)).unwrap();
    system.forget("b", &term("old(_)")).unwrap();
    system.adopt("b", &term("rest")).unwrap();
    system.drop_goal("b", &term("rest")).unwrap();
    system.send("host", "b", "inform", &term("ping(1)")).unwrap();
    system.remove_agent("a").unwrap();
    system.run();
    let stored = fs::read_to_string(in_project("tests/product/trace-format-1-host.jsonl")).unwrap();
    let inputs = |trace: &str| trace.lines().filter(|line| line.contains("\"input\":{")).collect::<Vec<_>>().join("\n");
    let trace = system.take_trace();
    assert_eq!(inputs(&trace), inputs(&stored));
    let folder = Folder::with(&[("t", &stored), ("damaged", &stored.replace("[\"ping\",1]", "[\"ping\",2]"))]);
    let answer = folder.conatus("why t b odd(18446744073709551617,0.1,_,['B'])");
    assert_eq!(answer.errors, "");
    assert_has(&answer.output, r"`odd(18446744073709551617, 0.1, 'a\', ['B'])` is a fact in b");
    assert_has(&folder.conatus("why damaged b odd").errors, "does not hold one whole term");
}
