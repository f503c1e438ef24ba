"""The back-test, against the oracle and against arithmetic."""

import numpy as np
import pytest
from scipy.stats import gamma

import engine
from engine.analysis.backtest import backtest
from engine.errors import Cancelled, InputError
from engine.monitor import Monitor
from engine.presentation.analyses import backtest_section
from engine.presentation.numbers import Numbers
from tests import oracle
from tests.engine.chain import chain, figures, lines, percent, printed, table, whole, worked_out
from tests.engine.past_sales import steady_sales, surging, with_history
from tests.support import MODES


def replayed(scenario):
    return backtest(engine.solve(scenario))


def each_season(found, kind, key):
    return [season[key] for season in found["plans"][kind]["seasons"]]


def by_oracle(data, answer, earlier, sold):
    """Each plan's figures when it orders by the plain estimate from these earlier seasons."""
    means, sds = earlier.mean(axis=0), earlier.std(axis=0, ddof=1)
    rho = (earlier.sum(axis=1).var(ddof=1) - sds @ sds) / (sds.sum() ** 2 - sds @ sds)
    stores = [
        store | {"mean": mean, "sd": sd}
        for store, mean, sd in zip(data["retailers"], means, sds, strict=True)
    ]
    then = data | {"retailers": stores, "demand": {"correlation": max(rho, -1 / 5)}}
    for kind, plan in worked_out(then, answer).items():
        stocks = plan["stocks"]
        sharing = np.array([[other is stock for other in stocks] for stock in stocks])
        short = [stock["short"] for stock in stocks] / sharing.sum(axis=1)
        missing = np.maximum(sharing @ sold - [stock["order"] for stock in stocks], 0)
        yield (
            kind,
            {
                "promised_profit": plan["profit"],
                "real_profit": oracle.lived_through(then, plan, sold[None])[0].item(),
                "real_fill_rate": 1 - (missing / sharing.sum(axis=1)).sum() / sold.sum(),
                "promised_fill_rate": 1 - short.sum() / means.sum(),
                "promised_in_stock": 1 - np.mean([stock["stockout_chance"] for stock in stocks]),
                "real_in_stock": (missing == 0).mean(),
            },
        )


@pytest.mark.parametrize("mode", MODES)
def test_every_plan_is_ordered_from_earlier_sales_and_scored_on_real_ones(mode):
    data, units = chain(freight__mode=mode, network__warehouses=2), steady_sales(13)
    result = engine.solve(with_history(data, units, season=2, lead=1))
    found = backtest(result).to_dict()
    assert [season["label"] for season in found["seasons"]] == ["P8", "P10", "P12"]
    for index, start in enumerate((7, 9, 11)):
        earlier, sold = units[: start - 1].reshape(-1, 2, 6).sum(axis=1), units[start : start + 2]
        for kind, expected in by_oracle(data, result.to_dict(), earlier, sold.sum(axis=0)):
            season = found["plans"][kind]["seasons"][index]
            assert {key: season[key] for key in expected} == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize("forecast", [False, True])
@pytest.mark.parametrize("lead", [0, 3])
def test_later_sales_alter_no_earlier_order(forecast, lead):
    units = steady_sales(40)
    changed = np.vstack([units[:30], 3 * steady_sales(10, seed=1)])
    orders = []
    for sales in (units, changed):
        scenario = with_history(chain(), sales, season=2, lead=lead, forecast=forecast)
        result = replayed(scenario)
        orders.append([[plan.order for plan in season.values()] for season in result.replays])
    earlier = np.array([season.start - lead <= 30 for season in result.seasons])
    before, after = np.array(orders)
    assert earlier.sum() > 5
    assert np.array_equal(before[earlier], after[earlier])
    assert (before[-1] != after[-1]).all()


