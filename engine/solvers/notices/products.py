"""Warnings about the products' figures, and about those that would do better sent direct."""

from collections.abc import Callable, Iterator

import numpy as np

from engine.errors import some_of
from engine.plans.kinds import PlanKind
from engine.plans.problem import Problem
from engine.scenario.scenario import Scenario
from engine.scenario.schema import PRODUCT_SETTINGS
from engine.scenario.tables.products import ProductTerms
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Notice, Remedy, Result
from engine.solvers.single.bypass import bypass_gains
from engine.solvers.single.warehouse import proof_tolerance


def product_notices(problem: Problem) -> Iterator[Notice]:
    scenario = problem.scenario
    low = _where(scenario, lambda product: 0 < product.service_level < 0.01)
    if low and not scenario.all_year:  # all year, a notice on the safety stock covers this
        keys = {figure_key(scenario, row, "service_level"): row for row in low}
        meant = {
            key: float(f"{100 * scenario.product_terms[row].service_level:.12g}")
            for key, row in keys.items()
        }
        key, first = next(iter(meant.items()))
        yield Notice(
            key,
            f"{naming(scenario, low)}A service level below 1% asks for next to nothing. "
            f"Did you mean {100 * first:g}%?",
            Remedy(f"Use {100 * first:g}%", meant),
        )
    if scenario.policy_reads("economics.price"):
        yield from _price_notices(scenario)
    if scenario.products and (idle := np.flatnonzero(problem.total_demand == 0).tolist()):
        yield Notice("products", f"{naming(scenario, idle)}No retailer expects any demand yet.")


def _price_notices(scenario: Scenario) -> Iterator[Notice]:
    if cheap := _where(scenario, lambda product: product.missing_unit_cost <= product.unit_cost):
        yield Notice(
            figure_key(scenario, cheap[0], "shortage_cost"),
            f"{naming(scenario, cheap)}A rush delivery costs no more than a unit ordered ahead, so "
            "every plan orders only what the service level demands. If running out loses the "
            "sale, the shortage cost is at least the selling price.",
        )
    if lossy := _where(scenario, _wholesale_loses):
        yield Notice(
            figure_key(scenario, lossy[0], "wholesale_price"),
            f"{naming(scenario, lossy)}The wholesale price is not between the unit cost and the "
            "selling price, so one side loses on every unit.",
        )


def bypass_notices(result: Result) -> Iterator[Notice]:
    """Point out the products that would earn more if they were sent direct.

    Two products may each gain alone and yet not together, so the remedy sends only the best.
    """
    scenario = result.scenario
    if len(scenario.products) < 2 or result.challenger is None:
        return
    plan = result.plans[result.challenger]
    gains = bypass_gains(plan, free_site=result.challenger is PlanKind.WAREHOUSE)
    rows = [row for row in np.argsort(-gains).tolist() if gains[row] > proof_tolerance(plan.profit)]
    if not rows:
        return
    name, *others = (scenario.products[row].name for row in rows)
    more = f" It would also pay for {some_of(others)}." if others else ""
    moves = gains[rows[0]] + plan.warehouse_gains[rows[0]] > proof_tolerance(plan.profit)
    how = ", with the warehouse at a new site" if moves else " than through a warehouse"
    words = vocabulary(scenario)
    yield Notice(
        f"products.{rows[0]}.direct",
        f"{name} would {words.verb} at least {{amount}} {words.better} sent direct{how}.{more}",
        Remedy(f"Send {name[:24]} direct", {f"products.{rows[0]}.direct": True}),
        float(gains[rows[0]]),
    )


def _wholesale_loses(product: ProductTerms) -> bool:
    price = product.wholesale_price
    return price is not None and not product.unit_cost <= price <= product.price


def _where(scenario: Scenario, holds: Callable[[ProductTerms], bool]) -> list[int]:
    return [row for row, product in enumerate(scenario.product_terms) if holds(product)]


def figure_key(scenario: Scenario, row: int, key: str) -> str:
    """Where a product's figure is stated: in its own row, or among the scenario's settings."""
    own = scenario.products and getattr(scenario.products[row], key) is not None
    return f"products.{row}.{key}" if own else PRODUCT_SETTINGS[key]


def naming(scenario: Scenario, rows: list[int]) -> str:
    """The start of a notice about some products, which is empty if none are listed."""
    names = [scenario.products[row].name for row in rows] if scenario.products else []
    return f"{some_of(names)}: " if names else ""
