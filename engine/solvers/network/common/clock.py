"""The time limit and the Cancel of a search."""

import time

from engine.monitor import Monitor
from engine.plans.plan import Status

# The rest of the time is for pricing the plan.
_SEARCH_END = 0.97
_PREVIEW_SECONDS = 0.25


class Clock:
    """Tells a search when to stop, and when to show its progress. It starts when it is made."""

    def __init__(self, seconds: float, monitor: Monitor) -> None:
        self.seconds, self.monitor = seconds, monitor
        self._began = self._shown = time.perf_counter()
        # Whether the time has cut anything short, so that a faster machine might have done more.
        self.ran_out = False
        # Whether `over` has told the search to stop.
        self.is_up = False

    @property
    def left(self) -> float:
        """The seconds that remain for searching."""
        return max(0.0, _SEARCH_END * self.seconds - (time.perf_counter() - self._began))

    def over(self) -> bool:
        """Whether the search must stop, because its time is up or it was cancelled."""
        out_of_time = self.left == 0
        self.ran_out |= out_of_time
        self.is_up = out_of_time or self.monitor.should_stop()
        return self.is_up

    def past(self, share: float) -> bool:
        """Whether a stage must end: this share of the time has gone, or the search must stop."""
        if time.perf_counter() - self._began > share * self.seconds:
            self.ran_out = True
            return True
        return self.over()

    def preview_due(self) -> bool:
        """Whether it is time for another preview. If it is, the progress is reported too."""
        now = time.perf_counter()
        if now - self._shown < _PREVIEW_SECONDS:
            return False
        self.monitor.report(min((now - self._began) / self.seconds, 1.0))
        self._shown = now
        return True

    @property
    def status(self) -> Status:
        """The status of a search that ends now without a proof."""
        if self.monitor.should_stop():
            return "cancelled"
        return "out_of_time" if self.ran_out else "best_found"
