//! Mental state transformers in the commands, in environments and beside other languages.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use conatus::{Ending, Options, System};
use serde_json::{Value, json};

use crate::support::{Folder, Outcome, assert_has, dump, in_project};

const ASKER: &str = "init [{ fresh. }]
when [{ fresh }] then [{ retract(fresh), send(doubler, request, 4) }];
when [{ message(doubler, inform, N) }] then [{ retract(message(doubler, inform, N)), assertz(got(N)), print(N) }];
when [{ got(N) }] and [{ N > 100 }] then [{ retract(got(N)), assertz(rich) }];
";
const DOUBLER: &str = "PC-rules: message(From, request, _, _, N) <- is(M, 2 * N) | send(From, inform, M)";

fn mixed() -> Folder {
    Folder::with(&[("m.mas", "asker : asker.mst\ndoubler : doubler"), ("asker.mst", ASKER), ("doubler.2apl", DOUBLER)])
}

fn trader(options: Options) -> (String, Value) {
    let mut system = System::load(in_project("examples/stock-trader/exchange.mas"), &options.max_cycles(5000)).unwrap();
    assert_eq!(system.run(), Ending::Idle);
    assert!(system.take_diagnostics().is_empty());
    (system.take_output(), dump(&system))
}

#[test]
fn the_trader_ends_with_its_cash_and_all_its_gains() {
    for seed in 0..10 {
        let (output, dump) = trader(Options::new().seed(seed));
        let sales = output.lines().filter(|line| line.contains("sold("));
        let gains: i64 =
            sales.map(|line| line.trim_end_matches(')').rsplit(' ').next().unwrap().parse::<i64>().unwrap()).sum();
        assert_has(&output, "bought(");
        assert!(output.ends_with(&format!("final_cash({})\n", 500 + gains)), "{output}");
        assert_eq!(dump["environments"]["market"]["accounts"][0][1], 500 + gains);
    }
    for command in ["test", "check --strict"] {
        let outcome = Folder::with(&[]).command(command).arg(in_project("examples/stock-trader")).output().unwrap();
        assert!(outcome.status.success(), "{:?}", Outcome::from(outcome));
    }
}

#[test]
fn traders_run_alike_when_expanded_and_on_several_threads() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.conatus("new s --example stock-trader").status, Some(0));
    std::fs::write(folder.path("s/flat.mst"), folder.conatus("expand s/trader.mst").output).unwrap();
    let run = |file: &str, options: Options| {
        std::fs::write(folder.path("s/m.mas"), format!("t : {file} 4 @market(days = 15, crash = 9)")).unwrap();
        let mut system = System::load(folder.path("s/m.mas"), &options.seed(3).max_cycles(5000)).unwrap();
        assert_eq!(system.run(), Ending::Idle);
        (system.take_output(), dump(&system))
    };
    let plain = run("trader.mst", Options::new());
    assert_eq!(plain.0.matches("final_cash").count(), 4);
    assert_eq!(run("flat.mst", Options::new()), plain);
    assert_eq!(run("trader.mst", Options::new().exhaustive(true)), plain);
    assert_eq!(run("trader.mst", Options::new().threads(2).always_parallel(true)), plain);
}

#[test]
fn the_market_refuses_what_cannot_be_traded() {
    let program = "init [{ go. }] when [{ go }] then [{
        retract(go), act(buy(ore, 2), Price), print(Price),
        forall(member(A, [buy(ore, 99), sell(ore, 3), buy(gold, 1), sell(ore, -1), buy(ore, 9223372036854775807), jump]),
               (act(A) -> print(A) ; true)) }];
        when [{ percept(cash(6)), percept(shares(ore, 2)) }] and not [{ percept(cash(30)) ; seen }]
        then [{ assertz(seen), print(seen) }]";
    let outcome = Folder::with(&[("m.mas", "a : a.mst @market(cash = 30)"), ("a.mst", program)]).conatus("run m.mas");
    assert_eq!(outcome.output, "[a] 12\n[a] seen\n", "{outcome:?}");
}

#[test]
fn events_are_stored_as_percepts() {
    let watcher =
        "init [{ go. }] when [{ go }] then [{ retract(go), act(enter(0, 1, blue)), send(taker, inform, go) }];
        when [{ percept(P) }] then [{ retract(percept(P)), print(P) }]";
    let taker =
        "when [{ message(_, _, go) }] then [{ retractall(message(_, _, _)), act(enter(1, 1, red)), act(pickup) }]";
    let system = "watcher : watcher.mst @blockworld(bombs = [[1,1]])\ntaker : taker.mst @blockworld";
    let outcome = Folder::with(&[("m.mas", system), ("watcher.mst", watcher), ("taker.mst", taker)])
        .conatus("run m.mas --max-cycles 50");
    assert_has(&outcome.output, "[watcher] bombRemovedAt(1, 1)\n");
}

