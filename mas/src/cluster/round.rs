//! A node's round.
//!
//! As in a round on several threads, agents first run as far as they get without anything shared. The nodes then swap
//! batches. Most rounds end there, and in the others the nodes take turns to finish what was deferred.

use super::frame::{Batch, Deeds, Frame, Outgoing, Outlook};
use super::{Broken, Deed, Node};
use crate::begun::Begun;
use crate::turn::Request;
use crate::{Cycle, ROUND_MICROSECONDS, Round, System};

/// In microseconds.
const LONG_JUMP: u64 = 100_000;

impl System {
    #[inline(never)]
    pub(crate) fn round_among_nodes(&mut self) -> Round {
        let (printed, reported) = (self.output().len(), self.diagnostics().len());
        match self.try_round() {
            Ok(round) if self.cluster_fault().is_none() => round,
            _ => {
                // Agents have taken the fault for a refusal, and what they made of that is no part of the run.
                self.output().truncate(printed);
                self.diagnostics().truncate(reported);
                Round::Stopped
            }
        }
    }

    fn try_round(&mut self) -> Result<Round, Broken> {
        if std::mem::take(&mut self.cluster().has_slept) && self.was_sleep_interrupted()? {
            return Ok(Round::Jumped(self.now));
        }
        loop {
            self.cluster().check()?;
            self.deliver();
            let now = self.now;
            if !self.cluster().outlooks.iter().any(|outlook| outlook.is_active(now)) {
                self.share_standings()?;
                let alarm = self.cluster().outlooks.iter().filter_map(|outlook| outlook.alarm).min();
                let round = self.end_idle_round(alarm);
                self.cluster().has_slept = self.now - now >= LONG_JUMP;
                return Ok(round);
            }
            let mut begun = std::mem::take(&mut self.cluster().begun);
            let foreign = self.swap_batches(&mut begun)?;
            self.gather_among_nodes(&mut begun, foreign)?;
            self.cluster().begun = begun;
            if std::mem::take(&mut self.changed) {
                return Ok(self.end_round());
            }
        }
    }

    /// The nodes swap empty batches to agree on this, or else an interrupt would run what is not yet due.
    fn was_sleep_interrupted(&mut self) -> Result<bool, Broken> {
        let (round, cluster) = (self.ledger.progress.rounds, self.cluster());
        let (seat, is_interrupted) = (cluster.membership.seat, cluster.membership.link.is_interrupted());
        let outlook = cluster.outlooks[seat.node.index()];
        cluster.send_to_all(&Frame::Batch(Batch { round, is_interrupted, outlook, ..Batch::default() }))?;
        cluster.is_interrupted |= is_interrupted;
        seat.others().try_for_each(|node| self.await_batch(node, false).map(drop))?;
        Ok(self.is_interrupted())
    }

    /// Begins the turns of this node's agents, and gives what those of the others have done.
    fn swap_batches(&mut self, begun: &mut Begun) -> Result<Deeds, Broken> {
        let (now, cluster) = (self.now, self.cluster());
        let seat = cluster.membership.seat;
        let senders: Vec<_> = seat.others().filter(|node| cluster.outlooks[node.index()].is_active(now)).collect();
        let takes_part = cluster.outlooks[seat.node.index()].is_active(now);
        let (mut mailed, mut foreign) = (Vec::new(), Deeds::new());
        if takes_part {
            let defers_all = cluster.membership.consultant.is_some();
            self.begin_turns(begun, defers_all);
            let (batch, deeds) = self.describe(begun);
            self.cluster().outlooks[seat.node.index()] = batch.outlook;
            if senders.is_empty() && deeds.is_empty() && self.may_go_on_alone(&batch) {
                return Ok(foreign);
            }
            let cluster = self.cluster();
            cluster.send(deeds.frames(seat, |deeds| Frame::Batch(Batch { deeds, ..batch.clone() })))?;
            cluster.is_interrupted |= batch.is_interrupted;
            mailed = batch.mailed;
        }
        for &node in &senders {
            let batch = self.await_batch(node, !takes_part && senders.len() == 1)?;
            mailed.extend(batch.mailed);
            foreign.extend(batch.deeds);
        }
        let outlooks = &mut self.cluster().outlooks;
        mailed.into_iter().for_each(|node| outlooks[node.index()].is_stirring = true);
        foreign.sort_by_key(|(agent, _)| *agent);
        Ok(foreign)
    }

