"""With many retailers, only the orders that may exceed their floor are worked out."""

import numpy as np
import pytest
from scipy.stats import norm

from engine.plans.problem import Problem
from tests.support import scattered


@pytest.mark.parametrize("level", [0.01, 0.1, 0.3, 0.95])
def test_each_direct_order_is_the_quantile_of_the_higher_share(level):
    """From level to level, the floor binds for ever more of the retailers."""
    figures = {"price": 200, "unit_cost": 50, "salvage": 20, "shortage_cost": 70}
    scenario = scattered(13_000).with_values(
        {"economics": figures, "service.level": level, "freight.direct.rate": 0.03}
    )
    retailers = scenario.retailers
    distances = np.hypot(*(retailers.points - scenario.supplier.point).T)
    shares = np.maximum((70 - 50 - 0.03 * distances) / (70 - 20), level)
    expected = norm.ppf(shares, retailers["mean"], retailers["sd"])
    assert Problem(scenario).direct.order[0] == pytest.approx(expected)
