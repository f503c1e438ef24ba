"""Estimating a scenario's demand again from its history, for its season or for its covers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.analysis.cover_demand import Calendar
from engine.analysis.season_demand import (
    TOO_NEW,
    is_forecast,
    season_demand,
    why_no_forecast,
)
from engine.arrays import Flags
from engine.errors import InputError, some_of, suggestion
from engine.forecasting.covers import CoverFit, Covers
from engine.forecasting.lifetimes import underrated
from engine.forecasting.plain import possible_correlation
from engine.monitor import UNWATCHED, Monitor
from engine.scenario.contents.past_sales import read_history
from engine.scenario.edits.products import correlation_key, correlation_typed_over
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import SEASON_KEYS, History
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


def fit_is_due(before: Scenario, after: Scenario) -> bool:
    """Whether an edit has left the demand that a history gave out of date. This is quick.

    That is so if it changed the kind of study, the days that demand is for, or a cover.
    """
    return after.history is not None and fitted_for(before) != fitted_for(after)


def refitted(before: Scenario, after: Scenario, monitor: Monitor = UNWATCHED) -> Scenario:
    """Return an edited scenario, with its demand estimated again if the edit calls for that."""
    return reestimated(after, monitor=monitor).scenario if fit_is_due(before, after) else after


def reestimated(
    scenario: Scenario, changes: Mapping[str, Any] | None = None, monitor: Monitor = UNWATCHED
) -> Reestimate:
    """Estimate demand again from the history, and say what was done. Figures typed over stay.

    A season can be given `changes` to the SEASON_KEYS. Restocking all year has no use for them,
    and its demand is fitted to its covers.
    """
    before, retailers = _sales_of(scenario), scenario.retailers
    history = _changed_history(scenario, changes or {})
    calendar = Calendar(scenario) if scenario.all_year else None
    # Where the history is too short, the last estimate grows as independent periods would.
    ratio = history.season / before.history.season
    means, sds = before.means * ratio, before.sds * ratio**0.5
    correlations, growths = list(history.correlations), list[float | None]([None] * len(means))
    short, opened, closed, too_new = np.zeros((4, *means.shape), dtype=bool)
    for product in np.flatnonzero(before.recorded.any(axis=1)).tolist():
        monitor.step(product / len(means))
        rows = np.flatnonzero(before.recorded[product])
        units = before.units[product][:, rows]
        found = calendar.fit(units, product) if calendar else season_demand(units, history)
        known = ~np.isnan(found.mean + found.sd)
        means[product, rows[known]] = np.maximum(found.mean[known], 0)
        sds[product, rows[known]] = found.sd[known]
        short[product, rows[~known]] = True
        too_new[product, rows] = underrated(units, found.mean)
        if found.correlation is not None:
            correlations[product] = possible_correlation(found.correlation, len(retailers))
        if isinstance(found, CoverFit):
            growths[product] = found.growth
            opened[product, rows], closed[product, rows] = found.opened, found.closed
    estimates = {"correlations": correlations, "error_growths": growths}
    history = history.model_copy(update=estimates).of_products(range(len(means)))
    sales = replace(before, history=history, means=means, sds=sds)
    followed = {key: ~retailers.typed_over[key] for key in DEMAND_KEYS}
    new = _with_estimates(scenario.with_retailers(retailers.with_sales(sales)), followed)
    new = _with_correlations(new, ~correlation_typed_over(scenario))
    new = _with_growths(new, ~_growth_typed_over(scenario))
    if calendar:
        summary = " ".join([calendar.statement(), *_comings_and_goings(new, opened, closed)])
        doubts = calendar.doubts()
    else:
        how = "forecast" if is_forecast(history) else "the plain estimate"
        summary = f"Demand is now {how} for {season_text(history)}."
        doubts = [why_no_forecast(history)] if history.forecast and not is_forecast(history) else []
    doubts += _naming(new, {TOO_NEW: too_new & followed["mean"]})
    return Reestimate(new, summary, doubts + _left_behind(new, before, short))


def handed_back(scenario: Scenario, rows: Any = None, product: int | None = None) -> Scenario:
    """Put the history's figures back in place of typed ones.

    `rows` and `product` limit which figures go back. Without `rows`, the correlation and the growth
    of the deviation go back too.
    """
    chosen = np.zeros(_sales_of(scenario).means.shape, dtype=bool)
    products = slice(None) if product is None else product
    chosen[products, slice(None) if rows is None else rows] = True
    scenario = _with_estimates(scenario, dict.fromkeys(DEMAND_KEYS, chosen))
    if rows is not None:
        return scenario
    whole = np.any(chosen, axis=1)
    return _with_growths(_with_correlations(scenario, whole), whole)


def is_typed_over(scenario: Scenario) -> bool:
    """Whether the planner has replaced any figure that the history gave."""
    by_product = correlation_typed_over(scenario), _growth_typed_over(scenario)
    return any(flags.any() for flags in (*scenario.retailers.typed_over.values(), *by_product))


def fitted_for(scenario: Scenario) -> tuple[float, list[Covers]] | None:
    """What an all-year scenario's fit depends on, apart from the sales."""
    if scenario.restocking is None or scenario.history is None:
        return None
    return scenario.restocking.demand_days, Calendar(scenario).covers


def _changed_history(scenario: Scenario, changes: Mapping[str, Any]) -> History:
    history = _sales_of(scenario).history
    if key := min(changes.keys() - set(SEASON_KEYS), default=""):
        raise InputError.at(f"history.{key}", f"cannot be set. {suggestion(key, SEASON_KEYS)}")
    if changes and scenario.all_year:
        message = "is for a single season. Restocking all year takes the latest year's demand"
        raise InputError.at(f"history.{min(changes)}", message)
    return read_history(history.contents() | dict(changes))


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


def _growth_typed_over(scenario: Scenario) -> Flags:
    """For each product, whether the growth of its deviation is not what the history gave."""
    given = _sales_of(scenario).history.error_growths or [None] * len(scenario.product_terms)
    pairs = zip(given, scenario.product_terms, strict=True)
    return np.array([growth not in (None, terms.error_growth) for growth, terms in pairs])


def _with_growths(scenario: Scenario, where: Flags) -> Scenario:
    changes = {
        f"products.{product}.error_growth" if scenario.products else "restocking.error_growth": own
        for product, own in enumerate(_sales_of(scenario).history.error_growths)
        if where[product] and own is not None
    }
    return scenario.with_values(changes) if changes and scenario.all_year else scenario


def _comings_and_goings(scenario: Scenario, opened: Flags, closed: Flags) -> list[str]:
    """Name the retailers whose demand is not simply what they sold in the latest year."""
    what = " a product" if len(opened) > 1 else ""
    cases = {
        f"Began selling{what} during the year, and scaled up to a whole one": opened,
        f"Stopped selling{what}, and so given no demand{what and ' for it'}": closed,
    }
    return _naming(scenario, cases)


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
    return _naming(scenario, cases)


def _naming(scenario: Scenario, cases: Mapping[str, Flags]) -> list[str]:
    """Write a sentence for each case that some retailer is in, with their names."""
    return [
        f"{text}: {some_of(scenario.retailers['name'][flags.any(axis=0)].tolist(), 8)}."
        for text, flags in cases.items()
        if flags.any()
    ]
