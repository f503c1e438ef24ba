"""Estimating a season's demand from a history, and saying how."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.analysis.season_demand import (
    TOO_NEW,
    can_forecast,
    forecast_of,
    season_demand,
    why_no_forecast,
)
from engine.arrays import Flags, Floats, Ints
from engine.errors import some_of
from engine.forecasting import Forecast
from engine.forecasting.lifetimes import underrated
from engine.forecasting.plain import Estimate, add_up_seasons, possible_correlation
from engine.importing.choices import Choices, Remark
from engine.importing.past import History
from engine.presentation.numbers import Numbers
from engine.scenario.schema import history as schema
from engine.scenario.tables.periods import periods_text, season_text

_FEW_OBSERVATIONS = 10


@dataclass(frozen=True)
class Demand:
    """A season's demand, with a row for each product and a column for each store.

    A figure that is not known is NaN. Demand that is not by product has the one product "".
    """

    products: list[str]
    means: Floats
    sds: Floats
    correlations: Mapping[str, float] = field(default_factory=dict)
    remarks: Sequence[Remark] = ()

    @property
    def unknown(self) -> Flags:
        return np.isnan(self.means + self.sds)

    def noting(self, *remarks: Remark) -> "Demand":
        return replace(self, remarks=[*self.remarks, *remarks])

    def of_stores(self, kept: Flags | Ints) -> "Demand":
        return replace(self, means=self.means[:, kept], sds=self.sds[:, kept])

    def filled(self, means: Floats | float, sds: Floats | float, stores: Flags) -> "Demand":
        """Put other figures in place of those that are unknown for some of the stores."""
        gaps = self.unknown & stores
        means, sds = np.where(gaps, means, self.means), np.where(gaps, sds, self.sds)
        return replace(self, means=means, sds=sds)

    def without_negatives(self, names: Sequence[str]) -> "Demand":
        """Set the demand to 0 where more came back than was sold. `names` are the stores'."""
        below = [_named(self.products[p], names[store]) for p, store in np.argwhere(self.means < 0)]
        if not below:
            return self
        text = f"Returns exceed sales, so the demand was set to 0: {some_of(below, 8)}."
        return replace(self, means=np.maximum(self.means, 0)).noting(Remark(text, doubt=True))


def estimate(history: History, names: Sequence[str], choices: Choices) -> Demand:
    """Estimate the demand of the stores with these names. One has none for what it never sold."""
    terms, series_of = history.for_season(choices), history.series_by_product()
    stores, figures = np.array(history.stores), np.full((2, len(series_of), len(names)), np.nan)
    figures[:, :, stores] = 0
    found = {name: season_demand(history.units[:, own], terms) for name, own in series_of.items()}
    closed, too_new = [], []
    for row, (product, own) in enumerate(found.items()):
        sellers = stores[series_of[product]]
        figures[:, row, sellers] = own.mean, own.sd
        is_new = underrated(history.units[:, series_of[product]], own.mean)
        too_new += [_named(product, names[store]) for store in sellers[is_new]]
        if isinstance(own, Forecast):
            closed += [_named(product, names[store]) for store in sellers[own.closed]]
    correlations = {
        product: possible_correlation(own.correlation, len(names))
        for product, own in found.items()
        if own.correlation is not None
    }
    forecasts = [own for own in found.values() if isinstance(own, Forecast)]
    notes = _of_forecasts(terms, forecasts, closed) if forecasts else _of_average(history, terms)
    if too_new:
        notes.append(Remark(f"{TOO_NEW}: {some_of(too_new, 8)}.", "estimate", doubt=True))
    notes += _of_correlations(correlations, found.get(""))
    return Demand(list(found), figures[0], figures[1], correlations, notes).without_negatives(names)


def _named(product: str, store: str) -> str:
    return " of ".join(f"'{part}'" for part in (product, store) if part)


def _of_forecasts(
    terms: schema.History, forecasts: list[Forecast], closed: list[str]
) -> list[Remark]:
    """Say which season was forecast and how, and name the series that have `closed`."""
    methods = {own.method for own in forecasts}
    method = methods.pop() if len(methods) == 1 else "forecast in the way that suits each product"
    notes = [
        Remark(f"The season is {season_text(terms)}.", "lead"),
        Remark(f"Demand is {method}. The deviations are the forecast's own past errors."),
    ]
    if closed:
        text = (
            f"Sales have stopped, so the forecast is 0: {some_of(closed, 8)}. Type over it if "
            "they will start again."
        )
        notes.append(Remark(text, doubt=True))
    return notes


def _of_average(history: History, terms: schema.History) -> list[Remark]:
    """Say what the plain average rests on, and whether a forecast would do better."""
    count = int((~np.isnan(add_up_seasons(history.units, terms.season))).any(axis=1).sum())
    length = periods_text(terms, terms.season)
    text = f"Demand is estimated from {count:,} observations of a season, each {length} long."
    if count < _FEW_OBSERVATIONS:
        text += " With so few observations the deviations and the correlation are rough."
    notes = [Remark(text, "season")]
    if terms.forecast:
        text = f"{why_no_forecast(terms)} The season is {season_text(terms)}."
        return [*notes, Remark(text, "season", doubt=True)]
    series_of = history.series_by_product() if can_forecast(terms) else {}
    trials = {name: forecast_of(history.units[:, own], terms) for name, own in series_of.items()}
    if ratios := {name: own.error_ratio or 0 for name, own in trials.items() if own.clearly_better}:
        products = f" for {some_of(list(ratios))}" if any(ratios) else ""
        share = f"{'up to ' if len(ratios) > 1 else ''}{1 - min(ratios.values()):.0%}"
        text = (
            f"A forecast would do clearly better{products}: on this history its error is {share} "
            "smaller than the plain average's, which counts trend and seasons as risk."
        )
        notes.append(Remark(text, "forecast"))
    return notes


def _of_correlations(
    correlations: Mapping[str, float], only: Estimate | Forecast | None
) -> list[Remark]:
    """State the correlations. `only` is the estimate of a history that is not by product."""
    shown = [f"{name} {Numbers().correlation(own)}".strip() for name, own in correlations.items()]
    if not shown:
        return []
    if only is None:
        return [
            Remark(f"The stores' correlation for each product: {some_of(shown, 8)}.", "estimate")
        ]
    if isinstance(only, Forecast):
        return [
            Remark(f"The correlation of the stores' forecast errors is {shown[0]}.", "estimate")
        ]
    text = (
        f"The stores' correlation is {shown[0]}: their total has a deviation of "
        f"{only.total_sd:,.0f}, where independent stores would give {only.independent_sd:,.0f}."
    )
    return [Remark(text, "estimate")]
