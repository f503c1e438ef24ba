"""The answer as tables and charts."""

from collections.abc import Callable
from typing import Any

import numpy as np

from engine.costing.freight.tariff import LEGS
from engine.errors import all_of
from engine.plans.breakdown import breakdown_lines
from engine.plans.kinds import PlanKind
from engine.plans.measures import Outlet, demand_within, measures_for
from engine.plans.payoffs import payoffs
from engine.plans.plan import Plan
from engine.presentation import advice, explanations, wording
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.changes import changes_section
from engine.presentation.contention import in_contention, is_yardstick, off_chart
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.products import (
    gains_meaning,
    lanes_sentence,
    product_gains,
    product_tables,
)
from engine.presentation.q_search import q_search_section
from engine.presentation.real_costs import bill_sentence, quotes_sentence, quotes_tables
from engine.presentation.restocking import levels_meaning, levels_section
from engine.presentation.warehouse_list import capacity_shares, for_study, site_remark
from engine.scenario.scenario import Scenario
from engine.scenario.schema import MAX_WAREHOUSES
from engine.solvers.notices.vocabulary import PROFIT, vocabulary
from engine.solvers.result import Result
from engine.solvers.rule_checks import best_first

# The reasons why plans differ, with what each means. One product has no consolidation to show.
DIFFERENCES = {
    "Pooling": (
        "in one stock, good and bad seasons at different retailers partly cancel, so less is "
        "left over and less is missing. A plan that splits the stock further loses by it."
    ),
    "Consolidation": (
        "products share one delivery, so fewer lanes pay their fee, and their distance if freight "
        "is charged by distance alone."
    ),
    "Freight on load": "the rest of the freight, which grows with the load carried.",
    "Freight": "all lanes together.",
    "Handling": "what the warehouses charge on the load that passes through them.",
    "Opening costs": "having the warehouses.",
    "Buildings": "having the warehouses for a year.",
    "Cycle stock": "holding what lasts from one delivery to the next.",
    "Safety stock": (
        "holding a reserve against unusual demand. A warehouse pools its retailers' risks, but "
        "stores that keep stock behind it need a reserve of their own too."
    ),
    "Travelling stock": "holding the goods on their way from a warehouse to the retailers.",
}
# The other reasons are left out where neither plan has any such cost.
_ALWAYS_SHOWN = ("Pooling", "Freight", "Opening costs", "Buildings")


def shown_plans(result: Result) -> dict[PlanKind, Plan]:
    """The plans to show. The nearest retailer is left out if it is also the best one."""
    plans = dict(result.plans)
    if plans[PlanKind.NEAREST_RETAILER].retailer == plans[PlanKind.BEST_RETAILER].retailer:
        del plans[PlanKind.NEAREST_RETAILER]
    return plans


def main_plans(result: Result) -> dict[PlanKind, Plan]:
    """The shown plans, without those that fold away beside a network.

    Those are the single warehouses, and direct shipping if it breaks a rule. A plan that the
    answer speaks of always stays.
    """
    plans = shown_plans(result)
    if PlanKind.NETWORK not in plans:
        return plans
    kept = {result.baseline, result.leader, result.challenger, PlanKind.NETWORK}
    if plans[PlanKind.DIRECT].broken_rule is None:
        kept.add(PlanKind.DIRECT)
    return {kind: plan for kind, plan in plans.items() if kind in kept}


def side_by_side(result: Result) -> dict[PlanKind, Plan]:
    """The main plans in the order of a table's columns, with today's rival next to today."""
    plans = main_plans(result)
    if result.baseline is not PlanKind.TODAY or result.challenger not in plans:
        return plans
    return {kind: plans[kind] for kind in (result.baseline, result.challenger, *plans)}


def plans_table(result: Result, numbers: Numbers) -> Table:
    plans, problem, baseline = side_by_side(result), result.problem, result.plans[result.baseline]
    words = vocabulary(result.scenario)
    against = words.against(wording.baseline_name(result.baseline).short)
    lines: list[tuple[str, Kind, Callable[[Plan], str | float | None]]] = [
        ("Where", "text", lambda plan: wording.where(result.scenario, plan, numbers)),
        (problem.policy.objective.label, "money", lambda plan: plan.headline),
        (against, "gain", lambda p: None if p is baseline else p.profit - baseline.profit),
    ]
    measures = measures_for(Outlet.DETAILS, result.scenario).values()
    lines += [(measure.label, measure.kind, measure.value) for measure in measures]
    rows = [[label, *map(value, plans.values())] for label, _, value in lines]
    kinds = [kind for _, kind, _ in lines]
    if any(plan.broken_rule for plan in plans.values()):
        rows.insert(
            1, ["Keeps the rules", *("No" if p.broken_rule else "Yes" for p in plans.values())]
        )
        kinds.insert(1, "text")
    for key, (label, sign) in breakdown_lines(result.scenario).items():
        amounts = [words.figure(sign * plan.breakdown.amounts[key]) for plan in plans.values()]
        if any(amounts):
            rows.append([label, *amounts])
    if splits := [split for plan in plans.values() if (split := payoffs(problem, plan))]:
        earners = "Suppliers earn" if len(result.scenario.suppliers) > 1 else "Supplier earns"
        rows.append([earners, *(split.supplier for split in splits)])
        rows.append(["Retailers earn", *(float(split.retailers.sum()) for split in splits)])
    kinds += ["money"] * (len(rows) - len(kinds))
    return Table("The plans side by side", ["", *map(result.name_of, plans)], rows, kinds, True)


