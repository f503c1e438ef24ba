"""The Qt application, tuned for a window that shares Python with worker threads."""

import gc
import sys

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from engine.version import VERSION

_COLLECT_MS = 700


def start_application() -> QApplication:
    application = QApplication.instance() or QApplication(["depotwise"])
    assert isinstance(application, QApplication)
    application.setApplicationName("Depotwise")
    application.setApplicationVersion(VERSION)
    application.setStyle("Fusion")
    if sys.platform != "win32":  # the layout is drawn for Windows' 9 points
        application.setFont(QFont(["Segoe UI", "Noto Sans", application.font().family()], 9))
    # At the default of 5 ms, a busy worker would hold up every call back from Qt for that long.
    sys.setswitchinterval(0.0005)
    # Left to itself, the collector may run on a worker and destroy a widget there.
    gc.disable()
    collector = QTimer(application, interval=_COLLECT_MS)
    collector.timeout.connect(_collect)
    collector.start()
    return application


def _collect() -> None:
    """Collect garbage on this thread, as far as Python's own collector would have by now."""
    due = [
        generation
        for generation, (count, limit) in enumerate(
            zip(gc.get_count(), gc.get_threshold(), strict=True)
        )
        if count > limit
    ]
    if due:
        gc.collect(due[-1])
