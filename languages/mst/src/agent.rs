//! An agent and its cycle (Algorithm 1).

use std::cell::RefCell;
use std::sync::Arc;

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::query::once;
use conatus_kr_prolog::{Base, Bindings, Cause, Context, End, Error, Functor, Random, Symbol, Term};
use conatus_mas::{AgentState, Cycle, Mail, Percepts, Turn, Waiting};
use conatus_source::{Diagnostic, Limit, Span};

use crate::choice::Chooser;
use crate::effects::{self, Acting, Deeds, Reading};
use crate::program::{Program, Rule};
use crate::trace::{self, Changes};
use crate::update::Progress;

const MESSAGE: Functor = Functor::new(Symbol::MESSAGE, 3);
const PERCEPT: Functor = Functor::new(Symbol::PERCEPT, 1);

/// A rule whose update is struck under this many bindings is given up.
const MOST_STRIKES: usize = 1000;

#[derive(Clone, Debug)]
pub struct Agent {
    pub(crate) name: Symbol,
    pub(crate) file: Symbol,
    pub(crate) program: Arc<Program>,
    pub(crate) state: Base,
    environments: Arc<[Symbol]>,
    inbox: Vec<Mail>,
    /// The latest set from each environment.
    percepts: Vec<Percepts>,
    /// What queries and updates draw on.
    random: Random,
    chooser: Chooser,
    /// Those of the rule that was tried last.
    bindings: Bindings,
    /// The rule that was chosen in a cycle that has yet to reach the environments.
    deferred: Option<usize>,
    /// Whether no rule is applicable. It keeps further cycles from drawing on the random stream.
    pub(crate) is_idle: bool,
    pub(crate) struck: FastMap<usize, Struck>,
}

/// What errors have left of a rule. Trying the same again would strike again, for ever.
#[derive(Clone, Debug, Default)]
pub(crate) struct Struck {
    pub(crate) is_given_up: bool,
    /// The solutions of its query for which its update was struck.
    solutions: FastSet<Term>,
}

impl Agent {
    pub fn new(name: Symbol, file: Symbol, program: Arc<Program>, environments: Arc<[Symbol]>, seed: u64) -> Agent {
        Agent {
            name,
            file,
            state: program.state.clone(),
            environments,
            inbox: Vec::new(),
            percepts: Vec::new(),
            random: Random::derived(seed, &name.text()),
            chooser: Chooser::new(program.rules.len(), Random::derived(seed, &format!("{name} chooses"))),
            bindings: Bindings::default(),
            deferred: None,
            is_idle: false,
            struck: FastMap::default(),
            program,
        }
    }

    fn sense(&mut self, turn: &mut Turn<'_>) {
        let (mut inbox, limits) = (std::mem::take(&mut self.inbox), &turn.context.limits);
        if inbox.len() as u64 > limits.messages {
            let place = self.program.rules.first().map(|rule| rule.query_span);
            let hint = format!("these messages for `{}` are dropped", self.name);
            turn.post.report(limits.exceeded(Limit::Messages).at(place).hint(hint));
            inbox.retain(|mail| matches!(mail, Mail::Percepts(_)));
        }
        for mail in inbox.drain(..) {
            let mut changes = Changes::new(self.name, turn.context.tracing);
            match &mail {
                Mail::Message(message) => {
                    let parts = [Term::Atom(message.sender), message.performative.clone(), message.content.clone()];
                    self.store(MESSAGE, Term::structure(MESSAGE.name, parts), &mut changes);
                }
                Mail::Event(event) => self.store(PERCEPT, percept(&event.content), &mut changes),
                Mail::Percepts(percepts) => self.perceive(percepts, &mut changes),
            }
            if turn.context.tracing {
                turn.post.trace(trace::arrival(self.name, &mail, changes));
            }
        }
        self.inbox = inbox;
    }

    fn store(&mut self, predicate: Functor, fact: Term, changes: &mut Changes) {
        changes.note(&fact, true);
        self.state.assert_fact(predicate, fact, End::Back);
    }

