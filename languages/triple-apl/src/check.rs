//! Mistakes that can be found without a run (8.2).

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::{Functor, Symbol, Term, deep, is_provided};
use conatus_source::{Diagnostic, Findings, did_you_mean};

use crate::library::is_native;
use crate::program::{Action, Capability, Program, Step, descendants};

pub fn check(program: &Program) -> Vec<Diagnostic> {
    let mut findings = Findings::default();
    check_calls(program, &mut findings);
    for (position, capability) in program.capabilities.iter().enumerate() {
        check_additions(program, capability, &mut findings);
        let first = capability.head.functor().and_then(|called| Some((called, *program.callable.get(&called)?)));
        if let Some((called, first)) = first.filter(|&(_, first)| first != position) {
            let warning = Diagnostic::warning("hidden-capability", format!("this `{called}` is never tried"));
            findings.add(warning.at(capability.span), |warning| {
                warning.label(program.capabilities[first].span, "only the first with a name and an arity is")
            });
        }
    }
    for rule in program.revision_rules.iter().filter(|rule| rule.head.is_empty()) {
        let warning = Diagnostic::warning("empty-head", "this rule has no steps in its head, so it never applies");
        findings.add(warning.at(rule.span), |warning| warning);
    }
    findings.finish()
}

fn check_calls(program: &Program, findings: &mut Findings) {
    let is_abstract = |step: &&Step| matches!(step.action, Action::Call(None));
    let heads = program.revision_rules.iter().flat_map(|rule| descendants(&rule.head));
    let heads: Vec<_> = heads.filter(is_abstract).collect();
    let revised: FastSet<&Term> = heads.iter().map(|step| &step.operand.written).collect();
    let bodies = program.goal_rules.iter().map(|rule| &rule.body);
    let bodies = bodies.chain(program.revision_rules.iter().map(|rule| &rule.body)).chain(&program.plans);
    let calls = bodies.flat_map(|block| descendants(block)).filter(is_abstract);
    for call in calls.filter(|call| !revised.contains(&call.operand.written)) {
        let Some(called) = call.operand.written.functor() else { continue };
        let message = format!("`{called}` is no capability, and the head of no revision rule has this call");
        let warning = Diagnostic::warning("undefined-call", message).at(call.span);
        findings.add(warning, |warning| advise(program, &heads, called, warning));
    }
}

fn advise(program: &Program, heads: &[&Step], called: Functor, warning: Diagnostic) -> Diagnostic {
    if let Some(head) = heads.iter().find(|head| head.operand.written.functor() == Some(called)) {
        return warning.label(head.span, "a head must be written exactly like the step, names of variables included");
    }
    let known = program.capabilities.iter().map(|capability| &capability.head);
    let known = known.chain(heads.iter().map(|head| &head.operand.written)).filter_map(Term::functor);
    if let Some(other) = known.clone().find(|other| other.name == called.name) {
        return warning.hint(format!("there is `{other}`, with another number of arguments"));
    }
    if program.beliefs.table(called).is_some() || is_provided(called) || is_native(called) {
        return warning.hint("to test it, put `?` after it");
    }
    match did_you_mean(&called.name.text(), known.map(|other| other.name.text())) {
        Some(near) => warning.hint(format!("did you mean `{near}`?")),
        None => warning.hint("a plan that gets here waits for ever"),
    }
}

fn check_additions(program: &Program, capability: &Capability, findings: &mut Findings) {
    let mut is_bound = vec![false; capability.variables.len()];
    capability.head.each_variable(&mut |slot| is_bound[slot] = true);
    note_bound(&capability.precondition, &mut is_bound);
    for literal in capability.postcondition.iter().filter(|literal| literal.adds) {
        literal.fact.each_variable(&mut |slot| {
            if let Some(name) = program.names[capability.variables[slot]].filter(|_| !is_bound[slot]) {
                let warning = Diagnostic::warning("unbound-variable", format!("nothing binds `{name}` in this fact"));
                findings.add_about(slot as u64, warning.at(literal.span), |warning| {
                    warning.hint("the fact will hold for every value; write `_` if that is meant")
                });
            }
        });
    }
}

/// Notes each variable that some solution may bind.
fn note_bound(query: &Term, is_bound: &mut [bool]) {
    match query.parts() {
        Some((Symbol::NOT | Symbol::NOT_PROVABLE, [_])) => {}
        Some((Symbol::COMMA | Symbol::SEMICOLON, both @ [_, _])) => {
            deep(|| both.iter().for_each(|operand| note_bound(operand, is_bound)));
        }
        _ => query.each_variable(&mut |slot| is_bound[slot] = true),
    }
}
