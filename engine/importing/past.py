"""Past demand as one table of periods and stores, however its file was laid out."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Flags, Floats
from engine.importing.choices import Choices, PeriodLength
from engine.scenario.schema import history as schema


@dataclass(frozen=True)
class History:
    """Past sales, with a row for each of `periods`, a column for each series, and NaN for a gap."""

    # The store of each series.
    stores: list[int]
    # The product of each series; "" if the history is not read by product.
    products: list[str]
    # Their labels, in order of time.
    periods: list[str]
    units: Floats
    # None if the periods are not days, weeks, months or quarters.
    length: PeriodLength | None
    # Empty if the periods have no dates.
    first_days: list[datetime.date]

    def of_stores(self, kept: Flags) -> "History":
        """Return the history of these stores alone, numbered afresh."""
        series = np.flatnonzero(kept[self.stores])
        return replace(
            self,
            stores=(np.cumsum(kept) - 1)[self.stores][series].tolist(),
            products=[self.products[own] for own in series.tolist()],
            units=self.units[:, series],
        )

    def series_by_product(self) -> dict[str, list[int]]:
        columns: dict[str, list[int]] = {}
        for column, product in enumerate(self.products):
            columns.setdefault(product, []).append(column)
        return columns

    def for_season(self, choices: Choices) -> schema.History:
        """Describe the history as a scenario does, perhaps with more periods than one may keep."""
        labels = [day.isoformat() for day in self.first_days] or self.periods
        return schema.History.model_construct(
            period=self.length,
            season=choices.season,
            lead=choices.lead,
            forecast=choices.forecast,
            periods=tuple(label[:1000] for label in labels),
        )
