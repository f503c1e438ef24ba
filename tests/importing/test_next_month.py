"""An update with next month's lines gives what an import of all the lines at once gives."""

import datetime
import random

import numpy as np
import pytest

from engine.forecasting import forecast
from tests.importing.next_month import FIRST, Planner, assert_alike, between, invented
from tests.support import outside, slow_except

DAY = datetime.timedelta(1)
PRODUCTS = ("--column", "product=Product")
CUSTOMERS = ("--restock", "--set", "restocking.stores_hold_stock=false")
DAILY = {"as_orders": False, "chance": 0.995, "closed": (6,)}
WEEKLY = {"as_orders": False, "chance": 0.98, "every": 7}
# How the lines are invented, and the flags of the first import.
CASES = {
    "orders": ({}, ("--period", "month")),
    "forecast": ({}, ("--period", "week", "--season", 4, "--forecast", "--lead", 1, *PRODUCTS)),
    "thin": ({"chance": 0.02}, ("--period", "month", "--season", 2, *PRODUCTS)),
    "grouped": ({}, ("--period", "month", "--group", "region", *PRODUCTS)),
    "all year": ({"chance": 0.1}, ("--period", "week", *CUSTOMERS, *PRODUCTS)),
    "weekly": (WEEKLY, ("--season", 2, *PRODUCTS)),
    "weeks by month": (WEEKLY, ("--period", "month", "--gaps-are-zero")),
    "daily": (DAILY, PRODUCTS),
    "days by week": (DAILY, ("--period", "week", "--forecast", *PRODUCTS)),
    "listed": (DAILY, ("--period", "week", "--mean", 5, "--cv", 0.5)),
}


@pytest.fixture
def planner(cli, tmp_path):
    return Planner(cli, tmp_path)


@pytest.mark.parametrize("seed", slow_except(range(6), 0))
@pytest.mark.parametrize("case", slow_except(CASES, "thin"))
def test_updates_equal_one_import_wherever_the_files_are_cut(planner, case, seed):
    """Each file ends on any day, and starts on the next or overlaps the history by up to 70."""
    invention, flags = CASES[case]
    heading, lines = invented(seed, **invention)
    dice, stores = random.Random(seed), ()
    if case == "listed":
        listed = [f"Shop {name},{x},{-x}" for x, name in enumerate("ABCDEF")]
        stores = planner.file("name,x,y", listed, "stores.csv"), "--history"
    ends = [FIRST + DAY * day for day in sorted(dice.sample(range(330, 420, 8), 2))]
    planner.imports(*stores, planner.file(heading, between(lines, last=ends[0])), *flags)
    for start, end in zip(ends, [ends[1], None], strict=True):
        start += DAY * dice.choice([1, -dice.randrange(70)])
        with_list = stores if seed % 2 else ()
        updated = planner.updates(*with_list, planner.file(heading, between(lines, start, end)))
    whole = planner.imports(*stores, planner.file(heading, lines), *flags)
    assert stores or all(whole.retailers["group"])
    assert_alike(updated, whole)


def test_a_forecast_does_not_depend_on_the_order_of_many_stores():
    """An update lists the new stores last, and one file of all the lines may not."""
    dice = np.random.default_rng(0)
    units = dice.poisson(dice.uniform(0.1, 9, 300), (16, 300)).astype(float)
    order = dice.permutation(300)
    assert forecast(units[:, order], 1, 0, 4).mean == pytest.approx(
        forecast(units, 1, 0, 4).mean[order]
    )


def superstore():
    heading, *rows = outside("superstore_orders.csv").read_text("utf-8-sig").splitlines()
    days = (datetime.date(*map(int, row.split(";")[2].split(".")[::-1])) for row in rows)
    return heading, list(zip(days, rows, strict=True))


BY_CATEGORY = ("--column", "product=Category")
CUTS = {
    "December": (("--season", 3), ["2020-11-30"], 0),
    "a year": (("--season", 3, "--forecast", *BY_CATEGORY), ["2019-12-31"], 0),
    "mid-month": (("--group", "town"), ["2020-09-14", "2020-10-20", "2020-10-27"], 0),
    "overlapping": (("--group", "region", *BY_CATEGORY), ["2020-06-17", "2020-09-30"], 45),
    "all year": ((*CUSTOMERS, *BY_CATEGORY), ["2020-08-11", "2020-11-30"], 5),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", CUTS)
def test_the_superstore_updates_to_its_whole_file(planner, case):
    (heading, lines), (flags, cuts, overlap) = superstore(), CUTS[case]
    ends = list(map(datetime.date.fromisoformat, cuts))
    planner.imports(planner.file(heading, between(lines, last=ends[0])), *flags)
    for start, end in zip(ends, [*ends[1:], None], strict=True):
        file = planner.file(heading, between(lines, start + DAY * (1 - overlap), end))
        updated = planner.updates(file, *(() if "--restock" in flags else ("--strict",)))
    whole = planner.imports(planner.file(heading, lines), *flags)
    assert_alike(updated, whole)
