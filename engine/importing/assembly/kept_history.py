"""Giving a draft's retailers their history, to keep in the scenario."""

import numpy as np

from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.names import name_key
from engine.scenario.schema import MAX_MAGNITUDE
from engine.scenario.schema.history import KEPT_FIGURES, MAX_PERIODS
from engine.scenario.tables.periods import periods_text
from engine.scenario.tables.retailers import Retailers
from engine.scenario.tables.sales import Sales, periods_to_keep


def with_past(retailers: Retailers, draft: Draft, choices: Choices) -> Retailers:
    """The stores of the draft's `past` are the rows of `retailers`."""
    past = draft.past
    if past is None or not past.stores:
        return retailers
    history, shape = past.for_season(choices), retailers.means.shape
    count = periods_to_keep(history, shape[0] * shape[1])
    if np.nanmax(np.abs(past.units), initial=0) > MAX_MAGNITUDE:
        return retailers  # their demand is refused too
    if count < len(past.periods):
        kept = f"only its last {periods_text(history, count)}"
        draft.notes.append(
            Remark(
                f"Demand is estimated from the whole history, but the scenario keeps "
                f"{kept if count else 'none of it'}: the limit is {KEPT_FIGURES:,} figures and "
                f"{MAX_PERIODS:,} periods. Longer periods need fewer.",
                "period",
            )
        )
    if not count:
        return retailers
    row_of = {name_key(product.name): row for row, product in enumerate(draft.products)}
    products = [row_of[name_key(name)] if row_of else 0 for name in past.products]
    units = np.full((shape[0], count, shape[1]), np.nan)
    units[products, :, past.stores] = past.units[-count:].T
    recorded = ~np.isnan(units).all(axis=1)
    if not recorded.any():
        return retailers
    means, sds = np.where(recorded, [retailers.means, retailers.sds], np.nan)
    correlations = [product.figures.get("correlation") for product in draft.products]
    sales = Sales(history, units, means, sds).with_history(
        periods=history.periods[-count:], correlations=tuple(correlations or [draft.correlation])
    )
    return retailers.with_sales(sales)
