//! The state of a system as JSON. This is a stored format: fields may be added, and none may change.

use std::io::{self, BufWriter, Write};

use conatus_kr_prolog::Symbol;
use serde::Serialize;

use crate::{Ending, System};

const FORMAT: u32 = 1;

/// Each agent is turned into text only when its turn comes, and takes one line.
pub(crate) fn write(system: &System, writer: impl Write) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, writer);
    let ended = ending_name(system);
    write!(writer, "{{\"format\":{FORMAT},\"cycles\":{},\"ended\":\"{ended}\",\n\"agents\":", system.cycles())?;
    write_by_name(&mut writer, system.inner.agents().map(|agent| (agent.name(), agent.state())))?;
    writer.write_all(b",\n\"inactive\":")?;
    serde_json::to_writer(&mut writer, &system.programs.inactive_instances(&system.inner))?;
    let here = system.inner.environments().filter(|(_, environment)| environment.home().is_none());
    writer.write_all(b",\n\"environments\":")?;
    write_by_name(&mut writer, here.map(|(name, environment)| (name, environment.state())))?;
    writer.write_all(b"}\n")?;
    writer.flush()
}

fn write_by_name(writer: &mut impl Write, states: impl Iterator<Item = (Symbol, impl Serialize)>) -> io::Result<()> {
    writer.write_all(b"{")?;
    for (position, (name, state)) in states.enumerate() {
        writer.write_all(if position == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *writer, &name.text())?;
        writer.write_all(b":")?;
        serde_json::to_writer(&mut *writer, &state)?;
    }
    writer.write_all(b"}")
}

/// As dumps and traces store it.
pub(crate) fn ending_name(system: &System) -> &'static str {
    match system.ending {
        Some(Ending::Idle) => "idle",
        Some(Ending::Stopped) => "stopped",
        Some(Ending::MaxCycles) => "max-cycles",
        None => "interrupted",
    }
}
