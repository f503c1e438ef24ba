"""The options, the limit on changes and unavailable sites, against enumeration."""

import itertools

import numpy as np
import pytest

import engine
from engine.plans.changes import site_changes
from engine.plans.kinds import PlanKind
from engine.plans.pricing import price
from engine.plans.problem import Problem
from engine.scenario.tables.design import Design
from engine.solvers.network.common.rules import ChangeLimit
from engine.solvers.network.listed import subsets
from engine.solvers.network.listed.site_choice import SiteChoice
from engine.solvers.network.sourcing import resourced
from engine.solvers.options.search import find_options
from tests.engine.three_sites import three_sites
from tests.network_oracle import Enumeration, varied_request, with_limits
from tests.restocking_oracle import RestockedEnumeration, restocked_request
from tests.support import slow_except

STUDIES = {
    "season": (varied_request, Enumeration),
    "year": (restocked_request, RestockedEnumeration),
}


def limited(study, seed):
    make, enumeration = STUDIES[study]
    data = with_limits(make(seed, crowded=seed % 4 == 3), seed)
    return data, enumeration(data)


def check_outcome(outcome, every, count, changes):
    best, plan = every.best(count, changes), outcome.plan
    if best == -np.inf:
        assert plan is None and outcome.proved_impossible and outcome.obstacle
        return
    assert plan.broken_rule is None and count in ("auto", len(plan.premises))
    assert changes is None or site_changes(plan) <= changes
    assert plan.profit == pytest.approx(every.profit_of(plan), abs=1e-3)
    assert outcome.bound is None or outcome.bound >= best - 1e-3
    assert plan.status == "proved" or not subsets.MOST_RETAILERS or not plan.premises
    assert plan.status != "proved" or plan.profit == pytest.approx(best, abs=0.05)


@pytest.mark.parametrize("method", ["subsets", "branching"])
@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize("seed", slow_except(range(150), 30))
def test_the_answer_and_every_option_match_enumeration(seed, study, method, monkeypatch):
    if method == "branching":
        monkeypatch.setattr(subsets, "MOST_RETAILERS", 0)
    data, every = limited(study, seed)
    wanted, limit = data["network"]["warehouses"], data["network"]["max_changes"]
    answer = engine.solve(engine.Scenario.from_dict(data))
    check_outcome(answer.network, every, wanted, limit)
    options = find_options(answer).options
    assert options.complete and not options.outdated
    assert [each.count for each in options.by_count][:4] == [1, 2, 3, 4]
    assert [each.changes for each in options.by_changes] == list(range(len(options.by_changes)))
    for option in options.by_count:
        check_outcome(option.outcome, every, option.count, limit)
    for option in options.by_changes:
        check_outcome(option.outcome, every, wanted, option.changes)
    if method == "subsets":
        best = [every.best(wanted, changes) for changes in range(20)]
        enough = next(k for k, profit in enumerate(best) if profit >= best[-1] - 1e-6)
        assert options.by_changes[-1].changes == enough


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize("seed", slow_except(range(40), 18))
def test_free_sites_keep_the_limit_and_do_as_well_as_listed_ones(seed, study):
    """Today's sites are all that the free search has of the list, so only they are enumerated."""
    data, _ = limited(study, seed)
    today = {retailer["today"] for retailer in data["retailers"]}
    locks = {retailer.get("locked") for retailer in data["retailers"]}
    for row, site in enumerate(data["sites"]):
        if row not in today | locks and not (site.get("existing") or site.get("pinned")):
            site["available"] = False
    rules, limit = data["network"], seed // 2 % 4
    rules |= {"candidates": "sites", "max_changes": limit}
    best = STUDIES[study][1](data).best(rules["warehouses"], limit)
    rules["candidates"], data["search"] = "anywhere", {"time_limit": 30}
    outcome = engine.solve(engine.Scenario.from_dict(data)).network
    if outcome.plan is None:
        assert best == -np.inf
        return
    assert outcome.plan.broken_rule is None and site_changes(outcome.plan) <= limit
    assert outcome.plan.profit >= best - 0.01 * abs(outcome.plan.changeable_cost)


@pytest.mark.parametrize("seed", slow_except(range(20), 0))
def test_the_options_among_ten_sites_match_every_set_of_them(seed):
    """With freight alone each store takes its nearest site, and each site stands at a store."""
    random = np.random.default_rng(seed)
    places, units = random.uniform(0, 300, (30, 2)), random.uniform(1, 9, 30)
    freight = units * np.linalg.norm(places[:10, None] - places, axis=2)
    sets = np.array(list(itertools.product([False, True], repeat=10)))[1:]
    costs = 1_000 * sets.sum(axis=1) + np.where(sets[..., None], freight, np.inf).min(1).sum(1)
    changes = (sets != (np.arange(10) < 3)).sum(axis=1)
    stores = [
        {"x": x, "y": y, "mean": units[row], "today": row % 3} for row, (x, y) in enumerate(places)
    ]
    scenario = three_sites(
        {"retailers": stores, "sites": [{"x": x, "y": y} for x, y in places[:10]]},
        {"network.allow_direct": False, "network.max_changes": 3},
    )
    for option in find_options(engine.solve(scenario)).options.all:
        allowed = changes <= option.request.max_changes
        allowed &= option.count is None or sets.sum(axis=1) == option.count
        best = costs[allowed].min(initial=np.inf)
        assert (option.plan.cost if option.plan else np.inf) == pytest.approx(best)
        assert option.plan is None or option.plan.status == "proved"


