//! `conatus why` and `conatus why-not`.

use anyhow::{anyhow, ensure};

use super::{Status, arguments, console};
use crate::insight::{self, Trace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    Why,
    WhyNot,
}

pub(super) fn answer(question: Question, arguments: &arguments::Why) -> anyhow::Result<Status> {
    let trace = Trace::open(&arguments.trace).map_err(|error| anyhow!(error))?;
    let (at, last) = (arguments.at.unwrap_or(u64::MAX), trace.rounds);
    ensure!(arguments.at.is_none_or(|at| at <= last), "the trace ends with round {last}");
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
    let lines: Vec<_> = lines.map_err(|error| anyhow!(error))?.iter().map(ToString::to_string).collect();
    console::answer(&lines.join("\n")).map(|_| Status::Success)
}
