"""Options as the planner meets them: saved, edited, adopted, cancelled and put into words.

The figures are those of `three_sites`. Mid alone costs 6,000, West alone 5,500, West and Mid 4,000,
all three 3,000, and West and East 2,500.
"""

import json
from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.errors import InputError
from engine.monitor import Monitor
from engine.plans.kinds import PlanKind
from engine.plans.pricing import price
from engine.presentation import advice, brief, gap
from engine.presentation import options as words
from engine.presentation.changes import changes_section
from engine.presentation.numbers import Numbers
from engine.scenario.edits.units import in_unit
from engine.scenario.tables.design import Design
from engine.scenario.tables.kept_plan import KeptPlan, digest
from engine.solvers import shaping
from engine.solvers.options.search import find_options
from engine.solvers.solve import solve_watched
from tests.engine.three_sites import three_sites

N = Numbers()
NO_TODAY = {f"retailers.{row}.today": None for row in range(3)}


def with_options(*changes):
    return find_options(engine.solve(three_sites(*changes)))


def costs(options):
    return [each.plan and pytest.approx(each.plan.cost) for each in options]


@pytest.fixture(scope="module")
def found():
    return with_options()


def test_the_json_lists_each_count_and_each_number_of_changes(found):
    data = json.loads(json.dumps(found.options_dict()))
    assert [each["plan"]["cost"] for each in data["by_count"][:3]] == [5500, 2500, 3000]
    assert data["by_count"][3]["count"] == 4 and data["by_count"][3]["infeasible"]["proved"]
    by_changes = {each["changes"]: each["plan"]["cost"] for each in data["by_changes"]}
    assert by_changes == {0: 6000, 1: 4000, 2: 3000, 3: 2500}
    assert data["by_count"][0]["plan"].keys() == found.to_dict()["plans"]["network"].keys()


def test_a_study_of_one_warehouse_has_no_verdict_once_two_do_clearly_better():
    result = with_options({"network.warehouses": None})
    assert costs(result.options.by_count) == [5500, 2500, 3000, None]
    assert result.network is None and result.scenario.plan is None
    assert advice.headline(result, N).startswith(
        "No verdict yet: the option with 2 warehouses would save $3,000 a year against “"
    )
    assert advice.endorsed(result) is None and result.verdict == "clear"
    assert brief.decision(result, N)[0].startswith("The figures below are for comparison only.")
    assert brief.role(result, result.advised) != "The plan"


def test_saved_options_reopen_with_their_proofs_in_any_unit(found):
    data = json.loads(json.dumps(found.scenario.to_dict()))
    reopened = engine.Scenario.from_dict(data)
    assert reopened == found.scenario != found.scenario.with_options(None)
    for scenario in (reopened, in_unit(reopened, "km"), reopened.with_values({"network.reach": 9})):
        result = engine.solve(scenario)
        assert not result.needs_options and result.options.by_count[1].plan.status == "proved"
        assert costs(result.options.by_count) == [5500, 2500, 3000, None]


def test_options_make_a_season_format_3_and_do_not_outlast_a_file_edited_by_hand():
    scenario = engine.example("paper-10").with_values({"network.candidates": "retailers"})
    scenario = scenario.with_retailers(scenario.retailers.without(np.arange(3, 10)))
    data = find_options(engine.solve(scenario)).scenario.to_dict()
    assert (scenario.format, data["format"]) == (1, 3)
    data["retailers"].append(data["retailers"][0])
    assert engine.Scenario.from_dict(data).options is None
    del data["options"]["entries"][0]["count"]
    with pytest.raises(InputError, match=r"options.entries\[0\].*either count or changes"):
        engine.Scenario.from_dict(data)


def test_an_edit_reprices_the_options_and_marks_them_until_they_are_found_again(found):
    result = engine.solve(found.scenario.with_values({"warehouse.opening_cost": 100}))
    assert result.needs_options and result.options.by_count[1].outcome.bound is None
    assert result.curve == {1: -4600, 2: -700, 3: -300}
    assert "out of date" in words.options_notes(result, N)[0]
    assert not words.least_change_sentence(result, N)
    again = find_options(result)
    assert not again.needs_options and again.best.cost == pytest.approx(300)


def test_options_follow_a_deleted_retailer_and_a_deleted_site(found):
    scenario = found.scenario
    fewer = scenario.with_retailers(scenario.retailers.without(np.array([1]))).without_sites([0])
    result = engine.solve(engine.Scenario.from_dict(fewer.to_dict()))
    assert result.options.outdated and costs(result.options.by_count)[:2] == [5000, 2000]


