//! `unpursued-goal`: a goal that is adopted, but that no PG-rule in its scope has in its head.
//!
//! A goal that some `G(..)` tests serves a purpose without a rule, and is left alone.

use conatus_source::Severity;

use super::findings::finding;
use super::suggestions::{Near, shown};
use super::{Checker, Findings, missing_interface_entry};
use crate::analysis::PURSUITS;
use crate::index::{Occurrence, Role};

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let analysis = &checker.analysis;
    let adoptions: Vec<_> = analysis.index.with_role(Role::GoalAdopted).collect();
    for goal in adoptions.chunk_by(|(one, left), (other, right)| (one, left.origin.goal) == (other, right.origin.goal))
    {
        let subjects = analysis.subjects(goal[0].0, goal[0].1);
        let Some(&subject) = subjects.first() else { continue };
        let is_pursued = |atom: &Occurrence| subjects.iter().any(|&it| analysis.in_scope(it, PURSUITS, &atom.pattern));
        let is_partly_pursued = goal.iter().any(|(_, atom)| is_pursued(atom));
        for (_, atom) in goal.iter().filter(|(_, atom)| !is_pursued(atom)) {
            let Some(predicate) = atom.pattern.functor() else { continue };
            // The plan for one part of a conjunction may bring about the others.
            if is_partly_pursued && subjects.iter().any(|&subject| analysis.can_believe(subject, &atom.pattern)) {
                continue;
            }
            let severity = if is_partly_pursued { Severity::Warning } else { Severity::Error };
            if missing_interface_entry::explains(checker, findings, &subjects, atom, severity) {
                continue;
            }
            let message = format!("no rule can pursue the goal `{}`", shown(predicate));
            findings.add(finding(severity, "unpursued-goal", atom.span, message), |found| {
                match Near::in_scope(analysis, subject, &[Role::GoalPursued], &atom.pattern) {
                    Some(near) => near.explain(found, "is pursued"),
                    None => missing_interface_entry::out_of_scope(checker, found, &[Role::GoalPursued], atom)
                        .hint("write a PG-rule with this goal as its head, or include a module that has one"),
                }
            });
        }
    }
}
