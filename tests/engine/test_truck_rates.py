import pytest

from engine.costing.freight.tariff import TARIFFS, truck_rate
from engine.errors import InputError
from tests.support import MODES


@pytest.mark.parametrize("mode", MODES)
def test_a_full_truck_over_the_quoted_distance_costs_the_quoted_price(mode):
    rate = truck_rate(mode, price=1200, distance=500, capacity=24)
    assert rate == pytest.approx({"quantity": 50, "distance": 2.4, "quantity_distance": 0.1}[mode])
    assert TARIFFS[mode].lanes(0, rate, 500.0).cost(24) == pytest.approx(1200)


@pytest.mark.parametrize(
    ("figures", "place"), [((-1, 5, 5), "price"), ((1, 0, 5), "distance"), ((1, 5, 0), "capacity")]
)
def test_an_impossible_quote_is_refused_by_name(figures, place):
    with pytest.raises(InputError, match=place):
        truck_rate("quantity_distance", *figures)
