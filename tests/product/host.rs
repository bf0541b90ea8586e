//! What a host supplies in place of Java classes.

use std::time::Duration;

use conatus::{AgentClass, Ending, Environment, HostError, Mind, Options, Scene, Setup, System, Term};

use crate::support::assert_has;

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

/// The first file is the entry.
fn run(files: &[(&str, &str)], options: &Options) -> (System, String) {
    let mut system = System::from_texts(files[0].0, files.iter().copied(), &options.clone().max_cycles(1000)).unwrap();
    system.run();
    let output = system.take_output();
    (system, output)
}

#[test]
fn a_term_is_taken_apart_and_displays_as_it_parses() {
    let literal = term(r#"gas::~leak(2.5, "x", [a, 'B c'])[source(self)]"#);
    assert_eq!((literal.name().unwrap(), literal.annotations()), ("gas::~leak".into(), vec![term("source(self)")]));
    let [number, string, list] = &literal.arguments()[..] else { panic!("{literal}") };
    assert_eq!((number.as_number(), number.as_integer(), number.name()), (Some(2.5), None, None));
    assert_eq!((string.as_string().unwrap(), string.name(), list.name()), ("x".into(), None, None));
    assert_eq!(list.as_list().unwrap()[1].name().unwrap(), "B c");
    assert_eq!(term("{-!g(1)}").as_trigger(), Some(("-!".into(), term("g(1)"))));
    assert_eq!(Term::structure("~p", [2.0.into()]).unwrap(), term("~p(2)"));
    for made in [literal, Term::string("ends in \\"), f64::INFINITY.into(), (-7).into(), Term::atom("not").unwrap()] {
        assert_eq!(term(&made.to_string()), made);
    }
    assert!(!term("p(X)").is_ground() && term("p(X)") != term("p(X)"));
}

#[test]
fn what_is_no_name_and_no_term_is_refused() {
    for name in ["", "~", "X", "a b", "a(b)", "$quoted", "é"] {
        assert_has(&Term::atom(name).unwrap_err().to_string(), "is not a name");
    }
    for text in ["", "p(", "a b", &"[".repeat(100_000)] {
        assert_has(&text.parse::<Term>().unwrap_err().to_string(), "cannot read");
    }
    let options = Options::new().function("cube", |_: &mut Mind<'_>, _: &[Term]| Ok(1.into()));
    assert_has(&System::from_texts("a.asl", [("a.asl", "b.")], &options).unwrap_err().to_string(), "`cube`");
}

/// Comes to the boil some seconds after it is switched on.
struct Kettle {
    seconds: u64,
    ready: Option<(Duration, String)>,
}

fn kettle(setup: &Setup<'_>) -> Result<Kettle, HostError> {
    Ok(Kettle { seconds: setup.parameters().last().ok_or("it needs a time")?.1.parse()?, ready: None })
}

impl Environment for Kettle {
    fn act(&mut self, agent: &str, action: &Term, scene: &mut Scene) -> Result<Term, HostError> {
        match action.name().as_deref() {
            Some("heat") => {
                let time = scene.time() + Duration::from_secs(self.seconds);
                scene.wake_at(time);
                self.ready = Some((time, agent.into()));
            }
            Some("unplug") => scene.stop(),
            _ => return Err("a kettle only heats".into()),
        }
        Ok((self.seconds as i64).into())
    }

    fn attach(&mut self, agent: &str, scene: &mut Scene) -> Result<(), HostError> {
        scene.add_percept(Some(agent), &Term::structure("welcome", [agent.parse()?])?)?;
        Ok(scene.add_percept(None, &Term::atom("~hot")?)?)
    }

    fn detach(&mut self, agent: &str, scene: &mut Scene) -> Result<(), HostError> {
        Ok(scene.add_percept(None, &Term::structure("gone", [Term::atom(agent)?])?)?)
    }

    fn update(&mut self, scene: &mut Scene) -> Result<(), HostError> {
        if let Some((_, agent)) = self.ready.take_if(|(time, _)| *time <= scene.time()) {
            scene.remove_percept(None, &Term::atom("~hot")?);
            scene.clear_percepts(Some(&agent));
            scene.send_event(&agent, &Term::structure("whistle", [(scene.time().as_secs() as i64).into()])?)?;
        }
        Ok(())
    }
}

#[test]
fn an_environment_has_parameters_percepts_results_events_and_time() {
    let ann = "+welcome(Me) : ~hot <- heat[result(Seconds)]; .print(Me, Seconds); !pour.
        +!pour <- pour.
        -!pour[error(Why)] <- .print(Why); .create_agent(guest, \"guest.asl\").
        +gone(Who) <- .print(left(Who)).
        +whistle(At) : not ~hot & not welcome(_) & not whistle(_) <- .print(boiled(At)); unplug; .print(too_late).";
    let files = [
        ("tea.mas2j", "MAS tea { environment: kitchen.Kettle(3) agents: ann; }"),
        ("ann.asl", ann),
        ("guest.asl", "+welcome(Me) <- .kill_agent(Me)."),
    ];
    let (mut system, output) = run(&files, &Options::new().environment("kitchen.Kettle", kettle));
    assert_eq!(output, "[ann] ann3\n[ann] action_failed\n[ann] left(guest)\n[ann] boiled(3)\n");
    assert_eq!((system.run(), system.has_failed()), (Ending::Stopped, false));
}

#[test]
fn an_environment_serves_2apl_too() {
    let bob = "PC-rules: event(welcome(_), pot) <- true | { @pot(heat(), Seconds); print(Seconds) }
        event(whistle(At), pot) <- true | print(boiled(At))";
    let options = Options::new().environment("pot", kettle).parameter("pot", "seconds", "5");
    let (_, output) = run(&[("tea.mas", "bob : bob @pot(seconds = 2)"), ("bob.2apl", bob)], &options);
    assert_eq!(output, "[bob] 5\n[bob] boiled(5)\n");
}

#[test]
fn an_error_in_an_environment_fails_the_load_or_the_run() {
    let options = Options::new().environment("pot", kettle);
    let error = System::from_texts("m.mas", [("m.mas", "a : a.asl @pot"), ("a.asl", "b.")], &options).unwrap_err();
    assert_has(&error.to_string(), "the environment `pot` has failed: it needs a time");
    // The kettle parses this name as a variable.
    let (mut system, _) = run(&[("m.mas", "Ann : a.asl @pot(seconds = 1)"), ("a.asl", "b.")], &options);
    assert_eq!((system.run(), system.has_failed()), (Ending::Stopped, true));
    assert_has(&system.take_diagnostics()[0].to_string(), "has a variable");
}

#[test]
fn an_internal_action_reads_and_changes_the_mind_and_may_fail() {
    let total = |mind: &mut Mind<'_>, _: &[Term]| -> Result<_, HostError> {
        let prices = mind.query(&"price(_)".parse()?)?;
        let sum: i64 = prices.iter().filter_map(|price| price.arguments()[0].as_integer()).sum();
        mind.forget(&"price(_)".parse()?);
        mind.believe(&Term::structure("counted_by", [Term::atom(&mind.name())?])?);
        mind.add_plans("+!taught <- .print(learnt).")?;
        if prices.is_empty() { Err("no prices".into()) } else { Ok(vec![vec![sum.into()]]) }
    };
    let program = "price(2). price(3). !go.
        +!go <- till.total(Sum); ?counted_by(Who); .print(Sum, Who); !taught; !go.
        -!go[error_msg(Why)] <- .print(Why).";
    let (_, output) = run(&[("a.asl", program)], &Options::new().internal_action("till.total", total));
    assert_has(&output, "[a] 5a\n[a] learnt\n[a] 3a\n[a] learnt\n[a] ");
    assert_has(&output, "no prices");
}

/// Puts whatever mentions `urgent` first, ignores a spammer, and keeps one mood.
struct Busy;

fn urgent(candidates: &[Term]) -> usize {
    candidates.iter().position(|candidate| candidate.to_string().contains("urgent")).unwrap_or(usize::MAX)
}

impl AgentClass for Busy {
    fn select_message(&self, _: &mut Mind<'_>, messages: &[Term]) -> usize {
        urgent(messages)
    }

    fn accepts(&self, _: &mut Mind<'_>, message: &Term) -> bool {
        message.arguments()[0] != term("spammer")
    }

    fn select_event(&self, _: &mut Mind<'_>, events: &[Term]) -> usize {
        urgent(events)
    }

    fn select_intention(&self, _: &mut Mind<'_>, intentions: &[Term]) -> usize {
        urgent(intentions)
    }

    fn revise(&self, mind: &mut Mind<'_>, belief: &Term, is_addition: bool) -> bool {
        if is_addition && belief.name().as_deref() == Some("mood") {
            mind.query(&term("mood(_)")).unwrap().iter().for_each(|old| mind.forget(old));
        }
        belief.name().as_deref() != Some("rumour")
    }
}

fn run_busy(others: &str, program: &str) -> String {
    let project = format!("MAS m {{ agents: {others} a agentClass Busy; }}");
    let sender = "+!say(What) <- .send(a, tell, news(What)).";
    let files = [("m.mas2j", &*project), ("a.asl", program), ("sender.asl", sender)];
    run(&files, &Options::new().agent_class("Busy", Busy)).1.replace("[a] ", "").replace('\n', " ")
}

#[test]
fn an_agent_class_selects_and_refuses_messages() {
    let others = r#"spammer sender.asl [goals="say(offer)"]; b sender.asl [goals="say(dull)"];
        c sender.asl [goals="say(urgent)"];"#;
    assert_eq!(run_busy(others, "+news(What) <- .print(What)."), "urgent dull ");
}

#[test]
fn an_agent_class_selects_events_and_intentions() {
    let program = "!work(dull). !work(urgent). +!work(What) <- .print(What); .print(What); .print(What).";
    assert_eq!(run_busy("", program), "urgent urgent urgent dull dull dull ");
}

#[test]
fn an_agent_class_revises_beliefs() {
    let program =
        "!go. +!go <- +mood(sad); +mood(glad); +rumour; .findall(M, mood(M), All); .print(All, .count(rumour)).";
    assert_eq!(run_busy("", program), "[glad]0 ");
}
