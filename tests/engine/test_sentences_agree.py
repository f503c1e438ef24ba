"""Every sentence about a winner agrees with the figures beside it, whatever the rules."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.analysis.break_even import sensitivity
from engine.analysis.simulation import simulate
from engine.analysis.sweep import sweep
from engine.plans.kinds import PLAN_NAMES
from engine.presentation import advice, analyses, answer
from engine.presentation.numbers import Numbers
from engine.solvers import shaping
from engine.solvers.solve import as_kept
from tests.network_oracle import varied_request

N = Numbers()
PLANS = set(PLAN_NAMES.values())
MONEY = r"(-?\$[\d,.]*\d)"
AGAINST = rf", which is (?:the same as|{MONEY}(?: \(.*?\))? (more|less) than) (.*?)\.(?: |$)"


def amount(text):
    return float(re.sub("[$,]", "", text))


def shown(value):
    """Money is shown to the cent below 100, and to the unit above."""
    return pytest.approx(value, abs=0.51 if abs(value) >= 99 else 0.006)


@st.composite
def results(draw):
    """A study with some mix of rules, whose network is fresh, outdated, shaped or not asked for."""
    seed = draw(st.integers(0, 10**6))
    data, random = varied_request(seed, most_retailers=4), np.random.default_rng(seed)
    if random.random() < 0.7:
        usual = int(random.integers(len(data["sites"])))
        for retailer in data["retailers"]:
            retailer["today"] = usual if random.random() < 0.8 else "direct"
    data["network"]["max_distance"] = data["network"]["max_distance"] if seed % 2 else None
    scenario = engine.Scenario.from_dict(data).with_plan(None)
    state = random.choice(["fresh", "fresh", "outdated", "shaped", "none"])
    if state == "none":
        return engine.solve(scenario.with_values({"network.warehouses": None}))
    result = as_kept(engine.solve(scenario))
    scenario = result.scenario
    if state == "fresh" or scenario.plan is None:
        return result
    if state == "outdated":
        return engine.solve(scenario.with_values({"warehouse.opening_cost": 2_500}))
    moved = scenario.plan.design.with_source(scenario.retailers.ids[:1], -1)
    if not moved.tidied(scenario).sites:
        return result
    return engine.solve(shaping.with_kept_design(scenario, moved))


def table_of_plans(result):
    """The profits as the planner sees them, by name: of all the plans, and of the allowed ones."""
    table = answer.plans_table(result, N)
    rows = {row[0]: dict(zip(table.headers[1:], row[1:], strict=True)) for row in table.rows}
    profits, keeps = rows["Expected profit"], rows.get("Keeps the rules", {})
    return profits, {name: p for name, p in profits.items() if keeps.get(name) != "No"}


def profit_spoken_of(headline, profits, allowed):
    if headline.startswith("No verdict yet"):
        return profits["Network"]
    if headline.startswith("No verdict"):  # the baseline is shown for comparison
        return profits.get("Today", profits.get("Ship direct"))
    return profits["Today"] if "eep today's network" in headline else max(allowed.values())


@settings(max_examples=120)
@given(results())
def test_the_headline_and_its_reason_agree_with_the_table_of_plans(result):
    profits, allowed = table_of_plans(result)
    baseline = "Today" if "Today" in profits else "Ship direct"
    headline, reason = advice.headline(result, N), advice.reason(result, N)
    if headline == "No plan keeps your rules.":
        assert not allowed
        return
    profit = profit_spoken_of(headline, profits, allowed)
    assert amount(re.search(MONEY, reason)[1]) == shown(profit)
    if found := re.search(AGAINST, reason):
        gain, direction, rival = found.groups()
        other = profits[baseline]
        if rival != {"Today": "today's network", "Ship direct": "shipping direct"}[baseline]:
            pooling = [PLAN_NAMES[k] for k, plan in result.plans.items() if plan.premises]
            rivals = set(allowed if baseline == "Today" else pooling) - {baseline}
            other = max(allowed[name] for name in rivals & set(allowed))
        signed = 0 if gain is None else amount(gain) * (1 if direction == "more" else -1)
        assert signed == shown(profit - other)
    proof = advice.certainty(result, N)
    if headline.startswith("No verdict"):
        assert not proof.startswith("Proved")
        return
    assert not (result.network and result.network.outdated and not result.network.shaped)
    assert ("loses money" in reason) == (max(allowed.values()) < 0)
    if "about level" not in headline or proof.startswith("Proved optimal"):
        assert profit == pytest.approx(max(allowed.values()))
    if found := re.match(rf"(Save|Your rules cost) {MONEY}", headline):
        sign = 1 if found[1] == "Save" else -1
        assert amount(found[2]) > 0 and sign * amount(found[2]) == shown(profit - profits["Today"])
    if profit < profits[baseline] - 0.01:
        assert headline.startswith("Your rules cost") == (baseline == "Today")
        costs = [notice.amount for notice in result.notices if notice.key in ("today", "rules")]
        assert max(filter(None, costs)) >= profits[baseline] - profit - 0.01


@settings(max_examples=25)
@given(results())
def test_a_sweeps_sentences_agree_with_its_table_and_its_chart(result):
    scenario = result.scenario
    if scenario.plan is None:
        scenario = scenario.with_values({"network.warehouses": None})
    section = analyses.sweep_section(sweep(scenario, "warehouse.opening_cost", [0, 3e3, 3e4]), N)
    (table,), text = section.tables, " ".join(section.sentences)
    winners = [row[1] for row in table.rows]
    chart = {series.name: series.y for series in section.charts[0].series}
    for index, (row, winner) in enumerate(zip(table.rows, winners, strict=True)):
        if winner == "No allowed plan":
            continue
        profits = {name: p for name, p in zip(table.headers, row, strict=True) if name in PLANS}
        assert chart[winner][index] == profits[winner]
        for name, profit in profits.items():
            if profit > profits[winner] + 0.01:
                assert "among the plans that keep your rules" in section.sentences[0]
                on_chart = name in chart and chart[name][index] is not None
                excuse = "earns more than the winner" if on_chart else ".*? at "
                assert re.search(f"“{name}” ?{excuse}", " ".join(section.sentences[1:]))
    if changes := re.findall("changes from “(.*?)” to “(.*?)”", text):
        assert (changes[0][0], changes[-1][1]) == (winners[0], winners[-1])
    else:
        assert len(set(winners)) == 1
        assert f"“{winners[0]}”" in section.sentences[0] or "every plan breaks" in text


@settings(max_examples=15)
@given(results())
def test_risk_names_the_plan_whose_range_it_gives(result):
    section = analyses.risk_section(simulate(result, 50), N)
    (table,), text = section.tables, " ".join(section.sentences)
    found = re.search(rf"out of ten (.*?) earns between {MONEY} and {MONEY}", text)
    assert (found is None) == (not table_of_plans(result)[1])
    if found is not None:
        is_recommended = found[1].startswith("the recommended plan")
        assert is_recommended != advice.headline(result, N).startswith("No verdict")
        name = PLAN_NAMES[result.advised] if is_recommended else found[1].strip("“”")
        column = table.headers.index(name)
        assert [amount(found[2]), amount(found[3])] == [
            shown(row[column]) for row in table.rows[2:4]
        ]


@pytest.mark.slow
@settings(max_examples=15)
@given(results())
def test_break_even_opens_with_the_difference_in_the_table_of_plans(result):
    if result.network is not None and result.network.plan is None:
        return
    profits, allowed = table_of_plans(result)
    baseline = "Today" if "Today" in profits else "Ship direct"
    section = analyses.break_even_section(sensitivity(result.scenario), N)
    if found := re.match(rf"At these inputs (.*) earns {MONEY} more", section.sentences[0]):
        best = max(profit for name, profit in allowed.items() if name != baseline)
        baseline_leads = found[1] in ("today's network", "direct shipping")
        assert amount(found[2]) * (-1 if baseline_leads else 1) == shown(best - profits[baseline])
        assert baseline in allowed or " wins if" not in " ".join(section.sentences)
