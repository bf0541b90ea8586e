"""The adapters, against the real Gymnasium and PettingZoo."""

import runpy
import subprocess
import sys
from pathlib import Path
from statistics import mean, stdev

import conatus
import gymnasium
import numpy
import pettingzoo
import pytest
from conatus import Term
from conatus.gymnasium import Adapter as Gymnasium
from conatus.gymnasium import Outcome
from conatus.pettingzoo import Adapter as PettingZoo
from gymnasium import spaces
from mpe2 import simple_spread_v4
from pettingzoo.classic.tictactoe import tictactoe

EXAMPLES = Path(__file__).parent.parent / "examples"


def load(adapter, programs, **options):
    """A system with one agent for each file, all attached to the adapter as `world`."""
    entries = "".join(f"{Path(file).stem} : {file} @world\n" for file in programs)
    texts = {"main.mas": entries, **programs}
    return conatus.System.from_texts("main.mas", texts, environments={"world": adapter}, max_cycles=500, **options)


def run(adapter, programs, ending="stopped", **options):
    system = load(adapter, programs, **options)
    assert system.run() == ending
    return system.take_output().splitlines()


def argument(*given):
    """The action `do(X)` stands for X."""
    return given[-1].arguments[0] if given[-1].name == "do" else None


def nothing(*_):
    return []


def test_importing_conatus_needs_neither_package():
    program = "import sys; sys.modules.update(gymnasium=None, pettingzoo=None, numpy=None); import conatus; print('ok')"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "ok\n"


def test_the_example_in_the_docs():
    page = (EXAMPLES.parent.parent / "docs/python.md").read_text(encoding="utf-8").split("## Gymnasium\n")[1]
    names = {}
    exec(page.split("```python\n")[1].split("```")[0], names)
    assert names["lake"].outcomes == [Outcome(1, 2, terminated=True, truncated=False)] * 3


def test_an_adapter_refuses_a_second_run():
    lake = Gymnasium(gymnasium.make("FrozenLake-v1"), nothing, argument)
    for adapter in lake, PettingZoo(simple_spread_v4.parallel_env(), nothing, argument):
        run(adapter, {"agent_0.asl": "ready."}, "idle")
        with pytest.raises(ValueError, match="has served a run already"):
            load(adapter, {"agent_0.asl": "ready."})


def test_numpys_booleans_are_pythons():
    assert Term("hot", numpy.float64(3) > 2) == Term("hot", True)
    texts = {"a.asl": "!go. +!go : my.small(1) & not my.small(3) <- .print(yes)."}
    system = conatus.System.from_texts("a.asl", texts, actions={"my.small": lambda _, x: numpy.float64(x) < 2})
    system.run()
    assert system.take_output() == "[a] yes\n"


def test_a_missing_environment_gets_advice_for_python():
    with pytest.raises(conatus.LoadError, match="under its name in `environments`"):
        conatus.System.from_texts("m.mas", {"m.mas": "a : a.asl @boiler", "a.asl": "ready."})


# Gymnasium


def shortest_taxi_trips():
    """The fewest steps from each state, by the environment's own transitions."""
    transitions = gymnasium.make("Taxi-v4").unwrapped.P
    steps = dict.fromkeys(transitions, 200)
    for _ in range(20):
        for state, choices in transitions.items():
            steps[state] = min(1 if is_last else 1 + steps[after] for [(_, after, _, is_last)] in choices.values())
    return steps


def test_the_driver_delivers_in_100_episodes_of_100_and_learns_the_shortest_ways():
    outcomes = runpy.run_path(EXAMPLES / "taxi/run.py")["play"]()
    assert [outcome.terminated for outcome in outcomes] == [True] * 100
    # A wrong pickup or dropoff would cost 10.
    assert all(outcome.reward == 21 - outcome.steps for outcome in outcomes)
    taxi, shortest = gymnasium.make("Taxi-v4"), shortest_taxi_trips()
    assert [outcome.steps for outcome in outcomes[50:]] == [shortest[taxi.reset(seed=n)[0]] for n in range(50, 100)]


def test_the_driver_copes_with_rain_and_a_fickle_passenger():
    outcomes = runpy.run_path(EXAMPLES / "taxi/run.py")["play"](20, is_rainy=True, fickle_passenger=True)
    assert [outcome.terminated for outcome in outcomes] == [True] * 20


def test_the_driver_goes_on_after_a_truncated_episode():
    outcomes = runpy.run_path(EXAMPLES / "taxi/run.py")["play"](3, max_episode_steps=3)
    assert outcomes == [Outcome(-3, 3, terminated=False, truncated=True)] * 3


