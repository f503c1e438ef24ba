"""The history that a scenario keeps: through edits, files, other seasons and later imports."""

import datetime
import json
import statistics

import numpy as np
import pytest

import engine
from engine.analysis.season_demand import cycle_in
from engine.analysis.seasons import handed_back, reestimated, with_season
from engine.importing.answers import reconciliation
from engine.presentation.numbers import Numbers
from engine.scenario.edits.places import with_moved, with_new_retailers
from engine.scenario.edits.products import (
    correlation_typed_over,
    with_new_products,
    without_products,
)
from engine.scenario.merge.records import Mode
from engine.scenario.schema.history import History
from engine.scenario.tables import sales
from engine.scenario.tables.periods import lead_for, season_dates
from tests.importing.reading import read, said
from tests.support import new_scenario

NORTH = [10, 14, 9, 20, 11, 15, 12, 17]
SOUTH = [30, 31, 25, 36, 0, 0, 41, 28.5]
RISING = [100 + 10 * week + week % 3 for week in range(41)]
date = datetime.date.fromisoformat


def weekly(first=0, **stores):
    """From Monday 2024-01-01. A store named North_Oak is North's sales of Oak."""
    lines = ["store,x,y,date,units" + (",product" if "_" in "".join(stores) else "")]
    for key, series in stores.items():
        name, *product = key.split("_")
        for week, units in enumerate(series, first):
            day = date("2024-01-01") + datetime.timedelta(weeks=week)
            if units is not None:
                lines.append(",".join(map(str, [name, ord(name[0]), 1, day, units, *product])))
    return "\n".join(lines)


def draft_of(text, **choices):
    columns = {"product": "product"} if "product" in text else {}
    return read(text, columns=columns, **choices)


def imported(text, **choices):
    return new_scenario(draft_of(text, **choices))


@pytest.fixture
def two():
    return imported(weekly(North=NORTH, South=SOUTH))


@pytest.fixture
def woods():
    return imported(weekly(North_Oak=NORTH, South_Oak=SOUTH, South_Ash=NORTH[::-1]))


def series(scenario, product=0):
    units = scenario.retailers.past[product].T.tolist()
    return [[None if np.isnan(figure) else figure for figure in own] for own in units]


def reopened(scenario, folder):
    engine.save(scenario, folder / "s.depotwise")
    return engine.load(folder / "s.depotwise")


def test_a_history_survives_the_file(two, woods, tmp_path):
    assert two.to_dict()["retailers"][1]["past"]["units"] == "30 31 25 36 0*2 41 28.5"
    for scenario in (two, woods):
        assert scenario.format == 3
        assert reopened(scenario, tmp_path) == scenario
    assert two.with_values({"history": None}).history is None


def test_a_list_keeps_the_history_of_the_right_rows():
    listed = "name,x,y\nBroken,?,0\nSouth,5,5\nNorth,0,0\n"
    rows = "".join(f"{n},{a},{b},7\n" for n, (a, b) in enumerate(zip(NORTH, SOUTH, strict=True), 1))
    draft = read(listed, "week,North,South,Broken\n" + rows, skip_bad_rows=True)
    assert series(new_scenario(draft)) == [SOUTH, NORTH]


def test_the_history_follows_its_retailers(two):
    retailers = two.retailers
    assert series(two.with_retailers(retailers.without([0]))) == [SOUTH]
    assert series(two.with_retailers(retailers.take([1, 0]))) == [SOUTH, NORTH]
    copied = two.with_retailers(retailers.extended(retailers.take([0])))
    assert series(copied) == [NORTH, SOUTH, NORTH]
    added = with_new_retailers(two, (1, 1))
    assert series(added) == [NORTH, SOUTH, [None] * 8]
    assert added.with_retailers(added.retailers.without([0, 1])).history is None
    assert series(two.with_values({"retailers": two.to_dict()["retailers"][::-1]}))[0] == SOUTH


def test_the_history_follows_its_products(woods):
    assert series(without_products(woods, [0])) == [[None] * 8, NORTH[::-1]]
    more = with_season(with_new_products(woods, ["Elm"]), season=2)
    assert more.retailers.means[:, 0].tolist() == [27, 0, 0]
    assert not correlation_typed_over(without_products(more, [1, 2])).any()


def test_a_drag_or_a_setting_shares_the_history(two):
    for edited in (
        with_moved(two, [0], (0, 0), (1, 1)),
        two.with_values({"service.level": 0.9}),
        two.with_values({"retailers.0.mean": 5}),
    ):
        assert edited.retailers.sales is two.retailers.sales


def test_another_season_is_estimated_from_the_sums(two):
    north, south = [24, 29, 26, 29], [61, 61, 0, 69.5]
    longer = with_season(two, season=2)
    assert longer.retailers["mean"].tolist() == [27, 47.875]
    assert longer.retailers["sd"][0] == pytest.approx(statistics.stdev(north))
    assert longer.demand.correlation == pytest.approx(statistics.correlation(north, south))
    assert with_season(longer, season=1).retailers["sd"] == pytest.approx(two.retailers["sd"])


