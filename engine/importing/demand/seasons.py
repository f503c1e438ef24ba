"""Estimating a season's demand from a history, and saying how."""

import numpy as np

from engine.analysis.season_demand import (
    can_forecast,
    forecast_of,
    season_demand,
    why_no_forecast,
)
from engine.arrays import Floats
from engine.errors import some_of
from engine.forecasting import Forecast
from engine.forecasting.plain import Estimate, add_up_seasons, possible_correlation
from engine.importing.choices import Choices, Remark
from engine.importing.draft import Draft
from engine.importing.past import History
from engine.presentation.numbers import Numbers
from engine.scenario.schema import history as schema
from engine.scenario.tables.periods import periods_text, season_text

_FEW_OBSERVATIONS = 10


def estimate_seasons(
    history: History, rows: list[int], names: list[str], draft: Draft, choices: Choices
) -> Floats:
    """The mean and the deviation for each of `names`; NaN where there is none.

    `rows` are those of the names that are stores.
    """
    found = season_demand(history.units, history.for_season(choices))
    measured = np.full((2, len(names)), np.nan)
    measured[:, history.stores] = without_negatives(found.mean, history, names, draft), found.sd
    if missing := [names[row] for row in rows if np.isnan(measured[0, row])]:
        draft.notes.append(
            Remark(f"In the list but with too little history, or none: {some_of(missing, 8)}.")
        )
    if found.correlation is not None:
        draft.correlation = possible_correlation(found.correlation, len(rows))
    note_estimates(history, [found], names, draft, choices)
    _describe(found, draft)
    return measured


def without_negatives(means: Floats, history: History, names: list[str], draft: Draft) -> Floats:
    """The means of the history's series, with 0 where more came back than was sold."""
    below = [_series_name(history, names, series) for series in np.flatnonzero(means < 0).tolist()]
    if below:
        text = f"Returns exceed sales, so the demand was set to 0: {some_of(below, 8)}."
        draft.notes.append(Remark(text))
    return np.maximum(means, 0)


def note_estimates(
    history: History,
    found: list[Estimate | Forecast],
    names: list[str],
    draft: Draft,
    choices: Choices,
) -> None:
    """Say which season the demand is for and how it was found. `found` is for each product."""
    terms = history.for_season(choices)
    if forecasts := [own for own in found if isinstance(own, Forecast)]:
        _note_forecasts(terms, forecasts, draft)
        _note_closures(history, forecasts, names, draft)
        return
    seasons = add_up_seasons(history.units, choices.season)
    count = int((~np.isnan(seasons)).any(axis=1).sum())
    length = periods_text(terms, choices.season)
    text = f"Demand is estimated from {count:,} observations of a season, each {length} long."
    if count < _FEW_OBSERVATIONS:
        text += " With so few observations the deviations and the correlation are rough."
    draft.notes.append(Remark(text, "season"))
    if choices.forecast:
        text = f"{why_no_forecast(terms)} The season is {season_text(terms)}."
        draft.notes.append(Remark(text, "season", doubt=True))
    elif can_forecast(terms):
        _offer_forecast(history, terms, draft)


def _note_forecasts(terms: schema.History, forecasts: list[Forecast], draft: Draft) -> None:
    draft.notes.append(Remark(f"The season is {season_text(terms)}.", "lead"))
    methods = {own.method for own in forecasts}
    method = methods.pop() if len(methods) == 1 else "forecast in the way that suits each product"
    text = f"Demand is {method}. The deviations are the forecast's own past errors."
    draft.notes.append(Remark(text))


def _note_closures(
    history: History, forecasts: list[Forecast], names: list[str], draft: Draft
) -> None:
    closed = [
        _series_name(history, names, series[column])
        for series, own in zip(history.series_by_product().values(), forecasts, strict=True)
        for column in np.flatnonzero(own.closed)
    ]
    if closed:
        text = (
            f"Sales have stopped, so the forecast is 0: {some_of(closed, 8)}. Type over it if "
            "they will start again."
        )
        draft.notes.append(Remark(text, doubt=True))


def _series_name(history: History, names: list[str], series: int) -> str:
    parts = history.products[series], names[history.stores[series]]
    return " of ".join(f"'{part}'" for part in parts if part)


def _offer_forecast(history: History, terms: schema.History, draft: Draft) -> None:
    trials = {
        product: forecast_of(history.units[:, series], terms)
        for product, series in history.series_by_product().items()
    }
    ratios = {name: own.error_ratio or 0 for name, own in trials.items() if own.clearly_better}
    if ratios:
        products = f" for {some_of(list(ratios))}" if any(ratios) else ""
        share = f"{'up to ' if len(ratios) > 1 else ''}{1 - min(ratios.values()):.0%}"
        text = (
            f"A forecast would do clearly better{products}: on this history its error is {share} "
            "smaller than the plain average's, which counts trend and seasons as risk."
        )
        draft.notes.append(Remark(text, "forecast", doubt=True))


def _describe(found: Estimate | Forecast, draft: Draft) -> None:
    if draft.correlation is None:
        return
    correlation = Numbers().correlation(draft.correlation)
    text = f"The correlation of the stores' forecast errors is {correlation}."
    if isinstance(found, Estimate):
        text = (
            f"The stores' correlation is {correlation}: their total has a deviation of "
            f"{found.total_sd:,.0f}, where independent stores would give "
            f"{found.independent_sd:,.0f}."
        )
    draft.notes.append(Remark(text))