def test_a_hand_move_keeps_the_curve_and_the_hand_made_network(found):
    west_and_east = found.best.design
    moved = shaping.pinned(found.scenario, west_and_east, 0, point=(150.0, 0.0))
    result = engine.solve(moved)
    assert list(result.curve) == [1, 2, 3]
    worse = shaping.with_source(found.scenario, west_and_east, np.array([2]), 0)
    again = find_options(engine.solve(worse))
    assert again.network.shaped and again.scenario.plan.design == worse.plan.design


def test_an_option_that_beats_the_searched_network_takes_its_place():
    scenario = three_sites()
    poor = KeptPlan(Design.today(scenario), digest(scenario), "out_of_time")
    result = find_options(engine.solve(scenario.with_plan(poor)))
    assert result.best.cost == engine.solve(result.scenario).best.cost == pytest.approx(2500)


@pytest.mark.parametrize(("index", "cost"), [(2, 3000), (5, 4000)])
def test_the_next_search_keeps_an_adopted_option(found, index, cost):
    scenario = shaping.adopted(found.scenario, found.options.all[index])
    for result in (engine.solve(scenario), solve_watched(scenario, search=True)):
        assert result.best.cost == pytest.approx(cost) and result.best.status == "proved"
        assert find_options(result).best.cost == pytest.approx(cost)


def test_cancel_keeps_what_was_found_and_the_best_comes_first():
    shown = []
    monitor = Monitor(cancelled=lambda: bool(shown))
    result = find_options(engine.solve(three_sites()), monitor, shown.append)
    assert len(shown) == 1 and result.needs_options and not result.options.outdated
    assert 2500 in costs(result.options.by_count) and len(result.options.all) < 8
    assert "not finished" in words.options_notes(result, N)[0]


def test_the_tables_and_sentences_agree_with_the_arithmetic(found):
    section = words.options_section(found, N)
    assert section.sentences == [
        "The recommended plan costs $500 a year less than the runner-up, with 3 warehouses: it "
        "spends $1,000 less on buildings, but $500 more on freight. Its average delivery is "
        "9.1 mi, against 0 mi.",
        "Opening West alone gives 57% of the saving of $3,500 a year that 3 changes would give.",
        words.GAP_MEANING,
    ]
    by_count, by_changes = section.tables
    assert by_count.rows[1] == ["2 warehouses", "West; East", 2500, 3500, 500 / 55, "Proved"]
    assert not by_count.is_text(5)  # or the gap would touch the figure to its left
    assert by_count.rows[3][:3] == ["4 warehouses", "Not possible", None]
    assert by_changes.rows[1] == ["1 change", "Open West", 4000, 2000, 2000 / 3500, 1, "Proved"]
    assert [words.is_advised(found, each) for each in found.options.by_count[:2]] == [False, True]
    today = words.options_table(found, N, [PlanKind.TODAY]).rows[0]
    assert today == ["Today", "Mid", 6000, None, pytest.approx(5000 / 55), ""]
    reach = words.options_table(with_options({"network.reach": 50}), N)
    assert reach.rows[1][reach.headers.index("Demand within 50 mi")] == pytest.approx(50 / 55)


def test_no_runner_up_is_named_until_every_option_is_found():
    shown = []
    find_options(engine.solve(three_sites()), show=shown.append)
    *unfinished, finished = (words.why_it_wins(result, N) for result in shown)
    assert "runner-up" in finished and unfinished and not any(unfinished)


def test_an_option_beyond_the_limit_on_changes_is_not_hidden():
    result = with_options({"network.max_changes": 1})
    assert result.best.cost == 4000 and costs(result.options.by_count)[:3] == [6000, 4000, None]
    assert words.why_it_wins(result, N) == (
        "The option with 3 changes (East; West) costs $1,500 a year less than the recommended "
        "plan, but it opens or closes 3 sites, and you allow 1."
    )
    assert "at least 2 changes" in result.options.by_count[2].outcome.obstacle


def test_a_proof_under_a_limit_on_changes_claims_no_more_than_that():
    result = engine.solve(three_sites({"network.max_changes": 1}))
    assert gap.rivals(result) == "network at your sites with at most 1 site opened or closed"


