//! Every name in a program with what it is used for. Namespaces are left out, since variables can choose them.

use std::mem::replace;

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Functor, Symbol, Term, deep};
use conatus_source::Span;

use super::Checked;
use crate::term::{Literal, Mark, PlanParts, StepKind, Trigger, is_list, items, steps};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A fact, the head of a rule, or an addition.
    Supplied,
    /// Part of a formula.
    Queried,
    /// Part of a test goal, which a plan may answer.
    Tested,
    Achieved,
    /// The trigger of a plan.
    Handled(Trigger),
    /// The trigger of a plan in braces, which any agent may come to have.
    QuotedTrigger,
    /// An action in the environment.
    Action,
    /// An internal action that is run.
    Call,
    /// An operand with a dot.
    Function,
    /// An argument, which may become anything.
    Data,
}

#[derive(Debug)]
pub(super) struct Use<'a> {
    pub role: Role,
    pub functor: Functor,
    pub arguments: &'a [Term],
    /// The step, or else the plan or rule.
    pub place: Option<Span>,
}

pub(super) struct Index<'a> {
    pub checked: &'a Checked<'a>,
    pub uses: Vec<Use<'a>>,
    /// The triggers of plans whose literal is a variable.
    pub open_triggers: Vec<Trigger>,
    /// Steps that look like tests, but go to the environment.
    pub formula_steps: Vec<(&'a Term, Span)>,
    /// Internal actions within a context, a rule or a condition.
    pub queried_calls: Vec<Use<'a>>,
    /// Whether `=..` can make up literals.
    pub builds_terms: bool,
    called: FastSet<Symbol>,
    /// Whether the walk is within a term, where code is only data.
    is_quoted: bool,
}

/// The internal actions that solve an argument, with its position.
const QUERIES: [(&str, usize); 4] = [(".findall", 1), (".setof", 1), (".count", 0), (".belief", 0)];

