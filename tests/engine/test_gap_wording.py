"""What is said of a network's proof never goes beyond its bound."""

import json
from dataclasses import replace

import pytest

import engine
from engine.presentation import advice, answer, gap
from engine.presentation.network_map import Scene, map_figure
from engine.presentation.numbers import Numbers
from engine.solvers import shaping
from engine.solvers.network.common.refusals import Cause, Refusal, explain
from engine.solvers.network.common.rules import Rules
from engine.solvers.solve import solve_single, with_network
from main import main
from tests.classics import located

N = Numbers()


def two_towns(count="auto", capacity=None):
    """Opening both sites costs 200. One alone costs 100, and 10 units go 100 miles."""
    places = [{"x": 0, "y": 0}, {"x": 100, "y": 0}]
    sites = [place | {"opening_cost": 100, "capacity": capacity} for place in places]
    return located(places[0], [place | {"mean": 10} for place in places], sites, 1, count)


def with_slack(slack):
    result = engine.solve(two_towns())
    outcome = replace(result.network, bound=result.best.profit + slack)
    return replace(result, network=outcome)


@pytest.mark.parametrize(
    ("share", "text"),
    [(1e-12, "0.01%"), (0.00031, "0.04%"), (0.002, "0.2%"), (0.00201, "0.3%"), (0.121, "13%")],
)
def test_a_gap_is_rounded_up(share, text):
    assert gap.share_text(share, N) == text


def test_an_open_gap_is_given_as_a_share_and_as_money():
    near, wide = with_slack(0.395), with_slack(49.995)
    assert not advice.is_proved(near)
    assert "within 0.2% of the best possible" in advice.certainty(near)
    assert "over $0.40 more" in advice.certainty(near)
    assert "within 0.2%" in gap.while_searching(near, N)
    assert "up to $50 more, which is 25% of the costs" in advice.certainty(wide)


def test_a_proof_does_not_outlive_a_move_or_an_edit():
    kept = engine.solve(engine.solve(two_towns()).kept_scenario)
    assert advice.certainty(kept).startswith("Proved optimal: no network at your sites")
    design = kept.best.design
    moved = design.with_source(kept.scenario.retailers.ids, 0)
    shaped = engine.solve(shaping.with_kept_design(kept.scenario, moved))
    assert "shaped by hand" in advice.certainty(shaped)
    assert "Proved" not in advice.certainty(shaped)
    edited = engine.solve(kept.scenario.with_values({"freight.outbound.rate": 2}))
    assert "earlier inputs" in advice.certainty(edited)


def test_a_proof_for_one_count_is_not_claimed_for_another_plan():
    result = engine.solve(two_towns(2).with_values({"freight.outbound.rate": 0.01}))
    assert result.recommended == "own_site"
    assert advice.certainty(result) == (
        "No network of 2 warehouses at your sites earns more than this plan. Another number may."
    )


def test_impossible_and_not_found_read_differently_and_have_their_own_remedies():
    impossible = engine.solve(two_towns(1, capacity=16))
    assert "impossible" in advice.certainty(impossible)
    assert advice.obstacle_remedy(impossible).label == "Use 2 warehouses"
    single = solve_single(two_towns())
    late = with_network(single, explain(Refusal(Cause.NOT_FOUND), Rules(single.problem)))
    assert "may exist" in advice.certainty(late)
    assert advice.obstacle_remedy(late).changes == {"search.time_limit": 30}


def test_the_use_of_capacity_is_in_the_table_and_on_the_map():
    result = engine.solve(two_towns(capacity=16))
    assert answer.warehouses_table(result, result.best, N).rows[0][-3:] == [16, 0.625, 0.625]
    (axes,) = map_figure(Scene(result.scenario, result.best), 8, 6).axes
    assert [text.get_text() for text in axes.texts].count("62.5% used") == 2


def test_the_command_line_compares_free_sites_with_the_retailers_places(capsys):
    words = ["--warehouses", "1", "--time-limit", "1", "--at-retailers", "--json"]
    assert (
        main(["solve", "--example", "paper-10", "--set", "network.allow_direct=false", *words]) == 0
    )
    data = json.loads(capsys.readouterr().out)
    network = data["at_retailers"]["network"]
    assert network["status"] == "proved"
    assert network["profit"] == pytest.approx(data["plans"]["best_retailer"]["profit"])


def test_the_today_example_carries_its_proof():
    assert advice.is_proved(engine.solve(engine.example("today")))
