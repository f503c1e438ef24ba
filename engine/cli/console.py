"""Results go to standard output; warnings and progress to standard error."""

import contextlib
import json
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from typing import Any

from engine.monitor import Monitor
from engine.presentation.blocks import Section
from engine.presentation.numbers import Numbers
from engine.presentation.text import plain_spaces, printable, section_text


def tell(kind: str, text: str) -> None:
    for line in text.split("\n"):
        print(f"{kind}: {plain_spaces(printable(line))}", file=sys.stderr)


def print_json(data: Any) -> None:
    print(json.dumps(data, indent=2, allow_nan=False))


def print_sections(sections: Iterable[Section], numbers: Numbers) -> None:
    print("\n\n".join(section_text(section, numbers) for section in sections))


@contextlib.contextmanager
def watching() -> Iterator[Monitor]:
    """Show progress on a terminal. A first Ctrl+C asks the work to stop; a second ends it."""
    stop, shown = threading.Event(), ""

    def interrupt(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    def progress(share: float) -> None:
        nonlocal shown
        if sys.stderr.isatty() and f"{share:.0%}" != shown:
            shown = f"{share:.0%}"
            print(f"\r{shown:>4}", end="", file=sys.stderr, flush=True)

    on_main = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, interrupt) if on_main else None
    try:
        yield Monitor(progress, stop.is_set)
    finally:
        if previous is not None:
            signal.signal(signal.SIGINT, previous)
        if shown:
            print("\r    \r", end="", file=sys.stderr, flush=True)
