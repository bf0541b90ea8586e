"""Environments written in Python."""

from collections.abc import Callable

from conatus._native import Refusal, Scene, Term


class Environment:
    """A world in which agents of any language act. Subclass it, and pass an instance in `environments`.

    Its methods are called in one order, whatever the number of threads.
    """

    def start(self, parameters: list[tuple[str, str]], seed: int) -> None:
        """Called once as the system loads, with the parameters that its file gives, and the run's seed."""

    def act(self, agent: str, action: Term, scene: Scene) -> object:
        """Performs an action and gives its result, where None stands for `true`. Raise `Refusal` to make it fail.

        A 2APL agent may try a refused action any number of times, so a refusal should change nothing.
        """
        raise Refusal("this environment has no actions")

    def attach(self, agent: str, scene: Scene) -> None:
        """An agent has joined, at the start or later."""

    def detach(self, agent: str, scene: Scene) -> None:
        """An agent has left. Its own percepts are then removed."""

    def update(self, scene: Scene) -> None:
        """Called before the first round and after each. Agents then get the percepts as they stand."""


class FunctionEnvironment(Environment):
    """The environment that a function stands for."""

    def __init__(self, function: Callable[[str, Term, Scene], object]) -> None:
        self._function = function

    def act(self, agent: str, action: Term, scene: Scene) -> object:
        return self._function(agent, action, scene)
