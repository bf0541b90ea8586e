//! `hidden-rule`: a PC-rule, belief update or PR-rule that is never chosen, because an earlier one applies whenever it
//! does. PG-rules hide nothing, as all that apply fire.

use conatus_kr_prolog::hashing::{FastMap, FastSet};
use conatus_kr_prolog::syntax::Node;
use conatus_kr_prolog::{Functor, SmallMap, Symbol, Term, Variables, deep};
use conatus_source::{Severity, Span};

use super::findings::finding;
use super::{Checker, Findings, rule_terms};
use crate::analysis::{MOST_TRIED, Table};
use crate::index::clause_parts;
use crate::system::System;
use crate::tree::{Contents, Query};

struct Rule {
    head: Term,
    /// The variables of the head are those below this number.
    head_variables: usize,
    guard: Vec<Term>,
    span: Span,
}

type Substitution<'a> = SmallMap<usize, &'a Term>;

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let unsteady = unsteady_predicates(checker.analysis.system);
    for module in &checker.analysis.index.modules {
        let [mut procedures, mut updates, mut repairs]: [Table<Rule>; 3] = Default::default();
        let mut add = |earlier: &mut Table<Rule>, noun, span, head: &dyn Fn(&mut Variables) -> Term, guard: &Query| {
            let mut variables = Variables::default();
            let (head, head_variables) = (head(&mut variables), variables.names().len());
            let conjuncts = guard.conjuncts().map(|conjunct| rule_terms::query(conjunct, &mut variables));
            let rule = Rule { head, head_variables, guard: conjuncts.collect(), span };
            let hider = earlier.candidates(&rule.head).take(MOST_TRIED).find(|(_, earlier)| earlier.hides(&rule));
            if let Some((_, hider)) = hider {
                report(findings, noun, hider, &rule);
            } else if !guard.atoms().flat_map(predicates).any(|predicate| unsteady.contains(&predicate)) {
                earlier.insert(rule.head.clone(), rule);
            }
        };
        for contents in module.contents() {
            match contents {
                Contents::ProcedureRules(rules) => rules.iter().for_each(|rule| {
                    add(&mut procedures, "PC-rule", rule.head.span, &|it| it.lower(&rule.head), &rule.guard);
                }),
                Contents::BeliefUpdates(rules) => rules.iter().for_each(|rule| {
                    add(&mut updates, "belief update", rule.head.span, &|it| it.lower(&rule.head), &rule.precondition);
                }),
                Contents::RepairRules(rules) => rules.iter().for_each(|rule| {
                    let head = |variables: &mut Variables| rule_terms::repair_pattern(&rule.pattern, variables);
                    add(&mut repairs, "PR-rule", rule.pattern.span, &head, &rule.guard);
                }),
                _ => {}
            }
        }
    }
}

fn report(findings: &mut Findings, noun: &str, hider: &Rule, rule: &Rule) {
    // A program may well override a rule of a file that it includes as text.
    if hider.span.file == rule.span.file {
        let message = format!("this {noun} is never used, because an earlier one applies whenever it does");
        findings.add(finding(Severity::Warning, "hidden-rule", rule.span, message), |found| {
            let found = found.label(hider.span, "this one is tried first");
            found.hint("put the more specific one first, or narrow the earlier one")
        });
    }
}

impl Rule {
    fn hides(&self, later: &Rule) -> bool {
        let mut substitution = Substitution::default();
        matches(&self.head, &later.head, &mut substitution)
            && (self.guard_is_part_of(later, &substitution) || self.guard_starts(later, substitution))
    }

    /// Whether each conjunct has only variables of the head, and is a conjunct of the later guard too.
    fn guard_is_part_of<'a>(&self, later: &'a Rule, substitution: &Substitution<'a>) -> bool {
        self.guard.iter().all(|conjunct| {
            let mut is_closed = true;
            conjunct.each_variable(&mut |slot| is_closed &= slot < self.head_variables);
            is_closed
                && later.guard.iter().take(MOST_TRIED).any(|other| matches(conjunct, other, &mut substitution.clone()))
        })
    }

    /// Whether the later guard starts with this one, but for the names of its own variables. An instance of it would
    /// not do: `not p(a)` can hold where `not p(X)` does not.
    fn guard_starts<'a>(&self, later: &'a Rule, mut substitution: Substitution<'a>) -> bool {
        let mut images = FastSet::default();
        self.guard.len() <= later.guard.len()
            && self.guard.iter().zip(&later.guard).all(|(one, other)| matches(one, other, &mut substitution))
            && substitution.entries().iter().filter(|(slot, _)| *slot >= self.head_variables).all(|(_, image)| {
                matches!(image, Term::Variable(slot) if *slot >= later.head_variables && images.insert(*slot))
            })
    }
}

/// Whether `specific` is an instance of `general`.
fn matches<'a>(general: &Term, specific: &'a Term, substitution: &mut Substitution<'a>) -> bool {
    match general {
        Term::Variable(slot) => *substitution.get_or_insert_with(*slot, || specific) == specific,
        _ if general.is_ground() => general == specific,
        _ => {
            let mut pairs = general.arguments().iter().zip(specific.arguments());
            general.functor() == specific.functor()
                && deep(|| pairs.all(|(one, other)| matches(one, other, substitution)))
        }
    }
}

/// The predicates that may fail and then hold when asked again, through chance, the clock or an effect.
fn unsteady_predicates(system: &System) -> FastSet<Functor> {
    let contents = system.specifications.all.iter().flat_map(|specification| specification.contents());
    let own = contents.flat_map(|contents| if let Contents::Beliefs(clauses) = contents { &clauses[..] } else { &[] });
    let mut seen = FastSet::default();
    let extra = system.agents.iter().filter_map(|agent| agent.extra_beliefs.as_deref());
    let mut callers = FastMap::<_, Vec<_>>::default();
    for (head, body) in own.chain(extra.filter(|it| seen.insert(it.as_ptr().addr())).flatten()).map(clause_parts) {
        let Some((body, caller)) = body.zip(predicates(head).next()) else { continue };
        predicates(body).for_each(|called| callers.entry(called).or_default().push(caller));
    }
    let sources =
        [("rand", 0), ("random", 1), ("cputime", 0), ("assert", 1), ("asserta", 1), ("assertz", 1), ("retract", 1)];
    let mut pending = sources.map(|(name, arity)| Functor::new(Symbol::new(name), arity)).to_vec();
    let mut unsteady = FastSet::default();
    while let Some(predicate) = pending.pop() {
        unsteady.insert(predicate);
        pending.extend(callers.remove(&predicate).into_iter().flatten());
    }
    unsteady
}

fn predicates(term: &Node) -> impl Iterator<Item = Functor> {
    term.descendants().filter_map(Node::functor).map(|(name, arguments)| Functor::new(name, arguments.len()))
}
