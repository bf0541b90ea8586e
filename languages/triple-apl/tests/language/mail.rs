//! Messages, the directory and environments.

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Effects, Environment, Refusal};

use crate::harness::run;
use crate::source;

#[test]
fn messages_keep_their_order_and_their_terms() {
    let sender = source!(plans: "{ Send(hello, a2, f([1, (2.0, g(b))]), x); Send(inform, a2, open(_), y(1)); }");
    let receiver = source!(plans: "{ received(_, _, open(5), _)?; }");
    let expected = ["received(hello,a1,f([1,(2.0,g(b))]),x)", "received(inform,a1,open(_G0),y(1))"];
    assert_eq!(run(&[sender, receiver], None).states[1].beliefs[1..], expected);
}

#[test]
fn a_goal_can_be_sent_once_even_to_oneself() {
    let plans = "{ Send(send_goal, a1, g, x); Send(send_goal, a1, g, x); Send(send_goal, a1, h(_), x); \
        Send(request_goal, a1, i, x); never?; }";
    let run = source!(plans: plans).run();
    assert_eq!((run.facts().len(), &run.states[0].goals[..]), (4, &["g".into()][..]));
}

#[test]
fn a_finished_agent_takes_no_mail_and_an_unknown_one_is_a_warning() {
    let sender = source!(plans: "{ Send(inform, a1, go, x); Send(inform, nobody, go, x); say(on)?; }");
    let run = run(&[source!(goal_rules: "<- received(_, _, _, _) | { say(wrong)?; }"), sender], None);
    assert_eq!((run.said.as_str(), run.facts().len(), run.diagnostics.len()), ("on", 0, 1));
    assert!(run.diagnostics[0].starts_with("unknown-receiver"));
}

#[test]
fn the_directory_answers_once_for_the_earliest_provider() {
    let plans = "{ true?; Send(query, ams, sells(_), other); Send(tell, ams, sells(_), c); Send(query, ams, sells(_), c); never?; }";
    let providers = ["{ Send(inform, ams, sells(tea), c); }", "{ Send(inform, ams, sells(ink), c); }"];
    let run = run(&[source!(plans: plans), source!(plans: providers[0]), source!(plans: providers[1])], None);
    assert_eq!((run.facts(), run.diagnostics.len()), (vec!["received(inform,a2,sells(tea),c)"], 0));
}

/// Numbers the requests, refuses the first, and tells of the third in an event.
#[derive(Clone, Default)]
struct Counter(i64);

impl Environment for Counter {
    fn act(&mut self, actor: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        self.0 += 1;
        effects.events.extend((self.0 == 3).then(|| (actor, Term::atom("third"))));
        if self.0 == 1 { Err("not yet".into()) } else { Ok(Term::list([action.clone(), self.0.into()])) }
    }

    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        Some(Box::new(self.clone()))
    }

    fn state(&self) -> serde_json::Value {
        self.0.into()
    }
}

#[test]
fn a_refused_action_is_sent_again_only_after_the_beliefs_change() {
    let waiting = run(&[source!(plans: "{ Env(go, 1); } { true?; true?; }")], Some(&Counter(0)));
    assert_eq!((waiting.facts().len(), &waiting.states[0].plans[..]), (0, &["Env(go,1);".into()][..]));
    let agent = source!(plans: "{ Env(go, 1.0); never?; } { true?; add(p); }");
    let run =
        run(&[agent, source!(plans: "{ say(a)?; } { Env(x); received_env(third)?; say(b)?; }")], Some(&Counter(0)));
    assert_eq!(
        (run.facts(), run.said.as_str()),
        (vec!["p", "received_env(go(1))", "received_env(3)", "received_env(third)"], "a")
    );
}

#[test]
fn without_an_environment_an_action_blocks_with_one_warning() {
    let run = source!(plans: "{ Env(go); say(wrong)?; } { add(p); add(q); }").run();
    assert_eq!((run.said.as_str(), run.diagnostics.len()), ("", 1));
    assert!(run.diagnostics[0].starts_with("no-environment"));
}
