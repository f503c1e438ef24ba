"""Who gains, and the ranking of retailers, against the oracle."""

import numpy as np
import pytest
from scipy.optimize import brentq

from engine.analysis.gains import gains
from engine.analysis.ranking import rank_retailers
from engine.plans.payoffs import contributions
from engine.presentation.analyses import gains_section, ranking_section
from engine.presentation.numbers import Numbers
from tests import oracle
from tests.engine.chain import (
    chain,
    lines,
    printed,
    sentence,
    solved,
    table,
    unfolded,
    whole,
    worked_out,
)

NAMES = np.array([retailer["name"] for retailer in chain()["retailers"]])


def sides(plan):
    """What the supplier earns, and the retailers together."""
    return np.array([plan["profit"] - plan["earns"].sum(), plan["earns"].sum()])


def price_at_which(data, result, gain):
    """The wholesale price under the recommended plan that makes `gain(plan, today)` nothing."""
    today, key = oracle.plan(data), result["recommended"]
    alone = {"plans": {key: result["plans"][key]}}

    def at(price):
        priced = data | {"economics": data["economics"] | {"wholesale_price": price}}
        return gain(worked_out(priced, alone)[key], today)

    return brentq(at, 0, 300)


@pytest.mark.parametrize(("warehouses", "worse_off"), [(None, 1), (2, 0)])
def test_every_figure_of_who_gains(cli, tmp_path, warehouses, worse_off):
    data = chain(network__warehouses=warehouses)
    text, result = printed(cli, tmp_path, data, "--gains")
    plans = worked_out(data, result)
    today, new = plans["direct"], plans[result["recommended"]]
    change = new["earns"] - today["earns"]
    fair = [
        price_at_which(data, result, lambda plan, old: (sides(plan) - sides(old))[0]),
        price_at_which(data, result, lambda plan, old: (sides(plan) - sides(old))[1]),
    ]
    assert result["gains"]["by_retailer"] == pytest.approx(change, abs=1e-6)
    assert result["gains"]["wholesale_range"] == pytest.approx(fair)

    supplier, retailers = sides(new) - sides(today)
    assert sentence(text, "less and the retailers earn") == whole([-supplier, retailers])
    assert sentence(text, "worse off") == [worse_off, 6] == [(change < -1).sum(), 6]
    assert sentence(text, "Both sides") == pytest.approx(fair, abs=0.006)
    assert "some retailers gain, and others lose" in " ".join(text.split())
    expected = np.transpose([[*sides(plan), plan["profit"]] for plan in unfolded(plans)])
    assert list(table(text, "Who earns what").values()) == whole(expected)
    rows, ranks = table(text, "Each retailer"), np.argsort(-change)
    assert list(rows) == NAMES[ranks].tolist()
    assert list(rows.values()) == whole(np.c_[today["earns"], new["earns"], change][ranks])

    overall, each = gains_section(gains(solved(data)), Numbers()).charts
    assert overall.series[0].y == pytest.approx([supplier, retailers, supplier + retailers])
    assert each.series[0].x == NAMES[ranks].tolist()
    assert each.series[0].y == pytest.approx(change[ranks], abs=1e-6)


def test_the_price_that_suits_every_retailer_is_set_by_the_one_who_gains_least(cli, tmp_path):
    data = chain(retailers=chain()["retailers"][:3])
    text, result = printed(cli, tmp_path, data, "--gains")
    price = price_at_which(data, result, lambda plan, old: min(plan["earns"] - old["earns"]))
    assert price < result["gains"]["wholesale_range"][1] - 1
    assert sentence(text, "every single retailer") == pytest.approx([price], abs=0.006)


def test_every_figure_of_the_ranking(cli, tmp_path):
    data = chain()
    text, result = printed(cli, tmp_path, data, "--ranking")
    top = worked_out(data, result)["warehouse"]
    places = [oracle.coordinates(retailer) for retailer in data["retailers"]]
    profits = np.array([oracle.plan(data, [place], 1700)["profit"] for place in places])
    ranks = np.argsort(-profits)
    profits, distances = profits[ranks], top["distance"][ranks]
    losses = top["profit"] - profits
    columns = {"retailer": ranks, "profit": profits, "loss": losses, "distance": distances}
    for key, expected in columns.items():
        assert [row[key] for row in result["ranking"]] == pytest.approx(expected), key

    rows = table(text, "Retailers as the warehouse")
    assert list(rows) == list("123456")
    assert list(rows.values()) == whole(np.c_[distances, profits, -losses])
    assert sentence(text, "less than a new warehouse") == whole([losses[0], distances[0]])

    section = ranking_section(rank_retailers(solved(data)), Numbers())
    assert [row[1] for row in section.tables[0].rows] == NAMES[ranks].tolist()
    assert section.charts[0].series[0].x == pytest.approx(distances)
    each, best = lines(section.charts[0]).values()
    assert each + best == pytest.approx([*profits, top["profit"]])


def test_a_warehouses_earnings_are_shared_among_its_retailers_by_demand():
    """The Profit column of the retailer table."""
    data = chain()
    result = solved(data)
    plan = worked_out(data, result.to_dict())["warehouse"]
    own = plan["earns"] - (200 - 95) * plan["bought"]  # less than 0: delivery and fixed cost
    shared = (plan["profit"] + 500 - own.sum()) * plan["bought"] / plan["bought"].sum()
    assert contributions(result.problem, result.plans["warehouse"]) == pytest.approx(shared + own)
