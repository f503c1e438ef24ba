"""The dialog that works out a rate from a truck also knows what a truck carries."""

import pytest

from tests.engine.three_sites import three_sites
from tests.window.planner import press


@pytest.mark.slow
@pytest.mark.parametrize(("stated", "load"), [(None, 20), (33, 33)])
def test_the_truck_beside_a_rate_fills_in_an_empty_truck_load(new_planner, stated, load):
    planner = new_planner(three_sites({"freight.truck.load": stated}))

    def quote(dialog):
        for name, text in (("price", "1000"), ("distance", "100"), ("capacity", "20")):
            dialog.lines[name].setText(text)
        press(dialog, "Use this rate")

    planner.when_asked(quote)
    planner.space.inputs._ask_truck_price("freight.inbound.rate")
    freight = planner.scenario.freight
    assert (freight.inbound.rate, freight.truck.load) == (0.5, load)
