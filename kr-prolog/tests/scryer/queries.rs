//! Queries that Scryer answers.

use conatus_kr_prolog::{Base, Bindings, Context, Random, Variables};
use conatus_source::Limits;

use crate::answers::term;
use crate::support::{ask, base, solve};

/// Runs any goal in Scryer.
pub const IN_SCRYER: &str = "in_scryer(Goal) :- dif(a, b), call(Goal). ";

#[track_caller]
fn check(program: &str, cases: &[(&str, &str)]) {
    let mut base = base(program);
    for (query, expected) in cases {
        assert_eq!(ask(&mut base, query), *expected, "{query}");
    }
}

fn change(base: &mut Base, fact: &str, is_added: bool) {
    let fact = term(fact, &mut Variables::default());
    let predicate = fact.functor().unwrap();
    assert!(if is_added {
        base.add(predicate, fact)
    } else {
        base.remove(predicate, &fact, &mut Bindings::new(0)).is_some()
    });
}

#[test]
fn constraints_last_across_goals_rules_and_queries() {
    check(
        "p(a). p(b). p(c). other(X) :- dif(X, a). caller(X) :- other(X), p(X). run(Goal) :- call(Goal).",
        &[
            ("caller(X)", "b | c"),
            ("other(X), p(X)", "b | c"),
            ("(dif(X, a) ; dif(X, b)), not(fail), p(X)", "b | c | a | c"),
            ("findall(Y, (dif(Y, b), p(Y)), X)", "[a,c]"),
            ("p(X), not((dif(Y, X), Y = a))", "a"),
            ("run((other(X), p(X)))", "b | c"),
        ],
    );
    check("p(a). p(b).", &[("dif(X, a), p(X)", "b"), ("p(X), dif(X, b)", "a")]);
}

#[test]
fn libraries_work_and_a_programs_own_definition_wins() {
    let program = r":- use_module(library(freeze)). :- use_module(library(reif)). :- use_module(library(assoc)).
        :- use_module(library(lambda)). :- use_module(library(when)). :- use_module(library(lists)).
        even(N) :- N mod 2 =:= 0.
        frozen(X) :- freeze(X, even(X)), member(X, [1, 2, 3, 4]).
        waited(X) :- when(ground(X), even(X)), member(X, [1, 2]).
        kind(Y, X) :- if_(Y = a, X = same, X = other).
        found(X) :- list_to_assoc([a-1, b-2], Assoc), get_assoc(b, Assoc, X).
        doubled(X) :- maplist(\A^B^(B is 2 * A), [1, 2], X).
        append(own, own, own).
        joined(X) :- dif(X, a), append(X, _, _).";
    check(
        program,
        &[
            ("frozen(X)", "2 | 4"),
            ("waited(X)", "2"),
            ("kind(_, X)", "same | other"),
            ("found(X)", "2"),
            ("doubled(X)", "[2,4]"),
            ("joined(X)", "own"),
        ],
    );
}

#[test]
fn tables_follow_the_facts() {
    let mut base = base(
        ":- table way/2, faulty/1.
        way(A, C) :- way(A, B), road(B, C).  way(A, B) :- road(A, B).
        road(a, b). road(b, a).
        faulty(0). faulty(X) :- faulty(Y), X is 1 / Y.
        places(X) :- setof(P, way(a, P), X).",
    );
    assert_eq!(ask(&mut base, "places(X)"), "[a,b]");
    change(&mut base, "road(b, c)", true);
    assert_eq!(ask(&mut base, "places(X)"), "[a,b,c]");
    assert_eq!(ask(&mut base, "faulty(X)"), "error(evaluation_error(zero_divisor))");
    change(&mut base, "road(b, a)", false);
    assert_eq!(ask(&mut base, "places(X)"), "[b,c]");
}

