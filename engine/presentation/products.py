"""The answer, product by product."""

from collections.abc import Mapping

from engine.plans.kinds import PlanKind
from engine.plans.measures import MEASURES
from engine.plans.plan import Plan
from engine.presentation.blocks import Table
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import baseline_name, has_several_products, plural
from engine.scenario.scenario import Scenario
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result


def gains_meaning(scenario: Scenario) -> str:
    """What the figure beside each product means, and why those figures do not add up."""
    words = vocabulary(scenario)
    return (
        f"A product's {words.gain} is what it {words.gains} by going through the warehouse rather "
        "than direct, while the site and the other products stay as they are. Products share "
        f"lanes and the opening cost, so the {words.gain}s do not add up to the plan's."
    )


def lanes_sentence(result: Result, numbers: Numbers) -> str:
    """A sentence that counts the lanes of the baseline and of the best other plan.

    It explains the gain from consolidation, and is empty with one product or no other plan.
    """
    if not has_several_products(result.scenario) or result.challenger is None:
        return ""
    ours, theirs = (
        result.plans[kind].products.lane_count for kind in (result.challenger, result.baseline)
    )
    return (
        f"“{result.name_of(result.challenger)}” uses {plural(ours, 'lane', numbers)}, and "
        f"{baseline_name(result.baseline).noun} {numbers.fixed(theirs)}."
    )


def product_gains(result: Result) -> list[float]:
    """Each product's gain under the best plan with a warehouse, if there is a choice to make."""
    kind = _pooling_plan(result)
    if kind is None or not result.scenario.products:
        return []
    return list(map(float, result.plans[kind].warehouse_gains))


def _pooling_plan(result: Result) -> PlanKind | None:
    kinds = (result.advised, result.challenger)
    return next((kind for kind in kinds if kind and result.plans[kind].premises), None)


def product_tables(result: Result, plans: Mapping[PlanKind, Plan]) -> list[Table]:
    """The tables of each product's figures. There are none unless products are listed."""
    names = [product.name for product in result.scenario.products]
    if not names:
        return []
    headers = ["Product", *(result.name_of(kind) for kind in plans)]

    def by_plan(title: str, kind: Kind, columns: list[list[float | None]]) -> Table:
        kinds = [kind] * len(plans)
        return Table(title, headers, list(zip(names, *columns, strict=True)), ["text", *kinds])

    each, pooling, words = plans.values(), _pooling_plan(result), vocabulary(result.scenario)
    tables = [] if pooling is None else [_gains_table(result, pooling)]
    if MEASURES["total_order"].applies(result.scenario):
        orders = [plan.product_orders.tolist() for plan in each]
        tables.append(by_plan("Units ordered of each product", "units", orders))
    tables.append(
        by_plan(
            f"{words.noun.capitalize()} of each product, before fixed and opening costs, with "
            "lanes shared by load",
            "money",
            [list(map(words.figure, plan.products.profit.tolist())) for plan in each],
        )
    )
    if MEASURES["fill_rate"].applies(result.scenario):
        rates = [plan.product_fill_rates for plan in each]
        tables.append(by_plan("Fill rate of each product", "percent", rates))
    return tables


def _gains_table(result: Result, kind: PlanKind) -> Table:
    scenario = result.scenario
    rows = [
        [
            product.name,
            scenario.suppliers[product.supplier].name,
            "Always direct" if product.direct else "Through the warehouse",
            gain,
        ]
        for product, gain in zip(scenario.products, product_gains(result), strict=True)
    ]
    return Table(
        f"What each product gains by going through the warehouse, under “{result.name_of(kind)}”",
        ["Product", "Supplier", "Route", vocabulary(scenario).gain_on("direct")],
        rows,
        ["text", "text", "text", "gain"],
    )
