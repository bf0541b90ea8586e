"""PettingZoo's two interfaces as one: some players are due, and their actions bring reports."""

from typing import Any

from pettingzoo import AECEnv, ParallelEnv

from conatus._episodes import Report


class Parallel:
    """All players that are still in the game are due together."""

    def __init__(self, environment: ParallelEnv) -> None:
        self._environment = environment
        # The latest of each player, since a game may give none to a player that leaves.
        self._observations: dict[Any, Any] = {}

    def reset(self, seed: int) -> dict[Any, Report]:
        observations, infos = self._environment.reset(seed=seed)
        self._observations = dict(observations)
        return {player: Report(observations[player], 0, False, False, infos.get(player, {})) for player in self.due()}

    def due(self) -> list[Any]:
        return list(self._environment.agents)

    def step(self, actions: dict[Any, Any]) -> dict[Any, Report]:
        observations, rewards, terminations, truncations, infos = self._environment.step(actions)
        self._observations.update(observations)
        remaining = self.due()
        reports = {}
        # Observations may have keys that are no players.
        for player in dict.fromkeys([*actions, *remaining]):
            truncated = truncations.get(player, False)
            terminated = terminations.get(player, False) or (player not in remaining and not truncated)
            reward, info = rewards.get(player, 0), infos.get(player, {})
            reports[player] = Report(self._observations[player], reward, terminated, truncated, info)
        return reports


class TurnBased:
    """One player is due at a time. It gets a report when its turn comes, and when it leaves."""

    def __init__(self, environment: AECEnv) -> None:
        self._environment = environment

    def reset(self, seed: int) -> dict[Any, Report]:
        self._environment.reset(seed=seed)
        return self._reports()

    def due(self) -> list[Any]:
        return [self._environment.agent_selection] if self._environment.agents else []

    def step(self, actions: dict[Any, Any]) -> dict[Any, Report]:
        self._environment.step(actions[self._environment.agent_selection])
        return self._reports()

    def _reports(self) -> dict[Any, Report]:
        reports: dict[Any, Report] = {}
        while self._environment.agents:
            player = self._environment.agent_selection
            if player in reports:
                raise RuntimeError(f"the game keeps selecting the player {player!r}, whose episode has ended")
            report = reports[player] = Report(*self._environment.last())
            if not (report.terminated or report.truncated):
                break
            # PettingZoo removes a player only after this empty step.
            self._environment.step(None)
        return reports
