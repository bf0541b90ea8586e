"""Lets agents play a PettingZoo game. Importing this module needs the package `pettingzoo`."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from pettingzoo import AECEnv, ParallelEnv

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
from conatus._games import Parallel, TurnBased

__all__ = ["Adapter", "Outcome"]


class Adapter(Environment):
    """Serves one run of a parallel or a turn-based game. What PettingZoo calls an agent is a player here.

    `percepts(player, observation, info)` gives the terms that the player's agent perceives, and gets lists in place of
    arrays. `action(player, term)` gives a member of its action space, or None to refuse the term. `players` maps
    agents' names to players; without it, an agent plays the player of its own name. `stand_in(player, observation,
    info)` gives the action of a player that has no agent. The run stops after `episodes`, or never if that is None.
    The first episode is reset with `seed`, and each later one with the next number.

    The game takes a step at the end of the round in which the last player that is due has acted.
    """

    outcomes: list[dict[Any, Outcome]]
    """For each episode that has ended, the outcome of each player."""

    def __init__(
        self,
        environment: ParallelEnv | AECEnv,
        percepts: Callable[[Any, Any, dict[str, Any]], Iterable[Term]],
        action: Callable[[Any, Term], Any],
        *,
        episodes: int | None = 1,
        seed: int = 0,
        players: Mapping[str, Any] | None = None,
        stand_in: Callable[[Any, Any, dict[str, Any]], Any] | None = None,
    ) -> None:
        if not isinstance(environment, ParallelEnv | AECEnv):
            raise TypeError(f"expected a pettingzoo.ParallelEnv or AECEnv, not {type(environment).__name__}")
        check_counts(episodes, seed)
        self.outcomes = []
        self._environment = environment
        self._game = Parallel(environment) if isinstance(environment, ParallelEnv) else TurnBased(environment)
        self._percepts = percepts
        self._action = action
        self._episodes = episodes
        self._seed = seed
        self._players = _assign(environment, players)
        self._stand_in = stand_in
        self._episode = 0
        # All of these are keyed by player.
        self._agents: dict[Any, str] = {}
        self._parts: dict[Any, Part] = {}
        self._reports: dict[Any, Report] = {}
        self._chosen: dict[Any, Any] = {}
        self._awaited: set[Any] = set()
        self._ready: set[Any] = set()

    def start(self, parameters: list[tuple[str, str]], seed: int) -> None:
        check_unused(self._episode)

    def attach(self, agent: str, scene: Scene) -> None:
        if agent in self._players:
            self._agents[self._players[agent]] = agent
            self._show(self._players[agent], scene)

    def detach(self, agent: str, scene: Scene) -> None:
        if agent in self._players:
            self._agents.pop(self._players[agent], None)

    def act(self, agent: str, action: Term, scene: Scene) -> list[Term] | None:
        if agent not in self._players:
            raise Refusal(f"`{agent}` is no player of this game")
        player = self._players[agent]
        if action == OBSERVE:
            return self._perceived(player)
        if action == NEXT_EPISODE:
            if player not in self._parts or self._parts[player].outcome is None:
                raise Refusal(f"the episode has not ended for `{agent}`")
            self._ready.add(player)
        elif player in self._awaited:
            self._chosen[player] = admit(action, self._action(player, action), self._environment.action_space(player))
            self._awaited.remove(player)
            self._show(player, scene)
        else:
            raise Refusal(f"it is not the turn of `{agent}`")
        return None

    def update(self, scene: Scene) -> None:
        if self._is_waiting():
            return
        if self._awaited or self._chosen:
            self._step(scene)
        elif self._episode == self._episodes:
            scene.stop()
            return
        else:
            self._reset(scene)
        # Stand-ins take one step in a round, so that a limit on cycles also bounds a game that has no agents left.
        if not self._is_waiting():
            scene.wake_at(scene.time)

    def _is_waiting(self) -> bool:
        """Whether an agent has yet to act or, between episodes, to ask for the next."""
        if self._awaited or self._chosen:
            return any(player in self._agents for player in self._awaited)
        return any(player in self._agents and player not in self._ready for player in self._parts)

    def _reset(self, scene: Scene) -> None:
        reports = self._game.reset(self._seed + self._episode)
        self._episode += 1
        self._parts, self._ready = {}, set()
        for agent in self._agents.values():
            scene.clear_percepts(agent)
        self._note(reports, scene)

    def _step(self, scene: Scene) -> None:
        # The game's order, and not that in which agents acted, so that their speed cannot change its course.
        actions = {player: self._choice(player) for player in self._game.due()}
        self._chosen = {}
        for player in actions:
            self._parts[player].steps += 1
        self._note(self._game.step(actions), scene)

    def _choice(self, player: Any) -> Any:
        if player in self._chosen:
            return self._chosen[player]
        if self._stand_in is None:
            raise RuntimeError(f"no agent plays {player!r}: name one in `players`, or give a `stand_in`")
        return self._stand_in(player, self._reports[player].observation, self._reports[player].info)

    def _note(self, reports: dict[Any, Report], scene: Scene) -> None:
        self._reports.update(reports)
        self._awaited = set(self._game.due())
        for player, report in reports.items():
            part = self._parts.setdefault(player, Part(self._episode))
            part.note(report, self._percepts(player, plain(report.observation), plain(report.info)))
            self._show(player, scene)
        if not self._awaited:
            self.outcomes.append({player: part.outcome for player, part in self._parts.items() if part.outcome})

    def _perceived(self, player: Any) -> list[Term]:
        return self._parts[player].percepts(player in self._awaited) if player in self._parts else []

    def _show(self, player: Any, scene: Scene) -> None:
        if player in self._agents:
            show(scene, self._perceived(player), self._agents[player])


def _assign(environment: ParallelEnv | AECEnv, players: Mapping[str, Any] | None) -> dict[str, Any]:
    """The player of each agent's name."""
    # A game that makes up players as it goes need not list them.
    possible = getattr(environment, "possible_agents", None)
    if players is None:
        if possible is None:
            raise ValueError("the game has no `possible_agents`, so `players` must say who plays")
        return {str(player): player for player in possible}
    for agent, player in players.items():
        if possible is not None and player not in possible:
            raise ValueError(f"{agent!r} cannot play {player!r}: the game's players are {possible}")
    if len(set(players.values())) < len(players):
        raise ValueError("`players` gives one player to two agents")
    return dict(players)
