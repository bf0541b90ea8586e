#!/usr/bin/env python3
"""Runs workloads on several nodes and a broker of its own, on loopback, and prints the tables of docs/cluster.md."""

import argparse
import contextlib
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import twins
from run import Row, add_binary_option, binary, print_table, shown
from workload import Files, laid_out


class Cost(NamedTuple):
    """Seconds on the clock, and of processor time."""

    elapsed: float
    nodes: float
    broker: float
    rounds: int

    def beyond(self, baseline: "Cost", count: int) -> list[float]:
        return [(own - other) / count for own, other in zip(self[:3], baseline[:3], strict=True)]


class Bench(NamedTuple):
    conatus: Path
    url: str
    broker: int
    runs: int

    def broker_seconds(self) -> float:
        fields = Path(f"/proc/{self.broker}/stat").read_text().split()
        return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")

    def once(self, files: Files, nodes: int, line: str) -> Cost:
        """With no nodes, it is one process without a broker."""
        seats = [["--nats", self.url, "--node", f"{node + 1}/{nodes}"] for node in range(nodes)] or [[]]
        command = [str(self.conatus), "run", "main.mas" if "main.mas" in files else "main.mas2j", "--threads", "1"]
        with laid_out(files) as folder:
            start, used, served = time.perf_counter(), children_seconds(), self.broker_seconds()
            children = [
                subprocess.Popen(
                    command + seat, cwd=folder, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
                )
                for seat in seats
            ]
            output = "".join(child.communicate(timeout=600)[0] for child in children)
        elapsed, rounds = time.perf_counter() - start, re.search(r"ended after (\d+) round", output)
        if any(child.returncode for child in children) or line not in output.splitlines() or not rounds:
            sys.exit(f"conatus gave a wrong result:\n{output[:2000]}")
        return Cost(elapsed, children_seconds() - used, self.broker_seconds() - served, int(rounds[1]))

    def best(self, *trials: tuple[Files, int], line: str = "[a1] done") -> list[Cost]:
        """Each trial has its number of nodes. They take turns, since the speed of a shared machine drifts."""
        runs = [[self.once(files, nodes, line) for files, nodes in trials] for _ in range(self.runs)]
        return [min(costs) for costs in zip(*runs, strict=True)]

    def workloads(self) -> Iterator[Row]:
        yield ["Workload", "Rounds", "One process", "One node", "Two nodes"]
        for name, workload in {"ring": twins.ring(1), "crowd": twins.crowd(1), "crowd ×10": twins.crowd(10)}.items():
            for language, files in {"2APL": workload.apl, "AgentSpeak": workload.asl or {}}.items():
                costs = self.best((files, 0), (files, 1), (files, 2), line=f"[main] {workload.result}")
                yield [f"{name}, {language}", f"{costs[0].rounds:,}", *(shown(cost.elapsed) for cost in costs)]

    def costs(self) -> Iterator[Row]:
        yield ["Cost of", "On the clock", "In the nodes", "In the broker"]
        for nodes, rounds in ((2, 5_000), (4, 2_000), (8, 500), (100, 6)):
            short, long = self.best((busy(nodes, 1), nodes), (busy(nodes, rounds), nodes))
            yield [f"A round of {nodes} busy nodes", *map(brief, long.beyond(short, long.rounds - short.rounds))]
        pairs, hits = 2_000, 500
        near, far = self.best((rallies(pairs, hits, apart=False), 2), (rallies(pairs, hits, apart=True), 2))
        yield ["A message to another node", *map(brief, far.beyond(near, pairs * hits))]
        actions = 3_000
        short, long = self.best((acting(0), 2), (acting(actions), 2))
        yield ["An action in another node's environment", *map(brief, long.beyond(short, actions))]


def busy(agents: int, rounds: int) -> Files:
    program = f"!go(0). +!go({rounds}) <- .print(done). +!go(N) <- !go(N + 1)."
    return {"main.mas2j": f"MAS m {{ agents: a #{agents}; }}", "a.asl": program}


def rallies(pairs: int, hits: int, apart: bool) -> Files:
    """Half of the pairs start on each node, and the partners of a pair are on the same node or on the other."""
    hosts = {"a": 1, "b": 2 if apart else 1, "c": 2, "d": 1 if apart else 2}
    agents = "".join(f'{name} player.asl #{pairs // 2} at "{host}"; ' for name, host in hosts.items())
    program = f"""partner("a", "b"). partner("c", "d"). !go.
+!go : .my_name(Me) & .term2string(Me, Name) & .nth(0, Name, Own) & partner(Own, Other)
  <- .delete(0, Name, Number); .concat(Other, Number, Partner); .send(Partner, achieve, hit(1)).
+!go.
+!hit({hits}) <- if (.my_name(a1)) {{ .print(done) }}.
+!hit(N)[source(Other)] <- .send(Other, achieve, hit(N + 1)).
"""
    return {"main.mas2j": f"MAS m {{ agents: {agents}}}", "player.asl": program}


def acting(actions: int) -> Files:
    """All actions are in one turn, so no round is counted with them."""
    program = f"""Plans: @blockworld(enter(1, 1, red), _); [ sense({actions}) ]; print(done)
PC-rules: sense(0) <- true | skip
          sense(N) <- true | {{ @blockworld(sensePosition(), _); sense(N - 1) }}
"""
    return {"main.mas": "idle : idle  a1 : actor @blockworld", "idle.2apl": "Plans: skip", "actor.2apl": program}


def brief(seconds: float) -> str:
    return f"{seconds * 1e6:.3g} µs" if seconds < 0.0009995 else shown(seconds)


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


@contextlib.contextmanager
def broker() -> Iterator[tuple[str, int]]:
    """Its URL and its process number."""
    program = shutil.which("nats-server") or "/usr/sbin/nats-server"
    with tempfile.TemporaryDirectory() as store:
        command = [program, "--jetstream", "--store_dir", store, "--addr", "127.0.0.1", "--port", "-1"]
        log = Path(store, "log")
        with log.open("w") as file, subprocess.Popen(command, stderr=file) as server:
            try:
                while not (address := re.search(r"client connections on (\S+)\n", log.read_text())):
                    if server.poll() is not None:
                        sys.exit(log.read_text())
                    time.sleep(0.05)
                yield address[1], server.pid
            finally:
                server.kill()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_binary_option(parser)
    parser.add_argument("--runs", type=int, default=3, help="runs to take the best of (default: 3)")
    options = parser.parse_args()
    conatus = binary(options)
    with broker() as (url, process):
        bench = Bench(conatus, url, process, options.runs)
        print_table("workloads", bench.workloads())
        print_table("costs", bench.costs())


if __name__ == "__main__":
    main()
