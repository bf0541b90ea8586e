//! Variables in arithmetic that nothing binds, and variables that are compared before anything can have bound them.
//!
//! Any other occurrence counts as binding. A sum may come before its operands, as it stays symbolic until they are known.

use conatus_kr_prolog::{Term, deep};
use conatus_source::{Diagnostic, Findings, Span};

use super::{Checker, saying, suggestion};
use crate::program::Clause;
use crate::term::{Mark, PlanParts, StepKind, items, steps};

pub(super) fn check(checker: &Checker<'_>, findings: &mut Findings) {
    for program in checker.indexes.iter().map(|index| index.checked.program) {
        for clause in program.beliefs.iter().chain(&program.plans).filter(|clause| !clause.names.is_empty()) {
            let mut flow = Flow { is_bound: vec![false; clause.names.len()], early: Vec::new(), operands: Vec::new() };
            match Mark::of(&clause.term) {
                Some((Mark::Rule, [head, formula, _])) => {
                    flow.value(head, false, clause.span);
                    flow.formula(formula, clause.span);
                }
                _ => flow.plan(&clause.term),
            }
            let never_bound = flow.operands.iter().filter(|&&(slot, _)| !flow.is_bound[slot]);
            for &(slot, place) in flow.early.iter().chain(never_bound) {
                if let Some(place) = place {
                    report(checker, clause, slot, &flow.is_bound, place, findings);
                }
            }
        }
    }
}

fn report(
    checker: &Checker<'_>,
    clause: &Clause,
    slot: usize,
    is_bound: &[bool],
    place: Span,
    findings: &mut Findings,
) {
    let Some(name) = clause.names[slot] else { return };
    findings.add_about(name.bits(), Diagnostic::warning("unbound-variable", "").at(place), |warning| {
        let bound = clause.names.iter().zip(is_bound).filter(|(_, is_bound)| **is_bound);
        let hint = match is_bound[slot] {
            true => "it is bound only later; compare it after that".to_owned(),
            false => suggestion(&name.text(), bound.filter_map(|(name, _)| Some((*name)?.text())))
                .unwrap_or_else(|| "a variable lasts for one plan or rule; bind it there".to_owned()),
        };
        let place = checker.narrow(place, |mention| mention.name == name.text());
        saying(warning.at(place), format!("`{name}` has no value here")).hint(hint)
    });
}

struct Flow {
    is_bound: Vec<bool>,
    /// Variables that were compared while unbound.
    early: Vec<(usize, Option<Span>)>,
    operands: Vec<(usize, Option<Span>)>,
}

impl Flow {
    fn plan(&mut self, plan: &Term) {
        let Some(parts) = PlanParts::of(plan) else { return };
        self.value(&parts.label, false, parts.span);
        self.value(&parts.trigger, false, parts.span);
        self.formula(&parts.context, parts.span);
        self.body(&parts.body);
        self.formula(&parts.condition, parts.span);
        items(&parts.subplans).for_each(|plan| deep(|| self.plan(plan)));
    }

    fn body(&mut self, body: &Term) {
        for (kind, content, place) in steps(body) {
            match (kind, content.arguments()) {
                (StepKind::If | StepKind::For | StepKind::While, [formula, blocks @ ..]) => {
                    self.formula(formula, place);
                    blocks.iter().for_each(|block| deep(|| self.body(block)));
                }
                (StepKind::Action | StepKind::Test, _) => self.formula(content, place),
                _ => self.value(content, false, place),
            }
        }
    }

    fn formula(&mut self, formula: &Term, place: Option<Span>) {
        match Mark::of(formula) {
            Some((Mark::And | Mark::Or | Mark::Not, parts)) => {
                parts.iter().for_each(|part| deep(|| self.formula(part, place)));
            }
            Some((Mark::Less | Mark::LessOrEqual | Mark::Greater | Mark::GreaterOrEqual, sides)) => {
                let known = self.operands.len();
                sides.iter().for_each(|side| self.value(side, true, place));
                let compared = self.operands.drain(known..).filter(|&(slot, _)| !self.is_bound[slot]);
                self.early.extend(compared);
            }
            _ => self.value(formula, false, place),
        }
    }

    fn value(&mut self, term: &Term, is_operand: bool, place: Option<Span>) {
        match term {
            Term::Variable(slot) if is_operand => self.operands.push((*slot, place)),
            Term::Variable(slot) => self.is_bound[*slot] = true,
            _ if term.is_ground() => {}
            _ => {
                let is_arithmetic = Mark::of(term).is_some_and(|(mark, _)| mark.is_arithmetic());
                deep(|| term.arguments().iter().for_each(|part| self.value(part, is_arithmetic, place)));
            }
        }
    }
}