#[test]
fn a_tabled_rule_sees_whole_tables_under_a_negation_a_cut_or_a_findall() {
    let mut base = base(
        r":- table reach/1, lone/1, beyond/1, size/1, verdict/1, first/1, helped/1, single/1, wins/1, liar/0, bad/1.
        node(a). node(b). node(c). node(d). edge(a, b). edge(b, a). edge(c, d).
        reach(a). reach(Y) :- reach(X), edge(X, Y).
        lone(X) :- node(X), not(reach(X)).
        beyond(c). beyond(Y) :- beyond(X), edge(X, Y), \+ reach(Y), lone(Y).
        size(N) :- findall(X, reach(X), All), length(All, N).
        verdict(X) :- ( reach(b) -> X = yes ; X = no ).
        first(X) :- reach(X), !.
        helped(X) :- helper(X).  helper(X) :- reach(X), !.
        single(X) :- once(reach(X)).
        move(1, 2). move(2, 3). move(3, 4).
        wins(X) :- move(X, Y), not(wins(Y)).
        liar :- not(liar).
        bad(X) :- node(X), \+ (reach(Y), Y is 1 / 0).",
    );
    for (query, answer) in [
        ("setof(Y, lone(Y), X)", "[c,d]"),
        ("setof(Y, beyond(Y), X)", "[c,d]"),
        ("size(X)", "2"),
        ("verdict(X)", "yes"),
        ("aggregate_all(count, (first(_) ; helped(_) ; single(_)), X)", "3"),
        ("setof(Y, wins(Y), X)", "[1,3]"),
        ("bad(X)", "error(evaluation_error(zero_divisor))"),
    ] {
        assert_eq!(ask(&mut base, query), answer, "{query}");
    }
    assert!(ask(&mut base, "liar").contains("depends on itself"));
}

#[test]
fn terms_cross_unchanged() {
    let mut base = base(IN_SCRYER);
    let long = format!("[{}0]", "a, ".repeat(3000));
    let terms = [
        r"[[a, b], [a, b|_], '[]', '', 'A b', 'it''s', '\\', 'x\ny\t\x1\', 'é😀', 'É', ',', '|', '.', '/*', '_', '1']",
        r"[-1, -(1), -(-(1)), 1 - -1, 0.1, -2.5e-300, 1.5e300, 9223372036854775807, {a, b}, {}, (a :- b), f(-), - a]",
        r"[f(A, _, A), '$VAR'(1), '[]'(a), '{}'(a, b), '.'(a), ;, !, '%', '(', '\\'(a), f(dynamic), \+ (a, b)]",
        &long,
    ];
    for text in terms {
        let text = format!("Y = {text}");
        assert_eq!(ask(&mut base, &format!("{text}, in_scryer(X = Y)")), ask(&mut base, &format!("{text}, X = Y")));
    }
    assert_eq!(ask(&mut base, "in_scryer(X = f(X))"), "CyclicTerm");
    assert_eq!(ask(&mut base, "functor(T, f, 300), in_scryer(X = T)"), "error(representation_error(max_arity))");
}

#[test]
fn conventions_errors_and_effects_are_the_solvers() {
    check(
        &format!("{IN_SCRYER} p(1). p(2)."),
        &[
            ("in_scryer((X is 6 / 3 ; X is -7 mod 2 ; X is 1.5 + 0.5 ; unknown(X)))", "2 | -1 | 2"),
            ("in_scryer((setof(N, member(N, [2, 1.5, 1]), X) ; sort([a, 1], X)))", "[1,1.5,2] | [1,a]"),
            ("in_scryer((X is 2 ^ 64 - (2 ^ 64 - 1), p(X)))", "1"),
            ("in_scryer((X = 1 ; throw(ball)))", "1 | throw(ball)"),
            ("catch(in_scryer(throw([a])), X, true)", "[a]"),
            ("in_scryer((p(X), write(X)))", "1 | 2 | prints(\"12\")"),
            ("in_scryer((retract(p(1)), assertz(p(3)))), p(X)", "2 | 3"),
            ("in_scryer(p(X))", "2 | 3"),
            // Scryer has run ahead to the third answer, whose effect must not count.
            ("in_scryer((member(X, [4, 5, 6]), assertz(p(X)))), X =:= 5, throw(stop)", "throw(stop)"),
            ("in_scryer(p(X))", "2 | 3 | 4 | 5"),
        ],
    );
}

