//! What the AgentSpeak agents of a system share, and how they are made.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, Weak};

use conatus_kr_prolog::{Bindings, Context, End, Random, Symbol, Term};
use conatus_source::{Diagnostic, Limits, Span, Storage, lock};

use crate::Agent;
use crate::beliefs::{Annotations, Belief, Predicate};
use crate::creation::Blueprints;
use crate::custom::{AgentClass, Host};
use crate::failure::{Failure, Result};
use crate::library::{Memory, detached_beliefs};
use crate::loader::Loader;
use crate::mind::Mind;
use crate::persistence::BeliefFile;
use crate::plans::PlanLibrary;
use crate::program::{Clause, Program};
use crate::project::{AgentOptions, Events};
use crate::reasoning::{Nowhere, Query, Site, Tools};
use crate::term::{Literal, Mark, Trigger, string};

pub struct Runtime {
    pub(crate) loader: Loader,
    pub(crate) host: Host,
    pub(crate) storage: Arc<dyn Storage>,
    seed: u64,
    limits: Limits,
    message_plans: OnceLock<PlanLibrary>,
    /// The programs that agents have been created from in the run.
    pub(crate) programs: Mutex<HashMap<String, Arc<Program>>>,
    pub(crate) blueprints: Mutex<Weak<Blueprints>>,
}

/// What a system file says of an agent besides its program.
#[derive(Clone, Default)]
pub struct Setup {
    pub options: AgentOptions,
    /// Its actions go to the first that takes them.
    pub environments: Arc<[Symbol]>,
    pub class: Option<Arc<dyn AgentClass>>,
    /// Whether its beliefs last from run to run.
    pub is_persistent: bool,
}

/// The same, in the form that the cycle asks for.
pub(crate) struct Profile {
    pub(crate) environments: Arc<[Symbol]>,
    pub(crate) class: Option<Arc<dyn AgentClass>>,
    pub(crate) keeps_events: bool,
    pub(crate) retrieves: bool,
    pub(crate) same_focus: bool,
    pub(crate) reuses_frames: bool,
    pub(crate) perceive_every: u32,
    /// How many messages, events and steps a cycle takes.
    pub(crate) repeats: [usize; 3],
    /// Whether it has no class, and no option that changes the cycle.
    pub(crate) is_usual: bool,
    /// The stem of its program's file.
    pub(crate) specification: Symbol,
    pub(crate) goal_places: Vec<(Predicate, Span)>,
}

/// A program that is compiled once, for any number of agents.
pub struct Blueprint {
    template: Agent,
    /// The initial beliefs and goals, if they draw on chance and so differ between agents.
    unsettled: Option<[Program; 2]>,
    is_persistent: bool,
    verbose: u8,
}

/// A cycle of more parts than this would keep the other agents waiting, and the run from ending.
const MOST_REPEATS: u32 = 10_000;

pub(crate) fn dialect() -> Symbol {
    static DIALECT: LazyLock<Symbol> = LazyLock::new(|| Symbol::new("agentspeak"));
    *DIALECT
}

impl Runtime {
    pub fn new(loader: Loader, host: Host, storage: Arc<dyn Storage>, seed: u64, limits: Limits) -> Arc<Runtime> {
        let (message_plans, programs, blueprints) = Default::default();
        Arc::new(Runtime { loader, host, storage, seed, limits, message_plans, programs, blueprints })
    }

    pub fn loader(&self) -> &Loader {
        &self.loader
    }