def lake(**options):
    """Two steps to the right, which is action 2, reach the goal."""
    environment = gymnasium.make("FrozenLake-v1", desc=["SFG"], is_slippery=False, max_episode_steps=3)
    return Gymnasium(environment, lambda cell, info: [Term("at", cell)], argument, **options)


def test_a_2apl_agent_gets_the_percepts_as_results():
    program = """Plans:
        @world(observe, A); print(A); @world(do(2), B); print(B); @world(do(2), C); print(C); @world(next_episode)"""
    adapter = lake()
    assert [conatus.parse(line.removeprefix("[a] ")) for line in run(adapter, {"a.2apl": program})] == [
        conatus.parse("[at(0), reward(0), turn(1, 0)]"),
        conatus.parse("[at(1), reward(0), turn(1, 1)]"),
        conatus.parse("[at(2), reward(1), ended(1, terminated, 1)]"),
    ]
    assert adapter.outcomes == [Outcome(1, 2, terminated=True, truncated=False)]


def test_a_2apl_agent_can_follow_events():
    program = """PC-rules:
        event(turn(_, _), world) <- true | @world(do(2))
        event(ended(Episode, How, _), world) <- true | { print(over(Episode, How)); @world(next_episode) }"""
    assert run(lake(episodes=2), {"a.2apl": program}) == ["[a] over(1, terminated)", "[a] over(2, terminated)"]


def test_an_agentspeak_agent_believes_the_percepts_of_termination_and_truncation():
    program = """
        +turn(1, _) <- do(2).
        +turn(2, _) <- do(0).
        +ended(_, How, Total) <- .findall(X, at(X), Cells); .print(How, " ", Total, " ", Cells); next_episode."""
    adapter = lake(episodes=2)
    assert run(adapter, {"a.asl": program}) == ["[a] terminated 1 [2]", "[a] truncated 0 [0]"]
    assert adapter.outcomes == [Outcome(1, 2, True, False), Outcome(0, 3, False, True)]


def test_refused_actions_take_no_step():
    program = """
        +turn(1, 0) <- !try(jump); !try(do(4)); !try(next_episode); do(2); do(2); !try(do(2)); next_episode.
        +!try(Action) <- Action.
        -!try(Action) <- .print(Action)."""
    adapter = lake()
    assert run(adapter, {"a.asl": program}) == ["[a] jump", "[a] do(4)", "[a] next_episode", "[a] do(2)"]
    assert adapter.outcomes == [Outcome(1, 2, True, False)]


def test_without_a_count_episodes_go_on():
    adapter = lake(episodes=None)
    run(adapter, {"a.asl": "+turn(_, _) <- do(2). +ended(_, _, _) <- next_episode."}, ending="max-cycles")
    assert len(adapter.outcomes) > 10


def test_continuous_episodes_match_a_direct_run_with_consecutive_seeds():
    direct, expected = gymnasium.make("Pendulum-v1", max_episode_steps=5), []
    for seed in [7, 8]:
        direct.reset(seed=seed)
        expected.append(sum(direct.step(numpy.float32([0.5]))[1] for _ in range(5)))
    adapter = Gymnasium(direct, nothing, argument, episodes=2, seed=7)
    run(adapter, {"a.asl": "+turn(_, _) <- do([0.5]). +ended(_, _, _) <- next_episode."})
    assert [outcome.reward for outcome in adapter.outcomes] == pytest.approx(expected)


class Recorder(gymnasium.Env):
    """Keeps the actions that reach it, and answers in NumPy's types."""

    def __init__(self, space):
        self.action_space, self.actions = space, []

    def reset(self, *, seed=None, options=None):
        return numpy.float32([[0.5, 2]]), {"mask": numpy.int8([1, 0]), "flags": (numpy.False_,)}

    def step(self, action):
        self.actions.append(action)
        info = {"mask": numpy.int8([0, 1]), "flags": (numpy.True_,)}
        return numpy.float32([[1.5, 3]]), numpy.float32(0.25), numpy.True_, numpy.False_, info


def test_numpy_values_become_terms():
    def percepts(observation, info):
        return [Term("seen", observation, info["flags"], info["mask"], numpy.argmax(info["mask"]))]

    adapter = Gymnasium(Recorder(spaces.Discrete(2)), percepts, lambda _: numpy.int64(1))
    program = "+turn(_, _) <- go. +ended(_, _, R) : seen(A, B, C, D) <- .print([A, B, C, D, R]); next_episode."
    assert run(adapter, {"a.asl": program}) == ["[a] [[[1.5,3]],[true],[0,1],1,0.25]"]
    assert adapter.outcomes[0].terminated is True