def test_typed_figures_stay_after_reopening_and_can_be_handed_back(two, tmp_path):
    typed = two.with_values({"retailers.0.mean": 5, "retailers.1.sd": 2, "demand.correlation": 0})
    again = reestimated(reopened(typed, tmp_path), {"season": 2})
    retailers = again.scenario.retailers
    assert (retailers["mean"].tolist(), retailers["sd"][1]) == ([5, 47.875], 2)
    assert again.scenario.demand.correlation == 0
    assert again.doubts == [
        "Typed over, and so unchanged. Check that they suit 2 weeks: North and South."
    ]
    assert handed_back(again.scenario) == with_season(two, season=2)
    first = handed_back(again.scenario, [0])
    assert (first.retailers["mean"][0], first.retailers["sd"][1]) == (27, 2)


def test_what_cannot_follow_a_longer_season_is_named():
    young = imported(weekly(North=NORTH, South=[None] * 5 + [2, 4, 6]))
    again = reestimated(with_new_retailers(young, (0, 0), ["West"]), {"season": 4})
    assert (again.scenario.retailers["mean"][1], again.scenario.retailers["sd"][1]) == (16, 4)
    assert [doubt.split(": ")[1] for doubt in again.doubts] == ["South.", "West."]


def test_a_season_cannot_change_without_its_demand(two, cli, tmp_path):
    with pytest.raises(engine.InputError, match="estimated again"):
        two.with_values({"history.season": 2})
    engine.save(two, path := tmp_path / "s.depotwise")
    engine.save(with_season(two, season=2), other := tmp_path / "t.depotwise")
    _, out, told = cli("solve", path, "--json", "--set", "history.season=2")
    assert json.loads(out)["plans"] == json.loads(cli("solve", other, "--json")[1])["plans"]
    assert "2 weeks" in told
    for wrong in ("season=5", "season=0", "lead=-1", "period=day", "forecast=3", "season=null"):
        code, _, told = cli("solve", path, "--set", f"history.{wrong}")
        assert code != 0 and f"history.{wrong.split('=')[0]}" in told


@pytest.mark.parametrize(
    ("past", "place"),
    [
        ({"units": "1 2 3"}, "retailers[1].past.units"),
        ({"units": "1*7 nan"}, "retailers[1].past.units"),
        ({"units": "1*99999999999"}, "retailers[1].past.units"),
        ({"units": [1]}, "retailers[1].past.units"),
        ({"units": "1*8", "mean": -1}, "retailers[1].past.mean"),
        ("1*8", "retailers[1].past"),
    ],
)
def test_a_bad_history_names_its_place(two, past, place):
    data = two.to_dict()
    data["retailers"][1]["past"] = past
    with pytest.raises(engine.InputError, match="South") as error:
        engine.Scenario.from_dict(data)
    assert [fault.place for fault in error.value.faults] == [place]


@pytest.mark.parametrize(("limit", "words"), [(13, "last 6 weeks"), (7, "none of it")])
def test_beyond_the_limit_the_oldest_periods_go(monkeypatch, limit, words):
    monkeypatch.setattr(sales, "KEPT_FIGURES", limit)
    draft = draft_of(weekly(North=NORTH, South=SOUTH), season=2)
    scenario = new_scenario(draft)
    assert words in said(draft)
    assert scenario.retailers["mean"][0] == 27
    assert series(scenario)[0] == NORTH[2:] if limit == 13 else scenario.history is None


def test_added_stores_join_the_calendar_and_the_season(two):
    draft = draft_of(weekly(4, West=[1, 2, 3, 4, 5, 6]), season=2)
    joined = draft.merged_into(two, Mode.ADD).scenario
    assert series(joined)[0] == [*NORTH, None, None]
    assert series(joined)[2] == [None] * 4 + [1, 2, 3, 4, 5, 6]
    assert joined.retailers["mean"].tolist() == [27, 47.875, 7]
    assert "season was one week" in " ".join(draft.merged_into(two, Mode.ADD).changes.sentences)


def test_of_two_calendars_that_do_not_meet_the_fuller_is_kept(two):
    draft = draft_of(weekly(30, West=[1, 2, 3]))
    joined = draft.merged_into(two, Mode.ADD).scenario
    assert series(joined) == [NORTH, SOUTH, [None] * 8]
    assert joined.retailers["mean"][2] == 2
    assert "only the scenario's" in " ".join(draft.merged_into(two, Mode.ADD).changes.sentences)


