"""What an update of a history keeps, what it says, and what it doubts."""

import datetime
import json

import pytest

import engine
from engine.analysis.seasons import reestimated
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.refresh import choices_for_update
from engine.scenario.merge.records import Mode
from engine.scenario.tables import sales
from tests.importing.next_month import Planner, assert_alike
from tests.importing.reading import source
from tests.support import new_scenario, outside, slow_except

HEADING = "Order no,Order date,Store,x,y,Quantity"
STORES = {"North": ("0,0", 1), "South": ("9,0", 2), "West": ("8,1", 5), "East": ("1,1", 7)}
date = datetime.date.fromisoformat


def daily(first, last, *names, more=""):
    """Each store orders its usual number of units on every day, in 2024. Days are as "01-31"."""
    first, last = date(f"2024-{first}"), date(f"2024-{last}")
    days = [first + datetime.timedelta(n) for n in range((last - first).days + 1)]
    return [
        f"{day:%m%d}{name},{day},{name},{STORES[name][0]},{STORES[name][1]}{more}"
        for day in days
        for name in names or ("North", "South")
    ]


@pytest.fixture
def planner(cli, tmp_path):
    """Has a study of January to March, by month."""
    planner = Planner(cli, tmp_path)
    planner.study = planner.imports(
        planner.file(HEADING, daily("01-01", "03-31")), "--period", "month"
    )
    planner.adds = lambda lines, *flags: planner.updates(planner.file(HEADING, lines), *flags)
    return planner


def past(scenario):
    return scenario.retailers.past[0].T.tolist()


def test_it_says_what_was_added_and_replaced_and_how_demand_and_the_answer_moved(planner):
    lines = daily("03-01", "05-02")
    lines[0] = lines[0][:-1] + "5"
    assert past(planner.adds(lines)) == [[31, 29, 35, 30], [62, 58, 62, 60]]
    for said in (
        "Added 96 units from 2024-04-01 to 2024-05-02.",
        "Took 97 units from 2024-03-01 to 2024-03-31 in place of the 93 units",
        "The history has 4 months (1 more).",
        "Kept until their month is whole: 6 units from 2024-05-01 to 2024-05-02.",
        "Total demand is 91.8 units a season, and was 91 units (+0.8%).",
        "The answer ",
        "profit goes from",
    ):
        assert said in planner.told
    assert not planner.doubts


@pytest.mark.slow
def test_the_same_file_twice_changes_nothing(planner):
    lines = daily("03-20", "04-12", "North", "South", "West")
    once = planner.adds(lines)
    assert planner.adds(lines) == once


def test_a_store_seen_only_in_an_unfinished_month_waits_for_it_even_in_a_report(planner, cli):
    waiting = planner.adds(daily("04-01", "04-10") + daily("04-02", "04-03", "West"))
    assert waiting.retailers["name"].tolist() == ["North", "South"]
    report = planner.path.with_suffix(".xlsx")
    assert cli("solve", planner.path, "--excel", report)[0] == 0
    reopened = engine.load(report)
    assert (reopened.reading, reopened.history) == (waiting.reading, waiting.history)
    planner.saves(reopened)
    assert [own[2:] for own in past(planner.adds(daily("04-11", "04-30")))] == [
        [31, 30],
        [62, 60],
        [0, 10],
    ]


@pytest.mark.slow
def test_lines_find_a_retailer_that_was_renamed_moved_and_reordered(planner):
    study = planner.adds(daily("04-01", "04-10"))
    edited = study.retailers.edited([0], {"name": "Pole", "x": 50}).take([1, 0])
    planner.saves(study.with_retailers(edited).with_values({"retailers.0.mean": 3}))
    new = planner.adds(daily("04-11", "04-30")).retailers
    assert (new["name"].tolist(), new["x"].tolist()) == (["South", "Pole"], [9, 50])
    assert new["mean"].tolist() == [3, 30.25]
    assert "typed over stay: South" in planner.told


@pytest.mark.slow
def test_retailers_keep_their_groups_and_so_does_a_store_that_waits(planner):
    def file(*lines):
        return planner.file(HEADING + ",Group", [line for own in lines for line in own])

    waits = daily("04-01", "04-02", "West", more=",Hills")
    planner.imports(file(daily("01-01", "04-10", more=",Coast"), waits), "--period", "month")
    new = planner.updates(file(daily("04-11", "04-30", "North", more=",Coast")))
    assert new.retailers["group"].tolist() == ["Coast", "Coast", "Hills"]


