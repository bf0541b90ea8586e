//! `undefined-procedure`, `undefined-belief-update` and `wrong-arity`: a call that fits no head in its own module,
//! and a head that no mail can fit.

use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, Severity};

use super::findings::finding;
use super::suggestions::{Near, shown};
use super::{Checker, Findings};
use crate::index::{ModuleId, Occurrence, Role};

struct Callee {
    called: Role,
    defined: Role,
    code: &'static str,
    noun: &'static str,
    section: &'static str,
}

const CALLEES: [Callee; 2] = [
    Callee {
        called: Role::ProcedureCalled,
        defined: Role::ProcedureDefined,
        code: "undefined-procedure",
        noun: "procedure",
        section: "PC-rules:",
    },
    Callee {
        called: Role::UpdateCalled,
        defined: Role::UpdateDefined,
        code: "undefined-belief-update",
        noun: "belief update",
        section: "BeliefUpdates:",
    },
];

/// The heads that mail is offered to.
const MAIL: [(Symbol, usize, &str); 2] = [
    (Symbol::MESSAGE, 5, "message(Sender, Performative, Language, Ontology, Content)"),
    (Symbol::EVENT, 2, "event(Event, Environment)"),
];

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    check_mail_heads(checker, findings);
    for callee in &CALLEES {
        for (module, call) in checker.analysis.index.with_role(callee.called) {
            let is_intended = || call.origin.step.is_some_and(|step| checker.repairs.names(module, step));
            let Some(predicate) = call.pattern.functor() else { continue };
            if checker.analysis.find(module, &[callee.defined], &call.pattern).is_none() && !is_intended() {
                let message = format!("the {} `{}` is not defined", callee.noun, shown(predicate));
                let severity = checker.repairs.severity(module, call.origin.step);
                findings.add(finding(severity, callee.code, call.span, message), |it| {
                    explain(checker, callee, module, call, it)
                });
            }
        }
    }
}

fn check_mail_heads(checker: &Checker, findings: &mut Findings) {
    for (module, head) in checker.analysis.index.with_role(Role::ProcedureDefined) {
        let Some(predicate) = head.pattern.functor() else { continue };
        if let Some((name, arity, form)) = MAIL.into_iter().find(|it| it.0 == predicate.name && it.1 != predicate.arity)
            && checker.analysis.find(module, &[Role::ProcedureCalled], &head.pattern).is_none()
        {
            let message = format!("no {name} reaches this rule, as its head needs {}", arguments(arity));
            findings.add(finding(Severity::Warning, "wrong-arity", head.span, message), |it| {
                it.hint(format!("write `{form}`"))
            });
        }
    }
}

fn explain(checker: &Checker, callee: &Callee, module: ModuleId, call: &Occurrence, found: Diagnostic) -> Diagnostic {
    let (analysis, noun, defined) = (&checker.analysis, callee.noun, [callee.defined]);
    let near = Near::among(&analysis.tables(module, &defined).collect::<Vec<_>>(), &call.pattern);
    match near {
        Some(Near::Arity(predicate, span)) => {
            let (name, given) = (shown(predicate.name), call.pattern.arguments().len());
            let message = format!("the {noun} `{name}` takes {}, but is given {given}", arguments(predicate.arity));
            let found = Diagnostic { code: "wrong-arity", message, ..found }.label(span, "it is defined here");
            return found.hint("give the call and the definition the same number of arguments");
        }
        Some(near @ Near::Arguments(..)) => {
            let message = format!("no definition of this {noun} takes these arguments");
            return near
                .explain(Diagnostic { message, ..found }, "is defined")
                .hint("add one whose head fits this call");
        }
        _ => {}
    }
    let mut modules = 0..analysis.index.modules.len();
    if let Some((other, span)) = modules.find_map(|other| Some((other, analysis.find(other, &defined, &call.pattern)?)))
    {
        let hint = format!("a module can call only its own {noun}s; copy it, or adopt a goal that both interface");
        return found.label(span, format!("`{}` defines it here", checker.name(other))).hint(hint);
    }
    match near {
        Some(near) => near.explain(found, "is defined"),
        None if call.pattern.functor().is_some_and(|it| it.name.text() == "print") => {
            found.hint("`print` takes one term; put several into a list or a structure")
        }
        None => found.hint(format!("define it under `{}`", callee.section)),
    }
}

pub(super) fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
