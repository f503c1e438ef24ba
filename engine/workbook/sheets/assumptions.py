"""The inputs that the answer rests on most, in a few lines for page one."""

from engine.costing.freight.tariff import LEGS
from engine.errors import some_of
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural
from engine.scenario.scenario import Scenario
from engine.scenario.settings import describe
from engine.scenario.tables.periods import season_text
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
_NO_SHELF_STOCK = (
    "Stores behind a warehouse hold no stock, and are supplied as they sell. For shops with "
    "shelves, this overstates the gain from pooling: by 2 to 7 times in a trial"
)


def assumptions(result: Result, numbers: Numbers) -> list[str]:
    scenario = result.scenario
    rates = (
        f"{leg} {numbers.setting(scenario, key, scenario.value(key))}"
        for leg in LEGS
        for key in [f"freight.{leg}.rate"]
    )
    fees = any(scenario.value(f"freight.{leg}.fixed") for leg in LEGS)
    opening = _setting(scenario, "warehouse.opening_cost", numbers)
    if any(site.opening_cost is not None for site in scenario.sites):
        opening += ", unless a site has its own"
    return [
        _demand(result, numbers),
        *(
            _of_products(scenario, name, key, numbers)
            for name, key in _FIGURES.items()
            if scenario.policy_reads(key)
        ),
        f"Freight: {', '.join(rates)}{', plus a fee for each lane' if fees else ''}",
        opening,
        *([_NO_SHELF_STOCK] if result.problem.stores is None else []),
    ]


def _demand(result: Result, numbers: Numbers) -> str:
    scenario, units = result.scenario, numbers.units(float(result.problem.demand.mean.sum()))
    text = f"Demand: {units} units at {plural(len(scenario.retailers), 'retailer', numbers)}"
    if len(scenario.products) > 1:
        text += f", of {some_of([product.name for product in scenario.products])}"
    return text if scenario.history is None else f"{text}, for {season_text(scenario.history)}"


def _setting(scenario: Scenario, key: str, numbers: Numbers) -> str:
    return f"{describe(key).label}: {numbers.setting(scenario, key, scenario.value(key))}"


def _of_products(scenario: Scenario, term: str, key: str, numbers: Numbers) -> str:
    """The figure in use, or its range over the products."""
    values = [getattr(product, term) for product in scenario.product_terms]
    ends = dict.fromkeys(numbers.setting(scenario, key, end) for end in (min(values), max(values)))
    label = "Cost of a missing unit" if term == "missing_unit_cost" else describe(key).label
    return f"{label}: {' to '.join(ends)}"
