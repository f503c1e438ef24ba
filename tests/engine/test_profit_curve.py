"""The profit by number of warehouses holds no point that the search only passed by."""

import itertools

import numpy as np
import pytest

import engine
from engine.monitor import Monitor
from engine.plans.problem import Problem
from engine.scenario.tables.design import Design, Site
from engine.scenario.tables.kept_plan import KeptPlan
from engine.solvers.network import plan_network
from engine.solvers.network.free import search
from engine.solvers.single.warehouse import best_warehouse
from tests.support import outside, scattered

COSTLY_DIRECT = {
    "freight.mode": "quantity_distance",
    "freight.direct.fixed": 50_000,
    "warehouse.opening_cost": 20_000,
    "network.warehouses": "auto",
}


def searched(scenario, polls=np.inf):
    problem, calls = Problem(scenario), itertools.count()
    return plan_network(
        problem, best_warehouse(problem), Monitor(cancelled=lambda: next(calls) >= polls)
    )


def test_every_point_among_listed_sites_is_near_the_proved_best_for_its_number():
    """An early guess of the relaxation opens 12 sites here, far more than pay."""
    changes = {"network.candidates": "retailers", "warehouse.opening_cost": 2_000}
    scenario = scattered(20).with_values(COSTLY_DIRECT | changes)
    curves = [searched(scenario, polls).curve for polls in (20, np.inf)]
    assert len(curves[-1]) >= 4
    for count in set().union(*curves) - {0}:
        best = searched(scenario.with_values({"network.warehouses": count})).plan
        assert best.status == "proved"
        for curve in curves:
            assert curve.get(count, best.profit) >= best.profit - 0.05 * best.changeable_cost


def test_a_cancelled_search_leaves_no_dip_in_the_superstores_curve():
    """The relaxation passes five warehouses with a network that loses 25,336."""
    data = engine.load(outside("superstore_study.depotwise")).to_dict()
    for retailer in data["retailers"]:
        retailer.pop("locked", None)
    curve = searched(engine.Scenario.from_dict(data), polls=30).curve
    beyond_the_best = [curve[count] for count in sorted(curve) if count >= 2]
    assert len(beyond_the_best) >= 3 and beyond_the_best == sorted(beyond_the_best, reverse=True)


def test_a_poor_start_at_free_sites_is_no_finding_for_its_number(monkeypatch):
    monkeypatch.setattr(search, "_PATIENCE", 2)
    monkeypatch.setattr(search, "_PATIENCE_PER_WAREHOUSE", 0)
    scenario = scattered(16).with_values(COSTLY_DIRECT)
    far_away = tuple(Site((5000.0 + k, 5000.0)) for k in range(12))
    start = Design(far_away, scenario.retailers.ids, np.arange(16) % 12)
    found = searched(scenario.with_plan(KeptPlan(start)))
    assert found.curve[len(found.plan.premises)] == pytest.approx(found.plan.profit)
    assert {0, 1, 2, 3} <= set(found.curve) and 12 not in found.curve
