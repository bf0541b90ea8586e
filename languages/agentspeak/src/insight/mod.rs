//! Showing an agent to people: its state, what it waits for, and why.

mod proof;
mod state;
mod why_not;

use conatus_kr_prolog::{Bindings, End, Symbol, Term};
use conatus_mas::{
    Answers, Cause, Change, Explanation, Formula, Introspect, Lens, ModuleView, Question, Refusal, Transition, Turn,
};

use crate::Agent;
use crate::beliefs::Annotations;
use crate::failure::{Failure, Result};
use crate::mind::Frame;
use crate::reasoning::{Nowhere, Query, Site, substitute};
use crate::term::{Literal, Mark, StepKind, Trigger};
use crate::write::abridged;

/// Long enough for any term that a person would read.
const LONGEST: usize = 4_000;

pub(crate) fn text(term: &Term, names: &[Option<Symbol>]) -> String {
    abridged(term, names, LONGEST)
}

/// The event that a plan is for, such as `+!go(3)`.
pub(crate) fn goal_text(frame: &Frame) -> String {
    let shown = |trigger: Trigger| {
        format!("{}{}", trigger.sign(), text(&substitute(&frame.bindings, &frame.literal), &frame.plan.names))
    };
    frame.trigger.map_or("a branch".into(), shown)
}

/// Its current step, without any block.
pub(crate) fn step_text(frame: &Frame) -> String {
    let Some(step) = frame.step() else { return "true".into() };
    let content = || text(&substitute(&frame.bindings, &step.content), &frame.plan.names);
    match step.kind {
        StepKind::If | StepKind::For | StepKind::While => format!("{} ({})", step.kind.sign(), content()),
        StepKind::ForkAll | StepKind::ForkAny => format!("… {} …", step.kind.sign()),
        kind => format!("{}{}", kind.sign(), content()),
    }
}

impl Agent {
    /// A query whose effects go nowhere.
    fn look<T>(&self, formula: &Formula, lens: &mut Lens<'_>, solve: impl FnOnce(&mut Query<'_>) -> T) -> T {
        let (mut bindings, site) =
            (Bindings::new(formula.names.len()), Site { names: &formula.names, ..Site::default() });
        solve(&mut Query::new(
            &self.mind,
            &mut bindings,
            &mut lens.context,
            &mut Nowhere,
            &mut self.tools.clone(),
            site,
        ))
    }

    fn apply(&mut self, change: &Change, turn: &mut Turn<'_>) -> Result<()> {
        let (Change::Believe(formula) | Change::Forget(formula) | Change::Adopt(formula) | Change::Drop(formula)) =
            change;
        let (mut bindings, mut rest, mut parts) = (Bindings::new(formula.names.len()), &formula.term, Vec::new());
        while let Some((Mark::And, [first, others])) = Mark::of(rest) {
            parts.push(substitute(&bindings, first));
            rest = others;
        }
        parts.push(substitute(&bindings, rest));
        let is_rule = |part: &Term| matches!((change, Mark::of(part)), (Change::Believe(_), Some((Mark::Rule, _))));
        if !parts.iter().all(|part| Literal::of(part).is_some() || is_rule(part)) {
            return Err(Failure::wrong_arguments("only literals, joined by `&`, can be believed or pursued"));
        }
        for part in parts {
            let Literal { bare, annotations, .. } = Literal::split(&part);
            match change {
                _ if is_rule(&part) => self.add_rule(&part, &formula.names, End::Front)?,
                Change::Believe(_) => self.add_belief(&part, End::Front, turn)?,
                Change::Forget(_) => self.abolish(&part, turn),
                Change::Adopt(_) => {
                    self.note_effect(conatus_mas::EffectKind::Adopted, bare);
                    self.signal(Trigger::AddGoal, bare, Annotations::or_own(annotations));
                }
                Change::Drop(_) => {
                    let call = Mark::Call.on([Term::structure(".drop_desire", [part.clone()])]);
                    self.query_apart(&mut bindings, turn, |query| query.holds(&call))?;
                    self.run_deferred(turn)?;
                }
            }
        }
        Ok(())
    }
}

impl Introspect for Agent {
    fn snapshot(&self) -> Box<dyn conatus_mas::Agent> {
        Box::new(self.clone())
    }

    fn view(&self, _: &mut Lens<'_>) -> Vec<ModuleView> {
        vec![self.module_view()]
    }

    fn solve(&self, module: Symbol, question: &Question, most: usize, lens: &mut Lens<'_>) -> Option<Answers> {
        let (formula, goal) = match question {
            _ if module != self.mind.name => return None,
            Question::Beliefs(formula) => (formula, formula.term.clone()),
            Question::Goals(formula) => (formula, as_desires(&formula.term)),
        };
        let mut solutions = Vec::new();
        let outcome = self.look(formula, lens, |query| {
            query.solve(&goal, 0, &mut |query| {
                let values = (0..formula.names.len()).map(|slot| query.value(&Term::Variable(slot)));
                solutions.push(values.collect::<Result<_>>()?);
                Ok(solutions.len() >= most)
            })
        });
        solutions.truncate(most);
        let error = |failure: Failure| {
            failure
                .struck_limit()
                .map_or_else(|| conatus_kr_prolog::Error::system(failure.message()), conatus_kr_prolog::Error::limit)
        };
        Some(Answers { solutions, error: outcome.err().map(error) })
    }

    fn why_believed(&self, module: Symbol, belief: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        let proofs =
            (module == self.mind.name).then(|| self.look(belief, lens, |query| proof::explain(query, &belief.term)));
        proofs.unwrap_or_default()
    }

    fn why_not(&self, goal: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
        self.explain_obstacles(goal, lens)
    }

    fn change(
        &mut self,
        module: Symbol,
        change: &Change,
        turn: &mut Turn<'_>,
    ) -> Option<std::result::Result<(), Refusal>> {
        if module != self.mind.name {
            return None;
        }
        let outcome = self.apply(change, turn).map_err(|failure| failure.message().to_string().into());
        let (Change::Believe(formula) | Change::Forget(formula) | Change::Adopt(formula) | Change::Drop(formula)) =
            change;
        if turn.context.tracing && outcome.is_ok() {
            self.emit(
                Transition::new(module, "input", None, text(&formula.term, &formula.names), Cause::Nothing),
                turn,
            );
        }
        self.tools.effects.clear();
        self.rouse();
        Some(outcome)
    }
}

/// A formula about goals, with `.desire` around each literal.
fn as_desires(formula: &Term) -> Term {
    match (formula, Mark::of(formula)) {
        (Term::Compound(joined), Some((Mark::And | Mark::Or | Mark::Not, _))) => {
            conatus_kr_prolog::deep(|| joined.map(as_desires))
        }
        (_, Some((mark, _))) if mark == Mark::Call || mark.is_comparison() => formula.clone(),
        _ => Mark::Call.on([Term::structure(".desire", [formula.clone()])]),
    }
}