def test_a_hole_is_a_doubt_and_its_lines_can_follow_later(planner):
    planner.adds(daily("04-01", "04-10"))
    planner.adds(daily("06-01", "06-30"))
    assert "anything from 2024-04-11 to 2024-05-31" in planner.doubts[0]
    assert past(planner.adds(daily("04-11", "05-31")))[0] == [31, 29, 31, 30, 31, 30]
    assert not planner.doubts


def test_a_file_of_some_stores_leaves_the_others_their_past_with_a_doubt(planner):
    assert past(planner.adds(daily("02-01", "04-30", "North")))[1] == [62, 58, 62, 0]
    assert "only some of the stores" in planner.doubts[0] and "67%" in planner.doubts[0]
    assert past(planner.adds(daily("04-01", "04-30", "South"))) == [
        [31, 29, 31, 30],
        [62, 58, 62, 60],
    ]


@pytest.mark.slow
def test_one_late_line_does_not_wipe_the_months_since(planner):
    lines = daily("01-20", "01-20", "North") + daily("04-01", "04-30")
    assert past(planner.adds(lines))[0] == [31, 29, 31, 30]
    assert "Left out 1 unit for 2024-01-20" in planner.doubts[0]


@pytest.mark.slow
def test_an_overlap_that_loses_many_units_is_a_doubt(planner):
    planner.adds(daily("03-01", "03-31", "North") + daily("03-05", "03-05", "South"))
    assert "Took 33 units" in planner.doubts[0] and "the 93 units" in planner.doubts[0]


def test_prices_sources_and_the_plan_stay_and_new_stores_get_a_source(planner):
    sites = [{"name": "Left", "x": 0, "y": 2}, {"name": "Right", "x": 9, "y": 2}]
    values = {"sites": sites, "economics.price": 321, "network.warehouses": 2}
    values |= {"retailers.0.today": 0, "retailers.1.today": 1, "retailers.0.locked": 1}
    planner.saves(engine.solve(planner.study.with_values(values)).kept_scenario)
    lines = daily("04-01", "04-30", "North", "South", "East", more=",Right")
    lines += daily("04-01", "04-30", "West", more=",")
    lines[-1] = lines[-1].replace("West,8,1", "Near,0,1")
    new = planner.updates(planner.file(HEADING + ",Served from", lines))
    today = dict(zip(new.retailers["name"], new.retailers["today"], strict=True))
    assert today == {"North": 0, "South": 1, "East": 1, "West": 1, "Near": 0}
    assert (new.economics.price, new.retailers["locked"][0], len(new.sites)) == (321, 1, 2)
    assert new.plan is not None
    assert "nearest neighbour (2): 'West' and 'Near'" in planner.told


@pytest.mark.slow
def test_a_negative_correlation_does_not_refuse_more_stores(planner):
    heading, rows = "Store,x,y,Month,Units", ["A,0,0,2024-01,1", "A,0,0,2024-02,9"]
    rows += ["B,1,1,2024-01,9", "B,1,1,2024-02,1"]
    assert planner.imports(planner.file(heading, rows)).demand.correlation == pytest.approx(-1)
    new = planner.updates(planner.file(heading, ["A,0,0,2024-03,5", "C,2,2,2024-03,4"]))
    assert new.retailers["mean"].tolist() == [5, 5, 0]
    assert any("too little history for any demand yet: C" in doubt for doubt in planner.doubts)
    later = planner.updates(planner.file(heading, ["C,2,2,2024-04,6"]))
    assert later.retailers["mean"].tolist() == [5, 5, 5]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (
            ["Store,x,y,Week,Units", "A,0,0,1,4", "A,0,0,2,6"],
            ["Store,x,y,Week,Units", "A,0,0,3,11"],
        ),
        (["Store,x,y,2023-12,2024-01,2024-02", "A,0,0,1,4,6"], ["Store,x,y,2024-03", "A,0,0,11"]),
        (
            ["Store,x,y,Date,Units", "A,0,0,18/03/2024,4", "A,0,0,25/03/2024,6"],
            ["Store,Date,Units", "A,01/04/2024,11"],
        ),
    ],
)
def test_one_period_extends_a_history_of_any_layout(planner, old, new):
    planner.imports(planner.file(old[0], old[1:]))
    assert past(planner.updates(planner.file(new[0], new[1:])))[0][-3:] == [4, 6, 11]


