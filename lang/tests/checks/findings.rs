//! The wording of each finding, beside the files that cause it.

use crate::wording::{beside, cases};
use crate::{findings, load};

fn shown(files: &[(&str, &str)]) -> String {
    let (loader, system) = load(files);
    beside(files, loader.sources(), &findings(&system))
}

cases! {
    undefined_procedure:
        "a.2apl" = "Include: b\nPlans:\nmvoe(north);\nmove(nroth);\nmove();\nrest();\nsing()\nPC-rules:\nmove(north) <- true | skip",
        "b.2apl" = "PC-rules: rest() <- true | skip";
    undefined_belief_update: "a.2apl" = "BeliefUpdates: { } Open(D) { open(D) }\nPlans:\nOpne(a);\nOpen(a, b);\nShut(a)";
    undefined_environment:
        "a.mas" = "a : a @grid\nb : b", "a.2apl" = "Plans: @gird(north())", "b.2apl" = "Plans: @grid(north())";
    undefined_action: "a.2apl" = "Plans:\n@grid(nort());\n@grid(north(R));\n@grid(enter(1));\n@grid(fly())";
    undefined_instance: "a.2apl" = "Plans: create(b, kitchen);\ninclude(kitchn);\nrelease(b)", "b.2apl" = "";
    unbound_variable: "a.2apl" = "Beliefs: at(1).\nfar(D) :- D > Limit.\nBeliefUpdates:\n{ } Go(Cell) { at(Cel) }\n\
        { } Put(X) { at(X) }\nGoals: go(1)\nPG-rules: go(Cell) <- not at(Other) | {\nadopta(go(Cel));\n\
        send(b, inform, Other);\nif B(at(X)) then skip;\nPut(X);\nwhile B(at(Y)) do skip;\nB(Y > 1);\n\
        dropgoal(go(_));\nrelease(M);\n@grid(enter(1, Z)) }";
    hidden_rule: "a.2apl" = "Beliefs: p(1). q.\nPC-rules:\ngo(X) <- true | skip\ngo(home) <- q | skip\n\
        stay() <- p(X) | skip\nstay() <- p(Y) and q | skip\n\
        BeliefUpdates:\n{ p(X) } Up(X) { q }\n{ q and p(1) } Up(1) { not q }\n\
        PR-rules:\ngo(X); Rest <- true | skip\ngo(home); stay() <- q | skip\nAny <- true | skip\nstay() <- true | skip";
    unpursued_goal:
        "a.2apl" = "Goals:\nclaen(hall),\ncook(soup),\nsleep,\nclean(hall) and tidy\nPlans: create(b, M); seclude(M)\n\
            PG-rules:\nclean(Room) <- true | skip\ncook(pie) <- true | skip",
        "b.2apl" = "PG-rules: sleep <- true | skip";
    unsupplied_belief: "a.2apl" = "Beliefs: door(front).\nsafe :- not door(front, open).\nBeliefUpdates:\n\
        { count(N) } Count() { not count(N), count(N + 1) }\n{ } Light() { lit }\n{ } Set(X) { state(X) }\n\
        Plans: Count(); Set(ready);\nB(lit);\nB(state(raedy));\nif B(dor(_)) then skip;\nB(rain)";
    missing_interface_entry:
        "a.2apl" = "Include: b\nInterface: warm, own\nBeliefs: own.\nGoals: fed\nPlans: B(warm)",
        "b.2apl" = "Beliefs: warm.\nown.\nPG-rules: fed <- own | skip";
    unused_interface_entry:
        "a.2apl" = "Include: b\nInterface:\nghost,\nspare(X),\nprivate\nBeliefs: private. spare(1, 2).",
        "b.2apl" = "Interface: ghost";
    never_adopted_goal:
        "a.2apl" = "Include: b\nInterface: rest\nGoals: dispose(1)\nPlans:\ndropgoal(dispos(1));\ndropgoal(rest);\n\
            dropsubgoals(fly)\nPG-rules: dispose(X) <- true | skip\nrest <- true | skip",
        "b.2apl" = "Interface: rest\nGoals: rest";
    never_held_belief: "a.2apl" = "Beliefs: hungry.\nBeliefUpdates: { } Eat() { not hugnry }\nPlans: Eat(); -tired";
    empty_program: "a.mas" = "w : a 2", "a.2apl" = "// To do.";
    a_step_that_may_be_repaired_is_a_warning: "a.2apl" = "Plans: absent()\nPR-rules: Any <- true | skip";
}
