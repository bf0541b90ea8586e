//! `conatus run --nats`: joining a run, and leaving it.

mod beliefs;
mod flags;
mod printer;

use std::sync::Arc;

use conatus_cluster::{Connection, Settings, Terms};
use conatus_source::{Diagnostic, Limit};

pub(super) use self::beliefs::HeldBeliefs;
pub(super) use self::flags::Cluster;
use self::printer::Printer;
use super::console;
use crate::System;
use crate::placement::name_on_all_nodes;

pub(super) struct Member {
    pub(super) connection: Arc<Connection>,
    pub(super) printer: Arc<Printer>,
    beliefs: Arc<HeldBeliefs>,
}

impl Member {
    /// Waits for the other nodes. What keeps them from running together is reported.
    pub(super) fn join(settings: Settings, beliefs: Arc<HeldBeliefs>, system: &mut System) -> Option<Member> {
        let seat = settings.seat;
        let opened = Connection::open(settings, &terms(system, seat.count), &beliefs.past()).map(Arc::new);
        let opened =
            opened.and_then(|connection| Ok(Member { printer: Printer::start(&connection)?, connection, beliefs }));
        let member = opened.inspect_err(|fault| report(fault, system)).ok()?;
        if member.connection.has_resumed() {
            console::remark(&format!("note: {} has been in this run before, and catches up\n", seat.node));
        }
        system.join(seat, member.connection.clone());
        // Leaving reports the fault.
        (member.is_sound(system) || member.leave(system, &Ok(()))).then_some(member)
    }

    /// Whether it may write the results of the run. After a fault, another process may have written the true ones.
    pub(super) fn is_sound(&self, system: &mut System) -> bool {
        if system.inner.cluster_fault().is_none() {
            _ = self.connection.verify().map_err(|fault| system.inner.break_cluster(fault));
        }
        system.inner.cluster_fault().is_none()
    }

    /// Agrees with the others on how the run has ended, or tells them why it cannot go on. Says whether all is well.
    pub(super) fn leave(&self, system: &mut System, outcome: &anyhow::Result<()>) -> bool {
        if let Err(error) = outcome {
            self.connection.abandon(&Diagnostic::error("output", error.to_string()));
            return false;
        }
        system.inner.part();
        if self.is_sound(system) {
            let saved = self.beliefs.commit().inspect_err(console::complain);
            self.connection.close();
            return saved.is_ok();
        }
        if let Some(fault) = system.inner.cluster_fault() {
            report(fault, system);
            self.connection.abandon(fault);
        }
        false
    }
}

/// All that decides how the run goes.
fn terms(system: &System, nodes: u16) -> Terms {
    let (mut terms, options, sources) = (Terms::new(nodes), &system.options, system.programs.sources());
    terms.add_value("the version of conatus", env!("CARGO_PKG_VERSION"));
    terms.add_value("the support for Scryer", if cfg!(feature = "scryer") { "built in" } else { "left out" });
    terms.add_value("the seed", options.seed);
    options.max_cycles.iter().for_each(|cycles| terms.add_value("--max-cycles", cycles));
    system.programs.reading().iter().for_each(|reading| terms.add_value("the semantics", reading.semantics));
    for limit in Limit::ALL {
        terms.add_value(format!("the limit `{}`", limit.name()), options.settings.limits.get(limit));
    }
    for it in &options.parameters {
        terms.add_text(format!("the parameter `{}.{}`", it.environment, it.key), &it.value);
    }
    let supplied = &options.supplied.agents;
    for name in supplied.actions.keys().chain(supplied.functions.keys()) {
        terms.add_text(format!("`{name}` from --env"), "");
    }
    for file in sources.ids().take(system.programs.loaded_files()) {
        let path = name_on_all_nodes(&system.entry, sources.path(file));
        terms.add_text(format!("the file `{path}`"), sources.text(file));
    }
    terms
}

fn report(fault: &Diagnostic, system: &System) {
    console::report(&crate::Diagnostic::all(vec![fault.clone()], system.programs.sources()));
}
