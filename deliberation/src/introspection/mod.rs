//! Looking into a 2APL agent between rounds, and changing it.

mod stand_in;
mod view;
mod why_not;

use conatus_kr_prolog::query::{Basis, Proof, operands, prove};
use conatus_kr_prolog::{Bindings, Context, Query, Symbol, Term, is_protected};
use conatus_lang::tree::GoalAction;
use conatus_mas::{Answers, Cause, Change, Explanation, Formula, Introspect, Lens, ModuleView, Question, Refusal};
use conatus_mas::{Transition, Turn};
use conatus_modules::{Forest, GoalQuery, InstanceId};

pub(crate) use self::why_not::has_applicable_rule;
use crate::actions::Inactive;
use crate::agent::Agent;
use crate::cycle::Deliberation;
use crate::mind::Mind;
use crate::program::code::Literal;
use crate::program::written::formula;

impl Introspect for Agent {
    fn snapshot(&self) -> Box<dyn conatus_mas::Agent> {
        Box::new(self.clone())
    }

    fn view(&self, lens: &mut Lens<'_>) -> Vec<ModuleView> {
        let instances = self.state.forest.descendants(self.state.main);
        instances.into_iter().map(|id| view::module(self, id, &mut lens.context)).collect()
    }

    fn solve(&self, module: Symbol, question: &Question, most: usize, lens: &mut Lens<'_>) -> Option<Answers> {
        let (forest, id) = self.find(module, lens.commons)?;
        let (Question::Beliefs(asked) | Question::Goals(asked)) = question;
        let (mut solutions, mut bindings, context) = (Vec::new(), Bindings::new(asked.names.len()), &mut lens.context);
        let note = &mut |bindings: &mut Bindings, _: &mut Context| {
            solutions.push((0..asked.names.len()).map(|slot| bindings.resolve(&Term::Variable(slot))).collect());
            Ok(solutions.len() >= most)
        };
        context.random = self.random;
        context.begin_query();
        let outcome = match question {
            // Under `call` the formula may have a cut or an if-then-else.
            Question::Beliefs(_) => {
                let query = Query::compile(&Term::structure(Symbol::CALL, [asked.term.clone()]));
                query.search(&mut bindings, &forest.extended(id), context, note)
            }
            Question::Goals(_) => {
                forest.extended(id).search_goals(&GoalQuery::compile(&asked.term, false), &mut bindings, context, note)
            }
        };
        context.journal = Default::default();
        Some(Answers { solutions, error: outcome.err() })
    }

    fn why_believed(&self, module: Symbol, belief: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        let Some((forest, id)) = self.find(module, lens.commons) else { return Vec::new() };
        lens.context.begin_query();
        let proofs = prove(&belief.term, &forest.extended(id), &mut lens.context).unwrap_or_default();
        proofs.iter().map(|proof| explain(forest, id, proof)).collect()
    }

    fn why_not(&self, goal: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        why_not::explain(self, goal, lens)
    }

    fn change(&mut self, module: Symbol, change: &Change, turn: &mut Turn<'_>) -> Option<Result<(), Refusal>> {
        turn.context.random = self.random;
        let outcome = Deliberation::new(&mut self.state, &self.runtime, turn).change_from_outside(module, change);
        self.random = turn.context.random;
        outcome
    }
}

impl Agent {
    /// An instance of its own, or an inactive one.
    fn find<'a>(
        &'a self,
        name: Symbol,
        commons: &'a conatus_mas::Extensions,
    ) -> Option<(&'a Forest<Mind>, InstanceId)> {
        let inactive = commons.get::<Inactive>().and_then(Inactive::forest);
        std::iter::once(&self.state.forest).chain(inactive).find_map(|forest| Some((forest, forest.named(name)?)))
    }
}