def test_the_notes_name_the_lock_that_rules_out_todays_sites():
    result = with_options({"retailers.2.locked": 2})
    forced, exempt, same = words.options_notes(result, N, by_changes=True)
    assert forced == "Every option must use East (for the lock of C)."
    assert same == (
        "The option with the same sites is not possible. It takes at least 1 change to today's "
        "sites to use East (for the lock of C)."
    )
    assert exempt == (
        "Today's network is exempt from locks, which is why the option with the same sites cannot "
        "match it."
    )
    # East alone costs 1,000 + 6,000 + 500, which is more than today's 6,000.
    _, exempt, too_many = words.options_notes(result, N, by_changes=False)
    assert "why the option with 1 warehouse cannot match it" in exempt
    assert too_many.startswith("The option with 4 warehouses is not possible. ")


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"network.warehouses": 3}, "2 changes to today's sites to have 3 warehouses."),
        ({"sites.1.available": False}, "1 change to today's sites to close Mid (not available)."),
        (
            {"sites.0.pinned": True, "network.warehouses": 1},
            "2 changes to today's sites to use West (pinned) and have 1 warehouse.",
        ),
    ],
)
def test_too_few_changes_are_blamed_on_the_rule_that_needs_more(rules, cause):
    result = engine.solve(three_sites(rules, {"network.max_changes": 0}))
    assert result.network.obstacle == f"It takes at least {cause}"


def test_each_list_names_the_rule_that_binds_it():
    result = with_options({"network.max_changes": 1})
    assert words.options_table(result, N).title == "By number of warehouses, with at most 1 change"
    assert words.changes_table(result, N).title == "By sites opened or closed"
    assert words.least_change_sentence(result, N).endswith("give. You allow at most 1 change.")
    result = with_options({"network.warehouses": 2})
    assert words.changes_table(result, N).title.endswith("closed, with exactly 2 warehouses")
    assert words.least_change_sentence(result, N).startswith("With exactly 2 warehouses, opening")


def test_a_site_is_not_credited_with_what_moving_retailers_gives():
    """With 8 units at B served from West, today costs 4,800.

    The same sites cost 4,000, all three 3,000, and West and East 2,800.
    """
    today = {"retailers.0.today": 0, "retailers.1.today": 0, "retailers.1.mean": 8}
    assert words.least_change_sentence(with_options(today), N) == (
        "Changing only the retailers' sources gives 40% of the saving of $2,000 a year that 2 "
        "changes would give. Opening East as well brings that to 90%."
    )


def test_a_warehouse_that_is_all_but_idle_is_pointed_out():
    notes = words.options_notes(with_options({"retailers.1.mean": 0.1}), N, by_changes=False)
    assert notes[-1] == "With 3 warehouses, Mid is all but idle: it serves under 1% of the load."


def test_a_close_runner_up_with_a_far_better_reach_gets_its_due():
    """With 9.8 units at B, two warehouses cost 2,980 and reach 50 of 59.8. Three cost 3,000."""
    result = with_options({"retailers.1.mean": 9.8, "network.reach": 50})
    assert words.why_it_wins(result, N, delivery=False).endswith(
        "For that small difference, the runner-up has 100.0% of demand within 50 mi, against "
        "83.6%, and an average delivery of 0 mi, against 16 mi."
    )


def test_moved_retailers_are_listed_by_what_each_saves():
    result = engine.solve(three_sites({"retailers.2.mean": 40}))
    moves = changes_section(result, N).tables[-1]
    assert [(row[0], row[-1]) for row in moves.rows] == [("C", 4000), ("A", 3000), ("B", -500)]
    assert moves.retailers == [2, 0, 1]


def test_todays_network_is_not_recommended_once_its_site_is_unavailable():
    lost = {"sites.1.available": False, "sites.1.existing": True, "warehouse.opening_cost": 9_000}
    for count in (None, "auto"):
        result = engine.solve(three_sites(lost, {"network.warehouses": count}))
        assert result.plans[PlanKind.TODAY].broken_rule == "it uses Mid, which is not available"
        assert result.verdict == "forced" and result.site_ranks[1] is None
        assert result.plans[PlanKind.OWN_SITE].premises[0].name == "West"
    assert [each.name for each in result.network.plan.premises] == ["West"]
    nowhere = engine.solve(three_sites({f"sites.{row}.available": False for row in range(3)}))
    assert nowhere.to_dict()["recommended"] == "direct" and PlanKind.OWN_SITE not in nowhere.plans


