//! The Java classes that a project file names: those that conatus stands in for, and what to say of the others.

use conatus_agentspeak::project::{AgentEntry, Class, Project, Word};
use conatus_environments::{BUILT_IN, Parameter, Request};
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, did_you_mean, excerpt};

use crate::Options;

const PERSISTENT_BASE: &str = "jason.bb.TextPersistentBB";

/// An error for each class that nothing supplies, and a warning for each that has no effect here.
pub(super) fn check(project: &Project, has_environment_here: bool, options: &Options) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    found.extend(project.infrastructure.as_ref().and_then(|class| infrastructure(class, options)));
    found.extend(
        project
            .environment
            .iter()
            .filter(|_| has_environment_here)
            .find_map(|class| unknown_environment(class, options)),
    );
    found.extend(project.execution_control.as_ref().and_then(execution_control));
    project.agents.iter().for_each(|agent| found.extend(of_agent(agent, options)));
    let directives = project.directives.iter().map(|(_, class)| class);
    found.extend(directives.filter(|class| !class.name.text.starts_with("jason.directives.")).map(|class| {
        missing("directive", class).hint("write out the plans that it would make, and take the directive out")
    }));
    found
}

pub(super) fn is_persistent(agent: &AgentEntry) -> bool {
    agent.belief_base_class.as_ref().is_some_and(|class| class.name.text == PERSISTENT_BASE)
}

/// Programs and `--set` call an environment by the last part of its class's name.
pub(super) fn environment(project: &Project, options: &Options) -> Option<Request> {
    let Class { name: Word { text, span }, arguments, .. } = project.environment.as_ref()?;
    (!is_empty_environment(text, options)).then(|| Request {
        name: Symbol::new(text.rsplit('.').next().unwrap_or(text)),
        implementation: text.clone(),
        span: Some(*span),
        parameters: arguments.iter().map(parameter).collect(),
        seed: options.seed,
        wraps_results: false,
    })
}

/// Jason's base class has no percepts and fails every action, which is the same as having no environment.
fn is_empty_environment(name: &str, options: &Options) -> bool {
    name == "jason.environment.Environment" && !options.supplied.has_environment(name)
}

/// `key(value)` and `key=value` have a key, and anything else is known by its position.
fn parameter(Word { text, span }: &Word) -> Parameter {
    let is_key = |(key, _): &(&str, &str)| key.trim().chars().all(|it| it.is_alphanumeric() || it == '_');
    let bracketed = text.strip_suffix(')').and_then(|text| text.split_once('(')).filter(is_key);
    let keyed = bracketed.or_else(|| text.split_once('=').filter(is_key)).filter(|(key, _)| !key.is_empty());
    let (key, value) = keyed.map_or(("", &**text), |(key, value)| (key.trim(), value.trim().trim_matches('"')));
    Parameter { key: key.into(), value: value.into(), span: Some(*span) }
}

fn unknown_environment(class: &Class, options: &Options) -> Option<Diagnostic> {
    let name = &class.name.text;
    let is_known = options.supplied.has_environment(name) || conatus_environments::actions(name).is_some();
    (!is_known && !is_empty_environment(name, options)).then(|| {
        let built_in = match did_you_mean(name, BUILT_IN) {
            Some(near) => format!("did you mean the built-in `{near}`?"),
            None => format!("or use a built-in environment: {}", BUILT_IN.join(", ")),
        };
        let process = format!("supply it as a program in any language, with `--env {}=COMMAND`", excerpt(name));
        missing("environment", class).hint(process).hint(in_rust("Environment", "environment", name)).hint(built_in)
    })
}

fn infrastructure(class: &Class, options: &Options) -> Option<Diagnostic> {
    match class.name.text.as_str() {
        "Local" | "Centralised" => None,
        "Jade" | "Saci" if options.seat.is_some() => None,
        name @ ("Jade" | "Saci") => Some(
            without_effect(class, &format!("{name} is not used, and all agents run here"))
                .hint("`conatus run --nats URL --node I/N` spreads them over machines"),
        ),
        _ => Some(missing("infrastructure", class).hint("write `Local`, or leave the section out")),
    }
}

/// Rounds are what Jason's synchronous mode gives.
fn execution_control(class: &Class) -> Option<Diagnostic> {
    match class.name.text.as_str() {
        "jason.control.ExecutionControl" => None,
        "jason.control.ExecutionControlGUI" => Some(
            without_effect(class, "no window is opened for stepping").hint("`conatus inspect` steps through a run"),
        ),
        _ => Some(
            missing("execution control", class)
                .hint("leave the section out, as agents always take one cycle each in a round")
                .hint("to control the rounds, call `System::step` from a Rust program"),
        ),
    }
}

fn of_agent(agent: &AgentEntry, options: &Options) -> Vec<Diagnostic> {
    let other_than = |usual: &'static [&str]| move |class: &&Class| !usual.contains(&class.name.text.as_str());
    let classes = agent.agent_class.iter().filter(other_than(&["jason.asSemantics.Agent"]));
    let classes = classes.filter(|class| !options.supplied.agents.classes.contains_key(&class.name.text));
    let classes =
        classes.map(|it| missing("agent class", it).hint(in_rust("AgentClass", "agent_class", &it.name.text)));
    let architectures = agent.architecture_classes.iter().filter(other_than(&["jason.architecture.AgArch"]));
    let architectures = architectures.map(|class| {
        missing("architecture", class).hint(
            "take it out, and do its perceiving and acting in a `conatus::Environment` that a Rust program registers \
             with `Options::environment`",
        )
    });
    let bases = agent.belief_base_class.iter().filter(other_than(&[PERSISTENT_BASE, "jason.bb.DefaultBeliefBase"]));
    let bases = bases.map(|class| {
        missing("belief base", class).hint(format!("to keep beliefs between runs, use `{PERSISTENT_BASE}`")).hint(
            "to control what is believed, write `revise` in a `conatus::AgentClass` that a Rust program registers \
             with `Options::agent_class`",
        )
    });
    classes.chain(architectures).chain(bases).collect()
}

fn missing(role: &str, Class { name, .. }: &Class) -> Diagnostic {
    let message = format!("the {role} `{}` is a Java class, which conatus cannot run", excerpt(&name.text));
    Diagnostic::error("java-class", message).at(name.span)
}

fn without_effect(class: &Class, message: &str) -> Diagnostic {
    Diagnostic::warning("java-class", message).at(class.name.span)
}

fn in_rust(name: &str, method: &str, class: &str) -> String {
    format!(
        "implement `conatus::{name}` in a Rust program, and register it with `Options::{method}(\"{}\", ..)`",
        excerpt(class)
    )
}