@pytest.mark.slow
def test_stated_figures_stand_in_for_a_new_store_with_too_little_history(planner):
    def update(stores, weeks, *flags):
        listed = planner.file("name,x,y,mean,sd", stores, "stores.csv")
        return planner.imports(listed, "--history", planner.file("Store,Week,Units", weeks), *flags)

    update(["A,0,0,50,5"], ["A,1,4", "A,2,6"])
    stores = ["A,0,0,50,5", "B,1,1,70,7", "C,2,2,90,9"]
    new = update(stores, ["A,3,8", "B,3,1"], "--update", planner.path).retailers
    assert (new["mean"].tolist(), new["sd"].tolist()) == ([6, 70, 90], [2, 7, 9])


def test_a_column_for_each_store_needs_its_list_only_once(planner):
    stores = planner.file("name,x,y", ["A,0,0", "B,1,1"], "stores.csv")
    planner.imports(stores, "--history", planner.file("Week,A,B", ["1,4,5", "2,6,7"]))
    assert past(planner.updates(planner.file("Week,A,B", ["3,8,9"]))) == [[4, 6, 8], [5, 7, 9]]


@pytest.mark.slow
def test_periods_that_cannot_join_are_refused_unless_they_are_asked_for(planner, cli):
    file = planner.file("Store,x,y,Week,Units", ["North,0,0,1,4", "North,0,0,2,6"])
    code, _, told = cli("import", file, "--update", planner.path)
    assert code == 2 and "cannot extend" in told
    weekly = planner.adds(daily("04-01", "04-14"), "--period", "week")
    assert past(weekly) == [[7, 7], [14, 14]]
    assert "takes the place of the scenario's" in " ".join(planner.doubts)


@pytest.mark.slow
def test_at_its_limit_a_history_loses_its_oldest_periods(planner, monkeypatch):
    monkeypatch.setattr(sales, "KEPT_FIGURES", 6)
    planner.adds(daily("04-01", "04-30"))
    assert past(planner.adds(daily("05-01", "05-31")))[0] == [31, 30, 31]


def as_in_format_2(scenario):
    contents = scenario.to_dict()
    del contents["reading"], contents["history"]["file_days"]
    for retailer in contents["retailers"]:
        del retailer["in_file"]
    return engine.Scenario.from_dict(contents)


@pytest.mark.parametrize("start", slow_except(["02-10", "04-01"], "04-01"))
def test_a_scenario_of_an_earlier_release_finds_its_products_and_groups_again(planner, start):
    def file(first, last):
        lines = daily(first, last, more=",Oak,Kent") + daily(first, last, "West", more=",Ash,Fife")
        return planner.file(HEADING + ",Range,State", lines)

    flags = "--period", "month", "--column", "product=Range", "--group", "region"
    older = as_in_format_2(planner.imports(file("01-01", "03-31"), *flags))
    assert older.format == 2
    whole = planner.imports(file("01-01", "05-31"), *flags)
    planner.saves(older)
    planner.updates(file(start, "05-09"), "--strict")
    assert_alike(planner.updates(file("05-10", "05-31"), "--strict"), whole)


@pytest.mark.slow
def test_the_superstore_study_takes_its_own_last_months_again(planner):
    study = engine.load(outside("superstore_study.depotwise"))
    heading, *rows = outside("superstore_orders.csv").read_text("utf-8-sig").splitlines()
    planner.saves(study)
    lines = [row for row in rows if row.split(";")[2][3:] in ("11.2020", "12.2020")]
    updated = planner.updates(planner.file(heading, lines), "--strict")
    ungrouped = updated.with_retailers(updated.retailers.edited(slice(None), {"group": ""}))
    assert_alike(ungrouped, reestimated(study).scenario)


def test_the_shape_follows_the_demand_if_the_reader_chose_it():
    def lines(first, last, *names):
        return source("\n".join([HEADING, *daily(first, last, *names)]))

    first = Choices(period="month", distribution="auto")
    smooth = new_scenario(read_stores(lines("01-01", "03-31", "North"), first))
    new = lines("04-01", "04-30", "North", "South", "West", "East")
    choices, _ = choices_for_update(smooth, new, None, {})
    merged = read_stores(new, choices).merged_into(smooth, Mode.UPDATE)
    assert (smooth.demand.distribution, merged.scenario.demand.distribution) == ("normal", "gamma")


