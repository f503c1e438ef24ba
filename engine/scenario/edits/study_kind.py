"""Switching a scenario between one season and restocking all year."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from engine.costing.stock.restocking import DAYS_A_YEAR, deviation_over
from engine.errors import InputError
from engine.scenario.edits.named_what_ifs import obstacle
from engine.scenario.edits.prices import with_season_prices
from engine.scenario.edits.units import converted_what_ifs, tidy
from engine.scenario.scenario import Scenario
from engine.scenario.schema import RETAILER_COLUMNS, SITE_COLUMNS
from engine.scenario.schema.base import MAX_DAYS
from engine.scenario.schema.history import MAX_PERIODS
from engine.scenario.settings import SETTINGS
from engine.scenario.tables.periods import period_days

_PRICES = [f"economics.{key}" for key in ("price", "unit_cost", "salvage", "shortage_cost")]
_TIMING = [key for key in SETTINGS if key.startswith("restocking.")]
_LEVEL, _DEMAND_DAYS = "service.level", "restocking.demand_days"
_USUAL_SEASON_DAYS = 91.0


class Switched(NamedTuple):
    """A scenario of the other kind of study, and sentences that say what was converted."""

    scenario: Scenario
    sentences: list[str]


def needs_season_length(scenario: Scenario) -> bool:
    """Whether `switched` must be told how many days the season has."""
    return _known_season_days(scenario) is None


def suggested_season_days(scenario: Scenario) -> float:
    """Return the season's length if it is known, and otherwise a first offer for it."""
    return _known_season_days(scenario) or _USUAL_SEASON_DAYS


def switched(
    scenario: Scenario, days: float | None = None, earlier_year: Scenario | None = None
) -> Switched:
    """Turn a season of so many days into a year of restocking, or a year into such a season.

    A scenario with a sales history should have its demand estimated again afterwards. A season has
    no place for lead times and intervals, so one that was made from an `earlier_year` takes them
    back from that.

    Raises
    ------
    InputError
        If the season's length is needed and is missing, or is out of range.
    """
    days = _known_season_days(scenario) if days is None else days
    if days is None or not 1 <= days <= MAX_DAYS:
        raise InputError.at("", f"The season's length must be from 1 to {MAX_DAYS:,} days.")
    other, sentences = (
        _to_season(scenario, days) if scenario.all_year else _to_year(scenario, days, earlier_year)
    )
    for before, after in zip(scenario.what_ifs, other.what_ifs, strict=True):
        if not obstacle(scenario, before) and (reason := obstacle(other, after)):
            sentences.append(f"The what-if “{after.name}” no longer applies. {reason}")
    return Switched(other, sentences)


def restocked(scenario: Scenario, demand_days: float) -> Scenario:
    """Make a starting scenario one of restocking, with sample timing and none of our sample prices.

    No figure is converted. The demand that it has or will be given is for `demand_days`.
    """
    unpriced = {key: 0 for key in _PRICES if key in scenario.samples}
    return _with_restocking(scenario, demand_days).with_values(unpriced)


def _with_restocking(scenario: Scenario, demand_days: float) -> Scenario:
    """Add sample timing, and the usual service level unless the planner has given one."""
    changes: dict[str, Any] = {"restocking": {"demand_days": demand_days}}
    if _LEVEL in scenario.samples or not scenario.service.level:
        samples = list(dict.fromkeys([*scenario.samples, _LEVEL]))
        changes |= {_LEVEL: SETTINGS[_LEVEL].start, "samples": samples}
    return scenario.with_values(changes)


def _known_season_days(scenario: Scenario) -> float | None:
    history = scenario.history
    period = period_days(history) if history else None
    in_history = history.season * period if history and period else None
    if scenario.restocking is None:
        return in_history
    # A study that has prices was once a season, and has kept that season's demand.
    days, was_season = scenario.restocking.demand_days, all(p.price for p in scenario.product_terms)
    return days if was_season and days >= 1 and in_history in (None, days) else None


