"""The replay of restocking all year, against hand-worked cases and demand that suits the model."""

import numpy as np
import pytest

import engine
from engine.analysis.backtest import backtest, backtest_again
from engine.analysis.replenishment import Ledger, Schedule, supply_in_full, supply_through
from engine.analysis.restock_backtest import Place, Watched
from engine.errors import Cancelled, InputError
from engine.monitor import Monitor
from engine.plans.kinds import PlanKind
from engine.presentation.analyses import backtest_section
from engine.presentation.numbers import Numbers
from tests.engine.chain import printed
from tests.engine.past_sales import fitted, normal_sales, outrunning, restocked


def ledger(lead, every, levels, periods):
    levels = np.tile(np.array(levels, dtype=float), (periods, 1))
    return Ledger(Schedule(lead, every), levels, np.ones(levels.shape, dtype=bool))


def replayed(scenario):
    return backtest(engine.solve(scenario))


def test_a_shop_worked_by_hand():
    """It orders 7 in period 2 and 10 in period 4, and each order arrives a period later."""
    shop = ledger(1, 2, [10], 6)
    supply_in_full(shop, np.array([[3.0], [4], [6], [4], [1], [2]]))
    assert shop.sent[:, 0].tolist() == [0, 0, 7, 0, 10, 0]
    assert shop.last[:, 0].tolist() == [7, 3, -3, 0, -1, 7]
    # In period 2 its 3 units last for half of the time.
    assert shop.on_hand[:, 0].tolist() == [8.5, 5, 0.75, 2, 0, 8]
    assert shop.unmet[:, 0].tolist() == [0, 0, 3, 0, 1, 0]
    assert shop.in_stock[shop.cycle_ends, 0].tolist() == [True, False, False]


def test_a_warehouse_shares_out_its_shortage_worked_by_hand():
    """Asked for 8 and 4 with 6 on hand, it sends half, and the rest when its own order is in."""
    warehouse, stores = ledger(1, 1, [6], 4), ledger(1, 1, [10, 10], 4)
    sold = np.array([[8.0, 4], [1, 1], [7, 1], [0, 0]])
    supply_through(warehouse, stores, np.array([0, 0]), sold)
    assert warehouse.sent[:, 0].tolist() == [0, 12, 2, 8]
    assert warehouse.last[:, 0].tolist() == [6, -6, 4, -2]
    assert stores.sent.tolist() == [[0, 0], [4, 2], [5, 3], [5.25, 0.75]]
    assert stores.last.tolist() == [[2, 6], [1, 5], [-2, 6], [3, 9]]


@pytest.mark.parametrize(
    ("times", "weeks_held", "weeks_travelling"),
    [
        ({}, 0.5 + 0.5, 1),
        ({"stores_hold_stock": False}, 1, 2 / 7),
        ({"supplier_lead_days": 0, "inbound_every_days": 7}, 0.5, 1),
    ],
)
def test_steady_sales_hold_only_cycle_stock_and_cost_what_arithmetic_says(
    times, weeks_held, weeks_travelling
):
    """Two stores sell 70 and 140 a week. They are 900 and 910 miles from the supplier."""
    scenario = fitted(np.tile([70.0, 140.0], (60, 1)), **times)
    result = engine.solve(scenario)
    found = backtest(result).to_dict()
    freight = 2 * 30 * 365 / 28 + 0.004 * (900 * 3650 + 910 * 7300)
    today = result.plans["warehouse"].breakdown
    expected = {
        "direct": (2 * 210, freight + 10 * 2 * 210),
        "warehouse": (
            weeks_held * 210,
            today.freight + today.opening + 10 * (weeks_held + weeks_travelling) * 210,
        ),
    }
    for kind, (stock, cost) in expected.items():
        for side in ("promised", "real"):
            keys = (f"{side}_{key}" for key in ("stock", "cost", "in_stock", "fill_rate"))
            assert [found["plans"][kind][key] for key in keys] == pytest.approx([stock, cost, 1, 1])
    assert not found["parts_widely"]