#[test]
fn expand_takes_only_a_sound_program_of_its_language() {
    let folder = Folder::with(&[("a.mst", "define a nop;\nb;"), ("b.2apl", "Plans: skip"), ("m.mas", "a : a.mst")]);
    for (file, complaint) in [("a.mst", "a.mst:2:1"), ("b.2apl", "one `.mst` program"), ("m.mas", "one `.mst` program")]
    {
        let outcome = folder.conatus(&format!("expand {file}"));
        assert_eq!((outcome.status, &*outcome.output), (Some(1), ""));
        assert_has(&outcome.errors, complaint);
    }
    assert_eq!(folder.conatus("check --syntax a.mst").status, Some(0));
}

#[test]
fn why_follows_causes_through_another_language() {
    let folder = mixed();
    assert_eq!(folder.conatus("run m.mas --trace t.jsonl").output, "[asker] 8\n");
    let answer = folder.conatus("why t.jsonl asker got(8)").output;
    for part in ["applied the rule `when [{ message(", "read the message `8`", "asker did `send(doubler, request, 4)`"]
    {
        assert_has(&answer, part);
    }
    assert_has(&folder.conatus("why-not t.jsonl asker rich").output, "`[{ 8>100 }]` does not hold  (asker.mst:4)");
    assert_has(&folder.conatus("why-not t.jsonl asker poor").output, "no update of asker");
}

#[test]
fn why_not_looks_into_the_clauses_that_an_update_calls() {
    let program = "init [{ shop(tea). shop(ore). get(X) :- get(X), assertz(has(X)). }]
        when [{ shop(X) }] and [{ cheap(X) }] then [{ get(X) }]";
    let folder = Folder::with(&[("a.mst", program)]);
    folder.conatus("run a.mst --trace t.jsonl");
    assert_has(&folder.conatus("why-not t.jsonl a has(ore)").output, "`[{ cheap(ore) }]` does not hold");
}

#[test]
fn a_fact_from_the_prompt_wakes_an_idle_agent() {
    let folder = mixed();
    let mut child = folder.command("repl m.mas").stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(b":run\n:believe got(500)\n:run\nrich and got(Left)\n").unwrap();
    assert_has(&Outcome::from(child.wait_with_output().unwrap()).output, "Left = 8");
}

#[test]
fn a_file_saved_on_windows_runs() {
    let text = "\u{feff}init [{ go. }] % café\r\nwhen [{ go }] then [{ retract(go), print(café) }];\r\n";
    let folder = Folder::with(&[]);
    std::fs::write(folder.path("a.MST"), text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    assert_eq!(folder.conatus("run a.MST").output, "[a] café\n");
}

#[test]
fn an_editor_is_told_of_errors() {
    let folder = Folder::with(&[("a.mst", "")]);
    let mut server = folder.command("lsp").stdin(Stdio::piped()).spawn().unwrap();
    let mut input = server.stdin.take().unwrap();
    let uri = format!("file://{}", folder.path("a.mst").display());
    let document = json!({ "uri": uri, "languageId": "mst", "version": 1, "text": "nop;\n  missing;" });
    for message in [
        json!({ "jsonrpc": "2.0", "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } }),
    ] {
        write!(input, "Content-Length: {}\r\n\r\n{message}", message.to_string().len()).unwrap();
    }
    let (mut output, mut published) = (BufReader::new(server.stdout.take().unwrap()), String::new());
    while !published.contains("publishDiagnostics") {
        let header: Vec<_> = output.by_ref().lines().take(2).map(Result::unwrap).collect();
        published.clear();
        output
            .by_ref()
            .take(header[0].rsplit(' ').next().unwrap().parse().unwrap())
            .read_to_string(&mut published)
            .unwrap();
    }
    drop(input);
    server.wait().unwrap();
    let diagnostic = &serde_json::from_str::<Value>(&published).unwrap()["params"]["diagnostics"][0];
    assert_eq!(diagnostic["code"], "undefined-name");
    assert_eq!(diagnostic["range"]["start"], json!({ "line": 1, "character": 2 }));
}
