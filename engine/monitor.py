"""Progress and cancellation for long work."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.errors import Cancelled


@dataclass(frozen=True)
class Monitor:
    """The caller's two hooks: `progress` hears a share from 0 to 1, `cancelled` is polled."""

    progress: Callable[[float], None] | None = None
    cancelled: Callable[[], bool] | None = None

    def should_stop(self) -> bool:
        return self.cancelled is not None and self.cancelled()

    def report(self, share: float) -> None:
        if self.progress is not None:
            self.progress(share)

    def step(self, share: float | None = None) -> None:
        """Raise `Cancelled` if the caller wants that; otherwise report the share done."""
        if self.should_stop():
            raise Cancelled
        if share is not None:
            self.report(share)

    def part(self, start: float, end: float) -> "Monitor":
        """A monitor for a stage that fills this part of the whole."""
        return Monitor(lambda share: self.report(start + share * (end - start)), self.cancelled)

    def quiet(self) -> "Monitor":
        """A monitor for inner work that can be cancelled but reports nothing."""
        return Monitor(None, self.cancelled)


UNWATCHED = Monitor()