def difference_lines(scenario: Scenario) -> dict[str, tuple[str, ...]]:
    """The keys of the breakdown's lines that add up to each of the `DIFFERENCES`.

    A season's stock lines only make sense together, while each of a year's is a cost of its own.
    """
    stock, buildings = scenario.policy.lines, ("fixed", "opening")
    moving = {"Freight": tuple(f"{leg}_freight" for leg in LEGS), "Handling": ("handling",)}
    if vocabulary(scenario) is PROFIT:
        return {"Pooling": tuple(stock), **moving, "Opening costs": buildings}
    return {**moving, "Buildings": buildings, **{line.label: (key,) for key, line in stock.items()}}


def differences(plan: Plan, baseline: Plan) -> dict[str, float]:
    """What a plan gains on the baseline under each of the `DIFFERENCES` that apply."""
    scenario = plan.problem.scenario
    lines = breakdown_lines(scenario)
    ours, theirs = plan.breakdown.amounts, baseline.breakdown.amounts
    parts: dict[str, float] = {}
    for name, keys in difference_lines(scenario).items():
        gain = sum(lines[key].sign * (ours[key] - theirs[key]) for key in keys)
        if name == "Freight" and wording.has_several_products(scenario):
            saved = float(baseline.products.lane_charges.sum() - plan.products.lane_charges.sum())
            parts |= {"Consolidation": saved, "Freight on load": gain - saved}
        elif name in _ALWAYS_SHOWN or any(ours[key] or theirs[key] for key in keys):
            parts[name] = gain
    return parts


def why_chart(result: Result) -> Chart:
    """A bar for each reason why the best other plan differs from the baseline.

    The chart has no bars if no other plan keeps the rules.
    """
    baseline = wording.baseline_name(result.baseline).short
    words = vocabulary(result.scenario)
    name = words.gain_on(baseline)
    if result.challenger is None:
        return Chart("bars", "", [Series(name, [], [], "sign")], y_kind="gain")
    parts = differences(result.plans[result.challenger], result.plans[result.baseline])
    series = Series(name, [*parts, "In all"], [*parts.values(), sum(parts.values())], "sign")
    title = result.name_of(result.challenger) + words.versus + baseline
    return Chart("bars", title, [series], y_kind="gain")


def warehouses_table(result: Result, plan: Plan, numbers: Numbers) -> Table:
    rows: list[list[Any]] = [
        [
            warehouse.number,
            wording.site_name(result.scenario, warehouse, numbers),
            warehouse.retailer_count,
            warehouse.mean,
            warehouse.order,
            warehouse.inbound_distance,
        ]
        for warehouse in plan.warehouses
    ]
    inbound = (
        "From suppliers, on average" if len(result.scenario.suppliers) > 1 else "From supplier"
    )
    headers = ["No.", "Where", "Retailers", "Demand", "Order", inbound]
    kinds: list[Kind] = ["units", "text", "units", "units", "units", "distance"]
    if any(warehouse.capacity is not None for warehouse in plan.warehouses):
        headers += ["Capacity", "Demand fills", "Order fills"]
        kinds += ["units", "percent", "percent"]
        for row, warehouse in zip(rows, plan.warehouses, strict=True):
            row += [warehouse.capacity, *capacity_shares(warehouse)]
    return for_study(Table("Warehouses", headers, rows, kinds), result.scenario)


def sites_table(result: Result) -> Table:
    """Each own site as the only warehouse, the best first, with any reservation about it."""
    ranked = [result.own_sites[row] for row in best_first(result.own_sites)]
    rows = [[p.premises[0].name, p.headline, p.profit - result.optimum.profit] for p in ranked]
    objective = result.problem.policy.objective
    against = vocabulary(result.scenario).against("“New warehouse”")
    headers = ["As the only warehouse", objective.label, against]
    kinds: list[Kind] = ["text", "money", "gain"]
    if any(remarks := [site_remark(plan) for plan in ranked]):
        rows = [[*row, remark] for row, remark in zip(rows, remarks, strict=True)]
        headers, kinds = [*headers, "But"], [*kinds, "text"]
    return Table("My sites", headers, rows, kinds)


