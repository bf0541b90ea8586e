//! Looking into a 3APL agent between rounds, and changing it.

mod view;
mod why_not;

use conatus_kr_prolog::query::{Basis, Proof, prove};
use conatus_kr_prolog::{Bindings, Context, Query, Symbol, Term};
use conatus_mas::{Answers, Change, Explanation, Formula, Introspect, Lens, ModuleView, Question, Refusal, Turn};

use crate::agent::Agent;
use crate::cycle::Deliberation;
use crate::write;

impl Introspect for Agent {
    fn snapshot(&self) -> Box<dyn conatus_mas::Agent> {
        Box::new(self.clone())
    }

    fn view(&self, _: &mut Lens<'_>) -> Vec<ModuleView> {
        vec![self.module_view()]
    }

    fn solve(&self, module: Symbol, question: &Question, most: usize, lens: &mut Lens<'_>) -> Option<Answers> {
        (module == self.mind.name).then_some(())?;
        let (Question::Beliefs(asked) | Question::Goals(asked)) = question;
        let (mut solutions, mut bindings, context) = (Vec::new(), Bindings::new(asked.names.len()), &mut lens.context);
        let note = &mut |bindings: &mut Bindings, _: &mut Context| {
            solutions.push((0..asked.names.len()).map(|slot| bindings.resolve(&Term::Variable(slot))).collect());
            Ok(solutions.len() >= most)
        };
        let query = Query::compile_uncomputed(&asked.term);
        context.random = self.mind.random;
        context.begin_query();
        let outcome = match question {
            Question::Beliefs(_) => query.search(&mut bindings, &self.mind.beliefs, context, note),
            Question::Goals(_) => {
                let conjuncts: Vec<_> = self.mind.goals.iter().flat_map(|goal| goal.terms().cloned()).collect();
                query.search_among(&conjuncts, &mut bindings, context, note)
            }
        };
        context.journal = Default::default();
        Some(Answers { solutions, error: outcome.err() })
    }

    fn why_believed(&self, module: Symbol, belief: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        lens.context.begin_query();
        let proofs = (module == self.mind.name).then(|| prove(&belief.term, &self.mind.beliefs, &mut lens.context));
        proofs.flatten().unwrap_or_default().iter().map(|proof| explain(module, proof)).collect()
    }

    fn why_not(&self, goal: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        self.explain_goal(goal, &mut lens.context)
    }

    fn change(&mut self, module: Symbol, change: &Change, turn: &mut Turn<'_>) -> Option<Result<(), Refusal>> {
        (module == self.mind.name)
            .then(|| Deliberation::new(&self.program, &mut self.mind, turn).change_from_outside(change))
    }
}

fn explain(holder: Symbol, proof: &Proof) -> Explanation {
    let conclusion = write::text(&proof.conclusion);
    let (ground, span) = match proof.basis {
        Basis::Fact => (format!("is a fact in {holder}"), None),
        Basis::Rule(span) => (format!("follows from a rule in {holder}"), span),
        Basis::BuiltIn => ("holds".into(), None),
        Basis::NotShown => ("holds, by chance or by a proof too long to show".into(), None),
    };
    let explanation = Explanation::new(format!("`{conclusion}` {ground}"), span);
    Explanation { belief: (proof.basis == Basis::Fact).then_some((holder, conclusion)), ..explanation }
        .because(proof.premises.iter().map(|premise| explain(holder, premise)))
}