    /// Follows the difference from the environment's previous set.
    fn perceive(&mut self, new: &Percepts, changes: &mut Changes) {
        let known = self.percepts.iter().position(|old| old.environment == new.environment);
        let old = known.map(|position| self.percepts.swap_remove(position).terms).unwrap_or_default();
        let (before, now): (FastSet<_>, FastSet<_>) = (old.iter().collect(), new.terms.iter().collect());
        for gone in old.iter().filter(|term| !now.contains(term)) {
            if let Some(entry) = self.state.remove(PERCEPT, &percept(gone), &mut self.bindings) {
                changes.note(entry.head(), false);
            }
        }
        for term in new.terms.iter().filter(|term| !before.contains(term)) {
            self.store(PERCEPT, percept(term), changes);
        }
        self.percepts.push(new.clone());
    }

    /// Leaves the chosen rule's solution in the bindings. If none applies, says whether one might by chance.
    #[inline]
    fn choose(&mut self, turn: &mut Turn<'_>) -> Result<usize, bool> {
        let Agent { program, state, bindings, struck, .. } = self;
        let mut is_chancy = false;
        let chosen = self.chooser.choose(|position| {
            let (rule, volatile) = (&program.rules[position], turn.context.volatile_count());
            let lap = turn.context.start_lap();
            let outcome = holds(rule, struck.get(&position), state, bindings, turn.context);
            turn.context.end_lap(lap, rule.query_span, "query");
            let context = &mut *turn.context;
            let is_pure = context.journal.is_empty() && context.output.is_empty();
            let error = match outcome {
                Ok(holds) if is_pure => {
                    is_chancy |= context.volatile_count() != volatile;
                    return holds;
                }
                Ok(_) => effects::in_query("changes the mental state or writes"),
                Err(error) => {
                    if is_limit(&error) {
                        struck.entry(position).or_default().is_given_up = true;
                    }
                    error.diagnostic(&context.limits)
                }
            };
            (context.journal, context.output) = Default::default();
            turn.post.report(error.at(rule.query_span));
            false
        });
        chosen.ok_or(is_chancy)
    }

    /// Definition 5: the agent moves to the mental state that the rule's update gives.
    #[inline]
    fn transition(&mut self, position: usize, turn: &mut Turn<'_>) {
        let (rule, tracing) = (&self.program.rules[position], turn.context.tracing);
        let record = tracing.then(|| trace::application(self, rule, &self.bindings, &turn.context.limits));
        let (mut changes, mut deeds) = (Changes::new(self.name, tracing), None);
        let (mark, lap) = (self.bindings.mark(), turn.context.start_lap());
        turn.context.begin_query();
        let mut observer = |clause: &Term, came| changes.note(clause, came);
        let outcome = match rule.update.begin(&mut self.state, &mut self.bindings, turn.context, &mut observer) {
            Ok(Progress::Ended { succeeded }) => Ok(succeeded),
            Ok(Progress::Remains(goal)) => {
                let shared = RefCell::new(turn.post.shared.as_deref_mut());
                let (state, environments) = (&self.state, &*self.environments);
                let acting = Acting { state, agent: self.name, environments, shared, deeds: RefCell::default() };
                let outcome = once(goal, &mut self.bindings, &acting, turn.context);
                deeds = Some(acting.deeds.into_inner());
                for table in turn.context.journal.take() {
                    table.apply(&mut self.state, |entry, came| changes.note(&entry.to_term(), came));
                }
                outcome
            }
            Err(error) => Err(error),
        };
        let span = rule.span;
        turn.context.end_lap(lap, span, "update");
        if deeds.is_none() && !tracing && matches!(outcome, Ok(true)) {
            return;
        }
        let deeds = deeds.unwrap_or_default();
        let is_fruitless =
            !changes.has_any && !deeds.has_acted && deeds.mail.is_empty() && turn.context.output.is_empty();
        match &outcome {
            Ok(false) if is_fruitless || !rule.update.is_meant_to_fail => {
                turn.post.report(failed(&deeds, is_fruitless).at(span))
            }
            Ok(_) => {}
            Err(error) => {
                self.bindings.undo(mark);
                self.strike(position, error);
                turn.post.report(error.diagnostic(&turn.context.limits).at(span));
            }
        }
        if let Some(record) = record {
            trace::finish(record, changes, &deeds, &outcome, turn);
        }
        self.dispatch(deeds, span, turn);
    }

