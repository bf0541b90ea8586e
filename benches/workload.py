"""A workload, and the timer that runs one on any platform."""

import contextlib
import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

Files = dict[str, str]


class Workload(NamedTuple):
    """The number that agent `main` must print, and the files for each kind of platform."""

    result: int
    apl: Files
    asl: Files | None = None
    prolog: Files | None = None


def xml_system(agents: list[tuple[str, str]]) -> str:
    entries = "".join(f'  <agent name="{name}" file="{file}.2apl"/>\n' for name, file in agents)
    return f"<apaplmas>\n{entries}</apaplmas>\n"


@contextlib.contextmanager
def laid_out(files: Files) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text)
        yield Path(folder)


def peak_mebibytes(process: int) -> float:
    """Linux's high-water mark of a live process. That in `rusage` would count this script's own memory too."""
    with contextlib.suppress(OSError):
        for line in Path(f"/proc/{process}/status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                return int(line.split()[1]) / 1024
    return 0


def time_once(command: list[str], folder: Path, result: int, limit: float) -> float | None:
    """Seconds from the start of the process to its result line. It is ended there, as some platforms never exit."""
    start = time.perf_counter()
    with subprocess.Popen(
        command,
        cwd=folder,
        text=True,
        errors="replace",
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    ) as child:

        def end() -> None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)

        deadline = threading.Timer(limit, end)
        deadline.start()
        try:
            found = any(line.strip() == f"[main] {result}" for line in child.stdout or [])
            return time.perf_counter() - start if found else None
        finally:
            deadline.cancel()
            end()


def memory_once(command: list[str], folder: Path) -> float:
    """The peak resident memory of a process that exits by itself, sampled every millisecond."""
    peak = 0.0
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        while child.poll() is None:
            peak = max(peak, peak_mebibytes(child.pid))
            time.sleep(0.001)
    return peak


class Contestant(NamedTuple):
    command: list[str]
    files: Files
    result: int


def race(contestants: list[Contestant], limit: float, runs: int) -> list[float | None]:
    """The best time of each, or `None` for one that does not print its result within the limit.

    They take turns, since the speed of a shared machine drifts. One that has had ten seconds in all stops early.
    """
    times: list[list[float | None]] = [[] for _ in contestants]
    with contextlib.ExitStack() as stack:
        folders = [stack.enter_context(laid_out(contestant.files)) for contestant in contestants]
        for _ in range(runs):
            for contestant, folder, own in zip(contestants, folders, times, strict=True):
                if None not in own and sum(filter(None, own)) < 10:
                    own.append(time_once(contestant.command, folder, contestant.result, limit))
    return [None if None in own else min(filter(None, own)) for own in times]
