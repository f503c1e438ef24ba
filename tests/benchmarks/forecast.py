"""Ordering by the forecast, replayed over the second half of real and simulated histories."""

import csv
import datetime
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.stats import norm

from engine.forecasting import cycle_of, forecast, forecasts_at
from engine.importing.assembly.store_list import read_stores
from engine.importing.choices import Choices
from engine.importing.sheets.source import Source
from tests.benchmarks.measure import medians, peak_megabytes, show
from tests.support import OUTSIDE, new_scenario, scattered

RATIOS = (0.5, 0.9)


def tabulated(name, entry, delimiter=",", missing=0):
    """Periods × stores, from the (period, store, units) that `entry` makes of each row."""
    cells = defaultdict(float)
    with (OUTSIDE / name).open(newline="", encoding="utf-8", errors="replace") as file:
        for period, store, units in filter(
            None, map(entry, csv.DictReader(file, delimiter=delimiter))
        ):
            cells[period, store] += float(units)
    periods, stores = (sorted(set(keys)) for keys in zip(*cells, strict=True))
    return np.array([[cells.get((at, store), missing) for store in stores] for at in periods])


def walmart():
    return tabulated(
        "walmart_45_weekly.csv",
        lambda row: (tuple(row["Date"].split("-")[::-1]), row["Store"], row["Weekly_Sales"]),
    )


def bakery(product):
    return tabulated(
        "bakery_daily.csv",
        lambda row: (
            row["product_no"] == product and (row["date_short"], row["shop_no"], row["demand"])
        ),
    )


def superstore(by):
    return tabulated(
        "superstore_orders.csv",
        lambda row: (tuple(row["Order Date"].split(".")[:0:-1]), row[by], row["Quantity"]),
        ";",
    )


def simulated(seed, trend=0.0, swing=0.0, shifts=0.0, periods=156, stores=40):
    """Weeks with 15% noise, some of it common; `trend` is the growth in a year."""
    random, time = np.random.default_rng(seed), np.arange(periods)[:, None]
    growth = 1 + trend * random.uniform(0, 2, stores) * time / 52
    seasons = 1 + swing * np.sin(2 * np.pi * time / 52.18 + random.normal(0, 0.4, stores))
    jumps = random.normal(0, shifts, (periods, stores)) * (random.random((periods, stores)) < 0.02)
    noise = 0.14 * random.normal(size=(periods, stores)) + 0.05 * random.normal(size=(periods, 1))
    sizes = random.lognormal(5, 0.5, stores)
    return sizes * growth * seasons * np.exp(jumps.cumsum(axis=0)) * (1 + noise)


def replay(outlooks, real, ratio):
    """Direct and pooled costs, promised over real gain from pooling, and both services."""
    mean, sd = (np.array([getattr(each, key) for each in outlooks]) for key in ("mean", "sd"))
    rho = np.array([each.correlation or 0 for each in outlooks])
    pool_sd = np.sqrt((1 - rho) * (sd**2).sum(axis=1) + rho * sd.sum(axis=1) ** 2)
    z = norm.ppf(ratio)
    left = mean + z * sd - real, (mean - real).sum(axis=1) + z * pool_sd
    direct, pooled = (np.maximum((1 - ratio) * each, -ratio * each).sum() for each in left)
    promised = norm.pdf(z) * (sd.sum() - pool_sd.sum())
    return direct, pooled, promised / (direct - pooled), *((each >= 0).mean() for each in left)


