//! Environments, each of which lives on one node and serves the others.

use std::any::Any;

use conatus_kr_prolog::{Symbol, Term};
use serde::{Deserialize, Serialize};

use super::frame::{Frame, News};
use super::{Broken, Cluster, Node};
use crate::shared::Call;
use crate::{Effects, Environment, Holder, Refusal, Shared, System};

/// What stands in for an environment on every node but its own.
#[derive(Debug)]
struct Distant {
    home: Node,
    standing: Standing,
}

/// What an environment can be asked between its actions.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Standing {
    is_finished: bool,
    alarm: Option<u64>,
    action_time: f64,
}

const OUT_OF_REACH: Refusal = Refusal::Borrowed("the environment's node cannot be reached");

pub fn distant_environment(home: Node) -> Box<dyn Environment> {
    Box::new(Distant { home, standing: Standing::default() })
}

impl Environment for Distant {
    fn act(&mut self, _: Symbol, _: &Term, _: &mut Effects) -> Result<Term, Refusal> {
        Err(OUT_OF_REACH)
    }

    fn action_time(&self) -> f64 {
        self.standing.action_time
    }

    fn alarm(&self) -> Option<u64> {
        self.standing.alarm
    }

    fn is_finished(&self) -> bool {
        self.standing.is_finished
    }

    fn home(&self) -> Option<Node> {
        Some(self.home)
    }

    fn state(&self) -> serde_json::Value {
        serde_json::Value::Null
    }
}

impl Cluster {
    pub(crate) fn call(&mut self, home: Node, call: Call, effects: &mut Effects) -> Result<Term, Refusal> {
        match self.send([(home, Frame::Call(call))]).and_then(|()| self.receive(home)) {
            Ok(Frame::Answer { result, events, has_changed })
                if result.iter().chain(events.iter().map(|(_, event)| event)).all(Term::is_ground) =>
            {
                (effects.events, effects.changed) = (events, has_changed);
                result
            }
            _ => {
                self.out_of_turn(home);
                Err(OUT_OF_REACH)
            }
        }
    }
}

impl Shared {
    pub(super) fn serve_call(&mut self, call: &Call) -> Option<Frame> {
        let found = self.environments.iter_mut().find(|(name, it)| *name == call.environment && it.home().is_none());
        let mut effects = Effects::default();
        let result = call.put_to(&mut *found?.1, &mut effects);
        Some(Frame::Answer { result, events: effects.events, has_changed: effects.changed })
    }
}

impl System {
    /// Passes on what an environment of this node has said at the end of a round, or learns what another's has.
    pub(crate) fn share_news(&mut self, position: usize, effects: &mut Effects) {
        self.cluster().stir_all();
        // The round ends with the fault.
        _ = self.try_to_share_news(position, effects);
    }

    /// An action can set an alarm or end the run even in a round that changes no agent.
    pub(super) fn share_standings(&mut self) -> Result<(), Broken> {
        (0..self.shared.environments.len()).try_for_each(|it| self.try_to_share_news(it, &mut Effects::default()))
    }

    fn try_to_share_news(&mut self, position: usize, effects: &mut Effects) -> Result<(), Broken> {
        let Some(home) = self.shared.environments[position].1.home() else {
            let seat = self.cluster().membership.seat;
            let mut all = self.news_by_node(position, effects, seat.count);
            let frames = seat.others().map(|node| (node, Frame::News(std::mem::take(&mut all[node.index()]))));
            return self.cluster().send(frames);
        };
        let Frame::News(News { standing, has_changed, percepts, events }) = self.cluster().receive(home)? else {
            return Err(self.cluster().out_of_turn(home));
        };
        let terms = percepts.iter().flat_map(|(_, terms)| &terms[..]);
        if !terms.chain(events.iter().map(|(_, event)| event)).all(Term::is_ground) {
            return Err(self.cluster().reject(home, "a percept or an event with a variable"));
        }
        *effects = Effects { events, percepts, error: None, changed: has_changed };
        if let Some(distant) = (&mut *self.shared.environments[position].1 as &mut dyn Any).downcast_mut::<Distant>() {
            distant.standing = standing;
        }
        Ok(())
    }

    fn news_by_node(&self, position: usize, effects: &Effects, count: u16) -> Vec<News> {
        let it = &self.shared.environments[position].1;
        let standing = Standing { is_finished: it.is_finished(), alarm: it.alarm(), action_time: it.action_time() };
        let mut all = vec![News { standing, has_changed: effects.changed, ..News::default() }; count.into()];
        // Every node keeps the mail that waits in the commons.
        let nodes = |name: Symbol| match self.directory.id(name).map(Holder::Agent).or(self.shared.holder(name)) {
            Some(Holder::Agent(id)) => self.directory.home(id).map_or(0..0, |node| node.index()..node.index() + 1),
            Some(Holder::Commons) => 0..count.into(),
            None => 0..0,
        };
        for percepts in &effects.percepts {
            all[nodes(percepts.0)].iter_mut().for_each(|news| news.percepts.push(percepts.clone()));
        }
        for event in &effects.events {
            all[nodes(event.0)].iter_mut().for_each(|news| news.events.push(event.clone()));
        }
        all
    }
}
