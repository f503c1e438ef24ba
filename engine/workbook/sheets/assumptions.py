"""The inputs that the answer rests on most, in a few lines for page one."""

import numpy as np

from engine.costing.freight.tariff import LEGS, LegName
from engine.errors import some_of
from engine.plans.plan import Plan
from engine.presentation.answer import differences
from engine.presentation.brief import rival
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario
from engine.scenario.settings import describe
from engine.scenario.tables.periods import season_text
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result

# The products' figures to list if the stock policy reads them, each with the key of its setting.
_FIGURES = {
    "price": "economics.price",
    "unit_cost": "economics.unit_cost",
    "salvage": "economics.salvage",
    "missing_unit_cost": "economics.shortage_cost",
    "service_level": "service.level",
    "correlation": "demand.correlation",
}
_CUSTOMERS = "Customers hold no stock behind a warehouse"
_SHOPS = "Shops hold stock behind a warehouse"
_NO_SHELF_STOCK = "Stores behind a warehouse hold no stock, and are supplied as they sell"
_OVERSTATED = (
    "For shops with shelves, this overstates the gain from pooling: by 2 to 7 times in a trial"
)


def assumptions(result: Result, numbers: Numbers) -> list[str]:
    scenario = result.scenario
    compared = [result.plans[kind] for kind in (result.baseline, rival(result)) if kind]
    shelves = [_shelves(result)] if result.problem.stores is None else []
    return [
        _demand(result, numbers),
        *(
            _of_products(scenario, name, key, numbers)
            for name, key in _FIGURES.items()
            if scenario.policy_reads(key) and not scenario.freight_only
            if not (scenario.all_year and name == "service_level")  # which is among the figures
        ),
        _freight(scenario, compared, numbers),
        _opening(scenario, compared, numbers),
        *(_restocking(scenario, numbers) if scenario.all_year else shelves),
    ]


def _freight(scenario: Scenario, plans: list[Plan], numbers: Numbers) -> str:
    rates = (
        f"{leg} {_range(scenario, f'freight.{leg}.rate', paid, numbers)}"
        for leg in LEGS
        for paid in [_paid(scenario, plans, leg, "rate")]
    )
    text = f"Freight: {', '.join(rates)}"
    if any(any(_paid(scenario, plans, leg, "fixed")) for leg in LEGS):
        text += f", plus a fee for each {'delivery' if scenario.all_year else 'lane'}"
    if scenario.quotes.has("cost"):
        text += ". A lane's quoted cost replaces its rate"
    return text


def _paid(scenario: Scenario, plans: list[Plan], leg: LegName, part: str) -> list[float]:
    """List the rates or the fees that the plans pay on a leg, or else the study's own."""
    usual = scenario.value(f"freight.{leg}.{part}")
    if leg == "inbound":
        return [usual]
    uses = np.vstack([plan.stocked_at_retailer == (leg == "direct") for plan in plans]).any(axis=0)
    return scenario.retailers.or_default(f"{leg}_{part}", usual)[uses].tolist() or [usual]


def _opening(scenario: Scenario, plans: list[Plan], numbers: Numbers) -> str:
    """Quote the opening costs that the plans pay, or the study's own if they have no warehouse."""
    key = "warehouse.opening_cost"
    paid = [each.opening_cost for plan in plans for each in plan.premises] or [scenario.value(key)]
    return f"{describe(key).label}: {_range(scenario, key, paid, numbers)} for each warehouse"


def _shelves(result: Result) -> str:
    """Say that stores hold no stock, and warn of that if the leading plan gains by pooling."""
    kind = rival(result)
    other = result.plans[kind if kind and result.leader is result.baseline else result.baseline]
    gains = differences(result.best, other).get("Pooling", 0) > other.rounding
    return f"{_NO_SHELF_STOCK}. {_OVERSTATED}" if gains else _NO_SHELF_STOCK


def _restocking(scenario: Scenario, numbers: Numbers) -> list[str]:
    def shown(key: str) -> str:
        return numbers.setting(scenario, key, scenario.value(key))

    lines = []
    if scenario.tariffs["direct"].truck is not None:
        load, rate = shown("freight.truck.load"), shown("freight.truck.rate")
        lines.append(f"A truck takes a load of {load} for {rate}")
    if legs := [leg for leg in LEGS if scenario.interval_matters(leg)]:
        every = (f"{leg} every {shown(f'restocking.{leg}_every_days')}" for leg in legs)
        own = np.ndim(scenario.outbound_deliveries) and "outbound" in legs
        lines.append(f"Deliveries: {', '.join(every)}{', unless a customer has its own' * own}")
    if scenario.freight_only:
        return lines
    key = "restocking.supplier_lead_days"
    leads = _range(
        scenario, key, [scenario.lead_days(p.supplier) for p in scenario.product_terms], numbers
    )
    onward = shown("restocking.delivery_lead_days")
    return [
        *lines,
        f"Lead time: {leads} from a supplier, {onward} from a warehouse",
        _setting(scenario, "restocking.holding_rate", numbers) + " of the unit cost",
        _SHOPS if scenario.value("restocking.stores_hold_stock") else _CUSTOMERS,
    ]


def _demand(result: Result, numbers: Numbers) -> str:
    scenario, units = result.scenario, numbers.units(float(result.problem.demand.mean.sum()))
    retailers = plural(len(scenario.retailers), "retailer", numbers)
    text = f"Demand: {units} units{vocabulary(scenario).per_period} at {retailers}"
    if len(scenario.products) > 1:
        text += f", of {some_of([product.name for product in scenario.products])}"
    if scenario.history is None or scenario.all_year:
        return text
    return f"{text}, for {season_text(scenario.history)}"


def _setting(scenario: Scenario, key: str, numbers: Numbers) -> str:
    return f"{describe(key).label}: {numbers.setting(scenario, key, scenario.value(key))}"


def _of_products(scenario: Scenario, term: str, key: str, numbers: Numbers) -> str:
    """The figure in use, or its range over the products."""
    values = [getattr(product, term) for product in scenario.product_terms]
    label = "Cost of a missing unit" if term == "missing_unit_cost" else describe(key).label
    return f"{label}: {_range(scenario, key, values, numbers)}"


def _range(scenario: Scenario, key: str, values: list[float], numbers: Numbers) -> str:
    ends = (numbers.setting(scenario, key, end) for end in (min(values), max(values)))
    return " to ".join(dict.fromkeys(ends))
