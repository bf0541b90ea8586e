//! What the loader makes of systems without errors, and of specifications named at run time.

use std::path::Path;
use std::sync::Arc;

use conatus_kr_prolog::Symbol;
use conatus_lang::Loader;
use conatus_lang::system::{Semantics, SpecificationId, System};
use conatus_source::{Limits, MemoryFiles, Span};

use crate::outline::entries;
use crate::{codes, load};

#[track_caller]
fn system(files: &[(&str, &str)]) -> System {
    let (mut loader, system) = load(files);
    assert_eq!(loader.take_diagnostics(), []);
    system
}

fn agents(system: &System) -> Vec<String> {
    let name = |id| system.specifications[id].name;
    system
        .agents
        .iter()
        .map(|it| format!("{} {} {:?}", it.name.symbol, name(it.specification), it.environments))
        .collect()
}

fn parameters(system: &System) -> Vec<String> {
    system.environments.iter().flat_map(|it| &it.parameters).map(|it| format!("{}={}", it.key, it.value)).collect()
}

#[test]
fn the_line_form() {
    let text = "m : w  n:w.2apl 1 % two on a line
        w : my agents/a b 2 @world(bombs = [[1,2], /* and */ [3,4]], stop = true), other
        'x y' : \"my agents\\a b.2apl\"\n @world(title = 'a b', stop = true, low = -1)";
    let system = system(&[("s/a.mas", text), ("s/w.2apl", ""), ("s/my agents/a b.2apl", "")]);
    assert_eq!(
        agents(&system),
        ["m w []", "n w []", "w1 a b [world, other]", "w2 a b [world, other]", "x y a b [world]"]
    );
    assert_eq!(parameters(&system), ["bombs=[[1,2], [3,4]]", "stop=true", "title=a b", "low=-1"]);
    assert_eq!(system.specifications.all.len(), 2);
}

#[test]
fn the_xml_form() {
    let text = "\n<?xml version='1.0' encoding='UTF-16'?><!DOCTYPE apaplmas><apaplmas><!-- <a> -->
        <agent name='Agent1' file='w'><beliefs file='b.pl' shadow='no'/></agent><layout/>
        <agent name='two' file='w.2apl'><beliefs file='b.pl'/></agent>
        <environment name='world' file='blockworld.jar'><parameter key='a' value='1>'/><parameter key='b'/></environment>
        </apaplmas>";
    let system = system(&[("a.mas", text), ("w.2apl", ""), ("b.pl", "a. b.")]);
    assert_eq!(agents(&system), ["Agent1 w [world]", "two w [world]"]);
    assert_eq!(parameters(&system), ["a=1>", "b="]);
    assert_eq!(system.environments[0].implementation.symbol.text(), "blockworld.jar");
    let [first, second] = [0, 1].map(|index| system.agents[index].extra_beliefs.clone().unwrap());
    assert!(first.len() == 2 && Arc::ptr_eq(&first, &second));
}

#[test]
fn one_program_is_one_agent_in_the_environments_it_names() {
    let system = system(&[("s/solo.2apl", "Plans: create(b, b); @x(a); @x(b)"), ("s/b.2apl", "Plans: [@y(a)]")]);
    assert_eq!(agents(&system), ["solo solo [x, y]"]);
}

#[test]
fn textual_includes_are_merged_breadth_first() {
    let system = system(&[
        ("a.2apl", "Include: lib/b.2apl, c.pl Beliefs: a."),
        ("lib/b.2apl", "Beliefs: b. Include: d.2apl"),
        ("c.pl", "c."),
        ("lib/d.2apl", "Beliefs: d."),
    ]);
    let beliefs = system.specifications.all[0].contents().flat_map(entries).filter(|entry| !entry.contains('.'));
    assert_eq!(beliefs.collect::<Vec<_>>(), ["a", "b", "c", "d"]);
}