def test_locks_pins_and_hand_moves_to_an_unavailable_site_are_refused_or_flagged(found):
    lost = {"sites.0.available": False}
    locked = engine.solve(three_sites(lost, {"retailers.0.locked": 0}))
    assert locked.network.obstacle.startswith("A lock ties A to a site that is not available")
    pinned = engine.solve(three_sites(lost, {"sites.0.pinned": True}))
    assert "A pin is ignored at a site that is not available: West." in pinned.warnings
    assert [each.name for each in pinned.network.plan.premises] == ["Mid", "East"]
    kept = found.scenario.with_values(lost)
    assert "West, which is not available" in engine.solve(kept).network.plan.broken_rule
    with pytest.raises(InputError, match="West is not available"):
        shaping.with_own_source(kept, Design.today(kept), np.array([0]), 0)


def test_a_limit_on_changes_needs_today_and_follows_it():
    result = engine.solve(three_sites({"network.max_changes": 0}))
    assert result.network.plan.cost == 6000
    kept = result.kept_scenario
    assert engine.solve(kept.with_values({"retailers.0.today": 0})).network.outdated
    no_today = engine.solve(three_sites({"network.max_changes": 0}, NO_TODAY))
    assert no_today.best.cost == 2500 and any("is ignored" in text for text in no_today.warnings)


def test_an_impossible_network_is_no_verdict_for_today_and_offers_to_unlock():
    rules = {"sites.0.available": False, "retailers.0.locked": 0, "retailers.1.locked": 1}
    result = engine.solve(three_sites(rules))
    assert advice.headline(result, N) == "No verdict: the network that you asked for is impossible."
    assert advice.reason(result, N).startswith("Today's network is shown for comparison only. ")
    assert (result.to_dict()["recommended"], result.verdict) == ("today", "clear")
    unlocked = result.scenario.with_values(advice.obstacle_remedy(result).changes)
    assert engine.solve(unlocked).best.cost == 5_000  # Mid and East, with $3,000 of freight
    assert unlocked.retailers["locked"][1] == 1


@pytest.mark.parametrize(("asked", "rule"), [(None, "one warehouse at most"), (1, "1 warehouse")])
def test_today_is_not_advised_beside_an_option_that_beats_it(asked, rule):
    """Today West and Mid cost 4,000, which no single warehouse beats."""
    scenario = three_sites({"retailers.0.today": 0, "network.warehouses": asked})
    assert advice.headline(engine.solve(scenario), N) == "Keep today's network."
    result = find_options(engine.solve(scenario))
    assert advice.headline(result, N) == (
        "No verdict yet: the option with 2 warehouses would save $1,500 a year against today."
    )
    assert "$1,500 (27.3%) less than the best single warehouse that" in advice.reason(result, N)
    assert advice.certainty(result, N).startswith(f"The study is set to {rule}.")
    assert advice.endorsed(result) is None and words.why_it_wins(result, N) == ""


def direct_leads(asked):
    """Direct costs 10,000. At 5,600 a site, East for B and C costs 9,100, West for all 10,100."""
    costs = {"freight.direct.rate": 1, "warehouse.opening_cost": 5_600}
    return three_sites(NO_TODAY, costs, {"network.warehouses": asked})


@pytest.mark.parametrize("asked", [None, 2])
def test_direct_is_not_advised_beside_an_option_that_beats_it(asked):
    result = engine.solve(direct_leads(asked))
    assert advice.endorsed(result) is PlanKind.DIRECT
    rival = "$100 (1.0%) less than the best single warehouse that serves every retailer."
    assert rival in advice.reason(result, N)
    result = find_options(result)
    assert advice.headline(result, N) == (
        "No verdict yet: the option with 1 warehouse would save $900 a year against direct."
    )
    assert advice.endorsed(result) is None and not advice.is_proved(result)
    assert (result.recommended, result.verdict) == ("direct", "clear")
    edited = engine.solve(result.scenario.with_values({"warehouse.opening_cost": 5_700}))
    assert edited.options.outdated and advice.endorsed(edited) is None


def test_the_reason_names_the_number_of_warehouses_that_was_asked_for():
    """Freight out costs $9 a mile, so one site for all is dear. West and East cost 12,200."""
    result = engine.solve(direct_leads(2).with_values({"freight.outbound.rate": 9}))
    rival = "$2,200 (18.0%) less than the proved best network with 2 warehouses."
    assert rival in advice.reason(result, N)


@pytest.mark.parametrize(("asked", "cost"), [(0, 10_000), (1, 5_500)])
def test_a_plan_with_the_number_of_warehouses_asked_for_keeps_its_verdict(asked, cost):
    scenario = three_sites({"network.warehouses": 1}) if asked else direct_leads(0)
    result = find_options(engine.solve(scenario))
    assert result.plans[advice.endorsed(result)].cost == pytest.approx(cost)


