//! The agents of a system: their names, making and ending them, and ending the run.

use std::fmt::Write;

use conatus_kr_prolog::{Symbol, Term};

use super::one_or_many;
use crate::cycle::{Errand, Timer, words};
use crate::failure::{Failure, Result};
use crate::library::Action;
use crate::mind::Handle;
use crate::reasoning::Query;
use crate::runtime::{Setup, dialect};
use crate::term::{items, string_text};
use crate::write::exact;

pub(in crate::library) const ACTIONS: &[Action] = &[
    Action::once(".my_name", 1..=1, |query, arguments| Ok(query.unify(&arguments[0], &query.mind.name.into()))).pure(),
    Action::once(".all_names", 1..=1, all_names),
    Action::once(".is_agent", 1..=1, |query, arguments| {
        Ok(query.outside.dialect_of(query.name_in(&arguments[0])?).is_some())
    }),
    Action::once(".create_agent", 1..=3, create_agent),
    Action::once(".clone", 1..=1, clone),
    Action::once(".kill_agent", 1..=2, kill_agent),
    Action::once(".stopMAS", 0..=2, stop),
    Action::once(".include", 1..=2, include),
    Action::once(".save_agent", 1..=2, save_agent),
];

fn all_names(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let names = Term::list(query.outside.names().into_iter().map(Term::Atom));
    query.give(&arguments[0], names)
}

/// The step ends when its errand is done.
fn run_errand(
    query: &mut Query<'_>,
    action: &str,
    errand: impl FnOnce(Handle) -> Errand + Send + 'static,
) -> Result<bool> {
    let id = query.running(action)?.id;
    query.defer_surely(move |agent, _| {
        agent.interrupt(id);
        if let Some(handle) = agent.mind.intentions.get(id).map(|intention| intention.handle(id)) {
            agent.send_on_errand(handle, errand(handle));
        }
    });
    Ok(true)
}

fn create_agent(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let name = if arguments[0].is_ground() { query.name_in(&arguments[0])?.into() } else { arguments[0].clone() };
    let file = arguments.get(1).map(|file| query.text_in(file)).transpose()?;
    let mut setup = Box::new(Setup::default());
    for option in arguments.get(2).into_iter().flat_map(items) {
        let (key, class) = (
            option.functor().map(|it| it.name.text()),
            option.arguments().first().ok_or_else(|| query.expected("a class", option))?,
        );
        let class = string_text(class).unwrap_or(query.text_in(class)?);
        match (key.as_deref(), query.mind.runtime.host.classes.get(&class)) {
            (Some("agentClass"), Some(supplied)) => setup.class = Some(supplied.clone()),
            (Some("beliefBaseClass"), _) if class.starts_with("jason.bb.TextPersistentBB") => {
                setup.is_persistent = true
            }
            _ => {
                let advice = "a Rust program can supply an agent class with `Options::agent_class`";
                return Err(Failure::internal_action(format!(
                    "`{class}` is a Java class, which conatus cannot run; {advice}"
                )));
            }
        }
    }
    run_errand(query, "`.create_agent`", move |by| Errand::Create { by, name, file, setup })
}

fn clone(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let name = query.name_in(&arguments[0])?;
    run_errand(query, "`.clone`", move |handle| Errand::Clone(handle, name))
}

fn include(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let file = query.text_in(&arguments[0])?;
    let namespace = match arguments.get(1) {
        None => Symbol::DEFAULT,
        Some(unknown @ Term::Variable(_)) => {
            query.tools.namespaces_made += 1;
            let fresh = Symbol::new("#").numbered(query.tools.namespaces_made);
            query.unify(unknown, &fresh.into());
            fresh
        }
        Some(namespace) => query.atom_in(namespace)?,
    };
    run_errand(query, "`.include`", move |handle| Errand::Include(handle, file, namespace))
}

/// Writes the beliefs, the given goals and the plans as a program.
fn save_agent(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (file, mind, mut text) = (query.text_in(&arguments[0])?, query.mind, String::new());
    let path = std::path::Path::new(&file);
    if path.extension().is_none_or(|suffix| suffix != "asl")
        || !path.components().all(|it| matches!(it, std::path::Component::Normal(_) | std::path::Component::CurDir))
    {
        return Err(Failure::wrong_arguments("an agent is saved to an `.asl` file inside its project's folder"));
    }
    for belief in crate::library::detached_beliefs(query)? {
        _ = writeln!(text, "{}", exact(&belief.term, &belief.names).clause());
    }
    arguments.get(1).into_iter().flat_map(one_or_many).for_each(|goal| _ = writeln!(text, "!{}.", exact(goal, &[])));
    for plan in mind.plans.all().iter().map(|plan| plan.to_clause()) {
        _ = writeln!(text, "{}", exact(&plan.term, &plan.names).clause());
    }
    run_errand(query, "`.save_agent`", move |handle| Errand::Save(handle, file, text))
}

/// A delay is in seconds, as in Jason.
fn kill_agent(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let name = query.name_in(&arguments[0])?;
    if query.outside.dialect_of(name).is_none() {
        return Ok(false);
    }
    match arguments.get(1).map(|delay| query.number_in(delay)).transpose()?.filter(|&delay| delay > 0.0) {
        None => query.defer_surely(move |agent, _| agent.errands.push(Errand::Kill(name))),
        Some(seconds) => {
            give_notice(query, name, &arguments[1])?;
            query.defer_surely(move |agent, turn| _ = agent.waits.set_timer(turn, seconds * 1000.0, Timer::Kill(name)));
        }
    }
    Ok(true)
}

fn stop(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let milliseconds = arguments.first().map_or(Ok(0.0), |delay| query.number_in(delay))?;
    let status = arguments.get(1).map_or(Ok(0), |status| query.integer_in(status))? as u8;
    if milliseconds > 0.0 {
        query.outside.names().into_iter().try_for_each(|name| give_notice(query, name, &arguments[0]))?;
    }
    query.defer_surely(move |_, turn| turn.post.stop((milliseconds * 1000.0) as u64, status));
    Ok(true)
}

fn give_notice(query: &mut Query<'_>, name: Symbol, delay: &Term) -> Result<()> {
    if query.outside.dialect_of(name) != Some(Some(dialect())) {
        return Ok(());
    }
    query.post(name, words().signal, Term::structure("jag_shutting_down", [delay.clone()]), Term::Integer(0))
}
