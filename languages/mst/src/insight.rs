//! What tools see of an agent, and how they change it.

use conatus_kr_prolog::query::{Basis, Proof, operands, prove};
use conatus_kr_prolog::{Bindings, Context, Query, Symbol, Term, abridge, changeable};
use conatus_mas::{
    Answers, Attitude, Cause, Change, Explanation, Formula, Introspect, Lens, ModuleView, PlanView, Question, Refusal,
    Transition, Turn,
};

use crate::agent::{Agent, holds};
use crate::core_rule::as_prolog;
use crate::effects::Reading;
use crate::trace::{Changes, LONGEST};

const NO_GOALS: &str = "this agent has no goals, only facts in its mental state";
const MOST_BELIEFS: usize = 1000;
pub(crate) const MOST_RULES: usize = 200;

impl Introspect for Agent {
    fn snapshot(&self) -> Box<dyn conatus_mas::Agent> {
        Box::new(self.clone())
    }

    /// The core rules stand where other languages have plans.
    fn view(&self, lens: &mut Lens<'_>) -> Vec<ModuleView> {
        let beliefs = self.state.entries().take(MOST_BELIEFS).map(|entry| {
            let text = entry.to_term().written().abridged(LONGEST);
            Attitude { text, from: None, on_demand: false, span: entry.span() }
        });
        let plans = self.program.rules.iter().enumerate().take(MOST_RULES).map(|(position, rule)| PlanView {
            number: position as u64 + 1,
            text: abridge(self.program.core[rule.core].written(self.state.operators()), LONGEST),
            step: Some(rule.span),
            purpose: self.program.core[rule.core].update_text(LONGEST),
            waiting: self.obstacle(position, &mut lens.context),
        });
        vec![ModuleView {
            name: self.name,
            specification: self.file,
            parent: None,
            scope: self.name,
            interface: Vec::new(),
            beliefs: beliefs.collect(),
            unlisted_beliefs: self.state.entries().count().saturating_sub(MOST_BELIEFS),
            goals: Vec::new(),
            plans: plans.collect(),
        }]
    }

    fn solve(&self, module: Symbol, question: &Question, most: usize, lens: &mut Lens<'_>) -> Option<Answers> {
        let mut answers = (module == self.name).then(Answers::default)?;
        let (term, names) = match question {
            Question::Goals(_) => return Some(Answers::refused(NO_GOALS)),
            Question::Beliefs(_) if most == 0 => return Some(answers),
            Question::Beliefs(Formula { term, names }) => (term, names),
        };
        let query = Query::compile_uncomputed(&as_prolog(&Term::structure(Symbol::BRACES, [term.clone()])));
        let mut gather = |bindings: &mut Bindings, _: &mut Context| {
            answers.solutions.push((0..names.len()).map(|slot| bindings.resolve(&Term::Variable(slot))).collect());
            Ok(answers.solutions.len() >= most)
        };
        lens.context.begin_query();
        let outcome =
            query.search(&mut Bindings::new(names.len()), &Reading(&self.state), &mut lens.context, &mut gather);
        lens.context.journal = Default::default();
        Some(Answers { error: outcome.err(), ..answers })
    }

    fn why_believed(&self, module: Symbol, belief: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        lens.context.begin_query();
        let proofs = (module == self.name).then(|| prove(&belief.term, &Reading(&self.state), &mut lens.context));
        proofs.flatten().iter().flatten().map(|proof| self.explain(proof)).collect()
    }

    fn why_not(&self, goal: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        crate::why_not::explain(self, goal, &mut lens.context)
    }

    fn change(&mut self, module: Symbol, change: &Change, turn: &mut Turn<'_>) -> Option<Result<(), Refusal>> {
        (module == self.name).then(|| match change {
            Change::Believe(facts) => self.revise(facts, true, turn),
            Change::Forget(facts) => self.revise(facts, false, turn),
            Change::Adopt(_) | Change::Drop(_) => Err(NO_GOALS.into()),
        })
    }
}

impl Agent {
    /// Why a rule is not applicable.
    pub(crate) fn obstacle(&self, position: usize, context: &mut Context) -> Option<String> {
        let (rule, struck) = (&self.program.rules[position], self.struck.get(&position));
        let outcome = holds(rule, struck, &self.state, &mut Bindings::default(), context);
        context.journal = Default::default();
        match outcome {
            Ok(true) => None,
            Ok(false) if struck.is_some() => Some("an error has struck it".into()),
            Ok(false) => Some("its query does not hold".into()),
            Err(error) => Some(format!("its query raises an error: {}", error.diagnostic(&context.limits).message)),
        }
    }

    fn explain(&self, proof: &Proof) -> Explanation {
        let (name, conclusion) = (self.name, proof.conclusion.written().abridged(LONGEST));
        let (verdict, span) = match proof.basis {
            Basis::Fact => (format!("is a fact in {name}"), None),
            Basis::Rule(span) => (format!("follows from a clause in {name}"), span),
            Basis::BuiltIn => ("holds".into(), None),
            Basis::NotShown => ("holds, by chance or by a proof too long to show".into(), None),
        };
        let belief = (proof.basis == Basis::Fact).then(|| (name, proof.conclusion.to_string()));
        Explanation { belief, ..Explanation::new(format!("`{conclusion}` {verdict}"), span) }
            .because(proof.premises.iter().map(|premise| self.explain(premise)))
    }

    fn revise(&mut self, given: &Formula, adds: bool, turn: &mut Turn<'_>) -> Result<(), Refusal> {
        let facts = operands(&given.term, Symbol::COMMA);
        let predicates = facts.iter().map(|fact| changeable(fact)).collect::<Result<Vec<_>, _>>();
        let predicates = predicates.map_err(|error| error.diagnostic(&turn.context.limits).message)?;
        let (mut changes, mut bindings) =
            (Changes::new(self.name, turn.context.tracing), Bindings::new(given.names.len()));
        for (fact, predicate) in facts.into_iter().zip(predicates) {
            if !adds {
                self.state.remove(predicate, fact, &mut bindings).iter().for_each(|it| changes.note(it.head(), false));
            } else if self.state.add(predicate, fact.clone()) {
                changes.note(&fact.normalised(), true);
            }
        }
        self.is_idle = false;
        if let Some(effects) = changes.effects {
            let verb = if adds { "believe" } else { "forget" };
            let text = format!("{verb} {}", given.term.written().named(&given.names).abridged(LONGEST));
            turn.post.trace(Transition { effects, ..Transition::new(self.name, "input", None, text, Cause::Nothing) });
        }
        Ok(())
    }
}
