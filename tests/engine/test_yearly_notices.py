"""The warnings and offers that come with a study of all year."""

import shlex

import pytest

import engine
from engine.presentation.numbers import Numbers
from engine.presentation.real_costs import bill_sentence
from engine.solvers.notices.gather import for_a_drag
from engine.solvers.notices.intervals import BASELINE_INTERVAL, INTERVAL
from tests.engine.past_sales import fitted, normal_sales
from tests.engine.two_shops import FREIGHT_ONLY, POOLED_COST, TODAY, WORKED, two_shops

NO_WAREHOUSE = {"warehouse.opening_cost": 90_000}


def notice(key, scenario):
    return next((each for each in engine.solve(scenario).notices if each.key == key), None)


def direct_cost(days, fee):
    """The two shops' yearly cost when they are shipped direct every so many days."""
    stock = 20 * days / 2 + 2 * 49 * ((21 + days) / 7) ** 0.5
    return 36_500 + 2 * fee * 365 / days + 10 * stock


def test_half_empty_trucks_are_costed():
    """A delivery is 280 units, and pays $2.80 a mile."""
    found = notice("freight.inbound.rate", two_shops({"freight.truck": {"load": 600, "rate": 30}}))
    assert "to the warehouse fill under half a truck" in found.text
    assert found.amount == pytest.approx((30 - 2.8) * 100 * 365 / 14)
    unpriced = notice("freight.inbound.rate", two_shops({"freight.truck.load": 600}))
    assert unpriced.amount == pytest.approx((6 - 2.8) * 100 * 365 / 14)
    assert notice("freight.inbound.rate", two_shops({"freight.truck.load": 560})) is None


def test_a_quoted_inbound_lane_is_not_too_kind():
    hub = {"freight.truck.load": 600, "sites": [{"x": 100, "y": 0, "opening_cost": 0}]}
    assert notice("freight.inbound.rate", two_shops(hub)) is not None
    quote = {"lanes": [{"supplier": 0, "site": 0, "cost": 1}]}
    assert notice("freight.inbound.rate", two_shops(hub, quote)) is None


@pytest.mark.parametrize(("fee", "now", "best"), [(40, 7, 14), (100, 7, 28), (2, 56, 3.5)])
def test_the_best_natural_interval_is_offered(fee, now, best):
    changes = {"freight.direct.fixed": fee, "restocking.direct_every_days": now}
    found = notice(INTERVAL, two_shops(NO_WAREHOUSE, changes))
    assert found.remedy.changes == {"restocking.direct_every_days": best}
    assert found.amount == pytest.approx(direct_cost(now, fee) - direct_cost(best, fee))
    assert notice(INTERVAL, two_shops(NO_WAREHOUSE, changes, found.remedy.changes)) is None


@pytest.mark.parametrize(
    "changes",
    [
        {"restocking.direct_every_days": 56, **NO_WAREHOUSE},
        {"freight.direct.fixed": 100, **NO_WAREHOUSE, **FREIGHT_ONLY},
        {"freight.outbound.fixed": 50, "restocking.stores_hold_stock": False},
        {
            "freight.inbound.fixed": 1,
            "restocking.inbound_every_days": 56,
            "freight.truck.load": 2_000,
        },
        {"freight.direct.fixed": 12, **NO_WAREHOUSE},
    ],
    ids=["no fee", "stock is free", "customers would wait", "trucks would be empty", "too little"],
)
def test_no_interval_is_offered_where_its_saving_is_not_real(changes):
    assert notice(INTERVAL, two_shops(changes)) is None


def test_an_offer_says_when_it_assumes_no_fee():
    truck = {"freight.truck": {"load": 560, "rate": 27.9}, "restocking.direct_every_days": 56}
    assert "assumes no fee" in notice(INTERVAL, two_shops(NO_WAREHOUSE, truck)).text


def test_an_offer_says_when_today_would_gain_too():
    far = {"sites": [{"x": 0, "y": 0}], "freight.outbound.fixed": 50}
    through = {"retailers.0.today": 0, "retailers.1.today": 0}
    assert "Today's network would gain" in notice(INTERVAL, two_shops(far, through)).text
    assert "Today" not in notice(INTERVAL, two_shops(far, TODAY)).text