def _to_year(season: Scenario, days: float, earlier: Scenario | None) -> Switched:
    year = _with_restocking(season, days)
    if earlier is not None and earlier.restocking is not None:
        samples = [key for key in year.samples if key not in _TIMING or key in earlier.samples]
        year = year.with_values({"restocking": earlier.restocking.contents(), "samples": samples})
        year = _with_scaled_demand(year, days, earlier.restocking.demand_days)
    year, scaled = _with_scaled_amounts(year, days, DAYS_A_YEAR)
    sentences = [f"Demand for the season's {days:,.4g} days now goes on all year.", *scaled]
    if any(year.value(f"freight.{leg}.fixed") for leg in year.tariffs):
        sentences.append("Each fee is now paid for every delivery.")
    if year.freight.mode == "distance":
        sentences.append("Each freight rate is now paid for every delivery.")
    if year.service.level != season.service.level and SETTINGS[_LEVEL].applies(year):
        sentences.append(f"The service level is now our sample of {year.service.level:.0%}.")
    return Switched(year, [*sentences, "Prices play no part, and are kept for switching back."])


def _to_season(year: Scenario, days: float) -> Switched:
    if (sales := year.retailers.sales) and (period := period_days(sales.history)):
        periods = min(max(1, round(days / period)), MAX_PERIODS)
        retailers = year.retailers.with_sales(sales.with_history(season=periods))
        year, days = year.model_copy(update={"retailers": retailers}), periods * period
    priced = with_season_prices(_with_scaled_demand(year, year.value(_DEMAND_DAYS), days))
    samples = [key for key in priced.samples if key not in _TIMING]
    season = priced.with_values({"restocking": None, "samples": samples})
    season, scaled = _with_scaled_amounts(season, DAYS_A_YEAR, days)
    sentences = [f"Demand is now that of one season of {days:,.4g} days.", *scaled]
    sentences.append("Each lane now has one shipment, and pays its fee once.")
    if year.tariffs["direct"].truck is not None:
        sentences.append("The price of a truck no longer caps the freight.")
    if priced.product_terms != year.product_terms:
        sentences.append("The prices that were missing are now our samples.")
    return Switched(season, sentences)


def _with_scaled_demand(year: Scenario, old_days: float, days: float) -> Scenario:
    """Turn the retailers' figures for `old_days` into figures for so many `days`."""
    retailers, sales = year.retailers, year.retailers.sales
    growth = [[product.error_growth] for product in year.product_terms]
    of_mean, of_sd = days / old_days, deviation_over(days, 1.0, old_days, np.array(growth))
    retailers = retailers.with_demand(retailers.means * of_mean, retailers.sds * of_sd)
    # The history's own estimates are scaled alike, or every figure would look typed over.
    sales = sales and replace(sales, means=sales.means * of_mean, sds=sales.sds * of_sd)
    return year.with_retailers(retailers.with_sales(sales))


def _with_scaled_amounts(
    scenario: Scenario, old_days: float, days: float
) -> tuple[Scenario, list[str]]:
    """Scale the amounts that are for a whole season or year, and say which those were."""
    factor, changes, labels = days / old_days, dict[str, Any](), []
    for key, setting in SETTINGS.items():
        if setting.per_period and scenario.value(key):
            changes[key] = tidy(scenario.value(key) * factor)
            labels.append(setting.label)
    for key, column in SITE_COLUMNS.items():
        for row, site in enumerate(scenario.sites):
            if column.per_period and getattr(site, key):
                changes[f"sites.{row}.{key}"] = tidy(getattr(site, key) * factor)
                labels.append(column.label)
    retailers = scenario.retailers
    for key, column in RETAILER_COLUMNS.items():
        if column.per_period and retailers.has(key):
            scaled = [tidy(value * factor) for value in retailers[key].tolist()]
            retailers = retailers.edited(slice(None), {key: scaled})
            labels.append(column.label)
    what_ifs = converted_what_ifs(scenario, lambda each: factor if each.per_period else 1)
    if what_ifs != [each.contents() for each in scenario.what_ifs]:
        changes["what_ifs"] = what_ifs
        labels.append("Such amounts in the what-ifs")
    if not labels or factor == 1:
        return scenario, []
    scenario = scenario.with_values(changes | {"samples": scenario.samples})
    listed = ", ".join(dict.fromkeys(label.lower() for label in labels))
    sentence = f"These were scaled from {old_days:,.4g} to {days:,.4g} days: {listed}."
    return scenario.with_retailers(retailers), [sentence]