    fn strike(&mut self, position: usize, error: &Error) {
        let struck = self.struck.entry(position).or_default();
        struck.solutions.insert(solution(&self.program.rules[position], &self.bindings));
        struck.is_given_up |= is_limit(error) || struck.solutions.len() >= MOST_STRIKES;
    }

    fn dispatch(&mut self, deeds: Deeds, span: Span, turn: &mut Turn<'_>) {
        for line in turn.context.output.drain(..).as_str().lines() {
            turn.post.print(self.name, line.replace(|letter: char| letter.is_control() && letter != '\t', "\u{fffd}"));
        }
        for mail in deeds.mail {
            if mail.receiver() == self.name { self.inbox.push(mail) } else { turn.post.send(mail, Some(span)) }
        }
    }

    #[inline]
    fn deliberate(&mut self, turn: &mut Turn<'_>) -> Cycle {
        let position = match self.deferred.take() {
            Some(position) => position,
            None => {
                let has_mail = !self.inbox.is_empty();
                if has_mail {
                    self.sense(turn);
                }
                match self.choose(turn) {
                    Ok(position) => position,
                    Err(true) => return Cycle::Busy,
                    Err(false) => {
                        self.is_idle = true;
                        return if has_mail { Cycle::Settled } else { Cycle::Idle };
                    }
                }
            }
        };
        // Any clause might act, and an update cannot be interrupted.
        if turn.post.shared.is_none() && !self.environments.is_empty() {
            self.deferred = Some(position);
            return Cycle::Deferred;
        }
        self.transition(position, turn);
        Cycle::Busy
    }
}

impl conatus_mas::Agent for Agent {
    fn name(&self) -> Symbol {
        self.name
    }

    fn environments(&self) -> &[Symbol] {
        &self.environments
    }

    fn receive(&mut self, mail: Mail) {
        self.inbox.push(mail);
        self.is_idle = false;
    }

    fn cycle(&mut self, turn: &mut Turn<'_>) -> Cycle {
        if self.is_idle {
            return Cycle::Idle;
        }
        turn.context.begin_attempt(false);
        turn.context.random = self.random;
        let cycle = self.deliberate(turn);
        self.random = turn.context.random;
        cycle
    }

    fn waiting(&self) -> Vec<Waiting> {
        Vec::new()
    }

    fn state(&self) -> AgentState {
        let beliefs = self.state.entries().map(|entry| entry.to_term().to_string()).collect();
        AgentState { beliefs, ..AgentState::default() }
    }
}

/// Whether a rule is applicable. If so, the bindings are the first solution of its query that has not been struck.
#[inline]
pub(crate) fn holds(
    rule: &Rule,
    struck: Option<&Struck>,
    state: &Base,
    bindings: &mut Bindings,
    context: &mut Context,
) -> conatus_kr_prolog::Result<bool> {
    bindings.reset(rule.variables);
    match struck {
        None => rule.query.first(bindings, &Reading(state), context),
        Some(Struck { is_given_up: true, .. }) => Ok(false),
        Some(Struck { solutions, .. }) => {
            context.begin_query();
            let mut is_new =
                |bindings: &mut Bindings, _: &mut Context| Ok(!solutions.contains(&solution(rule, bindings)));
            rule.query.search(bindings, &Reading(state), context, &mut is_new)
        }
    }
}

fn solution(rule: &Rule, bindings: &Bindings) -> Term {
    bindings.resolve(&Term::list((0..rule.variables).map(Term::Variable))).normalised()
}

fn percept(term: &Term) -> Term {
    Term::structure(PERCEPT.name, [term.clone()])
}

fn is_limit(error: &Error) -> bool {
    matches!(error.cause(), Cause::Limit(_))
}

fn failed(deeds: &Deeds, is_fruitless: bool) -> Diagnostic {
    let reason = deeds.refusal.as_ref().map(|refusal| format!(": {refusal}")).unwrap_or_default();
    match is_fruitless {
        true => Diagnostic::warning("update-failed", format!("this update failed and did nothing{reason}"))
            .hint("its rule stays applicable, so the agent tries it again and again"),
        false => Diagnostic::warning("update-unfinished", format!("this update failed part of the way{reason}"))
            .hint("what it had done stays done; if it may fail, end it with `; true`"),
    }
}
