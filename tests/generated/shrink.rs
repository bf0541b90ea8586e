//! Cuts a failing program down until nothing more can go.

use crate::term::{Term, atom, structure};
use crate::tree::{Entry, Program, Rule, Step};

pub fn shrink(mut program: Program, fails: impl Fn(&Program) -> bool) -> Program {
    loop {
        let before = program.to_string();
        for agent in (0..program.agents.len()).rev() {
            let mut candidate = program.clone();
            candidate.agents.remove(agent);
            if fails(&candidate) {
                program = candidate;
            }
        }
        for specification in 0..program.specifications.len() {
            for entry in (0..program.specifications[specification].entries.len()).rev() {
                shrink_entry(&mut program, specification, entry, &fails);
            }
        }
        if program.to_string() == before {
            return program;
        }
    }
}

fn shrink_entry(program: &mut Program, specification: usize, entry: usize, fails: &impl Fn(&Program) -> bool) {
    let with = |program: &Program, replacement: Option<Entry>| {
        let mut candidate = program.clone();
        candidate.specifications[specification].entries.splice(entry..=entry, replacement);
        fails(&candidate).then_some(candidate)
    };
    if let Some(smaller) = with(program, None) {
        *program = smaller;
        return;
    }
    while let Some(smaller) = smaller_entries(&program.specifications[specification].entries[entry])
        .into_iter()
        .find_map(|replacement| with(program, Some(replacement)))
    {
        *program = smaller;
    }
}

fn smaller_entries(entry: &Entry) -> Vec<Entry> {
    let mut found = Vec::new();
    for smaller in entry.clone().steps_mut().map_or_else(Vec::new, |steps| smaller_plans(steps)) {
        let mut entry = entry.clone();
        entry.steps_mut().into_iter().for_each(|steps| steps.clone_from(&smaller));
        found.push(entry);
    }
    let mut unguarded = entry.clone();
    if let Entry::GoalRule(Rule { guard, .. })
    | Entry::ProcedureRule(Rule { guard, .. })
    | Entry::RepairRule(Rule { guard, .. })
    | Entry::Update(Rule { guard, .. }) = &mut unguarded
        && std::mem::replace(guard, atom("true")) != atom("true")
    {
        found.push(unguarded);
    }
    found
}

/// None of them is empty.
fn smaller_plans(steps: &[Step]) -> Vec<Vec<Step>> {
    let replaced = steps.iter().enumerate().flat_map(|(position, step)| {
        replacements(step).into_iter().map(move |new| [&steps[..position], &new, &steps[position + 1..]].concat())
    });
    replaced.filter(|steps| !steps.is_empty()).collect()
}

fn replacements(step: &Step) -> Vec<Vec<Step>> {
    let mut found = vec![Vec::new()];
    let mut within = |steps: &[Step], rebuild: &dyn Fn(Vec<Step>) -> Step| {
        found.push(steps.to_vec());
        found.extend(smaller_plans(steps).into_iter().map(|steps| vec![rebuild(steps)]));
    };
    match step {
        Step::If(test, then, otherwise) => {
            within(then, &|then| Step::If(test.clone(), then, otherwise.clone()));
            within(otherwise, &|otherwise| Step::If(test.clone(), then.clone(), otherwise));
        }
        Step::While(test, body) => within(body, &|body| Step::While(test.clone(), body)),
        Step::Atomic(steps) => within(steps, &Step::Atomic),
        Step::Action(action) => found.extend(smaller_tests(action).into_iter().map(|test| vec![Step::Action(test)])),
        Step::Variable(_) => {}
    }
    found
}

fn smaller_tests(test: &Term) -> Vec<Term> {
    match test.parts() {
        ("&", operands) => operands.to_vec(),
        (base @ ("B" | "G"), [query]) if query.atoms().len() > 1 => {
            query.atoms().into_iter().map(|query| structure(base, [query])).collect()
        }
        _ => Vec::new(),
    }
}