def test_an_update_renews_the_history_but_not_what_was_typed(two):
    draft = draft_of(weekly(8, South=[1, 2, 6], North=[4, 6, 8]))
    assert not correlation_typed_over(draft.merged_into(two, Mode.UPDATE).scenario).any()
    typed = two.with_values({"retailers.0.mean": 5, "demand.correlation": 0})
    new = draft.merged_into(typed, Mode.UPDATE).scenario
    assert series(new) == [[4, 6, 8], [1, 2, 6]]
    assert (new.retailers["mean"].tolist(), new.demand.correlation) == ([5, 3], 0)
    assert handed_back(new).retailers["mean"].tolist() == [6, 3]
    assert "typed over stay: North" in " ".join(
        draft.merged_into(typed, Mode.UPDATE).changes.sentences
    )


def test_an_update_of_one_product_leaves_the_others(woods, two):
    new = draft_of(weekly(South_Ash=SOUTH)).merged_into(woods, Mode.UPDATE).scenario
    assert (series(new, 0), series(new, 1)[1]) == ([NORTH, SOUTH], SOUTH)
    assert not correlation_typed_over(new).any()
    named = (
        draft_of(weekly(North_Oak=SOUTH, South_Ash=NORTH)).merged_into(two, Mode.UPDATE).scenario
    )
    assert named.retailers.means.tolist() == [[23.9375, 0], [0, 13.5]]
    assert series(named, 0) == [SOUTH, [None] * 8]


def test_a_forecast_uses_every_period_and_names_its_dates():
    draft = draft_of(weekly(North=RISING, South=RISING[::-1]), season=2, lead=1, forecast=True)
    scenario = new_scenario(draft)
    assert scenario.retailers["mean"][0] > 950  # the plain average is near 600
    assert "2 weeks, from 2024-10-21 to 2024-11-03" in said(draft)
    assert draft.tally.used.units == 2 * sum(RISING)
    assert "is a forecast" in str(reconciliation(draft, Numbers()))
    plain = imported(weekly(North=RISING, South=RISING[::-1]), season=2)
    again = with_season(plain, lead=1, forecast=True)
    assert again.retailers["mean"] == pytest.approx(scenario.retailers["mean"])


def test_too_little_history_falls_back_and_says_so():
    draft = draft_of(weekly(North=NORTH, South=SOUTH), season=3, forecast=True)
    assert draft.retailers["mean"][0] == (33 + 46) / 2
    assert "too little history to forecast" in said(draft)
    assert draft.tally.left_out["in a part-season at the end"].rows == 4


def test_the_command_offers_a_forecast(cli, tmp_path):
    (path := tmp_path / "sales.csv").write_text(weekly(North=RISING, South=RISING))
    _, out, told = cli("import", path)
    assert json.loads(out)["retailers"][0]["mean"] == pytest.approx(statistics.mean(RISING))
    assert "clearly better" in told and "--forecast" in told
    _, out, told = cli("import", path, "--forecast", "--lead", 2)
    assert json.loads(out)["history"]["lead"] == 2
    assert "clearly better" not in told
    assert "--lead" in cli("import", path, "--forecast", "--lead=-1")[2]


def test_the_gamma_is_chosen_for_lumpy_products_only_if_asked():
    text = weekly(North_Oak=NORTH, North_Ash=[0, 0, 50, 0, 0, 0, 9, 0])
    shapes = [
        [p.distribution for p in imported(text, distribution=choice).product_terms]
        for choice in (None, "auto")
    ]
    assert shapes == [["normal", "normal"], ["normal", "gamma"]]
    lone = imported(weekly(North=[0, 0, 50, 0]), distribution="auto")
    assert lone.demand.distribution == "gamma"


@pytest.mark.parametrize(
    ("period", "periods", "first", "last", "cycle"),
    [
        ("month", ["2023-11-01", "2023-12-01"], "2024-02-01", "2024-03-31", 12),
        ("quarter", ["2023-07-01", "2023-10-01"], "2024-04-01", "2024-09-30", 4),
        ("day", [f"2024-01-{d:02}" for d in (3, 4, 5, 8, 9, 10)], "2024-01-12", "2024-01-15", 5),
    ],
)
def test_the_calendar_runs_on(period, periods, first, last, cycle):
    history = History(period=period, periods=periods, season=2, lead=1)
    assert season_dates(history) == (date(first), date(last))
    assert (lead_for(history, date(first)), lead_for(history, date(last))) == (1, 2)
    assert cycle_in(history) == cycle


@pytest.mark.parametrize(("of", "named"), [("", "'South'."), ("_Oak", "'Oak' of 'South'.")])
def test_a_store_that_is_taken_for_closed_is_named(of, named):
    stores = {"East_Ash": RISING} if of else {}
    stores |= {f"North{of}": RISING, f"South{of}": [50] * 20 + [0] * 21}
    draft = draft_of(weekly(**stores), forecast=True)
    [note] = [note for note in draft.notes if "Sales have stopped" in note.text]
    assert note.doubt
    assert named in note.text
    assert new_scenario(draft).retailers.means[:, -1].sum() == 0
