//! Systems with agents in several languages.

use crate::support::{Folder, assert_has};

const HELLO: [(&str, &str); 2] = [("hello.asl", "!go. +!go <- .print(asl)."), ("hello.2apl", "Plans: print(two_apl)")];

fn with(files: &[(&str, &str)]) -> Folder {
    Folder::with(&[&HELLO, files].concat())
}

#[test]
fn agents_keep_their_order_in_every_kind_of_system_file() {
    let xml = r#"<apaplmas><agent name="a1" file="hello.asl"/><agent name="a2" file="hello.asl"/>
        <agent name="b" file="hello.2apl"/><agent name="c" file="hello.asl"/><agent name="d" file="hello.2apl"/></apaplmas>"#;
    let folder = with(&[
        ("lines.mas", "a : hello.asl 2\nb : hello\nc : hello.asl\nd : hello.2apl"),
        ("xml.mas", xml),
        ("project.mas2j", "MAS m { agents: a hello #2; b hello.2apl; c hello.asl; d hello.2apl; }"),
    ]);
    for system in ["lines.mas", "xml.mas", "project.mas2j"] {
        let outcome = folder.conatus(&format!("run {system}"));
        assert_eq!(outcome.output, "[a1] asl\n[a2] asl\n[b] two_apl\n[c] asl\n[d] two_apl\n", "{outcome:?}");
    }
}

#[test]
fn messages_are_translated_and_terms_come_back_intact() {
    let ann = r#"term(f("a b", ~p(1), q[n(2)], ns::r, [1.5, 'Odd'])). !go.
        +!go : term(T) <- .send(bob, achieve, echo(T)); .send(bob, tell, price(3)); .send(bob, askOne, open(_)).
        +echo(T)[source(S)] : term(Sent) & T == Sent <- .print(intact(S)).
        +!pay(N)[source(S)] <- .print(pay(N, S))."#;
    let bob = "PC-rules:
        message(From, request, _, _, Term) <- true | send(From, inform, Term)
        message(From, inform, _, _, price(N)) <- true | send(From, request, pay(N))
        message(_, Other, _, _, _) <- true | print(Other)";
    let outcome =
        with(&[("m.mas", "ann : ann.asl\nbob : bob"), ("ann.asl", ann), ("bob.2apl", bob)]).conatus("run m.mas");
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    ["[ann] intact(bob)\n", "[ann] pay(3,bob)\n"].into_iter().for_each(|line| assert_has(&outcome.output, line));
}

#[test]
fn an_agentspeak_agent_gets_results_and_events_from_blockworld() {
    let watcher = "!go. +!go <- enter(0, 1, blue); senseBombs[result(Bombs)]; .print(Bombs); .send(taker, tell, go).
        +bombRemovedAt(X, Y)[source(percept)] : not bombRemovedAt(_, _) <- .print(gone(X, Y)).";
    let taker = "PC-rules: message(_, inform, _, _, go) <- true | { @blockworld(enter(1, 1, red), _); @blockworld(pickup(), _) }";
    let system = "watcher : watcher.asl @blockworld(bombs = [[1,1]])\ntaker : taker @blockworld";
    let outcome = with(&[("m.mas", system), ("watcher.asl", watcher), ("taker.2apl", taker)]).conatus("run m.mas");
    assert_eq!(outcome.output, "[watcher] [[default,1,1]]\n[watcher] gone(1,1)\n", "{outcome:?}");
}

#[test]
fn files_that_each_language_reads_during_the_run_keep_their_places() {
    let folder = with(&[
        ("m.mas", "a : a.asl\nb : b"),
        ("a.asl", "!go. +!go <- .concat(late, \".asl\", File); .create_agent(late, File)."),
        ("late.asl", "!go.\n+!go <- .wait(never)."),
        ("b.2apl", "Beliefs: wanted(later).\nPlans: skip; skip; skip; B(wanted(S)); create(S, i); include(i)"),
        ("later.2apl", "\n\nPlans: B(never)"),
    ]);
    let errors = folder.conatus("run m.mas --trace t").errors;
    ["late at late.asl:2:", "b in i at later.2apl:3:"].into_iter().for_each(|place| assert_has(&errors, place));
    let answer = folder.conatus("why t late go");
    assert_eq!((answer.status, &*answer.errors), (Some(0), ""));
}

#[test]
fn mistakes_in_either_language_are_reported_with_their_places() {
    let folder = with(&[
        ("m.mas", "a : bad.asl\nb : bad\nc : notes.txt\nd : p.mas2j\na : hello.asl"),
        ("bad.asl", "+!go <- ("),
        ("bad.2apl", "Plans: ("),
        ("notes.txt", ""),
        ("p.mas2j", "MAS p { agents: x hello.2apl [goals=\"g\"]; x hello; }"),
    ]);
    let outcome = folder.conatus("run m.mas");
    assert_eq!((outcome.status, &*outcome.output), (Some(1), ""));
    for part in
        ["bad.asl:1:", "bad.2apl:1:", "suffix `.txt`", "m.mas:3:5", "`p.mas2j` is not the program", "called `a`"]
    {
        assert_has(&outcome.errors, part);
    }
    let errors = folder.conatus("run p.mas2j").errors;
    ["only an AgentSpeak agent", "two agents are called `x`"].into_iter().for_each(|part| assert_has(&errors, part));
}

#[test]
fn graph_doc_and_fmt_say_what_they_leave_out() {
    let folder = with(&[("m.mas", "a : hello.asl\nb : hello\n")]);
    for command in ["graph", "doc"] {
        let mixed = folder.conatus(&format!("{command} m.mas"));
        assert_eq!(mixed.status, Some(0));
        assert_has(&mixed.output, "hello");
        assert_has(&mixed.errors, "the agents in AgentSpeak are left out");
        let alone = folder.conatus(&format!("{command} hello.asl"));
        assert_eq!(alone.status, Some(1));
        assert_has(&alone.errors, "only agents in AgentSpeak");
    }
    let (all, named) = (folder.conatus("fmt ."), folder.conatus("fmt hello.asl"));
    assert_eq!((all.status, named.status, folder.read("hello.asl")), (Some(0), Some(1), HELLO[0].1.into()));
    assert_has(&all.errors, "passed over 1 file");
    assert_has(&named.errors, "there is no formatter");
}
