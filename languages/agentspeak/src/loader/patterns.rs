//! The goal patterns of the book's chapter 8, as rewritings of plans.
//!
//! The book retries with `!!g`, which lets the caller go on before the goal is reached. Here the caller waits.

use conatus_kr_prolog::{Symbol, Term, deep};
use conatus_source::{Diagnostic, Limits, Span};

use super::directives::misused;
use crate::program::{Clause, Program};
use crate::syntax::{read_plans, read_within};
use crate::term::{FALSE, Literal, Mark, PlanParts, StepKind, Trigger, body, in_namespace, named, steps, string_text};

/// Each pattern with the way to write it.
pub(super) const PATTERNS: [(&str, &str); 9] = [
    ("dg", "dg(goal)"),
    ("bdg", "bdg(goal)"),
    ("ebdg", "ebdg(goal)"),
    ("bc", "bc(goal, bdg(goal))"),
    ("smc", "smc(goal, failure)"),
    ("rc", "rc(goal, motivation)"),
    ("omc", "omc(goal, failure, motivation)"),
    ("mg", "mg(goal, bc(goal))"),
    ("sga", "sga(\"+trigger\", \"context\", goal)"),
];

/// Adds to a program what a pattern makes of `plans`. The pattern keeps its own notes in the namespace `private`.
pub(super) fn expand(
    directive: &Clause,
    plans: Vec<Clause>,
    namespace: Symbol,
    private: Symbol,
    limits: &Limits,
    program: &mut Program,
) -> Result<(), Diagnostic> {
    let (names, span) = (directive.names.clone(), directive.span);
    let mut expansion = Expansion { names, span, namespace, private, limits, plans, beliefs: &mut program.beliefs };
    expansion.apply(&directive.term, None, false)?;
    program.plans.append(&mut expansion.plans);
    Ok(())
}

struct Expansion<'a> {
    /// The directive's variables, which every new plan has too.
    names: Box<[Option<Symbol>]>,
    span: Option<Span>,
    namespace: Symbol,
    private: Symbol,
    limits: &'a Limits,
    plans: Vec<Clause>,
    beliefs: &'a mut Vec<Clause>,
}

type Expanded = Result<(), Diagnostic>;

