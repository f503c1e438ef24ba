"""Warnings about figures so far out of proportion that a unit or a decimal mark has slipped.

Each rule sets a cost against the scenario's own figures, so none depends on the currency or the
size of the business. They look at no chosen plan, because that avoids whatever is absurdly dear.

Every solve runs them, and so each rule first sets aside the inputs that are too small to matter.
"""

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from engine.arrays import TINY, Flags, Floats
from engine.costing.freight.tariff import LEGS, LegName
from engine.costing.stock.restocking import DAYS_A_YEAR
from engine.errors import some_of
from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_SETTINGS
from engine.scenario.settings import OF_RETAILERS, SETTINGS, describe, distance_unit
from engine.scenario.tables.quotes import NO_END
from engine.solvers.notices.products import figure_key
from engine.solvers.result import Notice

# The most times that a cost may exceed what the goods are worth.
_MOST_COST = 4
# The most times that a cost may exceed one of freight, where the goods have no stated worth.
_MOST_OF_FREIGHT = 100
# The most times that a price may exceed the unit cost.
_MOST_MARKUP = 100
# The most times that a missing or a leftover unit may cost its selling price.
_MOST_PENALTY = 20
_LEAST_ROAD_FACTOR, _MOST_ROAD_FACTOR = 0.2, 5
_LEAST_HOLDING_RATE, _MOST_HOLDING_RATE = 0.01, 1
# A usual delivery is measured on about this many retailers, to keep a drag quick.
_MEASURED = 500
# The settings that a site may override, and the keys with which it does so.
_OF_SITES = {"warehouse.opening_cost": "opening_cost", "warehouse.handling_cost": "handling_cost"}
# The costs that are paid as a lump sum, and whether one retailer's sales must pay for each.
_LUMP_SUMS = {
    "warehouse.opening_cost": False,
    "warehouse.opening_cost_at_retailer": False,
    "economics.supplier_fixed_cost": False,
    "economics.retailer_fixed_cost": True,
    **{f"freight.{leg}.fixed": leg != "inbound" for leg in LEGS},
}


class _Input(NamedTuple):
    key: str
    label: str
    value: float
    # The retailer, site, product or lane that states it, such as " for Leeds".
    owner: str = ""
    # Another input that may be the one at fault, as it follows in the sentence.
    rival: str = ""


class _Slip(NamedTuple):
    """An input that is so many `times` its yardstick. `reason` may hold {amount}, as a notice."""

    cause: _Input
    times: float
    reason: str
    amount: float | None = None


class _Yardstick(NamedTuple):
    """What costs are set against: an amount for one unit of each product, and its words."""

    worth: Floats
    # The most times that a cost may exceed it.
    most: float
    # What it is for one unit, and what its total is for all the retailers and for the average one.
    of_a_unit: str
    of_all: str
    of_one: str


class _Harmless(NamedTuple):
    """Up to these amounts, a cost is no slip for any product or retailer."""

    per_load: float
    lump_sum: float


def slip_notices(problem: Problem) -> Iterator[Notice]:
    """Give at most one notice for each rule, since one slip can distort several inputs."""
    scenario, harmless = problem.scenario, _harmless_costs(problem)
    odd_freight = list(_road_slips(scenario)) or list(_odd_rate_slips(scenario))
    by_rule = [odd_freight or list(_rate_slips(problem, harmless))]
    if not (odd_freight and scenario.freight_only):  # or the yardstick itself is in doubt
        by_rule += [
            [*_handling_slips(problem, harmless), *_quote_slips(problem)],
            list(_fixed_cost_slips(problem, harmless)),
        ]
    if scenario.policy_reads("economics.price"):
        by_rule.append(list(_price_slips(scenario)))
    if scenario.all_year:
        by_rule += [list(_holding_slips(scenario)), list(_timing_slips(scenario))]
    for slips in by_rule:
        if not slips:
            continue
        worst, *rest = sorted(slips, key=lambda slip: -slip.times)
        key, label, value, owner, rival = worst.cause
        others = some_of([slip.cause.label.lower() + slip.cause.owner for slip in rest])
        also = f", and those of the {others}" if rest else ""
        yield Notice(
            key,
            f"{label} of {value:,.10g}{owner}{rival} looks like a slip: {worst.reason}. "
            f"Check its unit and its decimal mark{also}.",
            amount=worst.amount,
        )