def test_an_options_sites_count_the_retailers_that_bypass_them():
    """At $1.50 a mile, A costs 4,500 direct and 6,000 from East."""
    scenario = three_sites({"freight.direct.rate": 1.5, "retailers.2.locked": 2})
    alone = find_options(engine.solve(scenario)).options.by_count[0]
    assert words.option_sites(alone, N) == "East; direct to 1 retailer"


def test_a_further_change_that_gains_nothing_says_so():
    """At 2,500 a site, West costs 7,000 with Mid or without it."""
    result = with_options({"warehouse.opening_cost": 2_500})
    deeds = [row[1] for row in words.changes_table(result, N).rows]
    assert deeds[:3] == ["Keep every site", "Open West", "As above: nothing is gained by more"]


def test_moving_retailers_alone_may_give_the_whole_saving():
    """Today West and East serve each other's stores, for 30 × 200 + 20 × 200 more."""
    result = with_options({"retailers.0.today": 2, "retailers.1.today": 0, "retailers.2.today": 0})
    assert words.least_change_sentence(result, N) == (
        "Changing only the retailers' sources gives all of the saving of $10,000 a year."
    )


def test_with_no_network_today_one_to_four_stay_and_a_note_names_the_numbers_left_out():
    """Each of 8 stores is 100 miles from the next, and a site costs $1, so each gets its own."""
    stores = [{"name": f"S{k}", "x": 100 * k, "y": 0, "mean": 10} for k in range(1, 9)]
    data = three_sites({"warehouse.opening_cost": 1, "network.candidates": "retailers"}).to_dict()
    result = find_options(engine.solve(engine.Scenario.from_dict(data | {"retailers": stores})))
    assert [each.count for each in result.options.by_count] == [1, 2, 3, 4, 7, 8, 9, 10]
    assert "The list of options skips 5 and 6 warehouses." in words.options_notes(
        result, N, by_changes=False
    )
    assert not words.left_out_sentence(with_options())


def test_a_reach_is_no_rule_that_waits_for_a_network():
    plain = three_sites({"network.warehouses": None, "network.candidates": "anywhere"})
    for key, warned in (("network.reach", False), ("network.max_distance", True)):
        warnings = engine.solve(plain.with_values({key: 50})).warnings
        assert any("apply only when" in text for text in warnings) is warned


def test_page_one_says_when_a_smaller_change_gives_most_of_the_plans_saving(found):
    """Opening West saves 2,000 of the 3,500, or of the 3,000 that two changes save."""
    sentence = "Opening West alone gives {}% of the saving of ${} a year that the plan would give."
    assert sentence.format(57, "3,500") in brief.why(found, N)
    assert sentence.format(67, "3,000") in brief.why(with_options({"network.max_changes": 2}), N)
    assert "would give" not in " ".join(brief.why(with_options({"network.max_changes": 1}), N))


def test_page_one_says_once_that_a_run_of_options_is_not_possible():
    result = with_options({"network.max_changes": 0})
    rows = [each[:2] for each in brief.choices(result, N)]
    assert rows[:2] == [("1 warehouse", "Mid"), ("2 to 4 warehouses", "Not possible")]
    (note,) = words.options_notes(result, N, by_changes=False)
    assert note.endswith(
        "are not possible. It takes at least 1 change to today's sites to have 2 warehouses."
    )


def test_a_search_or_an_adoption_numbers_the_warehouses_without_gaps():
    """Of three warehouses, West and East remain. One that can keep its number does."""
    three = engine.solve(three_sites({"network.warehouses": 3})).kept_scenario
    design = three.plan.design
    numbers = {"West": 1, "Mid": 2, "East": 3}
    sites = tuple(replace(s, number=numbers[s.premises(three).name]) for s in design.sites)
    three = three.with_plan(replace(three.plan, design=replace(design, sites=sites)))
    searched = solve_watched(three.with_values({"network.warehouses": 2}), search=True)
    assert [(w.number, w.name) for w in searched.best.warehouses] == [(1, "West"), (2, "East")]
    option = find_options(engine.solve(three)).options.by_count[1]
    assert option.plan.design.numbers == [1, 2]
    saved = tuple(replace(site, number=5 + k) for k, site in enumerate(option.plan.design.sites))
    plan = price(option.plan.problem, replace(option.plan.design, sites=saved))
    older = replace(option, outcome=replace(option.outcome, plan=plan))
    assert shaping.adopted(three, older).plan.design.numbers == [1, 2]
