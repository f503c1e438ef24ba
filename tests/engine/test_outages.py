"""The loss of each warehouse, against arithmetic and enumeration."""

import json

import numpy as np
import pytest

import engine
from engine.analysis.outages import outages
from engine.errors import Cancelled
from engine.monitor import Monitor
from engine.presentation.analyses import outages_section
from engine.presentation.numbers import Numbers
from tests.engine.chain import table
from tests.engine.three_sites import three_sites
from tests.network_oracle import Enumeration, varied_request
from tests.support import slow_except


def section_of(*changes):
    return outages_section(outages(engine.solve(three_sites(*changes))), Numbers())


def test_the_worst_warehouse_is_named_with_its_loss(cli, tmp_path):
    """Without West, A's 30 units come 200 miles from East. Without East, C's 20 do from West."""
    engine.save(three_sites(), file := tmp_path / "line.depotwise")
    text = cli("solve", file, "--outages")[1]
    assert "The worst to lose is West, which would cost $6,000 a year." in text
    rows = table(text, "Each warehouse of the recommended plan")
    assert [(name, cells[-1]) for name, cells in rows.items()] == [("West", 6_000), ("East", 4_000)]
    data = json.loads(cli("solve", file, "--outages", "--json")[1])
    names = {each["number"]: each["name"] for each in data["plans"]["network"]["warehouses"]}
    losses = {names[each["number"]]: each["loss"] for each in data["outages"]}
    assert losses == pytest.approx({"West": 6_000, "East": 4_000})


def test_load_that_the_rest_cannot_take_is_worse_than_any_loss():
    """West can hold A and B but not C's 20 as well. East has room for everyone."""
    section = section_of({"sites.0.capacity": 35, "network.allow_direct": False})
    assert section.sentences[0] == (
        "The worst to lose is East, which would leave 20 units a year unserved."
    )
    assert [row[3:] for row in section.tables[0].rows] == [["The rest cannot cope", 20], [6_000, 0]]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({}, "Losing any one of the warehouses would cost $6,000 a year."),
        (
            {"retailers.1.mean": 20},
            "The worst to lose are West and East. Losing any one of them would cost $3,000 a year.",
        ),
        (
            {"retailers.1.mean": 30, "warehouse.capacity": 35, "network.allow_direct": False},
            "Losing any one of the warehouses would leave 30 units a year unserved.",
        ),
    ],
)
def test_a_tie_is_worded_as_a_tie(changes, said):
    """A and C have 30 units each, which move 200 miles, or 100 if B is large enough for Mid.

    A site that holds 35 has no room for a second store.
    """
    assert section_of({"retailers.2.mean": 30}, changes).sentences[0] == said


def test_the_only_warehouse_is_replaced_by_shipping_direct():
    """That costs 30,000, against West's freight of 4,500."""
    section = section_of({"network.warehouses": 1})
    assert section.sentences[0] == "Losing the warehouse would cost $25,500 a year."


def test_a_plan_may_have_no_warehouse_to_lose():
    section = section_of({"freight.direct.rate": 0})
    assert (section.sentences, section.tables) == (
        ["The recommended plan has no warehouse to lose."],
        (),
    )


def test_outages_can_be_cancelled():
    with pytest.raises(Cancelled):
        outages(engine.solve(three_sites()), Monitor(cancelled=lambda: True))


def enumerated(data, plan, lost):
    """Return every sourcing among the plan's other sites that keeps the rules, and its profit.

    The sites are free to open here, because the plan pays for all of its own either way.
    """
    free = {"existing": False, "pinned": False, "opening_cost": 0}
    retailers = [
        {key: value for key, value in each.items() if (key, value) != ("locked", lost)}
        for each in data["retailers"]
    ]
    sites = [site | free for site in data["sites"]]
    every = Enumeration(data | {"retailers": retailers, "sites": sites})
    sources = np.indices(every.shape).reshape(len(retailers), -1)
    left = [each.own_site for each in plan.premises if each.own_site != lost]
    allowed = np.isin(sources, [*left, len(sites)]).all(axis=0) & np.isfinite(every.profits)
    direct_loads = every.loads @ (sources[:, allowed] == len(sites))
    return direct_loads, every.profits[allowed] - plan.breakdown.opening


@pytest.mark.parametrize("seed", slow_except(range(120), 3, 5))
def test_each_loss_and_each_load_left_over_is_the_least_that_enumeration_finds(seed):
    data = varied_request(seed, most_retailers=5)
    data["network"] |= {"candidates": "sites", "warehouses": 2}
    data.pop("plan", None)
    result = engine.solve(engine.Scenario.from_dict(data))
    if "network" not in result.plans:
        assert Enumeration(data).best(2) == -np.inf
        return
    found = outages(result, kind="network")
    for outage in found.each:
        _, profits = enumerated(data, found.plan, outage.warehouse.site)
        if len(profits):
            assert outage.loss == pytest.approx(found.plan.profit - profits.max(), abs=0.02)
            continue
        assert outage.loss is None
        if not any("locked" in each for each in data["retailers"]):
            # What must go direct, once that is allowed, is what the warehouses cannot take.
            relaxed = data | {"network": data["network"] | {"allow_direct": True}}
            loads, _ = enumerated(relaxed, found.plan, outage.warehouse.site)
            assert outage.unserved == pytest.approx(loads.min())
