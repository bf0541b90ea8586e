//! Why a goal is not being achieved: for each PG-rule that could serve it, the first premise that fails.

use conatus_kr_prolog::query::operands;
use conatus_kr_prolog::{Bindings, Context, Query, Renaming, Symbol, Term, abridge};
use conatus_lang::tree::TestKind;
use conatus_mas::{Explanation, Formula, Lens};
use conatus_modules::{Atoms, Forest, Goal, InstanceId, Link, literals, unifiable};
use conatus_source::did_you_mean;

use crate::actions::Inactive;
use crate::agent::Agent;
use crate::cycle::named;
use crate::mind::Mind;
use crate::plan::Plan;
use crate::program::step::{Kind, test_parts};
use crate::program::written::{conjunction, formula};
use crate::program::{GoalRule, Head, Specification};
use crate::report;

const SHOWN: usize = 160;
/// How many goals, and how many rules in inactive instances, are gone into.
const MOST: usize = 8;
const APPLIES: &str = "nothing stops it: it applies in the next round";
/// A summary must come at once, whatever the guards cost.
const QUICK_INFERENCES: u64 = 100_000;

/// A PG-rule in an instance.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    forest: &'a Forest<Mind>,
    id: InstanceId,
    is_active: bool,
    specification: &'a Specification,
    number: usize,
    rule: &'a GoalRule,
    head: &'a Head,
}

struct Inquiry<'a> {
    agent: &'a Agent,
    forest: &'a Forest<Mind>,
    instances: Vec<InstanceId>,
    wanted: &'a Formula,
    context: &'a mut Context,
}

pub(super) fn explain(agent: &Agent, wanted: &Formula, lens: &mut Lens<'_>) -> Vec<Explanation> {
    let forest = &agent.state.forest;
    let instances = forest.descendants(agent.state.main);
    let mut inquiry = Inquiry { agent, forest, instances, wanted, context: &mut lens.context };
    let mut candidates = inquiry.candidates(forest, &inquiry.instances, true);
    if let Some(inactive) = lens.commons.get::<Inactive>().and_then(Inactive::forest) {
        let instances: Vec<_> = inactive.tops().into_iter().flat_map(|top| inactive.descendants(top)).collect();
        candidates.extend(inquiry.candidates(inactive, &instances, false).into_iter().take(MOST));
    }
    let held = inquiry.instances.iter().flat_map(|&id| forest[id].goals().map(move |(_, goal)| (id, goal)));
    let held: Vec<_> =
        held.filter(|(_, goal)| goal.atoms.iter().any(|atom| inquiry.concerns(atom))).take(MOST).collect();
    if held.is_empty() {
        return vec![inquiry.no_such_goal(&candidates)];
    }
    held.into_iter().map(|(holder, goal)| inquiry.held_goal(holder, goal, &candidates)).collect()
}

/// Whether a PG-rule is seen to apply to a goal in the next round.
pub(crate) fn has_applicable_rule(agent: &Agent, holder: InstanceId, goal: &Goal) -> bool {
    let (forest, mut context) = (&agent.state.forest, Context::default());
    context.limits.inferences = QUICK_INFERENCES;
    let wanted = Formula { term: Term::join(Symbol::COMMA, goal.atoms.iter().cloned()), names: Vec::new() };
    let instances = forest.descendants(agent.state.main);
    let mut inquiry = Inquiry { agent, forest, instances, wanted: &wanted, context: &mut context };
    inquiry.candidates(forest, &inquiry.instances, true).iter().take(MOST).any(|candidate| {
        let obstacle = inquiry.obstacle(candidate, holder, goal);
        obstacle.reasons.iter().chain([&obstacle]).any(|it| it.text == APPLIES)
    })
}

impl<'a> Inquiry<'a> {
    fn concerns(&self, atom: &Term) -> bool {
        operands(&self.wanted.term, Symbol::COMMA).into_iter().any(|wanted| unifiable(wanted, atom))
    }

    fn wanted(&self) -> String {
        abridge(formula(&self.wanted.term, &self.wanted.names), SHOWN)
    }