def test_a_file_fits_by_its_headings_or_by_its_stores(planner):
    def fits(text):
        return choices_for_update(planner.study, source(text), None, {})[1]

    assert fits(f"{HEADING}\n1,2024-04-01,Far,5,5,1")
    assert fits("name,mean\nNorth,4\nSouth,5")
    assert not fits("name,x,y,mean\nHull,0,0,4\nYork,9,0,5")


@pytest.mark.slow
def test_a_list_is_read_again_by_its_columns_and_settled_places(planner):
    heading, flags = "Shop,Town,Foo,Bar", ("--column", "mean=Foo", "--column", "sd=Bar")
    place = "--place", "Qqxzz=50,7"
    planner.imports(planner.file(heading, ["A,Cologne,10,1", "B,Qqxzz,20,2"]), *flags, *place)
    new = planner.updates(planner.file(heading, ["C,Qqxzz,30,3"])).retailers
    assert (new["mean"].tolist(), new.point(2)) == ([10, 20, 30], (7, 50))


def test_names_and_means_alone_are_not_read_as_towns(planner):
    planner.imports(planner.file("name,x,y,mean,sd", ["Leeds,0,0,10,1", "York,5,5,20,2"]))
    new = planner.updates(planner.file("name,mean", ["York,25", "Leeds,11"]), "--strict").retailers
    assert (new["mean"].tolist(), new["x"].tolist()) == ([11, 25], [0, 5])


@pytest.mark.parametrize(
    ("path", "damage"),
    [
        ("retailers.0.in_file.by_day", {"": "1:x"}),
        ("retailers.0.in_file.by_day", {"": "4000:1"}),
        ("retailers.0.in_file.order_days", "1"),
        ("history.file_days", {"first": "2024-13-01", "days": "1"}),
    ],
)
@pytest.mark.slow
def test_damaged_memory_names_its_place(planner, cli, path, damage):
    holder = contents = json.loads(planner.path.read_text())
    *keys, last = path.split(".")
    for key in keys:
        holder = holder[int(key) if key.isdigit() else key]
    holder[last] = damage
    planner.path.write_text(json.dumps(contents))
    file = planner.file(HEADING, daily("04-01", "04-02"))
    code, _, told = cli("import", file, "--update", planner.path)
    assert code == 2 and last in told


def test_an_update_fills_the_groups_that_are_empty(planner):
    planner.saves(
        planner.study.with_retailers(planner.study.retailers.edited([0], {"group": "Mine"}))
    )
    lines = daily("04-01", "04-30", "North", more=",Team 1") + daily(
        "04-01", "04-30", "South", more=",Team 2"
    )
    updated = planner.updates(planner.file(HEADING + ",Territory", lines))
    assert updated.retailers["group"].tolist() == ["Mine", "Team 2"]


@pytest.mark.slow
def test_an_old_study_updated_with_its_own_lines_says_why_its_figures_move(planner):
    planner.saves(engine.load(outside("superstore_study.depotwise")))
    assert all(planner.updates(outside("superstore_orders.csv")).retailers["group"])
    assert "The sales history is unchanged" in planner.told and "0.0%" not in planner.told
    assert "from 2017-01-03 to 2017-01-31 and" in planner.told


@pytest.mark.parametrize(
    ("digits", "doubt"),
    [("", None), ("0", "930 units, but as long a time has always had at most 93 units")],
)
def test_a_month_far_outside_all_earlier_ones_is_doubted(planner, digits, doubt):
    planner.adds(daily("04-01", "04-30"))
    planner.adds(daily("05-01", "05-31", more=digits))
    assert [doubt in each for each in planner.doubts] == ([True] if doubt else [])


@pytest.mark.parametrize(("before", "after"), [("EA EA", "EA CS"), ("EA EA", "CS CS")])
def test_a_new_unit_of_measure_is_doubted_once(planner, before, after):
    def file(first, last, measures):
        north, south = measures.split()
        lines = daily(first, last, "North", more=f",{north}")
        return planner.file(f"{HEADING},UOM", lines + daily(first, last, "South", more=f",{south}"))

    planner.imports(file("01-01", "03-31", before), "--period", "month", "--strict")
    planner.updates(file("04-01", "04-30", after))
    assert ["did not have: 'CS'" in each for each in planner.doubts] == [True]
    planner.updates(file("05-01", "05-31", "EA CS"), "--strict")
