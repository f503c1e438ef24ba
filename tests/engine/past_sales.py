"""The small chain with a sales history."""

import numpy as np

from engine import Scenario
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
    return Scenario.from_dict(data | {"format": 2, "retailers": retailers, "history": history})


def surging():
    """Sales that grow by a tenth each period, which a plain average always trails."""
    return with_history(chain(), (steady_sales(16) * 1.1 ** np.arange(16)[:, None]).round())
