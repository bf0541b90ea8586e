//! Seeing what agents think and why: inputs, questions, traces and explanations. None of it knows a language.

mod input;
mod line;
mod names;
mod reader;
mod record;
mod stored;
mod why;
mod writer;

pub(crate) use input::{Alteration, Input, Snapshot, Subject, solution_text};
pub(crate) use line::{Line, Place};
pub(crate) use names::predicate_names;
pub(crate) use reader::Trace;
pub(crate) use record::{Letter, Note, Record};
pub(crate) use stored::Stored;
pub(crate) use why::{lost_goal, proof, why, why_not};
pub(crate) use writer::{TraceWriter, Written};