    /// This node's batch, and apart from that its deeds.
    fn describe(&mut self, begun: &Begun) -> (Batch, Outgoing) {
        let (mut batch, mut deeds) =
            (Batch { round: self.ledger.progress.rounds, ..Batch::default() }, Outgoing::default());
        let Outlook { is_stirring, alarm } = &mut batch.outlook;
        for (agent, cycle, mail, requests) in begun.turns() {
            self.schedule.end_turn(agent);
            batch.has_changed |= matches!(cycle, Cycle::Busy | Cycle::Settled);
            *is_stirring |= cycle == Cycle::Busy;
            for (receiver, mail) in mail {
                match receiver.and_then(|receiver| self.directory.home(receiver)) {
                    Some(node) => deeds.add_mail(node, agent, mail),
                    None => *is_stirring = true,
                }
            }
            for request in requests {
                match *request {
                    Request::Alarm(time) if cycle != Cycle::Busy => *alarm = (*alarm).into_iter().chain([time]).min(),
                    _ => deeds.add(agent, Deed::of(request, cycle)),
                }
            }
            if cycle == Cycle::Deferred {
                deeds.add(agent, [Deed::Defer]);
            }
        }
        *alarm = (*alarm).into_iter().chain(self.schedule.next_alarm()).min();
        batch.mailed = deeds.mailed();
        batch.is_interrupted = self.cluster().membership.link.is_interrupted();
        (batch, deeds)
    }

    /// While all other nodes wait and nothing falls due, one may run rounds that they learn of only afterwards.
    fn may_go_on_alone(&mut self, batch: &Batch) -> bool {
        let next = self.now.saturating_add(ROUND_MICROSECONDS);
        let is_plain = self.shared.environments.is_empty() && self.ledger.stop.is_none_or(|it| it.microseconds > next);
        let cluster = self.cluster();
        is_plain
            && batch.has_changed
            && batch.outlook.is_stirring
            && !batch.is_interrupted
            && batch.round + 1 < cluster.membership.max_cycles
            && !cluster.membership.seat.others().any(|node| cluster.outlooks[node.index()].is_active(next))
    }

    fn await_batch(&mut self, from: Node, was_alone: bool) -> Result<Batch, Broken> {
        let Frame::Batch(batch) = self.cluster().receive(from)? else { return Err(self.cluster().out_of_turn(from)) };
        self.check_deeds(from, &batch.deeds)?;
        let (rounds, cluster) = (self.ledger.progress.rounds, self.cluster());
        let is_in_step = batch.round == rounds || was_alone && batch.round > rounds;
        if !is_in_step || batch.round >= cluster.membership.max_cycles {
            return Err(cluster.reject(from, "a batch for another round"));
        }
        let is_known = |node: &Node| node.index() < cluster.outlooks.len();
        if !batch.mailed.iter().all(is_known) || !batch.deeds.iter().all(|(_, deed)| deed.fits_in_batch()) {
            return Err(cluster.reject(from, "a batch that no round could give"));
        }
        cluster.outlooks[from.index()] = batch.outlook;
        cluster.is_interrupted |= batch.is_interrupted;
        self.changed |= batch.has_changed;
        self.ledger.progress.rounds = batch.round;
        self.now = self.now.saturating_add((batch.round - rounds).saturating_mul(ROUND_MICROSECONDS));
        self.desk.context.microseconds = self.now;
        Ok(batch)
    }
}
