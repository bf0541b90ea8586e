//! A 3APL agent, and where its cycle stands.

use std::sync::{Arc, LazyLock};

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Base, Random, Symbol, Term};
use conatus_mas::{AgentState, Cycle, Mail, Turn, Waiting};
use conatus_source::Span;

use crate::cycle::Deliberation;
use crate::plan::Plan;
use crate::program::Program;
use crate::write;

/// Its agents send each other terms with variables and whole floats.
pub const DIALECT: &str = "3apl";
pub(crate) static DIALECT_NAME: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(DIALECT));

#[derive(Clone)]
pub(crate) struct Agent {
    pub(crate) program: Arc<Program>,
    /// Oldest first.
    pub(crate) plans: Vec<Plan>,
    pub(crate) mind: Mind,
}

/// All but the plans, so that a step can change this while it borrows its plan.
#[derive(Clone)]
pub(crate) struct Mind {
    pub(crate) name: Symbol,
    pub(crate) environments: Arc<[Symbol]>,
    pub(crate) beliefs: Base,
    pub(crate) belief_changes: u64,
    pub(crate) goals: Vec<Goal>,
    pub(crate) inbox: Vec<Mail>,
    /// The latest set of percepts from each environment that sends whole sets.
    pub(crate) perceived: Vec<(Symbol, Arc<[Term]>)>,
    /// The rule and the instantiated guard of each plan that a goal planning rule has made.
    pub(crate) keys: FastSet<(usize, Term)>,
    /// The rules whose guards have exceeded a limit, which would take as long in every cycle.
    pub(crate) retired: Vec<Span>,
    pub(crate) plans_made: u64,
    /// What has been written since the last line break.
    pub(crate) line: String,
    pub(crate) random: Random,
    pub(crate) phase: Phase,
    /// The sender of the first message that has come since it finished.
    pub(crate) ignored: Option<Symbol>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Awake,
    /// The cycle goes on with the plan at this position.
    Deferred(usize, Progress),
    Idle,
    Finished,
}

/// What a cycle has amounted to so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Progress {
    Nothing,
    /// It has left a mark, such as output or a refused action, but is idle by the rules of 6.1.9.
    Marked,
    Changed,
}

#[derive(Clone)]
pub(crate) struct Goal {
    pub(crate) conjuncts: Vec<Conjunct>,
    pub(crate) span: Option<Span>,
    /// Whether the attempt to prove it has exceeded a limit.
    pub(crate) is_retired: bool,
}

#[derive(Clone)]
pub(crate) struct Conjunct {
    pub(crate) term: Term,
    /// Whether it has had its plan.
    pub(crate) is_locked: bool,
}

/// Makes an agent in its initial state.
pub fn agent(
    program: Arc<Program>,
    name: Symbol,
    environments: Arc<[Symbol]>,
    seed: u64,
) -> Box<dyn conatus_mas::Agent> {
    let plans: Vec<_> =
        program.plans.iter().zip(1..).map(|(steps, number)| Plan::new(number, steps.clone(), &program)).collect();
    let mind = Mind {
        name,
        environments,
        beliefs: Base::new(program.beliefs.clone()),
        belief_changes: 0,
        goals: program.goals.iter().map(|(goal, span)| Goal::new(goal, Some(*span))).collect(),
        inbox: Vec::new(),
        perceived: Vec::new(),
        keys: FastSet::default(),
        retired: Vec::new(),
        plans_made: plans.len() as u64,
        line: String::new(),
        random: Random::derived(seed, &name.text()),
        phase: Phase::Awake,
        ignored: None,
    };
    Box::new(Agent { program, plans, mind })
}

impl Goal {
    pub(crate) fn new(formula: &Term, span: Option<Span>) -> Goal {
        let conjunct = |term: &Term| Conjunct { term: term.clone(), is_locked: false };
        Goal {
            conjuncts: operands(formula, Symbol::COMMA).into_iter().map(conjunct).collect(),
            span,
            is_retired: false,
        }
    }

    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = &Term> {
        self.conjuncts.iter().map(|conjunct| &conjunct.term)
    }

    pub(crate) fn text(&self) -> String {
        write::text(&Term::join(Symbol::COMMA, self.terms().cloned()))
    }
}

impl conatus_mas::Agent for Agent {
    fn name(&self) -> Symbol {
        self.mind.name
    }

    fn dialect(&self) -> Option<Symbol> {
        Some(*DIALECT_NAME)
    }

    fn environments(&self) -> &[Symbol] {
        &self.mind.environments
    }

    fn receive(&mut self, mail: Mail) {
        if self.mind.phase != Phase::Finished {
            self.mind.inbox.push(mail);
            self.mind.phase = Phase::Awake;
        } else if let Mail::Message(message) = mail {
            self.mind.ignored.get_or_insert(message.sender);
        }
    }

    fn cycle(&mut self, turn: &mut Turn<'_>) -> Cycle {
        if matches!(self.mind.phase, Phase::Idle | Phase::Finished) {
            return Cycle::Idle;
        }
        turn.context.random = self.mind.random;
        let cycle = Deliberation::new(&self.program, &mut self.mind, turn).cycle(&mut self.plans);
        self.mind.random = turn.context.random;
        cycle
    }

    fn waiting(&self) -> Vec<Waiting> {
        self.open_matters()
    }

    fn state(&self) -> AgentState {
        AgentState {
            beliefs: self.mind.beliefs.entries().map(write::clause).collect(),
            goals: self.mind.goals.iter().map(Goal::text).collect(),
            plans: self.plans.iter().map(|plan| self.program.plan_text(plan)).collect(),
            modules: Vec::new(),
        }
    }

    fn take_partial_line(&mut self) -> Option<String> {
        Some(std::mem::take(&mut self.mind.line)).filter(|line| !line.is_empty())
    }
}
