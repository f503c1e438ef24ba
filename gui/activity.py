"""Progress and Cancel for whatever is running."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from gui.state.tasks import Runner
from gui.widgets.basics import Text, button, row

# Work that is over sooner than this is not worth a flicker.
_DELAY_MS = 300


class Activity(QWidget):
    """A progress bar with Cancel, for the runners that `owner` has when this is made."""

    def __init__(self, owner: QObject) -> None:
        super().__init__()
        self._runners = list(owner.findChildren(Runner))
        self._label, self.bar = Text("", "muted", wrap=False), QProgressBar()
        self.bar.setTextVisible(False)
        self.bar.setFixedWidth(140)
        self.bar.setAccessibleName("Progress")
        self.cancel = button("Cancel", self._stop)
        self.cancel.setStyleSheet("padding: 0 8px")
        self.setLayout(row(self._label, self.bar, self.cancel, margins=(0, 0, 6, 0)))
        self._stopping: list[Runner] = []
        self._delay = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._delay.timeout.connect(self.show)
        for runner in self._runners:
            runner.changed.connect(self._refresh)
        self.hide()

    def _running(self) -> list[Runner]:
        return [runner for runner in self._runners if runner.busy and runner.label]

    def _refresh(self) -> None:
        running = self._running()
        self._stopping = [runner for runner in self._stopping if runner in running]
        if not running:
            self._delay.stop()
            self.hide()
            return
        progress = running[-1].progress
        self._label.say("Stopping…" if running[-1] in self._stopping else f"{running[-1].label}…")
        self.bar.setMaximum(0 if progress is None else 100)
        self.bar.setValue(round(100 * (progress or 0)))
        if self.isHidden() and not self._delay.isActive():
            self._delay.start()

    def _stop(self) -> None:
        self._stopping = self._running()
        for runner in self._stopping:
            runner.stop()
        self._refresh()
