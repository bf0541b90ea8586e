//! `never-adopted-goal`: a drop that can remove nothing, because its module never holds such a goal.

use conatus_source::Severity;

use super::findings::finding;
use super::suggestions::{Near, shown};
use super::{Checker, Findings};
use crate::index::{Occurrence, Role};
use crate::tree::{GoalAction, StepKind};

const ADOPTED: &[Role] = &[Role::GoalAdopted];

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let analysis = &checker.analysis;
    let drops: Vec<_> = analysis.index.with_role(Role::GoalDropped).collect();
    for goal in drops.chunk_by(|(one, left), (other, right)| (one, left.origin.goal) == (other, right.origin.goal)) {
        let subjects = analysis.subjects(goal[0].0, goal[0].1);
        let Some(&subject) = subjects.first() else { continue };
        let is_adopted = |atom: &Occurrence| {
            subjects.iter().any(|&it| analysis.is_exposed(it) || analysis.find(it, ADOPTED, &atom.pattern).is_some())
        };
        let kind = goal[0].1.origin.step.map(|step| &step.kind);
        let takes_parts = matches!(kind, Some(StepKind::Goal { action: GoalAction::DropSubgoals, .. }));
        if takes_parts && goal.iter().any(|(_, atom)| is_adopted(atom)) {
            continue;
        }
        for (_, atom) in goal.iter().filter(|(_, atom)| !is_adopted(atom)) {
            let Some(predicate) = atom.pattern.functor() else { continue };
            let name = checker.name(subject);
            let message =
                format!("this drops nothing, because `{name}` never adopts such a goal `{}`", shown(predicate));
            findings.add(finding(Severity::Warning, "never-adopted-goal", atom.span, message), |found| {
                let mut neighbours = analysis.neighbours(subject, &atom.pattern);
                if let Some(span) = neighbours.find_map(|other| analysis.find(other, ADOPTED, &atom.pattern)) {
                    let found = found.label(span, "another module adopts it here");
                    return found.hint("a module can drop only its own goals, not those that it imports");
                }
                match Near::among(&analysis.tables(subject, ADOPTED).collect::<Vec<_>>(), &atom.pattern) {
                    Some(near) => near.explain(found, "is adopted"),
                    None => found.hint("remove the drop, or name the goal as it was adopted"),
                }
            });
        }
    }
}
