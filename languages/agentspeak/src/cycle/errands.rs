//! What a step does to things that agents share: environments, the set of agents, and files.
//!
//! These wait for the end of the cycle, which the scheduler then runs in declaration order.

use std::sync::Arc;

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Mail, Turn};
use conatus_source::{Diagnostic, Limit, Span, lock};

use super::{result_pattern, words};
use crate::Agent;
use crate::common::{from_common, to_common};
use crate::creation::Blueprints;
use crate::failure::{Failure, Result};
use crate::library;
use crate::mind::Handle;
use crate::program::Program;
use crate::runtime::Setup;
use crate::term::Literal;

#[derive(Clone, Debug)]
pub(crate) enum Errand {
    Act(Handle, Term),
    /// The name may be a variable.
    Create {
        by: Handle,
        name: Term,
        file: Option<String>,
        setup: Box<Setup>,
    },
    Clone(Handle, Symbol),
    Include(Handle, String, Symbol),
    Save(Handle, String, String),
    Kill(Symbol),
    /// A message for the directory, which may not exist yet.
    TellDirectory(Mail),
}

impl Agent {
    #[inline(never)]
    pub(super) fn run_errands(&mut self, turn: &mut Turn<'_>) {
        for errand in std::mem::take(&mut self.errands) {
            let (handle, outcome) = match errand {
                Errand::Act(handle, action) => {
                    let (result, time) = self.perform(&action, turn);
                    self.announce_top(handle.id, "waiting");
                    match time {
                        0.0 => self.feedback.push_back((handle, result)),
                        milliseconds => {
                            _ = self.waits.set_timer(turn, milliseconds, super::Timer::Feedback(handle, result))
                        }
                    }
                    continue;
                }
                Errand::Create { by, name, file, setup } => (by, self.create(by, &name, file, *setup, turn)),
                Errand::Clone(handle, name) => (handle, self.make_clone(name, turn)),
                Errand::Include(handle, file, namespace) => (handle, self.include(handle, &file, namespace, turn)),
                Errand::Save(handle, file, text) => {
                    let runtime = &self.mind.runtime;
                    let saved = crate::persistence::save(&*runtime.storage, &runtime.loader.in_base(&file), &text);
                    (handle, saved.map_err(|error| Failure::internal_action(error.message)))
                }
                Errand::Kill(name) => {
                    turn.post.shared.iter_mut().for_each(|shared| shared.dismiss(name));
                    continue;
                }
                Errand::TellDirectory(mail) => {
                    self.open_directory(turn);
                    turn.post.send(mail, None);
                    continue;
                }
            };
            self.conclude_step(handle, outcome, turn);
        }
    }

    fn conclude_step(&mut self, handle: Handle, outcome: Result<()>, turn: &mut Turn<'_>) {
        let Some(intention) = self.mind.current_mut(handle) else { return };
        match outcome {
            Ok(()) => {
                intention.top.advance();
                self.clear_intention(handle.id, turn);
            }
            Err(failure) => self.fail(handle.id, Some(failure), turn),
        }
    }

    /// Gives the result, if the action asks for it, and the milliseconds that the answer takes.
    fn perform(&mut self, action: &Term, turn: &mut Turn<'_>) -> (Result<Option<Term>>, f64) {
        let (common, mut events) = (to_common(Literal::split(action).bare), Vec::new());
        let (mut outcome, mut time) = (Err("the agent has no environment".into()), 0.0);
        for (&environment, position) in self.mind.profile.environments.iter().zip(0..) {
            let Some(shared) = turn.post.shared.as_mut().filter(|_| outcome.is_err()) else { break };
            let attempt = shared.act(environment, self.mind.name, &common, &mut events);
            if position == 0 || attempt.is_ok() {
                (outcome, time) = (attempt, shared.action_time(environment));
            }
        }
        events.into_iter().for_each(|event| turn.post.send(event, None));
        let result = match outcome {
            Ok(result) => Ok(result_pattern(action).map(|_| from_common(&result))),
            Err(refusal) => {
                Err(Failure::new("action_failed", format!("the action has failed: {refusal}{}", self.advice(&common))))
            }
        };
        (result, time)
    }

    /// With no environment, an action that is named like an internal one has lost its dot.
    #[cold]
    fn advice(&self, action: &Term) -> String {
        let name = action.functor().filter(|_| self.mind.profile.environments.is_empty());
        let dotted = name.map(|it| format!(".{}", it.name)).filter(|it| library::names().any(|(name, _)| name == it));
        dotted.map(|dotted| format!("; did you mean `{dotted}`?")).unwrap_or_default()
    }

    /// ProcAct: the intention whose action was the first to be answered goes on, or fails.
    #[inline(never)]
    pub(super) fn process_action(&mut self, turn: &mut Turn<'_>) {
        let Some((handle, result)) = self.feedback.pop_front() else { return };
        let Some(intention) = self.mind.current(handle) else { return };
        let action =
            intention.top.step().map(|step| crate::reasoning::substitute(&intention.top.bindings, &step.content));
        let outcome = result.and_then(|value| {
            let unifies =
                value.is_none_or(|value| self.bind_in(handle.id, action.as_ref().and_then(result_pattern), value));
            if unifies { Ok(()) } else { Err(Failure::new("action_failed", "the result of the action does not unify")) }
        });
        if outcome.is_ok() {
            self.announce_all(handle.id, 0, &["executing"]);
        }
        self.conclude_step(handle, outcome, turn);
    }

