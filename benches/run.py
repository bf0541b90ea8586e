#!/usr/bin/env python3
"""Runs the workloads, checks each result, and prints the tables of docs/performance.md."""

import argparse
import shlex
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import counters
import own
import twins
from workload import Contestant, Files, Workload, laid_out, memory_once, race

ROOT = Path(__file__).resolve().parent.parent
Row = list[str]
Maker = Callable[[float], Workload]

# A peer that does not finish in time is tried on less work.
PEER_SCALES = (1, 0.25, 0.05)


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options

    def ours(self, workload: Workload, *flags: str) -> Contestant:
        return Contestant(
            [str(self.options.conatus), "run", "main.mas", "--fast", *flags], workload.apl, workload.result
        )

    def agentspeak(self, workload: Workload) -> Contestant:
        command = [str(self.options.conatus), "run", "main.mas2j", "--fast"]
        return Contestant(command, workload.asl or {}, workload.result)

    def seconds(self, *contestants: Contestant) -> list[float]:
        times = race(list(contestants), 600, self.options.runs)
        if None in times:
            program = next(text for name, text in contestants[0].files.items() if name.startswith("boss."))
            sys.exit(f"conatus gave a wrong result for this program:\n{program[:400]}")
        return list(filter(None, times))

    def mebibytes(self, workload: Workload) -> float:
        with laid_out(workload.apl) as folder:
            return memory_once(self.ours(workload).command, folder)

    def peer(self, command: str | None, files: Files | None, result: int) -> float | None:
        if command is None or files is None:
            return None
        return race([Contestant(shlex.split(command), files, result)], self.options.limit, self.options.runs)[0]

    def peers(self) -> Iterator[Row]:
        yield ["Workload", "Scale", "2APL", "AgentSpeak", "Jason", "÷ 2APL", "÷ AgentSpeak", "SWI-Prolog", "Java 2APL"]
        for make in twins.ALL:
            scale, jason = 1.0, None
            for scale in PEER_SCALES if self.options.jason else ():
                if jason := self.peer(self.options.jason, make(scale).asl, make(scale).result):
                    break
            workload = make(scale)
            ours = self.seconds(self.ours(workload), self.agentspeak(workload))
            prolog = self.peer(self.options.swipl, workload.prolog, workload.result)
            platform = self.peer(self.options.java_2apl, workload.apl, workload.result)
            ratios = [f"{jason / seconds:.0f}" if jason else "–" for seconds in ours]
            yield [make.__name__, f"{scale:g}", *map(shown, [*ours, jason]), *ratios, shown(prolog), shown(platform)]

    def growth(self) -> Iterator[Row]:
        yield ["Workload", "Scale 1", "Scale 10", "Time ×", "Memory at 1", "Memory at 10", "Memory ×"]
        makers: list[Maker] = [*twins.ALL[1:], own.goals, own.churn]
        for make in makers:
            small, large = make(1), make(10)
            before, after = self.mebibytes(small), self.mebibytes(large)
            times = compared(make.__name__, *self.seconds(self.ours(small), self.ours(large)))
            yield [*times, size(before), size(after), f"{after / (before or 1):.1f}"]

    def agentspeak_growth(self) -> Iterator[Row]:
        yield ["Workload", "Scale 1", "Scale 10", "Time ×"]
        for make in twins.ALL[1:]:
            yield compared(make.__name__, *self.seconds(self.agentspeak(make(1)), self.agentspeak(make(10))))

    def count_by_language(self) -> Iterator[Row]:
        yield ["Language", "2APL", "Measured", "Ratio"]
        base = twins.count(1)
        others = {name: self.ours(base._replace(apl=counters.count(name, base.result))) for name in counters.COUNTS}
        for name, contestant in ({"AgentSpeak": self.agentspeak(base)} | others).items():
            yield compared(name, *self.seconds(self.ours(base), contestant))

    def modules(self) -> Iterator[Row]:
        yield ["Comparison", "Baseline", "Measured", "Ratio"]
        pairs = {
            f"{where}, imported in a scope of {others + 2:,} against own": (
                own.queries(1, imported=False, in_rule=in_rule),
                own.queries(1, imported=True, in_rule=in_rule, bystanders=others),
            )
            for where, in_rule in (("Query in a guard", False), ("Query in a rule's loop", True))
            for others in (0, 998)
        }
        pairs["Including 100,000 facts against 10"] = own.inclusions(1, large=False), own.inclusions(1, large=True)
        pairs["Updates beside 10,000 goals and waiting plans against none"] = (
            own.updates(3, waiting=0),
            own.updates(3, waiting=10_000),
        )
        for name, (baseline, measured) in pairs.items():
            yield compared(name, *self.seconds(self.ours(baseline), self.ours(measured)))

    def threads(self) -> Iterator[Row]:
        yield ["Workload", "One thread", "Two threads", "Speed-up"]
        makers: list[Maker] = [twins.crowd, own.thinkers, twins.ring, twins.tenders, own.token]
        for make in makers:
            one, two = self.seconds(*(self.ours(make(1), "--threads", threads) for threads in "12"))
            yield [make.__name__, shown(one), shown(two), f"{one / two:.2f}"]

    def scale(self) -> Iterator[Row]:
        yield ["Run", "Time", "Memory"]
        crowd = twins.crowd(50)
        yield ["crowd, a million agents", shown(*self.seconds(self.ours(crowd))), size(self.mebibytes(crowd))]
        yield ["churn, ten million instances", "–", size(self.mebibytes(own.churn(50)))]
        for idle in (0, 1_000_000):
            loading, playing = own.rally(1, idle), own.rally(10_000_000, idle)
            loaded, played = self.seconds(self.ours(loading), self.ours(playing))
            yield [
                f"rally among {idle:,} idle agents, after start-up",
                shown(played - loaded),
                size(self.mebibytes(loading)),
            ]