def test_a_rival_that_trails_only_by_its_interval_is_named():
    found = notice(
        INTERVAL, two_shops({"freight.direct.fixed": 100, "warehouse.opening_cost": 32_000})
    )
    assert "would make “Ship direct” about" in found.text
    assert found.amount == pytest.approx(POOLED_COST + 27_000 - direct_cost(28, 100))


def test_a_drag_keeps_the_earlier_offer():
    scenario = two_shops(NO_WAREHOUSE, {"freight.direct.fixed": 100})
    before, moved = (
        engine.solve(scenario),
        engine.solve(scenario.with_values({"retailers.0.sd": 9})),
    )
    assert for_a_drag(moved, before).notices[-1] is before.notices[-1]
    assert for_a_drag(moved, None).notices == moved.notices[:-1]


def test_the_console_names_the_flags_of_an_offer(cli, tmp_path):
    engine.save(
        two_shops(NO_WAREHOUSE, {"freight.direct.fixed": 100}), path := tmp_path / "a.depotwise"
    )
    flags = cli("solve", path)[2].partition("note: Deliver every 4 weeks: ")[2]
    _, printed, said = cli("solve", path, *shlex.split(flags))
    assert f"Yearly cost is ${direct_cost(28, 100):,.0f}" in printed and "note" not in said


def test_scaling_leaves_the_fees_alone():
    fees = 2 * 20 * 365 / 7
    bill = {"freight.direct.fixed": 20, "freight.bill_today": fees + 1.05 * 36_500}
    found = notice("freight.bill_today", two_shops(TODAY, bill))
    assert found.amount == pytest.approx(0.05 * 36_500) and "10%" not in found.text
    assert list(found.remedy.changes.values()) == pytest.approx([0.0525, 0.0105, 0.0525])
    too_low = bill | {"freight.bill_today": fees - 1}
    assert notice("freight.bill_today", two_shops(TODAY, too_low)).remedy is None


@pytest.mark.parametrize("share", [0.6, 1.7])
@pytest.mark.parametrize("all_year", [True, False])
def test_scaled_rates_match_the_bill(all_year, share):
    """All year there are fees, quotes, a retailer's own rate and a truck that caps some lanes."""
    scenario = engine.example("today")
    if all_year:
        changes = {"freight.truck": {"load": 900, "rate": 12}, "retailers.4.direct_rate": 0.012}
        scenario = engine.Scenario.from_dict(WORKED[6]).with_values(changes)
    scenario = scenario.with_values({"network.warehouses": None})
    real = share * engine.solve(scenario).plans["today"].breakdown.freight
    scenario = scenario.with_values({"freight.bill_today": real})
    scaled = scenario.with_values(notice("freight.bill_today", scenario).remedy.changes)
    assert engine.solve(scaled).freight_bill.model == pytest.approx(real, abs=0.005)


def test_independent_periods_are_doubted_only_where_safety_stock_rests_on_them():
    key = "restocking.error_growth"
    assert "1.2 to 2.5 times larger" in notice(key, two_shops()).text
    for changes in (FREIGHT_ONLY, {key: 0.7}, {"restocking.holding_rate": 0}):
        assert notice(key, two_shops(changes)) is None
    assert notice(key, fitted(normal_sales(60, 3)).with_values({key: 0.5})) is None


def test_a_study_with_no_safety_stock_says_why():
    assert notice("service.level", two_shops({"service.level": 0.3})).remedy.label == "Use 95%"
    certain = two_shops({"retailers.0.sd": 0, "retailers.1.sd": 0})
    assert "no plan holds safety stock" in notice("retailers.sd", certain).text


def test_a_slow_mover_is_warned_of_only_where_it_holds_its_own_stock():
    slow = {"retailers.0.mean": 0.2, "retailers.0.sd": 0.7, "demand.distribution": "gamma"}
    assert "very slow or uneven at A," in notice("retailers.mean", two_shops(slow)).text
    customers = {"restocking.stores_hold_stock": False}
    assert notice("retailers.mean", two_shops(slow, customers)) is None
    assert notice("retailers.mean", two_shops(slow, customers, NO_WAREHOUSE)) is not None


def test_demand_is_rough_by_its_spread_over_a_cover():
    """A week's deviation of 60% is 53% over a shop's 9 days, and 30% over 28."""
    assert notice("retailers.sd", two_shops({"retailers.0.sd": 42})).remedy is not None
    customers = {"retailers.0.sd": 42, "restocking.stores_hold_stock": False}
    assert notice("retailers.sd", two_shops(customers)) is None


