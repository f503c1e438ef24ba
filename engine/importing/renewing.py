"""What becomes of a scenario's history when retailers are added or updated from a file."""

import numpy as np

from engine.analysis.seasons import reestimated
from engine.arrays import Ints
from engine.errors import some_of
from engine.scenario.edits.products import correlation_key, correlation_typed_over
from engine.scenario.merge.retailers import joined_rows
from engine.scenario.merge.sales import merged_sales
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import SEASON_KEYS
from engine.scenario.tables.periods import periods_text
from engine.scenario.tables.retailers import DEMAND_KEYS, Retailers


def renewed(
    joined: Scenario, base: Scenario, old: Retailers, new: Retailers, rows: Ints
) -> tuple[Scenario, list[str]]:
    """`joined` with the history of both lists, and what the planner should know of that.

    `old` and `new` have the products of `joined`. `rows` gives each new retailer's row among the
    old, or -1 if it was put at the end.
    """
    if new.sales is None:
        return joined, []
    targets = joined_rows(rows, len(old))
    sales, lost = merged_sales(old.sales, new.sales, targets, len(joined.retailers))
    joined = joined.with_retailers(joined.retailers.with_sales(sales))
    changes = [lost] if lost else []
    if sales is None or old.sales is None:
        return joined, changes
    joined = _with_typed_figures(joined, old, new, rows, changes)
    joined = _with_typed_correlations(joined, base, old, new, changes)
    before, after = old.sales.history, new.sales.history
    if (before.season, before.period) != (after.season, after.period):
        was, now = (periods_text(own, own.season) for own in (before, after))
        changes.append(f"The scenario's season was {was}, and the file's is {now}. Check that.")
    others = old.sales.recorded.copy()
    others[:, rows[rows >= 0]] &= ~new.sales.recorded[:, rows >= 0]
    if lost or not others.any():
        return joined, changes
    if after.forecast and before.periods[-1] != after.periods[-1]:
        changes.append(
            f"The scenario's history ends with {before.periods[-1]} and the file's with "
            f"{after.periods[-1]}, so their forecasts are for different dates. Import the same "
            "periods for all stores."
        )
    if any(getattr(before, key) != getattr(after, key) for key in SEASON_KEYS):
        assert joined.retailers.sales is not None
        earlier = joined.retailers.sales.with_history(season=before.season)
        joined = joined.with_retailers(joined.retailers.with_sales(earlier))
        again = reestimated(joined, {"season": after.season})
        return again.scenario, [*changes, again.summary, *again.doubts]
    return joined, changes


def _with_typed_figures(
    joined: Scenario, old: Retailers, new: Retailers, rows: Ints, changes: list[str]
) -> Scenario:
    """A new estimate does not replace a figure that the planner typed over."""
    assert new.sales is not None
    matched, estimated = rows[rows >= 0], new.sales.recorded[:, rows >= 0]
    demand = [joined.retailers.columns[key].copy() for key in DEMAND_KEYS]
    kept = np.zeros(len(matched), dtype=bool)
    for key, figures in zip(DEMAND_KEYS, demand, strict=True):
        typed = old.typed_over[key][:, matched] & estimated
        figures[:, matched] = np.where(typed, old.columns[key][:, matched], figures[:, matched])
        kept |= typed.any(axis=0)
    if kept.any():
        names = some_of(old["name"][matched[kept]].tolist(), 8)
        changes.append(f"The figures that were typed over stay: {names}.")
    return joined.with_retailers(joined.retailers.with_demand(*demand))


def _with_typed_correlations(
    joined: Scenario, base: Scenario, old: Retailers, new: Retailers, changes: list[str]
) -> Scenario:
    """Each product's correlation stays the planner's, or stays the history's, as it was."""
    assert old.sales and new.sales and joined.retailers.sales
    typed = correlation_typed_over(base)
    before, after = old.sales.history.correlations, new.sales.history.correlations
    estimates, own = [], {}
    for product, terms in enumerate(joined.product_terms):
        if before[product] is not None and typed[product]:
            own[correlation_key(joined, product)] = base.product_terms[product].correlation
        stands = after[product] is None or before[product] == terms.correlation
        estimates.append(before[product] if stands else after[product])
    if own:
        changes.append("The correlation that was typed over stays.")
    sales = joined.retailers.sales
    sales = sales.with_history(correlations=tuple(estimates))
    return joined.with_retailers(joined.retailers.with_sales(sales)).with_values(own)
