"""A 2APL agent drives Gymnasium's taxi."""

from pathlib import Path
from statistics import mean
from typing import Any

import conatus
import gymnasium
from conatus import Term
from conatus.gymnasium import Adapter, Outcome

SYSTEM = Path(__file__).with_name("taxi.mas")
DIRECTIONS = [Term("south"), Term("north"), Term("east"), Term("west")]
ACTIONS = [*(Term("move", direction) for direction in DIRECTIONS), Term("pickup"), Term("dropoff")]


def play(episodes: int = 100, seed: int = 0, **options: Any) -> list[Outcome]:
    """The options go to `gymnasium.make`."""
    with gymnasium.make("Taxi-v4", **options) as environment:
        taxi: Any = environment.unwrapped

        def percepts(observation: int, info: dict[str, Any]) -> list[Term]:
            row, column, passenger, destination = taxi.decode(observation)
            is_aboard = passenger == len(taxi.locs)
            return [
                Term("size", taxi.max_row + 1, taxi.max_col + 1),
                Term("at", [row, column]),
                Term("aboard") if is_aboard else Term("passenger", list(taxi.locs[passenger])),
                Term("destination", list(taxi.locs[destination])),
                *(Term("blocked", way) for index, way in enumerate(DIRECTIONS) if not info["action_mask"][index]),
            ]

        def action(term: Term) -> int | None:
            return ACTIONS.index(term) if term in ACTIONS else None

        adapter = Adapter(environment, percepts, action, episodes=episodes, seed=seed)
        # An episode needs far fewer cycles. The bound ends the run if a change to the agents makes them loop.
        system = conatus.System.load(SYSTEM, environments={"taxi": adapter}, max_cycles=1000 * episodes)
        system.run()
        print(system.take_output(), end="")
        return adapter.outcomes


if __name__ == "__main__":
    outcomes = play()
    print(f"delivered in {sum(outcome.terminated for outcome in outcomes)} of {len(outcomes)} episodes")
    print(f"mean reward {mean(outcome.reward for outcome in outcomes):.2f}")