#[test]
fn a_specification_is_looked_for_beside_its_user_and_then_the_system() {
    let system = system(&[
        ("a.mas", "a : lib/a"),
        ("lib/a.2apl", "Include: near, far, ../lib/near  Plans: create(a, again)"),
        ("lib/near.2apl", ""),
        ("near.2apl", "not a program"),
        ("far.2apl", ""),
    ]);
    let main = &system.specifications.all[0];
    assert_eq!(main.includes.iter().map(|(_, id)| id.0).collect::<Vec<_>>(), [1, 2, 1]);
    assert_eq!(main.creates[0].1, SpecificationId(0));
}

#[test]
fn the_semantics_follows_from_what_is_used() {
    use Semantics::{Platform, Thesis};
    for (mas, program, expected, reason) in [
        ("a : a", "PLANS: create(b, m)", Thesis, "nothing"),
        ("a : a.2apl", "", Platform, "suffix"),
        ("<apaplmas><agent name='a' file='a'/></apaplmas>", "", Platform, "XML"),
        ("a : a", "plans: skip;", Platform, "lowercase"),
        ("a : a", "Include: b.2apl", Platform, "suffix"),
        ("a : a", "Plans: m.execute(B(a))", Platform, "execute"),
        ("a : a", "Plans: clone(a, b)", Platform, "clone"),
        ("a : a.2apl", "Interface: a", Thesis, "Interface"),
        ("a : a.2apl", "Include: b", Thesis, "module"),
        ("a : a.2apl", "Plans: [seclude(m)]", Thesis, "seclude"),
        ("a : a.2apl", "Plans: while M.B(a) do skip", Thesis, "variable"),
    ] {
        let system = system(&[("a.mas", mas), ("a.2apl", program), ("b.2apl", "")]);
        assert_eq!(system.semantics, expected, "{program}");
        assert!(system.semantics_reason.text.contains(reason), "{program}");
    }
    let (mut loader, _) = load(&[("a.2apl", "Interface: a")]);
    assert_eq!(loader.load_system(Path::new("a.2apl"), Some(Platform)).semantics, Platform);
}

#[test]
fn results_are_wrapped_if_code_mentions_it() {
    assert!(system(&[("a.2apl", "Include: b.pl"), ("b.pl", "/**/ v([actionresult(V)], V).")]).wraps_results);
    assert!(!system(&[("a.2apl", "// actionresult\nBeliefs: my_actionresult.")]).wraps_results);
}

#[test]
fn a_failure_at_run_time_leaves_the_specifications_as_they_were() {
    let (mut loader, mut system) = load(&[
        ("a.2apl", ""),
        ("good.2apl", "Include: a"),
        ("first.2apl", "Include: good, broken"),
        ("second.2apl", "Include: broken"),
        ("broken.2apl", "Plans: ("),
    ]);
    let mut create = |name: &str| {
        let all = &mut system.specifications;
        let id = loader.load_specification(all, Symbol::new(name), SpecificationId(0), Span::default());
        (id.map(|id| id.0), all.all.len(), codes(&mut loader))
    };
    for name in ["first", "first", "second"] {
        assert_eq!(create(name), (None, 1, vec!["syntax"]));
    }
    assert_eq!(create("absent"), (None, 1, vec!["missing-file"]));
    assert_eq!(create("good"), (Some(1), 2, vec![]));
    assert_eq!(create("./good.2apl"), (Some(1), 2, vec![]));
}

#[test]
fn parsing_alone_follows_no_reference() {
    let files = [("a.mas", "a : absent"), ("a.2apl", "Include: absent"), ("a.pl", "a :- b."), ("b.pl", "a b.")];
    let mut loader = Loader::new(Arc::new(MemoryFiles::from_iter(files)), Limits::default());
    files.iter().for_each(|(path, _)| loader.parse_only(Path::new(path)));
    // The loader moves to the thread that runs the system.
    assert_eq!(std::thread::spawn(move || codes(&mut loader)).join().unwrap(), ["syntax"]);
}
