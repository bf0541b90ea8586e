//! Arrivals, departures, stops and percepts, with agents that follow a script.

#![cfg(test)]

use std::collections::VecDeque;

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::*;
use conatus_source::Diagnostic;

#[derive(Clone, Debug)]
enum Step {
    Pass,
    Spawn(&'static str, Vec<Step>),
    Dismiss(&'static str),
    Send(&'static str),
    ListNames,
    Sleep(u64),
    Stop(u64, u8),
}
use Step::*;

/// Takes one list of steps in each cycle, and prints its mail.
#[derive(Clone, Debug)]
struct Scripted {
    name: Symbol,
    environments: [Symbol; 1],
    script: VecDeque<Vec<Step>>,
    inbox: Vec<Mail>,
    wakes_at: u64,
}

fn agent(name: &str, script: &[&[Step]]) -> Box<dyn Agent> {
    let script = script.iter().map(|steps| steps.to_vec()).collect();
    Box::new(Scripted { name: name.into(), environments: ["clock".into()], script, inbox: vec![], wakes_at: 0 })
}

impl Agent for Scripted {
    fn name(&self) -> Symbol {
        self.name
    }

    fn environments(&self) -> &[Symbol] {
        &self.environments
    }

    fn receive(&mut self, mail: Mail) {
        self.inbox.push(mail);
    }

    fn cycle(&mut self, Turn { post, context, .. }: &mut Turn<'_>) -> Cycle {
        if post.shared.is_none() {
            return Cycle::Deferred;
        }
        let had_mail = !self.inbox.is_empty();
        for Envelope { sender, content, .. } in self.inbox.drain(..).map(|mail| Envelope::from(&mail)) {
            post.print(self.name, format!("{content} from {sender}"));
        }
        if context.microseconds < self.wakes_at {
            post.wake_at(self.wakes_at);
            return if had_mail { Cycle::Settled } else { Cycle::Idle };
        }
        let Some(steps) = self.script.pop_front() else { return if had_mail { Cycle::Settled } else { Cycle::Idle } };
        for step in steps {
            match step {
                Pass => {}
                Spawn(name, steps) => post.shared.as_mut().unwrap().spawn(agent(name, &[&steps])),
                Dismiss(name) => post.shared.as_mut().unwrap().dismiss(name.into()),
                Send(to) => {
                    let (sender, receiver, content) = (self.name, to.into(), Term::atom("hello"));
                    let message = Message { sender, receiver, performative: Term::TRUE, content, fields: None };
                    post.send(Mail::Message(message), None);
                }
                ListNames => post.print(self.name, post.names().map(Symbol::text).collect::<Vec<_>>().join(" ")),
                Sleep(time) => self.wakes_at = time,
                Stop(after, status) => post.stop(after, status),
            }
        }
        Cycle::Busy
    }

    fn waiting(&self) -> Vec<Waiting> {
        vec![]
    }

    fn state(&self) -> AgentState {
        AgentState::default()
    }

    fn finish(&mut self) -> Vec<Diagnostic> {
        vec![Diagnostic::warning("finished", self.name.text())]
    }
}

impl Introspect for Scripted {
    fn snapshot(&self) -> Box<dyn Agent> {
        Box::new(self.clone())
    }

    fn view(&self, _: &mut Lens<'_>) -> Vec<ModuleView> {
        vec![]
    }

    fn solve(&self, _: Symbol, _: &Question, _: usize, _: &mut Lens<'_>) -> Option<Answers> {
        None
    }

    fn why_believed(&self, _: Symbol, _: &Formula, _: &mut Lens<'_>) -> Vec<Explanation> {
        vec![]
    }

    fn why_not(&self, _: &Formula, _: &mut Lens<'_>) -> Vec<Explanation> {
        vec![]
    }

    fn change(&mut self, _: Symbol, _: &Change, _: &mut Turn<'_>) -> Option<Result<(), Refusal>> {
        None
    }
}

/// Shows the whole seconds, up to two.
#[derive(Default)]
struct Clock {
    seconds: u64,
    percepts: PerceptStore,
}

impl Environment for Clock {
    fn act(&mut self, _: Symbol, _: &Term, _: &mut Effects) -> Result<Term, Refusal> {
        Err("it takes no actions".into())
    }

    fn attach(&mut self, actor: Symbol) {
        self.percepts.attach(actor);
    }

    fn detach(&mut self, actor: Symbol) {
        self.percepts.detach(actor);
    }

    fn end_round(&mut self, microseconds: u64, effects: &mut Effects) {
        self.seconds = microseconds / 1_000_000;
        self.percepts.replace(None, [Term::Integer(self.seconds as i64)]);
        self.percepts.publish(effects);
    }

    fn alarm(&self) -> Option<u64> {
        (self.seconds < 2).then_some((self.seconds + 1) * 1_000_000)
    }

    fn state(&self) -> serde_json::Value {
        self.seconds.into()
    }
}

fn system(settings: Settings, agents: impl IntoIterator<Item = Box<dyn Agent>>) -> System {
    let mut system = System::new(settings);
    agents.into_iter().for_each(|agent| system.add_agent(agent));
    system
}

fn run(system: &mut System) -> (Round, String) {
    let ending = std::iter::repeat_with(|| system.round()).find(|round| matches!(round, Round::Idle | Round::Stopped));
    (ending.unwrap(), std::mem::take(system.output()))
}

fn reports(system: &mut System) -> Vec<String> {
    system.diagnostics().drain(..).map(|diagnostic| diagnostic.message).collect()
}

#[test]
fn moves_take_effect_at_the_end_of_the_round_on_any_number_of_threads() {
    for settings in [Settings::default(), Settings { threads: 2, always_parallel: true, ..Settings::default() }] {
        let a = agent("a", &[&[Spawn("c", vec![ListNames]), Dismiss("b")]]);
        let b = agent("b", &[&[Send("c"), ListNames], &[ListNames]]);
        let mut system = system(settings, [a, b]);
        assert_eq!(run(&mut system).1, "[b] a b\n[c] hello from b\n[c] a c\n");
        assert_eq!(system.agents().map(|agent| agent.name().text()).collect::<Vec<_>>(), ["a", "c"]);
        system.finish();
        system.finish();
        assert_eq!(reports(&mut system), ["b", "a", "c"]);
    }
}

#[test]
fn a_name_can_change_hands_within_a_round() {
    let a = agent("a", &[&[Dismiss("b"), Spawn("b", vec![ListNames]), Send("b"), Dismiss("c"), Send("c")]]);
    let mut system = system(Settings { rehearsal: true, ..Settings::default() }, [agent("b", &[]), a, agent("c", &[])]);
    assert_eq!(run(&mut system).1, "[b] hello from a\n[b] a b\n");
    system.finish();
    assert_eq!(reports(&mut system), [""; 0]);
}

#[test]
fn alarms_mail_and_snapshots_survive_the_closing_of_gaps() {
    let idle = ["x", "y", "z"].map(|name| agent(name, &[&[Sleep(900)]]));
    let sleeper = agent("sleeper", &[&[Sleep(500)], &[ListNames]]);
    let killer = agent("killer", &[&[Pass], &[Pass], &[Dismiss("x"), Dismiss("y"), Dismiss("z"), Send("sleeper")]]);
    let mut system = system(Settings::default(), idle.into_iter().chain([sleeper, killer]));
    let (start, expected) = (system.snapshot().unwrap(), "[sleeper] hello from killer\n[sleeper] sleeper killer\n");
    assert_eq!(run(&mut system).1, expected);
    system.restore(&start);
    assert_eq!(system.agents().len(), 5);
    assert_eq!(run(&mut system).1, expected);
}

#[test]
fn the_earliest_stop_wins_even_when_all_are_idle() {
    let a = agent("a", &[&[Stop(5_000, 3), Stop(2_000, 4), Sleep(1_000)], &[ListNames, Sleep(3_000)], &[ListNames]]);
    let mut later = system(Settings::default(), [a]);
    assert_eq!((run(&mut later), later.stop_status()), ((Round::Stopped, "[a] a\n".into()), Some(4)));
    let mut at_once =
        system(Settings::default(), [agent("a", &[&[Stop(0, 0)]]), agent("b", &[&[ListNames], &[ListNames]])]);
    assert_eq!(run(&mut at_once), (Round::Stopped, "[b] a b\n".into()));
}

#[test]
fn percepts_come_at_the_start_on_arrival_and_when_they_change() {
    let mut system = System::new(Settings::default());
    system.add_environment("clock".into(), Box::<Clock>::default());
    system.add_agent(agent("a", &[&[Spawn("b", vec![]), Sleep(1_500_000)], &[Dismiss("b")]]));
    system.start();
    let lines = ["[a] [0]", "[b] [0]", "[a] [1]", "[b] [1]", "[a] [2]"].map(|line| format!("{line} from clock\n"));
    assert_eq!(run(&mut system), (Round::Idle, lines.concat()));
}
