"""The one place where an unexpected error is logged and shown. The document is left alone."""

import logging
import sys
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from engine.files.home import data_folder
from engine.version import VERSION


class FailureReporter(QObject):
    _failed = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.log_file = data_folder() / "depotwise.log"
        self.box = QMessageBox(QMessageBox.Icon.Warning, "Depotwise", "", parent=window)
        self.box.setTextFormat(Qt.TextFormat.PlainText)
        # Queued, because the error may have come from the middle of a paint event.
        self._failed.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report

    def report(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        handler = RotatingFileHandler(
            self.log_file, maxBytes=500_000, backupCount=1, encoding="utf-8", delay=True
        )
        handler.setFormatter(logging.Formatter(f"%(asctime)s Depotwise {VERSION}: %(message)s"))
        handler.emit(
            logging.makeLogRecord({"msg": "unexpected error", "exc_info": (kind, error, trace)})
        )
        handler.close()
        self._failed.emit(f"{kind.__name__}: {error}"[:400])

    def _show(self, summary: str) -> None:
        if not self.box.isVisible():
            self.box.setText(
                "Something went wrong in Depotwise. Your scenario is unchanged, and you can save "
                f"it.\n\n{summary}\n\nThe details are in {self.log_file}"
            )
            self.box.show()
