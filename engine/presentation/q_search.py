"""The paper's Q-search beside the exact method."""

from engine.plans.kinds import PlanKind
from engine.presentation.blocks import Chart, Section, Series
from engine.presentation.numbers import Numbers
from engine.solvers.result import Result


def q_search_section(result: Result, numbers: Numbers) -> Section:
    search, optimum = result.q_search, result.optimum
    assert search is not None
    orders = search.orders.tolist()
    span = [min(orders[0], optimum.total_order), max(orders[-1], optimum.total_order)]
    best = "Proved optimum" if optimum.upper_bound is not None else "Exact method"
    chart = Chart(
        "lines",
        "Profit at each order that Q-search tried",
        [
            Series("Q-search", orders, search.profits.tolist(), PlanKind.WAREHOUSE),
            Series(best, span, [optimum.profit] * 2, "good", markers=False),
        ],
        "Units ordered",
        "Expected profit",
        "units",
        marks=[(optimum.total_order, "Best order")],
    )
    sentence = (
        f"Q-search orders {numbers.units(search.plan.total_order)} units and earns "
        f"{numbers.money(search.plan.profit)}. The exact method orders "
        f"{numbers.units(optimum.total_order)} and earns {numbers.money(optimum.profit)}."
    )
    sentences = [sentence]
    if len(orders) > 1 and search.profits[-1] < search.profits[-2]:
        loss = (search.profits[-2] - search.profits[-1]) / (orders[-1] - orders[-2])
        sentences.append(
            f"Q-search tries every order up to {numbers.units(orders[-1])} units, twice the "
            f"least allowed, though only {numbers.units(optimum.warehouses[0].mean)} are "
            "expected to sell. The curve falls because the surplus is left over: at its end "
            f"each further unit loses {numbers.unit_money(loss)}."
        )
    return Section("Q-search", sentences, charts=[chart])
