//! The turns of all nodes, put in declaration order.
//!
//! A turn is *due* if it needs what agents share: it was deferred, or a signal has come in time for it. Every node
//! works out the same due turns, so all know who goes next, and only that node may call on the others.

use std::collections::BTreeSet;
use std::iter::Peekable;
use std::vec;

use conatus_kr_prolog::Term;
use conatus_source::FileId;

use super::frame::{Deeds, Frame, Outgoing};
use super::{Broken, Deed, Node};
use crate::begun::{Begun, Taking};
use crate::turn::Request;
use crate::{Absent, AgentId, Cycle, Holder, Mail, System};

type Due = BTreeSet<AgentId>;
type Incoming = Peekable<vec::IntoIter<(AgentId, Deed)>>;

impl System {
    pub(super) fn gather_among_nodes(&mut self, begun: &mut Begun, foreign: Deeds) -> Result<(), Broken> {
        let deferred = begun.turns().filter(|turn| turn.1 == Cycle::Deferred).map(|turn| turn.0);
        let mut due: Due = deferred.collect();
        due.extend(foreign.iter().filter(|(_, deed)| matches!(deed, Deed::Defer)).map(|(agent, _)| agent));
        // Who is woken by these, only the agent's own node can tell.
        if !due.is_empty() || begun.has_routes() || foreign.iter().any(|(_, deed)| matches!(deed, Deed::Route(_))) {
            self.cluster().stir_all();
        }
        let (mut own, mut foreign) = (begun.take(), foreign.into_iter().peekable());
        while let Some(&first) = due.first() {
            let home = self.directory.home(first);
            let mut incoming = home.map_or(Ok(Deeds::new()), |node| self.await_turns(node))?.into_iter().peekable();
            let mut outgoing = Outgoing::default();
            while let Some(&agent) = due.first().filter(|&&agent| self.directory.home(agent) == home) {
                due.pop_first();
                let has_ended = self.gather_begun(agent, &mut own, &mut foreign, &mut due)?;
                match home {
                    Some(_) => self.replay(&mut incoming, |doer| doer == agent, &mut due)?,
                    None if has_ended => {}
                    None => self.take_due_turn(agent, &mut outgoing, &mut due),
                }
            }
            let (has_changed, cluster) = (self.changed, self.cluster());
            match home {
                None => cluster
                    .send(outgoing.frames(cluster.membership.seat, |deeds| Frame::Turns { has_changed, deeds }))?,
                Some(node) if incoming.peek().is_some() => return Err(cluster.reject(node, "a turn that was not due")),
                Some(_) => {}
            }
        }
        self.gather_begun(AgentId(u32::MAX), &mut own, &mut foreign, &mut due).map(drop)
    }

    /// Takes in what agents up to `last` did without anything shared, and says whether that ended the turn of `last`.
    fn gather_begun(
        &mut self,
        last: AgentId,
        own: &mut Taking<'_>,
        foreign: &mut Incoming,
        due: &mut Due,
    ) -> Result<bool, Broken> {
        let mut has_ended = false;
        while let Some(agent) = own.next_agent().filter(|&agent| agent <= last) {
            if foreign.peek().is_some_and(|(doer, _)| *doer < agent) {
                self.replay(foreign, |doer| doer < agent, due)?;
            }
            let cycle = own.move_next(&mut self.desk.outbox, &mut self.shared);
            if cycle != Cycle::Deferred {
                self.end_turn(agent, cycle);
                has_ended = agent == last;
            }
        }
        self.replay(foreign, |doer| doer <= last, due).map(|()| has_ended)
    }

    fn take_due_turn(&mut self, agent: AgentId, outgoing: &mut Outgoing, due: &mut Due) {
        self.cluster().deeds = Some(Vec::new());
        let earlier = self.desk.outbox.mail.len();
        let mut turn = self.desk.turn(agent, &self.directory, Some(&mut self.shared));
        let cycle = self.agents[agent.0 as usize].cycle(&mut turn);
        let cluster = self.cluster();
        outgoing.add(agent, cluster.deeds.take().into_iter().flatten().chain(cluster.new_files()));
        outgoing.add(agent, self.shared.signals.iter().copied().map(Deed::Signal));
        outgoing.add(agent, self.desk.outbox.requests.iter().filter_map(|request| Deed::of(request, cycle)));
        for (receiver, mail) in &self.desk.outbox.mail[earlier..] {
            let home = receiver.and_then(|receiver| self.directory.home(receiver));
            home.into_iter().for_each(|node| outgoing.add_mail(node, agent, mail));
        }
        self.pass_signals(agent, due);
        self.end_turn(agent, cycle);
    }

