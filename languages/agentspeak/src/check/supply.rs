//! Goals that no plan handles, and beliefs that nothing supplies.

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Functor, Symbol};
use conatus_source::{Diagnostic, Findings, did_you_mean};

use super::{Checker, Index, Role, saying};
use crate::term::{PlanParts, Trigger};

pub(super) type Functors = FastSet<Functor>;

pub(super) fn check(checker: &Checker<'_>, findings: &mut Findings) {
    if has_unseen_code(checker) {
        return;
    }
    // Whatever is passed around may end up as a belief of any agent.
    let data: Functors = checker.uses().filter(|used| used.role == Role::Data).map(|used| used.functor).collect();
    let quoted: Functors = checker.indexes.iter().flat_map(|index| functors(index, &[Role::QuotedTrigger])).collect();
    let is_alone = checker.setting.agents.is_none();
    let is_closed = checker.is_closed();
    let makes_terms = checker.calls(&[".term2string"]) || checker.indexes.iter().any(|index| index.builds_terms);
    let sees_all_beliefs = !makes_terms && !checker.setting.has_environment && !checker.setting.has_other_sources;
    for index in &checker.indexes {
        // A file without goals of its own may be a part that another includes.
        if is_alone && index.checked.program.goals.is_empty() {
            continue;
        }
        goals(checker, index, &quoted, findings);
        if sees_all_beliefs && (is_closed || is_alone && is_self_contained(index)) {
            beliefs(checker, index, [&data, &quoted], findings);
        }
    }
}

/// Whether plans can come from text that is read during the run.
pub(super) fn has_unseen_code(checker: &Checker<'_>) -> bool {
    let how = ["tellHow", "askHow"].map(Symbol::new);
    let add_plan = Symbol::new(".add_plan");
    checker.calls(&[".include"])
        || checker.uses().any(|used| {
            let is_unseen = |plan: &_| PlanParts::of(plan).is_none();
            how.contains(&used.functor.name)
                || used.functor.name == add_plan && used.arguments.first().is_some_and(is_unseen)
        })
}

/// Whether a program shows no sign of an environment or of other agents.
fn is_self_contained(index: &Index<'_>) -> bool {
    let source = Functor::new(Symbol::SOURCE, 1);
    !index.calls(&[".send", ".broadcast", ".create_agent", ".df_register", ".df_subscribe", ".wait", ".perceive"])
        && !index.uses.iter().any(|used| {
            let is_foreign_call = used.role == Role::Call && !used.functor.name.text().starts_with('.');
            is_foreign_call
                || used.functor == source
                || matches!(used.role, Role::Action | Role::Handled(Trigger::AddBelief))
        })
}

pub(super) fn functors(index: &Index<'_>, roles: &[Role]) -> Functors {
    index.uses.iter().filter(|used| roles.contains(&used.role)).map(|used| used.functor).collect()
}

/// A goal that has only a failure plan is handled too.
pub(super) const GOAL_PLANS: [Role; 2] = [Role::Handled(Trigger::AddGoal), Role::Handled(Trigger::DeleteGoal)];

fn goals(checker: &Checker<'_>, index: &Index<'_>, quoted: &Functors, findings: &mut Findings) {
    if index.open_triggers.contains(&Trigger::AddGoal) {
        return;
    }
    let handled = functors(index, &GOAL_PLANS);
    for used in index.with_role(Role::Achieved) {
        let functor = used.functor;
        if !handled.contains(&functor) && !quoted.contains(&functor) && functor.name.text() != "kqml_received" {
            checker.report(findings, "unpursued-goal", used, |warning| {
                let warning = saying(warning, format!("no plan handles the goal `{functor}`"));
                with_hint(warning, functor, &handled, format!("write one that starts with `+!{}`", functor.name))
            });
        }
    }
}

fn beliefs(checker: &Checker<'_>, index: &Index<'_>, elsewhere: [&Functors; 2], findings: &mut Findings) {
    let mut supplied = functors(index, &[Role::Supplied]);
    if index.calls(&[".df_subscribe"]) {
        supplied.insert(Functor::new(Symbol::new("provider"), 2));
    }
    let answered = functors(index, &[Role::Handled(Trigger::AddTest), Role::Handled(Trigger::DeleteTest)]);
    let answers_all = index.open_triggers.contains(&Trigger::AddTest);
    for used in &index.uses {
        let functor = used.functor;
        let needs_belief =
            used.role == Role::Queried || used.role == Role::Tested && !answers_all && !answered.contains(&functor);
        if needs_belief && !supplied.contains(&functor) && !elsewhere.iter().any(|all| all.contains(&functor)) {
            checker.report(findings, "unsupplied-belief", used, |warning| {
                let warning = saying(warning, format!("nothing supplies the belief `{functor}`"));
                with_hint(warning, functor, &supplied, "no fact, rule, addition or message has it".to_owned())
            });
        }
    }
}

/// Points to the same name with other arguments, or to a similar name.
pub(super) fn with_hint(warning: Diagnostic, wanted: Functor, known: &Functors, otherwise: String) -> Diagnostic {
    let same_name =
        known.iter().filter(|it| it.name == wanted.name).min_by_key(|it| (it.arity.abs_diff(wanted.arity), it.arity));
    let names = known.iter().filter(|it| it.arity == wanted.arity).map(|it| it.name.text());
    let near = same_name
        .copied()
        .or_else(|| Some(Functor::new(Symbol::new(&did_you_mean(&wanted.name.text(), names)?), wanted.arity)));
    warning.hint(near.map_or(otherwise, |near| format!("did you mean `{near}`?")))
}
