//! Internal actions and functions that do not exist, or not with that many arguments.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use conatus_source::Findings;

use super::{Checker, Role, saying, suggestion};
use crate::library;

type Arities = BTreeMap<&'static str, RangeInclusive<usize>>;

static ACTIONS: LazyLock<Arities> = LazyLock::new(|| arities(library::names()));
static FUNCTIONS: LazyLock<Arities> = LazyLock::new(|| arities(library::function_names()));

pub(super) fn check(checker: &Checker<'_>, findings: &mut Findings) {
    let (actions, functions) = (&*ACTIONS, &*FUNCTIONS);
    for index in &checker.indexes {
        let own = &index.checked.program.functions;
        for used in index.uses.iter().filter(|used| matches!(used.role, Role::Call | Role::Function)) {
            let (name, count) = (used.functor.name.text(), used.functor.arity);
            let (noun, known) =
                if used.role == Role::Call { ("internal action", actions) } else { ("function", functions) };
            let declared = || own.iter().filter(|it| used.role == Role::Function && it.name == used.functor.name);
            // An included module may use the functions of a program that is not in view.
            let may_be_declared =
                used.role == Role::Function && !name.starts_with("math.") && checker.setting.agents.is_none();
            if checker.setting.host_names.contains(&used.functor.name) || declared().any(|it| it.arity == count) {
                continue;
            }
            match known.get(&*name).cloned().or_else(|| declared().next().map(|it| it.arity..=it.arity)) {
                Some(arity) if arity.contains(&count) => {}
                Some(arity) => checker.report(findings, "wrong-arity", used, |warning| {
                    saying(warning, format!("the {noun} `{name}` takes {}, not {count}", arguments(&arity)))
                }),
                None if may_be_declared => {}
                None => checker.report(findings, "unknown-internal-action", used, |warning| {
                    let hint = suggestion(&name, known.keys()).or_else(|| {
                        match used.role {
                        Role::Call if functions.contains_key(&*name) => {
                            Some(format!("it is a function; write `X = {name}(...)`"))
                        }
                        Role::Function if actions.contains_key(&*name) => {
                            Some("it is an internal action; make it a step".into())
                        }
                        _ if name.starts_with('.') || name.starts_with("math.") => None,
                        _ => Some(
                            "Jason would look for a Java class; here `--env NAME=COMMAND` or a host program supplies it"
                                .into(),
                        ),
                    }
                    });
                    let mut warning = saying(warning, format!("there is no {noun} `{name}`"));
                    warning.hints.extend(hint);
                    warning
                }),
            }
        }
    }
}

/// A name may be listed once for each number of arguments.
fn arities(names: impl Iterator<Item = (&'static str, RangeInclusive<usize>)>) -> Arities {
    let mut all = Arities::new();
    for (name, arity) in names {
        let known = all.entry(name).or_insert(arity.clone());
        *known = *known.start().min(arity.start())..=*known.end().max(arity.end());
    }
    all
}

fn arguments(arity: &RangeInclusive<usize>) -> String {
    match (*arity.start(), *arity.end()) {
        (0, 0) => "no arguments".to_owned(),
        (1, 1) => "1 argument".to_owned(),
        (1, usize::MAX) => "at least 1 argument".to_owned(),
        (least, usize::MAX) => format!("at least {least} arguments"),
        (least, most) if least == most => format!("{least} arguments"),
        (least, most) => format!("{least} to {most} arguments"),
    }
}