SLIPS = [
    ("warehouse.handling_cost", 400, {}, "10 times its unit cost"),
    ("warehouse.opening_cost", 2_920_000, {}, "10 times the 292,000.00 that a year's goods cost"),
    ("freight.outbound.fixed", 28_000, {}, "a year's fees are 10 times the 146,000.00"),
    ("freight.direct.rate", 4, {}, "10 times its unit cost"),
    ("freight.inbound.rate", 10, FREIGHT_ONLY, "200 times dearer than the"),
    ("freight.direct.rate", 0.00001, FREIGHT_ONLY, "1,000 times cheaper than the inbound rate"),
    ("warehouse.opening_cost", 7.3e6, FREIGHT_ONLY, "200 times the 36,500.00 that shipping direct"),
    ("warehouse.handling_cost", 1_000, FREIGHT_ONLY, "200 times the cost of shipping it direct"),
    (
        "freight.truck.rate",
        2,
        {"freight.truck.load": 20_000},
        "or its load, looks like a slip: it is 500 times cheaper",
    ),
    ("restocking.holding_rate", 0.0025, {}, "holding cost of 0.25% looks like a slip"),
    ("restocking.supplier_lead_days", 2_100, {}, "that is over a year"),
]


@pytest.mark.parametrize(("key", "value", "changes", "words"), SLIPS)
def test_a_slip_is_found_without_a_price(key, value, changes, words):
    result = engine.solve(two_shops(changes, {key: value}))
    (slip,) = [each for each in result.notices if "looks like a slip" in each.text]
    assert slip.key == key and words in slip.text


def test_a_saving_that_another_interval_would_mostly_give_today_is_doubted():
    scenario = two_shops(TODAY, {"freight.direct.fixed": 100, "warehouse.opening_cost": 20_000})
    gain = direct_cost(7, 100) - direct_cost(28, 100)
    saving = direct_cost(7, 100) - (POOLED_COST + 15_000)
    found = notice(BASELINE_INTERVAL, scenario)
    assert found.amount == pytest.approx(gain) and f"is {gain / saving:.0%} of the" in found.text
    assert found.remedy.changes == {"restocking.direct_every_days": 28}
    assert notice(BASELINE_INTERVAL, scenario.with_values({"warehouse.opening_cost": 0})) is None


def test_a_wide_miss_of_the_real_bill_is_given_as_its_share():
    found = notice("freight.bill_today", two_shops(TODAY, {"freight.bill_today": 50_000}))
    assert "below your real bill, which is 27% out" in found.text


def billed(share=1.0, fee=100):
    """Today's bill is this share of the model's, which has 2 fees a week and $36,500 by rate."""
    bill = {"freight.bill_today": share * (36_500 + 2 * fee * 365 / 7)}
    return two_shops(TODAY, NO_WAREHOUSE, {"freight.direct.fixed": fee}, bill)


def test_another_interval_clears_a_matched_bill_and_says_so():
    found = notice(INTERVAL, billed())
    assert found.text.endswith("for the present intervals, so taking this offer clears it.")
    assert found.remedy.changes == {"restocking.direct_every_days": 28, "freight.bill_today": None}
    assert notice("freight.bill_today", billed().with_values(found.remedy.changes)) is None


def test_another_interval_does_not_hide_a_miss_of_the_bill():
    found = notice(INTERVAL, billed(1.2))
    assert found.remedy.changes == {"restocking.direct_every_days": 28}
    assert "do not scale the rates to match" in found.text


def test_an_interval_that_today_does_not_use_leaves_the_bill_alone():
    bill = {"freight.outbound.fixed": 50, "freight.bill_today": 36_500}
    found = notice(INTERVAL, two_shops(TODAY, bill))
    assert list(found.remedy.changes) == ["restocking.outbound_every_days"]
    assert "bill" not in found.text


def test_a_miss_of_the_bill_may_come_from_an_interval_only_if_deliveries_are_paid_for():
    typed = billed().with_values({"restocking.direct_every_days": 14})
    found = notice("freight.bill_today", typed)
    assert found.amount == pytest.approx(2 * 100 * 365 / 14)
    for text in (found.text, bill_sentence(engine.solve(typed), Numbers())):
        assert "only if the delivery intervals are those of the bill" in text
    assert "interval" not in notice("freight.bill_today", billed(1.2, fee=0)).text