    pub fn blueprint(
        self: &Arc<Runtime>,
        program: &Program,
        setup: &Setup,
    ) -> std::result::Result<Blueprint, Diagnostic> {
        let options = &setup.options;
        // Jason stores the beliefs of a project file last first.
        let given = Program {
            beliefs: options.beliefs.iter().rev().cloned().collect(),
            goals: options.goals.clone(),
            ..Program::default()
        };
        let place = |goal: &Clause| Predicate::of(Literal::split(&goal.term).bare).zip(goal.span);
        let repeats = [options.cycles_sense, options.cycles_deliberate, options.cycles_act];
        let file = program
            .plans
            .iter()
            .chain(&program.goals)
            .chain(&program.beliefs)
            .filter_map(|it| Some(it.span?.file))
            .min();
        let stem =
            |file| self.loader.shared_sources().with(|it| Some(Symbol::new(it.path(file).file_stem()?.to_str()?)));
        let profile = Profile {
            specification: file.and_then(stem).unwrap_or_else(dialect),
            environments: setup.environments.clone(),
            class: setup.class.clone(),
            keeps_events: options.events == Events::Requeue,
            retrieves: options.events == Events::Retrieve,
            same_focus: options.same_focus,
            reuses_frames: options.tail_recursion,
            perceive_every: options.perceive_every,
            repeats: repeats.map(|count| count.unwrap_or(1).clamp(1, MOST_REPEATS) as usize),
            is_usual: setup.class.is_none()
                && options.events == Events::Discard
                && options.same_focus
                && options.tail_recursion
                && repeats.iter().all(|count| count.is_none_or(|count| count <= 1)),
            goal_places: program.goals.iter().chain(&given.goals).filter_map(place).collect(),
        };
        let mut bare = Agent::new(Mind::new(self.clone(), Arc::new(profile)), Tools::default());
        bare.learn(program)?;
        let (mut template, mut context) = (bare.clone(), Context::new(self.limits));
        template.start(&[program, &given], &mut context)?;
        template.mind.beliefs.share();
        let is_settled = context.volatile_count() == 0 && template.tools.memory.is_blank() && !setup.is_persistent;
        Ok(Blueprint {
            template: if is_settled { template } else { bare },
            unsettled: (!is_settled).then(|| [Program { plans: Vec::new(), ..program.clone() }, given]),
            is_persistent: setup.is_persistent,
            verbose: options.verbose.min(2) as u8,
        })
    }

    pub(crate) fn supplies_action(&self, name: Symbol) -> bool {
        !self.host.actions.is_empty() && self.host.actions.contains_key(&name)
    }

    pub(crate) fn random_for(&self, name: Symbol) -> Random {
        Random::derived(self.seed, &name.text())
    }

    /// The plans that handle messages, after those of the program.
    pub(crate) fn message_plans(&self) -> &PlanLibrary {
        self.message_plans.get_or_init(|| {
            let mut library = PlanLibrary::default();
            let program = self.loader.built_in("messages.asl", include_str!("built_in/messages.asl"));
            for plan in program.into_iter().flat_map(|program| program.plans) {
                _ = library.add(plan, &Symbol::SELF.into(), End::Back);
            }
            library
        })
    }

    /// `code_src` and `code_line`, which say where a step is written.
    pub(crate) fn code_annotations(&self, span: Option<Span>) -> [Term; 2] {
        let place = |span: Span| {
            self.loader
                .shared_sources()
                .with(|it| (format!("file:{}", it.path(span.file).display()), it.position(span).line))
        };
        let (file, line) = span.map_or((String::new(), 0), place);
        [Term::structure("code_src", [string(&file)]), Term::structure("code_line", [Term::Integer(line.into())])]
    }

    pub(crate) fn save_beliefs(&self, mind: &Mind, tools: &mut Tools) -> std::result::Result<(), Diagnostic> {
        let Some(file) = &mind.belief_file else { return Ok(()) };
        let (mut bindings, mut context) = (Bindings::default(), Context::new(self.limits));
        let beliefs =
            detached_beliefs(&mut Query::new(mind, &mut bindings, &mut context, &mut Nowhere, tools, Site::default()));
        let unsaved = |failure: Failure| {
            Diagnostic::error(
                "saved-beliefs",
                format!("the beliefs of `{}` are not saved: {}", mind.name, failure.message()),
            )
        };
        file.save(&*self.storage, beliefs.map_err(unsaved)?)
    }
}

