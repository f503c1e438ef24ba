"""A figure of the whole study that sites, retailers, suppliers or lanes replace with their own."""

import pytest

import engine
from engine.analysis.break_even import sensitivity
from engine.analysis.regret import regrets
from engine.analysis.sweep import sweep
from engine.presentation.analyses import break_even_section, regret_section, sweep_section
from engine.presentation.brief_findings import how_sure
from engine.presentation.numbers import Numbers
from engine.presentation.what_ifs import own_figures
from engine.solvers.solve import as_kept
from engine.workbook.sheets.assumptions import assumptions
from tests.engine.three_sites import three_sites, with_what_if
from tests.engine.two_shops import two_shops

N, OPENING = Numbers(), "warehouse.opening_cost"
# Today pays Mid's rent, and the plan pays West's and East's. Nobody pays the study's $1,000.
RENTS = {f"sites.{row}.opening_cost": rent for row, rent in enumerate((700, 800, 900))}
INSTEAD = "where a site has its own figure, that is used instead"


def solved(scenario):
    return as_kept(engine.solve(scenario))


def test_a_break_even_does_not_say_that_rents_cannot_matter():
    """The plan saves 4,500 of freight and pays 800 more rent, so it loses at 6 times the rents."""
    scenario = solved(three_sites(RENTS)).scenario
    plans = engine.solve(scenario.with_values({k: 6 * rent for k, rent in RENTS.items()})).plans
    assert plans["network"].cost - plans["today"].cost == pytest.approx(6 * 800 - 4_500)
    said = break_even_section(sensitivity(scenario), N).sentences
    (line,) = (each for each in said if each.startswith("Opening cost"))
    assert INSTEAD in line and "never" not in line


@pytest.mark.parametrize("rents", [RENTS, {}])
def test_varying_it_says_what_is_used_instead_also_on_page_one(rents):
    scenario = with_what_if(three_sites(rents), "Rents double", (OPENING, 2, True))
    result = solved(scenario)
    swept = sweep_section(sweep(result.scenario, OPENING, [0, 2_000]), N)
    section = regret_section(regrets(result), N)
    assert (f"“Rents double” changes no option's cost: {INSTEAD}." in section.warnings) == bool(
        rents
    )
    page = how_sure(result, [section], N)
    assert (INSTEAD in " ".join(swept.sentences)) == (INSTEAD in page[-1]) == bool(rents)


@pytest.mark.parametrize(
    ("key", "own", "owner"),
    [
        (OPENING, {"sites.0.existing": True}, "existing site"),
        (OPENING, {"warehouse.opening_cost_at_retailer": 5}, "at a retailer"),
        ("warehouse.handling_cost", {"sites.0.handling_cost": 0}, "a site"),
        ("freight.direct.rate", {"retailers.0.direct_rate": 1}, "a retailer"),
        ("freight.outbound.fixed", {"retailers.0.outbound_fixed": 1}, "a retailer"),
        ("economics.retailer_fixed_cost", {"retailers.0.fixed_cost": 1}, "a retailer"),
        ("freight.inbound.rate", {"lanes": [{"supplier": 0, "site": 0, "cost": 1}]}, "a lane"),
        ("freight.direct.rate", {"lanes": [{"supplier": 0, "retailer": 0, "cost": 1}]}, "a lane"),
        ("freight.outbound.rate", {"lanes": [{"site": 0, "retailer": 0, "cost": 1}]}, "a lane"),
        ("restocking.supplier_lead_days", {"supplier.lead_days": 3}, "a supplier"),
        (
            "restocking.outbound_every_days",
            {"restocking.stores_hold_stock": False, "retailers.0.deliveries": 5},
            "a retailer",
        ),
    ],
)
def test_each_kind_of_own_figure_is_found(key, own, owner):
    plain = two_shops({"sites": [{"x": 0, "y": 0}]})
    assert not own_figures(plain, key)
    assert owner in own_figures(plain.with_values(own), key)
    assert not own_figures(plain.with_values(own), "freight.inbound.fixed")


def test_the_assumptions_quote_what_the_compared_plans_pay():
    rates = {f"retailers.{row}.outbound_rate": rate for row, rate in enumerate((2, 2, 2.5))}
    quote = {"lanes": [{"supplier": 0, "site": 0, "cost": 0}], "retailers.0.outbound_fixed": 0.01}
    unused = {"sites.1.opening_cost": 5_000, **{f"retailers.{row}.today": 0 for row in range(3)}}
    lines = assumptions(solved(three_sites(RENTS, rates, quote, unused)), N)
    assert lines[1:3] == [
        "Freight: direct $3/unit/mi, inbound $0/unit/mi, outbound $2/unit/mi to $2.5/unit/mi, "
        "plus a fee for each delivery. A lane's quoted cost replaces its rate",
        "Opening cost: $700 to $900 for each warehouse",
    ]
