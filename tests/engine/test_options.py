"""The options, the limit on changes and unavailable sites, against enumeration."""

import numpy as np
import pytest

import engine
from engine.plans.changes import site_changes
from engine.solvers.network.listed import subsets
from engine.solvers.options.search import find_options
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
@pytest.mark.parametrize("seed", slow_except(range(150), 0, 3))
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
