"""How far the answer rests on the planner's real figures: the freight bill, and quoted lanes."""

import math
from collections.abc import Callable

from engine.arrays import HALF_A_CENT
from engine.plans.kinds import PlanKind
from engine.plans.quote_use import lanes_used
from engine.presentation.blocks import Table
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario
from engine.scenario.schema import LANE_COLUMNS
from engine.scenario.tables.quotes import NO_END, Quotes
from engine.solvers.notices.bill import interval_caveat, is_matched
from engine.solvers.result import Result


def bill_sentence(result: Result, numbers: Numbers) -> str:
    """A sentence that sets the model's freight for today against the real bill, if known."""
    if (bill := result.freight_bill) is None:
        return ""
    side = "above" if bill.model > bill.real else "below"
    share = numbers.in_percent(bill.miss, bill.real)
    gap = f"{numbers.money(abs(bill.miss))}{share} {side}"
    matched = is_matched(bill, result.scenario.all_year)
    caveat = "" if matched else interval_caveat(result.plans[PlanKind.TODAY])
    return (
        f"The model puts today's freight at {numbers.money(bill.model)}, "
        f"{gap if abs(bill.miss) >= HALF_A_CENT else 'the same as'} your real bill of "
        f"{numbers.money(bill.real)}.{caveat}"
    )


def quotes_sentence(result: Result, kind: PlanKind, numbers: Numbers) -> str:
    """A sentence that counts a plan's quoted and estimated lanes, if any lane is quoted."""
    if not result.scenario.quotes:
        return ""
    used = lanes_used(result.plans[kind])
    measured = f"{numbers.fixed(used.measured)} with your road distance, " if used.measured else ""
    return (
        f"“{result.name_of(kind)}” uses {plural(used.count, 'lane', numbers)}: "
        f"{numbers.fixed(used.quoted)} at a quoted cost, {measured}"
        f"{numbers.fixed(used.estimated)} estimated."
    )


def quotes_tables(result: Result, kinds: list[PlanKind]) -> list[Table]:
    """A table of the quoted lanes that these plans use, if they use any."""
    scenario = result.scenario
    rows = []
    for kind in kinds if scenario.quotes else ():
        quotes = lanes_used(result.plans[kind]).quotes
        figures = zip(quotes.cost.tolist(), quotes.distance.tolist(), strict=True)
        rows += [
            [result.name_of(kind), name, *(None if math.isnan(each) else each for each in pair)]
            for name, pair in zip(lane_names(scenario, quotes), figures, strict=True)
        ]
    cost = f"Quoted, {scenario.currency} per {scenario.freight.load_unit or 'unit'}"
    headers = ["Plan", "Lane", cost, "Road distance"]
    table = Table("Quoted lanes in use", headers, rows, ["text", "text", "number", "distance"])
    return [table] if rows else []


def lanes_with_figures(scenario: Scenario, quotes: Quotes, numbers: Numbers) -> list[str]:
    """Name each lane with its figure, as in "East to Dayton ($1.50)"."""
    own, lanes = numbers.of(scenario), []
    spellings: dict[str, Callable[[float], str]] = {
        "load_money": own.unit_money,
        "distance": own.distance,
    }
    for name, row in zip(lane_names(scenario, quotes), quotes.to_rows(), strict=True):
        figures = [
            spellings.get(column.kind, own.number)(row[key])
            for key, column in LANE_COLUMNS.items()
            if key in row
        ]
        lanes.append(f"{name} ({', '.join(figures)})")
    return lanes


def lane_names(scenario: Scenario, quotes: Quotes) -> list[str]:
    ends = (
        ([supplier.name for supplier in scenario.suppliers], quotes.supplier),
        ([site.name for site in scenario.sites], quotes.site),
        (scenario.retailers["name"], quotes.retailer),
    )
    return [
        " to ".join(names[rows[lane]] for names, rows in ends if rows[lane] != NO_END)
        for lane in range(len(quotes))
    ]
