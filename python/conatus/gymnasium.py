"""Lets agents act in a Gymnasium environment. Importing this module needs the package `gymnasium`."""

from collections.abc import Callable, Iterable
from typing import Any

import gymnasium

from conatus import Environment, Refusal, Scene, Term
from conatus._episodes import (
    NEXT_EPISODE,
    OBSERVE,
    Outcome,
    Part,
    Report,
    admit,
    check_counts,
    check_unused,
    plain,
    show,
)

__all__ = ["Adapter", "Outcome"]


class Adapter(Environment):
    """Serves one run. All attached agents share the percepts, and any of them may act.

    `percepts(observation, info)` gives the terms that agents perceive, and gets lists in place of arrays.
    `action(term)` gives a member of the action space, or None to refuse the term. The run stops after `episodes`, or
    never if that is None. The first episode is reset with `seed`, and each later one with the next number.

    An action steps the environment at once, and its result is the list of the new percepts.
    """

    outcomes: list[Outcome]
    """One for each episode that has ended."""

    def __init__(
        self,
        environment: gymnasium.Env[Any, Any],
        percepts: Callable[[Any, dict[str, Any]], Iterable[Term]],
        action: Callable[[Term], Any],
        *,
        episodes: int | None = 1,
        seed: int = 0,
    ) -> None:
        if not isinstance(environment, gymnasium.Env):
            raise TypeError(f"expected a gymnasium.Env, as gymnasium.make gives, not {type(environment).__name__}")
        check_counts(episodes, seed)
        self.outcomes = []
        self._environment = environment
        self._percepts = percepts
        self._action = action
        self._episodes = episodes
        self._seed = seed
        self._part = Part(episode=0)

    def start(self, parameters: list[tuple[str, str]], seed: int) -> None:
        check_unused(self._part.episode)

    def update(self, scene: Scene) -> None:
        if self._part.episode == 0:
            self._reset(scene)

    def act(self, agent: str, action: Term, scene: Scene) -> list[Term]:
        if action == NEXT_EPISODE:
            if self._part.outcome is None:
                raise Refusal("the episode has not ended")
            if self._part.episode == self._episodes:
                scene.stop()
            else:
                self._reset(scene)
        elif action != OBSERVE:
            self._step(action, scene)
        return self._part.percepts(is_due=True)

    def _reset(self, scene: Scene) -> None:
        observation, info = self._environment.reset(seed=self._seed + self._part.episode)
        self._part = Part(self._part.episode + 1)
        self._note(Report(observation, 0, False, False, info), scene)

    def _step(self, action: Term, scene: Scene) -> None:
        if self._part.outcome is not None:
            raise Refusal("the episode has ended, and `next_episode` starts another")
        value = admit(action, self._action(action), self._environment.action_space)
        observation, reward, terminated, truncated, info = self._environment.step(value)
        self._part.steps += 1
        self._note(Report(observation, float(reward), terminated, truncated, info), scene)

    def _note(self, report: Report, scene: Scene) -> None:
        self._part.note(report, self._percepts(plain(report.observation), plain(report.info)))
        if self._part.outcome is not None:
            self.outcomes.append(self._part.outcome)
        show(scene, self._part.percepts(is_due=True))
