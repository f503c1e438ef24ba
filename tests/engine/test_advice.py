"""Advice must not mislead: the cost of a floor, sample inputs, and plans that break a rule."""

import json

import pytest
from scipy.stats import norm

import engine
from engine.analysis.break_even import sensitivity
from engine.analysis.gains import gains
from engine.analysis.simulation import simulate
from engine.analysis.sweep import sweep
from engine.presentation import advice, analyses, answer
from engine.presentation.numbers import Numbers
from engine.scenario.edits.starting import starting_scenario
from engine.scenario.edits.units import in_unit
from engine.scenario.samples import samples_in_use


def four_stores(**changes):
    """No freight; the pool has mean 400 and deviation 40, and a unit left over loses 30."""
    free = {"fixed": 0, "rate": 0}
    data = {
        "format": 1,
        "supplier": {"x": 0, "y": 0},
        "retailers": [
            {"name": name, "x": x, "y": y, "mean": 100, "sd": 20}
            for name, x, y in (("A", 100, 0), ("B", 0, 100), ("C", -100, 0), ("D", 0, -100))
        ],
        "economics": {"price": 200, "unit_cost": 50, "salvage": 20, "shortage_cost": 70},
        "freight": {"mode": "quantity_distance", "direct": free, "inbound": free, "outbound": free},
        "service": {"level": 0.95},
    }
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return engine.Scenario.from_dict(data).with_values(changes)


def notice(result, key):
    return next((each for each in result.notices if each.key == key), None)


def stock_cost(z):
    """Over- and under-stock of the pool when it orders z deviations above its mean."""
    return 40 * (30 * z + 50 * (norm.pdf(z) - z * norm.sf(z)))


@pytest.mark.parametrize("network", [None, 1])
def test_a_warning_prices_the_per_retailer_floor_and_offers_the_pooled_one(network):
    scenario = four_stores(network__warehouses=network)
    result, z = engine.solve(scenario), norm.ppf(0.95)
    found = notice(result, "service.floor")
    assert found.amount == pytest.approx(stock_cost(2 * z) - stock_cost(z))
    assert f"{found.amount:,.2f}" in " ".join(result.warnings)
    assert "1.932\xa0€" in " ".join(advice.warnings(result, Numbers(",", ".", "€")))
    assert "Proved" not in advice.certainty(result)
    assert not notice(engine.solve(scenario.with_values(found.remedy.changes)), "service.floor")


def test_the_floor_warning_says_when_it_reverses_the_answer():
    result = engine.solve(four_stores(warehouse__opening_cost=1000))
    assert result.recommended == "direct"
    assert "would then beat shipping direct" in notice(result, "service.floor").text


def test_a_floor_that_costs_nothing_is_not_mentioned():
    assert not notice(engine.solve(four_stores(service__level=0.3)), "service.floor")
    dear = four_stores(service__level=0.6, economics__shortage_cost=900)
    assert not notice(engine.solve(dear), "service.floor")


def test_our_examples_pool_the_floor_and_the_papers_do_not():
    floors = [engine.example(name).service.floor for name in ("us", "europe", "paper-10")]
    assert floors == ["pooled", "pooled", "per_retailer"]


def test_a_service_level_of_under_one_percent_is_queried():
    found = notice(engine.solve(four_stores(service__level=0.0095)), "service.level")
    assert "95%" in found.text and found.remedy.changes == {"service.level": 0.95}


def test_a_sample_stays_marked_until_it_is_set(tmp_path):
    start = starting_scenario((8, 50), True, "km", "€")
    assert (start.distance.road_factor, start.service.floor) == (1.2, "pooled")
    assert {"economics.price", "distance.road_factor"} <= set(samples_in_use(start))
    assert in_unit(start, "mi").samples == start.samples
    typed = start.with_values({"economics.price": 120, "freight.direct": {"fixed": 0, "rate": 1}})
    assert set(start.samples) - set(typed.samples) == {"economics.price", "freight.direct.rate"}
    lost = start.with_values({"economics.when_out": "lost_sale"})
    assert "economics.shortage_cost" not in samples_in_use(lost)
    engine.save(typed, tmp_path / "typed.depotwise")
    assert engine.load(tmp_path / "typed.depotwise") == typed


