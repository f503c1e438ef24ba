"""A scenario with one number changed at a time, as What if needs it."""

from engine.analysis.seasons import fit_is_due, reestimated
from engine.monitor import UNWATCHED, Monitor
from engine.scenario.edits.what_if import varied
from engine.scenario.scenario import Scenario


class Variations:
    """Gives the scenario at any value of one key, with a history's demand fitted to its covers.

    A fit is slow, and many values round to the same covers. So each fit is kept and used again.
    """

    def __init__(self, scenario: Scenario, key: str, monitor: Monitor = UNWATCHED) -> None:
        self.scenario, self.key, self._monitor = scenario, key, monitor
        self._fits: list[Scenario] = []

    def at(self, value: float) -> Scenario:
        changed = varied(self.scenario, self.key, value)
        if not fit_is_due(self.scenario, changed):
            return changed
        for fit in reversed(self._fits):
            if not fit_is_due(fit, changed):
                return varied(fit, self.key, value)
        self._fits.append(reestimated(changed, monitor=self._monitor.quiet()).scenario)
        return self._fits[-1]
