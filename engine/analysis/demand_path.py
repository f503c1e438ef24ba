"""Some retailers' past sales added up, and the demand that is expected of them next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis.cover_demand import Calendar
from engine.analysis.season_demand import forecast_of
from engine.arrays import Floats, Ints
from engine.costing.demand import DISTRIBUTIONS
from engine.forecasting import Forecast
from engine.monitor import Monitor
from engine.scenario.scenario import Scenario
from engine.scenario.schema.history import History
from engine.scenario.tables.sales import Sales

# The chances that demand stays under each end of the range.
RANGE = (0.1, 0.9)


@dataclass(frozen=True)
class PastSales:
    """Past sales, added up over some retailers and products."""

    history: History
    # The names of those that are added up. A list is empty if all are.
    retailers: Sequence[str]
    products: Sequence[str]
    # The sales of each past period, with NaN where no retailer has a figure.
    sold: Floats
    # How many of the retailers have a figure that is the planner's own.
    typed: int
    has_gaps: bool


@dataclass(frozen=True)
class YearlyDemand(PastSales):
    """Past sales beside the demand that restocking all year takes, typed figures and all."""

    calendar: Calendar
    per_period: float


@dataclass(frozen=True)
class DemandPath(PastSales):
    """Past sales beside the demand that is expected in the season."""

    # The demand expected in each period of the lead and the season. A plain average has no lead.
    ahead: Floats
    # The whole season's demand as the plans take it, typed figures and all.
    mean: float
    low: float
    high: float
    # The forecast of each product that is added up. There are none for a plain average.
    forecasts: Sequence[Forecast]


def product_forecasts(sales: Sales, monitor: Monitor) -> list[Forecast]:
    """Forecast each product, or return no forecasts if demand is the plain average."""
    history, forecasts = sales.history, list[Forecast]()
    for units in sales.units if history.forecast else ():
        monitor.step(len(forecasts) / len(sales.units))
        forecasts.append(forecast_of(units, history))
    return forecasts


def demand_path(
    scenario: Scenario,
    forecasts: Sequence[Forecast],
    selection: Ints | Sequence[int] = (),
    product: int | None = None,
) -> DemandPath | YearlyDemand:
    """Add up a scenario's history. With no selection or no product, all of them are added."""
    retailers, sales = scenario.retailers, scenario.retailers.sales
    if sales is None:
        raise ValueError("the scenario has no history")
    history = sales.history
    rows = np.asarray(selection, dtype=np.intp) if len(selection) else np.arange(len(retailers))
    products = np.arange(len(sales.units)) if product is None else np.array([product])
    cells = np.ix_(products, rows)
    units = sales.units[products][..., rows]
    gaps = np.isnan(units)
    typed = retailers.typed_over["mean"] | retailers.typed_over["sd"]
    typed |= ~sales.recorded & (retailers.means > 0)
    past = (
        history,
        retailers["name"][rows].tolist() if len(selection) else [],
        [] if product is None else [scenario.product_terms[product].name],
        np.where(gaps.all(axis=(0, 2)), np.nan, np.nansum(units, axis=(0, 2))),
        int(typed[cells].any(axis=0).sum()),
        bool((gaps.any(axis=1) & sales.recorded[cells]).any()),
    )
    mean = float(retailers.means[cells].sum())
    if scenario.all_year:
        calendar = Calendar(scenario)
        return YearlyDemand(*past, calendar, mean * calendar.days / calendar.restocking.demand_days)
    chosen = [forecasts[own] for own in products.tolist()] if forecasts else []
    if chosen:
        ahead = np.nansum([own.per_period[:, rows] for own in chosen], axis=(0, 2))
    else:
        average = np.nansum(sales.means[cells]) / history.season
        ahead = np.full(history.season, average)
    return DemandPath(*past, ahead, mean, *_range(scenario, products, rows), chosen)


def _range(scenario: Scenario, products: Ints, rows: Ints) -> tuple[float, float]:
    """The ends of the likely range of the total demand.

    Products are independent, and their total takes the shape of the one that varies most.
    """
    retailers, shapes, sds = scenario.retailers, [], []
    for product in products:
        terms, own = scenario.product_terms[product], retailers.sds[product, rows]
        shapes.append(DISTRIBUTIONS[terms.distribution])
        sds.append(shapes[-1].pooled_sd((own**2).sum(), own.sum(), terms.correlation))
    mean = np.full(2, retailers.means[np.ix_(products, rows)].sum())
    sd = np.full(2, np.linalg.norm(sds))
    low, high = shapes[int(np.argmax(sds))].quantile(mean, sd, np.array(RANGE))
    return float(low), float(high)
