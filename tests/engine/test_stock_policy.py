"""A second stock policy and a second tariff plug in, and only their own modules know their form."""

import ast
import itertools

import numpy as np
import openpyxl
import pytest

import engine
from engine.plans.kinds import PlanKind
from engine.plans.pricing import price
from engine.scenario.settings import describe, studied
from engine.scenario.tables.design import DIRECT, Design, Site
from main import main
from tests.safety_factor import SafetyFactor, StockInStores, three_stores, use_policy
from tests.spreadsheet import recalculated
from tests.support import ROOT

# The stores expect 100, 200 and 400 units, with deviations of 30, 40 and 120, which pool to 130.
# The stores are 100, 110 and 120 miles down one road, and a unit costs 10 x 25% = 2.5 to hold.
DIRECT_COST = 2.5 * (700 / 2 + 2 * 190) + 0.05 * (100 * 100 + 200 * 110 + 400 * 120) + 3 * 20
# Inbound freight pulls with 7 and the stores with 5, 10 and 20, so the site is at the second store.
WAREHOUSE_COST = 2.5 * (700 / 2 + 2 * 130) + 0.01 * 700 * 110 + 0.05 * 500 * 10 + 3 * 20 + 300


@pytest.fixture
def by_cost(monkeypatch):
    use_policy(monkeypatch, SafetyFactor)
    return three_stores()


def test_a_second_policy_is_solved_and_priced(by_cost):
    data = engine.solve(by_cost).to_dict()
    direct, pooled = data["plans"]["direct"], data["plans"]["warehouse"]
    assert (data["recommended"], data["warnings"], pooled["status"]) == ("warehouse", [], "proved")
    assert direct["orders"] == pytest.approx([160, 280, 640])
    assert direct["profit"] == pytest.approx(-DIRECT_COST)
    assert pooled["profit"] == pytest.approx(-WAREHOUSE_COST)
    (warehouse,) = pooled["warehouses"]
    assert (warehouse["x"], warehouse["order"]) == pytest.approx((110, 700 + 2 * 130))
    assert pooled["breakdown"] == pytest.approx(
        {
            "cycle": 875,
            "safety": 650,
            "direct_freight": 0,
            "inbound_freight": 770,
            "outbound_freight": 310,
            "fixed": 0,
            "opening": 300,
            "handling": 0,
        }
    )


def test_a_policy_says_which_inputs_apply(by_cost):
    assert not describe("economics.price").applies(by_cost)
    assert describe("economics.unit_cost").applies(by_cost)
    keys = {setting.key for setting in studied(engine.example("products"), product=0)}
    assert "products.0.unit_cost" in keys
    assert "products.0.price" not in keys


@pytest.mark.parametrize(
    ("flag", "title"),
    [("--simulate=100", "Risk"), ("--gains", "Who gains"), ("--backtest", "Back-test")],
)
def test_the_console_refuses_an_analysis_that_the_policy_lacks(by_cost, capsys, flag, title):
    assert main(["solve", "--example", "paper-10", flag]) != 0
    assert f"{title} does not apply to a study of steady stock." in capsys.readouterr().err


def test_the_stores_own_stock_is_charged_behind_a_warehouse(monkeypatch):
    use_policy(monkeypatch, StockInStores)
    plans = engine.solve(three_stores()).plans
    assert plans[PlanKind.DIRECT].headline == pytest.approx(DIRECT_COST)
    in_stores = 2.5 * (700 / 2 + 1 * 190)
    assert plans[PlanKind.WAREHOUSE].headline == pytest.approx(WAREHOUSE_COST + in_stores)


@pytest.mark.slow
@pytest.mark.parametrize("policy", [SafetyFactor, StockInStores])
@pytest.mark.parametrize("candidates", ["sites", "anywhere"])
def test_both_network_searches_find_the_best_network(monkeypatch, policy, candidates):
    """Twelve stores are too many for the search to list every set, so its bound is used."""
    use_policy(monkeypatch, policy)
    # Four stores stand at each of the sites.
    stores = [
        {"name": f"{x} {mean}", "x": x, "y": 0, "mean": mean, "sd": mean / 4}
        for x in (1, 200, 500)
        for mean in (100, 150, 200, 250)
    ]
    scenario = three_stores().with_values(
        {
            "retailers": stores,
            "sites": [{"x": x, "y": 0} for x in (200, 500, 1)],
            "network.warehouses": "auto",
            "network.candidates": candidates,
        }
    )
    result = engine.solve(scenario)
    sites = tuple(Site.own(scenario, row) for row in range(3))
    # The distant stores clearly need their own sites. Only those beside the supplier are in doubt.
    designs = [
        Design(
            sites[: 3 if 2 in near else 2], scenario.retailers.ids, np.r_[near, [0] * 4, [1] * 4]
        )
        for near in itertools.product((DIRECT, 2), repeat=4)
    ]
    best = max(price(result.problem, design).profit for design in designs)
    assert result.plans[PlanKind.NETWORK].profit == pytest.approx(best)
    if candidates == "sites":
        assert result.network.bound == pytest.approx(best, abs=0.02)


@pytest.mark.slow
def test_the_report_recalculates_a_second_policy(by_cost, tmp_path):
    listed = by_cost.to_dict() | {"format": 2, "products": [{"name": "A"}]}
    for store in listed["retailers"]:
        store |= {"mean": [store["mean"]], "sd": [store["sd"]]}
    scenarios = {"one": by_cost, "listed": engine.Scenario.from_dict(listed)}
    recalculated(tmp_path, scenarios, [])
    for name in scenarios:
        summary = openpyxl.load_workbook(tmp_path / "out" / f"{name}.xlsx", data_only=True)["Plans"]
        # "Why they differ" repeats some labels lower down, so the first row of each counts.
        lines = list(summary.iter_rows(max_col=3, values_only=True))
        rows = {label: cells for label, *cells in reversed(lines)}
        assert rows["Yearly cost"] == pytest.approx([DIRECT_COST, WAREHOUSE_COST])
        assert rows["Safety stock"] == pytest.approx([950, 650])
        assert rows["In all"][0] == pytest.approx(DIRECT_COST - WAREHOUSE_COST)


SEASON_TERMS = {
    *("price", "salvage", "shortage_cost", "missing_unit_cost", "goodwill", "wholesale_price"),
    *("critical_ratio", "Newsvendor"),
}
MAY_READ_SEASON_TERMS = (
    "engine/costing/stock/",
    # The inputs themselves: their schema, and what reads, checks, edits and lists them.
    "engine/scenario/",
    "engine/importing/",
    "engine/analysis/ranges.py",
    "engine/solvers/notices/products.py",
    "engine/solvers/notices/slips.py",
    "engine/workbook/sheets/inputs.py",
    "engine/workbook/sheets/products.py",
    # The analysis of who gains.
    "engine/plans/payoffs.py",
    "engine/analysis/gains.py",
    "engine/presentation/analyses/gains.py",
)


def names_read(path):
    """The attributes that a module reads, and the classes and figures that it asks for."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.alias) and node.name.istitle():
            yield node.name
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "figure":
            yield from (each.value for each in node.args if isinstance(each, ast.Constant))


def test_only_the_policy_and_its_inputs_know_a_seasons_terms():
    modules = {
        path.relative_to(ROOT).as_posix(): path
        for package in ("engine", "gui")
        for path in (ROOT / package).rglob("*.py")
    }
    readers = {
        name: terms
        for name, path in modules.items()
        if not name.startswith(MAY_READ_SEASON_TERMS)
        and (terms := SEASON_TERMS.intersection(names_read(path)))
    }
    assert readers == {}
