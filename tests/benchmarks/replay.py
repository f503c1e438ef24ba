"""Restocking all year, replayed on real and simulated histories: promised against real."""

import time

import numpy as np

import engine
from engine.analysis.backtest import backtest
from engine.costing.demand.gamma import is_lumpy
from engine.forecasting import cycle_of, forecast
from engine.forecasting.plain import estimate_demand
from tests.benchmarks.forecast import bakery, simulated, tabulated, walmart
from tests.benchmarks.measure import medians, show
from tests.engine.past_sales import fitted, normal_sales
from tests.support import OUTSIDE


def favorita():
    return tabulated("favorita_daily.csv", lambda row: (row["Date"], row["Store"], row["Units"]))


def iowa(product):
    return tabulated(
        "iowa_monthly.csv",
        lambda row: row["Product"] == product and (row["Month"], row["County"], row["Units"]),
    )


def juice(brand):
    return tabulated(
        "juice_weekly.csv",
        lambda row: row["Brand"] == brand and (int(row["Week"]), row["Store"], row["Units"]),
        missing=np.nan,
    )


def report(name, units, period):
    """Print the fitted growth, and a cell for each way of supplying the retailers.

    Demand is taken as gamma where an import would take it so.
    """
    plain = estimate_demand(units)
    shape = {"demand": {"distribution": "gamma" if is_lumpy(plain.mean, plain.sd) else "normal"}}
    shops, customers = (fitted(units, period, shape, stores_hold_stock=s) for s in (True, False))
    with_shops, with_customers = (backtest(engine.solve(each)) for each in (shops, customers))
    cells = []
    for tested, kind in (
        (with_shops, "direct"),
        (with_shops, "warehouse"),
        (with_customers, "warehouse"),
    ):
        promised, real, *_ = tested.outcomes[kind]
        ratio = real.stock / promised.stock
        cells.append(f"{ratio:.2f}; {real.in_stock:.1%}; {real.fill_rate:.1%}")
    print(f"| {name} | {shops.restocking.error_growth:.2f} | {' | '.join(cells)} |", flush=True)


def speed():
    units = simulated(0, 0.2, 0.4, 0.3, stores=3_000).round()
    result = engine.solve(fitted(units))
    ours, theirs = medians(
        lambda: backtest(result),
        lambda: forecast(units, 13, 4, cycle_of("week")),
        repeats=3,
        clock=time.process_time,
    )
    figure = f"{ours:.2f} s; {theirs:.2f} s; {ours / theirs:.1f} times"
    show(f"Replay {len(result.plans)} plans of 3,000 × 156; one forecast", figure, "10 times")


if __name__ == "__main__":
    print("Each cell has real ÷ promised stock; cycles in stock, of a promised 95%; fill rate.")
    print("| History | Growth | Direct | Warehouse and shops | Warehouse and customers |")
    report("Independent normal, weeks", normal_sales(156, 200), "week")
    if OUTSIDE.is_dir():
        report("Walmart, weeks", walmart(), "week")
        report("Bakery 101, days", bakery("101"), "day")
        report("Bakery 109, days", bakery("109"), "day")
        report("Favorita, days", favorita(), "day")
        for product in ("whiskey", "vodka", "rum", "brandy"):
            report(f"Iowa {product}, months", iowa(product), "month")
        for number in (1, 2, 5, 10):
            report(f"Juice {number}, weeks", juice(f"Brand {number}"), "week")
    else:
        print("The real histories are skipped: they are other people's data, in ../shared/data.")
    speed()