def measure(units, length, season, lead=0):
    """A row for each critical ratio, and the absolute error over that of repeating last season."""
    origins = range(len(units) // 2, len(units) - season - lead + 1)
    past = forecasts_at(units, origins, season, lead, cycle_of(length))
    real = np.array([each.real for each in past])
    rows = []
    for ratio in RATIOS:
        ours = replay([each.forecast for each in past], real, ratio)
        plain = replay([each.plain for each in past], real, ratio)
        rows.append((ours[0] / plain[0], ours[1] / plain[1], *ours[2:]))
    error = np.abs(real - [each.forecast.mean for each in past]).sum()
    cycle = round(cycle_of(length) or 1)
    repeats = []
    for back in (season, -(-(season + lead) // cycle) * cycle - lead):
        repeated = [units[origin - back :][:season].sum(axis=0) for origin in origins]
        repeats.append(error / np.abs(real - repeated).sum())
    return np.array(rows), np.array(repeats)


def report(name, histories, length, season, lead=0):
    """Prints the average over the histories, and returns the ratios of cost."""
    found = [measure(units, length, season, lead) for units in histories]
    rows, repeats = (np.mean(each, axis=0) for each in zip(*found, strict=True))
    cells = [", ".join(f"{value:.2f}" for value in each) for each in (*rows.T[:3], repeats)]
    service = ", ".join(f"{value:.0%}" for value in rows[-1, 3:])
    when = f"{season}" + (f" after {lead}" if lead else "")
    print(f"| {name} | {when} | {' | '.join(cells[:3])} | {service} | {cells[3]} |", flush=True)
    return rows[:, :2].ravel().tolist()


def real_histories():
    costs = []
    for name, units, length, seasons in (
        ("Walmart, weeks", walmart(), "week", (1, 4, 13)),
        ("Bakery 101, days", bakery("101"), "day", (1, 7, 28)),
        ("Bakery 109, days", bakery("109"), "day", (1, 7, 28)),
    ):
        for season in seasons:
            costs += report(name, [units], length, season)
    for season in (1, 3):
        report("Superstore, states by month", [superstore("State")], "month", season)
        report("Superstore, postcodes by month", [superstore("Postal Code")], "month", season)
    report("Walmart, cycle not told", [walmart()], None, 1)
    return costs


def simulated_histories():
    for name, shape in (
        ("Flat", {}),
        ("Trend", {"trend": 0.2}),
        ("Seasons", {"swing": 0.4}),
        ("Level shifts", {"shifts": 0.3}),
        ("All three", {"trend": 0.2, "swing": 0.4, "shifts": 0.3}),
    ):
        histories = [simulated(seed, **shape) for seed in range(6)]
        for season, lead in ((1, 0), (13, 4)):
            report(name, histories, "week", season, lead)
    sparse = [4.0 * np.random.default_rng(seed).poisson(0.15, (48, 200)) for seed in range(6)]
    report("Flat and sparse", sparse, "month", 1)


def speed(folder):
    units = simulated(0, 0.2, 0.4, 0.3, stores=3_000).round()
    points = scattered(3_000, geographic=True).retailers.points.round(4).tolist()
    weeks = [str(datetime.date(2021, 1, 4) + datetime.timedelta(weeks=n)) for n in range(156)]
    stores = [(f"Store {n}", *point) for n, point in enumerate(points)]
    sales = list(zip(stores, units.T.astype(int).tolist(), strict=True))
    layouts = {
        "a row for each store and week": [
            ("Store", "Lon", "Lat", "Week", "Units"),
            *((*store, *cell) for store, sold in sales for cell in zip(weeks, sold, strict=True)),
        ],
        "a column for each week": [
            ("Store", "Lon", "Lat", *weeks),
            *((*store, *sold) for store, sold in sales),
        ],
    }
    path = folder / "sales.csv"
    for name, rows in layouts.items():
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        ours, importing = medians(
            lambda: forecast(units, 13, 4, cycle_of("week")),
            lambda: new_scenario(read_stores(Source.open(path), Choices())),
            repeats=3,
        )
        show(
            f"Forecast 3,000 × 156; import {name}",
            f"{ours:.2f} s; {importing:.2f} s; {ours / importing:.2f} times",
            "1 time",
        )
    code = (
        "from tests.benchmarks.forecast import *; "
        "forecast(simulated(0, stores=3_000), 13, 4, cycle_of('week'))"
    )
    show("  peak memory", f"{peak_megabytes(code):.0f} MB", "500 MB")


if __name__ == "__main__":
    print("Pairs are at critical ratios 0.5 and 0.9, except in the last two columns.")
    print(
        "| History | Season | Direct cost ÷ plain | Pooled cost ÷ plain | Promised ÷ real gain "
        "| 90% service: direct, pooled | Error ÷ repeating the last season, cycle |"
    )
    simulated_histories()
    if OUTSIDE.is_dir():
        ratios = real_histories()
        figure = f"{statistics.median(ratios):.2f}; {max(ratios):.2f}"
        show("Walmart and bakery, cost over the plain: median; worst", figure, "0.55; 0.8")
    else:
        print("The real histories are skipped: they are other people's data, in ../shared/data.")
    with tempfile.TemporaryDirectory() as scratch:
        speed(Path(scratch))
