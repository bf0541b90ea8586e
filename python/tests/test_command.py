import signal
import subprocess
import sys
import sysconfig
from contextlib import contextmanager
from pathlib import Path

import pytest

COMMANDS = [[sys.executable, "-m", "conatus"], [Path(sysconfig.get_path("scripts")) / "conatus"]]
BUSY = "!go. +!go <- .print(started); !spin. +!spin <- !spin."
posix = pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")


@contextmanager
def started(command):
    # A shell makes its background jobs ignore Ctrl-C, and the tests may be one.
    def restore():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, text=True, preexec_fn=restore) as process:
        try:
            assert "started" in process.stdout.readline()
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("command", COMMANDS)
def test_the_command_has_its_output_and_status(command, tmp_path):
    def run(*arguments):
        return subprocess.run([*command, *arguments], cwd=tmp_path, capture_output=True, text=True)

    (tmp_path / "ann.asl").write_text("!go. +!go <- .print(hello).")
    finished = run("run", "ann.asl")
    assert (finished.returncode, finished.stdout) == (0, "[ann] hello\n")
    assert run("run", "missing.asl").returncode == 1
    assert run("--nonsense").returncode == 2
    assert "Usage: conatus" in run("--help").stdout


@posix
def test_ctrl_c_ends_the_command_with_its_dump(tmp_path):
    (tmp_path / "ann.asl").write_text(BUSY)
    with started([*COMMANDS[0], "run", tmp_path / "ann.asl", "--dump", tmp_path / "dump.json"]) as process:
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert '"ended":"interrupted"' in (tmp_path / "dump.json").read_text()


@posix
def test_other_threads_go_on_during_a_run_and_ctrl_c_pauses_it():
    script = f"""
import conatus, threading
system = conatus.System.from_texts("ann.asl", {{"ann.asl": {BUSY!r}}})

def announce():
    try:
        while True:
            system.cycles
    except RuntimeError:
        print("started", flush=True)

threading.Thread(target=announce).start()
try:
    system.run()
except KeyboardInterrupt:
    print(system.cycles > 0, system.step())
"""
    with started([sys.executable, "-c", script]) as process:
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60) == ("True None\n", "")
