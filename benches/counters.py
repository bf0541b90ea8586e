"""The `count` workload in the languages that no peer runs."""

from workload import Files

TRIPLE_APL = """Name: Count
Belief Base:
    count(0).
Goal Base:
Capability Base:
    {count(N) and sum(N, 1, M)} step() {not count(N), count(M)}
Plan Base:
    { while (count(N) and les(N, LAST)) { step(); }; count(N) and write(N) and nl()?; }
Goal Planning Rule Base:
Plan Revision Rule Base:
"""

AGENTC = """ATTITUDES { #B = 1; }
FACTS { #B count(0); }
PROCEDURE handle() {
    IF (#B count(?n) AS ?old, ?n < LAST) {
        DROP ?old;
        ADOPT #B count(Q add(?n, 1));
    } ELSE {
        IF (#B count(?n)) { XEQ print(?n); }
    }
}
"""

MST = """init [{ count(0). }]
when [{ count(N), N < LAST }] then [{ retract(count(N)), M is N + 1, assertz(count(M)) }];
when [{ count(LAST) }] then [{ retract(count(N)), print(N) }];
"""

COUNTS = {"3APL": ("3apl", TRIPLE_APL), "AgentC": ("ac", AGENTC), "Mental state transformers": ("mst", MST)}


def count(language: str, last: int) -> Files:
    """One agent makes one belief update in each step, and prints `last` when it gets there."""
    suffix, program = COUNTS[language]
    return {"main.mas": f"main : boss.{suffix}\n", f"boss.{suffix}": program.replace("LAST", str(last))}