#[test]
fn chance_comes_from_the_agents_stream() {
    let draws = |seed| {
        let mut context = Context::new(Limits::default());
        context.random = Random::derived(seed, "agent");
        [(); 2].map(|()| solve(&mut base(IN_SCRYER), "in_scryer(X is rand)", 1, &mut context))
    };
    assert_eq!(draws(1), draws(1));
    assert!(draws(1) != draws(2) && draws(1)[0] != draws(1)[1]);
}

#[test]
fn endless_searches_give_their_answers_and_strike_limits() {
    let mut base = base(&format!("{IN_SCRYER} n(0). n(N) :- n(M), N is M + 1. loop :- catch(loop, _, loop)."));
    assert_eq!(solve(&mut base, "in_scryer(n(X)), X > 9", 2, &mut Context::new(Limits::default())), "10 | 11");
    let mut within = |limits, query| solve(&mut base, query, 9, &mut Context::new(limits));
    let few = Limits { inferences: 50_000, ..Limits::default() };
    assert_eq!(within(few, "catch(in_scryer((X = 1 ; loop)), _, true)"), "1 | Limit(Inferences)");
    let small = Limits { query_memory: 1 << 20, ..Limits::default() };
    assert_eq!(within(small, "in_scryer(catch(length(_, 1000000000), _, true))"), "Limit(QueryMemory)");
    assert_eq!(within(small, "in_scryer((n(X), X < 0))"), "Limit(QueryMemory)");
    assert_eq!(within(few, "in_scryer(X = well)"), "well");
}

#[test]
fn the_cost_of_a_query_does_not_depend_on_earlier_ones() {
    let rules = ":- table way/2, faulty/1. way(A, C) :- way(A, B), road(B, C). way(A, B) :- road(A, B).";
    let cost = |facts: &str| {
        let mut context = Context::new(Limits::default());
        (solve(&mut base(&format!("{rules} {facts}")), "way(a, X)", 9, &mut context), context.inferences)
    };
    let first = cost("road(a, b). road(b, c).");
    cost("road(a, b). road(a, d). road(b, c). road(c, a).");
    assert_eq!(cost("road(a, b). road(b, c)."), first);
}

#[test]
fn goals_built_at_run_time_cannot_reach_files() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("made").display().to_string().replace('\\', "/");
    let mut base = base(&format!(":- use_module(library(lists)). {IN_SCRYER}"));
    let ways = [
        "Open",
        "call(Partial, _)",
        "findall(x, Open, _)",
        "setof(x, a^Open, _)",
        "catch(throw(x), x, Open)",
        "(assertz((made :- Open)), made)",
        "phrase({Open}, _)",
        "maplist(Partial, [_])",
        "\\+ Open",
        "builtins:Open",
        "'$call'(Open)",
    ];
    for way in ways {
        let query = format!("Open = open('{file}', write, _), Partial = open('{file}', write), in_scryer({way})");
        let answer = ask(&mut base, &query);
        assert!(answer.starts_with("error(permission_error(call, refused_procedure"), "{way}: {answer}");
    }
    // The driver's own predicates are as unknown as any other.
    assert_eq!(ask(&mut base, &format!("in_scryer(command(open('{file}', write, _)))")), "");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "takes minutes, and measures the memory of the whole process"]
fn memory_stays_bounded_over_many_updates() {
    let resident = || {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let line = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() >> 10
    };
    let (mut base, mut peaks) = (base("count(0). positive(X) :- dif(X, 0), count(X)."), Vec::new());
    for count in 1..=100_000 {
        change(&mut base, &format!("count({})", count - 1), false);
        change(&mut base, &format!("count({count})"), true);
        assert_eq!(ask(&mut base, "positive(X)"), count.to_string());
        peaks.extend((count % 20_000 == 0).then(resident));
    }
    println!("peak MiB after each 20,000 updates: {peaks:?}");
    assert!(peaks[4] < peaks[0] + 32, "{peaks:?}");
}
