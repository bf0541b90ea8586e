//! Agents inside a host's own loop: `cargo run --example embedding`.
//!
//! The host simulates a greenhouse hour by hour. It tells the agents what has changed, lets them think, and reads back
//! what they have decided.

use std::io::{self, Write};

use conatus::{Ending, HostError, Options, System, Term};

const GARDENER: &str = "
    +heat(Degrees) : Degrees > 26 & not window(open) <- +window(open).
    +heat(Degrees) : Degrees < 22 & window(open) <- -window(open).
    +!report[source(Asker)] : heat(Degrees) <- .send(Asker, tell, heat(Degrees)).
";

const INSPECTOR: &str = "
    Plans: send(gardener, request, report)
    PC-rules: message(gardener, inform, _, _, heat(Degrees)) <- true | print(noted(Degrees))
";

/// Agents that never come to rest must not hold up the host.
const ROUNDS_PER_HOUR: usize = 100;

fn main() -> Result<(), HostError> {
    simulate(&mut io::stdout())
}

pub fn simulate(out: &mut impl Write) -> Result<(), HostError> {
    let files = [("gardener.asl", GARDENER), ("inspector.2apl", INSPECTOR)];
    let mut system = System::from_texts("gardener.asl", files, &Options::new())?;
    let mut degrees = 24;
    for hour in 9..15 {
        system.forget("gardener", &"heat(_)".parse()?)?;
        system.believe("gardener", &Term::structure("heat", [degrees.into()])?)?;
        match hour {
            12 => system.add_agent("inspector", "inspector.2apl", &[])?,
            13 => system.remove_agent("inspector")?,
            _ => {}
        }
        if (0..ROUNDS_PER_HOUR).find_map(|_| system.step()) == Some(Ending::Stopped) {
            break;
        }
        let is_open = !system.query("gardener", &"window(open)".parse()?)?.is_empty();
        writeln!(out, "{hour}:00 {degrees} degrees, window {}", if is_open { "open" } else { "shut" })?;
        write!(out, "{}", system.take_output())?;
        system.take_diagnostics().iter().for_each(|diagnostic| eprintln!("{diagnostic}"));
        degrees += if is_open { -4 } else { 2 };
    }
    system.stop();
    Ok(())
}
