"""A design is data that survives edits of its scenario, and demand is an interface."""

import json
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.analysis.simulation import simulate
from engine.costing.demand import DISTRIBUTIONS
from engine.costing.demand.distribution import Sampler
from engine.costing.demand.normal import Normal
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.edits.places import with_site
from engine.scenario.tables.design import DIRECT, Design, Site
from engine.solvers.network.common.pricing import Pricing
from engine.solvers.network.common.rules import FREE, Rules
from engine.solvers.network.free.layout import priced_layout
from tests import oracle
from tests.engine.chain import chain


@pytest.fixture
def scenario():
    return engine.Scenario.from_dict(chain())


def mixed(scenario):
    """The own site Yard, the retailer Alder and a free site; Fir is shipped direct."""
    sites = (Site.own(scenario, 2), Site.at_retailer(scenario, 0), Site((300.0, 800.0)))
    return Design(sites, scenario.retailers.ids, np.array([1, 1, 1, 0, 2, DIRECT]))


def test_each_kind_of_site_pays_its_own_opening_cost(scenario):
    plan = price(Problem(scenario), mixed(scenario))
    sites = [(100, 600), (820, 90), (300, 800)]
    before_opening = oracle.plan(chain(), sites, 0, [1, 1, 1, 0, 2, None])["profit"]
    assert plan.profit == pytest.approx(before_opening - 400 - 1700 - 1500)


def test_a_design_follows_its_sites_and_retailers_through_edits(scenario):
    design = mixed(scenario)
    edited = with_site(scenario.without_sites([0]), 1, (5, 6), name="Moved")
    edited = edited.with_values({"retailers.0.x": 7})
    edited = edited.with_retailers(edited.retailers.take([5, 3, 0, 4]))
    plan = price(Problem(edited), design)
    assert [(each.name, each.point) for each in plan.warehouses] == [
        ("Moved", (5, 6)),
        ("Alder", (7, 90)),
        ("", (300, 800)),
    ]
    assert plan.design.assignment == [None, 0, 1, 2]


def test_a_deleted_site_stays_where_it_was_and_a_new_retailer_goes_direct(scenario):
    edited = scenario.without_sites([2])
    edited = edited.with_retailers(edited.retailers.extended(edited.retailers.take([0])))
    plan = price(Problem(edited), mixed(scenario))
    assert (plan.warehouses[0].point, plan.warehouses[0].opening_cost) == ((100, 600), 1500)
    assert plan.design.assignment == [1, 1, 1, 0, 2, None, None]


def test_moving_a_warehouses_last_retailer_closes_it_and_leaves_the_old_design(scenario):
    design = mixed(scenario)
    edited = design.with_source(scenario.retailers.ids[[3]], 2).tidied(scenario)
    assert edited.sites == design.sites[1:] and edited.assignment == [0, 0, 0, 1, 1, None]
    assert design == mixed(scenario) != edited


def test_a_design_is_stored_by_rows_and_comes_back_in_a_reopened_scenario(scenario):
    stored = json.loads(json.dumps(mixed(scenario).to_dict(scenario)))
    reopened = engine.Scenario.from_dict(scenario.to_dict())
    back, expected = Design.from_dict(reopened, stored), mixed(reopened)
    assert [replace(site, number=0) for site in back.sites] == list(expected.sites)
    assert back.assignment == expected.assignment


def test_the_search_values_a_network_as_the_oracle_does(scenario):
    problem, sites = Problem(scenario), [(820, 90), (300, 800)]
    layout = priced_layout(
        Pricing(Rules(problem)),
        np.arange(6),
        problem.lanes.vectors_of(sites),
        np.full(2, FREE),
        np.array([0, 0, 0, 1, 1, DIRECT]),
    )
    expected = oracle.plan(chain(), sites, 1500, [0, 0, 0, 1, 1, None])["profit"]
    assert layout.profit - problem.unavoidable_cost == pytest.approx(expected)


class TwoPoint(Normal):
    """One deviation below the mean or one above, with equal chances."""

    def quantile(self, mean, sd, share):
        return np.where(share > 0.5, mean + sd, mean - sd) * (share > 0)

    def shortfall(self, mean, sd, order):
        return (np.maximum(mean - sd - order, 0) + np.maximum(mean + sd - order, 0)) / 2

    def sampler(self, mean, sd, correlation):
        return Sampler(correlation, lambda scores: mean + sd * np.sign(scores))


def test_another_distribution_needs_no_other_change(monkeypatch):
    """It orders 120 of a demand of 80 or 120, and so earns 150 × 100 − 30 × 20."""
    monkeypatch.setitem(DISTRIBUTIONS, "normal", TwoPoint())
    data = chain(sites=[], economics__supplier_fixed_cost=0, economics__retailer_fixed_cost=0)
    data["retailers"] = [{"x": 10, "y": 20, "mean": 100, "sd": 20}]
    result = engine.solve(engine.Scenario.from_dict(data))
    assert result.plans["direct"].profit == pytest.approx(14_400 - 200)
    assert result.plans["warehouse"].profit == pytest.approx(14_400 - 250 - 100 - 1500)
    seasons = simulate(result, 50).plans["direct"].profits
    assert set(seasons.round(6)) == {14_200 - 3600, 14_200 + 3600}
