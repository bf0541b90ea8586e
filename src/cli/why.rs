//! `conatus why` and `conatus why-not`.

use anyhow::anyhow;
use conatus_kr_prolog::Symbol;

use super::{Status, arguments, console, misuse};
use crate::insight::{self, Trace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    Why,
    WhyNot,
}

pub(super) fn answer(question: Question, arguments: &arguments::Why) -> anyhow::Result<Status> {
    let trace = Trace::open(&arguments.trace).map_err(|error| anyhow!(error))?;
    let (at, last) = (arguments.at.unwrap_or(u64::MAX), trace.rounds);
    if arguments.at.is_some_and(|at| at > last) {
        return Ok(misuse(&anyhow!("the trace ends with round {last}")));
    }
    if !trace.is_whole {
        console::remark(&format!("note: the trace was cut short in round {last}\n"));
    }
    let (system, is_faithful) = trace.replay(at).map_err(|error| anyhow!(error))?;
    if !is_faithful {
        console::remark(
            "warning: run again, the system does not go as recorded, so proofs and obstacles may differ from then\n",
        );
    }
    let lines = match question {
        Question::Why => insight::why(&trace, &system, &arguments.agent, &arguments.term, at),
        Question::WhyNot => insight::why_not(&system, &arguments.agent, &arguments.term).and_then(|obstacles| {
            Ok([obstacles, insight::lost_goal(&trace, &system, &arguments.agent, &arguments.term, at)?].concat())
        }),
    };
    let is_well_put = || {
        system.inner.knows(Symbol::new(&arguments.agent)) && system.formula(&arguments.agent, &arguments.term).is_ok()
    };
    let lines: Vec<_> = match lines {
        Ok(lines) => lines.iter().map(ToString::to_string).collect(),
        Err(error) if is_well_put() => return Err(anyhow!(error)),
        Err(error) => return Ok(misuse(&anyhow!(error))),
    };
    console::answer(&lines.join("\n")).map(|_| Status::Success)
}