    /// The rules with a literal of the goal's name in their head. One of another arity is worth pointing out too.
    fn candidates(&self, forest: &'a Forest<Mind>, instances: &[InstanceId], is_active: bool) -> Vec<Candidate<'a>> {
        let name = |term: &Term| term.functor().map(|functor| functor.name);
        let names: Vec<_> = operands(&self.wanted.term, Symbol::COMMA).into_iter().map(name).collect();
        let mut candidates = Vec::new();
        for &id in instances {
            let specification = self.agent.runtime.specification(forest[id].mind.specification);
            for (number, rule) in specification.goal_rules.iter().enumerate() {
                let head = rule
                    .head
                    .as_ref()
                    .filter(|head| literals(&head.formula).iter().any(|it| names.contains(&name(it))));
                candidates.extend(head.map(|head| Candidate {
                    forest,
                    id,
                    is_active,
                    specification,
                    number,
                    rule,
                    head,
                }));
            }
        }
        candidates
    }

    fn no_such_goal(&mut self, candidates: &[Candidate<'a>]) -> Explanation {
        let (forest, wanted) = (self.forest, self.wanted());
        let (query, variables) = (Query::compile(&self.wanted.term), self.wanted.names.len());
        let mut believes = |id: &InstanceId| {
            matches!(query.first(&mut Bindings::new(variables), &forest.extended(*id), self.context), Ok(true))
        };
        let believer = self.instances.iter().copied().find(|id| believes(id));
        let belief = believer
            .map(|id| Explanation::new(format!("{} believes it, so it has been achieved", forest[id].name), None));
        let rules = candidates
            .iter()
            .map(|candidate| candidate.stopped(Explanation::new("there is no such goal for it to serve", None)));
        let lack = candidates.is_empty().then(|| self.no_rule());
        Explanation::new(format!("no module of {} has the goal `{wanted}`", self.agent.state.name), None)
            .because(belief.into_iter().chain(rules).chain(lack))
    }

    fn no_rule(&self) -> Explanation {
        let specifications =
            self.instances.iter().map(|&id| self.agent.runtime.specification(self.forest[id].mind.specification));
        let heads = specifications.flat_map(|specification| &specification.goal_rules).flat_map(|rule| &rule.head);
        let names: Vec<_> =
            heads.flat_map(|head| literals(&head.formula)).filter_map(Term::functor).map(|it| it.name.text()).collect();
        let wanted =
            literals(&self.wanted.term).first().and_then(|atom| atom.functor()).map(|functor| functor.name.text());
        let wanted = wanted.unwrap_or_default();
        let near = did_you_mean(&wanted, names.iter().map(|name| &**name));
        // A name too short to be judged by its likeness may still be the start of the right one, or the other way round.
        let is_related = |name: &&str| !wanted.is_empty() && (name.starts_with(&*wanted) || wanted.starts_with(name));
        let near = near.or_else(|| names.iter().map(|name| &**name).find(is_related));
        let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        Explanation::new(format!("no module of the agent has a PG-rule for it{hint}"), None)
    }

    fn held_goal(&mut self, holder: InstanceId, goal: &Goal, candidates: &[Candidate<'a>]) -> Explanation {
        let text = format!("{} has the goal `{}`", self.forest[holder].name, abridge(conjunction(&goal.atoms), SHOWN));
        let mut reasons: Vec<_> =
            candidates.iter().map(|candidate| candidate.stopped(self.obstacle(candidate, holder, goal))).collect();
        reasons.extend(candidates.is_empty().then(|| self.no_rule()));
        self.context.journal = Default::default();
        Explanation::new(text, goal.span).because(reasons)
    }

    /// The premises in the order in which a goal meets them on its way to a plan.
    fn obstacle(&mut self, candidate: &Candidate<'a>, holder: InstanceId, goal: &Goal) -> Explanation {
        let (forest, id, say) = (self.forest, candidate.id, |text: String| Explanation::new(text, None));
        let (name, holder_name) = (candidate.forest[id].name, forest[holder].name);
        if !candidate.is_active {
            return say(format!("{name} is inactive: nothing has included it, or it has been excluded or has stopped"));
        }
        if let Some(barrier) = self.barrier(id, holder) {
            return say(barrier);
        }
        if let Some(execution) = self.agent.state.executions.last().filter(|it| !forest.is_within(id, it.child)) {
            return say(format!("{name} is suspended while {} is executed", forest[execution.child].name));
        }
        let solutions = self.solutions(candidate, &goal.atoms);
        if solutions.is_empty() {
            return say("the goal does not match its head".into());
        }
        let visible =
            if holder == id { goal.atoms.clone() } else { forest.extended(id).imported_subgoal(holder, goal) };
        let solutions = self.solutions(candidate, &visible);
        let needed =
            |atom: &&Term| literals(&candidate.head.formula).into_iter().any(|literal| unifiable(literal, atom));
        if let Some(atom) =
            goal.atoms.iter().filter(needed).find(|atom| solutions.is_empty() && !visible.contains(atom))
        {
            let (lacking, verb) =
                if forest[holder].interface().interfaces(atom) { (name, "import") } else { (holder_name, "export") };
            return say(format!(
                "{lacking} has no interface entry for `{}`, so it does not {verb} the goal",
                abridge(atom, SHOWN)
            ));
        }
        if holder != id && self.believes(id, &visible) {
            return say(format!("{name} believes the part of the goal that it imports, which hides it"));
        }
        let mut verdicts: Vec<_> = solutions.into_iter().map(|bindings| self.verdict(candidate, bindings)).collect();
        if verdicts.len() == 1 {
            verdicts.remove(0)
        } else {
            say("its head matches the goal in several ways".into()).because(verdicts)
        }
    }

    /// Why two instances do not share, if they are in different scopes.
    fn barrier(&self, one: InstanceId, other: InstanceId) -> Option<String> {
        let forest = self.forest;
        let roots = [one, other].map(|id| forest[id].scope_root());
        let secluded =
            roots.into_iter().filter(|_| roots[0] != roots[1]).max_by(|&left, &right| forest.order(left, right))?;
        let how = if matches!(forest[secluded].parent(), Some((_, Link::Executed))) { "executed" } else { "secluded" };
        Some(format!(
            "{} is {how}, so {} and {} share nothing",
            forest[secluded].name, forest[one].name, forest[other].name
        ))
    }

    /// The ways in which a rule's head follows from some atoms and bears on the goal that was asked about.
    fn solutions(&mut self, candidate: &Candidate<'_>, atoms: &[Term]) -> Vec<Bindings> {
        let (mut found, mut bindings) = (Vec::new(), Bindings::new(candidate.rule.variables));
        self.context.begin_query();
        // A head that an error strikes has no further solutions.
        let _ = Query::compile(&candidate.head.formula).search_among(
            atoms,
            &mut bindings,
            self.context,
            &mut |bindings, _| {
                found.push(bindings.clone());
                Ok(found.len() > 1000)
            },
        );
        let bears = |bindings: &Bindings| {
            literals(&bindings.resolve(&candidate.head.formula)).into_iter().any(|it| self.concerns(it))
        };
        found.into_iter().filter(bears).take(MOST).collect()
    }

    fn believes(&mut self, id: InstanceId, atoms: &[Term]) -> bool {
        self.context.begin_query();
        matches!(self.forest.extended(id).believes(atoms, self.context), Ok(true))
    }

    fn verdict(&mut self, candidate: &Candidate<'a>, bindings: Bindings) -> Explanation {
        let Candidate { forest, id, specification, rule, head, .. } = *candidate;
        let (extended, label, say) =
            (forest.extended(id), rule.label_for(&bindings), |text: String| Explanation::new(text, None));
        let is_its_plan = |plan: &&Plan| {
            plan.purpose.as_ref().is_some_and(|it| it.rule as usize == candidate.number && it.label == label)
        };
        if let Some(plan) = forest[id].mind.plans().into_iter().find(is_its_plan) {
            return self.plan(id, specification, plan);
        }
        let mut general = Bindings::default();
        head.load(&label, &mut general);
        let shared: Atoms = head.shared.iter().map(|atom| general.resolve(atom).normalised()).collect();
        if let Some(other) = extended.other_pursuer(&forest[id].interface().interfaced_subset(&shared), self.context) {
            return say(format!("{} is pursuing it, and a goal has one pursuer at a time", forest[other].name));
        }
        let names = &specification.code.block(rule.body).names;
        if matches!(head.on_beliefs.first(&mut general, &extended, self.context), Ok(true)) {
            return say(format!(
                "its head is believed: `{}`",
                abridge(formula(&general.resolve(&head.formula), names), SHOWN)
            ));
        }
        match self.failing_conjunct(id, &rule.guard.formula, &bindings, names) {
            Some(failure) => {
                Explanation { text: format!("its guard {}", failure.text), span: Some(rule.guard.span), ..failure }
            }
            None => say(APPLIES.into()),
        }
    }

    fn plan(&mut self, id: InstanceId, specification: &Specification, plan: &Plan) -> Explanation {
        let Some((_, block, next)) = plan.next(&specification.code, plan.repaired.as_deref()) else {
            return Explanation::default();
        };
        let Some(waiting) = report::waiting_plan(&self.agent.state, id, specification, plan, None) else {
            let step =
                report::shown_step(&next.step, &plan.bindings).map(|step| report::step_text(&step, &block.names));
            return Explanation::new(
                format!("it has a plan under way, whose next step is `{}`", step.unwrap_or_default()),
                next.step.span,
            );
        };
        let mut parts = test_parts(next.step.operands.first().unwrap_or(&Term::NIL)).collect::<Vec<_>>();
        let failure = match (next.step.kind, parts.pop(), parts.is_empty()) {
            (Kind::Test, Some((TestKind::Belief, None, query)), true) => {
                self.failing_conjunct(id, query, &plan.bindings, &block.names)
            }
            _ => None,
        };
        let failure = failure.map(|failure| Explanation { text: format!("the test {}", failure.text), ..failure });
        Explanation::new(format!("its plan {}", waiting.text), waiting.span).because(failure)
    }

    /// The conjunct that the search gets furthest to, under the first solution of those before it.
    fn failing_conjunct(
        &mut self,
        id: InstanceId,
        query: &Term,
        start: &Bindings,
        names: &[Option<Symbol>],
    ) -> Option<Explanation> {
        let (conjuncts, mut reached) = (operands(query, Symbol::COMMA), start.clone());
        for (position, conjunct) in conjuncts.iter().enumerate().take(256) {
            let prefix =
                Query::compile(&Term::join(Symbol::COMMA, conjuncts[..=position].iter().map(|&it| it.clone())));
            let mut bindings = start.clone();
            let outcome = prefix.first(&mut bindings, &self.forest.extended(id), self.context);
            self.context.journal = Default::default();
            let how = match outcome {
                Ok(true) => {
                    reached = bindings;
                    continue;
                }
                Ok(false) => "fails".into(),
                Err(error) => format!("raises an error ({})", error.diagnostic(&self.context.limits).message),
            };
            let values: Vec<_> =
                named(&reached, names).into_iter().map(|(name, value)| format!("{name} = {value}")).collect();
            let with = if values.is_empty() { String::new() } else { format!(", with {}", values.join(", ")) };
            let text = format!("{how} at `{}`{with}", abridge(formula(conjunct, names), SHOWN));
            return Some(Explanation::new(text, None).because(self.elsewhere(id, &reached.resolve(conjunct))));
        }
        None
    }

    /// Another instance that believes what this one lacks, and why the belief does not get across.
    fn elsewhere(&mut self, id: InstanceId, literal: &Term) -> Option<Explanation> {
        let forest = self.forest;
        literal.functor().filter(|&predicate| !conatus_kr_prolog::is_protected(predicate))?;
        self.instances.clone().into_iter().filter(|&other| other != id).find_map(|other| {
            let mut bindings = Bindings::default();
            let goal = bindings.import(literal, &mut Renaming::default());
            matches!(Query::compile(&goal).first(&mut bindings, forest[other].beliefs(), self.context), Ok(true))
                .then_some(())?;
            let fact = bindings.resolve(&goal);
            let lacking = [other, id].into_iter().find(|&one| !forest[one].interface().interfaces(&fact));
            let lack = lacking.map(|lacking| format!("{} has no interface entry for it", forest[lacking].name));
            let cause = self.barrier(id, other).or(lack)?;
            Some(Explanation::new(
                format!("{} believes `{}`, but {cause}", forest[other].name, abridge(&fact, SHOWN)),
                None,
            ))
        })
    }
}

impl Candidate<'_> {
    fn stopped(&self, obstacle: Explanation) -> Explanation {
        let head = abridge(formula(&self.head.formula, &self.specification.code.block(self.rule.body).names), SHOWN);
        Explanation::new(format!("the rule for `{head}` in {}", self.forest[self.id].name), self.rule.span)
            .because([obstacle])
    }
}
