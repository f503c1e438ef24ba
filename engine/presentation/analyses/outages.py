"""The loss of each warehouse, as a section."""

from engine.analysis.outages import Outage, Outages
from engine.arrays import HALF_A_CENT
from engine.plans.kinds import PLAN_NAMES
from engine.presentation.advice import endorsed
from engine.presentation.blocks import Section, Table
from engine.presentation.changes import sites_in_words
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import capitalised, warehouse_names
from engine.scenario.scenario import Scenario
from engine.scenario.settings import load_units
from engine.solvers.notices.vocabulary import vocabulary

TITLE = "Losing a warehouse"


def outages_section(found: Outages, numbers: Numbers) -> Section:
    is_advised = found.kind is endorsed(found.result)
    name = "the recommended plan" if is_advised else f"the plan “{PLAN_NAMES[found.kind]}”"
    if not found.each:
        return Section(TITLE, [f"{capitalised(name)} has no warehouse to lose."])
    words, names = vocabulary(found.plan.problem.scenario), warehouse_names(found.plan, numbers)
    ranked = [(names[index], found.each[index]) for index in found.worst_first]
    headers = ["Warehouse", "Retailers", "Load", "Cost of losing it"]
    kinds: list[Kind] = ["text", "units", "units", "money"]
    rows: list[list[object]] = [
        [
            site,
            outage.warehouse.retailer_count,
            outage.warehouse.load,
            "The rest cannot cope" if outage.loss is None else outage.loss,
        ]
        for site, outage in ranked
    ]
    if any(outage.loss is None for outage in found.each):
        headers, kinds = [*headers, "Load unserved"], [*kinds, "units"]
        for row, (_, outage) in zip(rows, ranked, strict=True):
            row.append(outage.unserved)
    sentences = [
        _worst(found.plan.problem.scenario, ranked, numbers),
        f"Each warehouse of {name} is lost for the whole {words.period}, and its opening cost is "
        "still paid. The retailers get the best sources that are left under your rules, and no "
        "site is added.",
    ]
    if any((outage.loss or 0) <= -HALF_A_CENT for outage in found.each):
        sentences.append("A cost below 0 means that those sources beat the plan's own.")
    warnings = []
    if not all(outage.proved for outage in found.each):
        warnings.append("Some sources are only the best found, so those losses may be smaller.")
    table = Table(f"Each warehouse of {name}", headers, rows, kinds)
    return Section(TITLE, sentences, [table], (), warnings)


def _worst(scenario: Scenario, ranked: list[tuple[str, Outage]], numbers: Numbers) -> str:
    """Name the worst warehouse to lose, or all of those whose losses read the same."""
    worst = ranked[0][1]
    if worst.loss is not None and worst.loss < HALF_A_CENT:
        return "No warehouse would cost anything to lose."
    effect = _effect(scenario, worst, numbers)
    tied = [name for name, outage in ranked if _effect(scenario, outage, numbers) == effect]
    if len(ranked) == 1:
        return f"Losing the warehouse would {effect}."
    if len(tied) == len(ranked):
        return f"Losing any one of the warehouses would {effect}."
    if len(tied) > 1:
        sites = sites_in_words(tied)
        return f"The worst to lose are {sites}. Losing any one of them would {effect}."
    return f"The worst to lose is {sites_in_words(tied)}, which would {effect}."


def _effect(scenario: Scenario, outage: Outage, numbers: Numbers) -> str:
    per_period = vocabulary(scenario).per_period
    if outage.loss is not None:
        return f"cost {numbers.money(outage.loss)}{per_period}"
    if not outage.unserved:
        return "leave a retailer with no source"
    return f"leave {numbers.units(outage.unserved)} {load_units(scenario)}{per_period} unserved"
