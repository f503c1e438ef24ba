"""Two scenarios side by side, as a section."""

from engine.analysis.compare import Comparison, product_names
from engine.errors import some_of
from engine.plans.kinds import PLAN_NAMES, PlanKind
from engine.plans.measures import Outlet, measures_for
from engine.presentation import wording
from engine.presentation.advice import only_for_comparison
from engine.presentation.analyses.common import COMPARED, plans_off_chart, winner_name
from engine.presentation.blocks import Chart, Section, Series, Table
from engine.presentation.contention import plans_in_contention
from engine.presentation.numbers import Kind, Numbers
from engine.presentation.real_costs import lanes_with_figures
from engine.presentation.wording import plural
from engine.scenario.schema import PRODUCT_COLUMNS, SUPPLIER_COLUMNS, beyond_place
from engine.scenario.settings import describe
from engine.solvers.notices.vocabulary import vocabulary
from engine.solvers.result import Result
from engine.solvers.verdict import Verdict


def comparison_section(comparison: Comparison, other_name: str, numbers: Numbers) -> Section:
    before, after = comparison.other, comparison.current
    changes = _changed_inputs(comparison, numbers)
    tables = [_results(before, after, other_name, numbers)]
    if before.scenario.products or after.scenario.products:
        tables.append(_product_profits(comparison, other_name))
    sentence = f"The inputs are the same as in “{other_name}”."
    if changes:
        tables.insert(0, Table("Changed inputs", ["", other_name, "Now"], changes, ["text"] * 3))
        change = numbers.money(after.best.headline - before.best.headline, signed=True)
        sentence = (
            f"With {plural(len(changes), 'change')}, the best plan's "
            f"{vocabulary(after.scenario).noun} moves by {change} against “{other_name}”."
        )
    warnings = []
    if before.winner is None or after.winner is None:
        warnings.append("Where no plan is allowed, the figures are of one that breaks a rule.")
    if Verdict.STALE in (before.verdict, after.verdict):
        warnings.append("Where there is no verdict yet, a new search may find a better plan.")
    if before.scenario.currency != after.scenario.currency:
        warnings.append("The two use different currencies, and nothing was converted.")
    return Section("Comparison", [sentence], tables, _charts(before, after, numbers), warnings)


def _charts(before: Result, after: Result, numbers: Numbers) -> list[Chart]:
    """What each plan has gained since the other scenario, unless nothing changed."""
    profits = {
        key: (before.plans[key].profit, after.plans[key].profit)
        for key in COMPARED
        if key in before.plans and key in after.plans
    }
    moved = {key: new - old for key, (old, new) in profits.items()}
    if not any(moved.values()):
        return []
    baseline = after.baseline if after.baseline in profits else PlanKind.DIRECT
    words = vocabulary(after.scenario)
    charted = plans_in_contention(profits, baseline, [before.leader, after.leader], words=words)
    names = [PLAN_NAMES[key] for key in charted]
    series = Series("Change", names, [moved[key] for key in charted], "sign")
    note = plans_off_chart({key: [each] for key, each in moved.items()}, charted, "gain", numbers)
    return [Chart("bars", words.improvement, [series], y_kind="gain", note=note)]


def _changed_inputs(comparison: Comparison, numbers: Numbers) -> list[list[str]]:
    both = before, after = comparison.other.scenario, comparison.current.scenario
    changes = [
        [
            describe(key).label,
            numbers.setting(before, key, old, [new]),
            numbers.setting(after, key, new, [old]),
        ]
        for key, (old, new) in comparison.settings.items()
    ]
    changes += _changed_suppliers(comparison, numbers) + _changed_products(comparison, numbers)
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
        edited = _listed(comparison.changed)
        if after.products and comparison.demand_changed:
            edited += f" (demand for {some_of(comparison.demand_changed)})"
        changes.append(["Retailers edited", "", edited])
    return changes + _changed_sourcing(comparison, numbers)


def _changed_sourcing(comparison: Comparison, numbers: Numbers) -> list[list[str]]:
    before, after = comparison.other.scenario, comparison.current.scenario
    found = comparison.sourcing
    differing = {
        "Quoted lanes that differ": (
            lanes_with_figures(before, found.other_lanes, numbers),
            lanes_with_figures(after, found.lanes, numbers),
        ),
        "Warehouses in one network only": (
            [wording.site_name(before, each, numbers) for each in found.other_warehouses],
            [wording.site_name(after, each, numbers) for each in found.warehouses],
        ),
    }
    retailers = {
        "Another source in the network": found.moved,
        "Another source today": found.today,
        "Locks changed": found.locked,
    }
    changes = [[label, *map(_listed, both)] for label, both in differing.items() if any(both)]
    return changes + [[label, "", _listed(names)] for label, names in retailers.items() if names]


