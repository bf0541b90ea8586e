//! Messages to nobody, with no known performative, or with a goal that nobody pursues.

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Functor, Symbol, Term};
use conatus_source::Findings;

use super::supply::{Functors, GOAL_PLANS, functors, has_unseen_code, with_hint};
use super::{Checker, Role, Use, saying, suggestion};
use crate::term::{Literal, Trigger, is_list, items, string_text};

const PERFORMATIVES: [&str; 10] =
    ["tell", "untell", "achieve", "unachieve", "askOne", "askAll", "tellHow", "untellHow", "askHow", "signal"];

pub(super) fn check(checker: &Checker<'_>, findings: &mut Findings) {
    let Some(agents) = checker.setting.agents.as_ref().filter(|_| checker.is_closed()) else { return };
    let known: FastSet<Symbol> = agents.iter().copied().chain([Symbol::SELF, Symbol::new("df")]).collect();
    let roles = [GOAL_PLANS[0], GOAL_PLANS[1], Role::QuotedTrigger];
    let goals: Functors = checker.indexes.iter().flat_map(|index| functors(index, &roles)).collect();
    let has_own_reception = has_unseen_code(checker)
        || goals.iter().any(|goal| goal.name.text() == "kqml_received")
        || checker.indexes.iter().any(|index| index.open_triggers.contains(&Trigger::AddGoal));
    for call in checker.uses().filter(|used| used.role == Role::Call) {
        let (receivers, performative, content) = match (&*call.functor.name.text(), call.arguments) {
            (".send", [receivers, performative, content, ..]) => (receivers, performative, content),
            (".broadcast", [performative, content]) => (&Term::NIL, performative, content),
            _ => continue,
        };
        let part = |functor| Use { role: Role::Data, functor, arguments: &[], place: call.place };
        for name in one_or_many(receivers).filter_map(name_of).filter(|name| !known.contains(name)) {
            checker.report(findings, "unknown-agent", &part(Functor::new(name, 0)), |warning| {
                let hint = match known.contains(&name.numbered(1)) {
                    true => format!("agents declared with `#` are numbered, as in `{name}1`"),
                    false => suggestion(&name.text(), agents.iter().map(|agent| agent.text()))
                        .unwrap_or_else(|| "add it to `agents:` in the project".to_owned()),
                };
                saying(warning, format!("there is no agent `{name}`")).hint(hint)
            });
        }
        let Some(performative) = performative.as_atom().filter(|_| !has_own_reception) else { continue };
        if !PERFORMATIVES.contains(&&*performative.text()) {
            checker.report(findings, "unknown-performative", &part(Functor::new(performative, 0)), |warning| {
                let hint = suggestion(&performative.text(), PERFORMATIVES)
                    .unwrap_or_else(|| "a new one needs a plan for `+!kqml_received` in the receiver".to_owned());
                saying(warning, format!("no agent knows the performative `{performative}`")).hint(hint)
            });
        } else if performative.text() == "achieve" {
            let wanted = one_or_many(content).filter_map(|goal| Literal::of(goal)?.predicate.functor());
            for goal in wanted.filter(|goal| !goals.contains(goal)) {
                checker.report(findings, "unpursued-goal", &part(goal), |warning| {
                    let warning = saying(warning, format!("no agent has a plan for the goal `{goal}`"));
                    with_hint(
                        warning,
                        goal,
                        &goals,
                        format!("give the receiver one that starts with `+!{}`", goal.name),
                    )
                });
            }
        }
    }
}

fn one_or_many(term: &Term) -> impl Iterator<Item = &Term> {
    items(term).chain(Some(term).filter(|term| !is_list(term)))
}

fn name_of(receiver: &Term) -> Option<Symbol> {
    let text = string_text(receiver).or_else(|| Some(receiver.as_atom()?.text().trim_matches('\'').to_owned()))?;
    Some(Symbol::new(&text))
}
