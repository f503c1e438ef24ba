"""Past demand as one table of periods and stores, however its file was laid out."""

import datetime
from dataclasses import dataclass

from engine.importing.choices import PeriodLength
from engine.model.arrays import Floats


@dataclass(frozen=True)
class History:
    """`units` has a row for each of `periods` and a column for each of `stores`; NaN is a gap."""

    # Rows of the store list.
    stores: list[int]
    # The product of each of `stores`; "" if the history is not read by product.
    products: list[str]
    # Their labels, in order of time.
    periods: list[str]
    units: Floats
    # None if the periods are not days, weeks, months or quarters.
    length: PeriodLength | None
    # Empty if the periods have no dates.
    first_days: list[datetime.date]
