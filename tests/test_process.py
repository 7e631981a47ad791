"""Whole processes: pipes, signals, consoles and what gets imported."""

import json
import os
import shlex
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from tests.support import CASE_A, DENSE_GAS, METER, MODULE, REAL_FLUIDS, process, write

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")
BATCH = f"batch {METER} -p 60bar {DENSE_GAS}"
HEAVY = {
    "numpy",
    "pint",
    "CoolProp",
    "rich",
    "scipy",
    "matplotlib",
    "openpyxl",
    "plotext",
    "orjson",
}


def start(line):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    return subprocess.Popen([*MODULE, *shlex.split(line)], bufsize=0, env=environment, **pipes)


def next_line(running):
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(running.stdout.readline).result(timeout=60)
        except TimeoutError:
            running.kill()
            raise


def imported(line, **env):
    report = process(line, {"PYTHONPROFILEIMPORTTIME": "1", **env}).stderr.decode()
    return {row.rpartition("|")[2].strip().split(".")[0] for row in report.splitlines()} & HEAVY


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("--help", set()),
        ("flow --help", set()),
        ("completions zsh", set()),
        (f"flow {CASE_A} --xlm 0.1", {"numpy"}),
        (f"flow {REAL_FLUIDS} --lgr 30bbl/MMscf --format json", {"numpy", "CoolProp"}),
    ],
)
def test_only_what_is_needed_is_loaded(line, expected):
    assert imported(line) == expected


SCRIPT_USING_COOLPROP = """
import sys
from wetgas_cli.fluids.coolprop import library

class NeedsItsInit:
    def find_spec(self, name, *_):
        if name == "CoolProp.CoolProp" and not hasattr(sys.modules["CoolProp"], "constants"):
            raise ImportError(name)

if sys.argv[1] == "needs its init":
    sys.meta_path.insert(0, NeedsItsInit())
core = library()
import CoolProp
print(CoolProp.CoolProp is core, "MEG" in CoolProp.__incompressibles_solution__)
"""


@pytest.mark.parametrize("build", ["usual", "needs its init"])
def test_coolprop_loads_in_either_build_and_stays_whole_for_others(build):
    printed = subprocess.check_output([sys.executable, "-c", SCRIPT_USING_COOLPROP, build])
    assert printed.split() == [b"True", b"True"]


def test_coolprop_keeps_off_stdout_and_stderr():
    done = process(f"flow {REAL_FLUIDS} --xlm 0.1 --format json")
    assert (json.loads(done.stdout)["status"], done.stderr) == ("ok", b"")


@pytest.mark.parametrize("end", [b"\n", b"\r", b"\r\n"])
def test_each_row_of_a_slow_pipe_is_answered_at_once(end):
    with start(f"{BATCH} --get dp") as running:
        running.stdin.write(b"dp [mbar]" + end)
        for dp in (b"500", b"400"):
            running.stdin.write(dp + end)
            assert next_line(running).strip() == dp + b".0"
        running.stdin.close()
        assert running.wait(60) == 0


@posix
def test_a_closed_pipe_ends_quietly():
    write("in.csv", "dp [mbar]\n" + "400\n" * 50000)
    with start(f"{BATCH} -q in.csv") as running:
        next_line(running)
        running.stdout.close()
        assert (running.wait(60), running.stderr.read()) == (141, b"")


@posix
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_is_quiet_and_leaves_the_target(stop, tmp_path):
    write("out.csv", "old")
    with start(f"{BATCH} -o out.csv") as running:
        running.stdin.write(b"dp [mbar]\n500\n")
        while b"dry gas" not in running.stderr.readline():  # said once the row is written
            assert running.poll() is None
        running.send_signal(stop)
        assert running.wait(60) == 128 + stop
        assert b"Traceback" not in running.stderr.read()
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.csv": "old"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(
    "line", [f"flow {CASE_A}", f"{BATCH} in.csv", f"{BATCH} in.csv -o /dev/full"]
)
def test_a_full_disk_is_an_error(line):
    write("in.csv", "dp [mbar]\n500\n")
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*MODULE, *shlex.split(line)], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1].startswith(b"wetgas: error: cannot write")


@pytest.mark.parametrize(
    "console",
    [
        {"LC_ALL": "C", "LANG": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
        {"PYTHONIOENCODING": "cp1252"},
    ],
)
def test_narrow_consoles(console):
    write("m.toml", "version = 1\nname = 'Скважина Δ'\n")
    for line in (
        f"flow {CASE_A} --xlm 0.1 --explain -c m.toml",
        f"curve {CASE_A} --xlm 0.1",
        "init -c m.toml",
    ):
        assert process(line, console).returncode == 0
    table = "well,Δp [mbar]\nСкважина,500\n".encode()
    assert "Скважина,500,".encode() in process(BATCH, console, input=table).stdout


def on_a_terminal(line, **env):
    import pty

    ours, theirs = pty.openpty()
    environment = {k: v for k, v in os.environ.items() if k != "NO_COLOR"} | {"TERM": "xterm"} | env
    with subprocess.Popen(
        [*MODULE, *shlex.split(line)], stdout=theirs, stderr=theirs, env=environment
    ):
        os.close(theirs)
        shown = b""
        try:
            while data := os.read(ours, 65536):
                shown += data
        except OSError:  # Linux ends a terminal this way
            pass
    os.close(ours)
    return shown


@posix
def test_a_terminal_gets_colour_unless_asked_not_to():
    line = f"flow {CASE_A} --xlm 0.4"
    assert b"\x1b[" in on_a_terminal(line)
    assert b"\x1b" not in on_a_terminal(line, NO_COLOR="1")


@posix
def test_a_terminal_gets_a_progress_bar_and_no_escapes_from_data():
    write("big.csv", "dp [mbar]\n" + "500.000000000000000000000\n" * 100_000)
    assert b"Reading" in on_a_terminal(f"{BATCH} big.csv -o out.csv")
    assert b"\x1b" not in on_a_terminal(
        f"{BATCH} " + write("in.csv", "well,dp [mbar]\n\x1b[2J,500\n")
    )


def test_the_entry_point_is_installed():
    script = Path(sys.executable).with_name("wetgas")
    assert subprocess.check_output([script, "--version"], text=True).startswith("wetgas 1.")
