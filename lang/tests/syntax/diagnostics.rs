//! The wording of each diagnostic, beside the files that cause it.

use crate::load;
use crate::wording::{beside, cases};

fn shown(files: &[(&str, &str)]) -> String {
    let (mut loader, _) = load(files);
    let diagnostics = loader.take_diagnostics();
    beside(files, loader.sources(), &diagnostics)
}

cases! {
    headings: "a.2apl" = "Beliefs\n  a.\nBelief: b.\nGoal: c\nPG-rule: c <- true | skip\nRules: x";
    semicolons: "a.2apl" = "Plans:\n  a()\n  b();\n  c() d();\n  ;\n  e(1, ); f()";
    brackets: "a.2apl" =
        "PC-rules:\na <- true | {\n  x();\n\nb <- true | { [x(); y() }\nc <- true | { x(1; y([2) }\nd <- true | { }\ne <- true | { x } }";
    rules: "a.2apl" =
        "PG-rules:\na :- true | x\nb <- { x }\nc <- p & q | x\nd <- B(p) | x\ne <- p and | x\nf <- true |\ng <- true | x\npcrules:\nh <- true | x; y;\nGo() <- true | x;";
    conditions: "a.2apl" =
        "Plans:\nif p(X) then { a; b } else c;\nwhile not B(p) do a;\nB(a) and B(b);\nB(X != 1);\nB(3);\nelse a";
    actions: "a.2apl" = "Plans:\n@world();\n@world(a, R, 1, 2);\nm.print(a);\nadopta(a, b);\nadopta(a or b);\nprint(“hi”);\nprint(a → b)";
    belief_updates: "a.2apl" = "BeliefUpdates:\n{ a } up() { b }\nUp() { b }\n{ a Up() { b }\n{ a } Up() { b c }\n{ a } Up()\nPlans: skip";
    entries: "a.2apl" = "Include: , b\nInterface: at/1, a b, 3\nGoals: a\n  b, f(1 2, 3), c", "b.2apl" = "";
    static_errors: "a.2apl" =
        "Goals: at(X), a and not b\nPlans: Drop; G(not a)\nPG-rules: not a <- true | skip\nPR-rules: x; Rest <- true | Rset; Up";
    system_lines: "a.mas" = "a worker\nb :\nc : w.2apl -1\nd : w @\n(\ne : w @e(n = 1, m)\nf : w @e(n = 1) @e(n = 2)", "w.2apl" = "";
    agents: "a.mas" = "w : w 2\nw2 : w\nx : W 0\ny : wroker\nz : z.asl\nv : v.asl", "w.2apl" = "", "worker.2apl" = "", "z.asl" = "";
    no_agents: "a.mas" = "// none yet";
    too_many_agents: "a.mas" = "w : w 99999999999999999999999", "w.2apl" = "";
    xml_malformed: "a.mas" = "\n<apaplmas>\n  <agent name=\"a\" file=\"a\">\n</apaplmas>";
    xml_quotes: "a.mas" = "<apaplmas><agent name=“a”/></apaplmas>";
    xml_root: "a.mas" = "<system/>";
    xml_entities: "a.mas" = "<!DOCTYPE a [<!ENTITY b 'c'>]><apaplmas/>";
    xml_elements: "a.mas" =
        "<apaplmas>\n<agent name='a'/>\n<agnet/>\n<environment name='e'/><environment name='e'/>\n<agent name='b' file='w'><beliefs file='b.pl'/></agent>\n</apaplmas>",
        "w.2apl" = "";
    module_cycle: "a.2apl" = "Include: b", "b.2apl" = "Include: c", "c.2apl" = "Include: b";
    textual_includes: "a.2apl" = "Include: b.2apl, c.pl, notes.txt, d.2apl",
        "b.2apl" = "Include: c.pl, a.2apl", "c.pl" = "", "notes.txt" = "", "d.2apl" = "%PDF-1.4";
    missing_specification: "a.2apl" = "Plans: create(helper, h)";
    beliefs_alone: "a.pl" = "a.";
}
