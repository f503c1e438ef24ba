"""What `depotwise import` prints, when `--strict` stops it, and its studies of all year."""

import pytest

import engine
from tests.importing.next_month import Planner
from tests.importing.test_next_month_news import HEADING, daily
from tests.support import outside

LIST = "name,x,y,mean", ["North,0,0,520", "South,9,0,1040"]
STATED = "--mean", 150, "--cv", 0.2


@pytest.fixture
def planner(cli, tmp_path):
    return Planner(cli, tmp_path)


def test_the_answers_come_first_and_a_clean_import_is_short(planner):
    planner.imports(planner.file(HEADING, daily("01-01", "03-31")), "--period", "month", "--strict")
    lines = planner.told.splitlines()
    assert [line.split(": ")[1] for line in lines[:4]] == ["Who", "Where", "How many", "When"]
    assert "273 units" in lines[2] and len(lines) <= 10


def test_a_guess_is_the_last_warning_and_stops_only_a_strict_import(planner, cli):
    file = planner.file(HEADING.replace("Quantity", "Zork"), daily("01-01", "01-14"))
    code, out, told = cli("import", file, "--strict", "-o", planner.path)
    assert (code, out, planner.path.exists()) == (2, "", False)
    assert "--strict" in told.splitlines()[-1]
    planner.imports(file)
    last = planner.told.splitlines()[-1]
    assert last.startswith("warning") and "Zork" in last and "--column units=" in last
    planner.imports(file, "--strict", "--column", "units=Zork")


def test_a_failed_import_offers_nothing_about_its_estimates(planner, cli):
    lines = [*daily("01-01", "03-31"), "1,2024-01-02,Lost,?,0,1"]
    code, _, told = cli("import", planner.file(HEADING, lines))
    assert (
        code == 2
        and "--skip-bad-rows" in told
        and "--season" not in told
        and "counts as 0" not in told
    )


@pytest.mark.slow
def test_a_strict_update_leaves_the_scenario_as_it_was(planner, cli):
    study = planner.imports(planner.file(HEADING, daily("01-01", "03-31")), "--period", "month")
    file = planner.file(HEADING, daily("05-01", "05-31"))
    assert cli("import", file, "--update", planner.path, "-o", planner.path, "--strict")[0] == 2
    assert engine.load(planner.path) == study


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("superstore_orders.csv", ()),
        ("superstore_orders.csv", ("--column", "product=Category", "--season", 3, "--forecast")),
        ("iowa_monthly.csv", ()),
        ("favorita_daily.csv", ()),
        ("us_walmart_openings.csv", STATED),
        ("us_chicago_grocery.csv", STATED),
        ("de_globus.csv", STATED),
        ("world_ikea.csv", STATED),
        ("daskin88.csv", ("--cv", 0.2)),
    ],
)
def test_clean_public_files_raise_no_doubt(planner, name, flags):
    assert len(planner.imports(outside(name), *flags, "--strict").retailers) > 50


@pytest.mark.parametrize(("flags", "days"), [((), 365), (("--set", "restocking.demand_days=7"), 7)])
def test_a_list_of_volumes_makes_a_study_of_freight(planner, flags, days):
    study = planner.imports(planner.file(*LIST), "--restock", "--strict", *flags)
    assert study.freight_only and study.restocking.demand_days == days
    assert f"makes {1560 * 365 / days:,.0f} units a year" in planner.told
    assert "price" not in planner.told and "season" not in planner.told


def test_priced_stock_needs_deviations_and_a_season_has_no_place_all_year(planner, cli):
    file = planner.file(*LIST)
    for flags, named in (
        (("--set", "economics.unit_cost=5"), "--cv"),
        (("--season", 3), "--season"),
    ):
        code, _, told = cli("import", file, "--restock", *flags)
        assert code == 2 and named in told


def test_order_lines_give_a_years_demand_and_deliveries(planner):
    lines = daily("01-01", "06-30", "North") + daily("01-01", "06-30", "West")[::7]
    flags = "--restock", "--period", "week", "--set", "restocking.error_growth=0.6"
    study = planner.imports(planner.file(HEADING, lines), *flags)
    assert study.restocking.demand_days == 7 and study.restocking.error_growth == 0.6
    assert study.retailers["mean"] == pytest.approx([7, 5])
    assert study.retailers["deliveries"] == pytest.approx([365, 365 / 7])
    assert "season" not in planner.told
    planner.saves(study.with_values({"retailers.0.deliveries": 100}))
    new = planner.updates(planner.file(HEADING, daily("07-01", "07-07", "North", "West")))
    assert new.retailers["deliveries"] == pytest.approx([100, 33 / 27 * 365 / 7])