def _yardstick(problem: Problem) -> _Yardstick:
    """The selling price, or else the unit cost, or else the average cost of shipping direct."""
    scenario, assortment = problem.scenario, problem.assortment
    if scenario.policy_reads("economics.price"):
        totals = ("all the retailers sell in a season", "the average retailer sells in a season")
        prices = np.array([product.price for product in scenario.product_terms])
        return _Yardstick(prices, _MOST_COST, "its selling price", *totals)
    if not scenario.freight_only:
        totals = ("a year's goods cost", "the average retailer's goods cost in a year")
        costs = np.array([product.unit_cost for product in scenario.product_terms])
        return _Yardstick(costs, _MOST_COST, "its unit cost", *totals)
    size = assortment.size.ravel()
    freight = size * problem.direct.freight.sum() / (problem.total_demand @ size + TINY)
    totals = ("shipping direct costs a year", "shipping direct costs a year for each retailer")
    return _Yardstick(freight, _MOST_OF_FREIGHT, "the cost of shipping it direct", *totals)


def _harmless_costs(problem: Problem) -> _Harmless:
    worth, most, *_ = _yardstick(problem)
    per_load = float((worth / problem.assortment.size.ravel()).min())
    return _Harmless(most * per_load, most * float(problem.total_demand @ worth) / problem.size)


def _road_slips(scenario: Scenario) -> Iterator[_Slip]:
    factor = scenario.distance.road_factor
    if not _LEAST_ROAD_FACTOR <= factor <= _MOST_ROAD_FACTOR:
        reason = f"it makes a road {factor:,.6g} times as long as on the map, and 1.2 is usual"
        yield _Slip(_setting(scenario, "distance.road_factor"), factor, reason)


def _odd_rate_slips(scenario: Scenario) -> Iterator[_Slip]:
    """All year, find a rate for a unit of load that is far from the middle one of the legs'."""
    if not scenario.all_year:
        return
    rates = {f"freight.{leg}.rate": getattr(scenario.freight, leg).rate for leg in LEGS}
    if not all(rates.values()):
        return
    middle = sorted(rates, key=rates.__getitem__)[1]
    if truck := scenario.tariffs["direct"].truck:
        rates["freight.truck.rate"] = truck.rate / truck.load
    for key, rate in rates.items():
        if (times := max(rate / rates[middle], rates[middle] / rate)) > _MOST_OF_FREIGHT:
            cause = _setting(scenario, key)
            if key == "freight.truck.rate":
                cause = cause._replace(label="A truck's rate", rival=", or its load,")
            side = "dearer" if rate > rates[middle] else "cheaper"
            usual = SETTINGS[middle].label.lower()
            yield _Slip(cause, times, f"it is {times:,.0f} times {side} than the {usual}")


def _holding_slips(scenario: Scenario) -> Iterator[_Slip]:
    cause = _setting(scenario, "restocking.holding_rate")
    usual = _LEAST_HOLDING_RATE <= cause.value <= _MOST_HOLDING_RATE
    if cause.value and not usual and not scenario.freight_only:
        reason = "about 25% of the unit cost is usual"
        yield _Slip(cause._replace(value=100 * cause.value, owner="%"), cause.value, reason)


def _timing_slips(scenario: Scenario) -> Iterator[_Slip]:
    keys = ["supplier_lead_days", "delivery_lead_days", *(f"{leg}_every_days" for leg in LEGS)]
    causes = [_setting(scenario, f"restocking.{key}") for key in keys]
    causes += [
        _Input(f"suppliers.{row}.lead_days", "Lead time", each.lead_days, f" for {each.name}")
        for row, each in enumerate(scenario.suppliers)
        if each.lead_days and not scenario.freight_only
    ]
    for cause in causes:
        if cause.value > DAYS_A_YEAR and describe(cause.key).applies(scenario):
            yield _Slip(cause, cause.value, "in days, that is over a year")