def test_the_answer_names_the_samples_and_a_file_without_any_is_format_1():
    scenario = four_stores(samples=["economics.price", "service.level"])
    assert "2 inputs are still our samples: selling price" in engine.solve(scenario).warnings[0]
    assert scenario.to_dict()["format"] == 2
    kept = scenario.with_values({"samples": []}).to_dict()
    assert kept["format"] == 1 and "samples" not in kept


def test_a_plan_that_breaks_a_rule_says_so_and_is_never_the_challenger():
    scenario = four_stores(
        service__level=0,
        network__warehouses=2,
        network__max_distance=80,
        warehouse__opening_cost=10,
        economics__wholesale_price=100,
    )
    result = engine.solve(scenario)
    plans = json.loads(json.dumps(result.to_dict()))["plans"]
    assert plans["warehouse"]["profit"] > plans["network"]["profit"]
    assert "longest delivery" in plans["warehouse"]["broken_rule"]
    assert plans["network"]["broken_rule"] is plans["direct"]["broken_rule"] is None
    assert result.challenger == gains(result).plan == "network"
    section = analyses.break_even_section(sensitivity(scenario), Numbers())
    assert "No other plan keeps" in section.sentences[0]


def test_no_words_recommend_a_plan_when_every_plan_breaks_a_rule():
    scenario = four_stores(
        network__warehouses=1,
        network__max_distance=10,
        network__allow_direct=False,
        network__candidates="retailers",
    )
    result, numbers = engine.solve(scenario), Numbers()
    assert result.to_dict()["recommended"] in result.plans and result.advised is None
    sections = [
        answer.answer_section(result, numbers),
        analyses.risk_section(simulate(result, 10), numbers),
        analyses.sweep_section(sweep(scenario, "economics.price", [200, 210]), numbers),
    ]
    words = " ".join(sentence for section in sections for sentence in section.sentences)
    assert words.startswith("No plan keeps your rules.")
    for phrase in ("Pool the", "Ship direct to", "Order ", "wins", "recommended plan", "beats"):
        assert phrase not in words


def test_direct_shipments_beyond_the_longest_delivery_are_pointed_out():
    result = engine.solve(four_stores(network__warehouses=0, network__max_distance=50))
    assert "exempt" in notice(result, "network.max_distance").text


@pytest.mark.slow
def test_break_even_covers_the_direct_and_outbound_rates():
    """With certain demand, 400 units travel 100 each: a rate of 0.01 costs 400."""
    certain = {f"retailers__{row}__sd": 0 for row in range(4)}
    scenario = four_stores(
        **certain,
        freight__direct__rate=0.05,
        freight__outbound__rate=0.02,
        warehouse__opening_cost=400,
    )
    flips = {point.key: point for point in sensitivity(scenario).break_evens}
    assert flips["freight.direct.rate"].below == pytest.approx(0.03)
    assert flips["freight.outbound.rate"].above == pytest.approx(0.04)


def test_q_search_explains_why_its_curve_falls():
    result = engine.solve(four_stores(search__method="q-search"))
    assert (
        "each further unit loses $30.00" in answer.q_search_section(result, Numbers()).sentences[1]
    )


def test_what_if_names_a_plan_that_wins_only_between_two_values():
    """Per unit of outbound rate, the middle pays 40,000 and a site at A pays 48,284."""
    certain = {f"retailers__{row}__sd": 0 for row in range(4)}
    scenario = four_stores(
        **certain,
        freight__direct__rate=0.1,
        freight__outbound__rate=0.01,
        warehouse__opening_cost=400,
        warehouse__opening_cost_at_retailer=0,
    )
    crossings = sweep(scenario, "freight.outbound.rate", [0.01, 0.2]).crossings
    assert [(c.value, c.after) for c in crossings] == [
        (pytest.approx(400 / 8284.27, rel=1e-5), "warehouse"),
        (pytest.approx(0.09), "direct"),
    ]


def test_no_price_is_said_to_suit_a_retailer_that_only_pays_fees():
    idle = {"retailers__0__mean": 0, "retailers__0__sd": 0, "freight__outbound__fixed": 50}
    found = gains(engine.solve(four_stores(**idle, economics__wholesale_price=100)))
    assert found.retailer_gains[0] == -50 and found.price_for_all is None


def test_a_near_certainty_is_not_shown_as_one():
    shown = [Numbers().percent(share) for share in (0, 0.0004, 0.9996, 1)]
    assert shown == ["0.0%", "<0.1%", ">99.9%", "100.0%"]
