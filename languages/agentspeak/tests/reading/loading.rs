//! Includes, namespaces and functions.

use std::path::Path;

use conatus_agentspeak::program::{Clause, Program};
use conatus_agentspeak::term::{Mark, PlanParts};
use conatus_agentspeak::write::show;
use conatus_kr_prolog::Symbol;

use crate::{codes, loader};

fn program(files: &[(&str, &str)]) -> Program {
    loader(files).0.program_at(Path::new(files[0].0)).unwrap().0
}

fn texts(clauses: &[Clause]) -> Vec<String> {
    clauses.iter().map(|clause| show(&clause.term, &clause.names).without_braces().to_string()).collect()
}

#[test]
fn a_file_is_sought_on_the_source_path_in_the_project_and_beside_its_includer() {
    let (mut loader, sources) = loader(&[
        ("p/s.mas2j", "MAS s { agents: a; aslSourcePath: \"agents\"; \"$jasonJar/test/inc\"; }"),
        (
            "p/agents/a.asl",
            "first. {include(\"deep\\b\")} {include(\"$jasonJar/x/y/inc/d.asl\")} {include(\"e\")} last.",
        ),
        ("p/a.asl", "hidden."),
        ("p/deep/b.asl", "b. { include(\"c.asl\") }"),
        ("p/deep/c.asl", "c."),
        ("p/inc/d.asl", "d."),
        ("p/inc/e.asl", "e."),
    ]);
    loader.project(Path::new("p/s.mas2j")).unwrap();
    for _ in 0..2 {
        assert_eq!(
            texts(&loader.program("a", None, Symbol::DEFAULT).unwrap().0.beliefs),
            ["first", "b", "c", "d", "e", "last"]
        );
        assert_eq!(sources.copy().ids().len(), 6);
    }
}

#[test]
fn the_current_folder_is_the_last_resort() {
    let project = ("p/s.mas2j", "MAS s { agents: a; b p/more/b.asl; aslSourcePath: \"p/agents\"; }");
    assert_eq!(codes(&[project, ("p/agents/a.asl", ""), ("p/more/b.asl", "")]), [""; 0]);
}

#[test]
fn a_module_takes_its_literals_to_a_namespace_and_leaves_their_arguments() {
    let module = "p(a, ::b, this_ns)[c]. default::q. { begin namespace(n) } r(::s). { end } t.
        @l +!g(X) : p(X) & X == a & true <- !X; .findall(Y, ::q(Y) & q(Y), _); +{ +e <- f }.";
    let loaded = program(&[("a.asl", "{ include(\"m\", m) } u."), ("m.asl", module)]);
    assert_eq!(texts(&loaded.beliefs), ["m::p(a,m::b,m)[c]", "q", "n::r(n::s)", "m::t", "u"]);
    let written =
        "@m::l +!m::g(X) : m::p(X) & X == a & true <- !m::X; .findall(Y, m::q(Y) & q(Y), _); +{ +m::e <- m::f }.";
    assert_eq!(texts(&loaded.plans), texts(&program(&[("a.asl", written)]).plans));
}

#[test]
fn a_local_namespace_is_new_for_each_inclusion_and_the_same_on_each_load() {
    let files =
        [("a.asl", "{ include(\"m\") } { include(\"m\") } own::p."), ("m.asl", "{ namespace(own, local) } own::p.")];
    assert_eq!(texts(&program(&files).beliefs), ["#a_1_own::p", "#a_2_own::p", "own::p"]);
    let (later, _) = loader(&files).0.program("m", None, Symbol::new("n")).unwrap();
    assert_eq!(texts(&later.beliefs), ["#m_n_1_own::p"]);
}

#[test]
fn a_function_without_a_dot_is_known_after_its_include() {
    let files = [
        ("a.asl", "{ include(\"f\") } p(twice(1) + 1, twice(1), twice(1, 2))."),
        ("f.asl", "{ register_function(\"twice\", 1, \"double\") }"),
    ];
    let loaded = program(&files);
    let marks: Vec<_> =
        loaded.beliefs[0].term.arguments().iter().map(|term| Mark::of(term).map(|(mark, _)| mark)).collect();
    assert_eq!(marks, [Some(Mark::Add), Some(Mark::Call), None]);
    assert_eq!(loaded.functions[0].rule.as_atom(), Some(Symbol::new("double")));
    assert_eq!(loader(&files[..1]).0.check_syntax(Path::new("a.asl")), []);
}

#[test]
fn a_label_may_repeat_in_another_namespace_or_through_a_second_inclusion() {
    let files = [("a.asl", "{ include(\"m\") } { include(\"m\") } { include(\"m\", n) }"), ("m.asl", "@l +!g.")];
    assert_eq!(program(&files).plans.len(), 2);
}

#[test]
fn built_in_text_has_no_places() {
    let (loader, sources) = loader(&[]);
    let plan = &loader.built_in("own", "+!g <- a.").unwrap().plans[0];
    assert_eq!((plan.span, PlanParts::of(&plan.term).unwrap().span, sources.copy().ids().len()), (None, None, 0));
}

#[test]
fn includes_that_multiply_meet_a_limit() {
    let file = |number: usize| (format!("f{number}.asl"), format!("{{ include(\"f{}\") }}", number + 1).repeat(2));
    let files: Vec<_> = (0..40).map(file).chain([("f40.asl".into(), " ".repeat(50_000))]).collect();
    assert_eq!(codes(&files.iter().map(|(name, text)| (&**name, &**text)).collect::<Vec<_>>()), ["limit"]);
}
