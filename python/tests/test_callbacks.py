import gc
import math
import threading
import traceback
import weakref

import pytest
from conatus import Environment, Refusal, System, Term, Variable


def in_room(program, room, agents="ann", **options):
    files = {"one.mas2j": f"MAS one {{ environment: room agents: {agents}; }}", "ann.asl": program}
    return System.from_texts("one.mas2j", files, environments={"room": room}, **options)


def alone(body, **options):
    return System.from_texts("ann.asl", {"ann.asl": f"!go. +!go <- {body}. -!go <- .print(failed)."}, **options)


def output(system):
    system.run()
    return system.take_output()


def test_a_function_is_an_environment_and_its_result_reaches_a_2apl_agent():
    files = {"one.mas": "ann : ann @sums", "ann.2apl": "Plans: { @sums(double(21), R); print(R) }"}
    environments = {"sums": lambda agent, action, scene: [Term(agent), 2 * action.arguments[0]]}
    assert output(System.from_texts("one.mas", files, environments=environments)) == "[ann] [ann,42]\n"


def test_percepts_come_and_go():
    def room(agent, action, scene):
        match action:
            case Term("show", (item,)):
                scene.add_percept(Term("seen", item), agent)
            case Term("hide", (item,)):
                scene.remove_percept(Term("seen", item), agent)
            case Term("clear"):
                scene.clear_percepts(agent)

    system = in_room("!go. +!go <- show(1); show(2); show(3); hide(2). +!clear <- clear.", room)
    system.run()
    assert sorted(answer["X"] for answer in system.query("ann", "seen(X)")) == [1, 3]
    system.adopt("ann", Term("clear"))
    system.run()
    assert system.query("ann", "seen(X)") == []


def test_an_environment_sees_agents_join_and_leave():
    calls = []

    class Room(Environment):
        def attach(self, agent, scene):
            calls.append(f"+{agent}")

        def detach(self, agent, scene):
            calls.append(f"-{agent}")

    system = in_room("", Room())
    system.add_agent("bob", "bob.asl", text="", environments=["room"])
    system.step()
    system.remove_agent("ann")
    system.run()
    assert calls == ["+ann", "+bob", "-ann"]


def test_an_environment_wakes_in_virtual_time_and_stops_the_run():
    class Clock(Environment):
        def update(self, scene):
            self.time = scene.time
            if scene.time < 3600.1:
                scene.wake_at(3600.1)
            else:
                scene.stop()

    clock = Clock()
    assert in_room("", clock, max_cycles=100).run() == "stopped"
    # The update comes after the round that starts at that time, and a round takes 10 microseconds.
    assert clock.time == 3600.10001


def test_a_refusal_fails_only_the_action():
    def room(agent, action, scene):
        raise Refusal("the door is locked")

    system = in_room("!go. +!go <- open. -!go[error_msg(Why)] <- .print(Why).", room)
    assert system.run() == "idle"
    assert "the door is locked" in system.take_output()


def test_actions_and_functions():
    def divisor(agent, whole, _):
        return ((whole, part) for part in range(1, whole + 1) if whole % part == 0)

    actions = {"my.divisor": divisor, "my.name": lambda agent, _: (agent,), "my.even": lambda _, n: n % 2 == 0}
    body = ".findall(D, my.divisor(6, D), All); my.name(N); my.even(2); .print(All, N, my.hypot(3, 4)); my.even(1)"
    system = alone(body, actions=actions, functions={"my.hypot": math.hypot})
    assert output(system) == "[ann] [1,2,3,6]ann5\n[ann] failed\n"


def test_an_action_binds_a_variable_in_the_tail_of_a_list():
    system = alone("my.close([1|T]); .print(T)", actions={"my.close": lambda _, items: ([items.arguments[0], 2],)})
    assert output(system) == "[ann] [2]\n"


@pytest.mark.parametrize("result", [3, "text", (1, 2), [1]])
def test_a_wrong_result_of_an_action_is_explained(result):
    with pytest.raises(TypeError, match="a value for each of its 1 arguments"):
        alone("my.act(X)", actions={"my.act": lambda *_: result}).run()


