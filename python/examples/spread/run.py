"""Three AgentSpeak runners and a 2APL coach cover the landmarks of `simple_spread`."""

from contextlib import closing
from pathlib import Path
from random import Random
from statistics import mean, stdev
from typing import Any

import conatus
from conatus import Term
from conatus.pettingzoo import Adapter
from mpe2 import simple_spread_v4

SYSTEM = Path(__file__).with_name("spread.mas")
PLAYERS = {"runner1": "agent_0", "runner2": "agent_1", "runner3": "agent_2"}
ACTIONS = [Term("push", Term(direction)) for direction in ["none", "left", "right", "down", "up"]]


def percepts(player: str, observation: list[float], info: dict[str, Any]) -> list[Term]:
    """The observation is in pairs: the velocity, the position, and the way to each landmark and each other player."""
    velocity, _, *ways = zip(observation[::2], observation[1::2], strict=True)
    return [Term("velocity", *velocity), *(Term("landmark", index, *ways[index]) for index in range(len(PLAYERS)))]


def action(player: str, term: Term) -> int | None:
    return ACTIONS.index(term) if term in ACTIONS else None


def play(episodes: int = 100, seed: int = 0) -> list[float]:
    """The mean reward of a player in each episode."""
    with closing(simple_spread_v4.parallel_env()) as game:
        adapter = Adapter(game, percepts, action, episodes=episodes, seed=seed, players=PLAYERS)
        # An episode needs far fewer cycles. The bound ends the run if a change to the agents makes them loop.
        system = conatus.System.load(SYSTEM, environments={"spread": adapter}, max_cycles=1000 * episodes)
        system.run()
        print(system.take_output(), end="")
        return [mean(outcome.reward for outcome in episode.values()) for episode in adapter.outcomes]


def play_by_chance(episodes: int = 100, seed: int = 0) -> list[float]:
    """The same, from the same starts, for players that act at random."""
    chance, totals = Random(seed), []
    with closing(simple_spread_v4.parallel_env()) as game:
        for episode in range(episodes):
            game.reset(seed=seed + episode)
            total = 0.0
            while game.agents:
                _, rewards, *_ = game.step({player: chance.randrange(len(ACTIONS)) for player in game.agents})
                total += mean(rewards.values())
            totals.append(total)
    return totals


if __name__ == "__main__":
    team, chance = play(), play_by_chance()
    for name, rewards in [("team", team), ("chance", chance)]:
        print(f"{name}: mean reward {mean(rewards):.1f}, standard error {stdev(rewards) / len(rewards) ** 0.5:.1f}")
    print(f"the team did better in {sum(a > b for a, b in zip(team, chance, strict=True))} of {len(team)} episodes")
