"""Depotwise's entry point: a command runs in the console, and anything else opens the window."""

import difflib
import os
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

COMMANDS = ("solve", "import", "sweep", "study", "generate", "template")


def run_and_exit() -> NoReturn:
    """Run Depotwise as a process of its own. Code that shares its process calls `main`."""
    words = sys.argv[1:]
    if sys.stdout is not None:  # the windowed program has none
        results = _reserve_standard_output()
        words = [f"/dev/fd/{results}" if word == "/dev/stdout" else word for word in words]
    code = main(words)
    if any(thread.name == "HiGHS" for thread in threading.enumerate()):
        # HiGHS cannot be interrupted, and Python would wait for an answer that nobody wants.
        # Nothing is lost by leaving at once, because both streams are flushed at each line.
        os._exit(code)
    sys.exit(code)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command or the window, and return the exit code."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    # Our sums are too short to gain from threads, whose waiting would only starve the window.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if getattr(sys, "frozen", False):
        _keep_font_list()
    if _is_command(words):
        from engine.cli.commands import run
    else:
        from gui.launch import run
    return run(words)


def _reserve_standard_output() -> int:
    """Give `sys.stdout` a new descriptor, and return it. What native code prints is discarded.

    HiGHS sometimes prints whatever its settings say, which would corrupt our results. The old
    descriptor is never restored, because C may hold such text in a buffer until the process ends.
    """
    native = sys.stdout.fileno()
    results = os.dup(native)
    sys.stdout = os.fdopen(
        results, "w", buffering=1, encoding=sys.stdout.encoding, errors="replace", closefd=False
    )
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), native)
    return results


def _keep_font_list() -> None:
    """Give matplotlib a lasting folder, or a bundle would list all fonts at each start."""
    from engine.files.home import data_folder

    folder = data_folder("fonts")
    if os.access(folder, os.W_OK):
        os.environ["MPLCONFIGDIR"] = str(folder)


def _is_command(words: list[str]) -> bool:
    """Whether the words are a command, or a mistyped one that needs the console's advice."""
    if not words or words[0].startswith(("--example", "--self-check")):
        return False
    first = words[0]
    if first in COMMANDS or first.startswith("-") or len(words) > 1:
        return True
    return (
        bool(difflib.get_close_matches(first, COMMANDS, cutoff=0.75)) and not Path(first).exists()
    )


if __name__ == "__main__":
    run_and_exit()
