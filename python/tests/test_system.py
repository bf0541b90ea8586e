import re
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conatus import Environment, LoadError, System, Term, Variable

BUSY = "!go. +!go <- !go."


def ann(program, **options):
    return System.from_texts("ann.asl", {"ann.asl": program}, **options)


def test_the_example_in_the_docs_prints_what_they_say(capsys):
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    code, printed = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL).groups()
    exec(code, {})
    assert capsys.readouterr().out == printed


def test_a_system_is_loaded_from_disk_and_stepped(tmp_path):
    (tmp_path / "ann.asl").write_text("!go. +!go <- .print(one); .print(two).")
    system = System.load(tmp_path / "ann.asl")
    assert (system.agents, system.cycles, system.step(), system.cycles) == (["ann"], 0, None, 1)
    assert system.run() == "idle"
    assert (system.take_output(), system.take_output()) == ("[ann] one\n[ann] two\n", "")
    assert system.dump()["ended"] == "idle"


def test_a_run_ends_at_its_bound_or_when_stopped():
    bounded, stopped = ann(BUSY, max_cycles=7), ann(BUSY)
    stopped.stop()
    assert (bounded.run(), bounded.cycles, stopped.run()) == ("max-cycles", 7, "stopped")


def test_the_seed_decides_a_run():
    def draw(seed):
        system = ann("!go. +!go <- .random(X); .print(X).", seed=seed)
        system.run()
        return system.take_output()

    assert draw(1) == draw(1) != draw(2)


def test_inputs_wake_an_idle_run():
    system = ann("+hot(X)[source(S)] <- .print(X, S). -hot(X) <- .print(cold). +!go <- .print(going).")
    for give, printed in [
        (lambda: system.send("bob", "ann", "tell", Term("hot", 1)), "1bob"),
        (lambda: system.believe("ann", Term("hot", 2)), "2self"),
        (lambda: system.forget("ann", Term("hot", 2)), "cold"),
        (lambda: system.adopt("ann", Term("go")), "going"),
    ]:
        give()
        assert (system.run(), system.take_output()) == ("idle", f"[ann] {printed}\n")


def test_a_goal_is_dropped():
    system = ann(BUSY, max_cycles=100)
    system.step()
    system.drop_goal("ann", Term("go"))
    assert system.run() == "idle"


@pytest.mark.parametrize(
    ("query", "solutions"),
    [
        ("age(Who, Years) & Years - 1 > 2", [{"Who": Term("bob"), "Years": 7}]),
        ("age(Who, Years) & Years > 1 + 2", [{"Who": Term("bob"), "Years": 7}]),
        (Term("age", Variable("Who"), Variable()), [{"Who": Term("eve")}, {"Who": Term("bob")}]),
        ("age(eve, _Years)", [{}]),
        ("age(tom, X)", []),
        ("route([First | Rest])", [{"First": 1, "Rest": [2, "X"]}]),
        ("route(_)[by(Z), by(A)] & Z > A", [{"Z": 5, "A": 4}]),
        ("route(_)[source(S)]", [{"S": Term("self")}]),
    ],
)
def test_queries(query, solutions):
    system = ann('age(bob, 7). age(eve, 2). route([1, 2, "X"])[by(4), by(5)].')
    system.run()
    found = system.query("ann", query)
    assert sorted(found, key=str) == sorted(solutions, key=str)


def test_agents_are_added_and_removed(tmp_path):
    (tmp_path / "ann.asl").write_text("!go. +!go <- .print(here).")
    system = System.load(tmp_path / "ann.asl")
    system.add_agent("bob", tmp_path / "ann.asl")
    system.add_agent("eve", "eve.asl", text="!go. +!go <- .print(too).")
    system.remove_agent("ann")
    system.run()
    assert (system.agents, system.take_output()) == (["bob", "eve"], "[bob] here\n[eve] too\n")
    with pytest.raises(LoadError, match="bad.asl"):
        system.add_agent("tom", "bad.asl", text="+!go <- (.")


def test_an_unknown_agent_is_named():
    with pytest.raises(ValueError, match="bob"):
        ann("").believe("bob", Term("hot"))


def test_the_trace_is_taken_once():
    system = ann("!go. +!go <- +arrived.", trace=True)
    system.run()
    trace = system.take_trace()
    assert "format" in trace[0]
    assert any("arrived" in str(record) for record in trace[1:])
    assert system.take_trace() == []


def test_a_load_error_marks_the_source():
    with pytest.raises(LoadError, match=r"(?s)ann\.asl:2.*\+!go <- \)\..*\^"):
        ann("!go.\n+!go <- ).")


def test_errors_of_a_run_are_logged(caplog):
    ann("!missing.").run()
    assert [record.name for record in caplog.records] == ["conatus"]
    assert "missing" in caplog.text


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"sed": 1}, TypeError, "no option `sed`"),
        ({"seed": -1}, ValueError, "`seed` must be a whole number"),
        ({"threads": 0}, ValueError, "`threads` must be a whole number from 1"),
        ({"limits": {"nonsense": 1}}, LoadError, "no limit `nonsense`"),
        ({"parameters": {"nowhere": {"size": 3}}}, LoadError, "nowhere"),
        ({"environments": {"room": Environment}}, TypeError, "must be an instance"),
        ({"actions": [print]}, TypeError, "must be a mapping"),
        ({"actions": {"my.act": 3}}, TypeError, "cannot be called"),
        ({"functions": {"no name": abs}}, LoadError, "no program can call"),
    ],
)
def test_wrong_options_are_explained(options, error, message):
    with pytest.raises(error, match=message):
        ann("", **options)


def test_another_thread_cannot_use_a_running_system():
    started, asked = threading.Event(), threading.Event()
    system = ann("!go. +!go <- my.pause.", actions={"my.pause": lambda _: started.set() or asked.wait(60)})
    with ThreadPoolExecutor() as pool:
        ending = pool.submit(system.run)
        assert started.wait(60)
        with pytest.raises(RuntimeError, match="the system is running"):
            system.step()
        asked.set()
    assert ending.result() == "idle"


def test_a_2apl_agent_keeps_values_as_they_are():
    system = System.from_texts("ann.2apl", {"ann.2apl": "Beliefs: ready."})
    values = [3**200, -(2**63), 0.1, "ann", Term("ann"), Term("Odd name", quoted=True), [[], [1]]]
    values.append(Term(".", 1, 2, quoted=True))
    system.believe("ann", Term("kept", values))
    system.run()
    assert system.query("ann", "kept(Values)") == [{"Values": values}]