/// `asker` is the instance that needed the conclusion.
fn explain(forest: &Forest<Mind>, asker: InstanceId, proof: &Proof) -> Explanation {
    let holder = forest.id_of(proof.source);
    let (name, conclusion) = (forest[holder].name, formula(&proof.conclusion, &[]).to_string());
    let mut explanation = match proof.basis {
        Basis::Fact => Explanation::new(format!("`{conclusion}` is a fact in {name}"), None),
        Basis::Rule(span) => Explanation::new(format!("`{conclusion}` follows from a rule in {name}"), span),
        Basis::BuiltIn => Explanation::new(format!("`{conclusion}` holds"), None),
        Basis::NotShown => {
            Explanation::new(format!("`{conclusion}` holds, by chance or by a proof too long to show"), None)
        }
    };
    explanation.belief = (proof.basis == Basis::Fact).then(|| (name, conclusion.clone()));
    explanation.reasons = proof.premises.iter().map(|premise| explain(forest, holder, premise)).collect();
    if holder == asker {
        return explanation;
    }
    Explanation::new(format!("{} imports `{conclusion}` from {name}", forest[asker].name), None).because([explanation])
}

impl Deliberation<'_, '_> {
    /// Does what a step of the instance would, or for an inactive one what an action on it would.
    fn change_from_outside(&mut self, module: Symbol, change: &Change) -> Option<Result<(), Refusal>> {
        let (Change::Believe(given) | Change::Forget(given) | Change::Adopt(given) | Change::Drop(given)) = change;
        if module == Symbol::new(conatus_mas::STAND_IN)
            && let Err(refusal) = self.prepare_stand_in(module, given)
        {
            return Some(Err(refusal));
        }
        let (active, span) = (self.agent.forest.named(module), self.specification_of(self.agent.main).span);
        let id = active.or_else(|| self.inactive().named(module))?;
        let (mut bindings, atoms) = (Bindings::new(given.names.len()), operands(&given.term, Symbol::COMMA));
        if matches!(change, Change::Adopt(_)) && atoms.iter().filter_map(|atom| atom.functor()).any(is_protected) {
            return Some(Err("a goal is atoms joined by `and`, without `or`, `not` or comparisons".into()));
        }
        let literals: Vec<_> =
            atoms.iter().map(|&atom| Literal::new(matches!(change, Change::Believe(_)), atom)).collect();
        let atoms: Vec<Term> = atoms.into_iter().cloned().collect();
        let action = if matches!(change, Change::Adopt(_)) { GoalAction::AdoptLast } else { GoalAction::Drop };
        self.agent.forest.keep_changes(self.context.tracing);
        self.context.begin_attempt(false);
        let (verb, outcome) = match (change, active) {
            (Change::Believe(_), Some(_)) => ("believe", self.change_beliefs(id, &literals, &mut bindings)),
            (Change::Forget(_), Some(_)) => ("forget", self.change_beliefs(id, &literals, &mut bindings)),
            (Change::Believe(_), None) => ("believe", self.change_inactive_beliefs(id, &literals, &mut bindings)),
            (Change::Forget(_), None) => ("forget", self.change_inactive_beliefs(id, &literals, &mut bindings)),
            (Change::Adopt(_), Some(_)) => ("adopt", self.goal_action(id, action, &atoms, &bindings, span)),
            (Change::Drop(_), Some(_)) => ("drop", self.goal_action(id, action, &atoms, &bindings, span)),
            (Change::Adopt(_), None) => ("adopt", self.inactive_goal_action(id, action, &atoms, &bindings, span)),
            (Change::Drop(_), None) => ("drop", self.inactive_goal_action(id, action, &atoms, &bindings, span)),
        };
        self.flush_output();
        if self.context.tracing && matches!(outcome, Ok(true)) {
            let text = format!("{verb} {}", formula(&given.term, &given.names));
            self.record(Transition::new(module, "input", None, text, Cause::Nothing));
        }
        Some(match outcome {
            Ok(true) => Ok(()),
            Ok(false) if given.term.is_ground() => Err("the goal is believed already".into()),
            Ok(false) => Err("a goal cannot have variables".into()),
            Err(error) => Err(error.diagnostic(&self.context.limits).message.into()),
        })
    }
}
