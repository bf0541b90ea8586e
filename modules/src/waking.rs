//! Putting to sleep what has failed, and waking it when something that it read changes.

use conatus_kr_prolog::{Context, Functor, Key, Read, Source, Symbol, Term};
use slotmap::{Key as _, KeyData};

use crate::{Forest, GoalId, GoalRef, InstanceId, Purpose, Ticket};

/// Something in an instance that need not be looked at again until one of its reads changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sleeper {
    /// The check whether a goal has been achieved.
    Goal(GoalId),
    Plan(u64),
    /// A PG-rule, for one goal or for none.
    Rule(u32, Option<GoalRef>),
    StoppingCondition,
}

/// Something that an instance has to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    Woken(InstanceId, Sleeper),
    /// A goal that may be new in its extended goal base.
    Goal(InstanceId, GoalRef),
}

/// What can be read of an instance, besides its beliefs.
#[derive(Clone, Copy, Debug)]
pub enum Topic {
    Goals = 1,
    Pursuits,
    /// Which rule has a plan for which head.
    Plans,
    /// The lists of the scope that it is the root of.
    Believers,
    Desirers,
}

/// Sources are ids, with these bits of the index put to use. Memory runs out long before an index reaches them.
const TOPIC_SHIFT: u32 = 28;
const INACTIVE: u64 = 1 << 31;

/// Stands for the presence of names in the forest.
const MEMBERSHIP: Source = Source(0);

impl<Mind> Forest<Mind> {
    /// Puts a sleeper to sleep until one of the reads changes.
    pub fn sleep(&mut self, id: InstanceId, sleeper: Sleeper, reads: &[Read]) -> Ticket {
        let mut watches = self.watches.take().unwrap_or_default();
        if watches.needs_sweep() {
            watches.sweep(|&(id, sleeper)| self.exists(id, sleeper));
        }
        let ticket = watches.add((id, sleeper));
        watches.file(ticket, reads);
        self.watches = Some(watches);
        ticket
    }

    /// Makes a sleep end on further reads too.
    pub fn sleep_also_on(&mut self, ticket: Ticket, reads: &[Read]) {
        self.watches.get_or_insert_default().file(ticket, reads);
    }

    /// Ends a sleep without a notice.
    pub fn cancel_sleep(&mut self, ticket: Ticket) {
        self.watches.get_or_insert_default().cancel(ticket);
    }

    /// Takes any one notice. What is done about them must not depend on their order.
    #[inline]
    pub fn take_notice(&mut self) -> Option<Notice> {
        self.notices.pop()
    }

    /// Notes that a result holds only while an instance of this name is in the forest.
    pub fn note_presence(name: Symbol, context: &mut Context) {
        context.note_read(MEMBERSHIP, Functor::new(name, 0), Key::ANY);
    }

    #[inline]
    pub fn topic(&self, id: InstanceId, topic: Topic) -> Source {
        Source(self.source(id).0 | (topic as u64) << TOPIC_SHIFT)
    }

    /// Wakes whoever read something that this atom fits.
    #[inline(always)]
    pub fn announce(&mut self, source: Source, atom: &Term) {
        if let Some(predicate) = atom.functor().filter(|&predicate| self.is_watched(source, predicate)) {
            self.wake(source, predicate, Some(atom));
        }
    }

    #[inline(always)]
    pub(crate) fn is_watched(&self, source: Source, predicate: Functor) -> bool {
        self.watches.as_ref().is_some_and(|watches| watches.may_concern(source, predicate))
    }

    pub(crate) fn announce_any(&mut self, source: Source, predicate: Functor) {
        if self.is_watched(source, predicate) {
            self.wake(source, predicate, None);
        }
    }

    pub(crate) fn announce_departure(&mut self, name: Symbol) {
        self.announce_any(MEMBERSHIP, Functor::new(name, 0));
    }

    #[inline]
    pub(crate) fn source(&self, id: InstanceId) -> Source {
        Source(id.data().as_ffi() | if self.purpose == Purpose::Inactive { INACTIVE } else { 0 })
    }

    #[inline]
    pub fn id_of(&self, source: Source) -> InstanceId {
        KeyData::from_ffi(source.0 & !INACTIVE).into()
    }

    /// Whether a source of beliefs belongs to this forest.
    pub fn owns(&self, source: Source) -> bool {
        (source.0 & INACTIVE != 0) == (self.purpose == Purpose::Inactive)
    }

    pub(crate) fn notify(&mut self, notice: Notice) {
        // An instance looks at everything afresh when it is activated.
        if self.purpose == Purpose::Active {
            self.notices.push(notice);
        }
    }

    #[inline(never)]
    fn wake(&mut self, source: Source, predicate: Functor, atom: Option<&Term>) {
        let Some(mut watches) = self.watches.take() else { return };
        watches.wake(source, predicate, atom, &mut |(id, sleeper)| match sleeper {
            _ if !self.exists(id, sleeper) => {}
            Sleeper::Goal(goal) => self.mark_unchecked(GoalRef { holder: id, goal }),
            _ => self.notify(Notice::Woken(id, sleeper)),
        });
        self.watches = Some(watches);
    }

    fn exists(&self, id: InstanceId, sleeper: Sleeper) -> bool {
        match sleeper {
            Sleeper::Goal(goal) => self.goal(GoalRef { holder: id, goal }).is_some(),
            Sleeper::Rule(_, Some(goal)) => self.get(id).is_some() && self.goal(goal).is_some(),
            _ => self.get(id).is_some(),
        }
    }
}
