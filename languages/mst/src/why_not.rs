//! Why a fact or an action does not come about: what stops each rule whose update could bring it.

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::query::{follows, operands};
use conatus_kr_prolog::{Base, Bindings, Context, Query, Renaming, Symbol, Term, abridge};
use conatus_mas::{Explanation, Formula};

use crate::Agent;
use crate::core_rule::{CoreRule, Style, as_prolog};
use crate::effects::Reading;
use crate::insight::MOST_RULES;
use crate::trace::LONGEST;

pub(crate) fn explain(agent: &Agent, goal: &Formula, context: &mut Context) -> Vec<Explanation> {
    let (state, wanted) = (&agent.state, goal.term.written().named(&goal.names).abridged(LONGEST));
    context.begin_query();
    let is_believed = follows(&goal.term, &mut Bindings::new(goal.names.len()), &Reading(state), context);
    context.journal = Default::default();
    let verdict = |(position, rule): (usize, &crate::program::Rule)| {
        let core = &agent.program.core[rule.core];
        let mut bindings = Bindings::new(rule.variables);
        let goal = bindings.import(&goal.term, &mut Renaming::default());
        brings(core.update.as_ref()?, &goal, state, &mut bindings).then_some(())?;
        let reason = first_failure(core, state, &mut bindings, context).unwrap_or_else(|| {
            let fair = || "it is applicable, and each cycle uses the first solution of its query".into();
            Explanation::new(agent.obstacle(position, context).unwrap_or_else(fair), None)
        });
        let text = format!("the rule `{}`", abridge(core.written(state.operators()), LONGEST));
        Some(Explanation::new(text, rule.span).because([reason]))
    };
    let rules: Vec<_> = agent.program.rules.iter().enumerate().filter_map(verdict).take(MOST_RULES).collect();
    let believed = matches!(is_believed, Ok(true)).then(|| format!("{} believes `{wanted}` already", agent.name));
    let heading = match rules.is_empty() {
        true => format!("no update of {} could bring about `{wanted}`", agent.name),
        false => format!("these rules of {} could bring about `{wanted}`:", agent.name),
    };
    let believed = believed.map(|text| Explanation::new(text, None));
    believed.into_iter().chain([Explanation::new(heading, None).because(rules)]).collect()
}

/// Whether an update, or a clause that it may call, names the goal other than to retract it. A match in the update
/// itself stays in the bindings.
fn brings(update: &Term, goal: &Term, state: &Base, bindings: &mut Bindings) -> bool {
    let (mut pending, mut seen) = (vec![(update, true)], FastSet::default());
    while let Some((term, is_own)) = pending.pop() {
        let Some(predicate) = term.functor() else { continue };
        let mark = bindings.mark();
        if if is_own { bindings.unify(term, goal) } else { bindings.unifies_with_foreign(goal, term) } {
            return true;
        }
        bindings.undo(mark);
        if !matches!(&*predicate.name.text(), "retract" | "retractall") {
            pending.extend(term.arguments().iter().rev().map(|argument| (argument, is_own)));
        }
        if let Some(table) = state.table(predicate).filter(|_| seen.insert(predicate)) {
            pending.extend(table.entries().filter(|entry| !entry.is_fact()).map(|entry| (entry.body(), false)));
        }
    }
    false
}

/// The first conjunct of a rule's query that no solution gets past, with the bindings of the first that reaches it.
fn first_failure(rule: &CoreRule, state: &Base, bindings: &mut Bindings, context: &mut Context) -> Option<Explanation> {
    let conjuncts = rule.conditions.iter().flat_map(|condition| {
        operands(&condition.formula, Symbol::COMMA).into_iter().map(|conjunct| (conjunct, condition.span))
    });
    let (mut passed, mut reached) = (Vec::new(), bindings.clone());
    context.begin_query();
    for (conjunct, span) in conjuncts {
        passed.push(as_prolog(conjunct));
        let (query, mut trial) =
            (Query::compile_uncomputed(&Term::join(Symbol::COMMA, passed.clone())), bindings.clone());
        // Each trial starts again from the first conjunct, and has to pay for that.
        context.inferences += passed.len() as u64;
        let outcome = context.count_inference().and_then(|()| query.holds(&mut trial, &Reading(state), context));
        context.journal = Default::default();
        let verdict = match outcome {
            Ok(true) => {
                reached = trial;
                continue;
            }
            Ok(false) => "does not hold".into(),
            Err(error) => format!("raises an error: {}", error.diagnostic(&context.limits).message),
        };
        let style = Style { names: &rule.names, operators: state.operators() };
        let text = abridge(style.queries(&reached.resolve(conjunct)), LONGEST);
        return Some(Explanation::new(format!("`{text}` {verdict}"), span));
    }
    None
}
