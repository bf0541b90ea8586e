//! The host of a program: it decides which procedure is called when.

use std::collections::VecDeque;
use std::sync::{Arc, LazyLock};

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::{Base, Random, SmallMap, Symbol, Term, string};
use conatus_mas::{AgentState, Cue, Cycle, Envelope, Event, Mail, Message, Percepts, Turn, Waiting};
use conatus_source::Limit;

use crate::code::{INITIAL_FACTS, Instruction, Program};
use crate::machine::{Occasion, Stacks};
use crate::mail::Attributes;
use crate::value::from_common;

pub const DIALECT: &str = "agentc";
pub(crate) static OWN_DIALECT: LazyLock<Symbol> = LazyLock::new(|| Symbol::new(DIALECT));

/// What the agents of one line of a system file have in common.
#[derive(Clone, Debug)]
pub struct Setup {
    pub program: Arc<Program>,
    pub environments: Arc<[Symbol]>,
    /// The environment whose cues replace the usual loop.
    pub director: Option<Symbol>,
}

#[derive(Clone)]
pub(crate) struct Agent {
    pub(crate) name: Symbol,
    pub(crate) setup: Setup,
    /// The value of `SELF`.
    pub(crate) identity: Term,
    /// The agents that a director has numbered.
    pub(crate) cast: Vec<Symbol>,
    pub(crate) facts: Base,
    pub(crate) random: Random,
    pub(crate) mailbox: VecDeque<Letter>,
    pub(crate) stacks: Stacks,
    /// In a traced run, when each instruction last ran, by the count of `ticks`.
    pub(crate) visits: FastMap<usize, u64>,
    pub(crate) ticks: u64,
    /// Whether a call with no message has found nothing to do, and nothing has happened since.
    pub(crate) is_idle: bool,
    cues: VecDeque<Event>,
    percepts: SmallMap<Symbol, Arc<[Term]>>,
    /// The procedure that gets messages.
    handler: Option<usize>,
    /// Until the first turn, the address of the initial facts that need a run to be evaluated.
    remaining_facts: Option<usize>,
}

#[derive(Clone)]
pub(crate) enum Letter {
    Mail(Mail),
    /// A member of a set of percepts, with its environment.
    Percept(Symbol, Term),
}

pub fn agent(name: Symbol, setup: &Setup, seed: u64) -> Box<dyn conatus_mas::Agent> {
    let (cast, facts, mailbox, stacks, visits, cues, percepts) = Default::default();
    let mut agent = Agent {
        name,
        setup: setup.clone(),
        identity: string(&name.text()),
        cast,
        facts,
        random: Random::derived(seed, &name.text()),
        mailbox,
        stacks,
        visits,
        ticks: 0,
        is_idle: false,
        cues,
        percepts,
        handler: None,
        remaining_facts: None,
    };
    if setup.director.is_none() {
        agent.remaining_facts = Some(agent.adopt_constant_facts());
        agent.handler = setup.program.entry(Symbol::new("handle"));
    }
    Box::new(agent)
}

impl Agent {
    /// Adopts the initial facts before the first query or call, so that tools see them before the first round.
    fn adopt_constant_facts(&mut self) -> usize {
        let (mut parts, mut done) = (Vec::new(), 0);
        for (address, instruction) in self.setup.program.code.iter().enumerate() {
            match instruction {
                Instruction::Push(value) => parts.push(value.clone()),
                Instruction::Identity => parts.push(self.identity.clone()),
                Instruction::Build(predicate) => {
                    self.facts.add(*predicate, Term::structure(predicate.name, std::mem::take(&mut parts)));
                }
                Instruction::Adopt => done = address + 1,
                _ => break,
            }
        }
        done
    }

    fn usual_cycle(&mut self, turn: &mut Turn<'_>) {
        if let Some(address) = self.remaining_facts.take() {
            self.run(INITIAL_FACTS, address, Occasion::default(), turn);
            self.call(self.setup.program.entry(Symbol::new("init")), Occasion::default(), turn);
        } else if self.handler.is_none() {
            self.mailbox.clear();
        } else if !self.handle_letter(turn) {
            self.is_idle = !self.call(self.handler, Occasion::default(), turn);
        }
        self.is_idle |= self.handler.is_none();
    }

    fn directed_cycle(&mut self, turn: &mut Turn<'_>) {
        while let Some(event) = self.cues.pop_front() {
            let envelope = turn.context.tracing.then(|| Envelope::from(&Mail::Event(event.clone())));
            let mut occasion = Occasion { message: None, envelope };
            self.handler = None;
            match Cue::read(&event.content) {
                Some(Cue::Begin { number, cast }) => {
                    self.forget_all(occasion.envelope.take(), turn);
                    (self.identity, self.cast) = (number.into(), cast);
                    self.mailbox.clear();
                    self.run(INITIAL_FACTS, 0, occasion, turn);
                }
                Some(Cue::Call(name)) => _ = self.call(self.setup.program.entry(name), occasion, turn),
                Some(Cue::Talk(name)) => {
                    self.handler = self.setup.program.entry(name);
                    self.call(self.handler, occasion, turn);
                }
                Some(Cue::Tell { procedure, sender, kind, contents }) => {
                    let (kind, contents) = (from_common(&kind.into()), from_common(&contents));
                    occasion.message = Some(Attributes::standard(sender, self.identity.clone(), kind, contents));
                    self.call(self.setup.program.entry(procedure), occasion, turn);
                }
                None => self.mailbox.push_back(Letter::Mail(Mail::Event(event))),
            }
        }
        if self.handler.is_some() {
            (0..self.mailbox.len()).for_each(|_| _ = self.handle_letter(turn));
        }
    }