def test_products_are_scored_each_on_its_own_sales():
    """Without fees and fixed costs, two products earn what each would alone."""
    free = {f"freight__{leg}__fixed": 0 for leg in ("direct", "inbound", "outbound")}
    data = chain(**free, economics__supplier_fixed_cost=0, economics__retailer_fixed_cost=0)
    keys = ("name", "x", "y", "mean", "sd")
    data["retailers"] = [{key: store[key] for key in keys} for store in data["retailers"]]
    data["sites"] = [{"name": "Mill", "x": 500, "y": 300, "opening_cost": 0}]
    units = np.array([steady_sales(8), steady_sales(8, seed=1) // 3])
    alone = [replayed(with_history(data, each)).to_dict()["plans"] for each in units]
    data["products"] = [{"name": "Tea"}, {"name": "Jam", "direct": True}]
    data["retailers"] = [s | {"mean": [9, 9], "sd": [1, 1]} for s in data["retailers"]]
    both = replayed(with_history(data, units)).to_dict()["plans"]
    for key in ("real_profit", "promised_profit"):
        expected = alone[0]["own_site"][key] + alone[1]["direct"][key]
        assert both["own_site"][key] == pytest.approx(expected)


@pytest.mark.parametrize("unknown", [slice(None), slice(0, 7), slice(1, None)])
def test_a_store_with_no_record_is_left_out_with_its_share_of_the_opening_cost(unknown):
    """It has no history, opened late, or closed at once."""
    data, units = chain(), steady_sales(8)
    data["sites"] = data["sites"][1:2]
    units[unknown, 5] = np.nan
    found = replayed(with_history(data, units))
    others = replayed(with_history(data | {"retailers": data["retailers"][:5]}, units[:, :5]))
    assert found.coverage == pytest.approx(960 / 1110)
    for kind, spared in (("direct", 0), ("own_site", 2600 * 150 / 1110)):
        ours, theirs = (each_season(t.to_dict(), kind, "real_profit") for t in (found, others))
        assert ours == pytest.approx(np.add(theirs, spared))
    assert "covers 86.5% of today's demand" in str(backtest_section(found, Numbers()).sentences)


def test_only_the_latest_seasons_count_and_not_one_that_is_mostly_gaps():
    units = steady_sales(70)
    units[60, :5] = np.nan
    found = replayed(with_history(chain(), units))
    assert [season.start for season in found.seasons] == [*range(18, 60), *range(61, 70)]
    assert "of 51 past seasons" in backtest_section(found, Numbers()).sentences[0]


def test_lumpy_demand_is_ordered_for_by_the_gamma():
    data = chain(demand__distribution="gamma", freight__mode="distance")
    units = steady_sales(4) ** 2
    mean, variance = units[:3].mean(axis=0), units[:3].var(axis=0, ddof=1)
    orders = gamma.ppf((160 - 50) / (160 - 20), mean**2 / variance, scale=variance / mean)
    found = replayed(with_history(data, units))
    assert each_season(found.to_dict(), "direct", "order") == pytest.approx([orders.sum()])
    section = backtest_section(found, Numbers())
    assert "only 1 season" in section.sentences[-1] and not section.warnings
    expected = {"Real": [units[3].sum()], "Promised": pytest.approx([mean.sum()])}
    assert lines(section.charts[-1]) == expected


def test_the_command_leads_with_the_gain_and_sets_promise_against_reality(cli, tmp_path):
    data, units = chain(), steady_sales(12)
    text, answer = printed(cli, tmp_path, with_history(data, units).to_dict(), "--backtest")
    seasons = [dict(by_oracle(data, answer, units[:t], units[t])) for t in range(3, 12)]
    direct, pooled = (
        {key: np.array([each[kind][key] for each in seasons]) for key in seasons[0][kind]}
        for kind in ("direct", answer["backtest"]["challenger"])
    )
    real, promised = (pooled[key] - direct[key] for key in ("real_profit", "promised_profit"))
    lead = " ".join(text.split("Back-test")[1].split()).split(". ")[0]
    assert figures(lead)[-3:] == whole([9, abs(real.mean()), abs(promised.mean())])
    rows = table(text, "The average of 9 seasons")
    assert rows["Seasons better than direct"][0] == (real > 0).sum() > 0
    assert rows["Profit, real"][0] == whole(direct["real_profit"].mean())
    assert rows["Demand met, real"][0] == percent(direct["real_fill_rate"].mean())
    last = [pooled[key][-1] for key in ("promised_profit", "real_profit")]
    row = table(text, "New warehouse, season by season")["P12"]
    assert row[1:] == whole([units[-1].sum(), *last, promised[-1], real[-1]])
    assert "empty shelves" in " ".join(text.split())


def test_a_promise_that_past_seasons_broke_is_warned_of(cli, tmp_path):
    _, answer = printed(cli, tmp_path, surging().to_dict(), "--backtest")
    assert answer["backtest"]["parts_widely"]
    (warning,) = [each for each in answer["warnings"] if "of demand from stock" in each]
    plan = answer["backtest"]["plans"][answer["recommended"]]
    assert figures(warning) == percent([plan["real_fill_rate"], plan["promised_fill_rate"]])
    assert not replayed(with_history(chain(), steady_sales(60))).wide_misses


def test_winning_often_and_losing_on_average_is_not_told_as_a_gain():
    """Direct stores leave freight unpaid on what they lack; a warehouse must deliver it."""
    units = steady_sales(12)
    units[-1] *= 60
    lead = backtest_section(replayed(with_history(chain(), units)), Numbers()).sentences[0]
    assert "more than shipping direct, but $" in lead and "less on average" in lead


def test_no_history_or_too_little_is_explained():
    with pytest.raises(InputError, match="needs a sales history"):
        replayed(engine.example("paper-10"))
    with pytest.raises(InputError, match="has 7 weeks, and this season needs 8"):
        replayed(with_history(chain(), steady_sales(7), season=2, period="week"))
    units = steady_sales(8)
    units[3:] = np.nan
    with pytest.raises(InputError, match="too many gaps"):
        replayed(with_history(chain(), units))


def test_it_reports_progress_and_can_be_cancelled():
    shares = []
    with pytest.raises(Cancelled):
        backtest(engine.solve(surging()), Monitor(shares.append, lambda: len(shares) > 4))
    assert shares == sorted(shares) and 0.6 < shares[-1] < 1