    fn create(
        &mut self,
        by: Handle,
        name: &Term,
        file: Option<String>,
        mut setup: Setup,
        turn: &mut Turn<'_>,
    ) -> Result<()> {
        let runtime = self.mind.runtime.clone();
        let program = match &file {
            None => Arc::default(),
            Some(file) => {
                let mut programs = lock(&runtime.programs);
                match programs.get(file) {
                    Some(program) => program.clone(),
                    None => programs
                        .entry(file.clone())
                        .or_insert(Arc::new(self.load(by, file, Symbol::DEFAULT, turn)?))
                        .clone(),
                }
            }
        };
        let stem = file.as_deref().and_then(|file| std::path::Path::new(file).file_stem()?.to_str()).unwrap_or("agent");
        // A free variable gives the agent its own name, in lower case.
        let variable = match name {
            Term::Variable(slot) => self.mind.current(by).and_then(|it| *it.top.plan.names.get(*slot)?),
            _ => None,
        };
        let stem = variable.map(|it| it.text().to_lowercase()).filter(|it| !it.starts_with('_')).unwrap_or(stem.into());
        let chosen = free_name(name.as_atom().unwrap_or_else(|| Symbol::new(&stem)), turn)?;
        setup.environments = self.mind.profile.environments.clone();
        let blueprints = self.blueprints.get_or_insert_with(|| Blueprints::of(&runtime));
        let agent = blueprints.agent(chosen, &runtime, file, &program, &setup);
        let agent = agent.map_err(|errors| not_loaded(errors, turn))?;
        turn.post.shared.iter_mut().zip([agent]).for_each(|(shared, agent)| shared.spawn(agent));
        self.bind_in(by.id, Some(name).filter(|name| !name.is_ground()), chosen.into());
        Ok(())
    }

    /// The copy has the beliefs, the plans and the other intentions, but no mail.
    fn make_clone(&mut self, name: Symbol, turn: &mut Turn<'_>) -> Result<()> {
        let mut copy = Box::new(self.clone());
        copy.mind.name = free_name(name, turn)?;
        copy.tools.memory.reseed(self.mind.runtime.random_for(copy.mind.name));
        copy.mind.belief_file = None;
        copy.mailbox.clear();
        copy.feedback.clear();
        let acting = copy.mind.intentions.iter().filter(|(_, it)| matches!(it.state, crate::mind::State::Acting));
        acting
            .map(|(id, _)| copy.mind.trunk(id))
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|id| copy.remove_intention(id));
        turn.post.shared.iter_mut().zip([copy]).for_each(|(shared, copy)| shared.spawn(copy));
        Ok(())
    }

    fn include(&mut self, handle: Handle, file: &str, namespace: Symbol, turn: &mut Turn<'_>) -> Result<()> {
        let program = self.load(handle, file, namespace, turn)?;
        self.learn(&program)
            .and_then(|()| self.start(&[&program], turn.context))
            .map_err(|error| not_loaded(vec![error], turn))
    }

    fn load(&self, handle: Handle, file: &str, namespace: Symbol, turn: &mut Turn<'_>) -> Result<Program> {
        let from: Option<Span> = self.mind.current(handle).and_then(|intention| intention.top.step()?.span);
        let (program, warnings) =
            self.mind.runtime.loader.program(file, from, namespace).map_err(|errors| not_loaded(errors, turn))?;
        warnings.into_iter().for_each(|warning| turn.post.report(warning));
        Ok(program)
    }

    fn open_directory(&self, turn: &mut Turn<'_>) {
        let (runtime, name) = (&self.mind.runtime, words().directory);
        let is_missing = !turn.post.is_agent(name);
        if let Some(shared) = turn.post.shared.as_mut().filter(|shared| is_missing && !shared.is_arriving(name))
            && let Ok(program) = runtime.loader.built_in("directory.asl", include_str!("../built_in/directory.asl"))
            && let Ok(Ok(agent)) = runtime.blueprint(&program, &Setup::default()).map(|it| it.agent(name))
        {
            shared.spawn(agent);
        }
    }
}

/// The name itself, or else the first of `name_1`, `name_2` and so on that nothing has.
fn free_name(name: Symbol, turn: &Turn<'_>) -> Result<Symbol> {
    let Some(shared) = &turn.post.shared else { return Ok(name) };
    if (turn.post.agent_count() + shared.arriving_count()) as u64 >= turn.context.limits.instances {
        return Err(Failure::limit(Limit::Instances));
    }
    let is_free =
        |name: Symbol| !turn.post.is_agent(name) && !shared.is_arriving(name) && shared.holder(name).is_none();
    if is_free(name) {
        return Ok(name);
    }
    // Doubling and halving finds the end of a run of taken numbers without counting through it.
    let stem = Symbol::new(&format!("{name}_"));
    let (mut taken, mut free) = (0, 1);
    while !is_free(stem.numbered(free)) {
        (taken, free) = (free, free * 2);
    }
    while taken + 1 < free {
        let middle = taken.midpoint(free);
        *(if is_free(stem.numbered(middle)) { &mut free } else { &mut taken }) = middle;
    }
    Ok(stem.numbered(free))
}

/// The plan fails, and may recover, so what is wrong with the file is shown as warnings.
fn not_loaded(errors: Vec<Diagnostic>, turn: &mut Turn<'_>) -> Failure {
    let message = errors.iter().find(|it| it.is_error()).map(|error| error.message.clone()).unwrap_or_default();
    for error in errors {
        turn.post.report(Diagnostic { severity: conatus_source::Severity::Warning, ..error });
    }
    Failure::internal_action(format!("the program cannot be loaded: {message}"))
}
