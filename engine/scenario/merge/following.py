"""The figures that follow from a history, unless the planner has typed over them."""

import numpy as np

from engine.arrays import Flags, Floats
from engine.costing.demand.gamma import is_lumpy
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.scenario.merge.in_file import order_days
from engine.scenario.merge.records import Changes
from engine.scenario.scenario import Scenario
from engine.scenario.tables.periods import period_days


def yearly_deliveries(scenario: Scenario) -> Floats:
    """Count each retailer's days with an order in the latest year. NaN means none is known.

    A shorter history is scaled to a year. A retailer with no order in the latest year has its
    average over the whole history.
    """
    sales, yearly = scenario.retailers.sales, np.full(len(scenario.retailers), np.nan)
    if sales is None or (days := period_days(sales.history)) is None:
        return yearly
    counts = order_days(sales)
    for span in (counts, counts[-max(round(DAYS_A_YEAR / days), 1) :]):
        total, known = np.nansum(span, axis=0), (~np.isnan(span)).sum(axis=0)
        np.divide(total * (DAYS_A_YEAR / days), known, out=yearly, where=total > 0)
    return yearly.round(6)


def with_deliveries(scenario: Scenario, before: Scenario | None = None) -> Scenario:
    """Give the customers of an all-year study the deliveries that their order lines show.

    A figure that is stated stays, unless it is the one that the history of `before` gave. The
    retailers of `before` are the first of `scenario`.
    """
    if not scenario.all_year:
        return scenario
    stated, counted = scenario.retailers["deliveries"], yearly_deliveries(scenario)
    follows = np.isnan(stated)
    if before is not None:
        count = len(before.retailers)
        follows[:count] |= np.isclose(stated[:count], yearly_deliveries(before))
    rows = np.flatnonzero(follows & ~np.isnan(counted))
    return scenario.with_retailers(scenario.retailers.edited(rows, {"deliveries": counted[rows]}))


def with_shapes(scenario: Scenario, before: Scenario | None, changes: Changes) -> Scenario:
    """Give lumpy products the gamma shape and others the normal, if the file was read that way.

    A product keeps a shape that the planner chose against its demand in `before`.
    """
    if scenario.reading is None or scenario.reading.distribution != "auto":
        return scenario
    differs = _against_demand(scenario)
    if before is not None:
        differs[: len(before.product_terms)] &= ~_against_demand(before)
    for row in np.flatnonzero(differs).tolist():
        shape = "normal" if scenario.product_terms[row].distribution == "gamma" else "gamma"
        key = f"products.{row}" if scenario.products else "demand"
        whose = f" for {scenario.products[row].name}" if scenario.products else ""
        state = "lumpy" if shape == "gamma" else "not lumpy"
        changes.say(f"Demand{whose} is {state}, so its shape is now {shape}.")
        scenario = scenario.with_values({f"{key}.distribution": shape})
    return scenario


def _against_demand(scenario: Scenario) -> Flags:
    """Flag the products that are gamma though smooth, or normal though lumpy."""
    demands = zip(scenario.retailers.means, scenario.retailers.sds, strict=True)
    return np.array(
        [
            is_lumpy(means, sds) != (terms.distribution == "gamma")
            for terms, (means, sds) in zip(scenario.product_terms, demands, strict=True)
        ]
    )
