//! The load errors that the grammar does not catch.

use ahash::RandomState;
use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::{NodeKind, Reader};
use conatus_source::{Diagnostic, Span, did_you_mean, excerpt};

use crate::tree::{Block, Contents, Goal, Query, QueryKind, RepairRule, StepKind, TestKind};

pub fn validate(reader: &Reader, contents: &Contents) {
    for plan in contents.plans() {
        goal_tests(reader, plan);
    }
    match contents {
        Contents::Goals(goals) => goals.iter().for_each(|goal| initial_goal(reader, goal)),
        Contents::GoalRules(rules) => rules.iter().for_each(|rule| goal_query(reader, &rule.head)),
        Contents::RepairRules(rules) => return rules.iter().for_each(|rule| repair_rule(reader, rule)),
        _ => {}
    }
    for (name, span) in contents.plans().into_iter().flat_map(plan_variables) {
        let name = name.text();
        let name = excerpt(&name);
        let message = format!("the plan variable `{name}` stands outside a PR-rule");
        let hint = format!("a belief update needs its brackets: `{name}()`");
        reader.report(Diagnostic::error("plan-variable-outside-repair", message).at(span).hint(hint));
    }
}

fn initial_goal(reader: &Reader, goal: &Goal) {
    let mut nodes = goal.atoms.iter().flat_map(|atom| atom.descendants());
    if let Some(variable) = nodes.find(|node| matches!(node.kind, NodeKind::Variable(_) | NodeKind::Anonymous)) {
        let message = format!("this initial goal holds the variable `{}`", excerpt(reader.slice(variable.span)));
        let hint = "a goal must be ground; a name that starts with a lowercase letter is an atom";
        reader.report(Diagnostic::error("variable-in-goal", message).at(variable.span).hint(hint));
    }
}

fn goal_tests(reader: &Reader, plan: &Block) {
    let parts = plan.all_steps().filter_map(|step| step.test()).flat_map(|test| &test.parts);
    for part in parts.filter(|part| matches!(part.kind, TestKind::Goal | TestKind::WholeGoal)) {
        goal_query(reader, &part.query);
    }
}

fn goal_query(reader: &Reader, query: &Query) {
    if let Some(negation) = query.descendants().find(|query| matches!(query.kind, QueryKind::Not(_))) {
        let error = Diagnostic::error("not-in-goal-query", "a query on goals cannot hold `not`").at(negation.span);
        reader.report(error.hint("ask about beliefs in the guard or with `B(..)`; for a missing goal use `else`"));
    }
}

fn repair_rule(reader: &Reader, rule: &RepairRule) {
    goal_tests(reader, &rule.pattern);
    let bound: std::collections::HashSet<_, RandomState> =
        plan_variables(&rule.pattern).map(|(name, _)| name).filter(|name| name.text() != "_").collect();
    let unbound = plan_variables(&rule.body).filter(|(name, _)| !bound.contains(name));
    for (name, span) in unbound.take_while(|_| !reader.has_given_up()) {
        let name = name.text();
        let hint = match did_you_mean(&name, bound.iter().map(|name| name.text())) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("add it to the pattern, or for a belief update write `{}()`", excerpt(&name)),
        };
        let message = format!("the plan variable `{}` is not bound by the rule's pattern", excerpt(&name));
        reader.report(Diagnostic::error("unbound-plan-variable", message).at(span).hint(hint));
    }
}

fn plan_variables(block: &Block) -> impl Iterator<Item = (Symbol, Span)> {
    block.all_steps().filter_map(|step| match step.kind {
        StepKind::PlanVariable(name) => Some((name, step.span)),
        _ => None,
    })
}