@pytest.mark.parametrize(
    ("space", "good", "bad"),
    [
        (spaces.Discrete(3, start=-1), -1, [2, 0.5, [0], "1", Term("a"), 10**30, float("nan")]),
        (spaces.Box(-1, 1, (2,)), [1, 0.1], [[2, 0], [0], 0, [0, [0]], [1e300, 0], ["0", "0"]]),
        (spaces.MultiBinary(2), [1, 0], [[257, 0], [0.5, 1], [1]]),
        (spaces.MultiDiscrete([2, 3]), [1, 2], [[2, 2], [1, 1.5]]),
        (spaces.Tuple([spaces.Discrete(2), spaces.Box(0, 1, (1,))]), [1, [0.5]], [[1], [1, [0.5], 1], 1]),
        (spaces.Dict(a=spaces.Box(0, 1, (1,))), {"a": [0.5]}, [{}, {"a": [0.5], "b": 1}, [0.5]]),
    ],
)
def test_only_members_of_the_action_space_reach_the_environment(space, good, bad):
    recorder, values = Recorder(space), iter([*bad, good])
    adapter = Gymnasium(recorder, nothing, lambda _: next(values))
    run(adapter, {"a.asl": "!try. +!try <- go; next_episode. -!try <- !!try."})
    assert list(values) == []
    [action] = recorder.actions
    assert space.contains(action)


def test_an_exception_in_the_users_function_comes_back():
    adapter = Gymnasium(gymnasium.make("Taxi-v4"), nothing, lambda term: {}[term.name])
    with pytest.raises(KeyError, match="jump"):
        run(adapter, {"a.asl": "+turn(_, _) <- jump."})


# PettingZoo


def test_the_team_covers_landmarks_better_than_chance():
    example = runpy.run_path(EXAMPLES / "spread/run.py")
    gains = [a - b for a, b in zip(example["play"](20), example["play_by_chance"](20), strict=True)]
    assert len(gains) == 20
    assert mean(gains) > 4 * stdev(gains) / 20**0.5


class Stayers(pettingzoo.ParallelEnv):
    """A reward is the sum of the step's actions. `a` terminates at step 1, when `c` joins. Step 3 truncates."""

    possible_agents = ["a", "b", "c"]

    def action_space(self, agent):
        return spaces.Discrete(10)

    def reset(self, seed=None, options=None):
        self.agents, self.steps = ["a", "b"], 0
        return dict.fromkeys(self.agents, seed), {}

    def step(self, actions):
        assert list(actions) == self.agents
        self.steps += 1
        self.agents = ["b", "c"] if self.steps < 3 else []
        players = {*actions, *self.agents}
        return (
            dict.fromkeys(players, self.steps),
            dict.fromkeys(actions, sum(actions.values())),
            {player: player == "a" for player in players},
            dict.fromkeys(players, self.steps == 3),
            {},
        )


def stayers(**options):
    return PettingZoo(Stayers(), lambda player, seen, info: [Term("seen", Term(player), seen)], argument, **options)


def playing(choice):
    return f"+turn(_, _) <- do({choice}). +ended(_, _, _) <- next_episode."


@pytest.mark.parametrize("threads", [1, 2])
def test_players_of_both_languages_join_and_leave(threads):
    slow = """PC-rules:
        event(turn(_, 0), world) <- true | { @world(observe, [Seen|_]); print(Seen); skip; skip; @world(do(1)) }
        event(ended(_, How, Total), world) <- true | { print(over(How, Total)); @world(next_episode) }"""
    adapter = stayers(episodes=2, seed=5)
    output = run(adapter, {"a.2apl": slow, "b.asl": playing(2), "c.asl": playing(4)}, threads=threads)
    assert output == ["[a] seen(a, 5)", "[a] over(terminated, 3)", "[a] seen(a, 6)", "[a] over(terminated, 3)"]
    episode = {"a": Outcome(3, 1, True, False), "b": Outcome(15, 3, False, True), "c": Outcome(12, 2, False, True)}
    assert adapter.outcomes == [episode, episode]


def test_a_player_that_leaves_without_a_word_has_terminated():
    class Silent(Stayers):
        def step(self, actions):
            return [{player: part[player] for player in part if player != "a"} for part in super().step(actions)]

    adapter = PettingZoo(Silent(), nothing, argument, stand_in=lambda player, observation, info: 0)
    run(adapter, {"a.asl": playing(1)})
    assert adapter.outcomes[0]["a"] == Outcome(0, 1, True, False)


