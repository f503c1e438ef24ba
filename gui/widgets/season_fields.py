"""The three controls that name a season, for the inputs and for the import dialog."""

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QWidget

from engine.presentation.history import season_starts
from engine.scenario.schema.history import MAX_PERIODS, History
from gui.widgets.basics import Choice, Spin, tip
from gui.widgets.guard import guarded

_METHODS = {True: "Forecast", False: "Plain average"}
_MEANINGS = {
    "season": ("Season length", "How long one order must last. Demand is for that long."),
    "lead": ("Season starts", "A later season is harder to forecast, so its deviation is larger."),
    "forecast": (
        "Estimate by",
        "A forecast follows trends and the time of year, and counts only its own errors as risk. "
        "The plain average counts every swing as risk.",
    ),
}


@guarded
class _Length(Spin):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling a panel must not change the season on the way


class SeasonFields(QObject):
    """The controls for a season's length, lead and method.

    Its owner lays out `controls`, each of which has its label as its accessible name.
    """

    # All of "season", "lead" and "forecast", as they now stand.
    changed = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.length = _Length(1, MAX_PERIODS)
        self.length.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.start, self.method = Choice(""), Choice("", _METHODS)
        self.controls = {"season": self.length, "lead": self.start, "forecast": self.method}
        for key, (label, meaning) in _MEANINGS.items():
            self.controls[key].setAccessibleName(label)
            self.controls[key].setToolTip(tip(meaning))
        for signal in (self.length.valueChanged, self.start.activated, self.method.activated):
            signal.connect(self._announce)

    def show_season(self, history: History) -> None:
        suffix = f" {history.unit}{'' if history.season == 1 else 's'}"
        with QSignalBlocker(self.length):
            # Setting either again would wipe out what is being typed.
            if (self.length.value(), self.length.suffix()) != (history.season, suffix):
                self.length.setValue(history.season)
                self.length.setSuffix(suffix)
        self.start.offer(season_starts(history), history.lead)
        self.start.setEnabled(history.forecast)
        self.method.pick(history.forecast)

    def _announce(self) -> None:
        self.changed.emit(
            {"season": self.length.value(), "lead": self.start.key, "forecast": self.method.key}
        )