def test_independent_normal_demand_keeps_the_promise():
    tested = replayed(fitted(normal_sales(260, 100)))
    for promised, real, *_ in tested.outcomes.values():
        assert promised.in_stock == pytest.approx(0.95)
        assert real.in_stock == pytest.approx(0.95, abs=0.01)
        assert real.stock == pytest.approx(promised.stock, rel=0.03)
        assert real.cost == pytest.approx(promised.cost, rel=0.01)
    assert not backtest_section(tested, Numbers()).warnings


@pytest.mark.slow
def test_warehouses_for_customers_keep_the_promise_over_enough_cycles():
    """One warehouse has too few cycles to show a point of service, so today there are forty."""
    sites = [{"name": f"W{row}", "x": 800, "y": row, "existing": True} for row in range(40)]
    scenario = fitted(normal_sales(400, 120), more={"sites": sites}, stores_hold_stock=False)
    today = {f"retailers.{row}.today": row // 3 for row in range(120)}
    promised, real, *_ = replayed(scenario.with_values(today)).outcomes["today"]
    assert real.in_stock == pytest.approx(0.95, abs=0.01)
    assert real.stock == pytest.approx(promised.stock, rel=0.03)


@pytest.mark.slow
def test_no_order_rests_on_later_sales():
    units = normal_sales(60, 3)
    later = np.concatenate([units[:-10], 3 * units[-10:]])
    for place in (Place(True, 0), Place(False, 1)):
        watched = Watched(PlanKind.WAREHOUSE, 0, place)
        ours, theirs = (replayed(fitted(u)).follow(watched)[0].ledger for u in (units, later))
        assert ours.sent[:-9] == pytest.approx(theirs.sent[:-9])
        assert ours.sent[-9:].sum() < theirs.sent[-9:].sum()


def test_a_network_replays_each_product_by_its_own_route_and_lead_time():
    """Today S0 is shipped direct, and the others have a warehouse each. One product skips them.

    Sales are steady, so a retailer holds two weeks' sales of what it gets direct. Through a
    warehouse it is one week's in all.
    """
    more = {
        "sites": [{"name": name, "x": 800, "y": 0, "existing": True} for name in "AB"],
        "products": [{"name": "Near"}, {"name": "Far", "direct": True}],
    }
    units = np.tile([[[10.0, 20, 40]], [[1, 2, 4]]], (1, 80, 1))
    today = {f"retailers.{row}.today": site for row, site in enumerate(["direct", 0, 1])}
    tested = replayed(fitted(units, more=more).with_values(today | {"supplier.lead_days": 40}))
    assert tested.figures("today", "stock") == pytest.approx([2 * 10 + 60 + 2 * 7] * 2)
    assert tested.past.warm_up == 6 + 4
    chart = backtest_section(tested, Numbers(), Watched(PlanKind.TODAY, 0, Place(True, 1))).charts[
        0
    ]
    assert chart.title.startswith("Warehouse: B (Near")
    real, promised = (np.round(series.y, 6) for series in chart.series)
    assert set(real) == {0, 40} and set(promised) == {20}


@pytest.mark.slow
def test_stores_are_tested_only_while_they_are_open():
    units = np.tile([70.0, 70.0, 70.0], (104, 1))
    units[:70, 1] = np.nan
    units[:30, 2] = units[10:, 2] = 0
    tested = replayed(fitted(units))
    # The 44 scored weeks begin with week 60. The second store joins at the fit of week 72.
    assert tested.coverage == pytest.approx((1 + 32 / 44) / 2)
    assert tested.figures("direct", "in_stock")[1] == 1
    assert "covers 86.4% of today's demand" in str(backtest_section(tested, Numbers()).sentences)


def test_a_broken_promise_is_warned_of_in_the_console(cli, tmp_path):
    _, answer = printed(cli, tmp_path, outrunning().to_dict(), "--backtest")
    real = answer["backtest"]["plans"][answer["recommended"]]["real_in_stock"]
    assert answer["backtest"]["parts_widely"] and real < 0.8
    words = f"supplied in {real:.1%} of delivery cycles, where the model promised 95.0%"
    assert any(words in warning for warning in answer["warnings"])


def test_slow_movers_are_warned_of_where_retailers_stock_them():
    units = 3.0 * (np.random.default_rng(0).random((120, 40)) < 0.02)
    tested = replayed(fitted(units, more={"demand": {"distribution": "gamma"}}))
    filled = tested.figures(tested.result.leader, "fill_rate")[1]
    warning = backtest_section(tested, Numbers()).warnings[0]
    assert filled < 0.7 and f"met only {filled:.1%} of demand at once" in warning


@pytest.mark.slow
def test_a_study_of_freight_alone_is_judged_only_by_its_cost():
    section = backtest_section(replayed(outrunning(economics={})), Numbers())
    assert "would have cost" in section.sentences[0] and not section.charts
    assert "stock" not in str(section.warnings)


@pytest.mark.slow
def test_too_short_a_history_says_what_it_needs():
    """Covers of 8 weeks need 24 to measure, 8 to warm up, and a cycle of 4."""
    assert len(replayed(fitted(normal_sales(36, 2))).labels) == 4
    with pytest.raises(InputError, match=r"has 35 weeks, and .* need 36"):
        replayed(restocked(normal_sales(35, 2)))


@pytest.mark.slow
def test_forecasts_are_kept_until_the_times_change():
    scenario = fitted(normal_sales(50, 2))
    first = replayed(scenario)
    for change, kept in (("holding_rate", True), ("supplier_lead_days", False)):
        result = engine.solve(scenario.with_values({f"restocking.{change}": 1}))
        again = backtest_again(first, result)
        assert (again.past is first.past) is kept
        assert again.to_dict() == backtest(result).to_dict() != first.to_dict()


def test_it_reports_progress_and_can_be_cancelled():
    result, shares = engine.solve(fitted(normal_sales(50, 2))), []
    with pytest.raises(Cancelled):
        backtest(result, Monitor(shares.append, lambda: bool(shares) and shares[-1] > 0.8))
    assert shares == sorted(shares) and len(shares) > 10


@pytest.mark.slow
def test_times_that_do_not_fit_the_periods_or_the_stores_day_are_named():
    """Goods arrive on day 10 and leave on day 14, so 4 days' sales wait beyond the promise."""
    times = {"supplier_lead_days": 9.5, "direct_every_days": 14, "inbound_every_days": 10}
    tested = replayed(fitted(np.full((150, 2), 5.0), "day", **times))
    promised, real = tested.figures("warehouse", "stock")
    assert (promised, real) == pytest.approx((70, 70 + 40))
    assert tested.figures("warehouse", "in_stock")[1] == 1
    lead, _, rounded, waiting, on_hand = backtest_section(tested, Numbers()).sentences[:5]
    assert ", with lead times and intervals rounded up to whole days, " in lead
    assert "supplier lead time to 10 days, and the inbound interval to 14 days." in rounded
    assert "for up to 4 days" in waiting and "leave out the goods on their way" in on_hand


@pytest.mark.slow
def test_a_typed_growth_is_said_to_be_untested():
    scenario = fitted(normal_sales(40, 2))
    for changes, said in (({}, False), ({"restocking.error_growth": 0.1}, True)):
        section = backtest_section(replayed(scenario.with_values(changes)), Numbers())
        assert ("typed over" in str(section.sentences)) is said


@pytest.mark.parametrize(("days", "rounded"), [(2, True), (7, False)])
def test_the_managers_sentence_gives_the_replays_own_promise_if_its_times_differ(days, rounded):
    """Either way, steady sales are replayed with weekly deliveries, which the promise shares."""
    times = {"delivery_lead_days": 7, "supplier_lead_days": 14, "outbound_every_days": days}
    tested = replayed(fitted(np.tile([700.0, 1400.0], (60, 1)), **times))
    weekly = engine.solve(tested.result.scenario.with_values({"restocking.outbound_every_days": 7}))
    saving = f"+${weekly.plans['direct'].cost - weekly.best.cost:,.0f}"
    ending = f"weeks it would have been {saving} a year."
    if rounded:
        ending = (
            "weeks, with lead times and intervals rounded up to whole weeks, it would have been "
            f"{saving} a year, where the model promised {saving} for those sales and times."
        )
    assert backtest_section(tested, Numbers()).summary.endswith(ending)
