"""Depotwise's entry point: a command runs in the console, and anything else opens the window."""

import difflib
import os
import sys
from collections.abc import Sequence
from pathlib import Path

COMMANDS = ("solve", "import", "sweep", "study", "generate", "template")


def main(arguments: Sequence[str] | None = None) -> int:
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


def _keep_font_list() -> None:
    """PyInstaller gives matplotlib a fresh folder each time, so it would list all fonts anew."""
    from engine.files.home import data_folder

    folder = data_folder("fonts")
    if os.access(folder, os.W_OK):
        os.environ["MPLCONFIGDIR"] = str(folder)


def _is_command(words: list[str]) -> bool:
    """Also true of a mistyped command, so that it gets the console's advice."""
    if not words or words[0].startswith(("--example", "--self-check")):
        return False
    first = words[0]
    if first in COMMANDS or first.startswith("-") or len(words) > 1:
        return True
    return (
        bool(difflib.get_close_matches(first, COMMANDS, cutoff=0.75)) and not Path(first).exists()
    )


if __name__ == "__main__":
    sys.exit(main())
