"""Two scenarios side by side, as a section."""

from engine.analysis.compare import Comparison
from engine.errors import some_of
from engine.model.settings import describe
from engine.presentation import wording
from engine.presentation.analyses.common import COMPARED, winner_name
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.wording import PLAN_NAMES, plural
from engine.solvers.result import Result


def comparison_section(comparison: Comparison, other_name: str, numbers: Numbers) -> Section:
    before, after = comparison.other, comparison.current
    changes = _changed_inputs(comparison, numbers)
    tables = [_results(before, after, other_name, numbers)]
    sentence = f"The inputs are the same as in “{other_name}”."
    if changes:
        tables.insert(0, Table("Changed inputs", ["", other_name, "Now"], changes, ["text"] * 3))
        gain = numbers.money(after.best.profit - before.best.profit, signed=True)
        sentence = (
            f"With {plural(len(changes), 'change')}, the best plan's profit moves by {gain} "
            f"against “{other_name}”."
        )
    moved = {
        PLAN_NAMES[key]: after.plans[key].profit - before.plans[key].profit
        for key in COMPARED
        if key in before.plans and key in after.plans
    }
    series = Series("Change", list(moved), list(moved.values()), "sign")
    chart = Chart("bars", "Change in profit", [series], y_kind="gain")
    warnings = []
    if before.advised is None or after.advised is None:
        warnings.append("Where no plan is allowed, the figures are of one that breaks a rule.")
    if before.scenario.currency != after.scenario.currency:
        warnings.append("The two use different currencies, and nothing was converted.")
    return Section(
        "Comparison", [sentence], tables, [chart] if any(moved.values()) else [], warnings
    )


def _changed_inputs(comparison: Comparison, numbers: Numbers) -> list[list[str]]:
    both = before, after = comparison.other.scenario, comparison.current.scenario
    changes = [
        [describe(key).label, numbers.setting(before, key, old), numbers.setting(after, key, new)]
        for key, (old, new) in comparison.settings.items()
    ]
    if before.supplier.point != after.supplier.point:
        places = [wording.place_name(s, s.supplier.point, numbers) for s in both]
        changes.append(["Supplier", *places])
    if before.sites != after.sites:
        differing = (
            [site.name for site in one.sites if site not in other.sites]
            for one, other in (both, both[::-1])
        )
        changes.append(["My sites that differ", *map(_listed, differing)])
    if comparison.added or comparison.removed:
        changes.append(
            ["Retailers in one only", _listed(comparison.removed), _listed(comparison.added)]
        )
    if comparison.changed:
        changes.append(["Retailers edited", "", _listed(comparison.changed)])
    return changes


def _results(before: Result, after: Result, other_name: str, numbers: Numbers) -> Table:
    both = (before, after)
    places = [wording.where(r.scenario, r.best, numbers.of(r.scenario)) for r in both]
    rows: list[list[str | float | None]] = [
        ["Recommended", *(winner_name(result.advised) for result in both), None],
        ["Where", *places, None],
    ]
    figures: dict[str, list[float | None]] = {
        "Units ordered": [result.best.total_order for result in both],
        "Fill rate": [result.best.fill_rate for result in both],
    }
    keys = [key for key in COMPARED if key in before.plans or key in after.plans]
    for key in keys:
        profits = [r.plans[key].profit if key in r.plans else None for r in both]
        figures[f"Profit: {PLAN_NAMES[key].lower()}"] = profits
    for label, (old, new) in figures.items():
        rows.append([label, old, new, None if old is None or new is None else new - old])
    kinds: list[Kind] = ["text", "text", "units", "percent"]
    kinds += ["money"] * len(keys)
    return Table("Results", ["", other_name, "Now", "Change"], rows, kinds, True)


def _listed(names: list[str]) -> str:
    return some_of(names) or "none"
