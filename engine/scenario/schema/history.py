"""The keys of a sales history: its periods, and the season that demand is estimated for."""

import datetime
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from engine.scenario.schema.base import MAX_PRODUCTS, WHOLE, Section, Text
from engine.scenario.schema.formats import Since
from engine.scenario.schema.reading import FileDays

MAX_PERIODS = 10_000
MAX_LEAD = 1_000
# Products times periods times retailers: what an import keeps, and what edits may make of that.
KEPT_FIGURES = 5_000_000
MAX_FIGURES = 20_000_000

PeriodLength = Literal["day", "week", "month", "quarter"]
# The keys that say which season's demand is estimated from a history, and how.
SEASON_KEYS = ("season", "lead", "forecast")


class History(Section):
    # None if the periods are not days, weeks, months or quarters.
    period: PeriodLength | None = None
    # The periods in a season, and those between the history's end and the season's start.
    season: Annotated[int, Field(ge=1, le=MAX_PERIODS), WHOLE] = 1
    lead: Annotated[int, Field(ge=0, le=MAX_LEAD), WHOLE] = 0
    # Whether demand is forecast, or is the plain mean and deviation of past seasons.
    forecast: bool = False
    # What the history last gave for each product. A correlation that differs was typed over.
    correlations: Annotated[
        tuple[Annotated[float, Field(ge=-1, le=1)] | None, ...],
        Field(strict=False, max_length=MAX_PRODUCTS),
    ] = ()
    # Likewise for the growth of deviation, when restocking all year. Empty if it gave none.
    error_growths: Annotated[
        tuple[Annotated[float, Field(ge=0, le=1)] | None, ...],
        Field(strict=False, max_length=MAX_PRODUCTS),
        Since(3),
    ] = ()
    # In order of time: each period's first day as 2024-01-31, or else any label.
    periods: Annotated[tuple[Text, ...], Field(strict=False, min_length=2, max_length=MAX_PERIODS)]
    file_days: Annotated[FileDays | None, Since(3)] = None

    def of_products(self, rows: Sequence[int]) -> "History":
        """Keep the estimates of these products. One whose row is -1 has none."""
        correlations, growths = (
            tuple(own[row] if 0 <= row < len(own) else None for row in rows)
            for own in (self.correlations, self.error_growths)
        )
        growths = growths if set(growths) - {None} else ()
        return self.model_copy(update={"correlations": correlations, "error_growths": growths})

    @property
    def first_days(self) -> list[datetime.date]:
        """The first day of each period. The list is empty if the periods have no dates."""
        try:
            days = [datetime.date.fromisoformat(label) for label in self.periods]
        except ValueError:
            return []
        return days if [day.isoformat() for day in sorted(set(days))] == [*self.periods] else []

    @property
    def unit(self) -> str:
        return self.period or "period"
