"""Joining the past sales of a store list with those that a scenario already has."""

import numpy as np

from engine.arrays import Flags, Ints
from engine.scenario.edits.products import correlation_key, correlation_typed_over
from engine.scenario.merge.matching import Matching
from engine.scenario.merge.records import Changes, Reestimate
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import SEASON_KEYS, History
from engine.scenario.schema.reading import InFile
from engine.scenario.tables.periods import days_ahead, periods_text
from engine.scenario.tables.retailers import DEMAND_KEYS, Retailers
from engine.scenario.tables.sales import Sales, periods_to_keep


def with_joined_history(
    scenario: Scenario,
    base: Scenario,
    old: Retailers,
    new: Retailers,
    matching: Matching,
    reestimate: Reestimate,
    changes: Changes,
) -> Scenario:
    """Give the joined retailers of `scenario` the past sales of both lists.

    `old` are the retailers of `base` and `new` the file's, both with the products of `scenario`.
    A store's series in the file replaces its old one, and the file's season holds for all stores.
    Figures that the planner typed over stay.
    """
    if new.sales is None:
        return scenario
    count = len(scenario.retailers)
    earlier = _spread(old.sales, np.arange(len(old)), count)
    later = _spread(new.sales, matching.joined_rows, count)
    if earlier is None or later is None:
        return _with_sales(scenario, later or earlier)
    staying = earlier.recorded & ~later.recorded
    sales = _joined_sales(earlier, later, staying, changes)
    scenario = _with_sales(scenario, sales or _with_more_series(earlier, later))
    scenario = _with_typed_figures(scenario, old, new.sales, matching, changes)
    before, after = earlier.history, later.history
    scenario = _with_typed_correlations(scenario, base, before, after, changes)
    if scenario.all_year:  # which is fitted again in any case
        return _with_history(scenario, error_growths=before.error_growths)
    if (before.season, before.period) != (after.season, after.period):
        was, now = (periods_text(own, own.season) for own in (before, after))
        changes.doubt(f"The scenario's season was {was}, and the file's is {now}. Check that.")
    if sales is not None and staying.any():
        return _for_one_season(scenario, before, after, reestimate, changes)
    return scenario


def _spread(sales: Sales | None, rows: Ints, count: int) -> Sales | None:
    """Move each retailer's sales to its row among `count` retailers. The others have none."""
    sources = np.full(count, -1)
    sources[rows] = np.arange(len(rows))
    return sales and sales.take(sources)


def _joined_sales(old: Sales, new: Sales, staying: Flags, changes: Changes) -> Sales | None:
    """Return the new sales with the `staying` series of the old, or None if they do not fit."""
    if not staying.any():
        if set(old.history.periods) - set(new.history.periods):
            changes.doubt("The file's history takes the place of the scenario's.")
        return new
    history = _spanning(old.history, new.history)
    if history is None or periods_to_keep(history, staying.size) < len(history.periods):
        why = "have different periods" if history is None else "are too large together"
        whose = "the scenario's" if _with_more_series(old, new) is old else "the file's"
        changes.doubt(f"The two histories {why}, so only {whose} is kept.")
        return None
    units = np.full((len(staying), len(history.periods), staying.shape[1]), np.nan)
    for sales, used in ((old, staying), (new, ~staying)):
        first = history.periods.index(sales.history.periods[0])
        span = units[:, first : first + len(sales.history.periods)]
        np.copyto(span, sales.units, where=used[:, None])
    means, sds = np.where(staying, [old.means, old.sds], [new.means, new.sds])
    # The days of two files are no one calendar, so only the stores' keys stay.
    known = {**old.in_file, **new.in_file}.items()
    keys: dict[int, InFile] = {row: {"key": own["key"]} for row, own in known if "key" in own}
    return Sales(history, units, means, sds, keys).with_history(file_days=None)


def _with_more_series(old: Sales, new: Sales) -> Sales:
    return old if old.recorded.sum() > new.recorded.sum() else new


def _spanning(old: History, new: History) -> History | None:
    """Stretch the new history over the periods of both, if they make one unbroken calendar."""
    if old.period != new.period:
        return None
    if old.periods == new.periods:
        return new
    both = new.model_copy(update={"periods": tuple(sorted({*old.periods, *new.periods}))})
    unbroken = all("|".join(own.periods) in "|".join(both.periods) for own in (old, new))
    return both if unbroken and days_ahead(both, 1) else None


def _with_typed_figures(
    scenario: Scenario, old: Retailers, new: Sales, matching: Matching, changes: Changes
) -> Scenario:
    """Put back the demand that the planner had typed over, where the file has a new estimate."""
    rows, estimated = matching.old_rows[matching.found], new.recorded[:, matching.found]
    demand = [scenario.retailers.columns[key].copy() for key in DEMAND_KEYS]
    kept = np.zeros(len(rows), dtype=bool)
    for key, figures in zip(DEMAND_KEYS, demand, strict=True):
        typed = old.typed_over[key][:, rows] & estimated
        figures[:, rows] = np.where(typed, old.columns[key][:, rows], figures[:, rows])
        kept |= typed.any(axis=0)
    changes.name("The figures that were typed over stay", old["name"][rows[kept]].tolist())
    return scenario.with_retailers(scenario.retailers.with_demand(*demand))


def _with_typed_correlations(
    scenario: Scenario, base: Scenario, before: History, after: History, changes: Changes
) -> Scenario:
    """Keep a correlation that the planner typed. One that the history gave still counts as its."""
    typed_over = correlation_typed_over(base)
    estimates, typed = [], {}
    for product, terms in enumerate(scenario.product_terms):
        was, now = before.correlations[product], after.correlations[product]
        if was is not None and typed_over[product]:
            typed[correlation_key(scenario, product)] = base.product_terms[product].correlation
        estimates.append(was if now is None or was == terms.correlation else now)
    if typed:
        changes.say("The correlation that was typed over stays.")
    return _with_history(scenario, correlations=tuple(estimates)).with_values(typed)


def _for_one_season(
    scenario: Scenario, before: History, after: History, reestimate: Reestimate, changes: Changes
) -> Scenario:
    """Bring the stores whose old series stayed to the file's season, lead and method."""
    if after.forecast and before.periods[-1] != after.periods[-1]:
        changes.doubt(
            f"The scenario's history ends with {before.periods[-1]} and the file's with "
            f"{after.periods[-1]}, so their forecasts are for different dates. Import the same "
            "periods for all stores."
        )
    if all(getattr(before, key) == getattr(after, key) for key in SEASON_KEYS):
        return scenario
    again = reestimate(_with_history(scenario, season=before.season), {"season": after.season})
    changes.say(again.summary)
    changes.doubt(*again.doubts)
    return again.scenario


def _with_sales(scenario: Scenario, sales: Sales | None) -> Scenario:
    return scenario.with_retailers(scenario.retailers.with_sales(sales))


def _with_history(scenario: Scenario, **values: object) -> Scenario:
    sales = scenario.retailers.sales
    return _with_sales(scenario, sales and sales.with_history(**values))
