//! Why a fact or an action does not come about: what stops each rule whose update could bring it.

use conatus_kr_prolog::query::{follows, operands};
use conatus_kr_prolog::{Base, Bindings, Context, Functor, Query, Renaming, Symbol, Term, abridge, deep};
use conatus_mas::{Explanation, Formula};

use crate::Agent;
use crate::core_rule::{CoreRule, Style, as_prolog};
use crate::effects::Reading;
use crate::insight::MOST_RULES;
use crate::program::Rule;
use crate::trace::LONGEST;

pub(crate) fn explain(agent: &Agent, goal: &Formula, context: &mut Context) -> Vec<Explanation> {
    let (state, wanted) = (&agent.state, goal.term.written().named(&goal.names).abridged(LONGEST));
    context.begin_query();
    let is_believed = follows(&goal.term, &mut Bindings::new(goal.names.len()), &Reading(state), context);
    context.journal = Default::default();
    let verdict = |(position, rule): (usize, &Rule)| {
        let core = &agent.program.core[rule.core];
        let mut bindings = Bindings::new(rule.variables);
        let goal = bindings.import(&goal.term, &mut Renaming::default());
        Search { goal: &goal, state, path: Vec::new(), visits: 0 }
            .finds(core.update.as_ref()?, &mut bindings)
            .then_some(())?;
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

/// A search for a goal in an update, and in the clauses that it may call.
struct Search<'a> {
    goal: &'a Term,
    state: &'a Base,
    /// The predicates whose clauses are being searched, which are not entered again.
    path: Vec<Functor>,
    visits: usize,
}

/// Clauses that each call several others have exponentially many paths.
const MOST_VISITS: usize = 20_000;

impl Search<'_> {
    /// Whether the term names the goal other than to retract it. What that takes stays in the bindings.
    fn finds(&mut self, term: &Term, bindings: &mut Bindings) -> bool {
        self.visits += 1;
        let Some(predicate) = term.functor().filter(|_| self.visits <= MOST_VISITS) else { return false };
        let mark = bindings.mark();
        if bindings.unify(self.goal, term) {
            return true;
        }
        bindings.undo(mark);
        if matches!(&*predicate.name.text(), "retract" | "retractall") {
            return false;
        }
        deep(|| term.arguments().iter().any(|it| self.finds(it, bindings)) || self.enters(term, predicate, bindings))
    }

    fn enters(&mut self, call: &Term, predicate: Functor, bindings: &mut Bindings) -> bool {
        let Some(table) = self.state.table(predicate).filter(|_| !self.path.contains(&predicate)) else { return false };
        self.path.push(predicate);
        let is_found = table.entries().filter(|entry| !entry.is_fact()).any(|entry| {
            let (mark, mut renaming) = (bindings.mark(), Renaming::default());
            let [head, body] = [entry.head(), entry.body()].map(|part| bindings.import(part, &mut renaming));
            let is_found = bindings.unify(&head, call) && self.finds(&body, bindings);
            if !is_found {
                bindings.undo(mark);
            }
            is_found
        });
        self.path.pop();
        is_found
    }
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
