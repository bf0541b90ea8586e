//! Both engines give the same answers in the same order, the same errors and the same changes, on generated programs.

use conatus_kr_prolog::{Base, Random};

use crate::generator::Generator;
use crate::queries::IN_SCRYER;
use crate::support::{ask, base};

/// Runs a goal in each engine, on a base of its own, and says how the outcomes differ.
pub fn disagreement(bases: &mut [Base; 2], goal: &str) -> Option<String> {
    // Naming the goal keeps the query from computing the arithmetic in it first.
    let [ours, scryers] = [(0, "call"), (1, "in_scryer")]
        .map(|(engine, caller)| ask(&mut bases[engine], &format!("goal(X, Goal), {caller}(Goal)")));
    (ours != scryers).then(|| format!("{goal}\n    the solver: {ours}\n    Scryer:     {scryers}"))
}

pub fn bases(program: &str, goal: &str) -> [Base; 2] {
    ["", IN_SCRYER].map(|entry| base(&format!("{entry} goal(X, ({goal})).\n{program}")))
}

#[test]
fn the_engines_agree_on_generated_programs() {
    let programs = std::env::var("CONATUS_PROLOG_PROGRAMS").map_or(40, |count| count.parse().unwrap());
    let mut faults = Vec::new();
    for seed in 0..programs {
        let mut generator = Generator(Random::derived(seed, "differential"));
        let program = generator.program();
        for _ in 0..5 {
            let goal = generator.query();
            let mut bases = bases(&program, &goal);
            let fault = disagreement(&mut bases, &goal).or_else(|| {
                let [ours, scryers] = bases.each_mut().map(|base| ask(base, "d(X)"));
                (ours != scryers).then(|| format!("{goal}\n    leaves {ours}\n    and in Scryer {scryers}"))
            });
            faults.extend(fault.map(|fault| format!("seed {seed}:\n{program}?- {fault}")));
        }
    }
    assert!(faults.is_empty(), "{} disagreements\n{}", faults.len(), faults[..faults.len().min(5)].join("\n\n"));
}