def broken(*_):
    raise KeyError("lost")


class Broken(Environment):
    def act(self, agent, action, scene):
        self.update = broken


@pytest.mark.parametrize(
    "load",
    [
        lambda: in_room("!go. +!go <- open.", broken),
        lambda: in_room("!go. +!go <- open.", Broken()),
        lambda: alone("my.act", actions={"my.act": broken}),
        lambda: alone("X = my.value(1)", functions={"my.value": broken}),
    ],
)
def test_an_exception_ends_the_run_and_keeps_its_traceback(load):
    system = load()
    with pytest.raises(KeyError, match="lost") as caught:
        system.run()
    assert traceback.extract_tb(caught.tb)[-1].name == "broken"
    assert system.step() == "stopped"


def test_an_exception_at_the_start_comes_from_loading():
    room = Environment()
    room.attach = broken
    with pytest.raises(KeyError, match="lost"):
        in_room("", room)


def test_callbacks_run_on_several_threads_with_the_same_result():
    def run(threads):
        callers = set()

        def square(agent, number, _):
            callers.add(threading.get_ident())
            return number, number * number

        program = "!go(0). +!go(3). +!go(N) <- my.square(N, S); .print(S); !go(N + 1)."
        # Smaller rounds stay on one thread.
        system = in_room(program, Environment(), "ann #4000", threads=threads, actions={"my.square": square})
        return output(system), callers

    (serial, _), (parallel, callers) = run(1), run(2)
    assert parallel == serial
    assert serial.count("] 4\n") == 4000
    assert callers - {threading.get_ident()}


def test_a_callback_cannot_use_its_system():
    system = in_room("!go. +!go <- open.", lambda *_: system.step())
    with pytest.raises(RuntimeError, match="the system is running"):
        system.run()


def test_a_scene_serves_for_one_call():
    scenes = []
    in_room("!go. +!go <- open.", lambda agent, action, scene: scenes.append(scene)).run()
    with pytest.raises(RuntimeError, match="call has returned"):
        scenes[0].add_percept(Term("late"))


@pytest.mark.parametrize(
    ("act", "error", "message"),
    [
        (lambda scene: scene.add_percept(Term("at", Variable("X"))), ValueError, "cannot have a variable"),
        (lambda scene: scene.add_percept("at(1)"), TypeError, "conatus.parse"),
        (lambda scene: scene.wake_at(math.nan), ValueError, "the clock cannot show"),
        (lambda scene: scene.wake_at(-1), ValueError, "the clock cannot show"),
        (lambda scene: Variable("X"), ValueError, "cannot have a variable"),
        (lambda scene: {}, TypeError, "dict"),
    ],
)
def test_mistakes_of_an_environment_are_explained(act, error, message):
    with pytest.raises(error, match=message):
        in_room("!go. +!go <- open.", lambda agent, action, scene: act(scene)).run()


def test_an_environment_that_refers_to_its_system_is_freed():
    room = Environment()
    room.system = in_room("", room)
    reference = weakref.ref(room)
    del room
    gc.collect()
    assert reference() is None


def test_an_environment_starts_with_its_parameters_and_the_seed():
    class Room(Environment):
        def start(self, parameters, seed):
            self.given = parameters, seed

    room, files = Room(), {"m.mas2j": "MAS m { environment: room(size(3), lit) agents: a; }", "a.asl": "b."}
    System.from_texts("m.mas2j", files, seed=7, environments={"room": room})
    assert room.given == ([("size", "3"), ("", "lit")], 7)


def test_an_exception_at_the_start_comes_back_from_loading():
    class Room(Environment):
        def start(self, parameters, seed):
            raise KeyError("size")

    files = {"m.mas2j": "MAS m { environment: room agents: a; }", "a.asl": "b."}
    with pytest.raises(KeyError, match="size"):
        System.from_texts("m.mas2j", files, environments={"room": Room()})