def _rate_slips(problem: Problem, harmless: _Harmless) -> Iterator[_Slip]:
    scenario = problem.scenario
    # No two places are further apart than this, even where distances are squared.
    longest = 4 * problem.lanes.supplier_distance.max() + TINY
    for leg, tariff in problem.lanes.tariffs.items():
        if tariff.truck is not None:  # it caps whatever the rate comes to
            continue
        deliveries = scenario.deliveries(leg)
        most = harmless.per_load if tariff.by_quantity else harmless.lump_sum / deliveries
        least_rate = most / float(tariff.lanes(0.0, 1.0, longest).cost(1.0))
        for rate in _stated(scenario, f"freight.{leg}.rate", above=least_rate):
            length = _usual_length(problem, leg)
            carried = problem.total_demand > 0
            carried &= leg == "direct" or problem.assortment.pooled.ravel()
            lanes = tariff.lanes(0.0, rate.value, length)
            far = [
                f" over a usual {each:,.0f} {distance_unit(scenario)}" if tariff.by_distance else ""
                for each in length
            ]
            if tariff.by_quantity:
                yield from _per_unit(problem, rate, lanes.marginal_cost, carried, "carrying", far)
            else:
                charges = lanes.fee * deliveries
                row = int(charges.argmax())
                lead = f"one shipment{far[row]} then costs"
                if scenario.all_year:
                    lead = f"a year's deliveries{far[row]} then cost"
                yield from _lump_sum(problem, rate, charges[row], leg != "inbound", lead)


def _handling_slips(problem: Problem, harmless: _Harmless) -> Iterator[_Slip]:
    for cost in _stated(problem.scenario, "warehouse.handling_cost", above=harmless.per_load):
        stocked = (problem.total_demand > 0) & problem.assortment.pooled.ravel()
        yield from _per_unit(problem, cost, cost.value, stocked, "handling")


def _quote_slips(problem: Problem) -> Iterator[_Slip]:
    """A lane may carry only some of the products, so the most valuable load is the yardstick."""
    scenario, quotes = problem.scenario, problem.scenario.quotes
    if not quotes or not np.fmax.reduce(quotes.cost, initial=0) > 0:
        return
    lane = int(np.nanargmax(quotes.cost))
    supplier, site, retailer = quotes.supplier[lane], quotes.site[lane], quotes.retailer[lane]
    start = scenario.sites[site] if supplier == NO_END else scenario.suppliers[supplier]
    end = scenario.sites[site].name if retailer == NO_END else scenario.retailers["name"][retailer]
    quote = _Input("lanes", "Quoted cost", quotes.cost[lane], f" from {start.name} to {end}")
    worth = _yardstick(problem).worth / problem.assortment.size.ravel()
    yield from _per_unit(problem, quote, quote.value, worth == worth.max(), "carrying")


def _fixed_cost_slips(problem: Problem, harmless: _Harmless) -> Iterator[_Slip]:
    scenario = problem.scenario
    deliveries = {f"freight.{leg}.fixed": scenario.deliveries(leg) for leg in LEGS}
    for key, for_one_retailer in _LUMP_SUMS.items():
        paid = deliveries.get(key, 1)
        lead = "that is" if paid == 1 else "a year's fees are"
        for cost in _stated(scenario, key, above=harmless.lump_sum / paid):
            yield from _lump_sum(problem, cost, paid * cost.value, for_one_retailer, lead)


