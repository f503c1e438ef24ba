"""The program as a process of its own, with stand-ins for a HiGHS that prints or never returns."""

import json
import os
import subprocess
import sys

import pytest

import engine
from tests.support import ROOT, too_few_to_reach

PRELUDE = """
import ctypes, os, signal, sys, threading
import scipy.optimize
import main
"""
# C keeps the first text in its buffer until the process ends. The second is written at once.
NOISY = """
def milp(*arguments, real=scipy.optimize.milp, **options):
    ctypes.CDLL("ucrtbase" if os.name == "nt" else None).puts(b"buffered noise")
    os.write(1, b"noise")
    print("HiGHS was called", file=sys.stderr)
    return real(*arguments, **options)
"""
STUCK = """
def milp(*_, **__):
    print("HiGHS was called", file=sys.stderr)
    {meanwhile}
    threading.Event().wait()
"""
CLOSING = """
from PySide6.QtCore import QMetaObject, Qt
from PySide6.QtWidgets import QApplication

def close_window():
    (window,) = (each for each in QApplication.topLevelWidgets() if each.inherits("QMainWindow"))
    QMetaObject.invokeMethod(window, "close", Qt.ConnectionType.QueuedConnection)
"""


@pytest.fixture
def needs_highs(tmp_path):
    engine.save(too_few_to_reach(), tmp_path / "a.depotwise")
    return tmp_path / "a.depotwise"


def run_with(stand_in, *words):
    script = f"{PRELUDE}{stand_in}\nscipy.optimize.milp = milp\nmain.run_and_exit()"
    # Python would make C's streams unbuffered too.
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONUNBUFFERED"}
    command = [sys.executable, "-c", script, *words]
    ended = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, timeout=60)
    assert b"HiGHS was called" in ended.stderr and b"Traceback" not in ended.stderr
    return ended


def test_what_native_code_prints_stays_out_of_the_results(needs_highs, cli):
    code, results, _ = cli("solve", needs_highs, "--json")
    ended = run_with(NOISY, "solve", needs_highs, "--json")
    assert (ended.returncode, json.loads(ended.stdout)) == (code, json.loads(results))


@pytest.mark.slow
def test_a_command_answers_and_exits_though_highs_never_returns(needs_highs):
    impatient = "from engine.solvers.network.common import programs\nprograms._LONGEST_CALL_S = 0"
    ended = run_with(impatient + STUCK.format(meanwhile=""), "solve", needs_highs, "--json")
    assert ended.returncode == 2 and not json.loads(ended.stdout)["infeasible"]["proved"]


@pytest.mark.slow
def test_ctrl_c_ends_a_command_though_highs_never_returns(needs_highs):
    interrupt = "signal.raise_signal(signal.SIGINT)"
    ended = run_with(STUCK.format(meanwhile=interrupt), "solve", needs_highs, "--json")
    assert (ended.returncode, ended.stdout) == (130, b"") and b"Stopped." in ended.stderr


@pytest.mark.slow
def test_closing_the_window_ends_the_program_though_highs_never_returns(needs_highs):
    pytest.importorskip("PySide6.QtWidgets", exc_type=ImportError)
    assert run_with(CLOSING + STUCK.format(meanwhile="close_window()"), needs_highs).returncode == 0


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has /dev/stdout")
def test_a_file_can_still_be_written_to_standard_output(tmp_path):
    with (tmp_path / "a.depotwise").open("wb") as file:
        command = [sys.executable, ROOT / "main.py", "generate", "3", "-o", "/dev/stdout"]
        subprocess.run(command, stdout=file, check=True)
    assert len(engine.load(tmp_path / "a.depotwise").retailers) == 3
