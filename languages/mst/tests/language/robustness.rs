//! No program may cause a panic or a hang.

use conatus_kr_prolog::Random;
use conatus_mas::Settings;
use conatus_source::Limits;

use crate::{load, run_program};

const SAMPLE: &str = "init [{ n(1). n(2). big(X) :- n(X), X > 1. }];
defineq low(N) { [{ n(N) }] and not ([{ big(N) }] or false) } % é
define drop(N) { update [{ retract(n(N)), M is N // 2, print('}]' - M), send(main, inform, [N|M]) }]; nop }
when low(X) then drop(X) else when query [{ message(_, _, T) }] then [{ retractall(message(_, _, T)) }] else drop(2);
";

#[test]
fn mutated_programs_load_and_run_or_are_refused_with_a_place() {
    let (original, mut random) = (SAMPLE.chars().collect::<Vec<_>>(), Random::derived(0, "mutation"));
    let (limits, mut loaded) = (Limits { inferences: 2000, ..Limits::default() }, 0);
    for _ in 0..1500 {
        let mut text = original.clone();
        for _ in 0..=random.below(2) {
            let [at, from] = [text.len(), original.len()].map(|length| random.below(length as u64) as usize);
            let (cut, pasted) = (random.below(4) as usize, random.below(6) as usize);
            text.splice(at..text.len().min(at + cut), original[from..].iter().take(pasted).copied());
        }
        let text: String = text.into_iter().collect();
        match load(&text, &limits) {
            Ok(program) => {
                let expansion = program.expansion();
                assert_eq!(load(&expansion, &limits).expect(&expansion).expansion(), expansion, "{text}");
                run_program(program, 0, 6, Settings { limits, tracing: true, ..Settings::default() });
                loaded += 1;
            }
            Err(errors) => assert!(errors.iter().all(|it| text.get(it.span.unwrap().range()).is_some()), "{text}"),
        }
    }
    assert!(loaded > 100, "only {loaded} got past the checks");
}

#[test]
fn what_is_too_deep_or_too_large_names_its_limit() {
    let chain =
        |length: usize, line: fn(usize, usize) -> String| (0..length).map(|it| line(it, it + 1)).collect::<String>();
    for (limit, text) in [
        ("nesting", "{".repeat(50_000)),
        ("nesting", format!("when {} true then nop", "not (".repeat(50_000))),
        ("nesting", "when true then nop else ".repeat(5000)),
        (
            "nesting",
            chain(2000, |a, b| format!("defineq q{a} {{ not q{b} }}")) + "defineq q2000 { true } when q0 then nop",
        ),
        ("expansion", chain(80, |a, b| format!("define t{a} {{ t{b} t{b} }}")) + "define t80 {} t0"),
        ("expansion", chain(80, |a, b| format!("define t{a}(X) t{b}(f(X, X));")) + "define t80(X) [{ X }] t0(_)"),
    ] {
        let errors = load(&text, &Limits { expansion: 100_000, ..Limits::default() }).unwrap_err();
        assert!(errors[0].message.contains(&format!("`{limit}` limit")), "{errors:?}");
    }
}

#[test]
fn long_programs_need_no_deep_stack() {
    let names: String = (0..10_000).map(|it| format!("define t{it} t{};", it + 1)).collect();
    let (query, update) = ("[{ go }] and ".repeat(10_000), "assertz(a), ".repeat(10_000));
    let text =
        format!("init [{{ go. }}] {names} define t10000 when {query} true then [{{ {update} retract(go) }}]; t0");
    let run = run_program(load(&text, &Limits::default()).unwrap(), 0, 3, Settings::default());
    assert_eq!((run.is_idle, run.beliefs.len()), (true, 10_000));
}