def compared(name: str, baseline: float, measured: float) -> Row:
    return [name, shown(baseline), shown(measured), f"{measured / baseline:.2f}"]


def shown(seconds: float | None) -> str:
    if seconds is None:
        return "–"
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def size(mebibytes: float) -> str:
    return f"{mebibytes:,.0f} MiB"


def print_table(title: str, rows: Iterable[Row]) -> None:
    print(f"## {title.capitalize().replace('_', ' ')}\n")
    for number, row in enumerate(rows):
        print("| " + " | ".join(row) + " |", flush=True)
        if number == 0:
            print("|---" * len(row) + "|")
    print()


def add_binary_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--conatus", type=lambda path: Path(path).resolve(), help="the binary (default: build it)")


def binary(options: argparse.Namespace) -> Path:
    if options.conatus is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    return options.conatus or ROOT / "target/release/conatus"


def main() -> None:
    every = [Bench.peers, Bench.count_by_language, Bench.growth, Bench.agentspeak_growth]
    every += [Bench.modules, Bench.threads, Bench.scale]
    tables = {table.__name__: table for table in every}
    parser = argparse.ArgumentParser(description=__doc__, epilog="A peer's command runs in the workload's folder.")
    parser.add_argument("--only", action="append", choices=tables, help="a table to print (default: all)")
    add_binary_option(parser)
    parser.add_argument("--jason", metavar="COMMAND", help="a command that runs main.mas2j")
    parser.add_argument("--swipl", metavar="COMMAND", help="a command that runs main.pl, such as 'swipl -O main.pl'")
    parser.add_argument("--java-2apl", metavar="COMMAND", help="a command that runs main.mas")
    parser.add_argument("--limit", type=float, default=40, help="seconds that a peer may take (default: 40)")
    parser.add_argument("--runs", type=int, default=5, help="runs to take the best of (default: 5)")
    options = parser.parse_args()
    options.conatus = binary(options)
    for name in options.only or tables:
        print_table(name, tables[name](Bench(options)))


if __name__ == "__main__":
    main()
