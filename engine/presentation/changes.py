"""What a plan changes in today's network, in words and tables."""

from collections import Counter

import numpy as np

from engine.errors import some_of
from engine.plans.changes import Changes
from engine.plans.kinds import PlanKind
from engine.plans.plan import Plan
from engine.presentation.blocks import Section, Table
from engine.presentation.numbers import Numbers
from engine.presentation.wording import plural, site_name
from engine.scenario.scenario import Scenario
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result

_TITLE = "What changes"
_SITES_NAMED = 6


def changes_section(
    result: Result, numbers: Numbers, kind: PlanKind | None = None
) -> Section | None:
    """What a plan, by default the advised one, changes in today's network.

    The result is None if the scenario has no network of today's, or if no plan is advised.
    """
    found = result.changes(kind)
    if found is None:
        return None
    if not (found.opened or found.closed or len(found.moved)):
        return Section(_TITLE, ["Nothing changes: every site and source stays as it is today."])
    tables = [_sites_table(found, numbers), _moves_table(found, numbers)]
    sentence = f"From today to “{result.name_of(found.kind)}”: {' '.join(steps(found, numbers))}"
    meaning = [savings_meaning(result.scenario)] if len(found.moved) else []
    return Section(_TITLE, [sentence, *meaning], [table for table in tables if table.rows])


def savings_meaning(scenario: Scenario) -> str:
    """Say what the figure beside each moved retailer is, and why the figures do not add up."""
    gain = vocabulary(scenario).gain
    costs = "freight and handling" if scenario.freight_only else "freight, handling and stock"
    shared = "" if scenario.freight_only else " and pooled stock is shared"
    return (
        f"A moved retailer's {gain} is what it adds to {costs} today, less what it adds in the "
        f"plan. Opening costs are left out{shared}, so these {gain}s need not add up to the plan's."
    )


def steps(found: Changes, numbers: Numbers) -> list[str]:
    """A short sentence for each sort of change."""
    scenario = found.plan.problem.scenario
    sentences = [
        f"{verb} {sites_in_words([site_name(scenario, each, numbers) for each in warehouses])}."
        for verb, warehouses in (("Open", found.opened), ("Close", found.closed))
        if warehouses
    ]
    if len(found.moved):
        everyone = plural(len(scenario.retailers), "retailer", numbers)
        sentences.append(f"Change the source of {numbers.fixed(len(found.moved))} of {everyone}.")
    return sentences


def sites_in_words(names: list[str]) -> str:
    """List sites in mid-sentence. Warehouses that share a place are counted, not repeated."""
    phrases = []
    for name, count in Counter(names).items():
        is_dock = name.startswith(("The dock of ", "The supplier's dock"))
        place = name.replace("The", "the", 1) if is_dock else name
        phrases.append(f"{count} warehouses at {place}" if count > 1 else place)
    return some_of(phrases, _SITES_NAMED)


def source_names(plan: Plan, warehouse_names: list[str]) -> list[str]:
    """Each retailer's source in words: its warehouse's name, "Direct" or "Not stocked"."""
    names = [*warehouse_names, "Direct"]
    return [
        "Not stocked" if unstocked else names[source]
        for source, unstocked in zip(plan.assignment.tolist(), plan.unstocked.tolist(), strict=True)
    ]


def _sites_table(found: Changes, numbers: Numbers) -> Table:
    scenario = found.plan.problem.scenario
    served = {each.site: each.retailer_count for each in found.today.warehouses}
    groups = {"Open": found.opened, "Close": found.closed, "Keep": found.kept}
    rows = [
        [
            site_name(scenario, each, numbers),
            verb,
            served.get(each.site, 0),
            0 if verb == "Close" else each.retailer_count,
        ]
        for verb, warehouses in groups.items()
        for each in warehouses
    ]
    headers = ["Site", "Change", "Retailers today", "Retailers in the plan"]
    return Table("Sites", headers, rows, ["text", "text", "units", "units"])


def _moves_table(found: Changes, numbers: Numbers) -> Table:
    def sources(plan: Plan) -> list[str]:
        names = source_names(plan, [site_name(scenario, each, numbers) for each in plan.warehouses])
        return [names[row] for row in moved.tolist()]

    scenario, ranks = found.plan.problem.scenario, np.argsort(-found.savings, kind="stable")
    moved = found.moved[ranks]
    columns = (
        scenario.retailers["name"][moved].tolist(),
        sources(found.today),
        sources(found.plan),
        found.today.distances[moved].tolist(),
        found.plan.distances[moved].tolist(),
        found.savings[ranks].tolist(),
    )
    gain = vocabulary(scenario).gain.capitalize()
    return Table(
        "Retailers moved",
        ["Retailer", "From", "To", "Delivery today", "Delivery in the plan", gain],
        list(zip(*columns, strict=True)),
        ["text", "text", "text", "distance", "distance", "gain"],
        retailers=moved.tolist(),
    )
