use conatus_source::Limits;

use crate::{check, check_within};

#[test]
fn printing() {
    check(&[
        (r#".print("a", 1, f("b", X), X); .println"#, "a1f(\"b\",X)X<no-value>\n"),
        (r#".printf("%6.2f|%-4s|%s", 2.675, ab, 3)"#, "  2.68|ab  |3.0"),
        (r#".printf("%d", 1)"#, "wrong_arguments: `%d` needs an integer, but every number is a double: use `%.0f`"),
        (r##"A = "s"; N = 2; .puts("#{A} #{N+1} #{Other} #{ #{N")"##, "s 3 #{Other} #{ #{N"),
        (r##"A = f("s"); .puts("<#{A}>", Text); .print(.length(Text))"##, "8"),
        (
            ".log(fine, a); .log(info, b); .verbose(0); .log(info, c); .log(severe, d); .verbose(2); .log(fine, e)",
            "b\nd\ne",
        ),
        (".verbose(3)", "wrong_arguments: expected 0, 1 or 2, but found `3`"),
        (r#"X = 1; Y = "a"; .print_unifier; Z = 2"#, "{X=1, Y=\"a\"}"),
    ]);
}

#[test]
fn lists() {
    check(&[
        ("!all(X, .member(f(X), [f(1), g(2), f(3)]))", "[1,3]"),
        ("!all(X, .member(X[t], [a[t], b, c[t, u]]))", "[a,c]"),
        (".member(X, L)", "wrong_arguments: expected a list, but found `L`, which is unbound"),
        (".concat([a], [], [b, c], L); .print(L)", "[a,b,c]"),
        (".concat([a], b, L)", "wrong_arguments: expected a list, but found `b`"),
        ("!all(I, .nth(I, [a, b, a], a)); .nth(1, [a, b], X); .print(X)", "[0,2]\nb"),
        (".nth(2, [a, b], X)", "internal_action: `[a,b]` has no position 2; the first is 0"),
        (".reverse([a, b | T], L); .print(L)", "[b,a|T]"),
        (".delete(f(_), [f(1), g(2), f(3), f(1)], L); .print(L)", "[g(2),f(3)]"),
        (".delete(0, [5, 0], L); .delete(1, 3, [a, b, c, d], M); .delete(7, [a], N); .print(L, M, N)", "[0][a,d][a]"),
        (".delete(3, -1, [a, b], L); .print(L)", "[a,b]"),
        (r#".sort([b, f(1), "s", [1], 2, b], L); .print(L)"#, "[2,\"s\",[1],b,b,f(1)]"),
        (".union([b, a], [c, a], U); .intersection([b, a, b], [b], I); .print(U, I)", "[a,b,c][b]"),
        (".difference([c, a, c, b], [b], D); .print(D)", "[a,c]"),
        (".min([3, 1, 2], A); .max(S, score(_, S), B); .print(A, B); .max([], _)", "17\nfalse"),
        ("!all(P, .prefix(P, [a, b])); !all(S, .suffix(S, [a, b]))", "[[a,b],[a],[]]\n[[a,b],[b],[]]"),
        ("!all(S, .sublist(S, [a, b, c]))", "[[a,b,c],[a,b],[a],[b,c],[b],[c],[]]"),
        ("!all(X, .sublist([X, _], [a, b, c])); !all(T, .prefix([a | T], [a, b]))", "[a,b]\n[[b],[]]"),
        ("!all(S, .prefix(S, [])); .suffix([a], [a, b])", "[[]]\nfalse"),
        (r#".empty([]); .empty(""); .print(.length([a, b])); .empty([a])"#, "2\nfalse"),
        (".length(a, _)", "false"),
        ("!all(I, .range(I, 1, 6, 2)); !all(I, .range(I, 2, 0, -1)); !all(I, .range(I, 1, 0))", "[1,3,5]\n[2,1,0]\n[]"),
        (".range(3, 1, 5); .print(yes); .range(6, 1, 5)", "yes\nfalse"),
        (".range(_, 1, 5, 0)", "wrong_arguments: expected a step of at least 1 or at most -1, but found `0`"),
    ]);
}

#[test]
fn solutions() {
    check(&[
        (".setof(S, score(_, S), L); .count(score(_, S) & S > 3, N); .print(L, N, .count(score(_, _)))", "[3,7]23"),
        (".eval(A, score(X, 3)); .eval(B, 1 > 2); .print(A, B, f(X))", "truefalsef(X)"),
    ]);
}

#[test]
fn strings() {
    check(&[
        (r#".concat(a, 1, f("x"), S); .string(S); .print(S); .concat(a, b, ab)"#, "a1f(\"x\")"),
        (r#".concat("+!g <- ", {a; !b}, Text); .print(Text, " ", {a})"#, "+!g <- a; !b { a }"),
        (r#".reverse("a🐎b", R); .nth(1, "abc", C); .print(R, .length(R), C)"#, "b🐎a4b"),
        (r#"!all(P, .substring("aa", "aaab", P)); !all([P, Q], .substring(a(1), b(a(1)), P, Q))"#, "[0,1]\n[[2,5]]"),
        (r#".substring("banana", A, 1, 4); .substring(B, "banana", 4); .print(A, " ", B)"#, "ana na"),
        (r#".substring("abc", _, 2, 5)"#, "internal_action: `\"abc\"` has no part from 2 to 5"),
        (r#".delete(".", "a.b.", A); .delete(0, "abc", B); .print(A, B)"#, "abbc"),
        (r#"!all(P, .prefix(P, "ab")); .suffix("b", "ab"); .prefix("b", "ab")"#, "[\"ab\",\"a\",\"\"]\nfalse"),
        (r#".upper_case("é", U); .lower_case(f("A"), L); .print(U, L)"#, "Éf(\"a\")"),
        (r#".replace("a1b22", "(\d)+", "<$1\$>", R); .replace("ab", "", "-", S); .print(R, S)"#, "a<1$>b<2$>-a-b-"),
        (
            r#".replace(a, a, "$2", _)"#,
            "wrong_arguments: in a replacement, `$` needs the number of a group after it, and `\\` a character",
        ),
        (r#".term2string(T, "p(A, A, 1+2)"); T = p(1, B, C); .term2string("s", S); .print(B, C, S)"#, "13\"s\""),
    ]);
}

#[test]
fn kinds_and_annotations() {
    check(&[
        ("!all(K, .type(a, K)); !all(K, .type(~a, K))", "[atom,literal,ground]\n[literal,structure,ground]"),
        ("!all(K, .type([X], K)); !all(K, .type(X, K))", "[list,structure]\n[free]"),
        (
            "!all(K, .type({a :- b}, K)); .map.create(M); !all(K, .type(M, K))",
            "[literal,structure,rule,ground]\n[map,ground]",
        ),
        (
            ".atom(n::a); .literal(a[x]); .number(1); .list([]); .internal_action(.print); .print(yes); .structure(a)",
            "yes\nfalse",
        ),
        (".ground(f(a)); .print(yes); .ground(a[_])", "yes\nfalse"),
        (".add_annot([p[z], [q], 1], a, L); .print(L)", "[p[a,z],[q[a]],1]"),
        (".add_nested_source(p[a, source(b)], c, P); .print(P)", "p[a,source(c)[source(b)]]"),
        (".remove_source_annot([p[a, source(b)], {@l[source(b)] +!g <- a}], L); .print(L)", "[p[a],{ @l +!g <- a }]"),
        (".copy_term(f(X, X), f(1, Y)); .rename_apart(X, 2); .print(f(X, Y)); .fail", "f(X,1)\nfalse"),
        (".get_src_info(p, P[code_line(_), code_src(File)]); .print(P, File); .version(V); .string(V)", "pmain.asl"),
    ]);
}

#[test]
fn containers() {
    check(&[
        (".set.create(S); .set.add_all(S, [c, 1, c]); !grow(S); .print(S, .length(S)); .member(b, S)", "{1,b,c}3"),
        (
            ".set.union(S, [a, b, c]); .set.copy(S, T); .set.difference(S, [a]); .set.intersection(T, S); .print(T)",
            "{b,c}",
        ),
        (".set.add(S, a); .set.add(S, b); .set.remove(S, a); .set.to_list(S, L); .set.clear(S); .print(L, S)", "[b]{}"),
        (".set.add(S, f(X, X)); .member(f(1, Y), S); .print(f(X, Y))", "f(X,1)"),
        (".set.create(S); .set.add(S, S); .print(S)", "{'...'}"),
        (".map.put(M, b, 1); .map.put(M, a, 2); .map.put(M, b, 3); .print(f(M))", "f({a->2,b->3})"),
        (".map.put(M, a, 1); .map.put(M, b, 2); !all(K, .map.key(M, K)); !all(V, .map.value(M, V))", "[a,b]\n[1,2]"),
        (".map.put(M, a, 1); .map.copy(M, N); .map.remove(M, a, V); .map.get(M, a, W, 0); .print(V, W, N)", "10{a->1}"),
        (".map.create(M); .map.put(M, a, 1); .map.clear(M); .map.get(M, a, _)", "false"),
        (
            ".queue.create(Q); .queue.add_all(Q, [b, a]); .queue.remove(Q, X); .queue.head(Q, Y); .print(X, Y, Q)",
            "ba[a]",
        ),
        (
            ".queue.create(Q, priority); .queue.add(Q, z); .queue.copy(Q, R); .queue.clear(Q); \
             .queue.add_all(Q, [2, 1, 2]); .queue.to_list(Q, L); .print(L, R)",
            "[1,2,2][z]",
        ),
        (".queue.create(Q); .queue.remove(Q, _)", "false"),
        (".set.add([], a)", "wrong_arguments: expected a set, but found `[]`"),
        (".set.add(S, a); +kept(S); for (.range(_, 1, 100)) { .set.create(_) }; ?kept(T); .print(T)", "{a}"),
        (".set.add(S, a); .map.put(M, k, S); .send(main, tell, got(M)); .wait(got(X)); .print(X)", "[[k,[a]]]"),
    ]);
}

#[test]
fn functions() {
    check(&[
        (
            ".print([math.abs(-2), math.floor(-1.5), math.ceil(1.2), math.round(-2.5), math.round(2.5)])",
            "[2,-2,2,-2,3]",
        ),
        (".print([math.sqrt(9), math.log(math.e), math.cos(math.pi), math.sin(0), math.tan(0)])", "[3,1,-1,0,0]"),
        (".print([math.asin(1) / math.pi, math.acos(1), math.atan(1) / math.pi])", "[0.5,0,0.25]"),
        (".print([math.min(1, 2), math.max([-3, a, -1]), math.sum([1, a, 2]), math.sum([])])", "[1,-1,3,0]"),
        (".print([math.average([1, a, 2]), math.mean([1, 3]), math.median([9, 1, 2, 3])])", "[1.5,2,2.5]"),
        (".print([math.std_dev([1, 2, 3]), math.std_dev([]), math.abs(X)])", "[1,0,math.abs(X)]"),
        ("X = math.median([1, a])", "wrong_arguments: expected a list of one or more numbers, but found `[1,a]`"),
        ("X = math.floor(a)", "wrong_arguments: expected a number, but found `a`"),
    ]);
}

#[test]
fn chance_and_time() {
    check(&[
        (
            ".set_random_seed(42); .random(X); .set_random_seed(42); 2 * X == math.random(2); .print(X)",
            "0.7275636800328681",
        ),
        (".set_random_seed(42); !all(X, .random([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], X, 5))", "[0,3,8,4,0]"),
        (
            ".count(.random(X, 7) & X >= 0 & X < 1, N); .print(N); ?(.random(Y, 0) & Y > 0.99); .random([], _)",
            "7\nfalse",
        ),
        (".findall(I, .range(I, 1, 20), L); .shuffle(L, S); S \\== L; .sort(S, L); .print(yes)", "yes"),
        (".wait(90061000); .date(Y, M, D); .time(H, Min, S); .print([Y, M, D, H, Min, S])", "[2000,1,2,1,1,1]"),
        (
            ".wait(5000); .nano_time(T); .print(math.floor(T / 1e9), \" \", math.floor(system.time / 1000))",
            "5 946684805",
        ),
    ]);
}

#[test]
fn namespaces_and_files() {
    check(&[
        (".namespace(shop); .print(yes); .namespace(other)", "yes\nfalse"),
        (
            ".namespace_set_prop(shop, a, 1); .namespace_set_prop(shop, b, 2); .namespace_set_prop(shop, a, 3); \
             !all([K, V], .namespace_get_prop(shop, K, V)); .namespace_get_prop(shop, c, C, none); .print(C)",
            "[[a,3],[b,2]]\nnone",
        ),
        (r#".list_files("data/", L); .print(L)"#, r#"["data/a.txt","data/inner/c.txt","data/z.csv"]"#),
        (r#".list_files("data", "[az]\.t.*", L); .list_files("none", M); .print(L, M)"#, r#"["data/a.txt"][]"#),
    ]);
}

#[test]
fn whatever_can_grow_meets_a_limit() {
    let (size, inferences) = ("limit: the `term-size` limit is exceeded", "limit: the `inferences` limit is exceeded");
    check_within(
        Limits { term_size: 10_000, inferences: 100_000, ..Limits::default() },
        &[
            (".count(.range(_, 1, 1e300), _)", inferences),
            ("?(.random(X, 0) & X > 1)", inferences),
            (".findall(I, .range(I, 1, 1e9), _)", size),
            ("+s(\"a\"); while (s(S)) { .concat(S, S, T); -+s(T) }", size),
            ("+s([a]); while (s(S)) { .concat(S, S, T); -+s(T) }", size),
            (r#"+s("aa"); while (s(S)) { .replace(S, a, S, T); -+s(T) }"#, size),
            (r#".printf("%999999999s", a)"#, size),
            (".queue.create(Q); while (true) { .queue.add(Q, a) }", size),
            (".findall(I, .range(I, 1, 2000), L); .count(.sublist(_, L), _)", inferences),
        ],
    );
}

#[test]
fn a_plan_that_was_told_can_be_untold() {
    check(&[(
        ".send(main, tellHow, {@l[source(other)] +!g <- a}); .wait(50); !all(L, .relevant_plans({+!g}, _, [L])); \
         .send(main, untellHow, l); .wait(50); !all(P, .relevant_plan({+!g}, P))",
        "[l[source(self)]]\n[]",
    )]);
}

#[test]
fn resumed_intentions_go_before_the_goals_that_they_post() {
    check(&[(
        ".add_plan([{+!turn(N) : not .intend(turn(_)) <- .wait(50); .print(N); !!wake}, \
                    {+!turn(N) <- .suspend; !!turn(N)}, {+!wake <- .resume(turn(_))}]); \
         for (.range(N, 1, 4)) { !!turn(N) }",
        "1\n2\n3\n4",
    )]);
}

#[test]
fn each_fact_with_a_variable_is_counted() {
    check(&[("+p(X); +p(X); +p(1); +p(1); .print(.count(p(_)))", "3")]);
}