impl<'a> Index<'a> {
    pub fn new(checked: &'a Checked<'a>) -> Index<'a> {
        let (uses, open_triggers, formula_steps, queried_calls, called) = Default::default();
        let mut index = Index {
            checked,
            uses,
            open_triggers,
            formula_steps,
            queried_calls,
            builds_terms: false,
            called,
            is_quoted: false,
        };
        let Checked { program, options } = checked;
        program.beliefs.iter().for_each(|belief| index.literal(&belief.term, Role::Supplied, belief.span));
        // Other agents of the same program may be meant to lack these.
        for belief in options.iter().flat_map(|options| &options.beliefs) {
            index.literal(&belief.term, Role::Data, belief.span);
        }
        for goal in program.goals.iter().chain(options.iter().flat_map(|options| &options.goals)) {
            index.literal(&goal.term, Role::Achieved, goal.span);
        }
        program.plans.iter().for_each(|plan| index.plan(&plan.term));
        index
    }

    pub fn calls(&self, names: &[&str]) -> bool {
        names.iter().any(|name| self.called.contains(&Symbol::new(name)))
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Use<'a>> {
        self.uses.iter().filter(move |used| used.role == role)
    }

    fn plan(&mut self, plan: &'a Term) {
        let [_, trigger, context, condition, body, subplans, _] = plan.arguments() else { return };
        let place = PlanParts::of(plan).and_then(|parts| parts.span);
        if let Some((kind, literal)) = Trigger::of(trigger) {
            if Literal::of(literal).is_none() && !self.open_triggers.contains(&kind) {
                self.open_triggers.push(kind);
            }
            self.literal(literal, Role::Handled(kind), place);
        }
        self.formula(context, Role::Queried, place);
        self.formula(condition, Role::Queried, place);
        self.body(body);
        items(subplans).for_each(|plan| deep(|| self.plan(plan)));
    }

    fn body(&mut self, body: &'a Term) {
        for (kind, content, place) in steps(body) {
            match (kind, Mark::of(content)) {
                (_, Some((Mark::Parts, parts))) => {
                    let formulas = usize::from(!matches!(kind, StepKind::ForkAll | StepKind::ForkAny));
                    parts.iter().take(formulas).for_each(|formula| self.formula(formula, Role::Queried, place));
                    parts.iter().skip(formulas).for_each(|block| deep(|| self.body(block)));
                }
                (StepKind::Action, mark) => {
                    let is_formula = matches!(mark, Some((Mark::And | Mark::Or | Mark::Not, _)));
                    if is_formula || matches!(content, Term::Atom(Symbol::TRUE | Symbol::FALSE)) {
                        self.formula_steps.extend(place.filter(|_| !self.is_quoted).map(|place| (content, place)));
                    }
                    self.formula(content, if is_formula { Role::Data } else { Role::Action }, place);
                }
                (StepKind::Test, _) => self.formula(content, Role::Tested, place),
                (StepKind::Achieve | StepKind::AchieveApart, _) => self.literal(content, Role::Achieved, place),
                (StepKind::Delete | StepKind::DeleteApart, _) => {
                    Literal::split(content).predicate.arguments().iter().for_each(|term| self.data(term, place));
                }
                _ => self.literal(content, Role::Supplied, place),
            }
        }
    }

    fn formula(&mut self, formula: &'a Term, role: Role, place: Option<Span>) {
        match Mark::of(formula) {
            Some((Mark::And | Mark::Or | Mark::Not, parts)) => {
                parts.iter().for_each(|part| deep(|| self.formula(part, role, place)));
            }
            Some((Mark::Call, [call])) => {
                if let Some(functor) = call.functor().filter(|_| role == Role::Queried && !self.is_quoted) {
                    self.queried_calls.push(Use { role: Role::Call, functor, arguments: call.arguments(), place });
                }
                self.call(call, Role::Call, place)
            }
            _ if matches!(formula, Term::Atom(Symbol::TRUE | Symbol::FALSE)) => {}
            _ => self.literal(formula, role, place),
        }
    }

    fn call(&mut self, call: &'a Term, role: Role, place: Option<Span>) {
        let Some(functor) = call.functor() else { return };
        self.called.insert(functor.name);
        self.note(role, functor, call.arguments(), place);
        let query = QUERIES.iter().find(|(name, _)| *name == functor.name.text()).map(|&(_, position)| position);
        for (position, argument) in call.arguments().iter().enumerate() {
            if query == Some(position) {
                self.formula(argument, Role::Queried, place)
            } else {
                self.data(argument, place)
            }
        }
    }

    fn literal(&mut self, term: &'a Term, role: Role, place: Option<Span>) {
        match (Literal::of(term), Mark::of(term)) {
            (Some(Literal { predicate, annotations, .. }), _) => {
                if let Some(functor) = predicate.functor() {
                    self.note(role, functor, predicate.arguments(), place);
                }
                predicate.arguments().iter().chain([annotations]).for_each(|argument| self.data(argument, place));
            }
            (_, Some((Mark::Rule, [head, formula, _]))) => {
                self.literal(head, Role::Supplied, place);
                self.formula(formula, Role::Queried, place);
            }
            _ => self.data(term, place),
        }
    }

    fn data(&mut self, term: &'a Term, place: Option<Span>) {
        deep(|| match Mark::of(term) {
            _ if is_list(term) => items(term).for_each(|item| self.data(item, place)),
            _ if Literal::of(term).is_some() => self.literal(term, Role::Data, place),
            Some((Mark::Call, [call])) => {
                let is_function = call.functor().is_some_and(|functor| functor.name.text().starts_with("math."));
                self.call(call, if is_function { Role::Function } else { Role::Data }, place);
            }
            Some((mark @ (Mark::Plan | Mark::Step), _)) => {
                let outer = replace(&mut self.is_quoted, true);
                if mark == Mark::Plan {
                    self.plan(term)
                } else {
                    self.body(term)
                }
                self.is_quoted = outer;
            }
            Some((mark, parts)) => {
                self.builds_terms |= mark == Mark::Univ;
                for part in parts {
                    match Mark::of(part) {
                        Some((Mark::Call, [call])) if mark.is_arithmetic() => self.call(call, Role::Function, place),
                        _ => self.data(part, place),
                    }
                }
            }
            None => {}
        });
    }

    fn note(&mut self, role: Role, functor: Functor, arguments: &'a [Term], place: Option<Span>) {
        // Code in braces may be meant for another agent, or be only a pattern.
        let role = match role {
            _ if !self.is_quoted => role,
            Role::Handled(_) => Role::QuotedTrigger,
            Role::Call | Role::Function => role,
            _ => Role::Data,
        };
        self.uses.push(Use { role, functor, arguments, place });
    }
}