def _count_chart(result: Result, curve: dict[int, float], chosen: int, numbers: Numbers) -> Chart:
    profits = {count: [curve[count]] for count in sorted(curve)}
    kept, baseline = [chosen, len(result.best.warehouses)], result.plans[result.baseline]
    words = vocabulary(result.scenario)
    if is_yardstick(result.baseline, [baseline.profit], words):
        kept.append(len(baseline.warehouses))
    counts = in_contention(profits, kept)
    figures = {count: words.figure(profit) for count, profit in curve.items()}
    left_off = {
        wording.plural(count, "warehouse") if count else "no warehouse": [figures[count]]
        for count in profits
        if count not in counts
    }
    stale = result.options is not None and result.options.outdated
    notes = [off_chart(left_off, "money", numbers), "The options are out of date." if stale else ""]
    return Chart(
        "lines",
        f"{words.noun.capitalize()} by number of warehouses",
        [Series("Best found", counts, [figures[count] for count in counts], PlanKind.NETWORK)],
        "Warehouses",
        result.problem.policy.objective.label,
        "units",
        marks=[(chosen, "Chosen")],
        note=" ".join(filter(None, notes)),
    )


def network_section(result: Result, numbers: Numbers) -> Section:
    outcome = result.network
    assert outcome is not None
    if outcome.plan is None:
        return Section("Network", warnings=[outcome.obstacle])
    plan, charts, tables, warnings = outcome.plan, [], [], []
    if len(curve := result.curve) > 1:
        charts.append(_count_chart(result, curve, len(plan.warehouses), numbers))
        if len(plan.warehouses) >= 0.95 * MAX_WAREHOUSES:
            warnings.append(
                f"The search stops at {MAX_WAREHOUSES} warehouses. Is the opening cost set?"
            )
    compared = {
        kind: result.plans[kind] for kind in (result.baseline, result.leader, PlanKind.NETWORK)
    }
    reach = np.linspace(0, max(float(p.distances.max()) for p in compared.values()), 81)
    shares = [
        Series(result.name_of(kind), reach.tolist(), demand_within(p, reach).tolist(), kind)
        for kind, p in compared.items()
    ]
    labels = ("Delivery distance", "Share of demand")
    charts.append(
        Chart("lines", "Demand within each distance", shares, *labels, "distance", "percent")
    )
    if plan.warehouses:
        tables.append(warehouses_table(result, plan, numbers))
    direct, unstocked = advice.direct_retailers(plan, numbers)
    facts = [f"has {wording.plural(len(plan.warehouses), 'warehouse')}"]
    facts += [f"ships direct to {direct}"] if direct else []
    facts += [f"leaves {unstocked} unstocked"] if unstocked else []
    sentence = (
        f"{advice.network_name(result)} {all_of(facts)}. It {advice.earns_or_costs(plan, numbers)}."
    )
    return Section("Network", [sentence], tables, charts, warnings)


def search_sections(result: Result, numbers: Numbers) -> list[Section]:
    """The sections for whichever of the network search and Q-search were run."""
    run = ((network_section, result.network), (q_search_section, result.q_search))
    return [section(result, numbers) for section, outcome in run if outcome is not None]


def answer_tables(result: Result, numbers: Numbers) -> list[Table]:
    plans = main_plans(result)
    sites = [sites_table(result)] if PlanKind.OWN_SITE in plans else []
    quotes = quotes_tables(result, list(plans))
    return [plans_table(result, numbers), *sites, *product_tables(result, plans), *quotes]


def real_cost_sentences(result: Result, kind: PlanKind, numbers: Numbers) -> list[str]:
    sentences = (quotes_sentence(result, kind, numbers), bill_sentence(result, numbers))
    return [sentence for sentence in sentences if sentence]


def details_section(result: Result, numbers: Numbers) -> Section:
    """The plans side by side, then what the advised one changes, then the other tables."""
    changed = changes_section(result, numbers) or Section("")
    plans, *others = answer_tables(result, numbers)
    period = vocabulary(result.scenario).period
    sentences = [
        *(changed.sentences or [f"These figures are what to expect in an average {period}."]),
        *real_cost_sentences(result, result.leader, numbers),
        *explanations.of_details(result.scenario),
        explanations.distances(result.scenario, numbers),
        gains_meaning(result.scenario) if product_gains(result) else "",
    ]
    tables = [plans, *changed.tables, *others]
    if (levels := levels_section(result, numbers)) is not None:
        sentences.append(f"The last table says how to restock. {levels_meaning(result.best)}")
        tables += levels.tables
    return Section("Details", list(filter(None, sentences)), tables)


def decision_sentences(result: Result, numbers: Numbers) -> list[str]:
    """What to do, what that gains, and how sure it is. They open the `answer_section`."""
    sentences = [
        advice.headline(result, numbers),
        advice.reason(result, numbers),
        explanations.unstocked(result, result.advised, numbers),
        advice.certainty(result, numbers),
        *real_cost_sentences(result, result.leader, numbers),
    ]
    return list(filter(None, sentences))


def answer_section(result: Result, numbers: Numbers) -> Section:
    sentences = [
        *decision_sentences(result, numbers),
        explanations.shortfall(result.best, numbers),
        lanes_sentence(result, numbers),
        gains_meaning(result.scenario) if product_gains(result) else "",
        explanations.uneven_ratio(result),
    ]
    tables = answer_tables(result, numbers)
    charts = [] if result.challenger is None else [why_chart(result)]
    return Section(
        result.scenario.name or "Depotwise", list(filter(None, sentences)), tables, charts
    )
