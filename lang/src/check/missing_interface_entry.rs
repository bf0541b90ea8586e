//! `missing-interface-entry`: a predicate that two modules of one scope use, while they do not both interface it.

use conatus_kr_prolog::Functor;
use conatus_source::{Diagnostic, Severity};

use super::findings::finding;
use super::suggestions::shown;
use super::{Checker, Findings};
use crate::analysis::{SUPPLIES, USES};
use crate::index::{ModuleId, Occurrence, Role};

const CODE: &str = "missing-interface-entry";

/// Finds the entries that no other module has, although another uses the predicate. Each works on its own copy.
pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let analysis = &checker.analysis;
    for (module, entry) in analysis.index.with_role(Role::InterfaceEntry) {
        let (term, Some(predicate)) = (&entry.pattern, entry.pattern.functor()) else { continue };
        if findings.unshared.contains(&(module, predicate))
            || analysis.scopes.is_open(module)
            || analysis.find(module, USES, term).is_none()
            || analysis.partners(module, term).next().is_some()
        {
            continue;
        }
        let mut users = analysis.neighbours(module, term);
        let Some((other, span)) = users.find_map(|it| Some((it, analysis.find(it, USES, term)?))) else { continue };
        findings.unshared.insert((module, predicate));
        let (one, two) = (checker.name(module), checker.name(other));
        let message = format!("`{one}` and `{two}` both use `{}`, but only `{one}` interfaces it", shown(predicate));
        findings.add(finding(Severity::Warning, CODE, span, message), |found| {
            let hint = format!("to share it, {}; otherwise remove the entry", addition(predicate, &format!("`{two}`")));
            found.label(entry.span, "the only entry").hint(hint)
        });
    }
}

/// Reports a test or an adoption that another module would serve if both interfaced it, and says whether it has.
pub(super) fn explains(
    checker: &Checker,
    findings: &mut Findings,
    subjects: &[ModuleId],
    need: &Occurrence,
    severity: Severity,
) -> bool {
    let (analysis, term) = (&checker.analysis, &need.pattern);
    let (roles, noun, verb) = match need.role {
        Role::GoalAdopted => (&[Role::GoalPursued][..], "goal", "pursues"),
        _ => (SUPPLIES, "belief", "supplies"),
    };
    let pairs = subjects.iter().flat_map(|&module| analysis.neighbours(module, term).map(move |other| (module, other)));
    let offers = pairs.filter_map(|(module, other)| Some((module, other, analysis.find(other, roles, term)?)));
    let lacking = |module, other| [module, other].into_iter().filter(|&it| !analysis.interfaces(it, term));
    let best = offers.min_by_key(|&(module, other, _)| lacking(module, other).count());
    let Some(((module, other, span), predicate)) = best.zip(term.functor()) else { return false };
    let names: Vec<_> = lacking(module, other).map(|it| format!("`{}`", checker.name(it))).collect();
    let reason = match &*names {
        [] => return false,
        [name] => format!("{name} does not interface it"),
        _ => "neither module interfaces it".into(),
    };
    findings.unshared.extend([(module, predicate), (other, predicate)]);
    let (one, two) = (checker.name(module), checker.name(other));
    let message = format!("`{one}` and `{two}` do not share the {noun} `{}`, because {reason}", shown(predicate));
    findings.add(finding(severity, CODE, need.span, message), |found| {
        found.label(span, format!("`{two}` {verb} it here")).hint(addition(predicate, &names.join(" and of ")))
    });
    true
}

/// Points to a module that would serve a need, but that is never in the same scope.
pub(super) fn out_of_scope(checker: &Checker, found: Diagnostic, roles: &[Role], need: &Occurrence) -> Diagnostic {
    let mut modules = 0..checker.analysis.index.modules.len();
    match modules.find_map(|other| Some((other, checker.analysis.find(other, roles, &need.pattern)?))) {
        Some((other, span)) => found.label(span, format!("`{}` has it, but does not share it", checker.name(other))),
        None => found,
    }
}

fn addition(predicate: Functor, modules: &str) -> String {
    let gaps =
        if predicate.arity == 0 { String::new() } else { format!("({})", vec!["_"; predicate.arity].join(", ")) };
    format!("add `{}{gaps}` to the `Interface:` of {modules}", shown(predicate.name))
}
