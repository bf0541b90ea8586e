//! Turns that have run without anything shared, and wait to be put in declaration order.

use std::{mem, vec};

use crate::directory::Directory;
use crate::system::Desk;
use crate::turn::{Outbox, Request};
use crate::{Agent, AgentId, Cycle, Mail, Shared};

type Addressed = (Option<AgentId>, Mail);

#[derive(Debug, Default)]
pub(crate) struct Begun {
    turns: Vec<Left>,
    outbox: Outbox,
}

/// A turn, with how much it has added to each part of the outbox.
#[derive(Clone, Copy, Debug)]
struct Left {
    agent: AgentId,
    cycle: Cycle,
    text: usize,
    mail: usize,
    requests: usize,
}

/// Hands the turns over one by one, and leaves the [`Begun`] empty.
pub(crate) struct Taking<'a> {
    turns: vec::Drain<'a, Left>,
    text: std::string::Drain<'a>,
    /// How much of the text has been handed over.
    taken: usize,
    mail: vec::Drain<'a, Addressed>,
    requests: vec::Drain<'a, Request>,
}

impl Begun {
    /// Gives the number of inferences. `agents` starts with the agent whose id is `first`.
    #[inline]
    pub(crate) fn run(
        &mut self,
        ids: &[AgentId],
        agents: &mut [Box<dyn Agent>],
        first: usize,
        desk: &mut Desk,
        directory: &Directory,
    ) -> u64 {
        let before = desk.context.inferences;
        let lengths = |outbox: &Outbox| (outbox.text.len(), outbox.mail.len(), outbox.requests.len());
        mem::swap(&mut desk.outbox, &mut self.outbox);
        for &agent in ids {
            let start = lengths(&desk.outbox);
            let cycle = agents[agent.0 as usize - first].cycle(&mut desk.turn(agent, directory, None));
            let end = lengths(&desk.outbox);
            self.turns.push(Left {
                agent,
                cycle,
                text: end.0 - start.0,
                mail: end.1 - start.1,
                requests: end.2 - start.2,
            });
        }
        mem::swap(&mut desk.outbox, &mut self.outbox);
        desk.context.inferences - before
    }

    /// Leaves the whole of these turns for later.
    pub(crate) fn defer(&mut self, ids: &[AgentId]) {
        self.turns.extend(ids.iter().map(|&agent| Left {
            agent,
            cycle: Cycle::Deferred,
            text: 0,
            mail: 0,
            requests: 0,
        }));
    }

    pub(crate) fn append(&mut self, later: &mut Begun) {
        self.turns.append(&mut later.turns);
        self.outbox.text.push_str(later.outbox.text.drain(..).as_str());
        self.outbox.mail.append(&mut later.outbox.mail);
        self.outbox.requests.append(&mut later.outbox.requests);
    }

    pub(crate) fn turns(&self) -> impl Iterator<Item = (AgentId, Cycle, &[Addressed], &[Request])> {
        let (mut mail, mut requests) = (&self.outbox.mail[..], &self.outbox.requests[..]);
        self.turns.iter().map(move |left| {
            let (own_mail, own_requests) = (&mail[..left.mail], &requests[..left.requests]);
            (mail, requests) = (&mail[left.mail..], &requests[left.requests..]);
            (left.agent, left.cycle, own_mail, own_requests)
        })
    }

    pub(crate) fn has_routes(&self) -> bool {
        self.outbox.requests.iter().any(|request| matches!(request, Request::Route(..)))
    }

    #[inline]
    pub(crate) fn take(&mut self) -> Taking<'_> {
        let Begun { turns, outbox: Outbox { text, mail, requests } } = self;
        let (turns, text, mail, requests) = (turns.drain(..), text.drain(..), mail.drain(..), requests.drain(..));
        Taking { turns, text, taken: 0, mail, requests }
    }
}

impl Taking<'_> {
    #[inline]
    pub(crate) fn next_agent(&self) -> Option<AgentId> {
        self.turns.as_slice().first().map(|left| left.agent)
    }

    /// Moves what the next turn has left to the outbox of the round, and says how the turn went.
    #[inline(always)]
    pub(crate) fn move_next(&mut self, gathered: &mut Outbox, shared: &mut Shared) -> Cycle {
        let Some(left) = self.turns.next() else { return Cycle::Idle };
        if left.text + left.mail + left.requests > 0 {
            gathered.text.push_str(&self.text.as_str()[self.taken..][..left.text]);
            self.taken += left.text;
            gathered.mail.extend(self.mail.by_ref().take(left.mail));
            for request in self.requests.by_ref().take(left.requests) {
                match request {
                    Request::Route(mail, place) => gathered.route(mail, place, shared),
                    other => gathered.requests.push(other),
                }
            }
        }
        left.cycle
    }
}
