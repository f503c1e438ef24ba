"""Estimating a scenario's demand again from its history, for another season or method."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.analysis.season_demand import (
    is_forecast,
    season_demand,
    why_no_forecast,
)
from engine.arrays import Flags
from engine.errors import InputError, some_of, suggestion
from engine.forecasting.plain import possible_correlation
from engine.scenario.contents.past_sales import read_history
from engine.scenario.edits.products import correlation_key, correlation_typed_over
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import SEASON_KEYS
from engine.scenario.tables.periods import lead_for as lead_for
from engine.scenario.tables.periods import periods_text, season_text
from engine.scenario.tables.periods import season_dates as season_dates
from engine.scenario.tables.periods import start_of as start_of
from engine.scenario.tables.retailers import DEMAND_KEYS
from engine.scenario.tables.sales import Sales


@dataclass(frozen=True)
class Reestimate:
    scenario: Scenario
    # The summary says what the demand is now for, and the doubts name what could not follow.
    summary: str
    doubts: list[str]


def with_season(
    scenario: Scenario,
    season: int | None = None,
    lead: int | None = None,
    forecast: bool | None = None,
) -> Scenario:
    """Estimate demand again. A choice of None stays as it is, and so do figures typed over."""
    given = {"season": season, "lead": lead, "forecast": forecast}
    changes = {key: value for key, value in given.items() if value is not None}
    return reestimated(scenario, changes).scenario


def reestimated(scenario: Scenario, changes: Mapping[str, Any]) -> Reestimate:
    """Check some changes to the SEASON_KEYS, estimate demand again, and say what was done."""
    before, retailers = _sales_of(scenario), scenario.retailers
    if key := min(changes.keys() - set(SEASON_KEYS), default=""):
        raise InputError.at(f"history.{key}", f"cannot be set. {suggestion(key, SEASON_KEYS)}")
    history = read_history(before.history.contents() | dict(changes))
    # Where the history is too short, the last estimate grows as independent periods would.
    ratio = history.season / before.history.season
    means, sds = before.means * ratio, before.sds * ratio**0.5
    correlations = list(before.history.correlations)
    short = np.zeros(means.shape, dtype=bool)
    for product in np.flatnonzero(before.recorded.any(axis=1)).tolist():
        rows = np.flatnonzero(before.recorded[product])
        found = season_demand(before.units[product][:, rows], history)
        known = ~np.isnan(found.mean + found.sd)
        means[product, rows[known]] = np.maximum(found.mean[known], 0)
        sds[product, rows[known]] = found.sd[known]
        short[product, rows[~known]] = True
        if found.correlation is not None:
            correlations[product] = possible_correlation(found.correlation, len(retailers))
    sales = replace(before, history=history, means=means, sds=sds)
    sales = sales.with_history(correlations=tuple(correlations))
    followed = {key: ~retailers.typed_over[key] for key in DEMAND_KEYS}
    new = _with_estimates(scenario.with_retailers(retailers.with_sales(sales)), followed)
    new = _with_correlations(new, ~correlation_typed_over(scenario))
    fell_back = history.forecast and not is_forecast(history)
    how = "forecast" if is_forecast(history) else "the plain estimate"
    doubts = [why_no_forecast(history)] if fell_back else []
    doubts += _left_behind(new, before, short)
    return Reestimate(new, f"Demand is now {how} for {season_text(history)}.", doubts)


def handed_back(scenario: Scenario, rows: Any = None, product: int | None = None) -> Scenario:
    """Put the history's figures back in place of typed ones.

    `rows` and `product` limit which figures go back. Without `rows`, the correlation goes back too.
    """
    chosen = np.zeros(_sales_of(scenario).means.shape, dtype=bool)
    products = slice(None) if product is None else product
    chosen[products, slice(None) if rows is None else rows] = True
    scenario = _with_estimates(scenario, dict.fromkeys(DEMAND_KEYS, chosen))
    return _with_correlations(scenario, np.any(chosen, axis=1)) if rows is None else scenario


def _sales_of(scenario: Scenario) -> Sales:
    if scenario.retailers.sales is None:
        raise InputError.at("history", "this scenario has none. Import a sales history first")
    return scenario.retailers.sales


def _with_estimates(scenario: Scenario, where: Mapping[str, Flags]) -> Scenario:
    sales, retailers = _sales_of(scenario), scenario.retailers
    means, sds = (
        np.where(where[key] & ~np.isnan(estimates), estimates, retailers.columns[key])
        for key, estimates in (("mean", sales.means), ("sd", sales.sds))
    )
    return scenario.with_retailers(retailers.with_demand(means, sds))


def _with_correlations(scenario: Scenario, where: Flags) -> Scenario:
    count = len(scenario.retailers)
    changes = {
        correlation_key(scenario, product): possible_correlation(estimate, count)
        for product, estimate in enumerate(_sales_of(scenario).history.correlations)
        if where[product] and estimate is not None
    }
    return scenario.with_values(changes)


def _left_behind(scenario: Scenario, before: Sales, short: Flags) -> list[str]:
    """Name the retailers whose demand could not be estimated for the new season."""
    retailers, sales = scenario.retailers, _sales_of(scenario)
    cases = {"Too little history to estimate again, so the last estimate was carried over": short}
    if sales.history.season != before.history.season:
        length = periods_text(sales.history, sales.history.season)
        typed = retailers.typed_over["mean"] | retailers.typed_over["sd"]
        cases[f"Typed over, and so unchanged. Check that they suit {length}"] = typed
        unrecorded = ~sales.recorded & (retailers.means > 0)
        cases[f"With no history, and so unchanged. Check that they suit {length}"] = unrecorded
    return [
        f"{text}: {some_of(retailers['name'][flags.any(axis=0)].tolist(), 8)}."
        for text, flags in cases.items()
        if flags.any()
    ]
