//! What project files are read as.

use conatus_agentspeak::project::{Class, Events, Project, Word};
use conatus_source::{FileId, Limits};

pub const FULL: &str = r#"/* A farm. */ MAS farm {
    infrastructure: Local(pool, 4)
    environment: my.Field(10, "a, b", -0.5, [x, y], inner.Class("(", 1)) at "host"
    executionControl: my.Control
    agents:
        cow;
        hen ../birds/hen-2.asl [events=requeue, intBels=newFocus, nrcbp=3, verbose=0, tro=false, cycles_act=2, colour="red"]
            agentArchClass A agentArchClass B agentClass C beliefBaseClass D("k") #2 at "far"; // Two.
        dog guard [beliefs="at(1, 2), name(\"Rex\")", goals="bark"] #1;
    directives: log = my.Log;
    classpath: "lib/*.jar";
    aslSourcePath: "src/asl"; "inc";
}"#;

fn texts(words: &[Word]) -> Vec<&str> {
    words.iter().map(|word| word.text.as_str()).collect()
}

#[test]
fn every_section_and_option_is_kept() {
    let (project, warnings) = Project::parse(FULL, FileId(0), &Limits::default()).unwrap();
    assert_eq!(warnings, []);
    let name = |class: &Option<Class>| class.as_ref().unwrap().name.text.clone();
    assert_eq!([&project.infrastructure, &project.execution_control].map(name), ["Local", "my.Control"]);
    let environment = project.environment.unwrap();
    assert_eq!(texts(&environment.arguments), ["10", "a, b", "-0.5", "[x, y]", "inner.Class(\"(\", 1)"]);
    assert_eq!(&FULL[environment.name.span.range()], "my.Field");
    assert_eq!((texts(&project.class_path), texts(&project.source_paths)), (vec!["lib/*.jar"], vec!["src/asl", "inc"]));
    assert_eq!((&*project.directives[0].0.text, &*project.directives[0].1.name.text), ("log", "my.Log"));

    let names: Vec<_> = project.agents.iter().flat_map(|agent| agent.names()).map(|name| name.to_string()).collect();
    assert_eq!(names, ["cow", "hen1", "hen2", "dog"]);
    let [cow, hen, dog] = &project.agents[..] else { panic!() };
    assert_eq!([cow, hen, dog].map(|agent| &*agent.source().text), ["cow", "../birds/hen-2.asl", "guard"]);
    assert_eq!([&hen.agent_class, &hen.belief_base_class].map(name), ["C", "D"]);
    assert_eq!((hen.architecture_classes.len(), &*hen.host.as_ref().unwrap().text), (2, "far"));
    let options = &hen.options;
    assert_eq!((options.events, options.same_focus, options.tail_recursion), (Events::Requeue, false, false));
    assert_eq!((options.perceive_every, options.verbose, options.cycles_act), (3, 0, Some(2)));
    assert_eq!(options.others[0].1.text, "red");
    assert_eq!((dog.options.beliefs.len(), dog.options.goals.len()), (2, 1));
}