@pytest.mark.parametrize("seed", slow_except(range(5), 0))
def test_the_choice_of_sites_and_its_penalties_match_every_subset(seed):
    random = np.random.default_rng(seed)
    choices = np.array(list(itertools.product([False, True], repeat=6)))
    for _ in range(40):
        values, forced = random.normal(size=6), random.random(6) < 0.2
        limit = ChangeLimit(random.choice([-1, 1], 6), int(random.integers(-2, 3)))
        least, most = sorted(random.integers(7, size=2))
        counts = choices.sum(axis=1)
        allowed = choices[:, forced].all(axis=1) & (choices @ limit.steps <= limit.spare)
        allowed &= (least <= counts) & (counts <= most)
        costs = np.where(allowed, choices @ (values * ~forced), np.inf)
        choice = SiteChoice(values, forced, least, most, limit)
        assert choice.cost == pytest.approx(costs.min())
        if allowed.any():
            flipped = [costs[choices[:, k] != choice.is_open[k]].min() for k in range(6)]
            assert choice.cost + choice.penalties() == pytest.approx(flipped)


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize("seed", slow_except(range(80), 30))
def test_the_sources_without_a_warehouse_match_enumeration(seed, study):
    data, _ = limited(study, seed)
    data["network"] |= {"candidates": "sites", "warehouses": "auto", "max_changes": None}
    plan = engine.solve(engine.Scenario.from_dict(data)).network.plan
    if plan is None or not plan.premises:
        return
    found, staying = resourced(plan, [0]), [each.own_site for each in plan.premises[1:]]
    for row, site in enumerate(data["sites"]):
        site |= {"available": row in staying, "existing": False, "pinned": False, "opening_cost": 0}
    for retailer in data["retailers"]:
        if retailer.get("locked") not in ("direct", *staying):
            retailer.pop("locked", None)
    best = STUDIES[study][1](data).best("auto") - plan.breakdown.opening
    assert found.proved
    assert (found.plan.profit if found.plan else -np.inf) == pytest.approx(best, abs=0.05)


def test_a_lost_warehouse_is_still_paid_for_and_no_site_is_added():
    """East takes A's 30 units over 200 miles, though Mid would be nearer."""
    found = resourced(engine.solve(three_sites()).best, [0])
    assert found.plan.cost == pytest.approx(2 * 1_000 + 30 * 200 + 5 * 100)


def test_the_load_left_over_is_the_least_that_whole_retailers_allow():
    """East holds 36 of the 55 units. It takes A and B, which leaves C's 20."""
    scenario = three_sites({"warehouse.capacity": 36, "network.allow_direct": False})
    plan = engine.solve(scenario).best
    assert [each.name for each in plan.premises] == ["West", "East"]
    assert resourced(plan, [0]) == (None, 20, True)
    assert resourced(plan, [0, 1]) == (None, 55, True)


@pytest.mark.parametrize("study", STUDIES)
@pytest.mark.parametrize("seed", slow_except(range(40), 32))
def test_a_moved_retailers_saving_is_the_difference_that_its_absence_makes(seed, study):
    data, _ = limited(study, seed)
    data["demand"]["correlation"] = abs(data["demand"]["correlation"])
    scenario = engine.Scenario.from_dict(data)
    result = engine.solve(scenario.with_values({"network.warehouses": None}))
    found = result.changes(PlanKind.WAREHOUSE)
    assert len(found.moved) == len(scenario.retailers)
    for row, saving in zip(found.moved, found.savings, strict=True):
        others = data["retailers"][:row] + data["retailers"][row + 1 :]
        lanes = [
            lane | ({"retailer": lane["retailer"] - 1} if lane.get("retailer", -1) > row else {})
            for lane in data["lanes"]
            if lane.get("retailer") != row
        ]
        fewer = engine.Scenario.from_dict(data | {"retailers": others, "lanes": lanes})

        def profit(plan, fewer=fewer, row=row):
            design = plan.design.to_dict(scenario)
            del design["assignment"][row]
            return price(Problem(fewer), Design.from_dict(fewer, design)).profit

        without = profit(found.plan) - profit(found.today)
        assert saving == pytest.approx(found.saving - without, abs=1e-2)
