//! The wording of each error and warning from loading, beside the files that cause it.

use crate::shown;
use crate::wording::cases;

cases! {
    full_stops: "a.asl" = "a\nb(1)\n+!g <- x\n+!h <- y;\n+!i <- .print(a).\n  .print(b).\np(1).q(2).\nc, d.\n!g";
    brackets: "a.asl" = "p(a, b.\nq([1, 2).\nr(1,).\ns().\n+!g <- if (a) { b.\n+!h <- if a { b }.\n+!i <- if (a) {b} else if (c) {d}.";
    other_languages: "a.asl" =
        "% note\np :- a, b.\nq :- X is 1.\nr :- X =< 1.\ns :- X != 1.\nt :- \\+ a.\nu :- a && b.\n+!g :- a.\ng <- a.\n+!h <- print(“a”).";
    terms: "a.asl" =
        "p(a + 1).\np(X + \"s\").\np([X > 1]).\np(1 < 2 < 3).\np(for).\nP(1).\ncafé.\nq :- not not a.\nq :- 1 & a.\n+!g : .wait(1).\n!!g.\np(\"open).\n/* open";
    older_grammar: "a.asl" = "@p(atomic)\n+!g <- .print(a)\n  .print(b) !g.";
    directives: "a.asl" =
        "{ inclde(\"b\") }\n{ include(1) }\n{ namespace(n, private) }\n{ end }\n{ dg(g) }\n{ register_function(\"my.sine\") }\n{ begin namespace(n) }";
    pattern_arguments: "a.asl" = "{ begin smc(g) }\n+!g.\n{ end }";
    missing_files: "a.asl" = "{ include(\"comon\") }\n{ include(\"$jacamoJar/templates/org.asl\") }", "common.asl" = "";
    include_cycle: "a.asl" = "{ include(\"b\") }", "b.asl" = "{ include(\"a.asl\") }";
    duplicate_labels: "a.asl" = "@one +!g : a.\n@one[atomic] +!h.";
    project_agents: "a.mas2j" =
        "MAS m {\n agents:\n  a [events=keep];\n  b [belief=\"p\"];\n  c [goals=\"g(\"];\n  d #many;\n  e.asl;\n  f f.asl agentclass C;\n  g g.asl\n}";
    project_section: "a.mas2j" = "MAS m { enviroment: World agents: a; }";
    project_heading: "a.mas2j" = "agents: a;";
    project_size: "a.mas2j" = "MAS m { agents: a #99999999999999999999999; }";
    project_directive: "a.mas2j" = "MAS m { agents: a; directives: log = my.Log; }", "a.asl" = "{ begin log }\n{ end }";
}
