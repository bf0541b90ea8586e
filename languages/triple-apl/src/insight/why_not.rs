//! What stands between a goal and each rule that could serve it.

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Bindings, Context, Query, Result, Symbol, Term};
use conatus_mas::{Explanation, Formula};

use crate::agent::{Agent, Conjunct, Phase};
use crate::cycle::match_head;
use crate::program::GoalRule;
use crate::write::{self, LONGEST, write_formula};

const MOST_GOALS: usize = 20;
/// Each conjunct of a guard is tried with all those before it.
const MOST_CONJUNCTS: usize = 64;

impl Agent {
    pub(super) fn explain_goal(&self, asked: &Formula, context: &mut Context) -> Vec<Explanation> {
        let (name, mut bindings) = (self.mind.name, Bindings::new(asked.names.len()));
        let wanted = operands(&asked.term, Symbol::COMMA);
        let mut is_wanted = |term: &Term| wanted.iter().any(|wanted| bindings.unifies_with_foreign(wanted, term));
        let held = self.mind.goals.iter().flat_map(|goal| goal.conjuncts.iter().map(|it| (it, goal.span)));
        let explain = |(conjunct, span): (&Conjunct, _)| {
            let text = format!("{name} has the goal `{}`:", write::text(&conjunct.term));
            Explanation::new(text, span).because(self.obstacles(conjunct, context))
        };
        let found: Vec<_> = held.filter(|(it, _)| is_wanted(&it.term)).take(MOST_GOALS).map(explain).collect();
        if !found.is_empty() {
            return found;
        }
        let is_believed = matches!(self.holds(&asked.term, &mut bindings, context), Ok(true));
        let remarks = [(is_believed, "it believes that"), (self.mind.phase == Phase::Finished, "it has finished")];
        let text = format!("{name} does not have the goal `{}`", write_formula(&asked.term, &asked.names, LONGEST));
        let remarks = remarks.into_iter().filter(|(holds, _)| *holds).map(|(_, remark)| Explanation::new(remark, None));
        vec![Explanation::new(text, None).because(remarks)]
    }

    fn obstacles(&self, conjunct: &Conjunct, context: &mut Context) -> Vec<Explanation> {
        if conjunct.is_locked {
            return vec![self.progress_of(&conjunct.term)];
        }
        let name = conjunct.term.functor().map(|functor| functor.name);
        let is_candidate = |head: &&Term| head.functor().is_none_or(|functor| Some(functor.name) == name);
        let rules = self.program.goal_rules.iter().enumerate().filter_map(|(position, rule)| {
            let (mut bindings, mut heads) = (Bindings::default(), rule.head.iter().filter(is_candidate).peekable());
            heads.peek()?;
            let fits = heads.any(|head| {
                bindings.reset(rule.variables.len());
                bindings.match_ground(head, &conjunct.term)
            });
            let obstacle = match fits {
                true => self.obstacle_to(position, rule, &mut bindings, context).unwrap_or_else(|error| {
                    format!("its guard raises an error: {}", error.diagnostic(&context.limits).message)
                }),
                false => "its head does not match the goal".into(),
            };
            let head = self.show(&Term::join(Symbol::COMMA, rule.head.clone()), rule);
            Some(Explanation::new(format!("the rule for `{head}`: {obstacle}"), rule.span))
        });
        let rules: Vec<_> = rules.collect();
        if rules.is_empty() { vec![Explanation::new("no goal planning rule has it in its head", None)] } else { rules }
    }

    fn progress_of(&self, conjunct: &Term) -> Explanation {
        let Some((plan, step)) =
            self.plans.iter().find(|plan| plan.is_for(conjunct)).and_then(|it| Some((it, it.current()?)))
        else {
            return Explanation::new(
                "it is locked: it has had its one plan, and the whole goal has not held since",
                None,
            );
        };
        let shown = self.program.step_text(plan, step);
        let text = match self.program.obstacle(plan) {
            Some(obstacle) => format!("its plan waits at `{shown}`: {obstacle}"),
            None => format!("its plan is running, and has got to `{shown}`"),
        };
        Explanation::new(text, step.span)
    }

    fn obstacle_to(
        &self,
        position: usize,
        rule: &GoalRule,
        bindings: &mut Bindings,
        context: &mut Context,
    ) -> Result<String> {
        if self.mind.retired.contains(&rule.span) {
            return Ok("it has exceeded a limit, and is no longer tried".into());
        }
        let mark = bindings.mark();
        // Leaves the first solution of the head and a part of the guard, or with `only_new` the first without a plan.
        let mut solve = |guard: &Term, only_new: bool, bindings: &mut Bindings| {
            let query = Query::compile_uncomputed(guard);
            bindings.undo(mark);
            context.begin_query();
            let outcome = match_head(
                &rule.head,
                &self.mind.goals,
                &mut Vec::new(),
                (bindings, context),
                &mut |bindings, context| {
                    query.search(bindings, &self.mind.beliefs, context, &mut |bindings, _| {
                        Ok(!only_new || !self.mind.keys.contains(&(position, bindings.resolve(guard).normalised())))
                    })
                },
            );
            context.journal = Default::default();
            outcome
        };
        if !solve(&Term::TRUE, false, bindings)? {
            return Ok("another part of its head is not a goal, or is locked".into());
        }
        let conjuncts = operands(&rule.guard, Symbol::COMMA);
        for (count, conjunct) in conjuncts.iter().enumerate().take(MOST_CONJUNCTS) {
            let shown = self.show(&bindings.resolve(conjunct), rule);
            if !solve(&Term::join(Symbol::COMMA, conjuncts[..=count].iter().copied().cloned()), false, bindings)? {
                return Ok(format!("its guard fails at `{shown}`"));
            }
        }
        Ok(if solve(&rule.guard, true, bindings)? {
            "it applies, and fires once no earlier rule does".into()
        } else if solve(&rule.guard, false, bindings)? {
            "it has a plan under way for each solution of its guard".into()
        } else {
            "its guard fails".into()
        })
    }

    fn holds(&self, formula: &Term, bindings: &mut Bindings, context: &mut Context) -> Result<bool> {
        let outcome = Query::compile_uncomputed(formula).first(bindings, &self.mind.beliefs, context);
        context.journal = Default::default();
        outcome
    }

    fn show(&self, formula: &Term, rule: &GoalRule) -> String {
        write_formula(formula, &self.program.local_names(&rule.variables), LONGEST)
    }
}
