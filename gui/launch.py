"""Opening the window, or saying why it cannot open."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from engine.files.examples import EXAMPLES

_NO_DISPLAY = (
    "error: Depotwise cannot open its window, because {}.\n"
    "To work without one, use `depotwise solve FILE`, or try `depotwise solve --example us`.\n"
)


def run(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="depotwise", allow_abbrev=False)
    source = parser.add_mutually_exclusive_group()
    source.add_argument("file", nargs="?", type=Path, metavar="FILE")
    source.add_argument("--example", choices=EXAMPLES, metavar="NAME")
    source.add_argument("--self-check", nargs="?", const="", metavar="FOLDER")
    arguments = parser.parse_args(words)
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        sys.stderr.write(_NO_DISPLAY.format("there is no display"))
        return 2
    try:
        _start_qt()
    except ImportError as error:
        sys.stderr.write(_NO_DISPLAY.format(f"Qt could not be loaded ({error})"))
        return 2
    if arguments.self_check is not None:
        from gui.shell.self_check import self_check

        return self_check(Path(arguments.self_check) if arguments.self_check else None)
    return _show_window(arguments.file, arguments.example)


def _start_qt() -> None:
    """Start Qt, with a plain message if it finds no screen, where it would otherwise abort."""
    from PySide6.QtCore import QtMsgType, qInstallMessageHandler

    from gui.shell.application import start_application

    def watch(kind: QtMsgType, _: object, message: str) -> None:
        if sys.stderr is not None and kind in (QtMsgType.QtWarningMsg, QtMsgType.QtFatalMsg):
            fatal = kind == QtMsgType.QtFatalMsg
            sys.stderr.write(
                _NO_DISPLAY.format("Qt found no usable display") if fatal else f"{message}\n"
            )
            sys.stderr.flush()
            if fatal:
                os._exit(2)

    qInstallMessageHandler(watch)
    start_application()
    qInstallMessageHandler(None)


def _show_window(file: Path | None, example: str | None) -> int:
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from gui.shell.failures import FailureReporter
    from gui.shell.window import MainWindow

    window = MainWindow(example)
    FailureReporter(window).install()
    window.show()
    gc.freeze()  # what exists now lasts, so collections need not walk through it

    def begin() -> None:
        window.offer_recovery()
        if file is not None:
            window.files.open(file)

    QTimer.singleShot(0, window, begin)
    return QApplication.exec()
