"""What the adapters share: a player's part in an episode, and the checks on an action."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy
from gymnasium import spaces

from conatus import Refusal, Scene, Term

OBSERVE = Term("observe")
NEXT_EPISODE = Term("next_episode")


@dataclass(frozen=True)
class Outcome:
    """How one episode went for one player."""

    reward: float
    """The sum of its rewards."""
    steps: int
    """How many actions it took."""
    terminated: bool
    truncated: bool


class Report(NamedTuple):
    """What a game tells one player, in the order of Gymnasium's `step`."""

    observation: Any
    reward: float
    terminated: bool
    truncated: bool
    info: dict[str, Any]


class Part:
    """One player's part in one episode."""

    def __init__(self, episode: int) -> None:
        self.episode = episode
        self.steps = 0
        self.outcome: Outcome | None = None
        self._total = 0.0
        self._terms: list[Term] = []

    def note(self, report: Report, terms: Iterable[Term]) -> None:
        """Takes a report, with the terms that the user's function made of it."""
        reward = float(report.reward)
        self._total += reward
        self._terms = [*terms, Term("reward", reward)]
        if report.terminated or report.truncated:
            self.outcome = Outcome(self._total, self.steps, bool(report.terminated), bool(report.truncated))

    def percepts(self, is_due: bool) -> list[Term]:
        """`turn` and `ended` come last, so that a 2APL agent has heard of the rest when it reacts to them."""
        if self.outcome is not None:
            how = Term("terminated" if self.outcome.terminated else "truncated")
            return [*self._terms, Term("ended", self.episode, how, self.outcome.reward)]
        return [*self._terms, Term("turn", self.episode, self.steps)] if is_due else [*self._terms]


def plain(value: Any) -> Any:
    """The value with lists and Python's numbers in place of NumPy's, so that any part of it can go into a term."""
    if isinstance(value, numpy.ndarray | numpy.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(plain, value))
    return value


def show(scene: Scene, percepts: Iterable[Term], agent: str | None = None) -> None:
    """Replaces an agent's own percepts, or the shared ones."""
    scene.clear_percepts(agent)
    for percept in percepts:
        scene.add_percept(percept, agent)


def check_counts(episodes: int | None, seed: int) -> None:
    if episodes is not None and (not isinstance(episodes, int) or episodes < 1):
        raise ValueError(f"episodes must be a whole number from 1, or None, not {episodes!r}")
    if not isinstance(seed, int) or seed < 0:
        raise ValueError(f"seed must be a whole number from 0, not {seed!r}")


def check_unused(episode: int) -> None:
    if episode > 0:
        raise ValueError("this adapter has served a run already; make a new one for each system")


def admit(action: Term, value: Any, space: spaces.Space[Any]) -> Any:
    """The value that the user's function gave for an action, as a member of the space. Anything else is refused."""
    if value is None:
        raise Refusal(f"`{action}` is no action of this environment")
    try:
        value = _cast(value, space)
        if space.contains(value):
            return value
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise Refusal(f"`{action}` is outside the action space {space}")


def _cast(value: Any, space: spaces.Space[Any]) -> Any:
    """Terms hold lists and plain numbers, where a space wants arrays of its own type."""
    if isinstance(space, spaces.Tuple):
        return tuple(_cast(item, part) for item, part in zip(value, space.spaces, strict=True))
    if isinstance(space, spaces.Dict) and isinstance(value, Mapping) and value.keys() == space.spaces.keys():
        return {key: _cast(item, space[key]) for key, item in value.items()}
    if not isinstance(space, spaces.Box | spaces.Discrete | spaces.MultiBinary | spaces.MultiDiscrete):
        return value
    given = numpy.asarray(value)
    if given.dtype.kind not in "biuf":
        raise TypeError("not made of numbers")
    with numpy.errstate(over="raise", invalid="raise"):
        array = given.astype(space.dtype)
    # NumPy would quietly make 1 of 1.5, and of 257 in a byte.
    if array.dtype.kind != "f" and not numpy.array_equal(array, given):
        raise ValueError("not whole, or too large")
    return array.item() if isinstance(space, spaces.Discrete) and array.ndim == 0 else array
