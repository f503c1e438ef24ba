"""A slip of a unit or a decimal mark is doubted by name, and sound studies are left in peace."""

import json
from pathlib import Path

import pytest

import engine
from engine.files.examples import EXAMPLES
from engine.plans.problem import Problem
from engine.solvers.notices.slips import slip_notices
from tests.support import OUTSIDE

DATA = Path(__file__).parents[1] / "data"
STUDY = OUTSIDE / "superstore_study.depotwise"

# Both stores are 500 from the supplier and 400 from their centre, and sell 20,000 in all.
SOUND = engine.Scenario.from_dict(
    {
        "format": 2,
        "supplier": {"x": 0, "y": 0},
        "retailers": [
            {"name": name, "x": 300, "y": y, "mean": 100, "sd": 10}
            for name, y in (("North", 400), ("South", -400))
        ],
        "sites": [{"name": "Depot", "x": 300, "y": 0}],
        "economics": {"price": 100, "unit_cost": 40, "salvage": 10, "shortage_cost": 90},
        "freight": {
            "mode": "quantity_distance",
            **{leg: {"fixed": 0, "rate": 0.01} for leg in ("direct", "inbound", "outbound")},
        },
    }
)


def doubts(scenario):
    return {notice.key: notice.text for notice in slip_notices(Problem(scenario))}


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("freight.direct.rate", 2000, ["Direct rate of 2,000", "1,000,000.00", "10,000 times"]),
        ("freight.inbound.rate", 1, ["Inbound rate of 1", "500 mi", "5 times"]),
        ("freight.outbound.rate", 2, ["400 mi", "8 times"]),
        ("retailers.1.direct_rate", 9, ["South", "45 times"]),
        ("warehouse.handling_cost", 1200, ["Handling cost of 1,200", "12 times"]),
        ("sites.0.handling_cost", 1200, ["Depot", "12 times"]),
        ("warehouse.opening_cost", 1.5e6, ["Opening cost of 1,500,000", "75 times", "20,000.00"]),
        ("sites.0.opening_cost", 1e5, ["Depot", "5 times"]),
        ("economics.supplier_fixed_cost", 1e5, ["5 times"]),
        ("freight.outbound.fixed", 1e5, ["Outbound fee", "10 times", "10,000.00"]),
        ("economics.price", 10_000, ["Selling price of 10,000", "250 times the unit cost"]),
        ("economics.shortage_cost", 9000, ["90 times the selling price"]),
        ("economics.salvage", -5000, ["50 times the selling price"]),
        ("distance.road_factor", 120, ["Road factor of 120"]),
        ("distance.road_factor", 0.12, ["Road factor of 0.12"]),
    ],
)
def test_a_slip_is_named_with_the_figures_that_make_it_absurd(key, value, words):
    found = doubts(SOUND.with_values({key: value}))
    assert list(found) == [key]
    assert [word for word in words if word not in found[key]] == []


def test_freight_is_judged_as_its_mode_charges_it():
    by_load = SOUND.with_values({"freight.mode": "quantity", "freight.direct.rate": 20})
    assert doubts(by_load) == {}
    assert "20 times" in str(doubts(by_load.with_values({"freight.direct.rate": 2000})))
    by_distance = by_load.with_values({"freight.mode": "distance"})
    assert doubts(by_distance) == {}  # a shipment costs 10,000, which is what a store sells
    assert "100 times" in str(doubts(by_distance.with_values({"freight.direct.rate": 2000})))


def test_a_quote_and_a_products_own_figures_are_doubted_too():
    quoted = SOUND.with_values({"lanes": [{"site": 0, "retailer": 1, "cost": 700}]})
    assert "from Depot to South" in doubts(quoted)["lanes"]
    heavy = SOUND.with_values({"products": [{"name": "Sofas", "size": 100, "price": 5000}]})
    assert list(doubts(heavy)) == ["products.0.price"]
    text = doubts(heavy.with_values({"products.0.price": None}))["freight.direct.rate"]
    assert "or the size of Sofas" in text and "(size 100)" in text and "5 times" in text


def test_several_slips_of_one_kind_make_one_warning_that_reaches_the_answer():
    slipped = SOUND.with_values({"freight.direct.rate": 1, "freight.inbound.rate": 2})
    (warning,) = [text for text in engine.solve(slipped).warnings if "decimal mark" in text]
    assert warning.startswith("Inbound rate of 2") and "direct rate" in warning


def scenarios_in(contents):
    if isinstance(contents, dict) and {"format", "retailers"} <= contents.keys():
        yield engine.Scenario.from_dict(contents)
    elif isinstance(contents, dict | list):
        for part in contents.values() if isinstance(contents, dict) else contents:
            yield from scenarios_in(part)


def test_the_examples_and_the_worked_cases_raise_no_alarm():
    files = [json.loads((DATA / name).read_text()) for name in ("cases.json", "study_cases.json")]
    # Two cases state a covering problem, by carrying goods that sell for 2 at a cost of 750.
    cases = [case for case in scenarios_in(files) if case.economics.price != 2]
    assert len(cases) > 10
    assert list(filter(None, map(doubts, [*map(engine.example, EXAMPLES), *cases]))) == []


@pytest.mark.skipif(not STUDY.exists(), reason="the real study is not in ../shared/data")
def test_a_real_study_in_which_shipping_direct_loses_raises_no_alarm():
    assert doubts(engine.load(STUDY)) == {}