def _price_slips(scenario: Scenario) -> Iterator[_Slip]:
    for row, product in enumerate(scenario.product_terms):
        shortage = "goodwill" if product.when_out == "lost_sale" else "shortage_cost"
        for figure, yardstick, most in (
            ("price", "unit_cost", _MOST_MARKUP),
            (shortage, "price", _MOST_PENALTY),
            ("salvage", "price", _MOST_PENALTY),
        ):
            value, base = getattr(product, figure), getattr(product, yardstick)
            if abs(value) > most * base > 0:
                key, times = figure_key(scenario, row, figure), abs(value) / base
                label, against = (
                    describe(PRODUCT_SETTINGS[each]).label for each in (figure, yardstick)
                )
                owner = f" for {product.name}" if scenario.products else ""
                reason = f"that is {times:,.0f} times the {against.lower()} of {{amount}}"
                yield _Slip(_Input(key, label, value, owner), times, reason, base)


def _per_unit(
    problem: Problem,
    cause: _Input,
    per_load: Floats | float,
    products: Flags,
    deed: str,
    far: Sequence[str] = (),
) -> Iterator[_Slip]:
    """Set a cost for each unit of load against the worth of the one of `products` it hits most."""
    terms = problem.scenario.product_terms
    costs = per_load * problem.assortment.size.ravel()
    worth, most, of_a_unit, *_ = _yardstick(problem)
    times = np.divide(costs, worth, out=np.zeros(len(terms)), where=products & (worth > 0))
    row = int(times.argmax())
    if times[row] > most:
        product = terms[row]
        which = f" of {product.name} (size {product.size:g})" if problem.scenario.products else ""
        reason = (
            f"{deed} one unit{which}{far[row] if far else ''} then costs {{amount}}, which is "
            f"{times[row]:,.0f} times {of_a_unit}"
        )
        if product.size != 1:  # a size in kg beside a rate for pallets has the same effect
            cause = cause._replace(rival=f", or the size of {product.name},")
        yield _Slip(cause, times[row], reason, float(costs[row]))


def _lump_sum(
    problem: Problem, cause: _Input, cost: float, for_one_retailer: bool, lead: str
) -> Iterator[_Slip]:
    """Set a cost for the whole season or year against the worth of the goods that bear it."""
    yardstick = _yardstick(problem)
    total, whose = float(problem.total_demand @ yardstick.worth), yardstick.of_all
    if for_one_retailer:
        total, whose = total / problem.size, yardstick.of_one
    if cost > yardstick.most * total > 0:
        reason = f"{lead} {cost / total:,.0f} times the {{amount}} that {whose}"
        yield _Slip(cause, cost / total, reason, total)


def _usual_length(problem: Problem, leg: LegName) -> Floats:
    """For each product, the average distance to the retailers.

    That is from the product's supplier, or for an outbound lane from the retailers' own centre.
    """
    some, geometry = slice(None, None, problem.size // _MEASURED + 1), problem.geometry
    if leg != "outbound":
        return problem.lanes.supplier_distance[:, some].mean(axis=1)[problem.assortment.supplier]
    places = problem.vectors[:, some]
    near = geometry.from_site(geometry.centre(places, np.ones(places.shape[1])), places).mean()
    return np.full(problem.assortment.count, near)


def _setting(scenario: Scenario, key: str) -> _Input:
    return _Input(key, SETTINGS[key].label, scenario.value(key) or 0.0)


def _stated(scenario: Scenario, key: str, above: float) -> Iterator[_Input]:
    """A setting, and the highest figure of a retailer or a site, each if it is `above` a limit."""
    if (attrgetter(key)(scenario) or 0.0) > above:
        yield _setting(scenario, key)
    retailers, sites = scenario.retailers, scenario.sites
    if (own := OF_RETAILERS.get(key)) and retailers.has(own):
        row = int(np.nanargmax(retailers[own]))
        owner = f" for {retailers['name'][row]}"
        if retailers[own][row] > above:
            yield _Input(f"retailers.{row}.{own}", SETTINGS[key].label, retailers[own][row], owner)
    if (own := _OF_SITES.get(key)) and sites:
        values = [getattr(site, own) or 0.0 for site in sites]
        row = values.index(max(values))
        if values[row] > above:
            yield _Input(
                f"sites.{row}.{own}", SETTINGS[key].label, values[row], f" for {sites[row].name}"
            )
