"""Small scenarios with a sales history, for one season or for all year."""

from dataclasses import replace

import numpy as np

from engine import Scenario
from engine.analysis.seasons import reestimated
from engine.scenario.contents.past_sales import series_text
from tests.engine.chain import chain


def steady_sales(periods, seed=0):
    """Periods × retailers, about the chain's own means."""
    means = np.array([store["mean"] for store in chain()["retailers"]])
    return (means * np.random.default_rng(seed).uniform(0.6, 1.4, (periods, len(means)))).round()


def with_history(data, units, **history):
    """`units` is periods × retailers, or products × periods × retailers."""

    def past(series):
        if series.ndim == 2:
            return [past(each) for each in series]
        return None if np.isnan(series).all() else {"units": series_text(series)}

    pasts = [past(units[..., row]) for row in range(units.shape[-1])]
    retailers = [
        store | ({"past": own} if own else {})
        for store, own in zip(data["retailers"], pasts, strict=True)
    ]
    periods = [f"P{number + 1}" for number in range(units.shape[-2])]
    history = {"periods": periods, **history}
    version = max(data["format"], 2)
    return Scenario.from_dict(
        data | {"format": version, "retailers": retailers, "history": history}
    )


def surging():
    """Sales that grow by a tenth each period, which a plain average always trails."""
    return with_history(chain(), (steady_sales(16) * 1.1 ** np.arange(16)[:, None]).round())


TIMES = {
    "demand_days": 7,
    "supplier_lead_days": 28,
    "delivery_lead_days": 2,
    "direct_every_days": 28,
    "inbound_every_days": 14,
    "outbound_every_days": 7,
}


def restocked(units, period="week", more=None, **times):
    """An all-year scenario that is not fitted yet, with a store for each column of `units`.

    The stores lie far from the supplier, so a warehouse wins. `more` replaces keys of the file.
    """
    demand = [1] * len(units) if units.ndim == 3 else 1
    stores = [
        {"name": f"S{row}", "x": 900 + row % 7 * 10, "y": row // 7, "mean": demand, "sd": demand}
        for row in range(units.shape[-1])
    ]
    data = {
        "supplier": {"x": 0, "y": 0},
        "retailers": stores,
        "restocking": TIMES | times,
        "economics": {"unit_cost": 40},
        "service": {"level": 0.95},
        "freight": {
            "mode": "quantity_distance",
            "direct": {"fixed": 30, "rate": 0.004},
            "inbound": {"fixed": 50, "rate": 0.001},
            "outbound": {"fixed": 5, "rate": 0.004},
        },
    }
    if units.ndim == 3:
        data["products"] = [{"name": f"Item {row}"} for row in range(len(units))]
    scenario = with_history(data | {"format": 3} | (more or {}), units, period=period)
    # The history gave the placeholders, or they would count as typed over.
    retailers = scenario.retailers
    ones = np.where(retailers.sales.recorded, 1.0, np.nan)
    sales = replace(retailers.sales, means=ones, sds=ones)
    return scenario.with_retailers(retailers.with_sales(sales))


def fitted(units, period="week", more=None, **times):
    return reestimated(restocked(units, period, more, **times)).scenario


def normal_sales(periods, stores, seed=0):
    """Independent sales of 100 ± 20."""
    return np.random.default_rng(seed).normal(100, 20, (periods, stores)).round(1)


def outrunning(**more):
    """An all-year scenario whose sales grow by 6% a week, which its forecasts always trail."""
    return fitted((normal_sales(60, 6) * 1.06 ** np.arange(60)[:, None]).round(), more=more)
