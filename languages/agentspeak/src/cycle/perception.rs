//! Perception: the belief update function of section 4.1 of the book.

use std::sync::Arc;

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Bindings, End, Symbol, Term};
use conatus_mas::{Event, Percepts, Turn};

use super::steps::Subject;
use crate::Agent;
use crate::beliefs::{Annotations, Predicate, source};
use crate::common::from_common;
use crate::term::{Literal, Trigger};

#[derive(Clone, Debug, Default)]
pub(crate) struct Senses {
    /// The latest percepts in each environment.
    latest: Vec<(Symbol, Arc<[Term]>)>,
    /// Those that the beliefs were last brought into line with.
    believed: Vec<Term>,
    events: Vec<Term>,
    has_news: bool,
    /// How many cycles the news has waited, for `nrcbp`.
    waited: u32,
}

impl Senses {
    #[inline(always)]
    pub(super) fn has_news(&self) -> bool {
        self.has_news
    }

    pub(crate) fn note_event(&mut self, event: Event) {
        self.events.push(event.content);
        self.has_news = true;
    }

    pub(crate) fn note_percepts(&mut self, percepts: Percepts) {
        match self.latest.iter_mut().find(|(name, _)| *name == percepts.environment) {
            Some((_, held)) => *held = percepts.terms,
            None => self.latest.push((percepts.environment, percepts.terms)),
        }
        self.has_news = true;
    }
}

impl Agent {
    /// Perceives, if it is time to. Counting the cycles until then is a change too.
    #[inline(never)]
    pub(super) fn perceive(&mut self, turn: &mut Turn<'_>) -> bool {
        self.senses.waited += 1;
        if self.senses.waited >= self.mind.profile.perceive_every {
            self.update_beliefs(turn);
        }
        true
    }

    /// Percepts that have vanished are deleted, and those that have appeared are added.
    pub(crate) fn update_beliefs(&mut self, turn: &mut Turn<'_>) {
        (self.senses.has_news, self.senses.waited) = (false, 0);
        self.rouse();
        let now: Vec<Term> = self.senses.latest.iter().flat_map(|(_, terms)| terms.iter()).map(from_common).collect();
        let present: FastSet<&Term> = now.iter().collect();
        for gone in std::mem::take(&mut self.senses.believed).iter().filter(|old| !present.contains(old)) {
            if let Some(Subject { predicate, literal, annotations }) = perceived(gone) {
                let head = Literal::split(&literal).predicate;
                let place =
                    self.find_fact(predicate, head, &annotations, &mut Bindings::default(), turn.context.exhaustive);
                let event = place.and_then(|place| self.withdraw(predicate, place, literal.clone(), annotations, turn));
                event.into_iter().for_each(|event| self.raise(event));
            }
        }
        for percept in now.iter().filter_map(perceived) {
            let event = self.revise_by_adding(percept, End::Front, turn);
            event.into_iter().for_each(|event| self.raise(event));
        }
        self.senses.believed = now;
        for event in std::mem::take(&mut self.senses.events).iter().filter_map(|event| perceived(&from_common(event))) {
            self.signal(Trigger::AddBelief, &event.literal, event.annotations);
        }
        if turn.context.tracing {
            self.trace_perception(turn);
        }
    }
}

fn perceived(percept: &Term) -> Option<Subject> {
    let Literal { bare, annotations, .. } = Literal::split(percept);
    let annotations = match annotations {
        Term::Atom(_) => Annotations::from_source(Symbol::PERCEPT),
        list => Annotations::from_list(list).with([source(Symbol::PERCEPT.into())]),
    };
    Some(Subject { predicate: Predicate::of(bare)?, literal: bare.clone(), annotations })
}