impl Blueprint {
    pub fn agent(&self, name: Symbol) -> std::result::Result<Box<dyn conatus_mas::Agent>, Vec<Diagnostic>> {
        let mut agent = Box::new(self.template.clone());
        let runtime = &self.template.mind.runtime;
        agent.mind.name = name;
        agent.tools.memory = Memory::new(runtime.random_for(name), self.verbose);
        if let Some([program, given]) = &self.unsettled {
            let mut saved = Program::default();
            if self.is_persistent {
                let file;
                (file, saved.beliefs) = BeliefFile::open(&runtime.loader, name, &runtime.limits)?;
                agent.mind.belief_file = Some(Arc::new(file));
            }
            agent.start(&[&saved, program, given], &mut Context::new(runtime.limits)).map_err(|error| vec![error])?;
        }
        Ok(agent)
    }
}

impl Agent {
    /// Takes the plans and functions of a program.
    pub(crate) fn learn(&mut self, program: &Program) -> std::result::Result<(), Diagnostic> {
        Arc::make_mut(&mut self.mind.functions).extend_from_slice(&program.functions);
        let add = |plan: &Clause| {
            self.plans_mut().add(plan.clone(), &Symbol::SELF.into(), End::Back).map_err(|it| at(&it, plan))
        };
        program.plans.iter().try_for_each(add)
    }

    /// Stores initial beliefs in written order, raises their events in reverse, and then posts the initial goals.
    /// Those of a project come before those of the program.
    pub(crate) fn start(
        &mut self,
        programs: &[&Program],
        context: &mut Context,
    ) -> std::result::Result<(), Diagnostic> {
        for program in programs {
            let mut events = Vec::new();
            for clause in &program.beliefs {
                events.extend(self.initial_belief(clause, context).map_err(|failure| at(&failure, clause))?);
            }
            events.iter().rev().for_each(|(literal, added)| self.signal(Trigger::AddBelief, literal, added.clone()));
        }
        for clause in programs.iter().rev().flat_map(|program| &program.goals) {
            let goal = self.initial_value(clause, context).map_err(|failure| at(&failure, clause))?;
            let Literal { bare, annotations, .. } = Literal::split(&goal);
            self.signal(Trigger::AddGoal, bare, Annotations::or_own(annotations));
        }
        Ok(())
    }

    fn initial_belief(&mut self, clause: &Clause, context: &mut Context) -> Result<Option<(Term, Annotations)>> {
        if let Some((Mark::Rule, _)) = Mark::of(&clause.term) {
            return self.add_rule(&clause.term, &clause.names, End::Back).map(|()| None);
        }
        let value = self.initial_value(clause, context)?;
        let literal = Literal::split(&value);
        let predicate =
            Predicate::of(literal.bare).ok_or_else(|| Failure::wrong_arguments("a belief must be a literal"))?;
        let belief = Belief::fact(literal.predicate.clone(), Annotations::or_own(literal.annotations));
        self.wake_on_change(predicate, None);
        Ok(self.mind.beliefs.add(predicate, belief, End::Back).map(|added| (literal.bare.clone(), added)))
    }

    fn initial_value(&mut self, clause: &Clause, context: &mut Context) -> Result<Term> {
        if clause.term.is_plain() {
            return Ok(clause.term.clone());
        }
        let (mut bindings, site) =
            (Bindings::new(clause.names.len()), Site { names: &clause.names, ..Site::default() });
        let value =
            Query::new(&self.mind, &mut bindings, context, &mut Nowhere, &mut self.tools, site).value(&clause.term);
        self.tools.deferred.clear();
        value
    }
}

fn at(failure: &Failure, clause: &Clause) -> Diagnostic {
    Diagnostic::error("evaluation-error", failure.message()).at(clause.span)
}

impl std::fmt::Debug for Runtime {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let programs = lock(&self.programs).len();
        formatter.debug_struct("Runtime").field("programs", &programs).finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Setup {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Setup").field("options", &self.options).finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Blueprint {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Blueprint").finish_non_exhaustive()
    }
}