    /// Serves the node whose turn it is, until that says what its agents have done.
    fn await_turns(&mut self, node: Node) -> Result<Deeds, Broken> {
        loop {
            let answer = match self.cluster().receive(node)? {
                Frame::Turns { has_changed, deeds } => {
                    self.changed |= has_changed;
                    return self.check_deeds(node, &deeds).map(|()| deeds);
                }
                Frame::Call(call) => self.shared.serve_call(&call),
                Frame::Fetch(name) => self.shared.serve_fetch(name),
                Frame::Question(question) => self
                    .cluster()
                    .membership
                    .consultant
                    .as_ref()
                    .and_then(|answer| answer(&question))
                    .map(Frame::Parcel),
                _ => None,
            };
            let cluster = self.cluster();
            let answer = answer.ok_or_else(|| cluster.out_of_turn(node))?;
            cluster.send([(node, answer)])?;
        }
    }

    #[inline(never)]
    fn replay(&mut self, deeds: &mut Incoming, wanted: impl Fn(AgentId) -> bool, due: &mut Due) -> Result<(), Broken> {
        while let Some((agent, deed)) = deeds.next_if(|(agent, _)| wanted(*agent)) {
            let Some(node) = self.directory.home(agent) else { continue };
            match deed {
                Deed::Mail(mail) => self.desk.outbox.mail.push((self.directory.id(mail.receiver()), mail)),
                Deed::Route(mail) => {
                    self.desk.outbox.route(mail, None, &mut self.shared);
                    // The sender's node has given any warning, with its place.
                    self.desk.outbox.requests.retain(|request| !matches!(request, Request::Report(_)));
                }
                Deed::Defer => {}
                Deed::Await(topic) => self.schedule.wait_on(agent, topic),
                Deed::Stop(after, status) => self.stop_after(after, status),
                Deed::Signal(topic) => self.shared.signal(topic),
                Deed::Assign(name, holder) => {
                    self.shared.assign(name, holder);
                    self.cluster().locate(name, (holder == Holder::Commons).then_some(node));
                }
                Deed::Retire(name) => {
                    self.shared.retire(name);
                    self.cluster().locate(name, None);
                }
                Deed::Spawn(absent) => self.shared.spawn(Box::new(Absent { home: Some(node), ..*absent })),
                Deed::Dismiss(name) => self.shared.dismiss(name),
                Deed::Take(names) => names.into_iter().for_each(|name| self.cluster().locate(name, Some(node))),
                Deed::Notice(notice) => self.shared.follow(node, &notice)?,
                Deed::File(file) => self.cluster().learn_file(*file),
                Deed::Program(file, name) => self.cluster().compare_program(node, FileId(file), &name)?,
            }
            self.pass_signals(agent, due);
        }
        Ok(())
    }

    fn pass_signals(&mut self, by: AgentId, due: &mut Due) {
        for topic in self.shared.signals.drain(..) {
            for agent in self.schedule.take_waiters(topic) {
                if agent <= by { self.schedule.wake(agent) } else { _ = due.insert(agent) }
            }
        }
    }

    pub(super) fn check_deeds(&mut self, from: Node, deeds: &Deeds) -> Result<(), Broken> {
        let is_sound = |(agent, deed): &(AgentId, Deed)| {
            self.directory.is_at(*agent, from)
                && match deed {
                    Deed::Mail(mail) => self.directory.id(mail.receiver()).is_some() && self.is_fit(*agent, mail),
                    Deed::Route(mail) => self.directory.id(mail.receiver()).is_none() && self.is_fit(*agent, mail),
                    Deed::Assign(_, Holder::Agent(holder)) => holder == agent,
                    _ => true,
                }
        };
        match deeds.is_sorted_by_key(|(agent, _)| *agent) && deeds.iter().all(is_sound) {
            true => Ok(()),
            false => Err(self.cluster().reject(from, "a deed that none of its agents could do")),
        }
    }

    /// Agents take it for granted that mail is ground unless it is in their dialect, and numbers its variables from 0.
    fn is_fit(&self, sender: AgentId, mail: &Mail) -> bool {
        let message = match mail {
            Mail::Message(message) => message,
            Mail::Event(event) => return event.content.is_ground(),
            Mail::Percepts(_) => return false,
        };
        let dialect = self.agents[sender.0 as usize].dialect();
        let has_dialect = dialect.is_some() && self.directory.dialect(message.receiver).is_none_or(|it| it == dialect);
        let terms = || [&message.performative, &message.content].into_iter().chain(&message.fields);
        let size: u64 = terms().map(|term| u64::from(term.size())).sum();
        let is_numbered = |term: &Term| {
            let mut highest = 0;
            term.each_variable(&mut |slot| highest = highest.max(slot as u64));
            highest < size
        };
        terms().all(|term| term.is_ground() || has_dialect && is_numbered(term))
    }
}
