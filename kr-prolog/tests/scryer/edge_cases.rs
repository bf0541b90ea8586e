//! The table of edge cases, which the solver's own tests check against the expected outcomes, has the same in Scryer.

use crate::differential::{bases, disagreement};

/// These look at the solver's own tables of predicates and operators, so rules that Scryer runs may not call them.
const REFUSED: [&str; 4] = ["abolish(", "current_predicate(", "op(", "current_op("];

#[test]
fn the_engines_agree_on_the_edge_cases() {
    let rows = include_str!("../edge_cases.txt").lines().filter(|row| !row.is_empty() && !row.starts_with('#'));
    let (mut faults, mut count) = (Vec::new(), 0);
    for row in rows {
        let row = ["[2apl] ", "[extra] "].iter().find_map(|mark| row.strip_prefix(mark)).unwrap_or(row);
        let (goal, rest) = row.split_once(" ==> ").unwrap();
        let program = rest.split_once(" <== ").map_or("", |(_, program)| program);
        if REFUSED.iter().any(|name| goal.starts_with(name) || goal.contains(&format!(" {name}"))) {
            continue;
        }
        faults.extend(disagreement(&mut bases(program, goal), goal));
        count += 1;
    }
    assert!(count > 0 && faults.is_empty(), "{} of {count} rows differ:\n{}", faults.len(), faults.join("\n"));
}