impl Expansion<'_> {
    /// A pattern inside another may leave out its goal, which is then `outer`.
    fn apply(&mut self, pattern: &Term, outer: Option<&Term>, is_committed: bool) -> Expanded {
        let (name, arguments) = pattern.parts().map(|(name, rest)| (name.text(), rest)).unwrap_or_default();
        let Some(&(name, form)) = PATTERNS.iter().find(|(known, _)| *known == name) else {
            return Err(
                Diagnostic::error("directive", "the inner pattern is unknown").hint("write one such as `bdg(goal)`")
            );
        };
        let namespace = self.namespace;
        let literal = |term: &Term| match Literal::of(term) {
            Some(parts) if parts.bare == parts.predicate => Ok(in_namespace(namespace.into(), term)),
            Some(_) => Ok(term.clone()),
            None => Err(misused(name, form)),
        };
        if let ("sga", [trigger, context, goal]) = (name, arguments) {
            return self.sequenced(trigger, context, &literal(goal)?);
        }
        let goal = &literal(arguments.first().or(outer).ok_or_else(|| misused(name, form))?)?;
        let goal = Literal::split(goal).bare;
        match (name, arguments.get(1..).unwrap_or_default()) {
            ("dg", []) => self.declarative(goal),
            ("bdg", []) => self.declarative(goal).and_then(|()| self.add("-!G <- !G.", &[("G", goal)])),
            ("ebdg", []) => self.exclusive(goal, is_committed),
            ("bc", inner @ ([] | [_])) => {
                deep(|| self.apply(inner.first().unwrap_or(&Term::atom("bdg")), Some(goal), true))?;
                self.add("+!G <- !G.", &[("G", goal)])
            }
            ("smc", [failure]) => self.committed(goal, Some(literal(failure)?), None),
            ("rc", [motivation]) => self.committed(goal, None, Some(literal(motivation)?)),
            ("omc", [failure, motivation]) => self.committed(goal, Some(literal(failure)?), Some(literal(motivation)?)),
            ("mg", inner @ ([] | [_])) => {
                self.beliefs.push(Clause { term: goal.clone(), names: self.names.clone(), span: self.span });
                self.add("-G <- !G.", &[("G", goal)])?;
                deep(|| self.apply(inner.first().unwrap_or(&Term::atom("bc")), Some(goal), false))
            }
            _ => Err(misused(name, form)),
        }
    }

    /// §8.2: the goal is reached when it is believed, and only then.
    fn declarative(&mut self, goal: &Term) -> Expanded {
        self.rewrite(goal, |_, own, parts| parts.body = surround(None, &parts.body, [(StepKind::Test, own.clone())]));
        self.add_first("+!G : G.", &[("G", goal)])?;
        self.add("+G <- .succeed_goal(G).", &[("G", goal)])
    }

    /// §8.2: each plan notes that it has been tried, until the goal is reached or given up.
    fn exclusive(&mut self, goal: &Term, is_committed: bool) -> Expanded {
        let private = Term::Atom(self.private);
        self.rewrite(goal, |number, own, parts| {
            let tried = in_namespace(private.clone(), &named("tried", vec![Term::Integer(number), own.clone()]));
            parts.context = Mark::And.on([Mark::Not.on([tried.clone()]), parts.context.clone()]);
            let forget = in_namespace(private.clone(), &named("forget", vec![own.clone()]));
            let after = [(StepKind::Test, own.clone()), (StepKind::Achieve, forget)];
            parts.body = surround(Some((StepKind::Add, tried)), &parts.body, after);
        });
        let values = [("G", goal)];
        self.add_first("+!G : G <- .abolish(Private::tried(_, G)).", &values)?;
        if !is_committed {
            self.add("+!G <- .abolish(Private::tried(_, G)); .fail.", &values)?;
        }
        self.add(
            "-!G : Private::tried(_, G) <- !G.
             -!G <- .fail.
             +G <- .abolish(Private::tried(_, G)); .succeed_goal(G).
             +!Private::forget(Goal) <- .abolish(Private::tried(_, Goal)).",
            &values,
        )
    }

    /// §8.3. The failure that `.fail_goal` raises has no `error`, and must reach the caller without a retry.
    fn committed(&mut self, goal: &Term, failure: Option<Term>, motivation: Option<Term>) -> Expanded {
        self.declarative(goal)?;
        let values =
            [("G", goal), ("F", failure.as_ref().unwrap_or(&FALSE)), ("M", motivation.as_ref().unwrap_or(&FALSE))];
        let plans = match failure {
            Some(_) => "-!G[error(_)] : not F <- !G.  -!G <- .fail.  +!G : not F <- !G.  +F <- .fail_goal(G).",
            None => "-!G <- !G.  +!G <- !G.",
        };
        self.add(plans, &values)?;
        if motivation.is_some() { self.add("-M <- .succeed_goal(G).", &values) } else { Ok(()) }
    }

    /// §8.4. The queue exists while an instance runs, and only atomic plans touch it.
    fn sequenced(&mut self, trigger: &Term, context: &Term, goal: &Term) -> Expanded {
        let mut read = |term: &Term, is_trigger| match string_text(term) {
            Some(text) => read_within(&text, is_trigger, self.namespace, &mut self.names, self.limits),
            None => Ok(term.clone()),
        };
        let (trigger, context) = (read(trigger, true)?, read(context, false)?);
        let (kind, literal) = Trigger::of(&trigger).ok_or_else(|| misused("sga", PATTERNS[8].1))?;
        let sign = kind.sign();
        let plans = format!(
            "@[atomic] {sign}T : C & Private::queue(Old) <- .concat(Old, [G], New); -+Private::queue(New).
             @[atomic] {sign}T : C <- +Private::queue([]); !!Private::adopt(G).
             +!Private::adopt(Goal) <- !Goal; !Private::next.
             -!Private::adopt(_) <- !Private::next.
             @[atomic] +!Private::next : Private::queue([Goal | Rest]) <- -+Private::queue(Rest); !!Private::adopt(Goal).
             @[atomic] +!Private::next <- -Private::queue(_)."
        );
        self.add(&plans, &[("T", literal), ("C", &context), ("G", goal)])
    }

    /// Changes each plan for a goal, given its number and the goal as that plan writes it.
    fn rewrite(&mut self, goal: &Term, change: impl Fn(i64, &Term, &mut PlanParts)) {
        let key = |literal: Literal<'_>| (literal.namespace.clone(), literal.predicate.functor());
        for (number, plan) in (1..).zip(&mut self.plans) {
            let Some(mut parts) = PlanParts::of(&plan.term) else { continue };
            let Some((Trigger::AddGoal, own)) = Trigger::of(&parts.trigger) else { continue };
            if key(Literal::split(own)) == key(Literal::split(goal)) {
                let own = Literal::split(own).bare.clone();
                change(number, &own, &mut parts);
                plan.term = parts.into_term();
            }
        }
    }

    fn add_first(&mut self, text: &str, values: &[(&str, &Term)]) -> Expanded {
        let count = self.plans.len();
        self.add(text, values)?;
        self.plans.rotate_left(count);
        Ok(())
    }

    /// Adds plans in which `Private` and the variables named in `values` stand for terms of the directive.
    fn add(&mut self, text: &str, values: &[(&str, &Term)]) -> Expanded {
        for plan in read_plans(text, &Limits::default())? {
            let mut names = self.names.to_vec();
            let mut replacement = |name: &Option<Symbol>| {
                let name = name.map(Symbol::text).unwrap_or_default();
                match values.iter().find(|(known, _)| *known == name) {
                    Some((_, value)) => (*value).clone(),
                    None if name == "Private" => self.private.into(),
                    None => {
                        names.push(None);
                        Term::Variable(names.len() - 1)
                    }
                }
            };
            let replacements: Vec<Term> = plan.names.iter().map(&mut replacement).collect();
            let term = plan.term.map_variables(&mut |slot| replacements[slot].clone());
            self.plans.push(Clause { term, names: names.into(), span: self.span });
        }
        Ok(())
    }
}

fn surround<const N: usize>(before: Option<(StepKind, Term)>, middle: &Term, after: [(StepKind, Term); N]) -> Term {
    let unplaced = |(kind, content)| (kind, content, None);
    let middle = steps(middle).map(|(kind, content, span)| (kind, content.clone(), span));
    body(before.map(unplaced).into_iter().chain(middle).chain(after.map(unplaced)).collect::<Vec<_>>())
}