def test_actions_out_of_turn_and_those_of_onlookers_are_refused():
    attempt = "+!try(Action) <- Action. -!try(Action) <- .print(Action)."
    programs = {
        "a.asl": f"+turn(_, _) <- !try(next_episode); !try(do(10)); do(1); !try(do(2)). {attempt}",
        "b.asl": "idle.",
        "onlooker.asl": f"!try(do(3)). {attempt}",
    }
    output = run(stayers(), programs, ending="idle")
    assert sorted(output) == ["[a] do(10)", "[a] do(2)", "[a] next_episode", "[onlooker] do(3)"]


def test_a_stand_in_takes_over_from_an_agent_that_is_killed():
    adapter = stayers(stand_in=lambda player, observation, info: 0)
    run(adapter, {"b.asl": "+turn(_, 0) <- do(2). +turn(_, 1) <- .kill_agent(b).", "a.asl": playing(1)})
    assert adapter.outcomes[0]["b"] == Outcome(3, 3, False, True)


def test_an_agent_that_is_added_takes_over_from_the_stand_in():
    adapter = stayers(stand_in=lambda player, observation, info: 0)
    system = load(adapter, {"a.asl": "+ended(_, _, _) <- next_episode. +go <- do(1)."})
    assert system.run() == "idle"
    system.add_agent("b", "b.asl", text=playing(2), environments=["world"])
    system.believe("a", Term("go"))
    assert system.run() == "stopped"
    assert adapter.outcomes[0]["b"].reward == 3 + 2 + 2


def test_a_player_without_an_agent_is_named():
    with pytest.raises(RuntimeError, match="no agent plays 'c'"):
        run(stayers(), {"a.asl": playing(1), "b.asl": playing(1)})


def test_the_limit_on_cycles_bounds_a_game_of_stand_ins():
    adapter = stayers(episodes=None, stand_in=lambda player, observation, info: 0)
    run(adapter, {"onlooker.asl": "idle."}, ending="max-cycles")
    assert len(adapter.outcomes) > 10


@pytest.mark.parametrize("make", [simple_spread_v4.parallel_env, simple_spread_v4.env])
def test_both_interfaces_match_a_direct_run(make):
    direct = simple_spread_v4.parallel_env(max_cycles=4)
    direct.reset(seed=3)
    rewards = [direct.step({"agent_0": 1, "agent_1": 2, "agent_2": 3})[1] for _ in range(4)]
    adapter = PettingZoo(make(max_cycles=4), nothing, argument, seed=3)
    run(adapter, {f"agent_{index}.asl": playing(index + 1) for index in range(3)})
    totals = {player: pytest.approx(sum(step[player] for step in rewards)) for player in direct.possible_agents}
    assert adapter.outcomes == [{player: Outcome(total, 4, False, True) for player, total in totals.items()}]


def test_a_2apl_agent_waits_for_its_turns_at_tic_tac_toe():
    crosses = "Plans: @world(do(0), _, -1); @world(do(1), _, -1); @world(do(2), _, -1); @world(next_episode, _, -1)"
    noughts = """
        +turn(_, _) <- .findall(Cell, free(Cell), Cells); .max(Cells, Last); .print(Last); do(Last).
        +ended(_, _, Total) <- .print(Total); next_episode."""

    def percepts(player, observation, info):
        return [Term("free", cell) for cell in numpy.flatnonzero(observation["action_mask"])]

    adapter = PettingZoo(tictactoe.env(), percepts, argument, players={"x": "player_1", "o": "player_2"})
    assert run(adapter, {"x.2apl": crosses, "o.asl": noughts}) == ["[o] 8", "[o] 7", "[o] -1"]
    assert adapter.outcomes == [{"player_1": Outcome(1, 3, True, False), "player_2": Outcome(-1, 2, True, False)}]


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: Gymnasium("Taxi-v4", nothing, argument), TypeError, "gymnasium.make"),
        (lambda: PettingZoo(simple_spread_v4, nothing, argument), TypeError, "ParallelEnv or AECEnv"),
        (lambda: lake(episodes=0), ValueError, "episodes must"),
        (lambda: stayers(seed=-1), ValueError, "seed must"),
        (lambda: stayers(players={"ann": "z"}), ValueError, "'ann' cannot play 'z'"),
        (lambda: stayers(players={"ann": "a", "bob": "a"}), ValueError, "one player to two agents"),
    ],
)
def test_bad_arguments_are_explained(make, error, message):
    with pytest.raises(error, match=message):
        make()