    /// Says whether there was one.
    fn handle_letter(&mut self, turn: &mut Turn<'_>) -> bool {
        let Some(letter) = self.mailbox.pop_front() else { return false };
        let envelope = match &letter {
            Letter::Mail(mail) if turn.context.tracing => Some(Envelope::from(mail)),
            _ => None,
        };
        let is_own = |sender| turn.post.dialect_of(sender) == Some(Some(*OWN_DIALECT));
        let occasion = Occasion { message: self.open(&letter, is_own), envelope };
        self.is_idle = false;
        self.call(self.handler, occasion, turn);
        true
    }

    pub(crate) fn open(&self, letter: &Letter, is_own: impl Fn(Symbol) -> bool) -> Option<Attributes> {
        let to = || self.identity.clone();
        Some(match letter {
            Letter::Mail(Mail::Message(Message { sender, performative, content, fields, .. })) => {
                match (is_own(*sender), fields) {
                    (true, Some(fields)) if !fields.is_number() => Attributes(fields.clone()),
                    // A person has sent it in the name of an AgentC agent.
                    (true, Some(_)) => {
                        let [kind, contents] = [performative, content].map(|written| self.resolve(written));
                        Attributes::standard(*sender, to(), kind, contents)
                    }
                    _ => Attributes::standard(*sender, to(), from_common(performative), from_common(content)),
                }
            }
            Letter::Mail(Mail::Event(Event { environment, content, .. })) | Letter::Percept(environment, content) => {
                Attributes::percept(*environment, to(), content)
            }
            Letter::Mail(Mail::Percepts(_)) => return None,
        })
    }

    /// Says whether the call was active.
    fn call(&mut self, procedure: Option<usize>, occasion: Occasion, turn: &mut Turn<'_>) -> bool {
        let Some(procedure) = procedure else { return false };
        self.run(procedure, self.setup.program.procedures[procedure].start, occasion, turn)
    }

    fn has_work(&self) -> bool {
        match self.setup.director {
            Some(_) => !self.cues.is_empty() || self.handler.is_some() && !self.mailbox.is_empty(),
            None => !self.is_idle || !self.mailbox.is_empty(),
        }
    }
}

impl conatus_mas::Agent for Agent {
    fn name(&self) -> Symbol {
        self.name
    }

    fn dialect(&self) -> Option<Symbol> {
        Some(*OWN_DIALECT)
    }

    fn environments(&self) -> &[Symbol] {
        &self.setup.environments
    }

    fn receive(&mut self, mail: Mail) {
        match mail {
            Mail::Event(event) if Some(event.environment) == self.setup.director => self.cues.push_back(event),
            Mail::Percepts(Percepts { environment, terms, .. }) => {
                let last = self.percepts.get_or_insert_with(environment, Arc::default);
                let known: FastSet<_> = last.iter().collect();
                let new = terms.iter().filter(|term| !known.contains(term));
                self.mailbox.extend(new.map(|term| Letter::Percept(environment, term.clone())));
                *last = terms;
            }
            mail => self.mailbox.push_back(Letter::Mail(mail)),
        }
    }

    fn cycle(&mut self, turn: &mut Turn<'_>) -> Cycle {
        if !self.has_work() {
            return Cycle::Idle;
        }
        // A call is atomic, so one that might reach an environment must have it from the start.
        if turn.post.shared.is_none() && !self.setup.environments.is_empty() {
            return Cycle::Deferred;
        }
        if self.mailbox.len() as u64 > turn.context.limits.messages {
            let place = self.handler.and_then(|handler| self.setup.program.procedures[handler].span);
            turn.post.report(turn.context.limits.exceeded(Limit::Messages).at(place));
            self.mailbox.clear();
        }
        match self.setup.director {
            Some(_) => self.directed_cycle(turn),
            None => self.usual_cycle(turn),
        }
        if self.has_work() { Cycle::Busy } else { Cycle::Settled }
    }

    fn waiting(&self) -> Vec<Waiting> {
        let Setup { program, director, .. } = &self.setup;
        let is_called = director.is_some() || self.handler.or(program.entry(Symbol::new("init"))).is_some();
        let first = program.procedures.get(INITIAL_FACTS + 1).filter(|_| !is_called);
        let text = || "has neither `init()` nor `handle()`, so its procedures are never called".into();
        first.map(|first| Waiting { module: None, span: first.span, text: text() }).into_iter().collect()
    }

    fn state(&self) -> AgentState {
        AgentState {
            beliefs: self.listed_facts().map(|fact| self.setup.program.fact_text(fact, usize::MAX)).collect(),
            ..AgentState::default()
        }
    }
}