def _changed_suppliers(comparison: Comparison, numbers: Numbers) -> list[list[str]]:
    both = before, after = comparison.other.scenario, comparison.current.scenario
    matching, changes = comparison.suppliers, []
    several = len(before.suppliers) + len(after.suppliers) > 2
    for was, row in matching.pairs:
        points = before.suppliers[was].point, after.suppliers[row].point
        if points[0] != points[1]:
            places = (wording.place_name(s, p, numbers) for s, p in zip(both, points, strict=True))
            changes.append([after.suppliers[row].name if several else "Supplier", *places])
        for key, column in beyond_place(SUPPLIER_COLUMNS).items():
            old, new = getattr(before.suppliers[was], key), getattr(after.suppliers[row], key)
            if old != new:
                texts = (numbers.show(value, "number") or column.blank for value in (old, new))
                changes.append([f"{column.label} of {after.suppliers[row].name}", *texts])
    if matching.added or matching.removed:
        changes.append(
            ["Suppliers in one only", _listed(matching.removed), _listed(matching.added)]
        )
    return changes


def _changed_products(comparison: Comparison, numbers: Numbers) -> list[list[str]]:
    before, after = comparison.other.scenario, comparison.current.scenario
    matching, names, changes = comparison.products, product_names(after), []
    if matching.added or matching.removed:
        changes.append(["Products in one only", _listed(matching.removed), _listed(matching.added)])
    for change in comparison.product_changes:
        key, name = f"products.{change.row}.{change.figure}", names[change.row]
        column = PRODUCT_COLUMNS[change.figure]
        if column.kind == "flag":
            answers = ("Yes" if ticked else "No" for ticked in (change.other, change.now))
            changes.append([f"{name} {column.label.lower()}", *answers])
        elif change.figure == "supplier":
            changes.append([f"Supplier of {name}", change.other, change.now])
        else:
            old, new = (
                numbers.setting(before, key, change.other, [change.now]),
                numbers.setting(after, key, change.now, [change.other]),
            )
            changes.append([describe(key, after).label, old, new])
    return changes


def _product_profits(comparison: Comparison, other_name: str) -> Table:
    both = (comparison.other, comparison.current)
    words = vocabulary(comparison.current.scenario)
    old, new = (list(map(words.figure, result.best.products.profit.tolist())) for result in both)
    old_names, new_names = (product_names(result.scenario) for result in both)
    earlier = {row: old[was] for was, row in comparison.products.pairs}
    kept = {was for was, _ in comparison.products.pairs}
    rows = [
        [name, earlier.get(row), new[row], new[row] - earlier.get(row, 0)]
        for row, name in enumerate(new_names)
    ]
    rows += [
        [name, old[was], None, -old[was]] for was, name in enumerate(old_names) if was not in kept
    ]
    return Table(
        f"{words.noun.capitalize()} of each product under the best plan, before fixed and opening "
        "costs",
        ["Product", other_name, "Now", "Change"],
        rows,
        ["text", "money", "money", "gain"],
    )


def _results(before: Result, after: Result, other_name: str, numbers: Numbers) -> Table:
    both = (before, after)
    places = [wording.where(r.scenario, r.best, numbers.of(r.scenario)) for r in both]
    rows: list[list[str | float | None]] = [
        ["Recommended", *map(_advised_name, both), None],
        ["Where", *places, None],
    ]
    measures = measures_for(Outlet.COMPARE, after.scenario).values()
    figures = {each.label: [each.value(result.best) for result in both] for each in measures}
    keys = [key for key in COMPARED if key in before.plans or key in after.plans]
    noun = vocabulary(after.scenario).noun.capitalize()
    for key in keys:
        headlines = [r.plans[key].headline if key in r.plans else None for r in both]
        figures[f"{noun}: {PLAN_NAMES[key].lower()}"] = headlines
    for label, (old, new) in figures.items():
        rows.append([label, old, new, None if old is None or new is None else new - old])
    kinds: list[Kind] = ["text", "text", *(measure.kind for measure in measures)]
    kinds += ["money"] * len(keys)
    return Table("Results", ["", other_name, "Now", "Change"], rows, kinds, True)


def _advised_name(result: Result) -> str:
    is_open = result.verdict is Verdict.STALE or only_for_comparison(result)
    return "No verdict yet" if is_open else winner_name(result.advised)


def _listed(names: list[str]) -> str:
    return some_of(names) or "none"
